"""weirrating:gaugings, weirrating:forecast and weirrating:dig."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...rating_core.outputs import tables
from ...rating_core.outputs.work_plan import WORK_PLAN_FIELDS, work_plan_rows
from ...rating_core.planning.earthworks import silted_by
from ...rating_core.problems.errors import InputError
from ...rating_core.schema.measurements import GAUGINGS
from ...rating_core.stations.dated_rows import stage_flows
from ...rating_core.stations.history import FROM_THE_START, AgencyRating, StageFlows
from ...rating_core.stations.model import Entry
from ...rating_core.stations.rating_table import read_rating_table
from ...rating_core.tables.parsing import parse_table
from ...rating_core.tables.sources import read_table
from ..application.text import tr
from ..layers.sink import output_at_stations, plain_output
from .assess import report_folder, write_index
from .call import Call


def gaugings(call: Call) -> dict[str, Any]:
    reports, summaries = report_folder(call.optional_path("REPORTS")), []
    residuals: list[tables.Row] = []
    for assessment in call.assessments(_with_files(call)):
        if reports:
            reports.add(assessment)
        if assessment.history and (assessment.gaugings or assessment.agency_drift):
            summaries.append((assessment.entry, tables.bias_row(assessment)))
            call.tell([f"{assessment.station_id}: {summaries[-1][1][-1]}"])
        if assessment.history and assessment.gaugings:
            residuals += tables.residual_rows(assessment.station_id, assessment.gaugings)
    if not summaries:
        raise InputError(tr("No station that can be rated has gaugings or an agency's table."))
    outputs = (
        {"REPORTS": str(reports.path), "INDEX": str(write_index(call, reports, assessment))}
        if reports
        else {}
    )
    return {
        **outputs,
        **call.write("OUTPUT", output_at_stations(tables.BIAS_FIELDS, summaries)),
        **call.write("RESIDUALS", plain_output(tables.RESIDUAL_FIELDS, residuals)),
    }


def _with_files(call: Call) -> list[Entry]:
    """The stations chosen; if one, with the gaugings and the table that files give it."""
    entries = call.chosen_entries
    gaugings_file, rating_file = (
        call.optional_path("GAUGINGS_FILE"),
        call.optional_path("RATING_FILE"),
    )
    if not gaugings_file and not rating_file:
        return entries
    if len(entries) > 1:
        raise InputError(tr("Choose the one station that the files belong to."))
    station = call.layers.network.station(entries[0].station_id)
    if gaugings_file:
        parsed = parse_table(
            read_table(gaugings_file, GAUGINGS, call.options), GAUGINGS, call.options
        )
        call.warn([*parsed.notes, *(f"{fault.field}: {fault.text}" for fault in parsed.faults)])
        rows = np.flatnonzero(parsed.is_for_station(station.station_id))
        station = replace(station, gaugings=stage_flows(parsed, rows))
    if rating_file:
        stage, flow = read_rating_table(rating_file, call.options, station.station_id)
        table = AgencyRating(FROM_THE_START, StageFlows(stage, flow, stage * np.nan))
        station = replace(station, agency_ratings=(table,))
    return [replace(entries[0], station=station)]


def forecasts(call: Call) -> dict[str, Any]:
    rows = [
        (a.entry, tables.forecast_row(a.station_id, a.outlook))
        for a in call.assessments()
        if a.history
    ]
    return call.write("OUTPUT", output_at_stations(tables.FORECAST_FIELDS, rows))


def work_plan(call: Call) -> dict[str, Any]:
    rows = work_plan_rows(call.assessments())
    written = call.write("OUTPUT", plain_output(WORK_PLAN_FIELDS, rows))
    call.tell([tr("The work plan for {} stations is in {}.").format(len(rows), written["OUTPUT"])])
    return written


def digs(call: Call) -> dict[str, Any]:
    rows = []
    ratings: list[tables.Row] = []
    for assessment in call.assessments():
        if assessment.history is None:
            continue
        dig = assessment.dig_to(call.number("TOLERANCE"), call.number("POOL_LENGTH"))
        rows.append((assessment.entry, tables.dig_row(assessment.station_id, dig)))
        if call.has("RATINGS") and assessment.history.latest.pool.bed:
            silted = silted_by(assessment.history, call.real("FURTHER_SILT"))
            ratings += tables.rating_rows(assessment, silted.rating)
    return {
        **call.write("OUTPUT", output_at_stations(tables.DIG_FIELDS, rows)),
        **call.write("RATINGS", plain_output(tables.RATING_FIELDS, ratings)),
    }
