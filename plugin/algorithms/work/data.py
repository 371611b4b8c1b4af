"""Run the algorithms that make a network, fill it and check it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)

from ....rating_core.example.catchment import areas, rivers
from ....rating_core.example.tables import example_tables
from ....rating_core.importing.incoming import MAP_SUFFIXES
from ....rating_core.importing.kinds import KINDS
from ....rating_core.importing.proposal import Proposal
from ....rating_core.importing.reading import Setting
from ....rating_core.importing.surveys.shots import SurveyOptions
from ....rating_core.model.arrays import Array
from ....rating_core.model.defaults import MAX_SURVEY_POINTS
from ....rating_core.model.errors import ErrorKind, InputError, Problem, Question
from ....rating_core.model.schema.measurements import SURVEY_FILE
from ....rating_core.model.schema.results import ResultField
from ....rating_core.model.schema.tables import NETWORK_TABLES
from ....rating_core.model.station import Entry
from ....rating_core.outputs.tables import PROBLEM_FIELDS
from ....rating_core.readers.files.table import Table, table_of
from ....rating_core.readers.profiles import SETTINGS, Profile, ReadOptions
from ....rating_core.readers.tables import read_table
from ....rating_core.verdict.assessment import assess_each, entry_problems
from ....rating_core.verdict.status import Thresholds
from ...application import tr
from ...jobs import Request, save, save_as_new, usual_systems, with_new_results
from ...mapping.project import (
    bring_up_to_date,
    network_file_of,
    open_network,
    refresh_forms,
    zoom_to_network,
)
from ...mapping.stations import style_problems
from ...storage.changes.results import Results
from ...storage.layers.coordinate_systems import GdalSystems, system_name
from ...storage.layers.geometry import degrees, transformed
from ...storage.layers.geopackage import create_network_file, upgrade_network_file
from ...storage.layers.incoming import incoming_files
from ...storage.layers.layer_network import layers_in, read_layer_network
from ...storage.layers.network_file import is_network_file, read_settings
from ...storage.layers.output import output_at_stations, plain_output
from ...storage.layers.source import Source
from ...storage.settings import DATE_ORDER_CHOICES, Binding, reports_beside
from ...storage.stores.steps import reversal_of
from ...storage.stores.transaction import commit
from ...threads import call_for
from .call import Call
from .readings import records_in
from .saving import save_survey

_LOG_FIELDS = [ResultField(n, n.title(), str) for n in ("file", "holds", "outcome", "message")]


def check_data(call: Call) -> dict[str, Any]:
    """Write every error and warning in the network's data."""
    found: list[tuple[Entry | None, Problem]] = []
    try:
        network = call.layers.network
    except InputError as error:
        found.append((None, Problem("", "", "", str(error))))
    else:
        for entry in call.cancellable(call.layers.chosen):
            found += [(entry, problem) for problem in entry_problems(entry)]
        found += [(None, problem) for problem in network.problems]
    rows = [
        (entry, (p.station_id, "error" if p.is_error else "warning", p.table, p.field, p.text))
        for entry, p in found
    ]
    errors = sum(problem.is_error for _, problem in found)
    call.tell([tr("Errors: {}. Warnings: {}.").format(errors, len(found) - errors)])
    return {
        **call.write("OUTPUT", output_at_stations(PROBLEM_FIELDS, rows), style_problems),
        "ERRORS": errors,
    }


def create_example(call: Call) -> dict[str, Any]:
    """Make the example network, assess it and write its reports."""
    # Imported here to keep matplotlib and Jinja2 optional.
    from ....rating_core.outputs.reports.folder import ReportFolder

    folder = call.path("FOLDER")
    path, tables = folder / "example.gpkg", example_tables()
    scenery = {
        "example_rivers": {name: f"LINESTRING {_wkt(line)}" for name, line in rivers().items()},
        "example_areas": {name: f"POLYGON ({_wkt(ring)})" for name, ring in areas().items()},
    }
    create_network_file(path, tables, scenery)
    sources = {
        name: Source.of(QgsVectorLayer(f"{path}|layername={name}", name, "ogr")) for name in tables
    }
    layers = read_layer_network(sources, ReadOptions(), call.check_cancelled)
    reports = ReportFolder(reports_beside(path), records_in(layers, sources["readings"], call))
    results, entries = Results(layers), layers.network.entries
    for done, assessment in enumerate(assess_each(entries)):
        call.progress(100 * done / len(entries))
        results.add(assessment, reports.add(assessment))
    reports.write_index(assessment.as_of)
    commit(layers, results.changes())
    _open_afterwards(call, path)
    return {"FOLDER": str(folder), "OUTPUT": str(path)}


