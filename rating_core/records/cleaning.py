"""Turn a logger's stages into those that are used: edited, screened, checked and filled.

The readings themselves never change. A `Cleaning` is made from a whole record, and is then applied
to it part by part. The rules are ours.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, blocks
from ..model.caching import cached_property
from ..model.flags import Flag, no_flags, raise_flag
from ..model.station import Station
from ..model.units import DAY, DAYS_PER_YEAR, HOUR
from ..model.vocabulary import EditAction
from .checks import Adjustment, offsets_at, reconcile
from .screening import Fault, excursions, steps, stuck_runs

LONGEST_FILLED = 6 * HOUR
_NO_RISE = 0.005  # m, which is a logger's noise
LARGE_STEP = 0.05  # m
_LARGE_SHARE = 0.01  # of the record's volume, or of a year's
_SAMPLES = 2000  # of the readings, for a rough volume

FlowOf = Callable[[Array], Array]


class Period(NamedTuple):
    """An edit, from its first time to its last [s] on the record's clock."""

    action: EditAction
    start: float
    end: float
    shift: float


class Cleaned(NamedTuple):
    """Each reading's stage as used [m], NaN if it is left out; its flags; and its margin [m]."""

    stage: Array
    flags: Array
    doubt: Array


class OpenStep(NamedTuple):
    """A large step that nothing settles, and the time [s] that it may have put out by ``error``."""

    step: Fault
    start: float
    end: float
    error: float


def _within(seconds: Array, spans: Sequence[Fault | Period | OpenStep]) -> Array:
    """Mark the times that lie in any of the spans, which may overlap."""
    is_inside = np.zeros(seconds.size, bool)
    if spans:
        starts, ends = np.sort([[span.start for span in spans], [span.end for span in spans]])
        for block in blocks(seconds.size):
            begun = np.searchsorted(starts, seconds[block], "right")
            is_inside[block] = begun > np.searchsorted(ends, seconds[block], "left")
    return is_inside


@dataclass(frozen=True, eq=False)
class Cleaning:
    """What is done to one station's record.

    ``seconds`` and ``stage`` are the readings that are used, as corrected. A record whose readings
    ``are_days`` holds daily means.
    """

    seconds: Array
    stage: Array
    faults: Sequence[Fault] = ()  # in order of time, with the edits that exclude
    shifts: Sequence[Period] = ()
    adjustment: Adjustment = field(default_factory=Adjustment)
    open_steps: Sequence[OpenStep] = ()
    are_days: bool = False
    longest_filled: float = LONGEST_FILLED
    is_screened: bool = True

    @cached_property
    def _by_kind(self) -> dict[tuple[Flag, bool], list[Fault]]:
        groups: dict[tuple[Flag, bool], list[Fault]] = {}
        for fault in self.faults:
            groups.setdefault((fault.kind, fault.is_left_out), []).append(fault)
        return groups

    def of_kind(self, kind: Flag, *, is_left_out: bool = True) -> list[Fault]:
        return self._by_kind.get((kind, is_left_out), [])

    def apply(self, seconds: Array, stage: Array) -> Cleaned:
        """Clean any part of the record, in any order. ``stage`` is as logged, NaN for a blank."""
        flags, is_out = no_flags(seconds.size), np.zeros(seconds.size, bool)
        for (kind, is_left_out), faults in self._by_kind.items():
            is_found = _within(seconds, faults)
            raise_flag(flags, kind, is_found)
            is_out |= is_found & is_left_out
        added = np.nan_to_num(_shift_at(seconds, self.shifts) + self.adjustment.at(seconds))
        used = np.where(is_out, np.nan, stage + added)
        raise_flag(flags, Flag.ADJUSTED, (np.abs(added) >= 0.0005) & np.isfinite(used))
        blanks = np.flatnonzero(np.isnan(used))
        used[blanks] = self.filling(seconds[blanks])
        flags[blanks[np.isfinite(used[blanks])]] |= np.uint32(Flag.FILLED)
        doubt = np.nan_to_num(self.adjustment.doubt_at(seconds))
        for each in self.open_steps:
            is_after = (seconds >= each.start) & (seconds <= each.end)
            doubt[is_after] = abs(each.error)
            raise_flag(flags, Flag.AFTER_STEP, is_after & (each.start >= each.step.start))
        return Cleaned(used, flags, doubt)

    def filling(self, seconds: Array) -> Array:
        """Give the stage at times that lie in a short gap with no rise across it; else NaN."""
        if self.seconds.size < 2:
            return np.full(seconds.size, np.nan)
        after = np.clip(np.searchsorted(self.seconds, seconds), 1, self.seconds.size - 1)
        edges = np.array([after - 1, after])
        (start, end), (first, last) = self.seconds[edges], self.stage[edges].astype(float)
        # A spike is seen to come back, so it hides no flood.
        is_calm = (last - first <= _NO_RISE) | _within(seconds, self.of_kind(Flag.SPIKE))
        is_short = (start < seconds) & (seconds < end) & (end - start <= self.longest_filled)
        line = first + (last - first) * (seconds - start) / (end - start)
        return np.where(is_short & is_calm, line.round(5), np.nan)


