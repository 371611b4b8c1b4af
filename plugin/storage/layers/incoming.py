"""Offer layers, and files that only GDAL can read, as tables to import."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from osgeo import ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ....rating_core.importing.incoming import RASTER_SUFFIXES, Incoming, gather, tables_in_file
from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.measurements import READINGS, SECTIONS
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.readers.files.geopackage import FORMAT_TABLE, JOURNAL_TABLE, SETTINGS_TABLE
from ....rating_core.readers.files.table import Stated, Table
from ....rating_core.readers.formats import described
from ....rating_core.readers.profiles import Profile, ReadOptions
from ...application import tr
from ..settings import reports_beside
from .geometry import vertices_of
from .network_file import opened, table_names
from .rasters import incoming_raster
from .source import Source, read_rows, stream_rows

_DXF_UNITS = {b"2": "ft", b"21": "usft", b"6": "m"}
_NOT_DATA = (
    FORMAT_TABLE,
    SETTINGS_TABLE,
    JOURNAL_TABLE,
    "layer_styles",
    "example_rivers",
    "example_areas",
)


def incoming_files(paths: Iterable[Path], network: Path | None) -> list[Incoming]:
    """Gather the tables in these paths, leaving out the network itself and its reports."""
    ours = {network.resolve(), reports_beside(network).resolve()} if network else set()
    return gather(paths, _map_tables, lambda path: path.resolve() in ours)


def _map_tables(path: Path, label: str, names: tuple[str, ...]) -> list[Incoming]:
    if path.suffix.lower() in RASTER_SUFFIXES:
        return [incoming_raster(path, label, names)]
    with opened(path) as store:
        tables = [name for name in table_names(store) if name not in _NOT_DATA]
    if not tables:
        raise InputError(tr("It holds no table."), ErrorKind.MISSING)
    return [
        Incoming(
            tr("{}, table {}").format(label, name) if tables[1:] else label,
            (name, *names) if tables[1:] else names,
            partial(_stream_map_table, path, name),
            f"{path.resolve()}|{name}",
            is_sheet=len(tables) > 1,
        )
        for name in tables
    ]


def _stream_map_table(path: Path, name: str, profile: Profile, size: int | None) -> Iterator[Table]:
    """Read one table of a file with GDAL.

    GDAL opens it read-only, where QGIS might change a GeoPackage's journal mode.
    """
    with opened(path) as store:
        layer = store.GetLayerByName(name)
        headers = [field.GetName() for field in layer.schema]
        is_date = [field.GetType() in (ogr.OFTDate, ogr.OFTDateTime) for field in layer.schema]
        rows, shapes = [], []
        for feature in layer:
            rows.append([_cell(feature.GetField(i), dated) for i, dated in enumerate(is_date)])
            geometry = feature.GetGeometryRef()
            shapes.append(bytes(geometry.ExportToIsoWkb(ogr.wkbNDR)) if geometry else b"")
        reference = layer.GetSpatialRef()
        crs = QgsCoordinateReferenceSystem.fromWkt(reference.ExportToWkt() if reference else "")
        is_area = ogr.GT_Flatten(layer.GetGeomType()) in (ogr.wkbPolygon, ogr.wkbMultiPolygon)
    columns: list[Any] = [[row[index] for row in rows] for index in range(len(headers))]
    table = Table(
        path.name, headers, columns, range(1, len(rows) + 1), row_word="feature", is_layer=True
    )
    table.stated = Stated(units={"": _unit_of_drawing(path)})
    if any(shapes):
        table.vertices = vertices_of(shapes, crs, QgsCoordinateTransformContext(), is_area)
    return iter([described(table)])


def _unit_of_drawing(path: Path) -> str:
    """Read a DXF's $INSUNITS, which GDAL skips. Inches and millimetres are mere defaults."""
    if path.suffix.lower() != ".dxf":
        return ""
    with path.open("rb") as drawing:
        found = re.search(rb"\$INSUNITS\s+70\s+(\d+)", drawing.read(2**16))
    return _DXF_UNITS.get(found[1], "") if found else ""


def _cell(value: Any, is_date: bool) -> Any:
    if is_date and value:
        return value.replace("/", "-")
    return str(value) if isinstance(value, (list, bytes, bytearray)) else value


def incoming_layer(layer: QgsVectorLayer) -> Incoming:
    """Offer a layer as a table to import. Call it on the main thread."""
    source, place = Source.of(layer), f"layer {layer.id()}"
    if source.is_read_as_file and source.file is not None:
        tables = tables_in_file(source.file, layer.name(), (source.file.stem,), _map_tables)
        table = next((each for each in tables if each.names[0] == source.sheet), tables[0])
        return replace(table, label=layer.name(), place=place, passed_over="", path=source.file)
    is_area = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    filtered = tr("The layer is filtered, and only the rows that show were read.")
    messages = [filtered] if layer.subsetString() else []

    @cache
    def whole() -> Table:
        table = read_rows(source, STATIONS if is_area else SECTIONS, ReadOptions()).table
        return described(replace(table, messages=messages))

    def stream(profile: Profile, size: int | None) -> Iterator[Table]:
        if size is None or source.is_spatial:
            return iter([whole()])
        return (
            described(rows.table) for rows in stream_rows(source, READINGS, ReadOptions(), size)
        )

    names = (layer.name(), source.file.stem) if source.file else (layer.name(),)
    return Incoming(layer.name(), names, stream, place)
