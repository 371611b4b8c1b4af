"""The station that a mistyped id was probably meant for."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..schema.fields import key_of

_SHORTEST_WITH_A_SWAP = 4  # In a shorter id, another letter makes another station.


def likely_meant(
    unknown: Sequence[str], ids: Sequence[str], names: Sequence[str] = ()
) -> dict[str, int]:
    """For each unknown id that is one station's name, or one slip from its id, that station's row.

    Another number in the same pattern is another station of the series, unless its figures are
    only swapped.

    >>> likely_meant(["Mil", "X2H0O5", "X2H006"], ["X2H005", "Mill"])
    {'Mil': 1, 'X2H0O5': 0}
    """
    by_form: dict[str, set[int]] = {}
    for row, station_id in enumerate(ids if unknown else ()):
        for form in _forms(station_id):
            by_form.setdefault(form, set()).add(row)
    by_name: dict[str, list[int]] = {}
    for row, called in enumerate(names if unknown else ()):
        by_name.setdefault(key_of(called), []).append(row)
    by_name.pop("", None)
    found = {}
    for name in unknown:
        near = {row for form in _forms(name) for row in by_form.get(form, ())}
        same = [row for row in near if _plain(ids[row]) == _plain(name)]
        rows = (
            same or by_name.get(key_of(name)) or [row for row in near if _is_a_slip(name, ids[row])]
        )
        if len(rows) == 1:
            found[name] = rows[0]
    return found


def _plain(station_id: str) -> str:
    """Without the zeros that pad its numbers, and with 0 for a letter O beside a figure."""
    zeroed = re.sub(r"(?<=\d)o+|o+(?=\d)", lambda found: "0" * len(found[0]), key_of(station_id))
    return re.sub(r"(?<!\d)0+(?=\d)", "", zeroed)


def _forms(station_id: str) -> set[str]:
    """Two ids share one if a character was added, dropped, changed or swapped."""
    bare = key_of(station_id)[:100]
    return {bare, _plain(station_id), *(bare[:i] + bare[i + 1 :] for i in range(len(bare)))} - {""}


def _is_a_slip(name: str, station_id: str) -> bool:
    typed, known = key_of(name), key_of(station_id)
    if re.sub(r"\d+", "0", typed) == re.sub(r"\d+", "0", known):
        return len(known) >= _SHORTEST_WITH_A_SWAP and sorted(typed) == sorted(known)
    return len(typed) != len(known) or len(known) >= _SHORTEST_WITH_A_SWAP