def _shift_at(seconds: Array, shifts: Sequence[Period]) -> Array:
    added = np.zeros(seconds.size)
    for each in shifts:
        added[(seconds >= each.start) & (seconds <= each.end)] += each.shift
    return added


def periods_of(station: Station, offset: float | None) -> list[Period]:
    """Give a station's edits on a clock that is ``offset`` [s] ahead of UTC."""
    return [
        Period(edit.action, start, np.inf if np.isnan(end) else end, edit.shift)
        for edit in station.record_edits
        for start, end in [edit.times.at_offset(offset)]
    ]


def clean(
    readings: Logged,
    station: Station | None = None,
    offset: float | None = None,
    flow_of: FlowOf = np.zeros_like,
) -> Cleaning:
    """Find what to do to a whole record. The ``readings`` are used up.

    ``offset`` is that of their clock from UTC. ``flow_of`` rates stages, for the volumes at stake.
    """
    is_daily, edits = readings.are_days, periods_of(station, offset) if station else []
    excluded, kept, shifts = ([p for p in edits if p.action == each] for each in EditAction)
    crest = min(c.level for weir in station.weirs for c in weir.crests) if station else -np.inf
    readings.flow_of = flow_of
    for block in blocks(readings.stage.size) if shifts else ():
        readings.stage[block] += _shift_at(readings.seconds[block], shifts)

    readings.note_faults([Fault(Flag.EXCLUDED, each.start, each.end, 0.0) for each in excluded])
    for test in (excursions, stuck_runs):
        if readings.seconds.size > 2:
            readings.note_faults(_unless_kept(test(readings.seconds, readings.stage, crest), kept))
    seconds, stage = readings.seconds, readings.stage
    if is_daily or seconds.size < 2:
        return Cleaning(seconds, stage, readings.faults, shifts, are_days=is_daily)

    found = _unless_kept(steps(seconds, stage), kept)
    adjustment = Adjustment()
    if station and station.checks:
        times, rows = np.unique(station.checks.times.at_offset(offset), return_index=True)
        offsets = offsets_at(seconds, stage, times, station.checks.stage[rows])
        own = np.isfinite(offsets)
        is_gauging, is_vouched = station.checks.is_gauging[rows][own], _within(times[own], kept)
        adjustment = reconcile(times[own], offsets[own], is_gauging, is_vouched, found)
        for block in blocks(stage.size):
            stage[block] += adjustment.at(seconds[block])
    unsettled = readings.open_steps(found, adjustment.times)
    at_stake = {each.step.start: each.step for each in unsettled}
    faults = [*readings.faults, *(at_stake.get(step.start, step) for step in found)]
    faults.sort(key=lambda fault: fault.start)
    return Cleaning(seconds, stage, faults, shifts, adjustment, unsettled)


def _unless_kept(faults: Iterable[Fault], kept: Sequence[Period]) -> list[Fault]:
    """Drop the findings that the user has overruled: those that touch a period to keep."""
    return [f for f in faults if not any(p.start <= f.end and f.start <= p.end for p in kept)]


