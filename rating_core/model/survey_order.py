"""Put a survey's points in order from the left bank to the right."""

from __future__ import annotations

import numpy as np

from .arrays import Array, as_list

# A step back this small, in a survey otherwise in order, is an undercut or a leaning staff.
_UNDERCUT = 0.1  # m

FEWEST_POINTS = 4  # of a section


def order_points(chainage: Array, elevation: Array) -> tuple[Array, Array]:
    """Give the points' order from the left bank, and their chainages in that order.

    The points of a wall are put in the order in which the bed runs, up it or down it.
    """
    order: Array = np.arange(chainage.size)
    if _only_rises(chainage):
        return order, chainage
    if chainage[-1] < chainage[0]:
        order = order[::-1]
    walked = np.maximum.accumulate(chainage[order])
    if (walked - chainage[order]).max() <= min(_UNDERCUT, np.ptp(chainage) / 100):
        is_sorted = _walls_run_one_way(walked, elevation[order])
        return _walls_turned(order, walked, elevation) if is_sorted else order, walked
    order = np.argsort(chainage, kind="stable")
    return _walls_turned(order, chainage[order], elevation), chainage[order]


def _only_rises(chainage: Array) -> bool:
    return bool((chainage[1:] > chainage[:-1]).all())


def _walls_run_one_way(chainage: Array, elevation: Array) -> bool:
    """Tell whether the walls all go up, or all go down.

    A surveyor goes down one wall and up the next. A spreadsheet's sort makes them all alike.
    """
    rises = np.diff(elevation)[np.diff(chainage) == 0]
    return bool((rises > 0).any() != (rises < 0).any())


def _walls_turned(order: Array, chainage: Array, elevation: Array) -> Array:
    """Turn each wall up or down, so that the line climbs and falls least between two high banks."""
    starts = np.flatnonzero(np.diff(chainage, prepend=-np.inf) > 0)
    order = order[np.lexsort((elevation[order], chainage))]
    levels, stops = elevation[order], np.append(starts[1:], order.size)
    if starts.size == order.size:
        return order
    # For each way of leaving a chainage, at its top or its foot: the least travel, and from where.
    sky = float(levels.max())
    travel, exits, came_from = [0.0, 0.0], (sky, sky), []
    for foot, top in [*zip(levels[starts].tolist(), levels[stops - 1].tolist()), (sky, sky)]:
        ways = [[travel[i] + abs(exits[i] - entry) for i in (0, 1)] for entry in (foot, top)]
        came_from.append([int(way[1] < way[0]) for way in ways])
        travel, exits = [min(way) for way in ways], (top, foot)
    goes_down = came_from[-1][0]
    for start, stop, before in zip(starts[::-1], stops[::-1], came_from[-2::-1]):
        if goes_down:
            order[start:stop] = order[start:stop][::-1]
        goes_down = before[goes_down]
    return order


def fresh_starts(chainage: Array, elevation: Array) -> list[int]:
    """Find the points at which the tape goes back to start another section, of whatever width.

    Each pass must run in order and climb both banks, as shots that fill in do not.
    """
    steps = np.diff(chainage)
    back = -steps * np.sign(np.sign(steps).sum())
    if chainage.size < 2 * FEWEST_POINTS or (back > 0).mean() > 1 / FEWEST_POINTS:
        return []
    # An overhang steps back only a little.
    starts = np.flatnonzero(back > np.ptp(chainage) / 4) + 1
    passes = list(zip(np.split(chainage, starts), np.split(elevation, starts)))
    bank = np.ptp(elevation) / 4
    are_whole = all(
        z.size >= FEWEST_POINTS and min(z[0], z[-1]) > z.min() + bank for _, z in passes
    )
    are_copies = len({frozenset(zip(x, z)) for x, z in passes}) == 1
    return as_list(starts) if are_whole and not are_copies else []


def is_two_surveys(chainage: Array, elevation: Array) -> bool:
    """Tell whether the points cross the whole section twice, on different beds."""
    if _only_rises(chainage):
        return False
    if fresh_starts(chainage, elevation):
        return True
    steps = np.sign(np.diff(chainage))
    turns = np.flatnonzero(steps)
    turns = turns[1:][np.diff(steps[turns]) != 0]
    if not 1 <= turns.size <= 2:
        return False
    first, second = slice(None, turns[0] + 1), slice(turns[0] + turns.size - 1, None)
    runs = [set(zip(chainage[run], elevation[run])) for run in (first, second)]
    spans_all = min(np.ptp(chainage[first]), np.ptp(chainage[second])) > 0.9 * np.ptp(chainage)
    return bool(spans_all and min(map(len, runs)) >= FEWEST_POINTS and runs[0] != runs[1])
