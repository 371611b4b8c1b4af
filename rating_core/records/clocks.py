"""Put a record on one clock, and ask where its times make no sense.

The rules are ours.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.errors import Question, counted, quoted
from ..model.station import Station
from ..model.times import Times, to_date
from ..model.units import DAY
from ..model.zones import standard_offset, zone_named

_RECENT_DAY = 1_735_689_600  # 2025-01-01, for a zone's standard time
_MOST_CLASHES = 0.01  # of a record's readings
_SAME_STAGE = 1e-6  # m
_SHORTEST_HOLE, _LONGEST_HOLE = 31, 400  # days
_CLASHES = "repeated times"  # the key of that answer in a profile

# The answers that a question offers, each with what it changes in the profile.
Offers = Mapping[str, Mapping[str, Any]]


def standard_offset_of(times: Times, station: Station | None) -> float | None:
    """Give the offset from UTC [s] of the station's standard time, or else of the record's.

    It is None if neither states a zone.
    """
    zone = zone_named(station.time_zone) if station else None
    if zone is not None:
        return standard_offset(zone, _RECENT_DAY)
    return float(np.nanmin(times.offset)) if np.isfinite(times.offset).any() else None


def clashing_pairs(instants: Array, stage: Array) -> tuple[Array, Array]:
    """List the readings with one time and two stages: the earlier in the file, and the later."""
    rows = np.flatnonzero(np.isfinite(instants + stage))
    rows = rows[np.argsort(instants[rows], kind="stable")]
    differ = (np.diff(instants[rows]) == 0) & (np.abs(np.diff(stage[rows])) > _SAME_STAGE)
    return rows[:-1][differ], rows[1:][differ]


@dataclass
class TimeCheck:
    """Watches one station's times as its record passes. ``answers`` are those of its profile."""

    source: str
    answers: Mapping[str, str]
    left_out: int = 0
    _count: int = 0
    _first_clash: Question | None = None
    _days: Array = field(default_factory=lambda: np.empty(0))
    _last: float = np.nan
    _steps_back: list[tuple[float, float, int]] = field(default_factory=list)  # from, to, line

    def clashes_in(self, instants: Array, stage: Array, lines: Array, ways: Offers) -> Array:
        """Mark the readings to leave out, because another has their time and a different stage."""
        self._note_steps(instants, lines)
        self._count += int(np.isfinite(instants + stage).sum())
        earlier, later = clashing_pairs(instants, stage)
        if not earlier.size:
            return np.zeros(instants.size, bool)
        is_clash = np.isin(instants, instants[earlier]) & np.isfinite(stage)
        rows = np.flatnonzero(is_clash)
        if self.answers.get(_CLASHES) in ("first", "last"):
            rows = rows if self.answers[_CLASHES] == "first" else rows[::-1]
            is_clash[rows[np.unique(instants[rows], return_index=True)[1]]] = False
        self.left_out += int(is_clash.sum())
        one, other = earlier[later.argmin()], later.min()
        self._first_clash = self._first_clash or Question(
            f"Line {lines[other]} of {self.source} repeats the time of line {lines[one]}, with "
            f"{stage[other]:.3f} m for {stage[one]:.3f} m. Over 1 % of its readings are so. It may "
            "hold two series; or have a 12-hour clock with no AM or PM, and need exporting again. "
            "Which readings count?",
            answers={
                **ways,
                **{f"The {each}": {"answers": {_CLASHES: each}} for each in ("first", "last")},
                "Neither": {"answers": {_CLASHES: "neither"}},
            },
            table="readings",
        )
        return is_clash

    def _note_steps(self, instants: Array, lines: Array) -> None:
        is_timed = np.isfinite(instants)
        times, lines = np.append(self._last, instants[is_timed]), lines[is_timed]
        steps = np.diff(times)
        sense = -1 if (steps < 0).sum() > (steps > 0).sum() else 1  # The newest may come first.
        for row in np.flatnonzero(sense * steps < -_SHORTEST_HOLE * DAY)[:100]:
            self._steps_back.append((times[row], times[row + 1], int(lines[row])))
        self._days, self._last = np.union1d(self._days, times[1:] // DAY), times[-1]

    def require_sense(self) -> None:
        """Ask about too many clashing times, or a step back that lands far from other readings."""
        is_many = self.left_out > _MOST_CLASHES * self._count and _CLASHES not in self.answers
        if self._first_clash and is_many:
            raise self._first_clash
        holes = np.diff(self._days)
        longest = np.clip(holes[holes <= _SHORTEST_HOLE].sum(), _SHORTEST_HOLE, _LONGEST_HOLE)
        longest = max(longest, 3 * np.median(holes)) if holes.size > 2 else longest
        for start, end, line in self._steps_back:
            between = (self._days[:-1] >= min(start, end) // DAY) & (
                self._days[1:] <= max(start, end) // DAY
            )
            key = f"step from {to_date(start)} to {to_date(end)}"
            if (holes[between] > longest).any() and key not in self.answers:
                raise Question(
                    f"At line {line} of {self.source}, the time steps from {to_date(start)} to "
                    f"{to_date(end)}, far from the other readings. If the clock was reset, "
                    "or a year mistyped, correct those times. Are they right?",
                    answers={"They are right": {"answers": {key: "right"}}},
                    table="readings",
                )

    @property
    def message(self) -> str:
        """A sentence on the readings that were left out; empty if there are none."""
        lead = f"Left out of {quoted(self.source)}: {counted(self.left_out, 'reading')}"
        return f"{lead} whose time has another stage too." if self.left_out else ""
