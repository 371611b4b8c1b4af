"""Put a survey's sections among the station's others, each on the axis of its own line."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...hydraulics.survey_checks import checked_surveys
from ...model.arrays import Array
from ...model.bed import Bed
from ...model.errors import (
    ErrorKind,
    InputError,
    Problem,
    ProblemLog,
    Question,
    StationError,
    quoted,
    station_error,
)
from ...model.labels import on_screen
from ...model.positions import Axis, Positions, fit_axis
from ...model.schema.fields import key_of
from ...model.schema.measurements import SURVEY_FILE
from ...model.sections import Arrangement, counterpart, offset_from
from ...model.station import Entry
from ...model.station_input import USUAL_DISTANCE
from ...model.survey import Survey, distance_name
from ...readers.columns.parsing import LEAST_SPREAD, Parsed
from ...readers.files.table import Table
from ...readers.headers import keys_of
from ...readers.network.building import FAR_FROM_STATION, warn_if_far
from ...readers.network.surveys import (
    axis_beside,
    axis_of,
    is_usable,
    lies_on,
    ordered_survey,
    project_survey,
)
from ...readers.profiles import ReadOptions
from .sampling import is_scattered, sampled_sections, triangulated
from .sections import WHOLE_FILE, choose_section, distance_of, sections_in, suits_crests
from .shots import Shots, SurveyOptions, bed_rows, parse_survey, shots_in

_SAME_PEGS = 0.02  # of its width, by which a section between the same pegs may differ
_MOST_SECTIONS = 40


@dataclass(frozen=True, eq=False)
class ImportedSurvey:
    """A survey placed among its station's, with the notes and warnings of its import.

    ``sections`` are all that it has. ``survey`` is the one at the gauge, or else the first.
    ``gauge_section`` is its name, if the station must be told to rate on it.
    """

    survey: Survey
    notes: list[str]
    warnings: list[Problem]
    sections: Sequence[Survey] = ()
    gauge_section: str = ""

    def replaced(self, entry: Entry) -> list[Survey]:
        """List the station's sections that these take the place of: those of their day and line."""
        held = [each for each in entry.surveys if each.date == self.survey.date]
        arrangement = arrangement_of(entry, entry.surveys)
        placed = {arrangement.placed(each): each for each in held}
        found = [counterpart(each, list(placed)) for each in self.sections]
        replaced = [placed[each] for each in found if each]
        gauges = arrangement_of(entry, [*entry.surveys, self.survey]).at_the_gauge
        if not self.survey.section or self.sections[1:] or self.survey in gauges:
            replaced += [each for each in arrangement.at_the_gauge if each in held]
        return list(dict.fromkeys(replaced))


def arrangement_of(entry: Entry, sections: Iterable[Survey]) -> Arrangement:
    """Arrange these sections as the station would."""
    target = entry.station.gauge_distance if entry.station else USUAL_DISTANCE
    return Arrangement(sorted(sections, key=lambda each: each.date), entry.site, target)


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
    imported = place_rows(parsed, rows, entry, survey)
    if imported.replaced(entry) and not replacing:
        text = (
            f"there is a survey of {imported.survey.date} already. Give another date, or ask "
            "to replace it."
        )
        raise station_error(entry.station_id, "sections", "survey_date", text, ErrorKind.CONFLICT)
    return replace(imported, notes=[*parsed.messages, *imported.notes])


