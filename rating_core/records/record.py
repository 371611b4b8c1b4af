"""Total a corrected record: daily means, monthly and annual volumes, and what was missed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.arrays import Array, as_list
from ..model.caching import cached_property
from ..model.errors import ErrorKind, InputError, Problem, StationError, station_error
from ..model.flags import MEANINGS, Flag
from ..model.rounding import complete_text, to_figures, with_margin
from ..model.station import Entry, StationList
from ..model.times import minute_text, to_date
from ..model.units import DAY, DAYS_PER_YEAR
from ..model.zones import offset_text
from .conversion import ConversionOptions, Converter
from .packing import readings_of
from .readings import RecordReader
from .statistics import WEEK, flow_duration, grades, lowest_run
from .volumes import (
    BOTH,
    CORRECTED,
    COVERED,
    ESTIMATED,
    FILLED,
    HIGHER,
    IN_FORCE,
    LOWER,
    MARGIN,
    MISSED_MARGIN,
    DailyVolumes,
    Gap,
)
from .wording import cleaning_sentences

if TYPE_CHECKING:
    import pandas as pd

_SPARSE = 3.0  # days between readings
_FLOOD = 5.0  # times the mean flow
_ONE_DAY = np.timedelta64(1, "D")
_ONE_MONTH = np.timedelta64(1, "M")
_ONE_YEAR = np.timedelta64(1, "Y")


def _margins(sums: Array) -> tuple[Array, Array]:
    """Give the margins of the volume and of the volume missed, from their periods' sums."""
    timing = np.maximum(sums[HIGHER], sums[LOWER])
    compared = sums[BOTH] / np.maximum(sums[CORRECTED], 1e-30)
    return np.hypot(sums[MARGIN], timing), np.hypot(sums[MISSED_MARGIN], timing * compared)


