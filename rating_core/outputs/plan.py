"""Draw a pool in plan, with shapely: its weir, its sections, its silt and the area to dig.

Between two sections, a thickness changes evenly from one to the other, at the same share of the way
across the channel. That is our choice.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import LineString, Point, box
from shapely.ops import transform, unary_union

from ..model.arrays import Array, as_list, true_runs
from ..model.bed import Bed
from ..model.layout import section_axis
from ..model.positions import Axis, Positions
from ..model.station import Station
from ..model.vocabulary import Status
from ..verdict.assessment import Assessment
from ..verdict.digging import Dig
from ..verdict.reach import SectionLine, lines_of

# The classes of the silt's thickness [m]. Less than a survey's noise is not shown.
SILT_CLASSES = ((-np.inf, -0.05), (0.05, 0.1), (0.1, 0.25), (0.25, 0.5), (0.5, 1.0), (1.0, np.inf))
_ACROSS, _ALONG = 120, 160  # cells
_STRIP = 1.0  # m on each side of a lone section
_LEAST_CUT = 0.02  # m
_PEG_SPACING = 1.0  # m

Shape = Any  # shapely's, in longitude and latitude


@dataclass(frozen=True, eq=False)
class PoolPlan:
    """A pool's shapes, each after its attributes.

    ``lines`` have a name and a kind: weir, gauge or section. ``silt`` has each class's least
    thickness and its greatest [m]. ``dig`` has the level, the volume and the words of the dig, and
    ``levels`` a section's name, a chainage, the bed's level and the level to dig to.
    """

    lines: list[tuple[str, str, Shape]]
    silt: list[tuple[float, float, Shape]]
    dig: list[tuple[float, float, str, Shape]]
    levels: list[tuple[str, float, float, float, Shape]]


def _line_through(points: Positions) -> Shape:
    return LineString(list(zip(as_list(points.x), as_list(points.y))))


def pool_plan(assessment: Assessment) -> PoolPlan:
    """Give what can be placed on the map. It is empty for a tape survey with no weir's line."""
    plan, station = PoolPlan([], [], [], []), assessment.history and assessment.station
    weir = assessment.entry.site.weir_line
    if weir is not None:
        plan.lines.append(("Weir", "weir", _line_through(weir)))
    if not station:
        return plan
    found = ((line, section_axis(station, line.section)) for line in lines_of(assessment.ratings))
    axes = {line.section: (line, axis) for line, axis in found if axis and axis.is_geographic}
    for line, axis in axes.values():
        ends = _line_through(axis.points_at(line.bed.x[[0, -1]]))
        plan.lines.append((line.section.label, "gauge" if line.is_at_gauge else "section", ends))
    changed = [(line, axis, line.earlier) for line, axis in axes.values() if line.earlier]
    if changed and assessment.silt:
        grid = _Grid(station, changed, assessment.silt.volume.length if changed[1:] else None)
        shapes = ((low, high, grid.area(low, high)) for low, high in SILT_CLASSES)
        plan.silt.extend(each for each in shapes if not each[-1].is_empty)
    if axes and assessment.status != Status.OK:
        _add_dig(
            plan, station, assessment.dig, {section: axis for section, (_, axis) in axes.items()}
        )
    return plan


def _add_dig(plan: PoolPlan, station: Station, dig: Dig, axes: dict[Any, Axis]) -> None:
    cuts = [(line, axes[line.section], dug) for line, dug in dig.cuts if line.section in axes]
    if not cuts or not dig.volume or dig.level is None:
        return
    outline = _Grid(station, cuts, dig.length).area(_LEAST_CUT, np.inf)
    plan.dig.append((round(dig.level, 2), round(dig.volume), dig.summary, outline))
    for line, axis, dug in (cut for cut in cuts if cut[0].distance <= (dig.length or 0)):
        x = np.arange(np.ceil(line.bed.x[0]), line.bed.x[-1], _PEG_SPACING)
        now, then = (bed.top_at(x) + station.gauge_zero for bed in (line.bed, dug))
        points = axis.points_at(x)
        plan.levels.extend(
            (
                line.section.label,
                x[i],
                round(now[i], 2),
                round(then[i], 2),
                Point(points.x[i], points.y[i]),
            )
            for i in np.flatnonzero(now - then > _LEAST_CUT)
        )


