"""What a manager reads: the brief, the timeline, the certificate and the report."""

import datetime as dt

import numpy as np
import pytest
from support import by_hand
from support.build import PLATE, TODAY, assessed, attributes, box, crest, network

import rating_core
from rating_core.outputs.reports.certificates import certificate
from rating_core.outputs.reports.station import station_report
from rating_core.outputs.timeline import moments_of
from rating_core.verdict.wording import brief_of

SILTED = {"2018-06-01": box(4, 1), "2025-06-01": box(4, 0.5)}


@pytest.mark.parametrize("room", [0, 150, 400, 2000])
def test_a_brief_of_any_length_loses_no_finding(room):
    assessment = assessed(PLATE, SILTED)
    brief = brief_of(assessment, room)
    assert {brief.sentence, *brief.gravest, *brief.lesser} >= set(map(str, assessment.findings))
    assert len(" ".join([brief.sentence, *brief.gravest])) <= max(room, 120)


def test_the_water_missed_in_a_year_is_that_of_the_two_pools():
    times = np.arange("2024-01-01", "2025-01-01", dtype="M8[D]").astype(str)
    readings = [{"time": str(time), "stage": 0.5} for time in times]
    found = attributes(assessed(PLATE, SILTED, tables={"readings": readings}))["miss_yr"]
    by_hand_a_second = by_hand.rehbock(4, 0.5, 0.5) - by_hand.rehbock(4, 0.5, 1)
    assert found == pytest.approx(by_hand_a_second * 365.25 * 86_400, abs=50_000)  # two figures
    assert (
        attributes(assessed(PLATE, SILTED, tables={"readings": readings[:99]}))["miss_yr"] is None
    )


def test_a_rating_just_issued_misses_no_water():
    times = np.arange("2024-01-01", "2025-01-01", dtype="M8[D]").astype(str)
    tables = {"readings": [{"time": str(time), "stage": 0.505} for time in times]}
    issued = rating_core.adopt(assessed(PLATE, SILTED, tables=tables))
    after = assessed(PLATE, SILTED, tables={**tables, "rating_history": [issued.history_row]})
    assert attributes(after)["miss_yr"] == 0


def test_a_survey_that_is_left_out_stays_on_the_timeline_though_it_be_faulty():
    rows = [
        {"station_id": "S", "survey_date": date, "chainage": x, "elevation": z, "left_out": mark}
        for date, mark in (("2018-06-01", None), ("2025-06-01", "yes"))
        for x, z in SILTED[date]
    ]
    rows[-1]["elevation"] = "slipped"
    built = rating_core.make_network([{"station_id": "S"}], [{"station_id": "S", **PLATE[0]}], rows)
    assert [survey.date.year for survey in built.station("S").surveys] == [2018]
    moments = moments_of(built, built.entry("S"))
    assert [(m.table, m.date and m.date.year, m.is_left_out) for m in moments] == [
        ("sections", 2025, True),
        ("sections", 2018, False),
        ("crests", None, False),
    ]


def test_a_certificate_gives_the_table_that_was_issued_and_when_it_ended():
    draft = assessed(PLATE, SILTED, max_stage=0.8)
    assert "a draft, not issued" in certificate(draft)
    row = rating_core.adopt(draft, issued_by="<i>Desk").history_row
    row = {**row, "withdrawn_on": "2026-03-01"}
    later = {**SILTED, "2025-12-01": box(4, 0.9)}
    built = network(PLATE, later, tables={"rating_history": [row]}, max_stage=0.8)
    page = certificate(rating_core.assess(built, TODAY)[0], TODAY)
    assert f">{by_hand.rehbock(4, 0.5, 0.5):.3f}<" in page
    assert all(words in page for words in ("&lt;i&gt;Desk", "2026-03-01, when it is withdrawn"))


def test_the_report_leads_with_the_task_and_folds_the_detail():
    lead, _, rest = station_report(assessed(PLATE, SILTED)).partition("For the hydrologist")
    assert ("What to do next" in lead, "He/Pe" in lead, "<details>" in lead) == (True, False, False)
    assert rest.count("<details>") > 5


def test_a_report_is_drawn_again_when_its_survey_falls_due_on_another_day(tmp_path):
    for day in (dt.date(2024, 3, 1), dt.date(2026, 3, 1)):
        rating_core.write_reports([assessed([crest(pool_depth=1)], as_of=day)], tmp_path)
    page = (tmp_path / "S.html").read_text(encoding="utf-8")
    assert ("2026-03-01" in page, "2024-03-01" in page) == (True, False)


@pytest.mark.parametrize(
    ("header", "times", "shown"),
    [
        ("stage (m)", ["2025-02-03 00:00", "2025-02-03 01:00"], "From 2025-02-03"),
        ("stage (m)", ["2025-01-01 00:00+02:00", "2025-01-01 01:00+02:00"], "UTC+02:00"),
        ("stage", ["2025-01-01 00:00", "2025-01-01 01:00"], "metres were assumed"),
    ],
)
def test_and_when_its_record_has_the_same_volumes_but_is_another(tmp_path, header, times, shown):
    built = network([crest(pool_depth=1)])
    first = {"time": ["2025-01-01 00:00", "2025-01-01 01:00"], "stage (m)": [0.5, 0.5]}
    for readings, is_shown in ((first, False), ({"time": times, header: [0.5, 0.5]}, True)):
        records = rating_core.correct_record(built, readings).records
        rating_core.write_reports(rating_core.assess(built, TODAY), tmp_path, records)
        assert (shown in (tmp_path / "S.html").read_text(encoding="utf-8")) == is_shown


def test_the_report_names_the_station_s_zone_in_which_days_are_cut():
    built = network([crest(pool_depth=1)], time_zone="America/Denver")
    readings = {"time": ["2025-07-02 05:00Z", "2025-07-02 06:00Z"], "stage (m)": [0.5, 0.5]}
    record = rating_core.correct_record(built, readings).records["S"]
    page = station_report(rating_core.assess(built, TODAY)[0], record)
    assert "midnight in UTC-07:00, the standard time of America/Denver" in page
    assert "From 2025-07-01 to 2025-07-01" in page
