"""Join the tables into a network. A fault stops its own station and no other."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Callable

import numpy as np

from ..base.caps import MAX_PLAIN_READINGS
from ..base.problems import InputError, Problem
from ..base.units import Array
from ..files.table import Table, table_of
from ..tables.headers import listed
from ..tables.options import ReadOptions
from ..tables.parsing import Parsed, parse_table
from ..tables.schema import (
    AGENCY_RATINGS,
    CRESTS,
    EVENTS,
    GAUGINGS,
    NETWORK_TABLES,
    RATING_HISTORY,
    RATING_SEGMENTS,
    READINGS,
    SECTIONS,
    STAGE_RECORDS,
    STATIONS,
    TAILWATER_RATINGS,
    TableSpec,
)
from .axis import Plan
from .dated_rows import (
    UNREADABLE_RATING,
    agency_ratings,
    issued_ratings,
    read_events,
    stage_flows,
    warn_of_blanks,
)
from .findings import Findings
from .kept_record import durations_of, kept_record
from .model import Entry, Network, Station, Survey
from .owners import NOBODY, Owners, group_by_owner, station_places
from .points import section_points
from .stray_rows import stray_row_warnings
from .structure import build_station
from .surveys import build_surveys
from .tailwater import tailwater_curve

FAR_FROM_STATION = 200.0  # m
_MOST_ERRORS_OF_A_FIELD = 20
# A bad gauging or position is reported, but the weir can be rated without it.
_RATINGS = {"agency_ratings", "rating_segments", "rating_history", "tailwater_ratings"}
_ADVISORY = {*_RATINGS, "gaugings", "stage_records", "stations.longitude", "stations.latitude"}


def build_network(
    tables: Mapping[str, Table],
    options: ReadOptions | None = None,
    progress: Callable[[float], None] = lambda done: None,
) -> Network:
    """``progress`` hears the share done, and may raise to stop the work."""
    builder = _Builder(tables, options or ReadOptions())
    entries = []
    for row in range(len(builder.stations)):
        progress(row / len(builder.stations))
        entries.append(builder.entry(row))
    parsed = {spec.name: each for spec, each in builder.parsed.items()}
    return Network(tuple(entries), tuple(builder.unowned), tables, builder.options, parsed)


class _Builder:
    def __init__(self, tables: Mapping[str, Table], options: ReadOptions) -> None:
        self.options = options
        self.files = tuple(
            {
                table.file.absolute()
                for whole in tables.values()
                for table in (whole, *(t for _, t in (*whole.further, *whole.left_out)))
                if table.file
            }
        )
        self.unowned: list[Problem] = []
        specs = NETWORK_TABLES
        parsed = {spec: _parse(tables, spec, options) for spec in specs}
        self.parsed, self.stations = parsed, parsed[STATIONS]
        self.ids = self.stations.texts("station_id")
        self.id_counts = Counter(self.ids)
        self.findings = [Findings(station_id) for station_id in self.ids]
        self.points = section_points(parsed[SECTIONS], options)
        self.places = station_places(self.stations)
        owners = Owners(self.ids, self.places)
        row_owners: dict[TableSpec, Array] = {STATIONS: np.arange(len(self.ids))}
        for spec in specs[1:]:
            points = self.points if spec is SECTIONS else None
            row_owners[spec] = owners.of_rows(parsed[spec], points, options.join_distance)
        is_left_out = np.array(parsed[SECTIONS].texts("left_out"), object).astype(bool)
        parsed[SECTIONS].faults[:] = (f for f in parsed[SECTIONS].faults if not is_left_out[f.row])
        for spec in specs:
            self._share_faults(parsed[spec], row_owners[spec])
        strays = [
            problem
            for spec in specs
            if spec is not READINGS
            for problem in stray_row_warnings(parsed[spec], row_owners[spec], owners)
        ]
        for problem in (p for p in (*owners.problems, *strays) if p.table != READINGS.name):
            self._problems_of(owners.find(problem.station_id)).append(problem)
        self.rows = {spec: group_by_owner(row_owners[spec], len(self.ids)) for spec in specs[1:]}
        in_use = np.where(is_left_out, NOBODY, row_owners[SECTIONS])
        self.point_groups = group_by_owner(in_use[self.points.row], len(self.ids))

    def _problems_of(self, owner: int) -> list[Problem]:
        return self.unowned if owner == NOBODY else self.findings[owner].problems

    def _share_faults(self, parsed: Parsed, owners: Array) -> None:
        table = parsed.spec.name
        self.unowned += [Problem("", table, "", note, is_error=False) for note in parsed.notes]
        kind = UNREADABLE_RATING if table in _RATINGS else ""
        if kind and parsed.notes and not parsed.columns:  # Any station's rating may be in it.
            for findings in self.findings:
                findings.warn(table, "", parsed.notes[0], kind=kind)
        groups: dict[tuple[int, str], list[str]] = {}
        for row, name, text in parsed.faults:
            groups.setdefault((int(owners[row]), name), []).append(text)
        for (owner, name), texts in groups.items():
            stops = owner != NOBODY and not _ADVISORY & {table, f"{table}.{name}"}
            station_id = "" if owner == NOBODY else self.ids[owner]
            told = texts[: _MOST_ERRORS_OF_A_FIELD if stops else 1]
            if texts[len(told) :]:
                told[-1] += f" So too in {len(texts) - len(told)} more."
            self._problems_of(owner).extend(
                Problem(station_id, table, name, t, stops, kind) for t in told
            )

    def entry(self, row: int) -> Entry:
        findings, values, station = self.findings[row], self.stations.row(row), None
        place, position = self.stations.table.place(row), self.places.take(slice(row, row + 1))
        surveys: list[Survey] = []
        clearings: set[dt.date] = set()
        if not findings.station_id:
            findings.error("stations", "station_id", f"there is none in {place}. Fill it in.")
        elif self.id_counts[findings.station_id] > 1:
            text = f"the id in {place} is used more than once. Give each station its own."
            findings.error("stations", "station_id", text)
        else:
            crests = [self.parsed[CRESTS].row(index) for index in self.rows[CRESTS][row]]
            from_right = values.get("surveyed_from") == "right"
            table = self.parsed[SECTIONS].table
            surveys = build_surveys(
                self.points, self.point_groups[row], table, from_right, findings
            )
            self._warn_of_rough_dates(row)
            for survey in surveys:
                warn_if_far(survey, position, findings)
            clearings, zeros = read_events(self.parsed[EVENTS], self.rows[EVENTS][row], findings)
            station = build_station(values, crests, surveys, findings, zeros)
        if station is not None:
            clearings.update(filter(None, [values.get("cleared_on")]))
            station = self._with_history(replace(station, clearings=tuple(sorted(clearings))), row)
        name, problems = values.get("name", ""), tuple(findings.problems)
        rows = self.rows[SECTIONS][row]
        record = kept_record(self.parsed[STAGE_RECORDS], self.rows[STAGE_RECORDS][row])
        return Entry(
            row,
            findings.station_id,
            name,
            station,
            problems,
            tuple(surveys),
            position,
            rows,
            record,
            self.files,
            {spec.name: groups[row] for spec, groups in self.rows.items()},
        )

    def _warn_of_rough_dates(self, row: int) -> None:
        rough = self.parsed[SECTIONS].rough_dates
        written = (
            {rough[index] for index in self.rows[SECTIONS][row] if index in rough} if rough else ()
        )
        if written:
            dates = listed(sorted(written), 3)
            text = f"a survey that is dated only {dates} was put on its first day."
            self.findings[row].warn("sections", "survey_date", text)

    def _with_history(self, station: Station, row: int) -> Station:
        findings = self.findings[row]

        def own(spec: TableSpec) -> tuple[Parsed, Array]:
            return self.parsed[spec], self.rows[spec][row]

        for spec in (GAUGINGS, AGENCY_RATINGS):
            if self.rows[spec][row].size:
                warn_of_blanks(*own(spec), findings)
        ratings = agency_ratings(
            *own(AGENCY_RATINGS), *own(RATING_SEGMENTS), station.max_stage, findings
        )
        curve = tailwater_curve(*own(TAILWATER_RATINGS), station.levels[0], findings)
        return replace(
            station.with_tailwater(curve) if curve else station,
            gaugings=stage_flows(*own(GAUGINGS)) if self.rows[GAUGINGS][row].size else None,
            agency_ratings=ratings,
            issued=issued_ratings(*own(RATING_HISTORY), findings),
            durations=durations_of(*own(STAGE_RECORDS), *own(READINGS)),
            warnings=tuple(findings.problems),
        )


def _parse(tables: Mapping[str, Table], spec: TableSpec, options: ReadOptions) -> Parsed:
    absent = Parsed(table_of(spec.name, {}), spec, {})
    if spec.name not in tables:
        return absent
    if spec is READINGS:
        return _parse_readings(tables[spec.name], absent, options)
    try:
        return parse_table(tables[spec.name], spec, options)
    except InputError as error:
        if spec.name not in _ADVISORY:
            raise
        return replace(absent, notes=[f"the table was left out. {error}"])


def _parse_readings(table: Table, absent: Parsed, options: ReadOptions) -> Parsed:
    """Here they only show which stages occur. Their faults are told when they are converted."""
    if len(table) > MAX_PLAIN_READINGS:
        text = (
            f"it has over {MAX_PLAIN_READINGS:,} rows, too many to read at each assessment. "
            "Import it into the network, so that the verdict can use it."
        )
        return replace(absent, notes=[text])
    try:
        return replace(parse_table(table, READINGS, options), faults=[], notes=[])
    except InputError:
        return absent


def warn_if_far(survey: Survey, place: Plan, findings: Findings) -> None:
    if survey.plan is None or survey.plan.is_geographic != place.is_geographic:
        return
    distance = survey.plan.distances_from(float(place.x[0]), float(place.y[0])).min()
    if distance > FAR_FROM_STATION:
        findings.warn(
            "sections",
            "",
            f"the survey of {survey.date} lies {distance:,.0f} m from the station. "
            "Check its station_id, its coordinate system and the order of its axes.",
        )
