"""Join the tables into a network. A fault stops its own station and no other."""

from __future__ import annotations

import datetime as dt
import glob
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ...model.arrays import Array, as_list, group_by_owner
from ...model.caching import cached_property
from ...model.defaults import MAX_PLAIN_READINGS, MAX_STATIONS
from ...model.errors import ErrorKind, InputError, Problem, ProblemLog, listed
from ...model.positions import Positions
from ...model.schema.fields import TableSpec
from ...model.schema.management import ATTACHMENTS, WORKS
from ...model.schema.measurements import (
    CHECKS,
    GAUGINGS,
    READINGS,
    RECORD_EDITS,
    SECTIONS,
    STAGE_RECORDS,
)
from ...model.schema.ratings import (
    AGENCY_RATINGS,
    RATING_HISTORY,
    RATING_SEGMENTS,
    TAILWATER_RATINGS,
)
from ...model.schema.structure import CRESTS, EVENTS, STATIONS
from ...model.schema.tables import NETWORK_TABLES, SOURCES
from ...model.station import Entry, Station, StationList
from ...model.station_ids import NOBODY, file_stem
from ...model.station_input import CrestInput, StationInput, make_station, site_of
from ...model.survey import Survey
from ..columns.matching import Matching
from ..columns.parsing import CellFault, Parsed, parse_table, parse_with_doubts
from ..files.table import Table, table_of
from ..profiles import Profile, ReadOptions
from .history import (
    agency_ratings,
    issued_ratings,
    read_events,
    stage_flows,
    tailwater_curve,
    warn_of_blanks,
)
from .management import attachments_in, own_columns, works_in
from .owners import Owners, former_ids, station_places, stray_row_warnings
from .stage_record import check_readings, kept_record, record_edits, record_summary
from .surveys import SectionLabels, build_surveys, section_points

FAR_FROM_STATION = 200.0  # m
_NEAR_THE_CREST = 10.0  # m, within which most of a pool's bed lies
_MOST_ERRORS_OF_A_FIELD = 20
_RATINGS = {"agency_ratings", "rating_segments", "rating_history", "tailwater_ratings"}
# A bad gauging or position is reported, but the weir can be rated without it.
_ADVISORY = {
    *_RATINGS,
    "gaugings",
    "stage_records",
    "checks",
    "record_edits",
    "works",
    "attachments",
    "stations.catchment_km2",
    "sources",
    "stations.longitude",
    "stations.latitude",
}
_NEVER_STRAY = (READINGS, SOURCES, WORKS, ATTACHMENTS)  # No station is in doubt for their rows.


@dataclass(frozen=True, eq=False)
class Network(StationList):
    """Every station, in the order of its table.

    Attributes
    ----------
    entries : sequence of Entry
        Each has its ``station_id``, its ``problems``, and its ``station`` unless it is in
        error.
    problems : tuple of Problem
        Those that belong to no one station.
    """

    problems: tuple[Problem, ...]
    tables: Mapping[str, Table]
    options: ReadOptions
    parsed: Mapping[str, Parsed]  # by table
    files: tuple[Path, ...]  # that it was read from
    former_ids: Mapping[str, int]  # the row of each renamed station
    home: Path | None  # the folder from which the paths of its attachments start

    @cached_property
    def own_columns(self) -> Mapping[str, Sequence[Any]]:
        """The user's own columns of the stations, by header."""
        return own_columns(self.parsed["stations"])

    @cached_property
    def kept_profiles(self) -> list[Profile]:
        """The profile of each layout of file that has been imported, the latest last."""
        found = {}
        for text in filter(None, self.parsed["sources"].texts("profile")):
            with suppress(InputError, ValueError):  # One that is damaged is as if never kept.
                profile = Profile.of(json.loads(text))
                found[profile.headers] = profile
        return [profile for headers, profile in found.items() if headers]

    def options_for_files(self, given: ReadOptions | None = None) -> ReadOptions:
        """Add the kept profiles to the options for reading a file; by default, the network's."""
        given = given or self.options
        return replace(given, profile=[*self.kept_profiles, *given.profile])

    def require_stations(self) -> Network:
        """Refuse a network with no stations, on which a job would finish in silence."""
        if not self.ids:
            raise InputError(
                f"{self.tables['stations'].source} holds no stations. Add a row for each.",
                ErrorKind.MISSING,
            )
        return self


