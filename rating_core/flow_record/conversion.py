"""Turn readings into discharges, each at its own station and on the pool of its day."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..discharge.levels import Levels
from ..numerics.arrays import Array
from ..problems.errors import InputError, counted_alike, quoted
from ..problems.limits import MAX_HEAD
from ..quantities.flags import Flag, has_flag, raise_flag
from ..rating.discharges import DETAIL_COLUMNS, ISO_COLUMN, Discharges, share_column
from ..rating.history import RatingHistory
from ..stage_series.readings import Readings
from ..stations.model import Network, Station
from ..stations.owners import NOBODY, Owners, group_by_owner
from ..tables.times import Times
from ..tables.zones import standard_offset, zone_named
from .histories import Histories
from .suitability import doubt_of, dropout_note
from .volumes import DailyVolumes, flow_rows

_MOST_FAULTS = 3
_MOST_POINTS_IN_ALL = 300_000  # shared among the stations, for their hydrographs
_A_RECENT_DAY = 1_735_689_600  # 2025-01-01, for a zone's standard time


@dataclass(frozen=True)
class ConversionOptions:
    """How to convert a record.

    Attributes
    ----------
    station_id
        The station of readings that name none.
    exact
        Give the formula as published, unbridged.
    stepped
        Hold each survey until the next, instead of interpolating between them.
    details
        Add Ap, Pe, He, Cv, each crest's share and ISO's own uncertainty.
    stage_offset
        Metres added to every stage and tailwater, as for a logger's depth.
    max_gap_hours
        The longest time between readings that is not a gap. Default: from the steps around it.
    """

    station_id: str = ""
    exact: bool = False
    stepped: bool = False
    details: bool = False
    stage_offset: float = 0.0
    max_gap_hours: float | None = None


@dataclass
class Converter:
    """Converts a record part by part. ``errors`` and ``notes`` gather what the user must hear."""

    network: Network
    options: ConversionOptions = field(default_factory=ConversionOptions)
    keeps_volumes: bool = False
    volumes: dict[str, DailyVolumes] = field(default_factory=dict)
    _errors: dict[str, None] = field(default_factory=dict)
    _strangers: dict[str, None] = field(default_factory=dict)  # errors of ids that are not known
    _notes: dict[str, None] = field(default_factory=dict)
    _last_times: dict[str, float] = field(default_factory=dict)
    _named: set[str] = field(default_factory=set)
    _faults: int = 0
    _duplicates: int = 0
    _suspects: int = 0
    _assumption: str = ""
    doubts: dict[str, str] = field(default_factory=dict)  # of each station's levels
    untimed: str = ""  # why the record has no times, if it has no column of them

    def __post_init__(self) -> None:
        self._owners = Owners([entry.station_id for entry in self.network.entries])
        self._histories = Histories(self.network)
        if self.options.station_id:
            self.network.entry(self.options.station_id)

    @property
    def errors(self) -> list[str]:
        """An agency's file may hold hundreds of other stations, so those are counted."""
        return [*self._errors, *counted_alike(self._strangers)]

    @property
    def notes(self) -> list[str]:
        counts = (
            (
                self._faults,
                "value could not be read, and its reading is a gap.",
                "values could not be read, and their readings are gaps.",
            ),
            (
                self._duplicates,
                "reading repeats an earlier time, and is flagged duplicate_time.",
                "readings repeat an earlier time, and are flagged duplicate_time.",
            ),
            (
                self._suspects,
                "reading is marked as suspect in the file, and was rated.",
                "readings are marked as suspect in the file, and were rated.",
            ),
        )
        notes = counted_alike([*self._notes, *filter(None, self.doubts.values())])
        notes += [f"{count} {one if count == 1 else many}" for count, one, many in counts if count]
        return [*notes, *filter(None, [self._assumption])]

    @property
    def detail_columns(self) -> list[str]:
        if not self.options.details:
            return []
        most = max((len(e.station.crests) for e in self.network.entries if e.station), default=0)
        return [*DETAIL_COLUMNS, *(share_column(number + 1) for number in range(most)), ISO_COLUMN]

    def convert(self, readings: Readings) -> Discharges:
        self._note(*readings.notes, *readings.faults[: max(_MOST_FAULTS - self._faults, 0)])
        self._faults += len(readings.faults)
        self._suspects += readings.suspects
        self._assumption = readings.assumption or self._assumption
        self.untimed = readings.untimed or self.untimed
        result = Discharges.blank(len(readings))
        is_other = np.zeros(len(readings), bool) if readings.is_other is None else readings.is_other
        result.flags[is_other] = Flag.OTHER_SERIES
        codes = {name: code for code, name in enumerate(dict.fromkeys(readings.station_ids))}
        coded = np.fromiter(map(codes.__getitem__, readings.station_ids), int, len(readings))
        with_stages = set(np.unique(coded[~is_other]).tolist())
        self._named.update(name for name, code in codes.items() if name and code in with_stages)
        if list(codes) == [""] and not self._default_station:
            raise InputError(
                f"{readings.table.source} has no station_id column. Choose its station."
            )
        by_station: dict[str, list[Array]] = {}
        for name, rows in zip(codes, group_by_owner(coded, len(codes))):
            if not is_other[rows].all():
                station_id = self._station_for(name, readings.has_agency_ids)
                by_station.setdefault(station_id, []).append(rows[~is_other[rows]])
        for station_id, groups in by_station.items():
            rows = np.sort(np.concatenate(groups))
            try:
                history = self._history(station_id)
                levels = self._levels(history, readings, rows)
                times = _on_the_station_s_clock(readings.times, rows, history.station)
                part = self._rate(history, levels, times.clock)
            except InputError as error:
                is_known = self._owners.find(station_id) != NOBODY
                (self._errors if is_known else self._strangers)[str(error)] = None
                result.flags[rows] = Flag.NOT_RATED
                continue
            if history.station.tailwater is None:
                raise_flag(
                    part.flags, Flag.NO_TAILWATER, levels.lack_downstream & (part.discharge > 0)
                )
            self._flag_duplicates(station_id, times.instants, levels.stage, part)
            if self.keeps_volumes:
                self._add_volumes(history, levels, times, part)
            result.fill(rows, part)
            self._histories.give_back(history)
        return result

    def _note(self, *notes: str) -> None:
        self._notes.update(dict.fromkeys(notes))

    @property
    def _default_station(self) -> str:
        entries = self.network.entries
        return self.options.station_id or (entries[0].station_id if len(entries) == 1 else "")

    def _station_for(self, name: str, is_agency_s: bool) -> str:
        if not name:
            return self._default_station
        row, chosen = self._owners.find(name), self.options.station_id
        if row == NOBODY and is_agency_s:  # As USGS-01594440 is.
            row, chosen = self._owners.find(name.partition("-")[2]), self._default_station
        if row == NOBODY and chosen and self._named == {name}:
            self._note(f"The record of {quoted(name)} was rated as station {chosen}.")
            return chosen
        station_id = name if row == NOBODY else self._owners.ids[row]
        if chosen and station_id != chosen:
            self._note(
                f"Readings that name {quoted(name)} were kept as that station's, not {chosen}'s."
            )
        return station_id

    def _history(self, station_id: str) -> RatingHistory:
        if not station_id:
            raise InputError(
                "Some readings have no station_id. Fill it in, or choose their station."
            )
        history = self._histories.take(station_id)
        self._note(*map(str, history.warnings))
        return history

    def _levels(self, history: RatingHistory, readings: Readings, rows: Array) -> Levels:
        offset, station = self.options.stage_offset, history.station
        stage = readings.stage[rows] + offset
        if not self.doubts.get(station.station_id):
            self.doubts[station.station_id] = doubt_of(station, stage)
        self._note(*dropout_note(station, readings.stage[rows]))
        is_absurd = stage < station.levels[0] - MAX_HEAD
        if is_absurd.any():
            self._note(
                f"Station {station.station_id}, readings.stage: stages over {MAX_HEAD:g} m below "
                "the crest were taken as missing. Check the record's datum, and gauge_zero."
            )
        bays = {number: series[rows] + offset for number, series in readings.bay_stages.items()}
        tailwater, tapping = readings.tailwater[rows] + offset, readings.crest_tapping[rows]
        return Levels(np.where(is_absurd, np.nan, stage), tailwater, tapping, bays).take(
            slice(None)
        )

    def _rate(self, history: RatingHistory, levels: Levels, seconds: Array) -> Discharges:
        chosen = self.options
        return history.discharges(
            levels, seconds, stepped=chosen.stepped, exact=chosen.exact, details=chosen.details
        )

    def _flag_duplicates(
        self, station_id: str, instants: Array, stage: Array, part: Discharges
    ) -> None:
        """A blank never wins over a value at the same time."""
        order = np.lexsort((np.isnan(stage), instants))
        repeated = np.zeros(instants.size, bool)
        repeated[order[1:]] = np.diff(instants[order]) == 0
        repeated |= instants == self._last_times.get(station_id, np.nan)
        self._last_times[station_id] = instants[-1]
        self._duplicates += int(repeated.sum())
        raise_flag(part.flags, Flag.DUPLICATE_TIME, repeated)

    def _add_volumes(
        self, history: RatingHistory, levels: Levels, times: Times, part: Discharges
    ) -> None:
        station = history.station
        if station.station_id not in self.volumes:
            self.volumes[station.station_id] = DailyVolumes(
                station.station_id,
                self.options.max_gap_hours,
                zone=station.time_zone if zone_named(station.time_zone) else "",
                assumption=self._assumption,
            )
        in_force = history.flows_in_force(levels, times.clock, self.options.exact)
        flows = flow_rows(part, in_force, history.is_agency_s(times.clock))
        free = _rough_free_flow(history, levels.stage, part.flags)
        volumes = self.volumes[station.station_id]
        volumes.add(times.instants, times.offset, part.flags, flows, free)
        volumes.keep_at_most(_MOST_POINTS_IN_ALL // len(self.volumes))


def _on_the_station_s_clock(times: Times, rows: Array, station: Station) -> Times:
    """In its standard time. A time with no zone is taken to be on that clock already."""
    clock, offset = times.clock[rows], times.offset[rows]
    zone = zone_named(station.time_zone)
    if zone is None or np.isnan(clock).all():
        return Times(clock, offset)
    # One offset serves a whole record, in whatever parts it comes.
    own = standard_offset(zone, _A_RECENT_DAY)
    return Times(np.where(np.isnan(offset), clock, clock - offset + own), np.full(clock.size, own))


def _rough_free_flow(history: RatingHistory, stage: Array, flags: Array) -> Array:
    """For each stage that gave no discharge, the most that the latest rating gives up to it."""
    free, unrated = np.full(stage.size, np.nan), has_flag(flags, Flag.DROWNED | Flag.NO_CONTROL)
    unrated &= ~has_flag(flags, Flag.ESTIMATED)
    if unrated.any():
        nodes = history.latest.nodes
        most = np.maximum.accumulate(np.nan_to_num(nodes.discharge))
        free[unrated] = np.interp(stage[unrated], nodes.stage, most)
    return free
