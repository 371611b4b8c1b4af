"""Numbers as people write them: decimal commas, grouped thousands, a unit after the value."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..files.cells import is_all_null
from ..files.table import Table
from ..numerics.arrays import Array
from ..problems.errors import quoted
from ..quantities.unit_names import feet_in
from ..quantities.units import FOOT
from ..schema.fields import key_of

BLANKS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "---", "–", "—"})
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


def _tidy(cell: str) -> str:
    return _GROUP_SPACE.sub("", cell.strip().lstrip("'").translate(_PLAIN_MARKS))


def _marks_in(cells: Sequence[Any]) -> set[str]:
    """The marks that these cells certainly use for decimals."""
    marks: set[str] = set()
    for text in {_tidy(cell) for cell in cells[:_EVIDENCE_ROWS] if isinstance(cell, str)}:
        if not _EITHER_MARK.fullmatch(text):
            plain = _PLAIN_DECIMAL.fullmatch(text)
            grouped = (mark for mark, form in _GROUPED.items() if form.fullmatch(text))
            marks.update([plain[1]] if plain else grouped)
    return marks


def decimal_marks(table: Table, columns: Sequence[int], chosen: str) -> dict[int, str]:
    """For each column, the mark that is decimal in 1,234 or 1.234; "" where it cannot be told."""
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
    """The values times ``factor``, NaN for blanks; and the reason for each cell refused."""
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
    has_a_plus = any("+" in cell for cell in cells[:50] if isinstance(cell, str))
    return list(map(_plain_chainage, cells)) if has_a_plus else cells


def _plain_chainage(cell: Any) -> Any:
    """An engineer's 0+012.5, or 1+25 in stations of a hundred, without its plus."""
    match = isinstance(cell, str) and _STATIONED.fullmatch(cell)
    return f"{match[1]}{match[2]}" if match else cell


_ANGLE = re.compile(
    r"([NSEW-])?\s*(\d+(?:\.\d+)?)(?:[°º:\s]+(\d+(?:\.\d+)?))?(?:['′:\s]+(\d+(?:\.\d+)?))?"
    r"[°º'′\"″\s]*([NSEW])?"
)


def sexagesimal(cell: Any) -> Any:
    """Degrees from forms such as 25°48'00"S; any other cell as it is.

    >>> sexagesimal("25°48'S")
    -25.8
    """
    match = isinstance(cell, str) and _ANGLE.fullmatch(cell.strip().upper().replace(",", "."))
    if not match:
        return cell
    degrees = sum(float(part or 0) / 60**place for place, part in enumerate(match.groups()[1:4]))
    return -degrees if {match[1], match[5]} & {"-", "S", "W"} else degrees
