"""A station's stage record: where it is kept, its summary, its checks and its edits."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .arrays import Array
from .times import Times, to_seconds
from .units import DAY
from .vocabulary import EditAction


@dataclass(frozen=True, eq=False)
class KeptRecord:
    """A station's packed stage record. ``key`` changes when any reading does.

    ``years`` fetches each year's packed series in turn, with the place where it is kept.
    """

    years: Callable[[], Iterator[tuple[Any, str]]]
    readings: int
    key: str


@dataclass(frozen=True, eq=False)
class RecordSummary:
    """What a verdict needs of a stage record.

    That is the ``hours`` spent at each ``stage`` [m], and the ``peaks`` [m] of the ``days`` that
    have a reading, which count from 1970.
    """

    stage: Array
    hours: Array
    days: Array
    peaks: Array

    @classmethod
    def of_readings(cls, instants: Array, stage: Array) -> RecordSummary:
        """Summarise readings, in order of time, to the centimetre. None stands for over a day."""
        hours = np.minimum(np.diff(instants, append=instants[-1:]), DAY) / 3600
        is_read = np.isfinite(stage)
        rounded = stage[is_read].round(2)
        stages, band = np.unique(rounded, return_inverse=True)
        days, firsts = np.unique(instants[is_read] // DAY, return_index=True)
        peaks = np.maximum.reduceat(rounded, firsts) if days.size else rounded
        return cls(stages, np.bincount(band, hours[is_read], stages.size), days, peaks)

    @classmethod
    def joined(cls, parts: Sequence[RecordSummary]) -> RecordSummary:
        """Put several summaries together."""
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    @property
    def span_days(self) -> float:
        """The days from its first reading to its last."""
        return float(np.ptp(self.days))

    def peaks_between(self, after: dt.date, until: dt.date) -> tuple[Array, Array]:
        """Give the days after one date and up to another, and their peaks."""
        is_inside = (self.days > to_seconds(after) // DAY) & (self.days <= to_seconds(until) // DAY)
        return self.days[is_inside], self.peaks[is_inside]


@dataclass(frozen=True, eq=False)
class CheckReadings:
    """Stages [m] that were read from the staff gauge, at a visit or at a gauging."""

    times: Times
    stage: Array
    is_gauging: Array


@dataclass(frozen=True, eq=False)
class RecordEdit:
    """What the user has ruled for a period of the record.

    ``times`` are its first and its last, which is NaN if it has no end. ``shift`` is in metres.
    """

    action: EditAction
    times: Times
    shift: float = 0.0
    note: str = ""
