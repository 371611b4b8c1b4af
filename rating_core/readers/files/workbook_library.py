"""Read a workbook's cells with python-calamine, unless a front end gives its own library.

QGIS loads this at its start, so it imports nothing of ours.
"""

from __future__ import annotations

import datetime as dt
import warnings
from pathlib import Path
from typing import Any, Callable, NamedTuple


class SheetCells(NamedTuple):
    """One sheet of a workbook, as the library reads it."""

    name: str
    rows: list[list[Any]]  # from the sheet's first row and column
    is_hidden: bool = False


def _read_with_calamine(path: Path) -> list[SheetCells]:
    """Read an xlsx, xls or ods file. Raises ValueError if it is none of those, or is damaged."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        with path.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of an option that 0.3 lacks
            book = CalamineWorkbook.from_filelike(stream)
            return [
                SheetCells(
                    sheet.name,
                    [
                        list(map(_to_the_second, row))
                        for row in book.get_sheet_by_name(sheet.name).to_python(False)
                    ],
                    sheet.visible != SheetVisibleEnum.Visible,
                )
                for sheet in book.sheets_metadata
            ]
    except CalamineError as error:
        raise ValueError(error) from error


def _to_the_second(cell: Any) -> Any:
    """Round a cell that holds a date and time to the nearest second.

    A spreadsheet keeps a time as a fraction of a day, so 10:00 may come as 09:59:59.999.
    """
    if isinstance(cell, dt.datetime):
        return (cell + dt.timedelta(seconds=0.5)).replace(microsecond=0)
    return cell


_reader: Callable[[Path], list[SheetCells]] = _read_with_calamine


def read_workbooks_with(reader: Callable[[Path], list[SheetCells]]) -> None:
    """Use another library, as QGIS does: it has GDAL, and no python-calamine."""
    global _reader
    _reader = reader


def read_sheets(path: Path) -> list[SheetCells]:
    """Read every sheet of a workbook, with the library in use."""
    return _reader(path)
