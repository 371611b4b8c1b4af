"""A new table, made ready to be poured into a file, a database or a scratch layer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsWkbTypes,
)

from ...rating_core.files.writing import csv_cell
from ...rating_core.outputs.attributes import ResultField
from ...rating_core.outputs.field_names import result_names
from ...rating_core.outputs.tables import beside_results
from ...rating_core.stations.model import Entry
from ..application.compat import kind_of, new_field
from .geometry import degrees, geometry_from
from .source import Rows
from .values import to_qt

Feature = tuple[Sequence[Any], "QgsGeometry | None"]


@dataclass
class Output:
    """A table to be written. ``features`` pairs each row's values with its geometry."""

    fields: QgsFields
    features: Iterable[Feature]
    wkb_type: Any = QgsWkbTypes.Type.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)

    def pour_into(self, sink: QgsFeatureSink, is_csv: bool = False) -> int:
        """Returns how many features there were."""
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
    fields = QgsFields(before) if before is not None else QgsFields()
    for result in results:
        added = new_field(result.name, result.kind)
        added.setAlias(result.alias)
        fields.append(added)
    return fields


def without_aliases(fields: QgsFields) -> QgsFields:
    """Newer versions of QGIS warn of each alias and comment that a sink cannot keep."""
    plain = QgsFields()
    for item in map(QgsField, fields):
        item.setAlias("")
        item.setComment("")
        plain.append(item)
    return plain


def plain_output(results: Iterable[ResultField], rows: Iterable[Sequence[Any]]) -> Output:
    return Output(fields_for(results), ((row, None) for row in rows))


def output_at_stations(
    results: Iterable[ResultField], rows: Iterable[tuple[Entry | None, Sequence[Any]]]
) -> Output:
    """Each row as a point at its station."""
    features = ((values, point_of(entry) if entry else None) for entry, values in rows)
    return Output(fields_for(results), features, QgsWkbTypes.Type.Point, degrees())


def point_of(entry: Entry) -> QgsGeometry | None:
    place = entry.place
    if place is None or not place.is_geographic or math.isnan(place.x[0] + place.y[0]):
        return None
    return QgsGeometry(QgsPoint(float(place.x[0]), float(place.y[0])))


def own_fields(rows: Rows) -> QgsFields:
    """The input's fields: as its layer has them, or as text where it was read as a file."""
    if not rows.source.is_read_as_file:
        return QgsFields(rows.source.fields)
    names = beside_results(rows.table.headers, ())
    return fields_for(ResultField(name, "", str) for name in names)


def own_features(rows: Rows) -> Iterator[Feature]:
    """The input's values and geometry, row by row, to go with `own_fields`."""
    values = rows.attributes or zip(*rows.table.columns)
    for row, cells in enumerate(values):
        yield cells, geometry_from(rows.shapes[row]) if rows.shapes else None


def output_with_results(
    rows: Rows,
    results: Sequence[ResultField],
    values: Iterable[tuple[Iterable[int], dict[str, Any]]],
    are_ours: bool | None,
) -> Output:
    """The rows that have values, with their own fields and the results. Old results are renewed."""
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
