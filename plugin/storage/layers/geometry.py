"""Turn a layer's geometries into arrays of longitude, latitude and Z."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from osgeo import ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsLineString,
    QgsWkbTypes,
)

from ....rating_core.model.arrays import Array, as_list
from ....rating_core.readers.files.table import Vertices


def degrees() -> QgsCoordinateReferenceSystem:
    """Give the system of longitude and latitude on WGS 84."""
    return QgsCoordinateReferenceSystem("EPSG:4326")


def geometry_from(wkb: bytes) -> QgsGeometry:
    """Make a geometry from WKB; a null one from no bytes."""
    geometry = QgsGeometry()
    if wkb:
        geometry.fromWkb(wkb)
    return geometry


def vertices_of(
    shapes: Sequence[bytes],
    crs: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    as_points: bool = False,
) -> Vertices:
    """List every vertex of the shapes, which are WKB, and empty for no geometry.

    A layer with no coordinate system is a site grid in metres. A shape that cannot be turned into
    degrees has NaN for them.
    """
    transform = QgsCoordinateTransform(crs, degrees(), context)
    drawn = [row for row, shape in enumerate(shapes) if shape]
    parts = [_vertices(shapes[row], transform, as_points) for row in drawn]
    x, y, z = np.concatenate([np.empty((0, 3)), *parts]).T
    return Vertices(np.repeat(drawn, list(map(len, parts))).astype(int), x, y, z, crs.isValid())


def _vertices(shape: bytes, transform: QgsCoordinateTransform, as_point: bool) -> Array:
    geometry, is_placed = geometry_from(shape), True
    if as_point and QgsWkbTypes.flatType(geometry.wkbType()) != QgsWkbTypes.Type.Point:
        geometry = geometry.centroid()
    try:
        geometry.transform(transform)
    except QgsCsException:
        is_placed = False
    # OGR hands over a whole line's points at once, where QGIS makes an object of each.
    points = (
        [] if geometry.isEmpty() else _points_of(ogr.CreateGeometryFromWkb(geometry.asWkb().data()))
    )
    xyz = np.full((len(points), 3), np.nan)
    if points:
        size = len(points[0])
        xyz[:, :size] = np.fromiter(chain.from_iterable(points), float).reshape(-1, size)
    xyz[~(np.isfinite(xyz[:, :2]).all(axis=1) & is_placed), :2] = np.nan
    return xyz


def _points_of(geometry: Any) -> list[tuple[float, ...]]:
    parts = map(geometry.GetGeometryRef, range(geometry.GetGeometryCount()))
    return [point for part in parts for point in _points_of(part)] or geometry.GetPoints() or []


def transformed(x: Array, y: Array, transform: QgsCoordinateTransform) -> tuple[Array, Array]:
    """Turn points into another coordinate system; NaN if the transform cannot take them."""
    line = QgsGeometry(QgsLineString(as_list(x), as_list(y)))
    xyz = _vertices(line.asWkb().data(), transform, as_point=False)
    return xyz[:, 0], xyz[:, 1]
