"""The array type, and what numpy lacks or does slowly: look-ups, runs and sets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = np.ndarray

_BLOCK = 16_384
_FEW_EDGES = 24


def as_list(values: Array) -> list[Any]:
    """Give a row's values as Python's own numbers.

    Some versions of numpy annotate ``tolist`` as giving a scalar.
    """
    plain: Any = values.tolist()
    return plain


def as_array(values: Any) -> Array:
    """Make a one-dimensional array of floats from a number or a sequence."""
    return np.asarray(values, dtype=float).reshape(-1)


def as_integers(values: Sequence[int]) -> Array:
    """Make an array of integers, quickly for a range, which numpy would go through one by one."""
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    return np.asarray(values, dtype=np.int64)


def zero_for_nan(values: Array) -> Array:
    """Replace NaN by zero. ``np.nan_to_num`` is several times slower, which a solver feels."""
    return np.where(np.isnan(values), 0.0, values)


def extremes(values: Array) -> tuple[float, float]:
    """Give the least and the greatest value, or NaN if any value is NaN.

    On a short array, min and max take four times as long.
    """
    return float(values[values.argmin()]), float(values[values.argmax()])


def blocks(size: int) -> Iterator[slice]:
    """Cut ``size`` rows into slices, so that a long array can be worked a block at a time."""
    return (slice(start, start + _BLOCK) for start in range(0, size, _BLOCK))


def band_of(edges: Array, values: Array) -> Array:
    """Count the rising ``edges`` that lie below each value. NaN may fall in any band."""
    if edges.size > _FEW_EDGES or values.size < _BLOCK // 4:
        return edges.searchsorted(values)
    # Comparisons do not branch, so a few of them beat a binary search.
    band = np.zeros(values.size, np.uint8)
    for edge in edges:
        band += (values > edge).view(np.uint8)
    return band.astype(np.intp)


def true_runs(mask: Array) -> Iterator[tuple[int, int]]:
    """Give the start of each unbroken run of true values, and the index just past its end."""
    padded = np.zeros(mask.size + 2, bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return zip(edges[::2], edges[1::2])


def sorted_set(values: Array) -> Array:
    """Give the distinct values in order, as ``np.unique`` does, for numbers that are not NaN.

    It is quick where they mostly rise.
    """
    ordered = values.copy()
    ordered.sort(kind="stable")
    is_new = np.empty(ordered.size, bool)
    is_new[:1], is_new[1:] = True, ordered[1:] != ordered[:-1]
    return ordered[is_new]


def rows_by_name(names: Sequence[str]) -> dict[str, Array]:
    """Give the positions of each name, in the order in which the names first come."""
    codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
    coded = np.fromiter(map(codes.__getitem__, names), int, len(names))
    return dict(zip(codes, group_by_owner(coded, len(codes))))


def group_by_owner(owners: Array, count: int) -> list[Array]:
    """Give, for each of ``count`` stations, the positions in ``owners`` that name it, in order."""
    order = np.argsort(owners, kind="stable")
    edges = np.searchsorted(owners[order], np.arange(count + 1))
    return [order[start:stop] for start, stop in zip(edges, edges[1:])]
