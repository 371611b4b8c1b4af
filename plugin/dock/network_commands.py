"""What the menus do to the network as a whole."""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QStandardPaths
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..base.resources import open_file
from ..base.text import TITLE, tr
from ..paper.network_layout import export_pdf, network_layout, stations_extent
from ..session.runner import Runner
from ..styles.project import open_network
from ..styles.stations import style_problems, style_stations
from .job_dialog import Prompter
from .matching import MatchingDialog
from .places import GEOPACKAGES, Places

# Past this, Assess leaves the reports to be drawn one by one, as they are opened.
_MOST_REPORTS_AT_ONCE = 200


class NetworkCommands:
    def __init__(self, iface: Any, runner: Runner, parent: QWidget) -> None:
        self.iface, self.runner, self.session, self.parent = iface, runner, runner.session, parent
        self.places, self.prompter = Places(runner, parent), Prompter(runner, parent)

    def open_example(self) -> None:
        documents = Path(
            QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        )
        names = (f"{TITLE} example" + (f" {number}" if number > 1 else "") for number in count(1))
        folder = next(documents / name for name in names if not (documents / name).exists())

        def show(results: dict[str, Any]) -> None:
            self.zoom_to_network()
            self.runner.say(
                tr("The example is in {}. Choose a station in the list.").format(folder)
            )

        self.runner.run("example", {"FOLDER": str(folder)}, show)

    def new_network(self) -> None:
        path = self.places.ask_for_file(tr("New network"), "network.gpkg")
        if path:
            self.runner.run("createnetwork", {"OUTPUT": str(path)})

    def open_network(self) -> None:
        path, _ = QFileDialog.getOpenFileName(self.parent, tr("Open a network"), "", GEOPACKAGES)
        if path and self.runner.attempt(lambda: open_network(self.session.project, Path(path))):
            self.zoom_to_network()

    def match_layers(self) -> None:
        dialog = MatchingDialog(self.parent, self.session.project)
        if dialog.exec():
            self.session.bind(dialog.binding)
            if "crests" not in dialog.binding.layer_ids:
                self.places.require_table("crests")
        dialog.deleteLater()

    def zoom_to_network(self) -> None:
        stations = self.session.layers.get("stations")
        if stations is not None and stations.isSpatial() and stations.featureCount():
            self.iface.setActiveLayer(stations)
            # QGIS is about to give an empty project the CRS of its first layer.
            crs = self.session.project.crs()
            self.iface.layerTreeCanvasBridge().setCanvasLayers()
            self.session.project.setCrs(crs if crs.isValid() else stations.crs())
            self.iface.mapCanvas().setExtent(stations_extent(self.session.project, stations))
            self.iface.mapCanvas().refresh()

    def assess(self) -> None:
        listing = self.session.listing
        is_small = listing is None or len(listing.stations) <= _MOST_REPORTS_AT_ONCE
        reports = str(self.places.reports_folder) if is_small else None
        self.runner.run("assess", {"WRITE_BACK": True, "REPORTS": reports}, warns=False)

    def assess_to_new_layer(self) -> None:
        from qgis import processing

        processing.execAlgorithmDialog("weirrating:assess")

    def check(self) -> None:
        self.runner.run("check", {"OUTPUT": "TEMPORARY_OUTPUT"}, self._show_problems, warns=False)

    def _show_problems(self, results: dict[str, Any]) -> None:
        layer = self.runner.take_layer(results["OUTPUT"])
        if layer.featureCount():
            layer.setName(tr("Problems"))
            style_problems(layer)
            self.session.project.addMapLayer(layer, False)
            self.session.project.layerTreeRoot().insertLayer(0, layer)
            self.iface.showAttributeTable(layer)

    def style_map(self, theme: str) -> None:
        binding = self.session.binding
        style_stations(self.session.layers["stations"], binding.options, theme, binding.thresholds)

    def export(self) -> None:
        self.prompter.ask_and_run(
            "export",
            "",
            {"FOLDER": str(self.places.reports_folder / "exports")},
            lambda results: open_file(results["FOLDER"]),
        )

    def network_pdf(self) -> None:
        layout, path = (
            network_layout(self.session.project, self.session.layers["stations"]),
            self.places.reports_folder / "network.pdf",
        )
        if self.runner.attempt(lambda: export_pdf(layout, path)):
            self.runner.say(tr("The network's PDF is {}.").format(path))
            open_file(path)

    def edit_layout(self) -> None:
        self.iface.openLayoutDesigner(
            network_layout(self.session.project, self.session.layers["stations"])
        )

    def every_pdf(self) -> None:
        folder = self.places.reports_folder
        self.runner.run(
            "stationpdf", {"FOLDER": str(folder)}, lambda _: open_file(folder), warns=False
        )
