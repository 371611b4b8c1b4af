"""The horizontal Crump weir (triangular profile, 1:2 and 1:5)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest
from ...model.flags import NO_FLAG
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

BOUNDARY_LAYER = 0.0003  # m
TAPPING_MODULAR_LIMIT = 0.24
TAPPING_LAST_RATIO = 0.95
MODULAR_LIMIT = 0.75
LAST_RATIO = 0.985


def crump(b: float, h: Any, H: Any) -> Array:
    """Q [m3/s] = 1.163 (1 - 0.0003/h)^1.5 KC b H^1.5 (Wessels and Rooseboom 2009, eq. 1-2).

    For h >= 0.06 m, P >= 0.06 m, b >= 0.3 m, b/h >= 2 and H/P <= 5.

    >>> print(f"{crump(2.0, 0.5, 0.52):.4f}")
    1.4857
    """
    boundary_layer = 1 - BOUNDARY_LAYER / np.maximum(h, BOUNDARY_LAYER)
    return 1.163 * KC * b * power_1_5(boundary_layer * H)


def near_tapping_factor(H: Any, distance: float) -> Array:
    """The rise in the coefficient when the gauge is in the drawdown (SR564 5.1).

    >>> print(f"{near_tapping_factor(1.0, 1.0):.4f}")
    1.0079
    """
    return (0.633 + 0.01 * (np.clip(H / distance, 0.5, 1.25) - 0.5)) / 0.633


def tailwater_factor(s: Any, over: float = AS_PUBLISHED) -> Array:
    """f from s = H2/H, up to 0.985 (ISO 14139, eq. 5-6).

    >>> print(f"{tailwater_factor(0.9):.4f} {tailwater_factor(0.95):.4f}")
    0.9196 0.7031
    """
    curve = 1.035 * (0.817 - np.square(np.minimum(s, 0.93) ** 2)) ** 0.0647
    # The line starts 0.07 % above the curve's end, and is held under it so that f never rises.
    factor = np.where(s <= 0.93, curve, np.minimum(8.686 - 8.403 * s, curve))
    return past_modular_limit(factor, s, MODULAR_LIMIT, over)


def tapping_factor(ratio: Any, over: float = AS_PUBLISHED) -> Array:
    """f from the crest tapping's hp/H, up to 0.95 (ISO 14139, eq. 4).

    >>> print(f"{tapping_factor(0.59):.4f}")
    0.8672
    """
    curve = 1.04 * (0.945 - power_1_5(np.minimum(ratio, TAPPING_LAST_RATIO))) ** 0.256
    return past_modular_limit(curve, ratio, TAPPING_MODULAR_LIMIT, over)


def submergence_for(factor: Array) -> Array:
    """The H2/H that gives ``factor``: `tailwater_factor` backwards (ISO 14139, B.2.2.2 step 2e)."""
    curve = np.maximum(0.817 - (factor / 1.035) ** (1 / 0.0647), 0.0) ** 0.25
    return np.where(curve <= 0.93, curve, (8.686 - factor) / 8.403)


def _discharge(crest: Crest, heads: Heads) -> Array:
    discharge = crump(crest.width, heads.h, heads.H)
    if crest.tapping_distance:
        return discharge * near_tapping_factor(heads.H, crest.tapping_distance)
    return discharge


def _limits(crest: Crest, heads: Heads) -> list[Limit]:
    limits = [
        least_head(heads, 0.06),
        least_depth(heads, 0.06),
        at_least("b [m]", crest.width, 0.3),
        at_most("h/b", heads.h / crest.width, 0.5),
        most_head_over_depth(heads, 5, total=True),
        at_most("h/P, as the standard has it,", heads.over_depth(heads.h), 3.5, NO_FLAG),
    ]
    if crest.tapping_distance:
        limits.append(at_most("H / tapping distance", heads.H / crest.tapping_distance, 1.25))
    return limits


def _coefficient_uncertainty(crest: Crest, heads: Heads) -> Array:
    """10 Cv - 9 (ISO 14139, C.2.4)."""
    return 10 * power_1_5(heads.H / heads.h) - 9


CRUMP = CrestLaws(
    formulas=(
        Formula(
            "crump",
            "Wessels and Rooseboom (2009), equations 1 and 2; limits from SR564",
            _discharge,
            _limits,
            coefficient_uncertainty=_coefficient_uncertainty,
        ),
    ),
    drownings={
        "iso": Drowning(
            "ISO 14139, annex B",
            lambda crest: LAST_RATIO,
            lambda crest, heads, s, over: tailwater_factor(s, over),
            on_total_heads=True,
        )
    },
)
