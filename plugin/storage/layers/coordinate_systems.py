"""Offer the coordinate systems that an import can choose among.

GDAL is used directly: trying many systems through QGIS would raise its warnings about datum grids.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
from osgeo import gdal, osr
from qgis.core import QgsCoordinateReferenceSystem

from ....rating_core.model.arrays import Array

_WIDEST_AREA = 120  # degrees of longitude; a system for the whole world would fit any figures
_MARGIN = 1.0  # degrees by which people use a zone past its edges


@contextmanager
def _quietly() -> Iterator[None]:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        with suppress(RuntimeError):
            yield
    finally:
        gdal.PopErrorHandler()


def _reference(system: str) -> Any:
    reference = osr.SpatialReference()
    with _quietly():
        reference.SetFromUserInput(system)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def _inside(area: Any, longitude: Any, latitude: Any, margin: float = 0.0) -> Any:
    width = (area.east_lon_degree - area.west_lon_degree) % 360 or 360
    across = (longitude - area.west_lon_degree + margin) % 360 <= width + 2 * margin
    up = (latitude >= area.south_lat_degree - margin) & (latitude <= area.north_lat_degree + margin)
    return across & up


def _is_regional(area: Any) -> bool:
    return 0 < (area.east_lon_degree - area.west_lon_degree) % 360 <= _WIDEST_AREA


@cache
def _projected_systems() -> list[Any]:
    return [
        info
        for info in osr.GetCRSInfoListFromDatabase("EPSG")
        if info.type == osr.OSR_CRS_TYPE_PROJECTED and not info.deprecated and _is_regional(info)
    ]


def system_name(crs: QgsCoordinateReferenceSystem) -> str:
    """Give a system's EPSG or ESRI code, or failing that its WKT."""
    return crs.authid() if crs.authid().startswith(("EPSG:", "ESRI:")) else crs.toWkt()


def regional_system(crs: QgsCoordinateReferenceSystem) -> list[str]:
    """Give a list of the system's name if people record eastings in it, else an empty one."""
    if not crs.isValid() or crs.isGeographic():
        return []
    area = _reference(system_name(crs)).GetAreaOfUse()
    return [system_name(crs)] if area is None or _is_regional(area) else []


class GdalSystems:
    """The core's `Systems`, by GDAL. Except for `label`, use it on one thread at a time."""

    def __init__(self) -> None:
        self._transforms: dict[str, Any] = {}

    def to_degrees(self, system: str, x: Array, y: Array) -> tuple[Array, Array]:
        """Turn points into longitude and latitude; NaN for one that the system cannot take."""
        points = np.full((x.size, 2), np.nan)
        rows = np.flatnonzero(np.isfinite(x + y))
        with _quietly():
            if system not in self._transforms:
                pair = _reference(system), _reference("EPSG:4326")
                self._transforms[system] = osr.CreateCoordinateTransformation(*pair)
            if self._transforms[system] is not None and rows.size:
                given = np.column_stack([x[rows], y[rows]]).tolist()
                points[rows] = np.array(self._transforms[system].TransformPoints(given))[:, :2]
        points[~(np.abs(points) <= (360, 90)).all(axis=1)] = np.nan
        return points[:, 0], points[:, 1]

    def covers(self, system: str, longitude: Array, latitude: Array) -> Array:
        """Mark the points that lie where the system is meant to be used."""
        area = _reference(system).GetAreaOfUse()
        is_placed = np.isfinite(longitude + latitude)
        return is_placed & _inside(area, longitude, latitude, _MARGIN) if area else is_placed

    def around(self, longitude: float, latitude: float) -> list[str]:
        """List the projected systems for this place: those on WGS 84 first, for they win a tie."""
        found = [info for info in _projected_systems() if _inside(info, longitude, latitude, 0.5)]
        found.sort(key=lambda info: not info.name.startswith("WGS 84"))
        return [f"EPSG:{info.code}" for info in found]

    def label(self, system: str) -> str:
        """Give the system's name as the user sees it."""
        name = _reference(system).GetName() or ""
        return f"{name} ({system})" if len(system) < 20 else name
