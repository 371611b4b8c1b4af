"""Read a layer as a raw table. Take the source on the main thread; read it on any."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.fields import TableSpec
from ....rating_core.model.schema.measurements import SECTIONS
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.readers.columns.matching import Matching, suggest_columns
from ....rating_core.readers.files.geopackage import check_format_version
from ....rating_core.readers.files.table import Table, table_of
from ....rating_core.readers.profiles import ReadOptions
from ....rating_core.readers.tables import TABLE_SUFFIXES, read_table, stream_table
from ...application import tr
from .geometry import vertices_of
from .location import Location
from .long_tables import read_columns
from .network_file import format_version
from .values import column_to_python, to_python

_BATCH = 20_000


@dataclass
class Source:
    """A snapshot of a layer, from which any thread can read its rows.

    ``layer`` is the live layer, for writing back; only its own thread may touch it.
    """

    name: str
    layer: QgsVectorLayer
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    wkb_type: Any
    features: Callable[..., Any]  # takes a QgsFeatureRequest, or nothing
    context: QgsCoordinateTransformContext
    location: Location
    # QGIS guesses at a plain table's header, types and encoding; the core's reader does better.
    is_read_as_file: bool = False
    computed: tuple[str, ...] = ()  # the joined and virtual fields, which come last
    keys: tuple[str, ...] = ()  # the fields of the primary key
    stamps: list[Any] = field(default_factory=list)
    is_whole_package: bool = False  # all of a GeoPackage's table as it is stored, and no more
    part: Source | None = None  # what a filter or a selection shows of a whole table
    defaulted: tuple[str, ...] = ()  # the fields that the store fills in for a new row

    @classmethod
    def of(
        cls,
        layer: QgsVectorLayer,
        part: QgsProcessingFeatureSource | None = None,
        twin: QgsVectorLayer | None = None,
    ) -> Source:
        """Take what the layer shows, or the ``part`` that Processing selects.

        With a ``twin``, which is a second layer on the same table, take all of that.
        """
        location, read = Location.of(layer), layer if twin is None else twin
        stamps, fields, provider = location.stamps(), QgsFields(read.fields()), read.dataProvider()
        is_whole = part is None and not read.subsetString() and not read.isModified()
        origins = (QgsFields.FieldOrigin.OriginJoin, QgsFields.FieldOrigin.OriginExpression)
        computed = [i for i in range(fields.count()) if fields.fieldOrigin(i) in origins]
        keys = tuple(provider.fields()[index].name() for index in provider.pkAttributeIndexes())
        features = QgsVectorLayerFeatureSource(read).getFeatures
        if part is not None:
            features = partial(_unchecked, part)
        elif location.provider == "postgres":
            features = partial(_in_order, features, keys)
        elif is_whole and location.provider == "delimitedtext":
            fields, features = _as_text(read, features, computed)
        is_plain = location.file is not None and location.file.suffix.lower() in TABLE_SUFFIXES
        return cls(
            layer.name(),
            layer,
            fields,
            layer.crs(),
            layer.wkbType(),
            features,
            layer.transformContext(),
            location,
            is_whole and is_plain and not layer.isSpatial(),
            tuple(read.fields()[index].name() for index in computed),
            keys,
            stamps,
            is_whole and not computed and location.is_package_table,
            defaulted=_defaulted(provider),
        )

    @classmethod
    def of_file(cls, file: Path) -> Source:
        """Make the source of a file that QGIS itself could not open, such as a logger's."""
        crs, context = QgsCoordinateReferenceSystem(), QgsCoordinateTransformContext()
        no_geometry = QgsWkbTypes.Type.NoGeometry
        location = Location("", str(file), file)
        return cls(file.name, None, QgsFields(), crs, no_geometry, tuple, context, location, True)

    @property
    def file(self) -> Path | None:
        return self.location.file

    @property
    def sheet(self) -> str:
        return self.location.table

    @property
    def shown(self) -> Source:
        """The part that a filter or a selection shows, or else the whole."""
        return self.part or self

    @property
    def stored(self) -> list[str]:
        """The fields that are in the table itself."""
        return [name for name in self.fields.names() if name not in self.computed]

    @property
    def is_spatial(self) -> bool:
        return self.wkb_type != QgsWkbTypes.Type.NoGeometry

    @property
    def format_version(self) -> int | None:
        """The version of its file's format; None unless that is a GeoPackage the plugin made."""
        is_package = self.file is not None and self.file.suffix.lower() == ".gpkg"
        return format_version(self.file) if self.file is not None and is_package else None

    def check_format(self) -> None:
        """Raise `InputError` if its file is of a newer format than this release knows."""
        if self.file is not None:
            check_format_version(self.format_version or 1, self.file.name)


