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
from ...rating_core.numerics import Array, blocks

# Little-endian WKB: the header of each simple form, its length, and its numbers to a vertex.
_FORMS = {
    struct.pack("<BI", 1, 1): (5, 2),
    struct.pack("<BI", 1, 1001): (5, 3),
    struct.pack("<BI", 1, 1002): (9, 3),
}
_SHAPES_AT_ONCE = 500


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
        xyz = np.full((counts.sum(), 3), np.nan)
        done = 0
        for first in range(0, len(shapes), _SHAPES_AT_ONCE):
            part = b"".join([shape[start:] for shape in shapes[first : first + _SHAPES_AT_ONCE]])
            numbers = np.frombuffer(part, "<f8").reshape(-1, size)
            xyz[done : done + len(numbers), :size] = numbers
            done += len(numbers)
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
    # In blocks, for the way through QGIS copies its points many times.
    points = np.empty((2, x.size))
    for block in blocks(x.size):
        points[:, block] = _as_one_line(x[block], y[block], transform).T
    return points[0], points[1]


def _as_one_line(x: Array, y: Array, transform: QgsCoordinateTransform) -> Array:
    try:
        header = struct.pack("<BII", 1, 2, x.size)
        line = geometry_from(header + np.column_stack([x, y]).astype("<f8").tobytes())
        line.transform(transform)
        points: Array = np.frombuffer(line.asWkb().data(), "<f8", offset=9).reshape(-1, 2)
    except QgsCsException:
        points = np.array([_one_point(*pair, transform) for pair in zip(x, y)])
    return np.where(np.isfinite(points), points, np.nan)


def _one_point(x: float, y: float, transform: QgsCoordinateTransform) -> tuple[float, float]:
    try:
        point = transform.transform(QgsPointXY(x, y))
    except QgsCsException:
        return np.nan, np.nan
    return point.x(), point.y()
