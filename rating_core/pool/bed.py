"""A bed line on the gauge's datum, and what can be measured or made from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable

import numpy as np
from shapely.geometry import Polygon, box

from ..base.units import Array

_SKY = 1000.0  # m above the bed: higher than any crest


@dataclass(frozen=True, eq=False)
class Bed:
    """Straight between points; two points at one chainage are a wall."""

    x: Array
    z: Array

    @cached_property
    def _space_above(self) -> Any:
        top = self.z.max() + _SKY
        ring = np.column_stack([np.append(self.x, self.x[[-1, 0]]), np.append(self.z, (top, top))])
        space = Polygon(ring)
        # A wall that doubles back on itself has no area, but makes the ring invalid.
        return space if space.is_valid else space.buffer(0)

    @cached_property
    def _areas(self) -> dict[tuple[float, float, float], float]:
        """Those found so far, for each method that is tried on a pool asks for the same ones."""
        return {}

    def area_below(self, level: float, left: float = -np.inf, right: float = np.inf) -> float:
        """The wet area [m2] below ``level`` between two chainages."""
        left, right = max(left, self.x[0] - 1), min(right, self.x[-1] + 1)
        floor = self.z.min() - 1
        if left >= right or level <= floor:
            return 0.0
        key = (level, left, right)
        if key not in self._areas:
            self._areas[key] = float(
                self._space_above.intersection(box(left, floor, right, level)).area
            )
        return self._areas[key]

    def levels_at(self, x: Array) -> tuple[Array, Array]:
        """The bed just left of each chainage and just right of it; level past the ends."""
        return self._level(x, "left"), self._level(x, "right")

    def _level(self, x: Array, side: Any) -> Array:
        after = np.searchsorted(self.x, x, side)
        start, stop = np.maximum(after - 1, 0), np.minimum(after, self.x.size - 1)
        run = self.x[stop] - self.x[start]
        share = (x - self.x[start]) / np.where(run > 0, run, np.inf)
        return self.z[start] + share * (self.z[stop] - self.z[start])

    def between(self, left: float, right: float) -> Bed:
        left, right = np.clip((left, right), self.x[0], self.x[-1])
        inside = (self.x > left) & (self.x < right)
        from_left, from_right = self.levels_at(np.array([left, right]))
        return Bed(
            np.concatenate([[left], self.x[inside], [right]]),
            np.concatenate([from_right[:1], self.z[inside], from_left[1:]]),
        )

    def crossings(self, level: float) -> Array:
        """The chainages at which the bed passes through ``level``."""
        depth = level - self.z
        at = np.flatnonzero(depth[:-1] * depth[1:] < 0)
        return self.x[at] + np.diff(self.x)[at] * depth[at] / (depth[at] - depth[at + 1])

    def wet_edges(self, level: float) -> tuple[float, float]:
        """The outermost water's edges; the section's ends if it is all dry."""
        wet = self.z < level
        beside_wet = np.convolve(wet, [1, 1, 1])[1:-1] > 0
        edges = np.concatenate(
            [self.x[wet | (beside_wet & (self.z == level))], self.crossings(level)]
        )
        edges = edges if edges.size else self.x
        return float(edges.min()), float(edges.max())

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
        raised = Bed(self.x, self.z + depth).merged(self.flat(ceiling), np.minimum)
        return self.merged(raised, np.maximum)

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

    @property
    def end_levels(self) -> tuple[float, float]:
        """The top of each end, which may be a wall."""
        return float(self.z[self.x == self.x[0]].max()), float(self.z[self.x == self.x[-1]].max())
