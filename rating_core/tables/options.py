"""A script's answers to what its tables leave open."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..defaults import JOIN_DISTANCE
from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.open_unit import LENGTHS
from ..schema.network import SPECS
from .profiles import Profile, load_profiles

# What a profile may say that it holds, to serve a table of another name.
_ALSO_FOR = {"survey": "sections", "stations": "stations_and_crests"}


@dataclass(frozen=True)
class ReadOptions:
    """How to read tables whose names, units or spellings are not obvious.

    Attributes
    ----------
    fields
        ``{"stations.station_id": "Code"}``: the column that holds a field; "" for none.
    units
        ``{"sections.elevation": "ft"}``, or ``{"sections": "ft"}`` for every length in a table
        that states no unit.
    date_order
        "dmy", "mdy" or "ymd", for dates such as 01/02/2024.
    decimal
        "." or ",", for numbers such as 1,234.
    encoding
        For text files that are neither Unicode nor Windows Western.
    join_distance
        How far [m] a survey with no station_id may lie from its station.
    profile
        A profile, or a list of them: as dictionaries, as JSON, or as the path of a JSON file.
        The options above outrank it.
    """

    fields: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    join_distance: float = JOIN_DISTANCE
    profile: Any = ()

    def __post_init__(self) -> None:
        given = self.profile
        if isinstance(given, (Profile, Mapping)):
            given = [given]
        profiles = (
            map(Profile.of, given) if isinstance(given, (list, tuple)) else load_profiles(given)
        )
        object.__setattr__(self, "profile", tuple(profiles))
        self.own_profile("")  # It checks the spellings.

    def for_network(self) -> ReadOptions:
        """Leave a profile that names no table or headers only its spellings: it is for a file."""
        profiles = [
            each
            if each.holds or each.headers
            else Profile(encoding=each.encoding, decimal=each.decimal, date_order=each.date_order)
            for each in self.profile
        ]
        return replace(self, profile=profiles)

    def own_profile(self, table_name: str) -> Profile:
        """Give the options that are no profile as one, for a table of this name."""
        for key in (*self.fields, *self.units):
            table, _, name = key.partition(".")
            if table not in SPECS or (
                name not in SPECS[table].by_name and (name or key in self.fields)
            ):
                raise InputError(
                    f"There is no field {quoted(key)}. Write it as, say, crests.width."
                )

        def own(pairs: Mapping[str, str]) -> dict[str, str]:
            split = ((key.partition("."), value) for key, value in pairs.items())
            return {
                name or LENGTHS: value for (table, _, name), value in split if table == table_name
            }

        return Profile(
            encoding=self.encoding,
            decimal=self.decimal,
            date_order=self.date_order,
            columns=own(self.fields),
            units=own(self.units),
        )

    def profile_for(self, table: Table | None, table_name: str) -> Profile:
        """Gather all that is said of a table. Of two profiles that fit it, the later outranks."""
        layouts: Sequence[tuple[str, ...]] = (
            (table.layout, tuple(table.headers)) if table is not None else ()
        )
        found = Profile()
        for each in self.profile:
            is_its_kind = each.holds in ("", table_name, _ALSO_FOR.get(table_name))
            if is_its_kind and (not each.headers or each.headers in layouts):
                found = found.under(each)
        return found.under(self.own_profile(table_name))


def parse_pairs(pairs: Iterable[str]) -> dict[str, str]:
    """``["stations.name=Site"]`` as a dictionary."""
    parsed = {}
    for pair in filter(str.strip, pairs):
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"Write {quoted(pair)} as table.field=value, such as crests.width=ft.")
        parsed[key.strip()] = value.strip()
    return parsed
