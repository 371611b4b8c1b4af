"""Gaugings that a table sets aside in words of its own, with no column called `use`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial

import numpy as np

from ..files.table import Table
from ..numerics.arrays import as_list
from ..schema.fields import key_of
from .code_keys import rows_where
from .forecasts import forecast_rows
from .markers import marked_rows
from .words import NO, YES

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


def unused_rows(table: Table, columns: Mapping[str, int]) -> set[int]:
    """``columns`` are those that already hold a field."""
    taken = set(columns.values())
    is_unused = forecast_rows(table, taken)
    for name in ("stage", "discharge"):
        is_unused |= marked_rows(table, table.headers[columns[name]])[0]
    for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
        key = key_of(header)
        answers = YES if _ASKS_IF_UNUSED.fullmatch(key) else NO * bool(_ASKS_IF_USED.fullmatch(key))
        if index not in taken and (answers or set(map(type, cells)) & {str}):
            is_unused |= rows_where(cells, partial(_is_among, {*answers, *_SAYS_UNUSED}))
    return set(as_list(np.flatnonzero(is_unused)))


def _is_among(words: set[str], text: str) -> bool:
    return key_of(text) in words
