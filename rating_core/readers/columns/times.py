"""Read dates and times as people and loggers write them."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...model.arrays import Array, as_list
from ...model.errors import quoted
from ...model.times import EPOCH, Times, to_seconds
from ...model.units import DAY
from ...model.zones import ZONE, offset_at, zone_named
from ..files.cells import text_of
from ..profiles import DATE_ORDERS
from .cells import BLANKS

_YEARS = range(1800, 2200)
_CENTURY_PIVOT = 50  # two-digit years from here up are 19xx
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec"
MONTHS = {name: number for number, name in enumerate(_MONTH_NAMES.split(), start=1)}
MONTHS.update(mrt=3, maa=3, mei=5, okt=10, des=12)  # Afrikaans
# After an offset a program may add the zone's name in brackets, which says no more.
_ZONE = rf"[(\[]?(?P<zone>{ZONE})?[)\]]?(?:\s*[(\[]{ZONE}[)\]])?"
CLOCK = r"(?P<h>\d\d?)[:h](?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,]\d+)?)?\s*(?:(?P<half>[AP])\.?M\.?)?"
_MOMENT = re.compile(rf"(?P<date>.+?)(?:[\s,_T]+(?:at\s+)?{CLOCK}\s*{_ZONE})?", re.IGNORECASE)
_CLOCK_FIRST = re.compile(rf"{CLOCK}[\s,_]+(?P<date>\d.+?\d)(?:\s+{_ZONE})?", re.IGNORECASE)
_PACKED = re.compile(
    rf"(?P<date>\d{{8}})[\sT]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)?(?P<half>)\s*{_ZONE}"
)
# After a whole date, as in 19.03.2025 13.00, 2025/03/19 1300 or 19Mar2025 1300.
_ODD_CLOCK = re.compile(
    r"^(\d+[-/.]\w+[-/.]\d+|\d\d?[A-Za-z]{3}\d{4})(?: +|:)"
    r"(\d\d?(?=\.)|\d\d)\.?(\d\d)(?:\.(\d\d))?\b"
)
_ISO_SHAPE = re.compile(r"0000-00-00([ T]00:00(:00)?)?")
_DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)


def parse_times(cells: Sequence[Any], order: str = "", clocks: Array | None = None) -> Times:
    """Read a column of dates. Its cells settle the order of day and month together, if they can.

    ``clocks`` are the seconds to add to each, from a column of times of day.
    """
    added = np.zeros(len(cells)) if clocks is None else clocks
    plain = _plain_iso(cells)
    if plain is not None:
        return Times(plain + added, np.full(plain.size, np.nan))
    distinct = {cell: index for index, cell in enumerate(dict.fromkeys(cells))}
    rows = np.fromiter(map(distinct.__getitem__, cells), np.intp, len(cells))
    moments = [_split(cell) for cell in distinct]
    clock = np.array([moment[1] for moment in moments], float)
    readings = {
        name: np.array([_day(moment[0], name) for moment in moments], float) * DAY + clock
        for name in ([order] if order else DATE_ORDERS)
    }
    possible = list(readings)
    if len({values.tobytes() for values in readings.values()}) > 1:
        possible = _likeliest({name: values[rows] + added for name, values in readings.items()})
    values = readings[possible[0]]
    unsure = np.zeros(values.size, bool)
    for name in possible[1:]:
        unsure |= ~np.isclose(readings[name], values, rtol=0, atol=0, equal_nan=True)
    reasons = {}
    for cell, index in distinct.items():
        if unsure[index]:
            reasons[index] = (
                f"{quoted(cell)} can be read in more than one order of day, month and year. "
                f"Set the date order option to {' or '.join(possible)}."
            )
        elif np.isnan(values[index]) and moments[index][0]:
            reasons[index] = f"{quoted(cell)} {_why_no_date(cell)}"
    faulty = np.flatnonzero(np.isin(rows, list(reasons))) if reasons else ()
    faults = {int(row): reasons[rows[row]] for row in faulty}
    needs_order = any(_day(m[0], "dmy") != _day(m[0], "mdy") for m in moments[:1000] if m[0])
    settled = possible[0] if len(possible) == 1 and needs_order else ""
    ambiguous = tuple(as_list(np.flatnonzero(unsure[rows])))
    found = np.where(unsure, np.nan, values)[rows] + added
    times = Times(found, np.full(found.size, np.nan), faults, settled, ambiguous, tuple(possible))
    codes = {zone: code for code, zone in enumerate(dict.fromkeys(m[2] for m in moments))}
    coded = np.array([codes[moment[2]] for moment in moments], int)[rows]
    for zone, code in codes.items():
        if zone is not None:
            times = in_zone(times, zone, coded == code)
    return times


def _why_no_date(cell: Any) -> str:
    text = str(cell).strip()
    if re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", text):
        return (
            "seems to be a spreadsheet's number for a date. Format its column as dates, and save."
        )
    kind = "a count of seconds" if re.fullmatch(r"1\d{9}(\d{3})?(\.\d+)?", text) else ""
    lead = f"seems to be {kind}." if kind else "is not a date, or not in the order of the others."
    return f"{lead} Write it as 2024-03-31, or 2024-03-31 14:00."


def in_zone(times: Times, zone: dt.tzinfo, rows: Array | None = None) -> Times:
    """Give the zone's offsets to the times that have none: to all of them, or to these rows."""
    is_open = np.isfinite(times.clock) & np.isnan(times.offset)
    own, offsets = np.flatnonzero(is_open if rows is None else is_open & rows), times.offset.copy()
    if isinstance(zone, dt.timezone):
        offsets[own] = offset_at(zone, 0)
    elif own.size:
        # A time that goes back is in the hour that comes twice.
        clock = times.clock[own]
        step = 1 if clock[-1] >= clock[0] else -1
        forwards = clock[::step]
        is_second = (forwards <= np.maximum.accumulate(np.append(-np.inf, forwards[:-1])))[::step]
        halves, which = np.unique(clock // 1800 * 2 + is_second, return_inverse=True)
        found = [offset_at(zone, half // 2 * 1800, bool(half % 2)) for half in as_list(halves)]
        offsets[own] = np.array(found)[which]
    return replace(times, offset=offsets)


def first_day_of_period(cell: Any) -> Any:
    """Give the first day of a month or a year that stands alone. Any other cell stays as it is.

    >>> [first_day_of_period(cell) for cell in ("June 2019", "06/2019", 2019.0, "2019-06-03")]
    ['2019-06-01', '2019-06-01', '2019-01-01', '2019-06-03']
    """
    text = f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell).strip()
    parts = re.split(r"[-/.,\s]+", text.lower())
    years = [part for part in parts if re.fullmatch(r"(18|19|20|21)\d\d", part)]
    others = [part for part in parts if part not in years] or ["1"]
    month = int(others[0]) if others[0].isdecimal() else MONTHS.get(others[0][:3], 0)
    is_period = len(years) == len(others) == 1 and 1 <= month <= 12
    return f"{years[0]}-{month:02d}-01" if is_period else cell


def _plain_iso(cells: Sequence[Any]) -> Array | None:
    """Read a column of nothing but 2024-03-31 14:00 quickly, as seconds. Give None for others."""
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
    """List the orders that read most cells; or one of those, if only it makes a steady record."""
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


def _split(cell: Any) -> tuple[str | dt.date, float, dt.tzinfo | None]:
    """Take a cell apart into its date, the seconds into that day, and its zone."""
    if cell != cell or cell is None:
        return "", np.nan, None
    if isinstance(cell, dt.datetime):
        offset = cell.utcoffset()
        seconds = cell.hour * 3600 + cell.minute * 60 + cell.second
        return cell.date(), seconds, None if offset is None else dt.timezone(offset)
    if isinstance(cell, dt.date):
        return cell, 0, None
    text = text_of(cell).lstrip("'")
    if text.lower() in BLANKS or text == "NaT":
        return "", np.nan, None
    text = _ODD_CLOCK.sub(lambda odd: f"{odd[1]} {odd[2]}:{odd[3]}:{odd[4] or '00'}", text)
    match = _PACKED.fullmatch(text) or _CLOCK_FIRST.fullmatch(text) or _MOMENT.fullmatch(text)
    if not match:
        return text, np.nan, None
    zone = zone_named(match["zone"] or "")
    return match["date"], np.nan if match["zone"] and zone is None else seconds_of(match), zone


def seconds_of(clock: re.Match[str]) -> float:
    """Give the seconds into the day of a match of `CLOCK`; NaN for one such as 25:70."""
    hour, minute, second = (int(clock[name] or 0) for name in "hms")
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"].upper() == "P" else 0)
    seconds = hour * 3600 + minute * 60 + second
    return seconds if seconds <= DAY and max(minute, second) < 60 else np.nan


@lru_cache(maxsize=2**16)
def _day(text: str | dt.date, order: str) -> float:
    """Read a date as days since 1970, or NaN."""
    if isinstance(text, dt.date):
        return text.toordinal() - EPOCH if text.year in _YEARS else np.nan
    parts = _year_month_day(text, order)
    if parts is None:
        return np.nan
    year, month, day = map(int, parts)
    if len(parts[0]) == 2:
        year += 1900 if year >= _CENTURY_PIVOT else 2000
    try:
        return dt.date(year, month, day).toordinal() - EPOCH if year in _YEARS else np.nan
    except (ValueError, OverflowError):
        return np.nan


def _year_month_day(text: str, order: str) -> tuple[str, str, str] | None:
    if re.fullmatch(r"\d{8}", text):
        return text[:4], text[4:6], text[6:]
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d]+", text.lower()) if word[:3] in MONTHS]
    if len(words) == 1 and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return year, str(MONTHS[words[0][:3]]), day
    if not re.fullmatch(r"\d+([-/.]\s?|\s)\d+\1\d+\.?", text):
        return None
    named = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers))
    return named["y"], named["m"], named["d"]
