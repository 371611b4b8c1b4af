"""Import a surveyor's file, or a table of many surveys, into its stations' surveys.

This module finds each survey's station, date and coordinate system. `placing` does the rest.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ...model.arrays import Array
from ...model.defaults import LEAVE_OUT
from ...model.errors import ErrorKind, InputError, Question, capitalised, counted
from ...model.positions import Positions, fit_axis
from ...model.schema.fields import key_of
from ...model.schema.measurements import SURVEY_FILE
from ...model.station import Entry
from ...model.survey import Survey
from ...model.units import FOOT
from ...readers.columns.cells import clean_text
from ...readers.columns.matching import Matching
from ...readers.columns.parsing import Parsed
from ...readers.files.table import Table
from ...readers.network.building import FAR_FROM_STATION
from ...readers.network.surveys import axis_of
from ..clues import systems_in
from ..coordinates import in_degrees, nearest_system
from ..kinds import found_columns
from ..proposal import SITE_GRID, SectionsPreview, SurveyPreview
from ..reading import TableImport, named_systems
from .dates import dated_visits, visits_in
from .drawn import with_vertices_as_rows
from .placing import ImportedSurvey, place_rows, place_shots, require_units
from .sampling import Surface, is_scattered, sampled_sections
from .sections import SCATTERED, WHOLE_FILE, sections_in
from .shots import (
    SurveyOptions,
    bed_rows,
    eastings_as_written,
    parse_survey,
    plans_of,
    relative_levels,
)

# Coordinates smaller than this are a surveyor's own, and are the same at many sites.
_LOCAL_GRID = 20_000.0
_MOST_DRAWN = 10  # sections, each in a colour of its own


def _coordinates_in(parsed: Parsed, rows: Sequence[int] | Array) -> Positions | None:
    """Give the shots' places in degrees, or else as eastings and northings; NaN for none."""
    degrees = parsed.numbers("longitude"), parsed.numbers("latitude")
    for x, y in (degrees, eastings_as_written(parsed)):
        if np.isfinite(x[rows] + y[rows]).any():
            return Positions(x[rows], y[rows], x is degrees[0])
    return None


def _is_local(plan: Positions) -> bool:
    return not plan.is_geographic and np.nanmax(np.abs([plan.x, plan.y])) < _LOCAL_GRID


def _stations_by_position(reading: TableImport, parsed: Parsed) -> list[str]:
    """Give each shot's nearest station within reach; "" for none."""
    setting, state = reading.setting, reading.state
    plan = _coordinates_in(parsed, np.arange(len(parsed)))
    nearest = np.full(len(parsed), "", object)
    if plan is None or _is_local(plan):
        return list(nearest)
    trials = [(plan, state.places)]
    if not plan.is_geographic:
        said, named = reading.proposal.said.crs, named_systems(reading, parsed)
        mentioned = systems_in(*parsed.table.notes)
        systems = [said] if said else [*named, *setting.usual_systems, *mentioned]
        trials = [
            (in_degrees(setting.systems, s, plan.x, plan.y)[0], state.places) for s in systems
        ]
        axes = {station_id: axis_of(surveys) for station_id, surveys in state.surveys.items()}
        on_grid = {s: (a.x, a.y) for s, a in axes.items() if a and not a.is_geographic}
        trials += [(Positions(plan.x * f, plan.y * f, False), on_grid) for f in (1, FOOT)]
    for trial, places in trials:
        least = np.full(len(parsed), state.network.options.join_distance)
        for station_id, place in places.items():
            distances = trial.distances_from(*place)
            nearest[distances < least], least = station_id, np.fmin(least, distances)
        if nearest.any():
            break
    return list(nearest)


