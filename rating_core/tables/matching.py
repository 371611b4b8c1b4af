"""Choose the column that holds each field, or say why none can."""

from __future__ import annotations

import re

import numpy as np

from ..files.header_rows import is_value
from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.units import FOOT, LENGTH_UNITS
from ..schema.measurements import GAUGINGS
from ..schema.surveys import SURVEY_FILE
from ..schema.table_spec import TableSpec
from .clock_columns import JOINED_TIME
from .feet_and_inches import refuse_split_length
from .headers import (
    SIDE_BY_SIDE,
    candidate_columns,
    chosen_columns,
    listed,
    parse_header,
)
from .long_series import described_fields, what_it_holds
from .numbers import decimal_marks, parse_numbers
from .options import ReadOptions
from .stated_quantities import kind_of_quantity, other_quantity
from .unused_columns import unused_headers

_MONTH = re.compile(r"(?i)jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?")


def match_columns(table: Table, spec: TableSpec, options: ReadOptions) -> dict[str, int]:
    chosen = {**table.known_fields, **chosen_columns(spec, options)}
    chosen = {**(described_fields(table, chosen) if spec.name == "readings" else {}), **chosen}
    if JOINED_TIME in table.headers:
        chosen["time"] = JOINED_TIME
    candidates = candidate_columns(table.headers, spec, chosen)
    return {name: _pick(table, spec, name, ranks) for name, ranks in candidates.items()}


def _pick(table: Table, spec: TableSpec, name: str, ranks: list[list[int]]) -> int:
    filled = [[i for i in rank if _has_values(table, i)] for rank in ranks]
    best = next((rank for rank in filled if rank), ranks[0])
    if any(not _same_values(table, best[0], other) for other in best[1:]):
        refuse_split_length(table, best[0])
        names = [table.headers[index] for index in best]
        mend = "Match one of them to that field." if len(set(names)) > 1 else SIDE_BY_SIDE
        raise InputError(
            f"More than one column of {table.source} could be {spec.name}.{name}: "
            f"{listed(names)}. {mend}"
        )
    # A bare "Elevation" that repeats an "elev_ft" beside it is in feet.
    for twin in (index for rank in ranks for index in rank):
        if parse_header(table.headers[twin]).unit and _same_values(table, best[0], twin):
            return twin
    return best[0]


def _has_values(table: Table, index: int) -> bool:
    cells = table.columns[index]
    return any(cells) or not set(cells) <= {None, ""}


def _same_values(table: Table, first: int, second: int) -> bool:
    """Whether two columns are one, in the same unit or in feet and metres."""
    if first == second or list(table.columns[first]) == list(table.columns[second]):
        return True
    marks = decimal_marks(table, (first, second), "")
    (one, bad), (other, _) = (parse_numbers(table.columns[i], marks[i]) for i in (first, second))
    units = [LENGTH_UNITS.get(parse_header(table.headers[i]).unit) for i in (first, second)]
    ratios = (1, FOOT, 1 / FOOT) if units[0] is None else (units[0] / (units[1] or 1),)
    return not bad and any(np.allclose(one * r, other, 1e-5, 2e-3, equal_nan=True) for r in ratios)


def require_columns(table: Table, spec: TableSpec, columns: dict[str, int]) -> None:
    missing = [item.name for item in spec.fields if item.required and item.name not in columns]
    if not missing:
        return
    refuse_unmatchable(table)
    headers = listed([header for header in table.headers if header != JOINED_TIME])
    found = f"Its columns are {headers}"
    if not table.has_header:
        found = f"It has no row of headers, so its columns are {headers}"
    others = what_it_holds(table) if "stage" in missing else []
    if others and spec.name == "readings":
        spare = listed(_could_be_levels(table, columns))
        mend = f"; or match one of {spare} to it, as in readings.stage=<column>" * bool(spare)
        raise InputError(
            f"{table.source} has no column for stage. {' '.join(others)} "
            f"Export the water level{mend}."
        )
    found = " ".join([f"{found}.", *others])
    raise InputError(
        f"{table.source} has no column for {', '.join(missing)}. {found} "
        f"Match one to the field, as in {spec.name}.{missing[0]}=<column>."
    )


def _could_be_levels(table: Table, columns: dict[str, int]) -> list[str]:
    """The unused columns that are not known to hold something else."""
    return [
        header
        for header in unused_headers(table, columns)
        if not other_quantity(header, table) and kind_of_quantity(header) in ("", "a level")
    ]


def refuse_unmatchable(table: Table) -> None:
    """No matching of columns could mend these."""
    months = {header[:3].lower() for header in table.headers if _MONTH.fullmatch(header)}
    if len(months) > 1:
        raise InputError(
            f"{table.source} has a column for each month. Export it with a row for each date."
        )
    if _has_a_column_for_each_digit(table):
        raise InputError(
            f"{table.source} has a column for each last digit of the stage, as a printed rating "
            "has. Export it with a row for each stage, and its discharge beside it."
        )
    if _lies_on_its_side(table):
        raise InputError(
            f"{table.source} has its names down the first column, and its figures along the rows. "
            "Turn it with a spreadsheet's Paste Special, Transpose, and save it again."
        )
    if len(table.headers) != 1 or table.vertices:
        return
    first = table.headers[0]
    cells = table.columns[0][:50]
    if len(cells) and all(re.search("[,;\t]", str(cell)) for cell in (first, *cells)):
        raise InputError(
            f"{table.source} has each whole row in one cell, as in {quoted(first)}. Split them "
            "with a spreadsheet's Text to Columns, and save it again."
        )
    if len(first.split()) > 1 and not any(map(is_value, cells)):
        raise InputError(
            f"{table.source} holds no table, only words: {quoted(first, 80)}. If it was "
            "downloaded, download it again."
        )


def _lies_on_its_side(table: Table) -> bool:
    if table.has_header or len(table.headers) <= max(len(table), 3):
        return False
    names = [cell for cell in table.columns[0] if isinstance(cell, str)]
    specs = (SURVEY_FILE, GAUGINGS)
    return any(len(candidate_columns(names, spec, {})) > 1 for spec in specs)


def _has_a_column_for_each_digit(table: Table) -> bool:
    top = table.headers if table.has_header else [c[0] for c in table.columns if len(c)]
    digits = [re.sub(r"^[0.,]*", "", str(cell)).removesuffix(".0") for cell in top[1:11]]
    return digits == ["", *"123456789"]