def _defaulted(provider: Any) -> tuple[str, ...]:
    """Name the fields that have a default in the store, or that only show the geometry."""
    names = provider.fields().names()
    own = (n for i, n in enumerate(names) if provider.defaultValueClause(i) or n.upper() == "WKT")
    is_file = provider.name() == "ogr"
    literal = (
        n
        for i, n in enumerate(names)
        if is_file and to_python(provider.defaultValue(i)) is not None
    )
    return (*own, *literal)


def _unchecked(part: QgsProcessingFeatureSource, request: QgsFeatureRequest | None = None) -> Any:
    skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    return part.getFeatures(request or QgsFeatureRequest(), skip_checks)


def _in_order(
    features: Callable[..., Any], keys: Sequence[str], request: QgsFeatureRequest | None = None
) -> Any:
    """Get features in the order of their keys.

    PostgreSQL moves a row when it is updated, and a survey's points have an order.
    """
    ordered = QgsFeatureRequest(request) if request else QgsFeatureRequest()
    for key in keys:
        ordered.addOrderBy(QgsExpression.quotedColumnRef(key))
    return features(ordered)


def _as_text(
    layer: QgsVectorLayer, typed: Callable[..., Any], computed: Sequence[int]
) -> tuple[QgsFields, Callable[..., Any]]:
    """Give a delimited text layer's fields, and a getter of its features, with cells as text.

    Detected types would turn the station 007 into the number 7.
    """
    address = re.sub(r"&(detectTypes|field)=[^&]*", "", layer.source())
    plain = QgsVectorLayer(f"{address}&detectTypes=no", layer.name(), "delimitedtext")
    fields, texts = QgsFields(plain.fields()), QgsVectorLayerFeatureSource(plain).getFeatures
    for index in computed:
        fields.append(layer.fields()[index])

    def with_computed(request: QgsFeatureRequest | None = None) -> Iterator[QgsFeature]:
        asked = request or QgsFeatureRequest()
        for feature, other in zip(texts(asked), typed(asked)):
            cells = [*feature.attributes(), *(other[index] for index in computed)]
            feature.setFields(fields)
            feature.setAttributes(cells)
            yield feature

    return fields, with_computed if computed else texts


@dataclass
class Rows:
    """What was read from a source. ``ids`` is None where rows and features do not line up."""

    source: Source
    spec: TableSpec
    table: Table
    ids: Sequence[int] | None
    shapes: list[bytes] = field(default_factory=list)
    attributes: list[list[Any]] = field(default_factory=list)  # as QGIS gave them

    def matching(self, options: ReadOptions) -> Matching:
        """Match the table's columns to the fields of its spec."""
        return suggest_columns(
            self.table, self.spec, options.profile_for(self.table, self.spec.name)
        )

    def ids_to_write(self) -> Sequence[int]:
        """Give each row's feature id. Raises `InputError` if rows and features do not line up."""
        if self.ids is None:
            text = tr(
                "{} cannot be written to in its present form. Export it to a GeoPackage first."
            )
            raise InputError(text.format(self.source.name), ErrorKind.UNSUPPORTED)
        return self.ids

    def keys(self) -> list[Any]:
        """Give what identifies each row in any layer on its table, as a server's ids may not."""
        names = self.source.keys if self.source.location.provider == "postgres" else ()
        return list(zip(*map(self.table.column, names))) if names else list(self.ids or ())


def read_rows(
    source: Source,
    spec: TableSpec,
    options: ReadOptions,
    check_cancelled: Callable[[], None] = lambda: None,
) -> Rows:
    """Read all of a source's rows, with the vertices of stations and sections.

    ``check_cancelled`` is called between batches, and may raise to stop.
    """
    if source.is_read_as_file and source.file is not None:
        table = read_table(source.file, spec, options, source.sheet)
        features = list(source.features())
        lines_up = table.headers == source.stored and len(features) == len(table)
        if lines_up:
            table.headers += source.computed
            table.columns += [[to_python(f[name]) for f in features] for name in source.computed]
            return Rows(source, spec, table, [feature.id() for feature in features])
        if not source.computed:
            return Rows(source, spec, table, None)
        source = replace(source, is_read_as_file=False)
    return with_vertices(read_features(source, spec, check_cancelled))


