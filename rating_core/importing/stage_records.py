"""A stage record joins the one that the network keeps for its station."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..flow_record.suitability import doubt_of, dropout_note
from ..problems.errors import InputError
from ..problems.limits import MAX_HEAD
from ..stage_series.packing import Series, merged, packed_row, unpacked
from ..stage_series.readings import PART_ROWS, parse_readings, with_obvious_columns
from ..stations.owners import group_by_owner
from ..tables.options import ReadOptions
from ..tables.times import to_date
from .holdings import Row
from .previews import StagePreview
from .proposal import Unanswered
from .reading import HEAD_ROWS, Reading, counted, faults_by_row


@dataclass
class _Logged:
    """A file's readings by the station that they name, and what went wrong in reading them."""

    parts: dict[str, list[Series]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    fault_count: int = 0
    suspects: int = 0
    notes: list[str] = field(default_factory=list)
    has_agency_ids: bool = False


def import_readings(reading: Reading) -> None:
    proposal, head = reading.proposal, with_obvious_columns(reading.table(HEAD_ROWS))
    parsed = reading.parse(head)
    if "time" not in parsed.columns:
        raise Unanswered("A stage record needs times. Which column holds them?", "time")
    options = reading.options(head)
    key = (proposal.incoming, proposal.said.encoding, repr(options))
    if key not in reading.setting.memory:
        try:
            reading.setting.memory[key] = _read(reading, options)
        except InputError:
            if parsed.times("time").is_ambiguous:
                raise Unanswered("In what order do its dates run?", "date_order") from None
            raise
    logged: _Logged = reading.setting.memory[key]
    _preview(reading, "", merged(next(iter(logged.parts.values()))))
    named = {_our_id(reading, name, logged): parts for name, parts in logged.parts.items()}
    if len(named) > 1:
        groups = reading.known_stations(named)
    else:
        groups = {reading.one_station(name): parts for name, parts in named.items()}
    proposal.warnings += dict.fromkeys(logged.notes)
    if logged.suspects:
        proposal.warnings.append(
            f"The file marks {counted(logged.suspects, 'reading')} as suspect."
        )
    reading.assume_units("stage")
    if logged.fault_count:
        lead = f"{counted(logged.fault_count, 'value')} could not be read, leaving gaps."
        proposal.warnings.append(f"{lead} {logged.faults[0][0].upper()}{logged.faults[0][1:]}")
    untimed = sum(np.isnan(s["clock"]).sum() for parts in groups.values() for s in parts)
    if untimed:
        text = f"Left out: {counted(untimed, 'row')} with no time. Give each its date and time."
        proposal.left_out.append(text)
    for number, (station_id, parts) in enumerate(groups.items()):
        series = merged(parts[::-1]).raised(proposal.said.level_offset or 0.0)
        _warn_of_rivals(reading, station_id, parts)
        if not number:
            _preview(reading, station_id, series)
        if not np.isfinite(series["stage"]).any():
            proposal.left_out.append(f"Left out: {station_id}, with no stage that has a time.")
        elif _is_on_the_gauge(reading, station_id, series):
            _keep(reading, station_id, series)


def _warn_of_rivals(reading: Reading, station_id: str, parts: list[Series]) -> None:
    times = np.concatenate([part.times.instants for part in parts])
    stage = np.concatenate([part["stage"] for part in parts])
    rows = np.flatnonzero(np.isfinite(times + stage))
    rows = rows[np.argsort(times[rows], kind="stable")]
    rivals = int(((np.diff(times[rows]) == 0) & (np.abs(np.diff(stage[rows])) > 1e-6)).sum())
    if rivals:
        reading.proposal.warnings.append(
            f"Left out at {station_id}: {counted(rivals, 'reading')} whose time already has "
            "another stage. Check that the file holds only one series."
        )


def _our_id(reading: Reading, name: str, logged: _Logged) -> str:
    """Without the agency's prefix, as in USGS-01594440, if only so it is known."""
    bare, find = name.partition("-")[2], reading.holdings.find
    return bare if logged.has_agency_ids and not find(name) and find(bare) else name


def _read(reading: Reading, options: ReadOptions) -> _Logged:
    logged, name = _Logged(), ""
    for part in parse_readings(reading.stream(PART_ROWS), options):
        reading.setting.pulse()
        codes = {each: code for code, each in enumerate(dict.fromkeys(part.station_ids))}
        coded = np.fromiter(map(codes.__getitem__, part.station_ids), int, len(part))
        names = [each or name for each in codes]
        if "" in codes and len(codes) > 1:
            # An id that is given once holds for the rows below it.
            is_named = coded != codes[""]
            above = np.maximum.accumulate(np.where(is_named, np.arange(coded.size), -1))
            coded = np.where(above < 0, coded, coded[above])
        for each, rows in zip(names, group_by_owner(coded, len(codes))):
            rows = rows if part.is_other is None else rows[~part.is_other[rows]]
            if rows.size:
                logged.parts.setdefault(each, []).append(Series.of(part, rows))
        name = names[coded[-1]] if coded.size else name
        logged.faults += part.faults[: 1 - len(logged.faults)]
        logged.fault_count += len(part.faults)
        logged.suspects += part.suspects
        logged.notes += part.cautions
        logged.has_agency_ids = part.has_agency_ids
    if not logged.parts:
        raise InputError("It holds no readings.")
    return logged


def _preview(reading: Reading, station_id: str, series: Series) -> None:
    reading.proposal.preview = StagePreview(station_id, series["clock"], series["stage"])


def _is_on_the_gauge(reading: Reading, station_id: str, series: Series) -> bool:
    """Levels above the sea are a common export, and would all be rated as a vast flood."""
    station, proposal = reading.holdings.entry(station_id).station, reading.proposal
    usual = float(np.nanmedian(series["stage"]))
    if station is None:
        return True
    if abs(usual - station.levels[0]) < MAX_HEAD:
        proposal.warnings += filter(None, [doubt_of(station, series["stage"])])
        proposal.warnings += dropout_note(station, series["stage"])
        return True
    text = f"Its usual stage, {usual:,.2f} m, is far from the crest of {station_id}."
    if (
        abs(usual - station.gauge_zero - station.levels[0]) < MAX_HEAD
        and len(proposal.stations) < 2
    ):
        answers = {f"Take off {station.gauge_zero:g} m": {"level_offset": -station.gauge_zero}}
        raise Unanswered(f"{text} Are these levels on the crests' datum?", "level_offset", answers)
    proposal.left_out.append(
        f"Left out: {station_id}. {text} Check the column, its unit and its datum."
    )
    return False


def _keep(reading: Reading, station_id: str, series: Series) -> None:
    ledger, new, changed = reading.holdings.ledger("stage_records"), 0, 0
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


def _series_in(reading: Reading, row: Row) -> Series:
    if row.stored is None:
        return unpacked(row.values["series"], row.origin)
    table = reading.holdings.network.tables["stage_records"]
    return unpacked(table.cell(row.stored, "series"), table.place(row.stored))


def _differences(held: Series, whole: Series) -> int:
    now = whole["stage"][np.searchsorted(whole.times.instants, held.times.instants)]
    return int((np.abs(now - held["stage"]) > 1e-6).sum())


def import_packed_records(reading: Reading) -> None:
    """From another network."""
    parsed = reading.parse(reading.table())
    table, faults = parsed.table, faults_by_row(parsed)
    for station_id, rows in reading.by_station(parsed.texts("station_id")).items():
        years = [unpacked(table.cell(r, "series"), table.place(r)) for r in rows if r not in faults]
        if years:
            _keep(reading, station_id, merged(years))
