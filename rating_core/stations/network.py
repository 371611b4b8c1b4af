"""Join the tables into a network. A fault stops its own station and no other."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Callable

import numpy as np

from ..base.problems import InputError, Problem
from ..base.units import Array
from ..files.table import Table, table_of
from ..tables.options import ReadOptions
from ..tables.parsing import Parsed, parse_table
from ..tables.schema import (
    AGENCY_RATINGS,
    CRESTS,
    GAUGINGS,
    RATING_TABLES,
    SECTIONS,
    STAGE_RECORDS,
    STATIONS,
    TableSpec,
)
from .axis import Plan
from .findings import Findings
from .kept_record import kept_record
from .model import Entry, Network, StageFlows, Survey
from .owners import NOBODY, Owners, group_by_owner, station_places
from .points import section_points
from .structure import build_station
from .surveys import build_surveys

FAR_FROM_STATION = 200.0  # m
_MOST_FAULTS_OF_A_FIELD = 20
# A bad gauging or position is reported, but the weir can be rated without it.
_ADVISORY = {
    "gaugings",
    "agency_ratings",
    "stage_records",
    "rating_history",
    "stations.longitude",
    "stations.latitude",
}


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
    return Network(tuple(entries), tuple(builder.unowned), tables, builder.options)


class _Builder:
    def __init__(self, tables: Mapping[str, Table], options: ReadOptions) -> None:
        self.options = options
        self.unowned: list[Problem] = []
        specs = RATING_TABLES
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
        for spec in specs:
            self._share_faults(parsed[spec], row_owners[spec])
        for problem in owners.problems:
            self._problems_of(owners.find(problem.station_id)).append(problem)
        self.rows = {spec: group_by_owner(row_owners[spec], len(self.ids)) for spec in specs[1:]}
        self.point_groups = group_by_owner(row_owners[SECTIONS][self.points.row], len(self.ids))

    def _problems_of(self, owner: int) -> list[Problem]:
        return self.unowned if owner == NOBODY else self.findings[owner].problems

    def _share_faults(self, parsed: Parsed, owners: Array) -> None:
        table = parsed.spec.name
        self.unowned += [Problem("", table, "", note, is_error=False) for note in parsed.notes]
        counts: Counter[tuple[int, str]] = Counter()
        for row, name, text in parsed.faults:
            owner = int(owners[row])
            counts[owner, name] += 1
            if counts[owner, name] <= _MOST_FAULTS_OF_A_FIELD:
                stops = owner != NOBODY and not _ADVISORY & {table, f"{table}.{name}"}
                station_id = "" if owner == NOBODY else self.ids[owner]
                self._problems_of(owner).append(Problem(station_id, table, name, text, stops))

    def entry(self, row: int) -> Entry:
        findings, values, station = self.findings[row], self.stations.row(row), None
        place, position = self.stations.table.place(row), self.places.take(slice(row, row + 1))
        surveys: list[Survey] = []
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
            for survey in surveys:
                warn_if_far(survey, position, findings)
            station = build_station(values, crests, surveys, findings)
        if station is not None:
            gaugings = self._flows(GAUGINGS, row)
            agency_rating = self._flows(AGENCY_RATINGS, row)
            warnings = tuple(findings.problems)
            station = replace(
                station, gaugings=gaugings, agency_rating=agency_rating, warnings=warnings
            )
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
        )

    def _flows(self, spec: TableSpec, row: int) -> StageFlows | None:
        rows = self.rows[spec][row]
        flows = stage_flows(self.parsed[spec], rows) if rows.size else None
        unusable = rows.size - (flows.stage.size if flows else 0)
        if unusable:
            text = f"{unusable} rows lack a stage or a discharge, and were left out."
            self.findings[row].warn(spec.name, "", text)
        return flows


def _parse(tables: Mapping[str, Table], spec: TableSpec, options: ReadOptions) -> Parsed:
    absent = Parsed(table_of(spec.name, {}), spec, {})
    try:
        return parse_table(tables[spec.name], spec, options) if spec.name in tables else absent
    except InputError as error:
        if spec.name not in _ADVISORY:
            raise
        return replace(absent, notes=[f"the table was left out. {error}"])


def stage_flows(parsed: Parsed, rows: Array) -> StageFlows | None:
    """Those of the rows that have both a stage and a discharge."""
    stage, discharge = parsed.numbers("stage"), parsed.numbers("discharge")
    rows = rows[np.isfinite(stage[rows] + discharge[rows])]
    if not rows.size:
        return None
    return StageFlows(stage[rows], discharge[rows], parsed.times("time").clock[rows])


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
