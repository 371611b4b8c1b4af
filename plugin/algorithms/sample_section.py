"""weirrating:samplesection."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProcessing,
    QgsProcessingParameterBand,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterRasterLayer,
)

from ...rating_core.problems import MAX_SURVEY_POINTS, InputError
from ..application.text import tr
from ..toolbox.families import SurveyImporter

if TYPE_CHECKING:
    from ..toolbox.call import Call


class SampleSection(SurveyImporter):
    identifier = "samplesection"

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
        self.add_survey_options(tr("It must be set."), tr("Of the raster's levels."))

    def work(self, call: Call) -> dict[str, Any]:
        import numpy as np

        from ...rating_core.files import table_of
        from ...rating_core.survey_import import SurveyOptions
        from ..layers.geometry import degrees, transformed
        from ..toolbox.survey_saving import save_survey

        source, context = call.sources["line"], call.context.transformContext()
        lines = [feature.geometry() for feature in source.features() if feature.hasGeometry()]
        if len(lines) != 1:
            raise InputError(
                tr("{} holds {} lines. Select one, and use it alone.").format(
                    source.name, len(lines)
                )
            )
        (line,), raster = lines, call.rasters["raster"]
        line.transform(QgsCoordinateTransform(source.crs, raster.crs(), context))
        cell = raster.extent().width() / max(raster.xSize(), 1)
        count = int(np.clip(2 * line.length() / cell, 2, MAX_SURVEY_POINTS // 10)) + 1
        points = [
            line.interpolate(min(distance, line.length())).asPoint()
            for distance in np.linspace(0, line.length(), count)
        ]
        band = call.whole("BAND")
        levels = np.array([raster.sample(QgsPointXY(point), band)[0] for point in points])
        found = np.flatnonzero(np.isfinite(levels))
        if found.size < 2:
            raise InputError(
                tr("The raster has no levels under the line. Check that they overlap.")
            )
        if found.size <= found[-1] - found[0]:
            call.warn(
                [tr("The raster has gaps under the line, which were crossed with straight lines.")]
            )
        x, y = np.array([(point.x(), point.y()) for point in points]).T
        longitude, latitude = transformed(
            x, y, QgsCoordinateTransform(raster.crs(), degrees(), context)
        )
        columns = {
            "longitude": longitude.tolist(),
            "latitude": latitude.tolist(),
            "elevation": levels.tolist(),
        }
        return save_survey(call, lambda _: table_of(tr("The raster"), columns), SurveyOptions())
