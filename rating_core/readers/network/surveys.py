"""Turn the sections table, in any of its forms, into each station's surveys on one axis."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array, as_list, extremes, sorted_set
from ...model.defaults import MAX_LENGTH, MAX_SURVEY_POINTS, MAX_SURVEYS
from ...model.errors import ProblemLog
from ...model.positions import Axis, Positions, fit_axis
from ...model.sections import offset_from
from ...model.survey import Survey, distance_name
from ...model.survey_order import is_two_surveys, order_points
from ...model.times import to_date
from ...model.units import DAY
from ..columns.matching import no_column_for
from ..columns.parsing import Parsed
from ..columns.units import unit_factor
from ..files.table import Table

_SAME_LINE = 3.0  # m
_MOST_RELIEF = 80.0  # m; more is a placeholder such as 0 or -9999 among real levels


@dataclass(frozen=True, eq=False)
class Points:
    """Every point of the sections table, with the row that it comes from.

    NaN stands for what a point lacks. x and y are degrees where ``is_geographic``.
    """

    row: Array
    day: Array
    chainage: Array
    elevation: Array
    x: Array
    y: Array
    is_geographic: Array

    def plan(self, index: Array) -> Positions | None:
        """Give where these points lie, if all have coordinates of one kind."""
        if np.isnan(self.x[index[0]]):
            return None
        x, y, geographic = self.x[index], self.y[index], np.count_nonzero(self.is_geographic[index])
        if np.isnan(x + y).any() or 0 < geographic < index.size:
            return None
        return Positions(x, y, bool(geographic))


def section_points(sections: Parsed) -> Points:
    """Give a point for each row of the sections table, or for each vertex of its geometry."""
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


class SectionLabels:
    """The name and the distance of each row of the sections table, and where it came from."""

    def __init__(self, sections: Parsed) -> None:
        self._texts = {name: sections.texts(name) for name in ("section", "surveyed_by", "source")}
        self._distances = sections.numbers("distance")
        self._is_written = {
            name: np.array(list(map(bool, texts)))
            for name, texts in self._texts.items()
            if any(texts)
        }
        self._are_named = "section" in self._is_written or bool(np.isfinite(self._distances).any())

    def split(self, rows: Array) -> dict[tuple[str, float | None], Array | slice]:
        """Share a day's points, given by their rows, among its sections, by name and distance.

        A column that changes from point to point is something else, and is passed over.
        """
        if not self._are_named:
            return {("", None): slice(None)}
        names = [self._texts["section"][row] for row in as_list(rows)]
        distances = [None if d != d else d for d in as_list(self._distances[rows])]
        most = max(rows.size // 3, 1)
        names = names if len(set(names)) <= most else [""] * rows.size
        distances = distances if len(set(distances)) <= most else [None] * rows.size
        # A distance may be written on one row of its section, and left off the others.
        written = {name: d for name, d in zip(names, distances) if name and d is not None}
        groups: dict[tuple[str, float | None], list[int]] = {}
        for index, (name, distance) in enumerate(zip(names, distances)):
            distance = written.get(name) if distance is None else distance
            name = name or ("" if distance is None else distance_name(distance))
            groups.setdefault((name, distance), []).append(index)
        return {key: np.array(own) for key, own in groups.items()}

    def origin(self, rows: Array) -> dict[str, str]:
        """Give who made the section in these rows, and its file, where they are written."""
        return {
            name: self._texts[name][rows[is_written[rows].argmax()]]
            for name, is_written in self._is_written.items()
            if name != "section"
        }


def build_surveys(
    points: Points,
    index: Array,
    labels: SectionLabels,
    table: Table,
    from_right: bool,
    log: ProblemLog,
) -> list[Survey]:
    """Make each section of each date among the points at ``index``. Log those that are unusable."""
    if not _are_complete(points, index, table, log):
        return []
    own_days = points.day[index]
    days = sorted_set(own_days)
    if days.size > MAX_SURVEYS:
        text = f"there are over {MAX_SURVEYS} survey dates. Give a survey's points one date."
        log.error("sections", "survey_date", text)
        return []
    groups = {
        _Key(to_date(day * DAY), *label): group[own]
        for day in days
        for group in [index[own_days == day]]
        for label, own in labels.split(points.row[group]).items()
    }
    plans = {key: points.plan(group) for key, group in groups.items()}
    chainages = {key: points.chainage[group] for key, group in groups.items()}
    taped = {key: chainage for key, chainage in chainages.items() if _spread(chainage) > 0}
    axis = None
    if len(taped) < len(groups):
        axis = _shared_axis(plans, taped, from_right, log)
    surveys: list[Survey] = []
    for key, group in groups.items():
        date, plan = key.date, plans[key]
        chainage = taped[key] if key in taped else _projected(key, plan, axis, surveys, log)
        rows, elevation = points.row[group], points.elevation[group]
        if chainage is not None and is_usable(date, chainage, elevation, log):
            about = {"section": key.section, "distance": key.distance, **labels.origin(rows)}
            surveys.append(ordered_survey(date, chainage, elevation, plan, rows, **about))
    return surveys


class _Key(NamedTuple):
    """What tells one section of a station from another."""

    date: dt.date
    section: str
    distance: float | None


def _spread(values: Array) -> float:
    least, greatest = extremes(values)
    return greatest - least


def ordered_survey(
    date: dt.date,
    chainage: Array,
    elevation: Array,
    plan: Positions | None,
    rows: Array,
    **about: Any,
) -> Survey:
    """Make a survey, with its points put in order across the section."""
    order, ordered = order_points(chainage, elevation)
    return Survey(
        date, ordered, elevation[order], plan.take(order) if plan else None, rows, **about
    )


def axis_of(surveys: Sequence[Survey]) -> Axis | None:
    """Fit the axis that a station's surveys lie on, if any of them has coordinates."""
    return next((fit_axis(s.plan, s.chainage) for s in surveys if s.plan is not None), None)


