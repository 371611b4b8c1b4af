"""weirrating:record."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFolderDestination,
)
from qgis.PyQt.QtCore import QLocale

from ...rating_core.problems import InputError
from ..application.text import tr
from ..toolbox.families import ReadingsConverter

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Record(ReadingsConverter):
    identifier = "record"

    def displayName(self) -> str:
        return tr("Correct a flow record")

    def shortHelpString(self) -> str:
        return tr(
            "Converts a stage record with the pool as it was at "
            "each reading. Writes the series, daily "
            "means, monthly and annual volumes and a report, "
            "and the volume that the rating in force missed."
        )

    def declare(self) -> None:
        self.add_readings()
        months = [QLocale().monthName(month) for month in range(1, 13)]
        self.add_choice(
            "WATER_YEAR",
            tr("The water year starts in"),
            tr("For annual volumes."),
            months,
            default=9,
        )
        gap = tr("If not set, each step is judged by the steps around it.")
        self.add_number(
            "MAX_GAP", tr("Longest step that is no gap (hours)"), gap, least=0.001, advanced=True
        )
        self.add_switch(
            "WRITE_BACK",
            tr("Write the volumes to the stations"),
            tr("The corrected volume and that missed, with their margins."),
            default=True,
        )
        self.add(
            QgsProcessingParameterFolderDestination("FOLDER", tr("Folder")),
            tr("For the CSV files and reports."),
        )
        self.addOutput(QgsProcessingOutputHtml("REPORT", tr("Flow record")))
        self.addOutput(QgsProcessingOutputNumber("MISSED_M3", tr("Volume missed (m³)")))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.flow_record import record_report_file, write_correction
        from ...rating_core.outputs import RECORD_RESULTS, rounded
        from ...rating_core.quantities import to_figures
        from ...rating_core.reports import record_report
        from ..layers.live import require_writable
        from ..layers.results import result_change
        from ..stores.transaction import commit
        from ..styles.stations import set_result_aliases
        from ..toolbox.readings import conversion_options, reading_parts

        layers, folder = call.layers, call.path("FOLDER")
        stations, writes_back = layers.rows["stations"], call.switch("WRITE_BACK")
        if writes_back:
            stations.ids_to_write()
            require_writable(stations.source.layer)
        readings = (part for _, part in reading_parts(call))
        result = write_correction(
            layers.network,
            readings,
            conversion_options(call),
            call.choice("WATER_YEAR") + 1,
            folder,
            record_report,
        )
        if not result.records:
            raise InputError(" ".join(result.errors[:3]) or tr("The record holds no readings."))
        in_summaries = {found.volumes.assumption for found in result.records.values()}
        call.warn([*result.errors, *(note for note in result.notes if note not in in_summaries)])
        made = tr(
            "The corrected record, its daily, monthly and yearly totals and a report are in {}."
        )
        call.tell([made.format(folder)])
        call.tell(f"{station_id}: {found.summary}" for station_id, found in result.records.items())
        if writes_back:
            values = [
                (
                    [layers.network.entry(station_id).row],
                    {
                        "vol_m3": rounded(r.volume, 0),
                        "miss_m3": None if r.missed_pct is None else rounded(r.missed, 0),
                        "miss_pct": rounded(r.missed_pct, 2),
                        "vol_margin": to_figures(r.volume_margin, 2),
                        "mis_margin": None
                        if r.missed_pct is None
                        else to_figures(r.missed_margin, 2),
                    },
                )
                for station_id, r in result.records.items()
            ]
            changes = [result_change(stations, RECORD_RESULTS, values)]
            commit(layers, changes, pulse=call.pulse, stations=list(result.records))
            call.afterwards.append(lambda context: set_result_aliases(stations.source.layer))
        report = record_report_file(folder, next(iter(result.records)))
        missed = sum(found.missed for found in result.records.values())
        return {"FOLDER": str(folder), "REPORT": str(report), "MISSED_M3": missed}
