"""The key that a file gives to its codes, as in "G = good, M = missing"."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array
from ..schema.fields import key_of
from .words import NO, YES, clean_text

_CODE = r"""["']?(?P<code>-?[A-Za-z0-9]{1,4}|[*?#!])["']?"""
_MEANING = r"""["']?(?P<meaning>[^\W\d_][^=:;,|\t]{2,})"""
# "3 missing" and "Missing: 3" are counts.
_NO_COUNT = r"(?=[A-Z*?]{1,4}\b|[a-z]\b|\d+\W+[A-Z])"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?<![\w.-]){_CODE} ?(?:[=:–]|-(?= )|means|indicates|denotes) ?{_MEANING}",
        rf"(?<![\w.-]){_CODE} \({_MEANING}",
        rf"{_MEANING}(?:[=:] ?(?=[A-Z])|\(){_CODE}\W*$",
        rf"{_MEANING} (?:flagged|marked|coded)(?: as| with)? {_CODE}\W*$",
        rf"(?:^\W*|: ){_NO_COUNT}{_CODE}[\s-]+{_MEANING}",
    )
]
# A note loses the marks that part its file's cells, so the next code ends an entry too.
_BETWEEN_ENTRIES = re.compile(
    r"[,;|)]|\. | / |(?<=[a-z]{2})\s+(?=\w{1,3} ?(?:=|: |- )|[A-Z0-9]{1,3} +[A-Za-z]{2})"
)


def meanings_of_codes(table: Table, header: str) -> dict[str, list[str]]:
    """All that the notes, or the column's own header, say that each code means."""
    return _meanings((*table.general_notes, *table.column_notes.get(header, ()), header))


@lru_cache(maxsize=16)
def _meanings(lines: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for code, meaning in (pair for line in lines for pair in _pairs_in(line)):
        found.setdefault(code, []).append(meaning.strip(" .)\"'"))
    return found


def _pairs_in(line: str) -> Iterator[tuple[str, str]]:
    for entry in _BETWEEN_ENTRIES.split(line):
        for found in filter(None, (form.search(entry[:200]) for form in _FORMS)):
            yield found["code"], found["meaning"]


def rows_where(cells: Sequence[Any], says: Callable[[str], object]) -> Array:
    marks = {cell for cell in set(cells) if says(clean_text(cell))}
    return np.array([cell in marks for cell in cells]) if marks else np.zeros(len(cells), bool)


def rows_coded(
    cells: Sequence[Any], key: Mapping[str, list[str]], meaning: re.Pattern[str]
) -> Array:
    codes = {code for code, said in key.items() if any(meaning.match(key_of(s)) for s in said)}
    return rows_where(cells, codes.__contains__) if codes else np.zeros(len(cells), bool)


def rows_answering_yes(cells: Sequence[Any]) -> Array:
    """None, in a column that holds anything but yes and no."""
    answers = {clean_text(cell).lower() for cell in set(cells)}
    is_yes_or_no = answers <= {*YES, *NO, ""}
    return rows_where(cells, lambda text: is_yes_or_no and text.lower() in YES)
