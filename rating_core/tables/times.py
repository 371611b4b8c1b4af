"""Dates and times as people and loggers write them."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from ..base.problems import quoted
from ..base.units import DAY, Array, as_list
from .numbers import BLANKS
from .options import DATE_ORDERS

_EPOCH = dt.date(1970, 1, 1).toordinal()
_YEARS = range(1800, 2200)
_CENTURY_PIVOT = 50  # two-digit years from here up are 19xx
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTHS = {name: number for number, name in enumerate(_MONTH_NAMES.split(), start=1)}
_MONTHS.update(mrt=3, maa=3, mei=5, okt=10, des=12)  # Afrikaans
ZONE_HOURS = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "BST": 1,
    "CET": 1,
    "MEZ": 1,
    "CEST": 2,
    "MESZ": 2,
    "SAST": 2,
    "AST": -4,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "AKST": -9,
    "AKDT": -8,
    "HST": -10,
    "AEST": 10,
    "NZST": 12,
    "NZDT": 13,
}
_ZONE = rf"(?P<zone>{'|'.join(ZONE_HOURS)})?\s*(?:(?P<shift>[-+]\d\d?):?(?P<shift_min>\d\d)?)?"
_CLOCK = r"(?P<h>\d\d?)[:h](?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,]\d+)?)?\s*(?:(?P<half>[AP])\.?M\.?)?"
_MOMENT = re.compile(rf"(?P<date>.+?)(?:[\s,_T]+(?:at\s+)?{_CLOCK}\s*{_ZONE})?", re.IGNORECASE)
_PACKED = re.compile(
    rf"(?P<date>\d{{8}})[\sT]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)?(?P<half>)\s*{_ZONE}"
)
_ISO_SHAPE = re.compile(r"0000-00-00([ T]00:00(:00)?)?")
_DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True)
class Times:
    """Seconds since 1970 on the clock as written, NaN for none; and each one's offset from UTC."""

    clock: Array
    offset: Array
    faults: dict[int, str] = field(default_factory=dict)
    order: str = ""  # the order of day and month, where the cells themselves did not say
    ambiguous: tuple[int, ...] = ()  # the rows that can be read in more than one order

    @property
    def is_ambiguous(self) -> bool:
        return bool(self.ambiguous)

    @property
    def instants(self) -> Array:
        """Seconds on one scale, through any change of the clocks."""
        return self.clock - np.nan_to_num(self.offset)


