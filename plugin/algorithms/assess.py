"""weirrating:assess."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFolderDestination,
    QgsWkbTypes,
)

from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ...rating_core.stations import Entry
    from ..layers.assessed import Results
    from ..layers.sink import Output
    from ..toolbox.call import Call


_NEED_EVERY_STATION = ("OUTPUT", "RATINGS", "POOLS", "REPORTS", "STATION_ID", "STATION_IDS")


class Assess(Algorithm):
    identifier = "assess"
    section = "assess"
    page = "statuses"

    def displayName(self) -> str:
        return tr("Assess stations")

    def shortHelpString(self) -> str:
        return tr(
            "Rates each station on its rated survey and on its latest, and maps which need a new "
            "rating. A station that cannot be rated gets the status error, and the rest go on."
        )

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_readings_for_reports()
        self.add_assessment_options()
        self.add_switch(
            "WRITE_BACK",
            tr("Write the results into the stations and surveys"),
            tr("All or nothing."),
        )
        self.add_switch(
            "OVERWRITE",
            tr("Overwrite my own fields of the same name"),
            tr("Otherwise such a result goes in a field that starts with wr_."),
            advanced=True,
        )
        self.add_output(
            "OUTPUT", tr("Assessed stations"), tr("The stations with their results."), optional=True
        )
        self.add_output(
            "RATINGS",
            tr("Rating tables"),
            tr("At 1 cm steps, on the latest survey."),
            optional=True,
            by_default=False,
        )
        self.add_output(
            "POOLS",
            tr("Assessed surveys"),
            tr("The surveys with Ap and Pe."),
            optional=True,
            by_default=False,
        )
        reports = QgsProcessingParameterFolderDestination(
            "REPORTS", tr("Reports"), optional=True, createByDefault=False
        )
        self.add(reports, tr("A report for each station, and index.html. Keep it beside the data."))
        self.addOutput(QgsProcessingOutputHtml("INDEX", tr("Stations by urgency")))
        self.addOutput(QgsProcessingOutputNumber("ERRORS", tr("Stations in error")))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import RATING_FIELDS, SECTION_RESULTS, rating_rows
        from ..layers.assessed import Results
        from ..layers.live import require_writable
        from ..layers.sink import output_with_results, plain_output
        from ..styles.stations import set_result_aliases, style_stations
        from ..tasks.reporting import report_folder
        from ..toolbox.reports import records_in, write_index
        from ..toolbox.saving import write_back

        writes_back, overwrite = call.switch("WRITE_BACK"), call.switch("OVERWRITE")
        for name in ("stations", "sections") if writes_back else ():
            if name in call.sources:
                require_writable(call.sources[name].layer)
        if writes_back:
            call.watch_inputs()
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


def _changed_entries(call: Call, results: Results, overwrite: bool) -> Sequence[Entry]:
    """All that are chosen, unless the run has only to bring the layers up to date."""
    from ..layers.unchanged import Seals

    layers, rows = call.layers, call.layers.chosen_rows
    if layers.draft is None or not rows:
        return call.chosen_entries
    results.seals = Seals(layers.draft, call.as_of, call.thresholds)
    results.keep_unchanged(call.pulsing(rows), overwrite)
    if results.kept:
        text = tr("Stations that have not changed since they were assessed for this day: {}.")
        call.tell([text.format(len(results.kept))])
    return layers.draft.passing([row for row in rows if row not in results.kept])


def _station_output(results: Results, file: Path | None, overwrite: bool) -> Output:
    from ...rating_core.outputs import LAYER_RESULTS
    from ..layers.geometry import degrees
    from ..layers.sink import Output, output_with_results, point_of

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
