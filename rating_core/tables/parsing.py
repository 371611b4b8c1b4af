"""Turn a raw table into values by field: the one check that layers and files share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..files.header_rows import is_blank
from ..files.table import Table
from ..lazy import cached_property
from ..numerics.arrays import Array, as_list
from ..problems.errors import InputError, quoted
from ..problems.limits import MAX_LENGTH
from ..quantities.unit_words import unit_key
from ..schema.fields import NUMERIC_KINDS, Field, Kind
from ..schema.surveys import SURVEY_FILE
from ..schema.table_spec import TableSpec
from .carrying import carried_down
from .clock_columns import with_joined_time
from .feet_and_inches import in_decimal_feet, refuse_split_length
from .headers import (
    VALUE_KEYS,
    chosen_columns,
    parse_header,
)
from .hints_of_feet import Hint, Weight, hint_of_feet
from .joined_files import require_one_subject, require_one_unit, require_one_visit
from .long_gaugings import with_gaugings_paired
from .long_series import is_from_canada
from .markers import missing_markers, says_missing
from .matching import match_columns, require_columns
from .numbers import decimal_marks, parse_numbers, plain_chainages, sexagesimal
from .options import ReadOptions
from .stated_corrections import corrections_in
from .stated_quantities import unit_factor
from .stated_units import UNITS_OF, cells_with_units, unit_column, unit_of
from .times import Times, first_day_of_period, parse_times, to_date
from .unused_columns import Rival, misspelt_notes, overlooked_notes, rivals_in
from .unused_gaugings import unused_rows
from .words import clean_text, parse_words

_MOST_PLACED = 200_000  # faults that name their row; a text for each of millions would not fit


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
    overlooked: Sequence[str] = ()  # those of the notes that tell of something left unused
    rivals: Sequence[Rival] = ()
    unstated: set[str] = field(default_factory=set)  # the fields whose unit nobody gave
    rough_dates: dict[int, str] = field(default_factory=dict)  # by row: a month or year as written
    doubted: Sequence[str] = ()  # those of the unstated fields that may be in feet
    unit_doubts: dict[str, str] = field(default_factory=dict)  # by field, for each row's station

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def hint(self) -> Hint | None:
        """The file's words that suggest feet. Finding them takes a pass over its cells."""
        return hint_of_feet(self.table, self.spec, self.columns)

    def header(self, name: str) -> str:
        return self.table.headers[self.columns[name]]

    def assumptions(self, *names: str) -> list[str]:
        """What to say of those of these fields whose unit nobody gave."""
        assumed = {Kind.LENGTH: "metres were", Kind.FLOW: "m3/s was"}
        return [
            f"Column {quoted(self.header(name))} states no unit, so "
            f"{assumed[self.spec.by_name[name].kind]} assumed."
            for name in names
            if name in self.unstated and len(self)
        ]

    def numbers(self, name: str) -> Array:
        return self.values.get(name, self._blanks)

    def texts(self, name: str) -> list[str]:
        return self.values[name] if name in self.values else [""] * len(self)

    def times(self, name: str) -> Times:
        return self.values.get(name) or Times(self._blanks, self._blanks)

    @cached_property
    def _blanks(self) -> Array:
        """Each station asks for an absent column, so it takes no room. It cannot be written to."""
        return np.broadcast_to(np.nan, len(self))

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
        is_placed = len(self.faults) < _MOST_PLACED
        text = f"in {self.table.place(row)}, {reason}" if is_placed else reason
        self.faults.append(Fault(row, name, text))


def parse_table(table: Table, spec: TableSpec, options: ReadOptions) -> Parsed:
    """Raises `InputError` for what spoils the whole table; a bad cell is a fault of its row."""
    parsed = parse_despite_doubt(table, spec, options)
    if not parsed.doubted or parsed.hint is None:
        return parsed
    for name in parsed.doubted:
        header, unit = parsed.header(name), spec.by_name[name].kind.value
        text = f"Column {quoted(header)} of {table.source} states no unit, and {parsed.hint.why}."
        mend = _how_to_state_the_unit(parsed, name)
        if parsed.hint.weight is Weight.STRONG:
            raise InputError(f"{text} {mend}")
        if parsed.hint.weight is Weight.FAIR:
            parsed.unit_doubts[name] = f"{text} It was read in {unit}. {mend}"
        else:
            parsed.notes.append(
                f"{text} It was read in {unit}: if that is wrong, put its unit in its header."
            )
    return parsed


