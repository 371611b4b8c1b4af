"""Open a network GeoPackage in a project, ready to use."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProject,
    QgsVectorLayer,
)

from ...rating_core.base.problems import InputError
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.schema import CRESTS, NETWORK_TABLES, RATING_HISTORY, SECTIONS
from ..base.binding import REQUIRED_TABLES, Binding
from ..base.text import tr
from ..layers.geopackage import create_network_file
from ..layers.source import Source
from .forms import set_up_forms
from .stations import label_layer, set_result_aliases, style_stations

_SECTIONS_SHOW_FROM = 20_000  # map scale


def open_network(project: QgsProject, path: Path) -> dict[str, QgsVectorLayer]:
    """Add the file's layers in a group, and make them the project's network."""
    layers = _valid({spec.name: _layer(path, spec.name, tr(spec.label)) for spec in NETWORK_TABLES})
    if not all(name in layers for name in REQUIRED_TABLES):
        raise InputError(tr("{} has no stations and crests tables.").format(path.name))
    Source.of(layers["stations"]).check_format()
    scenery = _scenery(path)
    if scenery and not project.mapLayers():
        project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
        project.setEllipsoid("EPSG:7030")
    group = project.layerTreeRoot().insertGroup(0, path.stem)
    for layer in sorted([*layers.values(), *scenery], key=lambda layer: not layer.isSpatial()):
        project.addMapLayer(layer, False)
        group.addLayer(layer)
    set_up_forms(project, layers)
    style_stations(layers["stations"], ReadOptions())
    if "sections" in layers:
        _style_sections(layers["sections"])
    ids = {name: layer.id() for name, layer in layers.items()}
    replace(Binding.of(project), layer_ids=ids, options=ReadOptions()).save(project)
    return layers


def add_missing_tables(project: QgsProject, path: Path) -> None:
    """Give a network of the user's own layers the tables that it lacks, from this file."""
    specs = (CRESTS, SECTIONS, RATING_HISTORY)
    if not path.exists():
        create_network_file(path, specs=specs)
    binding = Binding.of(project)
    ids = {
        name: layer_id
        for name, layer_id in binding.layer_ids.items()
        if project.mapLayer(layer_id) is not None
    }
    for spec in specs:
        if spec.name not in ids:
            layer = _layer(path, spec.name, tr(spec.label))
            if project.addMapLayer(layer) is None:
                raise InputError(
                    tr("{} has no table {}. Move that file away.").format(path, spec.name)
                )
            ids[spec.name] = layer.id()
    replace(binding, layer_ids=ids).save(project)


def _layer(path: Path, table: str, title: str) -> QgsVectorLayer:
    return QgsVectorLayer(f"{path}|layername={table}", title, "ogr")


def _valid(layers: dict[str, QgsVectorLayer]) -> dict[str, QgsVectorLayer]:
    return {name: layer for name, layer in layers.items() if layer.isValid()}


def _style_sections(layer: QgsVectorLayer) -> None:
    set_result_aliases(layer)
    if layer.isSpatial():
        layer.renderer().setSymbol(
            QgsMarkerSymbol.createSimple({"color": "#c9a05c", "size": "1.4"})
        )
        layer.setScaleBasedVisibility(True)
        layer.setMinimumScale(_SECTIONS_SHOW_FROM)


def _scenery(path: Path) -> list[QgsVectorLayer]:
    """The example's drawn rivers and catchment, where the file has them."""
    titles = {"example_rivers": tr("Rivers (made up)"), "example_areas": tr("Catchment (made up)")}
    layers = _valid({name: _layer(path, name, title) for name, title in titles.items()})
    if len(layers) == len(titles):
        rivers, areas = layers.values()
        rivers.renderer().setSymbol(
            QgsLineSymbol.createSimple({"color": "#6fb1dd", "width": "0.6"})
        )
        label_layer(rivers, '"name"', "#2f6f9f", along=True)
        fill = {"color": "#f1f0e4", "outline_color": "#a9a58c", "outline_style": "dash"}
        areas.renderer().setSymbol(QgsFillSymbol.createSimple(fill))
        label_layer(areas, '"name"', "#6b684f", along=True)
    return list(layers.values())
