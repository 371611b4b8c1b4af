"""Tables of readings become arrays of times and levels. What cannot be read is a gap."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..files.formats.solinst import if_uncompensated
from ..files.header_rows import is_blank, is_value
from ..files.table import Table
from ..numerics.arrays import Array
from ..problems.errors import InputError, quoted
from ..quantities.units import LENGTH_UNITS
from ..schema.measurements import READINGS
from ..schema.table_spec import TableSpec
from ..tables.carrying import fill_down
from ..tables.clock_columns import is_time_of_day, last_day_in, unknown_zone_note, with_joined_time
from ..tables.forecasts import forecast_rows
from ..tables.headers import chosen_columns, listed, parse_header
from ..tables.long_series import described_fields, other_rows, unknown_parameter_note
from ..tables.markers import marked_rows, unexplained_code_note
from ..tables.options import DATE_ORDERS, ReadOptions
from ..tables.parsing import Parsed, parse_table
from ..tables.sources import stream_table
from ..tables.stated_units import named_unit, unit_column, unit_of
from ..tables.times import Times, parse_times
from .gauge_doubts import doubts_of_the_gauge
from .sites import SiteColumns

PART_ROWS = 50_000
_BAY_STAGE = re.compile(r"stage(\d\d?)")


@dataclass(frozen=True, eq=False)
class Readings:
    """One part of a record. ``table`` holds its cells as they were, quality codes and all."""

    table: Table
    station_ids: list[str]
    times: Times
    stage: Array
    tailwater: Array
    crest_tapping: Array
    bay_stages: dict[int, Array]
    notes: list[str]
    faults: list[str]
    is_other: Array | None = None  # the rows that are of another series, and hold no stage
    suspects: int = 0  # how many the file marks so
    has_agency_ids: bool = False
    cautions: Sequence[str] = ()  # those of the notes that bear on which rows are stages
    assumption: str = ""  # of the stage's unit, where no header or setting gives it
    untimed: str = ""  # if no column holds times: says so, with the mend

    def __len__(self) -> int:
        return len(self.table)


def stream_readings(path: Path, options: ReadOptions) -> Iterator[Readings]:
    return parse_readings(stream_table(path, READINGS, options, PART_ROWS), options)


def parse_readings(tables: Iterable[Table], options: ReadOptions) -> Iterator[Readings]:
    return map(ReadingsParser(options).parse, tables)


@dataclass
class ReadingsParser:
    """The first part of a record settles the order of day and month for the rest.

    A station or a date that is written once holds on into the next part.
    """

    options: ReadOptions
    _station: str = ""
    _day: Any = ""
    _has_levels: bool = False
    _has_measurements: bool = False
    _sites: SiteColumns = field(default_factory=SiteColumns)

    def parse(self, table: Table) -> Readings:
        bays = {
            int(match[1]): f"stage_{match[1]}"
            for header in table.headers
            if (match := _BAY_STAGE.fullmatch(parse_header(header).key))
        }
        chosen = chosen_columns(READINGS, self.options)
        joined = with_joined_time(with_obvious_columns(table), chosen.get("time"), self._day)
        self._day = last_day_in(table) or self._day
        parsed = parse_table(joined, _spec_with(bays), self.options)
        times, notes, ids = parsed.times("time"), parsed.notes, self._station_ids(parsed)
        header = parsed.header("stage")
        is_other, others = other_rows(parsed.table, header, ids)
        is_other |= _is_prose(parsed, times)
        cautions = self._pass_over_forecasts(parsed, is_other)
        self._has_levels |= not is_other.all()
        if others and not self._has_levels and len(table) < PART_ROWS:
            raise InputError(
                f"{table.source} holds {listed(others, 5)}, which cannot serve as stage. "
                "Export the water level instead."
            )
        _refuse_unreadable_times(parsed, times)
        if "station_id" not in {*parsed.columns, *chosen}:
            self._sites.require_one(parsed, times, ~is_other)
        if times.order and not self.options.date_order:
            notes.append(f"The dates of {table.source} make sense only in the order {times.order}.")
            self.options = replace(self.options, date_order=times.order)
        cautions += [*_passed_over(table, others), *doubts_of_the_gauge(parsed, header)]
        cautions += if_uncompensated(table)
        cautions += unknown_zone_note(table) if np.isnan(times.offset).all() else []
        cautions += unknown_parameter_note(parsed.table, header, is_other)
        faults = [fault for fault in parsed.faults if not is_other[fault.row]]
        missing, suspect = marked_rows(parsed.table, header)
        # A reading whose time or second level is garbled must not pass as one that has none.
        stage = np.where(is_other | missing, np.nan, parsed.numbers("stage"))
        stage[[fault.row for fault in faults]] = np.nan
        cautions += unexplained_code_note(parsed.table, header, stage)
        notes += [*cautions, *_if_rated_as_of_today(parsed)]
        return Readings(
            table,
            ids,
            times,
            stage,
            parsed.numbers("tailwater"),
            parsed.numbers("crest_tapping"),
            {number: parsed.numbers(name) for number, name in bays.items()},
            notes,
            [f"{fault.field or 'row'}: {fault.text}" for fault in faults],
            is_other,
            int((suspect & np.isfinite(stage)).sum()),
            table.has_agency_ids or "station_id" in described_fields(table, ["stage"]),
            cautions,
            _assumed_unit(parsed) or _unit_from_prose(parsed, header, self.options),
            "" if "time" in parsed.columns else _untimed(parsed),
        )

    def _pass_over_forecasts(self, parsed: Parsed, is_other: Array) -> list[str]:
        """Whoever gives nothing else wants the forecast rated."""
        rows, source = forecast_rows(parsed.table, parsed.columns.values()), parsed.table.source
        self._has_measurements |= not (rows | is_other).all()
        if not (rows & ~is_other).any():
            return []
        if not self._has_measurements:
            return [
                f"Levels that {source} marks as forecast or modelled, not measured, were rated."
            ]
        is_other |= rows
        return [f"The rows that {source} marks as forecast or modelled were passed over."]

    def _station_ids(self, parsed: Parsed) -> list[str]:
        ids = parsed.texts("station_id")
        if "station_id" in parsed.columns and "" in ids and parsed.table.row_word != "feature":
            ids = fill_down(ids, last=self._station)
        self._station = ids[-1] if ids else self._station
        return ids


def _passed_over(table: Table, others: list[str]) -> list[str]:
    text = f"The rows of {table.source} that hold {listed(others, 5)} were passed over."
    return [text] * bool(others)


def _could_be_times(parsed: Parsed) -> list[str]:
    """The headers of the unused columns that hold figures."""
    table, used = parsed.table, parsed.columns.values()
    return [
        header
        for index, (header, cells) in enumerate(zip(table.headers, table.columns))
        if index not in used and any(re.search(r"\d", str(cell)) for cell in cells[:20])
    ]


def _untimed(parsed: Parsed) -> str:
    mend = "Add one, written as 2024-03-31 14:00."
    if headers := _could_be_times(parsed):
        mend = f"If they are in {listed(headers, 8)}, match one, as in readings.time=<column>."
    return f"{parsed.table.source} has no column that is known to hold times. {mend}"


def _if_rated_as_of_today(parsed: Parsed) -> list[str]:
    """An old record would get the flows of today's pool. A bare list of stages asks for those."""
    if "time" in parsed.columns or not _could_be_times(parsed):
        return []
    return [f"The readings were rated on the latest survey: {_untimed(parsed)}"]


