"""weirrating:stationpdf."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..application.text import tr
from ..toolbox.families import RatingIssuer

if TYPE_CHECKING:
    from ..toolbox.call import Call


class StationPdfs(RatingIssuer):
    identifier = "stationpdf"

    def displayName(self) -> str:
        return tr("Station reports as PDF")

    def shortHelpString(self) -> str:
        return tr("Writes each station's report as an A4 PDF.")

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_readings_for_reports()
        self.add_assessment_options()
        self.add_folder(tr("One PDF for each station."))

    def work(self, call: Call) -> dict[str, Any]:
        from ..printing.pages import write_station_pdf
        from ..toolbox.reports import records_in

        folder = call.path("FOLDER")
        records = records_in(call.layers, call.sources.get("readings"), call)
        files = [
            write_station_pdf(a, records.get(a.station_id), folder) for a in call.assessments()
        ]
        call.tell([self.written_text(tr("report"), tr("reports"), len(files), files, folder)])
        return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}
