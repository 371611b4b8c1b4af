"""The networks of tests/data/cases. Right values are from `reference`, or given with the case."""

import csv
import datetime as dt
import re
import shutil
import statistics

import numpy as np
import pytest
from support.build import DATA, attributes, box, crest, found, read_csv
from support.reference import Weir

import rating_core

CASES, DAY = DATA / "cases", dt.date(2026, 12, 1)
CRESTS = ((10, 0.3), (4, 0), (16, 0.6))
OUTCOMES = {
    "ok_though_silted_to_crest": ("clear_pool", "shallow"),
    "ok_though_no_discharge": ("clear_pool", "shallow"),
    "ok_despite_agency_table": ("recalibrate", "rating"),
    "ok_despite_gaugings": ("recalibrate", "gaugings"),
    "gaugings_slope_hidden": ("recalibrate", "gaugings"),
    "crest_changed_after_adoption": ("recalibrate", "weir_changed"),
    "cleared_but_still_told_to_dig": ("survey_due", "cleared"),
    "forecast_date_already_past": ("survey_due", "forecast"),
    "clear_pool_but_cannot_dig": ("clear_pool", "shallow"),
    "rated_survey_shorter": ("ok", None),
    "chainage_origin_moved": ("ok", None),
    "centred_on_shelf": ("survey_due", "check_data"),
    "default_max_stage_decides": ("recalibrate", "pool"),
}


def by_reference(stage, depth, notch=0.0):
    """The cases' three angle irons over a level bed, with the notch raised by so much."""
    crests = [crest("sharp_crested", b, max(z - notch, 0)) for b, z in CRESTS]
    return Weir(crests, box(30, depth + notch), method="wrc").discharge(stage - notch)


def case(name):
    return rating_core.assess(rating_core.read_network(CASES / name), DAY)[0]


def altered(name, folder, table, change):
    shutil.copytree(CASES / name, folder / name)
    path = folder / name / f"{table}.csv"
    rows = change(read_csv(path) if path.exists() else [])
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return folder / name


def flows(name):
    return rating_core.compute_discharge(
        rating_core.read_network(CASES / name), CASES / name / "readings.csv"
    )


@pytest.mark.parametrize("name", OUTCOMES)
def test_status_and_reason_in_a_manager_s_words(name):
    values = attributes(case(name))
    assert (values["status"], values["reason"]) == OUTCOMES[name]
    assert not re.search(r"[a-z]_[a-z]", values["message"])


def test_one_survey_and_the_as_built_depth_give_drift_and_a_volume():
    assessment = case("ok_though_silted_to_crest")
    built, now = (by_reference(1.6, depth) for depth in (1.2, 0))
    assert assessment.drift.pct == pytest.approx(100 * (built / now - 1), abs=0.05)
    dig = rating_core.plan_dig(assessment, pool_length=50)
    assert dig.volume == pytest.approx(50 * 30 * (100 - dig.level))
    assert dig.margin == pytest.approx(0.5, abs=0.01)  # One section stands for the whole pool.
    assert found(assessment, "dig")["volume"] > 0


def test_dwaf_is_offered_where_it_gives_a_flow(tmp_path):
    assert found(case("ok_though_no_discharge"), "dwaf") is not None

    def with_dwaf(rows):
        return [{**row, "formula": "dwaf" * (row["type"] == "thin_plate")} for row in rows]

    mended = altered("ok_though_no_discharge", tmp_path, "crests", with_dwaf)
    assert case(mended).ratings.latest.discharge(1.2)[0] > 0


def test_an_agency_s_table_is_the_rating_in_force():
    values = attributes(case("ok_despite_agency_table"))
    assert values["drift_pct"] == pytest.approx(
        100 * (0.171 / by_reference(0.1, 0.98) - 1), abs=0.01
    )
    assert abs(values["pool_pct"]) < 0.3


@pytest.mark.parametrize(("offset", "reason"), [(100, "check_data"), (0.1, "rating")])
def test_a_table_on_another_datum_is_named(tmp_path, offset, reason):
    def moved(rows):
        return [
            {
                **row,
                "stage": float(row["stage"]) + offset,
                "discharge": float(row["discharge"]) / 0.75,
            }
            for row in rows
        ]

    assessment = case(altered("ok_despite_agency_table", tmp_path, "agency_ratings", moved))
    assert assessment.reason == reason
    assert found(assessment, "table_datum")["offset"] == pytest.approx(offset, abs=0.005)


