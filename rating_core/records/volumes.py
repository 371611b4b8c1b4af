"""Integrate a record into daily volumes as it streams past, leaving its gaps out.

The rules that tell a gap from the record's ordinary steps are ours.
"""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..model.arrays import Array, as_list
from ..model.defaults import MAX_RECORD_YEARS
from ..model.errors import ErrorKind, station_error
from ..model.flags import Flag, has_flag, raise_flag
from ..model.units import DAY, DAYS_PER_YEAR
from ..rating.discharges import Discharges
from .cleaning import Cleaning

_NEIGHBOURS = 7  # steps on each side, by which a step is judged
# Readings further apart are spot values, or each year's peak.
_LONGEST_REGULAR, _LONGEST_IRREGULAR = 100 * DAY, 10 * DAY
_FEWEST_NEIGHBOURS = 3

# Rows of the daily sums. A series has the time in the first, and no BOTH.
COVERED, CORRECTED, IN_FORCE, MARGIN, MISSED_MARGIN, ESTIMATED, HIGHER, LOWER = range(8)
FILLED, BOTH = 8, 9
_MOST_POINTS_KEPT = 20_000
_MOST_GAPS_KEPT = 50


@dataclass(frozen=True)
class Gap:
    """A gap between two readings that have a discharge: their times [s] and flows [m3/s]."""

    start: float
    end: float
    flows: tuple[float, float]
    is_unrated: bool  # The stage was logged, but gave no discharge.
    peak: float  # m3/s: the most at its edges, or that such a stage would give in free flow

    @property
    def volume(self) -> float:
        """The volume [m3] if the flow had gone straight from one edge to the other."""
        return (self.end - self.start) * sum(self.flows) / 2


def _are_close(steps: Array) -> Array:
    """Mark the steps [s] that are no gap: those that suit the steps before them, or those after."""
    close = steps <= _LONGEST_REGULAR
    is_long = steps > min(3 * steps.min(initial=np.inf), _LONGEST_IRREGULAR)
    doubtful = np.flatnonzero(close & is_long)
    padded, reach = (
        np.pad(steps, _NEIGHBOURS, constant_values=np.nan),
        np.arange(1, _NEIGHBOURS + 1),
    )
    before, after = (padded[doubtful[:, None] + _NEIGHBOURS + side * reach] for side in (-1, 1))
    allowed = np.fmax(_longest_allowed(before), _longest_allowed(after))
    close[doubtful] = steps[doubtful] <= np.where(np.isnan(allowed), DAY, allowed)
    return close


