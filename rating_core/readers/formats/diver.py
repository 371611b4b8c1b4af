"""Read Diver MON and CSV, and Solinst LEV: sections of settings, and then the readings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from ...model.zones import zone_named
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import TextFile
from . import solinst

_DATA = re.compile(r"^\[Data\]\s+\d+\s+\d+[/.-]\d+[/.-]\d+ ", re.MULTILINE)
_CHANNEL = re.compile(r"^\[Channel (\d)[^[]*", re.MULTILINE | re.IGNORECASE)


def recognises(head: str) -> bool:
    """Tell whether a file starts as a logger's settings, with a [Data] section after them."""
    return "Data file for DataLogger" in head[:500] and _DATA.search(head) is not None


def stream(file: TextFile, size: int | None) -> Iterator[Table]:
    """Give the readings, with a column for each of the logger's channels."""
    settings = file.head().partition("[Data]")[0]
    channels: dict[str, dict[str, str]] = {}
    for section in _CHANNEL.finditer(settings):
        pairs = re.findall(r"^\s*(\w[\w ]*?)\s*=[ \t]*(.*?)\s*$", section[0], re.MULTILINE)
        channels.setdefault(section[1], {}).update({key.lower(): value for key, value in pairs})
    units = dict(map(_header_and_unit, channels.values()))
    with file.open() as lines:
        numbered = islice(enumerate(lines, start=1), settings.count("\n") + 2, None)
        # No figure has a mark for its thousands, so a comma is the decimal mark.
        rows = (
            (number, [" ".join(cells[:2]), *cells[2:]])
            for number, line in numbered
            if (cells := line.replace(",", ".").split()) and not line.startswith("END OF")
        )
        notes = list(filter(None, map(str.strip, settings.splitlines())))
        details = {"row_word": "line", "notes": notes, "stated": Stated(units=units)}
        for table in tables_under(file.path.name, ["time", *units], rows, size, **details):
            yield solinst.described(described(table))


def _header_and_unit(channel: dict[str, str]) -> tuple[str, str]:
    """Give a channel's header and unit, from its settings.

    A Diver, or an old Levelogger, gives the unit only after the figures of its settings.
    """
    keys = ("unit", "range", "reference level", "reference", "offset")
    unit = "".join(next(filter(None, map(channel.get, keys)), "").split()[-1:])
    name, _, reference = channel.get("identification", "channel").lower().partition("(")
    name = f"{name.strip()} below top of casing" if reference.startswith("toc") else name.strip()
    return f"{name} ({unit})" if unit else name, unit


def described(table: Table) -> Table:
    """Recognise a barometer by its type, and take the zone from where Diver-Office puts it."""
    settings = dict(reversed(table.settings))
    if "baro" in settings.get("instrumenttype", "").lower():
        table = table.stating(quantities=dict.fromkeys(table.headers, "barometer"))
    number = settings.get("instrumentnumber", "")
    return table.stating(zone=zone_named(number)) if number.startswith("UTC") else table
