"""Declare the algorithms that make a network, fill it and check it."""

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
    QgsProcessingParameterRasterLayer,
)

from ...rating_core.model.defaults import LEAVE_OUT
from ..application import tr
from .base import Algorithm, NetworkMaker, SurveyImporter


class Check(Algorithm):
    identifier = "check"
    section = "data"
    page = "importing"
    title = tr("Check a network")
    summary = tr("Lists every error and warning at once, each as a point at its station.")

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_output(
            "OUTPUT", tr("Problems"), tr("Each names its station, its field and the mend.")
        )
        self.addOutput(QgsProcessingOutputNumber("ERRORS", tr("Errors")))


class CreateExample(NetworkMaker):
    identifier = "example"
    page = "tutorial"
    title = tr("Create the example network")
    summary = tr(
        "Creates and assesses a made-up catchment, with the silted laboratory pools of WRC "
        "Report 442/1/95 beside it."
    )

    def declare(self) -> None:
        self.add_open()
        self.add_folder(tr("The folder gets example.gpkg and its reports."))
        self.addOutput(QgsProcessingOutputString("OUTPUT", tr("Network file")))


class CreateNetwork(NetworkMaker):
    identifier = "createnetwork"
    title = tr("Create an empty network")
    summary = tr("Creates a GeoPackage with every table of a network. It never replaces a file.")

    def declare(self) -> None:
        self.add_open()
        file = QgsProcessingParameterFileDestination(
            "OUTPUT", tr("Network file"), "GeoPackage (*.gpkg)"
        )
        self.add(file, tr("Choose a name that is not in use."))


class ImportFiles(NetworkMaker):
    identifier = "importfiles"
    page = "importing"
    title = tr("Import a folder of files")
    summary = tr(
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
        self.add(network, tr("The network is created if it is absent, and otherwise added to."))
        crs = QgsProcessingParameterCrs("CRS", tr("Coordinate system"), optional=True)
        self.add(crs, tr("It applies to the eastings and northings of files that name none."))
        self.add_date_order()
        self.add_profile()
        self.add_replace()
        self.add_open()
        self.add_output(
            "OUTPUT",
            tr("Import log"),
            tr("It says what was done with each file."),
            optional=True,
            by_default=False,
        )
        self.addOutput(QgsProcessingOutputNumber("IMPORTED", tr("Tables imported")))
        self.addOutput(QgsProcessingOutputNumber("LEFT_OUT", tr("Tables left out")))
        self.add_step_output()


class ImportSurvey(SurveyImporter):
    identifier = "importsurvey"
    title = tr("Import a survey")
    summary = tr(
        "Adds a surveyor's file to the pool surveys: chainage and level, tape and rod, or "
        "coordinates. A repeat survey goes on the axis of the earlier ones."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_station_id()
        forms = tr(
            "It may be text, a workbook, LandXML, HEC-RAS geometry, or a 3D drawing such as DXF."
        )
        self.add_file("FILE", tr("Survey file"), forms, optional=False)
        self.add_text(
            "SECTION", tr("Section name"), tr("If not set, all of the file's sections are taken.")
        )
        crs = QgsProcessingParameterCrs("CRS", tr("Coordinate system"), optional=True)
        self.add(crs, tr("With none, the eastings and northings are taken as a site grid."))
        codes = tr("Shots with any of these words in their code are not on the bed.")
        self.add_text("LEAVE_OUT", tr("Codes to leave out"), codes, default=LEAVE_OUT)
        self.add_survey_options(
            tr("The default is the first date in the file."),
            tr("It applies to distances and levels whose header gives no unit."),
        )


class SampleSection(SurveyImporter):
    identifier = "samplesection"
    title = tr("Import a survey from bathymetry")
    summary = tr(
        "Samples a raster of bed levels along a drawn line, and adds it to the pool surveys."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_station_id()
        self.add(
            QgsProcessingParameterRasterLayer("RASTER", tr("Bathymetry")),
            tr("The raster must hold levels, and not depths."),
        )
        self.add(
            QgsProcessingParameterBand("BAND", tr("Band"), 1, "RASTER", optional=True),
            tr("This band holds the levels."),
        )
        line = QgsProcessingParameterFeatureSource(
            "LINE", tr("Section line"), [QgsProcessing.SourceType.TypeVectorLine]
        )
        self.add(line, tr("Give or select one line, drawn from the left bank to the right."))
        self.add_text("SECTION", tr("Section name"), tr("If not set, it is named for its place."))
        upstream = tr("If not set, it is measured from the weir's line or from another section.")
        self.add_number("DISTANCE", tr("Distance upstream (m)"), upstream, least=0)
        self.add_survey_options(
            tr("Give the day on which the raster was surveyed."),
            tr("The raster's levels are in this unit."),
            needs_date=True,
        )


class Undo(Algorithm):
    identifier = "undo"
    section = "data"
    page = "writing"
    title = tr("Undo a change")
    summary = tr(
        "Takes back an edit, an import, an issue or a withdrawal by the network's journal, "
        "and assesses its stations again."
    )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.removeParameter("STATION_ID")
        self.add_text(
            "STEP",
            tr("Step"),
            tr("Give the step that an algorithm returned, or leave it empty for your last."),
        )
        self.addOutput(QgsProcessingOutputString("UNDONE", tr("The step that was undone")))
