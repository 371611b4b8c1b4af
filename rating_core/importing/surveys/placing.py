"""Put a section's shots on the axis of the station's other surveys."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...hydraulics.survey_checks import checked_surveys
from ...model.arrays import Array
from ...model.bed import Bed
from ...model.errors import (
    ErrorKind,
    InputError,
    Problem,
    ProblemLog,
    StationError,
    quoted,
    station_error,
)
from ...model.positions import Axis, Positions, fit_axis
from ...model.station import Entry, Survey
from ...readers.columns.parsing import LEAST_SPREAD, Parsed
from ...readers.files.table import Table
from ...readers.network.building import FAR_FROM_STATION, warn_if_far
from ...readers.network.surveys import axis_of, is_usable, ordered_survey, project_survey
from ...readers.profiles import ReadOptions
from .sections import WHOLE_FILE, choose_section, sections_in, suits_crests
from .shots import Shots, SurveyOptions, bed_rows, parse_survey, shots_in

_SAME_PEGS = 0.02  # of its width, by which a section between the same pegs may differ


@dataclass(frozen=True, eq=False)
class ImportedSurvey:
    """A survey placed on its station's axis, with the notes and warnings of its import."""

    survey: Survey
    notes: list[str]
    warnings: list[Problem]


def place_survey(
    table: Table, entry: Entry, survey: SurveyOptions, options: ReadOptions, replacing: bool = False
) -> ImportedSurvey:
    """Read a file of one survey. Raises `InputError` if it would put the station in error."""
    parsed = parse_survey(table, options)
    rows = np.flatnonzero(parsed.is_for_station(entry.station_id)).tolist()
    if len(parsed) and not rows:
        raise InputError(
            f"{table.source} has no rows for {entry.station_id}. Check the station's id.",
            ErrorKind.MISSING,
        )
    if survey.leave_out == SurveyOptions.leave_out and parsed.profile.leave_out is not None:
        survey = replace(survey, leave_out=parsed.profile.leave_out)
    parsed.require_no_doubt(rows)
    imported = place_rows(parsed, rows, entry, survey, replacing)
    return replace(imported, notes=[*parsed.messages, *imported.notes])


def place_rows(
    parsed: Parsed, rows: Sequence[int], entry: Entry, survey: SurveyOptions, replacing: bool
) -> ImportedSurvey:
    """Make a station's survey of the rows of one visit. Every import of a survey comes here."""
    require_units(parsed, rows, entry, survey)
    sections = sections_in(parsed, rows)
    name = choose_section(parsed, sections, entry, survey)
    shots = shots_in(parsed, rows if name == WHOLE_FILE else sections[name], survey)
    if name != WHOLE_FILE and len(sections) > 1:
        shots.notes.append(f"Of its {len(sections)} sections, {quoted(name)} was taken.")
    from_right = survey.from_right or parsed.table.stated.starts_on_the_right
    # A table of surveys has placed its chainages already, as a surveyor's own tape has not.
    is_on_axis = {"station_id", "survey_date"} <= parsed.columns.keys() and not from_right
    return _placed(shots, entry, from_right, is_on_axis, replacing)


def require_units(parsed: Parsed, rows: Sequence[int], entry: Entry, survey: SurveyOptions) -> None:
    """Try levels that state no unit against the crests. Eastings need one only on a site grid."""
    if "elevation" in parsed.open_units:
        levels = parsed.numbers("elevation")[bed_rows(parsed, rows, survey.leave_out)]
        offset = survey.level_offset or 0.0
        relief = np.fmax.reduce(levels, initial=-np.inf) - np.fmin.reduce(levels, initial=np.inf)

        def suits(factor: float) -> bool:
            is_deep = factor == 1 or relief * factor >= LEAST_SPREAD["elevation"]
            return entry.station is None or (
                is_deep and suits_crests(entry, levels * factor + offset)
            )

        parsed.open_units["elevation"].require_metres(suits)
    is_taped = np.isfinite(parsed.numbers("chainage")[rows]).all()
    if not (survey.to_degrees or is_taped):
        parsed.require_metres("easting", "northing")


def _placed(
    shots: Shots, entry: Entry, from_right: bool, is_on_axis: bool, replacing: bool
) -> ImportedSurvey:
    others = [other for other in entry.surveys if other.date != shots.date]
    if len(others) < len(entry.surveys) and not replacing:
        text = (
            f"there is a survey of {shots.date} already. Give another date, or ask to replace it."
        )
        raise station_error(entry.station_id, "sections", "survey_date", text, ErrorKind.CONFLICT)
    log, axis = ProblemLog(entry.station_id), axis_of(entry.surveys)
    plan = _likelier_plan(shots, axis, entry.place)
    if is_on_axis and shots.chainage is not None:
        chainage = shots.chainage
    elif plan and axis and plan.is_geographic == axis.is_geographic:
        chainage = project_survey(shots.date, plan, axis, log)
    else:
        chainage = _own_chainage(shots, plan, others, from_right, log)
    if not is_usable(shots.date, chainage, shots.elevation, log):
        raise StationError(log.problems)
    placed = ordered_survey(shots.date, chainage, shots.elevation, plan, np.empty(0, int))
    if entry.place:
        warn_if_far(placed, entry.place, log)
    log.problems += _new_problems(entry, others, placed)
    if log.has_errors:
        raise StationError(problem for problem in log.problems if problem.is_error)
    return ImportedSurvey(placed, shots.notes, log.problems)


def _likelier_plan(shots: Shots, axis: Axis | None, place: Positions | None) -> Positions | None:
    """Choose the coordinates as given, unless only the exchanged ones lie at the station."""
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
    shots: Shots, plan: Positions | None, others: list[Survey], from_right: bool, log: ProblemLog
) -> Array:
    """Give chainages from the survey's own tape or line, where no earlier axis can place it."""
    chainage = shots.chainage
    if chainage is None and plan:
        chainage = fit_axis(plan).project(plan)[0]
        if others:
            text = "no earlier survey has coordinates, so this one starts at their first point."
            if np.isclose(np.ptp(chainage), np.ptp(others[-1].chainage), rtol=_SAME_PEGS):
                shots.notes.append(f"It is as wide as the last survey; {text}")
            else:
                log.warn("sections", "chainage", f"{text} Check that they overlay.")
            chainage = chainage + others[-1].chainage[0]
    if chainage is None:
        text = "the coordinates do not fit the coordinate system chosen. Choose the file's own."
        raise station_error(log.station_id, "sections", "", text)
    # A tape from the right bank is taken to start at the earlier survey's right-hand peg.
    ends = others[-1].chainage[-1] + chainage.min() if others else chainage.min() + chainage.max()
    chosen, mirrored = (ends - chainage, chainage) if from_right else (chainage, ends - chainage)
    if others and _misfit(mirrored, shots, others[-1]) < _misfit(chosen, shots, others[-1]) / 2:
        text = "the survey fits the one before far better reversed. Check which bank it began on."
        log.warn("sections", "chainage", text)
    return chosen


def _misfit(chainage: Array, shots: Shots, earlier: Survey) -> float:
    """Measure how far the shots' levels scatter about an earlier survey's bed.

    They are tried as they lie and centred on that survey, and the better fit counts, so that a tape
    which starts elsewhere is not taken to be reversed.
    """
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


def downstream_section(table: Table, station_id: str, options: ReadOptions) -> Survey:
    """Read a section of the river below a weir. It is set against no survey of the pool."""
    apart = Entry(0, station_id, "", None)
    return place_survey(table, apart, SurveyOptions(dt.date.today()), options).survey
