"""Tables of readings become arrays of times and levels. What cannot be read is a gap."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..base.problems import InputError
from ..base.units import Array
from ..files.layout import is_blank, is_value
from ..files.table import Table
from ..tables.headers import parse_header
from ..tables.options import ReadOptions
from ..tables.parsing import Parsed, parse_table
from ..tables.schema import READINGS, TableSpec
from ..tables.sources import stream_table
from ..tables.times import Times, parse_times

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

    def __len__(self) -> int:
        return len(self.table)


def stream_readings(path: Path, options: ReadOptions) -> Iterator[Readings]:
    return parse_readings(stream_table(path, READINGS, options, PART_ROWS), options)


def parse_readings(tables: Iterable[Table], options: ReadOptions) -> Iterator[Readings]:
    return map(ReadingsParser(options).parse, tables)


@dataclass
class ReadingsParser:
    """The first part of a record settles the order of day and month for the rest."""

    options: ReadOptions

    def parse(self, table: Table) -> Readings:
        bays = {
            int(match[1]): f"stage_{match[1]}"
            for header in table.headers
            if (match := _BAY_STAGE.fullmatch(parse_header(header).key))
        }
        parsed = parse_table(with_obvious_columns(table), _spec_with(bays), self.options)
        times, notes = parsed.times("time"), parsed.notes
        _refuse_unreadable_times(parsed, times)
        if times.order and not self.options.date_order:
            notes.append(f"The dates of {table.source} make sense only in the order {times.order}.")
            self.options = replace(self.options, date_order=times.order)
        # A reading whose time or second level is garbled must not pass as one that has none.
        stage = parsed.numbers("stage").copy()
        stage[[fault.row for fault in parsed.faults]] = np.nan
        return Readings(
            table,
            parsed.texts("station_id"),
            times,
            stage,
            parsed.numbers("tailwater"),
            parsed.numbers("crest_tapping"),
            {number: parsed.numbers(name) for number, name in bays.items()},
            notes,
            [f"{fault.field or 'row'}: {fault.text}" for fault in parsed.faults],
        )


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
        if any(
            np.isfinite(parse_times(sample, order).clock).any() for order in ("dmy", "mdy", "ymd")
        ):
            times.append(header)
        elif any(map(is_value, sample)):
            numbers.append(header)
    found = {"time": times, "stage": numbers}
    return replace(table, known_fields={name: h[0] for name, h in found.items() if len(h) == 1})
