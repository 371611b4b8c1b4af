"""Drift and status, and the messages that go with them."""

import datetime as dt

import pytest
from support import by_hand
from support.build import (
    PLATE,
    assessed,
    attributes,
    box,
    crest,
    silted,
)

import rating_core
from rating_core import Thresholds


def drift_by_hand(depth):
    return 100 * (by_hand.rehbock(4, 1, 1.0) / by_hand.rehbock(4, 1, depth) - 1)


@pytest.mark.parametrize(
    ("depth", "status"),
    [
        (0.95, "ok"),
        (0.82, "watch"),
        (0.6, "recalibrate"),
        (2.0, "recalibrate"),
        (0.24, "recalibrate"),  # h/P passes 4 over only the top 4 % of the stages
        (0.15, "clear_pool"),
    ],
)
def test_status_and_drift(depth, status):
    found = attributes(silted(depth))
    assert found["status"] == status
    assert found["drift_pct"] == pytest.approx(drift_by_hand(depth), abs=0.01)
    assert found["drift_at"] == 1.0
    assert found["silt_pct"] == pytest.approx(100 * (1 - depth))
    assert (found["ap_m2"], found["pe_m"]) == pytest.approx((4 * depth, depth))
    assert found["q_max"] == pytest.approx(by_hand.rehbock(4, 1, depth))
    assert ("too much" if depth > 1 else "too little") in found["message"]


def test_valid_to_is_where_the_pool_limit_is_passed():
    assert attributes(silted(0.2))["valid_to"] == pytest.approx(4 * 0.2, abs=1e-3)
    assert attributes(silted(0.6))["valid_to"] is None


def test_an_old_survey_outranks_watch_but_not_recalibrate():
    assert silted(0.82, "1980-01-01", "2020-12-31").status == "survey_due"
    assert silted(0.82, "1980-01-01", "2021-01-01").status == "watch"
    assert silted(0.6, "2010-01-01", "2020-12-31").status == "recalibrate"


def test_thresholds_can_be_set():
    assert silted(0.82, thresholds=Thresholds(recalibrate=2, watch=1)).status == "recalibrate"


def test_one_survey_alone_cannot_tell():
    found = attributes(assessed(PLATE, {"2025-01-01": box(4, 1)}))
    assert (found["status"], found["drift_pct"]) == ("survey_due", None)
    assert found["reason"] == "no_baseline"
    assert "as-built pool depth" in found["message"]


def test_rated_on_and_as_of_choose_the_surveys():
    surveys = {"2015-01-01": box(4, 2), "2020-01-01": box(4, 1), "2025-01-01": box(4, 0.6)}
    assert assessed(PLATE, surveys, rated_on="2024-12-31").drift.pct == pytest.approx(
        drift_by_hand(0.6), abs=0.01
    )
    earlier = attributes(assessed(PLATE, surveys, as_of=dt.date(2021, 1, 1)))
    assert earlier["surveyed"] == dt.date(2020, 1, 1)
    assert "left out" in earlier["message"]


def test_gauge_zero_and_present_stage():
    found = attributes(assessed([crest(level=100.5, pool_depth=1)], gauge_zero=100, stage=0.8))
    assert found["q_m3s"] == pytest.approx(by_hand.lone_crump(4, 0.3, 1), rel=1e-6)
    below = attributes(assessed([crest(level=100.5, pool_depth=1)], gauge_zero=100, stage=0.2))
    assert below["q_m3s"] == 0
    assert "at or below the lowest crest" in below["message"]


def test_one_bad_station_does_not_stop_the_rest():
    stations = [{"station_id": name} for name in ("none", "good", "twin", "twin", "")]
    crests = [{"station_id": name, **crest(pool_depth=1)} for name in ("good", "twin", "stray")]
    built = rating_core.make_network(stations, crests)
    found = rating_core.station_table(rating_core.assess(built))
    assert list(found.status) == ["error", "survey_due", "error", "error", "error"]
    assert "no crests" in found.message[0]
    assert "more than once" in found.message[2]
    assert "stray" in str(built.problems[0])


def test_a_station_with_no_crests_is_not_set_up_and_is_listed_last(tmp_path):
    stations = [{"station_id": name} for name in ("BARE", "BAD", "GOOD")]
    crests = [
        {"station_id": "BAD", **crest(width=-1)},
        {"station_id": "GOOD", **crest(pool_depth=1)},
    ]
    assessments = rating_core.assess(rating_core.make_network(stations, crests))
    assert [(a.status, a.reason) for a in assessments] == [
        ("error", "not_set_up"),
        ("error", "bad_data"),
        ("survey_due", "no_survey"),
    ]
    index = rating_core.write_reports(assessments, tmp_path).read_text(encoding="utf-8")
    index = index.partition("<tbody>")[2]
    assert (
        index.index("BAD") < index.index("GOOD") < index.index("BARE") < index.index("Not set up")
    )
