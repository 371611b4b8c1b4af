"""One station's points become its surveys, all on one axis."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array, extremes, sorted_set
from ..problems.errors import ProblemLog
from ..problems.limits import MAX_LENGTH, MAX_SURVEY_POINTS, MAX_SURVEYS
from ..quantities.units import DAY
from ..quantities.zones import to_date
from .axis import Axis, Plan, fit_axis
from .bed_line import is_two_surveys, order_points
from .model import Survey
from .points import Points

_MOST_RELIEF = 80.0  # m; more is a placeholder such as 0 or -9999 among real levels


def build_surveys(
    points: Points, index: Array, table: Table, from_right: bool, log: ProblemLog
) -> list[Survey]:
    if not _are_complete(points, index, table, log):
        return []
    own_days = points.day[index]
    days = sorted_set(own_days)
    if days.size > MAX_SURVEYS:
        text = f"there are over {MAX_SURVEYS} survey dates. Give a survey's points one date."
        log.error("sections", "survey_date", text)
        return []
    groups = {to_date(day * DAY): index[own_days == day] for day in days}
    plans = {date: points.plan(group) for date, group in groups.items()}
    chainages = {date: points.chainage[group] for date, group in groups.items()}
    taped = {date: chainage for date, chainage in chainages.items() if _spread(chainage) > 0}
    axis = None
    if len(taped) < len(groups):
        axis = _shared_axis(plans, taped, from_right, log)
    surveys = []
    for date, group in groups.items():
        chainage = taped[date] if date in taped else _projected(date, plans[date], axis, log)
        rows, elevation = points.row[group], points.elevation[group]
        if chainage is not None and is_usable(date, chainage, elevation, log):
            surveys.append(ordered_survey(date, chainage, elevation, plans[date], rows))
    return surveys


def _spread(values: Array) -> float:
    least, greatest = extremes(values)
    return greatest - least


def ordered_survey(
    date: dt.date, chainage: Array, elevation: Array, plan: Plan | None, rows: Array
) -> Survey:
    order, ordered = order_points(chainage, elevation)
    return Survey(date, ordered, elevation[order], plan.take(order) if plan else None, rows)


def axis_of(surveys: Sequence[Survey]) -> Axis | None:
    """The axis that a station's surveys lie on, if any of them has coordinates."""
    return next((fit_axis(s.plan, s.chainage) for s in surveys if s.plan is not None), None)


def _are_complete(points: Points, index: Array, table: Table, log: ProblemLog) -> bool:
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
    plans: dict[dt.date, Plan | None],
    taped: dict[dt.date, Array],
    from_right: bool,
    log: ProblemLog,
) -> Axis | None:
    located = {date: plan for date, plan in plans.items() if plan is not None}
    for date, plan in located.items():
        if date in taped:
            return fit_axis(plan, taped[date])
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
    date: dt.date, plan: Plan | None, axis: Axis | None, log: ProblemLog
) -> Array | None:
    if plan is None or axis is None or plan.is_geographic != axis.is_geographic:
        text = "needs two or more chainages, or coordinates of the same kind as the other surveys."
        log.error("sections", "chainage", f"the survey of {date} {text}")
        return None
    return project_survey(date, plan, axis, log)


def project_survey(date: dt.date, plan: Plan, axis: Axis, log: ProblemLog) -> Array:
    chainage, aside = axis.project(plan)
    farthest = max(map(abs, extremes(aside)))
    if farthest > 3.0 and farthest > _spread(chainage) / 4:
        log.warn(
            "sections",
            "",
            f"the survey of {date} strays {farthest:.0f} m from the section's axis. "
            "Check that it is the same section, and leave out shots that are not on it.",
        )
    return chainage


def is_usable(date: dt.date, chainage: Array, elevation: Array, log: ProblemLog) -> bool:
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
        fault = "crosses the river twice. Keep one section for each date."
    else:
        return True
    log.error("sections", "chainage", f"the survey of {date} {fault}")
    return False
