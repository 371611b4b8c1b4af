"""When drift will reach its threshold, from a straight line through Ap. The method is ours."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from ..base.caps import MAX_HEAD
from ..base.flags import Flag
from ..base.statistics import Line, fit_line
from ..base.units import DAYS_PER_YEAR
from ..rating.history import RatingHistory
from ..verdict.assessment import Assessment
from .earthworks import further_silt, last_passing

CONFIDENCE = 0.90
_FEWEST_SURVEYS = 3
_CLEARING = 0.15  # a gain in Ap, as a share of the largest, that only digging explains
_HORIZON_YEARS = 100


@dataclass(frozen=True, eq=False)
class Forecast:
    """``line`` is Ap [m2] against the date's ordinal, from survey number ``first_survey``.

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


def forecast(assessment: Assessment) -> Forecast:
    history, threshold = assessment.ratings, assessment.thresholds.recalibrate
    if assessment.surveyed is None:
        return Forecast("A forecast needs three surveys; there are none.", None)
    routine = assessment.thresholds.next_survey_by(assessment.surveyed)
    if not history.station.depends_on_pool:
        return Forecast(
            "This rating does not depend on the pool, so silt causes no drift.", routine
        )
    first = _first_since_clearing(history)
    since = " since the pool was cleared" if first else ""
    days = np.array([date.toordinal() for date in history.dates[first:]], float)
    if days.size < _FEWEST_SURVEYS:
        return Forecast(
            f"A forecast needs three surveys; there are {days.size}{since}.", routine, first
        )
    line = fit_line(days, np.array([pool.ap for pool in history.pools[first:]]))
    if line.p_value >= 1 - CONFIDENCE or abs(line.slope) * DAYS_PER_YEAR < 1e-6:
        return Forecast(f"The {days.size} surveys{since} support no trend.", routine, first)
    rate = -line.slope * DAYS_PER_YEAR
    trend = Forecast("", routine, first, line, rate)
    if rate < 0:
        return replace(trend, summary=f"The pool is scouring, by {-rate:.2f} m² a year{since}.")
    silting = (
        f"The pool loses {rate:.2f} m² a year{since}, "
        f"or {1000 * rate / history.station.width:.0f} mm of depth."
    )
    critical = _critical_ap(assessment)
    if critical is None or critical >= history.latest.pool.ap:
        outcome = "would not reach" if critical is None else "has already reached"
        return replace(trend, summary=f"{silting} Drift {outcome} {threshold:g} %.")
    horizon = days[-1] + _HORIZON_YEARS * DAYS_PER_YEAR
    earliest, date, latest = (
        dt.date.fromordinal(round(max(day, days[-1]))) if day < horizon else None
        for day in line.crossing(critical, CONFIDENCE)
    )
    return replace(
        trend,
        summary=f"{silting} Drift should reach {threshold:g} % in {_month(date)} "
        f"(90 % range: {_month(earliest)} to {_month(latest)}).",
        next_survey=min(routine, earliest or routine),
        critical_ap=critical,
        date=date,
        earliest=earliest,
        latest=latest,
    )


def _month(date: dt.date | None) -> str:
    return f"{date:%Y-%m}" if date else "over a century"


def _first_since_clearing(history: RatingHistory) -> int:
    areas = np.array([pool.ap for pool in history.pools])
    jumps = np.flatnonzero(np.diff(areas) > _CLEARING * areas.max()) + 1
    cleared_on = history.station.cleared_on
    declared = sum(date < cleared_on for date in history.dates) if cleared_on else 0
    return max(declared, int(jumps.max(initial=0)))


def _critical_ap(assessment: Assessment) -> float | None:
    """Ap when further silt takes drift to the threshold, or costs the weir its control."""
    history, threshold = assessment.ratings, assessment.thresholds.recalibrate
    was_uncontrolled = history.in_force.first_stage_with(Flag.NO_CONTROL) is not None

    def holds(depth: float) -> bool:
        silted = further_silt(assessment, depth)
        controls = was_uncontrolled or silted.rating.first_stage_with(Flag.NO_CONTROL) is None
        # Drift of the other sign is left by scour or digging, and silt reduces it.
        return controls and -np.fmin.reduce(silted.drift.percents, initial=0.0) < threshold

    bed = history.latest.pool.bed
    full = min(max(history.station.levels[-1] - float(bed.z.min()), 0.0), MAX_HEAD) if bed else 0.0
    if not holds(0.0):
        return history.latest.pool.ap
    if holds(full):
        return None
    return further_silt(assessment, last_passing(holds, 0.0, full)).rating.pool.ap
