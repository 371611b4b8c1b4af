"""Rate one weir on the pool of each survey, and on the pools between them."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from functools import partial

import numpy as np

from ..hydraulics.levels import Levels
from ..hydraulics.pool import surveyed_pools
from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.flags import Flag, raise_flag
from ..model.station import Station
from ..model.times import to_seconds
from ..model.units import DAY
from .curve import Rating, calibrated, rate
from .discharges import Discharges, rate_readings

# Discharge is not linear in the bed's level, so the way between surveys is taken in steps.
_STEPS_BETWEEN_SURVEYS = 32
_CHANGE_PER_STRIDE = 0.05  # of any strip's area


class PoolRatings:
    """One weir's ratings, on each of its pools.

    Each is computed when first asked for, or corrected from the ``hydraulic`` one.
    """

    def __init__(self, station: Station, hydraulic: PoolRatings | None = None) -> None:
        self._hydraulic = hydraulic
        self.station, self.pools = station, surveyed_pools(station)
        self.dates = [survey.date for survey in station.surveys]
        self._ratings: dict[int, Rating] = {}

    def of_survey(self, index: int) -> Rating:
        """Give the rating on that survey's pool."""
        return self._at_step(index * _STEPS_BETWEEN_SURVEYS)

    @property
    def footprint(self) -> int:
        return sum(rating.footprint for rating in self._ratings.values())

    def _at_step(self, step: int) -> Rating:
        if step not in self._ratings and self._hydraulic:
            plain = self._hydraulic._at_step(step)
            self._ratings[step] = calibrated(replace(plain.pool, station=self.station), plain)
        if step not in self._ratings:
            index, part = divmod(step, _STEPS_BETWEEN_SURVEYS)
            pool = self.pools[index]
            later = self.pools[index + 1].bed if part else None
            if pool.bed and later:
                pool = pool.with_bed(pool.bed.towards(later, part / _STEPS_BETWEEN_SURVEYS))
            self._ratings[step] = rate(pool)
        return self._ratings[step]

    @cached_property
    def _strides(self) -> Array:
        """How many steps to take at once after each survey: fewer where the pool changes more."""
        areas = np.nan_to_num([pool.strip_areas for pool in (*self.pools, self.pools[-1])]) + 1e-9
        change = (np.abs(np.diff(areas, axis=0)) / np.minimum(areas[:-1], areas[1:])).max(axis=1)
        needed = np.clip(change / _CHANGE_PER_STRIDE, 1, _STEPS_BETWEEN_SURVEYS)
        return _STEPS_BETWEEN_SURVEYS // 2 ** np.ceil(np.log2(needed)).astype(int)

    def _positions(self, seconds: Array, stepped: bool) -> Array:
        """Give each time as a survey's index, with a fraction between two; NaN is the latest."""
        surveyed = np.array([to_seconds(date) for date in self.dates] or [0.0])
        seconds = np.where(np.isnan(seconds), surveyed[-1], seconds)
        position = np.interp(seconds, surveyed, np.arange(surveyed.size))
        if stepped:
            position = np.floor(position)
        # Silt does not go gradually. The last survey holds until a clearing, and the next after it.
        cleared = np.array([to_seconds(date) for date in self.station.clearings])
        for after in np.unique(np.searchsorted(surveyed, cleared)):
            if 0 < after < surveyed.size:
                first = cleared[cleared > surveyed[after - 1]].min()
                between = (seconds > surveyed[after - 1]) & (seconds < surveyed[after])
                position = np.where(between, after - (seconds < first), position)
        return position

    def discharges(
        self,
        levels: Levels,
        seconds: Array,
        *,
        stepped: bool = False,
        exact: bool = False,
        details: bool = False,
        band: bool = True,
    ) -> Discharges:
        """Rate each reading on the pool as it was then. ``seconds`` count from 1970."""
        steps = self._positions(seconds, stepped) * _STEPS_BETWEEN_SURVEYS
        strides = self._strides[(steps // _STEPS_BETWEEN_SURVEYS).astype(int)]
        whole = (steps // strides).astype(int) * strides
        result = Discharges.blank(seconds.size)
        for step in np.unique(whole).tolist():
            rows = np.flatnonzero(whole == step)
            stride = int(strides[rows[0]])
            chosen, share = levels.take(rows), (steps[rows] - step) / stride
            rated = partial(rate_readings, levels=chosen, exact=exact, details=details, band=band)
            part = rated(self._at_step(step))
            if share.any():
                part = part.towards(rated(self._at_step(step + stride)), share)
            result.fill(rows, part)
        if self.dates:
            first, last = to_seconds(self.dates[0]), to_seconds(self.dates[-1]) + DAY
            raise_flag(result.flags, Flag.OUTSIDE_SURVEYS, (seconds < first) | (seconds >= last))
            dug = [to_seconds(day) for day in self.station.clearings if day > self.dates[-1]]
            raise_flag(result.flags, Flag.AFTER_CLEARING, ~(seconds < dug[0]) if dug else False)
        return result


class Weirs:
    """The ratings of each weir that a station has had, by its formulae alone."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self.by_start: dict[dt.date, PoolRatings] = {}

    def on(self, day: dt.date) -> PoolRatings:
        """Give the ratings of the weir that stood on a day."""
        station = self._station.on(day)
        if station.since not in self.by_start:
            self.by_start[station.since] = PoolRatings(station)
        return self.by_start[station.since]