@dataclass(frozen=True, eq=False)
class Record:
    """One station's corrected record.

    Volumes are in m3, and cover only the time outside gaps: see ``complete_pct``.
    """

    volumes: DailyVolumes
    water_year_start: int = 10  # month

    def __post_init__(self) -> None:
        if self.water_year_start not in range(1, 13):
            raise InputError("The water year starts in a month from 1 to 12.")
        if not self.volumes.sums[COVERED].any():
            text = (
                "volumes need two or more readings, close in time, that each give a discharge. "
                "Yearly peaks and spot readings make none."
            )
            raise station_error(
                self.volumes.station_id, "readings", "time", text, ErrorKind.MISSING
            )

    @property
    def volume(self) -> float:
        return float(self.volumes.sums[CORRECTED].sum())

    @property
    def volume_margin(self) -> float:
        """The margin of the volume, at 95 %. It does not allow for the gaps."""
        return float(_margins(self.volumes.sums.sum(axis=1))[0])

    @property
    def estimated(self) -> float:
        """The part of the volume that is flagged as an estimate."""
        return float(self.volumes.sums[ESTIMATED].sum())

    @property
    def missed_margin(self) -> float:
        return float(_margins(self.volumes.sums.sum(axis=1))[1])

    @property
    def flood_gaps(self) -> list[Gap]:
        """The gaps that are known to hold a flood, the greatest first."""
        mean = self.volume / self.volumes.sums[COVERED].sum()
        return [gap for gap in self.volumes.gaps if gap.peak > _FLOOD * mean > 0]

    @property
    def missed(self) -> float:
        """The volume that the rating in force missed; negative where it added water."""
        return float((self.volumes.sums[BOTH] - self.volumes.sums[IN_FORCE]).sum())

    @property
    def missed_pct(self) -> float | None:
        """`missed`, in per cent of the volume for which the rating in force has a value."""
        compared = float(self.volumes.sums[BOTH].sum())
        return 100 * self.missed / compared if compared else None

    @cached_property
    def days(self) -> Array:
        return (self.volumes.first_day + np.arange(self.volumes.sums.shape[1])).astype("M8[D]")

    @cached_property
    def daily(self) -> pd.DataFrame:
        return self._frame("daily")

    @cached_property
    def monthly(self) -> pd.DataFrame:
        return self._frame("monthly")

    @cached_property
    def annual(self) -> pd.DataFrame:
        return self._frame("annual")

    @cached_property
    def duration(self) -> pd.DataFrame:
        return self._frame("duration")

    @cached_property
    def means(self) -> Array:
        """The mean flow [m3/s] of each of `days`; NaN for one that is not complete."""
        covered, volume = self.volumes.sums[[COVERED, CORRECTED]]
        return np.where(covered > DAY - 1, volume / DAY, np.nan)

    def _frame(self, period: str) -> pd.DataFrame:
        import pandas as pd  # Some installations of QGIS lack it.

        return pd.DataFrame(self.totals(period))

    def rows(self, period: str) -> Iterator[tuple[Any, ...]]:
        """Give `totals` row by row."""
        return zip(*self.totals(period).values())

    def totals(self, period: str) -> dict[str, list[Any]]:
        """Give the totals by column. ``period`` is "daily", "monthly", "annual" or "duration"."""
        if period == "duration":
            return dict(zip(("exceeded_pct", "discharge"), map(as_list, flow_duration(self.means))))
        name, labels, starts, ends = self.periods(period)
        firsts = np.searchsorted(self.days, starts)
        sums = np.add.reduceat(self.volumes.sums, firsts, axis=1)
        is_covered = sums[COVERED] > 0
        is_compared = is_covered & ((sums[BOTH] > 0) | (sums[CORRECTED] == 0))
        covered, compared = (np.where(where, sums, np.nan) for where in (is_covered, is_compared))
        totals = {
            "mean_m3s": covered[CORRECTED] / covered[COVERED],
            "volume_m3": covered[CORRECTED],
            "in_force_m3": compared[IN_FORCE],
            "missed_m3": compared[BOTH] - compared[IN_FORCE],
            "complete_pct": 100 * sums[COVERED] / ((ends - starts).astype(int) * DAY),
            "margin_m3": _margins(covered)[0],
            "missed_margin_m3": _margins(compared)[1],
            "estimated_m3": covered[ESTIMATED],
        }
        columns = {name: labels, **{column: as_list(values) for column, values in totals.items()}}
        if period == "daily":
            estimated = sums[ESTIMATED] + sums[FILLED]
            columns["grade"] = grades(self.means * DAY, totals["margin_m3"], estimated)
        elif period == "annual":
            columns.update(self._extremes(firsts))
            area = self.volumes.catchment_km2 or np.nan
            columns["runoff_mm"] = as_list(covered[CORRECTED] / area / 1000)
        return columns

    def peak_of(self, days: slice) -> tuple[float, float] | None:
        """Give the greatest flow [m3/s] of any reading in these days, and its time [s]; or None."""
        flows, times = self.volumes.peaks[:, days]
        if np.isnan(flows).all():
            return None
        return float(np.nanmax(flows)), float(times[np.nanargmax(flows)])

    def _extremes(self, firsts: Array) -> dict[str, list[Any]]:
        """Give the peak and the low flows of the periods that start on these days."""
        periods = list(map(slice, firsts, [*firsts[1:], None]))
        peaks = list(map(self.peak_of, periods))
        lows = ([lowest_run(self.means[each], days) for each in periods] for days in (1, WEEK))
        return {
            "peak_m3s": [peak[0] if peak else np.nan for peak in peaks],
            "peak_time": [peak and minute_text(peak[1]) for peak in peaks],
            **{
                name: [low[0] if low else np.nan for low in own]
                for name, own in zip(("min_daily_m3s", "min_7day_m3s"), lows)
            },
        }

    def periods(self, period: str) -> tuple[str, list[str], Array, Array]:
        """Give the periods' column name, and their labels, first days, and days after the last."""
        if period == "daily":
            return "date", list(map(str, self.days)), self.days, self.days + _ONE_DAY
        months = np.unique(self.days.astype("M8[M]"))
        if period == "monthly":
            starts, ends = (each.astype("M8[D]") for each in (months, months + _ONE_MONTH))
            return "month", list(map(str, months)), starts, ends
        shift = (self.water_year_start - 1) * _ONE_MONTH
        years = np.unique((months - shift).astype("M8[Y]"))
        starts, ends = (
            (y.astype("M8[M]") + shift).astype("M8[D]") for y in (years, years + _ONE_YEAR)
        )
        numbers = [int(str(year)) for year in years]
        labels = [f"{year}/{(year + 1) % 100:02d}" if shift else str(year) for year in numbers]
        return "water_year", labels, starts, ends

    @property
    def zone_text(self) -> str:
        """A sentence that says in which time zone its days are cut."""
        offset, zone = self.volumes.utc_offset, self.volumes.zone
        if offset is None:
            return (
                "Days run from midnight on the record's own clock, whose time zone is not stated."
            )
        lead = f"Days run from midnight in {offset_text(offset)}"
        if not zone:
            return f"{lead}, as the record does. To change that, give the station its time zone."
        return f"{lead}, the standard time of {zone}." if "/" in zone else f"{lead}."

    @property
    def flag_counts(self) -> dict[Flag, int]:
        """The number of readings with each flag that occurs."""
        tally = self.volumes.flag_counts.items()
        counts = {flag: sum(n for bits, n in tally if bits & flag) for flag in MEANINGS}
        return {flag: count for flag, count in counts.items() if count}

    @property
    def summary(self) -> str:
        """A paragraph on the volume, its gaps, and what the rating in force missed."""
        complete = complete_text(100 * self.volumes.sums[COVERED].mean() / DAY)
        volume = with_margin(self.volume, self.volume_margin, "m³")
        text = (
            f"From {self.days[0]} to {self.days[-1]} "
            f"({complete} % complete) the corrected record holds {volume}."
        )
        zone = "" if self.volumes.utc_offset is None else self.zone_text
        cleaning = self.volumes.cleaning
        days = "Each stage was taken as its day's mean." if self.volumes.are_days else ""
        more = (self._estimated_text, self._sparse_text, self._flood_text, self._missed_text, days)
        cleaned = [*cleaning_sentences(cleaning), self._filled_text] if cleaning else []
        return " ".join(filter(None, (text, *more, *cleaned, zone, self.volumes.assumption)))

    @property
    def _estimated_text(self) -> str:
        if not self.estimated > 0:
            return ""
        share = to_figures(100 * self.estimated / self.volume, 2)
        return f"Of that, {share:g} % is estimated, in floods that no published method covers."

    @property
    def _filled_text(self) -> str:
        share = to_figures(100 * self.volumes.sums[FILLED].sum() / (self.volume or 1), 2)
        return (
            f"Short gaps were filled, and hold {share:g} % of the volume." if share >= 0.1 else ""
        )

    @property
    def _sparse_text(self) -> str:
        days = self.volumes.longest_step / DAY
        text = f"Readings up to {days:.0f} days apart miss what passed between them, which the "
        return f"{text}margin does not allow for." if days > _SPARSE else ""

    @property
    def _flood_text(self) -> str:
        gaps = self.flood_gaps
        if not gaps:
            return ""
        more = f", one of {len(gaps)} that do" if len(gaps) > 1 else ""
        start = to_date(gaps[0].start)
        text = f"The gap from {start} holds a flood{more}, and the volume leaves that out."
        unrated = sum(gap.volume for gap in gaps if gap.is_unrated)
        if not any(gap.is_unrated for gap in gaps):
            return text
        text += " The stage was logged, but gave no discharge."
        share = to_figures(100 * unrated / self.volume, 1)
        adds = f" Even at the flow of its edges, the flood would add some {share:,g} %."
        return text + adds if share >= 1 else text

    @property
    def _missed_text(self) -> str:
        compared = float(self.volumes.sums[BOTH].sum())
        share = compared / self.volume if self.volume else 1.0
        if not share:
            return "No rating in force is known for it, so what that missed cannot be told."
        over = "Over that time"
        if share < 0.995:
            over = f"Over the {100 * share:.0f} % of it for which a rating in force has a value,"
        missed = with_margin(abs(self.missed), self.missed_margin, "m³")
        percent = with_margin(
            abs(self.missed_pct or 0), 100 * self.missed_margin / (compared or 1), "%"
        )
        verb = "misses" if self.missed >= 0 else "adds"
        wide = self._timing_text
        if self.missed_margin > abs(self.missed) > 0:
            wide = f" The margin is wider than the figure, so the rating may be right.{wide}"
        return f"{over} the rating that was in force {verb} {missed}, or {percent}.{wide}"

    @property
    def _timing_text(self) -> str:
        """Sentences on why the margin of the missed volume is wide, if the silt's timing is why."""
        volumes, text = self.volumes, ""
        reach = max(volumes.sums[HIGHER], volumes.sums[LOWER], key=np.sum)
        last = np.datetime64(volumes.last_survey or dt.date.max)
        if reach[self.days > last].sum() > self.missed_margin / 2:
            years = (self.days[-1] - last).astype(int) / DAYS_PER_YEAR
            text = (
                f" The margin is wide because the record runs {years:.1f} years past the last "
                f"survey, of {last}, and the pool may have silted on. A survey would narrow it."
            )
        elif reach.sum() > 0.7 * self.missed_margin:
            text = " Most of that margin is for not knowing when the bed moved between surveys."
        for before, after in volumes.unrecorded_clearings:
            if self.days[0] < np.datetime64(after) and self.days[-1] > np.datetime64(before):
                text += (
                    f" The pool grew between the surveys of {before} and {after}. If it was dug, "
                    "add the date of that clearing to the station's timeline."
                )
        return text


