"""Draw a picture of the stations by status, over the project's map, on any thread."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsDistanceArea,
    QgsFeature,
    QgsGeometry,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice, QSize, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPen

from ....rating_core.model.station import Entry
from ....rating_core.outputs.reports.rendering import Picture, data_url
from ....rating_core.outputs.reports.sketch_map import round_length
from ....rating_core.verdict.status import Outcome
from ...storage.layers.geometry import degrees
from ..project import with_margin
from ..renderers import Columns, status_renderer
from ..stations import label_layer

_WIDTH, _HEIGHT = 680, 470  # dots on the page
_PIXELS_PER_DOT = 3


class NetworkMap:
    """The map of a network's PDF.

    Make it on the main thread, where it takes a snapshot of the other layers.
    """

    def __init__(
        self, project: QgsProject, stations: QgsVectorLayer, entries: Sequence[Entry]
    ) -> None:
        self._settings = settings = QgsMapSettings()
        self._points = _points_of(project, entries, settings)
        size = QSize(_WIDTH * _PIXELS_PER_DOT, _HEIGHT * _PIXELS_PER_DOT)
        settings.setOutputSize(size)
        settings.setOutputDpi(96 * _PIXELS_PER_DOT)
        settings.setTransformContext(project.transformContext())
        settings.setFlag(QgsMapSettings.Flag.Antialiasing)
        if not self._points:
            return
        box = QgsGeometry.fromMultiPointXY(list(self._points.values())).boundingBox()
        settings.setExtent(with_margin(QgsRectangle(box), settings.destinationCrs()))
        root = project.layerTreeRoot()
        shown = [each for each in root.layerOrder() if each in root.checkedLayers()]
        is_on_earth = settings.destinationCrs().isValid()
        settings.setLayers([each for each in shown if each is not stations and is_on_earth])
        self._image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
        self._image.fill(Qt.GlobalColor.white)
        self._painter = QPainter(self._image)
        self._backdrop = QgsMapRendererCustomPainterJob(settings, self._painter)
        self._backdrop.prepare()

    def drawn(self, outcomes: Mapping[int, tuple[str, Outcome]]) -> Picture | None:
        """Draw the map; None if no station has a place.

        ``outcomes`` are by row, each with the station's id.
        """
        if not self._points:
            return None
        self._backdrop.renderPrepared()
        settings, layer = QgsMapSettings(self._settings), self._layer(outcomes)
        settings.setLayers([layer])
        settings.setBackgroundColor(QColor(0, 0, 0, 0))
        top = QImage(self._image.size(), self._image.format())
        top.fill(Qt.GlobalColor.transparent)
        painter = QPainter(top)
        QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
        _draw_frame_and_scale(painter, settings)
        painter.end()
        self._painter.drawImage(0, 0, top)
        self._painter.end()
        stream = QBuffer()
        stream.open(QIODevice.OpenModeFlag.WriteOnly)
        self._image.save(stream, "PNG")
        return Picture(data_url(bytes(stream.data()), "png"), _WIDTH, _HEIGHT)

    def _layer(self, outcomes: Mapping[int, tuple[str, Outcome]]) -> QgsVectorLayer:
        names = ("station_id", "status", "reason")
        layer = QgsVectorLayer(
            f"Point?{'&'.join(f'field={n}:string' for n in names)}", "", "memory"
        )
        layer.setCrs(self._settings.destinationCrs())
        features = [QgsFeature(layer.fields()) for _ in self._points]
        for feature, (row, point) in zip(features, self._points.items()):
            station_id, (status, reason) = outcomes[row]
            feature.setAttributes([station_id, str(status), reason and str(reason)])
            feature.setGeometry(QgsGeometry.fromPointXY(point))
        layer.dataProvider().addFeatures(features)
        layer.setRenderer(status_renderer(Columns({name: name for name in names})))
        label_layer(layer, '"station_id"')
        return layer


def _points_of(
    project: QgsProject, entries: Sequence[Entry], settings: QgsMapSettings
) -> dict[int, QgsPointXY]:
    """Give the stations' points by row, and set their coordinate system in ``settings``."""
    places = {
        e.row: e.place for e in entries if e.place and math.isfinite(e.place.x[0] + e.place.y[0])
    }
    points = {row: QgsPointXY(float(p.x[0]), float(p.y[0])) for row, p in places.items()}
    if not any(place.is_geographic for place in places.values()):
        return points
    for crs in (project.crs(), degrees()):
        transform = QgsCoordinateTransform(degrees(), crs, project)
        with suppress(QgsCsException):  # The project's may be of another part of the world.
            if crs.isValid():
                settings.setDestinationCrs(crs)
                return {row: transform.transform(point) for row, point in points.items()}
    return {}


def _draw_frame_and_scale(painter: QPainter, settings: QgsMapSettings) -> None:
    """Draw the map's frame, and its scale bar if it has a coordinate system."""
    size, box, ruler = settings.outputSize(), settings.visibleExtent(), QgsDistanceArea()
    painter.setPen(QPen(Qt.GlobalColor.black, _PIXELS_PER_DOT))
    painter.drawRect(1, 1, size.width() - 3, size.height() - 3)
    if not settings.destinationCrs().isValid():
        return
    ruler.setSourceCrs(settings.destinationCrs(), settings.transformContext())
    ruler.setEllipsoid("EPSG:7030")
    middle = box.center()
    span = ruler.measureLine(middle, QgsPointXY(middle.x() + box.width() / 4, middle.y()))
    if span > 0:
        metres, words = round_length(span)
        left, bottom = 15 * _PIXELS_PER_DOT, size.height() - 15 * _PIXELS_PER_DOT
        painter.drawLine(left, bottom, left + round(size.width() / 4 * metres / span), bottom)
        font = painter.font()
        font.setPixelSize(11 * _PIXELS_PER_DOT)
        painter.setFont(font)
        painter.drawText(left, bottom - 5 * _PIXELS_PER_DOT, words)
