"""Read a rating as agencies print it: a row for each tenth of stage, a column for each digit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import Array
from ..files.cells import NumberedRow, Row, is_blank, text_of, texts_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import SPACES, Sheet
from ..headers import parse_header

_COLUMNS = 10


def tables(sheet: Sheet, size: int | None) -> Iterator[Table] | None:
    """Give a row of stage and discharge for each cell of the grid; or None if there is no grid."""
    found = ((n, row, at) for n, row in sheet.head if (at := _first_digit_column(row)) is not None)
    number, header, first = next(found, (0, (), 0))
    if not number:
        return None
    below = [(n, row) for n, row in sheet.rows() if n > number and row]
    grid = [
        (n, row)
        for n, row in below
        if np.isfinite(_figure(row[0])) and _first_digit_column(row) is None
    ]
    starts = np.array([_figure(row[0]) for _, row in grid])
    offsets = _figures(header[first : first + _COLUMNS])
    if offsets[1] == 1 and starts.size > 1:  # The columns are headed by their digits alone.
        offsets *= np.median(np.diff(starts)) / _COLUMNS
    label = parse_header(" ".join(texts_of(header[:first])))
    in_grid = {n for n, _ in grid}
    notes = [sheet.line(row) for n, row in sheet.head if n not in in_grid and n != number]
    stated = Stated(units={"stage": label.unit or label.remark})
    details = {**sheet.details, "stated": stated, "notes": notes}
    points = _points(grid, offsets, sheet.delimiter == SPACES)
    return tables_under(sheet.source, ["stage", "discharge"], points, size, **details)


def _figure(cell: object) -> float:
    try:
        return float(text_of(cell).replace(",", "."))
    except ValueError:
        return np.nan


def _figures(cells: Row) -> Array:
    return np.array(list(map(_figure, cells)))


def _first_digit_column(row: Row) -> int | None:
    """Find where ten headers such as 0.00 to 0.09 start, if no figure stands before them."""
    figures = _figures(row[: 2 * _COLUMNS])
    first = int(np.isfinite(figures).argmax()) if len(row) >= _COLUMNS else 0
    ten = figures[first : first + _COLUMNS]
    is_even = ten.size == _COLUMNS and ten[1] > 0 and np.allclose(ten, np.arange(_COLUMNS) * ten[1])
    return first if is_even else None


def _points(grid: list[NumberedRow], offsets: Array, is_spaced: bool) -> Iterator[NumberedRow]:
    for place, (number, row) in enumerate(grid):
        flows = list(row[1 : 1 + _COLUMNS])
        if is_spaced and not place and grid[1:]:  # The first row's blanks are at its start.
            flows = [None] * (_COLUMNS - len(flows)) + flows
        for offset, flow in zip(offsets, flows):
            if not is_blank(flow):
                yield number, (round(_figure(row[0]) + float(offset), 9), flow)
