"""A key to all that a station would be built from, which is far quicker than building it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..numerics.arrays import Array, as_integers, as_list
from ..schema.surveys import SECTIONS
from ..schema.table_spec import TableSpec
from ..tables.parsing import Parsed
from ..tables.times import Times


class RowKeys:
    """It is of values as they were parsed, so a change of unit or of date order changes it too."""

    def __init__(self, parsed: Mapping[TableSpec, Parsed]) -> None:
        self._tables = {spec: each for spec, each in parsed.items() if len(each)}
        self._columns = {spec: _arrays(each) for spec, each in self._tables.items()}

    def of(self, rows: Mapping[TableSpec, Array], arrays: Iterable[Array], facts: Any) -> str:
        """``rows`` are the station's own; ``arrays`` and ``facts`` are whatever else it has."""
        digest = hashlib.sha256(repr(facts).encode())
        for spec, parsed in self._tables.items():
            own = rows[spec]
            if not own.size:
                continue
            rough = [parsed.rough_dates.get(row) for row in own] if parsed.rough_dates else ()
            digest.update(repr((spec.name, parsed.table.source, own.size, rough)).encode())
            for name, column in self._columns[spec]:
                cells = column[own]
                is_text = cells.dtype == object
                digest.update(name.encode())
                digest.update(repr(as_list(cells)).encode() if is_text else cells.tobytes())
        for array in arrays:
            digest.update(array.tobytes())
        return digest.hexdigest()


def _arrays(parsed: Parsed) -> list[tuple[str, Array]]:
    """Messages name rows by number. A survey's own values reach the key as its points."""
    found = [("row", as_integers(parsed.table.row_numbers))]
    for name, column in {} if parsed.spec is SECTIONS else parsed.values.items():
        if isinstance(column, Times):
            found += [(name, column.clock), (name, column.offset)]
        else:
            found.append(
                (name, column if isinstance(column, np.ndarray) else np.array(column, object))
            )
    return found
