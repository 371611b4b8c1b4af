"""Read times that are spread over several columns, and mend a clock's known slips."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...model.arrays import Array, as_list
from ...model.errors import Question, quoted
from ...model.schema.fields import key_of
from ...model.times import Times, to_date
from ...model.units import DAY, HOUR
from ...model.zones import split_zone, zone_named
from ..files.cells import holds_dates, is_blank, text_of, texts_of
from ..files.table import Table
from ..headers import helper_columns, helper_keys, parse_header
from ..profiles import STATION_CLOCK, Profile
from .cells import figures_in, filled_down
from .times import CLOCK, in_zone, parse_times, seconds_of

_TIME_OF_DAY = re.compile(rf"(?i){CLOCK}\s*(?P<zone>\S.*)?")
_SERIAL_DAYS = (20_000, 60_000)  # a spreadsheet's numbers for 1954 to 2064
_LOOKS_LIKE_A_ZONE = re.compile(r"[A-Z]{2,4}T|.* (Standard|Daylight|Summer) Time")
_LOCAL = re.compile("(?i)local|LST")  # the station's own clock
_SAMPLE_ROWS = 50
_DATE_PARTS = ("year", "month", "day", "day_of_year")
_CLOCK_PARTS = ("minute", "second", "half_day")


def time_columns(table: Table, named: int | None, chosen: Mapping[str, int]) -> dict[str, int]:
    """Find the columns that make up each row's time, by the names of `HELPERS`.

    "time" is that of the dates. ``named`` is the column with a time's name, and ``chosen`` are the
    user's own.
    """
    found = {
        part: places[0]
        for part in (*_DATE_PARTS, *_CLOCK_PARTS, "zone")
        if (places := helper_columns(table.headers, part))
    }
    by_parts = {"year", "day"} <= found.keys() or {"year", "day_of_year"} <= found.keys()
    dates = chosen.get("time", named)
    if dates is None or not holds_dates(table.columns[dates]):
        # A column called Time may hold only the times of day.
        if by_parts:
            dates = None
        elif dates is None or _holds_clocks(_first(table.columns[dates])):
            dates = next(iter(dated_columns(table)), dates)
    if dates is None and not by_parts:
        return {}
    if dates is not None:
        found = {**{p: at for p, at in found.items() if p not in _DATE_PARTS}, "time": dates}
    clock = chosen.get("clock", _clock_column(table, dates))
    if clock is None:
        return {part: at for part, at in found.items() if part not in _CLOCK_PARTS}
    for index in range(clock + 1, min(clock + 3, len(table.headers))):
        if key_of(_first(table.columns[index])) in ("am", "pm"):
            found["half_day"] = index
    return {**found, "clock": clock}


def dated_columns(table: Table) -> list[int]:
    """List the columns of dates. A layer's may be anyone's, so only a known name counts there."""
    found = [index for index, cells in enumerate(table.columns) if holds_dates(cells)]
    named = [
        index
        for index, (header, cells) in enumerate(zip(table.headers, table.columns))
        if parse_header(header).key == "date"
        if index in found or re.fullmatch(r"\d{8}", _first(cells))
    ]
    return named or ([] if table.is_layer else found)


def _first(cells: Sequence[Any]) -> str:
    return next((text_of(cell) for cell in cells if not is_blank(cell)), "")


def _holds_clocks(first: str) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(first) or re.fullmatch(r"\d{1,6}", first))


def _clock_column(table: Table, dates: int | None) -> int | None:
    """Find the times of day, by their header or else beside dates that have none."""
    if dates is not None and any(
        ":" in text_of(cell).removesuffix(" 00:00:00")
        for cell in table.columns[dates][:_SAMPLE_ROWS]
    ):
        return None
    named = [index for index in helper_columns(table.headers, "clock") if index != dates]
    for index in named:
        sample = [cell for cell in table.columns[index][:_SAMPLE_ROWS] if not is_blank(cell)]
        if np.isfinite(_seconds_into_the_day(sample, table.headers[index])).any():
            return index
    if dates is None:
        return None
    for index in (i for i in (dates + 1, dates - 1) if 0 <= i < len(table.headers)):
        is_duration = parse_header(table.headers[index]).key in helper_keys("duration")
        if _TIME_OF_DAY.fullmatch(_first(table.columns[index])) and not is_duration:
            return index
    return None


def _seconds_into_the_day(cells: Sequence[Any], header: str) -> Array:
    """Read times of day: as 09:30, as 930, as whole hours, or as a spreadsheet's fractions."""
    numbers = figures_in(cells)
    given = numbers[np.isfinite(numbers)]
    earliest, latest = _SERIAL_DAYS
    is_serial = ((given > earliest) & (given < latest)).all() and (given % 100).any()
    if given.size and (is_serial or ((given <= 1).all() and (given % 1).any())):
        figures = np.round((numbers % 1 if is_serial else numbers) * DAY)
    elif parse_header(header).key in ("hour", "hr", "hh") and (given <= 24).all():
        figures = numbers * 3600
    else:
        has_seconds = (given > 2400).any() or 6 in map(len, texts_of(cells[:_SAMPLE_ROWS]))
        packed = np.where(numbers % 1 == 0, numbers * (1 if has_seconds else 100), np.nan)
        hours, minutes, seconds = packed // 10_000, packed // 100 % 100, packed % 100
        is_clock = (packed >= 0) & (packed <= 240_000) & (minutes < 60) & (seconds < 60)
        figures = np.where(is_clock, 3600 * hours + 60 * minutes + seconds, np.nan)
    written = {cell: _written_clock(cell) for cell in set(cells)}
    return np.fmax(figures, np.array([written.get(cell, np.nan) for cell in cells], float))


