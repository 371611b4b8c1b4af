"""Wessels' corrections for compound Crump weirs (Wessels and Rooseboom 2009, eq. 40-49)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import Array


def crest_loss(H: Any, t: Any) -> Array:
    """Give dH [m], which is taken from every head of a weir without walls. t is the first step.

    >>> print(*(f"{crest_loss(H, 0.1):.5f}" for H in (0.05, 0.15, 0.3)))
    0.00086 0.00159 0.00000
    """
    ratio = H / t
    return H * np.select([ratio <= 1, ratio <= 2.3], [0.0172, 0.0304 - 0.0132 * ratio], 0.0)


def entrance_coefficient(
    H: Any, t: float, P: float, width_ratio: float, *, is_bridged: bool = False
) -> Array:
    """Give k: with walls, the higher crests' heads gain k v^2/2g of the low bay.

    It can step up at H = t. ``is_bridged`` spreads that over the next 3 % of H (ours).

    >>> print(*(f"{entrance_coefficient(0.15, 0.1, P, 3.0):.5f}" for P in (0.1, 0.2)))
    0.68625 0.36615
    """
    ratio = H / t
    is_severe = (ratio >= 1) & (ratio <= 1.75) & (t >= 0.8 * P) & (width_ratio >= 2.8)
    usual = np.where(ratio <= 2.5, 0.9153 - 0.3661 * ratio, 0.0)
    severe = 3.156 - 1.6465 * ratio
    if is_bridged:
        severe = severe - (severe - usual) * np.clip(1 - (ratio - 1) / 0.03, 0.0, 1.0)
    return np.where(is_severe, severe, usual)