def _assumed_unit(parsed: Parsed) -> str:
    """It stays with the volumes, in the report too."""
    doubt = ["Yet the file speaks of feet."] * ("stage" in parsed.doubted)
    return " ".join([*parsed.assumptions("stage"), *doubt])


def _unit_from_prose(parsed: Parsed, header: str, options: ReadOptions) -> str:
    """Prose can be misread, so what was made of it is said."""
    is_row_by_row = unit_column(parsed.table, header) is not None
    if "readings.stage" in options.units or is_row_by_row or named_unit(parsed.table, header):
        return ""
    unit = unit_of(parsed.table, header, READINGS.by_name["stage"], READINGS.name, options)
    is_told = unit not in (parse_header(header).unit, options.units.get(READINGS.name))
    text = f"Column {quoted(header)} was read in {unit}, by what the file says of itself."
    return text * (is_told and LENGTH_UNITS.get(unit, 1.0) != 1.0)


def _is_prose(parsed: Parsed, times: Times) -> Array:
    """A disclaimer, a closing line, or the titles of a file that was joined on."""
    found, stages = np.zeros(len(parsed), bool), parsed.table.columns[parsed.columns["stage"]]
    for row in np.flatnonzero(np.isnan(times.clock)) if "time" in parsed.columns else ():
        first = str(parsed.table.columns[0][row] or "")
        is_sentence = is_blank(stages[row]) and re.match(r"\D+ \D+ \D", first) is not None
        is_noted = parsed.table.row_numbers[row] in parsed.table.among_rows
        found[row] = is_sentence or (is_noted and not is_value(stages[row]))
    return found


def _spec_with(bays: dict[int, str]) -> TableSpec:
    stage = replace(READINGS.by_name["stage"], aliases=(), weak_aliases=(), required=False)
    extra = tuple(replace(stage, name=name) for name in bays.values())
    return replace(READINGS, fields=READINGS.fields + extra)


def _refuse_unreadable_times(parsed: Parsed, times: Times) -> None:
    if times.is_ambiguous or (times.faults and np.isnan(times.clock).all()):
        row = min(times.ambiguous or times.faults)
        raise InputError(f"readings.time: in {parsed.table.place(row)}, {times.faults[row]}")


def with_obvious_columns(table: Table) -> Table:
    """With no header, a lone column of times and a lone column of numbers can be nothing else."""
    if table.has_header:
        return table
    times, numbers = [], []
    for header, cells in zip(table.headers, table.columns):
        sample = [cell for cell in cells[:20] if not is_blank(cell)]
        if any(np.isfinite(parse_times(sample, order).clock).any() for order in DATE_ORDERS):
            times.append(header)
        elif any(map(is_value, sample)) and not is_time_of_day(sample[0]):
            numbers.append(header)
    found = {"time": times, "stage": numbers}
    return replace(table, known_fields={name: h[0] for name, h in found.items() if len(h) == 1})
