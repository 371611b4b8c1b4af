"""Algorithms that issue ratings and hand them on."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputBoolean,
    QgsProcessingOutputMultipleLayers,
    QgsProcessingOutputString,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from ..application.text import tr
from .base import Algorithm


class _Issuer(Algorithm):
    section, page = "issue", "issuing"

    def add_folder(self, help_text: str) -> None:
        several = tr("Their codes, one on a line.")
        self.add_text("STATION_IDS", tr("Only these stations"), several, advanced=True, lines=True)
        self.add(QgsProcessingParameterFolderDestination("FOLDER", tr("Folder")), help_text)
        self.addOutput(QgsProcessingOutputMultipleLayers("FILES", tr("Files written")))

    def add_one_station(self) -> None:
        self.add_network(with_measurements=True, issues=True)
        self.add_assessment_options()
        self.removeParameter("STATION_ID")
        self.add(QgsProcessingParameterString("STATION_ID", tr("Station")), tr("Its code."))

    def add_note_and_results(self) -> None:
        self.add_text("NOTE", tr("Note"), tr("Why it is done."))
        reports = QgsProcessingParameterFolderDestination(
            "REPORTS", tr("Reports"), optional=True, createByDefault=False
        )
        self.add(reports, tr("Where to renew the station's report."))
        self.addOutput(QgsProcessingOutputString("STATUS", tr("New status")))
        self.add_step_output()


class History(_Issuer):
    identifier, work = "ratinghistory", "issuing:history"

    def displayName(self) -> str:
        return tr("Rating history")

    def shortHelpString(self) -> str:
        return tr("Gives one rating table for each survey of each station.")

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_output("OUTPUT", tr("Ratings by survey"), tr("At 1 cm steps."))


class Adopt(_Issuer):
    identifier, work = "adopt", "issuing:adopt_rating"

    def displayName(self) -> str:
        return tr("Adopt the new rating")

    def shortHelpString(self) -> str:
        return tr(
            "Issues the rating of a station's latest survey, from a day that you choose. Stores "
            "the table with all that is needed to reproduce it, and assesses the station again."
        )

    def declare(self) -> None:
        self.add_one_station()
        self.add_switch(
            "DESPITE_POOL",
            tr("Adopt even if the pool needs clearing"),
            tr("The table keeps its flags."),
        )
        self.add_date("VALID_FROM", tr("In force from"), tr("By default, the day assessed."))
        self.add_text("ISSUED_BY", tr("Issued by"), tr("A name, kept with the rating."))
        self.add_note_and_results()
        self.addOutput(QgsProcessingOutputBoolean("ISSUED", tr("A new rating was issued")))


class Withdraw(_Issuer):
    identifier, work = "withdrawrating", "issuing:withdraw_rating"

    def displayName(self) -> str:
        return tr("Withdraw the issued rating")

    def shortHelpString(self) -> str:
        return tr(
            "Ends the last rating issued for a station, so that the one before it is in force "
            "again. Its row is kept."
        )

    def declare(self) -> None:
        self.add_one_station()
        first_day = tr(
            "By default, the day assessed. From its own first day, it never was in force."
        )
        self.add_date("WITHDRAWN_ON", tr("No longer in force from"), first_day)
        self.add_note_and_results()


class Export(_Issuer):
    identifier, work = "export", "issuing:export"

    def displayName(self) -> str:
        return tr("Export ratings")

    def shortHelpString(self) -> str:
        return tr(
            "Writes ratings for another program, "
            "or as power-law segments with their greatest error."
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
            "IN_FORCE", tr("The rating in force"), tr("Otherwise that of the latest survey.")
        )
        self.add_folder(tr("An earlier export is replaced."))


class StationPdfs(_Issuer):
    identifier, work = "stationpdf", "issuing:station_pdfs"

    def displayName(self) -> str:
        return tr("Station reports as PDF")

    def shortHelpString(self) -> str:
        return tr("Writes each station's report as an A4 PDF.")

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_table(
            "READINGS",
            tr("Stage readings"),
            tr("A stage record, to correct in the reports."),
            optional=True,
        )
        self.add_assessment_options()
        self.add_folder(tr("One PDF for each station."))


class Certificates(_Issuer):
    identifier, work = "certificate", "issuing:certificates"

    def displayName(self) -> str:
        return tr("Rating certificates")

    def shortHelpString(self) -> str:
        return tr(
            "Writes a one-page PDF of each station's issued rating, to be signed. Where none has "
            "been issued, it is a draft of the latest."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_date("VALID_FROM", tr("The rating issued from"), tr("By default, the last."))
        self.add_folder(tr("One PDF for each station."))
