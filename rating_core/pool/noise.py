"""Whether two surveys of a pool differ by more than their own noise. The method is ours."""

from __future__ import annotations

import numpy as np

from ..base.units import Array
from .bed import Bed
from .pool import Pool

POINT_NOISE = 0.03  # m: the standard deviation of a level taken on a river's bed
_LEAST_CHANGE = 0.02  # m of mean depth
_STANDARD_ERRORS = 3.2
_SAMPLES = (np.arange(100) + 0.5) / 100


def is_within_noise(earlier: Pool, later: Pool) -> bool:
    """True unless the mean bed has moved under some crest, or across the whole section."""
    if earlier.bed is None or later.bed is None:
        return earlier.bed is later.bed
    one, other = earlier.bed, later.bed
    top = later.station.max_stage
    # Surveys that differ smoothly, or not at all, are evidently better than the usual noise.
    noise = min(POINT_NOISE, 2 * _scatter(one, other, later.station.levels[-1]))
    edges = np.array([one.wet_edges(top), other.wet_edges(top)])
    whole = edges[:, 0].min(), edges[:, 1].max()
    for left, right in (*later.spans, (later.edges[0], later.edges[-1]), whole):
        x = left + (right - left) * _SAMPLES
        before, after = (
            np.where((x < b.x[0]) | (x > b.x[-1]), top, np.interp(x, b.x, b.z))
            for b in (one, other)
        )
        change = np.minimum(after, top) - np.minimum(before, top)
        error = noise * np.sqrt(_squared_weights(one, x) + _squared_weights(other, x))
        if abs(change.mean()) > max(_LEAST_CHANGE, _STANDARD_ERRORS * error):
            return False
    return True


def _scatter(one: Bed, other: Bed, crest: float) -> float:
    """Of the change at the later survey's points: about its mean on the bed, and zero above."""
    changes = other.z - np.array(one.levels_at(other.x))
    change = np.take_along_axis(changes, np.abs(changes).argmin(axis=0)[None], 0)[0]
    on_bed = other.z <= crest
    change[on_bed] -= change[on_bed].mean() if on_bed.any() else 0.0
    return float(np.sqrt((change**2).sum() / max(change.size - 1, 1)))


def _squared_weights(bed: Bed, x: Array) -> float:
    """The sum of the squares of each point's share in the mean level at these chainages."""
    place = np.interp(x, bed.x, np.arange(bed.x.size))
    below = np.minimum(place.astype(int), bed.x.size - 2)
    above = place - below
    weights = np.bincount(below, 1 - above, bed.x.size) + np.bincount(below + 1, above, bed.x.size)
    return float(((weights / x.size) ** 2).sum())
