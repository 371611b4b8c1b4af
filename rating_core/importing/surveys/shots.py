"""Read a surveyor's table by the user's choices, and pick one section's bed shots out of it."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...model.arrays import Array, as_list
from ...model.defaults import LEAVE_OUT
from ...model.errors import ErrorKind, InputError, Question, listed, quoted, station_error
from ...model.positions import Positions
from ...model.schema.measurements import SURVEY_FILE
from ...model.times import to_date
from ...readers.columns.matching import no_column_for
from ...readers.columns.parsing import Parsed, parse_with_doubts
from ...readers.files.table import Table
from ...readers.profiles import ReadOptions
from .drawn import with_vertices_as_rows
from .tape import chainages_across

_SIGHTS = ("rod", "backsight", "foresight", "instrument")
_MOST_CLOSING_ERROR = 0.03  # m: ours, and some five times what a careful loop of 200 m gives
_SPELT_OUT = {
    "BM": re.compile(r"BENCH[ _-]?MARK"),
    "WL": re.compile(r"^WATER[ _-]?LEVEL$"),
    "WS": re.compile(r"^WATER[ _-]?SURFACE$"),
}
_SUMMARY = re.compile(r"(?i)(totals?|sum|count|mean|average|avg|(min|max)(imum)?)[.:]?")


@dataclass(frozen=True)
class SurveyOptions:
    """What a surveyor's file does not say for itself.

    Attributes
    ----------
    date
        Default: the first date in the file.
    section
        The one section to take, where the file holds several. Default: all of them.
    leave_out
        Codes of shots that are not on the bed, separated by spaces or commas.
    level_offset
        Metres added to every level; for tape and rod, the height of the instrument.
    from_right
        The survey began on the right bank, looking downstream.
    to_degrees
        Turns the file's x and y into longitude and latitude. Without it they are a site grid.
    surveyed_by
        Who made it. Default: as the file says.
    """

    date: dt.date | None = None
    section: str = ""
    leave_out: str = LEAVE_OUT
    level_offset: float | None = None
    from_right: bool = False
    to_degrees: Callable[[Array, Array], tuple[Array, Array]] | None = None
    surveyed_by: str = ""


def _levels_of(parsed: Parsed, offset: float | None) -> tuple[Array, list[str]]:
    """Give each row's level, NaN for none; and what to say of how they were found.

    A level that is written holds. ``offset`` is added to those; or if none is written, it is the
    level of the instrument at its first set-up.
    """
    written, rod = parsed.numbers("elevation"), parsed.numbers("rod")
    sights = np.where(np.isnan(rod), parsed.numbers("foresight"), rod)
    if not (np.isnan(written) & np.isfinite(sights)).any():
        return written + (offset or 0.0), []
    back, instrument = parsed.numbers("backsight"), parsed.numbers("instrument")
    notes = []
    if not (sights > 0).any():
        notes.append("The rod readings are negative, and were read as levels below the instrument.")
        sights = -sights
    is_tied = np.isfinite(written + np.fmin(back, sights)).any() or np.isfinite(instrument).any()
    if not is_tied and offset is None:
        raise Question(
            f"{parsed.table.source} holds rod readings. At what level was the instrument when it "
            "was first set up, on the crests' datum? For soundings, give the level of the water.",
            "level_offset",
            mend="Give that height of the instrument, in metres, as the level offset.",
        )
    height, levels, reduced = np.nan if is_tied or offset is None else offset, [], []
    for level, sight, backsight, given in zip(*map(as_list, (written, sights, back, instrument))):
        # At a turning point, the instrument's level is that of the next set-up.
        height = given if given == given and backsight != backsight else height
        reduced.append(height - sight)
        levels.append(level if level == level else height - sight)
        if backsight == backsight:
            height = given if given == given else np.nan_to_num(levels[-1] + backsight, nan=height)
        elif height != height:
            height = level + sight
    notes += _closing(parsed, np.array(reduced), np.array(levels))
    return np.array(levels) + ((offset or 0.0) if is_tied else 0.0), notes


def _closing(parsed: Parsed, reduced: Array, levels: Array) -> list[str]:
    """Give the error of a last foresight that is off the section. Ask about one that is large."""
    written, sighted = parsed.numbers("elevation"), np.flatnonzero(np.isfinite(reduced))
    if not sighted.size or np.isnan(parsed.numbers("backsight")).all():
        return []
    last, opening = sighted[-1], levels[np.isfinite(parsed.numbers("backsight"))][0]
    known = opening if np.isnan(written[last]) else written[last]
    foresight, chainage = (parsed.numbers(name)[last] for name in ("foresight", "chainage"))
    if np.isnan(foresight + known) or np.isfinite(chainage):
        return ["The level book was reduced. It does not close on a benchmark, so it has no check."]
    error = reduced[last] - known
    key = f"closing error of {1000 * error:+.0f} mm"
    if abs(error) > _MOST_CLOSING_ERROR and key not in parsed.profile.answers:
        raise Question(
            f"The level book closes in {parsed.table.place(last)} at {reduced[last]:.3f} m, on a "
            f"benchmark at {known:.3f} m. Check its sights; or does it close on another mark?",
            answers={"It closes on another mark": {"answers": {key: "another mark"}}},
            table=parsed.spec.name,
        )
    return [f"The level book was reduced, with a {key}."]


@dataclass(frozen=True, eq=False)
class Shots:
    """The bed shots of one section on one visit.

    ``plans`` holds the coordinates as given, then with their axes exchanged.
    """

    date: dt.date
    elevation: Array
    chainage: Array | None
    plans: tuple[Positions, ...]
    notes: list[str]
    section: str = ""
    distance: float | None = None
    is_on_axis: bool = False  # Its chainages are the station's already, as a tape's are not.


def parse_survey(table: Table, options: ReadOptions) -> Parsed:
    """Read a surveyor's table. Its open units and its doubts wait until it is placed."""
    judged = ("elevation", "easting", "northing")
    table = with_vertices_as_rows(table)
    profile = options.profile_for(table, SURVEY_FILE.name)
    parsed = parse_with_doubts(table, SURVEY_FILE, profile, judged)
    if not {"elevation", "rod", "foresight"} & parsed.columns.keys():
        raise no_column_for(
            parsed.table, SURVEY_FILE, SURVEY_FILE.by_name["elevation"], " Depths go under Rod."
        )
    if not {"chainage", "easting", "longitude"} & parsed.columns.keys():
        raise no_column_for(parsed.table, SURVEY_FILE, SURVEY_FILE.by_name["chainage"])
    return parsed