def _written_clock(cell: Any) -> float:
    """Give the seconds into the day of a time, a duration or a text such as 09:30; else NaN."""
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds()
    if isinstance(cell, (dt.time, dt.datetime)):
        return round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
    found = _TIME_OF_DAY.fullmatch(text_of(cell))
    return seconds_of(found) if found else np.nan


def read_times(
    table: Table, parts: Mapping[str, int], profile: Profile, table_name: str, day_above: Any = ""
) -> Times:
    """Put each row's time together. ``day_above`` is the last date of the part before this one."""
    cells = {part: table.columns[index] for part, index in parts.items()}
    dates = written = cells["time"] if "time" in cells else _dates_from_parts(cells)
    if "clock" not in cells:
        times = parse_times(dates, profile.date_order)
    else:
        clocks = _clocks(cells, table.headers[parts["clock"]])
        dates = written if table.is_layer else filled_down(written, above=day_above)
        times = parse_times(dates, profile.date_order, np.nan_to_num(clocks))
        times = _without_doubtful_clocks(
            times, clocks, cells["clock"], written if dates is not written else None
        )
    if not (times.clock % DAY > 0).any() and "clock" not in cells:
        return times  # A day has no zone.
    for zone, rows in _zones(table, parts, profile, table_name):
        times = in_zone(times, zone, rows)
    return times


def _dates_from_parts(cells: Mapping[str, Sequence[Any]]) -> list[Any]:
    """Make dates from columns of year, month and day, or of year and day of the year."""

    def date(*parts: Any) -> Any:
        try:
            year, *rest = (int(float(part)) for part in parts)
            if rest[1:]:
                return dt.date(year, *rest)
            found = dt.date(year, 1, 1) + dt.timedelta(rest[0] - 1)
            return found if found.year == year else f"day {rest[0]} of {year}"
        except (ValueError, TypeError, OverflowError):
            return " ".join(map(text_of, parts[::-1])).strip()  # Its month may be a name.

    days = cells.get("day_of_year") or cells["day"]
    columns = (cells["month"], cells["day"]) if {"month", "day"} <= cells.keys() else (days,)
    return list(map(date, cells["year"], *columns))


def _clocks(cells: Mapping[str, Sequence[Any]], header: str) -> Array:
    """Give the seconds into the day, with any columns of minutes, seconds and AM or PM."""
    clocks = _seconds_into_the_day(cells["clock"], header)
    for part, size in (("minute", 60), ("second", 1)):
        if part in cells and not (np.nan_to_num(clocks) % (60 * size)).any():
            clocks = clocks + size * np.nan_to_num(figures_in(cells[part]))
    if "half_day" in cells:
        is_after_noon = [
            text_of(half)[:1].upper() == "P" for half in filled_down(cells["half_day"])
        ]
        clocks = clocks % (DAY / 2) + np.where(is_after_noon, DAY / 2, 0)
    return clocks