def test_gaugings_are_told_by_their_pattern():
    rows = read_csv(CASES / "ok_despite_gaugings" / "gaugings.csv")
    ratios = [float(row["discharge"]) / by_reference(float(row["stage"]), 1) for row in rows]
    bias = found(case("ok_despite_gaugings"), "gauging_bias")["pct"]
    assert bias == pytest.approx(100 * (statistics.geometric_mean(ratios) - 1), abs=1)
    slope = found(case("gaugings_slope_hidden"), "gauging_stage")
    rows = read_csv(CASES / "gaugings_slope_hidden" / "gaugings.csv")
    stages, flows = (
        np.array([float(row[name]) for row in rows]) for name in ("stage", "discharge")
    )
    line = np.polyfit(stages, np.log(flows / [by_reference(stage, 1) for stage in stages]), 1)
    # The product weights the lowest gaugings less.
    assert slope["ends"] == pytest.approx(
        100 * np.expm1(np.polyval(line, stages[[0, -1]])), abs=2.5
    )


def test_the_issued_table_stays_in_force_when_the_crest_changes():
    history = case("crest_changed_after_adoption").ratings
    (row,) = read_csv(CASES / "crest_changed_after_adoption" / "rating_history.csv")
    issued = float(dict(line.split(",")[:2] for line in row["rating"].splitlines())["0.25"])
    ratio = history.in_force.discharge(0.25) / history.latest.discharge(0.25)
    assert 100 * (ratio[0] - 1) == pytest.approx(
        100 * (issued / by_reference(0.25, 0.95, 0.1) - 1), abs=0.01
    )


def test_each_day_of_a_record_has_the_rating_that_was_issued_for_it():
    folder = CASES / "record_ignores_adoption_history"
    correction = rating_core.correct_record(
        rating_core.read_network(folder), folder / "readings.csv"
    )
    daily = flows(folder).discharge  # on a bed that moves by time, as the case's does
    true_volume = 86400 * daily.sum()
    in_force = correction.records["S"].daily.in_force_m3.sum()
    assert true_volume - in_force == pytest.approx(141e6, rel=0.01)


def test_every_clearing_counts(tmp_path):
    event = {"station_id": "S", "date": "2014-02-01", "kind": "cleared"}
    folder = altered("second_clearing_forgets_first", tmp_path, "events", lambda _: [event])
    assert list(flows(folder).discharge) == pytest.approx(
        [by_reference(0.9, 1.2 - 0.1 * 28.5 / 1065)] * 2, rel=1e-4
    )


def test_after_a_clearing_nothing_is_to_be_dug_and_readings_are_flagged():
    assessment = case("cleared_but_still_told_to_dig")
    assert (rating_core.plan_dig(assessment).volume, assessment.drift) == (None, None)
    assert "after_clearing" in flows("cleared_but_still_told_to_dig")["flags"][0]


def test_the_forecast_date_is_the_one_that_has_passed():
    assessment = case("forecast_date_already_past")
    assert found(assessment, "forecast")["date"] == rating_core.forecast(assessment).date < DAY


def test_a_millimetre_decides_nothing(tmp_path):
    def exchanged(rows):
        return [
            {**row, "survey_date": other["survey_date"]} for row, other in zip(rows, rows[::-1])
        ]

    folder = altered("clear_pool_on_1mm", tmp_path, "sections", exchanged)
    assert case(folder).outcome == case("clear_pool_on_1mm").outcome


def test_bars_are_dug_though_that_cannot_restore_the_rating():
    dig = rating_core.plan_dig(case("clear_pool_but_cannot_dig"))
    assert (dig.area, dig.needs_new_rating) == (pytest.approx(12.6, abs=0.05), True)


@pytest.mark.parametrize("name", ["rated_survey_shorter", "chainage_origin_moved"])
def test_the_same_bed_surveyed_otherwise_has_not_changed(name):
    values = attributes(case(name))
    assert (values["drift_pct"], values["silt_pct"]) == (0, 0)


def test_a_moved_tape_is_told_of():
    assert "5.0 m further right" in attributes(case("chainage_origin_moved"))["message"]


def test_a_guessed_position_is_blamed_and_not_the_pool():
    assessment = case("centred_on_shelf")
    position = found(assessment, "position")
    assert (position["start"], position["size"]) == (pytest.approx(1), pytest.approx(12.5, abs=1))
    assert "too shallow" not in attributes(assessment)["message"]


def test_an_assumed_stage_is_said_with_where_drift_passes_the_threshold():
    assessment = case("default_max_stage_decides")
    stage = found(assessment, "passes")["stage"]
    old, new = (by_reference(stage, depth) for depth in (1, 0.65))
    assert 100 * (old / new - 1) == pytest.approx(-4, abs=0.1)
    assert "1.60 m, was assumed" in attributes(assessment)["message"]