def code_words(code: str) -> set[str]:
    """Split a code into its words, with the usual abbreviation of one that is spelt out."""
    text = code.upper()
    short = {word for word, spelt in _SPELT_OUT.items() if spelt.search(text)}
    return set(re.findall(r"[A-Z]+", text)) | short


def bed_rows(parsed: Parsed, rows: Sequence[int], leave_out: str) -> Array:
    """Keep the rows that are shots, and that no code or mark leaves out."""
    codes, marks, unwanted = parsed.texts("code"), parsed.texts("left_out"), code_words(leave_out)
    unmarked = (row for row in _shots(parsed, rows) if not marks[row])
    return np.array([row for row in unmarked if not code_words(codes[row]) & unwanted], int)


def _shots(parsed: Parsed, rows: Sequence[int]) -> Sequence[int]:
    """Drop a spreadsheet's rows of totals from the end of these rows."""
    end = len(rows)
    while end and _SUMMARY.fullmatch(str(parsed.table.columns[0][rows[end - 1]]).strip()):
        end -= 1
    return rows[:end]


def relative_levels(parsed: Parsed) -> Array:
    """Give levels that have the section's shape, on whatever datum."""
    try:
        return _levels_of(parsed, 0.0)[0]
    except Question:
        return -parsed.numbers("rod")


