"""A table that goes on in further sheets or files is read whole, or the rest is named."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ..files.asides import with_units_from
from ..files.header_rows import IsKnown
from ..files.table import Table
from ..files.workbook import Workbook
from ..problems.errors import InputError, quoted
from ..quantities.unit_words import Statement, units_stated_in
from ..schema.fields import key_of
from ..schema.measurements import READINGS
from ..schema.table_spec import TableSpec
from .headers import candidate_columns, listed, parse_header
from .joined_files import is_same_site
from .times import first_day_of_period

_MONTH_ALONE = re.compile(r"(?i)(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*\W*(\d\d)?")
_YEARS = re.compile(r"(?<!\d)(?:19|20)\d\d(?:[-_/ ](?:19|20)?\d\d)?(?!\d)")


def _is_a_period(name: str) -> bool:
    is_month = _MONTH_ALONE.fullmatch(name) or first_day_of_period(name) is not name
    return bool(is_month or _YEARS.fullmatch(name))


def _goes_on(book: Workbook, first: str, name: str, is_known: IsKnown) -> bool:
    """A sheet for each year, or for each named station, makes one table."""
    head, table = book.table(first, is_known), book.table(name, is_known)
    if table.headers != head.headers or name in book.hidden_sheets:
        return False
    is_period = _is_a_period(name) or _YEARS.sub("", name) == _YEARS.sub("", first)
    names_stations = "station_id" in candidate_columns(head.headers, READINGS, {})
    return names_stations or (is_period and is_same_site(head, table))


def sheet_with_units(book: Workbook, name: str, is_known: IsKnown) -> Table:
    """A sheet that states no unit has that of the last one which it goes on from."""
    table = book.table(name, is_known)
    for earlier in reversed(book.sheet_names[: book.sheet_names.index(name)]):
        with suppress(InputError):
            notes = book.table(earlier, is_known).general_notes
            is_shown = earlier not in book.hidden_sheets
            states = is_shown and any(map(units_stated_in, notes))
            if states and _goes_on(book, earlier, name, is_known):
                return with_units_from(table, notes)
    return table


def sheets_of_record(book: Workbook, first: str, is_known: IsKnown) -> Iterator[Table]:
    head = book.table(first, is_known)
    parts, left = [head], []
    for name in (name for name in book.sheet_names if name != first):
        with suppress(InputError):  # An empty sheet holds nothing to lose.
            if _goes_on(book, first, name, is_known):
                table = sheet_with_units(book, name, is_known)
                # The head is chosen by its name, so a sheet of the record may lie before it.
                parts.append(with_units_from(table, head.general_notes))
            elif len(book.table(name, is_known)):
                left.append(name)
    notes = [f"{len(parts)} sheets of that workbook were read as one record."] * bool(parts[1:])
    notes += left_out_note(head.source, left)
    return iter([replace(head, notes=[*head.notes, *notes]), *parts[1:]])


def left_out_note(source: str, names: Sequence[str]) -> list[str]:
    text = f"Only {source} was read, and not {listed(names, 8)}. To use those, import the workbook."
    return [text] * bool(names)


def with_further_parts(
    spec: TableSpec,
    first: str,
    names: Sequence[str],
    read: Callable[[str], Table],
    headers_of: Callable[[str], Sequence[str]],
    hidden: Sequence[str] = (),
) -> Table:
    """For a network. "sections 2025" is joined on; "sections old" is named as left out.

    So is a part of any name with the same columns. ``headers_of`` reads no more than those.
    """
    table, stems = read(first), [key_of(n) for n in (spec.name, spec.label, *spec.spellings)]
    table = replace(
        table,
        notes=[*table.notes, *[f"{table.source} is hidden, but was read."] * (first in hidden)],
    )
    for name in (name for name in names if name != first):
        rest = next(
            (key_of(name).replace(stem, "", 1) for stem in stems if stem in key_of(name)), ""
        )
        # Stage records often lie beside a network, and are given to a job one by one.
        is_alike = spec is not READINGS and _keys(headers_of(name)) == _keys(table.headers)
        if not (rest or is_alike):
            continue
        other = None
        with suppress(InputError):
            other = read(name)
        if other is None or not len(other):
            continue
        # Crests and stations have no year: a second list of them is another version.
        is_dated = {"survey_date", "time", "date"} & spec.by_name.keys() and re.fullmatch(
            r"\d{4,8}", rest
        )
        if (
            is_dated
            and name not in hidden
            and other.headers == table.headers
            and other.titles == table.titles
            and _units_in(other) in (set(), _units_in(table))
        ):
            table = _joined(table, other)
        elif _could_be(other, spec):
            why = f"{quoted(name)} was left out. If its rows count, move them into {quoted(first)}."
            table = replace(table, left_out=[*table.left_out, (why, other)])
    return table


def _keys(headers: Sequence[str]) -> set[str]:
    return {parse_header(header).key for header in headers}


def _units_in(table: Table) -> set[Statement]:
    return {statement for line in table.asides for statement in units_stated_in(line)}


def _could_be(table: Table, spec: TableSpec) -> bool:
    found = candidate_columns(table.headers, spec, {})
    return all(item.name in found for item in spec.fields if item.required)


def _joined(table: Table, other: Table) -> Table:
    count = len(table)
    return replace(
        table,
        columns=[[*one, *more] for one, more in zip(table.columns, other.columns)],
        row_numbers=[*table.row_numbers, *other.row_numbers],
        broken_rows={
            **table.broken_rows,
            **{count + r: why for r, why in other.broken_rows.items()},
        },
        notes=[*table.notes, *other.notes, f"{other.source} was read with {table.source}."],
        further=[*table.further, (count, other)],
    )