@dataclass
class Logged:
    """A whole record while it is screened: the readings that are left, and the faults found.

    They are in order of time, with no blanks and no time twice. Ten million must fit in memory, so
    the stages are of single precision.
    """

    seconds: Array
    stage: Array
    flow_of: FlowOf = np.zeros_like
    faults: list[Fault] = field(default_factory=list)

    @classmethod
    def joined(cls, times: list[Array], stages: list[Array]) -> Logged:
        """Join the parts of a record, in any order. The lists are emptied."""
        seconds = np.concatenate(times)
        times.clear()
        stage = np.concatenate(stages).astype(np.float32, copy=False)
        stages.clear()
        if seconds.size and seconds[0] > seconds[-1]:
            seconds, stage = seconds[::-1].copy(), stage[::-1].copy()
        if (seconds[1:] < seconds[:-1]).any():
            order = np.argsort(seconds, kind="stable")
            seconds, stage = seconds[order], stage[order]
        is_used = np.isfinite(stage) & np.append(True, seconds[1:] > seconds[:-1])[: stage.size]
        return cls(seconds, stage) if is_used.all() else cls(seconds[is_used], stage[is_used])

    @property
    def are_days(self) -> bool:
        """Whether the readings are daily means: all at midnight, and mostly a day apart."""
        seconds = self.seconds
        if seconds.size < 2 or (seconds[:_SAMPLES] % DAY).any() or (seconds % DAY).any():
            return False
        return bool(np.median(np.diff(seconds)) == DAY)

    def unscreened(self) -> Cleaning:
        """Give the cleaning that does nothing."""
        return Cleaning(
            self.seconds, self.stage, are_days=self.are_days, longest_filled=0.0, is_screened=False
        )

    def note_faults(self, faults: Sequence[Fault]) -> None:
        """Note these faults, and drop the readings that they leave out."""
        for fault in faults:
            first = int(np.searchsorted(self.seconds, fault.start))
            end = int(np.searchsorted(self.seconds, fault.end, "right"))
            if end > first:
                start, last = map(float, self.seconds[[first, end - 1]])
                volume = self._stake(fault, first, end)
                self.faults.append(replace(fault, start=start, end=last, volume=volume))
        is_used = ~_within(self.seconds, [fault for fault in faults if fault.is_left_out])
        if not is_used.all():
            self.stage = self.stage[is_used]
            self.seconds = self.seconds[is_used]

    def _stake(self, fault: Fault, first: int, end: int) -> float:
        """Give the volume that these readings hold; for a jump, what it adds or takes away."""
        edges = [max(first - 1, 0), min(end, self.seconds.size - 1)]
        logged = self._mean_flow(self.stage[first:end])
        if fault.kind in (Flag.SPIKE, Flag.DROPOUT):
            logged = abs(logged - self._mean_flow(self.stage[edges]))
        return logged * float(np.ptp(self.seconds[edges])) * (end - first) / max(np.ptp(edges), 1)

    def _mean_flow(self, stage: Array, less: float = 0.0) -> float:
        sample = stage[:: 1 + stage.size // _SAMPLES].astype(float) - less
        return float(np.nan_to_num(self.flow_of(sample)).mean())

    def open_steps(self, found: Sequence[Fault], checks: Array) -> list[OpenStep]:
        """Give the large steps that lie outside the checks, each with the volume that rests on it.

        Each puts out the stages on its far side from the checks, until another takes it back.
        """
        large = [step for step in found if abs(step.size) >= LARGE_STEP]
        first, last = checks[[0, -1]] if checks.size else (-np.inf, -np.inf)
        earlier = [step for step in large if step.start <= first][::-1]
        later = [step for step in large if step.start > last]
        span = min(self.seconds[-1] - self.seconds[0], DAYS_PER_YEAR * DAY)
        least, unsettled = _LARGE_SHARE * span * self._mean_flow(self.stage), []
        for own, sense, limit in ((earlier, -1, self.seconds[0]), (later, 1, self.seconds[-1] + 1)):
            errors = sense * np.cumsum([step.size for step in own])
            for step, error, until in zip(own, errors, [*(s.start for s in own[1:]), limit]):
                start, end = sorted((step.start, float(until)))
                stage = self.stage[slice(*np.searchsorted(self.seconds, [start, end]))]
                if abs(error) < LARGE_STEP or not stage.size:
                    continue
                volume = abs(self._mean_flow(stage) - self._mean_flow(stage, error)) * (end - start)
                if volume > least:
                    unsettled.append(OpenStep(replace(step, volume=volume), start, end - 1, error))
        return unsettled
