"""What the map shows."""

from __future__ import annotations

import qgis.utils
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

from ..settings.binding import Binding


def stations_extent(project: QgsProject, stations: QgsVectorLayer) -> QgsRectangle:
    """In the project's CRS, with a margin."""
    crs = project.crs() if project.crs().isValid() else stations.crs()
    extent = QgsCoordinateTransform(stations.crs(), crs, project).transformBoundingBox(
        stations.extent()
    )
    return with_margin(extent, crs)


def with_margin(extent: QgsRectangle, crs: QgsCoordinateReferenceSystem) -> QgsRectangle:
    least = 0.005 if crs.isGeographic() else 500
    return extent.buffered(max(0.16 * max(extent.width(), extent.height()), least))


def zoom_to_network(project: QgsProject) -> None:
    """It does nothing where QGIS has no window."""
    iface, stations = qgis.utils.iface, Binding.of(project).layers(project).get("stations")
    if not hasattr(iface, "layerTreeCanvasBridge") or stations is None or not stations.isSpatial():
        return
    stations.updateExtents(True)
    places = (feature.hasGeometry() for feature in stations.getFeatures())
    if any(places):
        iface.setActiveLayer(stations)
        # QGIS is about to give an empty project the CRS of its first layer.
        crs = project.crs()
        iface.layerTreeCanvasBridge().setCanvasLayers()
        project.setCrs(crs if crs.isValid() else stations.crs())
        iface.mapCanvas().setExtent(stations_extent(project, stations))
        iface.mapCanvas().refresh()
