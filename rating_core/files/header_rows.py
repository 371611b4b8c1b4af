"""A header of several rows: names, units and remarks, each above its own column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from operator import countOf
from typing import Any, Callable

from ..quantities.unit_words import unit_key

IsKnown = Callable[[str], bool]
Row = Sequence[Any]

A_DATE = re.compile(
    r"(?:\d{1,4}([-/. ])(\d\d?|[A-Za-z]{3,9})\1\d{2,4}|\d\d[A-Za-z]{3}(?:19|20)\d\d)(?!\d)"
)
_VALUE = re.compile(r"[-+−(]?[.,]?\d[\d\s.,:/+\-TZe)]*|nan?|n/a|null", re.IGNORECASE)
_RDB_WIDTH = re.compile(r"\d+[sndSND]")
_MOST_ROWS = 4  # on either side of the row of names


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_all_null(cells: Sequence[Any]) -> bool:
    """As a layer's unused column is. Counting is far quicker than making a set."""
    return not len(cells) or (cells[0] is None and countOf(cells, None) == len(cells))


def is_value(cell: Any) -> bool:
    """Whether a cell is a number or a date, which no header is."""
    if isinstance(cell, str):
        return _VALUE.fullmatch(cell.strip()) is not None
    return cell is not None


def filled_width(row: Row) -> int:
    return max((index + 1 for index, cell in enumerate(row) if not is_blank(cell)), default=0)


def texts_of(row: Row) -> list[str]:
    return ["" if is_blank(cell) else str(cell).strip() for cell in row]


def rows_below(rows: Sequence[Row], index: int, is_known: IsKnown) -> int:
    """How many rows under that of the names still belong to the header."""
    count = 0
    for taken, row in enumerate(rows[index + 1 : index + 1 + _MOST_ROWS], start=1):
        words = list(filter(None, texts_of(row)))
        # A short row of units cannot be lined up with the names, so it is left as a note.
        is_adrift = len(row) < filled_width(rows[index]) and unit_key("".join(texts_of(row)[:1]))
        if not words or any(map(is_value, words)) or is_adrift:
            break
        # A column with no unit has a dash under its name.
        is_dashes = len(words) > 1 and not any(re.search(r"\w", word) for word in words)
        is_names = all(map(_stands_over_values(rows[index + taken + 1 :]), enumerate(row)))
        if (
            is_dashes
            or any(map(unit_key, words))
            or all(map(_RDB_WIDTH.fullmatch, words))
            or (is_names and (count == taken - 1 > 0 or any(map(is_known, words))))
        ):
            count = taken
    return count


def _stands_over_values(body: Sequence[Row]) -> Callable[[tuple[int, Any]], bool]:
    """Words over a column of words are only its first row."""
    numeric = {i for row in body[:20] for i, cell in enumerate(row) if is_value(cell)}
    return lambda placed: is_blank(placed[1]) or placed[0] in numeric


def joined_headers(
    above: Sequence[Row], names: Row, below: Sequence[Row], is_known: IsKnown
) -> tuple[list[str], dict[str, list[str]]]:
    """Each column's header, with its unit; and all else that stands over or under it."""
    width = max(map(filled_width, (names, *below)))
    over = [row for row in above[-_MOST_ROWS:] if filled_width(row) > 1]
    upper, lower = (
        [(texts_of(row) + [""] * width)[:width] for row in rows] for rows in (over, below)
    )
    units = next(
        (row for row in (*lower, *upper[-1:]) if _is_units(row, row in lower)), [""] * width
    )
    headers, notes = [], []
    for column, name in enumerate((texts_of(names) + [""] * width)[:width]):
        tops, bottoms = ([row[column] for row in rows if row[column]] for rows in (upper, lower))
        if not name or not is_known(name):
            joins = [*(f"{name} {part}".strip() for part in bottoms[:1]), *bottoms[:1]]
            joins += [f"{part} {name}" for part in tops[-1:] if name]
            name = next(filter(is_known, joins), name or "".join(bottoms[:1]))
        unit = units[column].strip("()[] ")
        if unit_key(unit):
            name += f" ({unit_key(unit)})"
        elif re.search(r"[^\W\d_]", unit) and unit not in name and name and is_known(name):
            name += f" ({unit})"  # It may be a unit that is not known, or a time zone.
        headers.append(name or f"column {column + 1}")
        notes.append([*tops, *bottoms])
    # Columns of one name are told apart by what stands over them, as Upstream and Downstream.
    counts = Counter(headers)
    for column, header in enumerate(headers):
        tops = [row[column] for row in upper if row[column]]
        if counts[header] > 1 and tops:
            headers[column] = f"{tops[-1]} {header}"
    return headers, {header: own for header, own in zip(headers, notes) if own}


def _is_units(row: list[str], is_below: bool) -> bool:
    """Above the names, a row may instead be a key and its value, such as "Unit, ft"."""
    is_a_key = not is_below and re.search(r"(?i)unit|uom|einheit", row[0]) is not None
    # In "Mill Creek, PA" it is a place.
    cells = [cell for cell in row if is_below or len(cell.strip(".")) > 2 or cell.islower()]
    return any(map(unit_key, cells)) and not is_a_key
