"""Open a GeoPackage with GDAL, and read or write a network's format, tables and settings."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.fields import TableSpec
from ....rating_core.model.schema.ratings import RATING_HISTORY
from ....rating_core.model.schema.structure import CRESTS, STATIONS
from ....rating_core.model.schema.tables import NETWORK_TABLES
from ....rating_core.outputs.writing import is_disk_full, not_written
from ....rating_core.readers.files.geopackage import (
    FORMAT_TABLE,
    SETTINGS_TABLE,
    decoded_settings,
    has_rollback_journal,
)
from ....rating_core.readers.tables import named_for
from ...application import tr


@contextmanager
def opened(path: Path, for_writing: bool = False) -> Iterator[Any]:
    """Open any file that GDAL reads. Raises `InputError` with GDAL's reason if it cannot."""
    for_writing = for_writing or (has_rollback_journal(path) and os.access(path, os.W_OK))
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        store, reason = ogr.Open(str(path), int(for_writing)), gdal.GetLastErrorMsg()
    except RuntimeError as error:  # Where some other plugin has turned GDAL's exceptions on.
        store, reason = None, str(error)
    finally:
        gdal.PopErrorHandler()
    if store is None and is_disk_full(reason):
        raise not_written(path.name, reason)
    if store is None:
        text = tr("{} cannot be opened ({}). Check that it is whole, and not in use elsewhere.")
        raise InputError(
            text.format(path.name, reason or tr("its format is not known")), ErrorKind.UNREADABLE
        )
    with closing(store):
        yield store


@contextmanager
def closing(store: Any) -> Iterator[Any]:
    """Close a GDAL dataset on leaving. Raises `OSError` if GDAL gave None for it."""
    if store is None:
        raise OSError(tr("GDAL could not create the file"))
    try:
        yield store
    finally:
        getattr(store, "Close", store.Destroy)()  # GDAL has Close from 3.8.


@contextmanager
def transaction(path: Path) -> Iterator[Any]:
    """Open a file for writing, so that all that is done to it inside is kept, or none."""
    with opened(path, for_writing=True) as store:
        try:
            checked(store.StartTransaction())
            yield store
            checked(store.CommitTransaction())
        except (OSError, RuntimeError) as error:  # Closing the store rolls it back.
            raise not_written(path.name, error) from None


@contextmanager
def gdal_failures(raises: bool = True) -> Iterator[list[str]]:
    """Collect the failures that GDAL reports, and does not always return.

    By default the first is raised as `OSError` on leaving.
    """
    failures: list[str] = []
    gdal.PushErrorHandler(
        lambda level, number, text: failures.append(text) if level >= gdal.CE_Failure else None
    )
    try:
        yield failures
    finally:
        gdal.PopErrorHandler()
    if failures and raises:
        raise OSError(failures[0])


def checked(code: int) -> None:
    """Raise `OSError`, with GDAL's message, unless the code is OGR's for success."""
    if code != ogr.OGRERR_NONE:
        raise OSError(gdal.GetLastErrorMsg() or tr("refused"))


def select(store: Any, *statement: str) -> list[list[Any]]:
    """Run an SQL statement and give its rows. Its names must have been through `identifier`."""
    result = store.ExecuteSQL(" ".join(statement))
    if result is None:
        return []
    try:
        return [[row.GetField(index) for index in range(row.GetFieldCount())] for row in result]
    finally:
        store.ReleaseResultSet(result)


def table_names(store: Any) -> list[str]:
    return [store.GetLayerByIndex(index).GetName() for index in range(store.GetLayerCount())]


def network_tables(store: Any) -> dict[TableSpec, str]:
    """Give the name of each of the network's tables that a file has: its own, or its layer's."""
    names = table_names(store)
    found = {spec: named_for(spec, names) for spec in NETWORK_TABLES}
    return {spec: matches[0] for spec, matches in found.items() if matches}


def format_version(path: Path) -> int | None:
    """Read the version of a file's format; None for a file that the plugin did not make."""
    with opened(path) as store:
        if FORMAT_TABLE not in table_names(store):
            return None
        return max((row["version"] for row in store.GetLayerByName(FORMAT_TABLE)), default=1)


def is_network_file(path: Path | None) -> bool:
    """Tell whether it is a whole network that the plugin made, and not only some tables for one."""
    if path is None or path.suffix.lower() != ".gpkg" or not path.is_file():
        return False
    try:
        with opened(path) as store:
            tables = network_tables(store)
            if STATIONS not in tables or CRESTS not in tables:
                return False
            # *Package layers* copies a network's tables, but not those that have no layer.
            fields = store.GetLayerByName(tables[STATIONS]).GetLayerDefn()
            is_a_copy = all(fields.GetFieldIndex(name) >= 0 for name in ("inputs_key", "vol_m3"))
            return FORMAT_TABLE in table_names(store) or (is_a_copy and RATING_HISTORY in tables)
    except InputError:
        return False


def read_settings(path: Path) -> dict[str, Any]:
    """Read the settings that a network GeoPackage keeps, if any."""
    with opened(path) as store:
        rows = store.GetLayerByName(SETTINGS_TABLE) if SETTINGS_TABLE in table_names(store) else ()
        return decoded_settings((row["name"], row["value"]) for row in rows)


def write_settings(path: Path, settings: Mapping[str, Any]) -> None:
    """Write these settings, and keep the others. The file must have its table of settings."""
    with transaction(path) as store:
        layer = store.GetLayerByName(SETTINGS_TABLE)
        for row in [row.GetFID() for row in layer if row["name"] in settings]:
            checked(layer.DeleteFeature(row))
        for name, value in settings.items():
            row = ogr.Feature(layer.GetLayerDefn())
            row["name"], row["value"] = name, json.dumps(value)
            checked(layer.CreateFeature(row))