def place_rows(
    parsed: Parsed,
    rows: Sequence[int],
    entry: Entry,
    survey: SurveyOptions,
    sections: Mapping[str, list[int]] | None = None,
) -> ImportedSurvey:
    """Make a station's survey of the rows of one visit. Every import of a survey comes here.

    ``sections`` gives the rows of each by name, where a longer file has told them apart.
    """
    require_units(parsed, rows, entry, survey)
    from_right = survey.from_right or parsed.table.stated.starts_on_the_right
    if not sections and is_scattered(parsed, rows):
        shots = shots_in(parsed, rows, survey)
        plan = _likelier_plan(shots, axis_of(entry.surveys), entry.place)
        surface = triangulated(plan, shots.elevation)
        sampled = sampled_sections(entry, surface, shots.date, shots.notes)
        return place_shots(sampled, entry, _origin(parsed, rows, survey))
    is_named = bool(sections) or key_of(parsed.header("section")) not in ("", "comment")
    sections = sections or sections_in(parsed, rows)
    if survey.section or parsed.profile.section == WHOLE_FILE or not sections:
        name = choose_section(parsed, sections, entry, survey)
        sections, is_named = {"": sections.get(name, list(rows))}, False
    # A table of surveys has placed its chainages already, as a surveyor's own tape has not.
    is_on_axis = {"station_id", "survey_date"} <= parsed.columns.keys() and not from_right
    every: list[Shots] = []
    faults: dict[str, InputError] = {}
    for name, own in list(sections.items())[:_MOST_SECTIONS]:
        distance = distance_of(parsed, name, own)
        if distance is not None:
            name = name or distance_name(distance)
        elif not is_named and len(sections) == 1:
            name = ""
        try:
            shots = shots_in(parsed, own, replace(survey, date=every[0].date) if every else survey)
            every.append(replace(shots, section=name, distance=distance, is_on_axis=is_on_axis))
        except Question:
            raise
        except InputError as error:
            faults[name] = error
    if not every:
        raise next(iter(faults.values()))

    def gauge() -> str:
        name = choose_section(parsed, sections, entry, survey)
        if name in faults:
            raise faults[name]
        return name

    said = parsed.profile.section
    is_chosen = bool(said) and key_of(said or "") in map(key_of, sections)
    imported = place_shots(
        every, entry, _origin(parsed, rows, survey), from_right, gauge, is_chosen
    )
    log = ProblemLog(entry.station_id, imported.warnings)
    for name, why in faults.items():
        log.warn("sections", "", f"section {quoted(name)} was left out. {on_screen(why)}")
    if len(sections) > _MOST_SECTIONS:
        log.warn("sections", "", f"only the first {_MOST_SECTIONS} sections were read.")
    return imported


def _origin(parsed: Parsed, rows: Sequence[int], survey: SurveyOptions) -> dict[str, str]:
    """Give who made a survey, and its file: as its own columns or a line of its heading say."""
    names = keys_of(SURVEY_FILE.by_name["surveyed_by"])
    heading = (value for key, value in parsed.table.settings if key in names)
    by, source = ([parsed.texts(name)[row] for row in rows] for name in ("surveyed_by", "source"))
    own_source = parsed.table.source if parsed.table.file or parsed.table.is_layer else ""
    return {
        "surveyed_by": next(filter(None, (survey.surveyed_by, *by, *heading)), ""),
        "source": next(filter(None, source), own_source),
    }


def place_shots(
    every: Sequence[Shots],
    entry: Entry,
    origin: Mapping[str, str],
    from_right: bool = False,
    gauge: Callable[[], str] | None = None,
    is_chosen: bool = False,
) -> ImportedSurvey:
    """Place the sections of one day. Raises `InputError` if they would put the station in error.

    ``gauge`` names the one at the gauge, or asks. It is called if the distances do not tell, or if
    one ``is_chosen`` by the user.
    """
    others = [each for each in entry.surveys if each.date != every[0].date]
    notes = list(dict.fromkeys(note for shots in every for note in shots.notes))
    drafts = {_draft(shots, entry, notes, origin): shots for shots in every}
    arrangement = arrangement_of(entry, [*others, *drafts])
    wanted = ""
    if len(drafts) > 1 and gauge:
        is_told = drafts.keys() <= arrangement.distances.keys() or any(
            d in arrangement.at_the_gauge for d in drafts
        )
        wanted = gauge() if is_chosen or not is_told else ""
        if wanted and not drafts.keys() <= arrangement.distances.keys():
            drafts = {
                replace(d, section="") if d.section == wanted else d: s for d, s in drafts.items()
            }
            arrangement, wanted = arrangement_of(entry, [*others, *drafts]), ""
    first = next((d for d in drafts if d.section == wanted), None) if wanted else None
    if first is None or first in arrangement.at_the_gauge:
        first, wanted = next((d for d in drafts if d in arrangement.at_the_gauge), None), ""

    log, placed = ProblemLog(entry.station_id), list[Survey]()
    rating = [each for each in arrangement.at_the_gauge if each in others and each]
    for draft in sorted(drafts, key=lambda each: each is not first):
        is_at_gauge, located = draft is first and not wanted, arrangement.placed(draft)
        if placed and not _is_of_the_pool(located, entry):
            notes.append(f"Section {quoted(located.label)} is not of this pool, and was left out.")
            continue
        line = rating if is_at_gauge else _earlier_on_its_line(located, others, arrangement)
        beside = axis_of([*placed, *(each for each in others if each not in line)])
        placed.append(_placed(draft, drafts[draft], line, beside, from_right, log))
        if is_at_gauge:
            log.problems += _new_problems(entry, rating, placed[-1])
    if entry.place:
        warn_if_far(placed[0], entry.place, log)
    if log.has_errors:
        raise StationError(problem for problem in log.problems if problem.is_error)
    whole = arrangement_of(
        entry, [*(s for s in entry.surveys if s in others or len(placed) == 1), *placed]
    )
    if placed[1:]:
        labels = ", ".join(whole.placed(each).label or "that at the gauge" for each in placed)
        notes.append(
            f"Its sections are {labels}." + (" The first rates the weir." if first else "")
        )
    if first is None:
        text = "has no section at the gauge, so it does not rate the weir."
        log.warn("sections", "distance", f"the survey of {placed[0].date} {text}")
    return ImportedSurvey(placed[0], notes, log.problems, placed, wanted)