def shots_in(parsed: Parsed, rows: Sequence[int], survey: SurveyOptions) -> Shots:
    """Give the bed shots of these rows, which must be one section on one visit."""
    kept = bed_rows(parsed, rows, survey.leave_out)
    for fault in parsed.faults:
        row, name = fault.row, fault.field
        # A level book's benchmarks and turning points are no shots, but every level rests on them.
        is_a_sight = name in ("elevation", *_SIGHTS) and "backsight" in parsed.columns
        if (row in kept or is_a_sight) and not (name == "survey_date" and survey.date):
            raise station_error("", "survey", name, fault.text)
    levels, notes = _levels_of(parsed, survey.level_offset)
    count = len(_shots(parsed, rows))
    if count < len(rows):
        notes.append(f"Rows of totals were left out: {len(rows) - count}.")
    if kept.size < count:
        codes = code_words(" ".join(parsed.texts("code")[row] for row in rows))
        found = ", ".join(sorted(codes & code_words(survey.leave_out)))
        marked = f"coded {found}" if found else "marked so"
        notes.append(f"Shots {marked} were left out: {count - kept.size}.")
    kept = kept[~_is_off_the_section(parsed)[kept]]
    if kept.size and np.isnan(levels[kept]).all():
        _refuse_no_levels(parsed)
    if np.isnan(levels[kept]).any():
        notes.append(f"Shots with no level were left out: {np.isnan(levels[kept]).sum()}.")
    kept = kept[np.isfinite(levels[kept])]
    chainage, plans = parsed.numbers("chainage")[kept], plans_of(parsed, kept, survey)
    if kept.size > 1 and np.isnan(chainage).any() and not plans:
        _refuse_blank_place(parsed, kept)
    if kept.size < 2 or (np.isnan(chainage).any() and not plans):
        raise InputError(
            f"{parsed.table.source} needs two or more shots, each with a chainage or coordinates. "
            f"Its columns are {listed(parsed.table.headers)}. "
            "Match them, as in survey.chainage=<column>.",
            ErrorKind.MISSING,
        )
    date = survey.date or _first_date(parsed, kept)
    rough = {parsed.rough_dates[row] for row in kept if row in parsed.rough_dates}
    if rough and date.day == 1:
        notes.append(f"It is dated only {listed(sorted(rough), 3)}, and was put on the first day.")
    taped = (
        None if np.isnan(chainage).any() else chainages_across(parsed, kept, levels[kept], notes)
    )
    across = "easting" if taped is None and not survey.to_degrees else "chainage"
    notes += (parsed.assumptions("elevation", *_SIGHTS) or parsed.assumptions(across))[:1]
    return Shots(date, levels[kept], taped, plans, notes)


def _is_off_the_section(parsed: Parsed) -> Array:
    """Mark a level book's benchmarks and turning points, which have no place on the tape."""
    is_placed, is_a_mark = (
        np.isfinite([parsed.numbers(name) for name in names]).any(axis=0)
        for names in (("chainage", "easting", "longitude"), ("backsight", "foresight"))
    )
    return is_a_mark & ~is_placed & ("backsight" in parsed.columns)


def _refuse_no_levels(parsed: Parsed) -> None:
    table = parsed.table
    header = table.headers[parsed.columns.get("elevation", parsed.columns.get("rod", 0))]
    if header.startswith("geometry "):
        raise InputError(
            f"{table.source} is drawn with no heights. Export it again in 3D.", ErrorKind.MISSING
        )
    mend = "Export it again with the levels."
    for other in (h for h in table.headers if "ellips" in h.lower()):
        mend = (
            f"{quoted(other)} is not a level on the crests' datum. To use it, match it to the bed "
            "level, and give the difference at a benchmark as the level offset."
        )
    raise InputError(
        f"Column {quoted(header)} of {table.source} is empty. {mend}", ErrorKind.MISSING
    )


def _refuse_blank_place(parsed: Parsed, rows: Array) -> None:
    for name in ("chainage", "easting", "northing", "longitude", "latitude"):
        blank = np.isnan(parsed.numbers(name)[rows])
        if blank.any() and not blank.all():
            place = parsed.table.place(rows[blank.argmax()])
            text = f"there is none in {place}. Fill it in, or delete the row."
            raise station_error("", "survey", name, text, ErrorKind.MISSING)


def plans_of(parsed: Parsed, rows: Array, survey: SurveyOptions) -> tuple[Positions, ...]:
    """Place the shots as given, and with their axes exchanged; not at all, if any has no place."""
    for first, second in (("longitude", "latitude"), ("easting", "northing")):
        x, y = parsed.numbers(first)[rows], parsed.numbers(second)[rows]
        if np.isfinite(x + y).all():
            if first == "easting" and survey.to_degrees:
                x, y = (values[rows] for values in eastings_as_written(parsed))
                return tuple(
                    Positions(*survey.to_degrees(*pair), True) for pair in ((x, y), (y, x))
                )
            return tuple(Positions(*pair, first == "longitude") for pair in ((x, y), (y, x)))
    return ()


def eastings_as_written(parsed: Parsed) -> tuple[Array, Array]:
    """Give eastings and northings unconverted, for a coordinate system knows its own unit."""
    east, north = (parsed.numbers(n) / parsed.factors.get(n, 1.0) for n in ("easting", "northing"))
    return east, north


def _first_date(parsed: Parsed, rows: Array) -> dt.date:
    parsed.require_date_order()
    seconds = parsed.times("survey_date").clock[rows]
    if np.isnan(seconds).all():
        raise InputError(
            f"{parsed.table.source} does not say when it was surveyed. Give the date.",
            ErrorKind.MISSING,
        )
    return to_date(np.nanmin(seconds))