def _wkt(line: Array) -> str:
    return f"({', '.join(f'{x:.6f} {y:.6f}' for x, y in line)})"


def create_network(call: Call) -> dict[str, Any]:
    """Make an empty network's file."""
    path = call.path("OUTPUT").with_suffix(".gpkg")
    create_network_file(path)
    _open_afterwards(call, path)
    return {"OUTPUT": str(path)}


def import_files(call: Call) -> dict[str, Any]:
    """Import a folder of files into a network, which is made if it does not exist."""
    path, folder, project = call.path("NETWORK"), call.path("FOLDER"), call.context.project()
    path = path if path.suffix.lower() == ".gpkg" else path.with_name(f"{path.name}.gpkg")
    if not folder.is_dir():
        raise InputError(
            tr("{} is not a folder. Choose the one that holds your files.").format(folder)
        )
    if path.exists() and not is_network_file(path):
        text = tr(
            "{} is not a network that Weir Rating made, and was left alone. Choose a new name."
        )
        raise InputError(text.format(path), ErrorKind.PROTECTED)
    log = call.output_file("OUTPUT")
    is_imported = log and log.exists() and log.resolve().is_relative_to(folder.resolve())
    if log and (is_imported or log.resolve() == path.resolve()):
        raise InputError(
            tr("{} holds the input. Choose another file for the list.").format(log),
            ErrorKind.PROTECTED,
        )
    request, live = _request(call, folder, path), {}
    if path.exists():
        live = call_for(project, lambda: _live_layers(project, path)) if project is not None else {}
        upgrade_network_file(path)
        binding = Binding.stored_as(read_settings(path))
        layers = live or layers_in(path, NETWORK_TABLES)
        plan, summary, step, _ = save(request, layers, binding, call)
    else:
        plan, summary, step, _ = save_as_new(request, path, Thresholds(), call)
    rows = _log(call, plan.proposals)
    if not path.exists():
        text = tr("{} holds no list of stations that could be read.")
        raise InputError(text.format(folder), ErrorKind.MISSING)
    call.tell([summary])
    if live:
        call.then_in_project(refresh_forms)
    else:
        _open_afterwards(call, path)
    if live or call.switch("OPEN"):
        call.then_in_project(zoom_to_network)
    return {
        **call.write("OUTPUT", plain_output(_LOG_FIELDS, rows)),
        "NETWORK": str(path),
        "STEP": step,
        "IMPORTED": sum(bool(proposal.done) for proposal in plan.proposals),
        "LEFT_OUT": sum(not proposal.done for proposal in plan.proposals),
    }


def _request(call: Call, folder: Path, network: Path) -> Request:
    project, crs = call.context.project(), call.crs("CRS")
    if project is None:
        systems = usual_systems(None, network)
    else:
        systems = call_for(project, lambda: usual_systems(project, network))
    setting = Setting(
        GdalSystems(),
        usual_systems=systems,
        given_system=system_name(crs) if crs.isValid() else "",
        replaces_surveys=call.switch("REPLACE"),
        options=ReadOptions(
            date_order=DATE_ORDER_CHOICES[call.choice("DATE_ORDER")], profile=call.text("PROFILE")
        ),
    )
    return Request(incoming_files([folder], network), setting)


def _live_layers(project: QgsProject, path: Path) -> dict[str, QgsVectorLayer]:
    """Give the project's own layers if this file is its network, and otherwise none."""
    file = network_file_of(project)
    if file is None or not file.samefile(path):
        return {}
    bring_up_to_date(project)
    return Binding.of(project).layers(project)


def _as_profile(proposal: Proposal, question: Question) -> str:
    """Say how a script gives each answer. Those for one file alone need the window."""

    profiles = [
        f'"{words}" is {json.dumps({"headers": proposal.layout, **changes}, ensure_ascii=False)}'
        for words, changes in question.answers.items()
        if changes.keys() <= SETTINGS.keys()
    ]
    window = tr("The import window of the panel takes your answer.")
    return tr("{} So does PROFILE: {}.").format(window, "; ".join(profiles)) if profiles else window


def _log(call: Call, proposals: Sequence[Proposal]) -> list[tuple[str, ...]]:
    """Report what became of each table, and give the rows of the import log."""
    rows: list[tuple[str, ...]] = []
    for proposal in proposals:
        kind, lines = proposal.kind or "", " ".join(proposal.lines)
        holds = tr(KINDS[kind][0]) if kind in KINDS else ""
        is_whole = not (proposal.left_out or proposal.questions)
        outcome = ("imported" if is_whole else "partly") if proposal.done else "left_out"
        lead = {"partly": tr("Partly imported. "), "left_out": tr("Not imported. ")}.get(
            outcome, ""
        )
        mend = "".join(f" {_as_profile(proposal, question)}" for question in proposal.questions[:1])
        title = f"{proposal.incoming.label} ({holds})" if holds else proposal.incoming.label
        line = f"{title}: {lead}{lines}{mend}"
        is_fine = proposal.outcome in ("ready", "skipped")
        (call.feedback.pushInfo if is_fine else call.feedback.pushWarning)(line)
        rows.append((proposal.incoming.label, holds, outcome, lines + mend))
    return rows


