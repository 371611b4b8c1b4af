"""The sections table as flat arrays of points, whatever form its surveys take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array
from ..problems.errors import InputError
from ..quantities.units import DAY
from ..tables.headers import listed
from ..tables.options import ReadOptions
from ..tables.parsing import Parsed
from ..tables.stated_quantities import unit_factor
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
        x, y, kinds = self.x[index], self.y[index], self.is_geographic[index]
        if np.isnan(x + y).any() or kinds.any() != kinds.all():
            return None
        return Plan(x, y, bool(kinds[0]))


def section_points(sections: Parsed, options: ReadOptions) -> Points:
    vertices = sections.table.vertices
    counts: Array = np.zeros(len(sections), int)
    if vertices is not None:
        counts = np.bincount(vertices.row, minlength=len(sections))
    elif len(sections):
        _require_columns(sections)
    row = np.repeat(np.arange(len(sections)), np.maximum(counts, 1))
    longitude, latitude = sections.numbers("longitude")[row], sections.numbers("latitude")[row]
    is_geographic = np.isfinite(longitude + latitude)
    x = np.where(is_geographic, longitude, sections.numbers("easting")[row])
    y = np.where(is_geographic, latitude, sections.numbers("northing")[row])
    # A line's attributes describe the whole line, and none of its points.
    on_line = counts[row] > 1
    chainage = np.where(on_line, np.nan, sections.numbers("chainage")[row])
    elevation = np.where(on_line, np.nan, sections.numbers("elevation")[row])
    if vertices is not None:
        drawn = counts[row] > 0
        x[drawn], y[drawn], is_geographic[drawn] = vertices.x, vertices.y, vertices.is_geographic
        factor = unit_factor(
            sections.table, "Z", sections.spec.by_name["elevation"], sections.spec.name, options
        )
        elevation[drawn] = np.where(
            np.isnan(elevation[drawn]), vertices.z * factor, elevation[drawn]
        )
    day = np.floor(sections.times("survey_date").clock / DAY)[row]
    return Points(row, day, chainage, elevation, x, y, is_geographic)


def _require_columns(sections: Parsed) -> None:
    found = set(sections.columns)
    places = ({"chainage"}, {"longitude", "latitude"}, {"easting", "northing"})
    lacking = [] if any(place <= found for place in places) else ["chainage"]
    lacking += [] if "elevation" in found else ["elevation"]
    if lacking:
        raise InputError(
            f"{sections.table.source} has no column for {' or '.join(lacking)}. Its columns are "
            f"{listed(sections.table.headers)}. Match one, as in sections.{lacking[0]}=<column>."
        )
