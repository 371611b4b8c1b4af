"""The sections table as flat arrays of points, whatever form its surveys take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array
from ..quantities.units import DAY
from ..tables.matching import no_column_for
from ..tables.parsing import Parsed
from ..tables.units import unit_factor
from .axis import Plan


@dataclass(frozen=True, eq=False)
class Points:
    """NaN stands for what a point lacks. x and y are degrees where ``is_geographic``."""

    row: Array
    day: Array
    chainage: Array
    elevation: Array
    x: Array
    y: Array
    is_geographic: Array

    def plan(self, index: Array) -> Plan | None:
        """Where the points lie, if all have coordinates of one kind."""
        if np.isnan(self.x[index[0]]):
            return None
        x, y, geographic = self.x[index], self.y[index], np.count_nonzero(self.is_geographic[index])
        if np.isnan(x + y).any() or 0 < geographic < index.size:
            return None
        return Plan(x, y, bool(geographic))


def section_points(sections: Parsed) -> Points:
    vertices = sections.table.vertices
    counts: Array = np.zeros(len(sections), int)
    if vertices is not None:
        counts = np.bincount(vertices.row, minlength=len(sections))
    elif len(sections):
        _require_columns(sections)
    sizes, days = np.maximum(counts, 1), np.floor(sections.times("survey_date").clock / DAY)
    longitude, latitude = sections.numbers("longitude"), sections.numbers("latitude")
    is_geographic = np.isfinite(longitude + latitude)
    x = np.where(is_geographic, longitude, sections.numbers("easting"))
    y = np.where(is_geographic, latitude, sections.numbers("northing"))
    # A line's attributes describe the whole line, and none of its points.
    chainage = np.where(counts > 1, np.nan, sections.numbers("chainage"))
    elevation = np.where(counts > 1, np.nan, sections.numbers("elevation"))
    of_rows = (np.arange(len(sections)), days, chainage, elevation, x, y, is_geographic)
    if vertices is None or not vertices.row.size:
        return Points(*of_rows)
    points = Points(*(np.repeat(values, sizes) for values in of_rows))
    drawn = slice(None) if counts.all() else np.repeat(counts > 0, sizes)
    points.x[drawn], points.y[drawn] = vertices.x, vertices.y
    points.is_geographic[drawn] = vertices.is_geographic
    item, given = sections.spec.by_name["elevation"], points.elevation[drawn]
    factor = unit_factor(sections.table, None, item, sections.profile, sections.spec.name)
    points.elevation[drawn] = np.where(np.isnan(given), vertices.z * factor, given)
    return points


def _require_columns(sections: Parsed) -> None:
    found = set(sections.columns)
    places = ({"chainage"}, {"longitude", "latitude"}, {"easting", "northing"})
    if not any(place <= found for place in places):
        raise no_column_for(sections.table, sections.spec, sections.spec.by_name["chainage"])
    if "elevation" not in found:
        raise no_column_for(sections.table, sections.spec, sections.spec.by_name["elevation"])
