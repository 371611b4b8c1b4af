"""Give a station's weir, its pool and its rating in force on any day."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..hydraulics.levels import Levels
from ..hydraulics.survey_checks import checked_surveys
from ..model.arrays import Array, extremes
from ..model.caching import cached_property
from ..model.errors import StationError
from ..model.history import AgencyRating, StageFlows
from ..model.station import Station
from ..model.times import to_seconds
from ..model.units import DAY
from .calibration.periods import Calibration, calibrations
from .curve import Rating
from .discharges import Discharges, rate_readings
from .drift import StageRange, stage_range
from .in_force import InForce, RatingsInForce
from .pools import PoolRatings, Weirs
from .silting import SiltLoad

_ENOUGH_A_DAY = 48  # readings, for a day's load of silt
_BLOCK = 200_000  # readings rated at once


class RatingHistory:
    """A station's ratings through time. Each is computed when first asked for.

    Parameters
    ----------
    station : Station
        As from `Network.station`.
    as_of : date, optional
        The day of its ``station`` and its ``pools``; by default today.

    Attributes
    ----------
    dates : list of date
        Of the surveys. ``of_survey(n)`` gives the rating on each.
    latest, in_force : Rating
        Where the rating in force is not known, ``basis`` is None and the first survey
        stands in.

    Raises
    ------
    InputError
        If the station's surveys cannot be believed.
    """

    def __init__(self, station: Station, as_of: dt.date | None = None) -> None:
        self.day = as_of or max([dt.date.today(), *(survey.date for survey in station.surveys)])
        known = _as_known_on(station, as_of) if as_of else station
        self.later_surveys = len(station.surveys) - len(known.surveys)
        self.station, problems = checked_surveys(known.on(self.day))
        if any(problem.is_error for problem in problems):
            raise StationError(problem for problem in problems if problem.is_error)
        self.warnings = (*station.warnings, *problems)
        # Its parts do not refer back to it, so a station is freed as soon as it is let go.
        self._weirs = Weirs(self.station)
        self._calibrated: dict[Calibration, PoolRatings] = {}
        for weir in self.station.weirs:  # One that cannot be rated is refused now, and not midway.
            self.hydraulic_on(weir.since)
        # A rating that was never stored was never calibrated.
        self._in_force = RatingsInForce(self.station, self._weirs.on, self.day)
        self.pools = self.weir_on(self.day).pools

    def hydraulic_on(self, day: dt.date) -> PoolRatings:
        """Give the ratings of that day's weir, by its formulae alone."""
        return self._weirs.on(day)

    def weir_on(self, day: dt.date) -> PoolRatings:
        """Give the ratings of that day's weir, calibrated if it is to be and can be."""
        hydraulic, found = self.hydraulic_on(day), self.calibration_on(day)
        if found is None or found.correction is None:
            return hydraulic
        if found not in self._calibrated:
            station = replace(hydraulic.station, correction=found.correction)
            self._calibrated[found] = PoolRatings(station, hydraulic)
        return self._calibrated[found]

    def calibration_on(self, day: dt.date) -> Calibration | None:
        """Give the calibration for a day; None unless the station is to be calibrated."""
        return next((each for each in reversed(self._calibrations) if each.since <= day), None)

    @property
    def calibration(self) -> Calibration | None:
        return self.calibration_on(self.day)

    @cached_property
    def _calibrations(self) -> list[Calibration]:
        station = self.station
        if not station.calibrate:
            return []
        gaugings = station.gaugings or StageFlows(*np.empty((3, 0)))
        starts = [weir.since for weir in station.weirs]
        rows = dict(self._periods(starts, gaugings.seconds))
        return [
            found
            for day in starts
            for found in calibrations(
                self.hydraulic_on(day), gaugings.take(rows.get(day, np.empty(0, int))), self.stages
            )
        ]

    @cached_property
    def dates(self) -> list[dt.date]:
        return [survey.date for survey in self.station.surveys]

    def of_survey(self, index: int) -> Rating:
        """Give the rating of the weir as it stands, on that survey's pool."""
        return self.weir_on(self.day).of_survey(index)

    @cached_property
    def latest(self) -> Rating:
        """The rating on the latest pool."""
        return self.of_survey(len(self.pools) - 1)

    @property
    def uncalibrated(self) -> Rating:
        """The latest rating, by its formulae alone."""
        return self.hydraulic_on(self.day).of_survey(len(self.pools) - 1)

    @property
    def footprint(self) -> int:
        """Roughly, the bytes that its ratings have come to hold."""
        weirs = (*self._weirs.by_start.values(), *self._calibrated.values())
        return sum(weir.footprint for weir in weirs) + self._in_force.footprint

    def basis_on(self, day: dt.date) -> InForce | None:
        """Give the rating in force on a day, and where it comes from; None if it is not known."""
        return self._in_force.on(day)

    @cached_property
    def basis(self) -> InForce | None:
        """The rating in force on ``day``, and where it comes from; None if it is not known."""
        return self.basis_on(self.day)

    @cached_property
    def in_force(self) -> Rating:
        """The rating in force. Where `basis` is None, that of the earliest survey stands in."""
        return self.basis.rating if self.basis else self.hydraulic_on(self.day).of_survey(0)

    @cached_property
    def stages(self) -> StageRange:
        """The range of stages that occur at the station."""
        return stage_range(self.station)

    def discharges(
        self,
        levels: Levels,
        seconds: Array,
        *,
        stepped: bool = False,
        exact: bool = False,
        details: bool = False,
        hydraulic: bool = False,
        band: bool = True,
        load: SiltLoad | None = None,
    ) -> Discharges:
        """Rate each reading on the weir and the pool of its day. ``seconds`` count from 1970.

        ``hydraulic`` leaves out any calibration. Without ``band``, the margins are not to be used.
        With a record's ``load``, the bed moves with its floods and not with time.
        """
        result = Discharges.blank(seconds.size)
        for day, rows in self._periods(self._period_starts, seconds):
            part = (self.hydraulic_on if hydraulic else self.weir_on)(day).discharges(
                levels.take(rows),
                seconds[rows],
                stepped=stepped,
                exact=exact,
                details=details,
                band=band,
                load=load,
            )
            if rows.size == seconds.size:
                return part
            result.fill(rows, part)
        return result

    def timing_reach(
        self, stage: Array, seconds: Array, stepped: bool = False, load: SiltLoad | None = None
    ) -> Array:
        """Give the shares by which each flow could be higher, and lower, by when the silt came."""
        reach = np.zeros((2, stage.size))
        for day, rows in self._periods([weir.since for weir in self.station.weirs], seconds):
            weir = self.hydraulic_on(day)
            reach[:, rows] = weir.timing_reach(stage[rows], seconds[rows], stepped, load)
        return reach

    def silt_load(self, stage: Array, seconds: Array) -> SiltLoad | None:
        """Give the daily means of Q^2 of a record with no blanks; None if it is empty.

        For this the bed moves by time. A stage with no flow counts as the most that has one.
        """
        if not seconds.size:
            return None
        first, last = (int(each // DAY) for each in extremes(seconds))
        counts, sums = np.zeros((2, last - first + 1))
        every = max(seconds.size // (counts.size * _ENOUGH_A_DAY), 1)
        stage, seconds = stage[::every], seconds[::every]
        most = np.nanmax(self.uncalibrated.nodes.discharge)
        for block in (slice(start, start + _BLOCK) for start in range(0, seconds.size, _BLOCK)):
            levels = Levels(stage[block].astype(float))
            rated = self.discharges(levels, seconds[block], hydraulic=True, band=False)
            day = (seconds[block] // DAY).astype(int) - first
            counts += np.bincount(day, minlength=counts.size)
            sums += np.bincount(day, np.fmin(rated.discharge, most) ** 2, counts.size)
        read = np.flatnonzero(counts)
        return SiltLoad(first + read, sums[read] / counts[read])

    @property
    def _period_starts(self) -> list[dt.date]:
        """The days on which a new weir or a new calibration starts."""
        return [
            *(weir.since for weir in self.station.weirs),
            *(c.since for c in self._calibrations),
        ]

    def flows_in_force(self, levels: Levels, seconds: Array, exact: bool = False) -> Array:
        """Give Q [m3/s] of each reading by the rating in force on its day; NaN if none is known."""
        flows = np.full(seconds.size, np.nan)
        for day, rows in self._periods(self._in_force.changes, seconds):
            basis, chosen = None, levels.take(rows)
            with suppress(StationError):  # A damaged table is one that is not known.
                basis = self.basis_on(day)
            if basis is None:
                continue
            if not basis.is_stored:
                flows[rows] = rate_readings(basis.rating, chosen, exact, band=False).discharge
                continue
            flows[rows] = basis.rating.discharge(chosen.stage)
            if not chosen.is_stage_alone:
                # A table is for free flow, and is reduced as the weir's own flow is.
                free, reduced = (
                    self.hydraulic_on(day).discharges(each, seconds[rows], band=False).discharge
                    for each in (Levels(chosen.stage), chosen)
                )
                flows[rows] *= reduced / np.where(free > 0, free, 1)
        return flows

    def is_agency_rating(self, seconds: Array) -> Array:
        """Mark the times at which the rating in force is the agency's, and not by our formula."""
        found = np.zeros(seconds.size, bool)
        for day, rows in self._periods(self._in_force.changes, seconds):
            found[rows] = isinstance(self._in_force.stored_on(day), AgencyRating)
        return found

    def _periods(
        self, starts: Sequence[dt.date], seconds: Array
    ) -> Iterator[tuple[dt.date, Array]]:
        """Yield a day in each period that has readings, with their rows.

        A reading with no time counts as made on the history's own ``day``.
        """
        days = [dt.date.min, *sorted(set(starts) - {dt.date.min})]
        when = np.where(np.isnan(seconds), to_seconds(self.day) + DAY / 2, seconds)
        period = np.searchsorted([to_seconds(day) for day in days[1:]], when, side="right")
        for index in np.unique(period) if days[1:] else (0,):
            yield days[index], np.flatnonzero(period == index)


def _as_known_on(station: Station, day: dt.date) -> Station:
    """Drop the surveys, clearings, agency's ratings and gaugings that came after ``day``."""
    gaugings = station.gaugings
    if gaugings is not None:
        rows = np.flatnonzero(~(gaugings.seconds >= to_seconds(day) + DAY))
        gaugings = gaugings.take(rows) if rows.size else None
    return replace(
        station,
        surveys=tuple(survey for survey in station.surveys if survey.date <= day),
        clearings=tuple(date for date in station.clearings if date <= day),
        agency_ratings=tuple(r for r in station.agency_ratings if r.valid_from <= day),
        gaugings=gaugings,
    )
