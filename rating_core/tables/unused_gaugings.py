"""Gaugings that a table sets aside in words of its own, with no column called `use`."""

from __future__ import annotations

import re

from ..files.table import Table
from ..schema.fields import key_of
from .words import NO, YES, clean_text

_ASKS_IF_UNUSED = re.compile(r"(is)?(exclude|ignore|omit|reject|disable|discard|unused)\w*")
_ASKS_IF_USED = re.compile(
    r"(is)?(valid|active|accepted|enabled|included|used?(in|for)\w+)|\w+used?"
)
_SAYS_UNUSED = {
    "unused",
    "notused",
    "donotuse",
    "rejected",
    "excluded",
    "discarded",
    "invalid",
    "unusable",
}


def unused_rows(table: Table, taken: set[int]) -> set[int]:
    """``taken`` are the columns that already hold a field."""
    rows: set[int] = set()
    for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
        key = key_of(header)
        answers = YES if _ASKS_IF_UNUSED.fullmatch(key) else NO * bool(_ASKS_IF_USED.fullmatch(key))
        if index not in taken and (answers or set(map(type, cells)) & {str}):
            words = {*answers, *_SAYS_UNUSED}
            marks = {cell for cell in set(cells) if key_of(clean_text(cell)) in words}
            rows.update(row for row, cell in enumerate(cells) if cell in marks)
    return rows
