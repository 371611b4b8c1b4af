"""Make sections of scattered soundings or of a raster, along the station's section lines.

Soundings are joined by Delaunay's triangles, and read linearly within them. Nothing is made up
outside the data.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.errors import ErrorKind, InputError, counted
from ...model.layout import moved_upstream, section_axis, weir_axis
from ...model.positions import Axis, Positions, fit_axis
from ...model.sections import counterpart
from ...model.station import Entry, Station
from ...model.survey import Survey, distance_name
from ...model.survey_order import FEWEST_POINTS
from ...readers.columns.parsing import Parsed
from .sections import SCATTERED, sections_in
from .shots import Shots, SurveyOptions, plans_of

_FEWEST_SOUNDINGS = 30
_MOST_CROSSINGS = 12  # More are a boat's tracks, or the rows of a grid.
_SAMPLES = 121  # along a line
_NEW_LINES = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)  # widths of the weir past the gauge
_LEAST_APART = 2.0  # m
_LEAST_COVERED = 0.5  # share of the weir's width that a sampled section must have

# Gives the bed's level at each point; NaN where it is not known.
Surface = Callable[[Positions], Array]


def is_scattered(parsed: Parsed, rows: Sequence[int]) -> bool:
    """Tell whether shots cover an area, and do not lie on a few straight lines."""
    if parsed.profile.section is not None:
        return parsed.profile.section == SCATTERED
    is_labelled = any(parsed.texts("section")) or np.isfinite(parsed.numbers("chainage")).any()
    plans = plans_of(parsed, np.array(rows, int), SurveyOptions())
    if is_labelled or not plans or len(rows) < _FEWEST_SOUNDINGS or _is_straight(plans[0]):
        return False
    runs = list(sections_in(parsed, rows).values())
    if not runs or len(runs) > _MOST_CROSSINGS:
        return True
    return not all(
        _is_straight(plans_of(parsed, np.array(run), SurveyOptions())[0]) for run in runs
    )


def _is_straight(plan: Positions) -> bool:
    along, aside = fit_axis(plan).project(plan)
    return bool(np.subtract(*np.percentile(aside, [80, 20])) < np.ptp(along) / 10)


def triangulated(plan: Positions | None, levels: Array) -> Surface:
    """Give the surface through some soundings."""
    from matplotlib.tri import LinearTriInterpolator, Triangulation  # Some QGIS lack it.

    if plan is None or _is_straight(plan):
        raise InputError("Soundings need coordinates that cover the pool.", ErrorKind.MISSING)
    origin = float(plan.x[0]), float(plan.y[0])
    places, which = np.unique(np.round(plan.metres_from(*origin), 3), axis=1, return_inverse=True)
    means = np.bincount(which.ravel(), levels) / np.bincount(which.ravel())
    between = LinearTriInterpolator(Triangulation(*places), means)

    def surface(points: Positions) -> Array:
        if points.is_geographic != plan.is_geographic:
            return np.full(points.x.size, np.nan)
        return np.ma.filled(between(*points.metres_from(*origin)), np.nan)

    return surface


class _Line(NamedTuple):
    """A line to sample, from the chainage ``left`` to ``right``."""

    section: str
    distance: float | None
    axis: Axis
    left: float
    right: float


def _lines(station: Station) -> Iterator[_Line]:
    """Yield each line that has been surveyed. With one, or none, add lines square to the river."""
    sections: list[Survey] = []
    for survey in station.surveys[::-1]:
        own = [s for s in station.visit_of(survey) if not sections or s.section != survey.section]
        sections += [each for each in own if counterpart(each, sections) is None]
    lines = [
        _Line(each.section, each.distance, axis, each.chainage[0], each.chainage[-1])
        for each in sections
        if (axis := section_axis(station, each))
    ]
    yield from lines
    reach = 1.5 * station.width + 5
    middle = reach if station.weir_start is None else station.weir_start + station.width / 2
    weir, gauge = weir_axis(station, middle), round(station.gauge_distance, 1)
    if weir is None or lines[1:]:
        return
    taken = [gauge if line.distance is None else line.distance for line in lines]
    for distance in (gauge, *(round(gauge + share * station.width, 0) for share in _NEW_LINES)):
        if all(abs(distance - other) >= _LEAST_APART for other in taken):
            taken.append(distance)
            axis = moved_upstream(weir, distance)
            yield _Line(distance_name(distance), distance, axis, middle - reach, middle + reach)


def sampled_sections(
    entry: Entry, surface: Surface, date: dt.date, notes: list[str]
) -> list[Shots]:
    """Sample a surface along each of the station's lines that it covers."""
    lines = list(_lines(entry.station)) if entry.station else []
    if entry.station is None or not lines:
        raise InputError(
            f"{entry.station_id} needs its crests, and a line to sample. Draw its weir on the map, "
            "or import a section with coordinates; then import this again.",
            ErrorKind.MISSING,
        )
    found = []
    for line in lines:
        chainage = np.linspace(line.left, line.right, _SAMPLES)
        known = chainage[np.isfinite(surface(line.axis.points_at(chainage)))]
        if known.size < FEWEST_POINTS or np.ptp(known) < _LEAST_COVERED * entry.station.width:
            continue
        chainage = np.linspace(known[0], known[-1], _SAMPLES).round(3)
        plan = line.axis.points_at(chainage)
        levels = surface(plan).round(4)
        own = np.isfinite(levels)
        if np.diff(np.flatnonzero(own)).max() > 1:
            notes.append("There are holes in the data, which were crossed by straight lines.")
        plans = plan.take(own), plan.take(own)
        found.append(
            Shots(date, levels[own], chainage[own], plans, notes, line.section, line.distance, True)
        )
    if not found:
        raise InputError(
            f"It covers none of the section lines of {entry.station_id}. Check its coordinate "
            "system, and that the weir was drawn from its left end, looking downstream.",
            ErrorKind.MISSING,
        )
    notes.append(f"It was sampled along {counted(len(found), 'section line')}.")
    return found
