"""A map tool that takes a point, or the two ends of a line, and then gives the map back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsPointXY, QgsProject, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QColor

from ..storage.layers.geometry import degrees


class ClickTool(QgsMapTool):
    """A tool that waits for ``count`` clicks, and passes them to ``then`` in degrees.

    The right button or Escape gives up.
    """

    def __init__(
        self, canvas: QgsMapCanvas, count: int, then: Callable[[list[QgsPointXY]], None]
    ) -> None:
        super().__init__(canvas)
        self._count, self._then, self._before = count, then, canvas.mapTool()
        self._points: list[QgsPointXY] = []
        self._band = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.LineGeometry)
        self._band.setColor(QColor("#d55e00"))
        self._band.setWidth(3)
        self.setCursor(Qt.CursorShape.CrossCursor)
        canvas.setMapTool(self)
        canvas.setFocus()

    def canvasMoveEvent(self, event: Any) -> None:
        if self._points:
            self._band.movePoint(event.mapPoint())

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            self._leave()
            return
        self._points.append(event.snapPoint())
        self._band.addPoint(self._points[-1])
        if len(self._points) == self._count:
            crs = self.canvas().mapSettings().destinationCrs()
            to_degrees = QgsCoordinateTransform(crs, degrees(), QgsProject.instance())
            points = [to_degrees.transform(point) for point in self._points]
            self._leave()
            QTimer.singleShot(0, lambda: self._then(points))

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._leave()

    def deactivate(self) -> None:
        if self._band.scene() is not None:
            self._band.scene().removeItem(self._band)
        super().deactivate()

    def _leave(self) -> None:
        self.canvas().unsetMapTool(self)
        if self._before is not None and not isinstance(self._before, ClickTool):
            self.canvas().setMapTool(self._before)
