"""weirrating:example."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterFolderDestination,
    QgsVectorLayer,
)

from ..application.text import tr
from ..toolbox.families import NetworkMaker

if TYPE_CHECKING:
    from ...rating_core.numerics import Array
    from ..toolbox.call import Call


class CreateExample(NetworkMaker):
    identifier = "example"
    page = "tutorial"

    def displayName(self) -> str:
        return tr("Create the example network")

    def shortHelpString(self) -> str:
        return tr(
            "Creates and assesses a made-up catchment, with the silted laboratory pools of WRC "
            "Report 442/1/95 beside it."
        )

    def declare(self) -> None:
        self.add_open()
        folder = QgsProcessingParameterFolderDestination("FOLDER", tr("Folder"))
        self.add(folder, tr("For example.gpkg and its reports."))
        self.addOutput(QgsProcessingOutputString("OUTPUT", tr("Network file")))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.example import areas, example_tables, rivers
        from ...rating_core.reports import ReportFolder
        from ...rating_core.tables import ReadOptions
        from ...rating_core.verdict import assess_each
        from ..layers.assessed import Results
        from ..layers.geopackage import create_network_file
        from ..layers.network import read_layer_network
        from ..layers.source import Source
        from ..settings.binding import reports_beside
        from ..stores.transaction import commit
        from ..toolbox.reports import records_in

        folder = call.path("FOLDER")
        path, tables = folder / "example.gpkg", example_tables()
        scenery = {
            "example_rivers": {name: f"LINESTRING {_wkt(line)}" for name, line in rivers().items()},
            "example_areas": {name: f"POLYGON ({_wkt(ring)})" for name, ring in areas().items()},
        }
        create_network_file(path, tables, scenery)
        sources = {
            name: Source.of(QgsVectorLayer(f"{path}|layername={name}", name, "ogr"))
            for name in tables
        }
        layers = read_layer_network(sources, ReadOptions(), lambda done: call.pulse())
        reports = ReportFolder(reports_beside(path), records_in(layers, sources["readings"], call))
        results, entries = Results(layers), layers.network.entries
        for done, assessment in enumerate(assess_each(entries)):
            call.progress(100 * done / len(entries))
            results.add(assessment, reports.add(assessment))
        reports.write_index(assessment.as_of)
        commit(layers, results.changes())
        self.open_afterwards(call, path)
        return {"FOLDER": str(folder), "OUTPUT": str(path)}


def _wkt(line: Array) -> str:
    return f"({', '.join(f'{x:.6f} {y:.6f}' for x, y in line)})"
