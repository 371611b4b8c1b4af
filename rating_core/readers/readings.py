"""Turn tables of readings into arrays of times and levels. What cannot be read is a gap."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.errors import ErrorKind, InputError, Question, listed, station_error
from ..model.schema.fields import TableSpec
from ..model.schema.measurements import READINGS
from ..records.clocks import Offers, clashing_pairs
from ..records.packing import readings_of
from ..records.readings import Readings, RecordSource
from .columns.clocks import ends_of_summer, in_standard_time, with_midnights_moved
from .columns.parsing import Parsed, parse_with_doubts
from .columns.series import rows_of_other_series
from .files.cells import is_blank, text_of
from .files.table import Table
from .headers import parse_header
from .network.building import Network
from .profiles import ReadOptions
from .tables import stream_table

PART_ROWS = 50_000
# m. An ordinary day's air reads 0.83 m on a dry Levelogger Gold that was set to its altitude.
_LEAST_HIDDEN_AIR = 0.6
_MOST_SERIES = 50
_BAY_STAGE = re.compile(r"stage(\d\d?)")


def stream_readings(path: Path, options: ReadOptions) -> Iterator[Readings]:
    """Read a file of readings, in parts of `PART_ROWS` rows where it is text."""
    return parse_readings(stream_table(path, READINGS, options, PART_ROWS), options)


def parse_readings(tables: Iterable[Table], options: ReadOptions) -> Iterator[Readings]:
    """Turn the parts of one record into readings, in turn."""
    return map(ReadingsParser(options).parse, tables)


@dataclass
class ReadingsParser:
    """A parser that reads the parts of one record in turn.

    The first settles the order of day and month for the rest. A station or a date that is written
    once holds on into the next part.
    """

    options: ReadOptions
    _date_order: str = ""
    _above: dict[str, Any] = field(default_factory=dict)
    _factors: dict[str, float | None] = field(default_factory=dict)  # of the stage, by source
    _clocks: dict[str, Array] = field(default_factory=dict)  # each id's last two
    _first_levels: dict[str, str] = field(default_factory=dict)  # as written, by source
    _has_levels: bool = False

    def parse(self, table: Table) -> Readings:
        """Read the next part. A reading that is faulty or left out has a stage of NaN."""
        parsed = self._parsed(table)
        profile = parsed.profile
        is_other, others = rows_of_other_series(parsed.table, parsed.columns["stage"], profile)
        self._has_levels |= not is_other.all()
        if not self._has_levels and 0 < len(table) < PART_ROWS:
            raise InputError(
                f"{table.source} holds {listed(others, 5) or 'no row that the profile reads'}, "
                "which cannot serve as stage. Export the water level instead.",
                ErrorKind.WRONG_QUANTITY,
            )
        notes, ids, quality = parsed.messages, parsed.texts("station_id"), parsed.quality
        if others:
            notes.append(
                f"The rows of {table.source} that hold {listed(others, 5)} were passed over."
            )
        is_gap = is_other | quality.is_left_out
        faults = [fault for fault in parsed.faults if not is_gap[fault.row]]
        # A reading whose time or second level is garbled must not pass as one that has none.
        stage = np.where(is_gap, np.nan, parsed.numbers("stage"))
        stage[[fault.row for fault in faults]] = np.nan
        bays = {int(n[6:]): parsed.numbers(n) for n in parsed.columns if n.startswith("stage_")}
        source = RecordSource(
            table.source,
            profile.answers,
            profile.missing,
            parsed.open_units.get("stage"),
            table.is_in_memory,
            table.stated.has_agency_ids,
            "" if "time" in parsed.columns else _untimed(parsed),
        )
        readings = Readings(
            source,
            list(zip(table.headers, table.columns)),
            table.row_numbers,
            ids,
            parsed.times("time"),
            stage,
            parsed.numbers("tailwater"),
            parsed.numbers("crest_tapping"),
            bays,
            quality.is_suspect & np.isfinite(stage),
            is_other,
            notes,
            [f"{fault.field or 'row'}: {fault.text}" for fault in faults],
            Counter({(code.name, code.is_used): code.count for code in quality.codes}),
        )
        return self._with_clocks_mended(readings, table, parsed)

    def _parsed(self, table: Table) -> Parsed:
        """Parse a part, raise any question that it leaves open, and keep what the next needs."""
        profile = self.options.profile_for(table, READINGS.name)
        profile = replace(profile, date_order=profile.date_order or self._date_order)
        parsed = parse_with_doubts(table, _spec_with_bays(table), profile, ("stage",), self._above)
        parsed.require_no_doubt()
        parsed.require_date_order()
        self._require_compensation(parsed)
        times = parsed.times("time")
        if times.faults and np.isnan(times.clock).all():
            row = min(times.faults)
            raise station_error(
                "", "readings", "time", f"in {table.place(row)}, {times.faults[row]}"
            )
        if times.order and not profile.date_order:
            parsed.messages.append(
                f"The dates of {table.source} make sense only in the order {times.order}."
            )
            self._date_order = times.order
        for name in parsed.columns.keys() & {"station_id", "time"}:
            written = (
                c for c in reversed(parsed.table.columns[parsed.columns[name]]) if not is_blank(c)
            )
            self._above[name] = next(written, self._above.get(name, ""))
        factor = parsed.factors.get("stage")
        if len(table) and self._factors.setdefault(table.source, factor) != factor:
            raise InputError(
                f"{table.source} gives its unit only below {table.place(0)}, or changes it there. "
                "Set the units option readings.stage=<unit>.",
                ErrorKind.CONFLICT,
            )
        return parsed

    def _require_compensation(self, parsed: Parsed) -> None:
        """Ask about a logger that hides the air's weight, unless it reads too low to hold it.

        Raw and compensated files share a layout, and may share a name. So the answer for one file
        goes by its first level too.
        """
        table, stage = parsed.table, parsed.numbers("stage")
        if not table.stated.may_hold_air or not len(table):
            return
        first = text_of(table.columns[parsed.columns["stage"]][0])
        key = f"air in {table.source} from {self._first_levels.setdefault(table.source, first)}"
        if {key, "air"} & parsed.profile.answers.keys():
            return
        lead = f"{table.source} is from a logger that takes 9.5 m off its readings"
        if (stage >= _LEAST_HIDDEN_AIR).sum() > (stage < _LEAST_HIDDEN_AIR).sum():
            raise Question(
                f"{lead}, so they may still include the weight of the air. If so, compensate it in "
                "the logger's software. Has that been done?",
                answers={
                    "This file is compensated": {"answers": {key: "compensated"}},
                    "Every such file always is": {"answers": {"air": "compensated"}},
                },
                table=READINGS.name,
            )
        parsed.messages.append(f"{lead}. They are too low to include the weight of the air.")

    def _with_clocks_mended(self, readings: Readings, table: Table, parsed: Parsed) -> Readings:
        """Mend each station's midnights and summer time.

        Where two readings of one time clash, find a column that tells them apart.
        """
        times, ways = readings.times, readings.ways_to_part
        clock = times.clock.copy()
        for name, rows in readings.rows_by_id().items():
            rows = rows[np.isfinite(clock[rows])]
            before = self._clocks.get(name, np.empty(0))
            own = np.append(before, clock[rows])
            if (np.diff(own) <= 0).any():
                own = with_midnights_moved(own)
                ends = ends_of_summer(own, np.append(before * np.nan, readings.stage[rows]))
                ends = [end for end in ends if np.isnan(times.offset[rows[end - before.size]])]
                if ends:
                    place = table.place(rows[ends[0] - before.size])
                    text = f"The clock goes back an hour at {place}, as summer time ends."
                    if before.size:  # The earlier part has been rated on the summer's clock.
                        raise Question(
                            f"{text} What is its time zone, as Europe/Paris?",
                            "zone",
                            mend='Give the profile option {"zone": "Europe/Paris"}, with its own.',
                        )
                    own = in_standard_time(own, ends)
                    readings.notes.append(f"{text} Its summer readings were put on standard time.")
                clock[rows] = own[before.size :]
                earlier, later = clashing_pairs(
                    clock[rows] - np.nan_to_num(times.offset[rows]), readings.stage[rows]
                )
                if earlier.size and not ways:
                    ways = _ways_to_part(parsed, rows[earlier[0]], rows[later[0]])
            self._clocks[name] = own[-2:]
        return replace(readings, times=replace(times, clock=clock), ways_to_part=ways)


def _untimed(parsed: Parsed) -> str:
    """Say that a table has no column of times, and how to mend that."""
    mend = "Add one, written as 2024-03-31 14:00."
    if parsed.matching.unused:
        unused = listed(parsed.matching.unused, 8)
        mend = f"If they are in {unused}, match one, as in readings.time=<column>."
    return f"{parsed.table.source} has no column that is known to hold times. {mend}"


def _spec_with_bays(table: Table) -> TableSpec:
    """Give the fields of readings, with one more for each bay's own stage, such as stage_2."""
    stage = replace(READINGS.by_name["stage"], aliases=(), weak_aliases=(), required=False)
    found = (_BAY_STAGE.fullmatch(parse_header(header).key) for header in table.headers)
    extra = tuple(replace(stage, name=f"stage_{bay[1]}") for bay in found if bay)
    return replace(READINGS, fields=READINGS.fields + extra)


def _ways_to_part(parsed: Parsed, one: int, other: int) -> Offers:
    """Offer the columns that tell two rows of one time apart, as stations or as series."""
    table, used = parsed.table, {*parsed.columns.values(), *parsed.matching.time_parts.values()}
    for index in (index for index in range(len(table.headers)) if index not in used):
        header, cells = table.headers[index], table.columns[index]
        names = [text_of(cells[row]) for row in (one, other)]
        if names[0] != names[1] and len(set(cells)) <= min(_MOST_SERIES, len(cells) / 2 + 1):
            return {
                f"{header} names the station": {"columns": {"station_id": header}},
                **{f"Only {name}": {"only": {header: name}} for name in names if name},
            }
    return {}


def own_readings(network: Network, station_id: str = "") -> Iterator[Readings]:
    """Give the records that a network keeps, packed or else as rows; of one station, if named."""
    entries = [network.entry(station_id)] if station_id else network.entries
    kept = [entry for entry in entries if entry.record]
    if kept:
        return readings_of(kept, with_cells=True)
    if READINGS.name not in network.tables:
        raise InputError("The network keeps no record. Name a file of readings.", ErrorKind.MISSING)
    return parse_readings([network.tables[READINGS.name]], network.options)
