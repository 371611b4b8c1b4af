"""Join a time that a table spreads over several columns, or whose zone it gives apart."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..files.header_rows import A_DATE, is_blank
from ..files.table import Table
from ..problems.errors import quoted
from ..schema.fields import key_of
from ..schema.measurements import READINGS
from .carrying import fill_down
from .headers import candidate_columns
from .words import clean_text
from .zones import ZONE, ZONE_HOURS, with_short_zones

JOINED_TIME = "time (joined)"
_ZONE_IN_HEADER = re.compile(
    rf"(?<![A-Za-z])(?=[A-Z]{{2}}|[A-Z]\w+/|utc|gmt)((?i:{ZONE}))(?![A-Za-z])"
)
_ZONE_LINE = re.compile(
    r"(?i)time ?zone|utc offset|zeitzone|\btz\b|\btimes\b|\btime (?:is|in)\b"
    r"|instrument number[\s=]*UTC"  # where Diver-Office puts it
)
_UNKNOWN_ZONE = re.compile(
    r"(?:[(\[]|\b(?:are|is|in) )([A-Z]{2,4}T)\b"
    r"|((?:[A-Z][\w.]* ){1,3}(?:Standard|Daylight|Summer) Time)"
    r'|(?i:time ?zone|zeitzone)"?\s*[:=;,]["\s]*([^\W_][^,;"]{0,40})'
)
_NO_ZONE = re.compile(r"(?i)local|station|^(LST|none|n/?a|null)$")
_OFFSET_IN_A_LINE = re.compile(r'(?i)(time ?zone|zeitzone|\btz)"?[\s:=;,"]+(?=[-+−]\d)')
_CLOCK_ALONE = re.compile(
    r"\d\d?[:h]\d\d(:\d\d(\.\d+)?)?\s*([AP]\.?M\.?)?|\d{1,6}(\.0)?", re.IGNORECASE
)
_REMARK = re.compile(r"[(\[][^)\]]*[)\]]")
_PARTS = ("year|yyyy|yr", "mont?h?|mo", "dayn?|dd", "hour|hh|hr", "min(u|ute)?", "sec(ond)?")
_DAY_OF_YEAR = "doy|dayofyear|julianday|jday|day"
_MIDNIGHT = " 00:00:00"  # which a workbook gives to every date
_A_CLOCK = re.compile(r"time(ofday)?$|^(hour|hh|hr|hhmm|heure|hora|ora|tijd|(uhr)?zeit)$")
_HOURS_AND_MINUTES = re.compile(r"(?i)([01]?\d|2[0-4]):[0-5]\d(:\d\d(\.\d+)?)?\s*([AP]\.?M\.?)?")
_HOW_LONG = re.compile(r"(?i)durat|dauer|interval|period|elapsed|step|offset|zone")
_HALF_DAY = re.compile(r"(?i)[AP]\.?M\.?")
_NOT_WHEN = re.compile(r"(?i)modif|creat|export|approv|updat|entered|checked|calibrat|valid")
_ZONE_AT_THE_END = re.compile(rf"(?:(?<=[a-z])(?=[A-Z]{{3}})|_)((?i:{'|'.join(ZONE_HOURS)}))$")
_BARE_TIME = re.compile(
    r"(?i)[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?\s*([AP]M)?$|^\d\d?:\d\d[:\d]* [-/.\d]+$"
)


def with_joined_time(table: Table, chosen: str | None, day_before: Any = "") -> Table:
    """The table with one more column, the whole time, where its own columns do not give that.

    ``day_before`` is the last date of the part before this one.
    """

    if JOINED_TIME in table.headers or (chosen is not None and chosen not in table.headers):
        return table
    whole, clock = _time_columns(table, chosen)
    parts = [_find(table, pattern) for pattern in _PARTS]
    day_of_year = _find(table, _DAY_OF_YEAR)
    if whole is not None:
        cells = table.column(whole)
        cells = _join_clocks(cells, _clocks(table, clock), day_before) if clock else cells
    elif parts[0] and day_of_year and not parts[1]:
        days = list(map(_day_in_year, table.column(parts[0]), table.column(day_of_year)))
        cells = _join_clocks(days, _clocks(table, clock), "") if clock else days
    elif all(parts[:3]):
        cells = [_join_parts(*row) for row in zip(*(table.column(p) for p in parts if p))]
        if clock and not parts[3]:
            cells = _join_clocks(cells, _clocks(table, clock), "")
    else:
        return table
    declared = _declared_zone(table, f"{whole} {clock}") or table.zone
    zone_column = _find(table, "tzcd|tz|timezone") or _offset_column(table, whole)
    if zone_column or declared:
        zones = _zones(table.column(zone_column)) if zone_column else [declared] * len(table)
        cells = list(map(_join_zone, cells, zones))
    elif whole is not None and cells is table.column(whole):
        return replace(table, known_fields={"time": whole, **table.known_fields})
    return replace(table, headers=[*table.headers, JOINED_TIME], columns=[*table.columns, cells])


def _offset_column(table: Table, times: str | None) -> str | None:
    """It is of the local time, so a column that names its own zone does not take it."""
    offsets = (h for h in table.headers if re.fullmatch("(utc|gmt|tz)offset", key_of(h)))
    return None if _ZONE_IN_HEADER.search(_plain_header(times or "")) else next(offsets, None)


def _zones(cells: Sequence[Any]) -> list[Any]:
    """A bare number is hours east of Greenwich."""
    named = {cell: clean_text(cell) for cell in set(cells)}
    for cell, text in named.items():
        if re.fullmatch(r"[-+]?(1?\d|0\d)(\.\d+)?", text):
            hours, minutes = divmod(round(60 * abs(float(text))), 60)
            named[cell] = f"{'-' if text[0] == '-' else '+'}{hours:02}:{minutes:02}"
    return [named[cell] for cell in cells]


def _find(table: Table, pattern: str) -> str | None:
    return next((h for h in table.headers if re.fullmatch(pattern, _bare_key(h))), None)


@lru_cache(maxsize=1024)
def _bare_key(header: str) -> str:
    return key_of(_REMARK.sub("", _ZONE_IN_HEADER.sub("", _plain_header(header))))


def _plain_header(header: str) -> str:
    """With the zone of datetime_est, or DateTimeEST, as a word of its own."""
    ending = _ZONE_AT_THE_END.search(header)
    return f"{header[: ending.start()]} {ending[1].upper()}" if ending else with_short_zones(header)


def _time_columns(table: Table, chosen: str | None) -> tuple[str | None, str | None]:
    """That of the dates, or the whole times; and that of the time of day, if it is apart."""
    named = _find(table, "time|clock")
    is_alone = named is not None and _is_clock_alone(table.column(named))
    whole = None if chosen == named and is_alone else chosen
    whole = whole or _find(table, "datetime|timedate|timestamp|dateandtime|measurementdt")
    whole = whole or (None if is_alone else named) or _find(table, "date") or _lone_dates(table)
    whole = whole or _find(table, f"{'end' if _find(table, '.*atend.*') else 'start'}ofinterval")
    if whole is not None and ":" in clean_text(_first_in(table.column(whole))).replace(
        _MIDNIGHT, ""
    ):
        return whole, None
    clocks = (
        header
        for header in table.headers
        if header != whole and _A_CLOCK.search(_bare_key(header))
        if _is_clock_alone(table.column(header))
    )
    clock = named if is_alone and named != whole else next(clocks, None)
    return whole, clock or _clock_beside(table, whole)


def holds_dates(cells: Sequence[Any]) -> bool:
    """A logger's settings may stand in the same column, above the first of them."""
    figures = (text for text in map(clean_text, cells[:200]) if re.search(r"\d", text))
    return A_DATE.match(next(figures, "")) is not None


