"""Pick one section's bed shots out of a surveyor's table."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass, replace

import numpy as np

from ..base.problems import InputError, quoted
from ..base.units import Array
from ..files.table import Table
from ..stations.axis import Plan
from ..tables.fields import key_of
from ..tables.headers import listed
from ..tables.options import ReadOptions
from ..tables.parsing import Parsed, parse_table
from ..tables.schema import SURVEY_FILE
from ..tables.times import to_date
from .options import SurveyOptions

_ENDS_SECTION = {"JEND", "END"}
_HEADERLESS = {
    2: ("chainage", "elevation"),
    3: ("easting", "northing", "elevation"),
    4: ("", "easting", "northing", "elevation"),
    5: ("", "easting", "northing", "elevation", "code"),
}


@dataclass(frozen=True, eq=False)
class Shots:
    """``plans`` holds the coordinates as given, then with their axes exchanged."""

    date: dt.date
    elevation: Array
    chainage: Array | None
    plans: tuple[Plan, ...]
    notes: list[str]


def read_shots(table: Table, survey: SurveyOptions, options: ReadOptions) -> Shots:
    if not table.has_header and not any(key.startswith("survey.") for key in options.fields):
        names = _HEADERLESS.get(len(table.headers), ())
        table = replace(table, known_fields={n: h for n, h in zip(names, table.headers) if n})
    if survey.to_degrees:
        # The coordinate system knows its own unit.
        options = replace(
            options, units={**options.units, "survey.easting": "m", "survey.northing": "m"}
        )
    parsed = parse_table(table, SURVEY_FILE, options)
    notes = parsed.notes
    codes = [set(re.findall(r"[A-Z]+", code.upper())) for code in parsed.texts("code")]
    rows = _section_rows(parsed, codes, survey.section)
    unwanted = set(re.findall(r"[A-Z]+", survey.leave_out.upper()))
    kept = np.array([row for row in rows if not codes[row] & unwanted], int)
    if kept.size < len(rows):
        found = ", ".join(sorted(set().union(*(codes[row] & unwanted for row in rows))))
        notes.append(f"{len(rows) - kept.size} shots coded {found} were left out.")
    for fault in parsed.faults:
        if fault.row in kept and not (fault.field == "survey_date" and survey.date):
            raise InputError(f"survey.{fault.field}: {fault.text}")
    elevation = _levels(parsed, kept, survey.level_offset, notes)
    if np.isnan(elevation).any():
        notes.append(f"{np.isnan(elevation).sum()} shots with no level were left out.")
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
    return Shots(date, elevation, None if np.isnan(chainage).any() else chainage, plans, notes)


def _refuse_blank_place(parsed: Parsed, rows: Array) -> None:
    for name in ("chainage", "easting", "northing", "longitude", "latitude"):
        blank = np.isnan(parsed.numbers(name)[rows])
        if blank.any() and not blank.all():
            place = parsed.table.place(rows[blank.argmax()])
            raise InputError(
                f"survey.{name}: there is none in {place}. Fill it in, or delete the row."
            )


def _section_rows(parsed: Parsed, codes: list[set[str]], wanted: str) -> list[int]:
    """A name holds from its shot until the next name, or a shot coded as the end."""
    sections: dict[str, list[int]] = {}
    name = ""
    for row, written in enumerate(parsed.texts("section")):
        name = written or name
        sections.setdefault(name, []).append(row)
        name = "" if codes[row] & _ENDS_SECTION else name
    names = [name for name in sections if name]
    matches = [name for name in names if key_of(name) == key_of(wanted)]
    if matches:
        return sections[matches[0]]
    if wanted or len(names) > 1:
        problem = f"has no section {quoted(wanted)}" if wanted else "holds several sections"
        raise InputError(
            f"{parsed.table.source} {problem}. Choose one of: {listed(names) or '(none named)'}. "
            "If those are only remarks, match survey.section to nothing."
        )
    is_marked = names and any(codes[row] & _ENDS_SECTION for row in sections[names[0]])
    return sections[names[0]] if is_marked else list(range(len(parsed)))


def _levels(parsed: Parsed, rows: Array, offset: float | None, notes: list[str]) -> Array:
    if "elevation" in parsed.columns:
        return parsed.numbers("elevation")[rows] + (offset or 0.0)
    if "rod" not in parsed.columns:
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
