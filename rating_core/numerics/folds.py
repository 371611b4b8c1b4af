"""Keep a root of x = g(x) from jumping as g changes.

In q = sqrt(x), a trial above the root that misses by r holds the answer up to q - r / m, for a
small slope m. As a root vanishes in a fold its miss grows from nothing, so the answer slides down
to the next root. Where the residual is everywhere steeper than m, nothing changes.
"""

from __future__ import annotations

import numpy as np

from .arrays import Array
from .roots import FORMULA_STEP, Mapping

_LEAST_SLOPE = 0.05
_TRIALS, _CLOSER_TRIALS, _ZOOMS = 49, 9, 6
_NUDGE = 1e-7  # of x


def across_folds(g: Mapping, rows: Array, root: Array, top: Array) -> Array:
    """``root``, raised where a trial under ``top`` holds it up.

    It is NaN where the fold is too deep to cross: g(x) misses x by more than a formula's step, or
    has been greater on the way up from the root.
    """
    if not rows.size:
        return root
    least, most = np.sqrt(root), np.sqrt(top)
    q = np.linspace(least, most, _TRIALS, axis=1)
    implied = _implied(g, rows, q)
    held = _held(q, implied)
    is_peak = np.diff(held, axis=1, append=-np.inf) < 0
    is_peak &= np.diff(held, axis=1, prepend=np.inf) >= 0
    peak = q[np.arange(rows.size), np.where(is_peak, held, -np.inf).argmax(axis=1)]
    # A narrow peak may hide beside the root, or between trials that are both lower than it.
    best = np.maximum(*(_highest_near(g, rows, start, least, most) for start in (least, peak)))
    x = best**2
    reached, just_under = g(x, rows), g(x * (1 - _NUDGE), rows)
    passed = np.maximum(np.where(q < best[:, None], implied, 0.0).max(axis=1) ** 2, just_under)
    is_crossed = (reached >= passed) & (np.abs(reached - x) <= FORMULA_STEP * x)
    return np.where(x > root * (1 + _NUDGE), np.where(is_crossed, x, np.nan), root)


def _implied(g: Mapping, rows: Array, q: Array) -> Array:
    return np.sqrt(g(q.ravel() ** 2, np.repeat(rows, q.shape[1]))).reshape(q.shape)


def _held(q: Array, implied: Array) -> Array:
    return np.nan_to_num(q - np.maximum(q - implied, 0.0) / _LEAST_SLOPE)


def _highest_near(g: Mapping, rows: Array, centre: Array, least: Array, most: Array) -> Array:
    best, reach = least, (most - least) / (_TRIALS - 1)
    for _ in range(_ZOOMS):
        low, high = np.maximum(centre - reach, least), np.minimum(centre + reach, most)
        q = np.linspace(low, high, _CLOSER_TRIALS, axis=1)
        held = _held(q, _implied(g, rows, q))
        best, centre = np.maximum(best, held.max(axis=1)), q[np.arange(rows.size), held.argmax(1)]
        reach = (high - low) / (_CLOSER_TRIALS - 1)
    return best
