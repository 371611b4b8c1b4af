"""The rating's bridges, drift, status and the messages that go with them."""

import datetime as dt

import numpy as np
import pytest
from support import by_hand
from support.build import (
    THREE_PLATES,
    assessed,
    attributes,
    box,
    crest,
    exact,
    history,
    network,
)

import rating_core
from rating_core import Flag, Thresholds
from rating_core.quantities.flags import has_flag
from rating_core.verdict.compliance import check_compliance

PLATE = [crest("thin_plate")]


def silted(depth, first="2020-01-01", last="2025-01-01", **fields):
    return assessed(PLATE, {first: box(4, 1.0), last: box(4, depth)}, **fields)


def drift_by_hand(depth):
    return 100 * (by_hand.rehbock(4, 1, 1.0) / by_hand.rehbock(4, 1, depth) - 1)


def test_a_fall_is_bridged_from_q2_below_to_q1_above():
    surveys = {"2025-01-01": box(18, 0.4)}
    q1, q2 = exact(THREE_PLATES, [0.6, 0.6 + 1e-8], surveys).discharge
    assert q2 < 0.99 * q1
    rating = history(THREE_PLATES, surveys).latest
    stages = np.arange(0.55, 0.65, 1e-6)
    bridged = stages[has_flag(rating.flags(stages), Flag.BRIDGED)]
    assert exact(THREE_PLATES, bridged[[0, -1]], surveys).discharge == pytest.approx(
        [q2, q1], rel=2e-4
    )
    assert rating.discharge(bridged.mean())[0] == pytest.approx((q1 + q2) / 2, rel=1e-4)


def test_an_upward_step_is_spread_over_a_centimetre():
    crests, stages = [crest("sharp_crested", pool_depth=0.3)], np.arange(0.25, 0.35, 1e-5)
    step = stages[np.diff(exact(crests, stages).discharge).argmax()]
    rating = history(crests).latest
    bridged = stages[has_flag(rating.flags(stages), Flag.BRIDGED)]
    assert (bridged[0], bridged[-1]) == pytest.approx((step - 0.005, step + 0.005), abs=1e-4)
    assert np.ptp(np.diff(rating.discharge(bridged))) < 1e-9


def test_stages_far_above_the_rating_are_flagged_and_absurd_ones_get_no_number():
    rating = history([crest(pool_depth=3)]).latest
    flow = rating.discharge([1.9, 1e9])
    assert flow[0] == pytest.approx(by_hand.lone_crump(4, 1.9, 3))
    assert np.isnan(flow[1])
    assert has_flag(rating.flags([1.9, 1e9]), Flag.ABOVE_RATING).all()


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
    assert silted(0.82, "2010-01-01", "2020-12-31").status == "survey_due"
    assert silted(0.82, "2010-01-01", "2021-01-01").status == "watch"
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


def test_weir_is_centred_on_the_rated_survey_for_every_survey():
    surveys = {"2020-01-01": [(0, 1), (2, -1), (10, -1), (16, 1)], "2025-01-01": box(16, 0.5)}
    assert [pool.edges for pool in history(PLATE, surveys).pools] == [(5, 9), (5, 9)]


