"""Write a table to a file. QGIS reports success on a full disk, so the draft is read back."""

from __future__ import annotations

import json
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

from osgeo import ogr
from qgis.core import QgsCoordinateTransformContext, QgsFeatureSink, QgsFields, QgsVectorFileWriter
from qgis.PyQt import sip

from ...rating_core.files.guard import family_of, require_replaceable
from ...rating_core.files.swap import Swap
from ...rating_core.files.writing import csv_cell, cut_short, mark_for_excel, together
from ...rating_core.problems.errors import ErrorKind, InputError
from ..application.text import tr
from .network_file import checked, gdal_failures, is_network_file, opened, transaction
from .sink import Output

# A format that GDAL cannot read back, or that leaves some features out, is only checked for room.
_READ_BACK = (
    "GPKG",
    "SQLite",
    "ESRI Shapefile",
    "CSV",
    "GeoJSON",
    "GeoJSONSeq",
    "XLSX",
    "ODS",
    "GML",
)
_SPARE_ROOM = 2**16  # bytes


def require_free(path: Path) -> None:
    """As `require_replaceable`, with what only a database file can be."""
    require_replaceable(path)
    if is_network_file(path):
        raise InputError(
            tr("{} holds a network. Choose another file.").format(path), ErrorKind.PROTECTED
        )
    if path.with_name(f"{path.name}-wal").exists():  # It would be played into the new file.
        text = tr("{} is open in QGIS or another program. Close it there, or choose another file.")
        raise InputError(text.format(path), ErrorKind.PROTECTED)


def write_file(output: Output, path: Path, context: QgsCoordinateTransformContext) -> None:
    require_free(path)
    with together(path.parent) as swap:
        draft = _drafted(output, path.name, swap.workshop(path.parent), context)
        parts = [path.with_name(part.name) for part in draft.parent.iterdir()]
        for part in parts:
            require_replaceable(part)
            _claim(swap, draft.with_name(part.name), part)
        # The old table's index or projection would be taken for the new one's.
        for stale in set(family_of(path)) - set(parts):
            swap.remove(stale)


def _claim(swap: Swap, made: Path, target: Path) -> None:
    """A link's draft belongs beside the file that it leads to."""
    place = swap.draft(target)
    if place != made:
        shutil.move(made, place)


def write_table(
    output: Output, path: Path, table: str, context: QgsCoordinateTransformContext
) -> None:
    """Into a GeoPackage that exists and keeps its other tables, in one transaction."""
    with together(path.parent) as swap:
        draft = _drafted(output, "table.gpkg", swap.workshop(path.parent), context)
        with opened(draft) as source, transaction(path) as store, gdal_failures():
            rows = source.GetLayer(0)
            copy = store.CreateLayer(
                table, rows.GetSpatialRef(), rows.GetGeomType(), ["OVERWRITE=YES"]
            )
            checked(copy is None)
            for item in rows.schema:
                checked(copy.CreateField(item))
            for row in rows:
                feature = ogr.Feature(copy.GetLayerDefn())
                feature.SetFrom(row)
                checked(copy.CreateFeature(feature))
            checked(copy.SyncToDisk())


def _drafted(
    output: Output, name: str, folder: Path, context: QgsCoordinateTransformContext
) -> Path:
    options, draft = QgsVectorFileWriter.SaveVectorOptions(), folder / name
    options.driverName = QgsVectorFileWriter.driverForExtension(draft.suffix)
    options.fileEncoding, is_csv = "UTF-8", options.driverName == "CSV"
    fields = QgsFields(output.fields)
    for index, header in enumerate(fields.names() if is_csv else ()):
        fields.rename(index, csv_cell(header))
    flag = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
    writer = QgsVectorFileWriter.create(
        str(draft), fields, output.wkb_type, output.crs, context, options, flag
    )
    try:
        if writer.hasError():
            raise OSError(writer.errorMessage())
        count = output.pour_into(writer, is_csv)
    except OSError as error:
        require_room(folder)
        text = tr(
            "Cannot write {} ({}). The disk may be full, or its format may not suit the data."
        )
        raise InputError(text.format(name, str(error)[:200]), ErrorKind.CANNOT_WRITE) from None
    finally:
        sip.delete(writer)  # Only this closes the file.
    require_room(folder)
    if not draft.exists() and draft.with_suffix(".dbf").exists():
        draft = draft.with_suffix(".dbf")  # A shapefile with no geometry is only its table.
    if options.driverName in _READ_BACK and not _is_whole(draft, count):
        raise cut_short()
    if is_csv:
        mark_for_excel(draft)
    return draft


def require_room(folder: Path, *, has_failed: bool = False) -> None:
    """A disk that is full after a write may have been full during it. Raises `OSError`.

    A user's quota does not show in the free space, so after a failure it is always tried.
    """
    probe = folder / ".room"
    size = _SPARE_ROOM if shutil.disk_usage(folder).free < 2**20 else 1
    if has_failed:
        size = _SPARE_ROOM + max((file.stat().st_size for file in folder.iterdir()), default=0)
    try:
        probe.write_bytes(bytes(size))
    finally:
        probe.unlink(missing_ok=True)


def _is_whole(path: Path, count: int) -> bool:
    suffix = path.suffix.lower()
    with suppress(InputError, OSError, ValueError, RuntimeError, zipfile.BadZipFile):
        if suffix in (".xlsx", ".ods"):  # GDAL drops a sheet's blank rows, and may miss its header.
            with zipfile.ZipFile(path) as book:
                return book.testzip() is None
        if suffix in (".geojson", ".json"):
            return len(json.loads(path.read_bytes())["features"]) == count
        if suffix == ".csv" and _last_byte(path) != b"\n":
            return False
        with opened(path) as store, gdal_failures():
            return sum(1 for _ in store.GetLayer(0)) == count
    return False


def _last_byte(path: Path) -> bytes:
    with path.open("rb") as stream:
        stream.seek(-1, 2)
        return stream.read()
