"""Put a survey's points in order from the left bank to the right."""

from __future__ import annotations

import numpy as np

from ..base.units import Array

# A step back this small, in a survey otherwise in order, is an undercut or a leaning staff.
_UNDERCUT = 0.1  # m


def order_points(chainage: Array, elevation: Array) -> tuple[Array, Array]:
    """The points' order, and their chainages in that order. Vertical walls keep their sense."""
    order: Array = np.arange(chainage.size)
    if chainage[-1] < chainage[0]:
        order = order[::-1]
    walked = np.maximum.accumulate(chainage[order])
    if (walked - chainage[order]).max() <= min(_UNDERCUT, np.ptp(chainage) / 100):
        return order, walked
    order = np.argsort(chainage, kind="stable")
    ordered = chainage[order]
    for shared in np.unique(ordered[1:][np.diff(ordered) == 0]):
        start, stop = np.searchsorted(ordered, shared), np.searchsorted(ordered, shared, "right")
        wall = order[start:stop][np.argsort(elevation[order[start:stop]])]
        before = elevation[order[start - 1]] if start else np.inf
        after = elevation[order[stop]] if stop < order.size else np.inf
        order[start:stop] = wall[::-1] if before > after else wall
    return order, ordered


def is_two_surveys(chainage: Array, elevation: Array) -> bool:
    """Whether the points cross the whole section twice, on different beds."""
    steps = np.sign(np.diff(chainage))
    turns = np.flatnonzero(steps)
    turns = turns[1:][np.diff(steps[turns]) != 0]
    if not 1 <= turns.size <= 2:
        return False
    first, second = slice(None, turns[0] + 1), slice(turns[0] + turns.size - 1, None)
    runs = [set(zip(chainage[run], elevation[run])) for run in (first, second)]
    spans_all = min(np.ptp(chainage[first]), np.ptp(chainage[second])) > 0.9 * np.ptp(chainage)
    return bool(spans_all and min(map(len, runs)) >= 4 and runs[0] != runs[1])