def _how_to_state_the_unit(parsed: Parsed, name: str) -> str:
    kind, header = parsed.spec.by_name[name].kind, parsed.header(name)
    imperial = "cfs" if kind is Kind.FLOW else "ft"
    # All of a survey's figures are lengths, so one option settles them together.
    is_for_all = parsed.table.unit_doubt or "chainage" in parsed.spec.by_name
    target = parsed.spec.name if is_for_all else f"{parsed.spec.name}.{name}"
    # As it is typed, which also keeps the panel from putting a label in the field's place.
    option = f"{target}={imperial} or {target}={kind.value}"
    if parsed.table.unit_doubt:
        return f"Set the units option {option}."
    return (
        f"It may be in {imperial}: put its unit in its header, as in '{header} ({imperial})' or "
        f"'{header} ({kind.value})'; or set the units option {option}."
    )


def parse_despite_doubt(table: Table, spec: TableSpec, options: ReadOptions) -> Parsed:
    """For a caller that can ask the user about ``doubted``."""
    if spec.name == "gaugings":
        table = with_gaugings_paired(table)
    if "time" in spec.by_name:
        table = with_joined_time(table, chosen_columns(spec, options).get("time"))
    columns = match_columns(table, spec, options)
    parsed = Parsed(carried_down(table, spec.name, columns), spec, columns, notes=list(table.notes))
    table = parsed.table
    require_columns(table, spec, columns)
    require_one_subject(table, has_ids="station_id" in columns)
    if "survey_date" in spec.by_name and "survey_date" not in columns:
        require_one_visit(table)
    numeric = [i for name, i in parsed.columns.items() if spec.by_name[name].kind in NUMERIC_KINDS]
    marks = decimal_marks(table, numeric, options.decimal)
    for name, index in parsed.columns.items():
        item, cells = spec.by_name[name], table.columns[index]
        if item.kind in NUMERIC_KINDS:
            parsed.values[name], faults = _numbers(parsed, item, marks[index], options)
        elif item.kind in (Kind.DATE, Kind.TIME):
            cells = _with_days(parsed, name, cells)
            parsed.values[name] = times = parse_times(cells, options.date_order)
            faults = times.faults
        else:
            parsed.values[name], faults = parse_words(cells, item)
        for row, reason in faults.items():
            if row not in table.broken_rows:
                parsed.blame(row, name, reason)
    for row, reason in table.broken_rows.items():
        parsed.blame(row, "", reason)
    if spec.name == "gaugings":
        _set_aside(parsed, unused_rows(table, columns))
    _look_for_feet(parsed)
    parsed.rivals = [*rivals_in(table, columns), *corrections_in(table, columns)]
    parsed.overlooked = [*overlooked_notes(table, spec, columns), *(r.text for r in parsed.rivals)]
    parsed.notes += [*misspelt_notes(table, spec, columns), *parsed.overlooked]
    return parsed


def _set_aside(parsed: Parsed, rows: set[int]) -> None:
    """An answer in the table's own column of `use` outranks any other mark."""
    if rows:
        uses = parsed.values.get("use") or [None] * len(parsed)
        parsed.values["use"] = [
            False if use is None and row in rows else use for row, use in enumerate(uses)
        ]


def _look_for_feet(parsed: Parsed) -> None:
    names = [name for name in sorted(parsed.unstated) if _gives_a_size(parsed, name)]
    parsed.doubted = names if names and parsed.hint else ()


def _gives_a_size(parsed: Parsed, name: str) -> bool:
    """Eastings give a station only its place, but a section its width unless it keeps chainages."""
    is_given, spec = np.isfinite(parsed.numbers(name)), parsed.spec
    if not spec.by_name[name].unbounded or spec.name == SURVEY_FILE.name:
        return bool(is_given.any())
    return "chainage" in spec.by_name and bool(np.isnan(parsed.numbers("chainage")[is_given]).any())


