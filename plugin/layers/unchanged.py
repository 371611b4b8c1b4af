"""Tell the stations whose results are just what assessing them again would write.

After the fingerprint in ``inputs_key`` stands a seal: of the station's rows, the day, the
thresholds, the release, and the results themselves. If any of them changes, the seal is broken.
"""

from __future__ import annotations

import datetime as dt
import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...rating_core.numerics import as_list
from ...rating_core.outputs import (
    INPUTS_KEY,
    LAYER_RESULTS,
    SECTION_RESULTS,
    ResultField,
    result_names,
)
from ...rating_core.schema import SECTIONS
from ...rating_core.stations import RULES, Draft
from ...rating_core.verdict import Thresholds
from ...rating_core.version import VERSION
from .source import Rows

_SEALED = [result.name for result in LAYER_RESULTS if result is not INPUTS_KEY]


def fingerprint_in(inputs_key: Any) -> str:
    return str(inputs_key).partition(":")[0]


def stored_results(
    rows: Rows, results: Sequence[ResultField], are_ours: bool | None = None
) -> dict[str, Sequence[Any]]:
    """The column of each result; blank where the table has none."""
    table = rows.table
    return {
        name: table.column(header) if header in table.headers else [None] * len(table)
        for name, header in result_names(table.headers, results, are_ours).items()
    }


class Seals:
    def __init__(self, draft: Draft, as_of: dt.date, thresholds: Thresholds) -> None:
        self._draft, self._run = draft, (VERSION, RULES, as_of, thresholds)
        self._keys: dict[int, str] = {}

    def sealed(self, row: int, values: Mapping[str, Any], areas: Iterable[Any]) -> str:
        """The station's ``inputs_key``. ``areas`` are the pairs of Ap and Pe in its surveys."""
        if row not in self._keys:
            self._keys[row] = self._draft.key_of(row)
        pairs = sorted({tuple(map(_plain, pair)) for pair in areas})
        facts = (self._run, self._keys[row], [_plain(values[name]) for name in _SEALED], pairs)
        seal = hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
        return f"{fingerprint_in(values[INPUTS_KEY.name])}:{seal}"

    def unbroken(
        self,
        rows: Iterable[int],
        stations: Mapping[str, Sequence[Any]],
        sections: Mapping[str, Sequence[Any]],
    ) -> Iterator[tuple[int, dict[str, Any]]]:
        """Those of the rows that need not be assessed, with their results as they are stored."""
        columns = [sections[result.name] for result in SECTION_RESULTS if sections]
        for row in rows:
            values = {name: column[row] for name, column in stations.items()}
            # An error is quick to find, and must be told of again.
            if ":" in str(values[INPUTS_KEY.name]) and values["status"] != "error":
                own = as_list(self._draft.rows[SECTIONS][row])
                areas = set(zip(*(map(column.__getitem__, own) for column in columns)))
                if self.sealed(row, values, areas) == values[INPUTS_KEY.name]:
                    yield row, values


def _plain(cell: Any) -> str:
    """The same for a value, and for what a table of text makes of it."""
    try:
        return "" if cell is None else f"{float(cell):.9g}"
    except (TypeError, ValueError):
        return str(cell)
