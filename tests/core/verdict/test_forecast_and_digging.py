"""The forecast, what to dig, and adopting a rating."""

import datetime as dt

import numpy as np
import pytest
from scipy import optimize
from support import by_hand
from support.build import EVERY_TYPE, PLATE, assessed, box, crest
from support.errors import refused

import rating_core
from rating_core.rating.stored import rating_text

START = dt.date(2010, 1, 1)


def depth_for(drift, rated_depth):
    """The pool depth at which a Rehbock rating has drifted by so much, at 1 m of head."""
    return optimize.brentq(
        lambda p: 100 * (by_hand.rehbock(4, 1, rated_depth) / by_hand.rehbock(4, 1, p) - 1) - drift,
        0.1,
        9,
    )


def surveyed(depths, years=2, crests=PLATE, **fields):
    dates = [START + dt.timedelta(round(365.25 * years * i)) for i in range(len(depths))]
    return assessed(crests, {date: box(4, depth) for date, depth in zip(dates, depths)}, **fields)


def test_steady_silting_gives_its_rate_and_date():
    outlook = rating_core.forecast(surveyed([1.5, 1.4, 1.3, 1.2]))
    expected = START + dt.timedelta((1.5 - depth_for(-4, 1.5)) / 0.05 * 365.25)
    assert outlook.rate == pytest.approx(0.2, rel=1e-3)
    assert abs((outlook.date - expected).days) < 15
    assert outlook.next_survey == outlook.earliest


def test_the_range_covers_the_truth_as_often_as_it_claims():
    random, trials, covered = np.random.RandomState(5), 200, 0
    for _ in range(trials):
        depths = 1.5 - 0.06 * np.arange(5) + random.normal(0, 0.015, 5)
        outlook = rating_core.forecast(surveyed(depths))
        truth = START + dt.timedelta((1.5 - depth_for(-4, depths[0])) / 0.03 * 365.25)
        covered += outlook.earliest <= truth <= outlook.latest
    # Two standard errors of a share of 0.9 in 200 trials are 0.042.
    assert covered / trials == pytest.approx(0.90, abs=0.042)


@pytest.mark.parametrize(
    ("depths", "fields", "words"),
    [
        ([1.5], {}, "needs two surveys"),
        ([1.5, 1.45], {}, "support no trend"),
        ([1.5, 1.46, 1.52, 1.48], {}, "support no trend"),
        ([1.5, 1.5, 1.5], {}, "support no trend"),
        ([1.5, 1.6, 1.7], {}, "scouring"),
        ([1.5, 1.1, 0.7], {}, "already reached"),
        ([1.5, 1.1, 0.7, 1.5], {}, "there is one since the pool was cleared"),
        ([1.5, 1.4, 1.3, 1.35], {"cleared_on": "2015-01-01"}, "since the pool was cleared"),
        ([1.5, 1.4, 1.3], {"crests": [EVERY_TYPE["v_notch"]]}, "does not depend on the pool"),
    ],
)
def test_no_date_is_given_without_grounds(depths, fields, words):
    outlook = rating_core.forecast(surveyed(depths, **fields))
    assert outlook.date is None
    assert words in outlook.summary


def test_a_clearing_starts_the_trend_afresh():
    assert rating_core.forecast(surveyed([1.5, 0.6, 1.5, 1.45, 1.4])).rate == pytest.approx(
        0.1, rel=1e-2
    )


def test_what_to_dig():
    dig = rating_core.plan_dig(surveyed([1.5, 0.6], pool_length=30))
    needed = depth_for(-2, 1.5)
    assert dig.level == pytest.approx(-needed, abs=0.002)
    assert (dig.area, dig.volume) == pytest.approx(
        (4 * (needed - 0.6), 120 * (needed - 0.6)), rel=0.005
    )
    assert -2 < dig.drift_after < -1.98


def test_a_dig_below_any_known_pool_is_queried():
    dig = assessed(PLATE, {"2020-01-01": box(4, 0.1), "2025-01-01": box(4, 0.1)}).dig
    # h/P may be 4 at most, and the head is 1 m.
    assert dig.level == pytest.approx(-1 / 4 - 0.1, abs=0.02)
    assert "No pool so deep is known here" in dig.summary
    silted = assessed(PLATE, {"2020-01-01": box(4, 1.3), "2025-01-01": box(4, 0.1)}).dig
    assert (silted.volume > 0, "No pool so deep" in silted.summary) == (True, False)


def test_a_dig_says_what_it_is_for():
    undrifted = assessed(PLATE, {"2020-01-01": box(4, 0.255), "2025-01-01": box(4, 0.2)}).dig_to(20)
    assert "to meet the method's limits." in undrifted.summary
    assert "limits and bring the rating error under 2 %." in surveyed([1.5, 0.15]).dig.summary
    assert (
        "bed, to bring the rating error under 2 %."
        in rating_core.plan_dig(surveyed([1.5, 0.6])).summary
    )


def test_digging_cannot_mend_scour():
    dig = rating_core.plan_dig(surveyed([0.6, 1.5]))
    assert dig.area is None
    assert "would not restore" in dig.summary


def test_the_rating_under_further_silt():
    silted = rating_core.further_silt(surveyed([1.5, 1.0]), 0.4)
    assert silted.rating.discharge(0.8)[0] == pytest.approx(by_hand.rehbock(4, 0.8, 0.6), rel=1e-6)


def test_an_adopted_rating_turns_the_station_ok_and_can_be_reproduced():
    crests = [crest("thin_plate", 3, 0), crest("thin_plate", 5, 0.3)]
    surveys = {
        "2020-01-01": [(0, 3), (1, -1.5), (9, -1.5), (16, 3)],
        "2025-01-01": [(0, 3), (1, -0.7), (12, -0.4), (16, 3)],
    }
    before = assessed(crests, surveys)
    adoption = rating_core.adopt(before)
    after = assessed(crests, surveys, **adoption.station_fields)
    assert (before.status, after.status) == ("recalibrate", "ok")
    assert rating_text(after.ratings.in_force) == adoption.history_row["rating"]
    assert (
        rating_text(rating_core.reproduce(adoption.history_row)) == adoption.history_row["rating"]
    )


def test_a_pool_that_needs_clearing_is_adopted_only_on_request():
    assessment = surveyed([1.5, 0.2])
    with refused("shallow_pool"):
        rating_core.adopt(assessment)
    assert (
        "out_of_range"
        in rating_core.adopt(assessment, despite_shallow_pool=True).history_row["rating"]
    )
