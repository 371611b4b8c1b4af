"""Find which column, and which rows, of a record are stages. A flow or a pressure never is one."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.errors import ErrorKind, InputError, Question, listed, quoted
from ...model.units import (
    FLOW_UNITS,
    GALLON_UNITS,
    LENGTH_UNITS,
    PRESSURE_UNITS,
    unit_key,
    usual_name,
)
from ..files.cells import is_blank, is_value, text_of
from ..files.table import Table
from ..headers import helper_columns, helper_keys, parse_header, quantity_of
from ..names import DOWNSTREAM, FLOW, LEVEL
from ..profiles import Profile
from .units import stated_unit, unit_column


def parameter_column(table: Table, values: int) -> int | None:
    """Find the column that says what each row of this one holds."""
    if quantity_of(table.headers[values]):
        return None
    loose = helper_columns(table.headers, "series")
    telling = (i for i in loose if any(quantity_of(text_of(c)) for c in set(table.columns[i])))
    return next(iter(helper_columns(table.headers, "parameter")), next(telling, None))


def what_rows_hold(table: Table, values: int) -> list[tuple[str, str]]:
    """Give each row's parameter in words, and its unit; "" for what the table does not say."""
    parameters, units = parameter_column(table, values), unit_column(table, values)
    blanks = [""] * len(table)
    pairs = list(zip(*(blanks if i is None else table.columns[i] for i in (parameters, units))))

    def read(parameter: Any, unit: Any) -> tuple[str, str]:
        written = text_of(parameter)
        name, own = table.stated.parameters.get(
            written.lstrip("0"), (written, parse_header(written).unit)
        )
        return name, text_of(unit) or own

    held = {pair: read(*pair) for pair in set(pairs)}
    return [held[pair] for pair in pairs]


def _quantity_by_unit(unit: str) -> str:
    key = unit_key(unit)
    if key in PRESSURE_UNITS:
        return "a pressure"
    return FLOW if key in FLOW_UNITS or key in GALLON_UNITS else ""


def _stated_name(table: Table, header: str) -> str:
    """Name a column's quantity, from its format's field or a line such as "Parameter: Stage"."""
    stated = table.stated.quantities
    names = [stated.get(header) or stated.get("", "")]
    names += [value for key, value in table.settings if key in helper_keys("parameter")]
    return next(filter(quantity_of, names), next(filter(None, names), ""))


def column_quantity(table: Table, index: int) -> str:
    """Say what a column holds: by its unit, its format's own field, its header or a setting."""
    header = table.headers[index]
    own = quantity_of(table.stated.quantities.get(header, ""))
    by_unit = _quantity_by_unit(stated_unit(table, index, LENGTH_UNITS))
    return by_unit or own or quantity_of(header) or quantity_of(_stated_name(table, header))


def columns_of_values(table: Table) -> list[int]:
    """List the columns called Value or the like that could hold levels."""
    found = helper_columns(table.headers, "value")
    found += [
        i
        for i, header in enumerate(table.headers)
        if parse_header(header).key.endswith("value")
        and quantity_of(table.stated.quantities.get(header, ""))
        and i not in found
    ]
    return [index for index in found if column_quantity(table, index) in ("", LEVEL)]


def what_it_holds(table: Table) -> list[str]:
    """Say which columns cannot serve as stage, for a table that has none."""
    measured = (i for i, cells in enumerate(table.columns) if any(map(is_value, cells[:20])))
    found = {
        table.headers[i]: column_quantity(table, i)
        for i in measured
        if quantity_of(table.headers[i])
        or parse_header(table.headers[i]).unit
        or i in helper_columns(table.headers, "value")
    }
    return [
        f"{quoted(header)} is {what}." for header, what in found.items() if what not in ("", LEVEL)
    ]