def _draft(shots: Shots, entry: Entry, notes: list[str], origin: Mapping[str, str]) -> Survey:
    """Make a section that has its place and its name, though not yet its chainages.

    One with no name is at the gauge, unless its coordinates show it to be elsewhere.
    """
    rating = entry.station.surveys if entry.station else entry.surveys
    plan = _likelier_plan(replace(shots, notes=notes), axis_of(entry.surveys), entry.place)
    line, name = next((each.plan for each in rating if each.plan), None), shots.section
    weir = entry.site.weir_line
    if not name and plan and weir and plan.is_geographic:
        name = distance_name(round(abs(offset_from(weir, plan)), 1))
    elif not name and plan and line and plan.is_geographic == line.is_geographic:
        name = "" if lies_on(plan, line) else f"{abs(offset_from(line, plan)):.0f} m from the gauge"
    about: dict[str, Any] = {"section": name, "distance": shots.distance, **origin}
    return Survey(shots.date, shots.elevation * np.nan, shots.elevation, plan, **about)


def _is_of_the_pool(section: Survey, entry: Entry) -> bool:
    """Tell whether a further section lies upstream, near the weir, and about level with it."""
    is_near = section.distance is None or 0 <= section.distance <= FAR_FROM_STATION
    return is_near and (entry.station is None or suits_crests(entry, section.elevation))


def _earlier_on_its_line(
    section: Survey, others: Sequence[Survey], arrangement: Arrangement
) -> list[Survey]:
    """List each other survey's section at this one's distance, as it is stored."""
    found = []
    for visit in arrangement.visits:
        stored = {arrangement.placed(each): each for each in visit if each in others}
        if twin := counterpart(section, list(stored)):
            found.append(stored[twin])
    return found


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
    draft: Survey,
    shots: Shots,
    line: list[Survey],
    beside: Axis | None,
    from_right: bool,
    log: ProblemLog,
) -> Survey:
    """Give a section its chainages: by the earlier ones on its ``line``, or one ``beside`` it."""
    plan, axis = draft.plan, axis_of(line)
    if shots.is_on_axis and shots.chainage is not None:
        chainage = shots.chainage
    elif plan and axis and plan.is_geographic == axis.is_geographic:
        chainage = project_survey(shots.date, plan, axis, log)
    elif plan and beside and plan.is_geographic == beside.is_geographic and shots.chainage is None:
        chainage = axis_beside(plan, beside).project(plan)[0]
        chainage += line[-1].chainage[0] - chainage.min() if line else 0.0
    else:
        chainage = _own_chainage(shots, plan, line, from_right, log)
    if not is_usable(shots.date, chainage, shots.elevation, log):
        raise StationError(log.problems)
    ordered = ordered_survey(shots.date, chainage, shots.elevation, plan, draft.rows)
    return replace(draft, chainage=ordered.chainage, elevation=ordered.elevation, plan=ordered.plan)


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