def is_time_of_day(cell: Any) -> bool:
    return _HOURS_AND_MINUTES.fullmatch(clean_text(cell)) is not None


def _clock_beside(table: Table, dates: str | None) -> str | None:
    """Next to the dates, times of day need no header that is known."""
    if dates is None:
        return None
    place = table.headers.index(dates)
    for header in (*table.headers[place + 1 : place + 2], *table.headers[:place][-1:]):
        if is_time_of_day(_first_in(table.column(header))) and not _HOW_LONG.search(header):
            return header
    return None


def _lone_dates(table: Table) -> str | None:
    """Under a header that is not known, as Datum or Fecha. Two would leave it open."""
    if table.row_word == "feature" or candidate_columns(table.headers, READINGS, {}).get("time"):
        return None
    dated = [
        header
        for header, cells in zip(table.headers, table.columns)
        if holds_dates(cells) and not _NOT_WHEN.search(header)
    ]
    return dated[0] if len(dated) == 1 else None


def _declared_zone(table: Table, headers: str) -> str:
    lines = " ".join(line for line in table.general_notes if _ZONE_LINE.search(line))
    lines = re.sub(
        r"(?i)utc offset", "UTC" * (not re.search("(?i)offset.*(UTC|GMT)", lines)), lines
    )
    lines = _OFFSET_IN_A_LINE.sub("UTC", lines)
    own = " ".join(map(_plain_header, with_short_zones(headers).split()))
    said = f"{own} ; {with_short_zones(re.sub(r'UTC[ :=;]+(?=[-+])', 'UTC', lines))}"
    found = _ZONE_IN_HEADER.search(said)
    return found[1] if found else ""


