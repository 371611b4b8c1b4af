"""Integrate a record into daily volumes as it streams past, leaving its gaps out."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..base.caps import MAX_RECORD_YEARS
from ..base.flags import Flag, has_flag, raise_flag
from ..base.problems import station_error
from ..base.units import DAY, DAYS_PER_YEAR, Array, as_list
from ..rating.readings import Discharges

# Rows of a series and of the daily sums. A series has the time in the first row.
COVERED, CORRECTED, IN_FORCE, BOTH = range(4)
_MOST_POINTS_KEPT = 20_000


@dataclass
class DailyVolumes:
    """Sums by day, in the record's standard time.

    For each day: the seconds covered, the volume, the volume by the rating in force, and the
    volume over the time for which that rating has a value too.
    """

    station_id: str
    max_gap_hours: float | None = None
    first_day: int = 0
    sums: Array = field(default_factory=lambda: np.zeros((4, 0)))
    flag_counts: Counter[int] = field(default_factory=Counter)
    utc_offset: float | None = None
    # (time, corrected, in force), while the record is short enough to draw reading by reading.
    series: Array | None = field(default_factory=lambda: np.zeros((3, 0)))
    _ends: Array = field(default_factory=lambda: np.zeros((3, 0)))

    def add(self, instants: Array, offsets: Array, part: Discharges, in_force: Array) -> None:
        """Parts may come in either order of time, but must not overlap. Flags their gaps."""
        raise_flag(part.flags, Flag.MISSING, np.isnan(instants))
        usable = np.flatnonzero(np.isfinite(instants) & ~has_flag(part.flags, Flag.DUPLICATE_TIME))
        rows = usable[np.argsort(instants[usable])]
        if rows.size:
            if not self._ends.size and np.isfinite(offsets).any():
                self.utc_offset = float(np.nanmin(offsets))
            series = np.array(
                [instants[rows] + (self.utc_offset or 0), part.discharge[rows], in_force[rows]]
            )
            part.flags[rows[self._integrate(series)]] |= np.uint32(Flag.AFTER_GAP)
        codes, counts = np.unique(part.flags, return_counts=True)
        self.flag_counts.update(dict(zip(as_list(codes), as_list(counts))))

    def _integrate(self, series: Array) -> Array:
        """Adds the part to the sums, and returns which of its readings follow a gap."""
        joined = self._joined_to_record(series)
        steps = np.diff(joined[0])
        if self.max_gap_hours is None and steps.size:
            self.max_gap_hours = _usual_gap(steps) / 3600
        is_close = steps <= (self.max_gap_hours or 0) * 3600
        self._widen(int(joined[0, 0] // DAY), int(joined[0, -1] // DAY))
        if steps.size:
            self._add_by_day(joined, is_close)
        if self.series is not None:
            self.series = np.hstack([self.series, series])
            self.series = self.series if self.series.shape[1] <= _MOST_POINTS_KEPT else None
        return np.isin(series[0], joined[0, 1:][~is_close])

    def _joined_to_record(self, series: Array) -> Array:
        if not self._ends.size:
            self._ends = series[:, [0, -1]]
            return series
        first, last = self._ends[:, :1], self._ends[:, 1:]
        if series[0, 0] > last[0, 0]:
            self._ends = np.hstack([first, series[:, -1:]])
            return np.hstack([last, series])
        if series[0, -1] < first[0, 0]:
            self._ends = np.hstack([series[:, :1], last])
            return np.hstack([series, first])
        text = "a long record must be in order of time, and this one doubles back. Sort it."
        raise station_error(self.station_id, "readings", "time", text)

    def _widen(self, first_day: int, last_day: int) -> None:
        if not self.sums.size:
            self.first_day = first_day
        before = max(self.first_day - first_day, 0)
        after = max(last_day + 1 - self.first_day - self.sums.shape[1], 0)
        if before + self.sums.shape[1] + after > MAX_RECORD_YEARS * DAYS_PER_YEAR:
            text = (
                f"the record spans over {MAX_RECORD_YEARS} years. Check its first and last dates."
            )
            raise station_error(self.station_id, "readings", "time", text)
        self.sums = np.pad(self.sums, ((0, 0), (before, after)))
        self.first_day -= before

    def _add_by_day(self, series: Array, is_close: Array) -> None:
        """The trapezium rule, with each interval cut at every midnight that it spans."""
        time = series[0]
        cuts = np.union1d(time, np.arange(time[0] // DAY + 1, time[-1] / DAY) * DAY)
        middle, length = (cuts[:-1] + cuts[1:]) / 2, np.diff(cuts)
        corrected, in_force = (np.interp(middle, time, flow) for flow in series[1:])
        counts = is_close[np.searchsorted(time, middle) - 1] & np.isfinite(corrected)
        both = counts & np.isfinite(in_force)
        day = (middle // DAY).astype(int) - self.first_day
        flows = (
            (COVERED, 1.0, counts),
            (CORRECTED, corrected, counts),
            (IN_FORCE, in_force, both),
            (BOTH, corrected, both),
        )
        for row, flow, where in flows:
            self.sums[row] += np.bincount(
                day, np.where(where, flow * length, 0), self.sums.shape[1]
            )


def _usual_gap(steps: Array) -> float:
    """Three steps of a regular record. One that logs only changes may be silent for a day."""
    step = float(np.median(steps))
    is_regular = np.mean(np.abs(steps - step) <= step / 10) > 0.5
    return 3 * step if is_regular else max(3 * step, DAY)
