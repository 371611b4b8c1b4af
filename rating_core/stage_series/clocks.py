"""Whether a record's times make sense. Slips that have one reading are mended; the rest is asked.

The rules are ours.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..files.cells import text_of
from ..files.table import Table
from ..numerics.arrays import Array, as_list
from ..problems.errors import Question, counted, quoted
from ..quantities.units import DAY
from ..quantities.zones import to_date

_HOUR = 3600
_MOST_RIVALS = 0.01  # of a record's readings
_SAME_STAGE = 1e-6  # m
_SHORTEST_HOLE, _LONGEST_HOLE = 31, 400  # days
_MOST_SERIES = 50
RIVALS = "repeated times"  # the key of that answer in a profile

Answers = Mapping[str, Mapping[str, Any]]


def with_midnights_moved(clock: Array) -> Array:
    """Give a midnight that follows 23:00 of its own date to the next day.

    >>> (with_midnights_moved(np.array([22, 23, 0, 25]) * 3600.0) / 3600).tolist()
    [22.0, 23.0, 24.0, 25.0]
    """
    padded = np.concatenate([[np.nan] * 2, clock, [np.inf]])
    earlier, before, after = padded[:-3], padded[1:-2], padded[3:]
    ends_its_day = (before > clock) & (clock + DAY - before <= 1.5 * (before - earlier))
    is_late = (clock % DAY == 0) & ends_its_day & (before < clock + DAY) & (after >= clock + DAY)
    return np.where(is_late, clock + DAY, clock)


def ends_of_summer(clock: Array, stage: Array) -> list[int]:
    """Find the readings at which a clock was put back an hour, on a night when clocks are.

    Those nights are the last Sunday of October, and the first of November and of April.
    """
    steps, found = np.diff(clock), []
    for row in as_list(np.flatnonzero((steps[1:] == steps[:-1] - _HOUR) & (steps[1:] <= 0)) + 2):
        day = to_date(clock[row])
        is_the_date = (day.month == 10 and day.day >= 25) or (day.month in (4, 11) and day.day <= 7)
        # In an hourly record, the hour that comes twice may be only a row that was copied.
        is_a_copy = steps[row - 1] == 0 and stage[row] == stage[row - 1]
        if is_the_date and _is_sunday_night(clock[row]) and steps[row - 2] > 0 and not is_a_copy:
            found.append(row)
    return found


def in_standard_time(clock: Array, ends: Sequence[int]) -> Array:
    """Take an hour off each summer that ends at one of these readings."""
    steps, mended, start = np.diff(clock), clock.copy(), 0
    skips = as_list(np.flatnonzero(steps[1:] == steps[:-1] + _HOUR) + 2)
    for end in ends:
        springs = [
            row
            for row in skips
            if start <= row < end
            and 150 * DAY < clock[end] - clock[row] < 250 * DAY
            and _is_sunday_night(clock[row])
        ]
        # With no hour skipped, the record began that summer, or has a gap over its start.
        guessed = max(start, int(np.argmax(clock > clock[end] - 217 * DAY)))
        mended[springs[0] if springs else guessed : end] -= _HOUR
        start = end
    return mended


def _is_sunday_night(seconds: float) -> bool:
    return to_date(seconds).weekday() == 6 and seconds % DAY <= 4 * _HOUR


def ways_to_part(table: Table, free: Sequence[int], one: int, other: int) -> Answers:
    """Offer the columns that tell two rows of one time apart, as stations or as series."""
    for index in free:
        header, cells = table.headers[index], table.columns[index]
        names = [text_of(cells[row]) for row in (one, other)]
        if names[0] != names[1] and len(set(cells)) <= min(_MOST_SERIES, len(cells) / 2 + 1):
            return {
                f"{header} names the station": {"columns": {"station_id": header}},
                **{f"Only {name}": {"only": {header: name}} for name in names if name},
            }
    return {}


def rival_pairs(instants: Array, stage: Array) -> tuple[Array, Array]:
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
    _first_rivals: Question | None = None
    _days: Array = field(default_factory=lambda: np.empty(0))
    _last: float = np.nan
    _steps_back: list[tuple[float, float, int]] = field(default_factory=list)  # from, to, line

    def rivals_in(self, instants: Array, stage: Array, lines: Array, ways: Answers) -> Array:
        """Mark the readings to leave out, because another has their time and a different stage."""
        self._note_steps(instants, lines)
        self._count += int(np.isfinite(instants + stage).sum())
        earlier, later = rival_pairs(instants, stage)
        if not earlier.size:
            return np.zeros(instants.size, bool)
        is_rival = np.isin(instants, instants[earlier]) & np.isfinite(stage)
        rows = np.flatnonzero(is_rival)
        if self.answers.get(RIVALS) in ("first", "last"):
            rows = rows if self.answers[RIVALS] == "first" else rows[::-1]
            is_rival[rows[np.unique(instants[rows], return_index=True)[1]]] = False
        self.left_out += int(is_rival.sum())
        one, other = earlier[later.argmin()], later.min()
        self._first_rivals = self._first_rivals or Question(
            f"Line {lines[other]} of {self.source} repeats the time of line {lines[one]}, with "
            f"{stage[other]:.3f} m for {stage[one]:.3f} m. Over 1 % of its readings are so. It may "
            "hold two series; or have a 12-hour clock with no AM or PM, and need exporting again. "
            "Which readings count?",
            answers={
                **ways,
                **{f"The {each}": {"answers": {RIVALS: each}} for each in ("first", "last")},
                "Neither": {"answers": {RIVALS: "neither"}},
            },
            table="readings",
        )
        return is_rival

    def _note_steps(self, instants: Array, lines: Array) -> None:
        is_timed = np.isfinite(instants)
        times, lines = np.append(self._last, instants[is_timed]), lines[is_timed]
        steps = np.diff(times)
        sense = -1 if (steps < 0).sum() > (steps > 0).sum() else 1  # The newest may come first.
        for row in np.flatnonzero(sense * steps < -_SHORTEST_HOLE * DAY)[:100]:
            self._steps_back.append((times[row], times[row + 1], int(lines[row])))
        self._days, self._last = np.union1d(self._days, times[1:] // DAY), times[-1]

    def require_sense(self) -> None:
        """Ask about too many rivals, or a step back that lands far from all the other readings."""
        is_many = self.left_out > _MOST_RIVALS * self._count and RIVALS not in self.answers
        if self._first_rivals and is_many:
            raise self._first_rivals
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
        """What was left out; empty for nothing."""
        lead = f"Left out of {quoted(self.source)}: {counted(self.left_out, 'reading')}"
        return f"{lead} whose time has another stage too." if self.left_out else ""
