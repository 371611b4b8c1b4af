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
    """A row's values as Python's own numbers. Some numpys type ``tolist`` as a scalar."""
    plain: Any = values.tolist()
    return plain


def as_array(values: Any) -> Array:
    """A number or a sequence as a one-dimensional array of floats."""
    return np.asarray(values, dtype=float).reshape(-1)


def as_integers(values: Sequence[int]) -> Array:
    """numpy would go through a range one by one."""
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    return np.asarray(values, dtype=np.int64)


def zero_for_nan(values: Array) -> Array:
    """``np.nan_to_num`` is several times slower, which tells inside a solver's loop."""
    return np.where(np.isnan(values), 0.0, values)


def extremes(values: Array) -> tuple[float, float]:
    """The least and the greatest, or NaN. On a short array, min and max take four times as long."""
    return float(values[values.argmin()]), float(values[values.argmax()])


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
    """As ``np.unique``, for numbers that are not NaN. It is quick where they mostly rise."""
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
    """For each station, the positions in ``owners`` that name it, in their order."""
    order = np.argsort(owners, kind="stable")
    edges = np.searchsorted(owners[order], np.arange(count + 1))
    return [order[start:stop] for start, stop in zip(edges, edges[1:])]
