"""A(z) and the surface width for whole arrays of levels, exactly."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, band_of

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
        if level == np.inf or level - _FLAT <= self.levels[0]:
            return self
        below = self.levels < level - _FLAT
        area, width = self.at(np.array([level - _FLAT]))
        own = (self.levels, self.areas, self.widths, self.flares)
        tops = (level - _FLAT, float(area[0]), float(width[0]), 0.0)
        return AreaCurve(*(np.append(values[below], top) for values, top in zip(own, tops)))


def area_curve(x: Array, z: Array) -> AreaCurve:
    return curve_of_pieces(x[1:] - x[:-1], z, slice(-1), slice(1, None))


def curve_of_pieces(run: Array, z: Array, starts: slice, stops: slice) -> AreaCurve:
    """Each piece of bed widens the surface evenly by its run, from its lower end to its upper.

    ``starts`` and ``stops`` pick its ends from the levels ``z``.
    """
    order = z.argsort()
    ordered = np.concatenate([z[order[:1]] - 1, z[order]])
    is_new = np.empty(ordered.size, bool)
    is_new[0], is_new[1:] = True, ordered[1:] != ordered[:-1]
    levels, place = ordered[is_new], np.empty_like(order)
    place[order] = is_new[1:].cumsum()
    first, last = np.minimum(place[starts], place[stops]), np.maximum(place[starts], place[stops])
    rise = np.abs(z[stops] - z[starts])
    is_flat = rise < _FLAT
    flare = run / np.where(is_flat, np.inf, rise)
    count = levels.size
    flares = (np.bincount(first, flare, count) - np.bincount(last, flare, count)).cumsum()
    flares[-1] = 0.0
    rises = levels[1:] - levels[:-1]
    gains, areas = np.zeros(count), np.zeros(count)
    gains[1:] = flares[:-1] * rises
    widths = (gains + np.bincount(first, run * is_flat, count)).cumsum()
    areas[1:] = ((widths[:-1] + gains[1:] / 2) * rises).cumsum()
    return AreaCurve(levels, areas, widths, flares)


# For a crest rated without its pool: so much water that it does not move.
STILL_WATER = AreaCurve(np.zeros(1), np.full(1, 1e12), np.full(1, 1e6), np.zeros(1))
