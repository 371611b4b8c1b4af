"""The square-edged broad-crested weir."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest, flow_length
from ...model.flags import NO_FLAG, Flag
from ...model.units import KC, power_1_5
from .laws import (
    AS_PUBLISHED,
    CrestLaws,
    Drowning,
    Formula,
    Heads,
    Limit,
    at_least,
    at_most,
    least_depth,
    least_head,
    most_head_over_depth,
    past_modular_limit,
)

_HEAD_OVER_LENGTH = (0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.2, 1.5)
_COEFFICIENT = (0.848, 0.850, 0.860, 0.877, 0.918, 0.959, 0.998, 1.050)


def broad_crested(b: float, L: float, h: Any, H: Any) -> Array:
    """Q [m3/s] = Cd KC b H^1.5, with Cd by h/L (Bos 1989, second-hand).

    For 0.08 <= h/L <= 1.5, h >= 0.06 m, P >= 0.15 m and h/P <= 1.6.

    >>> print(f"{broad_crested(2.0, 1.0, 0.7, 0.75):.4f}")
    1.9877
    """
    return np.interp(h / L, _HEAD_OVER_LENGTH, _COEFFICIENT) * KC * b * power_1_5(H)


def drowned_factor(s: Any, over: float = AS_PUBLISHED) -> Array:
    """f from s = H2/H, up to 0.985 (SR564 9.1).

    >>> print(f"{drowned_factor(0.85):.4f} {drowned_factor(0.95):.3f}")
    0.9568 0.717
    """
    curve = np.minimum(1.045 * (0.76 - np.minimum(s, 0.925) ** 4.2) ** 0.0645, 1.0)
    factor = np.where(s <= 0.925, curve, np.minimum(5.70 - 5.245 * s, curve))
    return past_modular_limit(factor, s, 0.75, over)


def _limits(crest: Crest, heads: Heads) -> list[Limit]:
    ratio = heads.h / flow_length(crest)
    return [
        least_head(heads, 0.06),
        at_least("h/L", ratio, 0.08, Flag.LOW_HEAD),
        at_most("h/L", ratio, 1.5),
        least_depth(heads, 0.15),
        most_head_over_depth(heads, 1.6),
        at_most("h/(h + P)", heads.h / (heads.h + heads.P), 0.35, NO_FLAG),
    ]


BROAD_CRESTED = CrestLaws(
    formulas=(
        Formula(
            "broad_crested",
            "Bos (1989), second-hand",
            lambda crest, heads: broad_crested(crest.width, flow_length(crest), heads.h, heads.H),
            _limits,
            cautious_uncertainty=6.0,
        ),
    ),
    drownings={
        "hrw": Drowning(
            "SR564, section 9.1",
            lambda crest: 0.985,
            lambda crest, heads, s, over: drowned_factor(s, over),
            on_total_heads=True,
        )
    },
)
