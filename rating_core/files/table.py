"""The raw table: where files and layers meet, before any field is recognised."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

from ..numerics.arrays import Array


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
    notes: list[str] = field(default_factory=list)
    # Columns whose meaning the file's own format settles: field name to header.
    known_fields: dict[str, str] = field(default_factory=dict)
    zone: str = ""  # the time zone, where the format settles that too
    titles: list[str] = field(default_factory=list)  # the lines above the header
    asides: list[str] = field(default_factory=list)  # notes under or beside the table
    among_rows: dict[int, str] = field(default_factory=dict)  # notes in mid-table, by their number
    elsewhere: Sequence[str] = ()  # what the other sheets of its workbook say of feet
    other_titles: Sequence[str] = ()  # the same, of their titles and headers alone
    unit_doubt: str = ""  # why metres cannot be assumed, in a format that is often in feet
    opening_row: Sequence[Any] = ()  # the first of the whole file, in each of its parts
    # What stands above and below each header, in its own column.
    column_notes: dict[str, list[str]] = field(default_factory=dict)
    # Rows that lie under a later header, which lacks this column: by row, the headers lacking.
    lacking: dict[int, frozenset[str]] = field(default_factory=dict)
    # Sheets or files that were joined on, each with its first row here; and those that were not.
    further: list[tuple[int, Table]] = field(default_factory=list)
    left_out: list[tuple[str, Table]] = field(default_factory=list)
    has_agency_ids: bool = False  # its stations go by an agency's codes, which may not be ours
    starts_on_the_right: bool = False  # for a survey that says so
    # Gives a cell, by row and header, of a column that was too large to read with the rest.
    fetch: Callable[[int, str], Any] | None = None
    file: Path | None = None

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def general_notes(self) -> tuple[str, ...]:
        """All that is said of the table as a whole."""
        return (*self.titles, *self.asides)

    def column(self, header: str) -> Sequence[Any]:
        return self.columns[self.headers.index(header)]

    def cell(self, row: int, header: str) -> Any:
        return self.fetch(row, header) if self.fetch else self.column(header)[row]

    def place(self, row: int) -> str:
        source = next(
            (t.source for first, t in reversed(self.further) if row >= first), self.source
        )
        return f"{self.row_word} {self.row_numbers[row]} of {source}"


def table_of(source: str, columns: Mapping[str, Sequence[Any]], **details: Any) -> Table:
    count = len(next(iter(columns.values()), ()))
    return Table(source, list(columns), list(columns.values()), range(1, count + 1), **details)


def table_of_rows(source: str, rows: Sequence[Mapping[str, Any]]) -> Table:
    headers = dict.fromkeys(name for row in rows for name in row)
    return table_of(source, {name: [row.get(name) for row in rows] for name in headers})
