"""Find roots, above all of a weir's velocity-head equation x = g(x), for whole arrays at once."""

from __future__ import annotations

import math
from typing import Callable, Union

import numpy as np

from ..model.arrays import Array

Rows = Union[slice, Array]
# The g of x = g(x), for the readings in ``rows``.
Equation = Callable[[Array, Rows], Array]

TOLERANCE = 1e-10  # m
_SECANT_STEPS = 30
_FEW = 200
_GUESSES = 7  # by the secant, before it is given up for halving
_SETTLED = 1e-11  # of the root
_SCAN_STEPS = 48
_AT_ONCE = 3000  # trials, past which a call of g takes time in proportion
_BISECTIONS = 36
_FLAT = 0.3  # a slope of the residual in sqrt(x); a still pool's is 1
_FORMULA_STEP = 0.04  # of a velocity head, which is 2 % of the flow

# For `across_folds`.
_LEAST_SLOPE = 0.05
_TRIALS, _CLOSER_TRIALS, _ZOOMS = 49, 9, 6
_NUDGE = 1e-7  # of x


def smallest_fixed_point(g: Equation, ceiling: Array) -> Array:
    """Find the least x in [0, ceiling] with x = g(x), and give NaN where there is none.

    ``g(x, rows)`` evaluates the elements that ``rows`` selects. Secants from the left reach
    the lower, subcritical root of a convex residual; what they miss is bracketed by a scan.
    """
    with np.errstate(all="ignore"):
        root = _secant(g, ceiling, np.zeros(ceiling.size))
        missed = (np.isnan(root) & np.isfinite(ceiling)).nonzero()[0]
        if missed.size:
            root[missed] = _scan(g, ceiling[missed], missed)
    return root


def _secant(g: Equation, ceiling: Array, before: Array) -> Array:
    """Find roots by secants that start at ``before``; NaN where they stray or do not settle."""
    root = np.full(ceiling.size, np.nan)
    rows: Rows = slice(None)
    residual_before = g(before, rows) - before
    x, size_before = before + residual_before, np.abs(residual_before)
    for steps_left in reversed(range(_SECANT_STEPS)):
        residual = g(x, rows) - x
        size = np.abs(residual)
        inside = (x >= 0) & (x <= ceiling)
        going = inside & (size >= TOLERANCE) & (size < size_before)
        count = np.count_nonzero(going) if steps_left else 0
        # Those that have ended stand still, until there are enough to be worth leaving out.
        is_thinned = x.size - count > max(count, _FEW)
        if is_thinned or not count:
            root[rows] = np.where(inside & (size < TOLERANCE), x, np.nan)
        if not count:
            break
        after = np.where(going, x - residual * (x - before) / (residual - residual_before), x)
        before, residual_before, size_before, x = x, residual, size, after
        if is_thinned:
            kept = going.nonzero()[0]
            rows = kept if isinstance(rows, slice) else rows[kept]
            before, residual_before, size_before, x, ceiling = (
                values[kept] for values in (before, residual_before, size_before, x, ceiling)
            )
    return root


def _scan(g: Equation, ceiling: Array, rows: Array) -> Array:
    """Find the least root by even steps up to ``ceiling``; NaN where there is none."""
    trials = ceiling[:, None] * np.linspace(0, 1, _SCAN_STEPS + 1)
    flat = trials.ravel()
    crossed = (g(flat, np.repeat(rows, _SCAN_STEPS + 1)) <= flat).reshape(trials.shape)
    root = np.full(rows.size, np.nan)
    found = np.flatnonzero(crossed.any(axis=1))
    if found.size:
        first = crossed[found].argmax(axis=1)
        low, high = trials[found, np.maximum(first - 1, 0)], trials[found, first]
        root[found] = _checked_root(g, rows[found], low, high)
    return root


def _checked_root(g: Equation, rows: Array, low: Array, high: Array) -> Array:
    """Find the root in each bracket, and give NaN where it closes on a jump of g instead.

    Only a published formula's own small step is let pass.
    """
    root = _smooth_root(g, rows, low, high)
    rest = np.flatnonzero(np.isnan(root))
    if rest.size:
        x = bisect(lambda x: g(x, rows[rest]) <= x, low[rest], high[rest])
        is_root = np.abs(g(x, rows[rest]) - x) <= 10 * TOLERANCE + _FORMULA_STEP * x
        root[rest] = np.where(is_root, x, np.nan)
    return root


def _smooth_root(g: Equation, rows: Array, low: Array, high: Array) -> Array:
    """Find roots by a few secants from the bracket's ends; NaN where they do not settle in it."""
    before, x = low, high
    residual_before, residual = g(before, rows) - before, g(x, rows) - x
    for _ in range(_GUESSES):
        is_settled = np.abs(residual) <= _SETTLED * x
        if is_settled.all():
            break
        after = np.clip(x - residual * (x - before) / (residual - residual_before), low, high)
        before, x = x, np.where(is_settled | np.isnan(after), x, after)
        residual_before, residual = residual, g(x, rows) - x
    return np.where((np.abs(residual) <= _SETTLED * x) & (x > low), x, np.nan)


