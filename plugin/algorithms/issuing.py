"""Declare the algorithms that make new ratings, issue them and hand them on."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputBoolean,
    QgsProcessingOutputString,
)

from ..application import tr
from .base import Algorithm, RatingIssuer


class Adopt(RatingIssuer):
    identifier = "adopt"
    title = tr("Issue a new rating")
    summary = tr(
        "Issues the rating of a station's latest survey, from a day that you choose. Stores "
        "the table with all that is needed to reproduce it, and assesses the station again."
    )

    def declare(self) -> None:
        self.add_one_station(issues=True)
        self.add_switch(
            "DESPITE_POOL",
            tr("Issue it even if the pool needs clearing"),
            tr("The table is issued with its flags, and the pool still needs clearing."),
        )
        self.add_date(
            "VALID_FROM",
            tr("In force from"),
            tr("The rating starts on this day, which by default is the day assessed."),
        )
        self.add_text("ISSUED_BY", tr("Issued by"), tr("This name is kept with the rating."))
        self.add_note_and_results()
        self.addOutput(QgsProcessingOutputBoolean("ISSUED", tr("A new rating was issued")))


class Calibrate(Algorithm):
    identifier = "calibrate"
    section = "issue"
    page = "calibration"
    title = tr("Calibrate to gaugings")
    summary = tr(
        "Shows a station's rating as its gaugings correct it, and says what they found. "
        "Turn calibration on, and then issue the rating like any other."
    )

    def declare(self) -> None:
        self.add_one_station()
        self.add_step_output()
        self.add_switch(
            "SAVE", tr("Turn calibration on"), tr("If this is off, the run is only a preview.")
        )
        self.add_output(
            "OUTPUT",
            tr("Calibrated rating"),
            tr("It gives the calibrated flows beside the formula's."),
            optional=True,
        )
        self.addOutput(QgsProcessingOutputString("FOUND", tr("What was found")))


class Certificates(RatingIssuer):
    identifier = "certificate"
    title = tr("Rating certificates")
    summary = tr(
        "Writes a one-page PDF of each station's issued rating, to be signed. Where none has "
        "been issued, it is a draft of the latest."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_date(
            "VALID_FROM",
            tr("The rating issued from"),
            tr("Give the rating's first day, or leave it empty for the last rating."),
        )
        self.add_stations_and_folder(tr("The folder gets one PDF for each station."))


class Export(RatingIssuer):
    identifier = "export"
    title = tr("Export ratings")
    summary = tr(
        "Writes ratings for another program, or as power-law segments with their greatest error."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        forms = [
            "CSV",
            tr("Excel workbook"),
            "USGS RDB",
            "Delft-FEWS PI XML",
            tr("SWMM curves"),
            tr("Power-law segments"),
        ]
        self.add_choice(
            "FORMAT", tr("Format"), tr("RDB is in feet and cusecs; the rest are metric."), forms
        )
        self.add_switch(
            "IN_FORCE",
            tr("The rating in force"),
            tr("If this is off, the latest survey's rating is exported."),
        )
        self.add_stations_and_folder(tr("An earlier export is replaced."))


class History(RatingIssuer):
    identifier = "ratinghistory"
    title = tr("Rating history")
    summary = tr("Gives one rating table for each survey of each station.")

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_output(
            "OUTPUT", tr("Ratings by survey"), tr("Each rating is given at 1 cm steps.")
        )


class StationPdfs(RatingIssuer):
    identifier = "stationpdf"
    title = tr("Station reports as PDF")
    summary = tr("Writes each station's report as an A4 PDF.")

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_readings_for_reports()
        self.add_assessment_options()
        self.add_stations_and_folder(tr("The folder gets one PDF for each station."))


class MakeTailwaterCurve(Algorithm):
    identifier = "tailwatercurve"
    section = "issue"
    page = "floods"
    title = tr("Make a tailwater curve")
    summary = tr(
        "Makes the curve from a record of stage and tailwater, or from a section "
        "downstream. With it, the station's rating drowns."
    )

    def declare(self) -> None:
        self.add_one_station()
        self.add_step_output()
        readings = tr("Each row gives a stage and its tailwater.")
        self.add_file("READINGS_FILE", tr("Readings"), readings)
        section = tr("The file gives chainage and level, on the crests' datum.")
        self.add_file("SECTION_FILE", tr("Or a section"), section)
        self.add_number(
            "SLOPE", tr("Slope of the river"), tr("A fall of 1 in 500 is 0.002."), least=0
        )
        self.parameterDefinition("SLOPE").setMetadata({"widget_wrapper": {"decimals": 6}})
        self.add_number(
            "ROUGHNESS", tr("Manning's n"), tr("This is the roughness of the channel."), least=0
        )
        spreads = tr("The default is where the section spreads out.")
        for name, label, help_text in (
            (
                "BANK_ROUGHNESS",
                tr("Manning's n outside the channel"),
                tr("The default is the channel's roughness."),
            ),
            ("LEFT_BANK", tr("Chainage of the left bank (m)"), spreads),
            ("RIGHT_BANK", tr("Chainage of the right bank (m)"), spreads),
        ):
            self.add_number(name, label, help_text, advanced=True)
        self.add_switch(
            "SAVE",
            tr("Make it the station's curve"),
            tr("It replaces any curve that the station has."),
        )
        self.add_output(
            "OUTPUT",
            tr("Tailwater curve"),
            tr("Each row gives a discharge and its level."),
            optional=True,
        )


class Withdraw(RatingIssuer):
    identifier = "withdrawrating"
    title = tr("Withdraw the issued rating")
    summary = tr(
        "Ends the last rating issued for a station, so that the one before it is in force "
        "again. Its row is kept."
    )

    def declare(self) -> None:
        self.add_one_station(issues=True)
        first_day = tr(
            "The default is the day assessed. Give the rating's first day if it should "
            "never have counted."
        )
        self.add_date("WITHDRAWN_ON", tr("No longer in force from"), first_day)
        self.add_note_and_results()
