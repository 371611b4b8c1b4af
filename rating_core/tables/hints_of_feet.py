"""Why a column with no unit may be in feet. Where the words stand decides their weight."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import chain
from typing import NamedTuple

from ..files.table import Table
from ..problems.errors import quoted
from ..quantities.feet import speaks_of_feet
from ..schema.measurements import READINGS
from ..schema.table_spec import TableSpec
from .describing_columns import is_of_asides, words_in
from .headers import parse_header


class Hint(NamedTuple):
    why: str  # a clause, such as "the file says 'Zero 328 ft'"
    is_strong: bool  # too strong to go on in metres with a warning


def hint_of_feet(table: Table, spec: TableSpec, used: Collection[int]) -> Hint | None:
    """``used`` are the columns that are read.

    A table's own notes count strongly. A record has one subject, so all that describes it does too;
    and a stage goes with its discharge. Crests and surveys do mix units, and any table of a network
    may hold the user's own columns beside those that were converted.
    """
    if table.unit_doubt:
        return Hint(table.unit_doubt, is_strong=True)
    # A file that gives a column in both units leans to neither.
    metric = {h.key for h in map(parse_header, table.headers) if h.unit in ("m", "m3s")}
    headers = [header for header in table.headers if parse_header(header).key not in metric]
    own = chain(headers, _notes_of(table), [table.source], _words_in(table, are_asides=False))
    near = list(table.general_notes)
    if spec.name == READINGS.name:
        near += chain(own, table.other_titles)
    elif {"stage", "discharge"} <= spec.by_name.keys():
        near += [table.headers[index] for index in used]
    far = chain(own, _words_in(table, are_asides=True), table.elsewhere)
    for lines in (near, far):
        if words := next(filter(speaks_of_feet, lines), ""):
            return Hint(f"the file says {quoted(words, 60)}", is_strong=lines is near)
    return None


def _notes_of(table: Table) -> Iterator[str]:
    return chain(*table.column_notes.values(), table.among_rows.values())


def _words_in(table: Table, *, are_asides: bool) -> Iterator[str]:
    """The texts in the columns that may describe the series; or in those of remarks and codes."""
    for header, cells in zip(table.headers, table.columns):
        if is_of_asides(header) == are_asides:
            yield from words_in(cells)
