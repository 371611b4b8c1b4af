"""A layer's geometries as arrays of longitude, latitude and Z."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
)

from ...rating_core.files import Vertices
from ...rating_core.numerics import Array

# Little-endian WKB: the header of each simple form, its length, and its numbers to a vertex.
_FORMS = {
    struct.pack("<BI", 1, 1): (5, 2),
    struct.pack("<BI", 1, 1001): (5, 3),
    struct.pack("<BI", 1, 1002): (9, 3),
}


def degrees() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem("EPSG:4326")


def geometry_from(wkb: bytes) -> QgsGeometry:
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
    """``shapes`` is WKB, empty for no geometry. A layer with no CRS is a site grid in metres."""
    rows, xyz = _coordinates(shapes, as_points)
    transform = QgsCoordinateTransform(crs, degrees(), context)
    if not crs.isValid():
        return Vertices(rows, xyz[:, 0], xyz[:, 1], xyz[:, 2], is_geographic=False)
    return Vertices(rows, *transformed(xyz[:, 0], xyz[:, 1], transform), xyz[:, 2])


def _coordinates(shapes: Sequence[bytes], as_points: bool) -> tuple[Array, Array]:
    forms = {shape[:5] for shape in filter(None, shapes)}
    if not forms:
        return np.empty(0, int), np.empty((0, 3))
    start, size = _FORMS.get(forms.pop(), (0, 0)) if len(forms) == 1 else (0, 0)
    if size and not (as_points and start > 5):
        counts = np.maximum(np.fromiter(map(len, shapes), int, len(shapes)) - start, 0) // (
            8 * size
        )
        numbers = np.frombuffer(b"".join([shape[start:] for shape in shapes]), "<f8")
        xyz = np.full((counts.sum(), 3), np.nan)
        xyz[:, :size] = numbers.reshape(-1, size)
        return np.repeat(np.arange(len(shapes)), counts), xyz
    found = []
    for row, shape in enumerate(shapes):
        geometry = geometry_from(shape)
        geometry = geometry.centroid() if as_points else geometry
        found += [(row, point.x(), point.y(), point.z()) for point in geometry.vertices()]
    table = np.array(found, float).reshape(-1, 4)
    return table[:, 0].astype(int), table[:, 1:]


def transformed(x: Array, y: Array, transform: QgsCoordinateTransform) -> tuple[Array, Array]:
    """NaN for a point that the transform cannot take."""
    if transform.isShortCircuited() or not x.size:
        return x, y
    try:
        header = struct.pack("<BII", 1, 2, x.size)
        line = geometry_from(header + np.column_stack([x, y]).astype("<f8").tobytes())
        line.transform(transform)
        points: Array = np.frombuffer(line.asWkb().data(), "<f8", offset=9).reshape(-1, 2)
    except QgsCsException:
        points = np.array([_one_point(*pair, transform) for pair in zip(x, y)])
    points = np.where(np.isfinite(points), points, np.nan)
    return points[:, 0], points[:, 1]


def _one_point(x: float, y: float, transform: QgsCoordinateTransform) -> tuple[float, float]:
    try:
        point = transform.transform(QgsPointXY(x, y))
    except QgsCsException:
        return np.nan, np.nan
    return point.x(), point.y()
