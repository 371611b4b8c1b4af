"""Pick one section's bed shots out of a surveyor's table."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array, as_list
from ..problems.errors import InputError, quoted
from ..quantities.units import DAY
from ..schema.fields import key_of
from ..schema.surveys import SURVEY_FILE
from ..stations.axis import Plan, fit_axis
from ..stations.bed_line import FEWEST_POINTS, fresh_starts
from ..tables.headers import listed
from ..tables.matching import refuse_unmatchable
from ..tables.options import ReadOptions
from ..tables.parsing import Parsed, parse_table
from ..tables.times import to_date
from .drawn import with_vertices_as_rows
from .options import SurveyOptions
from .tape import chainages_across

_ENDS_SECTION = {"JEND", "END"}
_SPELT_OUT = {
    "BM": re.compile(r"BENCH[ _-]?MARK"),
    "WL": re.compile(r"^WATER[ _-]?LEVEL$"),
    "WS": re.compile(r"^WATER[ _-]?SURFACE$"),
}
_SUMMARY = re.compile(r"(?i)(totals?|sum|count|mean|average|avg|(min|max)(imum)?)[.:]?")
_HEADERLESS = {
    2: ("chainage", "elevation"),
    3: ("easting", "northing", "elevation"),
    4: ("", "easting", "northing", "elevation"),
    5: ("", "easting", "northing", "elevation", "code"),
}


@dataclass(frozen=True, eq=False)
class Shots:
    """``plans`` holds the coordinates as given, then with their axes exchanged.

    ``is_on_axis`` where the chainages come from a table of surveys, which has placed them already.
    """

    date: dt.date
    elevation: Array
    chainage: Array | None
    plans: tuple[Plan, ...]
    notes: list[str]
    is_on_axis: bool = False
    from_right: bool = False  # as the file itself says


def read_shots(table: Table, survey: SurveyOptions, options: ReadOptions) -> Shots:
    if not any(key.startswith("survey.") for key in options.fields):
        table = with_usual_columns(table)
    table = with_vertices_as_rows(table)
    if survey.to_degrees:
        # The coordinate system knows its own unit.
        options = replace(
            options, units={**options.units, "survey.easting": "m", "survey.northing": "m"}
        )
    parsed = parse_table(table, SURVEY_FILE, options)
    shots = shots_in(parsed, _section_rows(parsed, survey.section), survey)
    across = "easting" if shots.chainage is None else "chainage"
    assumed = parsed.assumptions("elevation", "rod") or parsed.assumptions(across)
    return replace(shots, notes=[*parsed.notes, *shots.notes, *assumed])


def with_usual_columns(table: Table) -> Table:
    """With no header, the number of columns says what they are."""
    if table.has_header:
        return table
    names = _HEADERLESS.get(len(table.headers), ())
    return replace(table, known_fields={n: h for n, h in zip(names, table.headers) if n})


def _words(code: str) -> set[str]:
    """With the usual abbreviation of a code that is spelt out."""
    text = code.upper()
    short = {word for word, spelt in _SPELT_OUT.items() if spelt.search(text)}
    return set(re.findall(r"[A-Z]+", text)) | short


def bed_rows(parsed: Parsed, rows: Sequence[int], leave_out: str) -> Array:
    """Those of the rows that are shots, and whose code is not one to leave out."""
    codes, unwanted = parsed.texts("code"), _words(leave_out)
    return np.array([row for row in _shots(parsed, rows) if not _words(codes[row]) & unwanted], int)


def _shots(parsed: Parsed, rows: Sequence[int]) -> Sequence[int]:
    """Without a spreadsheet's totals under the last of them."""
    end = len(rows)
    while end and _SUMMARY.fullmatch(str(parsed.table.columns[0][rows[end - 1]]).strip()):
        end -= 1
    return rows[:end]