def unknown_zone_note(table: Table) -> list[str]:
    """For a table whose times got no zone. IST is India's, Ireland's and Israel's."""
    headers = (header for header in table.headers if re.search("(?i)time|date", header))
    lines = (*headers, *filter(_ZONE_LINE.search, table.general_notes))
    names = (
        found[found.lastindex or 0].strip() for found in map(_UNKNOWN_ZONE.search, lines) if found
    )
    return [
        f"The time zone {quoted(name)} of {table.source} is not known, so its times were taken "
        "to be on the station's clock. If they are not, write the offset, as in (UTC+5:30)."
        for name in names
        if not (_ZONE_IN_HEADER.search(with_short_zones(name)) or _NO_ZONE.search(name))
    ][:1]


def _clocks(table: Table, header: str) -> Sequence[Any]:
    """A column of whole hours may have one of minutes beside it; and any, one of AM or PM."""
    cells = _hours_and_minutes(table, header)
    last = _find(table, _PARTS[4]) or header
    for halves in table.columns[table.headers.index(last) + 1 :][:1]:
        if _HALF_DAY.fullmatch(clean_text(_first_in(halves))):
            pairs = zip(cells, fill_down(halves))
            return [c if is_blank(c) else f"{_with_colons(c)} {half}" for c, half in pairs]
    return cells


def _hours_and_minutes(table: Table, header: str) -> Sequence[Any]:
    cells, minutes = table.column(header), _find(table, _PARTS[4])
    texts = list(map(_whole, cells)) if re.fullmatch(_PARTS[3], _bare_key(header)) else []
    if not texts or max(map(len, texts)) > 2:
        return cells
    more = map(_whole, table.column(minutes)) if minutes else [""] * len(texts)
    return [f"{hour}:{minute.zfill(2)}" * bool(hour) for hour, minute in zip(texts, more)]


def _day_in_year(year: Any, day: Any) -> str:
    try:
        first, count = dt.date(int(_whole(year)), 1, 1), int(_whole(day))
        date = first + dt.timedelta(count - 1)
    except (ValueError, OverflowError):
        return f"{clean_text(year)} {clean_text(day)}".strip()
    return str(date) if date.year == first.year else f"day {count} of {first.year}"


def _whole(cell: Any) -> str:
    """A program that has taken a column for decimals writes 13 as 13.0."""
    return clean_text(cell).removesuffix(".0")


def _first_in(cells: Sequence[Any]) -> Any:
    return next((cell for cell in cells if not is_blank(cell)), "")


def last_day_in(table: Table) -> Any:
    dates = next(
        (cells for h, cells in zip(table.headers, table.columns) if key_of(h) == "date"), ()
    )
    return next((cell for cell in reversed(dates) if not is_blank(cell)), "")


def _is_clock_alone(cells: Sequence[Any]) -> bool:
    return _CLOCK_ALONE.fullmatch(clean_text(_first_in(cells))) is not None


def _join_clocks(days: Sequence[Any], clocks: Sequence[Any], day_before: Any) -> list[str]:
    """A date holds for the rows below it, until their clock passes midnight."""
    joined, last, is_lost = [], "", False
    for own, day, clock in zip(days, fill_down(days, last=day_before), clocks):
        text = _join_clock(day, clock)
        now = text.rpartition(" ")[2].zfill(5) if text[-1:].isdigit() else ""
        now = now if now[2:3] == ":" else now.zfill(8) * bool(now)
        is_lost = is_blank(own) and (is_lost or "" < now < last)
        last = now or last
        joined.append(
            f"no date, {clean_text(clock)}"
            if is_lost
            else ""
            if is_blank(own) and is_blank(clock)
            else text
        )
    return joined


def _join_clock(day: Any, clock: Any) -> str:
    if is_blank(day):
        return ""
    return f"{clean_text(day).removesuffix(_MIDNIGHT)} {_with_colons(clock)}"


def _with_colons(clock: Any) -> str:
    """As 09:30 for 930."""
    text = _whole(clock)
    if text.isdigit():
        return ":".join(re.findall("..", text.zfill(4 if len(text) <= 4 else 6)))
    return text


def _join_parts(*cells: Any) -> str:
    year, month, day, hour, minute, second = (
        _whole(cell).zfill(2) for cell in (*cells, 0, 0, 0)[:6]
    )
    return f"{year}-{month}-{day} {hour}:{minute}:{second}"


def _join_zone(cell: Any, zone: Any) -> Any:
    """A date with no time of day, or a time that has its own zone, is left as it is."""
    text = "" if cell is None else str(cell).strip()
    is_bare = _BARE_TIME.search(text)
    return f"{text} {zone}" if is_bare and zone else cell