def import_survey(call: Call) -> dict[str, Any]:
    """Add the survey in a surveyor's file to a station."""
    survey = SurveyOptions(section=call.text("SECTION"), leave_out=call.text("LEAVE_OUT"))
    crs = call.crs("CRS")
    if crs.isValid():
        transform = QgsCoordinateTransform(crs, degrees(), call.context.transformContext())
        survey = replace(survey, to_degrees=partial(transformed, transform=transform))
    return save_survey(call, partial(_survey_table, call), survey)


def _survey_table(call: Call, options: ReadOptions) -> Table:
    """Read the survey's file. Of a drawing with several layers, take the largest."""
    path = call.path("FILE")
    if path.suffix.lower() not in MAP_SUFFIXES:
        return read_table(path, SURVEY_FILE, options)
    tables = [next(each.stream(Profile(), None)) for each in incoming_files([path], None)]
    table = max(tables, key=lambda each: each.vertices.row.size if each.vertices else 0)
    if sum(len(each) > 0 for each in tables) > 1:
        call.warn([tr("{} has several layers, of which the largest was read.").format(path.name)])
    return table


def sample_section(call: Call) -> dict[str, Any]:
    """Sample a raster of bed levels along a line, and add that as a station's survey."""
    source, context = call.sources["line"], call.context.transformContext()
    lines = [feature.geometry() for feature in source.features() if feature.hasGeometry()]
    if len(lines) != 1:
        raise InputError(
            tr("{} holds {} lines. Select one, and use it alone.").format(source.name, len(lines))
        )
    (line,), raster = lines, call.rasters["raster"]
    line.transform(QgsCoordinateTransform(source.crs, raster.crs(), context))
    cell = raster.extent().width() / max(raster.xSize(), 1)
    count = int(np.clip(2 * line.length() / cell, 2, MAX_SURVEY_POINTS // 10)) + 1
    points = [
        line.interpolate(min(distance, line.length())).asPoint()
        for distance in np.linspace(0, line.length(), count)
    ]
    band = call.integer("BAND")
    levels = np.array([raster.sample(QgsPointXY(point), band)[0] for point in points])
    found = np.flatnonzero(np.isfinite(levels))
    if found.size < 2:
        raise InputError(
            tr("The raster has no levels under the line. Check that they overlap."),
            ErrorKind.MISSING,
        )
    if found.size <= found[-1] - found[0]:
        call.warn(
            [tr("The raster has gaps under the line, which were crossed with straight lines.")]
        )
    x, y = np.array([(point.x(), point.y()) for point in points]).T
    longitude, latitude = transformed(
        x, y, QgsCoordinateTransform(raster.crs(), degrees(), context)
    )
    columns: dict[str, list[Any]] = {
        "longitude": longitude.tolist(),
        "latitude": latitude.tolist(),
        "elevation": levels.tolist(),
    }
    about = {"section": call.text("SECTION"), "upstream": call.number("DISTANCE")}
    about["source"] = Path(raster.dataSourceUri()).name
    columns.update({name: [value] * count for name, value in about.items() if value})
    return save_survey(call, lambda _: table_of(tr("The raster"), columns), SurveyOptions())


def undo_step(call: Call) -> dict[str, Any]:
    """Take back a step of the journal.

    Stations that have results are assessed again, in the same write.
    """
    before = call.read_layers(may_be_empty=True)
    step, changes = reversal_of(before, call.text("STEP"))
    # Rows that name no station may have joined any.
    named = [] if "" in step.stations else step.stations
    changes = with_new_results(
        before, changes, named, call.thresholds, call.check_cancelled, call.date("AS_OF")
    )
    commit(
        before,
        changes,
        check_cancelled=call.check_cancelled,
        stations=named,
        undoes=step.first.action,
    )
    call.tell([tr("The {} was undone.").format(step.title)])
    return {"UNDONE": step.first.action}


def _open_afterwards(call: Call, path: Path) -> None:
    """Have the network opened in the project once the run ends, if that was asked for."""
    if call.switch("OPEN"):
        call.then_in_project(lambda project: open_network(project, path))
