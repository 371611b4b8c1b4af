"""Turn a raw table into values by field: the one check that layers and files share."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..base.caps import MAX_LENGTH
from ..base.problems import InputError, quoted
from ..base.units import FLOW_UNITS, FOOT, LENGTH_UNITS, Array, as_list
from ..files.table import Table
from .clock_columns import JOINED_TIME, with_joined_time
from .fields import NUMERIC_KINDS, Field, Kind
from .headers import (
    candidate_columns,
    chosen_columns,
    listed,
    near_misses,
    other_quantity,
    parse_header,
    unit_factor,
)
from .numbers import MISSING_MARKERS, decimal_marks, parse_numbers, sexagesimal
from .options import ReadOptions
from .schema import TableSpec
from .times import Times, parse_times, to_date
from .words import parse_words


class Fault(NamedTuple):
    row: int
    field: str
    text: str


@dataclass
class Parsed:
    """Values by field name, in metres: arrays of numbers, `Times`, or lists of words."""

    table: Table
    spec: TableSpec
    columns: dict[str, int]
    values: dict[str, Any] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.table)

    def numbers(self, name: str) -> Array:
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def texts(self, name: str) -> list[str]:
        return self.values[name] if name in self.values else [""] * len(self)

    def times(self, name: str) -> Times:
        return self.values.get(name) or Times(*np.full((2, len(self)), np.nan))

    def row(self, row: int) -> dict[str, Any]:
        """The row's values as plain Python, without its blanks."""
        found = {}
        for name, column in self.values.items():
            value = column.clock[row] if isinstance(column, Times) else column[row]
            if value is None or value == "" or (isinstance(value, float) and math.isnan(value)):
                continue
            if isinstance(column, Times):
                value = to_date(value)
            found[name] = float(value) if isinstance(value, float) else value
        return found

    def is_for_station(self, station_id: str) -> Array:
        """Which rows name the station; all, in a file that holds only one."""
        ids = np.array(self.texts("station_id"))
        return (ids == station_id) | (len(set(ids)) == 1)

    def blame(self, row: int, name: str, reason: str) -> None:
        self.faults.append(Fault(row, name, f"in {self.table.place(row)}, {reason}"))


def parse_table(table: Table, spec: TableSpec, options: ReadOptions) -> Parsed:
    """Raises `InputError` for what spoils the whole table; a bad cell is a fault of its row."""
    if "time" in spec.by_name:
        table = with_joined_time(table, chosen_columns(spec, options).get("time"))
    parsed = Parsed(table, spec, match_columns(table, spec, options), notes=list(table.notes))
    _check_required(parsed)
    numeric = [i for name, i in parsed.columns.items() if spec.by_name[name].kind in NUMERIC_KINDS]
    marks = decimal_marks(table, numeric, options.decimal)
    for name, index in parsed.columns.items():
        item, cells = spec.by_name[name], table.columns[index]
        if item.kind in NUMERIC_KINDS:
            parsed.values[name], faults = _numbers(parsed, item, marks[index], options)
        elif item.kind in (Kind.DATE, Kind.TIME):
            parsed.values[name] = times = parse_times(cells, options.date_order)
            faults = times.faults
        else:
            parsed.values[name], faults = parse_words(cells, item)
        for row, reason in faults.items():
            if row not in table.broken_rows:
                parsed.blame(row, name, reason)
    for row, reason in table.broken_rows.items():
        parsed.blame(row, "", reason)
    unused = [h for i, h in enumerate(table.headers) if i not in parsed.columns.values()]
    absent = [item for item in spec.fields if item.name not in parsed.columns]
    parsed.notes += [
        f"Column {quoted(header)} of {table.source} was not used. "
        f"If it is {spec.name}.{name}, rename it or match it to that field."
        for header, name in near_misses(unused, absent)
    ]
    return parsed


def match_columns(table: Table, spec: TableSpec, options: ReadOptions) -> dict[str, int]:
    chosen = {**table.known_fields, **chosen_columns(spec, options)}
    if JOINED_TIME in table.headers:
        chosen["time"] = JOINED_TIME
    candidates = candidate_columns(table.headers, spec, chosen)
    return {name: _pick(table, spec, name, ranks) for name, ranks in candidates.items()}


