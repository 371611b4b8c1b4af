"""List the tables that files and folders hold, before anything is known about them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Callable

from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.errors import ErrorKind, InputError
from ..model.office import ATTACHMENTS_FOLDER
from ..model.positions import Positions
from ..readers.files.geopackage import SQLITE_SUFFIXES
from ..readers.files.photographs import describe_photograph
from ..readers.files.table import Table
from ..readers.files.text import checksum_of
from ..readers.tables import Stream, stream_of_file, stream_of_sheet
from ..readers.workbook import WORKBOOK_SUFFIXES, Workbook, is_workbook
from .clues import order_shown_by

_TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".rdb", ".xle", ".zrx", ".zrxp", ".xyz", ".asc"}
_TEXT_SUFFIXES |= {".mon", ".lev", ".gsi", ".xml", ".landxml"}
_TEXT_SUFFIXES |= {f".g{number:02d}" for number in range(1, 100)}  # HEC-RAS geometry
MAP_SUFFIXES = {".shp", ".dbf", ".gpkg", ".geojson", ".kml"}
MAP_SUFFIXES |= {".dxf", ".kmz", ".gml", ".gpx", ".fgb", ".mif", ".tab", ".sqlite", ".json"}
RASTER_SUFFIXES = {".tif", ".tiff", ".vrt", ".img"}
PHOTOGRAPH_SUFFIXES = {".jpg", ".jpeg", ".png"}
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
    path: Path | None = None
    order_in_names: str = ""  # of day and month, as the names in its folder show together
    surface: Callable[[Positions], Array] | None = None  # a raster's levels; its table describes it

    @property
    def is_photograph(self) -> bool:
        return self.path is not None and self.path.suffix.lower() in PHOTOGRAPH_SUFFIXES

    @property
    def file(self) -> str:
        """Its name in the network's record of imports, whichever folder was chosen."""
        name = self.path.name if self.path else self.label
        return f"{name}, {self.names[0]}" if self.is_sheet else name

    @property
    def folder(self) -> Path | None:
        return self.path.parent if self.path else None

    @cached_property
    def checksum(self) -> str:
        """The file's SHA-256; "" for a layer, a database, or a file that cannot be read."""
        # To open a database outside SQLite would drop any lock that QGIS holds on it.
        is_plain = self.path is not None and self.path.suffix.lower() not in SQLITE_SUFFIXES
        return checksum_of(self.path) if self.path and is_plain else ""


def _refuse(reason: str, *_: object) -> Iterator[Table]:
    raise InputError(reason, ErrorKind.UNREADABLE)


# Gives the tables of a file that only GDAL can read, from its path, label and names.
MapReader = Callable[[Path, str, tuple[str, ...]], list[Incoming]]


def gather(
    paths: Iterable[Path], read_map: MapReader, is_ours: Callable[[Path], bool]
) -> list[Incoming]:
    """List every table in these files and folders.

    Inside a folder, a path for which ``is_ours`` is true is passed over.
    """
    found, order_in = [], cache(_order_in_names)
    for top in paths:
        for path in _files_under(top, is_ours) if top.is_dir() else [top]:
            label = path.name if path == top else path.relative_to(top).as_posix()
            folders = path.parents[0].name, path.parents[0].parent.name
            try:
                tables = tables_in_file(path, label, (path.stem, *folders), read_map)
            except InputError as error:
                tables = [Incoming(label, (), partial(_refuse, str(error)), str(path))]
            found += [replace(t, path=path, order_in_names=order_in(path.parent)) for t in tables]
    return found


def _order_in_names(folder: Path) -> str:
    with suppress(OSError):
        return order_shown_by(path.stem for path in folder.iterdir())
    return ""


def _files_under(folder: Path, is_ours: Callable[[Path], bool]) -> Iterator[Path]:
    try:
        paths = sorted(folder.iterdir(), key=lambda path: path.name.casefold())
    except OSError:
        yield folder
        return
    shapefiles = {path.stem for path in paths if path.suffix.lower() == ".shp"}
    for path in paths:
        is_system = path.name.startswith((".", "~$")) or path.name.lower() in _SYSTEM_FILES
        is_system |= path.name == ATTACHMENTS_FOLDER  # Its network's table brings its files.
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
    """List a file's tables: its layers, its sheets, or the file itself."""
    suffix = path.suffix.lower()
    if path.is_dir():
        raise InputError(
            "This folder cannot be opened, or is only a link. Add it by itself.",
            ErrorKind.UNREADABLE,
        )
    if suffix in MAP_SUFFIXES or suffix in RASTER_SUFFIXES:
        return read_map(path, label, names)
    if suffix in PHOTOGRAPH_SUFFIXES:
        return [Incoming(label, names, partial(describe_photograph, path), str(path.resolve()))]
    if suffix not in _TEXT_SUFFIXES and suffix not in WORKBOOK_SUFFIXES:
        return [Incoming(label, names, stream_of_file(path), str(path.resolve()), _NOT_A_TABLE)]
    if not is_workbook(path):
        return [Incoming(label, names, stream_of_file(path), str(path.resolve()))]
    book = Workbook(path)
    return [
        Incoming(
            f"{label}, sheet {sheet}" if book.sheet_names[1:] else label,
            (sheet, *names),
            stream_of_sheet(book, sheet),
            f"{path.resolve()}|{sheet}",
            _HIDDEN if sheet in book.hidden_sheets else "",
            is_sheet=True,
        )
        for sheet in book.sheet_names
    ]