def _system_for(reading: TableImport, parsed: Parsed, rows: Sequence[int], entry: Entry) -> str:
    """Find the coordinate system that puts the shots at their station; else a site grid."""
    setting, proposal, plan = reading.setting, reading.proposal, _coordinates_in(parsed, rows)
    if plan is None or plan.is_geographic:
        return SITE_GRID
    named, axis = named_systems(reading, parsed), axis_of(entry.surveys)
    mentioned = systems_in(*parsed.table.notes)
    place, system = reading.state.places.get(entry.station_id), proposal.said.crs
    if system is None and place and not _is_local(plan) and (axis is None or axis.is_geographic):
        x, y = (values[np.isfinite(plan.x + plan.y)] for values in (plan.x, plan.y))

        def nearest(candidates: Sequence[str]) -> str | None:
            return nearest_system(setting.systems, candidates, x, y, place, FAR_FROM_STATION)

        # Datums differ by metres, so one that is in use already outranks any other.
        system = nearest(named) or nearest(setting.usual_systems) or nearest(mentioned)
        system = system or nearest(setting.systems.around(*place))
        if system and system not in named:
            label = setting.systems.label(system)
            proposal.notes.append(f"In {label} its shots lie at the station, so that was taken.")
    if system:
        setting.usual_systems = list(dict.fromkeys([*setting.usual_systems, system]))
    proposal.has_eastings = True
    proposal.systems = list(dict.fromkeys([*named, *setting.usual_systems]))
    proposal.guess(crs=system or SITE_GRID)
    return system or SITE_GRID


def import_surveys(reading: TableImport) -> None:
    """Import each station's surveys from a table. A problem stops its own station only."""
    proposal, table = reading.proposal, with_vertices_as_rows(reading.table())
    parsed = parse_survey(table, reading.options_for(table, _station_column(reading, table)))
    reading.take_note_of(parsed)
    leave_out = LEAVE_OUT if parsed.profile.leave_out is None else parsed.profile.leave_out
    survey = SurveyOptions(
        leave_out=leave_out,
        level_offset=proposal.said.level_offset,
        surveyed_by=proposal.said.surveyed_by or "",
    )
    _preview_as_read(reading, parsed, range(len(parsed)), None, survey)
    groups = _by_station(reading, parsed)
    for station_id, rows in groups.items():
        reading.setting.check_cancelled()
        try:
            parsed.require_no_doubt(rows)
            _import_station(reading, parsed, station_id, rows, survey)
        except Question as question:
            proposal.losses[station_id] = question.text
            if question.about not in [asked.about for asked in proposal.questions]:
                proposal.questions.append(question)
        except InputError as error:
            proposal.leave_out(station_id, f"the surveys of {station_id}", error)
    if len(proposal.done) > 3:
        proposal.notes[:0] = proposal.done
        proposal.done = [f"{len(proposal.done)} surveys at {counted(len(groups), 'station')}."]


def _station_column(reading: TableImport, table: Table) -> dict[str, str]:
    """Match a column called Station to the ids, not the chainages, if it repeats known ids."""
    header = next((h for h in table.headers if key_of(h) == "station"), None)
    if header is None or "station_id" in found_columns(table, SURVEY_FILE):
        return {}
    texts = list(filter(None, map(clean_text, table.column(header))))
    is_repeated = len(set(texts)) <= max(len(texts) / 3, 1) or len(texts) < len(table) / 3
    holds_ids = is_repeated and any(map(reading.state.find, set(texts)))
    return {"station_id": header} if holds_ids else {}


def _by_station(reading: TableImport, parsed: Parsed) -> dict[str, list[int]]:
    """Group the shots by station: by id, file name or section name, or else by position."""
    ids, proposal = parsed.texts("station_id"), reading.proposal
    if any(ids) or proposal.said.station_id or reading.station_in(reading.name):
        return reading.by_station(parsed)
    sections = sections_in(parsed, range(len(parsed))) if "section" in parsed.columns else {}
    if sum(bool(reading.state.find(name)) for name in sections) > 1:
        return reading.known_stations(sections)
    nearest = _stations_by_position(reading, parsed)
    stations = set(nearest) - {""}
    if len(stations) < 2:
        return reading.by_station(parsed, next(iter(stations), None))
    if "" in nearest:
        proposal.left_out.append(f"Left out: {counted(nearest.count(''), 'shot')} near no station.")
    return reading.known_stations(
        {s: [row for row, each in enumerate(nearest) if each == s] for s in sorted(stations)}
    )


