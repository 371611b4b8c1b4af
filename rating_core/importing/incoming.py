"""The tables that files and folders hold, before anything is known about them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Callable, Optional

from ..files.formats import stream_text
from ..files.header_rows import IsKnown
from ..files.table import Table
from ..files.text import check_size, text_file
from ..files.workbook import Workbook, is_workbook
from ..problems.errors import InputError
from ..tables.further_parts import sheet_with_units

# From what recognises a header, an encoding, and the most rows in a part (None for one part).
Stream = Callable[[IsKnown, str, Optional[int]], Iterator[Table]]

_TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".rdb", ".xle", ".zrx", ".zrxp", ".xyz", ".asc"}
_TEXT_SUFFIXES |= {".mon", ".lev", ".xml", ".landxml", *(f".g{n:02d}" for n in range(1, 100))}
_WORKBOOK_SUFFIXES = {".xlsx", ".xlsm"}
MAP_SUFFIXES = {".shp", ".dbf", ".gpkg", ".geojson", ".kml", ".ods", ".xls"}
MAP_SUFFIXES |= {".dxf", ".kmz", ".gml", ".gpx", ".fgb", ".mif", ".tab", ".sqlite", ".json"}
_SHAPEFILE_PARTS = {".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".qpj"}
_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "__macosx"}
_NOT_A_TABLE = "Its name is not that of a table. If it holds data, save them as CSV or xlsx."
_HIDDEN = "The sheet is hidden. To import it, say what it holds."


@dataclass(frozen=True, eq=False)
class Incoming:
    """One table: a file, a sheet or a layer. ``names`` may hold clues, the nearest name first."""

    label: str
    names: tuple[str, ...]
    stream: Stream
    place: str = ""  # the same whenever the same table is added
    passed_over: str = ""  # why it is left out, unless the user says what it holds
    is_sheet: bool = False  # its first name is its own, and its second is its file's


def _refuse(reason: str, *_: object) -> Iterator[Table]:
    raise InputError(reason)


def unreadable(label: str, path: Path, reason: str) -> Incoming:
    return Incoming(label, (), partial(_refuse, reason), str(path))


# Gives the tables of a file that only GDAL can read, from its path, label and names.
MapReader = Callable[[Path, str, tuple[str, ...]], list[Incoming]]


def gather(
    paths: Iterable[Path], read_map: MapReader, is_ours: Callable[[Path], bool]
) -> list[Incoming]:
    """Every table in these files and folders. What ``is_ours`` is passed over in a folder."""
    found = []
    for top in paths:
        for path in _files_under(top, is_ours) if top.is_dir() else [top]:
            label = path.name if path == top else path.relative_to(top).as_posix()
            folders = path.parents[0].name, path.parents[0].parent.name
            try:
                found += tables_in_file(path, label, (path.stem, *folders), read_map)
            except InputError as error:
                found.append(unreadable(label, path, str(error)))
    return found


def _files_under(folder: Path, is_ours: Callable[[Path], bool]) -> Iterator[Path]:
    try:
        paths = sorted(folder.iterdir(), key=lambda path: path.name.casefold())
    except OSError:
        yield folder
        return
    shapefiles = {path.stem for path in paths if path.suffix.lower() == ".shp"}
    for path in paths:
        is_system = path.name.startswith((".", "~$")) or path.name.lower() in _SYSTEM_FILES
        is_part = path.stem in shapefiles and path.suffix.lower() in _SHAPEFILE_PARTS
        if is_system or is_part or path.name.endswith(("-wal", "-shm")) or is_ours(path):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _files_under(path, is_ours)
        else:
            yield path


def tables_in_file(
    path: Path, label: str, names: tuple[str, ...], read_map: MapReader
) -> list[Incoming]:
    suffix = path.suffix.lower()
    if path.is_dir():
        raise InputError("This folder cannot be opened, or is only a link. Add it by itself.")
    if suffix in MAP_SUFFIXES:
        return read_map(path, label, names)
    if suffix not in _TEXT_SUFFIXES | _WORKBOOK_SUFFIXES:
        stream = partial(_stream_file, path)
        return [Incoming(label, names, stream, str(path.resolve()), _NOT_A_TABLE)]
    if not is_workbook(path):
        return [Incoming(label, names, partial(_stream_file, path), str(path.resolve()))]
    book = Workbook(path)
    return [
        Incoming(
            f"{label}, sheet {sheet}" if book.sheet_names[1:] else label,
            (sheet, *names),
            _sheet_stream(book, sheet),
            f"{path.resolve()}|{sheet}",
            _HIDDEN if sheet in book.hidden_sheets else "",
            is_sheet=True,
        )
        for sheet in book.sheet_names
    ]


def _stream_file(path: Path, is_known: IsKnown, encoding: str, size: int | None) -> Iterator[Table]:
    file = text_file(path, encoding)
    if size is None:
        check_size(path)
    return stream_text(file, is_known, size)


def _sheet_stream(book: Workbook, sheet: str) -> Stream:
    return lambda is_known, encoding, size: iter([sheet_with_units(book, sheet, is_known)])
