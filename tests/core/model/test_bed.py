"""Strips of made-up beds, with walls and with cuts past their ends, against sums by hand."""

import math

import numpy as np
import pytest
from support import by_hand

from rating_core.model.bed import Strips, capped_curve, wet_areas


def random_strips(seed):
    dice = np.random.RandomState(seed)
    x = np.sort([0, 10, *dice.randint(0, 11, dice.randint(12))]).astype(float)
    cuts = np.sort(dice.randint(-4, 26, dice.randint(1, 6)) / 2).tolist()
    return Strips(x, dice.uniform(-2, 1, x.size), dice.uniform(-1, 1, len(cuts) + 1).tolist(), cuts)


def areas_by_hand(strips, water=math.inf):
    points, edges = list(zip(strips.x, strips.z)), [-math.inf, *strips.cuts, math.inf]
    return [
        by_hand.area_below(points, min(level, water), left, right)
        for level, left, right in zip(strips.levels, edges, edges[1:])
    ]


def test_each_strip_has_the_area_of_a_sum_by_hand():
    for strips in map(random_strips, range(150)):
        assert wet_areas(strips) == pytest.approx(areas_by_hand(strips), abs=1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_no_strip_fills_past_its_own_level(seed):
    strips, waters = random_strips(seed), np.linspace(-2.5, 1.5, 9)
    expected = [sum(areas_by_hand(strips, water)) for water in waters]
    assert capped_curve(strips).at(waters)[0] == pytest.approx(expected, abs=1e-5)
