"""What the dock's buttons and the plugin's menu do."""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProcessingUtils,
)
from qgis.PyQt.QtCore import QStandardPaths, Qt
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QWidget

from ...rating_core.assessment.assessment import Assessment
from ...rating_core.files.writing import safe_name
from ...rating_core.stations.model import Entry
from ..base.binding import reports_beside
from ..base.resources import open_file
from ..base.text import TITLE, tr
from ..layers.geometry import degrees
from ..layers.source import file_of
from ..paper.network_layout import export_pdf, network_layout, stations_extent
from ..session.runner import Runner
from ..styles.project import add_missing_tables, open_network
from ..styles.stations import style_problems, style_stations
from .draft import Draft
from .editor import StationEditor
from .job_dialog import JobDialog
from .matching import MatchingDialog

# Past this, Assess leaves the reports to be drawn one by one, as they are opened.
_MOST_REPORTS_AT_ONCE = 200
_NO_NEW_LAYERS = {"OUTPUT": None, "RATINGS": None}
_ASKED = {
    "importsurvey": (
        "FILE SURVEY_DATE SECTION UNIT CRS LEVEL_OFFSET "
        "LEAVE_OUT FIELDS DATE_ORDER FROM_RIGHT REPLACE"
    ),
    "record": "READINGS_FILE STAGE_COLUMN STAGE_OFFSET UNITS DATE_ORDER WATER_YEAR STEPPED",
    "export": "FORMAT IN_FORCE",
}


