"""Measured flows against the rating: residuals, bias and trend."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..discharge.levels import Levels
from ..lazy import cached_property
from ..numerics.arrays import Array
from ..numerics.statistics import Line, fit_line, t_critical
from ..quantities.units import DAY, DAYS_PER_YEAR
from ..rating.history import RatingHistory
from ..stations.history import StageFlows

CONFIDENCE = 0.95
_FEWEST = 3


@dataclass(frozen=True, eq=False)
class GaugingCheck:
    """Each gauging is set against the rating of the pool as it was on that day."""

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
        """Residual [%] against years since 1970."""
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
    levels = Levels(measured.stage)
    rated = history.discharges(levels, measured.seconds, hydraulic=hydraulic, band=False)
    return GaugingCheck(measured, rated.discharge, rated.flags)
