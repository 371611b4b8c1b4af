"""A bed line, its area below any level, and its strips."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple

import numpy as np

from .arrays import Array, as_list, band_of, extremes
from .caching import cached_property

_FLAT = 1e-7  # m of rise, under which a piece of bed wets all at once


@dataclass(frozen=True, eq=False)
class AreaCurve:
    """The wet area and the surface width of a section, at any level z.

    Between the bed's own levels the width is linear in z, so the area is quadratic. ``flares`` are
    the gains in width for each metre of rise.

    The ends of the bed act as vertical walls.
    """

    levels: Array
    areas: Array
    widths: Array
    flares: Array

    def at(self, level: Array) -> tuple[Array, Array]:
        """Give the wet area [m2] and the width of the water's surface [m] at each level."""
        piece = band_of(self.levels[1:], level)
        rise = level - self.levels.take(piece)
        lower_width = self.widths.take(piece)
        width = lower_width + self.flares.take(piece) * rise
        return self.areas.take(piece) + (lower_width + width) * rise * 0.5, width

    def walled_above(self, level: float) -> AreaCurve:
        """Give the curve of a section that is no wider above this level than just below it."""
        if level == np.inf or level - _FLAT <= self.levels[0]:
            return self
        below = self.levels < level - _FLAT
        area, width = self.at(np.array([level - _FLAT]))
        own = (self.levels, self.areas, self.widths, self.flares)
        tops = (level - _FLAT, float(area[0]), float(width[0]), 0.0)
        return AreaCurve(*(np.append(values[below], top) for values, top in zip(own, tops)))


def area_curve(x: Array, z: Array) -> AreaCurve:
    """Make the area curve of a bed with chainages ``x`` and levels ``z``."""
    return _curve_of_pieces(x[1:] - x[:-1], z, slice(-1), slice(1, None))


def _curve_of_pieces(run: Array, z: Array, starts: slice, stops: slice) -> AreaCurve:
    """Make the area curve of some straight pieces of bed.

    Each piece widens the surface evenly by its run, from its lower end to its upper.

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


class Strips(NamedTuple):
    """A bed ``x``, ``z`` that is cut into strips at rising chainages, each with a water level.

    There is one more level than there are cuts.
    """

    x: Array
    z: Array
    levels: Sequence[float]
    cuts: Sequence[float]


class _Pieces(NamedTuple):
    """The straight pieces of a bed: each one's width, end levels, strip and water level."""

    run: Array
    first: Array
    last: Array
    strip: Array
    level: Array

    @property
    def wet(self) -> tuple[Array, Array]:
        """Each piece's width under water, and the sum of the depths at the ends of that width."""
        first, last = self.level - self.first, self.level - self.last
        depths = np.maximum(first, 0.0) + np.maximum(last, 0.0)
        return self.run * (depths / np.maximum(np.abs(first) + np.abs(last), 1e-300)), depths


def wet_areas(bed: Strips) -> list[float]:
    """Give each strip's area [m2]: trapezia, with triangles at the water's edges."""
    pieces = _pieces(bed)
    width, depths = pieces.wet
    return as_list(np.bincount(pieces.strip, width * depths, len(bed.levels)) / 2)


def capped_curve(bed: Strips) -> AreaCurve:
    """Make the area curve of the whole bed, where no strip fills past its own level."""
    pieces = _pieces(bed)
    width, caps = pieces.wet[0], np.array(bed.levels)
    first, last = np.minimum(pieces.first, pieces.level), np.minimum(pieces.last, pieces.level)
    # At its cap, each strip's surface is taken away again.
    run = np.concatenate([width, -np.bincount(pieces.strip, width, caps.size)])
    ends = np.concatenate([first, caps, last, caps])
    return _curve_of_pieces(run, ends, slice(run.size), slice(run.size, None))


