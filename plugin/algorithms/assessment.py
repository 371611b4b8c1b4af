"""Declare the algorithms that judge stations, and plan their work."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)

from ..application import tr
from .base import Algorithm, RatingIssuer


class Assess(Algorithm):
    identifier = "assess"
    section = "assess"
    page = "statuses"
    title = tr("Assess stations")
    summary = tr(
        "Rates each station on its rated survey and on its latest, and maps which need a new "
        "rating. A station that cannot be rated gets the status error, and the rest go on."
    )

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_readings_for_reports()
        self.add_assessment_options()
        self.add_switch(
            "WRITE_BACK",
            tr("Write the results into the stations and surveys"),
            tr("Every result is written, or none is."),
        )
        self.add_switch(
            "OVERWRITE",
            tr("Overwrite my own fields of the same name"),
            tr("If this is off, such a result goes in a field that starts with wr_."),
            advanced=True,
        )
        self.add_output(
            "OUTPUT",
            tr("Assessed stations"),
            tr("It is a copy of the stations, with their results."),
            optional=True,
        )
        self.add_output(
            "RATINGS",
            tr("Rating tables"),
            tr("The latest survey's rating is given at 1 cm steps."),
            optional=True,
            by_default=False,
        )
        self.add_output(
            "POOLS",
            tr("Assessed surveys"),
            tr("It is a copy of the surveys, with their Ap and Pe."),
            optional=True,
            by_default=False,
        )
        self.add_reports(
            tr("The folder gets each station's report, and the network's as index.html.")
        )
        self.addOutput(QgsProcessingOutputHtml("INDEX", tr("Stations by urgency")))
        self.addOutput(QgsProcessingOutputNumber("ERRORS", tr("Stations in error")))
        self.addOutput(QgsProcessingOutputString("CHANGED", tr("What changed, a line for each")))


class Dig(Algorithm):
    identifier = "dig"
    section = "assess"
    page = "verdict"
    title = tr("What to dig")
    summary = tr(
        "Gives the level and the volume to dig at each station, and its rating under further silt."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_number(
            "TOLERANCE",
            tr("Rating error to get under (%)"),
            tr("The default is the threshold for watching."),
            least=0.01,
        )
        self.add_number(
            "POOL_LENGTH",
            tr("Pool length (m)"),
            tr("The default is each station's own length."),
            least=0.01,
        )
        self.add_number(
            "FURTHER_SILT",
            tr("Further silt (m)"),
            tr("The second output rates the pool under this much more silt."),
            default=0.1,
            least=0,
        )
        self.add_output("OUTPUT", tr("What to dig"), tr("It has one point for each station."))
        self.add_output(
            "RATINGS",
            tr("Ratings under further silt"),
            tr("Each rating is given at 1 cm steps."),
            optional=True,
        )


class Forecast(Algorithm):
    identifier = "forecast"
    section = "assess"
    page = "verdict"
    title = tr("Forecast the silt")
    summary = tr(
        "Gives the rate of silting, the day on which the rating error will reach its "
        "threshold, and a date for the next survey."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_output("OUTPUT", tr("Forecast"), tr("It has one point for each station."))


class Gaugings(Algorithm):
    identifier = "gaugings"
    section = "assess"
    page = "verdict"
    title = tr("Compare with gaugings or an agency's table")
    summary = tr(
        "Gives each gauging's residual from the rating of its day, "
        "the bias with its confidence "
        "interval, a test for a trend, and the error of an agency's own rating table."
    )

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        gaugings = tr("Give a table or a USGS RDB file, for the one station chosen.")
        self.add_file("GAUGINGS_FILE", tr("Gaugings in a file"), gaugings)
        rating = tr("Give a CSV or a USGS RDB file, for the one station chosen.")
        self.add_file("RATING_FILE", tr("Agency's table in a file"), rating)
        self.add_assessment_options()
        self.add_output(
            "OUTPUT",
            tr("Bias by station"),
            tr("It gives the bias, its trend, and the error of the agency's table."),
        )
        self.add_output(
            "RESIDUALS", tr("Residuals"), tr("It has one row for each gauging."), optional=True
        )
        self.add_reports(tr("The reports draw the gaugings and the table on the curves."))
        self.addOutput(QgsProcessingOutputHtml("INDEX", tr("Reports")))


class WorkPlan(Algorithm):
    identifier = "workplan"
    section = "assess"
    page = "reports"
    title = tr("Work plan")
    summary = tr(
        "Writes what to do at each station, the most urgent first, with the volumes to dig."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_output("OUTPUT", tr("Work plan"), tr("It has one row for each station."))


class FieldSheets(RatingIssuer):
    identifier = "fieldsheets"
    section = "assess"
    page = "fieldwork"
    title = tr("Field sheets")
    summary = tr(
        "Writes what a field trip takes: a page to print for each station, a workbook to fill "
        "in and import, and a GPX file of the stations and their pegs."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_stations_and_folder(
            tr("The three files go here. A workbook that is filled in is kept.")
        )


class PoolPlans(Algorithm):
    identifier = "poolplan"
    section = "assess"
    page = "pools"
    title = tr("Pools in plan")
    summary = tr(
        "Draws each pool's weir and sections, its silt by thickness, and the area to "
        "dig with its "
        "levels. A tape survey needs the weir's line to be drawn first."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        for name, title, help_text in (
            ("LINES", tr("Weirs and sections"), tr("They are those of the latest survey.")),
            ("SILT", tr("Silt"), tr("It has an area for each class of thickness.")),
            ("DIG", tr("Areas to dig"), tr("Each has its level and its volume.")),
            ("LEVELS", tr("Levels to dig to"), tr("They lie a metre apart, along the sections.")),
        ):
            self.add_output(name, title, help_text, optional=True)
