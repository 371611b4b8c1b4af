"""Algorithms that refine one station's rating: for its gaugings, and for its tailwater."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterFile,
    QgsProcessingParameterString,
)

from ..application.text import tr
from .base import Algorithm


class _Refiner(Algorithm):
    section = "issue"

    def add_one_station(self) -> None:
        self.add_network(with_measurements=True)
        self.add_assessment_options()
        self.removeParameter("STATION_ID")
        self.add(QgsProcessingParameterString("STATION_ID", tr("Station")), tr("Its code."))
        self.add_step_output()


class Calibrate(_Refiner):
    identifier, work, page = "calibrate", "refining:calibrate", "calibration"

    def displayName(self) -> str:
        return tr("Calibrate to gaugings")

    def shortHelpString(self) -> str:
        return tr(
            "Shows a station's rating as its gaugings correct it, and says what they found. "
            "Turn calibration on, and then adopt the rating like any other."
        )

    def declare(self) -> None:
        self.add_one_station()
        self.add_switch("SAVE", tr("Turn calibration on"), tr("Otherwise it is only a preview."))
        self.add_output(
            "OUTPUT", tr("Calibrated rating"), tr("Beside the formula's."), optional=True
        )
        self.addOutput(QgsProcessingOutputString("FOUND", tr("What was found")))


class TailwaterCurve(_Refiner):
    identifier, work, page = "tailwatercurve", "refining:tailwater_curve", "floods"

    def displayName(self) -> str:
        return tr("Make a tailwater curve")

    def shortHelpString(self) -> str:
        return tr(
            "From a record of stage and tailwater, or from a section of the river downstream with "
            "its slope and roughness. With the curve, the station's rating drowns."
        )

    def declare(self) -> None:
        self.add_one_station()
        for name, label, help_text in (
            ("READINGS_FILE", tr("Readings"), tr("With the stage and the tailwater.")),
            ("SECTION_FILE", tr("Or a section"), tr("Chainage and level, on the crests' datum.")),
        ):
            self.add(QgsProcessingParameterFile(name, label, optional=True), help_text)
        self.add_number("SLOPE", tr("Slope of the river"), tr("1 in 500 is 0.002."), least=0)
        self.parameterDefinition("SLOPE").setMetadata({"widget_wrapper": {"decimals": 6}})
        self.add_number("ROUGHNESS", tr("Manning's n"), tr("In the channel."), least=0)
        spreads = tr("If not set, where the section spreads out.")
        for name, label, help_text in (
            ("BANK_ROUGHNESS", tr("Manning's n outside the channel"), tr("If not set, the same.")),
            ("LEFT_BANK", tr("Chainage of the left bank (m)"), spreads),
            ("RIGHT_BANK", tr("Chainage of the right bank (m)"), spreads),
        ):
            self.add_number(name, label, help_text, advanced=True)
        self.add_switch(
            "SAVE", tr("Make it the station's curve"), tr("In place of any that it has.")
        )
        self.add_output("OUTPUT", tr("Tailwater curve"), tr("Discharge and level."), optional=True)
