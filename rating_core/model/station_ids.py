"""Find the station that an id means, or was probably meant for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from .schema.fields import key_of

_SHORTEST_WITH_A_SWAP = 4  # In a shorter id, another letter makes another station.
NOBODY = -1  # in place of a row, where no station is found


def file_stem(station_id: str) -> str:
    """Give the letters, figures and hyphens of an id, fit to name a file.

    >>> file_stem("Mill weir 2/a"), file_stem("../")
    ('Mill_weir_2_a', 'station')
    """
    words = re.findall(r"[\w-]+", unicodedata.normalize("NFKC", station_id))
    return "_".join(words).strip("_-")[:40] or "station"


def _loosely(station_id: str) -> str:
    """Reduce an id to a form without case, leading zeros or the USGS prefix.

    It is the same for W1 and w1; and for USGS-007, 007 and the 7 that a spreadsheet makes of it.
    """
    return re.sub(r"^(usgs-)?0*(?=\d+$)", "", station_id.casefold())


class StationIds:
    """An index from a station's id to its row."""

    def __init__(self, ids: Sequence[str]) -> None:
        self.ids = ids
        self._exact = {station_id: row for row, station_id in enumerate(ids) if station_id}
        self._loose: dict[str, list[int]] = {}
        for station_id, row in self._exact.items():
            self._loose.setdefault(_loosely(station_id), []).append(row)

    def find(self, station_id: str) -> int:
        """Give the row with this id, or else of the only id that loosely matches, or `NOBODY`."""
        if station_id in self._exact:
            return self._exact[station_id]
        similar = self._loose.get(_loosely(station_id), [])
        return similar[0] if len(similar) == 1 else NOBODY


def likely_meant(
    unknown: Sequence[str], ids: Sequence[str], names: Sequence[str] = ()
) -> dict[str, int]:
    """Give the row of the station that each unknown id was probably meant for.

    That is the one station with it as its name, or with an id one typing slip away.

    Another number in the same pattern is another station of the series, unless its figures are
    only swapped.

    >>> likely_meant(["Mil", "X2H0O5", "X2H006"], ["X2H005", "Mill"])
    {'Mil': 1, 'X2H0O5': 0}
    """
    if not unknown:
        return {}
    by_form: dict[str, set[int]] = {}
    for row, station_id in enumerate(ids):
        for form in _forms(station_id):
            by_form.setdefault(form, set()).add(row)
    by_name: dict[str, list[int]] = {}
    for row, called in enumerate(names):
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
    """Reduce an id: drop the zeros that pad its numbers, and read an O beside a figure as 0."""
    zeroed = re.sub(r"(?<=\d)o+|o+(?=\d)", lambda found: "0" * len(found[0]), key_of(station_id))
    return re.sub(r"(?<!\d)0+(?=\d)", "", zeroed)


def _forms(station_id: str) -> set[str]:
    """Give an id's key, its plain form, and its key less each character in turn.

    Two ids share a form if a character was added, dropped, changed or swapped.
    """
    bare = key_of(station_id)[:100]
    return {bare, _plain(station_id), *(bare[:i] + bare[i + 1 :] for i in range(len(bare)))} - {""}


def _is_a_slip(name: str, station_id: str) -> bool:
    """Tell whether ``name``, which is close to a station's id, is a mistyping of it."""
    typed, known = key_of(name), key_of(station_id)
    if re.sub(r"\d+", "0", typed) == re.sub(r"\d+", "0", known):
        return len(known) >= _SHORTEST_WITH_A_SWAP and sorted(typed) == sorted(known)
    return len(typed) != len(known) or len(known) >= _SHORTEST_WITH_A_SWAP
