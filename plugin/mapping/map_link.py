"""Link the map to the panel: a click on a station opens it, and the chosen one is ringed."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.core import (
    QgsCsException,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeatureRequest,
    QgsPointXY,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas, QgsMapCanvasItem, QgsMapToolPan
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QPen
from qgis.PyQt.QtWidgets import QApplication, QWidget

_REACH, _RING = 12, 13  # dots


class _Ring(QgsMapCanvasItem):
    """The ring around the chosen station.

    It draws the station's own symbol again, for a selection would turn that yellow.
    """

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.place: QgsPointXY | None = None
        self.symbol: Any = None

    def boundingRect(self) -> QRectF:
        return QRectF(-_RING - 4, -_RING - 4, 2 * _RING + 8, 2 * _RING + 8)

    def updatePosition(self) -> None:
        self.setVisible(self.place is not None)
        if self.place is not None:
            self.setPos(self.toCanvasCoordinates(self.place))
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for colour, width in (("#ffffff", 3.5), ("#1a1a1a", 2)):
            painter.setPen(QPen(QColor(colour), width))
            painter.drawEllipse(QPointF(), _RING, _RING)
        if hasattr(self.symbol, "renderPoint"):
            context = QgsRenderContext.fromQPainter(painter)
            self.symbol.startRender(context)
            self.symbol.renderPoint(QPointF(), None, context)
            self.symbol.stopRender(context)


class MapLink(QObject):
    """The link between the map canvas and the panel.

    ``picked`` gives the feature id of a station that is clicked on or selected.
    """

    picked = pyqtSignal(object)

    def __init__(self, canvas: QgsMapCanvas, panel: QWidget) -> None:
        super().__init__(panel)
        self._canvas, self._panel, self.ring = canvas, panel, _Ring(canvas)
        self._layer: QgsVectorLayer | None = None
        self._marked: int | None = None
        self._pressed: tuple[QPoint, int] | None = None
        self._is_resending = False
        self.ring.hide()
        canvas.viewport().installEventFilter(self)
        canvas.mapCanvasRefreshed.connect(self._place_ring)

    def close(self) -> None:
        """Disconnect from the map, and take the ring off it."""
        self.follow(None)
        self._canvas.viewport().removeEventFilter(self)
        self._canvas.mapCanvasRefreshed.disconnect(self._place_ring)
        self._canvas.scene().removeItem(self.ring)

    @property
    def _stations(self) -> QgsVectorLayer | None:
        return None if self._layer is None or sip.isdeleted(self._layer) else self._layer

    def follow(self, stations: QgsVectorLayer | None) -> None:
        """Watch this layer of stations, or none, for clicks and selections."""
        if self._stations is not None:
            self._stations.selectionChanged.disconnect(self._pick_selected)
        self._layer = stations
        if stations is not None:
            stations.selectionChanged.connect(self._pick_selected)

    def mark(self, feature_id: int | None) -> None:
        """Ring a station. The map moves to it if it is out of sight and was not marked before."""
        is_new, stations = feature_id != self._marked, self._stations
        if is_new and stations is not None and stations.selectedFeatureIds() == [self._marked]:
            stations.removeSelection()
        self._marked = feature_id
        self._place_ring()
        place = self.ring.place
        if is_new and place is not None and not self._canvas.extent().contains(place):
            self._canvas.setCenter(place)
            self._canvas.refresh()

    def _place_ring(self) -> None:
        stations, ring = self._stations, self.ring
        ring.place = ring.symbol = None
        if stations is not None and self._marked is not None and stations in self._canvas.layers():
            feature = stations.getFeature(self._marked)
            with suppress(QgsCsException):
                ring.place = self._on_the_map(feature) if feature.hasGeometry() else None
            if self._marked in stations.selectedFeatureIds():
                ring.symbol = _symbol_of(stations, feature)
        ring.updatePosition()

    def _on_the_map(self, feature: Any) -> QgsPointXY:
        point = feature.geometry().centroid().asPoint()
        return self._canvas.mapSettings().layerToMapCoordinates(self._layer, point)

    def _pick_selected(self, selected: list[int], *_: Any) -> None:
        if selected:
            self.picked.emit(selected[0])

    def _station_at(self, dot: QPoint) -> int | None:
        stations, canvas = self._stations, self._canvas
        if stations is None or stations not in canvas.layers():
            return None
        point = canvas.getCoordinateTransform().toMapCoordinates(dot)
        reach = _REACH * canvas.mapUnitsPerPixel()
        with suppress(QgsCsException):
            around = QgsRectangle.fromCenterAndSize(point, 2 * reach, 2 * reach)
            request = QgsFeatureRequest(
                canvas.mapSettings().mapToLayerCoordinates(stations, around)
            )
            near = [f for f in stations.getFeatures(request) if f.hasGeometry()]
            if near:
                return int(min(near, key=lambda f: point.distance(self._on_the_map(f))).id())
        return None

    def eventFilter(self, viewport: QObject, event: QEvent) -> bool:
        """Pick a station that is clicked on, and pass on a drag.

        A press on a station is held back from the pan tool, which would centre the map on it.
        """
        kinds, left = QEvent.Type, Qt.MouseButton.LeftButton
        if (
            event.type() == kinds.MouseButtonPress
            and event.button() == left
            and not self._is_resending
        ):
            tool = self._canvas.mapTool()
            is_idle = self._panel.isVisible() and (tool is None or isinstance(tool, QgsMapToolPan))
            found = self._station_at(event.pos()) if is_idle else None
            self._pressed = None if found is None else (event.pos(), found)
            return found is not None
        if self._pressed is None or event.type() not in (kinds.MouseMove, kinds.MouseButtonRelease):
            return False
        start, found = self._pressed
        if event.type() == kinds.MouseButtonRelease:
            self._pressed = None
            self.picked.emit(found)
            return True
        if (event.pos() - start).manhattanLength() < QApplication.startDragDistance():
            return True
        self._pressed = None
        press = QMouseEvent(kinds.MouseButtonPress, QPointF(start), left, left, event.modifiers())
        self._is_resending = True
        QApplication.sendEvent(viewport, press)
        self._is_resending = False
        return False


def _symbol_of(layer: QgsVectorLayer, feature: Any) -> Any:
    context, renderer = QgsRenderContext(), layer.renderer().clone()
    scopes = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    scopes.setFeature(feature)
    context.setExpressionContext(scopes)
    renderer.startRender(context, layer.fields())
    symbols = [symbol.clone() for symbol in renderer.symbolsForFeature(feature, context)]
    renderer.stopRender(context)
    return next(iter(symbols), None)