def shots_in(parsed: Parsed, rows: Sequence[int], survey: SurveyOptions) -> Shots:
    """The rows must be one section, on one visit."""
    table, notes = parsed.table, []
    kept = bed_rows(parsed, rows, survey.leave_out)
    count = len(_shots(parsed, rows))
    if count < len(rows):
        notes.append(f"Rows of totals were left out: {len(rows) - count}.")
    if kept.size < count:
        codes = _words(" ".join(parsed.texts("code")[row] for row in rows))
        found = ", ".join(sorted(codes & _words(survey.leave_out)))
        notes.append(f"Shots coded {found} were left out: {count - kept.size}.")
    for fault in parsed.faults:
        if fault.row in kept and not (fault.field == "survey_date" and survey.date):
            raise InputError(f"survey.{fault.field}: {fault.text}")
    elevation = _levels(parsed, kept, survey.level_offset, notes)
    if kept.size and np.isnan(elevation).all():
        _refuse_no_levels(parsed)
    if np.isnan(elevation).any():
        notes.append(f"Shots with no level were left out: {np.isnan(elevation).sum()}.")
    kept, elevation = kept[np.isfinite(elevation)], elevation[np.isfinite(elevation)]
    chainage, plans = parsed.numbers("chainage")[kept], _plans(parsed, kept, survey)
    if kept.size > 1 and np.isnan(chainage).any() and not plans:
        _refuse_blank_place(parsed, kept)
    if kept.size < 2 or (np.isnan(chainage).any() and not plans):
        raise InputError(
            f"{table.source} needs two or more shots, each with a chainage or coordinates. Its "
            f"columns are {listed(table.headers)}. Match them, as in survey.chainage=<column>."
        )
    date = survey.date or _first_date(parsed, kept)
    rough = {parsed.rough_dates[row] for row in kept if row in parsed.rough_dates}
    if rough and date.day == 1:
        notes.append(f"It is dated only {listed(sorted(rough), 3)}, and was put on the first day.")
    taped = None if np.isnan(chainage).any() else chainages_across(parsed, kept, notes)
    return Shots(date, elevation, taped, plans, notes, from_right=table.starts_on_the_right)


def _refuse_no_levels(parsed: Parsed) -> None:
    table = parsed.table
    header = table.headers[parsed.columns.get("elevation", parsed.columns.get("rod", 0))]
    if header.startswith("geometry "):
        raise InputError(f"{table.source} is drawn with no heights. Export it again in 3D.")
    mend = "Export it again with the levels."
    for other in (h for h in table.headers if "ellips" in h.lower()):
        mend = (
            f"{quoted(other)} is not a level on the crests' datum. To use it, match it to the bed "
            "level, and give the difference at a benchmark as the level offset."
        )
    raise InputError(f"Column {quoted(header)} of {table.source} is empty. {mend}")


def _refuse_blank_place(parsed: Parsed, rows: Array) -> None:
    for name in ("chainage", "easting", "northing", "longitude", "latitude"):
        blank = np.isnan(parsed.numbers(name)[rows])
        if blank.any() and not blank.all():
            place = parsed.table.place(rows[blank.argmax()])
            raise InputError(
                f"survey.{name}: there is none in {place}. Fill it in, or delete the row."
            )


def sections_in(parsed: Parsed, rows: Sequence[int]) -> dict[str, list[int]]:
    """The rows of each named section. A name holds until the next, or a shot coded as the end.

    A lone name that no such shot closes is a remark, and the section is all of the rows.
    """
    written, codes = parsed.texts("section"), parsed.texts("code")
    if not any(written[row] for row in rows):
        return _unnamed_sections(parsed, rows)
    sections: dict[str, list[int]] = {}
    name, is_closed = "", False
    for row in rows:
        name = written[row] or name
        if name:
            sections.setdefault(name, []).append(row)
            if _words(codes[row]) & _ENDS_SECTION:
                name, is_closed = "", True
    return sections if is_closed or len(sections) > 1 else {only: list(rows) for only in sections}


def _unnamed_sections(parsed: Parsed, rows: Sequence[int]) -> dict[str, list[int]]:
    """Numbered from 1. One ends at a shot so coded, or where the next starts afresh or far away."""
    days = np.floor(parsed.times("survey_date").clock[rows] / DAY)
    if len(set(days[np.isfinite(days)].tolist())) > 1:  # Its visits tell them apart.
        return {}
    bed, codes = bed_rows(parsed, rows, SurveyOptions.leave_out), parsed.texts("code")
    ends = {row for row in bed if _words(codes[row]) & _ENDS_SECTION}
    ends = ends or _far_jumps(parsed, bed) or _restarts(parsed, bed)
    runs = np.split(bed, np.flatnonzero([row in ends for row in bed]) + 1)
    runs = [run for run in runs if run.size >= FEWEST_POINTS]
    return {str(n): as_list(run) for n, run in enumerate(runs, start=1)} if runs[1:] else {}


