"""Solve x = g(x) for whole arrays at once: the velocity-head equation of every weir."""

from __future__ import annotations

from typing import Callable, Union

import numpy as np

from .units import Array

Rows = Union[slice, Array]
Mapping = Callable[[Array, Rows], Array]

TOLERANCE = 1e-10  # m
_SECANT_STEPS = 30
_SCAN_STEPS = 48
_BISECTIONS = 36


def smallest_fixed_point(g: Mapping, ceiling: Array, guess: Array | None = None) -> Array:
    """The least x in [0, ceiling] with x = g(x), and NaN where there is none.

    ``g(x, rows)`` evaluates the elements that ``rows`` selects. Secants from the left reach
    the lower, subcritical root of a convex residual; what they miss is bracketed by a scan.
    """
    with np.errstate(all="ignore"):
        root = _secant(g, ceiling, np.zeros_like(ceiling) if guess is None else guess)
        missed = np.flatnonzero(np.isnan(root) & np.isfinite(ceiling))
        if missed.size:
            root[missed] = _scan(g, ceiling[missed], missed)
    return root


def _secant(g: Mapping, ceiling: Array, before: Array) -> Array:
    root = np.full(ceiling.size, np.nan)
    rows: Rows = slice(None)
    residual_before = g(before, rows) - before
    x = before + residual_before
    for _ in range(_SECANT_STEPS):
        residual = g(x, rows) - x
        size = np.abs(residual)
        inside = (x >= 0) & (x <= ceiling)
        root[rows] = np.where(inside & (size < TOLERANCE), x, np.nan)
        going = inside & (size >= TOLERANCE) & (size < np.abs(residual_before))
        if not going.any():
            break
        after = x - residual * (x - before) / (residual - residual_before)
        before, residual_before, x = x, residual, after
        if not going.all():
            rows = np.flatnonzero(going) if isinstance(rows, slice) else rows[going]
            before, residual_before = before[going], residual_before[going]
            x, ceiling = x[going], ceiling[going]
    return root


def _scan(g: Mapping, ceiling: Array, rows: Array) -> Array:
    trials = ceiling[:, None] * np.linspace(0, 1, _SCAN_STEPS + 1)
    flat = trials.ravel()
    crossed = (g(flat, np.repeat(rows, _SCAN_STEPS + 1)) <= flat).reshape(trials.shape)
    root = np.full(rows.size, np.nan)
    found = np.flatnonzero(crossed.any(axis=1))
    if found.size:
        first = crossed[found].argmax(axis=1)
        low, high = trials[found, np.maximum(first - 1, 0)], trials[found, first]
        root[found] = bisect(lambda x: g(x, rows[found]) <= x, low, high)
    return root


def bisect(is_past: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Where ``is_past`` turns true between ``low`` and ``high``, element by element."""
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        past = is_past(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return high