class Commands:
    def __init__(self, iface: Any, runner: Runner, parent: QWidget) -> None:
        self.iface, self.runner, self.session, self.parent = iface, runner, runner.session, parent
        self.dialogs: dict[str, JobDialog] = {}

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
        path = self._ask_for_file(tr("New network"), "network.gpkg", "GeoPackage (*.gpkg)")
        if path:
            self.runner.run("createnetwork", {"OUTPUT": str(path)})

    def open_network(self) -> None:
        path, _ = QFileDialog.getOpenFileName(
            self.parent, tr("Open a network"), "", "GeoPackage (*.gpkg)"
        )
        if path and self.runner.attempt(lambda: open_network(self.session.project, Path(path))):
            self.zoom_to_network()

    def match_layers(self) -> None:
        dialog = MatchingDialog(self.parent, self.session.project)
        if dialog.exec():
            self.session.bind(dialog.binding)
            if "crests" not in dialog.binding.layer_ids:
                self._require_table("crests")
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
        reports = str(self.reports_folder) if is_small else None
        self.runner.run(
            "assess", {**_NO_NEW_LAYERS, "WRITE_BACK": True, "REPORTS": reports}, warns=False
        )

    def assess_to_new_layer(self) -> None:
        import processing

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

    def edit_station(self, entry: Entry | None) -> None:
        if (
            self.runner.is_busy
            or not self._require_table("sections")
            or not self.runner.attempt(self.session.read_now)
        ):
            return
        layers = self.session.read_now().layers
        editor = StationEditor(
            self.parent,
            Draft(layers, entry and layers.network.entries[entry.row]),
            self._map_centre(),
        )
        self.session.pause()
        is_saved = editor.exec()
        self.session.resume()
        if is_saved:
            self.parent.wanted_station = editor.draft.station.texts["station_id"]
            self.runner.say(
                tr("The station is saved. Press Assess to bring the map up to date."),
                offers_undo=True,
            )
        editor.deleteLater()

    def import_survey(self, station_id: str) -> None:
        if self._require_table("sections"):
            self._ask_and_run("importsurvey", station_id, {})

    def convert_record(self, station_id: str) -> None:
        folder = self.reports_folder / f"record_{safe_name(station_id)}"
        self._ask_and_run(
            "record",
            station_id,
            {"FOLDER": str(folder)},
            lambda results: open_file(results["REPORT"]),
        )

    def export(self) -> None:
        self._ask_and_run(
            "export",
            "",
            {"FOLDER": str(self.reports_folder / "exports")},
            lambda results: open_file(results["FOLDER"]),
        )

    def adopt(self, assessment: Assessment) -> None:
        question = tr("Issue the rating of {} on its survey of {}?").format(
            assessment.station_id, assessment.surveyed
        )
        if assessment.status == "clear_pool":
            question += "\n\n" + tr(
                "The pool is too shallow for the method, so part of this rating is out of range."
            )
        buttons = QMessageBox.StandardButton
        box = QMessageBox(
            QMessageBox.Icon.Question,
            tr("Adopt the new rating"),
            question,
            buttons.Yes | buttons.No,
            self.parent,
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        if box.exec() == buttons.Yes and self._require_table("rating_history"):
            parameters = {
                "STATION_ID": assessment.station_id,
                "DESPITE_POOL": True,
                "REPORTS": str(self.reports_folder),
            }
            self.runner.run("adopt", parameters)

    def open_report(self, station_id: str) -> None:
        """Renewed first, if the station has changed."""
        parameters = {
            **_NO_NEW_LAYERS,
            "STATION_ID": station_id,
            "REPORTS": str(self.reports_folder),
        }
        self.runner.run(
            "assess", parameters, lambda results: open_file(results["INDEX"]), warns=False
        )

    def station_pdfs(self, station_id: str = "") -> None:
        def show(results: dict[str, Any]) -> None:
            open_file(results["FILES"][0] if station_id else results["FOLDER"])

        self.runner.run(
            "stationpdf",
            {"STATION_ID": station_id, "FOLDER": str(self.reports_folder)},
            show,
            warns=False,
        )

    def network_pdf(self) -> None:
        layout, path = (
            network_layout(self.session.project, self.session.layers["stations"]),
            self.reports_folder / "network.pdf",
        )
        if self.runner.attempt(lambda: export_pdf(layout, path)):
            self.runner.say(tr("The network's PDF is {}.").format(path))
            open_file(path)

    def edit_layout(self) -> None:
        self.iface.openLayoutDesigner(
            network_layout(self.session.project, self.session.layers["stations"])
        )

    @property
    def _home_file(self) -> Path | None:
        """The stations' file or else the project's: what the plugin makes goes beside it."""
        stations = self.session.project.mapLayer(self.session.binding.layer_ids.get("stations", ""))
        saved = self.session.project.absoluteFilePath()
        return (file_of(stations) if stations is not None else None) or (
            Path(saved) if saved else None
        )

    @property
    def reports_folder(self) -> Path:
        return reports_beside(self._home_file or Path(QgsProcessingUtils.tempFolder()) / "network")

    def _require_table(self, name: str) -> bool:
        """The user's own layers may lack a table; those lacking go in a GeoPackage of their own."""
        if name in self.session.layers:
            return True
        home = self._home_file
        path = home.with_name(f"{home.stem}_weir_rating.gpkg") if home else None
        path = path or self._ask_for_file(
            tr("A file for the tables that are lacking"), "weir_rating.gpkg", "GeoPackage (*.gpkg)"
        )
        return path is not None and self.runner.attempt(
            lambda: add_missing_tables(self.session.project, path)
        )

    def _ask_for_file(self, title: str, name: str, kinds: str) -> Path | None:
        start = str(Path(self.session.project.homePath() or Path.home()) / name)
        options = QFileDialog.Option.DontConfirmOverwrite  # It is never overwritten.
        path, _ = QFileDialog.getSaveFileName(self.parent, title, start, kinds, options=options)
        return Path(path).with_suffix(".gpkg") if path else None

    def _ask_and_run(
        self,
        name: str,
        station_id: str,
        fixed: dict[str, Any],
        then: Callable[[dict[str, Any]], None] | None = None,
    ) -> None:
        if name not in self.dialogs:
            self.dialogs[name] = JobDialog(self.parent, name, _ASKED[name].split())
        dialog = self.dialogs[name]
        dialog.setWindowTitle(": ".join(filter(None, (dialog.algorithm.displayName(), station_id))))
        if not dialog.exec():
            return
        values, known = dialog.values(), self.session.binding.parameters(self.session.project)
        for key in values.keys() & {"FIELDS", "UNITS"}:
            values[key] = f"{known[key]}\n{values[key] or ''}"
        if not values.get("DATE_ORDER"):
            values.pop("DATE_ORDER", None)

        def succeeded(results: dict[str, Any]) -> None:
            # The next file must not inherit this one's date, offset or unit.
            self.dialogs.pop(name).deleteLater()
            if then:
                then(results)

        self.runner.run(name, {**values, **fixed, "STATION_ID": station_id}, succeeded)

    def _map_centre(self) -> QgsPointXY | None:
        canvas = self.iface.mapCanvas()
        crs = canvas.mapSettings().destinationCrs()
        if not crs.isValid() or canvas.extent().isEmpty():
            return None
        try:
            return QgsCoordinateTransform(crs, degrees(), self.session.project).transform(
                canvas.center()
            )
        except QgsCsException:
            return None
