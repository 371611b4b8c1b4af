"""The areas of made-up random beds, against polygons that shapely cuts and measures."""

import datetime as dt

import numpy as np
import pytest
from shapely.geometry import Polygon, box
from shapely.ops import unary_union

from rating_core.hydraulics.pool import surveyed_pools
from rating_core.model.errors import ProblemLog
from rating_core.model.station_input import CrestInput, StationInput, make_station
from rating_core.model.survey import Survey

ZERO = 100.0  # m: the level of the gauge zero
FAR = 1000.0  # m: beyond every bed


def random_bed(random):
    """A rough bed with steps and bars, between two ends that are each a wall or a bank."""
    count = random.integers(8, 25)
    runs = random.uniform(0.5, 3, count - 1)
    runs[random.choice(np.arange(2, count - 3, 2), 2, replace=False)] = 0
    runs[[0, -1]] *= random.integers(0, 2, 2)
    levels = random.uniform(-2, 0.6, count)
    levels[[0, -1]] = random.uniform(1, 3, 2)
    return random.uniform(-20, 20) + np.append(0, runs.cumsum()), ZERO + levels.round(3)


def above(x, z):
    """All that lies over the bed, as one shape. Its ends rise as walls."""
    pieces = zip(x, z, x[1:], z[1:])
    return unary_union(
        [Polygon([(a, za), (b, zb), (b, FAR), (a, FAR)]) for a, za, b, zb in pieces if b > a]
    )


def wet_area(shape, level, left=-FAR, right=FAR):
    return shape.intersection(box(left, -FAR, right, level)).area


@pytest.mark.parametrize("seed", range(40))
def test_ap_its_strips_and_the_wet_area_are_those_of_polygons(seed):
    random = np.random.default_rng(seed)
    x, z = random_bed(random)
    edges = np.linspace(x[0], x[-1], 2 + seed % 4)
    edges += np.diff(edges)[0] * random.uniform(-0.2, 0.2, edges.size)
    levels = ZERO + random.uniform(0, 0.9, edges.size - 1).round(3)
    crests = [CrestInput("crump", *each) for each in zip(np.diff(edges), levels)]
    given = StationInput(gauge_zero=ZERO, weir_start=edges[0])
    station = make_station(given, crests, [Survey(dt.date(2025, 1, 1), x, z)], ProblemLog("S"))
    (pool,), shape = surveyed_pools(station), above(x, z)

    cuts = [-FAR, *edges[1:-1], FAR]  # The end strips run on to the banks.
    strips = [wet_area(shape, *each) for each in zip(levels, cuts, cuts[1:])]
    assert sum(strips) > 0
    assert pool.strip_areas == pytest.approx(strips, abs=1e-8)
    assert pool.ap == pytest.approx(sum(strips), abs=1e-8)

    # From below the bed to above its ends, and at each of its own levels.
    waters = np.append(ZERO + random.uniform(-2.5, 4, 10), z)
    areas = [wet_area(shape, level) for level in waters]
    assert list(pool.section.at(waters - ZERO)[0]) == pytest.approx(areas, abs=1e-8)


def test_the_water_beyond_a_bank_is_no_part_of_the_section():
    x = np.array([0, 30, 32, 36, 38, 70.0])
    z = ZERO + np.array([1.2, 1, -1, -1, 1, 1.4])
    given = StationInput(gauge_zero=ZERO, weir_start=32, bank_level=ZERO + 0.8)
    surveys = [Survey(dt.date(2025, 1, 1), x, z)]
    station = make_station(given, [CrestInput("crump", 4, ZERO)], surveys, ProblemLog("S"))
    (pool,) = surveyed_pools(station)
    # The 1:1 sides pass the bank's level at these chainages.
    area = wet_area(above(x, z), ZERO + 2, 30.2, 37.8)
    assert pool.section.at(np.array([2.0]))[0] == pytest.approx([area], abs=1e-5)
