"""Put a section's shots on the axis of the station's other surveys."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array
from ..pool.checks import checked_surveys
from ..problems.errors import Problem, StationError, station_error
from ..stations.axis import Axis, Plan, fit_axis
from ..stations.bed import Bed
from ..stations.findings import Findings
from ..stations.model import Entry, Survey
from ..stations.network import FAR_FROM_STATION, warn_if_far
from ..stations.surveys import axis_of, is_usable, ordered_survey, project_survey
from ..tables.options import ReadOptions
from .options import SurveyOptions
from .shots import Shots, read_shots


@dataclass(frozen=True, eq=False)
class ImportedSurvey:
    survey: Survey
    notes: list[str]
    warnings: list[Problem]


def place_survey(
    table: Table, entry: Entry, survey: SurveyOptions, options: ReadOptions, replacing: bool = False
) -> ImportedSurvey:
    """Raises `InputError` for a survey that would put the station in error."""
    shots = read_shots(table, survey, options)
    return place_shots(shots, entry, survey.from_right or shots.from_right, replacing)


def place_shots(shots: Shots, entry: Entry, from_right: bool, replacing: bool) -> ImportedSurvey:
    others = [other for other in entry.surveys if other.date != shots.date]
    if len(others) < len(entry.surveys) and not replacing:
        text = (
            f"there is a survey of {shots.date} already. Give another date, or ask to replace it."
        )
        raise station_error(entry.station_id, "sections", "survey_date", text)
    findings, axis = Findings(entry.station_id), axis_of(entry.surveys)
    plan = _likelier_plan(shots, axis, entry.place)
    if shots.is_on_axis and shots.chainage is not None:
        chainage = shots.chainage
    elif plan and axis and plan.is_geographic == axis.is_geographic:
        chainage = project_survey(shots.date, plan, axis, findings)
    else:
        chainage = _own_chainage(shots, plan, others, from_right, findings)
    if not is_usable(shots.date, chainage, shots.elevation, findings):
        raise StationError(findings.problems)
    placed = ordered_survey(shots.date, chainage, shots.elevation, plan, np.empty(0, int))
    if entry.place:
        warn_if_far(placed, entry.place, findings)
    findings.problems += _new_problems(entry, others, placed)
    if findings.has_errors:
        raise StationError(problem for problem in findings.problems if problem.is_error)
    return ImportedSurvey(placed, shots.notes, findings.problems)


def _likelier_plan(shots: Shots, axis: Axis | None, place: Plan | None) -> Plan | None:
    """The coordinates as given, unless only the exchanged ones lie at the station."""
    if not shots.plans:
        return None
    given, exchanged = shots.plans
    near = None
    if axis and axis.is_geographic == given.is_geographic:
        near = axis.x, axis.y
    elif place and place.is_geographic == given.is_geographic:
        near = float(place.x[0]), float(place.y[0])
    if near:
        first, second = (
            plan.distances_from(*near).min() < 5 * FAR_FROM_STATION for plan in shots.plans
        )
        if second and not first:
            shots.notes.append("The file gives its northing first; the axes were exchanged.")
            return exchanged
    return given if np.isfinite(given.x + given.y).all() else None


def _own_chainage(
    shots: Shots, plan: Plan | None, others: list[Survey], from_right: bool, findings: Findings
) -> Array:
    chainage = shots.chainage
    if chainage is None and plan:
        chainage = fit_axis(plan).project(plan)[0]
        if others:
            text = (
                "no earlier survey has coordinates to match, "
                "so this one starts at their first point."
            )
            findings.warn("sections", "chainage", f"{text} Check that they overlay in the report.")
            chainage = chainage + others[-1].chainage[0]
    if chainage is None:
        text = "the coordinates do not fit the coordinate system chosen. Choose the file's own."
        raise station_error(findings.station_id, "sections", "", text)
    # A tape from the right bank is taken to start at the earlier survey's right-hand peg.
    ends = others[-1].chainage[-1] + chainage.min() if others else chainage.min() + chainage.max()
    chosen, mirrored = (ends - chainage, chainage) if from_right else (chainage, ends - chainage)
    if others and _misfit(mirrored, shots, others[-1]) < _misfit(chosen, shots, others[-1]) / 2:
        text = "the survey fits the one before far better reversed. Check which bank it began on."
        findings.warn("sections", "chainage", text)
    return chosen


def _misfit(chainage: Array, shots: Shots, earlier: Survey) -> float:
    """As it lies, or else centred on the earlier survey: a tape from elsewhere is not reversed."""
    bed = Bed(earlier.chainage, earlier.elevation)
    to_middle = (bed.x[0] + bed.x[-1] - chainage.min() - chainage.max()) / 2
    changes = (shots.elevation - bed.levels_at(chainage + move)[0] for move in (0.0, to_middle))
    return float(min(map(np.std, changes)))


def _new_problems(entry: Entry, others: list[Survey], placed: Survey) -> list[Problem]:
    if entry.station is None:
        return []
    surveys = tuple(sorted([*others, placed], key=lambda survey: survey.date))
    _, problems = checked_surveys(replace(entry.station, surveys=surveys))
    return [problem for problem in problems if problem.date == placed.date]