def require_levels(table: Table, index: int, name: str, is_chosen: bool) -> None:
    """Refuse a column that holds no water levels. Ask about one that does not say what it holds."""
    header, quantity = table.headers[index], column_quantity(table, index)
    allowed = ("", LEVEL, DOWNSTREAM) if is_chosen or name != "stage" else ("", LEVEL)
    if quantity not in allowed:
        raise InputError(
            f"Column {quoted(header)} of {table.source} holds {quantity}, which cannot serve as "
            f"{name}. Choose a column of water levels, or export the record as levels.",
            ErrorKind.WRONG_QUANTITY,
        )
    if quantity or is_chosen or parse_header(header).key not in helper_keys("value"):
        return
    stated = _stated_name(table, header)
    # A bare Value in millimetres or inches is as likely to be rain.
    unit = usual_name(stated_unit(table, index, LENGTH_UNITS))
    has_a_unit = unit in ("m", "cm", "ft") or unit_column(table, index) is not None
    if parameter_column(table, index) is None and (stated or not has_a_unit):
        holds = f"holds {quoted(stated)}" if stated else "does not say what it holds"
        raise Question(
            f"Column {quoted(header)} of {table.source} {holds}. Is it the stage?",
            "stage",
            {"It is the stage": {"columns": {"stage": header}}},
            mend="If it is, match it, as in readings.stage=<column>.",
        )


def rows_of_other_series(table: Table, stage: int, profile: Profile) -> tuple[Array, list[str]]:
    """Mark the rows that hold no stage at all, and so are no gaps. Name what they hold instead."""
    is_other = _is_on_another_channel(table, stage)
    is_other[[row for row, lacks in table.lacking.items() if table.headers[stage] in lacks]] = True
    for header, wanted in profile.only.items():
        if header not in table.headers:
            raise InputError(
                f"The profile chooses rows by {quoted(header)}, a column that "
                f"{table.source} lacks.",
                ErrorKind.MISSING,
            )
        is_other |= np.array([text_of(cell) != wanted for cell in table.column(header)], bool)
    parameters = parameter_column(table, stage)
    if parameters is None and (
        quantity_of(table.headers[stage]) or unit_column(table, stage) is None
    ):
        return is_other, []
    held = what_rows_hold(table, stage)
    kinds = {row: _quantity_of_row(*row) for row in dict.fromkeys(held)}
    wanted_kinds = {LEVEL}
    if parameters is not None and table.headers[parameters] in profile.only:
        wanted_kinds.add("")
    elif parameters is not None and not table.stated.parameters and LEVEL not in kinds.values():
        header = table.headers[parameters]
        if unknown := [name for (name, _), kind in kinds.items() if not kind]:
            raise Question(
                f"By its column {quoted(header)}, {table.source} holds {listed(unknown, 5)}. "
                "Which, if any, is the stage?",
                answers={name: {"only": {header: name}} for name in unknown[:4]},
                table="readings",
            )
    is_other |= np.array([kinds[row] not in wanted_kinds for row in held], bool)
    others = [
        " in ".join(filter(None, row)) for row, kind in kinds.items() if kind not in wanted_kinds
    ]
    return is_other, others


def _quantity_of_row(parameter: str, unit: str) -> str:
    key = unit_key(unit)
    if unit and key not in LENGTH_UNITS and (key or quantity_of(parameter) != LEVEL):
        return _quantity_by_unit(unit) or "no water level"
    return quantity_of(parameter) if parameter else LEVEL


def _is_on_another_channel(table: Table, stage: int) -> Array:
    """Mark the rows that have no stage because they belong to another of a logger's channels.

    A logger may give its barometer, or its events, rows of their own between the readings.
    """
    cells, found = table.columns[stage], np.zeros(len(table), bool)
    if "" not in cells and None not in cells:
        return found
    has_none = np.array(list(map(is_blank, cells)), bool)
    for index, (header, other) in enumerate(zip(table.headers, table.columns)):
        if index != stage and not re.search("(?i)qual|flag|code|status|grade", header):
            is_filled = np.array([is_value(cell) or cell == "Logged" for cell in other], bool)
            if (is_filled & ~has_none).sum() <= (~has_none).sum() / 10 and not has_none.all():
                found |= is_filled & has_none
    return found
