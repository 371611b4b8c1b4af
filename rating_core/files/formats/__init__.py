"""The formats whose layout is no plain table, and so needs a reader of its own.

Each module has ``recognises(head)`` and ``stream(file, is_known, size)``. A reader puts each
column's unit in its header, so that a flow or a pressure is never taken for a level. Most exports
need no module: they are tables that describe themselves, which `tables.stated_units` reads.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..delimited import stream_delimited
from ..header_rows import IsKnown
from ..table import Table
from ..text import TextFile
from . import (
    aquarius_section,
    dws,
    environment_agency,
    hec_ras,
    hydstra,
    landxml,
    logger_settings,
    rdb,
    solinst,
    toa5,
    zrxp,
)

_FORMATS = (
    *(dws, rdb, toa5, solinst, zrxp, environment_agency, hydstra, logger_settings),
    *(landxml, hec_ras, aquarius_section),
)


def stream_text(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    head = file.head()
    stream = next((form.stream for form in _FORMATS if form.recognises(head)), stream_delimited)
    return stream(file, is_known, size)
