"""Turn a raw table into values by field: the one check that layers and files share."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array, as_list
from ...model.caching import cached_property
from ...model.defaults import MAX_LENGTH
from ...model.errors import ErrorKind, InputError, Question, quoted
from ...model.open_unit import LENGTHS, OpenUnit
from ...model.schema.fields import NUMERIC_KINDS, Field, Kind, TableSpec
from ...model.times import Times, to_date
from ...model.units import FACTORS, FLOW_UNITS, unit_key, units_mentioned
from ..files.cells import has_own_unit, is_blank, is_value
from ..files.table import Table
from ..headers import keys_of, parse_header
from ..profiles import Profile, ReadOptions
from .cells import (
    clean_text,
    decimal_marks,
    filled_down,
    parse_numbers,
    parse_words,
    plain_chainages,
    sexagesimal,
)
from .clocks import read_times
from .long_gaugings import with_gaugings_paired
from .matching import Doubt, Matching, doubts_of_unused, match_columns, misspelt_notes
from .quality import USUAL_MISSING, Quality, is_bad, quality_of
from .series import parameter_column, require_levels, what_rows_hold
from .times import first_day_of_period, parse_times
from .units import UNITS_OF, other_text, unit_column, unit_factor, unit_of

# Figures that come to less than this in some unit are not in that unit: no survey has so little
# relief, nor any crest so little width. The limits are ours.
LEAST_SPREAD = {"elevation": 0.1, "chainage": 0.2, "rod": 0.1}  # m
_LEAST_SIZE = {"width": 0.05}  # m
_LEAST_LENGTH = 0.02  # m, for any other
_ORDER_NAMES = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_MOST_PLACED = 200_000  # faults that name their row; a text for each of millions would not fit


class CellFault(NamedTuple):
    """A cell that cannot be used. ``place`` names its row and its file, if it is not empty."""

    row: int
    field: str
    reason: str
    place: str

    @property
    def text(self) -> str:
        """The reason, after the place if there is one."""
        return f"in {self.place}, {self.reason}" if self.place else self.reason


@dataclass
class Parsed:
    """Values by field name, in metres: arrays of numbers, `Times`, or lists of words."""

    matching: Matching
    values: dict[str, Any] = field(default_factory=dict)
    faults: list[CellFault] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    factors: dict[str, float] = field(default_factory=dict)  # of the columns that have one unit
    open_units: dict[str, OpenUnit] = field(default_factory=dict)  # by field
    doubts: Sequence[Doubt] = ()
    rough_dates: dict[int, str] = field(default_factory=dict)  # by row: a month or year as written

    def __post_init__(self) -> None:
        self.table, self.spec = self.matching.table, self.matching.spec
        self.columns, self.profile = self.matching.columns, self.matching.profile

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def quality(self) -> Quality:
        """What the columns of quality say of each row."""
        return quality_of(self.table, self.matching.quality, self.profile)

    def header(self, name: str) -> str:
        """Give the header of the column that holds a field, or "" if none does."""
        return self.matching.header(name)

    def assumptions(self, *names: str) -> list[str]:
        """Say of these fields which were taken as metres or m3/s, for want of a unit."""
        return [self.open_units[name].assumption for name in names if name in self.open_units]

    def require_metres(self, *names: str) -> None:
        """Ask about any of these fields that states no unit, if the file mentions another."""
        for name in (name for name in names if name in self.open_units):
            self.open_units[name].require_metres()

    def require_no_doubt(self, rows: Sequence[int] | slice = slice(None)) -> None:
        """Ask the first question that bears on any of these rows."""
        for doubt in self.doubts:
            if doubt.rows[rows].any():
                raise doubt.question

    def require_date_order(self) -> None:
        """Ask for the order of day and month, if any date could be read in two ways."""
        for name, times in self.values.items():
            if isinstance(times, Times) and times.is_ambiguous:
                row = times.ambiguous[0]
                cell = self.table.columns[self.columns[name]][row]
                raise Question(
                    f"In {self.table.place(row)}, {quoted(cell)} can be read in more than one "
                    "order of day, month and year. Which comes first?",
                    "date_order",
                    {_ORDER_NAMES[order]: {"date_order": order} for order in times.possible},
                    mend=f"Set the date order option to {' or '.join(times.possible)}.",
                )

    def numbers(self, name: str) -> Array:
        """Give a field's numbers; all NaN if it has no column."""
        return self.values.get(name, self._blanks)

    def texts(self, name: str) -> list[str]:
        """Give a field's words; all "" if it has no column."""
        return self.values[name] if name in self.values else [""] * len(self)

    def times(self, name: str) -> Times:
        """Give a field's times; all NaN if it has no column."""
        return self.values.get(name) or Times(self._blanks, self._blanks)

    @cached_property
    def _blanks(self) -> Array:
        """A read-only column of NaN. It takes no room, as each station asks for absent columns."""
        return np.broadcast_to(np.nan, len(self))

    def row(self, row: int) -> dict[str, Any]:
        """Give a row's values as plain Python, without its blanks."""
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
        """Mark the rows that name the station; all of them, in a file that holds only one."""
        ids = np.array(self.texts("station_id"))
        return (ids == station_id) | (len(set(ids)) == 1)

    def add_fault(self, row: int, name: str, reason: str) -> None:
        """Record that a field's cell in this row cannot be used."""
        place = self.table.place(row) if len(self.faults) < _MOST_PLACED else ""
        self.faults.append(CellFault(row, name, reason, place))


