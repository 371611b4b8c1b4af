"""Gaugings whose stage and discharge stand on rows of their own, as the USGS's API gives them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array
from ..quantities.units import FLOW_UNITS, LENGTH_UNITS
from ..schema.fields import key_of
from ..schema.measurements import GAUGINGS
from .clock_columns import JOINED_TIME, with_joined_time
from .describing_columns import header_among
from .headers import VALUE_KEYS, candidate_columns
from .long_series import what_rows_hold
from .stated_quantities import kind_of_quantity
from .times import parse_times
from .words import clean_text

_VISIT = ("fieldvisitid", "visitid")
_USGS_UNITS = {"Gage height": "ft", "Discharge": "cfs"}  # by the definition of their codes
_NEAR = 3600.0  # s, within which a plain reading of the gauge stands in for the mean


def holds_visits(table: Table) -> bool:
    """Whether it is such a table by its own account, and so no stage record."""
    return header_among(table, _VISIT) is not None and with_gaugings_paired(table) is not table


def with_gaugings_paired(table: Table) -> Table:
    """A row for each discharge, with the stage of its visit or its time. Any other table as it is.

    A visit's mean gauge height is taken before its plain readings. Where two stages suit a
    discharge equally, it gets neither.
    """
    values, named = header_among(table, sorted(VALUE_KEYS)), _named_columns(table)
    if values is None or {"stage", "discharge"} & named.keys():
        return table
    held = what_rows_hold(table, values)
    kinds = {row: _kind(*row) for row in set(held)}
    flows = [row for row, what in enumerate(held) if kinds[what] == "a flow"]
    if not flows:
        return table
    times, sites = _times(table), _texts(table, named.get("station_id"))
    seconds = parse_times(times, "ymd").instants
    visits = _texts(table, header_among(table, _VISIT))
    keys = [(site, visit or time) for site, visit, time in zip(sites, visits, times)]
    is_mean = [
        key_of(t).startswith("mean") for t in _texts(table, header_among(table, ["readingtype"]))
    ]
    levels = defaultdict(list)
    for row, what in enumerate(held):
        if kinds[what] == "a level" and keys[row][1] and clean_text(table.column(values)[row]):
            levels[keys[row]].append(row)
    cells = table.column(values)
    stages = [_stage_row(row, levels[keys[row]], is_mean, seconds, cells) for row in flows]

    def at(column: Sequence[Any], rows: Sequence[int | None]) -> list[Any]:
        return ["" if row is None else column[row] for row in rows]

    units = [unit or _USGS_UNITS.get(name, "") for name, unit in held]
    columns = {
        **{name: at(table.column(header), flows) for name, header in named.items()},
        "time": at(times, flows),
        "stage": at(cells, stages),
        "stage_unit": at(units, stages),
        "discharge": at(cells, flows),
        "discharge_unit": at(units, flows),
    }
    unused = len(table) - len({*flows, *stages} - {None})
    note = f"{unused:,} of the rows of {table.source} belong to no gauging, and were passed over."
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
        notes=[*table.notes, *[note] * bool(unused)],
        vertices=None,
        lacking={},
        further=[(int(np.searchsorted(flows, first)), part) for first, part in table.further],
    )


def _named_columns(table: Table) -> dict[str, str]:
    ranked = candidate_columns(table.headers, GAUGINGS, {})
    site = header_among(table, ["monitoringlocationid"])
    named = {name: table.headers[ranks[0][0]] for name, ranks in ranked.items()}
    return {**named, **({"station_id": site} if site else {})}


def _kind(parameter: str, unit: str) -> str:
    """The unit must agree, for a visit also measures areas and velocities."""
    kind, units = kind_of_quantity(parameter), {"a level": LENGTH_UNITS, "a flow": FLOW_UNITS}
    return kind if kind in units and (not unit or key_of(unit) in units[kind]) else ""


def _texts(table: Table, header: str | None) -> list[str]:
    return list(map(clean_text, table.column(header))) if header else [""] * len(table)


def _times(table: Table) -> list[Any]:
    """The API's later version gives the date alone as the time, beside a time of day."""
    header, clocks = header_among(table, ["time"]), header_among(table, ["timeofday"])
    if header and clocks:
        pairs = zip(_texts(table, header), _texts(table, clocks))
        return [time if time[10:] else f"{time} {clock}".strip() for time, clock in pairs]
    joined = with_joined_time(table, None)
    header = JOINED_TIME if JOINED_TIME in joined.headers else _named_columns(table).get("time")
    return list(joined.column(header)) if header else [""] * len(table)


def _stage_row(
    flow: int, levels: list[int], is_mean: list[bool], seconds: Array, cells: Sequence[Any]
) -> int | None:
    apart = {row: float(np.nan_to_num(abs(seconds[row] - seconds[flow]))) for row in levels}
    suited = [row for row in levels if is_mean[row]] or [r for r in levels if apart[r] <= _NEAR]
    nearest = [row for row in suited if apart[row] == min(map(apart.__getitem__, suited))]
    return nearest[0] if len({cells[row] for row in nearest}) == 1 else None