def relative_levels(parsed: Parsed, rows: Array) -> Array:
    """Before any offset. Rod readings lie below the instrument."""
    if "elevation" in parsed.columns:
        return parsed.numbers("elevation")[rows]
    return -np.abs(parsed.numbers("rod")[rows])


def _restarts(parsed: Parsed, rows: Array) -> set[int]:
    chainage, levels = parsed.numbers("chainage")[rows], relative_levels(parsed, rows)
    is_whole = np.isfinite(chainage + levels)
    starts = fresh_starts(chainage[is_whole], levels[is_whole])
    return {int(rows[is_whole][start - 1]) for start in starts}


def _far_jumps(parsed: Parsed, rows: Array) -> set[int]:
    """The shots after which the surveyor walked well away from the line of those before."""
    plans = _plans(parsed, rows, SurveyOptions())
    if not plans or rows.size < 2 * FEWEST_POINTS:
        return set()
    ends, start, plan = set[int](), 0, plans[0]
    metres = 111_000 if plan.is_geographic else 1
    steps = np.hypot(np.diff(plan.x), np.diff(plan.y)) * metres
    for last in as_list(np.flatnonzero(steps > 2 * np.median(steps))):
        if last + 1 - start >= FEWEST_POINTS and steps[start:last].any():
            line = fit_axis(plan.take(slice(start, last + 1)))
            along, own = line.project(plan.take(slice(start, last + 1)))
            aside = np.abs(line.project(plan.take(slice(last + 1, last + 1 + FEWEST_POINTS)))[1])
            if aside.min() > max(3.0, np.ptp(along) / 4, 3 * np.abs(own).max()):
                ends, start = {*ends, int(rows[last])}, last + 1
    return ends


def _section_rows(parsed: Parsed, wanted: str) -> Sequence[int]:
    sections = sections_in(parsed, range(len(parsed)))
    names = list(sections)
    matches = [name for name in names if key_of(name) == key_of(wanted)]
    if matches:
        return sections[matches[0]]
    if wanted or len(names) > 1:
        problem = f"has no section {quoted(wanted)}" if wanted else "holds several sections"
        raise InputError(
            f"{parsed.table.source} {problem}. Choose one of: {listed(names) or '(none named)'}. "
            + "If those are only remarks, match survey.section to nothing."
            * ("section" in parsed.columns)
        )
    return sections[names[0]] if names else range(len(parsed))


def _levels(parsed: Parsed, rows: Array, offset: float | None, notes: list[str]) -> Array:
    if "elevation" in parsed.columns:
        return parsed.numbers("elevation")[rows] + (offset or 0.0)
    if "rod" not in parsed.columns:
        refuse_unmatchable(parsed.table)
        raise InputError(
            f"{parsed.table.source} has no column of levels or rod readings. Its columns are "
            f"{listed(parsed.table.headers)}. Match one, as in survey.elevation=<column>."
        )
    if offset is None:
        raise InputError(
            f"{parsed.table.source} holds rod readings. Give the height of the instrument, "
            "in metres on the crests' datum, as the level offset."
        )
    rod = parsed.numbers("rod")[rows]
    if not (rod > 0).any():
        notes.append("The rod readings are negative, and were read as levels below the instrument.")
        return offset + rod
    return offset - rod


def _plans(parsed: Parsed, rows: Array, survey: SurveyOptions) -> tuple[Plan, ...]:
    for first, second in (("longitude", "latitude"), ("easting", "northing")):
        x, y = parsed.numbers(first)[rows], parsed.numbers(second)[rows]
        if np.isfinite(x + y).all():
            if first == "easting" and survey.to_degrees:
                return tuple(Plan(*survey.to_degrees(*pair), True) for pair in ((x, y), (y, x)))
            return tuple(Plan(*pair, first == "longitude") for pair in ((x, y), (y, x)))
    return ()


def _first_date(parsed: Parsed, rows: Array) -> dt.date:
    seconds = parsed.times("survey_date").clock[rows]
    if np.isnan(seconds).all():
        raise InputError(f"{parsed.table.source} does not say when it was surveyed. Give the date.")
    return to_date(np.nanmin(seconds))
