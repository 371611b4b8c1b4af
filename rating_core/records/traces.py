"""Hold a station's whole record, as logged and as used, and thin it for drawing."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..hydraulics.levels import Levels
from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.flags import Flag
from ..rating.history import RatingHistory
from .cleaning import LARGE_STEP, LONGEST_FILLED, Cleaning, Logged, clean
from .clocks import standard_offset_of
from .conversion import rough_flow
from .packing import Series
from .screening import Fault
from .wording import doubted_text, fault_text


@dataclass(frozen=True)
class Stop:
    """A finding to go to: its first and last times [s], its words, and a shift to undo it."""

    start: float
    end: float
    text: str
    shift: float | None = None


@dataclass(frozen=True, eq=False)
class Traces:
    """A record's ``logged`` and ``used`` stages [m], at ``seconds`` on its standard time."""

    history: RatingHistory
    offset: float | None  # of that time from UTC
    seconds: Array
    logged: Array
    used: Array
    cleaning: Cleaning

    @classmethod
    def of(cls, history: RatingHistory, series: Series) -> Traces:
        """Clean a series, which is in order of time, as a corrected record would be."""
        offset = standard_offset_of(series.times, history.station)
        seconds, logged = series.times.at_offset(offset), series["stage"]
        readings = Logged.joined([seconds], [logged])
        cleaning = clean(readings, history.station, offset, partial(rough_flow, history))
        return cls(
            history, offset, seconds, logged, cleaning.apply(seconds, logged).stage, cleaning
        )

    @cached_property
    def stops(self) -> list[Stop]:
        """The findings, in order of time. A small step counts only if the checks take it out."""
        adjustment = self.cleaning.adjustment
        taken_out = {step.start for step in adjustment.steps}

        def stop(fault: Fault) -> Stop:
            is_open_step = fault.kind == Flag.AFTER_STEP and fault.start not in taken_out
            done = "Left out." if fault.is_left_out else "Kept."
            done = "The checks take it out." if fault.start in taken_out else done
            shift = -fault.size if is_open_step else None
            return Stop(fault.start, fault.end, f"{fault_text(fault)} {done}", shift)

        found = [
            stop(fault)
            for fault in self.cleaning.faults
            if fault.kind != Flag.AFTER_STEP
            or abs(fault.size) >= LARGE_STEP
            or fault.start in taken_out
        ]
        found += [Stop(each[0], each[0], doubted_text([each])) for each in adjustment.doubted]
        return sorted(found, key=lambda each: each.start)

    @cached_property
    def _longest_step(self) -> float:
        """The longest time between readings that a line may cross."""
        usual = float(np.median(np.diff(self.seconds))) if self.seconds.size > 1 else 0.0
        return max(3 * usual, LONGEST_FILLED)

    def thinned(self, stage: Array, start: float, end: float, columns: int) -> tuple[Array, Array]:
        """Give the times and stages to draw from ``start`` to ``end``, with NaN at each gap.

        Each of so many ``columns`` of time gives its lowest stage and its highest, so no peak is
        lost.
        """
        edges = np.searchsorted(self.seconds, np.linspace(start, end, columns + 1))
        first, last = max(edges[0] - 1, 0), edges[-1] + 1
        seconds, stage = self.seconds[first:last], stage[first:last]
        if seconds.size > 2 * columns:
            firsts = np.unique(np.minimum(np.append(0, edges - first), seconds.size - 1))
            extremes = [each.reduceat(stage, firsts) for each in (np.fmin, np.fmax)]
            seconds, stage = np.repeat(seconds[firsts], 2), np.column_stack(extremes).ravel()
        gaps = 1 + np.flatnonzero(
            np.diff(seconds) > self._longest_step + 2 * (end - start) / columns
        )
        return np.insert(seconds, gaps, seconds[gaps]), np.insert(stage, gaps, np.nan)

    def flows(self, seconds: Array, stage: Array) -> Array:
        """Give the free flow [m3/s] of these stages, each on the pool of its time."""
        return self.history.discharges(Levels(stage), seconds, band=False).discharge
