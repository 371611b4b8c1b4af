"""Forecast when drift will reach its threshold, by a line through Ap. The method is ours."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from ..hydraulics.bulk import exact_discharge
from ..hydraulics.pool import Pool
from ..hydraulics.roots import last_below_zero
from ..model.defaults import MAX_HEAD
from ..model.flags import Flag
from ..model.units import DAYS_PER_YEAR
from ..rating.curve import quickly_compared, rate
from ..rating.drift import drift_between, percents_from
from ..rating.history import RatingHistory
from ..rating.statistics import Line, fit_line
from .digging import PRECISION, silted_pool

CONFIDENCE = 0.90
_FEWEST_SURVEYS = 3
_CLEARING = 0.15  # a gain in Ap, as a share of the largest, that only digging explains
_HORIZON_YEARS = 100


@dataclass(frozen=True, eq=False)
class Forecast:
    """The trend of a pool, and the ``date`` on which drift should reach its threshold.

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


def forecast_for(history: RatingHistory, threshold: float, routine: dt.date | None) -> Forecast:
    """Forecast when drift will reach ``threshold`` [%].

    ``routine`` is the day by which the next survey is due anyway.
    """
    trend = _trend_of(history, routine)
    if trend.line is None or trend.rate is None or trend.rate < 0 or routine is None:
        return trend
    critical = _critical_ap(history, threshold)
    if critical is None or critical >= history.latest.pool.ap:
        outcome = "would not reach" if critical is None else "has already reached"
        return replace(trend, summary=f"{trend.summary} Drift {outcome} {threshold:g} %.")
    last = history.dates[-1].toordinal()
    earliest, date, latest = (
        dt.date.fromordinal(round(max(day, last)))
        if day < last + _HORIZON_YEARS * DAYS_PER_YEAR
        else None
        for day in trend.line.crossing(critical, CONFIDENCE)
    )
    return replace(
        trend,
        summary=f"{trend.summary} Drift should reach {threshold:g} % in {_month(date)} "
        f"(90 % range: {_month(earliest)} to {_month(latest)}).",
        next_survey=min(routine, earliest or routine),
        critical_ap=critical,
        date=date,
        earliest=earliest,
        latest=latest,
    )


def _pool_at_year_end(history: RatingHistory) -> Pool | None:
    """Give the pool that the trend leaves at the end of this year, or a little less."""
    trend = _trend_of(history, None)
    if trend.line is None or trend.rate is None or trend.rate <= 0:
        return None
    pool = history.pools[-1]
    lost = pool.ap - float(
        trend.line.at(np.array(history.day.replace(month=12, day=31).toordinal()))
    )
    if lost <= 0 or pool.bed is None:
        return None

    def under(depth: float) -> Pool:
        return silted_pool(history, min(depth, MAX_HEAD))

    # Silt that settles above a crest takes nothing from Ap, so a first guess is corrected.
    guess = lost / history.station.width
    return under(1.1 * guess * lost / max(pool.ap - under(guess).ap, lost / 10))


def may_pass_this_year(history: RatingHistory, threshold: float) -> bool:
    """Tell whether the trend could take drift to the threshold by the end of the year.

    It errs towards yes. It tries a few stages, which spares most stations a whole forecast.
    """
    later = _pool_at_year_end(history)
    if later is None:
        return False
    stages = history.stages.within(np.add(history.station.levels, 0.001))
    silted = exact_discharge(later, stages)
    now = history.latest.roughly_exact(stages)
    rated, latest = quickly_compared(history.in_force, history.latest)
    with np.errstate(all="ignore"):
        in_force = rated.discharge(stages) * now / latest.discharge(stages)
    is_lost = np.isnan(silted) & np.isfinite(now)
    return bool((is_lost | (percents_from(in_force, silted) <= -0.9 * threshold)).any())


def _trend_of(history: RatingHistory, routine: dt.date | None) -> Forecast:
    """Fit the trend of Ap since the pool was last cleared, or say why there is none."""
    if not history.dates:
        return Forecast("A forecast needs three surveys; there are none.", None)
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
    loss = -line.slope * DAYS_PER_YEAR
    summary = f"The pool is scouring, by {-loss:.2f} m² a year{since}."
    if loss >= 0:
        depth = 1000 * loss / history.station.width
        summary = f"The pool loses {loss:.2f} m² a year{since}, or {depth:.0f} mm of depth."
    return Forecast(summary, routine, first, line, loss)


def _month(date: dt.date | None) -> str:
    return f"{date:%Y-%m}" if date else "over a century"


def probable_clearings(history: RatingHistory) -> list[int]:
    """List the surveys, by index, that found the pool so much larger that it was probably dug."""
    areas = [pool.ap for pool in history.pools]
    least = _CLEARING * max(areas)
    return [index for index in range(1, len(areas)) if areas[index] - areas[index - 1] > least]


def _first_since_clearing(history: RatingHistory) -> int:
    cleared = max(history.station.clearings, default=dt.date.min)
    return max([sum(date < cleared for date in history.dates), *probable_clearings(history)])


def _excess_under(history: RatingHistory, threshold: float, depth: float) -> float:
    """Give how far this much silt takes drift past the threshold; infinite if control is lost."""
    silted = rate(silted_pool(history, depth)) if depth else history.latest
    was_uncontrolled = history.latest.first_stage_with(Flag.NO_CONTROL) is not None
    if not was_uncontrolled and silted.first_stage_with(Flag.NO_CONTROL) is not None:
        return math.inf
    # Drift of the other sign is left by scour or digging, and silt reduces it.
    drift = drift_between(history.in_force, silted, history.stages)
    return float(drift.counted[drift.percents < 0].max(initial=0.0)) - threshold


def _critical_ap(history: RatingHistory, threshold: float) -> float | None:
    """Find the Ap [m2] at which drift reaches the threshold; None if silt cannot take it there."""
    excess, bed = cache(partial(_excess_under, history, threshold)), history.latest.pool.bed
    full = min(max(history.station.levels[-1] - float(bed.z.min()), 0.0), MAX_HEAD) if bed else 0.0
    if excess(0.0) >= 0:
        return history.latest.pool.ap
    # A pool that is quite full is slow to rate, and the search starts at a sixteenth anyway.
    if excess(full / 16) < 0 and excess(full) < 0:
        return None
    return silted_pool(history, last_below_zero(excess, full, PRECISION)).ap
