"""Find the rows that a column of quality leaves out, and list the figures that mean no reading."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array
from ...model.schema.fields import key_of
from ..files.cells import text_of
from ..files.table import Table
from ..headers import helper_keys, parse_header
from ..names import BAD_CODES, SUSPECT_CODE
from ..profiles import Profile
from .cells import NO, YES

USUAL_MISSING = (
    *(-99, -99.9, -99.99, -777, -999, -999.9, -999.99, -6999, -7777, -7999, -8888, -9999),
    *(-9.99, -9.999, -888, -888.8, -888.88, -999.999, -9999.9, -9999.99, -99999, -999999),
    *(999.999, 6999, 7999, 9999, 9999.9, 9999.99, 9999.999, 99999, 999999),
    *(-32768, -32767, 32767, 65535),  # the ends of a logger's range of integers
)
_BAD_KEYS = frozenset(map(key_of, BAD_CODES))


@dataclass(frozen=True)
class Code:
    """One value of a column of quality."""

    name: str
    count: int
    is_used: bool


@dataclass(frozen=True, eq=False)
class Quality:
    """A table's codes of quality, and the rows that they leave out or make suspect."""

    codes: list[Code]  # the commonest first
    is_left_out: Array
    is_suspect: Array


def quality_columns(table: Table, measured: int, used: Collection[int]) -> list[int]:
    """Find the columns that grade this one. Of several with one name, its own is to its right."""
    header = table.headers[measured]
    stems = ("", "data", "stage", "level", "value", *map(key_of, (header, header.split("(")[0])))
    names = {*_BAD_KEYS, *(stem + key for stem in stems for key in helper_keys("quality"))}
    found: dict[str, int] = {}
    free = set(range(len(table.headers))) - set(used)
    for index in sorted(free, key=lambda i: (i < measured, abs(i - measured))):
        name = table.headers[index]
        keys = key_of(name.partition(" #")[0]), parse_header(name).key
        if names.intersection(keys):
            found.setdefault(keys[1], index)
    return sorted(found.values())


def is_bad(code: str) -> bool:
    """Tell whether a code, or one in a list such as "P;Ice", is among those that start unticked."""
    return not _BAD_KEYS.isdisjoint(_parts(code))


def _parts(code: str) -> Iterator[str]:
    parts = re.split("[,;:|]", code)
    is_a_list = all(len(part.split()) < 3 for part in parts)
    return (key_of(part).strip("0123456789") for part in (parts if is_a_list else [code]))


def quality_of(table: Table, columns: Collection[int], profile: Profile) -> Quality:
    """Count the codes in these columns, and mark the rows that are left out or suspect."""
    is_left_out, is_suspect = np.zeros((2, len(table)), bool)
    counts: Counter[str] = Counter()

    def is_used(code: str) -> bool:
        return profile.codes.get(code, not is_bad(code) and code not in table.stated.bad_codes)

    for index in columns:
        header, cells = table.headers[index], table.columns[index]
        own = Counter(cells)
        names = {cell: text_of(cell) for cell in own}
        if key_of(header) in _BAD_KEYS:  # A yes under "Rejected" is that code.
            names = {cell: header if name.lower() in YES else "" for cell, name in names.items()}
        elif key_of(header) == "valid":
            names = {cell: "invalid" if name.lower() in NO else "" for cell, name in names.items()}
        for cell, count in own.items():
            counts[names[cell]] += count
        for marks, marked in (
            (is_left_out, {cell for cell, name in names.items() if name and not is_used(name)}),
            (is_suspect, {cell for cell, name in names.items() if SUSPECT_CODE in _parts(name)}),
        ):
            if marked:
                marks |= np.array([cell in marked for cell in cells], bool)
    codes = [Code(name, count, is_used(name)) for name, count in counts.most_common() if name]
    return Quality(codes, is_left_out, is_suspect)
