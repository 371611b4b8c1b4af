"""Find a network's tables in a folder, a workbook or a GeoPackage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Callable

from ..files import geopackage
from ..files.formats import stream_text
from ..files.header_rows import IsKnown
from ..files.swap import finish_swaps
from ..files.table import Table
from ..files.text import check_size, text_file
from ..files.workbook import Workbook, is_workbook
from ..problems.errors import InputError
from ..problems.limits import MAX_PLAIN_READINGS
from ..schema.crests import CRESTS
from ..schema.fields import key_of
from ..schema.measurements import READINGS
from ..schema.network import NETWORK_TABLES
from ..schema.stations import STATIONS
from ..schema.table_spec import TableSpec
from .further_parts import left_out_note, sheets_of_record, with_further_parts
from .headers import knows_headers, listed
from .options import ReadOptions

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".rdb")
_KNOWERS = [knows_headers(spec, ReadOptions()) for spec in NETWORK_TABLES]


def named_for(spec: TableSpec, names: list[str]) -> list[str]:
    """Those of ``names`` that are the table's own name or, failing that, a usual one."""
    for keys in ({key_of(spec.name)}, set(map(key_of, (spec.label, *spec.spellings)))):
        matches = [name for name in names if key_of(name) in keys]
        if matches:
            return matches
    return []


def stream_table(
    path: Path, spec: TableSpec, options: ReadOptions, size: int | None = None, sheet: str = ""
) -> Iterator[Table]:
    """One file's table, in parts of ``size`` rows where it is delimited text."""
    is_known = knows_headers(spec, options)
    if is_workbook(path):
        tables = _in_workbook(Workbook(path), spec, is_known, size, sheet)
        yield from (replace(table, file=path) for table in tables)
        return
    if size is None:
        check_size(path)
    for table in stream_text(text_file(path, options.encoding), is_known, size):
        yield replace(table, file=path)


def _in_workbook(
    book: Workbook, spec: TableSpec, is_known: IsKnown, size: int | None, sheet: str
) -> Iterator[Table]:
    """The sheet of the table's name; else the first that shows, and has a column that is known."""
    if sheet:
        return iter([book.table(sheet, is_known)])
    shown = [
        name for name in book.sheet_names if name not in book.hidden_sheets
    ] or book.sheet_names
    named = named_for(spec, shown)
    first = next(iter(named), None) or next(
        (n for n in shown if _is_of_use(book, n, is_known)), shown[0]
    )
    if spec is READINGS and size is not None:
        return sheets_of_record(book, first, is_known)
    table = book.table(first, is_known)
    others = [
        n for n in book.sheet_names if n != first and not named and _is_of_use(book, n, is_known)
    ]
    return iter([replace(table, notes=[*table.notes, *left_out_note(table.source, others)])])


def _is_of_use(book: Workbook, sheet: str, is_known: IsKnown) -> bool:
    with suppress(InputError):
        table = book.table(sheet, is_known)
        return len(table) > 0 and sum(map(is_known, table.headers)) >= min(len(table.headers), 2)
    return False


def read_table(path: Path, spec: TableSpec, options: ReadOptions, sheet: str = "") -> Table:
    (table,) = stream_table(path, spec, options, sheet=sheet)
    return table


def read_tables(
    path: Path, options: ReadOptions, specs: Sequence[TableSpec] = NETWORK_TABLES
) -> dict[str, Table]:
    if path.is_dir():
        finish_swaps(path, geopackage.is_in_journal)
        files = [file for file in sorted(path.iterdir()) if file.suffix.lower() in TABLE_SUFFIXES]
        found = _locate(path, specs, [file.stem for file in files])
        by_stem = {file.stem: file for file in files}
        headers_of = cache(lambda name: _headers_of_text(by_stem[name], options))
        return _each(
            found,
            lambda spec, first: with_further_parts(
                spec,
                first,
                [stem for stem in by_stem if stem not in found.values()],
                lambda name: next(stream_table(by_stem[name], spec, options, most_rows(spec))),
                headers_of,
            ),
        )
    if geopackage.is_geopackage(path):
        names = geopackage.table_names(path)
        if geopackage.FORMAT_TABLE in names:
            versions = geopackage.read_geopackage_table(path, geopackage.FORMAT_TABLE)
            geopackage.check_format_version(max(versions.column("version"), default=1), path.name)
        found = _locate(path, specs, names)
        return _each(
            found,
            lambda spec, name: geopackage.read_geopackage_table(
                path, name, spec.bulky, most_rows(spec)
            ),
        )
    if is_workbook(path):
        book = Workbook(path)
        found = _locate(path, specs, book.sheet_names)
        headers_of = cache(lambda name: book.headers(name, _is_of_a_network))
        return _each(
            found,
            lambda spec, first: with_further_parts(
                spec,
                first,
                [name for name in book.sheet_names if name not in found.values()],
                lambda name: replace(book.table(name, knows_headers(spec, options)), file=path),
                headers_of,
                list(book.hidden_sheets),
            ),
        )
    raise InputError(
        f"{path.name} is not a network. Give a folder that holds stations.csv, crests.csv and "
        "sections.csv, or a workbook or GeoPackage with tables of those names."
    )


def _is_of_a_network(header: str) -> bool:
    return any(is_known(header) for is_known in _KNOWERS)


def _headers_of_text(file: Path, options: ReadOptions) -> list[str]:
    """Empty for a workbook, which would have to be read whole, and for what is no table."""
    with suppress(InputError, StopIteration, UnicodeError):
        if not is_workbook(file):
            text = text_file(file, options.encoding, by_its_head=True)
            return next(stream_text(text, _is_of_a_network, 1)).headers
    return []


def most_rows(spec: TableSpec) -> int | None:
    """Enough of a stage record to tell that it is too long to read with its network."""
    return MAX_PLAIN_READINGS + 1 if spec is READINGS else None


def _each(found: dict[TableSpec, str], read: Callable[[TableSpec, str], Table]) -> dict[str, Table]:
    tables = {}
    for spec, name in found.items():
        # A record's faults are told when it is converted, and must not stop an assessment.
        with suppress(*[InputError] * (spec is READINGS)):
            tables[spec.name] = read(spec, name)
    return tables


def _locate(path: Path, specs: Sequence[TableSpec], names: list[str]) -> dict[TableSpec, str]:
    found = {}
    for spec in specs:
        matches = named_for(spec, names)
        if len(matches) > 1 and spec is not READINGS:
            raise InputError(f"{path} has more than one {spec.name} table. Keep one of them.")
        if matches:
            found[spec] = matches[0]
        elif spec in (STATIONS, CRESTS):
            holds = listed(names) or "no tables"
            raise InputError(
                f"{path} has no {spec.name} table: it holds {holds}. Add or rename it."
            )
    return found
