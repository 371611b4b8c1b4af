"""Declare the algorithms that turn readings into flows."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputHtml,
    QgsProcessingOutputMultipleLayers,
    QgsProcessingOutputNumber,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
)
from qgis.PyQt.QtCore import QLocale

from ..application import tr
from .base import Algorithm, ReadingsConverter


class Discharge(ReadingsConverter):
    identifier = "discharge"
    title = tr("Discharge from readings")
    summary = tr(
        "Gives each reading its discharge, uncertainty and flags, on the pool as it was then. "
        "A tailwater or a crest tapping corrects for drowned flow."
    )

    def declare(self) -> None:
        self.add_readings()
        self.add_output(
            "OUTPUT", tr("Discharges"), tr("It has the readings in order, with their results.")
        )


class _RecordTotals(ReadingsConverter):
    """An algorithm that cleans a stage record, and sums it."""

    def add_record(self) -> None:
        """Add the readings, and the options for cleaning and summing them."""
        self.add_readings()
        months = [QLocale().monthName(month) for month in range(1, 13)]
        self.add_choice(
            "WATER_YEAR",
            tr("The water year starts in"),
            tr("Yearly figures run from the first of this month."),
            months,
            default=9,
        )
        gap = tr("If not set, each step is judged by the steps around it.")
        self.add_number(
            "MAX_GAP", tr("Longest step that is no gap (hours)"), gap, least=0.001, advanced=True
        )
        self.add_switch(
            "AS_LOGGED",
            tr("Use the stages as logged"),
            tr("They are summed with no screening, checks, edits or filling."),
            advanced=True,
        )


class Record(_RecordTotals):
    identifier = "record"
    title = tr("Correct a flow record")
    summary = tr(
        "Cleans a stage record, and corrects it with the pool as it was at each reading. "
        "Writes the series, daily means, volumes, a report and a yearbook, and the volume that "
        "the rating in force missed."
    )

    def declare(self) -> None:
        self.add_record()
        self.add_switch(
            "WRITE_BACK",
            tr("Write the volumes to the stations"),
            tr("The stations get the corrected volume and that missed, with their margins."),
            default=True,
        )
        self.add_folder(tr("The folder gets the CSV files and the reports."))
        self.addOutput(QgsProcessingOutputHtml("REPORT", tr("Flow record")))
        self.addOutput(QgsProcessingOutputNumber("MISSED_M3", tr("Volume missed (m³)")))


class Yearbook(_RecordTotals):
    identifier = "yearbook"
    title = tr("Yearbook")
    summary = tr(
        "Prints a page for each water year of a stage record: daily means with their grades, "
        "monthly figures, the peak, low flows, runoff and flow duration."
    )

    def declare(self) -> None:
        self.add_record()
        year = QgsProcessingParameterNumber(
            "YEAR", tr("Only the year that starts in"), optional=True
        )
        self.add(year, tr("Give 2024 for the water year 2024/25. If not set, all are printed."))
        forms = [tr("PDF"), tr("Web page"), tr("Workbook")]
        self.add_choice("FORMAT", tr("Format"), tr("Each station gets one file."), forms)
        self.add_folder(tr("The files are saved here."))
        self.addOutput(QgsProcessingOutputMultipleLayers("FILES", tr("Files written")))


class RodFlows(Algorithm):
    identifier = "rodflows"
    section = "flows"
    page = "methods"
    title = tr("Spot flows from rod readings")
    summary = tr(
        "Gives the flow over a silted-in weir from a half-inch square rod stood on the "
        "crest, by Corey and McFall. Readings outside their tests are flagged."
    )

    def declare(self) -> None:
        self.add_table(
            "READINGS", tr("Rod readings"), tr("The layer has one row for each reading.")
        )
        for name, label, help_text, default in (
            (
                "READING_FIELD",
                tr("Field of readings"),
                tr("It holds the water's height on the rod's upstream face."),
                "reading",
            ),
            (
                "WIDTH_FIELD",
                tr("Field of crest widths"),
                tr("A width is measured across the stream."),
                "width",
            ),
            (
                "CONTRACTED_FIELD",
                tr("Field for end contractions"),
                tr("It holds yes or no. With no field, every weir is of full width."),
                None,
            ),
        ):
            self.add(
                QgsProcessingParameterField(name, label, default, "READINGS", optional=True),
                help_text,
            )
        units = [tr("Metres and m³/s"), tr("Feet and cusecs")]
        self.add_choice(
            "UNIT", tr("Units"), tr("They apply to the readings, the widths and the result."), units
        )
        self.add_output(
            "OUTPUT", tr("Spot flows"), tr("It has the readings, with their discharge and flags.")
        )
