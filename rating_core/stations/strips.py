"""Beds cut into strips, each under a water level of its own. Many beds are cut in one array."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, as_list
from .area_curve import AreaCurve, curve_of_pieces


class Strips(NamedTuple):
    """The bed ``x``, ``z`` is cut at rising chainages. There is one more level than cuts."""

    x: Array
    z: Array
    levels: Sequence[float]
    cuts: Sequence[float]


class _Pieces(NamedTuple):
    """Of each straight piece: its width, its ends' levels, its strip's number and its water."""

    run: Array
    first: Array
    last: Array
    strip: Array
    level: Array

    @property
    def wet(self) -> tuple[Array, Array]:
        """The width under water, and the sum of the depths at the ends of that."""
        first, last = self.level - self.first, self.level - self.last
        depths = np.maximum(first, 0.0) + np.maximum(last, 0.0)
        return self.run * (depths / np.maximum(np.abs(first) + np.abs(last), 1e-300)), depths


def wet_areas(beds: Sequence[Strips]) -> list[list[float]]:
    """Of each bed's strips [m2]: trapezia, with triangles at the water's edges."""
    pieces, ends = _pieces(beds), list(accumulate(len(bed.levels) for bed in beds))
    width, depths = pieces.wet
    areas = as_list(np.bincount(pieces.strip, width * depths, ends[-1]) / 2)
    return [areas[start:stop] for start, stop in zip([0, *ends], ends)]


def capped_curve(bed: Strips) -> AreaCurve:
    """A(z) of the whole bed, where no strip fills past its own level."""
    pieces = _pieces([bed])
    width, caps = pieces.wet[0], np.array(bed.levels)
    first, last = np.minimum(pieces.first, pieces.level), np.minimum(pieces.last, pieces.level)
    # At its cap, each strip's surface is taken away again.
    run = np.concatenate([width, -np.bincount(pieces.strip, width, caps.size)])
    ends = np.concatenate([first, caps, last, caps])
    return curve_of_pieces(run, ends, slice(run.size), slice(run.size, None))


def _pieces(beds: Sequence[Strips]) -> _Pieces:
    """Laid end to end, with a point put in at each cut. A cut at a wall comes before the wall."""
    x, z = np.concatenate([bed.x for bed in beds]), np.concatenate([bed.z for bed in beds])
    starts = np.array([0, *accumulate(bed.x.size for bed in beds)])
    owner = np.repeat(np.arange(len(beds)), [len(bed.cuts) for bed in beds])
    first, last = starts[owner], starts[owner + 1] - 1
    cuts = [np.maximum.accumulate(bed.cuts) for bed in beds]
    after = np.concatenate([bed.x.searchsorted(own) for bed, own in zip(beds, cuts)]) + first
    at = np.minimum(np.maximum(np.concatenate(cuts), x[first]), x[last])
    # A cut past the end of the bed comes after a wall there, which holds no water either way.
    left, right = np.maximum(after - 1, first), np.minimum(after, last)
    run = x[right] - x[left]
    level_at = z[left] + (at - x[left]) / np.where(run > 0, run, np.inf) * (z[right] - z[left])

    places = after + np.arange(after.size)
    is_old = np.ones(x.size + places.size, bool)
    is_old[places] = False
    points = np.empty((2, is_old.size))
    for row, old, new in zip(points, (x, z), (at, level_at)):
        row[is_old], row[places] = old, new
    joins = starts[1:-1] + owner.searchsorted(np.arange(1, len(beds)))
    runs, steps = points[0, 1:] - points[0, :-1], (~is_old[:-1]).astype(np.intp)
    runs[joins - 1] = 0.0
    steps[joins] += 1
    strip = steps.cumsum()
    levels = np.array(list(chain.from_iterable(bed.levels for bed in beds)))
    return _Pieces(runs, points[1, :-1], points[1, 1:], strip, levels[strip])