def _pick(table: Table, spec: TableSpec, name: str, ranks: list[list[int]]) -> int:
    filled = [[i for i in rank if _has_values(table, i)] for rank in ranks]
    best = next((rank for rank in filled if rank), ranks[0])
    if any(not _same_values(table, best[0], other) for other in best[1:]):
        raise InputError(
            f"More than one column of {table.source} could be {spec.name}.{name}: "
            f"{listed([table.headers[index] for index in best])}. Match one of them to that field."
        )
    # A bare "Elevation" that repeats an "elev_ft" beside it is in feet.
    for twin in (index for rank in ranks for index in rank):
        if parse_header(table.headers[twin]).unit and _same_values(table, best[0], twin):
            return twin
    return best[0]


def _has_values(table: Table, index: int) -> bool:
    return any(cell not in (None, "") for cell in table.columns[index])


def _same_values(table: Table, first: int, second: int) -> bool:
    """Whether two columns are one, in the same unit or in feet and metres."""
    if first == second or list(table.columns[first]) == list(table.columns[second]):
        return True
    marks = decimal_marks(table, (first, second), "")
    (one, bad), (other, _) = (parse_numbers(table.columns[i], marks[i]) for i in (first, second))
    units = [LENGTH_UNITS.get(parse_header(table.headers[i]).unit) for i in (first, second)]
    ratios = (1, FOOT, 1 / FOOT) if units[0] is None else (units[0] / (units[1] or 1),)
    return not bad and any(np.allclose(one * r, other, 1e-5, 2e-3, equal_nan=True) for r in ratios)


def _check_required(parsed: Parsed) -> None:
    table, spec = parsed.table, parsed.spec
    missing = [
        item.name for item in spec.fields if item.required and item.name not in parsed.columns
    ]
    if not missing:
        return
    found = f"Its columns are {listed(table.headers)}"
    if not table.has_header:
        found = f"It has no row of headers, so its columns are {listed(table.headers)}"
    others = [f" {quoted(h)} is {other_quantity(h)}." for h in table.headers if other_quantity(h)]
    raise InputError(
        f"{table.source} has no column for {', '.join(missing)}. {found}."
        f"{''.join(others) if 'stage' in missing else ''} "
        f"Match one to the field, as in {spec.name}.{missing[0]}=<column>."
    )


def _numbers(
    parsed: Parsed, item: Field, mark: str, options: ReadOptions
) -> tuple[Array, dict[int, str]]:
    index = parsed.columns[item.name]
    cells = parsed.table.columns[index]
    if item.kind is Kind.DEGREES and any(isinstance(cell, str) for cell in cells):
        cells = [sexagesimal(cell) for cell in cells]
    factor = unit_factor(parsed.table.headers[index], item, parsed.spec.name, options)
    units = {Kind.LENGTH: LENGTH_UNITS, Kind.FLOW: FLOW_UNITS}.get(item.kind)
    values, faults = parse_numbers(cells, mark, bool(options.decimal), factor, units)
    if item.logged:
        values[np.isin(np.round(values / factor, 4), MISSING_MARKERS)] = np.nan
    for refused, mend in _refusals(item, values):
        for row in as_list(np.flatnonzero(refused)):
            faults[row], values[row] = f"{quoted(cells[row])} {mend}", np.nan
    return values, faults


def _refusals(item: Field, values: Array) -> list[tuple[Array, str]]:
    refusals = []
    if item.positive:
        refusals.append((values <= 0, "must be more than zero."))
    if item.not_negative:
        refusals.append((values < 0, "must not be negative."))
    if item.kind is Kind.WHOLE:
        refusals.append(((values < 1) | (values % 1 > 0), "must be a crest's number: 1, 2, ..."))
    if item.kind is Kind.DEGREES:
        most = 90 if item.name == "latitude" else 360
        refusals.append((np.abs(values) > most, "is not in degrees. Give decimal degrees."))
    elif item.kind is not Kind.FLOW:
        most_length = 1e8 if item.unbounded else MAX_LENGTH
        text = f"is past the limit of {most_length:,.0f} m. Check the value and its unit."
        refusals.append((np.abs(values) > most_length, text))
    return refusals
