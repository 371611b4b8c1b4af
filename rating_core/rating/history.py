"""A station's ratings through time: one for each survey, and the pools between them."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..base.flags import Flag, raise_flag
from ..base.problems import StationError
from ..base.units import DAY, Array
from ..discharge.levels import Levels
from ..pool.checks import survey_problems
from ..pool.pool import surveyed_pools
from ..stations.model import Station
from ..tables.times import to_seconds
from .curve import Rating, rate
from .readings import Discharges, rate_readings

# Discharge is not linear in the bed's level, so the way between surveys is taken in steps.
STEPS_BETWEEN_SURVEYS = 32
_CHANGE_IN_A_STRIDE = 0.05  # of any strip's area


class RatingHistory:
    """Ratings are computed when first asked for.

    Raises `StationError` if the station's surveys cannot be believed.
    """

    def __init__(self, station: Station, as_of: dt.date | None = None) -> None:
        known = tuple(survey for survey in station.surveys if as_of is None or survey.date <= as_of)
        self.later_surveys = len(station.surveys) - len(known)
        self.station = replace(station, surveys=known) if self.later_surveys else station
        self.pools = surveyed_pools(self.station)
        problems = survey_problems(self.pools)
        if any(problem.is_error for problem in problems):
            raise StationError(problem for problem in problems if problem.is_error)
        self.warnings = (*station.warnings, *problems)
        rated = self.station.rated_survey
        self.rated_index = known.index(rated) if rated else 0
        self._ratings: dict[int, Rating] = {}

    @property
    def dates(self) -> list[dt.date]:
        return [survey.date for survey in self.station.surveys]

    @property
    def in_force(self) -> Rating:
        return self.of_survey(self.rated_index)

    @property
    def latest(self) -> Rating:
        return self.of_survey(len(self.pools) - 1)

    def of_survey(self, index: int) -> Rating:
        return self._at_step(index * STEPS_BETWEEN_SURVEYS)

    def _at_step(self, step: int) -> Rating:
        if step not in self._ratings:
            index, part = divmod(step, STEPS_BETWEEN_SURVEYS)
            pool = self.pools[index]
            later = self.pools[index + 1].bed if part else None
            if pool.bed and later:
                pool = pool.with_bed(pool.bed.towards(later, part / STEPS_BETWEEN_SURVEYS))
            self._ratings[step] = rate(pool)
        return self._ratings[step]

    @cached_property
    def _strides(self) -> Array:
        """How many steps to take at once after each survey: fewer where the pool changes more."""
        areas = np.nan_to_num([pool.strip_areas for pool in (*self.pools, self.pools[-1])]) + 1e-9
        change = (np.abs(np.diff(areas, axis=0)) / np.minimum(areas[:-1], areas[1:])).max(axis=1)
        needed = np.clip(change / _CHANGE_IN_A_STRIDE, 1, STEPS_BETWEEN_SURVEYS)
        return STEPS_BETWEEN_SURVEYS // 2 ** np.ceil(np.log2(needed)).astype(int)

    def _positions(self, seconds: Array, stepped: bool) -> Array:
        """Each time as a survey's index, with a fraction between surveys; NaN is the latest."""
        surveyed = np.array([to_seconds(date) for date in self.dates] or [0.0])
        seconds = np.where(np.isnan(seconds), surveyed[-1], seconds)
        position = np.interp(seconds, surveyed, np.arange(surveyed.size))
        if stepped:
            return np.floor(position)
        if self.station.cleared_on:
            cleared = to_seconds(self.station.cleared_on)
            after = np.searchsorted(surveyed, cleared)
            across = (position > after - 1) & (position < after)
            position = np.where(across, after - (seconds < cleared), position)
        return position

    def discharges(
        self,
        levels: Levels,
        seconds: Array,
        *,
        stepped: bool = False,
        exact: bool = False,
        details: bool = False,
    ) -> Discharges:
        """Each reading on the pool as it was then. ``seconds`` count from 1970."""
        steps = self._positions(seconds, stepped) * STEPS_BETWEEN_SURVEYS
        strides = self._strides[(steps // STEPS_BETWEEN_SURVEYS).astype(int)]
        whole = (steps // strides).astype(int) * strides
        result = Discharges.blank(seconds.size)
        for step in np.unique(whole).tolist():
            rows = np.flatnonzero(whole == step)
            stride = int(strides[rows[0]])
            chosen, share = levels.take(rows), (steps[rows] - step) / stride
            part = rate_readings(self._at_step(step), chosen, exact, details)
            if share.any():
                part = part.towards(
                    rate_readings(self._at_step(step + stride), chosen, exact, details), share
                )
            result.fill(rows, part)
        if self.dates:
            first, last = to_seconds(self.dates[0]), to_seconds(self.dates[-1]) + DAY
            raise_flag(result.flags, Flag.OUTSIDE_SURVEYS, (seconds < first) | (seconds >= last))
        return result
