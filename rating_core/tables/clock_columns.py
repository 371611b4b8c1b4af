"""Join a time that a table spreads over several columns, or whose zone it gives apart."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..files.header_rows import is_blank
from ..files.table import Table
from ..schema.fields import key_of
from .carrying import fill_down
from .words import clean_text
from .zones import ZONE

JOINED_TIME = "time (joined)"
_ZONE_IN_HEADER = re.compile(
    rf"(?<![A-Za-z])(?=[A-Z]{{2}}|[A-Z]\w+/|utc|gmt)((?i:{ZONE}))(?![A-Za-z])"
)
_ZONE_LINE = re.compile(r"(?i)time ?zone|utc offset|zeitzone|\btimes? (?:are |is )?in\b")
_CLOCK_ALONE = re.compile(r"\d\d?[:h]\d\d(:\d\d(\.\d+)?)?\s*([AP]\.?M\.?)?|\d{1,6}", re.IGNORECASE)
_REMARK = re.compile(r"[(\[][^)\]]*[)\]]")
_PARTS = ("year|yyyy|yr", "mont?h?|mo", "dayn?|dd", "hour|hh|hr", "min(u|ute)?", "sec(ond)?")
_BARE_TIME = re.compile(
    r"(?i)[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?\s*([AP]M)?$|^\d\d?:\d\d[:\d]* [-/.\d]+$"
)


def with_joined_time(table: Table, chosen: str | None, day_before: Any = "") -> Table:
    """The table with one more column, the whole time, where its own columns do not give that.

    ``day_before`` is the last date of the part before this one.
    """

    def find(pattern: str) -> str | None:
        keys = {
            header: key_of(_REMARK.sub("", _ZONE_IN_HEADER.sub("", header)))
            for header in table.headers
        }
        return next((h for h, key in keys.items() if re.fullmatch(pattern, key)), None)

    if JOINED_TIME in table.headers or (chosen is not None and chosen not in table.headers):
        return table
    clock = find("time|clock")
    is_clock_alone = clock is not None and _is_clock_alone(table.column(clock))
    whole = find("datetime|timestamp|dateandtime|measurementdt") or (
        None if is_clock_alone else clock
    )
    whole = (None if chosen == clock and is_clock_alone else chosen) or whole or find("date")
    parts = [find(pattern) for pattern in _PARTS]
    if whole is not None:
        cells = table.column(whole)
        if (
            clock
            and is_clock_alone
            and whole != clock
            and key_of(whole) not in ("datetime", "timestamp")
        ):
            cells = _join_clocks(cells, table.column(clock), day_before)
    elif all(parts[:3]):
        cells = [_join_parts(*row) for row in zip(*(table.column(p) for p in parts if p))]
    else:
        return table
    lines = " ".join(title for title in table.titles if _ZONE_LINE.search(title))
    lines = re.sub(
        r"(?i)utc offset", "UTC" * (not re.search("(?i)offset.*(UTC|GMT)", lines)), lines
    )
    declared = _ZONE_IN_HEADER.search(
        f"{whole} {clock} ; {re.sub(r'UTC[ :=;]+(?=[-+])', 'UTC', lines)}"
    )
    zone_column = find("tzcd|tz|timezone")
    zones = table.column(zone_column) if zone_column else None
    if zones or declared or table.zone:
        zones = zones or [declared[1] if declared else table.zone] * len(table)
        cells = list(map(_join_zone, cells, zones))
    elif whole is not None and cells is table.column(whole):
        return replace(table, known_fields={"time": whole, **table.known_fields})
    return replace(table, headers=[*table.headers, JOINED_TIME], columns=[*table.columns, cells])


def last_day_in(table: Table) -> Any:
    dates = next(
        (cells for h, cells in zip(table.headers, table.columns) if key_of(h) == "date"), ()
    )
    return next((cell for cell in reversed(dates) if not is_blank(cell)), "")


def _is_clock_alone(cells: Sequence[Any]) -> bool:
    first = next((cell for cell in cells if not is_blank(cell)), "")
    return _CLOCK_ALONE.fullmatch(clean_text(first)) is not None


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
    text = clean_text(clock)
    if text.isdigit():
        text = ":".join(re.findall("..", text.zfill(4 if len(text) <= 4 else 6)))
    return "" if is_blank(day) else f"{clean_text(day).removesuffix(' 00:00:00')} {text}"


def _join_parts(*cells: Any) -> str:
    year, month, day, hour, minute, second = (
        clean_text(cell).zfill(2) for cell in (*cells, 0, 0, 0)[:6]
    )
    return f"{year}-{month}-{day} {hour}:{minute}:{second}"


def _join_zone(cell: Any, zone: Any) -> Any:
    """A date with no time of day, or a time that has its own zone, is left as it is."""
    text = "" if cell is None else str(cell).strip()
    is_bare = _BARE_TIME.search(text)
    return f"{text} {zone}" if is_bare and zone else cell
