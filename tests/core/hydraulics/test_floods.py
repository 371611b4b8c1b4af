"""Ratings that drown by a tailwater curve, and that spill over their banks."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from support import by_hand
from support.build import EVERY_TYPE, assessed, box, crest, found, history, network
from support.reference import Weir, by_tailwater_curve, over_the_banks
from support.sites import random_site

import rating_core
from rating_core import Flag
from rating_core.hydraulics import floods
from rating_core.model.flags import has_flag
from rating_core.model.history import TailwaterCurve
from rating_core.outputs.reports.station import station_report
from rating_core.rating.curve import rate

POOL = {"2020-01-01": box(4, 1), "2025-06-01": box(4, 1)}
STEEP = {0: -0.5, 2: 0.2, 4: 0.7, 6: 1.2, 9: 2.0}  # tailwater by flow
PLAIN = [(-60, 3), (-50, 1.3), (-2, 0.9), (0, 0.9), (0, -1), (4, -1), (4, 0.9), (30, 1.1), (34, 3)]


def curve(levels):
    return {"tailwater_ratings": [{"discharge": q, "tailwater": z} for q, z in levels.items()]}


@pytest.mark.parametrize("first_type", EVERY_TYPE)
def test_a_rating_drowned_by_its_curve_agrees_with_the_reference_and_never_jumps(first_type):
    compared = 0
    for seed in range(3):
        weir, pool, dice = random_site(first_type, seed)
        stages = np.linspace(0.1, 1.0, 10)
        free = rate(pool).discharge(stages)
        if not (free > 0).all():
            continue
        flows, levels = [0, *free], [-0.3, *(stages * np.linspace(0.3, dice.uniform(0.9, 1.3), 10))]
        station = pool.station.with_tailwater(TailwaterCurve(np.array(flows), np.array(levels)))
        rating = rate(replace(pool, station=station))
        for stage in (0.23, 0.56, 0.87):
            expected, bits = by_tailwater_curve(weir, stage, flows, levels), rating.flags(stage)[0]
            assert (expected is None) == bool(bits & Flag.DROWNED), (seed, stage)
            if expected:
                assert rating.exact(stage)[0] == pytest.approx(expected, rel=1e-3), (seed, stage)
                compared += 1
        fine = np.arange(0.1, 1.0, 0.0002)
        steps = np.diff(np.log(rating.discharge(fine)))
        assert 0 < steps.min() < steps.max() < 0.01, seed
        assert (rating.uncertainty(fine) > 0).all()
    assert compared or first_type == "v_notch"


def test_past_the_last_ratio_the_estimate_nears_the_river_s_own_curve():
    slow = {0: -0.2, 1: 0.35, 2: 0.9, 3: 1.45, 4: 2.0}
    assessment = assessed([crest()], POOL, tables=curve(slow), max_stage=1.5)
    rating = assessment.ratings.latest
    assert rating.discharge(1.45)[0] == pytest.approx(3, rel=0.01)
    assert rating.flags(1.45)[0] & Flag.ESTIMATED
    assert rating.uncertainty(1.45)[0] > 20 > 12 > rating.uncertainty(0.15)[0]
    assert found(assessment, "submerged")["stage"] < found(assessment, "drowned")["stage"]


def test_the_report_gives_the_stage_at_which_the_weir_starts_to_drown():
    assessment = assessed([crest("thin_plate")], POOL, tables=curve({0: -0.5, 2: 0, 9: 1.2}))
    start = next(h for h in np.arange(0.3, 0.6, 1e-4) if by_hand.rehbock(4, h, 1) > 2)
    stage = found(assessment, "submerged")["stage"]
    assert start < stage < start + 0.1  # Wessels' correction starts at a submergence of about 0.2.
    assert f"From stage {stage:.2f}\xa0m" in station_report(assessment)


def test_a_measured_tailwater_outranks_the_curve():
    built = network([crest()], POOL, tables=curve(STEEP), tailwater_bed=-1)
    readings = {"stage": [1.0] * 4, "tailwater": [0.2, 0.85, np.nan, 0.999]}
    frame, weir = (
        rating_core.compute_discharge(built, readings),
        Weir([crest()], box(4, 1), tailwater_bed=-1),
    )
    by_curve = by_tailwater_curve(weir, 1.0, STEEP, STEEP.values())
    expected = [weir.discharge(1.0), weir.discharge(1.0, 0.85), by_curve, 4 + 0.299 * 4]
    assert list(frame.discharge) == pytest.approx(expected, rel=2e-3)
    assert ["estimated" in flags for flags in frame["flags"]] == [False, False, False, True]
    assert "no_tailwater" not in frame["flags"][2]


def test_a_curve_shows_an_issued_free_rating_to_be_wrong_and_is_kept_with_the_next():
    row = rating_core.adopt(assessed([crest()], POOL)).history_row
    deeper = {"2015-01-01": box(4, 1.6), **POOL}
    drowned = assessed([crest()], deeper, tables={**curve(STEEP), "rating_history": [row]})
    assert drowned.outcome == ("recalibrate", "rating")
    again = rating_core.reproduce(rating_core.adopt(drowned).history_row)
    assert (again.note, bool(again.flags(0.9)[0] & Flag.SUBMERGED)) == ("", True)


def test_the_curve_stays_where_the_river_is_when_the_gauge_is_moved():
    events = [{"date": "2024-01-01", "kind": "gauge_zero", "value": -0.5}]
    moved = {"events": events, **curve({q: z + 0.5 for q, z in STEEP.items()})}
    readings = {"time": ["2023-01-01", "2025-01-01"], "stage": [0.9, 1.4]}
    flows = rating_core.compute_discharge(
        network([crest()], POOL, tables=moved), readings
    ).discharge
    expected = by_tailwater_curve(Weir([crest()], box(4, 1)), 0.9, STEEP, STEEP.values())
    assert list(flows) == pytest.approx([expected] * 2, rel=2e-3)


@pytest.mark.parametrize("levels", [{1: 0.2}, {1: 0.2, 2: 0.1}, {1: 100.2, 2: 100.4}])
def test_a_curve_that_cannot_be_used_is_told_and_is_never_green(levels):
    assessment = assessed([crest()], POOL, tables=curve(levels))
    assert assessment.reason == "check_data"
    assert "curve was left out" in assessment.findings[0].text


@pytest.mark.parametrize("bank", [{"bank_level": 1.0}, {"bank_level": 0.9}])
def test_over_the_banks_the_estimate_is_continuous_and_marked(bank):
    rating = history([crest()], {"2025-01-01": PLAIN}, weir_start=0, max_stage=1.6, **bank).latest
    level, stages = bank["bank_level"], np.array([0.5, 1.05, 1.3, 1.6])
    # The approach is what lies between the water's edges at the bank's level.
    left, right = (-14, 17) if level == 1.0 else (0, 4)
    channel = [
        (left, 3),
        (left, level),
        *(p for p in PLAIN if left <= p[0] <= right),
        (right, level),
        (right, 3),
    ]
    for stage, flow in zip(stages, rating.discharge(stages)):
        beside = over_the_banks(PLAIN[:4], level, stage) + over_the_banks(PLAIN[6:], level, stage)
        assert flow == pytest.approx(Weir([crest()], channel).discharge(stage) + beside, rel=1e-3)
    assert list(has_flag(rating.flags(stages), Flag.ESTIMATED)) == [False, True, True, True]
    below, above = rating.discharge([level - 1e-5, level + 1e-5])
    assert above == pytest.approx(below, rel=1e-4)
    assert rating.uncertainty(1.6)[0] > 30


def test_volumes_say_how_much_is_estimated():
    built = network([crest()], {"2025-01-01": PLAIN}, weir_start=0, bank_level=0.9)
    times = [dt.datetime(2025, 2, 1) + dt.timedelta(hours=hour) for hour in range(5)]
    readings = {"time": times, "stage": [0.5, 0.5, 1.2, 0.5, 0.5]}
    record = rating_core.correct_record(built, readings).records["S"]
    low, flood = rating_core.compute_discharge(built, readings).discharge[1:3]
    assert record.daily.estimated_m3[0] == pytest.approx(3600 * flood, rel=1e-6)
    assert f"{100 * flood / (flood + 3 * low):.0f} % is estimated" in record.summary


def test_another_survey_of_the_floodplain_is_no_drift():
    surveys = {"2020-01-01": PLAIN, "2025-06-01": [(x, z + 0.03 * (z > 0)) for x, z in PLAIN]}
    assert assessed([crest()], surveys, weir_start=0, bank_level=0.9, max_stage=1.5).status == "ok"


@pytest.mark.parametrize("share", [0.0, 0.3, 1.0])
def test_a_wrong_guess_at_the_tailwater_changes_no_flow(monkeypatch, share):
    rating = history([crest("crump")], POOL, tables=curve(STEEP)).latest
    stages = np.linspace(0.3, 1.2, 40)
    guided = rating.exact(stages)
    assert has_flag(rating.flags(stages), Flag.SUBMERGED).any()
    monkeypatch.setattr(floods, "_guess", lambda _, __, ___, low, high: low + share * (high - low))
    assert rating.exact(stages) == pytest.approx(guided, rel=1e-4)
