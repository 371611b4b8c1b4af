"""What the buttons do to the chosen station."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
)
from qgis.PyQt.QtWidgets import QWidget

from ...rating_core.files.writing import safe_name
from ...rating_core.verdict.assessment import Assessment
from ..base.resources import open_file
from ..base.text import tr
from ..layers.geometry import degrees
from ..session.runner import Runner
from .adoption import AdoptionDialog
from .draft import Draft
from .editor import StationEditor
from .importing.commands import ImportCommands
from .job_dialog import Prompter
from .next_step import next_step
from .places import Places


class StationCommands:
    def __init__(self, iface: Any, runner: Runner, parent: QWidget) -> None:
        self.iface, self.runner, self.session, self.parent = iface, runner, runner.session, parent
        self.places, self.prompter = Places(runner, parent), Prompter(runner, parent)
        self.importer = ImportCommands(runner, parent)

    def take_step(self, assessment: Assessment) -> None:
        step = next_step(assessment)
        commands: dict[str, Callable[[Assessment], None]] = {
            "edit": partial(self.edit_station, place=step.place),
            "import": self.import_files,
            "adopt": self.adopt,
            "report": self.open_report,
        }
        commands[step.command](assessment)

    def edit_station(self, assessment: Assessment | None = None, place: str = "") -> None:
        """With no assessment, a new station."""
        self.session.invalidate()  # A colleague may have changed it.
        if (
            self.runner.is_busy
            or not self.importer.may_write(tr("Editing"), "stations", "crests", "sections")
            or not self.places.require_tables("sections")
            or not self.runner.attempt(self.session.read_now)
        ):
            return
        layers = self.session.read_now().layers
        editor = StationEditor(
            self.parent,
            Draft(layers, layers.network.by_id.get(assessment.station_id) if assessment else None),
            self._map_centre(),
        )
        editor.turn_to(place)
        self.session.pause()
        is_saved = editor.exec()
        self.session.resume()
        if is_saved:
            self.parent.wanted_station = editor.draft.station.texts["station_id"]
            self.runner.say(
                tr("The station is saved. Press Assess to bring the map up to date."),
                step=editor.step,
            )
        editor.deleteLater()

    def import_files(self, assessment: Assessment) -> None:
        self.importer.import_files(station_id=assessment.station_id)

    def convert_record(self, assessment: Assessment) -> None:
        folder = self.places.reports_folder / f"record_{safe_name(assessment.station_id)}"
        is_own_file = self.session.layers["stations"] in self.importer.own_files
        writes_back = self.session.binding.may_write_own_files or not is_own_file
        self.prompter.ask_and_run(
            "record",
            assessment.station_id,
            {"FOLDER": str(folder), "WRITE_BACK": writes_back, "READINGS": None},
            lambda results: open_file(results["REPORT"]),
            needs_file=assessment.entry.record is None,
        )

    def adopt(self, assessment: Assessment) -> None:
        if not self.importer.may_write(tr("Adopting"), "stations", "rating_history"):
            return
        dialog = AdoptionDialog(self.parent, assessment)
        if dialog.exec() and self.places.require_tables("rating_history"):
            name, typed = dialog.job
            own = {"STATION_ID": assessment.station_id, "REPORTS": str(self.places.reports_folder)}
            self.runner.run(name, {**typed, **own})
        dialog.deleteLater()

    def open_report(self, assessment: Assessment) -> None:
        """Renewed first, if the station has changed."""
        parameters = {
            "STATION_ID": assessment.station_id,
            "REPORTS": str(self.places.reports_folder),
        }
        self.runner.run(
            "assess", parameters, lambda results: open_file(results["INDEX"]), warns=False
        )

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

    def pdf(self, assessment: Assessment) -> None:
        parameters = {
            "STATION_ID": assessment.station_id,
            "FOLDER": str(self.places.reports_folder),
        }
        self.runner.run(
            "stationpdf", parameters, lambda results: open_file(results["FILES"][0]), warns=False
        )