@dataclass(frozen=True, eq=False)
class CorrectedRecords:
    """The records by station; what stopped any other; and what else the user should hear."""

    records: dict[str, Record]
    failures: list[InputError | str]
    remarks: list[Problem | str]

    @property
    def errors(self) -> list[str]:
        return list(map(str, self.failures))

    @property
    def notes(self) -> list[str]:
        return list(map(str, self.remarks))


def correct_readings(
    network: StationList,
    record: RecordReader,
    options: ConversionOptions,
    water_year_start: int = 10,
) -> CorrectedRecords:
    """Convert every part of a record, and total its volumes by station."""
    converter = Converter(network, options, keeps_volumes=True)
    for readings in converter.preview(record):
        converter.convert(readings)
    return correction_by(converter, water_year_start)


def correction_by(converter: Converter, water_year_start: int) -> CorrectedRecords:
    """Finish a converter that keeps volumes, and make each station's `Record` from it."""
    converter.finish()
    records, errors = {}, converter.errors
    for station_id, volumes in converter.volumes.items():
        try:
            records[station_id] = Record(volumes, water_year_start)
        except StationError as error:
            errors.append(_true_cause(converter, station_id) or error)
    if not records and not errors:
        errors.append("The record holds no readings. Check that it has rows under its header.")
    return CorrectedRecords(records, errors, converter.notes)


def _true_cause(converter: Converter, station_id: str) -> InputError | str:
    """Say why a record has no volume, where that is not the steps between its readings."""
    if converter.untimed:
        return station_error(station_id, "readings", "time", converter.untimed)
    return converter.doubts.pop(station_id, "")


def corrected_record(entry: Entry) -> Record:
    """Correct the stage record that is kept with a station.

    Raises `InputError` if it gives no volume.
    """
    converter = Converter(StationList.of([entry]), keeps_volumes=True)
    for readings in converter.preview(partial(readings_of, [entry])):
        converter.convert(readings)
    if converter.errors:
        raise InputError(str(converter.errors[0]))
    return Record(converter.volumes[entry.station_id])
