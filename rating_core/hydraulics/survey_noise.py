"""Tell whether two surveys of a pool differ by more than their own noise. The method is ours."""

from __future__ import annotations

import math

import numpy as np

from ..model.arrays import Array, as_list
from ..model.bed import Bed
from .pool import Pool

POINT_NOISE = 0.03  # m: the standard deviation of a level taken on a river's bed
_LEAST_CHANGE = 0.02  # m of mean depth
_STANDARD_ERRORS = 3.2
_SAMPLES = (np.arange(100) + 0.5) / 100


def is_within_noise(earlier: Pool, later: Pool) -> bool:
    """Tell whether noise explains the change in mean bed, under each crest and across the whole."""
    if earlier.bed is None or later.bed is None:
        return earlier.bed is later.bed
    one, other = earlier.bed, later.bed
    top = later.station.max_stage
    lefts, rights = zip(one.wet_edges(top), other.wet_edges(top))
    spans = np.array([*later.spans, (later.edges[0], later.edges[-1]), (min(lefts), max(rights))])
    x = spans[:, :1] + (spans[:, 1:] - spans[:, :1]) * _SAMPLES
    before, after = (np.minimum(np.interp(x, b.x, b.z, top, top), top) for b in (one, other))
    change = np.abs((after - before).sum(axis=1)) / _SAMPLES.size
    has_moved = change > _LEAST_CHANGE
    if not has_moved.any():
        return True
    x, change, spans = x[has_moved], change[has_moved], spans[has_moved]
    for size, span in zip(as_list(change), as_list(spans)):
        most = _most_weight(one, *span) + _most_weight(other, *span)
        if size > _STANDARD_ERRORS * POINT_NOISE * math.sqrt(most):
            return False
    weights = np.sqrt(_squared_weights(one, x) + _squared_weights(other, x))
    needed = float((change / weights).max()) / _STANDARD_ERRORS  # the noise that would explain it
    # Surveys that differ smoothly, or not at all, are evidently better than the usual noise.
    return needed <= POINT_NOISE and needed <= 2 * _scatter(one, other, later.station.levels[-1])


def _scatter(one: Bed, other: Bed, crest: float) -> float:
    """Give the scatter [m] of the change in level at the later survey's points.

    It is taken about the mean change on the bed, and about zero above the crest.
    """
    from_left, from_right = (other.z - level for level in one.levels_at(other.x))
    change = np.where(np.abs(from_left) <= np.abs(from_right), from_left, from_right)
    on_bed = other.z <= crest
    change -= on_bed * (change @ on_bed / max(np.count_nonzero(on_bed), 1))
    return math.sqrt(change @ change / max(change.size - 1, 1))


def _most_weight(bed: Bed, left: float, right: float) -> float:
    """Give the most weight that any point can have in the span's mean level.

    That is a quick bound on `_squared_weights`.
    """
    beyond = max(bed.x[0] - left, right - bed.x[-1], 0.0)
    return float(bed.widest_gap + beyond) / max(right - left, 1e-9) + 1 / _SAMPLES.size


def _squared_weights(bed: Bed, x: Array) -> Array:
    """Sum the squares of each point's share in the mean level, for each row of chainages."""
    (rows, samples), points = x.shape, bed.x.size
    place = np.interp(x, bed.x, np.arange(points))
    below = np.minimum(place.astype(int), points - 2)
    above = (place - below).ravel()
    cells = (below + points * np.arange(rows)[:, None]).ravel()
    weights = np.bincount(cells, 1 - above, rows * points)
    weights += np.bincount(cells + 1, above, rows * points)
    return (weights * weights).reshape(rows, points).sum(axis=1) / samples**2
