"""Open a network GeoPackage in a project, ready to use and in view."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFillSymbol,
    QgsLayerTreeGroup,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

from ...rating_core.model.errors import ErrorKind, InputError
from ...rating_core.model.schema.fields import TableSpec
from ...rating_core.model.schema.tables import NETWORK_TABLES
from ..application import tr
from ..storage.layers.geopackage import create_network_file, migrate_files_of, upgrade_network_file
from ..storage.layers.layer_network import layers_in
from ..storage.layers.location import file_of
from ..storage.layers.network_file import (
    format_version,
    is_network_file,
    opened,
    read_settings,
    table_names,
    write_settings,
)
from ..storage.layers.source import Source
from ..storage.settings import REQUIRED_TABLES, Binding, remember_network
from .backgrounds import add_world_map
from .forms import set_up_forms, set_up_table
from .renderers import themes
from .stations import label_layer, set_result_aliases, style_stations

_SECTIONS_SHOW_FROM = 20_000  # map scale


def stations_extent(project: QgsProject, stations: QgsVectorLayer) -> QgsRectangle:
    """Give the extent of the stations in the project's CRS, with a margin."""
    crs = project.crs() if project.crs().isValid() else stations.crs()
    extent = QgsCoordinateTransform(stations.crs(), crs, project).transformBoundingBox(
        stations.extent()
    )
    return with_margin(extent, crs)


def with_margin(extent: QgsRectangle, crs: QgsCoordinateReferenceSystem) -> QgsRectangle:
    """Widen an extent, by enough that even a single point has some map around it."""
    least = 0.005 if crs.isGeographic() else 500
    return extent.buffered(max(0.16 * max(extent.width(), extent.height()), least))


def zoom_to_network(project: QgsProject) -> None:
    """Zoom the map to the stations. It does nothing where QGIS has no window."""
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


def open_network(project: QgsProject, path: Path) -> dict[str, QgsVectorLayer]:
    """Add the file's layers in a group, and make them the project's network, with its settings."""
    remembered, settings = network_file_of(project), read_settings(path)
    if remembered is not None and remembered.samefile(path):
        return Binding.of(project).layers(project)
    layers = layers_in(path, NETWORK_TABLES)
    if not all(name in layers for name in REQUIRED_TABLES):
        text = tr("{} has no stations and crests tables. Import it instead of opening it.")
        raise InputError(text.format(path.name), ErrorKind.MISSING)
    Source.of(layers["stations"]).check_format()
    is_first, scenery = not project.mapLayers(), _scenery(path)
    if is_first:
        project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
        project.setEllipsoid("EPSG:7030")
    group = project.layerTreeRoot().insertGroup(0, path.stem)
    for layer in sorted([*layers.values(), *scenery], key=lambda each: not each.isSpatial()):
        _add_to(project, group, layer)
    if is_first and not scenery:
        add_world_map(project)
    stored = Binding.stored_as(settings)
    # A file that keeps no thresholds takes the project's.
    thresholds = (stored if "thresholds" in settings else Binding.of(project)).thresholds
    ids = {name: layer.id() for name, layer in layers.items()}
    replace(stored, layer_ids=ids, thresholds=thresholds, may_write_own_files=False).save(project)
    set_up_forms(project, layers)
    theme = settings.get("theme") if settings.get("theme") in list(themes()) else None
    style_stations(layers["stations"], stored.options, theme or "status", thresholds)
    group.findLayer(layers["stations"]).setExpanded(True)  # Its legend is the key to the map.
    if "sections" in layers:
        _style_sections(layers["sections"])
    remember_network(path)
    return layers


def _add_to(project: QgsProject, group: QgsLayerTreeGroup, layer: QgsVectorLayer) -> None:
    """Add a layer to a group of the layer tree. Plain tables go in a closed group inside it."""
    project.addMapLayer(layer, False)
    if not layer.isSpatial():
        tables = group.findGroup(tr("Tables"))
        group = group.addGroup(tr("Tables")) if tables is None else tables
        group.setExpanded(False)
    group.addLayer(layer)


def network_file_of(project: QgsProject) -> Path | None:
    """Give the file of the project's network, if that is a GeoPackage that the plugin made."""
    stations = Binding.of(project).layers(project).get("stations")
    file = file_of(stations) if stations is not None else None
    return file if is_network_file(file) else None


def bring_up_to_date(project: QgsProject) -> None:
    """Migrate the network's file before a write, and give the project any table it lacks."""
    path, layers = network_file_of(project), Binding.of(project).layers(project)
    if path is None:
        return
    migrate_files_of([layers["stations"]])
    lacking = [spec for spec in NETWORK_TABLES if spec.name not in layers]
    _add_tables(project, path, lacking)
    added = Binding.of(project).layers(project)
    for spec in lacking:
        set_up_table(project, added["stations"], added[spec.name], spec)


def keep_settings(project: QgsProject, **more: Any) -> None:
    """Save the settings in the network's file, so that they outlast an unsaved project."""
    path = network_file_of(project)
    if path is not None:
        bring_up_to_date(project)
        write_settings(path, {**Binding.of(project).settings, **more})


def refresh_forms(project: QgsProject) -> None:
    """Set up the forms again, after columns have been added to a network GeoPackage."""
    if network_file_of(project):
        set_up_forms(project, Binding.of(project).layers(project))


def add_missing_tables(project: QgsProject, path: Path, names: Collection[str]) -> None:
    """Give a network of the user's own layers the tables that it lacks, from this file."""
    held = Binding.of(project).layer_ids
    lacking = [
        spec
        for spec in NETWORK_TABLES
        if spec.name in (*names, "crests", "sections", "rating_history")
        and project.mapLayer(held.get(spec.name, "")) is None
    ]
    if not path.exists():
        create_network_file(path, specs=lacking)
    elif format_version(path) is None:
        raise InputError(
            tr("{} is not the plugin's own file. Move it away.").format(path), ErrorKind.PROTECTED
        )
    else:
        upgrade_network_file(path, lacking)
    _add_tables(project, path, lacking)


def _add_tables(project: QgsProject, path: Path, specs: Sequence[TableSpec]) -> None:
    binding, root = Binding.of(project), project.layerTreeRoot()
    ids, beside = dict(binding.layer_ids), root.findLayer(binding.layer_ids.get("stations", ""))
    for name, layer in layers_in(path, specs).items():
        _add_to(project, beside.parent() if beside else root, layer)
        ids[name] = layer.id()
    if specs:
        replace(binding, layer_ids=ids).save(project)


def _style_sections(layer: QgsVectorLayer) -> None:
    set_result_aliases(layer)
    if layer.isSpatial():
        layer.renderer().setSymbol(
            QgsMarkerSymbol.createSimple({"color": "#c9a05c", "size": "1.4"})
        )
        layer.setScaleBasedVisibility(True)
        layer.setMinimumScale(_SECTIONS_SHOW_FROM)


def _scenery(path: Path) -> list[QgsVectorLayer]:
    """Open and style the example's rivers and catchment, where the file has them."""
    titles = {"example_rivers": tr("Rivers (made up)"), "example_areas": tr("Catchment (made up)")}
    with opened(path) as store:
        present = [name for name in titles if name in table_names(store)]
    layers = {
        name: QgsVectorLayer(f"{path}|layername={name}", titles[name], "ogr") for name in present
    }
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
