"""Tell the stations whose results are just what assessing them again would write.

``inputs_key`` holds the fingerprint of the station's data. After it stands a checksum of that
fingerprint with the day, the thresholds, the release, the warnings and the results themselves.
"""

from __future__ import annotations

import datetime as dt
import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...rating_core.numerics.arrays import as_list
from ...rating_core.outputs.attributes import SECTION_RESULTS, ResultField
from ...rating_core.outputs.field_names import INPUTS_KEY, LAYER_RESULTS, result_names
from ...rating_core.stations.fingerprints import fingerprint
from ...rating_core.stations.model import Entry
from ...rating_core.stations.network import Network
from ...rating_core.verdict.status import Thresholds
from ...rating_core.version import VERSION
from .source import Rows

_RESULTS = [result.name for result in LAYER_RESULTS if result is not INPUTS_KEY]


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


class ResultKeys:
    """Makes and checks the ``inputs_key`` of one run's results."""

    def __init__(self, as_of: dt.date, thresholds: Thresholds) -> None:
        self._run = (VERSION, as_of, thresholds)

    def key(self, entry: Entry, values: Mapping[str, Any], areas: Iterable[Any]) -> str:
        """Give the key of these results. ``areas`` are the pairs of Ap and Pe in its surveys."""
        own, pairs = fingerprint(entry), sorted({tuple(map(_plain, pair)) for pair in areas})
        facts = (self._run, own, entry.problems, [_plain(values[name]) for name in _RESULTS], pairs)
        return f"{own}:{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"

    def unchanged(
        self,
        network: Network,
        rows: Iterable[int],
        stations: Mapping[str, Sequence[Any]],
        sections: Mapping[str, Sequence[Any]],
    ) -> Iterator[tuple[int, dict[str, Any]]]:
        """Give those of the rows that need not be assessed, with their results as stored."""
        columns = [sections[result.name] for result in SECTION_RESULTS if sections]
        for row in rows:
            values = {name: column[row] for name, column in stations.items()}
            # An error is quick to find, and must be told of again.
            if ":" in str(values[INPUTS_KEY.name]) and values["status"] != "error":
                (entry,) = network.passing([row])
                own = as_list(entry.survey_rows)
                areas = set(zip(*(map(column.__getitem__, own) for column in columns)))
                if self.key(entry, values, areas) == values[INPUTS_KEY.name]:
                    yield row, values


def _plain(cell: Any) -> str:
    """The same for a value, and for what a table of text makes of it."""
    try:
        return "" if cell is None else f"{float(cell):.9g}"
    except (TypeError, ValueError):
        return str(cell)
