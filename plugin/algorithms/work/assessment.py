"""Run the algorithms that judge stations, and plan their work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsWkbTypes,
)

from ....rating_core.model.errors import ErrorKind, InputError, counted
from ....rating_core.model.history import FROM_THE_START, AgencyRating, StageFlows
from ....rating_core.model.schema.measurements import GAUGINGS
from ....rating_core.model.schema.results import LAYER_RESULTS, SECTION_RESULTS
from ....rating_core.model.station import Entry
from ....rating_core.outputs.field_trip import WORKBOOK_NAME, workbook_sheets, write_gpx
from ....rating_core.outputs.tables import (
    BIAS_FIELDS,
    DIG_FIELDS,
    FORECAST_FIELDS,
    RATING_FIELDS,
    RESIDUAL_FIELDS,
    WORK_PLAN_FIELDS,
    Row,
    bias_row,
    dig_row,
    forecast_row,
    rating_rows,
    residual_rows,
    work_plan_rows,
)
from ....rating_core.readers.columns.parsing import parse_table
from ....rating_core.readers.network.history import stage_flows
from ....rating_core.readers.rating_table import read_rating_table
from ....rating_core.readers.tables import read_table
from ....rating_core.verdict.digging import silted_by
from ...application import missing_packages_message, tr
from ...jobs import report_folder
from ...mapping.pools import TABLES, output_of, plans_of, style_pool_layer
from ...mapping.stations import set_result_aliases, style_stations
from ...storage.changes.results import ResultKeys, Results
from ...storage.layers.geometry import degrees
from ...storage.layers.live import require_writable
from ...storage.layers.output import (
    Output,
    output_at_stations,
    output_with_results,
    plain_output,
    point_of,
    write_workbook,
)
from .call import Call
from .readings import records_in, write_index
from .saving import write_back

_NEED_EVERY_STATION = ("OUTPUT", "RATINGS", "POOLS", "REPORTS", "STATION_ID", "STATION_IDS")


def assess_stations(call: Call) -> dict[str, Any]:
    """Assess the stations, and write the layers and the reports that were asked for."""
    writes_back, overwrite = call.switch("WRITE_BACK"), call.switch("OVERWRITE")
    if writes_back:
        for name in ("stations", "sections"):
            if name in call.sources:
                require_writable(call.sources[name].layer)
    layers, folder = call.layers, call.optional_path("REPORTS")
    records = records_in(layers, call.sources.get("readings"), call) if folder else {}
    results, reports = (
        Results(layers, call.project_home),
        report_folder(folder, call.office, records),
    )
    ratings: list[Any] = []
    for assessment in call.assessments(_entries_to_assess(call, results, overwrite)):
        results.add(assessment, reports.add(assessment) if reports else None)
        if call.has("RATINGS"):
            ratings += rating_rows(assessment)
    call.check_cancelled()

    outputs: dict[str, Any] = {}
    if reports:
        outputs.update(REPORTS=str(folder), INDEX=str(write_index(call, reports, assessment)))
    if call.has("OUTPUT"):
        stations = _station_output(results, call.output_file("OUTPUT"), overwrite)
        outputs.update(
            call.write("OUTPUT", stations, partial(style_stations, options=call.options))
        )
    outputs.update(call.write("RATINGS", plain_output(RATING_FIELDS, ratings)))
    if call.has("POOLS") and "sections" in layers.rows:
        are_ours = results.sections_are_ours(overwrite)
        pools = output_with_results(
            layers.rows["sections"], SECTION_RESULTS, results.sections, are_ours
        )
        outputs.update(call.write("POOLS", pools, set_result_aliases))
    if writes_back:
        write_back(call, results.changes(overwrite))
        outputs["CHANGED"] = "\n".join(results.news)
    call.tell([results.summary if writes_back else results.tally])
    errors = sum(values["status"] == "error" for values in results.stations.values())
    return {**outputs, "ERRORS": errors}


def _entries_to_assess(call: Call, results: Results, overwrite: bool) -> Sequence[Entry]:
    """Give the chosen stations, less the unchanged if the run only updates the layers."""
    layers, rows = call.layers, call.layers.chosen_rows
    if not call.switch("WRITE_BACK") or any(map(call.has, _NEED_EVERY_STATION)) or not rows:
        return call.chosen_entries
    results.keys = ResultKeys(call.as_of, call.thresholds)
    results.keep_unchanged(call.cancellable(rows), overwrite)
    if results.kept:
        text = tr("Stations that have not changed since they were assessed for this day: {}.")
        call.tell([text.format(len(results.kept))])
    return layers.network.passing([row for row in rows if row not in results.kept])


def _station_output(results: Results, file: Path | None, overwrite: bool) -> Output:
    """Give the stations with their results, as points if a plain table has coordinates."""
    rows = results.layers.rows["stations"]
    output = output_with_results(
        rows, LAYER_RESULTS, results.station_values(file), overwrite or None
    )
    if not rows.source.is_spatial:
        entries = results.layers.network.entries
        points = [point_of(entries[row]) for row in sorted(results.stations)]
        if any(point is not None for point in points):
            placed = [(values, point) for (values, _), point in zip(output.features, points)]
            return Output(output.fields, placed, QgsWkbTypes.Type.Point, degrees())
    return output


def plan_digging(call: Call) -> dict[str, Any]:
    """Write what to dig at each station, and its rating under further silt."""
    rows = []
    ratings: list[Row] = []
    for assessment in call.assessments():
        if assessment.history is None:
            continue
        dig = assessment.dig_to(call.number("TOLERANCE"), call.number("POOL_LENGTH"))
        rows.append((assessment.entry, dig_row(assessment.station_id, dig)))
        if call.has("RATINGS") and assessment.history.latest.pool.bed:
            silted = silted_by(
                assessment.history, call.real("FURTHER_SILT"), assessment.thresholds.watch
            )
            ratings += rating_rows(assessment, silted.rating)
    return {
        **call.write("OUTPUT", output_at_stations(DIG_FIELDS, rows)),
        **call.write("RATINGS", plain_output(RATING_FIELDS, ratings)),
    }


def forecast_drift(call: Call) -> dict[str, Any]:
    """Write each station's forecast of silting and drift."""
    rows = [
        (a.entry, forecast_row(a.station_id, a.outlook)) for a in call.assessments() if a.history
    ]
    return call.write("OUTPUT", output_at_stations(FORECAST_FIELDS, rows))