def parse_table(
    table: Table, spec: TableSpec, options: ReadOptions, judged: Collection[str] = ()
) -> Parsed:
    """Read a table, or raise the first question that it leaves open.

    A bad cell is only a fault of its row. The caller tries the ``judged`` fields against their
    station, if they are among the ``open_units``.
    """
    parsed = parse_with_doubts(table, spec, options.profile_for(table, spec.name), judged)
    parsed.require_no_doubt()
    return parsed


def parse_with_doubts(
    table: Table,
    spec: TableSpec,
    profile: Profile,
    judged: Collection[str] = (),
    above: Mapping[str, Any] | None = None,
) -> Parsed:
    """Read a table, and leave the questions that bear on only some rows in ``doubts``.

    ``above`` has the last cell of each field in the part before this one.
    """
    matching = match_columns(prepared(table, spec), spec, profile)
    matching.table = table = carried_down(matching, above or {})
    parsed = Parsed(matching, messages=[*table.messages, *misspelt_notes(matching)])
    numeric = [i for name, i in parsed.columns.items() if spec.by_name[name].kind in NUMERIC_KINDS]
    marks = decimal_marks(table, [*numeric, *matching.added.values()], profile.decimal)
    for name, index in parsed.columns.items():
        item, cells = spec.by_name[name], table.columns[index]
        if item.kind in NUMERIC_KINDS:
            parsed.values[name], faults = _measures(parsed, item, marks)
        elif item.kind is Kind.TIME:
            parts = matching.time_parts if name == "time" else {"time": index}
            day_above = (above or {}).get(name, "")
            parsed.values[name] = read_times(table, parts, profile, spec.name, day_above)
            faults = parsed.values[name].faults
        elif item.kind is Kind.DATE:
            parsed.values[name] = parse_times(_with_days(parsed, name, cells), profile.date_order)
            faults = parsed.values[name].faults
        else:
            parsed.values[name], faults = parse_words(cells, item)
        for row, reason in faults.items():
            if row not in table.broken_rows:
                parsed.add_fault(row, name, reason)
    for row, reason in table.broken_rows.items():
        parsed.add_fault(row, "", reason)
    _uncertainty_as_percent(parsed)
    _mark_left_out(parsed)
    parsed.open_units = _open_units(parsed)
    parsed.require_metres(*(name for name in parsed.open_units if name not in judged))
    parsed.doubts = list(doubts_of_unused(matching))
    return parsed


def prepared(table: Table, spec: TableSpec) -> Table:
    """Give a table a row for each gauging; or a rating its date, from a line of "Valid from"."""
    if spec.name == "gaugings":
        return with_gaugings_paired(table)
    item = spec.by_name.get("valid_from")
    keys = {parse_header(header).key for header in table.headers}
    if item is None or not item.carried or keys_of(item) & keys:
        return table
    dates = {value for key, value in table.settings if key in keys_of(item) and is_value(value)}
    if len(dates) > 1:
        raise InputError(
            f"{table.source} has several dates in its titles. Give its ratings a column of dates.",
            ErrorKind.CONFLICT,
        )
    if not dates:
        return table
    return replace(
        table, headers=[*table.headers, item.label], columns=[*table.columns, [*dates] * len(table)]
    )


def carried_down(matching: Matching, above: Mapping[str, Any]) -> Table:
    """Fill in the ids and dates that are written once. The same table comes back if none is."""
    table, columns = matching.table, matching.columns
    if table.is_layer:
        return table
    filled = list(table.columns)
    for item in (each for each in matching.spec.fields if each.carried and each.name in columns):
        is_id = item.name == "station_id" or "station_id" not in columns
        groups = None if is_id else filled[columns["station_id"]]
        index = columns[item.name]
        filled[index] = filled_down(filled[index], groups, above.get(item.name, ""))
    is_same = all(new is old for new, old in zip(filled, table.columns))
    return table if is_same else replace(table, columns=filled)


