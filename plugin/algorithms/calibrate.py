"""weirrating:calibrate."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputString

from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Calibrate(Algorithm):
    identifier = "calibrate"
    section = "issue"
    page = "calibration"

    def displayName(self) -> str:
        return tr("Calibrate to gaugings")

    def shortHelpString(self) -> str:
        return tr(
            "Shows a station's rating as its gaugings correct it, and says what they found. "
            "Turn calibration on, and then adopt the rating like any other."
        )

    def declare(self) -> None:
        self.add_one_station()
        self.add_step_output()
        self.add_switch("SAVE", tr("Turn calibration on"), tr("Otherwise it is only a preview."))
        self.add_output(
            "OUTPUT", tr("Calibrated rating"), tr("Beside the formula's."), optional=True
        )
        self.addOutput(QgsProcessingOutputString("FOUND", tr("What was found")))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import CALIBRATION_FIELDS, calibration_rows, calibration_text
        from ...rating_core.schema import STATIONS
        from ..layers.inputs import InputWriter
        from ..layers.sink import plain_output
        from ..toolbox.saving import save_edit

        call.read_to_edit_one_station()
        (assessment,) = call.assessments()
        preview = assessment.with_calibration()
        found = calibration_text(preview)
        is_calibrated = preview.ratings.latest.pool.station.correction is not None
        (call.tell if is_calibrated else call.warn)([f"{assessment.station_id}: {found}"])
        outputs = call.write("OUTPUT", plain_output(CALIBRATION_FIELDS, calibration_rows(preview)))
        if call.switch("SAVE") and is_calibrated:
            writer = InputWriter.of(call.layers, STATIONS)
            writer.update(assessment.entry.row, {"calibrate": True})
            save_edit(call, writer)
        return {**outputs, "FOUND": found, "STEP": call.step}
