"""A(z) and the surface width for whole arrays of levels, exactly."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.bands import band_of
from ..base.units import Array
from .bed import Bed

_FLAT = 1e-7  # m of rise, under which a piece of bed wets all at once


@dataclass(frozen=True, eq=False)
class AreaCurve:
    """Between the bed's own levels the width is linear in z, so the area is quadratic.

    The ends of the bed act as vertical walls.
    """

    levels: Array
    areas: Array
    widths: Array
    flares: Array

    def at(self, level: Array) -> tuple[Array, Array]:
        """The wet area [m2] and the width of the water's surface [m]."""
        piece = band_of(self.levels[1:], level)
        rise = level - self.levels.take(piece)
        lower_width = self.widths.take(piece)
        width = lower_width + self.flares.take(piece) * rise
        return self.areas.take(piece) + (lower_width + width) * rise * 0.5, width

    def walled_above(self, level: float) -> AreaCurve:
        """No wider above this level than just below it."""
        below = self.levels < level - _FLAT
        if np.isinf(level) or not below.any():
            return self
        area, width = self.at(np.array([level - _FLAT]))
        own = (self.levels, self.areas, self.widths, self.flares)
        tops = (level - _FLAT, float(area[0]), float(width[0]), 0.0)
        return AreaCurve(*(np.append(values[below], top) for values, top in zip(own, tops)))


def area_curve(bed: Bed) -> AreaCurve:
    run = np.diff(bed.x)
    low, high = np.minimum(bed.z[:-1], bed.z[1:]), np.maximum(bed.z[:-1], bed.z[1:])
    levels = np.unique(np.append(bed.z, bed.z.min() - 1))
    first, last = np.searchsorted(levels, low), np.searchsorted(levels, high)
    is_flat = high - low < _FLAT
    flare = run / np.where(is_flat, np.inf, high - low)
    count = levels.size
    flares = np.cumsum(np.bincount(first, flare, count) - np.bincount(last, flare, count))
    flares[-1] = 0.0
    rises = np.diff(levels)
    gains = np.append(0.0, flares[:-1] * rises)
    widths = np.cumsum(gains + np.bincount(first, run * is_flat, count))
    areas = np.append(0.0, np.cumsum((widths[:-1] + gains[1:] / 2) * rises))
    return AreaCurve(levels, areas, widths, flares)


# For a crest rated without its pool: so much water that it does not move.
STILL_WATER = AreaCurve(np.zeros(1), np.full(1, 1e12), np.full(1, 1e6), np.zeros(1))
