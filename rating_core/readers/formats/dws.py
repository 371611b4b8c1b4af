"""Read primary data from South Africa's Department of Water and Sanitation."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model.errors import ErrorKind, InputError
from ..files.cells import NumberedRow, moment_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import TextFile

_HEADER = re.compile(r"^\s*DATE\s+(TIME\s+COR\.|D[ _]AVG)(.*)", re.MULTILINE)
_STATION = re.compile(r"^\s*([A-Z]\d[A-Z]\d{3})\s*$", re.MULTILINE)
_ROW = re.compile(r"(\d{8})\s+(\d{6})\s+(-?\d*\.\d+)?\s*(\d+)(?:\s+(-?\d*\.\d+)?\s*(\d+))?")
_STATED = Stated(units={"stage (m)": "m"}, bad_codes=("151", "170", "172", "255"))
_HEADERS = ["station_id", "time", "stage (m)", "quality", "dws_flow (m3/s)", "dws_flow_quality"]


def recognises(head: str) -> bool:
    """Tell whether a file has the Department's header, of primary data or of daily means."""
    return _HEADER.search(head) is not None


def stream(file: TextFile, size: int | None) -> Iterator[Table]:
    """Give the levels and flows with their quality. Refuse a file that has no levels."""
    head = file.head()
    header, station = _HEADER.search(head), _STATION.search(head)
    if header and not header[2].startswith("LEVEL"):
        raise InputError(
            f"{file.path.name} holds a flow, which cannot serve as stage. "
            "Download the station's primary data, which has levels.",
            ErrorKind.WRONG_QUANTITY,
        )
    rows = _rows(file, station[1] if station else "")
    return tables_under(file.path.name, _HEADERS, rows, size, row_word="line", stated=_STATED)


def _rows(file: TextFile, station: str) -> Iterator[NumberedRow]:
    with file.open() as lines:
        for number, line in enumerate(lines, start=1):
            match = _ROW.fullmatch(line.strip())
            if match:
                day, clock, level, quality, flow, flow_quality = match.groups("")
                yield number, (station, moment_of(day + clock), level, quality, flow, flow_quality)
            elif re.match(r"\s*\d{8}\s", line):
                # A damaged line is kept, to be reported as a stage that is no number.
                yield number, (station, line.strip()[:15], line.strip(), "", "", "")
