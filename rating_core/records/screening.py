"""Find a logger's faults in its stages: spikes, drop-outs, a stuck sensor, and steps.

The tests are after the IOOS QARTOD manuals. The thresholds are ours. Every function takes readings
in order of time, with no blanks.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array, as_list
from ..model.flags import Flag
from ..model.units import DAY, HOUR

_REACH = 48  # readings on each side, whose steps show what is usual
_UNUSUAL = 6.0  # times the 90th percentile of those steps
_LEAST_SPIKE, _LEAST_STEP = 0.05, 0.02  # m
_LONGEST_SPIKE = 4  # readings
_LONGEST_STEP = 6 * HOUR  # between its two readings
_LONGEST_DROPOUT = 120 * DAY
_STUCK = 10.0  # times as long as 99 % of the other runs of one value
_FEWEST_FLOODS = 5  # that must show a river to fall slowly, at long intervals
_BLOCK = 20_000  # jumps judged at once


@dataclass(frozen=True)
class Fault:
    """A finding on the readings from ``start`` to ``end`` [s], both included.

    ``size`` [m] is the jump, or the stage at which the sensor stuck. ``volume`` [m3] is what is at
    stake.
    """

    kind: Flag
    start: float
    end: float
    size: float
    is_left_out: bool = True
    volume: float = 0.0


def _jumps(stage: Array, least: float) -> Array:
    """List the readings that are followed by a jump, far greater than the steps around it."""
    sizes = np.diff(stage)
    np.abs(sizes, out=sizes)
    width = min(2 * _REACH + 1, sizes.size)
    large, found = np.flatnonzero(sizes > least), [np.empty(0, int)]
    for start in range(0, large.size, _BLOCK):
        rows = large[start : start + _BLOCK]
        around = sizes[np.clip(rows - _REACH, 0, sizes.size - width)[:, None] + np.arange(width)]
        found.append(rows[sizes[rows] > _UNUSUAL * np.quantile(around, 0.9, axis=1)])
    return np.concatenate(found)


def excursions(seconds: Array, stage: Array, crest: float) -> Iterator[Fault]:
    """Yield the spikes and the drop-outs: jumps that are undone as suddenly."""
    jumps, end = _jumps(stage, _LEAST_SPIKE), 0
    has_slow_floods = _has_slow_floods(stage, jumps)
    for row in as_list(jumps):
        if row < end:
            continue
        kind, back = Flag.SPIKE, _end_of_spike(stage, row)
        is_frequent = seconds[back] - seconds[row] <= (back - row) * HOUR * 1.01
        # At longer intervals a whole flood may fit in one reading, unless this river's never do.
        if not is_frequent and not (has_slow_floods and back == row + 2):
            back = 0
        if not back and stage[row + 1] < crest < stage[row]:
            kind, back = Flag.DROPOUT, _end_of_dropout(seconds, stage, row, crest)
        if back:
            end, size = back, float(stage[row + 1] - stage[row])
            yield Fault(kind, float(seconds[row + 1]), float(seconds[back - 1]), size)


def _end_of_spike(stage: Array, row: int) -> int:
    """Give the reading at which a jump from ``row`` is undone; 0 if it is not.

    A flood rises fast, but falls slowly. So a rise must end in a drop as sudden, to a stage that
    then falls no further.
    """
    apart = stage[row + 1 : row + _LONGEST_SPIKE + 3] - stage[row]
    for count in range(1, min(apart.size, _LONGEST_SPIKE + 1)):
        shares = apart / np.abs(apart[:count]).max()
        last, left, later = shares[count - 1], shares[count], shares[min(count + 1, apart.size - 1)]
        is_dip_undone = apart[0] < 0 and abs(left) < 0.5
        is_rise_undone = apart[0] > 0 and abs(left) < 0.2 and last - left > 0.5
        if is_dip_undone or (is_rise_undone and left - later < 0.05):
            return row + 1 + count
    return 0


def _has_slow_floods(stage: Array, jumps: Array) -> bool:
    """Tell whether a record has several sudden rises, and most of them outlast a reading."""
    rises = jumps[(stage[jumps + 1] > stage[jumps]) & (jumps + 2 < stage.size)]
    left = (stage[rises + 2] - stage[rises]) / (stage[rises + 1] - stage[rises])
    return bool((left > 0.3).sum() >= max(_FEWEST_FLOODS, 0.7 * rises.size))


def _end_of_dropout(seconds: Array, stage: Array, row: int, crest: float) -> int:
    """Give the reading at which a stage that fell below the crest leaps back; 0 if it does not."""
    ahead = stage[row + 1 : np.searchsorted(seconds, seconds[row] + _LONGEST_DROPOUT)]
    back = int(np.argmax(ahead > crest)) if ahead.size else 0
    drop = stage[row] - stage[row + 1]
    # A river that has stopped comes back from its crest, and a sensor from where it fell to.
    is_sudden = back and ahead[back] - ahead[back - 1] > max(_LEAST_SPIKE, drop / 2)
    return row + 1 + back if is_sudden else 0


def stuck_runs(seconds: Array, stage: Array, crest: float) -> Iterator[Fault]:
    """Yield the times for which the sensor held one value. A dry weir does so by nature."""
    is_held = stage[1:] == stage[:-1]
    firsts, lasts = np.flatnonzero(np.diff(is_held, prepend=False, append=False)).reshape(-1, 2).T
    counts, every = lasts + 1 - firsts, stage.size - int(is_held.sum())
    if every < 2:
        return
    longer = 1 + (every - 1) // 100  # The run itself, and 1 % of the others.
    usual = np.partition(counts, -longer - 1)[-longer - 1] if counts.size > longer else 1
    is_long = (seconds[lasts] - seconds[firsts] > DAY) & (counts >= _STUCK * usual)
    runs = np.column_stack([firsts, lasts])[is_long & (stage[firsts] > crest)]
    if not runs.size:
        return
    is_moving = np.ones(stage.size, bool)
    for first, last in runs:
        is_moving[first : last + 1] = False
    median = np.median(stage[is_moving]) if is_moving.any() else np.inf
    for first, last in runs:
        times, held = (float(seconds[first]), float(seconds[last])), float(stage[first])
        yield Fault(Flag.STUCK, *times, held, is_left_out=bool(held > median))


def steps(seconds: Array, stage: Array) -> Iterator[Fault]:
    """Yield the jumps that stay. Gates make them too, so their readings are kept."""
    rows = _jumps(stage, _LEAST_STEP)
    for row in as_list(rows[seconds[rows + 1] - seconds[rows] <= _LONGEST_STEP]):
        size, time = float(stage[row + 1] - stage[row]), float(seconds[row + 1])
        soon, later = (_change(stage, row, count) / size for count in (_LONGEST_SPIKE, _REACH))
        if abs(soon - 1) < 0.3 and later > 0.6 and not (size > 0 and _recedes(seconds, stage, row)):
            yield Fault(Flag.AFTER_STEP, time, time, size, is_left_out=False)


def _change(stage: Array, row: int, count: int) -> float:
    """Give the median of so many readings after ``row``, less that of those up to it."""
    before, after = stage[max(row + 1 - count, 0) : row + 1], stage[row + 1 : row + 1 + count]
    return float(np.median(after) - np.median(before))


def _recedes(seconds: Array, stage: Array, row: int) -> bool:
    """Tell whether a rise is a flood's: the stage falls faster after it than before."""
    least = max(0.1 * (stage[row + 1] - stage[row]), _LEAST_STEP / 2)
    for time in (6 * HOUR, DAY):
        first, end = np.searchsorted(seconds, [seconds[row] - time, seconds[row + 1] + time])
        before, after = (s[0] - s.min() for s in (stage[first : row + 1], stage[row + 1 : end]))
        if after - before > least:
            return True
    return False
