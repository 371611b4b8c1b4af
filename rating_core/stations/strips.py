"""A bed cut into strips, each under a water level of its own."""

from __future__ import annotations

from collections.abc import Sequence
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


def wet_areas(bed: Strips) -> list[float]:
    """Give each strip's area [m2]: trapezia, with triangles at the water's edges."""
    pieces = _pieces(bed)
    width, depths = pieces.wet
    return as_list(np.bincount(pieces.strip, width * depths, len(bed.levels)) / 2)


def capped_curve(bed: Strips) -> AreaCurve:
    """A(z) of the whole bed, where no strip fills past its own level."""
    pieces = _pieces(bed)
    width, caps = pieces.wet[0], np.array(bed.levels)
    first, last = np.minimum(pieces.first, pieces.level), np.minimum(pieces.last, pieces.level)
    # At its cap, each strip's surface is taken away again.
    run = np.concatenate([width, -np.bincount(pieces.strip, width, caps.size)])
    ends = np.concatenate([first, caps, last, caps])
    return curve_of_pieces(run, ends, slice(run.size), slice(run.size, None))


def _pieces(bed: Strips) -> _Pieces:
    """Put in a point at each cut. A cut at a wall comes before the wall."""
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
