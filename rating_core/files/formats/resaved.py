"""An export that was opened in a spreadsheet and saved as a workbook keeps its own layout."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from ..header_rows import IsKnown
from ..later_headers import NumberedRow
from ..table import Table
from ..text import TextFile
from . import hydstra, rdb

_DELIMITERS = {hydstra: ",", rdb: "\t"}
# A row of bare letters, such as S and N, may be anyone's codes.
_WIDTHS_IN_FIGURES = re.compile(r"(?im)^\d+[snd]\t\d+[snd]")


@dataclass(frozen=True)
class _SheetAsText(TextFile):
    text: str = ""

    def open(self) -> IO[str]:
        return io.StringIO(self.text, newline="")


def resaved_table(
    source: str, head: Sequence[NumberedRow], rows: Iterable[NumberedRow], is_known: IsKnown
) -> Table | None:
    """None unless the sheet's ``head`` is that of such an export. Only then are ``rows`` read."""
    for form, delimiter in _DELIMITERS.items():
        top = _as_text(head, delimiter)
        if form.recognises(top) and (form is not rdb or _WIDTHS_IN_FIGURES.search(top)):
            sheet = _SheetAsText(Path(source), "utf-8", text=_as_text(rows, delimiter))
            return replace(next(form.stream(sheet, is_known, None)), row_word="row")
    return None


def _as_text(rows: Iterable[NumberedRow], delimiter: str) -> str:
    """Each row stays on the line of its own number."""
    text, done = io.StringIO(), 0
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    for number, row in rows:
        text.write("\n" * (number - done - 1))
        cells = list(map(_written, row))
        # An RDB's comments are never quoted.
        if cells and cells[0].startswith("#"):
            text.write(" ".join(cells) + "\n")
        else:
            writer.writerow(cells)
        done = number
    return text.getvalue()


def _written(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else " ".join(str(cell).splitlines())
