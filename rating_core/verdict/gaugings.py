"""Set measured flows against the rating: on the pool of their day, and carried to today's."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.bulk import exact_discharge
from ..hydraulics.levels import Levels
from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.history import StageFlows
from ..model.times import to_seconds
from ..model.units import DAY, DAYS_PER_YEAR
from ..rating.calibration.departures import NEAR, Residuals, gauging_sd, slopes_of
from ..rating.curve import Rating
from ..rating.history import RatingHistory
from ..rating.statistics import Line, fit_line, t_critical

CONFIDENCE = 0.95
_FEWEST = 3
_ZERO_DOUBT = 0.01  # m by which a gauge and a crest may be out
_LEAST_SEEN = 0.001  # m3/s, under which a flow may be written as none
_MOST_EARLIER_DEPTH = 2.0  # m deeper than its first survey that a pool may once have been


@dataclass(frozen=True, eq=False)
class GaugingCheck:
    """Gaugings, each set against the rating of the pool as it was on that day."""

    measured: StageFlows
    rated: Array
    flags: Array

    @cached_property
    def residuals(self) -> Array:
        """100 (measured / rated - 1); NaN where the rating gives no flow."""
        return 100 * (self.measured.discharge / np.where(self.rated > 0, self.rated, np.nan) - 1)

    @property
    def count(self) -> int:
        return int(np.isfinite(self.residuals).sum())

    @property
    def bias(self) -> float | None:
        """The mean of the residuals [%]."""
        return float(np.nanmean(self.residuals)) if self.count else None

    @cached_property
    def margin(self) -> float | None:
        """Half the width of the bias's 95 % confidence interval."""
        if self.count < _FEWEST:
            return None
        scatter = float(np.nanstd(self.residuals, ddof=1))
        return t_critical(CONFIDENCE, self.count - 1) * scatter / math.sqrt(self.count)

    @property
    def is_biased(self) -> bool:
        return self.margin is not None and abs(self.bias or 0) > max(self.margin, 0.05)

    @cached_property
    def trend(self) -> Line | None:
        """The line of residual [%] against years since 1970; None with too few dates."""
        dated = np.isfinite(self.residuals + self.measured.seconds)
        years = self.measured.seconds[dated] / DAY / DAYS_PER_YEAR
        return fit_line(years, self.residuals[dated]) if np.unique(years).size >= _FEWEST else None

    @property
    def has_trend(self) -> bool:
        return self.trend is not None and self.trend.p_value < 1 - CONFIDENCE

    @property
    def summary(self) -> str:
        if self.bias is None:
            return "No gauging lies at a stage where the rating gives a flow."
        lead = "The one gauging lies" if self.count == 1 else f"The {self.count} gaugings average"
        text = f"{lead} {abs(self.bias):.1f} % {'above' if self.bias > 0 else 'below'} the rating"
        if self.margin is None:
            return f"{text}: too few to test."
        text += (
            f" (95 % interval {self.bias - self.margin:+.1f} to {self.bias + self.margin:+.1f} %)"
        )
        text += ": a significant bias." if self.is_biased else ": no significant bias."
        if self.trend is None:
            return text
        if self.has_trend:
            return (
                f"{text} They move by {self.trend.slope:+.2f} % "
                f"a year (p = {self.trend.p_value:.3f})."
            )
        return f"{text} They show no trend in time (p = {self.trend.p_value:.2f})."


def check_gaugings(
    history: RatingHistory, measured: StageFlows, *, hydraulic: bool = False
) -> GaugingCheck:
    """Set each gauging against the rating of its day. ``hydraulic`` leaves out any calibration."""
    levels = Levels(measured.stage)
    rated = history.discharges(levels, measured.seconds, hydraulic=hydraulic, band=False)
    return GaugingCheck(measured, rated.discharge, rated.flags)


def of_this_weir(history: RatingHistory, check: GaugingCheck) -> Array:
    """Mark the gaugings made since the weir last changed, at stages that it is rated for."""
    measured, station, span = check.measured, history.station, history.stages
    top = span.top + 1e-9 if span.source in ("given", "banks") else np.inf
    # One that far above the top is no flood, but is on another datum, and must be told of.
    is_rated = (measured.stage <= top) | (measured.stage > span.top + 10)
    is_dry = (measured.discharge <= 0) & (measured.stage < span.low)
    return ~(measured.seconds < to_seconds(station.since)) & is_rated & ~is_dry


def carried_residuals(history: RatingHistory, check: GaugingCheck, now: Rating) -> Residuals:
    """Carry the gaugings to the pool of ``now``, and set them against the rating in force.

    Where that is not known or has no value, they are set against ``now``.
    """
    measured, station = check.measured, history.station
    today = now.discharge(measured.stage)
    in_force = history.in_force.discharge(measured.stage) if history.basis else today
    head = measured.stage - station.levels[0]
    stated = np.nan if measured.uncertainty is None else measured.uncertainty
    with np.errstate(all="ignore"):
        change = np.where(np.isfinite(today / check.rated), today / check.rated, 1.0)
        values = 100 * np.log(
            measured.discharge * change / np.where(np.isnan(in_force), today, in_force)
        )
        sigma = gauging_sd(stated, head, station.instruments.head_error)
    rows = np.flatnonzero(of_this_weir(history, check) & np.isfinite(values) & (head > 0))
    slope = slopes_of(now, measured.stage, values)
    residuals = Residuals(values, sigma, head, measured.stage, measured.seconds, slope).take(rows)
    return _allowing_for_silt(residuals, history)


def dry_visits(history: RatingHistory) -> StageFlows | None:
    """Give the visits that found no flow where the rating has one; None if there are none.

    A later gauging that found a flow at about that stage, or below it, overrules such a visit.
    """
    station, measured = history.station, history.station.gaugings
    if measured is None or (measured.discharge > 0).all():
        return None
    head = measured.stage - station.levels[0]
    is_dry = (measured.discharge == 0) & ~(measured.seconds < to_seconds(station.since))
    is_dry &= history.latest.discharge(measured.stage - _ZERO_DOUBT) >= _LEAST_SEEN
    for row in np.flatnonzero(is_dry).tolist():
        is_later = measured.seconds > measured.seconds[row]
        is_dry[row] = not (is_later & (measured.discharge > 0) & (head <= NEAR * head[row])).any()
    return measured.take(is_dry) if is_dry.any() else None


def _allowing_for_silt(residuals: Residuals, history: RatingHistory) -> Residuals:
    """Take from early gaugings as much of their residual as a deeper pool could explain.

    Long before the first survey the pool may have been deeper, and so have passed less.
    """
    first = history.pools[0]
    if not history.dates or first.bed is None:
        return residuals
    is_early = residuals.seconds < to_seconds(history.dates[0]) - DAYS_PER_YEAR * DAY
    if not is_early.any():
        return residuals
    deep = first.lowered(_MOST_EARLIER_DEPTH)
    ratio = exact_discharge(deep, residuals.stage) / exact_discharge(first, residuals.stage)
    less = np.nan_to_num(100 * np.log(ratio)) * is_early
    weighted = residuals.weights * less
    share = np.clip(weighted @ residuals.values / max(float(weighted @ less), 1e-12), 0.0, 1.0)
    return replace(residuals, values=residuals.values - share * less)
