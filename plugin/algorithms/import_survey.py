"""weirrating:importsurvey."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateTransform, QgsProcessingParameterCrs, QgsProcessingParameterFile

from ...rating_core.defaults import LEAVE_OUT
from ..application.text import tr
from ..toolbox.families import SurveyImporter

if TYPE_CHECKING:
    from ...rating_core.files import Table
    from ...rating_core.tables import ReadOptions
    from ..toolbox.call import Call


class ImportSurvey(SurveyImporter):
    identifier = "importsurvey"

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
            tr("Text, a workbook, LandXML, HEC-RAS geometry, or a 3D drawing such as DXF or KML."),
        )
        self.add_text("SECTION", tr("Section name"), tr("Where the file holds several."))
        crs = QgsProcessingParameterCrs("CRS", tr("Coordinate system"), optional=True)
        self.add(crs, tr("Of the eastings and northings. If not set, they are a site grid."))
        codes = tr("Shots with any of these words in their code are not on the bed.")
        self.add_text("LEAVE_OUT", tr("Codes to leave out"), codes, default=LEAVE_OUT)
        self.add_survey_options(
            tr("If not set, the first date in the file."),
            tr("Of distances and levels whose header gives none."),
        )

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.survey_import import SurveyOptions
        from ..layers.geometry import degrees, transformed
        from ..toolbox.survey_saving import save_survey

        survey = SurveyOptions(section=call.text("SECTION"), leave_out=call.text("LEAVE_OUT"))
        crs = call.crs("CRS")
        if crs.isValid():
            transform = QgsCoordinateTransform(crs, degrees(), call.context.transformContext())
            survey = replace(survey, to_degrees=partial(transformed, transform=transform))
        return save_survey(call, partial(_survey_table, call), survey)


def _survey_table(call: Call, options: ReadOptions) -> Table:
    """Of a drawing with several layers, the one that holds most."""
    from ...rating_core.importing import MAP_SUFFIXES
    from ...rating_core.schema import SURVEY_FILE
    from ...rating_core.tables import Profile, read_table
    from ..layers.incoming import incoming_files

    path = call.path("FILE")
    if path.suffix.lower() not in MAP_SUFFIXES:
        return read_table(path, SURVEY_FILE, options)
    tables = [next(each.stream(Profile(), None)) for each in incoming_files([path], None)]
    table = max(tables, key=lambda each: each.vertices.row.size if each.vertices else 0)
    if sum(len(each) > 0 for each in tables) > 1:
        call.warn([tr("{} has several layers, of which the largest was read.").format(path.name)])
    return table
