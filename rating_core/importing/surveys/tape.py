"""Read a taped survey's distances, which may not be plain chainages from one bank."""

from __future__ import annotations

import re

import numpy as np

from ...model.arrays import Array
from ...model.errors import Question, quoted
from ...readers.columns.cells import clean_text
from ...readers.columns.parsing import Parsed

_SIDES = {
    **dict.fromkeys(("l", "lt", "left"), -1),
    **dict.fromkeys(("r", "rt", "right"), 1),
    **dict.fromkeys(("", "c", "cl", "centre", "center"), 0),
}
_ACROSS = re.compile(r"(?i)offset|dist|tape")
_SHOTS_OF_A_WALL = 3


def chainages_across(parsed: Parsed, rows: Array, levels: Array, notes: list[str]) -> Array:
    """Give the chainages of these rows, which must all have one, from the left bank."""
    chainage = parsed.numbers("chainage")[rows]
    _refuse_distance_along_the_river(parsed, chainage)
    sides = _sides_of_a_centre_line(parsed, rows, chainage)
    if sides is not None:
        notes.append("Its distances were read as offsets to the left and right of a centre line.")
        return np.where(sides < 0, -chainage, chainage)
    steps = np.diff(chainage)
    is_unordered = min((steps > 0).sum(), (steps < 0).sum()) > max(steps.size / 4, 1)
    if is_unordered and not _is_a_channel_once_sorted(chainage, levels):
        _require_shots_in_no_order(parsed)
    return chainage


def _is_a_channel_once_sorted(chainage: Array, levels: Array) -> bool:
    """Tell whether the shots, in order of chainage, make a smoother bed that has both banks."""
    ordered = levels[np.argsort(chainage, kind="stable")]
    has_banks = min(ordered[0], ordered[-1]) > levels.min() + np.ptp(levels) / 2
    return bool(has_banks and np.abs(np.diff(ordered)).sum() < np.abs(np.diff(levels)).sum())


def _require_shots_in_no_order(parsed: Parsed) -> None:
    is_a_table_of_surveys = {"station_id", "survey_date"} <= parsed.columns.keys()
    if "tape" not in parsed.profile.answers and not is_a_table_of_surveys:
        raise Question(
            f"Column {quoted(parsed.header('chainage'))} of {parsed.table.source} goes back and "
            "forth. If it holds the steps between shots, or offsets from a centre line, turn those "
            "into distances from one bank. Are the shots only out of order?",
            answers={"They are out of order": {"answers": {"tape": "out of order"}}},
            table=parsed.spec.name,
        )


def _other_headers(parsed: Parsed) -> list[str]:
    return [
        h for index, h in enumerate(parsed.table.headers) if index != parsed.columns["chainage"]
    ]


def _refuse_distance_along_the_river(parsed: Parsed, chainage: Array) -> None:
    """Ask whether another column is the chainage, if this one hardly changes between shots.

    Engineers name a section by its chainage, and place its shots by their offsets.
    """
    other = next(filter(_ACROSS.search, _other_headers(parsed)), None)
    if other and np.unique(chainage).size * _SHOTS_OF_A_WALL <= chainage.size:
        raise Question(
            f"Column {quoted(parsed.header('chainage'))} of {parsed.table.source} stays the same "
            "from shot to shot, as a distance along the river does. "
            f"Is {quoted(other)} the chainage?",
            "chainage",
            {f"{other} is the chainage": {"columns": {"chainage": other}}},
            mend="If so, match it, as in survey.chainage=<column>.",
        )


def _sides_of_a_centre_line(parsed: Parsed, rows: Array, chainage: Array) -> Array | None:
    """Give each shot's side of a centre line, -1 on the left; None if no column gives sides.

    Sides whose distances do not overlap only label the two halves of one tape, and do not count.
    """
    if chainage.min() < 0:
        return None
    for header in _other_headers(parsed):
        cells = parsed.table.column(header)
        sides = np.array([_SIDES.get(clean_text(cells[row]).lower(), np.nan) for row in rows])
        left, right = chainage[sides < 0], chainage[sides > 0]
        are_all_placed = not np.isnan(sides).any() and not chainage[sides == 0].any()
        if are_all_placed and left.size and right.size:
            return sides if max(left.min(), right.min()) < min(left.max(), right.max()) else None
    return None