def _without_doubtful_clocks(
    times: Times, clocks: Array, cells: Sequence[Any], written_once: Sequence[Any] | None
) -> Times:
    """Blank the times whose clock cannot be read, or has passed midnight under a carried date."""
    faults = {
        int(row): f"{quoted(cells[row])} is no time of day. Write it as 14:00."
        for row in np.flatnonzero(np.isnan(clocks))
        if not is_blank(cells[row])
    }
    is_lost, empty = False, []
    for row, date in enumerate(written_once or ()):
        is_lost = is_blank(date) and (is_lost or (row > 0 and clocks[row] < clocks[row - 1]))
        if is_lost:
            faults[row] = "the clock has passed midnight, and no date is given. Fill it in."
        elif is_blank(date) and is_blank(cells[row]):
            empty.append(row)
    clock = times.clock.copy()
    clock[[*faults, *empty]] = np.nan
    return replace(times, clock=clock, faults={**times.faults, **faults})


def _zones(
    table: Table, parts: Mapping[str, int], profile: Profile, table_name: str
) -> list[tuple[dt.tzinfo, Array | None]]:
    """Give each zone with its rows, or with None for them all. A row keeps its first zone."""
    named = partial(_zone, table=table, table_name=table_name)
    if profile.zone:
        return [] if profile.zone == STATION_CLOCK else [(named(profile.zone), None)]
    own = [table.headers[parts[part]] for part in ("time", "clock") if part in parts]
    said = [parse_header(header).zone or table.stated.units.get(header, "") for header in own]
    remarks = [parse_header(header).remark for header in own]
    in_headers = [*filter(zone_named, said), *filter(_LOOKS_LIKE_A_ZONE.fullmatch, remarks)]
    found: list[tuple[dt.tzinfo, Array | None]] = [(named(name), None) for name in in_headers[:1]]
    by_row = [list(map(text_of, table.columns[parts["zone"]]))] if "zone" in parts else []
    clocks = table.columns[parts["clock"]] if "clock" in parts else ()
    if _zone_after_clock(_first(clocks)):
        by_row.append(list(map(_zone_after_clock, clocks)))
    for names in by_row:
        rows = np.array(names, object)
        found += [(named(name), rows == name) for name in set(names) - {""}]
    if table.stated.zone:
        found.append((table.stated.zone, None))
    settings = (value for key, value in table.settings if key in helper_keys("zone") and value)
    zones = set() if found else {named(name) for name in settings if not _LOCAL.match(name)}
    if len(zones) > 1:
        raise _zone_question(f"{table.source} names more than one time zone.", table_name)
    return [*found, *((zone, None) for zone in zones)]


def _zone_after_clock(cell: Any) -> str:
    found = _TIME_OF_DAY.fullmatch(text_of(cell))
    return (found["zone"] or "") if found else ""


def _zone(name: str, table: Table, table_name: str) -> dt.tzinfo:
    """Read a zone's name, or ask what it means. A bare number is hours east of Greenwich."""
    is_hours = re.fullmatch(r"[-+]?\d\d?(\.\d+)?", name) and abs(float(name)) <= 14
    if is_hours:
        return dt.timezone(dt.timedelta(hours=float(name)))
    if zone := zone_named(name) or zone_named(split_zone(name)[1]):
        return zone
    lead = f"The time zone {quoted(name)} of {table.source} is not known."
    raise _zone_question(lead, table_name)


def _zone_question(lead: str, table_name: str) -> Question:
    return Question(
        f"{lead} Give its zone, as UTC+5:30; or take its times to be on the station's clock.",
        "zone",
        {"The station's clock": {"zone": STATION_CLOCK}},
        table=table_name,
    )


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
    for row in as_list(np.flatnonzero((steps[1:] == steps[:-1] - HOUR) & (steps[1:] <= 0)) + 2):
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
    skips = as_list(np.flatnonzero(steps[1:] == steps[:-1] + HOUR) + 2)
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
        mended[springs[0] if springs else guessed : end] -= HOUR
        start = end
    return mended


def _is_sunday_night(seconds: float) -> bool:
    return to_date(seconds).weekday() == 6 and seconds % DAY <= 4 * HOUR