def check_gaugings(call: Call) -> dict[str, Any]:
    """Compare each station's rating with its gaugings and its agency's table."""
    reports, summaries = report_folder(call.optional_path("REPORTS"), call.office), []
    residuals: list[Row] = []
    for assessment in call.assessments(_with_files(call)):
        if reports:
            reports.add(assessment)
        if assessment.history and (assessment.gaugings or assessment.agency_drift):
            summaries.append((assessment.entry, bias_row(assessment)))
            call.tell([f"{assessment.station_id}: {summaries[-1][1][-1]}"])
        if assessment.history and assessment.gaugings:
            residuals += residual_rows(assessment.station_id, assessment.gaugings)
    if not summaries:
        raise InputError(
            tr("No station that can be rated has gaugings or an agency's table."),
            ErrorKind.MISSING,
        )
    outputs = (
        {"REPORTS": str(reports.path), "INDEX": str(write_index(call, reports, assessment))}
        if reports
        else {}
    )
    return {
        **outputs,
        **call.write("OUTPUT", output_at_stations(BIAS_FIELDS, summaries)),
        **call.write("RESIDUALS", plain_output(RESIDUAL_FIELDS, residuals)),
    }


def _with_files(call: Call) -> list[Entry]:
    """Give the chosen stations; if one, with any gaugings and agency's table given in files."""
    entries = call.chosen_entries
    gaugings_file = call.optional_path("GAUGINGS_FILE")
    rating_file = call.optional_path("RATING_FILE")
    if not gaugings_file and not rating_file:
        return entries
    if len(entries) > 1:
        raise InputError(tr("Choose the one station that the files belong to."), ErrorKind.MISSING)
    station = call.layers.network.station(entries[0].station_id)
    if gaugings_file:
        parsed = parse_table(
            read_table(gaugings_file, GAUGINGS, call.file_options), GAUGINGS, call.file_options
        )
        call.warn([*parsed.messages, *(f"{fault.field}: {fault.text}" for fault in parsed.faults)])
        rows = np.flatnonzero(parsed.is_for_station(station.station_id))
        station = replace(station, gaugings=stage_flows(parsed, rows))
    if rating_file:
        stage, flow = read_rating_table(rating_file, call.file_options, station.station_id)
        table = AgencyRating(FROM_THE_START, StageFlows(stage, flow, stage * np.nan))
        station = replace(station, agency_ratings=(table,))
    return [replace(entries[0], station=station)]


def write_work_plan(call: Call) -> dict[str, Any]:
    """Write the table of what to do at each station."""
    rows = work_plan_rows(call.assessments())
    written = call.write("OUTPUT", plain_output(WORK_PLAN_FIELDS, rows))
    text = tr("The work plan for {} is in {}.")
    call.tell([text.format(counted(len(rows), "station"), written["OUTPUT"])])
    return written


def write_field_sheets(call: Call) -> dict[str, Any]:
    """Write what a field trip takes: a sheet for each station, a workbook and a GPX file."""
    # Imported here to keep matplotlib and Jinja2 optional.
    from ...mapping.printing.pages import write_field_pdf

    folder, entries = call.path("FOLDER"), call.chosen_entries
    files = [
        write_field_pdf(call.assessments(entries), folder, call.office),
        write_workbook(workbook_sheets(entries), folder / WORKBOOK_NAME),
        write_gpx(entries, folder),
    ]
    text = tr("The field sheets of {}, their workbook and their GPX file are in {}.")
    call.tell([text.format(counted(len(entries), "station"), folder)])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def draw_pool_plans(call: Call) -> dict[str, Any]:
    """Write each pool's lines, silt, area to dig and levels."""
    if lacking := missing_packages_message("shapely"):
        raise InputError(lacking, ErrorKind.UNAVAILABLE)
    plans = plans_of(call.assessments())
    if not any(plan.lines for plan in plans.values()):
        text = tr(
            "No pool has a plan. Draw the weir on the map, or import a survey with coordinates."
        )
        raise InputError(text, ErrorKind.MISSING)
    digs = [f"{name}: {dig[2]}" for name, plan in plans.items() for dig in plan.dig]
    call.tell(digs or [tr("There is nothing to dig.")])
    written: dict[str, Any] = {}
    for name in TABLES:
        written.update(
            call.write(name.upper(), output_of(name, plans), partial(style_pool_layer, name))
        )
    return written
