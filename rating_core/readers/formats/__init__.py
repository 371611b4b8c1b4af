"""Recognise and read the named formats, which have a module each.

A format that is no table has ``recognises(head)`` and ``stream(file, size)``. One whose rows need
rearranging has ``tables(sheet, size)``, and so is read from a workbook too. One that is a plain
table has ``described(table)``, which adds what the format's own fields state.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..files.layout import tables_in
from ..files.table import Table
from ..files.text import Sheet, TextFile, refuse_what_is_no_table, sheet_of_pasted, sheet_of_text
from . import (
    aquarius,
    canada,
    diver,
    dws,
    environment_agency,
    hec_ras,
    hydstra,
    isco,
    landxml,
    printed_grid,
    solinst,
    toa5,
    usgs,
    zrxp,
)

_TEXT_FORMATS = (dws, solinst, zrxp, diver, landxml, hec_ras, aquarius)
_ROW_FORMATS = (usgs, toa5, hydstra, isco, printed_grid)
_PLAIN_FORMATS = (environment_agency, usgs, canada, aquarius, solinst, diver)


def stream_text(file: TextFile, size: int | None, header_row: int | None = None) -> Iterator[Table]:
    """Give a text file's table in parts of ``size`` rows, or whole."""
    head = file.head()
    form = next((form for form in _TEXT_FORMATS if form.recognises(head)), None)
    if form is None:
        refuse_what_is_no_table(file.path.name, head)
        tables = stream_sheet(sheet_of_text(file.path.name, file.open), size, header_row)
    else:
        tables = form.stream(file, size)
    return (replace(table, file=file.path) for table in tables)


def stream_sheet(sheet: Sheet, size: int | None, header_row: int | None = None) -> Iterator[Table]:
    """Give a sheet's table in parts of ``size`` rows, or whole.

    If the user has chosen a ``header_row``, no format rearranges the rows.
    """
    rearranged = (form.tables(sheet, size) for form in _ROW_FORMATS if header_row is None)
    tables = next(filter(None, rearranged), None) or tables_in(sheet, size, header_row)
    return map(described, tables)


def described(table: Table) -> Table:
    """Add to a plain table what the fields of its format state, if it is in a named one."""
    for form in _PLAIN_FORMATS:
        table = form.described(table)
    return table


def read_pasted(source: str, text: str) -> Table:
    """Read pasted text as one table."""
    return next(stream_sheet(sheet_of_pasted(source, text), None))