def largest_fixed_point(
    g: Equation, top: Array, is_rough: Callable[[Array, Rows], Array]
) -> tuple[Array, Array]:
    """Find the greatest x under ``top`` at which g(x) - x falls through zero, or else NaN.

    It scans down in even steps of sqrt(x). A root is refused if the residual turned back on the
    way, for then it lies past a fold, and is reached from the top only by a jump. ``is_rough``
    marks where g has a step or a kink that must not be taken for a fold.

    Also returns where the residual was flat enough on the way for `across_folds` to matter.
    """
    root, rows = np.full(top.size, np.nan), np.arange(top.size)
    low, high = root.copy(), root.copy()
    above, residual_above = top, np.sqrt(g(top, rows)) - np.sqrt(top)
    may_fold = residual_above <= 0
    is_flat, flat_rise = np.zeros(top.size, bool), _FLAT * np.sqrt(top) / _SCAN_STEPS
    shares = np.linspace(1, 0, _SCAN_STEPS + 1)[1:, None] ** 2
    while rows.size and shares.size:
        # For a few readings, several steps cost little more than one. Each is a row of x.
        steps = min(_AT_ONCE // rows.size + 1, _SCAN_STEPS // 3)
        x, shares = top[rows] * shares[:steps], shares[steps:]
        owners = np.broadcast_to(rows, x.shape)
        residual = np.sqrt(g(x.ravel(), owners.ravel())).reshape(x.shape) - np.sqrt(x)
        x_before = np.concatenate([above[None], x[:-1]])
        before = np.concatenate([residual_above[None], residual[:-1]])
        crossed = (residual >= 0) & (before < 0)
        turned = may_fold[rows] & (residual < before) & ~np.logical_or.accumulate(crossed)
        if turned.any():
            turned[turned.copy()] = ~is_rough(x_before[turned], owners[turned])
        has_ended = np.logical_or.accumulate(crossed | turned)
        is_reached = np.ones(x.shape, bool)
        is_reached[1:] = ~has_ended[:-1]
        is_flat[rows] |= (is_reached & (residual - before < flat_rise[rows])).any(axis=0)
        crossed &= is_reached
        low[owners[crossed]], high[owners[crossed]] = x[crossed], x_before[crossed]
        going = ~has_ended[-1]
        rows, above, residual_above = rows[going], x[-1, going], residual[-1, going]
    found = np.flatnonzero(np.isfinite(low))
    if found.size:
        root[found] = _checked_root(g, found, low[found], high[found])
    return root, is_flat & np.isfinite(root)


def bisect(
    is_past: Callable[[Array], Array], low: Array, high: Array, halvings: int = _BISECTIONS
) -> Array:
    """Find where ``is_past`` turns true between ``low`` and ``high``, element by element."""
    for _ in range(halvings):
        middle = (low + high) / 2
        past = is_past(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return high


def last_below_zero(rising: Callable[[float], float], top: float, precision: float) -> float:
    """Find where bisection from 0 to ``top`` would end, in fewer trials if ``rising`` is smooth.

    It is below zero at 0, and not at ``top``, where it may be infinite.

    >>> last_below_zero(lambda x: x * x - 2, 4.0, 0.001)
    1.4140625
    """
    cells = 2 ** max(math.ceil(math.log2(top / precision)), 0)
    low, high = 0, cells
    tried, trial = [(0, rising(0.0))], max(cells // 16, 1)
    while high - low > 1:
        value = rising(top * trial / cells)
        low, high = (trial, high) if value < 0 else (low, trial)
        tried.append((trial, value))
        (before, earlier), slope = tried[-2], 0.0
        if math.isfinite(value + earlier) and len(tried) <= _GUESSES:
            slope = (value - earlier) / (trial - before)
        guess = trial - value / slope if slope > 0 else math.nan
        is_inside = low <= guess <= high
        trial = min(max(int(guess), low + 1), high - 1) if is_inside else (low + high) // 2
    return top * low / cells


def across_folds(g: Equation, rows: Array, root: Array, top: Array) -> Array:
    """Raise ``root`` where a trial under ``top`` holds it up, so it does not jump as g changes.

    In q = sqrt(x), a trial above the root that misses by r holds the answer up to q - r / m, for a
    small slope m. As a root vanishes in a fold its miss grows from nothing, so the answer slides
    down to the next root. Where the residual is everywhere steeper than m, nothing changes.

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
    is_crossed = (reached >= passed) & (np.abs(reached - x) <= _FORMULA_STEP * x)
    return np.where(x > root * (1 + _NUDGE), np.where(is_crossed, x, np.nan), root)


def _implied(g: Equation, rows: Array, q: Array) -> Array:
    """Give sqrt(g(q^2)) for a table of trials, with a row for each reading."""
    return np.sqrt(g(q.ravel() ** 2, np.repeat(rows, q.shape[1]))).reshape(q.shape)


def _held(q: Array, implied: Array) -> Array:
    """Give the value up to which each trial ``q`` holds the answer."""
    return np.nan_to_num(q - np.maximum(q - implied, 0.0) / _LEAST_SLOPE)


def _highest_near(g: Equation, rows: Array, centre: Array, least: Array, most: Array) -> Array:
    """Find the greatest `_held` value near ``centre``, by closer and closer trials."""
    best, reach = least, (most - least) / (_TRIALS - 1)
    for _ in range(_ZOOMS):
        low, high = np.maximum(centre - reach, least), np.minimum(centre + reach, most)
        q = np.linspace(low, high, _CLOSER_TRIALS, axis=1)
        held = _held(q, _implied(g, rows, q))
        best, centre = np.maximum(best, held.max(axis=1)), q[np.arange(rows.size), held.argmax(1)]
        reach = (high - low) / (_CLOSER_TRIALS - 1)
    return best
