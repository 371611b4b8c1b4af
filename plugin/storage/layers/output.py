"""Make a new table and write it to a file, which is read back in case the disk was full."""

from __future__ import annotations

import json
import math
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from osgeo import ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.results import ResultField, result_names
from ....rating_core.model.station import Entry
from ....rating_core.outputs.guard import family_of, require_replaceable
from ....rating_core.outputs.swap import Swap, without_drafts
from ....rating_core.outputs.tables import beside_results
from ....rating_core.outputs.writing import (
    csv_cell,
    cut_short,
    is_disk_full,
    mark_for_excel,
    replacing,
    together,
)
from ....rating_core.outputs.written import note_written, place_for
from ...application import tr
from ...compat import kind_of, new_field
from .geometry import degrees, geometry_from
from .network_file import checked, closing, gdal_failures, is_network_file, opened, transaction
from .source import Rows
from .values import to_qt

Feature = tuple[Sequence[Any], "QgsGeometry | None"]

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


@dataclass
class Output:
    """A table to be written. ``features`` pairs each row's values with its geometry."""

    fields: QgsFields
    features: Iterable[Feature]
    wkb_type: Any = QgsWkbTypes.Type.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)

    def pour_into(self, sink: QgsFeatureSink, is_csv: bool = False) -> int:
        """Add every feature to the sink, and give how many there were."""
        kinds, count = [kind_of(item) for item in self.fields], 0
        for values, geometry in self.features:
            feature = QgsFeature(self.fields)
            cells = [to_qt(value, kind) for value, kind in zip(values, kinds)]
            feature.setAttributes(
                [csv_cell(c) if is_csv and isinstance(c, str) else c for c in cells]
            )
            if geometry is not None:
                feature.setGeometry(geometry)
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise OSError(sink.lastError())
            count += 1
        return count


def fields_for(results: Iterable[ResultField], before: QgsFields | None = None) -> QgsFields:
    """Make a field for each result, after those of ``before``."""
    fields = QgsFields(before) if before is not None else QgsFields()
    for result in results:
        added = new_field(result.name, result.kind)
        added.setAlias(result.alias)
        fields.append(added)
    return fields


def without_aliases(fields: QgsFields) -> QgsFields:
    """Copy fields without their aliases and comments.

    Newer versions of QGIS warn of each one that a sink cannot keep.
    """
    plain = QgsFields()
    for item in map(QgsField, fields):
        item.setAlias("")
        item.setComment("")
        plain.append(item)
    return plain


def plain_output(results: Iterable[ResultField], rows: Iterable[Sequence[Any]]) -> Output:
    """Make a table with no geometry."""
    return Output(fields_for(results), ((row, None) for row in rows))


def output_at_stations(
    results: Iterable[ResultField], rows: Iterable[tuple[Entry | None, Sequence[Any]]]
) -> Output:
    """Make a table with each row as a point at its station."""
    features = ((values, point_of(entry) if entry else None) for entry, values in rows)
    return Output(fields_for(results), features, QgsWkbTypes.Type.Point, degrees())


def point_of(entry: Entry) -> QgsGeometry | None:
    """Give the station's point in degrees; None if it has no place on the earth."""
    place = entry.place
    if place is None or not place.is_geographic or math.isnan(place.x[0] + place.y[0]):
        return None
    return QgsGeometry(QgsPoint(float(place.x[0]), float(place.y[0])))


def own_fields(rows: Rows) -> QgsFields:
    """Give the input's fields: as its layer has them, or as text where it was read as a file."""
    if not rows.source.is_read_as_file:
        return QgsFields(rows.source.fields)
    names = beside_results(rows.table.headers, ())
    return fields_for(ResultField(name, "", str) for name in names)


def own_features(rows: Rows) -> Iterator[Feature]:
    """Give the input's values and geometry, row by row, to go with `own_fields`."""
    values = rows.attributes or zip(*rows.table.columns)
    for row, cells in enumerate(values):
        yield cells, geometry_from(rows.shapes[row]) if rows.shapes else None