def build_network(
    tables: Mapping[str, Table], options: ReadOptions | None = None, home: Path | None = None
) -> Network:
    """Read the tables, and share their rows out. Each station is built when first asked for.

    ``home`` is the network's folder; by default, that of the stations' file.
    """
    options, file = options or ReadOptions(), getattr(tables.get("stations"), "file", None)
    home = home or (file.absolute().parent if file else None)
    rows = _RowsByStation(tables, options, home or Path())
    parsed, problems = {spec.name: each for spec, each in rows.parsed.items()}, tuple(rows.unowned)
    return Network(
        rows.ids, rows.entry, problems, tables, options, parsed, rows.files, rows.former_ids, home
    )


class _RowsByStation:
    """The tables, parsed and shared out among the stations."""

    def __init__(self, tables: Mapping[str, Table], options: ReadOptions, home: Path) -> None:
        self.tables, self.options, self.home = tables, options, home
        parts = (part for table in tables.values() for _, part in (*table.further, *table.left_out))
        self.files = tuple(
            {each.file.absolute() for each in (*tables.values(), *parts) if each.file}
        )
        self.unowned = [Problem("", "", "", text, False) for text in _conflicted_copies(self.files)]
        specs = NETWORK_TABLES
        parsed = {spec: _parse(tables, spec, options.for_network()) for spec in specs}
        self.parsed, self.stations = parsed, parsed[STATIONS]
        if len(self.stations) > MAX_STATIONS:
            source = self.stations.table.source
            raise InputError(
                f"{source} has over {MAX_STATIONS:,} stations. Split the network.",
                ErrorKind.TOO_LARGE,
            )
        self.ids = self.stations.texts("station_id")
        self.id_counts = Counter(self.ids)
        self.logs = [ProblemLog(station_id) for station_id in self.ids]
        self.points = section_points(parsed[SECTIONS])
        self.labels = SectionLabels(parsed[SECTIONS])
        self.places = station_places(self.stations)
        self.former_ids = former_ids(self.stations.table, self.ids)
        owners = Owners(self.ids, self.places, self.former_ids)
        row_owners: dict[TableSpec, Array] = {STATIONS: np.arange(len(self.ids))}
        row_owners[SOURCES] = np.array(
            [*map(owners.find, parsed[SOURCES].texts("station_id"))], int
        )
        for spec in (each for each in specs if each not in row_owners):
            points = self.points if spec is SECTIONS else None
            row_owners[spec] = owners.of_rows(parsed[spec], points, options.join_distance)
        _require_unit_of_levels(parsed, row_owners)
        is_left_out = np.array(parsed[SECTIONS].texts("left_out"), object).astype(bool)
        parsed[SECTIONS].faults[:] = (f for f in parsed[SECTIONS].faults if not is_left_out[f.row])
        for spec in specs:
            self._share_faults(parsed[spec], row_owners[spec])
        placed = [(parsed[spec], row_owners[spec]) for spec in specs if spec not in _NEVER_STRAY]
        strays = stray_row_warnings(placed, owners, self.stations.texts("name"))
        for problem in (p for p in (*owners.problems, *strays) if p.table != READINGS.name):
            self._problems_of(owners.find(problem.station_id)).append(problem)
        for owner, text in zip(row_owners[SOURCES], parsed[SOURCES].texts("doubt")):
            if text and owner != NOBODY:
                self.logs[owner].left_out(SOURCES.name, "doubt", text, ErrorKind.UNSETTLED)
        for spec in specs:
            row_owners[spec] = self._without_doubted(parsed[spec], row_owners[spec])
        self.rows = {spec: group_by_owner(row_owners[spec], len(self.ids)) for spec in specs[1:]}
        in_use = np.where(is_left_out, NOBODY, row_owners[SECTIONS])
        self.point_groups = group_by_owner(in_use[self.points.row], len(self.ids))

    @cached_property
    def _stem_counts(self) -> Counter[str]:
        return Counter(file_stem(station_id).casefold() for station_id in self.ids)

    def _problems_of(self, owner: int) -> list[Problem]:
        """Give the list that takes a station's problems, or the network's for `NOBODY`."""
        return self.unowned if owner == NOBODY else self.logs[owner].problems

    def _without_doubted(self, parsed: Parsed, owners: Array) -> Array:
        """Leave out the rows of each station that a question bears on, as an import does."""
        for question, name, rows in parsed.doubts:
            doubted = list(set(as_list(owners[rows])) - {NOBODY})
            text = f"its rows were left out. {question}"
            for owner in doubted:
                self.logs[owner].left_out(parsed.spec.name, name, text, ErrorKind.UNSETTLED)
            owners = np.where(np.isin(owners, doubted), NOBODY, owners)
        return owners

    def _share_faults(self, parsed: Parsed, owners: Array) -> None:
        """Report a table's messages to the network, and its faulty cells to their stations."""
        table = parsed.spec.name
        self.unowned += [Problem("", table, "", note, is_error=False) for note in parsed.messages]
        kind = ErrorKind.UNREADABLE_RATING if table in _RATINGS else None
        # Any station's rating, or its gaugings, may be in a table that was left out.
        if parsed.messages and not parsed.columns and (kind or parsed.spec is GAUGINGS):
            for log in self.logs:
                log.left_out(table, "", parsed.messages[0], kind or ErrorKind.STRAY_ROWS)
        groups: dict[tuple[int, str], list[CellFault]] = {}
        for fault in parsed.faults:
            groups.setdefault((int(owners[fault.row]), fault.field), []).append(fault)
        for (owner, name), faults in groups.items():
            stops = owner != NOBODY and not _ADVISORY & {table, f"{table}.{name}"}
            station_id = "" if owner == NOBODY else self.ids[owner]
            by_reason: dict[str, str] = {}
            for fault in faults:
                by_reason.setdefault(fault.reason, fault.text)
            told = list(by_reason.values())[: _MOST_ERRORS_OF_A_FIELD if stops else 1]
            if faults[len(told) :]:
                told[-1] += f" So too in {len(faults) - len(told)} more."
            self._problems_of(owner).extend(
                Problem(station_id, table, name, text, stops, kind, withholds_green=bool(kind))
                for text in told
            )

    def entry(self, row: int) -> Entry:
        """Build the station in this row of the stations table, and gather its problems."""
        log = ProblemLog(self.ids[row], list(self.logs[row].problems))
        values, station = self.stations.row(row), None
        place, position = self.stations.table.place(row), self.places.take(slice(row, row + 1))
        site = site_of(values, position, log)
        surveys: list[Survey] = []
        clearings: dict[dt.date, float | None] = {}
        if not log.station_id:
            log.error("stations", "station_id", f"there is none in {place}. Fill it in.")
        elif self.id_counts[log.station_id] > 1:
            text = f"the id in {place} is used more than once. Give each station its own."
            log.error("stations", "station_id", text)
        else:
            crests = [CrestInput.of(self.parsed[CRESTS].row(i)) for i in self.rows[CRESTS][row]]
            from_right = values.get("surveyed_from") == "right"
            table = self.parsed[SECTIONS].table
            surveys = build_surveys(
                self.points, self.point_groups[row], self.labels, table, from_right, log
            )
            self._warn_of_rough_dates(row, log)
            for survey in surveys:
                warn_if_far(survey, position, log)
            clearings, zeros = read_events(self.parsed[EVENTS], self.rows[EVENTS][row], log)
            station = make_station(StationInput.of(values), crests, surveys, log, zeros, site)
        if station is not None:
            if values.get("cleared_on"):
                clearings.setdefault(values["cleared_on"])
            station = self._with_history(station, row, clearings, values.get("catchment_km2"), log)
        name, problems = values.get("name", ""), tuple(log.problems)
        rows = self.rows[SECTIONS][row]
        record = kept_record(self.parsed[STAGE_RECORDS], self.rows[STAGE_RECORDS][row])
        return Entry(
            row,
            log.station_id,
            name,
            station,
            problems,
            tuple(surveys),
            position,
            rows,
            record,
            self.files,
            {spec.name: groups[row] for spec, groups in self.rows.items()},
            site,
            values.get("priority", ""),
            tuple(works_in(self.parsed[WORKS], self.rows[WORKS][row])),
            tuple(attachments_in(self.parsed[ATTACHMENTS], self.rows[ATTACHMENTS][row], self.home)),
            self._stem_counts[file_stem(log.station_id).casefold()] > 1,
        )

    def _warn_of_rough_dates(self, row: int, log: ProblemLog) -> None:
        rough = self.parsed[SECTIONS].rough_dates
        if rough and (written := {rough[i] for i in self.rows[SECTIONS][row] if i in rough}):
            dates = listed(sorted(written), 3)
            text = f"a survey that is dated only {dates} was put on its first day."
            log.warn("sections", "survey_date", text)

    def _with_history(
        self,
        station: Station,
        row: int,
        clearings: Mapping[dt.date, float | None],
        catchment: float | None,
        log: ProblemLog,
    ) -> Station:
        """Add a station's clearings, gaugings, ratings, tailwater curve and stage record."""

        def own(spec: TableSpec) -> tuple[Parsed, Array]:
            return self.parsed[spec], self.rows[spec][row]

        for spec in (GAUGINGS, AGENCY_RATINGS):
            if self.rows[spec][row].size:
                warn_of_blanks(*own(spec), log)
        ratings = agency_ratings(
            *own(AGENCY_RATINGS), *own(RATING_SEGMENTS), station.max_stage, log
        )
        curve = tailwater_curve(*own(TAILWATER_RATINGS), station.levels[0], log)
        station = replace(
            station.with_tailwater(curve) if curve else station,
            clearings=tuple(sorted(clearings)),
            dug_levels={day: level for day, level in clearings.items() if level is not None},
            gaugings=stage_flows(*own(GAUGINGS)) if self.rows[GAUGINGS][row].size else None,
            agency_ratings=ratings,
            issued=issued_ratings(*own(RATING_HISTORY), log),
            checks=check_readings(*own(CHECKS), *own(GAUGINGS)),
            record_edits=record_edits(*own(RECORD_EDITS), log),
            catchment_km2=catchment,
            warnings=tuple(log.problems),
        )
        if not self.rows[STAGE_RECORDS][row].size and not self.rows[READINGS][row].size:
            return station
        visits = self.parsed[CHECKS].times("time").clock[self.rows[CHECKS][row]]
        summarise = partial(record_summary, station, visits, *own(STAGE_RECORDS), *own(READINGS))
        return replace(station, summarise_record=cache(summarise))


