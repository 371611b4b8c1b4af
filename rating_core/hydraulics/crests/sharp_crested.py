"""The South African sharp crest, made of angle iron."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array
from .laws import CrestLaws
from .plate_drowning import PLATE_DROWNINGS
from .plate_formulae import continuous_dwaf, dwaf
from .thin_plate import DWAF_RANGE, dwaf_uncertainty, full_width, plate_formula


def angle_iron(b: float, H: Any, P: float) -> Array:
    """Q [m3/s] = 1.61 b Cp (H + 0.001)^1.416 (Wessels and Rooseboom 2009, eq. 24-25).

    Above H = 0.31 m or H/P = 3.4 the thin-plate `dwaf` formula takes over.

    >>> print(f"{angle_iron(2.0, 0.2, 0.5):.4f}")
    0.3359
    """
    return np.where((H <= 0.31) & (H / P <= 3.4), _clinging(b, H, P), dwaf(b, H, P))


def _clinging(b: float, H: Any, P: float) -> Array:
    """Q [m3/s] at low heads, where the nappe clings to the angle iron."""
    Cp = 1 + H * (0.35 * H / (H + P)) ** 1.24
    return 1.61 * b * Cp * (H + 0.001) ** 1.416


def continuous_angle_iron(b: float, H: Any, P: float) -> Array:
    """Give `angle_iron` without its step (ours).

    Past the end of the first formula the flow grows as H^0.5 to H^2, until it meets the second.
    """
    last_head = min(0.31, 3.4 * P)
    last_flow, growth = _clinging(b, last_head, P), (H + 0.001) / (last_head + 0.001)
    beyond = np.clip(continuous_dwaf(b, H, P), last_flow * growth**0.5, last_flow * growth**2)
    return np.where(last_head >= H, _clinging(b, H, P), beyond)


SHARP_CRESTED = CrestLaws(
    drownings=PLATE_DROWNINGS,
    formulas=(
        plate_formula(
            "sharp_crested",
            "Wessels and Rooseboom (2009), equations 20 to 25",
            full_width(angle_iron),
            DWAF_RANGE,
            in_gauged_head=False,
            uncertainty=dwaf_uncertainty,
            continuous=full_width(continuous_angle_iron),
        ),
    ),
)
