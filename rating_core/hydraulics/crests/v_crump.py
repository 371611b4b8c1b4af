"""The V-shaped Crump weir (flat-V)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest, v_depth
from ...model.flags import TOO_SHALLOW
from ...model.units import G
from .laws import (
    AS_PUBLISHED,
    CrestLaws,
    Drowning,
    Formula,
    Heads,
    Limit,
    at_most,
    least_head,
    past_modular_limit,
)

# The source names no last ratio; its F2 reaches zero just past this one.
LAST_RATIO = 0.977


def v_crump(b: float, n: float, H: Any) -> Array:
    """Q [m3/s] over a V of cross slope 1:n (Wessels and Rooseboom 2009, eq. 7-8).

    For h >= 0.06 m and Dv/P <= 2.5, where Dv = b/2n is the depth of the V.

    >>> print(f"{v_crump(6.0, 10.0, 0.2):.4f} {v_crump(6.0, 10.0, 0.5):.4f}")
    0.2837 2.5201
    """
    above_v = np.maximum(H - b / (2 * n), 0.0)
    return 0.633 * 4 / 5 * math.sqrt(G) * n * (np.maximum(H, 0.0) ** 2.5 - above_v**2.5)


def drowned_factor(s: Any, head_over_v_depth: Any, over: float = AS_PUBLISHED) -> Array:
    """f from s = H2/H and H/Dv (Wessels and Rooseboom 2009, eq. 11-17).

    >>> print(f"{drowned_factor(0.9, 0.8):.4f}")
    0.8085
    """
    within_v = 1.2 * (1 - s**4) ** 0.40147
    above_v = 1.1019 * (0.914 - s**4) ** 0.17353
    blend = above_v + (within_v - above_v) * np.clip(1.5 - head_over_v_depth, 0.0, 1.0)
    return past_modular_limit(blend, s, 0.78, over)


def _limits(crest: Crest, heads: Heads) -> list[Limit]:
    ratio = heads.over_depth(np.asarray(v_depth(crest)))
    return [least_head(heads, 0.06), at_most("Dv/P", ratio, 2.5, TOO_SHALLOW)]


V_CRUMP = CrestLaws(
    formulas=(
        Formula(
            "v_crump",
            "Wessels and Rooseboom (2009), equations 7 and 8",
            lambda crest, heads: v_crump(crest.width, crest.dimensions["cross_slope"], heads.H),
            _limits,
            cautious_uncertainty=4.0,
            head_exponent=2.5,
        ),
    ),
    drownings={
        "wessels_rooseboom": Drowning(
            "Wessels and Rooseboom (2009), equations 11 to 17",
            lambda crest: LAST_RATIO,
            lambda crest, heads, s, over: drowned_factor(s, heads.H / v_depth(crest), over),
            on_total_heads=True,
        )
    },
)
