"""Find the header among a sheet's rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from ..problems.errors import InputError
from ..problems.limits import MAX_COLUMNS
from ..quantities.unit_words import unit_key
from .asides import Asides
from .gathering import tables_under
from .header_rows import (
    A_DATE,
    IsKnown,
    Row,
    filled_width,
    is_blank,
    is_value,
    joined_headers,
    rows_below,
    texts_of,
)
from .later_headers import LaterHeaders, NumberedRow
from .table import Table

SAMPLE_ROWS = 200
_NAME_WITH_UNIT = re.compile(r"\w[^(\[]*[(\[](.+)[)\]]")
_OF_TIME = re.compile(r"(?i)time|da[ty]|zeit|tijd|fecha|when|^$")


class EmptyError(InputError):
    """A file or a sheet that holds nothing at all."""


@dataclass(frozen=True)
class Layout:
    headers: list[str]
    first_row: int  # index of the first row of data
    known: int  # how many of the headers are recognised
    has_header: bool
    titles: int = 0  # how many rows stand above the table
    column_notes: dict[str, list[str]] = field(default_factory=dict)


def find_layout(rows: Sequence[Sequence[Any]], is_known: IsKnown) -> Layout:
    """The header is the row of words with most recognised names; titles above it are passed."""
    scores = {}
    for index, row in enumerate(rows):
        words = [cell for cell in row if not is_blank(cell)]
        values = sum(is_value(cell) for cell in words)
        known = sum(isinstance(cell, str) and is_known(cell) for cell in words[:MAX_COLUMNS])
        if words and (not values or known > values + 1):
            scores[index] = (known, len(words))
    data = [index for index, row in enumerate(rows) if index not in scores and filled_width(row)]
    widths = sorted(filled_width(rows[index]) for index in data) or [0]
    usual_width = widths[len(widths) // 2]
    first_data = next((i for i in data if filled_width(rows[i]) >= usual_width), len(rows))
    for index in sorted(scores, key=lambda i: (scores[i], -i), reverse=True):
        known = scores[index][0]
        if known > 1 or (index < first_data and (known or len(rows[index]) >= usual_width)):
            # With one known name it may be only a setting, over headers in another language.
            foreign = _foreign_header(rows, index) if known < 2 else None
            return _headed_layout(rows, foreign or index, known, is_known)
    headers = [f"column {number + 1}" for number in range(widths[-1])]
    start = data[0] if data else len(rows)
    return Layout(headers, start, 0, has_header=False, titles=start)


def _foreign_header(rows: Sequence[Row], above: int) -> int | None:
    """A later row of names with their units, if no row of figures comes before it."""
    for index in range(above + 1, len(rows)):
        if sum(map(is_value, rows[index])) > 1:
            break
        if index > above + 1 and _are_names_with_units(rows[index]):
            return index
    return None


def _are_names_with_units(row: Row) -> bool:
    found = [_NAME_WITH_UNIT.fullmatch(text) for text in texts_of(row) if text]
    return len(found) > 1 and all(each and unit_key(each[1]) for each in found)


def _headed_layout(
    rows: Sequence[Sequence[Any]], index: int, known: int, is_known: IsKnown
) -> Layout:
    first_row = index + 1 + rows_below(rows, index, is_known)
    headers, notes = joined_headers(
        rows[:index], rows[index], rows[index + 1 : first_row], is_known
    )
    # Words in every row, under a header that is left blank, are a column and no note.
    width, body = len(headers), [row for row in rows[first_row:] if filled_width(row)]
    if len(rows[index]) > width and body[1:] and all(filled_width(row) > width for row in body):
        headers.append(f"column {width + 1}")
    return Layout(headers, first_row, known, True, index, notes)


def _is_a_setting(names: Row, body: Sequence[Row]) -> bool:
    """As "Label, Level" is, where it stands over dates."""
    firsts = [text for row in body for text in texts_of(row[:1]) if text]
    is_dated = sum(A_DATE.match(text) is not None for text in firsts[-3:]) > 1
    return is_dated and bool(names) and not _OF_TIME.search(texts_of(names)[0])


def tables_from_rows(
    source: str,
    rows: Iterable[NumberedRow],
    is_known: IsKnown,
    size: int | None,
    tail: Sequence[Row] = (),
    **details: Any,
) -> Iterator[Table]:
    """``tail`` is the last few of the rows, where they can be had ahead of the rest."""
    rows = iter(rows)
    sample = list(islice(rows, SAMPLE_ROWS))
    layout = find_layout([row for _, row in sample], is_known)
    if not layout.headers:
        raise EmptyError(f"{source} is empty. It needs a row of headers and rows of values.")
    if len(layout.headers) > MAX_COLUMNS:
        raise InputError(f"{source} has over {MAX_COLUMNS} columns. Delete those not needed.")
    body: Iterator[NumberedRow] = chain(sample[layout.first_row :], rows)
    details["titles"] = [
        " ".join(str(cell).strip() for cell in row if not is_blank(cell))
        for _, row in sample[: layout.titles]
        if filled_width(row)
    ]
    details.update(has_header=layout.has_header, column_notes=layout.column_notes)
    top = [row for _, row in sample[: layout.first_row]]
    names = top[layout.titles] if layout.has_header else ()
    later = LaterHeaders(source, layout.headers, names, is_known)
    # Only text can have a stray delimiter, which would make a row wider than its header's line.
    room = len(names) if "delimiter" in details else MAX_COLUMNS
    is_in_titles = _is_a_setting(names, [row for _, row in sample[layout.first_row :]])
    asides = Asides(top, tail, len(layout.headers), room, is_in_titles=is_in_titles)
    body = asides.sifted(later.realigned(body) if layout.has_header else body)
    tables = tables_under(source, layout.headers, body, size, **details)
    return map(asides.noted_in, map(later.noted_in, tables))
