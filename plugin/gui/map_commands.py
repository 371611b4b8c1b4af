"""Work on the map: place a station, draw its weir or a section, and see its pool."""

from __future__ import annotations

from contextlib import suppress
from importlib.util import find_spec
from typing import Any

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, QTimer

from ...rating_core.model.positions import Positions, line_text
from ...rating_core.model.station import Entry
from ...rating_core.verdict.assessment import Assessment
from ..application import missing_packages_message, tr
from ..mapping.drawing import ClickTool
from ..mapping.pools import SHOWS_FROM, plans_of, show_pools
from ..storage.layers.geometry import degrees
from .job_dialogs import SectionDialog
from .prefetch import Prefetcher
from .station.commands import StationCommands

_MOST_POOLS = 8  # in view at once
_REACH = 0.002  # degrees from a station, within which its pool lies
_LEAST_VIEW = 0.0003  # degrees


class MapCommands(QObject):
    """The panel's map tools. It also draws the pools in view, once the map is zoomed in."""

    def __init__(self, station: StationCommands, prefetcher: Prefetcher) -> None:
        super().__init__(station.parent)
        self.station, self.prefetcher = station, prefetcher
        self.runner, self.canvas = station.runner, station.iface.mapCanvas()
        self.tool: ClickTool | None = None
        self._drawn: list[Entry] = []
        self._timer = QTimer(self, singleShot=True, interval=150, timeout=self._draw_pools)
        self.canvas.extentsChanged.connect(self.look_again)

    def close(self) -> None:
        """Disconnect from the map."""
        self.canvas.extentsChanged.disconnect(self.look_again)
        self._timer.stop()
        if self.tool is not None:
            self.canvas.unsetMapTool(self.tool)

    def look_again(self) -> None:
        """Draw the pools in view, once the map has come to rest."""
        self._timer.start()

    def _to_map(self) -> QgsCoordinateTransform:
        crs = self.canvas.mapSettings().destinationCrs()
        return QgsCoordinateTransform(degrees(), crs, self.runner.session.project)

    def _draw_pools(self) -> None:
        session = self.runner.session
        if self.canvas.scale() > SHOWS_FROM or session.listing is None or not find_spec("shapely"):
            return
        entries = []
        with suppress(QgsCsException):
            to_degrees = QgsCoordinateTransform(
                self._to_map().destinationCrs(), degrees(), session.project
            )
            view = to_degrees.transformBoundingBox(self.canvas.extent()).buffered(_REACH)
            near = (each.entry for each in session.listing.stations)
            entries = [e for e in near if (point := _point_of(e)) and view.contains(point)][
                :_MOST_POOLS
            ]
        if entries != self._drawn:
            self._drawn, thresholds = entries, session.binding.thresholds
            plans = plans_of(self.prefetcher.assessment(each, thresholds) for each in entries)
            show_pools(session.project, session.layers["stations"], plans)

    def zoom_to_pool(self, assessment: Assessment) -> None:
        """Zoom to a station and its pool, and say what is lacking if that has no plan."""
        point, hint = _point_of(assessment.entry), missing_packages_message("shapely")
        lines = [] if hint else plans_of([assessment])[assessment.station_id].lines
        points = [QgsPointXY(*xy) for *_, line in lines for xy in line.coords] or [point]
        if points == [None]:
            self.runner.say(tr("The station has no place on the map."), Qgis.MessageLevel.Info)
            return
        extent = QgsGeometry.fromMultiPointXY(list(filter(None, [*points, point]))).boundingBox()
        extent.combineExtentWith(
            QgsRectangle.fromCenterAndSize(extent.center(), _LEAST_VIEW, _LEAST_VIEW)
        )
        extent.scale(1.3)
        self.canvas.setExtent(self._to_map().transformBoundingBox(extent))
        self.canvas.refresh()
        if not lines:
            text = tr("To see its pool, choose Map, then Draw this station's weir.")
            self.runner.say(hint or text, Qgis.MessageLevel.Info)

    def _ask(self, words: str, count: int, then: Any) -> None:
        self.runner.say(words, Qgis.MessageLevel.Info)
        self.tool = ClickTool(self.canvas, count, then)

    def place_station(self) -> None:
        """Open the editor on a new station, at the point that is clicked."""
        edit = self.station.edit_station
        self._ask(tr("Click where the weir stands."), 1, lambda points: edit(at=points[0]))

    def draw_weir(self, assessment: Assessment) -> None:
        """Save the line between two clicks as the station's weir."""

        def save(points: list[QgsPointXY]) -> None:
            x, y = np.array([(point.x(), point.y()) for point in points]).T
            line = line_text(Positions(x, y, is_geographic=True))
            self.station.save_fields(assessment, {"weir_line": line})

        self._ask(tr("Looking downstream, click the weir's left end, and then its right."), 2, save)

    def draw_section(self, assessment: Assessment) -> None:
        """Sample the raster that lies under two clicks, as a section of the station's pool."""
        words = tr("Looking downstream, click on the left bank, and then on the right.")
        self._ask(words, 2, lambda points: self._sample(assessment, points))

    def _sample(self, assessment: Assessment, points: list[QgsPointXY]) -> None:
        line = QgsGeometry.fromPolylineXY(points)
        rasters = [each for each in self.canvas.layers() if self._has_levels(each, line)]
        if not rasters:
            text = tr("No raster of levels lies under that line. Add one to the map first.")
            self.runner.say(text, Qgis.MessageLevel.Warning)
            return
        dialog = SectionDialog(
            self.station.parent, rasters[0].name(), assessment.entry.site.weir_line is not None
        )
        if dialog.exec() and self.station.importer.may_write(tr("Drawing"), "sections"):
            self._line = QgsVectorLayer("LineString?crs=EPSG:4326", tr("The line"), "memory")
            feature = QgsFeature()
            feature.setGeometry(line)
            self._line.dataProvider().addFeature(feature)
            own = {"STATION_ID": assessment.station_id, "RASTER": rasters[0], "LINE": self._line}
            self.runner.run("samplesection", {**own, **dialog.values()})
        dialog.deleteLater()

    def _has_levels(self, layer: Any, line: QgsGeometry) -> bool:
        if (
            not isinstance(layer, QgsRasterLayer)
            or layer.providerType() != "gdal"
            or layer.bandCount() > 2
        ):
            return False
        to_layer = QgsCoordinateTransform(degrees(), layer.crs(), self.runner.session.project)
        with suppress(QgsCsException):
            return bool(
                layer.extent().intersects(to_layer.transformBoundingBox(line.boundingBox()))
            )
        return False


def _point_of(entry: Entry) -> QgsPointXY | None:
    """Give where a station is in degrees: its point, or else the start of its weir or a section."""
    places = (entry.place, entry.site.weir_line, *(each.plan for each in entry.surveys))
    known = (p for p in places if p is not None and p.is_geographic and np.isfinite(p.x[0]))
    return next((QgsPointXY(float(p.x[0]), float(p.y[0])) for p in known), None)
