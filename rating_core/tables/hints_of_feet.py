"""Where a file speaks of feet, though it gives a column no unit."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import chain
from typing import NamedTuple

from ..files.header_rows import texts_of
from ..files.table import Table
from ..quantities.unit_words import hints_at_feet, speaks_of_feet, unit_key
from .headers import parse_header
from .stated_units import remarks_in

_OF_CODES = re.compile(
    r"(?i)observer|operator|initials|method|code|flag|qual|\bid|\bby|station|site"
)


class Hint(NamedTuple):
    words: str
    is_strong: bool  # the words may be meant of the column itself, and not of one fact


def hint_of_feet(table: Table, used: Collection[int], *, is_a_record: bool) -> Hint | None:
    """The words that say most. ``used`` are the columns that are read, which have their own units.

    A network's table may mix units, so only its own notes count strongly. A record has one subject.
    """
    # A file that gives a column in both units leans to neither.
    metric = {h.key for h in map(parse_header, table.headers) if h.unit in ("m", "m3s")}
    headers = {i: h for i, h in enumerate(table.headers) if parse_header(h).key not in metric}
    near = list(table.general_notes)
    if is_a_record:
        near += [header for index, header in headers.items() if index not in used]
        near += [*_notes_of(table), *_unit_cells(table, used), table.source, *table.other_titles]
    strong = next(filter(hints_at_feet, near), "")
    if strong:
        return Hint(strong, is_strong=True)
    anywhere = chain(
        headers.values(),
        table.general_notes,
        _notes_of(table),
        [table.source, *filter(unit_key, texts_of(table.opening_row))],
        (remark for _, remark in remarks_in(table)),
        table.elsewhere,
    )
    weak = next(filter(speaks_of_feet, anywhere), "")
    return Hint(weak, is_strong=False) if weak else None


def _notes_of(table: Table) -> Iterator[str]:
    return chain(*table.column_notes.values(), table.among_rows.values())


def _unit_cells(table: Table, used: Collection[int]) -> Iterator[str]:
    for index, (header, cell) in enumerate(zip(table.headers, texts_of(table.opening_row))):
        if index not in used and unit_key(cell) and not _OF_CODES.search(header):
            yield cell
