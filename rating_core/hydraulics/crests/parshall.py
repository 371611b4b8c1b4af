"""The Parshall flume, in its standard throat widths. All figures are second-hand."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.crests import parshall_inches
from ...model.units import CUSEC, FOOT
from .laws import CrestLaws, Drowning, Formula, least_head


class Size(NamedTuple):
    """The rating of one size of flume: Q = C h^n, in feet and cusecs."""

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


def _size(width: float) -> Size:
    """Give the rating of the flume with this throat width [m]."""
    inches = parshall_inches(width) or 0
    if inches in _SMALL_SIZES:
        return _SMALL_SIZES[int(inches)]
    W = width / FOOT
    return Size(4 * W, 1.522 * W**0.026, 0.7) if W < 9 else Size(3.6875 * W + 2.5, 1.6, 0.8)


def parshall(width: float, h: Any) -> Array:
    """Q [m3/s] from the throat width and the head at the flume's own gauge [m].

    >>> print(*(f"{parshall(w, 0.3):.4f}" for w in (0.1524, 0.6096, 3.048)))
    0.0569 0.2210 1.0870
    """
    size = _size(width)
    return size.C * (np.maximum(h, 0.0) / FOOT) ** size.n * CUSEC


PARSHALL = CrestLaws(
    formulas=(
        Formula(
            "parshall",
            "Parshall's ratings, second-hand; least head from SR564 table 1",
            lambda crest, heads: parshall(crest.width, heads.h),
            lambda crest, heads: [least_head(heads, 0.03)],
            in_gauged_head=True,
            cautious_uncertainty=5.0,
        ),
    ),
    drownings={
        "none": Drowning(
            "no correction; modular limit by size",
            lambda crest: _size(crest.width).modular_limit,
        )
    },
)
