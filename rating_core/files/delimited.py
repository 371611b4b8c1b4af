"""Delimited text: commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice, repeat

from ..problems.errors import InputError
from ..quantities.unit_words import unit_key
from .header_rows import IsKnown, filled_width, is_value
from .later_headers import NumberedRow
from .layout import SAMPLE_ROWS, find_layout, tables_from_rows
from .table import Table
from .text import TextFile, refuse_what_is_no_table

_DELIMITERS = "\t;,|"
_SPACES = " "
# An issued rating keeps its whole survey in one cell.
csv.field_size_limit(max(csv.field_size_limit(), 2**24))


def stream_delimited(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    name, head = file.path.name, file.head()
    refuse_what_is_no_table(name, head)
    delimiter = sniff_delimiter(head, is_known)
    with file.open() as lines:
        rows = split_rows(name, lines, delimiter)
        details = {"delimiter": delimiter, "row_word": "line", "notes": list(file.notes)}
        tail = [[cell.strip('"') for cell in line.split(delimiter)] for line in file.tail()]
        yield from tables_from_rows(name, rows, is_known, size, tail, **details)


def read_pasted(source: str, text: str, is_known: IsKnown) -> Table:
    delimiter = sniff_delimiter(text, is_known)
    rows = split_rows(source, io.StringIO(text, newline=""), delimiter)
    return next(tables_from_rows(source, rows, is_known, None, delimiter=delimiter))


def split_rows(source: str, lines: Iterable[str], delimiter: str) -> Iterator[NumberedRow]:
    if delimiter == _SPACES:
        yield from enumerate(map(_spaced_cells, lines), start=1)
        return
    cleaned = map(str.rstrip, lines, repeat("\x1a"))
    reader = csv.reader(cleaned, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            # A quote that never closes swallows the rows below it.
            if reader.line_num > done + 1 and _holds_rows(row, delimiter):
                raise csv.Error("a quotation mark is not closed")
            yield done + 1, row
            done = reader.line_num
    except csv.Error as error:
        text = f"Line {done + 1} of {source} cannot be read: {error}. Mend that line."
        raise InputError(text) from error


def _spaced_cells(line: str) -> list[str]:
    """A header keeps its unit, and its several words where wider gaps part the columns."""
    cells = line.split()
    if not cells or cells[0][0].isdigit() or any(map(is_value, cells)):
        return cells
    if "  " in line.strip():
        cells = re.split(r"(?i)\s{2,}|(?<=date) (?=time)", line.strip())
    names: list[str] = []
    for cell in cells:
        is_unit = cell[0] in "([" or (unit_key(cell) and cell != "in")
        if is_unit and names and names[-1][0] not in "([" and not unit_key(names[-1]):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names


def _holds_rows(row: list[str], delimiter: str) -> bool:
    return row[-1].endswith(("\n", "\r")) or any(
        line.count(delimiter) >= max(len(row) - 1, 1)
        for cell in row
        for line in cell.splitlines()[1:]
    )


def sniff_delimiter(head: str, is_known: IsKnown) -> str:
    """The delimiter under which the rows fit their header and most headers are recognised."""
    lines = list(islice(io.StringIO(head, newline=""), SAMPLE_ROWS))

    def score(delimiter: str) -> tuple[bool, int, bool]:
        try:
            rows = [row for _, row in split_rows("", lines, delimiter)]
        except InputError:
            rows = [line.rstrip().split(delimiter) for line in lines]
        layout = find_layout(rows, is_known)
        width = len(layout.headers)
        body = [row for row in rows[layout.first_row :] if filled_width(row)]
        fitting = sum(filled_width(row) <= width and (len(row) > 1 or width == 1) for row in body)
        return fitting >= len(body) / 2 or layout.known > 1, layout.known, width > 1

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    spaced = sum(len(cells := line.split()) > 1 and any(map(is_value, cells)) for line in lines)
    return _SPACES if not scores[best][2] and spaced > len(lines) / 2 else best