def read_features(source: Source, spec: TableSpec, check_cancelled: Callable[[], None]) -> Rows:
    """Read the rows as QGIS gives them, with their geometry left as WKB."""
    if spec.bulky & set(source.fields.names()):
        return _without_bulk(source, spec)
    if source.is_whole_package and source.file is not None:
        found = read_columns(source.file, source.sheet, source.fields.names(), check_cancelled)
        if found is not None:
            table = _table(source, found.cells, found.ids)
            return Rows(source, spec, table, found.ids, found.shapes)
    whole = Rows(source, spec, Table(source.name, [], [], []), [])
    ids, columns = [], [[] for _ in range(source.fields.count())]  # type: ignore[var-annotated]
    for batch in _batches(source, spec, _BATCH):
        check_cancelled()
        ids += batch.ids or []
        whole.shapes += batch.shapes
        whole.attributes += batch.attributes
        for column, cells in zip(columns, batch.table.columns):
            column += cells
    whole.ids, whole.table = ids, _table(source, columns, ids)
    return whole


def with_vertices(rows: Rows) -> Rows:
    """Add to the table of stations or sections the vertices of its shapes, in place."""
    source = rows.source
    if source.is_spatial and rows.spec in (STATIONS, SECTIONS):
        as_points = rows.spec is STATIONS
        rows.table.vertices = vertices_of(rows.shapes, source.crs, source.context, as_points)
    return rows


def _without_bulk(source: Source, spec: TableSpec) -> Rows:
    """Read all but the bulky fields, whose cells are fetched when they are asked for."""
    names = [name for name in source.fields.names() if name not in spec.bulky]
    features = source.features
    light = QgsFeatureRequest().setSubsetOfAttributes(names, source.fields)
    rows = {
        feature.id(): [to_python(feature[name]) for name in names] for feature in features(light)
    }
    ids = list(rows)

    def fetch(row: int, header: str) -> Any:
        return next(
            (to_python(found[header]) for found in features(QgsFeatureRequest(ids[row]))), None
        )

    columns = [[cells[index] for cells in rows.values()] for index in range(len(names))]
    return Rows(
        source,
        spec,
        Table(source.name, names, list(columns), ids, "feature", is_layer=True, fetch=fetch),
        ids,
    )


def head_of(layer: QgsVectorLayer, spec: TableSpec, size: int = 1) -> Table:
    """Read a layer's first rows, under the names that its columns will be read by."""
    try:
        return next(stream_rows(Source.of(layer), spec, ReadOptions(), size)).table
    except InputError:
        return table_of(layer.name(), dict.fromkeys(layer.fields().names(), ()), is_layer=True)


def stream_rows(source: Source, spec: TableSpec, options: ReadOptions, size: int) -> Iterator[Rows]:
    """Read a source in parts of ``size`` rows, for records of any length."""
    if source.is_read_as_file and source.file is not None and source.computed:
        return iter([read_rows(source, spec, options)])
    if source.is_read_as_file and source.file is not None:
        return (
            Rows(source, spec, table, None)
            for table in stream_table(source.file, spec, options, size, source.sheet)
        )
    return _batches(source, spec, size)


def _batches(source: Source, spec: TableSpec, size: int) -> Iterator[Rows]:
    """Read the features in batches. There is at least one, which may be empty."""
    # An open iterator holds one of a file's few connections, for which the map would wait.
    with closing(source.features()) as features:
        yield from _batches_of(features, source, spec, size)


def _batches_of(features: Any, source: Source, spec: TableSpec, size: int) -> Iterator[Rows]:
    is_spatial = source.is_spatial
    while True:
        batch: list[QgsFeature] = list(islice(features, size))
        ids, attributes = [f.id() for f in batch], [f.attributes() for f in batch]
        shapes = [f.geometry().asWkb().data() for f in batch] if is_spatial else []
        columns = [column_to_python(cells) for cells in zip(*attributes)]
        yield Rows(
            source,
            spec,
            _table(source, columns or [()] * source.fields.count(), ids),
            ids,
            shapes,
            attributes,
        )
        if len(batch) < size:
            return


def _table(source: Source, columns: Sequence[Sequence[Any]], ids: Sequence[int]) -> Table:
    return Table(
        source.name, source.fields.names(), list(columns), ids, row_word="feature", is_layer=True
    )
