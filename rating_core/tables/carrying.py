"""An id or a date that is written only on the first row of its group holds for the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..files.header_rows import is_blank
from ..files.table import Table

# By table. A crest's blank valid_from means "from the start", so it is never carried.
_CARRIED = {
    "sections": ("station_id", "survey_date"),
    "agency_ratings": ("station_id", "valid_from"),
    **dict.fromkeys(("crests", "gaugings", "events", "rating_segments"), ("station_id",)),
    "tailwater_ratings": ("station_id",),
}


def carried_down(table: Table, spec_name: str, columns: dict[str, int]) -> Table:
    """The same table if nothing is carried. A layer's features have no order to carry along."""
    indices = [columns[name] for name in _CARRIED.get(spec_name, ()) if name in columns]
    if table.row_word == "feature" or not any(
        "" in table.columns[i] or None in table.columns[i] for i in indices
    ):
        return table
    filled, ids = list(table.columns), columns.get("station_id")
    dates = filled[indices[-1]] if indices[-1] != ids else [None] * len(table)
    for index in indices:
        groups = dates if index == ids else filled[ids] if ids is not None else [None] * len(table)
        if _is_written_once(filled[index], groups):
            filled[index] = fill_down(filled[index], None if index == ids else groups)
    is_same = all(new is old for new, old in zip(filled, table.columns))
    return table if is_same else replace(table, columns=filled)


def _is_written_once(cells: Sequence[Any], others: Sequence[Any]) -> bool:
    """Where one is repeated on the next row as a rule, a blank is a slip, and is not filled."""
    pairs = zip(cells, cells[1:], others, others[1:])
    repeats = any(a == b and not is_blank(a) and (c == d or is_blank(d)) for a, b, c, d in pairs)
    return not repeats and any(map(is_blank, cells)) and not all(map(is_blank, cells))


def fill_down(
    cells: Sequence[Any], groups: Sequence[Any] | None = None, last: Any = ""
) -> list[Any]:
    """Never from one of the ``groups`` into the next."""
    filled = []
    for row, cell in enumerate(cells):
        is_new = groups is not None and row > 0 and groups[row] != groups[row - 1]
        last = cell if is_new or not is_blank(cell) else last
        filled.append(last)
    return filled
