"""Rows that belong to no station, or lie in a part that was not read, told to their likely one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..numerics.arrays import Array, as_list
from ..problems.errors import ErrorKind, Problem
from ..schema.crests import CRESTS
from ..schema.headers import candidate_columns
from ..tables.parsing import Parsed
from ..tables.words import clean_text
from .near_ids import likely_meant
from .owners import NOBODY, Owners

_LEAST_POINTS = 3  # of a section


def stray_row_warnings(
    tables: Sequence[tuple[Parsed, Array]], owners: Owners, names: Sequence[str]
) -> Iterator[Problem]:
    """Each table comes with the owner of each of its rows. ``names`` are the stations'."""
    unknown = {parsed.spec.name: _unknown_ids(parsed, row_owners) for parsed, row_owners in tables}
    strangers = Counter(name for ids in unknown.values() for name in ids)
    with_crests = unknown.get(CRESTS.name, set())
    # An id with crests and more is no slip, but a station that the list leaves out.
    slips = [name for name, count in strangers.items() if count == 1 or name not in with_crests]
    meant = likely_meant(slips, owners.ids, names)
    for parsed, row_owners in tables:
        yield from _unplaced(parsed, _likely_owners(parsed, row_owners, meant), owners.ids)
        yield from _unread(parsed, owners)


def _unknown_ids(parsed: Parsed, row_owners: Array) -> set[str]:
    names = parsed.texts("station_id")
    return {names[row] for row in as_list(np.flatnonzero(row_owners == NOBODY))} - {""}


def _unplaced(
    parsed: Parsed, rows_of: Mapping[int, Sequence[int]], ids: Sequence[str]
) -> Iterator[Problem]:
    for owner, near in rows_of.items():
        # One with no figure holds nothing to lose.
        rows = [row for row in near if parsed.row(row).keys() - {"station_id"}]
        if not rows:
            continue
        count = (
            f"{len(rows)} rows, from {parsed.table.place(rows[0])},"
            if rows[1:]
            else parsed.table.place(rows[0])
        )
        text = f"{count} may be this station's, but could not be placed. Give each row its station."
        yield Problem(
            ids[owner],
            parsed.spec.name,
            "station_id",
            text,
            is_error=False,
            kind=ErrorKind.STRAY_ROWS,
            withholds_green=True,
        )


def _unread(parsed: Parsed, owners: Owners) -> Iterator[Problem]:
    table, ids = parsed.spec.name, owners.ids
    for why, other in parsed.table.left_out:
        ranks = candidate_columns(other.headers, parsed.spec).get("station_id")
        named = (
            {owners.find(clean_text(cell)) for cell in set(other.columns[ranks[0][0]])}
            if ranks
            else ()
        )
        for owner in sorted(set(named) - {NOBODY}) or [NOBODY]:
            yield Problem(ids[owner] if owner != NOBODY else "", table, "", why, False)


def _likely_owners(
    parsed: Parsed, row_owners: Array, meant: Mapping[str, int]
) -> dict[int, list[int]]:
    """By the spelling of a row's id; and by its neighbours, unless it may start another station."""
    stray, placed = (np.flatnonzero((row_owners == NOBODY) == want) for want in (True, False))
    if not stray.size or not placed.size:
        return {}
    after = np.searchsorted(placed, stray)
    above = np.where(after > 0, row_owners[placed[np.maximum(after - 1, 0)]], NOBODY)
    below = np.where(
        after < placed.size, row_owners[placed[np.minimum(after, placed.size - 1)]], NOBODY
    )
    names, rows = parsed.texts("station_id"), as_list(stray)
    counts = Counter(names[row] for row in rows)
    is_of_points = "chainage" in parsed.spec.by_name and "elevation" in parsed.columns
    found: dict[int, list[int]] = {}
    for row, *pair in zip(rows, as_list(above), as_list(below)):
        name = names[row]
        is_a_fragment = is_of_points and counts[name] < _LEAST_POINTS
        is_among = not name or pair[0] == pair[1] or (is_a_fragment and name not in meant)
        for owner in {*pair * is_among, meant.get(name, NOBODY)} - {NOBODY}:
            found.setdefault(owner, []).append(row)
    return found
