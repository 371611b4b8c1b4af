"""Four corrections for a drowned plate, all by s = h2/h in gauged heads."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array
from .laws import AS_PUBLISHED, Drowning, Heads, Limit, at_least, at_most, past_modular_limit

# h/P, modular limit, then k, a, m, n of f = k (a - s^m)^n.
_HRW_CURVES = (
    (0.5, 0.00, 1.007, 0.975, 1.45, 0.265),
    (1.0, 0.20, 1.026, 0.960, 1.55, 0.242),
    (1.5, 0.50, 1.098, 0.952, 1.75, 0.220),
    (2.0, 0.63, 1.155, 0.950, 1.85, 0.219),
)


def villemonte(s: Any) -> Array:
    """f = (1 - s^1.5)^0.385 (Wessels and Rooseboom 2009, eq. 26).

    >>> print(f"{villemonte(0.6):.4f}")
    0.7861
    """
    return (1 - s**1.5) ** 0.385


def wessels_head(s: Any) -> Array:
    """Give the equivalent modular head over h, at most 1 (Wessels and Rooseboom 2009, eq. 27-30).

    >>> print(f"{wessels_head(0.6):.4f}")
    0.9014
    """
    b = -0.3407 - 0.3062 * s
    c = 0.6288 * s**2 + 0.1016 * s - 0.6096
    alpha = (-b + np.sqrt(b**2 - 4 * c)) / 2
    return np.minimum(np.sqrt(1 - s**2) / alpha, 1.0)


def hrw(s: Any, h_over_P: Any, over: float = AS_PUBLISHED) -> Array:
    """f from the four curves of SR564 9.2, read linearly between them and held outside.

    >>> print(f"{hrw(0.8, 1.25):.4f}")
    0.7810
    """
    held = np.clip(h_over_P, 0.5, 2.0)
    factor: Any = 0.0
    for ratio, modular_limit, k, a, m, n in _HRW_CURVES:
        curve = past_modular_limit(k * (a - s**m) ** n, s, modular_limit, over)
        factor = factor + curve * np.maximum(1 - np.abs(held - ratio) / 0.5, 0.0)
    return factor


def blend(s: Any, h_over_P: Any, over: float = AS_PUBLISHED) -> Array:
    """f by `villemonte` up to h/P = 0.25, by `hrw` from 0.5, and linearly between (ours).

    The mix was chosen on the USGS's curves (TWRI 3-A5, figure 4), which it meets to -3 to +10 %.

    >>> print(f"{blend(0.6, 0.2):.4f} {blend(0.8, 1.25):.4f}")
    0.7861 0.7810
    """
    share = np.clip((h_over_P - 0.25) / 0.25, 0.0, 1.0)
    return (1 - share) * villemonte(s) + share * hrw(s, h_over_P, over)


def _hrw_limits(heads: Heads) -> list[Limit]:
    ratio = heads.over_depth(heads.h)
    return [at_least("h/P when drowned", ratio, 0.5), at_most("h/P when drowned", ratio, 2.0)]


PLATE_DROWNINGS = {
    "blend": Drowning(
        "Villemonte (1947) over a deep pool, and SR564 section 9.2 over a shallow one",
        lambda crest: 0.97,
        lambda crest, heads, s, over: blend(s, heads.over_depth(heads.h), over),
        limits=lambda heads: _hrw_limits(heads)[1:],
    ),
    "wessels": Drowning(
        "Wessels and Rooseboom (2009), equations 27 to 30",
        lambda crest: 0.98,
        equivalent_head=wessels_head,
    ),
    "villemonte": Drowning(
        "Villemonte (1947), as Wessels and Rooseboom (2009) give it",
        lambda crest: 1 - 1e-6,
        lambda crest, heads, s, over: villemonte(s),
    ),
    "hrw": Drowning(
        "SR564, section 9.2",
        lambda crest: 0.97,
        lambda crest, heads, s, over: hrw(s, heads.over_depth(heads.h), over),
        limits=_hrw_limits,
    ),
}
