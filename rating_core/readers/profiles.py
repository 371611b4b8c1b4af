"""Define profiles, which say how to read a layout of file, and a script's reading options."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ..model.defaults import JOIN_DISTANCE
from ..model.errors import ErrorKind, InputError, listed, quoted
from ..model.open_unit import LENGTHS
from ..model.schema.tables import SPECS
from ..model.zones import zone_named
from .files.table import Table

DATE_ORDERS = ("dmy", "mdy", "ymd")
STATION_CLOCK = "station"  # as a zone
# What a profile may say that it holds, to serve a table of another name.
_ALSO_FOR = {"survey": "sections", "stations": "stations_and_crests"}


@dataclass(frozen=True)
class Profile:
    """The user's settings for one layout of file. Whatever is unset is found from the file.

    `help/formats.md` describes each setting.
    """

    headers: Sequence[str] = ()  # of the files that it is for; with none, it is for any
    holds: str = ""
    header_row: int | None = None
    encoding: str = ""
    decimal: str = ""
    date_order: str = ""
    zone: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)  # by field; "" for none
    units: Mapping[str, str] = field(default_factory=dict)  # by field
    added: Mapping[str, str] = field(default_factory=dict)  # by field: a column to add to it
    unused: Sequence[str] = ()  # columns that have been asked about
    missing: Sequence[float] = ()
    codes: Mapping[str, bool] = field(default_factory=dict)  # whether each quality is used
    only: Mapping[str, str] = field(default_factory=dict)  # by header: the value of rows to read
    section: str | None = None  # that at the gauge; "" takes the whole file for one
    distances: Mapping[str, float] = field(default_factory=dict)  # upstream [m], by section
    leave_out: str | None = None  # the codes of shots that are not on the bed
    answers: Mapping[str, str] = field(default_factory=dict)  # to other questions, by their keys

    def __post_init__(self) -> None:
        if self.date_order not in ("", *DATE_ORDERS):
            raise InputError(f"The date order is dmy, mdy or ymd, not {quoted(self.date_order)}.")
        if self.decimal not in ("", ".", ","):
            raise InputError(f"The decimal mark is . or , and not {quoted(self.decimal)}.")
        if self.zone not in ("", STATION_CLOCK) and zone_named(self.zone) is None:
            raise InputError(
                f"The time zone {quoted(self.zone)} is not known. Write UTC+2 or Europe/Paris."
            )

    @classmethod
    def of(cls, settings: Profile | Mapping[str, Any]) -> Profile:
        """Make a profile from its JSON object. Raises `InputError` for a setting it cannot have."""
        if isinstance(settings, Profile):
            return settings
        if not isinstance(settings, Mapping):
            raise InputError('A profile is a JSON object, such as {"date_order": "dmy"}.')
        settings = {name: value for name, value in settings.items() if value is not None}
        for name, value in settings.items():
            if name not in SETTINGS:
                raise InputError(
                    f"A profile has no {quoted(name)}. It has {listed(list(SETTINGS))}."
                )
            if not _is_of_kind(value, SETTINGS[name]):
                raise InputError(f"In the profile, {name} cannot be {json.dumps(value)}.")
        return cls().changed(**settings)

    @property
    def settings(self) -> dict[str, Any]:
        """What is set, as its JSON object."""
        return {
            name: value for name, value in asdict(self).items() if value != getattr(_UNSET, name)
        }

    def changed(self, **changes: Any) -> Profile:
        """Give a copy with these settings. Mappings are added to, and the rest replaced."""
        for name, value in changes.items():
            if isinstance(value, Mapping):
                changes[name] = {**getattr(self, name), **value}
            elif isinstance(value, list):
                changes[name] = tuple(value)
        return replace(self, **changes)

    def under(self, other: Profile) -> Profile:
        """Give a copy in which whatever ``other`` sets outranks this profile's own settings."""
        unused = tuple(dict.fromkeys([*self.unused, *other.unused]))
        return self.changed(**{**other.settings, "unused": unused})


_UNSET = Profile()
# Each setting's kind in JSON, with that of its members.
SETTINGS: dict[str, tuple[type, Any]] = {
    **{item.name: (str, None) for item in fields(Profile)},
    "header_row": (int, None),
    **dict.fromkeys(("headers", "unused"), (list, str)),
    "missing": (list, (int, float)),
    **dict.fromkeys(("columns", "units", "added", "only", "answers"), (dict, str)),
    "codes": (dict, bool),
    "distances": (dict, (int, float)),
}


def _is_of_kind(value: Any, kinds: tuple[type, Any]) -> bool:
    kind, of_members = kinds
    if not isinstance(list(value) if isinstance(value, tuple) else value, kind):
        return False
    members = value.values() if kind is dict else value if kind is list else ()
    return all(isinstance(member, of_members) for member in members)


def _load_profiles(given: str | Path) -> tuple[Profile, ...]:
    """Read one profile, or a list of them, from a JSON file or from JSON itself."""
    text = str(given).strip()
    if not text:
        return ()
    try:
        found = json.loads(text if text[0] in "{[" else Path(text).read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(
            f"The profile {quoted(text)} cannot be read: {error}.", ErrorKind.UNREADABLE
        ) from error
    return tuple(map(Profile.of, found if isinstance(found, list) else [found]))


def profiles_as_json(profiles: Sequence[Profile]) -> str:
    """Write one profile as a JSON object, or several as a list."""
    settings = [profile.settings for profile in profiles]
    return json.dumps(settings[0] if len(settings) == 1 else settings, ensure_ascii=False)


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
            map(Profile.of, given) if isinstance(given, (list, tuple)) else _load_profiles(given)
        )
        object.__setattr__(self, "profile", tuple(profiles))
        self._own_profile("")  # It checks the spellings.

    def for_network(self) -> ReadOptions:
        """Give the options for reading a network's own tables.

        A profile that names no table or headers is meant for a single file, so it keeps only its
        encoding, decimal mark and date order.
        """
        profiles = [
            each
            if each.holds or each.headers
            else Profile(encoding=each.encoding, decimal=each.decimal, date_order=each.date_order)
            for each in self.profile
        ]
        return replace(self, profile=profiles)

    def _own_profile(self, table_name: str) -> Profile:
        """Make a profile for this table from the options other than ``profile``."""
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
        return found.under(self._own_profile(table_name))


def parse_pairs(pairs: Iterable[str]) -> dict[str, str]:
    """Turn pairs such as ``["stations.name=Site"]`` into a dictionary."""
    parsed = {}
    for pair in filter(str.strip, pairs):
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"Write {quoted(pair)} as table.field=value, such as crests.width=ft.")
        parsed[key.strip()] = value.strip()
    return parsed
