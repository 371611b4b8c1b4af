"""Turn readings into discharges, each at its own station and on the pool of its day."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..hydraulics.band import pool_effect_error
from ..hydraulics.levels import Levels
from ..model.arrays import Array, as_integers
from ..model.defaults import MAX_HEAD
from ..model.errors import ErrorKind, InputError, Problem, Question, first_few, quoted
from ..model.flags import Flag, has_flag, no_flags, raise_flag
from ..model.station import Station, StationList
from ..model.station_ids import NOBODY, StationIds
from ..model.units import HOUR
from ..model.zones import zone_named
from ..rating.discharges import DETAIL_COLUMNS, ISO_COLUMN, Discharges, share_column
from ..rating.history import RatingHistory
from ..rating.silting import SiltLoad, unrecorded_clearings
from .cleaning import Cleaned, Cleaning, Logged, clean
from .clocks import TimeCheck, standard_offset_of
from .readings import Readings, RecordReader, left_out_notes
from .suitability import datum_offset, doubt_of, require_suited, require_true_zeros, usual_stage
from .volumes import DailyVolumes, flow_rows

_MOST_BYTES = 110 * 2**20  # of ratings kept, so that a whole run stays within 500 MB
_MOST_FAULTS, _MOST_WARNINGS = 3, 10
_MOST_POINTS_IN_ALL = 300_000  # shared among the stations, for their hydrographs
_MOST_HELD = 1_200_000  # readings; a longer record is read a second time
_HEAD_EXPONENT = 1.6  # of a usual weir's flow
STAGE_USED = "stage_used"


class _HistoryCache:
    """The stations' rating histories, kept between the parts of a record.

    When the cache is full, the one just used is let go. A file in order of time comes round to
    every station in turn, so to let go of the oldest would lose each one just before it is wanted.
    """

    def __init__(self, network: StationList) -> None:
        self._network = network
        self._kept: dict[str, tuple[RatingHistory, int]] = {}
        self._bytes = 0

    def take(self, station_id: str) -> RatingHistory:
        """Take a station's history out of the cache, or make it."""
        history, size = self._kept.pop(station_id, (None, 0))
        self._bytes -= size
        return history or RatingHistory(self._network.station(station_id))

    def give_back(self, history: RatingHistory) -> None:
        """Keep a history, if there is room for it."""
        size = history.footprint
        if self._bytes + size <= _MOST_BYTES:
            self._kept[history.station.station_id] = history, size
            self._bytes += size


@dataclass(frozen=True)
class ConversionOptions:
    """How to correct a record.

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
    as_logged
        Sum the stages as they are: with no screening, checks, edits or filling.
    """

    station_id: str = ""
    exact: bool = False
    stepped: bool = False
    details: bool = False
    stage_offset: float = 0.0
    max_gap_hours: float | None = None
    as_logged: bool = False


