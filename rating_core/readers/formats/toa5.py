"""Read Campbell Scientific TOA5: a line about the logger, then names, units and processing."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model.errors import ErrorKind, InputError
from ...model.units import LENGTH_UNITS
from ..files.cells import filled_width, texts_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import Sheet

_NOT_A_LEVEL = re.compile(
    "rain|precip|snow|evap|_tot|_max|_min|_std|down|tail|baro|pres|^ds_|_ds(_|$)", re.IGNORECASE
)


def tables(sheet: Sheet, size: int | None) -> Iterator[Table] | None:
    """Give the readings with their units; or None if the sheet is not TOA5."""
    first = next((n for n, row in sheet.head[:10] if row[0] == "TOA5"), None)
    if first is None:
        return None
    lines = dict(sheet.head)
    names, units = (texts_of(lines.get(first + step, ())) for step in (1, 2))
    if not units:
        raise InputError(
            f"{sheet.source} ends within its four header lines. Collect it again.",
            ErrorKind.UNREADABLE,
        )
    own = {name: unit for name, unit in zip(names, units) if unit not in ("", "TS", "RN")}
    headers = {name: f"{name} ({own[name]})" if name in own else name for name in names}
    levels = [
        n for n, unit in own.items() if unit.lower() in LENGTH_UNITS and not _NOT_A_LEVEL.search(n)
    ]
    stated = Stated(
        columns={"stage": headers[levels[0]]} if len(levels) == 1 else {},
        units={headers[name]: unit for name, unit in own.items()},
    )
    rows = ((n, row) for n, row in sheet.rows() if n > first + 3 and filled_width(row))
    details = {**sheet.details, "stated": stated, "notes": [sheet.line(lines[first])]}
    return tables_under(sheet.source, list(headers.values()), rows, size, **details)
