"""Decide a station's status from the evidence, the doubts of it, and what has fallen due."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from ..model.caching import cached_property
from ..model.errors import Problem, StationError
from ..model.station import Entry, Station
from ..model.units import DAYS_PER_YEAR
from ..model.vocabulary import Reason, Status
from ..rating.drift import Drift, drift_between
from ..rating.history import RatingHistory
from ..rating.stored import agency_rating
from .causes import drift_margin
from .digging import Dig, dig_for
from .doubts import Doubt, doubts_of, table_doubts
from .evidence import Evidence
from .findings import from_warning
from .forecast import Forecast, Forecaster, flood_since_survey
from .gaugings import GaugingCheck
from .reach import Silt, silt_of
from .status import Outcome, Thresholds, legend_key

_LEAST_DAYS = 300
_LEAST_MISSED = 5e-4  # of the volume: a rating follows its own formula no closer


@dataclass(frozen=True, eq=False)
class Facts:
    """All that is known of one station on one day, and the status that follows. No words."""

    entry: Entry
    as_of: dt.date
    thresholds: Thresholds
    history: RatingHistory | None
    problems: tuple[Problem, ...]

    @property
    def station_id(self) -> str:
        return self.entry.station_id

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.is_error]

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.is_error]

    @property
    def ratings(self) -> RatingHistory:
        """The history; raises `StationError` for a station that cannot be rated."""
        if self.history is None:
            raise StationError(self.errors)
        return self.history

    @property
    def station(self) -> Station:
        return self.ratings.station

    @property
    def surveyed(self) -> dt.date | None:
        """The date of the latest survey; None if there is none."""
        return next(reversed(self.ratings.dates), None)

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.ratings, self.thresholds)

    @property
    def drift(self) -> Drift | None:
        """The drift from the rating in force to the latest; None if it or the pool is unknown."""
        return self.evidence.drift if self.history and not self.cleared_on else None

    @cached_property
    def agency_drift(self) -> Drift | None:
        """The drift of the agency's latest table, whether or not it is in force."""
        history, table = self.ratings, self.station.agency_rating
        if table is None:
            return None
        return drift_between(
            agency_rating(history.pools[-1], table), history.latest, history.stages
        )

    @property
    def gaugings(self) -> GaugingCheck | None:
        return self.evidence.gaugings

    @property
    def silt_pct(self) -> float | None:
        """The share of the rated Ap that is lost; negative for scour."""
        basis = self.ratings.basis
        if not (basis and basis.pool and self.surveyed and basis.pool.ap > 0) or self.cleared_on:
            return None
        return 100 * (1 - self.ratings.pools[-1].ap / basis.pool.ap)

    @property
    def cleared_on(self) -> dt.date | None:
        """The latest clearing, if the pool has not been surveyed since."""
        surveyed = self.surveyed or dt.date.max
        return max((day for day in self.station.clearings if day > surveyed), default=None)

    @cached_property
    def survey_by(self) -> dt.date | None:
        """When the next routine survey is due."""
        if self.surveyed is None:
            return None
        top = np.array([self.ratings.stages.top])
        wet = self.ratings.pools[self.evidence.steady].overtopped(top)
        ratio = (top - wet.mean_level)[0] / max(wet.pe[0], 1e-6)
        return self.thresholds.next_survey_by(
            self.surveyed, ratio if self.station.depends_on_pool else 0.0
        )

    @property
    def is_survey_due(self) -> bool:
        return self.survey_by is None or self.as_of > self.survey_by or bool(self.cleared_on)

    @cached_property
    def next_survey(self) -> dt.date | None:
        """When to survey: by `survey_by`, and never after the pool's own forecast."""
        if self.history is None:
            return None
        if self.survey_by is None or self.cleared_on or self.flood:
            return min(self.survey_by or self.as_of, self.as_of)
        forecast = self.outlook.next_survey if self._may_lapse else None
        return min(self.survey_by, max(forecast or self.survey_by, self.as_of))

    @cached_property
    def _forecaster(self) -> Forecaster:
        return Forecaster(self.evidence, self.survey_by)

    @cached_property
    def _may_lapse(self) -> bool:
        """Whether the forecast could matter to the status, or to the date of the next survey."""
        return self._forecaster.may_lapse_by(max(self.survey_by or self.as_of, self.as_of))

    @cached_property
    def flood(self) -> tuple[dt.date, float] | None:
        """The day and the relative size of a record flood since the last survey, if any."""
        return flood_since_survey(self.ratings)

    @cached_property
    def drift_err(self) -> float | None:
        """The 95 % margin of the drift, in points."""
        basis, drift = self.ratings.basis, self.drift
        if basis is None or drift is None:
            return None
        return drift_margin(basis, drift, self.ratings.latest, self.evidence.pool_pct)

    @cached_property
    def record_volumes(self) -> tuple[float, float] | None:
        """The volumes [m3] over the record's stages, by the rating in force and by the latest."""
        history, record = self.ratings, self.station.record_summary
        if record is None or self.drift is None:
            return None
        old, new = (
            rating.discharge(record.stage) * record.hours * 3600
            for rating in (history.in_force, history.latest)
        )
        both = np.isfinite(old + new) & (record.stage <= history.stages.top + 0.01)
        return (float(old[both].sum()), float(new[both].sum())) if new[both].sum() > 0 else None

    @property
    def missed_a_year(self) -> float | None:
        """The volume [m3] that the rating in force misses in a year, with the pool as it stands.

        It is None without most of a year's record.
        """
        record, volumes = self.station.record_summary, self.record_volumes
        if record is None or volumes is None or record.hours.sum() < 24 * _LEAST_DAYS:
            return None
        missed = volumes[1] - volumes[0]
        if abs(missed) < _LEAST_MISSED * volumes[1]:
            return 0.0
        return missed * 24 * DAYS_PER_YEAR / float(record.hours.sum())

    @cached_property
    def outlook(self) -> Forecast:
        """The forecast of when drift will call for a new rating."""
        if self.cleared_on:
            return Forecast("The pool has been cleared since its last survey.", self.cleared_on)
        return self._forecaster.forecast

    @cached_property
    def is_past_forecast(self) -> bool:
        """Whether the forecast's day has come. For a rating that is out, that is a new one's."""
        date = (self.outlook.date or self.outlook.new_rating_until) if self._may_lapse else None
        return date is not None and date <= self.as_of

    @cached_property
    def silt(self) -> Silt | None:
        """The silt since the rated pool; None if that is not known, or the pool has been dug."""
        return None if self.cleared_on else silt_of(self.ratings)

    @cached_property
    def dig(self) -> Dig:
        return self.dig_to()

    def dig_to(self, tolerance: float | None = None, pool_length: float | None = None) -> Dig:
        """Plan a dig to bring drift under ``tolerance`` [%]; by default the watch threshold."""
        if self.cleared_on:
            return Dig("The pool has been cleared since its last survey. Survey it again.")
        tolerance = self.thresholds.watch if tolerance is None else tolerance
        return dig_for(self.ratings, self.evidence.is_shallow, tolerance, pool_length)

    @cached_property
    def doubts(self) -> list[Doubt]:
        """What could make the verdict wrong: faults of the data, and data that were left out."""
        is_calm = self.evidence.outcome.status in (Status.OK, Status.WATCH)
        unread = [Doubt(from_warning(p), is_calm) for p in self.warnings if p.withholds_green]
        return [*doubts_of(self.evidence), *table_doubts(self.evidence), *unread]

    @cached_property
    def outcome(self) -> Outcome:
        """The station's status, with its reason."""
        if self.history is None:
            return Outcome(
                Status.ERROR, Reason.BAD_DATA if self.entry.is_set_up else Reason.NOT_SET_UP
            )
        if self.cleared_on:
            return Outcome(Status.SURVEY_DUE, Reason.CLEARED)
        if any(doubt.decides for doubt in self.doubts):
            return Outcome(Status.SURVEY_DUE, Reason.CHECK_DATA)
        measured, basis, drift = self.evidence.outcome, self.history.basis, self.drift
        if measured.status in (Status.CLEAR_POOL, Status.RECALIBRATE):
            return measured
        if self.surveyed is None:
            return Outcome(Status.SURVEY_DUE, Reason.NO_SURVEY)
        if self.is_past_forecast:
            return Outcome(Status.SURVEY_DUE, Reason.FORECAST)
        if self.flood:
            return Outcome(Status.SURVEY_DUE, Reason.FLOOD)
        if self.is_survey_due:
            return Outcome(Status.SURVEY_DUE, Reason.OLD)
        if basis is None or basis.is_stand_in or drift is None or drift.pct is None:
            return Outcome(Status.SURVEY_DUE, Reason.NO_BASELINE)
        return measured

    @property
    def status(self) -> Status:
        return self.outcome.status

    @property
    def reason(self) -> Reason | None:
        return self.outcome.reason

    @property
    def legend_key(self) -> str:
        return legend_key(*self.outcome)