@dataclass
class Converter:
    """Converts a record part by part. ``errors`` and ``notes`` gather what the user must hear."""

    network: StationList
    options: ConversionOptions = field(default_factory=ConversionOptions)
    keeps_volumes: bool = False
    volumes: dict[str, DailyVolumes] = field(default_factory=dict)
    _errors: dict[str, InputError] = field(default_factory=dict)
    _unknown_ids: dict[str, None] = field(default_factory=dict)  # errors of ids that are not known
    _notes: dict[str | Problem, None] = field(default_factory=dict)
    _other_id_notes: dict[str, None] = field(default_factory=dict)  # of ids that were not chosen
    _warnings: dict[Problem, None] = field(default_factory=dict)  # of the stations
    _last_times: dict[str, float] = field(default_factory=dict)
    _offsets: dict[str, float | None] = field(default_factory=dict)  # from UTC, of standard time
    _cleanings: dict[str, Cleaning] = field(default_factory=dict)
    _loads: dict[str, SiltLoad | None] = field(default_factory=dict)
    _named: set[str] = field(default_factory=set)
    _faults: int = 0
    _duplicates: int = 0
    _suspects: int = 0
    _assumption: str = ""
    _codes: Counter[tuple[str, bool]] = field(default_factory=Counter)
    _usual_stages: dict[str, float] = field(default_factory=dict)  # of each station's first part
    _time_checks: dict[str, TimeCheck] = field(default_factory=dict)
    _questions: dict[str, Question] = field(default_factory=dict)  # by station
    doubts: dict[str, str] = field(default_factory=dict)  # of each station's levels
    untimed: str = ""  # why the record has no times, if it has no column of them

    def __post_init__(self) -> None:
        self._owners = StationIds(self.network.ids)
        self._histories = _HistoryCache(self.network)
        if self.options.station_id:
            self.network.entry(self.options.station_id)

    @property
    def errors(self) -> list[InputError | str]:
        """What stopped any reading. An agency's file may hold hundreds of unknown stations."""
        return [*self._errors.values(), *first_few(self._unknown_ids)]

    @property
    def notes(self) -> list[Problem | str]:
        """The warnings and remarks on all that has been converted so far."""
        counts = (
            (
                self._faults,
                "value could not be read, and its reading is a gap.",
                "values could not be read, and their readings are gaps.",
            ),
            (
                self._duplicates,
                "reading repeats an earlier time, and is flagged so.",
                "readings repeat an earlier time, and are flagged so.",
            ),
            (
                self._suspects,
                "reading is marked as suspect in the file, and is flagged so.",
                "readings are marked as suspect in the file, and are flagged so.",
            ),
        )
        notes = [
            *self._notes,
            *first_few(self._other_id_notes),
            *list(self._warnings)[:_MOST_WARNINGS],
        ]
        if len(self._warnings) > _MOST_WARNINGS:
            notes.append("Check the network to see the other warnings.")
        notes += first_few(filter(None, self.doubts.values()))
        notes += [f"{count} {one if count == 1 else many}" for count, one, many in counts if count]
        notes += first_few(check.message for check in self._time_checks.values() if check.left_out)
        return [*notes, *left_out_notes(self._codes), *filter(None, [self._assumption])]

    @property
    def detail_columns(self) -> list[str]:
        """The names of the further columns that the options add."""
        cleaned = [STAGE_USED] if self.keeps_volumes else []
        if not self.options.details:
            return cleaned
        most = max((len(e.station.crests) for e in self.network.entries if e.station), default=0)
        shares = (share_column(number + 1) for number in range(most))
        return [*DETAIL_COLUMNS, *shares, ISO_COLUMN, *cleaned]

    def preview(self, record: RecordReader) -> Iterable[Readings]:
        """Go through a whole record, to clean it and to learn when its floods came.

        It gives the record's parts again, to be converted. Whatever is wrong is told then.
        """
        logged: dict[str, tuple[list[Array], list[Array]]] = {}
        held: list[Readings] = []
        scout, count = Converter(self.network, self.options, keeps_volumes=True), 0
        for readings in record():
            count += len(readings)
            held = [*held, readings] if count <= _MOST_HELD else []
            for station_id, rows in scout.rows_by_station(readings).items():
                with suppress(InputError):
                    station = self.network.station(station_id)
                    levels, seconds, _ = scout._as_logged(station, readings, rows)
                    is_read = np.isfinite(seconds + levels.stage)
                    times, stages = logged.setdefault(station_id, ([], []))
                    times.append(seconds[is_read])
                    stages.append(levels.stage[is_read].astype(np.float32))
        self._offsets = scout._offsets
        for station_id, (times, stages) in logged.items():
            with suppress(InputError):
                history = self._histories.take(station_id)
                cleaning = self._cleanings[station_id] = self._cleaning(history, times, stages)
                self._loads[station_id] = history.silt_load(cleaning.stage, cleaning.seconds)
                self._histories.give_back(history)
        return held or record()

    def _cleaning(
        self, history: RatingHistory, times: list[Array], stages: list[Array]
    ) -> Cleaning:
        """Clean a station's record, whose parts are emptied to make room."""
        station, longest = history.station, (self.options.max_gap_hours or np.inf) * HOUR
        readings = Logged.joined(times, stages)
        if self.options.as_logged:
            return readings.unscreened()
        offset = self._offsets[station.station_id]
        cleaning = clean(readings, station, offset, partial(rough_flow, history))
        return replace(cleaning, longest_filled=min(longest, cleaning.longest_filled))

    def convert(self, readings: Readings) -> Discharges:
        """Rate one part of the record, and add it to the volumes if those are kept."""
        self._note(*readings.notes, *readings.faults[: max(_MOST_FAULTS - self._faults, 0)])
        self._faults += len(readings.faults)
        self._suspects += int(readings.is_suspect.sum())
        self._codes += readings.codes
        self._assumption = (
            readings.source.open_unit.assumption if readings.source.open_unit else self._assumption
        )
        self.untimed = readings.source.untimed or self.untimed
        result = Discharges.blank(len(readings))
        result.flags[readings.is_other] = Flag.OTHER_SERIES
        for station_id, rows in self.rows_by_station(readings).items():
            try:
                history = self._history(station_id)
                logged, seconds, is_clash = self._as_logged(history.station, readings, rows)
                cleaned = self._cleaned(station_id, logged, seconds, is_clash)
                levels = replace(logged, stage=cleaned.stage)
                part = self._rate(history, levels, seconds)
            except InputError as error:
                if isinstance(error, Question) and not self.keeps_volumes:
                    raise
                if isinstance(error, Question):
                    self._questions.setdefault(station_id, error)
                if self._owners.find(station_id) == NOBODY:
                    self._unknown_ids[str(error)] = None
                else:
                    self._errors[str(error)] = error.with_traceback(None)
                result.flags[rows] = Flag.NOT_RATED
                continue
            if history.station.tailwater is None:
                raise_flag(
                    part.flags, Flag.NO_TAILWATER, levels.lack_downstream & (part.discharge > 0)
                )
            self._flag_duplicates(station_id, seconds, logged.stage, part)
            raise_flag(part.flags, Flag.DUPLICATE_TIME, is_clash)
            raise_flag(part.flags, Flag.SUSPECT, readings.is_suspect[rows])
            if self.keeps_volumes:
                _note_cleaning(part, cleaned, history.station.levels[0])
                self._add_volumes(history, levels, seconds, part)
            result.fill(rows, part)
            self._histories.give_back(history)
        return result

    def rows_by_station(self, readings: Readings) -> dict[str, Array]:
        """Group the rows that hold a stage by the station at which they are rated."""
        named = readings.rows_by_id()
        self._named.update(filter(None, named))
        if list(named) == [""] and not self._default_station:
            raise InputError(
                f"{readings.source.name} has no column of stations. Choose its station.",
                ErrorKind.MISSING,
            )
        groups: dict[str, list[Array]] = {}
        for name, rows in named.items():
            station_id = self._station_for(name, readings.source.has_agency_ids)
            groups.setdefault(station_id, []).append(rows)
        return {station_id: np.sort(np.concatenate(own)) for station_id, own in groups.items()}

    def finish(self) -> None:
        """Drop the volumes of each station that has an open question.

        If no volumes are left, raise the first question.
        """
        for station_id, check in self._time_checks.items():
            try:
                check.require_sense()
            except Question as question:
                self._questions.setdefault(station_id, question)
                text = f"Station {station_id}: {question}"
                self._errors[text] = InputError(text, question.kind)
        for station_id in self._questions:
            self.volumes.pop(station_id, None)
        if self._questions and not self.volumes:
            raise next(iter(self._questions.values()))

    def _as_logged(
        self, station: Station, readings: Readings, rows: Array
    ) -> tuple[Levels, Array, Array]:
        """Give these rows' levels, their times on the station's clock, and which of them clash."""
        levels, times = self._levels(station, readings, rows), readings.times.take(rows)
        if self._offsets.get(station.station_id) is None:  # One offset serves a whole record.
            self._offsets[station.station_id] = standard_offset_of(times, station)
        seconds = times.at_offset(self._offsets[station.station_id])
        is_clash = self._clashes(station.station_id, readings, rows, seconds, levels.stage)
        return replace(levels, stage=np.where(is_clash, np.nan, levels.stage)), seconds, is_clash

    def _cleaned(self, station_id: str, logged: Levels, seconds: Array, is_clash: Array) -> Cleaned:
        """Give the stages to use. A record that is not summed is rated as it stands."""
        if station_id not in self._cleanings:
            return Cleaned(logged.stage, no_flags(seconds.size), np.zeros(seconds.size))
        if not logged.is_stage_alone:  # Its other levels would need filling too.
            self._cleanings[station_id] = replace(self._cleanings[station_id], longest_filled=0.0)
        cleaned = self._cleanings[station_id].apply(seconds, logged.stage)
        cleaned.stage[is_clash], cleaned.flags[is_clash] = np.nan, 0
        return cleaned

    def _clashes(
        self, station_id: str, readings: Readings, rows: Array, instants: Array, stage: Array
    ) -> Array:
        """Mark the readings that a volume must leave out. Each alone can be rated as it stands."""
        if not self.keeps_volumes:
            return np.zeros(rows.size, bool)
        check = TimeCheck(readings.source.name, readings.source.answers)
        lines = as_integers(readings.lines)[rows]
        return self._time_checks.setdefault(station_id, check).clashes_in(
            instants, stage, lines, readings.ways_to_part
        )

    def _note(self, *notes: str) -> None:
        self._notes.update(dict.fromkeys(notes))

    @property
    def _default_station(self) -> str:
        ids = self.network.ids
        return self.options.station_id or (ids[0] if len(ids) == 1 else "")

    def _station_for(self, name: str, has_agency_ids: bool) -> str:
        """Give the id of the station at which readings with this name are rated."""
        if not name:
            return self._default_station
        row, chosen = self._owners.find(name), self.options.station_id
        if row == NOBODY and has_agency_ids:  # As USGS-01594440 is.
            row, chosen = self._owners.find(name.partition("-")[2]), self._default_station
        if row == NOBODY and chosen and self._named == {name}:
            self._note(f"The record of {quoted(name)} was rated as station {chosen}.")
            return chosen
        station_id = name if row == NOBODY else self._owners.ids[row]
        if chosen and station_id != chosen:
            text = f"Readings that name {quoted(name)} were kept as that station's, not {chosen}'s."
            self._other_id_notes[text] = None
        return station_id

    def _history(self, station_id: str) -> RatingHistory:
        if not station_id:
            raise InputError(
                "Some readings name no station. Fill it in, or choose their station.",
                ErrorKind.MISSING,
            )
        history = self._histories.take(station_id)
        self._warnings.update(dict.fromkeys(history.warnings))
        return history

    def _levels(self, station: Station, readings: Readings, rows: Array) -> Levels:
        """Give these rows' levels on the station's gauge, after checking that they suit it."""
        offset = self.options.stage_offset + datum_offset(station, readings.source)
        stage = readings.stage[rows] + offset
        usual = self._usual_stages.get(station.station_id, np.nan)
        if np.isnan(usual):
            usual = self._usual_stages[station.station_id] = usual_stage(readings.stage[rows])
        require_suited(station, readings, usual, offset, is_summed=self.keeps_volumes)
        if self.keeps_volumes:
            require_true_zeros(station, readings, readings.stage[rows])
        self.doubts[station.station_id] = doubt_of(station, usual + offset)
        is_absurd = stage < station.levels[0] - MAX_HEAD
        if is_absurd.any():
            text = (
                f"stages over {MAX_HEAD:g} m below the crest were taken as missing. "
                "Check the record's datum, and the gauge zero."
            )
            self._warnings[Problem(station.station_id, "readings", "stage", text, False)] = None
        bays = {number: series[rows] + offset for number, series in readings.bay_stages.items()}
        tailwater, tapping = readings.tailwater[rows] + offset, readings.crest_tapping[rows]
        return Levels(np.where(is_absurd, np.nan, stage), tailwater, tapping, bays).take(
            slice(None)
        )

    def _rate(self, history: RatingHistory, levels: Levels, seconds: Array) -> Discharges:
        chosen, load = self.options, self._loads.get(history.station.station_id)
        return history.discharges(
            levels,
            seconds,
            stepped=chosen.stepped,
            exact=chosen.exact,
            details=chosen.details,
            load=load,
        )

    def _flag_duplicates(
        self, station_id: str, instants: Array, stage: Array, part: Discharges
    ) -> None:
        """Flag the readings that repeat a time. A blank never wins over a value at that time."""
        order = np.lexsort((np.isnan(stage), instants))
        repeated = np.zeros(instants.size, bool)
        repeated[order[1:]] = np.diff(instants[order]) == 0
        repeated |= instants == self._last_times.get(station_id, np.nan)
        self._last_times[station_id] = instants[-1]
        self._duplicates += int(repeated.sum())
        raise_flag(part.flags, Flag.DUPLICATE_TIME, repeated)

    def _add_volumes(
        self, history: RatingHistory, levels: Levels, seconds: Array, part: Discharges
    ) -> None:
        station = history.station
        if station.station_id not in self.volumes:
            self.volumes[station.station_id] = DailyVolumes(
                station.station_id,
                self.options.max_gap_hours,
                self._cleanings.get(station.station_id),
                self._offsets[station.station_id],
                catchment_km2=station.catchment_km2,
                zone=station.time_zone if zone_named(station.time_zone) else "",
                assumption=self._assumption,
                last_survey=next(reversed(history.dates), None),
                unrecorded_clearings=unrecorded_clearings(history.pools) if history.dates else (),
            )
        in_force = history.flows_in_force(levels, seconds, self.options.exact)
        load = self._loads.get(station.station_id)
        reach = history.timing_reach(levels.stage, seconds, self.options.stepped, load)
        is_agency = history.is_agency_rating(seconds)
        flows = flow_rows(part, in_force, is_agency, reach, pool_effect_error(station))
        free = _rough_free_flow(history, levels.stage, part.flags)
        volumes = self.volumes[station.station_id]
        volumes.add(seconds, part.flags, flows, free)
        volumes.keep_at_most(_MOST_POINTS_IN_ALL // len(self.volumes))


def _note_cleaning(part: Discharges, cleaned: Cleaned, crest: float) -> None:
    """Add the stages used and their flags to the results, and their doubt to the margins."""
    part.details[STAGE_USED] = cleaned.stage
    is_left_out = has_flag(cleaned.flags, Flag.SPIKE | Flag.STUCK | Flag.DROPOUT | Flag.EXCLUDED)
    part.flags[is_left_out] &= ~np.uint32(Flag.MISSING)
    part.flags[:] |= cleaned.flags
    if cleaned.doubt.any():
        head = np.fmax(cleaned.stage - crest, np.maximum(cleaned.doubt, 1e-6))
        for row in (0, 1, 3):  # All but the survey's own.
            part.margins[row] = np.hypot(
                part.margins[row], 100 * _HEAD_EXPONENT * cleaned.doubt / head
            )


def rough_flow(history: RatingHistory, stage: Array) -> Array:
    """Give the latest rating's flow; or, where it has none, the most that it gives up to there."""
    nodes = history.latest.nodes
    most = np.maximum.accumulate(np.nan_to_num(nodes.discharge))
    return np.interp(stage, nodes.stage, most)


def _rough_free_flow(history: RatingHistory, stage: Array, flags: Array) -> Array:
    """Give `rough_flow` for each stage that has no discharge, and NaN for the others."""
    free, unrated = np.full(stage.size, np.nan), has_flag(flags, Flag.DROWNED | Flag.NO_CONTROL)
    unrated &= ~has_flag(flags, Flag.ESTIMATED)
    if unrated.any():
        free[unrated] = rough_flow(history, stage[unrated])
    return free
