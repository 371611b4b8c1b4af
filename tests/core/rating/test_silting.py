"""The pool through time, and the margin of the volume that a rating missed."""

import numpy as np
import pytest
from support import by_hand
from support.build import PLATE, box, network
from support.histories import missed_and_truth
from support.sampling import seeds

import rating_core

SILTING = {"2020-01-01": box(4, 1.2), "2022-01-01": box(4, 0.3)}


def test_the_margin_holds_the_volume_missed_90_to_99_per_cent_of_the_time():
    missed, margin, truth = np.array([missed_and_truth(s) for s in seeds(sample=100, whole=400)]).T
    assert 0.90 <= np.mean(np.abs(missed - truth) <= margin) <= 0.99


@pytest.mark.parametrize(("value", "depth"), [(None, 1.2), (-0.8, 0.8)])
def test_after_a_clearing_the_bed_is_at_the_level_dug_to_or_the_deepest_known(value, depth):
    events = [{"date": "2023-01-01", "kind": "cleared", "value": value}]
    made = network(PLATE, SILTING, tables={"events": events})
    flow = rating_core.compute_discharge(made, [{"time": "2023-06-01", "stage": 0.5}]).iloc[0]
    assert flow.discharge == pytest.approx(by_hand.rehbock(4, 0.5, depth), rel=1e-4)
    assert "after_clearing" in flow["flags"]


@pytest.mark.parametrize(("days_lost", "depth"), [(0, 0.3), (100, 1.2 - 0.9 * 366.5 / 731)])
def test_silt_comes_with_the_flood_only_if_the_record_is_nearly_whole(days_lost, depth):
    times, stage = np.datetime64("2020-01-01") + np.arange(731), np.full(731, 0.01)
    stage[10], stage[600 : 600 + days_lost] = 1.0, np.nan
    readings = {"time": times.astype(str), "stage": stage}
    daily = rating_core.correct_record(network(PLATE, SILTING), readings).records["S"].daily
    assert daily.mean_m3s[366] == pytest.approx(by_hand.rehbock(4, 0.01, depth), rel=5e-4)


def test_the_margin_reaches_all_the_silt_at_the_start():
    readings = {"time": ["2020-02-01 09:00", "2020-02-02 09:00"], "stage": [0.8, 0.8]}
    record = rating_core.correct_record(network(PLATE, SILTING), readings).records["S"]
    most = 86400 * (by_hand.rehbock(4, 0.8, 0.3) - by_hand.rehbock(4, 0.8, 1.2))
    assert record.missed + record.missed_margin == pytest.approx(most, rel=0.01)
