"""Tell what kind of thing a cell holds, before its field is known."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from operator import countOf
from typing import Any

from ...model.units import feet_in, unit_key

Row = Sequence[Any]
NumberedRow = tuple[int, Row]

_DATE = (
    r"(?:\d{1,4}([-/. ])(?:\d\d?|[A-Za-z]{3,9})\1\d{2,4}|\d\d[A-Za-z]{3}(?:19|20)\d\d"
    r"|[A-Za-z]{3,9} \d\d?,? \d{4})(?!\d)"
)
_STARTS_WITH_A_DATE = re.compile(rf"(?:\d\d?:\d\d[:\d]* )?{_DATE}")
_VALUE = re.compile(
    rf"[-+−(]?[.,]?\d[\d\s.,:/+\-TZEe)]*(?:[AaPp][Mm])?|{_DATE}[\d\s.:/+\-A-Z]*|(?i:nan?|n/a|null)"
)
_FIGURE_AND_WORD = re.compile(r"[-+−]?[\d.,]+\s*(\D.{0,20})")


def is_blank(cell: Any) -> bool:
    """Tell whether a cell is None, or text with nothing but white space."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_all_null(cells: Sequence[Any]) -> bool:
    """Tell whether a column is all None, as a layer's unused one is. Counting is quick."""
    return not len(cells) or (cells[0] is None and countOf(cells, None) == len(cells))


def is_value(cell: Any) -> bool:
    """Tell whether a cell is a number, a measure or a time, which no header is."""
    if not isinstance(cell, str):
        return cell is not None
    return _VALUE.fullmatch(cell.strip()) is not None or has_own_unit(cell)


def has_own_unit(cell: Any) -> bool:
    """Tell whether a cell is a figure with its unit, as "80 cm" is."""
    found = isinstance(cell, str) and _FIGURE_AND_WORD.fullmatch(cell.strip())
    return bool(found and (unit_key(found[1]) or feet_in(cell) is not None))


def holds_dates(cells: Sequence[Any]) -> bool:
    """Tell whether most of a column's first cells start with a date."""
    first = [cell for cell in cells[:20] if not is_blank(cell)]
    dates = [
        c for c in first if isinstance(c, dt.date) or _STARTS_WITH_A_DATE.match(str(c).strip())
    ]
    return 2 * len(dates) > len(first)


def filled_width(row: Row) -> int:
    """Count a row's cells, up to the last that is not blank."""
    return max((index + 1 for index, cell in enumerate(row) if not is_blank(cell)), default=0)


def text_of(cell: Any) -> str:
    """Write a cell as its sheet shows it: a whole number has no point."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell).strip()


def texts_of(row: Row) -> list[str]:
    """Write each cell of a row as `text_of` does."""
    return list(map(text_of, row))


def moment_of(stamp: str, zone: dt.tzinfo | None = None) -> dt.datetime | str:
    """Read a format's own time, whose figures run from the year down. A damaged one stays text.

    >>> str(moment_of("2020/01/02 24:00:00")), moment_of("20201302"), moment_of("202001029970")
    ('2020-01-03 00:00:00', '20201302', '202001029970')
    """
    digits = "".join(part.zfill(2) for part in re.findall(r"\d+", stamp)).ljust(14, "0")
    try:
        day = dt.datetime(int(digits[:4]), int(digits[4:6]), int(digits[6:8]), tzinfo=zone)
    except ValueError:
        return stamp
    hours, minutes, seconds = (int(digits[at : at + 2]) for at in (8, 10, 12))
    if hours > 24 or max(minutes, seconds) > 59:
        return stamp
    return day + dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)
