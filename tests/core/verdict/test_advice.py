"""Advice that agrees with the evidence, and with itself."""

import datetime as dt
import json

import numpy as np
import pytest
from support import by_hand
from support.build import PLATE, assessed, attributes, box, crest, found
from support.importing import AT_THE_GAUGE, OFFICE, Folder

import rating_core
from rating_core.verdict.issuing import overdue_text
from rating_core.verdict.wording import task_of

DAY = dt.date(2026, 12, 31)
CRUMPS = [crest("crump", 3), crest("crump", 9, 0.3)]
STEADY = {"2020-01-01": box(4, 1.0), "2025-06-01": box(4, 1.0)}


@pytest.fixture(scope="module")
def office():
    """The office's stations before its next campaign, and after."""
    folder, years = Folder(OFFICE), []
    for path in (OFFICE, OFFICE.with_name("office_next_year")):
        folder.path = path
        made = folder.load(usual=False, profile=AT_THE_GAUGE).network
        years.append({each.station_id: each for each in rating_core.assess(made, DAY)})
    return years


def test_a_fast_silting_pool_is_surveyed_soon_and_has_a_volume_to_dig(office):
    station = office[0]["MU02"]
    assert station.outcome == ("recalibrate", "pool")
    assert station.next_survey <= station.outlook.new_rating_until < dt.date(2027, 8, 2)
    lost = station.ratings.pools[0].ap - station.ratings.pools[-1].ap
    assert station.dig.area == pytest.approx(lost, rel=0.05)


def test_gaugings_that_agree_with_the_table_outrank_the_formula(office):
    station = office[0]["MU03"]
    assert (station.status, task_of(station)) == ("watch", "none")
    assert found(station, "gaugings_back_table")["count"] == 12


def test_noisy_positions_on_the_banks_are_no_shift_of_datum(office):
    assert not found(office[1]["MU03"], "datum_shift")


def test_no_station_s_next_survey_falls_after_its_forecast(office):
    dated = [a for year in office for a in year.values() if a.history and a.outlook.date]
    assert len(dated) > 5
    assert all(each.next_survey <= max(each.outlook.date, DAY) for each in dated)


@pytest.mark.parametrize(("top", "status"), [(1.0, "watch"), (0.4, "recalibrate")])
def test_gaugings_outrank_the_formula_only_over_the_stages_that_they_span(top, status):
    def rows(stages):
        return [{"stage": h, "discharge": 1.06 * by_hand.rehbock(4, h, 1)} for h in stages.round(2)]

    gaugings = [{"station_id": "S", **row} for row in rows(np.linspace(0.1, top, 8))]
    table = {"agency_ratings": rows(np.arange(1, 11) / 10)}
    assert assessed(PLATE, STEADY, gaugings=gaugings, tables=table).status == status


def test_a_lone_wild_flood_gauging_withholds_green():
    stages = [0.1, 0.12, 0.9, 0.15, 0.17, 0.2, 0.22]
    gaugings = [
        {
            "station_id": "S",
            "time": f"2024-0{month}-01",
            "stage": h,
            "discharge": by_hand.rehbock(4, h, 1),
        }
        for month, h in enumerate(stages, start=1)
    ]
    gaugings[2]["discharge"] *= 0.7
    assert assessed(PLATE, STEADY, gaugings=gaugings).outcome == ("watch", "gaugings")


def test_a_rating_that_would_be_overdue_once_issued_is_told_of():
    fast = assessed(PLATE, {"2021-01-01": box(4, 1.2), "2023-01-01": box(4, 0.7)})
    assert (fast.status, task_of(fast), fast.next_survey) == ("recalibrate", "survey", fast.as_of)
    assert found(fast, "overdue_once_issued")["date"] < fast.as_of
    assert "overdue at once" in overdue_text(fast)
    assert not overdue_text(assessed(PLATE, {"2001-01-01": box(4, 1.2), "2025-12-01": box(4, 0.7)}))


def test_a_rating_issued_by_the_former_default_stays_and_the_message_names_the_cause():
    pool = {"2025-06-01": box(12, 2.5)}
    row = rating_core.adopt(assessed(CRUMPS, pool, method="wrc")).history_row
    inputs = json.loads(row["inputs"])
    del inputs["rules"], inputs["stations"][0]["method"]  # as format 2 stored a default
    history = {"rating_history": [{**row, "inputs": json.dumps(inputs)}]}
    now, named = (assessed(CRUMPS, pool, tables=history, method=m) for m in (None, "wrc"))
    assert not rating_core.reproduce(history["rating_history"][0]).note
    assert (now.reason, named.status) == ("rating", "ok")
    assert found(now, "default_changed")["method"] == "the WRC method"


def test_the_margin_of_drift_holds_two_surveys_and_a_quarter_of_the_effect():
    station = assessed(PLATE, {"2020-01-01": box(4, 1.0), "2025-06-01": box(4, 0.6)})
    rated, now, deeper = (by_hand.rehbock(4, 1, depth) for depth in (1.0, 0.6, 0.63))
    expected = 100 * np.hypot(np.sqrt(2) * (deeper / now - 1), (rated / now - 1) / 4)
    assert attributes(station)["drift_err"] == pytest.approx(expected, abs=0.06)


def test_a_pool_is_dug_only_where_its_approach_matters():
    notch = [crest("v_notch", 1.0, notch_angle=60)]
    wide, narrow = ({"2020-01-01": box(w, 0.05), "2025-06-01": box(w, 0.05)} for w in (12, 1))
    assert [assessed(notch, pool).status for pool in (wide, narrow)] == ["ok", "clear_pool"]


def test_a_format_2_record_s_summary_is_made_from_its_series():
    made = rating_core.read_network(OFFICE.parents[1] / "format_2" / "network.gpkg")
    assert made.station("W2").record_summary.peaks.max() == pytest.approx(
        0.3 + 95 * 0.005, abs=0.006
    )