def _pieces(bed: Strips) -> _Pieces:
    """Split the bed into pieces, with a point at each cut. A cut at a wall comes before it."""
    cuts = np.maximum.accumulate(bed.cuts)
    at = np.minimum(np.maximum(cuts, bed.x[0]), bed.x[-1])
    # A cut past the end of the bed comes after a wall there, which holds no water either way.
    after = bed.x.searchsorted(cuts)
    left, right = np.maximum(after - 1, 0), np.minimum(after, bed.x.size - 1)
    run, rise = bed.x[right] - bed.x[left], bed.z[right] - bed.z[left]
    level_at = bed.z[left] + (at - bed.x[left]) / np.where(run > 0, run, np.inf) * rise
    order = np.concatenate([after - 0.5, np.arange(bed.x.size)]).argsort(kind="stable")
    x, z = np.concatenate([at, bed.x])[order], np.concatenate([level_at, bed.z])[order]
    strip = (order[:-1] < cuts.size).cumsum()
    return _Pieces(x[1:] - x[:-1], z[:-1], z[1:], strip, np.take(bed.levels, strip))


@dataclass(frozen=True, eq=False)
class Bed:
    """A bed line of levels ``z`` at chainages ``x`` [m].

    It is straight between its points, and two points at one chainage are a wall.
    """

    x: Array
    z: Array

    @cached_property
    def area_curve(self) -> AreaCurve:
        return area_curve(self.x, self.z)

    def area_below(self, level: float, left: float = -np.inf, right: float = np.inf) -> float:
        """Give the wet area [m2] below ``level`` between two chainages."""
        return self.strip_areas((level,) * 3, (left, right))[1]

    def strip_areas(self, levels: tuple[float, ...], cuts: tuple[float, ...]) -> list[float]:
        """Give the wet area [m2] of each strip between the cuts, below that strip's level."""
        if (levels, cuts) not in self._strip_areas:
            self._strip_areas[levels, cuts] = wet_areas(Strips(self.x, self.z, levels, cuts))
        return self._strip_areas[levels, cuts]

    @cached_property
    def _strip_areas(self) -> dict[object, list[float]]:
        """The areas found so far, kept since a weir is tried by several methods on one bed."""
        return {}

    def levels_at(self, x: Array) -> tuple[Array, Array]:
        """Give the bed's level just left of each chainage, and just right of it.

        Past its ends the bed is taken to be flat.
        """
        if not self._has_walls:
            level = np.interp(x, self.x, self.z)
            return level, level
        return self._level(x, "left"), self._level(x, "right")

    def top_at(self, x: Array) -> Array:
        """Give the level at each chainage; at a wall, the higher of its two."""
        left, right = self.levels_at(x)
        return left if left is right else np.maximum(left, right)

    @cached_property
    def _has_walls(self) -> bool:
        return np.count_nonzero(self.x[1:] == self.x[:-1]) > 0

    @cached_property
    def widest_gap(self) -> float:
        """The greatest distance [m] between neighbouring points."""
        return extremes(self.x[1:] - self.x[:-1])[1]

    def _level(self, x: Array, side: Any) -> Array:
        after = self.x.searchsorted(x, side)
        start, stop = np.maximum(after - 1, 0), np.minimum(after, self.x.size - 1)
        run = self.x[stop] - self.x[start]
        share = (x - self.x[start]) / np.where(run > 0, run, np.inf)
        return self.z[start] + share * (self.z[stop] - self.z[start])

    def between(self, left: float, right: float) -> Bed:
        """Give the part of the bed that lies between two chainages."""
        left, right = (min(max(side, self.x[0]), self.x[-1]) for side in (left, right))
        inside = (self.x > left) & (self.x < right)
        from_left, from_right = self.levels_at(np.array([left, right]))
        return Bed(
            np.concatenate([[left], self.x[inside], [right]]),
            np.concatenate([from_right[:1], self.z[inside], from_left[1:]]),
        )

    def crossings(self, level: float) -> Array:
        """Give the chainages at which the bed passes through ``level``."""
        return self._crossings(level)[1]

    def _crossings(self, level: float) -> tuple[Array, Array]:
        """Give the crossings as places among the points, and as chainages.

        Place 2.5 is halfway from the third point to the fourth.
        """
        depth = level - self.z
        at = (depth[:-1] * depth[1:] < 0).nonzero()[0]
        share = depth[at] / (depth[at] - depth[at + 1])
        return at + share, self.x[at] + (self.x[at + 1] - self.x[at]) * share

    def wet_edges(self, level: float) -> tuple[float, float]:
        """Give the chainages of the outermost water's edges, or the bed's ends if it is dry."""
        wet, last = (self.z < level).nonzero()[0], self.x.size - 1
        if not wet.size:
            return float(self.x[0]), float(self.x[last])

        def edge(inside: int, outside: int) -> float:
            if inside == outside:
                return float(self.x[inside])
            share = (level - self.z[inside]) / (self.z[outside] - self.z[inside])
            return float(self.x[inside] + share * (self.x[outside] - self.x[inside]))

        first, final = int(wet[0]), int(wet[-1])
        return edge(first, max(first - 1, 0)), edge(final, min(final + 1, last))

    def merged(self, other: Bed, choose: Callable[[Array, Array], Array]) -> Bed:
        """Make a bed over this one's width, whose level is ``choose(this one's, the other's)``."""
        x = np.union1d(self.x, np.clip(other.x, self.x[0], self.x[-1]))
        gap = Bed(np.repeat(x, 2), self._both_sides(x) - other._both_sides(x))
        x = np.union1d(x, gap.crossings(0.0))
        return Bed(np.repeat(x, 2), choose(self._both_sides(x), other._both_sides(x)))

    def _both_sides(self, x: Array) -> Array:
        """Give the levels left and right of each chainage, in turn, as one array."""
        return np.column_stack(self.levels_at(x)).ravel()

    def flat(self, level: float) -> Bed:
        """Make a flat bed at ``level``, as wide as this one."""
        return Bed(self.x[[0, -1]], np.full(2, level))

    def silted(self, depth: float, ceiling: float) -> Bed:
        """Give the bed under ``depth`` more silt, which settles no higher than ``ceiling``."""
        bends = [(*self._crossings(level), level) for level in (ceiling - depth, ceiling)]
        places = np.concatenate([np.arange(self.x.size), *(place for place, _, _ in bends)])
        order = places.argsort(kind="stable")
        x = np.concatenate([self.x, *(x for _, x, _ in bends)])[order]
        z = np.concatenate([self.z, *(np.full(x.size, level) for _, x, level in bends)])[order]
        return Bed(x, np.maximum(z, np.minimum(z + depth, ceiling)))

    def towards(self, later: Bed, share: float) -> Bed:
        """Give the bed ``share`` of the way to a later one. The wider survey supplies the banks."""
        if np.ptp(later.x) > np.ptp(self.x):
            return later.towards(self, 1 - share)
        return self.merged(later.extended_by(self), lambda a, b: a + share * (b - a))

    def extended_by(self, other: Bed) -> Bed:
        """Give this bed, carried on past its ends by the points of another."""
        return self.carried(other, left=True, right=True)

    def carried(self, other: Bed, left: bool, right: bool) -> Bed:
        """Extend the bed as `extended_by` does, but only at the ends chosen.

        It steps straight up or down to meet the other.
        """
        parts = [self]
        if left and other.x[0] < self.x[0] <= other.x[-1]:
            before = other.x < self.x[0]
            meeting = other.levels_at(self.x[:1])[0]
            parts.insert(
                0, Bed(np.append(other.x[before], self.x[0]), np.append(other.z[before], meeting))
            )
        if right and other.x[0] <= self.x[-1] < other.x[-1]:
            after = other.x > self.x[-1]
            meeting = other.levels_at(self.x[-1:])[1]
            parts.append(
                Bed(np.append(self.x[-1], other.x[after]), np.append(meeting, other.z[after]))
            )
        if len(parts) == 1:
            return self
        return Bed(np.concatenate([p.x for p in parts]), np.concatenate([p.z for p in parts]))

    @cached_property
    def end_levels(self) -> tuple[float, float]:
        """The top of each end, which may be a wall."""
        if not self._has_walls:
            return float(self.z[0]), float(self.z[-1])
        return float(self.z[self.x == self.x[0]].max()), float(self.z[self.x == self.x[-1]].max())
