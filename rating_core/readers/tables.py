"""Find a table in a file; and a network's tables in a folder, a workbook or a GeoPackage."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Callable, Optional

from ..model.defaults import MAX_PLAIN_READINGS
from ..model.errors import ErrorKind, InputError, listed, quoted
from ..model.schema.fields import TableSpec, key_of
from ..model.schema.measurements import READINGS
from ..model.schema.structure import CRESTS, STATIONS
from ..model.schema.tables import NETWORK_TABLES
from .columns.matching import suggest_columns
from .columns.times import MONTHS
from .files import geopackage
from .files.layout import layout_of
from .files.table import Table
from .files.text import check_size, text_file
from .formats import stream_text
from .headers import candidate_columns, parse_header
from .profiles import Profile, ReadOptions
from .workbook import WORKBOOK_SUFFIXES, Workbook, is_workbook

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".rdb", *WORKBOOK_SUFFIXES)
# Gives a table in parts, from its profile and the most rows in a part (None for one part).
Stream = Callable[[Profile, Optional[int]], Iterator[Table]]


def stream_of_file(path: Path) -> Stream:
    """Make the `Stream` that reads a text file."""

    def stream(profile: Profile, size: int | None) -> Iterator[Table]:
        file = text_file(path, profile.encoding)
        if size is None:
            check_size(path)
        return stream_text(file, size, profile.header_row)

    return stream


def stream_of_sheet(book: Workbook, sheet: str) -> Stream:
    """Make the `Stream` that reads one sheet of a workbook."""
    return lambda profile, size: book.stream(sheet, size, profile.header_row)


def _stream_by_profile(
    stream: Stream, spec: TableSpec, options: ReadOptions, size: int | None
) -> Iterator[Table]:
    """Read a table by the profile for its headers, as they are first found."""
    general = options.profile_for(None, spec.name)
    if not any(profile.headers for profile in options.profile):
        return stream(general, size)
    first = next(stream(Profile(encoding=general.encoding), 1))
    layout = layout_of(first)
    profile = options.profile_for(replace(first, layout=layout), spec.name)
    return (replace(table, layout=layout) for table in stream(profile, size))


def named_for(spec: TableSpec, names: list[str]) -> list[str]:
    """List those of ``names`` that are the table's own name or, failing that, a usual one."""
    for keys in ({key_of(spec.name)}, set(map(key_of, (spec.label, *spec.spellings)))):
        matches = [name for name in names if key_of(name) in keys]
        if matches:
            return matches
    return []


def stream_table(
    path: Path, spec: TableSpec, options: ReadOptions, size: int | None = None, sheet: str = ""
) -> Iterator[Table]:
    """Give one file's table, in parts of ``size`` rows where it is text."""
    if not is_workbook(path):
        return _stream_by_profile(stream_of_file(path), spec, options, size)
    book = Workbook(path)
    read = partial(_sheet, book, spec, options)
    if sheet:
        return iter([read(sheet)])
    usable = {}
    for name in book.sheet_names:
        with suppress(InputError):  # An empty sheet holds nothing to lose.
            usable[name] = read(name)
    shown = [name for name in usable if name not in book.hidden_sheets] or book.sheet_names
    fitting = [name for name, table in usable.items() if _could_be(table, spec, options)]
    first = [*named_for(spec, shown), *(name for name in shown if name in fitting), *shown][0]
    parts, left = [usable.get(first) or read(first)], []
    for name in (name for name in fitting if name != first):
        table = usable[name]
        may_continue = spec is READINGS and size is not None and name in shown
        if not (may_continue and _continues_record(parts[0], table, first, name)):
            left.append(name)
        elif _is_read_alike(parts[-1], table):
            parts[-1] = parts[-1].joined(table)
        else:
            parts.append(table)
    if left and (spec is READINGS or not named_for(spec, shown)):
        text = f"Only {parts[0].source} was read, and not {listed(left, 8)}. Import to use those."
        parts[0] = replace(parts[0], messages=[text])
    return iter(parts)


def _sheet(book: Workbook, spec: TableSpec, options: ReadOptions, name: str) -> Table:
    return next(_stream_by_profile(stream_of_sheet(book, name), spec, options, None))


def _could_be(table: Table, spec: TableSpec, options: ReadOptions) -> bool:
    """Tell whether a table has rows, and the columns that ``spec`` needs."""
    found = suggest_columns(table, spec, options.profile_for(table, spec.name)).columns
    is_whole = all(item.name in found for item in spec.fields if item.required)
    return len(table) > 0 and is_whole and len(found) >= min(len(table.headers), 2)


def _continues_record(head: Table, table: Table, first: str, name: str) -> bool:
    """Tell whether a sheet continues the record of the first.

    It does if it has the same headers, and there is a sheet for each year or month, or the rows
    name their stations.
    """

    def undated(text: str) -> list[str]:
        return [w for w in re.findall(r"[^\W\d_]+", text.lower()) if w[:3] not in MONTHS]

    is_period = undated(name) == undated(first) and re.search(r"\d{4}|^\D{3,9}(\W*\d\d)?$", name)
    names_stations = "station_id" in candidate_columns(head.headers, READINGS)
    return table.headers == head.headers and bool(is_period or names_stations)


def _is_read_alike(one: Table, other: Table) -> bool:
    return (one.headers, one.settings, one.stated) == (other.headers, other.settings, other.stated)


def read_table(path: Path, spec: TableSpec, options: ReadOptions, sheet: str = "") -> Table:
    """Read one file's table whole."""
    (table,) = stream_table(path, spec, options, sheet=sheet)
    return table


