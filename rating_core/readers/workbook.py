"""Read the sheets of an xlsx, xls or ods workbook, as tables."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..model.caching import cached_property
from ..model.defaults import MAX_WORKBOOK_BYTES
from ..model.errors import ErrorKind, InputError
from .files.cells import texts_of
from .files.geopackage import SQLITE_SUFFIXES
from .files.table import Table
from .files.text import Sheet, first_bytes
from .files.workbook_library import read_sheets
from .formats import stream_sheet
from .headers import is_known

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_ARCHIVE, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TITLE_ROWS = 30


def is_workbook(path: Path) -> bool:
    """Tell whether a file starts as a zip archive or an old Excel file does."""
    is_database = path.suffix.lower() in SQLITE_SUFFIXES
    return not is_database and first_bytes(path, 4) in (_ARCHIVE, _OLD_EXCEL)


class Workbook:
    """The sheets of a workbook, all read when it is opened."""

    def __init__(self, path: Path) -> None:
        self._path = path
        _check_unpacked_size(path)
        try:
            found = read_sheets(path)
        except ValueError as error:
            raise InputError(
                f"{path.name} is damaged, has a password, or is no workbook. Open it in a "
                "spreadsheet and save it again; or unpack it, if it is an archive.",
                ErrorKind.UNREADABLE,
            ) from error
        self.hidden_sheets = {sheet.name for sheet in found if sheet.is_hidden}
        self._sheets = {
            name: Sheet(f"{path.name}, sheet {name}", partial(enumerate, rows, 1))
            for name, rows, _ in found
        }
        if not found:
            raise InputError(
                f"{path.name} is empty. It needs a row of headers and rows of values.",
                ErrorKind.MISSING,
            )

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def stream(self, name: str, size: int | None, header_row: int | None = None) -> Iterator[Table]:
        """Give a sheet's table in parts of ``size`` rows, with the titles of the other sheets."""
        elsewhere = [
            line for other, lines in self._titles.items() if other != name for line in lines
        ]
        for table in stream_sheet(self._sheets[name], size, header_row):
            yield replace(table, elsewhere=elsewhere, file=self._path)

    @cached_property
    def _titles(self) -> dict[str, list[str]]:
        """Each sheet's first short rows. A Read me sheet may name the unit of all the others."""
        return {
            name: [
                sheet.line(row)
                for _, row in sheet.head[:_TITLE_ROWS]
                if len(cells := list(filter(None, texts_of(row)))) < 3
                if sum(map(is_known, cells)) < 2
            ]
            for name, sheet in self._sheets.items()
        }


def _check_unpacked_size(path: Path) -> None:
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
            limit = MAX_WORKBOOK_BYTES >> 20
            raise InputError(
                f"{path.name} unpacks to over {limit} MB. Save it as CSV.", ErrorKind.TOO_LARGE
            )
