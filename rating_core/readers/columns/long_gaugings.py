"""Pair the stages and discharges of gaugings that give each a row, as the USGS's API does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.schema.fields import key_of
from ...model.schema.measurements import GAUGINGS
from ...model.units import FLOW_UNITS, LENGTH_UNITS, unit_key
from ..files.cells import text_of
from ..files.table import Table
from ..headers import candidate_columns, helper_columns, quantity_of
from ..names import FLOW, LEVEL
from ..profiles import Profile
from .clocks import read_times
from .matching import suggest_columns
from .series import what_rows_hold
from .units import unit_column

_VISIT = ("fieldvisitid", "visitid")
_NEAR = 3600.0  # s, within which a plain reading of the gauge stands in for the mean


def holds_visits(table: Table) -> bool:
    """Tell whether a table holds gaugings by field visit, and so is no stage record."""
    return any(_texts(table, _VISIT)) and with_gaugings_paired(table) is not table


def with_gaugings_paired(table: Table) -> Table:
    """Give a row for each discharge, with the stage of its visit or its time.

    A visit's mean gauge height is taken before its plain readings. Where two stages suit a
    discharge equally, it gets neither. Any other table comes back as it is.
    """
    values = next(iter(helper_columns(table.headers, "value")), None)
    if values is None or {"stage", "discharge"} & candidate_columns(table.headers, GAUGINGS).keys():
        return table
    held, cells = what_rows_hold(table, values), table.columns[values]
    kinds = {row: _kind(*row) for row in set(held)}
    flows = [row for row, what in enumerate(held) if kinds[what] == FLOW]
    matching = suggest_columns(table, GAUGINGS, Profile())
    if not flows or not matching.time_parts:
        return table
    seconds = read_times(table, matching.time_parts, Profile(), GAUGINGS.name).instants
    sites = _texts(table, [key_of(matching.header("station_id"))])
    keys = [
        (site, visit or when) for site, visit, when in zip(sites, _texts(table, _VISIT), seconds)
    ]
    is_mean = [key_of(text).startswith("mean") for text in _texts(table, ["readingtype"])]
    levels = defaultdict(list)
    for row, what in enumerate(held):
        if kinds[what] == LEVEL and text_of(cells[row]):
            levels[keys[row]].append(row)
    stages = [_stage_row(row, levels[keys[row]], is_mean, seconds, cells) for row in flows]

    def at(column: Sequence[Any], rows: Sequence[int | None]) -> list[Any]:
        return ["" if row is None else column[row] for row in rows]

    units, replaced = [unit for _, unit in held], (values, unit_column(table, values))
    kept = (index for index in range(len(table.headers)) if index not in replaced)
    columns = {
        **{table.headers[index]: at(table.columns[index], flows) for index in kept},
        "stage": at(cells, stages),
        "stage_unit": at(units, stages),
        "discharge": at(cells, flows),
        "discharge_unit": at(units, flows),
    }
    unused = len(table) - len({*flows, *stages} - {None})
    text = f"{unused:,} of the rows of {table.source} belong to no gauging, and were passed over."
    return replace(
        table,
        headers=list(columns),
        columns=list(columns.values()),
        row_numbers=at(table.row_numbers, flows),
        broken_rows={
            new: table.broken_rows[old]
            for new, pair in enumerate(zip(stages, flows))
            for old in pair
            if old in table.broken_rows
        },
        messages=[*table.messages, text] if unused else table.messages,
        vertices=None,
        lacking={},
        further=[(int(np.searchsorted(flows, first)), part) for first, part in table.further],
    )


def _kind(parameter: str, unit: str) -> str:
    """Say whether a row holds a level, a flow or neither ("").

    The unit must agree, for a visit also measures areas and velocities.
    """
    kind, units = quantity_of(parameter), {LEVEL: LENGTH_UNITS, FLOW: FLOW_UNITS}
    return kind if kind in units and (not unit or unit_key(unit) in units[kind]) else ""


def _texts(table: Table, keys: Sequence[str]) -> list[str]:
    """Give the texts of the first column that has one of these keys; blanks if none has."""
    cells = (c for header, c in zip(table.headers, table.columns) if key_of(header) in keys)
    return list(map(text_of, next(cells, [""] * len(table))))


def _stage_row(
    flow: int, levels: list[int], is_mean: list[bool], seconds: Array, cells: Sequence[Any]
) -> int | None:
    """Choose the row of ``levels`` that goes with a discharge; None if no one stage does."""
    apart = {row: float(np.nan_to_num(abs(seconds[row] - seconds[flow]))) for row in levels}
    suited = [row for row in levels if is_mean[row]] or [r for r in levels if apart[r] <= _NEAR]
    nearest = [row for row in suited if apart[row] == min(map(apart.__getitem__, suited))]
    return nearest[0] if len({cells[row] for row in nearest}) == 1 else None
