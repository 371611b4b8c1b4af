"""Add a background to place the stations by. Nothing is fetched unless the user asks."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ..application import tr
from .stations import label_layer

_BACKGROUND = "weir_rating/background"  # a layer's property: "world" or "streets"
_STREETS = "type=xyz&url=https://tile.openstreetmap.org/%7Bz%7D/%7Bx%7D/%7By%7D.png&zmax=19&zmin=0"


def is_background(layer: QgsMapLayer) -> bool:
    """Tell whether the plugin added this layer as a background."""
    return bool(layer.customProperty(_BACKGROUND))


def lacks_a_detailed_background(project: QgsProject) -> bool:
    """Tell whether the project has the world map, and nothing better."""
    kinds = {layer.customProperty(_BACKGROUND) for layer in project.mapLayers().values()}
    return "world" in kinds and "streets" not in kinds


def add_world_map(project: QgsProject) -> None:
    """Put the map of countries that comes with QGIS under the other layers."""
    file = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    layer = QgsVectorLayer(f"{file}|layername=countries", tr("World map"), "ogr")
    if not layer.isValid():  # Some builds of QGIS leave it out.
        return
    layer.setReadOnly(True)
    layer.setCustomProperty(_BACKGROUND, "world")
    layer.setRenderer(
        QgsSingleSymbolRenderer(
            QgsFillSymbol.createSimple({"color": "#f1f0e4", "outline_color": "#a9a58c"})
        )
    )
    label_layer(layer, '"NAME"', "#8a866d", inside=True)
    project.addMapLayer(layer, False)
    project.layerTreeRoot().addLayer(layer).setExpanded(False)


def add_openstreetmap(project: QgsProject) -> None:
    """Put OpenStreetMap under the other layers, but over the world map, unless it is there."""
    root = project.layerTreeRoot()
    kinds = {layer.customProperty(_BACKGROUND): layer for layer in project.mapLayers().values()}
    if "streets" in kinds:
        return
    layer = QgsRasterLayer(_STREETS, tr("© OpenStreetMap contributors"), "wms")
    layer.setCustomProperty(_BACKGROUND, "streets")
    project.addMapLayer(layer, False)
    world = root.findLayer(kinds["world"]) if "world" in kinds else None
    nodes = root.children()
    root.insertLayer(nodes.index(world) if world in nodes else len(nodes), layer)
