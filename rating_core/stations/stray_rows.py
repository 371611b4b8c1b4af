"""Rows that belong to no station, or lie in a part that was not read, told to their likely one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..numerics.arrays import Array, as_list
from ..problems.errors import Problem
from ..tables.headers import candidate_columns
from ..tables.parsing import Parsed
from ..tables.words import clean_text
from .owners import NOBODY, Owners

STRAY_ROWS = "stray_rows"


def stray_row_warnings(parsed: Parsed, row_owners: Array, owners: Owners) -> Iterator[Problem]:
    """A row with no id may be its neighbours'; one with an unknown id, if they are one station."""
    table, ids = parsed.spec.name, owners.ids
    for owner, near in _neighbours(parsed.texts("station_id"), row_owners).items():
        rows = [row for row in near if parsed.row(row)]  # A blank one holds nothing to lose.
        if not rows:
            continue
        count = (
            f"{len(rows)} rows, from {parsed.table.place(rows[0])},"
            if rows[1:]
            else parsed.table.place(rows[0])
        )
        text = f"{count} may be this station's, but could not be placed. Give each row its station."
        yield Problem(ids[owner], table, "station_id", text, False, STRAY_ROWS)
    for why, other in parsed.table.left_out:
        ranks = candidate_columns(other.headers, parsed.spec, {}).get("station_id")
        named = (
            {owners.find(clean_text(cell)) for cell in set(other.columns[ranks[0][0]])}
            if ranks
            else ()
        )
        for owner in sorted(set(named) - {NOBODY}) or [NOBODY]:
            yield Problem(ids[owner] if owner != NOBODY else "", table, "", why, False)


def _neighbours(names: Sequence[str], row_owners: Array) -> dict[int, list[int]]:
    stray, placed = (np.flatnonzero((row_owners == NOBODY) == want) for want in (True, False))
    if not stray.size or not placed.size:
        return {}
    after = np.searchsorted(placed, stray)
    above = np.where(after > 0, row_owners[placed[np.maximum(after - 1, 0)]], NOBODY)
    below = np.where(
        after < placed.size, row_owners[placed[np.minimum(after, placed.size - 1)]], NOBODY
    )
    found: dict[int, list[int]] = {}
    for row, *pair in zip(as_list(stray), as_list(above), as_list(below)):
        for owner in set(pair) - {NOBODY} if not names[row] or pair[0] == pair[1] else ():
            found.setdefault(owner, []).append(row)
    return found
