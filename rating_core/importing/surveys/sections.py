"""Tell the sections of a surveyor's file apart, and choose the one that rates the weir."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from ...hydraulics.survey_checks import is_near_crests
from ...model.arrays import Array, as_list
from ...model.defaults import LEAVE_OUT
from ...model.errors import Question, listed, quoted
from ...model.positions import Positions, fit_axis
from ...model.schema.fields import key_of
from ...model.station import Entry
from ...model.survey import distance_name
from ...model.survey_order import FEWEST_POINTS, fresh_starts
from ...readers.columns.cells import filled_down
from ...readers.columns.parsing import Parsed
from .shots import SurveyOptions, bed_rows, code_words, plans_of, relative_levels

WHOLE_FILE, SCATTERED = "", "scattered"  # as a section
_ENDS_SECTION = {"JEND", "END"}
_SAME_SECTION = 3.0  # m between two surveys of one section, on average


def sections_in(parsed: Parsed, rows: Sequence[int]) -> dict[str, list[int]]:
    """Give the rows of each section: by its name, its distance upstream, or where it lies.

    A name holds until the next, or until a shot coded as the end. A lone name that no such shot
    closes is a remark, and so are names that mark fewer shots than a section has.
    """
    codes, distances = parsed.texts("code"), parsed.numbers("upstream")[rows]
    written = [parsed.texts("section")[row] for row in rows]
    if not any(written) and np.unique(distances[np.isfinite(distances)]).size * 3 <= len(rows):
        written = ["" if np.isnan(distance) else distance_name(distance) for distance in distances]
    ends = [bool(code_words(codes[row]) & _ENDS_SECTION) for row in rows]
    named: dict[str, list[int]] = {}
    for row, name in zip(rows, filled_down(written, list(accumulate([False, *ends])))):
        named.setdefault(name, []).append(row)
    named.pop("", None)
    steps = np.diff(parsed.numbers("chainage")[rows])
    is_one_line = key_of(parsed.header("section")) == "comment" and (
        (steps >= 0).all() or (steps <= 0).all()
    )
    is_remarks = len(named) > 1 and (
        is_one_line or np.median([*map(len, named.values())]) < FEWEST_POINTS
    )
    if not named or (is_remarks and "section" not in parsed.profile.columns):
        return _unnamed_sections(parsed, rows)
    if any(ends) or len(named) > 1:
        return named
    return _unnamed_sections(parsed, rows) or {min(named): list(rows)}


def _unnamed_sections(parsed: Parsed, rows: Sequence[int]) -> dict[str, list[int]]:
    """Part sections at a shot coded as the end, or where the next starts afresh or far away.

    Each is called by its code, if they have one each; else by its number. One section gives none.
    """
    bed, codes = bed_rows(parsed, rows, LEAVE_OUT), parsed.texts("code")
    ends = {row for row in bed if code_words(codes[row]) & _ENDS_SECTION}
    ends = ends or _far_jumps(parsed, bed) or _restarts(parsed, bed)
    runs = np.split(bed, np.flatnonzero([row in ends for row in bed]) + 1)
    runs = [run for run in runs if run.size >= FEWEST_POINTS]
    names = [codes[run[0]] for run in runs if len({codes[row] for row in run}) == 1]
    if len(set(names) - {""}) < len(runs):
        names = [str(number + 1) for number in range(len(runs))]
    return dict(zip(names, map(as_list, runs))) if runs[1:] else {}


def _restarts(parsed: Parsed, rows: Array) -> set[int]:
    chainage, levels = parsed.numbers("chainage")[rows], relative_levels(parsed)[rows]
    is_whole = np.isfinite(chainage + levels)
    starts = fresh_starts(chainage[is_whole], levels[is_whole])
    return {int(rows[is_whole][start - 1]) for start in starts}


def _far_jumps(parsed: Parsed, rows: Array) -> set[int]:
    """Find the shots after which the surveyor walked well away from the line of those before."""
    plans = plans_of(parsed, rows, SurveyOptions())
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


def distance_of(parsed: Parsed, name: str, rows: Sequence[int]) -> float | None:
    """Give a section's distance upstream [m]: the user's, or else the one that its rows give."""
    written = parsed.numbers("upstream")[rows]
    written = np.unique(written[np.isfinite(written)])
    return parsed.profile.distances.get(name, float(written[0]) if written.size == 1 else None)


def choose_section(
    parsed: Parsed, sections: Mapping[str, list[int]], entry: Entry, survey: SurveyOptions
) -> str:
    """Name the section at the gauge: the user's, or the one that the figures show. Else ask."""
    if parsed.profile.section == WHOLE_FILE and not survey.section:
        return WHOLE_FILE
    for wanted in filter(None, (survey.section, parsed.profile.section)):
        for name in sections:
            if key_of(wanted) in (key_of(name), key_of(name.removesuffix(" m"))):
                return name
    if not survey.section:
        if len(sections) < 2:
            return min(sections, default=WHOLE_FILE)
        beds = {name: bed_rows(parsed, rows, survey.leave_out) for name, rows in sections.items()}
        if (found := _likeliest(parsed, beds, entry, survey)) is not None:
            return found
    lead = (
        f"has no section {quoted(survey.section)}" if survey.section else "holds several sections"
    )
    raise Question(
        f"{parsed.table.source} {lead}. Which is the one at the gauge? For volumes, give each its "
        "distance upstream.",
        "section",
        {name: {"section": name} for name in list(sections)[:6]},
        mend=f"Choose one of: {listed(list(sections)) or '(none named)'}.",
    )


def _likeliest(
    parsed: Parsed, beds: Mapping[str, Array], entry: Entry, survey: SurveyOptions
) -> str | None:
    """Go by an earlier survey's line, the station's id, or the levels."""
    surveys = entry.station.surveys if entry.station else entry.surveys
    earlier = next((each.plan for each in surveys if each.plan is not None), None)
    plans = {name: plans_of(parsed, rows, survey) for name, rows in beds.items() if rows.size}
    plans = {name: both for name, both in plans.items() if both}
    if earlier and any(both[0].is_geographic == earlier.is_geographic for both in plans.values()):
        gaps = sorted(
            (np.fmin.reduce([_gap(p, earlier) for p in both]), name) for name, both in plans.items()
        )
        is_clear = gaps[0][0] <= _SAME_SECTION and all(gap > 2 * gaps[0][0] for gap, _ in gaps[1:])
        return gaps[0][1] if is_clear else None
    called = {key_of(entry.station_id), key_of(entry.name)} - {""}
    keys = {name: {key_of(name), *map(key_of, re.split(r"[\s_]", name))} for name in beds}
    named = [name for name in beds if not name.isdigit() and called & keys[name]]
    levels = parsed.numbers("elevation")
    suited = [name for name, rows in beds.items() if suits_crests(entry, levels[rows])]
    return next((found[0] for found in (named, suited) if len(found) == 1), None)


def suits_crests(entry: Entry, levels: Array) -> bool:
    """Tell whether these bed levels lie near the station's crests."""
    levels = levels[np.isfinite(levels)]
    return bool(entry.station and levels.size and is_near_crests(entry.station, levels))


def _gap(plan: Positions, earlier: Positions) -> float:
    """Measure how far [m] the earlier survey's points usually are from the nearest of these."""
    step = max(earlier.x.size // 20, 1)
    pairs = zip(earlier.x[::step], earlier.y[::step])
    return float(np.median([np.fmin.reduce(plan.distances_from(x, y)) for x, y in pairs]))
