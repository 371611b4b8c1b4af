"""Agencies' and loggers' formats that are recognised on sight.

Each module has ``recognises(head)`` and ``stream(file, is_known, size)``. A reader puts each
column's unit in its header, so that a flow or a pressure is never taken for a level. HOBO
exports need no module: they are delimited tables whose headers say all that is needed.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..delimited import stream_delimited
from ..layout import IsKnown
from ..table import Table
from ..text import TextFile
from . import dws, environment_agency, rdb, solinst, toa5, zrxp

_FORMATS = (dws, rdb, toa5, solinst, zrxp, environment_agency)


def stream_text(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    head = file.head()
    stream = next((form.stream for form in _FORMATS if form.recognises(head)), stream_delimited)
    return stream(file, is_known, size)
