"""Diver MON and Solinst LEV: sections of settings, and then columns with no header."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from ..gathering import tables_under
from ..header_rows import IsKnown
from ..table import Table
from ..text import TextFile

_DATA = re.compile(r"^\[Data\]\s+\d+\s+\d+[/.-]\d+[/.-]\d+ ", re.MULTILINE)
_CHANNEL = re.compile(r"^\[Channel (\d)[^[]*", re.MULTILINE | re.IGNORECASE)


def recognises(head: str) -> bool:
    return "Data file for DataLogger" in head[:500] and _DATA.search(head) is not None


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    settings = file.head().partition("[Data]")[0]
    channels: dict[str, dict[str, str]] = {}
    for section in _CHANNEL.finditer(settings):
        pairs = re.findall(r"^\s*(\w[\w ]*?)\s*=[ \t]*(.*?)\s*$", section[0], re.MULTILINE)
        channels.setdefault(section[1], {}).update({key.lower(): value for key, value in pairs})
    headers = ["time", *map(_header, channels.values())]
    with file.open() as lines:
        numbered = islice(enumerate(lines, start=1), settings.count("\n") + 2, None)
        # No figure has a mark for its thousands, so a comma is the decimal mark.
        rows = (
            (number, [" ".join(cells[:2]), *cells[2:]])
            for number, line in numbered
            if (cells := line.replace(",", ".").split()) and not line.startswith("END OF")
        )
        titles = [line for line in settings.splitlines() if re.search("Location|Instrument", line)]
        yield from tables_under(file.path.name, headers, rows, size, row_word="line", titles=titles)


def _header(channel: dict[str, str]) -> str:
    """A Diver, or an old Levelogger, gives the unit only after the figures of its settings."""
    keys = ("unit", "range", "reference level", "reference", "offset")
    words = next(filter(None, map(channel.get, keys)), "")
    name, _, reference = channel.get("identification", "channel").lower().partition("(")
    name = name.strip() + " below top of casing" * reference.startswith("toc")
    return f"{name} ({words.split()[-1] if words else 'not stated'})"
