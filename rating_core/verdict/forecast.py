"""Forecast when silt will call for work: a new rating, or digging. The method is ours.

Ap is carried on by a line through the surveys, or at the rate between the last two if that is
sooner and well past their noise.
"""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..hydraulics.flow import exact_flow
from ..hydraulics.levels import Levels
from ..hydraulics.pool import Pool
from ..hydraulics.roots import last_below_zero
from ..hydraulics.survey_noise import POINT_NOISE, is_within_noise
from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.defaults import MAX_HEAD
from ..model.flags import POOL_FAILS, has_flag
from ..model.times import to_date, to_seconds
from ..model.units import DAY, DAYS_PER_YEAR
from ..model.vocabulary import Status
from ..rating.drift import Drift, percents_from
from ..rating.history import RatingHistory
from ..rating.silting import legs_of, probable_clearings
from ..rating.statistics import Line, fit_line
from .digging import PRECISION, silted_pool
from .evidence import Evidence
from .shallow import is_too_shallow

CONFIDENCE = 0.90
_FEWEST_SURVEYS = 3
_WELL_PAST_NOISE = 2 * POINT_NOISE  # m of mean depth
_HORIZON_YEARS = 100
_RECORD_FLOOD = 2.0  # times the greatest flow between the last two surveys
_LEAST_DAYS_SEEN = 300  # of record between them


@dataclass(frozen=True, eq=False)
class Forecast:
    """The trend of a pool, and the ``date`` on which drift should reach its threshold.

    That is also the day on which the pool becomes too shallow, if that is sooner. Where the rating
    in force is out already there is no such date, and ``new_rating_until`` is that of a new one.

    ``line`` is Ap [m2] against the date's ordinal, from survey number ``first_survey``.
    ``earliest`` to ``latest`` is the 90 % range of ``date``; None is over a century away.
    """

    summary: str
    next_survey: dt.date | None
    first_survey: int = 0
    line: Line | None = None
    rate: float | None = None  # m2 of Ap lost in a year
    critical_ap: float | None = None
    date: dt.date | None = None
    earliest: dt.date | None = None
    latest: dt.date | None = None
    new_rating_until: dt.date | None = None


