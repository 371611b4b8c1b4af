"""The thin-plate V-notch. The crest's width is that of the top of the notch."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from ..quantities.units import FOOT, G
from .model import (
    Crest,
    CrestType,
    Dimension,
    Formula,
    Heads,
    Limit,
    at_least,
    at_most,
    least_head,
    modular_up_to,
    most_head_over_depth,
    v_outline,
)
from .thin_plate import PLATE_FROUDE_LIMIT


def v_notch(angle: float, h: Any, depth: float = math.inf) -> Array:
    """Q [m3/s] = (8/15) sqrt(2g) Ce tan(a/2) (h + k)^2.5 (Kindsvater and Shen, second-hand).

    For 20 <= a <= 100 degrees, h >= 0.05 m and h/P <= 0.4. Above the notch's ``depth`` the V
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


def _depth(crest: Crest) -> float:
    return crest.width / (2 * math.tan(math.radians(_angle(crest)) / 2))


def _limits(crest: Crest, heads: Heads) -> list[Limit]:
    return [
        least_head(heads, 0.05),
        at_least("angle", _angle(crest), 20),
        at_most("angle", _angle(crest), 100),
        most_head_over_depth(heads, 0.4),
        at_most("h / depth of the notch", heads.h / _depth(crest), 1),
    ]


V_NOTCH = CrestType(
    name="v_notch",
    label="V-notch",
    spellings=("vee notch", "triangular notch", "V-notch thin plate", "thin plate V-notch"),
    dimensions=(
        Dimension(
            "notch_angle",
            "Notch angle (degrees)",
            "Full angle of the V, in degrees",
            is_length=False,
            aliases=("angle",),
        ),
    ),
    froude_limit=PLATE_FROUDE_LIMIT,
    formulas=(
        Formula(
            "v_notch",
            "Kindsvater and Shen, second-hand",
            lambda crest, heads: v_notch(_angle(crest), heads.h, _depth(crest)),
            _limits,
            in_gauged_head=True,
            depends_on_pool=False,
            cautious_uncertainty=3.0,
            head_exponent=2.5,
        ),
    ),
    drownings=modular_up_to(0.0, "no correction; the tailwater must stay below the vertex"),
    outline=lambda crest: v_outline(crest, _depth(crest)),
    faults=lambda crest: (
        []
        if 5 <= _angle(crest) <= 150
        else [("notch_angle", "give the V's full angle in degrees, from 5 to 150.")]
    ),
)
