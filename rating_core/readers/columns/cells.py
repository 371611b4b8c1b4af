"""Read cells as people type them: text, choices, numbers, and blanks that mean the cell above."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.errors import quoted
from ...model.schema.fields import FORMULA_STARTS, Field, Kind, key_of
from ...model.units import FOOT, feet_in
from ..files.cells import is_all_null, is_blank
from ..files.table import Table

YES = ("yes", "y", "true", "t", "1", "ja", "j", "x", "with", "waar", "used")
NO = ("no", "n", "false", "f", "0", "nee", "without", "onwaar", "unused", "notused")
BLANKS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "---", "–", "—"})
_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff\x00-\x08\x0b\x0c\x0e-\x1f]")
_EVIDENCE_ROWS = 1000
_NUMBER = re.compile(r"([-+]?[\d.,]*\d[.,]?(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?")
# Dashes, and the full-width forms that an East Asian keyboard types.
_PLAIN_MARKS = str.maketrans("−–－＋．，０１２３４５６７８９", "---+.,0123456789")
_GROUP_SPACE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_STATIONED = re.compile(r"(?i)\s*(?:(?:p?km?|ch|sta)\.? ?)?(-?\d+)\+(\d{2,3}(?:[.,]\d+)?)\s*")
_PLAIN_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+")
_ANGLE = re.compile(
    r"([NSEW-])?\s*(\d+(?:\.\d+)?)(?:[°º:\s]+(\d+(?:\.\d+)?))?(?:['′:\s]+(\d+(?:\.\d+)?))?"
    r"[°º'′\"″\s]*([NSEW])?"
)


def clean_text(cell: Any) -> str:
    """Give a cell as text, without what spreadsheets add to protect it."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", str(cell))).split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS) else text


def _plain(text: str) -> str:
    """Reduce a choice's name to its key, without the words for the whole structure.

    Agencies name a crest after its whole structure, as in "Compound Crump weir".
    """
    return re.sub(r"^(compound|gauging)+|(gauging|weirs?|structure|compound)+$", "", key_of(text))


def parse_words(cells: Sequence[Any], item: Field) -> tuple[list[Any], dict[int, str]]:
    """Read each cell as text, or as the choice that it names. A blank is "" or None.

    The reason for each cell refused comes second, by row.
    """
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
    faults: dict[int, str] = {}
    if reasons:
        faults = {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons}
    return list(map(known.__getitem__, cells)), faults


def _tidy(cell: str) -> str:
    return _GROUP_SPACE.sub("", cell.strip().lstrip("'").translate(_PLAIN_MARKS))


def _marks_in(cells: Sequence[Any]) -> set[str]:
    """Find the marks that these cells certainly use for decimals."""
    marks: set[str] = set()
    for text in {_tidy(cell) for cell in cells[:_EVIDENCE_ROWS] if isinstance(cell, str)}:
        if not _EITHER_MARK.fullmatch(text):
            plain = _PLAIN_DECIMAL.fullmatch(text)
            grouped = (mark for mark, form in _GROUPED.items() if form.fullmatch(text))
            marks.update([plain[1]] if plain else grouped)
    return marks


def decimal_marks(table: Table, columns: Sequence[int], chosen: str) -> dict[int, str]:
    """Find each column's decimal mark, as in 1,234 or 1.234; "" where it cannot be told."""
    if chosen:
        return dict.fromkeys(columns, chosen)
    own = {index: _marks_in(table.columns[index]) for index in columns}
    shared = set().union(*own.values())
    usual = {"."}
    if table.delimiter == ";" and any(
        "," in str(cell) for index in columns for cell in table.columns[index][:_EVIDENCE_ROWS]
    ):
        usual = {","}
    marks = {index: own[index] or shared or usual for index in columns}
    return {index: min(found) if len(found) == 1 else "" for index, found in marks.items()}


def parse_numbers(
    cells: Sequence[Any],
    mark: str,
    is_chosen: bool = False,
    factor: float = 1.0,
    units: Mapping[str, float] | None = None,
) -> tuple[Array, dict[int, str]]:
    """Read cells as numbers times ``factor``, with NaN for blanks.

    The reason for each cell refused comes second, by row.
    """
    if is_all_null(cells):
        return np.full(len(cells), np.nan), {}
    if mark == ".":
        with suppress(ValueError, TypeError):
            values = np.array(cells, dtype=float)
            if not np.isinf(values).any():
                return values * factor, {}
    grouping_is_sure = is_chosen or any(
        isinstance(cell, str) and "." in cell and "," in cell for cell in cells[:_EVIDENCE_ROWS]
    )
    parsed = {
        cell: _parse(cell, mark, grouping_is_sure, factor, units or {}) for cell in set(cells)
    }
    results = [parsed.get(cell, np.nan) for cell in cells]
    faults = {row: result for row, result in enumerate(results) if isinstance(result, str)}
    values = np.array([np.nan if isinstance(result, str) else result for result in results], float)
    return values, faults