def output_with_results(
    rows: Rows,
    results: Sequence[ResultField],
    values: Iterable[tuple[Iterable[int], dict[str, Any]]],
    are_ours: bool | None,
) -> Output:
    """Make a table of the rows that have values, with their own fields and the results.

    Old results are replaced.
    """
    own = own_fields(rows)
    names = result_names(own.names(), results, are_ours)
    new = [
        replace(result, name=names[result.name])
        for result in results
        if own.lookupField(names[result.name]) < 0
    ]
    fields = fields_for(new, own)
    columns = {fields.lookupField(name): key for key, name in names.items()}
    by_row = {row: found for group, found in values for row in group}

    def features() -> Iterator[Feature]:
        for row, (cells, geometry) in enumerate(own_features(rows)):
            if row in by_row:
                filled = [*cells, *[None] * len(new)]
                for column, key in columns.items():
                    filled[column] = by_row[row].get(key)
                yield filled, geometry

    return Output(fields, features(), rows.source.wkb_type, rows.source.crs)


def require_free(path: Path) -> None:
    """Raise `InputError` unless the file may be replaced.

    Beyond `require_replaceable`, it refuses a network, and a database that is open.
    """
    require_replaceable(path)
    if is_network_file(path):
        raise InputError(
            tr("{} holds a network. Choose another file.").format(path), ErrorKind.PROTECTED
        )
    if path.with_name(f"{path.name}-wal").exists():  # It would be played into the new file.
        text = tr("{} is open in QGIS or another program. Close it there, or choose another file.")
        raise InputError(text.format(path), ErrorKind.PROTECTED)


def write_file(output: Output, path: Path, context: QgsCoordinateTransformContext) -> None:
    """Write the table as a file, which takes the place of any old one only when it is whole."""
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


def write_workbook(sheets: Mapping[str, Sequence[Sequence[Any]]], path: Path) -> Path:
    """Write sheets of rows, each with its headers first, as an xlsx workbook.

    Returns where it is, which is beside ``path`` if that is the user's own file.
    """
    path = place_for(path)
    with replacing(path) as draft, gdal_failures():
        with closing(ogr.GetDriverByName("XLSX").CreateDataSource(str(draft))) as book:
            for name, (headers, *rows) in sheets.items():
                sheet = book.CreateLayer(name, geom_type=ogr.wkbNone)
                for index, header in enumerate(headers):
                    has_numbers = any(isinstance(row[index], (int, float)) for row in rows)
                    kind = ogr.OFTReal if has_numbers else ogr.OFTString
                    checked(sheet.CreateField(ogr.FieldDefn(header, kind)))
                for row in rows:
                    feature = ogr.Feature(sheet.GetLayerDefn())
                    for index, cell in enumerate(row):
                        if cell is not None:
                            feature.SetField(index, cell)
                    checked(sheet.CreateFeature(feature))
        require_room(draft.parent)
        if not _is_whole(draft, 0):
            raise cut_short()
    note_written([path])
    return path


def _claim(swap: Swap, made: Path, target: Path) -> None:
    """Make a file the swap's draft for ``target``.

    It may have to move: a link's draft belongs beside the file that the link leads to.
    """
    place = swap.draft(target)
    if place != made:
        shutil.move(made, place)


def write_table(
    output: Output, path: Path, table: str, context: QgsCoordinateTransformContext
) -> None:
    """Write the table into an existing GeoPackage, in one transaction, keeping the others."""
    with together(path.parent) as swap:
        draft = _drafted(output, "table.gpkg", swap.workshop(path.parent), context)
        with opened(draft) as source, transaction(path) as store, gdal_failures():
            rows = source.GetLayer(0)
            copy = store.CreateLayer(
                table, rows.GetSpatialRef(), rows.GetGeomType(), ["OVERWRITE=YES"]
            )
            checked(ogr.OGRERR_FAILURE if copy is None else ogr.OGRERR_NONE)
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
    """Write the table into a folder of drafts, check it, and give its path."""
    options, draft = QgsVectorFileWriter.SaveVectorOptions(), folder / name
    options.driverName = QgsVectorFileWriter.driverForExtension(draft.suffix)
    options.fileEncoding, is_csv = "UTF-8", options.driverName == "CSV"
    fields = QgsFields(output.fields)
    if is_csv:
        for index, header in enumerate(fields.names()):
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
        require_room(folder, has_failed=True)
        if is_disk_full(error):
            raise
        text = tr("Cannot write {} ({}). Its format may not suit the data: try a GeoPackage.")
        reason = without_drafts(error)[:200]
        raise InputError(text.format(name, reason), ErrorKind.CANNOT_WRITE) from None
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
    """Raise `OSError` if the disk is full, for then it may have been full during a write.

    A user's quota does not show in the free space, so after a failure a large file is always tried.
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
    """Tell whether a file reads back undamaged, with ``count`` features."""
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