def read_tables(path: Path, options: ReadOptions) -> dict[str, Table]:
    """Read a network's tables, by their names."""
    options = options.for_network()
    if path.is_dir():
        # A hidden file is another program's, or the draft of a write that was cut off.
        found = [f for f in sorted(path.glob("[!.]*")) if f.suffix.lower() in TABLE_SUFFIXES]
        files = {file.stem: file for file in found}
        return _each_table(
            _locate(path, sorted(file.stem for file in found)),
            lambda spec, name: next(stream_table(files[name], spec, options, _most_rows(spec))),
            list(files),
            cache(lambda name: _headers_of_text(files[name], options)),
        )
    if geopackage.is_geopackage(path):
        names = geopackage.table_names(path)
        if geopackage.FORMAT_TABLE in names:
            versions = geopackage.read_geopackage_table(path, geopackage.FORMAT_TABLE)
            geopackage.check_format_version(max(versions.column("version"), default=1), path.name)
        return {
            spec.name: geopackage.read_geopackage_table(path, name, spec.bulky, _most_rows(spec))
            for spec, name in _locate(path, names).items()
        }
    if is_workbook(path):
        book = Workbook(path)

        def read_sheet(spec: TableSpec, name: str) -> Table:
            table = _sheet(book, spec, options, name)
            if name not in book.hidden_sheets:
                return table
            return replace(table, messages=[f"{table.source} is hidden, but was read."])

        names, headers_of = book.sheet_names, cache(partial(_headers_of_sheet, book))
        return _each_table(_locate(path, names), read_sheet, names, headers_of)
    raise InputError(
        f"{path.name} is not a network. Give a folder that holds stations.csv, crests.csv and "
        "sections.csv, or a workbook or GeoPackage with tables of those names.",
        ErrorKind.UNREADABLE,
    )


def _headers_of_text(file: Path, options: ReadOptions) -> list[str]:
    """Give a text file's headers.

    Give none for a workbook, which would have to be read whole, or for what is no table.
    """
    with suppress(InputError):
        if not is_workbook(file):
            return next(stream_of_file(file)(Profile(encoding=options.encoding), 1)).headers
    return []


def _headers_of_sheet(book: Workbook, name: str) -> list[str]:
    with suppress(InputError):
        return next(book.stream(name, 1)).headers
    return []


def _most_rows(spec: TableSpec) -> int | None:
    """Give the most rows of a table to read with its network, or None for all.

    Of a stage record, that is just enough to tell that it is too long.
    """
    return MAX_PLAIN_READINGS + 1 if spec is READINGS else None


def _each_table(
    found: dict[TableSpec, str],
    read: Callable[[TableSpec, str], Table],
    names: Sequence[str],
    headers_of: Callable[[str], list[str]],
) -> dict[str, Table]:
    """Read each table, with its further parts among the other ``names``."""
    tables, others = {}, [name for name in names if name not in found.values()]
    for spec, name in found.items():
        try:
            tables[spec.name] = _with_further_parts(
                spec, name, others, partial(read, spec), headers_of
            )
        except InputError:
            # A record's faults are told when it is corrected, and must not stop an assessment.
            if spec is not READINGS:
                raise
    return tables


def _with_further_parts(
    spec: TableSpec,
    first: str,
    others: Sequence[str],
    read: Callable[[str], Table],
    headers_of: Callable[[str], list[str]],
) -> Table:
    """Read a table, and join on its dated parts, such as "sections 2025".

    One such as "sections old", or any other with the same columns, is named as left out.
    """
    table, stems = read(first), [key_of(n) for n in (spec.name, spec.label, *spec.spellings)]
    keys = {parse_header(header).key for header in table.headers}
    for name in others:
        rest = next((key_of(name).replace(s, "", 1) for s in stems if s in key_of(name)), "")
        # Stage records often lie beside a network, and are given to a job one by one.
        is_alike = spec is not READINGS and {parse_header(h).key for h in headers_of(name)} == keys
        try:
            other = read(name) if rest or is_alike else None
        except InputError:
            continue
        if other is None or not len(other):
            continue
        # Crests and stations have no year: a second list of them is another version.
        is_dated = {"survey_date", "time", "date"} & spec.by_name.keys() and re.fullmatch(
            r"\d{4,8}", rest
        )
        if is_dated and _is_read_alike(table, other) and not other.messages:
            joined = f"{other.source} was read with {table.source}."
            table = replace(table.joined(other), messages=[*table.messages, joined])
        elif all(
            f.name in candidate_columns(other.headers, spec) for f in spec.fields if f.required
        ):
            why = f"{quoted(name)} was left out. If its rows count, move them into {quoted(first)}."
            table = replace(table, left_out=[*table.left_out, (why, other)])
    return table


def _locate(path: Path, names: list[str]) -> dict[TableSpec, str]:
    """Find each table's name among ``names``. Refuse a network without stations or crests."""
    found = {}
    for spec in NETWORK_TABLES:
        matches = named_for(spec, names)
        if len(matches) > 1 and spec is not READINGS:
            raise InputError(
                f"{path} has more than one {spec.name} table. Keep one of them.", ErrorKind.CONFLICT
            )
        if matches:
            found[spec] = matches[0]
        elif spec in (STATIONS, CRESTS):
            holds = listed(names) or "no tables"
            raise InputError(
                f"{path} has no {spec.name} table: it holds {holds}. Add or rename it.",
                ErrorKind.MISSING,
            )
    return found
