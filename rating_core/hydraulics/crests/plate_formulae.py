"""The eight published formulae for a rectangular thin plate.

Each gives Q [m3/s] from the width b, the gauged head h or total head H, and the pool depth P,
all in metres. `thin_plate` holds their limits.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.units import KT, power_1_5

# b/B, a, a'. Second-hand, from public code that quotes ISO 1438.
_CONTRACTED = np.array(
    [
        (0.2, 0.589, -0.0016),
        (0.4, 0.592, 0.0059),
        (0.6, 0.594, 0.0186),
        (0.7, 0.595, 0.030),
        (0.8, 0.596, 0.0444),
        (0.9, 0.599, 0.0645),
        (1.0, 0.602, 0.075),
    ]
)


def imft(b: float, H: Any, P: float) -> Array:
    """C = 0.627 + 0.018 H/P (SR564 appendix 2, 4).

    >>> print(f"{imft(2.0, 0.3, 0.5):.4f}")
    0.6189
    """
    return (0.627 + 0.018 / P * H) * (KT * b) * power_1_5(H)


def dwaf(b: float, H: Any, P: float) -> Array:
    """Q = 1.777 b Cp (H + 0.001)^1.5 (Wessels and Rooseboom 2009, eq. 20-23).

    >>> print(*(f"{dwaf(2.0, 0.3, P):.4f}" for P in (0.5, 0.05, 0.001)))
    0.6060 0.6217 0.5435
    """
    deep = 1 + 0.11 * (H / (H + P)) ** 1.24
    shallow = 1.145 * (P / (H + P)) ** 0.04
    Cp = np.where(H / P <= 3.4, deep, np.where(H / P <= 200, shallow, 0.926))
    return 1.777 * b * Cp * power_1_5(H + 0.001)


def continuous_dwaf(b: float, H: Any, P: float) -> Array:
    """Give `dwaf`, changing from one Cp to the next where they meet, not at 3.4 and 200 (ours)."""
    deep = 1 + 0.11 * (H / (H + P)) ** 1.24
    shallow = 1.145 * (P / (H + P)) ** 0.04
    return 1.777 * b * np.clip(shallow, 0.926, deep) * power_1_5(H + 0.001)


def rehbock(b: float, h: Any, P: float) -> Array:
    """C = 0.602 + 0.083 h/P, on h + 0.0012 (SR564 appendix 2, 3).

    >>> print(f"{rehbock(2.0, 0.3, 0.5):.4f}")
    0.6363
    """
    return (0.602 + 0.083 * h / P) * KT * b * power_1_5(h + 0.0012)


def kindsvater_carter(b: float, h: Any, P: float, B: float) -> Array:
    """C = a + a' h/P on h + 0.001, in a channel B wide (SR564 appendix 2, 1).

    >>> print(*(f"{kindsvater_carter(2.0, 0.3, 0.5, B):.4f}" for B in (2.0, 5.0)))
    0.6307 0.5816
    """
    ratios, bases, slopes = _CONTRACTED.T
    C = np.interp(b / B, ratios, bases) + np.interp(b / B, ratios, slopes) * h / P
    effective_width = b + np.interp(b / B, (0.9, 1.0), (0.0025, -0.001))
    return C * KT * effective_width * power_1_5(h + 0.001)


def sia(b: float, h: Any, P: float) -> Array:
    """The Swiss formula of 1926 (SR564 appendix 2, 2).

    >>> print(f"{sia(2.0, 0.3, 0.5):.4f}")
    0.6409
    """
    C = (0.615 + 0.000615 / (h + 0.0016)) * (1 + 0.5 * (h / (h + P)) ** 2)
    return C * KT * b * power_1_5(h)


def jis(b: float, h: Any, P: float) -> Array:
    """The Japanese formula of 1990 (SR564 appendix 2, 5).

    >>> print(f"{jis(2.0, 0.3, 1.5):.4f}")
    0.6106
    """
    e = 0.55 * np.maximum(P - 1, 0)
    return (1.785 + (0.00295 / h + 0.2367 * h / P) * (1 + e)) * b * power_1_5(h)


def hrw_1975(b: float, h: Any, P: float) -> Array:
    """C = 0.596 + 0.091 h/P (SR564 appendix 2, 6).

    >>> print(f"{hrw_1975(2.0, 0.3, 0.5):.4f}")
    0.6314
    """
    return (0.596 + 0.091 * h / P) * KT * b * power_1_5(h)


def hrw_1999(b: float, h: Any, P: float) -> Array:
    """C = 0.600 + 0.085 h/P (SR564 4.5).

    >>> print(f"{hrw_1999(2.0, 0.3, 0.5):.4f}")
    0.6318
    """
    return (0.600 + 0.085 * h / P) * KT * b * power_1_5(h)


def far_tapping_factor(h_over_P: Any, L_over_h: Any) -> Array:
    """Give the fall in the coefficient with a distant gauge (SR564 table 7).

    Each band of h/P takes 2 % more at L/h = 8. Between columns the table is read linearly,
    and past its edges it is held.

    >>> print(f"{far_tapping_factor(3.7, 6.0):.2f} {far_tapping_factor(2.2, 8.0):.2f}")
    0.96 0.98
    """
    band = np.clip(np.floor((h_over_P - 2.0) / 0.5) + 1, 0, 4)
    return 1 - 0.02 * band * np.clip((L_over_h - 4) / 4, 0, 1)
