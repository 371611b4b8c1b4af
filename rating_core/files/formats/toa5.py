"""Campbell Scientific TOA5: a line about the logger, then names, units and processing."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice, zip_longest

from ...problems.errors import InputError
from ...quantities.units import LENGTH_UNITS
from ..delimited import split_rows
from ..gathering import tables_under
from ..header_rows import IsKnown
from ..table import Table
from ..text import TextFile

_SIGNATURE = re.compile(r'"?TOA5"?([,;\t])')
_NOT_A_LEVEL = re.compile(
    "rain|precip|snow|evap|_tot|_max|_min|_std|down|tail|baro|pres|^ds_|_ds(_|$)", re.IGNORECASE
)


def recognises(head: str) -> bool:
    return _SIGNATURE.match(head) is not None


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    name, signature = file.path.name, _SIGNATURE.match(file.head())
    with file.open() as lines:
        rows = split_rows(name, lines, signature[1] if signature else ",")
        top = [row for _, row in islice(rows, 4)]
        if len(top) < 4 or not top[1]:
            raise InputError(f"{name} ends within its four header lines. Collect it again.")
        columns = list(zip_longest(top[1], top[2][: len(top[1])], fillvalue=""))
        headers = [f"{n} ({unit})" if unit not in ("", "TS", "RN") else n for n, unit in columns]
        levels = [
            header
            for header, (column, unit) in zip(headers, columns)
            if unit.lower() in LENGTH_UNITS and not _NOT_A_LEVEL.search(column)
        ]
        known = {"stage": levels[0]} if len(levels) == 1 else {}
        yield from tables_under(name, headers, rows, size, row_word="line", known_fields=known)