class _Grid:
    """The thickness between each section's bed and a lower one, from the weir to a ``length``.

    With no length, or nothing to show which way the river runs, it is a strip along the section.
    """

    def __init__(
        self,
        station: Station,
        sections: Sequence[tuple[SectionLine, Axis, Bed]],
        length: float | None,
    ) -> None:
        self._origin = sections[0][1].x, sections[0][1].y
        shares = (np.arange(_ACROSS) + 0.5) / _ACROSS
        distances, ends, depths = [], [], []
        for line, axis, lower in sections:
            left, right = line.bed.merged(lower.extended_by(line.bed), np.minimum).wet_edges(
                station.max_stage
            )
            x = left + (right - left) * shares
            distances.append(line.distance)
            ends.append(
                np.ravel(axis.points_at(np.array([left, right])).metres_from(*self._origin))
            )
            depths.append(line.bed.top_at(x) - lower.extended_by(line.bed).top_at(x))
        steps = self._upstream_steps(station, np.array(ends))
        first, last = distances[0], distances[-1]
        start, end = (0.0, length) if length and steps else (first - _STRIP, last + _STRIP)
        near, far = steps or [_square_to(ends[0])] * 2
        self._distances = [first - 1e4, *distances, last + 1e4]
        self._ends = np.array([ends[0] - 1e4 * near, *ends, ends[-1] + 1e4 * far])
        self._rows = np.linspace(start, end, _ALONG + 1)
        middles = (self._rows[1:] + self._rows[:-1]) / 2
        self._depths = np.column_stack(
            [np.interp(middles, distances, own) for own in np.transpose(depths)]
        )

    def _upstream_steps(self, station: Station, ends: Array) -> list[Array]:
        """Give a metre upstream at the first section and at the last; none if that is not known."""
        weir = station.site.weir_line
        if len(ends) > 1:
            ways = [ends[1] - ends[0], ends[-1] - ends[-2]]
        elif weir is not None:
            ways = [ends[0] - np.repeat(np.mean(weir.metres_from(*self._origin), axis=1), 2)] * 2
        else:
            return []
        squares = map(_square_to, ends[[0, -1]])
        return [np.copysign(1, square @ way) * square for square, way in zip(squares, ways)]

    def area(self, low: float, high: float) -> Shape:
        """Give the area whose thickness is over ``low``, and up to ``high``."""
        cells = unary_union(list(self._runs((self._depths > low) & (self._depths <= high))))
        return cells if cells.is_empty else transform(self._on_the_map, cells).buffer(0)

    @staticmethod
    def _runs(is_inside: Array) -> Iterator[Shape]:
        """Yield a box for each run of cells. Whole numbers let them join with no slivers."""
        for row, cells in enumerate(is_inside):
            for first, end in true_runs(cells):
                yield box(first, row, end, row + 1)

    def _on_the_map(self, columns: Any, rows: Any) -> tuple[Array, Array]:
        distance, share = self._rows[np.asarray(rows, int)], np.asarray(columns) / _ACROSS
        x0, x1, y0, y1 = (np.interp(distance, self._distances, own) for own in self._ends.T)
        east, north = x0 + (x1 - x0) * share, y0 + (y1 - y0) * share
        points = Positions.at_metres_from(*self._origin, east, north, is_geographic=True)
        return points.x, points.y


def _square_to(ends: Array) -> Array:
    """Give the move of both ends of a line (x0, x1, y0, y1) that takes it a metre to its right."""
    east, north = ends[1] - ends[0], ends[3] - ends[2]
    return np.array([north, north, -east, -east]) / np.hypot(east, north)
