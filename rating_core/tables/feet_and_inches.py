"""A length in feet and inches: read from one cell, and refused where two columns share it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.feet import feet_in
from ..quantities.units import FOOT, INCH, LENGTH_UNITS
from ..schema.fields import key_of
from .headers import parse_header
from .numbers import parse_numbers

_ONLY_INCHES = re.compile(r"(column\d+)?(in(s|ch|ches)?)+")
_INCHES_IN_A_FOOT = 12
_SAMPLE_ROWS = 1000


def in_decimal_feet(cells: Sequence[Any], factor: float) -> Sequence[Any]:
    """With each cell such as 1' 6" as "1.5 ft". ``factor`` is that of the column's bare figures.

    Among bare figures that are not taken for feet they stay unreadable, so the mixture is seen.
    """
    if all(feet_in(cell) is None for cell in cells[:_SAMPLE_ROWS] if isinstance(cell, str)):
        return cells
    if factor != FOOT and np.nan_to_num(parse_numbers(cells, ".")[0]).any():
        return cells
    feet = {cell: feet_in(cell) for cell in set(cells) if isinstance(cell, str)}
    return [cell if feet.get(cell) is None else f"{feet[cell]:.9f} ft" for cell in cells]


def refuse_split_length(table: Table, index: int) -> None:
    """Either column alone would be a wrong length that looks right."""
    for first in (index, index - 1):
        if first in range(len(table.headers) - 1) and _are_feet_then_inches(table, first):
            feet, inches = map(quoted, table.headers[first : first + 2])
            raise InputError(
                f"In {table.source}, {feet} seems to hold whole feet and {inches} the inches "
                "that go with them. Put one column of decimal feet (feet + inches / 12) in "
                "their place."
            )


def _are_feet_then_inches(table: Table, first: int) -> bool:
    one, other = map(parse_header, table.headers[first : first + 2])
    is_bare = _ONLY_INCHES.fullmatch(key_of(table.headers[first + 1]))
    is_its_twin = LENGTH_UNITS.get(other.unit) == INCH and other.key == one.key
    if LENGTH_UNITS.get(one.unit, FOOT) != FOOT or not (is_bare or is_its_twin):
        return False
    feet, inches = (
        parse_numbers([str(cell).replace(",", ".") for cell in cells[:_SAMPLE_ROWS]], ".")[0]
        for cells in table.columns[first : first + 2]
    )
    are_whole = not (np.nan_to_num(feet) % 1).any()
    return bool(are_whole and (inches > 0).any() and not (inches > _INCHES_IN_A_FOOT).any())