@pytest.mark.parametrize(
    ("crests", "surveys", "status", "words"),
    [
        ([crest()], {"2020-01-01": box(4, 1), "2025-01-01": box(4, 0)}, "clear_pool", "no control"),
        ([crest()], {"2025-01-01": box(4, 0)}, "clear_pool", "no control"),
        ([crest(pool_depth=0)], None, "error", "silted to the crest"),
        ([crest(level=9)], {"2025-01-01": box(4, 1)}, "error", "above both banks"),
        (THREE_PLATES, {"2025-01-01": box(18, 0)}, "clear_pool", "too shallow"),
        (PLATE, {"2025-01-01": box(4, 1, top=0.5)}, "survey_due", "ends under water"),
        ([crest(level=100)], {"2025-01-01": box(4, 1)}, "error", "another datum"),
        (PLATE, {"2025-01-01": box(4, -20, 25)}, "error", "another datum"),
        (PLATE, None, "error", "pool_depth"),
        ([crest(width=-2)], None, "error", "crests.width"),
        ([crest("ogee")], None, "error", "crests.type"),
        ([crest("v_notch")], None, "error", "crests.notch_angle"),
        ([crest(crest=1), crest(crest=3)], None, "error", "crests.crest"),
        ([crest(width=40)], {"2025-01-01": box(4, 1)}, "error", "does not fit"),
        (PLATE, {"2025-01-01": [(0, 1)]}, "error", "two or more"),
        (PLATE, {"2025-01-01": box(4, 1) + box(4, 0.5)}, "error", "twice"),
        (PLATE, {"2025-01-01": [(0, 2), (1, -1), (2, -9999), (4, 2)]}, "error", "no real level"),
        ([crest(pool_depth=1)] * 51, None, "error", "over 50 crests"),
    ],
)
def test_bad_sites_name_their_cause(crests, surveys, status, words):
    found = attributes(assessed(crests, surveys))
    assert found["status"] == status
    assert words in found["message"]
    assert status != "error" or found["q_max"] is None


@pytest.mark.parametrize("top", [1e9, 101.2, -1])
def test_an_impossible_max_stage_is_refused(top):
    assert (
        "Station S, stations.max_stage"
        in attributes(assessed([crest(pool_depth=1)], max_stage=top))["message"]
    )


def test_one_bad_station_does_not_stop_the_rest():
    stations = [{"station_id": name} for name in ("none", "good", "twin", "twin", "")]
    crests = [{"station_id": name, **crest(pool_depth=1)} for name in ("good", "twin", "stray")]
    built = rating_core.make_network(stations, crests)
    found = rating_core.station_table(rating_core.assess(built))
    assert list(found.status) == ["error", "survey_due", "error", "error", "error"]
    assert "no crests" in found.message[0]
    assert "more than once" in found.message[2]
    assert "stray" in str(built.problems[0])


BANKED = [(0, 3), (1, 2), (2, -1), (4, -1.1), (6, -1), (8, -1), (9, 2), (10, 3)]


@pytest.mark.parametrize(
    ("later", "words"),
    [
        ([(x, z + 0.3) for x, z in BANKED], ["shift of datum"]),
        ([(x, z - 9 * (x == 4)) for x, z in BANKED], ["spike"]),
        ([(x, max(z, -0.6)) for x, z in BANKED], []),
    ],
)
def test_doubtful_surveys_are_warned_of_and_silt_is_not(later, words):
    problems = rating_core.check_network(
        network(PLATE, {"2020-01-01": BANKED, "2025-01-01": later})
    )
    assert len(problems) == len(words)
    assert all(word in str(problem) for word, problem in zip(words, problems))


def test_input_that_the_method_ignores_is_warned_of():
    found = assessed([{**row, "formula": "dwaf", "pool_depth": 1} for row in THREE_PLATES])
    assert "does not use it" in attributes(found)["message"]


def test_compliance_gives_the_stages_at_which_a_limit_fails():
    rows = {row.limit: row for row in check_compliance(silted(0.2).ratings.latest)}
    assert (rows["h/P ≤ 4"].outcome, rows["h/P ≤ 4"].where) == ("not met", "stages 0.80 to 1.00 m")
    assert rows["b [m] ≥ 0.3"].outcome == "met"


def test_compliance_with_iso_14139():
    crests = [crest(pool_depth=1, wall_thickness=0.2), crest(level=0.6, pool_depth=1)]
    rows = check_compliance(history(crests, dividing_walls="yes").latest)
    assert [row.outcome for row in rows if row.subject == "ISO 14139"] == [
        "met",
        "not met",
        "not met",
        "not known",
    ]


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
    assert (
        index.index("BAD") < index.index("GOOD") < index.index("Not set up") < index.index("BARE")
    )
