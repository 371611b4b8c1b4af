"""Arrange a corrected record by water year and month, as a yearbook prints it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Array
from .record import Record
from .statistics import WEEK, exceeded_flow, lowest_run

EXCEEDED = (5, 50, 95)  # per cent of days


@dataclass(frozen=True, eq=False)
class Span:
    """A month or a water year. ``means`` and ``grades`` have one item for each of its days.

    A mean [m3/s] is NaN unless its day is complete. ``totals`` is its row of `Record.totals`; empty
    if the record does not reach it. ``peak`` is a flow and its time [s].
    """

    label: str
    start: np.datetime64
    means: Array
    grades: list[str | None]
    totals: dict[str, Any]
    peak: tuple[float, float] | None

    @property
    def complete_days(self) -> int:
        return int(np.isfinite(self.means).sum())

    @property
    def mean(self) -> float:
        return float(np.nanmean(self.means)) if self.complete_days else np.nan

    @property
    def highest(self) -> float:
        return float(np.fmax.reduce(self.means))

    @property
    def lowest(self) -> float:
        return float(np.fmin.reduce(self.means))

    @property
    def low_flows(self) -> list[tuple[float, np.datetime64] | None]:
        """The lowest day and the lowest seven days, each with its first day."""
        runs = (lowest_run(self.means, days) for days in (1, WEEK))
        return [run and (run[0], self.start + np.timedelta64(run[1], "D")) for run in runs]

    @property
    def exceeded(self) -> dict[int, float]:
        """Q5, Q50 and Q95, by their numbers."""
        return {percent: exceeded_flow(self.means, percent) for percent in EXCEEDED}


def water_years(record: Record) -> list[tuple[Span, list[Span]]]:
    """Give each water year that holds any flow record, with its twelve months."""
    grades = np.array(record.totals("daily")["grade"], object)
    rows = {
        row[0]: dict(zip(totals, row))
        for totals in map(record.totals, ("monthly", "annual"))
        for row in zip(*totals.values())
    }

    def span(label: str, start: np.datetime64, end: np.datetime64) -> Span:
        days = (np.arange(start, end, dtype="M8[D]") - record.days[0]).astype(int)
        is_inside = (days >= 0) & (days < record.days.size)
        own = slice(*np.clip([days[0], days[-1] + 1], 0, None))
        means, graded = np.full(days.size, np.nan), np.full(days.size, None)
        means[is_inside], graded[is_inside] = record.means[own], grades[own]
        return Span(label, start, means, list(graded), rows.get(label, {}), record.peak_of(own))

    years = []
    for label, start, end in zip(*record.periods("annual")[1:]):
        if rows[label]["complete_pct"] > 0:
            firsts = (start.astype("M8[M]") + np.arange(13)).astype("M8[D]")
            months = [span(str(first)[:7], first, last) for first, last in zip(firsts, firsts[1:])]
            years.append((span(label, start, end), months))
    return years