def to_date(seconds: float) -> dt.date:
    return dt.date.fromordinal(_EPOCH + int(seconds // DAY))


def to_seconds(day: dt.date) -> float:
    return float((day.toordinal() - _EPOCH) * DAY)


def time_texts(times: Times) -> list[str]:
    """As 2024-03-31 14:00:00+02:00; with no offset if none is known, and empty for no time."""
    is_known = np.isfinite(times.clock)
    seconds = np.where(is_known, times.clock, 0).astype("int64").astype("datetime64[s]")
    minutes = as_list(np.where(np.isnan(times.offset), np.inf, times.offset / 60))
    zones = {
        m: "" if m == np.inf else f"{'-' if m < 0 else '+'}{abs(m) // 60:02.0f}:{abs(m) % 60:02.0f}"
        for m in set(minutes)
    }
    return [
        text.replace("T", " ") + zones[m] if known else ""
        for text, m, known in zip(as_list(np.datetime_as_string(seconds)), minutes, is_known)
    ]


def parse_times(cells: Sequence[Any], order: str = "") -> Times:
    """Read a column of dates. Its cells settle the order of day and month together, if they can."""
    plain = _plain_iso(cells)
    if plain is not None:
        return Times(plain, np.full(plain.size, np.nan))
    distinct = {cell: index for index, cell in enumerate(dict.fromkeys(cells))}
    rows = np.fromiter(map(distinct.__getitem__, cells), np.intp, len(cells))
    moments = [_split(cell) for cell in distinct]
    clock, offset = (np.array([moment[part] for moment in moments], float) for part in (1, 2))
    readings = {
        name: np.array([_day(moment[0], name) for moment in moments], float) * DAY + clock
        for name in ([order] if order else DATE_ORDERS)
    }
    possible = _likeliest({name: values[rows] for name, values in readings.items()})
    values = readings[possible[0]]
    unsure = np.zeros(values.size, bool)
    for name in possible[1:]:
        unsure |= ~np.isclose(readings[name], values, rtol=0, atol=0, equal_nan=True)
    reasons = {}
    for cell, index in distinct.items():
        if unsure[index]:
            reasons[index] = (
                f"{quoted(cell)} can be read in more than one order of day, month and year. "
                f"Set the date order option to {' or '.join(possible)}, or write it as 2024-03-31."
            )
        elif np.isnan(values[index]) and moments[index][0]:
            reasons[index] = (
                f"{quoted(cell)} is not a date, or not in the order of the others. "
                "Write it as 2024-03-31, or 2024-03-31 14:00."
            )
    faults = {int(row): reasons[rows[row]] for row in np.flatnonzero(np.isin(rows, list(reasons)))}
    needs_order = any(_day(m[0], "dmy") != _day(m[0], "mdy") for m in moments[:1000] if m[0])
    settled = possible[0] if len(possible) == 1 and needs_order else ""
    ambiguous = tuple(as_list(np.flatnonzero(unsure[rows])))
    return Times(np.where(unsure, np.nan, values)[rows], offset[rows], faults, settled, ambiguous)


def _plain_iso(cells: Sequence[Any]) -> Array | None:
    """The quick way, for a column of nothing but 2024-03-31 14:00."""
    try:
        shapes = set("\n".join(cells).translate(_DIGITS_TO_ZERO).split("\n"))
        if not all(map(_ISO_SHAPE.fullmatch, shapes)):
            return None
        seconds = np.array(cells, dtype="datetime64[s]").astype(np.int64).astype(float)
    except (TypeError, ValueError):
        return None
    first, last = (to_seconds(dt.date(year, 1, 1)) for year in (_YEARS.start, _YEARS.stop))
    return seconds if first <= seconds.min() and seconds.max() < last else None


def _likeliest(readings: dict[str, Array]) -> list[str]:
    """The orders that read most cells; of those, one alone if only it makes a steady record."""
    counts = {name: np.isfinite(values).sum() for name, values in readings.items()}
    possible = [name for name in readings if counts[name] == max(counts.values())]
    steps = {
        name: np.abs(np.diff(readings[name][np.isfinite(readings[name])])) for name in possible
    }
    if len(possible) > 1 and steps[possible[0]].size >= 10:
        best, second = sorted(possible, key=lambda name: steps[name].sum())[:2]
        if np.median(steps[best]) > 0 and steps[best].max() < DAY <= steps[second].max() / 20:
            return [best]
    return possible


def _split(cell: Any) -> tuple[str, float, float]:
    """The date as text, the seconds into the day, and the offset from UTC."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = cell.isoformat() if isinstance(cell, dt.date) else str(cell).strip().lstrip("'")
    if text.lower() in BLANKS or text == "NaT":
        return "", np.nan, np.nan
    match = _PACKED.fullmatch(text) or _MOMENT.fullmatch(text)
    if not match:
        return text, np.nan, np.nan
    hour, minute, second = (int(match[name] or 0) for name in "hms")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "P")
    seconds = hour * 3600 + minute * 60 + second
    offset = np.nan
    if match["zone"] or match["shift"]:
        shift = match["shift"] or "0"
        minutes = int(match["shift_min"] or 0) * (-1 if shift.startswith("-") else 1)
        offset = (ZONE_HOURS[(match["zone"] or "Z").upper()] + int(shift)) * 3600 + minutes * 60
    return match["date"], seconds if seconds <= DAY and max(minute, second) < 60 else np.nan, offset


@lru_cache(maxsize=2**16)
def _day(text: str, order: str) -> float:
    """Days since 1970, or NaN."""
    parts = _year_month_day(text, order)
    if parts is None:
        return np.nan
    year, month, day = map(int, parts)
    if len(parts[0]) == 2:
        year += 1900 if year >= _CENTURY_PIVOT else 2000
    try:
        return dt.date(year, month, day).toordinal() - _EPOCH if year in _YEARS else np.nan
    except (ValueError, OverflowError):
        return np.nan


def _year_month_day(text: str, order: str) -> tuple[str, str, str] | None:
    if re.fullmatch(r"\d{8}", text):
        return text[:4], text[4:6], text[6:]
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d]+", text.lower()) if word[:3] in _MONTHS]
    if len(words) == 1 and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return year, str(_MONTHS[words[0][:3]]), day
    if not re.fullmatch(r"\d+([-/.]\s?|\s)\d+\1\d+\.?", text):
        return None
    named = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers))
    return named["y"], named["m"], named["d"]