def _import_station(
    reading: TableImport,
    parsed: Parsed,
    station_id: str,
    rows: Sequence[int],
    survey: SurveyOptions,
) -> None:
    proposal, entry = reading.proposal, reading.state.entry(station_id)
    marks = parsed.texts("left_out")
    rows = [row for row in rows if not marks[row]]
    if not rows:
        return
    if system := _system_for(reading, parsed, rows, entry):
        survey = replace(survey, to_degrees=partial(reading.setting.systems.to_degrees, system))
    if len(proposal.stations) == 1:
        _preview_as_read(reading, parsed, rows, entry, survey)
    require_units(parsed, rows, entry, survey)
    sections = _sections(parsed, rows, survey)
    proposal.sections = list(dict.fromkeys([*proposal.sections, *sections]))
    sections = sections if len(sections) > 1 and parsed.profile.section != WHOLE_FILE else {}
    rows = sorted(row for own in sections.values() for row in own) or rows
    for date, visit in visits_in(reading, parsed, rows).items():
        own = {n: part for n, each in sections.items() if (part := sorted(set(each) & set(visit)))}
        try:
            _import_visit(reading, parsed, station_id, visit, replace(survey, date=date), own)
        except Question:
            raise
        except InputError as error:
            proposal.leave_out(station_id, f"the survey of {date} at {station_id}", error)


def _sections(parsed: Parsed, rows: Sequence[int], survey: SurveyOptions) -> dict[str, list[int]]:
    """Give the sections; none for rows of several visits, unless the surveyor named them."""
    if is_scattered(parsed, rows):
        return {}
    found = parsed.columns.keys()
    is_named = {"section", "upstream"} & found and "station_id" not in found
    visits = dated_visits(parsed, bed_rows(parsed, rows, survey.leave_out).tolist())
    return sections_in(parsed, rows) if is_named or len(visits) < 2 else {}


def _import_visit(
    reading: TableImport,
    parsed: Parsed,
    station_id: str,
    rows: list[int],
    survey: SurveyOptions,
    sections: Mapping[str, list[int]],
) -> None:
    proposal = reading.proposal
    entry = reading.state.entry(station_id)
    from_right = proposal.said.from_right
    if from_right is None:
        listed = reading.state.stations[station_id].values.get("surveyed_from")
        from_right = listed == "right" and bool(np.isnan(parsed.numbers("chainage")[rows]).any())
    proposal.guess(from_right=from_right or parsed.table.stated.starts_on_the_right)
    placed = place_rows(parsed, rows, entry, replace(survey, from_right=from_right), sections)
    if len(proposal.stations) == 1:
        name = placed.survey.section or parsed.profile.section
        proposal.section = SCATTERED if is_scattered(parsed, rows) else name
    _keep(reading, entry, placed)


def import_raster(reading: TableImport) -> None:
    """Sample a raster of bed levels at its station, or at every station whose lines it covers."""
    proposal, state, table = reading.proposal, reading.state, reading.table()
    levels, offset = proposal.incoming.surface, proposal.said.level_offset or 0.0
    if levels is None:
        raise InputError("It is no raster. Say what it holds.", ErrorKind.UNSUPPORTED)
    candidates = [] if reading.given_station else state.stations
    stations = [each for each in candidates if _covers(levels, state.entry(each))]
    if len(stations) < 2:
        stations = [reading.one_station(otherwise=next(iter(stations), None))]
    proposal.stations, proposal.names_its_stations = stations, len(stations) > 1
    (date,) = visits_in(reading, Parsed(Matching(table, SURVEY_FILE, proposal.profile)), [0])
    origin = {"source": table.source, "surveyed_by": proposal.said.surveyed_by or ""}
    for entry in map(state.entry, stations):
        try:
            every = sampled_sections(entry, lambda points: levels(points) + offset, date, [])
            _keep(reading, entry, place_shots(every, entry, origin))
        except InputError as error:
            proposal.leave_out(entry.station_id, f"the survey of {entry.station_id}", error)


