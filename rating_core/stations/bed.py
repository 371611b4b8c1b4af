"""A bed line, and what can be measured or made from it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ..lazy import cached_property
from ..numerics.arrays import Array, extremes
from .area_curve import AreaCurve, area_curve
from .strips import Strips, wet_areas


@dataclass(frozen=True, eq=False)
class Bed:
    """Straight between points; two points at one chainage are a wall."""

    x: Array
    z: Array

    @cached_property
    def area_curve(self) -> AreaCurve:
        return area_curve(self.x, self.z)

    def area_below(self, level: float, left: float = -np.inf, right: float = np.inf) -> float:
        """The wet area [m2] below ``level`` between two chainages."""
        return wet_areas(Strips(self.x, self.z, [level] * 3, [left, right]))[1]

    def levels_at(self, x: Array) -> tuple[Array, Array]:
        """The bed just left of each chainage and just right of it; level past the ends."""
        if not self._has_walls:
            level = np.interp(x, self.x, self.z)
            return level, level
        return self._level(x, "left"), self._level(x, "right")

    def top_at(self, x: Array) -> Array:
        """The level at each chainage; at a wall, the higher of its two."""
        left, right = self.levels_at(x)
        return left if left is right else np.maximum(left, right)

    @cached_property
    def _has_walls(self) -> bool:
        return np.count_nonzero(self.x[1:] == self.x[:-1]) > 0

    @cached_property
    def widest_gap(self) -> float:
        return extremes(self.x[1:] - self.x[:-1])[1]

    def _level(self, x: Array, side: Any) -> Array:
        after = self.x.searchsorted(x, side)
        start, stop = np.maximum(after - 1, 0), np.minimum(after, self.x.size - 1)
        run = self.x[stop] - self.x[start]
        share = (x - self.x[start]) / np.where(run > 0, run, np.inf)
        return self.z[start] + share * (self.z[stop] - self.z[start])

    def between(self, left: float, right: float) -> Bed:
        left, right = (min(max(side, self.x[0]), self.x[-1]) for side in (left, right))
        inside = (self.x > left) & (self.x < right)
        from_left, from_right = self.levels_at(np.array([left, right]))
        return Bed(
            np.concatenate([[left], self.x[inside], [right]]),
            np.concatenate([from_right[:1], self.z[inside], from_left[1:]]),
        )

    def crossings(self, level: float) -> Array:
        """The chainages at which the bed passes through ``level``."""
        return self._crossings(level)[1]

    def _crossings(self, level: float) -> tuple[Array, Array]:
        """As places among the points, where 2.5 is halfway from the third; and as chainages."""
        depth = level - self.z
        at = (depth[:-1] * depth[1:] < 0).nonzero()[0]
        share = depth[at] / (depth[at] - depth[at + 1])
        return at + share, self.x[at] + (self.x[at + 1] - self.x[at]) * share

    def wet_edges(self, level: float) -> tuple[float, float]:
        """The outermost water's edges; the section's ends if it is all dry."""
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
        """A bed over this one's width, whose level is ``choose(this level, the other's)``."""
        x = np.union1d(self.x, np.clip(other.x, self.x[0], self.x[-1]))
        gap = Bed(np.repeat(x, 2), self._both_sides(x) - other._both_sides(x))
        x = np.union1d(x, gap.crossings(0.0))
        return Bed(np.repeat(x, 2), choose(self._both_sides(x), other._both_sides(x)))

    def _both_sides(self, x: Array) -> Array:
        return np.column_stack(self.levels_at(x)).ravel()

    def flat(self, level: float) -> Bed:
        return Bed(self.x[[0, -1]], np.full(2, level))

    def silted(self, depth: float, ceiling: float) -> Bed:
        """The bed under ``depth`` more silt, which settles no higher than ``ceiling``."""
        bends = [(*self._crossings(level), level) for level in (ceiling - depth, ceiling)]
        places = np.concatenate([np.arange(self.x.size), *(place for place, _, _ in bends)])
        order = places.argsort(kind="stable")
        x = np.concatenate([self.x, *(x for _, x, _ in bends)])[order]
        z = np.concatenate([self.z, *(np.full(x.size, level) for _, x, level in bends)])[order]
        return Bed(x, np.maximum(z, np.minimum(z + depth, ceiling)))

    def towards(self, later: Bed, share: float) -> Bed:
        """The bed ``share`` of the way to a later one; the wider survey supplies the banks."""
        if np.ptp(later.x) > np.ptp(self.x):
            return later.towards(self, 1 - share)
        return self.merged(later.extended_by(self), lambda a, b: a + share * (b - a))

    def extended_by(self, other: Bed) -> Bed:
        """This bed, carried on past its ends by the points of another."""
        return self.carried(other, left=True, right=True)

    def carried(self, other: Bed, left: bool, right: bool) -> Bed:
        """As `extended_by`, at the ends chosen. It steps straight up or down to meet the other."""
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
