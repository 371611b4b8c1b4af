"""A layer as a raw table. Take the source on the main thread; read it on any."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingFeatureSource,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ...rating_core.base.problems import InputError
from ...rating_core.files.geopackage import check_format_version
from ...rating_core.files.table import Table
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.schema import SECTIONS, STATIONS, TableSpec
from ...rating_core.tables.sources import TABLE_SUFFIXES, read_table, stream_table
from ..base.text import tr
from .geometry import vertices_of
from .network_file import format_version
from .values import column_to_python, to_python

_BATCH = 20_000


def file_of(layer: QgsVectorLayer) -> Path | None:
    path = _address(layer).get("path")
    return Path(path) if path and Path(path).is_file() else None


def _address(layer: QgsVectorLayer) -> dict[str, Any]:
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())


@dataclass
class Source:
    """``layer`` is the live layer, for writing back; only its own thread may touch it."""

    name: str
    layer: QgsVectorLayer
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    wkb_type: Any
    features: Callable[..., Any]  # takes a QgsFeatureRequest, or nothing
    context: QgsCoordinateTransformContext
    file: Path | None = None
    sheet: str = ""
    # QGIS guesses at a plain table's header, types and encoding; the core's reader does better.
    is_read_as_file: bool = False

    @classmethod
    def of(cls, layer: QgsVectorLayer, part: QgsProcessingFeatureSource | None = None) -> Source:
        """The whole layer, or the ``part`` of it that a Processing parameter selects."""
        file = file_of(layer)
        is_whole = part is None and not layer.subsetString() and not layer.isModified()
        readable = layer
        if is_whole and layer.providerType() == "delimitedtext":
            # Detected types would turn the station 007 into the number 7.
            address = re.sub(r"&(detectTypes|field)=[^&]*", "", layer.source())
            readable = QgsVectorLayer(f"{address}&detectTypes=no", layer.name(), "delimitedtext")
        copy = QgsVectorLayerFeatureSource(readable)
        skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        is_plain = file is not None and file.suffix.lower() in TABLE_SUFFIXES
        return cls(
            layer.name(),
            layer,
            QgsFields(readable.fields()),
            layer.crs(),
            layer.wkbType(),
            copy.getFeatures
            if part is None
            else lambda request=None: part.getFeatures(request or QgsFeatureRequest(), skip_checks),
            layer.transformContext(),
            file,
            _address(layer).get("layerName") or "",
            is_whole and is_plain and not layer.isSpatial(),
        )

    @classmethod
    def of_file(cls, file: Path) -> Source:
        """A file that QGIS itself could not open, such as a logger's."""
        crs, context = QgsCoordinateReferenceSystem(), QgsCoordinateTransformContext()
        no_geometry = QgsWkbTypes.Type.NoGeometry
        return cls(file.name, None, QgsFields(), crs, no_geometry, tuple, context, file, "", True)

    @property
    def is_spatial(self) -> bool:
        return self.wkb_type != QgsWkbTypes.Type.NoGeometry

    @property
    def format_version(self) -> int | None:
        """None unless it is in a GeoPackage that the plugin made."""
        is_package = self.file is not None and self.file.suffix.lower() == ".gpkg"
        return format_version(self.file) if self.file is not None and is_package else None

    def check_format(self) -> None:
        if self.file is not None:
            check_format_version(self.format_version or 1, self.file.name)


@dataclass
class Rows:
    """What was read from a source. ``ids`` is None where rows and features do not line up."""

    source: Source
    table: Table
    ids: list[int] | None
    shapes: list[bytes] = field(default_factory=list)
    attributes: list[list[Any]] = field(default_factory=list)  # as QGIS gave them

    def layer_to_write(self) -> tuple[QgsVectorLayer, list[int]]:
        if self.ids is None:
            text = tr(
                "{} cannot be written to in its present form. Export it to a GeoPackage first."
            )
            raise InputError(text.format(self.source.name))
        return self.source.layer, self.ids


def read_rows(
    source: Source, spec: TableSpec, options: ReadOptions, pulse: Callable[[], None] = lambda: None
) -> Rows:
    """``pulse`` is called between batches, and may raise to stop."""
    if source.is_read_as_file and source.file is not None:
        table = read_table(source.file, spec, options, source.sheet)
        ids = [feature.id() for feature in source.features()]
        lines_up = table.headers == source.fields.names() and len(ids) == len(table)
        return Rows(source, table, ids if lines_up else None)
    if spec.bulky & set(source.fields.names()):
        return _without_bulk(source, spec.bulky)
    whole = Rows(source, Table(source.name, [], [], []), [])
    ids, columns = [], [[] for _ in range(source.fields.count())]  # type: ignore[var-annotated]
    for batch in _batches(source, _BATCH):
        pulse()
        ids += batch.ids or []
        whole.shapes += batch.shapes
        whole.attributes += batch.attributes
        for column, cells in zip(columns, batch.table.columns):
            column += cells
    whole.ids, whole.table = ids, _table(source, columns, ids)
    if source.is_spatial and spec in (STATIONS, SECTIONS):
        whole.table.vertices = vertices_of(
            whole.shapes, source.crs, source.context, spec is STATIONS
        )
    return whole


def _without_bulk(source: Source, bulky: set[str]) -> Rows:
    names, features = [name for name in source.fields.names() if name not in bulky], source.features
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
    return Rows(source, Table(source.name, names, list(columns), ids, "feature", fetch=fetch), ids)


def headers_of(layer: QgsVectorLayer, spec: TableSpec) -> list[str]:
    """The column names as they will be read."""
    try:
        return next(stream_rows(Source.of(layer), spec, ReadOptions(), 1)).table.headers
    except InputError:
        return layer.fields().names()


def stream_rows(source: Source, spec: TableSpec, options: ReadOptions, size: int) -> Iterator[Rows]:
    """In parts, for records of any length."""
    if source.is_read_as_file and source.file is not None:
        return (
            Rows(source, table, None)
            for table in stream_table(source.file, spec, options, size, source.sheet)
        )
    return _batches(source, size)


def _batches(source: Source, size: int) -> Iterator[Rows]:
    """At least one, though it be empty."""
    features, is_spatial = source.features(), source.is_spatial
    while True:
        batch: list[QgsFeature] = list(islice(features, size))
        ids, attributes = [f.id() for f in batch], [f.attributes() for f in batch]
        shapes = [f.geometry().asWkb().data() for f in batch] if is_spatial else []
        columns = [column_to_python(cells) for cells in zip(*attributes)]
        yield Rows(
            source,
            _table(source, columns or [()] * source.fields.count(), ids),
            ids,
            shapes,
            attributes,
        )
        if len(batch) < size:
            return


def _table(source: Source, columns: Sequence[Sequence[Any]], ids: list[int]) -> Table:
    return Table(source.name, source.fields.names(), list(columns), ids, row_word="feature")
