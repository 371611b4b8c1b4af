"""What the buttons do to the chosen station."""

from __future__ import annotations

import datetime as dt
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QWidget

from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.outputs.timeline import Moment, moments_of
from ....rating_core.outputs.writing import safe_name
from ....rating_core.verdict.assessment import Assessment
from ....rating_core.verdict.issuing import can_be_issued, can_withdraw
from ...application import open_file, tr
from ...runner import Runner
from ...storage.changes.inputs import InputWriter
from ...storage.layers.geometry import degrees
from ...storage.layers.layer_network import LayerNetwork
from ...storage.layers.location import file_of
from ..editing.calibration import CalibrationDialog
from ..editing.editor import StationEditor
from ..editing.saving import save_edit
from ..editing.station_draft import StationDraft
from ..importing.commands import ImportCommands
from ..job_dialogs import Places, RecordDialog, open_made, show_made, unused_path
from .adoption import AdoptionDialog


class StationCommands:
    """The commands that edit, calibrate, issue and print one station."""

    def __init__(self, iface: Any, runner: Runner, parent: QWidget) -> None:
        self.iface, self.runner, self.session, self.parent = iface, runner, runner.session, parent
        self.places, self.importer = Places(runner, parent), ImportCommands(runner, parent)
        self._record_dialogs: dict[tuple[Path, bool], RecordDialog] = {}

    def _read_to_edit(self, assessment: Assessment | None, *tables: str) -> LayerNetwork | None:
        """Read the network afresh, to edit these tables; None if that cannot go ahead."""
        layers = self.importer.read_to_edit(tr("Editing"), *tables)
        if layers is None or assessment is None or assessment.station_id in layers.network.by_id:
            return layers
        text = tr("{} has just been removed or renamed. Choose a station from the list again.")
        self.runner.say(text.format(assessment.station_id), Qgis.MessageLevel.Warning)
        return None

    def layers_to_edit(self, assessment: Assessment, moment: Moment) -> LayerNetwork | None:
        """Read the network afresh, to edit a moment of a station's timeline.

        If the moment may not be edited or has changed, the user is told, and None is given.
        """
        layers = self._read_to_edit(assessment, moment.table)
        if layers is None:
            return None
        entry = layers.network.by_id[assessment.station_id]
        if not moment.rows or moment in moments_of(layers.network, entry):
            return layers
        text = tr("The station has just been changed. Look at its timeline again.")
        self.runner.say(text, Qgis.MessageLevel.Warning)
        return None

    def edit_station(
        self,
        assessment: Assessment | None = None,
        place: str = "",
        *,
        rebuilds: bool = False,
        at: QgsPointXY | None = None,
    ) -> None:
        """Open the editor on a station or, with no assessment, on a new one.

        ``place`` is the table or the field to turn to. ``rebuilds`` asks at once when the weir was
        rebuilt. A new station stands ``at`` a point in degrees, or else at the map's centre.
        """
        layers = self._read_to_edit(assessment, "crests", "sections")
        if layers is None:
            return
        draft = StationDraft(
            layers, layers.network.by_id.get(assessment.station_id) if assessment else None
        )
        editor = StationEditor(self.parent, self.runner, draft, at or self._map_centre())
        editor.turn_to(place)
        if rebuilds:
            QTimer.singleShot(0, editor.rebuild)
        if editor.exec():
            self.parent.wanted_station = draft.station.texts["station_id"]

    def save_fields(self, assessment: Assessment, values: dict[str, Any]) -> None:
        """Set some of a station's fields, as one step that can be undone."""
        layers = self._read_to_edit(assessment)
        if layers is None:
            return

        def save() -> None:
            writer = InputWriter.of(layers, STATIONS)
            writer.update(layers.network.entry(assessment.station_id).row, values)
            save_edit(self.runner, layers, assessment.station_id, [writer.change])

        self.runner.attempt(save)

    def calibrate(self, assessment: Assessment) -> None:
        """Open the preview of the station's calibration."""
        layers = self._read_to_edit(assessment)
        if layers is not None:
            CalibrationDialog(self.parent, self.runner, layers, assessment).exec()

    def import_files(self, assessment: Assessment) -> None:
        """Ask for files to import for this station."""
        self.importer.import_files(station_id=assessment.station_id)

    def correct_record(self, assessment: Assessment) -> None:
        """Ask for a stage record, and correct it into flows and volumes."""
        folder = self.places.reports_folder / f"record_{safe_name(assessment.station_id)}"
        writes_back = self.session.binding.may_write_to(file_of(self.session.layers["stations"]))
        station_id = assessment.station_id
        has_record = assessment.entry.record is not None or bool(
            assessment.entry.rows["readings"].size
        )
        key = folder, has_record  # A window keeps its typing only while these hold.
        if key not in self._record_dialogs:
            self._record_dialogs[key] = RecordDialog(self.parent, folder, has_record=has_record)
        dialog = self._record_dialogs[key]
        if not dialog.exec():
            return

        def show(results: dict[str, Any]) -> None:
            # The next file must not inherit this one's offset or unit.
            self._record_dialogs.pop(key).deleteLater()
            show_made(self.parent, self.runner, results["REPORT"])

        values = dialog.values(self.session.binding.parameters(self.session.project))
        if values["READINGS_FILE"] or assessment.entry.record:
            values["READINGS"] = None
        self.runner.run(
            "record", {**values, "STATION_ID": station_id, "WRITE_BACK": writes_back}, show
        )

    def adopt(self, assessment: Assessment, *, withdraws: bool = False) -> None:
        """Open the dialog that issues or withdraws a rating, and run what it asks for."""
        if not can_be_issued(assessment) and not can_withdraw(assessment):
            text = tr("A rating is issued from a survey, at a station whose data are sound.")
            self.runner.say(text, Qgis.MessageLevel.Warning)
            return
        if not self.importer.may_write(tr("Issuing"), "stations", "rating_history"):
            return
        dialog = AdoptionDialog(self.parent, assessment, withdraws=withdraws)
        if dialog.exec() and self.places.require_tables("rating_history"):
            name, typed = dialog.job
            own = {"STATION_ID": assessment.station_id, "REPORTS": str(self.places.reports_folder)}
            self.runner.run(name, {**typed, **own})
        dialog.deleteLater()

    def open_report(self, assessment: Assessment) -> None:
        """Open the station's report, which is renewed first if the station has changed."""
        parameters = {
            "STATION_ID": assessment.station_id,
            "REPORTS": str(self.places.reports_folder),
        }
        self.runner.run(
            "assess", parameters, lambda results: open_file(results["INDEX"]), warns=False
        )

    def _map_centre(self) -> QgsPointXY | None:
        """Give the centre of the map in degrees; None if it has none."""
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
        """Write the station's report as a PDF, and open it."""
        self._print("stationpdf", assessment)

    def digging_plan(self, assessment: Assessment) -> None:
        """Write the outline to dig as KML, and its levels as CSV, for a contractor."""
        folder, name = self.places.reports_folder, safe_name(assessment.station_id)
        folder = unused_path(folder, f"{name} digging plan {dt.date.today()}")
        files = {"DIG": folder / "outline.kml", "LEVELS": folder / "levels.csv"}
        own = {"STATION_ID": assessment.station_id, **{key: str(f) for key, f in files.items()}}
        self.runner.run("poolplan", own, lambda _: show_made(self.parent, self.runner, folder))

    def certificate(self, assessment: Assessment, starting: dt.date | None = None) -> None:
        """Write and open the certificate of the rating issued from a day, or else of the last."""
        self._print("certificate", assessment, VALID_FROM=starting and str(starting))

    def _print(self, name: str, assessment: Assessment, **more: Any) -> None:
        own = {"STATION_ID": assessment.station_id, "FOLDER": str(self.places.reports_folder)}
        self.runner.run(
            name,
            {**own, **more},
            lambda results: open_made(self.runner, results["FILES"][0]),
            warns=False,
        )