def _mark_left_out(parsed: Parsed) -> None:
    """Set aside the gaugings and the points whose quality is unticked.

    A row's own value of ``use`` or ``left_out`` outranks its quality.
    """
    name, mark = ("use", False) if "use" in parsed.spec.by_name else ("left_out", True)
    if name in parsed.spec.by_name and parsed.matching.quality and parsed.quality.is_left_out.any():
        marks = zip(parsed.values.get(name) or [None] * len(parsed), parsed.quality.is_left_out)
        parsed.values[name] = [mark if own is None and is_out else own for own, is_out in marks]


def _uncertainty_as_percent(parsed: Parsed) -> None:
    """Turn an uncertainty that is given as a flow into a percentage of the discharge."""
    header = parsed.header("uncertainty_pct")
    stated = parse_header(header).unit or parsed.table.stated.units.get(header, "")
    unit = parsed.profile.units.get("uncertainty_pct") or stated
    if header and unit_key(unit) in FLOW_UNITS:
        flows = np.where(parsed.numbers("discharge") > 0, parsed.numbers("discharge"), np.nan)
        parsed.values["uncertainty_pct"] *= 100 * FLOW_UNITS[unit_key(unit)] / flows


def _open_units(parsed: Parsed) -> dict[str, OpenUnit]:
    """Find the measures that state no unit, and the other units that their figures could be in."""
    table, spec, sizes = parsed.table, parsed.spec, {}
    for name in parsed.factors:
        index, item = parsed.columns[name], spec.by_name[name]
        figures = [cell for cell in table.columns[index][:20] if is_value(cell)]
        is_stated = unit_of(table, index, item, parsed.profile) or (
            figures and all(map(has_own_unit, figures))
        )
        if not is_stated and np.isfinite(parsed.numbers(name)).any():
            sizes[name] = _size_of(name, parsed.numbers(name))
    if not sizes:
        return {}
    has_own_columns = table.is_layer or spec.name == "stations"
    mentioned = units_mentioned(other_text(table, parsed.columns.values(), has_own_columns))
    mentions = {unit: f"the file says {quoted(line)}" for unit, line in mentioned.items()}
    if table.stated.may_be_in_feet:
        mentions.setdefault("ft", "its format is often in feet")
    found = {}
    for name, size in sizes.items():
        item, is_flow = spec.by_name[name], spec.by_name[name].kind is Kind.FLOW
        suited = (u for u in mentions if u in UNITS_OF[item.kind])
        others = {unit: mentions[unit] for unit in suited if is_flow or size * FACTORS[unit] >= 1}
        setting = name if is_flow else LENGTHS
        found[name] = OpenUnit(item, parsed.header(name), table.source, spec.name, setting, others)
    return found


def _size_of(name: str, values: Array) -> float:
    """Give how many times a column's figures come to the least that its field can be."""
    known = values[np.isfinite(values)]
    if name in LEAST_SPREAD:
        return float(np.ptp(known)) / LEAST_SPREAD[name]
    return float(np.abs(known).max()) / _LEAST_SIZE.get(name, _LEAST_LENGTH)


def _with_days(parsed: Parsed, name: str, cells: Sequence[Any]) -> Sequence[Any]:
    """Put a date that is only a month or a year on its first day, and note it as rough.

    An old survey is often known no better.
    """
    if name not in ("survey_date", "rated_on"):
        return cells
    days = {cell: first_day_of_period(cell) for cell in set(cells)}
    if all(day is cell for cell, day in days.items()):
        return cells
    rough = {cell: clean_text(cell) for cell, day in days.items() if day is not cell}
    parsed.rough_dates.update({row: rough[cell] for row, cell in enumerate(cells) if cell in rough})
    return [days.get(cell, cell) for cell in cells]


def _measures(
    parsed: Parsed, item: Field, marks: Mapping[int, str]
) -> tuple[Array, dict[int, str]]:
    """Read a field's numbers, with any column that the profile adds to them."""
    index, added = parsed.columns[item.name], parsed.matching.added.get(item.name)
    if item.logged and item.kind is Kind.LENGTH:
        require_levels(parsed.table, index, item.name, item.name in parsed.profile.columns)
    values, faults = _numbers(parsed, item, index, marks[index])
    if added is not None:
        more, more_faults = _numbers(parsed, item, added, marks[added])
        values, faults = values + np.nan_to_num(more), {**more_faults, **faults}
    for refused, mend in _refusals(item, values):
        for row in as_list(np.flatnonzero(refused)):
            faults[row], values[row] = f"{quoted(parsed.table.columns[index][row])} {mend}", np.nan
    return values, faults