def _conflicted_copies(files: Sequence[Path]) -> list[str]:
    """Tell of each copy that a sync client has made of these files, when two people saved them."""
    return [
        f"{copy.name} lies beside {file.name}. Two people may have saved it at once, and the work "
        "of one be only in that copy. Import what it adds, and then move it away."
        for file in files
        for copy in sorted(file.parent.glob(f"{glob.escape(file.stem)}[ ._-]*"))
        if "conflict" in copy.name[len(file.stem) :].lower() and file.suffix in copy.name
    ]


def _parse(tables: Mapping[str, Table], spec: TableSpec, options: ReadOptions) -> Parsed:
    """Parse one of the network's tables. One that is absent has no rows.

    Nor has an advisory table that cannot be read, which gets a message instead.
    """
    absent = Parsed(Matching(table_of(spec.name, {}), spec, Profile()))
    if spec.name not in tables:
        return absent
    if spec is READINGS:
        return _parse_readings(tables[spec.name], absent, options)
    table, judged = tables[spec.name], ("elevation", "easting", "northing")
    try:
        return parse_with_doubts(table, spec, options.profile_for(table, spec.name), judged)
    except InputError as error:
        if spec.name not in _ADVISORY:
            raise
        return replace(absent, messages=[f"the table was left out. {error}"])


