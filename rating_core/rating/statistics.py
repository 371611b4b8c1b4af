"""Compute Student's t and fit straight lines, without scipy."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..hydraulics.roots import bisect
from ..model.arrays import Array


def t_within(t: float, freedom: int) -> float:
    """Give P(|T| < t), from the finite series for whole degrees of freedom."""
    angle = math.atan(abs(t) / math.sqrt(freedom))
    cosine, odd = math.cos(angle), freedom % 2
    term, total = (cosine if odd else 1.0), 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    series = math.sin(angle) * total
    return 2 / math.pi * (angle + series) if odd else series


@cache
def t_critical(confidence: float, freedom: int) -> float:
    """Give the t that holds ``confidence`` of the distribution between -t and t."""

    def is_past(t: Array) -> Array:
        return np.array([t_within(float(t[0]), freedom) >= confidence])

    return float(bisect(is_past, np.zeros(1), np.array([1000.0]))[0])


@dataclass(frozen=True)
class Line:
    """A least-squares line through three or more points."""

    slope: float
    mean_x: float
    mean_y: float
    spread_x: float  # sum of squares about mean_x
    scatter: float  # standard deviation about the line
    count: int

    @property
    def slope_error(self) -> float:
        """The standard error of the slope."""
        return self.scatter / math.sqrt(self.spread_x)

    @property
    def p_value(self) -> float:
        """Two-sided chance of so steep a slope where there is none."""
        if self.slope_error == 0:
            return 1.0 if self.slope == 0 else 0.0
        return 1 - t_within(self.slope / self.slope_error, self.count - 2)

    def at(self, x: Array) -> Array:
        return self.mean_y + self.slope * (x - self.mean_x)

    def least_at(self, x: float, confidence: float) -> float:
        """Give the lower end of the line's two-sided range at x."""
        error = self.scatter * math.sqrt(1 / self.count + (x - self.mean_x) ** 2 / self.spread_x)
        return float(self.at(np.array(x))) - t_critical(confidence, self.count - 2) * error

    def crossing(self, y: float, confidence: float) -> tuple[float, float, float]:
        """Give the earliest, best and latest x at which the true line reaches y.

        The range is by Fieller's theorem. The slope must be significant at ``confidence``, or the
        range has no ends.
        """
        margin = (t_critical(confidence, self.count - 2) * self.scatter) ** 2
        rise = y - self.mean_y
        steepness = self.slope**2 - margin / self.spread_x
        half = math.sqrt(margin * (rise**2 / self.spread_x + steepness / self.count)) / steepness
        centre = self.mean_x + self.slope * rise / steepness
        return centre - half, self.mean_x + rise / self.slope, centre + half


def fit_line(x: Array, y: Array) -> Line:
    """Fit a line to three or more points, by least squares."""
    dx, dy = x - x.mean(), y - y.mean()
    spread = float(dx @ dx)
    slope = float(dx @ dy) / spread
    scatter = math.sqrt(float(((dy - slope * dx) ** 2).sum()) / (x.size - 2))
    return Line(slope, float(x.mean()), float(y.mean()), spread, scatter, x.size)
