"""Algorithms that create, fill and check a network."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBand,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ...rating_core.survey_import.options import SurveyOptions
from ..application.text import tr
from .base import Algorithm


class _Creator(Algorithm):
    section, page = "data", "data"

    def add_open(self) -> None:
        help_text = tr("With its forms, relations and styles, as the project's network.")
        self.add_switch("OPEN", tr("Open it in the project"), help_text, default=True)


class CreateNetwork(_Creator):
    identifier, work = "createnetwork", "create:create_network"

    def displayName(self) -> str:
        return tr("Create an empty network")

    def shortHelpString(self) -> str:
        return tr("Creates a GeoPackage with every table of a network. It never replaces a file.")

    def declare(self) -> None:
        self.add_open()
        file = QgsProcessingParameterFileDestination(
            "OUTPUT", tr("Network file"), "GeoPackage (*.gpkg)"
        )
        self.add(file, tr("A name that is not in use."))


class CreateExample(_Creator):
    identifier, work, page = "example", "create:create_example", "tutorial"

    def displayName(self) -> str:
        return tr("Create the example network")

    def shortHelpString(self) -> str:
        return tr(
            "Creates and assesses a made-up catchment, with the silted laboratory pools of WRC "
            "Report 442/1/95 beside it."
        )

    def declare(self) -> None:
        self.add_open()
        folder = QgsProcessingParameterFolderDestination("FOLDER", tr("Folder"))
        self.add(folder, tr("For example.gpkg and its reports."))
        self.addOutput(QgsProcessingOutputString("OUTPUT", tr("Network file")))


class ImportFiles(_Creator):
    identifier, work, page = "importfiles", "importing:import_files", "importing"

    def displayName(self) -> str:
        return tr("Import a folder of files")

    def shortHelpString(self) -> str:
        return tr(
            "Copies station lists, crests, surveys, gaugings, agency ratings and stage records "
            "into a network, and assesses it. Your files are left as they are. It says what it did "
            "with each, and leaves out any that the import window would ask about."
        )

    def declare(self) -> None:
        folder = QgsProcessingParameterFile(
            "FOLDER", tr("Folder"), QgsProcessingParameterFile.Behavior.Folder
        )
        self.add(folder, tr("It is searched with its subfolders."))
        network = QgsProcessingParameterFileDestination(
            "NETWORK", tr("Network file"), "GeoPackage (*.gpkg)"
        )
        network.setMetadata({"widget_wrapper": {"dontconfirmoverwrite": True}})
        self.add(network, tr("Created if it is absent, and otherwise added to."))
        crs = QgsProcessingParameterCrs("CRS", tr("Coordinate system"), optional=True)
        self.add(crs, tr("Of eastings and northings, in files that name none."))
        self.add_date_order()
        self.add_switch(
            "REPLACE", tr("Replace a survey of the same date"), tr("Otherwise it is refused.")
        )
        self.add_open()
        self.add_output(
            "OUTPUT",
            tr("Import log"),
            tr("What was done with each file."),
            optional=True,
            by_default=False,
        )
        self.addOutput(QgsProcessingOutputNumber("IMPORTED", tr("Tables imported")))
        self.addOutput(QgsProcessingOutputNumber("LEFT_OUT", tr("Tables left out")))
        self.add_step_output()


class Check(Algorithm):
    identifier, section, work, page = "check", "data", "check:check", "data"

    def displayName(self) -> str:
        return tr("Check a network")

    def shortHelpString(self) -> str:
        return tr("Lists every error and warning at once, each as a point at its station.")

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_output(
            "OUTPUT", tr("Problems"), tr("Each names its station, its field and the mend.")
        )
        self.addOutput(QgsProcessingOutputNumber("ERRORS", tr("Errors")))


class _Importer(Algorithm):
    section, page = "data", "surveys"

    def add_station(self) -> None:
        self.add_network()
        self.add(QgsProcessingParameterString("STATION_ID", tr("Station")), tr("Its code."))

    def add_survey_options(self) -> None:
        self.add_date(
            "SURVEY_DATE", tr("Survey date"), tr("If not set, the first date in the file.")
        )
        units = [tr("As the headers say, else metres"), tr("Feet"), tr("US survey feet")]
        self.add_choice(
            "UNIT", tr("Unit"), tr("Of distances and levels whose header gives none."), units
        )
        offset = tr("Added to every level. For tape and rod, the height of the instrument.")
        self.add_number("LEVEL_OFFSET", tr("Level offset (m)"), offset)
        bank = tr("Looking downstream. Not needed where an earlier survey has coordinates too.")
        self.add_switch("FROM_RIGHT", tr("It began on the right bank"), bank)
        self.add_switch(
            "REPLACE", tr("Replace a survey of the same date"), tr("Otherwise it is refused.")
        )
        self.addOutput(QgsProcessingOutputNumber("POINTS", tr("Points imported")))
        self.add_step_output()


class ImportSurvey(_Importer):
    identifier, work = "importsurvey", "surveys:import_survey"

    def displayName(self) -> str:
        return tr("Import a survey")

    def shortHelpString(self) -> str:
        return tr(
            "Adds a surveyor's file to the pool surveys: chainage and level, tape and rod, or "
            "coordinates. A repeat survey goes on the axis of the earlier ones."
        )

    def declare(self) -> None:
        self.add_station()
        self.add(
            QgsProcessingParameterFile("FILE", tr("Survey file")),
            tr("Text, xlsx, LandXML, HEC-RAS geometry, or a 3D drawing such as DXF or KML."),
        )
        self.add_text("SECTION", tr("Section name"), tr("Where the file holds several."))
        crs = QgsProcessingParameterCrs("CRS", tr("Coordinate system"), optional=True)
        self.add(crs, tr("Of the eastings and northings. If not set, they are a site grid."))
        codes = tr("Shots with any of these words in their code are not on the bed.")
        self.add_text("LEAVE_OUT", tr("Codes to leave out"), codes, default=SurveyOptions.leave_out)
        self.add_survey_options()


class SampleSection(_Importer):
    identifier, work = "samplesection", "surveys:sample_section"

    def displayName(self) -> str:
        return tr("Import a survey from bathymetry")

    def shortHelpString(self) -> str:
        return tr(
            "Samples a raster of bed levels along a drawn line, and adds it to the pool surveys."
        )

    def declare(self) -> None:
        self.add_station()
        self.add(
            QgsProcessingParameterRasterLayer("RASTER", tr("Bathymetry")), tr("Levels, not depths.")
        )
        self.add(
            QgsProcessingParameterBand("BAND", tr("Band"), 1, "RASTER", optional=True),
            tr("That holds the levels."),
        )
        line = QgsProcessingParameterFeatureSource(
            "LINE", tr("Section line"), [QgsProcessing.SourceType.TypeVectorLine]
        )
        self.add(line, tr("One line, or one selected, from the left bank to the right."))
        self.add_survey_options()


class Undo(Algorithm):
    identifier, section, work, page = "undo", "data", "undoing:undo", "writing"

    def displayName(self) -> str:
        return tr("Undo a change")

    def shortHelpString(self) -> str:
        return tr(
            "Takes back an edit, an import, an adoption or a withdrawal by the network's journal, "
            "and assesses its stations again."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.removeParameter("STATION_ID")
        self.add_text("STEP", tr("Step"), tr("As its algorithm gave it. By default your own last."))
        self.addOutput(QgsProcessingOutputString("UNDONE", tr("The step that was undone")))
