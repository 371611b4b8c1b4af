"""Read a program's own table: a DataFrame, a dictionary of columns or a list of rows."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .files.table import Table, table_of, table_of_rows
from .formats import described


def table_in_memory(name: str, source: Any) -> Table:
    """Make a raw table from a DataFrame, a dictionary of columns or a list of rows."""
    if hasattr(source, "notna"):  # a DataFrame
        plain = source.astype(object).where(source.notna(), None)
        table = table_of(name, {str(header): plain[header].tolist() for header in plain.columns})
    elif isinstance(source, Mapping):
        table = table_of(name, {h: np.asarray(c, object).tolist() for h, c in source.items()})
    else:
        table = table_of_rows(name, source)
    columns = list(map(_with_lists_as_text, table.columns))
    return described(replace(table, columns=columns, is_in_memory=True))


def _with_lists_as_text(cells: Sequence[Any]) -> Sequence[Any]:
    """Turn the cells that are lists into text. The USGS gives a reading's qualifiers as a list."""
    if all(issubclass(kind, Hashable) for kind in set(map(type, cells))):
        return cells
    return [cell if isinstance(cell, Hashable) else str(cell) for cell in cells]
