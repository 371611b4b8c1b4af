"""Define the raw table that both files and layers become, before any field is recognised."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Callable

from ...model.arrays import Array
from ...model.schema.fields import key_of

_SETTING = re.compile(r'\W*([^\W\d][\w .()/-]{0,40}?)"?\s*[:=,;|\t][\s:=,;|"]*(.*?)[\s,;"]*')


@dataclass(frozen=True)
class Vertices:
    """Every vertex of a table's geometries, with the row that each belongs to.

    x and y are longitude and latitude where ``is_geographic``, else metres on a site grid.
    z is NaN where the geometry has none.
    """

    row: Array
    x: Array
    y: Array
    z: Array
    is_geographic: bool = True


@dataclass(frozen=True)
class Stated:
    """What a row of units, or a named format's own fields, say of a table."""

    columns: Mapping[str, str] = field(default_factory=dict)  # the header of each field
    units: Mapping[str, str] = field(default_factory=dict)  # by header; "" for every length
    quantities: Mapping[str, str] = field(default_factory=dict)  # by header; "" for every column
    # The name and the unit of each code in a column of parameters.
    parameters: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    zone: dt.tzinfo | None = None
    bad_codes: tuple[str, ...] = ()  # of quality
    system: str = ""  # of its coordinates, as EPSG:32735
    has_agency_ids: bool = False  # its stations go by an agency's codes, which may not be ours
    starts_on_the_right: bool = False
    may_be_in_feet: bool = False  # the format often is, and this file does not say
    may_hold_air: bool = False  # its logger hides whether the air's weight was taken off
    # A logarithmic rating's offsets and the breakpoints between them, in the file's unit.
    logarithmic: tuple[Sequence[float], Sequence[float]] | None = None


@dataclass
class Table:
    """Cells by column, as text, numbers, dates or None."""

    source: str
    headers: list[str]
    columns: list[Sequence[Any]]
    row_numbers: Sequence[int]
    row_word: str = "row"
    has_header: bool = True
    delimiter: str = ""
    vertices: Vertices | None = None
    # Rows that cannot be trusted at all, with the reason.
    broken_rows: dict[int, str] = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)  # of ours, on how it was read
    stated: Stated = field(default_factory=Stated)
    notes: list[str] = field(default_factory=list)  # its titles and footnotes, as written
    elsewhere: Sequence[str] = ()  # the notes on the other sheets of its workbook
    top: Sequence[tuple[int, str]] = ()  # its first lines by number, to choose a header from
    short_header: int = 0  # the number of a header that has fewer names than the rows have values
    layout: tuple[str, ...] = ()  # the same for every file of its form: its headers, as first found
    # Rows of a site that lacks some of the columns: by row, the headers lacking.
    lacking: dict[int, frozenset[str]] = field(default_factory=dict)
    # Sheets or files that were joined on, each with its first row here; and those that were not.
    further: list[tuple[int, Table]] = field(default_factory=list)
    left_out: list[tuple[str, Table]] = field(default_factory=list)
    is_layer: bool = False  # its rows have no order, and it may hold any columns of the user's
    is_in_memory: bool = False  # a program's own table, which the API documents as metres
    # Gives a cell, by row and header, of a column that was too large to read with the rest.
    fetch: Callable[[int, str], Any] | None = None
    file: Path | None = None

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def settings(self) -> list[tuple[str, str]]:
        """The notes that are wholly a key and a value, as "Level units: cm" is."""
        found = filter(None, map(_SETTING.fullmatch, self.notes))
        return [(key_of(line[1]), line[2]) for line in found]

    def stating(self, **facts: Any) -> Table:
        """Give a copy with these fields of `Stated` replaced."""
        return replace(self, stated=replace(self.stated, **facts))

    def column(self, header: str) -> Sequence[Any]:
        return self.columns[self.headers.index(header)]

    def cell(self, row: int, header: str) -> Any:
        """Give one cell. A table that has ``fetch`` reads it on demand."""
        return self.fetch(row, header) if self.fetch else self.column(header)[row]

    def place(self, row: int) -> str:
        """Name a row for a message, as in "line 12 of sections.csv"."""
        source = next(
            (t.source for first, t in reversed(self.further) if row >= first), self.source
        )
        return f"{self.row_word} {self.row_numbers[row]} of {source}"

    def without(self, rows: Collection[int]) -> Table:
        """Give a copy that lacks these rows. It is not for tables that were joined."""
        kept = [row for row in range(len(self)) if row not in rows]
        broken = self.broken_rows
        return replace(
            self,
            columns=[[cells[row] for row in kept] for cells in self.columns],
            row_numbers=[self.row_numbers[row] for row in kept],
            broken_rows={new: broken[old] for new, old in enumerate(kept) if old in broken},
        )

    def joined(self, other: Table) -> Table:
        """Put the rows of a table with the same headers under this one's."""
        count = len(self)
        return replace(
            self,
            columns=[[*one, *more] for one, more in zip(self.columns, other.columns)],
            row_numbers=[*self.row_numbers, *other.row_numbers],
            broken_rows={
                **self.broken_rows,
                **{count + row: why for row, why in other.broken_rows.items()},
            },
            notes=[*self.notes, *(note for note in other.notes if note not in self.notes)],
            further=[*self.further, (count, other)],
        )


def table_of(source: str, columns: Mapping[str, Sequence[Any]], **details: Any) -> Table:
    """Make a table from its columns, by header."""
    count = len(next(iter(columns.values()), ()))
    return Table(source, list(columns), list(columns.values()), range(1, count + 1), **details)


def table_of_rows(source: str, rows: Sequence[Mapping[str, Any]]) -> Table:
    """Make a table from a dictionary for each row. A cell that a row lacks is None."""
    headers = dict.fromkeys(name for row in rows for name in row)
    return table_of(source, {name: [row.get(name) for row in rows] for name in headers})