def _are_complete(points: Points, index: Array, table: Table, log: ProblemLog) -> bool:
    """Tell whether every point has a date, a level and a place. Log an error for each lack."""
    unplaced = np.isnan(points.chainage[index]) & np.isnan(points.x[index] + points.y[index])
    blanks = (
        ("survey_date", np.isnan(points.day[index]), "Give the day of the survey."),
        ("elevation", ~np.isfinite(points.elevation[index]), "Give a level, or geometry with Z."),
        ("chainage", unplaced, "Give the chainage, or delete the row."),
    )
    lacking = [(name, blank, mend) for name, blank, mend in blanks if blank.any()]
    for name, blank, mend in lacking:
        place = table.place(int(points.row[index[blank.argmax()]]))
        log.error("sections", name, f"there is none in {place}. {mend}")
    return not lacking


def _shared_axis(
    plans: dict[_Key, Positions | None],
    taped: dict[_Key, Array],
    from_right: bool,
    log: ProblemLog,
) -> Axis | None:
    """Fit an axis to a survey with both chainages and coordinates, or else to the earliest plan."""
    located = {key: plan for key, plan in plans.items() if plan is not None}
    for key, plan in located.items():
        if key in taped:
            return fit_axis(plan, taped[key])
    if not located:
        return None
    if taped:
        log.warn(
            "sections",
            "chainage",
            "some surveys have chainages and others only coordinates; they were taken to start "
            "from the same point. Check that they overlay in the report.",
        )
    earliest = next(iter(located.values()))
    return fit_axis(earliest.take(slice(None, None, -1)) if from_right else earliest)


def _projected(
    key: _Key, plan: Positions | None, axis: Axis | None, earlier: Sequence[Survey], log: ProblemLog
) -> Array | None:
    date = key.date
    if plan is None or axis is None or plan.is_geographic != axis.is_geographic:
        text = "needs two or more chainages, or coordinates of the same kind as the other surveys."
        log.error("sections", "chainage", f"the survey of {date} {text}")
        return None
    if not key.section:
        return project_survey(date, plan, axis, log)
    beneath = [
        each
        for each in earlier
        if each.plan and each.plan.is_geographic == plan.is_geographic and lies_on(plan, each.plan)
    ]
    return (axis_of(beneath) or axis_beside(plan, axis)).project(plan)[0]


def lies_on(plan: Positions, other: Positions) -> bool:
    """Tell whether two sections were shot on about one line."""
    return abs(offset_from(other, plan)) <= _SAME_LINE


def axis_beside(plan: Positions, other: Axis) -> Axis:
    """Fit a section's own axis, to run as another's does and to agree with its chainages."""
    return fit_axis(plan, other.project(plan)[0])


def project_survey(date: dt.date, plan: Positions, axis: Axis, log: ProblemLog) -> Array:
    """Give the chainages of a survey's points along an axis. Warn if they stray far from it."""
    chainage, offsets = axis.project(plan)
    farthest = max(map(abs, extremes(offsets)))
    if farthest > 3.0 and farthest > _spread(chainage) / 4:
        log.warn(
            "sections",
            "",
            f"the survey of {date} strays {farthest:.0f} m from the section's axis. "
            "Check that it is the same section, and leave out shots that are not on it.",
        )
    return chainage


def is_usable(date: dt.date, chainage: Array, elevation: Array, log: ProblemLog) -> bool:
    """Tell whether a survey can be used. Log an error if it cannot."""
    if chainage.size > MAX_SURVEY_POINTS:
        fault = f"has over {MAX_SURVEY_POINTS:,} points. Thin it."
    elif not 0 < _spread(chainage) <= MAX_LENGTH:
        fault = f"must have points at two or more places, under {MAX_LENGTH:,.0f} m apart."
    elif _spread(elevation) > _MOST_RELIEF:
        levels = f"{elevation.min():g} to {elevation.max():g} m"
        text = f"the survey of {date} runs from {levels}. Delete points that have no real level."
        log.error("sections", "elevation", text)
        return False
    elif is_two_surveys(chainage, elevation):
        fault = "crosses the river twice. Give each of its sections a name or a distance."
    else:
        return True
    log.error("sections", "chainage", f"the survey of {date} {fault}")
    return False