def _longest_allowed(steps: Array) -> Array:
    """Give the longest step that is no gap, for each row of neighbouring steps.

    That is three steps of a regular run. A logger that notes only changes may be silent for a day.
    """
    count = np.isfinite(steps).sum(axis=1)
    usual = np.take_along_axis(np.sort(steps), np.maximum(count - 1, 0)[:, None] // 2, axis=1)
    is_regular = 2 * (np.abs(steps - usual) <= usual / 10).sum(axis=1) > count
    allowed = np.where(
        is_regular, 3 * usual[:, 0], np.clip(3 * usual[:, 0], DAY, _LONGEST_IRREGULAR)
    )
    return np.where(count >= _FEWEST_NEIGHBOURS, allowed, np.nan)


def flow_rows(
    part: Discharges, in_force: Array, is_agency_rating: Array, reach: Array, pool_error: float
) -> Array:
    """Give the rows CORRECTED to FILLED [m3/s] for the readings.

    ``reach`` is how much higher and lower each flow could be, by when the silt came, and
    ``pool_error`` [%] how well the formula knows its effect.

    The margins are systematic, so they add in full. Against a rating by the same formula, its
    errors scale only the difference, and both surveys' errors count. Against an agency's, all of
    them count but the head's, which both share.
    """
    flow = part.discharge
    _, systematic, survey, head = np.nan_to_num(part.margins)
    own = np.hypot(np.hypot(systematic, pool_error) * (flow - in_force), np.sqrt(2) * survey * flow)
    apart = np.sqrt(np.maximum(systematic**2 - head**2, 0.0)) * flow
    margins = (systematic * flow / 100, np.where(is_agency_rating, apart, own) / 100)
    estimated = flow * has_flag(part.flags, Flag.ESTIMATED)
    filled = flow * has_flag(part.flags, Flag.FILLED)
    return np.array([flow, in_force, *margins, estimated, *(reach * flow), filled])


@dataclass
class DailyVolumes:
    """Sums by day, in the station's standard time, or else in the record's.

    For each day: the seconds covered; the volume, and that by the rating in force; the margins of
    the first and of their difference; the volume that is only estimated; how much higher and lower
    it could be, by when the silt came; the volume that is filled in; and the volume over the time
    for which both ratings have a value. ``peaks`` has each day's greatest flow, and its time.
    ``gaps`` are those with the highest peaks.
    """

    station_id: str
    max_gap_hours: float | None = None
    cleaning: Cleaning | None = None
    utc_offset: float | None = None
    catchment_km2: float | None = None
    zone: str = ""  # the station's, as written
    assumption: str = ""  # about the unit of the stage
    last_survey: dt.date | None = None
    unrecorded_clearings: Sequence[tuple[dt.date, dt.date]] = ()  # by the surveys round each
    first_day: int = 0
    sums: Array = field(default_factory=lambda: np.zeros((BOTH + 1, 0)))
    flag_counts: Counter[int] = field(default_factory=Counter)
    peaks: Array = field(default_factory=lambda: np.zeros((2, 0)))
    longest_step: float = 0.0  # s, of those that count
    gaps: list[Gap] = field(default_factory=list)
    # (time, corrected, in force), with NaN in each gap, while it is short enough to draw.
    series: Array | None = field(default_factory=lambda: np.zeros((3, 0)))
    _gap_starts: Array = field(default_factory=lambda: np.zeros(0))
    # The readings at each end of the record, by which the next part's steps are judged.
    _head: Array = field(default_factory=lambda: np.zeros((BOTH, 0)))
    _tail: Array = field(default_factory=lambda: np.zeros((BOTH, 0)))

    def add(self, seconds: Array, flags: Array, flows: Array, free: Array) -> None:
        """Add one part of the record, and flag its gaps in ``flags``.

        Parts may come in either order of time, but must not overlap. ``free`` is a rough free flow
        where a stage gave no discharge, and NaN elsewhere.
        """
        raise_flag(flags, Flag.MISSING, np.isnan(seconds))
        usable = np.flatnonzero(np.isfinite(seconds) & ~has_flag(flags, Flag.DUPLICATE_TIME))
        rows = usable[np.argsort(seconds[usable], kind="stable")]
        if rows.size:
            series = np.vstack([seconds[rows], flows[:, rows]])
            unrated = np.array([series[0], free[rows]])[:, np.isfinite(free[rows])]
            after_gaps, after_fills = self._integrate(series, unrated)
            flags[rows[after_gaps]] |= np.uint32(Flag.AFTER_GAP)
            flags[rows[after_fills]] |= np.uint32(Flag.FILLED)
            self._note_peaks(*series[:2])
        codes, counts = np.unique(flags, return_counts=True)
        self.flag_counts.update(dict(zip(as_list(codes), as_list(counts))))

    def keep_at_most(self, points: int) -> None:
        """Drop ``series`` if it has more points than this. The record is then drawn by its days."""
        if self.series is not None and self.series.shape[1] > points:
            self.series = None

    def _integrate(self, series: Array, unrated: Array) -> tuple[Array, Array]:
        """Add the part to the sums. Mark its readings that follow a gap, or one that is filled."""
        around, first, last = self._joined_to_record(series)
        steps, limit = np.diff(around[0]), self.max_gap_hours
        suits = _are_close(steps) if limit is None else steps <= limit * 3600
        is_filled = self._are_filled(around[0], ~suits)
        suits = steps == DAY if self.are_days else suits | is_filled
        joined, is_close = around[:, first : last + 1], suits[first:last]
        # A step at the end of the last part may prove to have been the first of a new rhythm.
        is_new = np.isin(around[0, :-1], self._gap_starts)
        is_new[first:last] = True
        self._gap_starts = np.setdiff1d(
            np.append(self._gap_starts, joined[0, :-1][~is_close]), around[0, :-1][suits & is_new]
        )
        self._widen(int(joined[0, 0] // DAY), int(joined[0, -1] // DAY))
        if self.are_days:
            self._add_intervals(series[0], np.full(series.shape[1], DAY), series[1:], True)
        elif is_close.size:
            self._add_steps(around, suits & is_new, is_filled)
        if is_close.size:
            self.longest_step = max(self.longest_step, steps[suits & is_new].max(initial=0.0))
            self._note_gaps(joined, is_close, unrated)
        after_gaps = joined[0, 1:][~is_close]
        if self.series is not None:
            breaks = np.array([after_gaps - 0.5, after_gaps * np.nan, after_gaps * np.nan])
            self.series = np.hstack([self.series, series[:3], breaks])
            self.keep_at_most(_MOST_POINTS_KEPT)
        return np.isin(series[0], after_gaps), np.isin(series[0], around[0, 1:][is_filled])

    @property
    def are_days(self) -> bool:
        """Whether each reading is the mean of its day."""
        return self.cleaning is not None and self.cleaning.are_days

    def _are_filled(self, time: Array, is_gap: Array) -> Array:
        """Mark the gaps with no rows that are short enough to fill."""
        is_filled, rows = np.zeros(is_gap.size, bool), np.flatnonzero(is_gap)
        if self.cleaning is not None:
            is_filled[rows] = np.isfinite(self.cleaning.filling((time[rows] + time[rows + 1]) / 2))
        return is_filled

    def _note_peaks(self, time: Array, flow: Array) -> None:
        """Raise each day's peak to the greatest of these flows, which are in order of time."""
        days, firsts, counts = np.unique(time // DAY, return_index=True, return_counts=True)
        greatest = np.fmax.reduceat(flow, firsts)
        times = np.where(flow == np.repeat(greatest, counts), time, np.inf)
        own = np.array([greatest, np.minimum.reduceat(times, firsts)])
        day = days.astype(int) - self.first_day
        is_higher = np.isfinite(greatest) & ~(self.peaks[0, day] >= greatest)
        self.peaks[:, day[is_higher]] = own[:, is_higher]

    def _joined_to_record(self, series: Array) -> tuple[Array, int, int]:
        """Join the part to the record's nearer end. Give it, and the indices of its new stretch.

        The ends are copied, since a view would keep the whole part.
        """
        kept, count = _NEIGHBOURS + 1, series.shape[1]
        if not self._head.size:
            self._head, self._tail = series[:, :kept].copy(), series[:, -kept:].copy()
            return series, 0, count - 1
        if series[0, 0] > self._tail[0, -1]:
            joined = np.hstack([self._tail, series])
            self._tail = joined[:, -kept:].copy()
            return joined, joined.shape[1] - count - 1, joined.shape[1] - 1
        if series[0, -1] < self._head[0, 0]:
            joined = np.hstack([series, self._head])
            self._head = joined[:, :kept].copy()
            return joined, 0, count
        text = "a long record must be in order of time, and this one doubles back. Sort it."
        raise station_error(self.station_id, "readings", "time", text, ErrorKind.CONFLICT)

    def _note_gaps(self, series: Array, is_close: Array, unrated: Array) -> None:
        """Add the part's gaps to ``gaps``, and keep those with the highest peaks."""
        time, flow = series[:2]
        known = np.flatnonzero(np.isfinite(flow))
        breaks = np.append(0, np.cumsum(~is_close))[known]
        at = np.flatnonzero((np.diff(known) > 1) | (np.diff(breaks) > 0))
        pairs = np.column_stack([known[at], known[at + 1]])
        # A part may begin or end inside a gap, of which only one edge is then seen.
        for edge, end in zip(known[[0, -1]], (0, time.size - 1)) if known.size else ():
            pairs = np.vstack([pairs, sorted((edge, end))]) if edge != end else pairs
        highest = np.where(np.isfinite(flow), flow, 0.0)
        logged = np.flatnonzero(np.isin(time, unrated[0]))
        highest[logged] = unrated[1, np.searchsorted(unrated[0], time[logged])]
        peaks = np.array([highest[first : last + 1].max() for first, last in pairs])
        for place in np.argsort(-peaks)[:_MOST_GAPS_KEPT]:
            (start, end), edges = time[pairs[place]], flow[pairs[place]]
            before, after = np.nan_to_num(edges, nan=np.nanmax(edges))
            is_unrated = bool(((unrated[0] >= start) & (unrated[0] <= end)).any())
            self.gaps.append(Gap(start, end, (before, after), is_unrated, peaks[place]))
        self.gaps = sorted(self.gaps, key=lambda gap: -gap.peak)[:_MOST_GAPS_KEPT]

    def _widen(self, first_day: int, last_day: int) -> None:
        """Extend the sums to cover these days."""
        if not self.sums.size:
            self.first_day = first_day
        before = max(self.first_day - first_day, 0)
        after = max(last_day + 1 - self.first_day - self.sums.shape[1], 0)
        if before + self.sums.shape[1] + after > MAX_RECORD_YEARS * DAYS_PER_YEAR:
            text = (
                f"the record spans over {MAX_RECORD_YEARS} years. Check its first and last dates."
            )
            raise station_error(self.station_id, "readings", "time", text, ErrorKind.TOO_LARGE)
        self.sums = np.pad(self.sums, ((0, 0), (before, after)))
        self.peaks = np.pad(self.peaks, ((0, 0), (before, after)), constant_values=np.nan)
        self.first_day -= before

    def _add_steps(self, series: Array, is_close: Array, is_filled: Array) -> None:
        """Add to the sums by the trapezium rule, with each step cut at every midnight."""
        time = series[0]
        cuts = np.union1d(time, np.arange(time[0] // DAY + 1, time[-1] / DAY) * DAY)
        middle = (cuts[:-1] + cuts[1:]) / 2
        step = np.searchsorted(time, middle) - 1
        share = (middle - time[step]) / (time[step + 1] - time[step])
        before = series[1:, step]
        flows = before + share * (series[1:, step + 1] - before)
        flows[FILLED - 1] = np.where(is_filled[step], flows[CORRECTED - 1], flows[FILLED - 1])
        self._add_intervals(middle, np.diff(cuts), flows, is_close[step])

    def _add_intervals(
        self, time: Array, length: Array, flows: Array, counts: Array | bool
    ) -> None:
        """Add the ``flows``, the rows from CORRECTED on, of intervals that each lie in one day."""
        counts = counts & np.isfinite(flows[CORRECTED - 1])
        both = counts & np.isfinite(flows[IN_FORCE - 1])
        day = (time // DAY).astype(int) - self.first_day
        for row, flow in enumerate([1.0, *flows, flows[CORRECTED - 1]]):
            where = both if row in (IN_FORCE, MISSED_MARGIN, BOTH) else counts
            self.sums[row] += np.bincount(
                day, np.where(where, flow * length, 0), self.sums.shape[1]
            )
