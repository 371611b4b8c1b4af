"""The thin-plate V-notch. The crest's width is that of the top of the notch."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest, v_depth
from ...model.units import FOOT, G
from .laws import (
    CrestLaws,
    Formula,
    Heads,
    Limit,
    at_least,
    at_most,
    least_head,
    modular_up_to,
    most_head_over_depth,
)


def v_notch(angle: float, h: Any, depth: float = math.inf) -> Array:
    """Q [m3/s] = (8/15) sqrt(2g) Ce tan(a/2) (h + k)^2.5 (Kindsvater and Shen, second-hand).

    For 20 <= a <= 100 degrees, h >= 0.05 m and h/P <= 0.4, or 2 at 90 degrees.
    Above the notch's ``depth`` the V
    that is not there is subtracted, which is our choice.

    >>> print(f"{v_notch(90.0, 0.3):.5f} {v_notch(90.0, 0.8, 0.6):.4f}")
    0.06780 0.7590
    """
    Ce = 0.607165052 - 8.74466963e-4 * angle + 6.10393334e-6 * angle**2
    k = FOOT * (
        0.0144902648 - 3.3955535e-4 * angle + 3.29819003e-6 * angle**2 - 1.06215442e-8 * angle**3
    )
    shape = np.maximum(h + k, 0.0) ** 2.5 - np.maximum(h + k - depth, 0.0) ** 2.5
    return 8 / 15 * math.sqrt(2 * G) * Ce * math.tan(math.radians(angle) / 2) * shape * (h > 0)


def _angle(crest: Crest) -> float:
    return crest.dimensions["notch_angle"]


def _limits(crest: Crest, heads: Heads) -> list[Limit]:
    return [
        least_head(heads, 0.05),
        at_least("angle", _angle(crest), 20),
        at_most("angle", _angle(crest), 100),
        # Above the notch the head is not its own, and the next limit tells of that.
        most_head_over_depth(
            replace(heads, h=np.minimum(heads.h, v_depth(crest))), 2 if _angle(crest) == 90 else 0.4
        ),
        at_most("h / depth of the notch", heads.h / v_depth(crest), 1),
    ]


V_NOTCH = CrestLaws(
    formulas=(
        Formula(
            "v_notch",
            "Kindsvater and Shen, second-hand",
            lambda crest, heads: v_notch(_angle(crest), heads.h, v_depth(crest)),
            _limits,
            in_gauged_head=True,
            cautious_uncertainty=3.0,
            head_exponent=2.5,
        ),
    ),
    drownings=modular_up_to(0.0, "no correction; the tailwater must stay below the vertex"),
)
