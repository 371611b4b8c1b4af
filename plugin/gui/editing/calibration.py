"""Preview a station's calibration, and turn it on or off."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QDialogButtonBox, QWidget

from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.outputs.figures.curves import draw_calibration
from ....rating_core.outputs.tables import calibration_text
from ....rating_core.verdict.assessment import Assessment
from ...application import tr
from ...runner import Runner
from ...storage.changes.change import Change
from ...storage.changes.inputs import InputWriter
from ...storage.layers.layer_network import LayerNetwork
from ..plot import Plot
from ..widgets import column, dialog_buttons, paragraph
from .saving import SavingDialog


class CalibrationDialog(SavingDialog):
    """A preview of a station's calibration, whose OK button turns it on or off."""

    def __init__(
        self, parent: QWidget, runner: Runner, layers: LayerNetwork, assessment: Assessment
    ) -> None:
        super().__init__(
            parent, tr("Calibration of {}").format(assessment.station_id), runner, layers
        )
        self.entry = layers.network.entry(assessment.station_id)
        self.was_on = assessment.station.calibrate
        preview, plot = assessment.with_calibration(), Plot()
        self.found = paragraph(calibration_text(preview))
        buttons = dialog_buttons(self, "calibration")
        ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        ok.setText(tr("Stop calibrating") if self.was_on else tr("Use this calibration"))
        ok.setEnabled(self.was_on or preview.ratings.latest.pool.station.correction is not None)
        if self.was_on:
            buttons.button(QDialogButtonBox.StandardButton.Cancel).setDefault(True)
        self.note.setText(tr("The rating in force stays as it is until you issue a new one."))
        self.setLayout(column(self.found, plot, self.note, buttons, grows=plot, margin=8))
        self.resize(720, 520)
        plot.show_figure(draw_calibration, preview)

    def state(self) -> Any:
        return None

    def changes(self) -> tuple[str, list[Change]]:
        writer = InputWriter.of(self.layers, STATIONS)
        writer.update(self.entry.row, {"calibrate": not self.was_on})
        return self.entry.station_id, [writer.change]