def _covers(surface: Surface, entry: Entry) -> bool:
    with suppress(InputError):
        return bool(sampled_sections(entry, surface, dt.date.min, []))
    return False


def _keep(reading: TableImport, entry: Entry, placed: ImportedSurvey) -> None:
    """Add a survey's sections to the station's, in place of any that the user lets it replace."""
    proposal, station_id, new = reading.proposal, entry.station_id, list(placed.sections)
    if placed.survey.date > reading.setting.today:
        raise InputError("That day is still to come. Check the date.")
    if not isinstance(proposal.preview, SurveyPreview):
        proposal.preview = SurveyPreview(station_id, new)
    elif proposal.preview.station_id == station_id:
        proposal.preview = SurveyPreview(station_id, [*proposal.preview.surveys, *new])
    held, where = placed.replaced(entry), f"survey of {placed.survey.date} at {station_id}"
    if placed.gauge_section:
        reading.state.stations[station_id].update({"gauge_section": placed.gauge_section})
    if all(
        any(
            _is_same_bed(old, one) and (old.identity == one.identity or not new[1:]) for old in held
        )
        for one in new
    ):
        proposal.done.append(f"The {where} is there already.")
        return
    lost = [old for old in held if not any(_is_same_bed(old, one) for one in new)]
    if lost and not _may_replace(reading, station_id, where):
        return
    others = [other for other in entry.surveys if other not in held]
    reading.state.surveys[station_id] = sorted([*others, *new], key=lambda each: each.date)
    size = counted(len(new), "section") if new[1:] else counted(new[0].chainage.size, "point")
    proposal.done.append(f"{size} {'replace' if lost else 'added as'} the {where}.")
    proposal.notes += placed.notes
    proposal.warnings += [capitalised(p.text) for p in placed.warnings]
    twins = (other for other in others if other.date != new[0].date and _is_same_bed(other, new[0]))
    if twin := next(twins, None):
        text = f"The {where} has the very points of that of {twin.date}. Check that it is no copy."
        proposal.warnings.append(text)


def _is_same_bed(one: Survey, other: Survey) -> bool:
    return (
        one.chainage.size == other.chainage.size
        and np.allclose(one.chainage, other.chainage, rtol=0, atol=0.005)
        and np.allclose(one.elevation, other.elevation, rtol=0, atol=0.0001)
    )


def _may_replace(reading: TableImport, station_id: str, where: str) -> bool:
    """Tell whether the user lets a survey replace another of its date. Ask if not yet said."""
    proposal = reading.proposal
    reply = proposal.said.replies.get("replace", "yes" if reading.setting.replaces_surveys else "")
    if reply == "no":
        proposal.left_out.append(f"Left out: the {where}, for the other one is kept.")
    elif not reply:
        answers = {
            "Replace it": {"replies": {"replace": "yes"}},
            "Keep the other": {"replies": {"replace": "no"}},
        }
        text = f"There is a different {where} already. Should this one replace it?"
        proposal.questions.append(Question(text, "date", answers))
        proposal.losses[station_id] = text
    return reply == "yes"


def _preview_as_read(
    reading: TableImport,
    parsed: Parsed,
    rows: Sequence[int],
    entry: Entry | None,
    survey: SurveyOptions,
) -> None:
    """Preview each section along its own line, until the survey has been placed."""
    levels, lines = relative_levels(parsed) + (survey.level_offset or 0.0), {}
    sections = _sections(parsed, rows, survey) or {"": list(rows)}
    for name, own in list(sections.items())[:_MOST_DRAWN]:
        bed = bed_rows(parsed, own, survey.leave_out)
        along, plans = parsed.numbers("chainage")[bed], plans_of(parsed, bed, SurveyOptions())
        if bed.size and np.isnan(along).all() and plans:
            along = fit_axis(plans[0]).project(plans[0])[0]
        lines[name] = along, levels[bed]
    reading.proposal.preview = SectionsPreview(lines, entry)