def figures_in(cells: Sequence[Any], units: Mapping[str, float] | None = None) -> Array:
    """Give a column's numbers for a first look, before its field is known; NaN for the rest."""
    mark = "," if _marks_in(cells) == {","} else "."
    return parse_numbers(plain_chainages(cells), mark, True, units=units)[0]


def _parse(
    cell: Any, mark: str, grouping_is_sure: bool, factor: float, units: Mapping[str, float]
) -> float | str:
    """Read one cell as a number, or give the reason that it is none."""
    if isinstance(cell, (int, float)) and not np.isinf(cell):
        return cell * factor
    text = "" if cell is None else _tidy(str(cell))
    if text.lower() in BLANKS:
        return np.nan
    refusal = f"{quoted(cell)} is not a number. Write it as, say, 1.25."
    if "ft" in units and (feet := feet_in(str(cell))) is not None:
        return feet * FOOT
    match = _NUMBER.fullmatch(text)
    if not match or (match[2] and key_of(match[2]) not in units):
        return refusal
    digits = match[1]
    either = _EITHER_MARK.fullmatch(digits)
    if either and either[1] != mark and not (mark and grouping_is_sure):
        return (
            f"{quoted(cell)} could be a decimal or a number of thousands. "
            "Set the decimal option to . or , or write the number without grouping."
        )
    if not either or either[1] != mark:
        for decimal, form in _GROUPED.items():
            if form.fullmatch(digits) and (not either or decimal == mark):
                digits = digits.replace("," if decimal == "." else ".", "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        return refusal
    return (
        value * (units[key_of(match[2])] if match[2] else factor) if np.isfinite(value) else refusal
    )


def plain_chainages(cells: Sequence[Any]) -> Sequence[Any]:
    """Take the plus out of chainages such as 0+012.5, if the first cells have any."""
    has_a_plus = any("+" in cell for cell in cells[:50] if isinstance(cell, str))
    return list(map(_plain_chainage, cells)) if has_a_plus else cells


def _plain_chainage(cell: Any) -> Any:
    """Take the plus out of an engineer's 0+012.5, or 1+25 in stations of a hundred."""
    match = isinstance(cell, str) and _STATIONED.fullmatch(cell)
    return f"{match[1]}{match[2]}" if match else cell


def sexagesimal(cell: Any) -> Any:
    """Read degrees from forms such as 25°48'00"S. Any other cell comes back as it is.

    >>> sexagesimal("25°48'S")
    -25.8
    """
    match = isinstance(cell, str) and _ANGLE.fullmatch(cell.strip().upper().replace(",", "."))
    if not match:
        return cell
    degrees = sum(float(part or 0) / 60**place for place, part in enumerate(match.groups()[1:4]))
    return -degrees if {match[1], match[5]} & {"-", "S", "W"} else degrees


def filled_down(
    cells: Sequence[Any], groups: Sequence[Any] | None = None, above: Any = ""
) -> Sequence[Any]:
    """Carry each value down into the blanks below it, if it is written once for its rows.

    Where values are repeated more often than left blank, a blank is a slip, and the very same
    cells come back. Nothing is carried from one of the ``groups`` into the next. ``above`` is the
    value that holds at the top, from an earlier part of the file.

    >>> filled_down(["A", "", "B", ""]), filled_down(["A", "A", "A", ""])
    (['A', 'A', 'B', 'B'], ['A', 'A', 'A', ''])
    """
    if "" not in cells and None not in cells:
        return cells
    filled, last, repeats = [], above, 0
    for row, cell in enumerate(cells):
        if groups is not None and row and groups[row] != groups[row - 1]:
            last = cell
        elif not is_blank(cell):
            last, repeats = cell, repeats + (row > 0 and cell == cells[row - 1])
        filled.append(cell if is_blank(last) else last)
    blanks = sum(new is not old and is_blank(old) for new, old in zip(filled, cells))
    return filled if blanks >= max(repeats, 1) else cells
