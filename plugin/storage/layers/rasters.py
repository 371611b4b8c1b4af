"""Offer a raster of bed levels to the import, to be sampled along section lines."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
)

from ....rating_core.importing.incoming import Incoming
from ....rating_core.model.arrays import Array
from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.positions import Positions
from ....rating_core.readers.files.table import table_of
from ...application import tr
from .geometry import degrees, transformed
from .network_file import gdal_failures

_PICTURE = "It is a picture, and holds no levels."


def _opened(path: Path) -> Any:
    try:
        with gdal_failures():
            raster = gdal.Open(str(path))
    except (OSError, RuntimeError):
        raster = None
    if raster is None:
        raise InputError(
            tr("It cannot be opened as a raster. Save it as a GeoTIFF."), ErrorKind.UNREADABLE
        )
    return raster


def incoming_raster(path: Path, label: str, names: tuple[str, ...]) -> Incoming:
    """Offer a raster, with a table of one row that describes it. A photograph is passed over."""
    raster = _opened(path)
    crs = QgsCoordinateReferenceSystem.fromWkt(raster.GetProjection())
    about = {
        "Columns": [raster.RasterXSize],
        "Rows": [raster.RasterYSize],
        "Coordinate system": [crs.description() or tr("None")],
    }
    table = table_of(path.name, about)
    is_picture = raster.RasterCount > 2 or raster.GetRasterBand(1).DataType == gdal.GDT_Byte
    found = Incoming(label, names, lambda *_: iter([table]), str(path.resolve()))
    return replace(
        found, passed_over=tr(_PICTURE) if is_picture else "", surface=partial(_levels_at, path)
    )


def _levels_at(path: Path, points: Positions) -> Array:
    """Read the first band at these points, linearly between the centres of its cells."""
    raster, levels = _opened(path), np.full(points.x.size, np.nan)
    crs, x, y = QgsCoordinateReferenceSystem.fromWkt(raster.GetProjection()), points.x, points.y
    if crs.isValid() != points.is_geographic:
        return levels
    if points.is_geographic:
        x, y = transformed(
            x, y, QgsCoordinateTransform(degrees(), crs, QgsCoordinateTransformContext())
        )
    band, to_cells = raster.GetRasterBand(1), gdal.InvGeoTransform(raster.GetGeoTransform())
    cells = np.reshape(to_cells, (2, 3)) @ [np.ones(x.size), x, y] - 0.5
    last = np.array([[raster.RasterXSize - 1], [raster.RasterYSize - 1]])
    for index in np.flatnonzero(((cells >= 0) & (cells < last)).all(axis=0)):
        (column, row), (across, down) = np.divmod(cells[:, index], 1)
        window = int(column), int(row), 2, 2
        four = np.frombuffer(band.ReadRaster(*window, buf_type=gdal.GDT_Float64)).reshape(2, 2)
        if all(band.GetMaskBand().ReadRaster(*window)):
            levels[index] = [1 - down, down] @ four @ [1 - across, across]
    return levels * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0)
