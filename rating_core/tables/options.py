"""The user's answers to what a table leaves open."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..defaults import JOIN_DISTANCE
from ..problems.errors import InputError, quoted

DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class ReadOptions:
    """How to read tables whose names, units or spellings are not obvious.

    Attributes
    ----------
    fields
        ``{"stations.station_id": "Code"}``: the column that holds a field; "" for none.
    units
        ``{"sections.elevation": "ft"}``, or ``{"sections": "ft"}`` for every length in a table.
    date_order
        "dmy", "mdy" or "ymd", for dates such as 01/02/2024.
    decimal
        "." or ",", for numbers such as 1,234.
    encoding
        For text files that are neither Unicode nor Windows Western.
    join_distance
        How far [m] a survey with no station_id may lie from its station.
    """

    fields: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    join_distance: float = JOIN_DISTANCE

    def __post_init__(self) -> None:
        if self.date_order not in ("", *DATE_ORDERS):
            raise InputError(f"The date order is dmy, mdy or ymd, not {quoted(self.date_order)}.")
        if self.decimal not in ("", ".", ","):
            raise InputError(f"The decimal mark is . or , and not {quoted(self.decimal)}.")


def parse_pairs(pairs: Iterable[str]) -> dict[str, str]:
    """``["stations.name=Site"]`` as a dictionary."""
    parsed = {}
    for pair in filter(str.strip, pairs):
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"Write {quoted(pair)} as table.field=value, such as crests.width=ft.")
        parsed[key.strip()] = value.strip()
    return parsed
