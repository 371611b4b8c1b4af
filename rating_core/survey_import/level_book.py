"""Staff readings become levels: from one set-up, or through a level book's turning points."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, as_list
from ..problems.errors import Question
from ..tables.parsing import Parsed

SIGHTS = ("rod", "backsight", "foresight", "instrument")
_MOST_CLOSING_ERROR = 0.03  # m: ours, and some five times what a careful loop of 200 m gives


def levels_of(parsed: Parsed, offset: float | None) -> tuple[Array, list[str]]:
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
    is_closing = np.isfinite(parsed.numbers("foresight")[last]) and np.isnan(
        parsed.numbers("chainage")[last]
    )
    if not is_closing or np.isnan(known):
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
