"""Read a workbook's sheets with GDAL, which every QGIS has."""

from __future__ import annotations

import datetime as dt
import html
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal

from ....rating_core.model.errors import InputError
from ....rating_core.readers.files.workbook_library import SheetCells
from .network_file import gdal_failures, opened

_WITHOUT_HEADERS = [f"OGR_{driver}_HEADERS" for driver in ("XLSX", "XLS", "ODS")]
_BOOK, _STYLES = "xl/workbook.xml", "xl/styles.xml"
_SHORT_HOUR = re.compile(rb'(formatCode="[^"]*?)(?<![hH])[hH]:')
_DAYS_TO_1904 = 1462
_DECIMAL = re.compile(r"-?(0|[1-9]\d*)\.\d*[1-9]")
_MOMENT = re.compile(r"\d{4}([-/])\d\d\1\d\d([ T]\d\d:\d\d:\d\d(\.\d{3})?)?")
_ODS_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def read_with_gdal(path: Path) -> list[SheetCells]:
    """Read an xlsx, xls or ods file. Raises ValueError if it is none of those, or is damaged.

    GDAL does not say which of an xlsx's sheets are hidden, or that its dates count from 1904.
    """
    book = _part(path, _BOOK).decode("utf-8", "replace")
    hidden = (
        tag
        for tag in re.findall(r"<(?:\w+:)?sheet [^>]*", book)
        if re.search('state="(hidden|veryHidden)', tag)
    )
    names = {html.unescape(name) for tag in hidden for name in re.findall(r' name="([^"]*)', tag)}
    shift = dt.timedelta(_DAYS_TO_1904 if re.search('date1904="(1|true)', book) else 0)
    for option in _WITHOUT_HEADERS:
        gdal.SetThreadLocalConfigOption(option, "DISABLE")
    try:
        with _with_whole_hours(path) as readable, opened(readable) as store:
            return [
                SheetCells(sheet.GetName(), _rows(sheet, shift), sheet.GetName() in names)
                for sheet in store
            ]
    except (InputError, OSError, RuntimeError) as error:
        raise ValueError(error) from error
    finally:
        for option in _WITHOUT_HEADERS:
            gdal.SetThreadLocalConfigOption(option, None)


def _rows(sheet: Any, shift: dt.timedelta) -> list[list[Any]]:
    """Read a sheet's cells. Raises OSError, or RuntimeError, if GDAL could read only a part."""
    try:
        with gdal_failures():
            sheet.ResetReading()  # This is when GDAL parses the sheet.
    except (OSError, RuntimeError) as error:
        # GDAL calls a long run of empty rows a failure, yet reads the rows on both sides of it.
        if "Too big gap" not in str(error):
            raise
    return [
        [_cell(row.GetFieldAsString(i), shift) for i in range(row.GetFieldCount())] for row in sheet
    ]


def _part(path: Path, name: str) -> bytes:
    """Read one file of a zipped workbook; no bytes if it is not there."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as archive:
        return archive.read(name)
    return b""


@contextmanager
def _with_whole_hours(path: Path) -> Iterator[Path]:
    """Give a copy in which h:mm is hh:mm, if need be. GDAL drops the time of day from the first."""
    styles, count = _SHORT_HOUR.subn(rb"\1hh:", _part(path, _STYLES))
    if not count:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path) as own:
        copy = Path(folder) / "copy.xlsx"
        with zipfile.ZipFile(copy, "w") as archive:
            for name in own.namelist():
                archive.writestr(name, styles if name == _STYLES else own.read(name))
        yield copy


def _cell(text: str, shift: dt.timedelta) -> Any:
    """Turn a cell's text back into a number, a date or a time, where it is one.

    GDAL gives a column under a header as text, whatever its cells held.
    """
    if _DECIMAL.fullmatch(text):
        return float(text)
    if clock := _ODS_TIME.fullmatch(text):
        return dt.timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=float(clock[3]))
    with suppress(ValueError):
        if found := _MOMENT.fullmatch(text):
            moment = dt.datetime.fromisoformat(text.replace("/", "-")) + shift
            rounded = (moment + dt.timedelta(seconds=0.5)).replace(microsecond=0)
            return rounded if found[2] else moment.date()
    return text