def _require_unit_of_levels(
    parsed: Mapping[TableSpec, Parsed], owners: Mapping[TableSpec, Array]
) -> None:
    """Try surveys that state no unit against their crests, in any other unit that is mentioned."""
    sections, crests = parsed[SECTIONS], parsed[CRESTS]
    if np.isnan(sections.numbers("chainage")).any():
        sections.require_metres("easting", "northing")
    open_unit = sections.open_units.get("elevation")
    if open_unit is None or not open_unit.mentions:
        return
    crest_of = dict(zip(as_list(owners[CRESTS]), as_list(crests.numbers("level"))))
    crest = np.array([crest_of.get(owner, np.nan) for owner in as_list(owners[SECTIONS])])

    def suits(factor: float) -> bool:
        apart = np.abs(sections.numbers("elevation") * factor - crest)
        return not (apart > _NEAR_THE_CREST).mean() > 0.5

    open_unit.require_metres(suits)


def _parse_readings(table: Table, absent: Parsed, options: ReadOptions) -> Parsed:
    """Parse the network's readings, which here only show which stages occur.

    Their faults are reported when it is corrected.
    """
    if len(table) > MAX_PLAIN_READINGS:
        text = (
            f"it has over {MAX_PLAIN_READINGS:,} rows, too many to read at each assessment. "
            "Import it into the network, so that the verdict can use it."
        )
        return replace(absent, messages=[text])
    try:
        return replace(parse_table(table, READINGS, options), faults=[], messages=[])
    except InputError:
        return absent


def warn_if_far(survey: Survey, place: Positions, log: ProblemLog) -> None:
    """Warn if a survey lies further than `FAR_FROM_STATION` from its station."""
    if survey.plan is None or survey.plan.is_geographic != place.is_geographic:
        return
    x, y = float(place.x[0]), float(place.y[0])
    if survey.plan.starts_within(x, y, FAR_FROM_STATION):
        return
    distance = survey.plan.distances_from(x, y).min()
    if distance > FAR_FROM_STATION:
        log.warn(
            "sections",
            "",
            f"the survey of {survey.date} lies {distance:,.0f} m from the station. "
            "Check which station it is for, its coordinate system and the order of its axes.",
        )
