"""The one rule for a blank under an id, a date or a section's name."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..files.cells import is_blank


def filled_down(
    cells: Sequence[Any], groups: Sequence[Any] | None = None, above: Any = ""
) -> Sequence[Any]:
    """Carry each value down into the blanks below it, if it is written once for its rows.

    Where values are repeated more often than left blank, a blank is a slip, and the very same
    cells come back. Nothing is carried from one of the ``groups`` into the next. ``above`` is the
    value that holds at the top, from an earlier part of the file.

    >>> filled_down(["A", "", "B", ""]), filled_down(["A", "A", "A", ""])
    (['A', 'A', 'B', 'B'], ['A', 'A', 'A', ''])
    """
    if "" not in cells and None not in cells:
        return cells
    filled, last, repeats = [], above, 0
    for row, cell in enumerate(cells):
        if groups is not None and row and groups[row] != groups[row - 1]:
            last = cell
        elif not is_blank(cell):
            last, repeats = cell, repeats + (row > 0 and cell == cells[row - 1])
        filled.append(cell if is_blank(last) else last)
    blanks = sum(new is not old and is_blank(old) for new, old in zip(filled, cells))
    return filled if blanks >= max(repeats, 1) else cells
