"""Text, choices and yes or no, as people type them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from ..files.writing import FORMULA_STARTS
from ..problems.errors import quoted
from ..schema.fields import Field, Kind, key_of
from .numbers import BLANKS

YES = ("yes", "y", "true", "t", "1", "ja", "j", "x", "with", "waar", "used")
NO = ("no", "n", "false", "f", "0", "nee", "without", "onwaar", "unused", "notused")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff\x00-\x08\x0b\x0c\x0e-\x1f]")


def clean_text(cell: Any) -> str:
    """A cell as text, without what spreadsheets add to protect it."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", str(cell))).split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS) else text


def _plain(text: str) -> str:
    """Agencies name a crest after its whole structure, as in "Compound Crump weir"."""
    return re.sub(r"^(compound|gauging)+|(gauging|weirs?|structure|compound)+$", "", key_of(text))


def parse_words(cells: Sequence[Any], item: Field) -> tuple[list[Any], dict[int, str]]:
    """Text, or the choice that each cell names; "" or None for blanks."""
    if item.verbatim:
        return ["" if cell is None else str(cell) for cell in cells], {}
    texts = {cell: clean_text(cell) for cell in set(cells)}
    if item.kind is Kind.TEXT:
        return list(map(texts.__getitem__, cells)), {}
    meanings: dict[str, Any] = {**dict.fromkeys(YES, True), **dict.fromkeys(NO, False)}
    allowed = "yes or no"
    if item.kind is Kind.CHOICE:
        meanings = {
            _plain(spelling): choice.value
            for choice in item.choices
            for spelling in (choice.value, choice.label, *choice.spellings)
        }
        allowed = "one of " + ", ".join(choice.label for choice in item.choices)
    known = {cell: meanings.get(_plain(text)) for cell, text in texts.items()}
    reasons = {
        cell: f"{quoted(cell)} is not known. Write {allowed}."
        for cell, text in texts.items()
        if known[cell] is None and text.lower() not in BLANKS
    }
    rows = enumerate(cells) if reasons else ()
    faults = {row: reasons[cell] for row, cell in rows if cell in reasons}
    return list(map(known.__getitem__, cells)), faults