def _numbers(parsed: Parsed, item: Field, index: int, mark: str) -> tuple[Array, dict[int, str]]:
    """Read one column in SI units, with NaN for the codes that stand for no reading."""
    cells, profile = parsed.table.columns[index], parsed.profile
    if item.kind is Kind.DEGREES and any(isinstance(cell, str) for cell in cells):
        cells = [sexagesimal(cell) for cell in cells]
    if item.name == "chainage":
        cells = plain_chainages(cells)
    values, faults = np.full(len(cells), np.nan), {}
    for factor, rows in _rows_by_factor(parsed, item, index):
        own = cells if rows is None else [cells[row] for row in rows]
        if isinstance(factor, str):
            faults.update({row: factor for row, cell in zip(rows or (), own) if not is_blank(cell)})
            continue
        found, bad = parse_numbers(
            own, mark, bool(profile.decimal), factor, UNITS_OF.get(item.kind)
        )
        missing = (*USUAL_MISSING, *profile.missing) if item.logged else profile.missing
        if missing:
            found[np.isin(np.round(found / factor, 4), missing)] = np.nan
        if item.logged:
            bad = {row: why for row, why in bad.items() if not is_bad(str(own[row]))}
        values[slice(None) if rows is None else rows] = found
        faults.update({row if rows is None else rows[row]: why for row, why in bad.items()})
    return values, faults


def _rows_by_factor(
    parsed: Parsed, item: Field, index: int
) -> list[tuple[float | str, list[int] | None]]:
    """Give each factor, or why there is none, with its rows; None for them all."""
    table, profile, own = parsed.table, parsed.profile, parsed.columns[item.name]
    if item.kind not in UNITS_OF:
        return [(1.0, None)]
    if index != own:  # An added column is in its field's unit, unless its header gives another.
        unit = parse_header(table.headers[index]).unit
        return [(UNITS_OF[item.kind].get(unit, parsed.factors.get(item.name, 1.0)), None)]
    factor, units = unit_factor(table, index, item, profile, parsed.spec.name), UNITS_OF[item.kind]
    is_described = unit_column(table, index) is not None or (
        item.logged and parameter_column(table, index) is not None
    )
    is_settled = item.name in profile.units or parse_header(table.headers[index]).unit
    groups: dict[str, list[int]] = {}
    if is_described and not is_settled:
        for row, (_, unit) in enumerate(what_rows_hold(table, index)):
            groups.setdefault(unit, []).append(row)
    named = {units[unit_key(unit)] for unit in groups if unit_key(unit) in units}
    # Beside a stage and a discharge, one column of units can only be for one of them.
    kinds = {parsed.spec.by_name[name].kind for name in parsed.columns} & UNITS_OF.keys()
    if not named and (len(kinds) > 1 or not any(groups)):
        parsed.factors[item.name] = factor
        return [(factor, None)]
    # A unit may be written once, at the top.
    unwritten = min(named, default=factor) if len(named) < 2 else "it has no unit."
    refusal = f"is not one for the {item.label.lower()}."
    return [
        (units.get(unit_key(u), f"its unit, {quoted(u)}, {refusal}") if u else unwritten, rows)
        for u, rows in groups.items()
    ]


def _refusals(item: Field, values: Array) -> list[tuple[Array, str]]:
    """Mark the values that a field cannot have, with the reason for each mask."""
    refusals = []
    if item.positive:
        refusals.append((values <= 0, "must be more than zero."))
    if item.not_negative:
        refusals.append((values < 0, "must not be negative."))
    if item.kind is Kind.WHOLE:
        what = "a year, such as 2026." if item.name == "year" else "a crest's number: 1, 2, ..."
        refusals.append(((values < 1) | (values % 1 > 0), f"must be {what}"))
    if item.kind is Kind.DEGREES:
        most = 90 if item.name == "latitude" else 360
        refusals.append((np.abs(values) > most, "is not in degrees. Give decimal degrees."))
    elif item.kind is Kind.LENGTH:
        most_length = 1e8 if item.unbounded else MAX_LENGTH
        text = f"is past the limit of {most_length:,.0f} m. Check the value and its unit."
        refusals.append((np.abs(values) > most_length, text))
    return refusals
