"""A surveyor's file, or a table of many surveys, joins its stations' surveys."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array
from ..problems.errors import InputError, StationError, quoted
from ..quantities.units import FOOT
from ..schema.fields import Kind, key_of
from ..stations.axis import fit_axis
from ..stations.bed_line import FEWEST_POINTS
from ..stations.model import Entry, Survey
from ..survey_import.drawn import with_vertices_as_rows
from ..survey_import.options import SurveyOptions
from ..survey_import.placing import place_shots
from ..survey_import.shots import (
    bed_rows,
    relative_levels,
    sections_in,
    shots_in,
    with_usual_columns,
)
from ..tables.parsing import Parsed
from ..tables.words import clean_text
from .kinds import SURVEYS, found_columns
from .previews import SectionsPreview, SurveyPreview
from .proposal import WHOLE_FILE, Question, Unanswered
from .reading import Reading, counted
from .survey_dates import days_in, visits_in
from .survey_sites import (
    Grid,
    coordinates_in,
    grid_for,
    grid_scale,
    guess_section,
    stations_by_position,
    suits_crests,
)

_LENGTHS = [item.name for item in SURVEYS.fields if item.kind is Kind.LENGTH]


def import_surveys(reading: Reading) -> None:
    proposal, table = reading.proposal, with_vertices_as_rows(with_usual_columns(reading.table()))
    columns = _station_column(reading, table)
    parsed = reading.parse(table, columns)
    if not {"elevation", "rod"} & parsed.columns.keys():
        text = "Which column holds the bed level? Choose it under Columns. Depths go under Rod."
        raise Unanswered(text, "elevation")
    if not {"chainage", "easting", "longitude"} & parsed.columns.keys():
        raise Unanswered("Which column holds the chainage? Choose it under Columns.", "chainage")
    _preview_as_read(reading, parsed, range(len(parsed)), None)
    groups = _in_use(reading, parsed, _by_station(reading, parsed))
    if _is_in_feet(reading, parsed, groups):
        unstated = [name for name in _LENGTHS if name not in proposal.chosen.units]
        parsed = reading.parse(table, columns, dict.fromkeys(unstated, "ft"))
        proposal.notes.append("Its levels suit the crests only in feet, so it was read in feet.")
    reading.assume_units("elevation", "rod")
    if not parsed.assumptions("elevation", "rod"):
        reading.assume_units("chainage")
    if "elevation" not in parsed.columns and proposal.said.level_offset is None:
        text = (
            "It holds rod readings. At what level was the instrument, on the crests' datum? "
            "For depths, give the water's level."
        )
        raise Unanswered(text, "level_offset")
    for station_id, rows in groups.items():
        reading.setting.pulse()
        try:
            _import_station(reading, parsed, station_id, rows)
        except Unanswered as asked:
            if len(groups) == 1:
                raise
            proposal.questions += [asked.question] * (asked.question not in proposal.questions)
    if len(proposal.done) > 3:
        proposal.notes[:0] = proposal.done
        proposal.done = [f"{len(proposal.done)} surveys at {counted(len(groups), 'station')}."]


def _station_column(reading: Reading, table: Table) -> dict[str, str]:
    """A column called Station holds ids, and not chainages, if another column holds those."""
    found = found_columns(table, SURVEYS)
    header = next((h for h in table.headers if key_of(h) == "station"), None)
    if header is None or "station_id" in found:
        return {}
    texts = list(filter(None, map(clean_text, table.column(header))))
    is_repeated = len(set(texts)) <= max(len(texts) / 3, 1)
    is_ids = any(map(reading.holdings.find, set(texts))) and (
        is_repeated or len(texts) < len(table) / 3
    )
    return {"station_id": header} if is_ids else {}


def _by_station(reading: Reading, parsed: Parsed) -> dict[str, list[int]]:
    ids, proposal = parsed.texts("station_id"), reading.proposal
    if any(ids) or proposal.said.station_id or reading.station_by_name():
        return reading.by_station(ids)
    sections = sections_in(parsed, range(len(parsed)))
    if sum(bool(reading.holdings.find(name)) for name in sections) > 1:
        return reading.known_stations(sections)
    nearest = stations_by_position(reading, parsed)
    stations = set(nearest) - {""}
    if len(stations) < 2:
        return reading.by_station(ids, next(iter(stations), None))
    if "" in nearest:
        text = f"Left out: {counted(nearest.count(''), 'shot')} near no station."
        proposal.left_out.append(text)
    return reading.known_stations(
        {s: [row for row, each in enumerate(nearest) if each == s] for s in sorted(stations)}
    )


def _in_use(reading: Reading, parsed: Parsed, groups: dict[str, list[int]]) -> dict[str, list[int]]:
    marks = parsed.texts("left_out")
    if not any(marks):
        return groups
    count = counted(sum(map(bool, marks)), "row")
    reading.proposal.left_out.append(f"Left out: {count} that the table marks so.")
    used = {name: [row for row in rows if not marks[row]] for name, rows in groups.items()}
    return {name: rows for name, rows in used.items() if rows}


def _is_in_feet(reading: Reading, parsed: Parsed, groups: dict[str, list[int]]) -> bool:
    proposal = reading.proposal
    if "elevation" in proposal.chosen.units or proposal.said.level_offset is not None:
        return False
    pairs = [
        (reading.holdings.entry(station_id), parsed.numbers("elevation")[rows])
        for station_id, rows in list(groups.items())[:20]
    ]
    as_metres, as_feet = (any(suits_crests(e, z * f) for e, z in pairs) for f in (1, FOOT))
    return as_feet and not as_metres


def _import_station(reading: Reading, parsed: Parsed, station_id: str, rows: Sequence[int]) -> None:
    proposal, entry = reading.proposal, reading.holdings.entry(station_id)
    grid = grid_for(reading, parsed, rows, entry)
    rows = _pool_section(reading, parsed, rows, entry, grid)
    if len(proposal.stations) == 1:
        _preview_as_read(reading, parsed, rows, entry, is_one=True)
    try:
        visits = visits_in(reading, parsed, rows)
    except Unanswered:
        twin = _same_levels(entry, parsed, bed_rows(parsed, rows, proposal.said.leave_out))
        if twin is None:
            raise
        visits = {twin.date: list(rows)}
        proposal.guess(date=twin.date)
    for date, visit in visits.items():
        try:
            _import_visit(reading, parsed, station_id, date, visit, grid)
        except InputError as error:
            why = error.problems[0].text if isinstance(error, StationError) else str(error)
            why = why.removeprefix("survey.")
            proposal.left_out.append(
                f"Left out: the survey of {date} at {station_id}. {why[0].upper()}{why[1:]}"
            )


def _same_levels(entry: Entry, parsed: Parsed, rows: Array) -> Survey | None:
    """A file that was dated by hand is known again by its levels."""
    levels = np.sort(parsed.numbers("elevation")[rows])
    alike = (s for s in entry.surveys if s.elevation.size == levels.size >= 2 * FEWEST_POINTS)
    return next((s for s in alike if np.allclose(np.sort(s.elevation), levels, 0, 1e-6)), None)


def _pool_section(
    reading: Reading, parsed: Parsed, rows: Sequence[int], entry: Entry, grid: Grid
) -> Sequence[int]:
    proposal, sections = reading.proposal, _sections(reading, parsed, rows)
    proposal.sections = list(dict.fromkeys([*proposal.sections, *sections]))
    name = proposal.said.section
    if name == WHOLE_FILE or not sections:
        return rows
    if name not in sections:
        beds = {n: bed_rows(parsed, own, proposal.said.leave_out) for n, own in sections.items()}
        name = guess_section(reading, parsed, beds, entry, grid) if len(beds) > 1 else min(beds)
    if name is None:
        _preview_as_read(reading, parsed, rows, entry)
        text = f"It holds {len(sections)} sections. Which is the pool of {entry.station_id}?"
        raise Unanswered(text, "section")
    if len(proposal.stations) == 1:
        proposal.guess(section=name)
    if len(sections) > 1:
        proposal.notes.append(f"Of its {len(sections)} sections, {quoted(name)} was taken.")
    return sections[name]


def _sections(reading: Reading, parsed: Parsed, rows: Sequence[int]) -> dict[str, list[int]]:
    """None where the names are remarks on single shots, or only tell one visit from another."""
    sections = sections_in(parsed, rows)
    if len(sections) < 2 or "section" in reading.proposal.said.columns:
        return sections
    day_of = dict(zip(rows, np.nan_to_num(days_in(parsed, rows))))
    is_one_a_day = len({day_of[own[0]] for own in sections.values()}) == len(sections)
    # Names that mark fewer shots than a section has are remarks.
    is_remarks = np.median([len(own) for own in sections.values()]) < FEWEST_POINTS
    is_comment = key_of(reading.proposal.chosen.columns.get("section", "")) == "comment"
    chainage = np.diff(parsed.numbers("chainage")[rows])
    is_one_line = is_comment and ((chainage >= 0).all() or (chainage <= 0).all())
    is_repeat = is_one_a_day and "station_id" in parsed.columns
    return {} if is_remarks or is_one_line or is_repeat else sections


def _import_visit(
    reading: Reading, parsed: Parsed, station_id: str, date: dt.date, rows: list[int], grid: Grid
) -> None:
    proposal, said = reading.proposal, reading.proposal.said
    if date > reading.setting.today:
        raise InputError("That day is still to come. Check the date.")
    entry = reading.holdings.entry(station_id)
    if proposal.dates_its_rows:
        # A date that cannot be read must stop its survey, and not take that of the row above.
        for fault in parsed.faults:
            if fault.field == "survey_date" and fault.row in rows:
                raise InputError(fault.text)
    shots = shots_in(parsed, rows, SurveyOptions(date, "", said.leave_out, said.level_offset))
    # A table of surveys has placed its chainages already, as a surveyor's own tape has not.
    is_placed = {"station_id", "survey_date"} <= parsed.columns.keys() and not said.from_right
    plans = grid.plans(shots.plans[0]) if shots.plans else ()
    shots = replace(shots, plans=plans, is_on_axis=is_placed)
    from_right = said.from_right
    if from_right is None:
        listed = reading.holdings.stations[station_id].values.get("surveyed_from")
        from_right = shots.from_right or (listed == "right" and shots.chainage is None)
    proposal.guess(from_right=from_right)
    placed = place_shots(shots, entry, from_right, replacing=True)
    survey = placed.survey
    if not isinstance(proposal.preview, SurveyPreview):
        proposal.preview = SurveyPreview(station_id, [survey])
    elif proposal.preview.station_id == station_id:
        proposal.preview = SurveyPreview(station_id, [*proposal.preview.surveys, survey])
    held = next((other for other in entry.surveys if other.date == date), None)
    where = f"survey of {date} at {station_id}"
    if held and _is_same_bed(held, survey):
        proposal.done.append(f"The {where} is there already.")
        return
    if held and not _may_replace(reading, where):
        return
    others = [other for other in entry.surveys if other is not held]
    reading.holdings.surveys[station_id] = sorted([*others, survey], key=lambda each: each.date)
    points = counted(survey.chainage.size, "point")
    proposal.done.append(f"{points} {'replace' if held else 'added as'} the {where}.")
    proposal.notes += placed.notes
    proposal.warnings += [p.text[0].upper() + p.text[1:] for p in placed.warnings]
    twin = next((other for other in others if _is_same_bed(other, survey)), None)
    if twin:
        text = f"The {where} has the very points of that of {twin.date}. Check that it is no copy."
        proposal.warnings.append(text)


def _is_same_bed(one: Survey, other: Survey) -> bool:
    return (
        one.chainage.size == other.chainage.size
        and np.allclose(one.chainage, other.chainage, rtol=0, atol=0.005)
        and np.allclose(one.elevation, other.elevation, rtol=0, atol=0.0001)
    )


def _may_replace(reading: Reading, where: str) -> bool:
    proposal = reading.proposal
    answer = proposal.said.answers.get("replace", "yes" if reading.setting.replaces_surveys else "")
    if answer == "no":
        proposal.left_out.append(f"Left out: the {where}, for the other one is kept.")
    elif not answer:
        answers = {
            "Replace it": {"answers": {"replace": "yes"}},
            "Keep the other": {"answers": {"replace": "no"}},
        }
        text = f"There is a different {where} already. Should this one replace it?"
        proposal.questions.append(Question(text, "date", answers))
    return answer == "yes"


def _preview_as_read(
    reading: Reading, parsed: Parsed, rows: Sequence[int], entry: Entry | None, is_one: bool = False
) -> None:
    """Until the survey has its place, it is drawn along its own line."""
    said, lines = reading.proposal.said, {}
    sections = {} if is_one else _sections(reading, parsed, rows)
    for name, own in list((sections or {"": list(rows)}).items())[:30]:
        bed = bed_rows(parsed, own, said.leave_out)
        along, plan = parsed.numbers("chainage")[bed], coordinates_in(parsed, bed)
        if np.isnan(along).all() and plan and np.isfinite(plan.x + plan.y).all():
            scale = 1 if plan.is_geographic else grid_scale(reading)
            along = fit_axis(plan).project(plan)[0] * scale
        lines[name] = along, relative_levels(parsed, bed) + (said.level_offset or 0.0)
    reading.proposal.preview = SectionsPreview(lines, entry)
