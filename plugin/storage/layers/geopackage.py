"""Create a network GeoPackage, or bring an older one up to the present format."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from osgeo import ogr, osr
from qgis.core import QgsVectorLayer

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.fields import Kind, TableSpec
from ....rating_core.model.schema.measurements import SECTIONS
from ....rating_core.model.schema.results import LAYER_RESULTS, RESULTS_OF, result_names
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.model.schema.tables import NETWORK_TABLES
from ....rating_core.outputs.journal import COLUMNS
from ....rating_core.outputs.writing import replacing
from ....rating_core.readers.files.geopackage import (
    FORMAT_TABLE,
    FORMAT_VERSION,
    JOURNAL_TABLE,
    SETTINGS_TABLE,
    check_format_version,
    identifier,
)
from ....rating_core.readers.files.table import Table
from ....rating_core.readers.headers import candidate_columns
from ...application import tr
from ...threads import call_for
from .live import layers_on, refresh, require_writable
from .location import file_of
from .network_file import (
    checked,
    closing,
    format_version,
    gdal_failures,
    is_network_file,
    network_tables,
    opened,
    select,
    table_names,
    transaction,
)

OGR_TYPES = {str: ogr.OFTString, float: ogr.OFTReal, int: ogr.OFTInteger, dt.date: ogr.OFTDate}
_OWN_TABLES = {SETTINGS_TABLE: ("name", "value"), JOURNAL_TABLE: COLUMNS}
_CASCADE = "'REFERENCES stations (station_id) ON UPDATE CASCADE'"
_GEOMETRIES = {STATIONS: ogr.wkbPoint, SECTIONS: ogr.wkbPoint25D}


def create_network_file(
    path: Path,
    tables: Mapping[str, Table] | None = None,
    scenery: Mapping[str, Mapping[str, str]] | None = None,
    specs: Sequence[TableSpec] = NETWORK_TABLES,
) -> None:
    """Create a network GeoPackage, with the rows of ``tables`` in it.

    ``scenery`` gives further layers to draw, each as WKT by feature name.
    """
    with _new_file(path) as draft:
        with closing(ogr.GetDriverByName("GPKG").CreateDataSource(str(draft))) as store:
            _add_row(_simple_layer(store, FORMAT_TABLE, "version", int), {"version": 0})
        with transaction(draft) as store:
            _complete(store, specs)
        # GDAL sees the columns that were added in SQL only when it opens the file again.
        with transaction(draft) as store:
            for name, table in (tables or {}).items():
                for cells in zip(*table.columns):
                    _add_row(store.GetLayerByName(name), dict(zip(table.headers, cells)))
            for name, shapes in (scenery or {}).items():
                kind = ogr.CreateGeometryFromWkt(next(iter(shapes.values()))).GetGeometryType()
                layer = _simple_layer(store, name, "name", str, kind)
                for label, wkt in shapes.items():
                    _add_row(layer, {"name": label}, wkt)


@contextmanager
def _new_file(path: Path) -> Iterator[Path]:
    """Give the draft of a GeoPackage that does not exist yet."""
    if path.exists():
        raise InputError(
            tr("{} exists already, and may hold your data. Choose a new name.").format(path),
            ErrorKind.PROTECTED,
        )
    with replacing(path) as draft:
        yield draft
        for ending in ("journal", "wal", "shm"):  # SQLite would play these into the new file.
            path.with_name(f"{path.name}-{ending}").unlink(missing_ok=True)


def copy_network_file(source: Path, path: Path) -> None:
    """Make a new GeoPackage that is a whole copy of another, which may be open."""
    with _new_file(path) as draft, opened(source, for_writing=True) as store, gdal_failures():
        quoted = str(draft).replace("'", "''")
        store.ExecuteSQL(f"VACUUM INTO '{quoted}'")


def _needs_upgrade(path: Path, specs: Sequence[TableSpec] = NETWORK_TABLES) -> bool:
    """Tell whether the file is of an older format, or lacks a table. Refuse a newer format."""
    version = format_version(path) or 1
    check_format_version(version, path.name)
    with opened(path) as store:
        has_own = {SETTINGS_TABLE, JOURNAL_TABLE} <= set(table_names(store))
        is_whole = has_own and set(specs) <= network_tables(store).keys()
    return version < FORMAT_VERSION or not is_whole


def upgrade_network_file(path: Path, specs: Sequence[TableSpec] = NETWORK_TABLES) -> None:
    """Add what the present format has and the file lacks, in one transaction."""
    if _needs_upgrade(path, specs):
        with transaction(path) as store:
            _complete(store, specs)


def _complete(store: Any, specs: Sequence[TableSpec]) -> None:
    """Add the tables and fields that the file lacks, and mark it with the present format."""
    present, tables = table_names(store), network_tables(store)
    for spec in (spec for spec in NETWORK_TABLES if spec in specs or spec in tables):
        if spec not in tables:
            _create_table(store, spec)
        _add_fields(store.GetLayerByName(tables.get(spec, spec.name)), spec)
    for name, (first, *others) in _OWN_TABLES.items():
        if name not in present:
            layer = _simple_layer(store, name, first, str)
            for other in others:
                checked(layer.CreateField(ogr.FieldDefn(other, ogr.OFTString)))
            checked(layer.SyncToDisk())
    if FORMAT_TABLE not in present:
        _add_row(_simple_layer(store, FORMAT_TABLE, "version", int), {"version": 0})
    if STATIONS in tables:
        _drop_cascades(store, store.GetLayerByName(tables[STATIONS]))
    versions = store.GetLayerByName(FORMAT_TABLE)
    for row in list(versions):
        row["version"] = FORMAT_VERSION
        checked(versions.SetFeature(row))


def _drop_cascades(store: Any, stations: Any) -> None:
    """Drop the foreign keys of formats 1 and 2, and note each station's id in their place.

    A renaming that cascades cannot be merged with a field worker's edits. SQLite's manual gives
    this way to drop a constraint, under ALTER TABLE.
    """
    known_as = result_names([field.GetName() for field in stations.schema], LAYER_RESULTS)[
        "known_as"
    ]
    table, column = identifier(stations.GetName()), identifier(known_as)
    select(store, "UPDATE", table, "SET", column, "= station_id WHERE", column, "IS NULL")
    ((version,),) = select(store, "PRAGMA schema_version")
    select(store, "PRAGMA writable_schema = ON")
    select(
        store, "UPDATE sqlite_master SET sql = replace(sql,", _CASCADE, ", '') WHERE type = 'table'"
    )
    select(store, "PRAGMA schema_version =", str(int(version) + 1))
    select(store, "PRAGMA writable_schema = OFF")


def _new_layer(store: Any, name: str, geometry: int) -> Any:
    degrees = osr.SpatialReference()
    degrees.ImportFromEPSG(4326)
    return store.CreateLayer(name, None if geometry == ogr.wkbNone else degrees, geometry)


def _simple_layer(
    store: Any, name: str, field: str, kind: type, geometry: int = ogr.wkbNone
) -> Any:
    layer = _new_layer(store, name, geometry)
    checked(layer.CreateField(ogr.FieldDefn(field, OGR_TYPES[kind])))
    return layer


def _create_table(store: Any, spec: TableSpec) -> None:
    """Create a table with its station_id, and an index on that."""
    checked(_new_layer(store, spec.name, _GEOMETRIES.get(spec, ogr.wkbNone)).SyncToDisk())
    table, index = identifier(spec.name), identifier(f"{spec.name}_station_id")
    store.ExecuteSQL(f"ALTER TABLE {table} ADD COLUMN station_id TEXT")
    unique = "UNIQUE" if spec is STATIONS else ""
    store.ExecuteSQL(f"CREATE {unique} INDEX {index} ON {table} (station_id)")


def _add_fields(layer: Any, spec: TableSpec) -> None:
    """Add a field for each input and result that has none, apart from the user's own columns."""
    present = [field.GetName() for field in layer.schema]
    held = candidate_columns(present, spec)
    kinds = {
        item.name: item.stored_type
        for item in spec.fields
        if item.name not in (*held, "station_id") and item.kind is not Kind.DEGREES
    }
    for results in RESULTS_OF.get(spec, ()):
        names = result_names(present, results)
        kinds.update({names[f.name]: f.kind for f in results if names[f.name] not in present})
    for name, kind in kinds.items():
        checked(layer.CreateField(ogr.FieldDefn(name, OGR_TYPES[kind])))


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
    checked(layer.CreateFeature(feature))


def migrate_files_of(layers: Sequence[QgsVectorLayer]) -> None:
    """Upgrade the network files of these layers, before a write. Call it from any thread."""
    files = {layer.id(): call_for(layer, partial(file_of, layer)) for layer in layers}
    for path in filter(None, set(files.values())):
        if not is_network_file(path) or not _needs_upgrade(path):
            continue
        own = [layer for layer in layers if files[layer.id()] == path]
        own += call_for(own[0], partial(layers_on, own[0], whole_store=True))
        for layer in own:
            require_writable(layer)
        upgrade_network_file(path)
        for layer in own:
            call_for(layer, partial(refresh, layer))
