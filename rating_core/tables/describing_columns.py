"""Columns of words that say what each row holds, found by their header or by their cells."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..files.header_rows import is_all_null, is_value
from ..files.table import Table
from .headers import VALUE_KEYS, parse_header

PARAMETER_KEYS = (
    *("parameter", "parametername", "stationparametername", "parametertypename"),
    *("parametercode", "param", "variable", "quantity", "observedproperty", "channel"),
    *("paramètre", "parametre", "parámetro", "parametro", "grandeurhydro"),
)
_OF_ASIDES = re.compile(
    r"(?i)remark|comment|note|bemerk|observ|operator|initials|method|code|flag|qual|\bid|\bby"
    r"|station|site|approv|grade|symbol"
)
_OF_A_PLACE = re.compile(r"(?i)location|river|place|weir|catchment|weather|condition|status|state")
# Whole words only, so that Rainbow Weir and Temple Mill are no quantities.
_A_QUANTITY = re.compile(
    r"(?i)(?<![^\W\d_])(?:(?:water|river)?level|stage|height|depth|(?:stream)?flow|discharge|q"
    r"|pressure|baro\w*|temp(?:erature)?|batt(?:ery)?|voltage|rain(?:fall)?|precipitation"
    r"|velocity|conductivity|niveau|débit|wasserstand|abfluss|durchfluss)(?![^\W\d_])"
)
_MOST_SERIES = 60


def header_among(table: Table, keys: Sequence[str]) -> str | None:
    by_key = {parse_header(header).key: header for header in reversed(table.headers)}
    return next((by_key[key] for key in keys if key in by_key), None)


def is_of_any_quantity(header: str) -> bool:
    """Such as Value or DataValue: only the rest of the table can say what it holds."""
    return parse_header(header).key.endswith(tuple(VALUE_KEYS))


def is_of_asides(header: str) -> bool:
    """Remarks, codes and names, which are of one row and not of the series."""
    return _OF_ASIDES.search(header) is not None


def words_in(cells: Sequence[Any]) -> list[str]:
    """The different texts; none for a column of figures or times."""
    if is_all_null(cells) or (is_value(cells[0]) and is_value(cells[-1])):
        return []
    return [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and cell.strip()]


def parameter_column(table: Table) -> str | None:
    """Under an unknown header, it must stand beside a column of values, and name quantities."""
    known = header_among(table, PARAMETER_KEYS)
    if known is not None or not any(map(is_of_any_quantity, table.headers)):
        return known
    for header, cells in zip(table.headers, table.columns):
        if not (is_of_asides(header) or _OF_A_PLACE.search(header)):
            names = words_in(cells)
            named = sum(_A_QUANTITY.search(name) is not None for name in names[:_MOST_SERIES])
            if named and 2 * named >= len(names):
                return header
    return None
