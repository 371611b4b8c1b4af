"""The WRC method for compound weirs without dividing walls (Report 442/1/95, 15.1)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base.units import KC, KT, Array

MOST_HE_PE = {"plate": 2.0, "crump": 5.0}
LEAST_HEAD = {"plate": 0.03, "crump": 0.06}
UNCERTAINTY = 4.0  # % at 95 %


def coefficient(family: str, he_pe: Any) -> Array:
    """Cd KT or Cd KC, for Q = that times sum(b H^1.5). Past its range Cd is held.

    >>> print(f"{coefficient('plate', 1.0) / KT:.3f} {coefficient('crump', 0.5) / KC:.4f}")
    0.649 1.1315
    """
    if family == "plate":
        return KT * 0.607 + KT * 0.042 * np.minimum(he_pe, MOST_HE_PE[family])
    return KC * np.minimum(1.09 + 0.083 * he_pe, 1.163)
