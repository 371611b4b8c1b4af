"""weirrating:gaugings."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputHtml,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ...rating_core.problems import InputError
from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ...rating_core.outputs import Row
    from ...rating_core.stations import Entry
    from ..toolbox.call import Call


class Gaugings(Algorithm):
    identifier = "gaugings"
    section = "assess"
    page = "records"

    def displayName(self) -> str:
        return tr("Compare with gaugings or an agency's table")

    def shortHelpString(self) -> str:
        return tr(
            "Gives each gauging's residual from the rating of its day, "
            "the bias with its confidence "
            "interval, a test for a trend, and the drift of an agency's own rating table."
        )

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        for name, label, help_text in (
            (
                "GAUGINGS_FILE",
                tr("Gaugings in a file"),
                tr("For the one station chosen: a table or USGS RDB."),
            ),
            (
                "RATING_FILE",
                tr("Agency's table in a file"),
                tr("For the one station chosen: CSV or USGS RDB."),
            ),
        ):
            self.add(QgsProcessingParameterFile(name, label, optional=True), help_text)
        self.add_assessment_options()
        self.add_output(
            "OUTPUT", tr("Bias by station"), tr("Bias, trend and the drift of the agency's table.")
        )
        self.add_output(
            "RESIDUALS", tr("Residuals"), tr("One row for each gauging."), optional=True
        )
        reports = QgsProcessingParameterFolderDestination(
            "REPORTS", tr("Reports"), optional=True, createByDefault=False
        )
        self.add(
            reports, tr("Station reports, with the gaugings and the table drawn on the curves.")
        )
        self.addOutput(QgsProcessingOutputHtml("INDEX", tr("Reports")))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import BIAS_FIELDS, RESIDUAL_FIELDS, bias_row, residual_rows
        from ..layers.sink import output_at_stations, plain_output
        from ..tasks.reporting import report_folder
        from ..toolbox.reports import write_index

        reports, summaries = report_folder(call.optional_path("REPORTS")), []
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
            raise InputError(tr("No station that can be rated has gaugings or an agency's table."))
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
    """The stations chosen; if one, with the gaugings and the table that files give it."""
    import numpy as np

    from ...rating_core.schema import GAUGINGS
    from ...rating_core.stations import (
        FROM_THE_START,
        AgencyRating,
        StageFlows,
        read_rating_table,
        stage_flows,
    )
    from ...rating_core.tables import parse_table, read_table

    entries = call.chosen_entries
    gaugings_file = call.optional_path("GAUGINGS_FILE")
    rating_file = call.optional_path("RATING_FILE")
    if not gaugings_file and not rating_file:
        return entries
    if len(entries) > 1:
        raise InputError(tr("Choose the one station that the files belong to."))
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
