"""Import a stage record, and join it to the one that the network keeps for its station."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..model.arrays import Array, as_integers
from ..model.errors import ErrorKind, InputError, Question, capitalised, counted, first_few
from ..model.times import to_date
from ..readers.columns.quality import Code
from ..readers.profiles import ReadOptions
from ..readers.readings import PART_ROWS, parse_readings
from ..records.clocks import Offers, TimeCheck
from ..records.packing import Series, joined, merged, packed_row, unpacked
from ..records.readings import Readings, left_out_notes
from ..records.suitability import datum_offset, require_suited, require_true_zeros, usual_stage
from .proposal import StagePreview
from .reading import HEAD_ROWS, TableImport, faults_by_row
from .state import Row

_Part = tuple[Series, Array]  # with the line of each reading


@dataclass
class _Logged:
    """A file's readings by the station that they name, and what went wrong in reading them."""

    last: Readings  # it has seen all of the file's notes
    parts: dict[str, list[_Part]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    fault_count: int = 0
    codes: Counter[tuple[str, bool]] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    ways_to_part: Offers = field(default_factory=dict)


def import_readings(reading: TableImport) -> None:
    """Read a file of stage readings, check them, and add them to each station's record."""
    proposal, options = reading.proposal, reading.options_for(reading.table(HEAD_ROWS))
    key = (proposal.incoming, repr(options))
    if key not in reading.setting.memory:
        reading.setting.memory[key] = _read(reading, options)
    logged: _Logged = reading.setting.memory[key]
    proposal.codes = [
        Code(name, count, is_used) for (name, is_used), count in logged.codes.most_common()
    ]
    _preview(reading, "", merged([series for series, _ in next(iter(logged.parts.values()))]))
    named = {_our_id(reading, name, logged): parts for name, parts in logged.parts.items()}
    if len(named) > 1:
        groups = reading.known_stations(named)
    else:
        groups = {reading.one_station(name): parts for name, parts in named.items()}
    proposal.warnings += dict.fromkeys([*logged.notes, *left_out_notes(logged.codes)])
    if logged.fault_count:
        lead = f"{counted(logged.fault_count, 'value')} could not be read, leaving gaps."
        proposal.warnings.append(f"{lead} {capitalised(logged.faults[0])}")
    for number, (station_id, parts) in enumerate(groups.items()):
        try:
            series = _checked(reading, station_id, parts, logged)
        except Question as question:
            proposal.questions.append(question)
            continue
        if not number:
            _preview(reading, station_id, series)
        if np.isfinite(series["stage"]).any():
            _keep(reading, station_id, series)
        else:
            proposal.left_out.append(f"Left out: {station_id}, with no stage that has a time.")
    if proposal.done and logged.last.source.open_unit:
        proposal.notes.append(logged.last.source.open_unit.assumption)


def _checked(reading: TableImport, station_id: str, parts: list[_Part], logged: _Logged) -> Series:
    """Put a station's readings through the checks that a record has when it is summed."""
    proposal = reading.proposal
    last = logged.last
    station = reading.state.entry(station_id).station
    whole, offset = joined([series for series, _ in parts]), proposal.said.level_offset or 0.0
    if station is not None:
        offset += datum_offset(station, last.source)
        require_suited(station, last, usual_stage(whole["stage"]), offset, is_summed=True)
        require_true_zeros(station, last, whole["stage"])
    elif last.source.open_unit:
        last.source.open_unit.require_metres()
    check = TimeCheck(last.source.name, last.source.answers)
    lines = np.concatenate([n for _, n in parts])
    is_clash = check.clashes_in(whole.times.instants, whole["stage"], lines, logged.ways_to_part)
    check.require_sense()
    proposal.warnings += filter(None, [check.message])
    if untimed := int(np.isnan(whole["clock"]).sum()):
        text = f"Left out: {counted(untimed, 'row')} with no time. Give each its date and time."
        proposal.left_out.append(text)
    stage = np.where(is_clash, np.nan, whole["stage"])
    return merged([Series({**whole.columns, "stage": stage})]).raised(offset)


def _our_id(reading: TableImport, name: str, logged: _Logged) -> str:
    """Drop the agency's prefix from an id such as USGS-01594440, if only the rest is known."""
    bare, find = name.partition("-")[2], reading.state.find
    return bare if logged.last.source.has_agency_ids and not find(name) and find(bare) else name


def _read(reading: TableImport, options: ReadOptions) -> _Logged:
    logged = None
    for part in parse_readings(reading.stream(PART_ROWS), options):
        reading.setting.check_cancelled()
        if part.source.untimed:
            raise Question("A stage record needs times. Which column holds them?", "time")
        logged, lines = logged or _Logged(part), as_integers(part.lines)
        for name, rows in part.rows_by_id().items():
            logged.parts.setdefault(name, []).append((Series.of(part, rows), lines[rows]))
        if part.source.open_unit or not logged.last.source.open_unit:
            logged.last = part
        logged.faults += part.faults[: 1 - len(logged.faults)]
        logged.fault_count += len(part.faults)
        logged.codes += part.codes
        logged.notes += part.notes
        logged.ways_to_part = logged.ways_to_part or part.ways_to_part
    if logged is None or not logged.parts:
        raise InputError("It holds no readings.", ErrorKind.MISSING)
    return logged


def _preview(reading: TableImport, station_id: str, series: Series) -> None:
    reading.proposal.preview = StagePreview(station_id, series["clock"], series["stage"])


def _keep(reading: TableImport, station_id: str, series: Series) -> None:
    """Merge a series into the station's packed years, and report what is new or changed."""
    ledger, new, changed = reading.state.ledger("stage_records"), 0, 0
    for year, part in series.by_year():
        old = [row for row in ledger.rows[station_id] if row.values.get("year") == year]
        earlier = [_series_in(reading, row) for row in old]
        whole = merged([*earlier, part]) if old else part
        row = packed_row(year, whole)
        if [held.values.get("checksum") for held in old] != [row["checksum"]]:
            ledger.remove(station_id, old)
            ledger.add(station_id, row, reading.label)
            new += len(whole) - sum(map(len, earlier))
            changed += sum(_differences(held, whole) for held in earlier)
    first, last = (to_date(series["clock"][end]) for end in (0, -1))
    what = f"{new:,} new" if new else "none new" if changed else "all there already"
    reading.proposal.done.append(
        f"{counted(len(series), 'reading')} at {station_id}, from {first} to {last}: {what}."
    )
    if changed:
        text = f"It changes the stage of {counted(changed, 'reading')} kept for {station_id}."
        reading.proposal.warnings.append(text)


def _series_in(reading: TableImport, row: Row) -> Series:
    if row.stored is None:
        return unpacked(row.values["series"], row.origin)
    table = reading.state.network.tables["stage_records"]
    return unpacked(table.cell(row.stored, "series"), table.place(row.stored))


def _differences(held: Series, whole: Series) -> int:
    now = whole["stage"][np.searchsorted(whole.times.instants, held.times.instants)]
    return int((np.abs(now - held["stage"]) > 1e-6).sum())


def import_packed_records(reading: TableImport) -> None:
    """Import the packed stage records of another network."""
    parsed = reading.parse(reading.table())
    table, faults = parsed.table, faults_by_row(parsed)
    reading.proposal.left_out += first_few(f"Left out: a year. {why}" for why in faults.values())
    for station_id, rows in reading.by_station(parsed).items():
        years = [unpacked(table.cell(r, "series"), table.place(r)) for r in rows if r not in faults]
        if years:
            _keep(reading, station_id, merged(years))
