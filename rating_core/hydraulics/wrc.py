"""The WRC method for compound weirs without dividing walls (Report 442/1/95, 15.1)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.units import KC, KT
from ..model.vocabulary import Family

MOST_HE_PE = {Family.PLATE: 2.0, Family.CRUMP: 5.0}
LEAST_HEAD = {Family.PLATE: 0.03, Family.CRUMP: 0.06}
UNCERTAINTY = 4.0  # % at 95 %


def coefficient(family: Family, he_pe: Any) -> Array:
    """Give Cd KT or Cd KC, for Q = that times sum(b H^1.5). Past its range Cd is held.

    >>> print(f"{coefficient('plate', 1.0) / KT:.3f} {coefficient('crump', 0.5) / KC:.4f}")
    0.649 1.1315
    """
    if family == Family.PLATE:
        return KT * 0.607 + KT * 0.042 * np.minimum(he_pe, MOST_HE_PE[family])
    return KC * np.minimum(1.09 + 0.083 * he_pe, 1.163)


def angle_iron_factor(H: Any) -> Array:
    """Give the rise in a sharp crest's share at low heads, where the nappe clings to the iron.

    WRC tested none. This is the ratio of Wessels and Rooseboom's equation 24 to their 20, for a
    deep pool; its use here is ours.

    >>> print(f"{angle_iron_factor(0.06):.3f} {angle_iron_factor(0.5):.3f}")
    1.146 1.000
    """
    return np.maximum(0.906 * (np.maximum(H, 0.0) + 0.001) ** -0.084, 1.0)
