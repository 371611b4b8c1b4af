"""Follow a pool's bed through time, between its surveys and its clearings. The method is ours.

The time is cut into legs. Over each, the bed moves from one known pool to the next. Silt comes
with floods, so it moves by the running sum of Q^2 dt where a record gives that, and else by time.
"""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..hydraulics.pool import Pool, as_built_pool
from ..model.arrays import Array
from ..model.bed import Bed
from ..model.history import FROM_THE_START
from ..model.times import to_seconds
from ..model.units import DAY

_COMPLETE = 0.9  # share of the days that a record must have, to tell when the silt came
_CLEARING = 0.15  # a gain in Ap, as a share of the largest, that only digging explains
_PAST_THE_TREND = 1.5  # Silt comes unevenly, so a margin reaches this far past a steady rate.
_MOST_FILLED = 0.8  # share of its depth that a pool is supposed to lose unseen


@dataclass(frozen=True, eq=False)
class SiltLoad:
    """The mean of Q^2 on each of the ``days`` that have a record, which count from 1970."""

    days: Array
    squares: Array

    def shares(self, start: float, end: float, seconds: Array) -> Array | None:
        """Give the share of the load from ``start`` to ``end`` that has come by each time.

        It is None if the record is not complete enough to tell.
        """
        is_inside = (self.days >= start // DAY) & (self.days < end // DAY)
        days, sums = self.days[is_inside], np.cumsum(self.squares[is_inside])
        if days.size < max(_COMPLETE * (end - start) / DAY, 1) or not sums[-1] > 0:
            return None
        return np.interp(seconds, np.append(start, (days + 1) * DAY), np.append(0, sums / sums[-1]))

    def mean_between(self, start: float, end: float) -> float:
        """Give the mean of Q^2 between two times; NaN if the record is not complete enough."""
        squares = self.squares[(self.days >= start // DAY) & (self.days <= end // DAY)]
        is_enough = squares.size >= max(_COMPLETE * (end - start) / DAY, 1)
        return float(squares.mean()) if is_enough else math.nan


@dataclass(frozen=True, eq=False)
class Leg:
    """A time [s] over which the bed moves from the pool ``first`` to the pool ``last``.

    ``other`` is a further pool that it may have had. A leg that ``may_silt_on`` ends at no survey:
    it holds the pool that it starts with, though silt may go on coming.
    """

    start: float
    end: float
    first: Pool
    last: Pool
    other: Pool | None = None
    is_after_clearing: bool = False
    may_silt_on: bool = False

    def shares(self, seconds: Array, load: SiltLoad | None) -> Array:
        """Give how far the bed has moved from ``first`` to ``last`` at each time, from 0 to 1."""
        if self.first is self.last:
            return np.zeros(seconds.size)
        by_flow = load.shares(self.start, self.end, seconds) if load else None
        return (seconds - self.start) / (self.end - self.start) if by_flow is None else by_flow


def legs_of(pools: Sequence[Pool]) -> list[Leg]:
    """Cut all time into legs, given the pool of each survey. The first has no start."""
    station = pools[0].station
    if not station.surveys:
        return [Leg(-math.inf, math.inf, pools[0], pools[0])]
    known = [(survey.date, pool) for survey, pool in zip(station.surveys, pools)]
    built = as_built_pool(station, pools[0]) if station.built_on < known[0][0] else None
    if built and station.built_on != FROM_THE_START:
        known.insert(0, (station.built_on, built))
    legs = [Leg(-math.inf, to_seconds(known[0][0]), known[0][1], known[0][1], built)]
    for index in range(len(known)):
        earlier = [*filter(None, [built]), *(pool for _, pool in known[: index + 1])]
        legs += _legs_from(known[index], next(iter(known[index + 1 :]), None), earlier)
    return legs


def _legs_from(
    known: tuple[dt.date, Pool], following: tuple[dt.date, Pool] | None, earlier: Sequence[Pool]
) -> Iterator[Leg]:
    """Yield the legs from one known pool to the next. A clearing between them starts a leg."""
    (day, pool), (next_day, next_pool) = known, following or (dt.date.max, None)
    end = to_seconds(next_day) if following else math.inf
    cleared = [each for each in pool.station.clearings if day < each <= next_day]
    if not cleared:
        yield Leg(to_seconds(day), end, pool, next_pool or pool, may_silt_on=not following)
        return
    starts = [to_seconds(each) for each in cleared]
    yield Leg(to_seconds(day), starts[0], pool, pool, may_silt_on=True)
    for clearing, start, stop in zip(cleared, starts, [*starts[1:], end]):
        dug = _dug(pool, clearing, earlier)
        if next_pool is None or stop < end:
            yield Leg(start, stop, dug, dug, pool, is_after_clearing=True)
        else:  # Silt does not go by itself, so a deeper pool at the next survey was dug so.
            dug = max(next_pool, dug, key=lambda each: each.ap)
            yield Leg(start, stop, dug, next_pool, is_after_clearing=True)


def _dug(before: Pool, day: dt.date, earlier: Sequence[Pool]) -> Pool:
    """Give the pool after a clearing: cut to its level across the weir, or the deepest known."""
    station, bed = before.station, before.bed
    if day not in station.dug_levels or bed is None:
        return max(earlier, key=lambda pool: pool.ap)
    left, right = np.clip(np.take(before.edges, [0, -1]), bed.x[0], bed.x[-1])
    floor, top = station.dug_levels[day] - station.gauge_zero, float(bed.z.max())
    cut = Bed(
        np.array([left - 1e-6, left, right, right + 1e-6]), np.array([top, floor, floor, top])
    )
    return before.with_bed(bed.merged(cut, np.minimum))


def unseen_depths(legs: Sequence[Leg], leg: Leg, seconds: Array, load: SiltLoad | None) -> Array:
    """Give the depth of silt [m] that may have come since a leg's survey, by the pool's trend.

    The trend is that of the nearest leg in which the pool silted. It is faster if the floods
    have been greater since.
    """
    silting = [each for each in legs if each.first.pe > each.last.pe and each.end > each.start]
    if not silting:
        return np.zeros(seconds.size)
    seen = min(silting, key=lambda each: abs(each.end - leg.start))
    rate = (seen.first.pe - seen.last.pe) / (seen.end - seen.start)
    if load:
        until = min(leg.end, float(load.days[-1]) * DAY)
        before = load.mean_between(seen.start, seen.end)
        rate *= np.fmax(load.mean_between(leg.start, until) / max(before, 1e-30), 1.0)
    return np.minimum(
        _PAST_THE_TREND * rate * (seconds - leg.start), _MOST_FILLED * leg.first.low_depth
    )


def probable_clearings(pools: Sequence[Pool]) -> list[int]:
    """List the surveys, by index, that found the pool so much larger that it was probably dug."""
    areas = [pool.ap for pool in pools]
    least = _CLEARING * max(areas)
    return [index for index in range(1, len(areas)) if areas[index] - areas[index - 1] > least]


def unrecorded_clearings(pools: Sequence[Pool]) -> list[tuple[dt.date, dt.date]]:
    """Give the dates of the two surveys round each probable clearing that no event records."""
    station = pools[0].station
    dates = [survey.date for survey in station.surveys]
    spans = [(dates[index - 1], dates[index]) for index in probable_clearings(pools)]
    return [(a, b) for a, b in spans if not any(a < day <= b for day in station.clearings)]