@dataclass(frozen=True, eq=False)
class Forecaster:
    """The forecast of one station. ``routine`` is the day by which a survey is due anyway."""

    evidence: Evidence
    routine: dt.date | None

    @cached_property
    def forecast(self) -> Forecast:
        trend, history = self._trend, self.evidence.history
        if trend.rate is None or trend.rate <= 0 or self.routine is None:
            return trend
        if self.evidence.is_shallow:
            return replace(trend, summary=f"{trend.summary} It is too shallow already.")
        threshold, depth = self.evidence.thresholds.recalibrate, self._critical_depth()
        lead = f"{trend.summary} The rating error"
        if self._is_out:
            lead = f"{lead} has already reached {threshold:g} %. That of a new rating"
        if depth is None:
            return replace(trend, summary=f"{lead} would not reach {threshold:g} %.")
        outcome = f"{lead} should reach {threshold:g} %"
        if self._is_too_shallow(silted_pool(history, depth + 2 * PRECISION)):
            outcome = f"{trend.summary} It should be too shallow for its method"
        critical = silted_pool(history, depth).ap
        earliest, date, latest = self._dates_of(critical)
        spread = f" (90 % range: {_month(earliest)} to {_month(latest)})"
        if date and date == earliest != latest:
            spread = ", at the rate between the last two surveys"
        found = replace(
            trend,
            summary=f"{outcome} in {_month(date)}{spread if trend.line else ''}.",
            next_survey=min(self.routine, earliest or date or self.routine),
        )
        if self._is_out:
            return replace(found, new_rating_until=date)
        return replace(found, critical_ap=critical, date=date, earliest=earliest, latest=latest)

    def may_lapse_by(self, day: dt.date) -> bool:
        """Tell whether the forecast, or the start of its range, could fall on or before a day.

        It errs towards yes. It tries one depth of silt, which spares most stations a search.
        """
        trend, history = self._trend, self.evidence.history
        if trend.rate is None or trend.rate <= 0 or self.evidence.is_shallow:
            return False
        now = history.pools[-1].ap
        least = now - self._recent_rate * (day - history.dates[-1]).days / DAYS_PER_YEAR
        if trend.line:
            least = min(least, trend.line.least_at(day.toordinal(), CONFIDENCE))
        depth = min(1.1 * max(now - least, 0.0) / history.station.width, MAX_HEAD)
        silted = silted_pool(history, depth)
        return silted.ap > max(least, 0.0) + 1e-9 or self._excess_of(silted) >= 0

    @cached_property
    def _first(self) -> int:
        """The index of the first survey since the pool was last cleared."""
        history = self.evidence.history
        cleared = max(history.station.clearings, default=dt.date.min)
        before = sum(date < cleared for date in history.dates)
        return max([before, *probable_clearings(history.pools)])

    @cached_property
    def _recent_rate(self) -> float:
        """The Ap [m2] lost in a year between the last two surveys; zero unless well past noise.

        A dated as-built pool counts as the first survey.
        """
        history = self.evidence.history
        legs = legs_of(history.pools)
        last = next((leg for leg in legs if leg.end == to_seconds(history.dates[-1])), legs[0])
        depth = last.first.pe - last.last.pe
        if last.is_after_clearing or not depth > _WELL_PAST_NOISE:
            return 0.0
        if is_within_noise(last.first, last.last):
            return 0.0
        return depth * history.station.width * DAYS_PER_YEAR * DAY / (last.end - last.start)

    @cached_property
    def _trend(self) -> Forecast:
        """The trend of Ap since the pool was last cleared, or why there is none."""
        history, routine = self.evidence.history, self.routine
        if not history.dates:
            return Forecast("A forecast needs two surveys; there are none.", None)
        if not history.station.depends_on_pool:
            return Forecast(
                "This rating does not depend on the pool, so silt causes no error.", routine
            )
        first, line = self._first, None
        since = " since the pool was cleared" if first else ""
        days = np.array([date.toordinal() for date in history.dates[first:]], float)
        if days.size >= _FEWEST_SURVEYS:
            line = fit_line(days, np.array([pool.ap for pool in history.pools[first:]]))
            is_flat = line.p_value >= 1 - CONFIDENCE or abs(line.slope) * DAYS_PER_YEAR < 1e-6
            line = None if is_flat else line
        loss = -line.slope * DAYS_PER_YEAR if line else self._recent_rate
        if not loss:
            summary = f"The {days.size} surveys{since} support no trend."
            if days.size < 2:
                summary = f"A forecast needs two surveys; there is one{since}."
            return Forecast(summary, routine, first)
        amount = (
            f"{loss:.2f} m² a year{since}, or {1000 * loss / history.station.width:.0f} mm of depth"
        )
        summary = f"The pool loses {amount}."
        if line is None:
            summary = f"Up to its last survey the pool lost {amount}."
        elif loss < 0:
            summary = f"The pool is scouring, by {-loss:.2f} m² a year{since}."
        return Forecast(summary, routine, first, line, loss)

    def _dates_of(self, ap: float) -> list[dt.date | None]:
        """Give the earliest, the likeliest and the latest day on which the pool has this Ap.

        The rate between the last two surveys has no range. It counts if it is the sooner.
        """
        history, line = self.evidence.history, self._trend.line
        last = history.dates[-1].toordinal()
        days = line.crossing(ap, CONFIDENCE) if line else (math.inf,) * 3
        if self._recent_rate:
            recent = last + (history.pools[-1].ap - ap) / self._recent_rate * DAYS_PER_YEAR
            if recent < days[0] - 1:
                days = (recent if line else math.inf, recent, days[2])
        horizon = last + _HORIZON_YEARS * DAYS_PER_YEAR
        return [dt.date.fromordinal(round(max(d, last))) if d < horizon else None for d in days]

    @property
    def _is_out(self) -> bool:
        """Whether the rating in force must be replaced already."""
        return self.evidence.outcome.status == Status.RECALIBRATE

    @cached_property
    def _drift(self) -> Drift:
        """The drift that further silt adds to: that of the rating in force, or else none."""
        drift = self.evidence.drift
        if drift is None or drift.pct is None or self._is_out:
            return Drift(self._stages, np.zeros(self._stages.size))
        # What has been excused so far, as by noise or by gaugings, stays excused.
        most = max(self.evidence.counted[0], self.evidence.thresholds.watch)
        return replace(drift, percents=np.maximum(drift.percents, -most))

    @cached_property
    def _stages(self) -> Array:
        """The few stages at which further silt is tried."""
        history = self.evidence.history
        return history.stages.within(np.add.outer(history.station.levels, (0, 0.001)).ravel())

    @cached_property
    def _flows_now(self) -> Array:
        return self.evidence.history.latest.roughly_exact(self._stages)

    def _is_too_shallow(self, pool: Pool) -> bool:
        return is_too_shallow(pool, self.evidence.history.stages, self.evidence.thresholds.watch)

    def _excess_of(self, pool: Pool) -> float:
        """Give how far a pool takes drift past the threshold; infinite if it is too shallow."""
        flow = exact_flow(pool, Levels(self._stages))
        if has_flag(flow.flags, POOL_FAILS).any() and self._is_too_shallow(pool):
            return math.inf
        added = np.nan_to_num(percents_from(self._flows_now, flow.discharge))
        share = 1 + np.interp(self._drift.stages, self._stages, added) / 100
        drift = replace(self._drift, percents=(100 + self._drift.percents) * share - 100)
        # Drift of the other sign is left by scour or digging, and silt reduces it.
        size = float(drift.counted[drift.percents < 0].max(initial=0.0))
        return size - self.evidence.thresholds.recalibrate

    def _critical_depth(self) -> float | None:
        """Find the depth of further silt [m] that calls for work; None if none would."""
        history = self.evidence.history
        bed = history.pools[-1].bed
        full = min(history.station.levels[-1] - float(bed.z.min()), MAX_HEAD) if bed else 0.0

        @cache
        def excess(depth: float) -> float:
            return self._excess_of(silted_pool(history, depth))

        if full <= PRECISION or excess(0.0) >= 0:
            return 0.0
        # The search starts at a sixteenth.
        if excess(full / 16) < 0 and excess(full) < 0:
            return None
        return last_below_zero(excess, full, PRECISION)


def _month(date: dt.date | None) -> str:
    return f"{date:%Y-%m}" if date else "over a century"


def flood_since_survey(history: RatingHistory) -> tuple[dt.date, float] | None:
    """Find a flood since the last survey that is well above any between the last two.

    It gives the flood's day, and how many times as great it is. With one survey, the whole record
    before that is the measure.
    """
    record, dates = history.station.record_summary, history.dates
    if record is None or not dates or not history.station.depends_on_pool:
        return None
    _, before = record.peaks_between(dates[-2] if dates[1:] else dt.date.min, dates[-1])
    days, since = record.peaks_between(dates[-1], history.day)
    # A higher stage is a logger's marker, or on another datum.
    highest = history.station.levels[0] + MAX_HEAD / 2
    before, since = (np.where(peaks < highest, peaks, -np.inf) for peaks in (before, since))
    if before.size < _LEAST_DAYS_SEEN or not since.max(initial=-np.inf) > before.max():
        return None
    earlier, later = history.latest.discharge([before.max(), since.max()])
    if not earlier > 0 or later < _RECORD_FLOOD * earlier:
        return None
    return to_date(days[since.argmax()] * DAY), float(later / earlier)
