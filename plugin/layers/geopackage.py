"""Create a network GeoPackage: its tables, their keys and its format version."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import ogr, osr

from ...rating_core.base.problems import InputError
from ...rating_core.files.geopackage import FORMAT_TABLE, FORMAT_VERSION, identifier
from ...rating_core.files.table import Table
from ...rating_core.files.writing import replacing
from ...rating_core.tables.fields import Kind
from ...rating_core.tables.schema import NETWORK_TABLES, SECTIONS, STATIONS, TableSpec
from ..base.text import tr
from .inputs import field_kind

_OGR_TYPES = {str: ogr.OFTString, float: ogr.OFTReal, int: ogr.OFTInteger, dt.date: ogr.OFTDate}
_GEOMETRIES = {STATIONS: ogr.wkbPoint, SECTIONS: ogr.wkbPoint25D}


def create_network_file(
    path: Path,
    tables: Mapping[str, Table] | None = None,
    scenery: Mapping[str, Mapping[str, str]] | None = None,
    specs: Sequence[TableSpec] = NETWORK_TABLES,
) -> None:
    """``scenery`` gives further layers to draw, each as WKT by feature name."""
    if path.exists():
        raise InputError(
            tr("{} exists already, and may hold your data. Choose a new name.").format(path)
        )
    with replacing(path) as draft:
        with _closing(ogr.GetDriverByName("GPKG").CreateDataSource(str(draft))) as store:
            _create_tables(store, specs)
        with _closing(ogr.Open(str(draft), 1)) as store:
            store.StartTransaction()
            for spec in specs:
                _add_fields(store.GetLayerByName(spec.name), spec)
            for name, table in (tables or {}).items():
                for cells in zip(*table.columns):
                    _add_row(store.GetLayerByName(name), dict(zip(table.headers, cells)))
            for name, shapes in (scenery or {}).items():
                kind = ogr.CreateGeometryFromWkt(next(iter(shapes.values()))).GetGeometryType()
                layer = _simple_layer(store, name, "name", str, kind)
                for label, wkt in shapes.items():
                    _add_row(layer, {"name": label}, wkt)
            _add_row(
                _simple_layer(store, FORMAT_TABLE, "version", int), {"version": FORMAT_VERSION}
            )
            store.CommitTransaction()


@contextmanager
def _closing(store: Any) -> Iterator[Any]:
    if store is None:
        raise OSError(tr("GDAL could not create the file"))
    try:
        yield store
    finally:
        getattr(store, "Close", store.Destroy)()  # GDAL has Close from 3.8.


def _new_layer(store: Any, name: str, geometry: int) -> Any:
    degrees = osr.SpatialReference()
    degrees.ImportFromEPSG(4326)
    return store.CreateLayer(name, None if geometry == ogr.wkbNone else degrees, geometry)


def _simple_layer(
    store: Any, name: str, field: str, kind: type, geometry: int = ogr.wkbNone
) -> Any:
    layer = _new_layer(store, name, geometry)
    layer.CreateField(ogr.FieldDefn(field, _OGR_TYPES[kind]))
    return layer


def _create_tables(store: Any, specs: Sequence[TableSpec]) -> None:
    """GDAL cannot declare a foreign key, so station_id is added in SQL."""
    for spec in specs:
        _new_layer(store, spec.name, _GEOMETRIES.get(spec, ogr.wkbNone)).SyncToDisk()
        table, index = identifier(spec.name), identifier(f"{spec.name}_station_id")
        is_parent = spec is STATIONS
        has_parent = STATIONS in specs and not is_parent
        key = "REFERENCES stations (station_id) ON UPDATE CASCADE" if has_parent else ""
        store.ExecuteSQL(f"ALTER TABLE {table} ADD COLUMN station_id TEXT {key}")
        store.ExecuteSQL(f"CREATE {'UNIQUE' * is_parent} INDEX {index} ON {table} (station_id)")


def _add_fields(layer: Any, spec: TableSpec) -> None:
    for item in spec.fields:
        if item.name != "station_id" and item.kind is not Kind.DEGREES:
            layer.CreateField(ogr.FieldDefn(item.name, _OGR_TYPES[field_kind(item)]))


def _add_row(layer: Any, values: dict[str, Any], wkt: str = "") -> None:
    feature = ogr.Feature(layer.GetLayerDefn())
    place = values.pop("longitude", None), values.pop("latitude", None)
    if None not in place:
        wkt = f"POINT ({place[0]} {place[1]} {values.get('elevation', '')})"
    for name, value in values.items():
        if value is not None:
            feature.SetField(name, str(value))
    if wkt:
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
    if layer.CreateFeature(feature) != ogr.OGRERR_NONE:
        raise OSError(tr("GDAL could not add a row"))
