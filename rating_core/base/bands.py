"""Look long arrays up in short tables, a cache-sized block at a time; and find runs."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .units import Array

_BLOCK = 16_384
_FEW_EDGES = 24


def blocks(size: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK) for start in range(0, size, _BLOCK))


def band_of(edges: Array, values: Array) -> Array:
    """How many of the rising ``edges`` lie below each value. NaN may fall in any band."""
    if edges.size > _FEW_EDGES or values.size < _BLOCK // 4:
        return edges.searchsorted(values)
    # Comparisons do not branch, so a few of them beat a binary search.
    band = np.zeros(values.size, np.uint8)
    for edge in edges:
        band += (values > edge).view(np.uint8)
    return band.astype(np.intp)


def true_runs(mask: Array) -> Iterator[tuple[int, int]]:
    """The start of each unbroken run, and the index just past its end."""
    padded = np.zeros(mask.size + 2, bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return zip(edges[::2], edges[1::2])


def sorted_set(values: Array) -> Array:
    """As ``np.unique``, for numbers that are not NaN, at a fraction of its cost on a few."""
    ordered = np.sort(values)
    is_new = np.ones(ordered.size, bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_new]
