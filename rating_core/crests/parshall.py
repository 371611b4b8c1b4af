"""The Parshall flume, in its standard throat widths. All figures are second-hand."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..quantities.units import CUSEC, FOOT, INCH
from .model import Crest, CrestType, Drowning, Formula, least_head

# Metric nominal sizes, such as 0.025 m and 0.075 m, differ from the inch by under 2 %.
_SIZE_TOLERANCE = 0.02


class Size(NamedTuple):
    """Q = C h^n in feet and cusecs."""

    C: float
    n: float
    modular_limit: float


_SMALL_SIZES = {
    1: Size(0.338, 1.55, 0.5),
    2: Size(0.676, 1.55, 0.5),
    3: Size(0.992, 1.547, 0.5),
    6: Size(2.06, 1.58, 0.6),
    9: Size(3.07, 1.53, 0.6),
}


def size_of(width: float) -> Size | None:
    for inches, size in _SMALL_SIZES.items():
        if abs(width / (inches * INCH) - 1) <= _SIZE_TOLERANCE:
            return size
    W = width / FOOT
    if 1 - _SIZE_TOLERANCE <= W <= 8 * (1 + _SIZE_TOLERANCE):
        return Size(4 * W, 1.522 * W**0.026, 0.7)
    if 10 * (1 - _SIZE_TOLERANCE) <= W <= 50 * (1 + _SIZE_TOLERANCE):
        return Size(3.6875 * W + 2.5, 1.6, 0.8)
    return None


def _size(width: float) -> Size:
    size = size_of(width)
    if size is None:
        raise ValueError(f"No Parshall flume has a throat of {width} m")
    return size


def parshall(width: float, h: Any) -> Array:
    """Q [m3/s] from the throat width and the head at the flume's own gauge [m].

    >>> print(*(f"{parshall(w, 0.3):.4f}" for w in (0.1524, 0.6096, 3.048)))
    0.0569 0.2210 1.0870
    """
    size = _size(width)
    return size.C * (np.maximum(h, 0.0) / FOOT) ** size.n * CUSEC


def _faults(crest: Crest) -> list[tuple[str, str]]:
    if size_of(crest.width):
        return []
    sizes = "1, 2, 3, 6 or 9 in, 1 to 8 ft or 10 to 50 ft"
    return [("width", f"a Parshall throat is {sizes}. Give the throat's width in metres.")]


PARSHALL = CrestType(
    name="parshall",
    label="Parshall flume",
    formulas=(
        Formula(
            "parshall",
            "Parshall's ratings, second-hand; least head from SR564 table 1",
            lambda crest, heads: parshall(crest.width, heads.h),
            lambda crest, heads: [least_head(heads, 0.03)],
            in_gauged_head=True,
            depends_on_pool=False,
            cautious_uncertainty=5.0,
        ),
    ),
    drownings={
        "none": Drowning(
            "no correction; modular limit by size",
            lambda crest: _size(crest.width).modular_limit,
        )
    },
    faults=_faults,
)
