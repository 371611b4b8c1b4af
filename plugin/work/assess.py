"""weirrating:assess."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsMapLayerStyle, QgsVectorLayer, QgsWkbTypes

from ...rating_core.flow_record.conversion import ConversionOptions
from ...rating_core.flow_record.correction import correct_readings
from ...rating_core.outputs.attributes import (
    SECTION_RESULTS,
)
from ...rating_core.outputs.result_names import LAYER_RESULTS, result_names
from ...rating_core.outputs.tables import RATING_FIELDS, rating_rows
from ...rating_core.problems.errors import InputError
from ...rating_core.schema.measurements import READINGS
from ...rating_core.stage_series.readings import PART_ROWS, parse_readings
from ...rating_core.stations.model import Entry
from ...rating_core.tables.options import ReadOptions
from ...rating_core.verdict.assessment import Assessment
from ...rating_core.verdict.whole_network import assess_each
from ..application.text import tr
from ..layers.assessed import Results
from ..layers.change import Change
from ..layers.geometry import degrees
from ..layers.live import require_writable
from ..layers.network import LayerNetwork
from ..layers.sink import Output, output_with_results, plain_output, point_of
from ..layers.source import Source, stream_rows
from ..layers.unchanged import Seals
from ..styles.stations import set_result_aliases, show_reasons, style_stations
from .call import Call

if TYPE_CHECKING:
    from ...rating_core.flow_record.record import Record
    from ...rating_core.reports.folder import ReportFolder

_NEED_EVERY_STATION = ("OUTPUT", "RATINGS", "POOLS", "REPORTS", "STATION_ID", "STATION_IDS")
_MOST_REPORTS_AT_ONCE = 200
_MOST_READINGS_AT_ONCE = 100_000


def reports_are_quick(entries: Sequence[Entry]) -> bool:
    """Whether the panel should draw every report now, and not each one as it is opened."""
    readings = sum(entry.record.readings for entry in entries if entry.record)
    return len(entries) <= _MOST_REPORTS_AT_ONCE and readings <= _MOST_READINGS_AT_ONCE


def report_folder(
    folder: Path | None, records: Mapping[str, Record] | None = None
) -> ReportFolder | None:
    if folder is None:
        return None
    from ...rating_core.reports.folder import ReportFolder

    return ReportFolder(folder, records or {})


def records_in(layers: LayerNetwork, source: Source | None, call: Call) -> dict[str, Record]:
    """The corrected records of a readings layer. A faulty one is only left out."""
    if source is None:
        return {}
    options = layers.network.options
    tables = (
        rows.table for rows in call.pulsing(stream_rows(source.shown, READINGS, options, PART_ROWS))
    )
    try:
        correction = correct_readings(
            layers.network, parse_readings(tables, options), ConversionOptions()
        )
    except InputError as error:
        call.warn([tr("The readings were left out of the reports. {}").format(error)])
        return {}
    call.warn([*correction.notes, *correction.errors])
    return correction.records


def assess(call: Call) -> dict[str, Any]:
    writes_back, overwrite = call.switch("WRITE_BACK"), call.switch("OVERWRITE")
    for name in ("stations", "sections") if writes_back else ():
        if name in call.sources:
            require_writable(call.sources[name].layer)
    if writes_back and not any(map(call.has, _NEED_EVERY_STATION)):
        call.layers = call.read_layers(on_demand=True)
    layers, folder = call.layers, call.optional_path("REPORTS")
    records = records_in(layers, call.sources.get("readings"), call) if folder else {}
    results, reports = Results(layers, call.project_home), report_folder(folder, records)
    ratings: list[Any] = []
    for assessment in call.assessments(_changed_entries(call, results, overwrite)):
        results.add(assessment, reports.add(assessment) if reports else None)
        ratings += rating_rows(assessment) if call.has("RATINGS") else ()
    call.pulse()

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
    call.tell([results.tally])
    errors = sum(values["status"] == "error" for values in results.stations.values())
    return {**outputs, "ERRORS": errors}


def _changed_entries(call: Call, results: Results, overwrite: bool) -> list[Entry]:
    """All that are chosen, unless the run has only to bring the layers up to date."""
    layers, rows = call.layers, call.layers.chosen_rows
    if layers.draft is None or not rows:
        return call.chosen_entries
    results.seals = Seals(layers.draft, call.as_of, call.thresholds)
    results.keep_unchanged(call.pulsing(rows), overwrite)
    if results.kept:
        text = tr("Stations that have not changed since they were assessed for this day: {}.")
        call.tell([text.format(len(results.kept))])
    return [layers.network.entries[row] for row in call.pulsing(rows) if row not in results.kept]


def write_index(call: Call, reports: ReportFolder, last: Assessment) -> Path:
    """A run for one station leaves the network's index alone, and gives that station's report."""
    if call.text("STATION_ID"):
        return reports.file_of(last)
    shown, entries = call.layers.shown, call.layers.network.entries
    others = [entry for entry in entries if shown is not None and entry.row not in shown]
    for assessment in call.pulsing(assess_each(others, last.as_of, last.thresholds)):
        reports.mention(assessment)
    return reports.write_index(last.as_of, call.layers.network.problems)


def _station_output(results: Results, file: Path | None, overwrite: bool) -> Output:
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


def write_back(call: Call, changes: Iterable[Change], label: str = "") -> None:
    """The first change is to the stations, which are styled when they first get a status."""
    changes = list(changes)
    names = call.sources["stations"].fields.names()
    had_status = result_names(names, LAYER_RESULTS)["status"] in names
    call.commit(changes, label)
    layers = [change.layer for change in changes]
    call.afterwards.append(lambda context: _dress(layers, call.options, had_status))


def _dress(layers: list[QgsVectorLayer], options: ReadOptions, had_status: bool) -> None:
    stations = layers[0]
    for layer in layers:
        set_result_aliases(layer)
    if not had_status:
        own_style = QgsMapLayerStyle()
        own_style.readFromLayer(stations)
        stations.styleManager().addStyle(tr("Before Weir Rating"), own_style)
        style_stations(stations, options)
    else:
        show_reasons(stations, options)
