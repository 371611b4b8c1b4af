"""Spot flows at a silted-in weir, from a half-inch square rod stood on its crest.

Corey and McFall, Idaho Agricultural Experiment Station Research Bulletin 47.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array, as_array
from ...model.flags import Flag, no_flags, raise_flag
from ...model.units import CUSEC, FOOT

# The rod readings [ft] that the laboratory tested.
_TESTED_FULL_WIDTH = (0.065, 0.22)
_TESTED_CONTRACTED = (0.13, 0.32)


def rod_discharge(width: Any, reading: Any, contracted: Any = False) -> tuple[Array, Array]:
    """The flow over a silted-in weir, from a rod stood on its crest.

    In feet and cusecs, Q = 3.369 L H^1.549 at full width, and 3.496 (L - 0.2 H) H^1.593
    with end contractions, for H <= L/3.

    Parameters
    ----------
    width, reading : array_like
        Of the crest, and of the water on the rod's upstream face [m].
    contracted : array_like of bool

    Returns
    -------
    discharge : ndarray
        [m3/s]
    flags : ndarray

    Examples
    --------
    >>> flow, flags = rod_discharge(2 * FOOT, 0.5 * FOOT, [False, True])
    >>> print(*(f"{q / CUSEC:.3f}" for q in flow))
    2.303 2.202
    """
    L, rod, narrowed = np.broadcast_arrays(
        as_array(width) / FOOT, as_array(reading) / FOOT, as_array(contracted) != 0
    )
    H = np.maximum(rod, 0.0)
    cusecs = np.where(narrowed, 3.496 * (L - 0.2 * H) * H**1.593, 3.369 * L * H**1.549)
    least, most = (
        np.where(narrowed, *pair) for pair in zip(_TESTED_CONTRACTED, _TESTED_FULL_WIDTH)
    )
    flags = no_flags(H.size)
    raise_flag(flags, Flag.MISSING, np.isnan(cusecs))
    raise_flag(flags, Flag.BELOW_CREST, rod <= 0)
    raise_flag(flags, Flag.LOW_HEAD, (rod > 0) & (rod < least - 1e-9))
    raise_flag(flags, Flag.OUT_OF_RANGE, rod > np.minimum(most, L / 3) + 1e-9)
    return np.where(cusecs >= 0, cusecs * CUSEC, np.nan), flags