def _with_days(parsed: Parsed, name: str, cells: Sequence[Any]) -> Sequence[Any]:
    """An old survey is often known only by its month or its year."""
    if name not in ("survey_date", "rated_on"):
        return cells
    days = {cell: first_day_of_period(cell) for cell in set(cells)}
    if all(day is cell for cell, day in days.items()):
        return cells
    rough = {cell: clean_text(cell) for cell, day in days.items() if day is not cell}
    parsed.rough_dates.update({row: rough[cell] for row, cell in enumerate(cells) if cell in rough})
    return [days.get(cell, cell) for cell in cells]


def _numbers(
    parsed: Parsed, item: Field, mark: str, options: ReadOptions
) -> tuple[Array, dict[int, str]]:
    index = parsed.columns[item.name]
    cells = parsed.table.columns[index]
    if item.kind is Kind.DEGREES and any(isinstance(cell, str) for cell in cells):
        cells = [sexagesimal(cell) for cell in cells]
    if item.name == "chainage":
        cells = plain_chainages(cells)
    if item.kind is Kind.LENGTH:
        refuse_split_length(parsed.table, index)
    values, faults = np.full(len(cells), np.nan), {}
    for factor, rows in _rows_by_factor(parsed, item, options):
        own = cells if rows is None else [cells[row] for row in rows]
        if isinstance(factor, str):
            faults.update({row: factor for row, cell in zip(rows or (), own) if not is_blank(cell)})
            continue
        own = in_decimal_feet(own, factor) if item.kind is Kind.LENGTH else own
        found, bad = parse_numbers(
            own, mark, bool(options.decimal), factor, UNITS_OF.get(item.kind)
        )
        if item.logged:
            markers = missing_markers(parsed.table, parsed.header(item.name))
            found[np.isin(np.round(found / factor, 4), markers)] = np.nan
            bad = {row: why for row, why in bad.items() if not says_missing(str(own[row]))}
        values[slice(None) if rows is None else rows] = found
        faults.update({row if rows is None else rows[row]: why for row, why in bad.items()})
    for refused, mend in _refusals(item, values):
        for row in as_list(np.flatnonzero(refused)):
            faults[row], values[row] = f"{quoted(cells[row])} {mend}", np.nan
    return values, faults


def _rows_by_factor(
    parsed: Parsed, item: Field, options: ReadOptions
) -> list[tuple[float | str, list[int] | None]]:
    """Each factor, or why there is none, with its rows; None for them all."""
    table, spec_name = parsed.table, parsed.spec.name
    header = table.headers[parsed.columns[item.name]]
    factor = unit_factor(table, header, item, spec_name, options)
    if item.kind not in UNITS_OF:
        return [(factor, None)]
    is_stated = bool(unit_of(table, header, item, spec_name, options)) or is_from_canada(table)
    is_stated = is_stated or bool(cells_with_units(table.column(header)))
    is_settled = parse_header(header).unit or f"{spec_name}.{item.name}" in options.units
    index = None if is_settled else unit_column(table, header)
    if index is None:
        require_one_unit(table, header, item, factor)
        parsed.unstated.update([item.name] * (not is_stated))
        return [(factor, None)]
    groups: dict[Any, list[int]] = {}
    for row, cell in enumerate(table.columns[index]):
        groups.setdefault(cell, []).append(row)
    named = {unit_key(clean_text(cell)) for cell in groups} & UNITS_OF[item.kind].keys()
    # Beside a stage and a discharge, one column of units can only be for one of them.
    if (
        not named
        and parse_header(header).key not in VALUE_KEYS
        and not _is_the_only_kind(parsed, item)
    ):
        parsed.unstated.update([item.name] * (not is_stated))
        return [(factor, None)]
    factors = {UNITS_OF[item.kind][unit] for unit in named}
    found: list[tuple[float | str, list[int] | None]] = []
    for cell, rows in groups.items():
        unit = clean_text(cell)
        if unit:
            why = f"its unit, {quoted(unit)}, is not one for the {item.label.lower()}."
            found.append((UNITS_OF[item.kind].get(unit_key(unit), why), rows))
        else:  # It may be written once, at the top.
            found.append(
                (min(factors, default=factor) if len(factors) < 2 else "it has no unit.", rows)
            )
    return found


def _is_the_only_kind(parsed: Parsed, item: Field) -> bool:
    kinds = {parsed.spec.by_name[name].kind for name in parsed.columns}
    return kinds & UNITS_OF.keys() == {item.kind}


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
