"""Correct a logger's drift and steps by readings of the staff gauge.

The correction is prorated in time, after USGS practice. The handling of steps is ours.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..model.arrays import Array, as_list
from ..model.units import HOUR
from .screening import Fault

_IGNORED = 0.003  # m
_FURTHEST = 3 * HOUR  # from a check to the logger's nearest reading
_WATCH_ERROR, _MOST_MOVED = 600.0, 0.01  # s, and what the stage may move in that time [m]
_LEAST_CONTRADICTION = 0.03  # m
_FURTHEST_GAUGING = 0.1  # m
_MOST_STEPS = 10  # of which every choice is tried, between two checks
_STEP_COST = 0.002  # m that a step must explain, to be chosen


def _none() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Adjustment:
    """What check readings add to a logger's stages.

    The checks at ``times`` [s] give the ``offsets`` [m]: the staff gauge less the logger. ``steps``
    are those of the logger that are taken out. ``doubted`` has the time and the offset of each
    check that the others contradict.
    """

    times: Array = field(default_factory=_none)
    offsets: Array = field(default_factory=_none)
    steps: Sequence[Fault] = ()
    doubted: Sequence[tuple[float, float]] = ()

    def at(self, seconds: Array) -> Array:
        """Give the correction [m] at each time. Outside the checks, the nearest holds."""
        if not self.times.size:
            return np.zeros(seconds.size)
        return np.interp(seconds, self.times, self.drift) - self._stepped(seconds)

    @property
    def drift(self) -> Array:
        """The offsets, but for what the steps explain."""
        return self.offsets + self._stepped(self.times)

    def _stepped(self, seconds: Array) -> Array:
        sums = np.cumsum([0.0, *(step.size for step in self.steps)])
        return sums[np.searchsorted([step.start for step in self.steps], seconds, "right")]

    def doubt_at(self, seconds: Array) -> Array:
        """Give the margin [m]: none at a check, and half the drift midway to the next."""
        if self.times.size < 2:
            return np.zeros(seconds.size)
        knots, margins = np.zeros((2, 2 * self.times.size - 1))
        knots[::2], knots[1::2] = self.times, (self.times[1:] + self.times[:-1]) / 2
        margins[1::2] = np.abs(np.diff(self.drift)) / 2
        return np.interp(seconds, knots, margins)


def offsets_at(seconds: Array, stage: Array, times: Array, read: Array) -> Array:
    """Give each check's stage less the logger's; NaN where the two cannot be compared."""
    after = np.clip(np.searchsorted(seconds, times), 1, seconds.size - 1)
    (start, end), (first, last) = (each[np.array([after - 1, after])] for each in (seconds, stage))
    apart = np.minimum(np.abs(times - start), np.abs(times - end))
    logged = first + (last - first) * np.clip((times - start) / (end - start), 0, 1)
    is_steady = np.abs(last - first) * _WATCH_ERROR / (end - start) <= _MOST_MOVED
    offsets = np.where((apart <= _FURTHEST) & is_steady, read - logged, np.nan).round(5)
    return np.where(np.abs(offsets) < _IGNORED, 0.0, offsets)


def reconcile(
    times: Array, offsets: Array, is_gauging: Array, is_vouched: Array, steps: Sequence[Fault]
) -> Adjustment:
    """Make the adjustment of checks in order of time, without those that others contradict.

    A gauging was not made to check the logger, so it must also lie near what the others say.
    """

    def of(rows: Array) -> Adjustment:
        return Adjustment(
            times[rows], offsets[rows], _explaining_steps(times[rows], offsets[rows], steps)
        )

    def agreeing(rows: Array) -> Array:
        used = rows
        while (odd := _contradicted(of(used).drift, is_vouched[used])).size:
            used = np.delete(used, odd)
        # If many contradict each other, the few that are left may agree only by chance.
        return used if rows.size - used.size <= max(rows.size / 3, 1) else rows[is_vouched[rows]]

    expected = of(agreeing(np.flatnonzero(~is_gauging))).at(times)
    if (
        is_gauging.all()
        and times.size > 2
        and np.median(np.abs(np.diff(offsets))) < _LEAST_CONTRADICTION
    ):
        expected = offsets
    is_near = np.abs(offsets - expected) <= _FURTHEST_GAUGING
    used = agreeing(np.flatnonzero(~is_gauging | is_near | is_vouched))
    doubted = np.delete(np.column_stack([times, offsets]), used, axis=0)
    return replace(of(used), doubted=[(time, offset) for time, offset in as_list(doubted)])


def _explaining_steps(times: Array, offsets: Array, steps: Sequence[Fault]) -> list[Fault]:
    """Choose, between each two checks, the steps that best explain the change in the offset."""
    edges = np.searchsorted([step.start for step in steps], times, "right")
    chosen = []
    for first, end, change in zip(edges, edges[1:], np.diff(offsets)):
        own = sorted(steps[first:end], key=lambda step: -abs(step.size))[:_MOST_STEPS]
        if own:
            choices = np.arange(2 ** len(own))[:, None] >> np.arange(len(own)) & 1
            left = np.abs(change + choices @ [step.size for step in own])
            best = choices[np.argmin(left + _STEP_COST * choices.sum(axis=1))]
            chosen += [step for step, is_taken in zip(own, best) if is_taken]
    return sorted(chosen, key=lambda step: step.start)


def _contradicted(drift: Array, is_vouched: Array) -> Array:
    """List the checks that stand far from two neighbours which agree with each other.

    At either end, those are the next two, and it must stand further: the drift may have set in.
    """
    if drift.size < 3:
        return np.empty(0, int)
    rows = np.arange(drift.size)
    one, other = drift[np.r_[2, rows[:-1]]], drift[np.r_[rows[1:], -3]]
    apart = np.minimum(np.abs(drift - one), np.abs(drift - other))
    least = np.maximum(_LEAST_CONTRADICTION, 3 * np.abs(one - other))
    least[[0, -1]] *= 3
    excess = np.where(is_vouched, 0.0, apart / least)
    beside = np.pad(excess, 1)
    return np.flatnonzero((excess > 1) & (excess > beside[:-2]) & (excess >= beside[2:]))
