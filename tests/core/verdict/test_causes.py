"""Drift is put down to what caused it. A made-up Crump weir is gauged at 0.9 of its formula."""

import datetime as dt

import pytest
from support import by_hand
from support.build import TODAY, box, crest, found, network

import rating_core
from rating_core.verdict.wording import brief_of, task_of

CURVE = [{"discharge": q, "tailwater": h} for q, h in ((0, -0.4), (8, 0.3), (14, 0.8), (22, 1.35))]
STAGES = [0.1 + 0.05 * step for step in range(10)]


def assessed(factor=0.9, stages=STAGES, tables=None, **fields):
    gaugings = [
        {
            "station_id": "S",
            "time": f"2025-07-{day:02}",
            "stage": stage,
            "discharge": factor * by_hand.lone_crump(9, stage, 1.5),
            "uncertainty_pct": 3,
        }
        for day, stage in enumerate(stages, start=1)
    ]
    surveys = {"2025-06-01": box(9, 1.5)}
    fields = {"max_stage": 1.4, "calibrate": "yes", **fields}
    return rating_core.assess(
        network([crest("crump", 9)], surveys, gaugings, tables, **fields), TODAY
    )[0]


@pytest.fixture(scope="module")
def issued():
    row = rating_core.adopt(assessed(), valid_from=dt.date(2025, 6, 15)).history_row
    return {"rating_history": [row]}


def test_a_tailwater_curve_added_to_a_calibrated_rating_is_named_and_no_gauging_is_blamed(issued):
    assert assessed(tables=issued).status == "ok"
    after = assessed(tables={**issued, "tailwater_ratings": CURVE})
    assert (after.outcome, task_of(after)) == (("recalibrate", "rating"), "issue")
    # Nothing else has changed, so the curve explains the whole of it.
    assert found(after, "flood_data")["size"] == pytest.approx(after.drift.size, rel=0.05)
    assert "tailwater curve alone" in " ".join(brief_of(after).gravest)
    assert found(after, "gaugings_back_table") is None


def test_new_gaugings_that_move_the_calibration_are_still_blamed(issued):
    after = assessed(factor=1.05, tables=issued)
    assert (after.outcome, found(after, "flood_data")) == (("recalibrate", "gaugings"), None)


def test_a_curve_that_was_issued_with_the_rating_explains_nothing():
    tables = {"tailwater_ratings": CURVE}
    row = rating_core.adopt(assessed(tables=tables), valid_from=dt.date(2025, 6, 15)).history_row
    after = assessed(factor=1.05, tables={**tables, "rating_history": [row]})
    assert (after.reason, found(after, "flood_data")) == ("gaugings", None)


def test_an_agency_s_free_flow_table_at_a_weir_that_drowns():
    rows = [
        {"stage": h / 10, "discharge": by_hand.lone_crump(9, h / 10, 1.5)} for h in range(1, 15)
    ]
    after = assessed(1.0, tables={"agency_ratings": rows, "tailwater_ratings": CURVE})
    assert after.outcome == ("recalibrate", "rating")
    assert found(after, "flood_data")["cause"] == "tailwater curve"


@pytest.mark.parametrize(
    ("change", "kind"),
    [({"method": "wrc"}, "method_changed"), ({"calibrate": "no"}, "calibration_off")],
)
def test_a_changed_setting_is_named(issued, change, kind):
    after = assessed(tables=issued, **change)
    assert after.outcome == ("recalibrate", "rating")
    assert found(after, kind) is not None


def test_a_calibration_s_wide_band_does_not_excuse_a_curve_s_drift():
    low, top = STAGES[:3], {"max_stage": 1.06}
    row = rating_core.adopt(assessed(0.8, low, **top), valid_from=dt.date(2025, 6, 15)).history_row
    after = assessed(0.8, low, {"rating_history": [row], "tailwater_ratings": CURVE}, **top)
    assert 4 < after.drift.size < after.drift.allowance[after.drift.worst]
    assert after.outcome == ("recalibrate", "rating")


def round_nose(gaugings=None, **tables):
    weir, pool = [crest("round_nose", 4, flow_length=2)], {"2025-06-01": box(6, 1.5)}
    return rating_core.assess(network(weir, pool, gaugings, tables, max_stage=1), TODAY)[0]


# Free, that weir passes about 7 m3/s at the top; this river carries 5.8 with its level at 0.9 m.
DROWNING = [{"discharge": 0, "tailwater": -0.4}, {"discharge": 5.8, "tailwater": 0.9}]


def test_an_estimate_s_wide_band_does_not_make_green_a_table_that_lacks_the_curve():
    issued = [rating_core.adopt(round_nose(), valid_from=dt.date(2025, 6, 15)).history_row]
    after = round_nose(rating_history=issued, tailwater_ratings=DROWNING)
    assert (after.outcome, after.findings[0].kind) == (("watch", "rating"), "lacks_flood_data")
    assert found(after, "no_drift") is None
    again = rating_core.adopt(after).history_row
    assert round_nose(rating_history=[*issued, again], tailwater_ratings=DROWNING).status == "ok"


def test_an_agency_s_table_that_differs_from_an_estimate_is_watched_until_a_flood_is_gauged():
    stages = [step / 10 for step in range(1, 11)]
    flows = round_nose().ratings.latest.discharge(stages)
    rows = [{"stage": stage, "discharge": flow} for stage, flow in zip(stages, flows)]
    after = round_nose(agency_ratings=rows, tailwater_ratings=DROWNING)
    assert (after.outcome, after.findings[0].kind) == (("watch", "rating"), "differs_in_flood")
    gauged = [{"station_id": "S", "time": "2025-07-01", **row} for row in rows[2::2]]
    assert round_nose(gauged, agency_ratings=rows, tailwater_ratings=DROWNING).status == "ok"
