"""A layer's shapes become arrays of degrees, with no point lost or moved."""

import struct

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext
from weir_rating.plugin.storage.layers.geometry import vertices_of

RADIUS = 6_378_137.0  # m, of EPSG:3857


def test_lines_of_unequal_length_come_back_as_the_mercator_formula_gives_them():
    dice = np.random.RandomState(0)
    lines = [dice.uniform(-5e6, 5e6, (row % 60, 3)) for row in range(1201)]
    shapes = [
        struct.pack("<BII", 1, 1002, len(line)) + line.tobytes() if len(line) else b""
        for line in lines
    ]
    mercator = QgsCoordinateReferenceSystem("EPSG:3857")
    found = vertices_of(shapes, mercator, QgsCoordinateTransformContext())
    x, y, z = np.concatenate(lines).T
    assert list(found.row) == [row for row, line in enumerate(lines) for _ in line]
    np.testing.assert_allclose(found.x, np.degrees(x / RADIUS), atol=1e-9)
    np.testing.assert_allclose(found.y, np.degrees(np.arctan(np.sinh(y / RADIUS))), atol=1e-9)
    np.testing.assert_array_equal(found.z, z)
