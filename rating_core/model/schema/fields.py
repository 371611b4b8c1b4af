"""What a field and a table are, and the fields that several tables have."""

from __future__ import annotations

import datetime as dt
import enum
import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..caching import cached_property

# Text that starts with one of these is a formula to a spreadsheet, and is saved after a "'".
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Kind(enum.Enum):
    """The kind of value that a field holds."""

    TEXT = "text"
    LENGTH = "m"
    FLOW = "m³/s"
    NUMBER = "number"
    DEGREES = "degrees"
    WHOLE = "whole number"
    DATE = "date"
    TIME = "date and time"
    YES_NO = "yes or no"
    CHOICE = "choice"


NUMERIC_KINDS = (Kind.LENGTH, Kind.FLOW, Kind.NUMBER, Kind.DEGREES, Kind.WHOLE)


@dataclass(frozen=True)
class Choice:
    """One value of a choice field, with its label and the other spellings that are accepted."""

    value: str
    label: str
    spellings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Field:
    """One column of a table: its names, its kind and the checks on its values.

    A weak alias counts only where no column has the name or a plain alias.
    """

    name: str
    label: str
    meaning: str
    kind: Kind = Kind.TEXT
    aliases: tuple[str, ...] = ()
    weak_aliases: tuple[str, ...] = ()
    required: bool = False
    positive: bool = False
    not_negative: bool = False
    unbounded: bool = False
    logged: bool = False  # may hold markers such as -9999 for "missing"
    choices: tuple[Choice, ...] = ()
    verbatim: bool = False  # text whose line breaks and spaces matter
    bulky: bool = False  # left in its store until a cell is asked for
    yields: bool = False  # to an earlier field that goes by the same header
    carried: bool = False  # may be written once, for the rows below it too

    @property
    def options(self) -> list[tuple[str, str]]:
        """The (value, label) pairs for a drop-down; empty for a field that is typed in."""
        if self.kind is Kind.YES_NO:
            return [("no", "No"), ("yes", "Yes")]
        return [(choice.value, choice.label) for choice in self.choices]

    @property
    def default(self) -> str:
        """What an empty cell stands for, as the end of ``meaning`` gives it; "" if nothing."""
        return self.meaning.partition("Default: ")[2]

    def restored(self, stored: Any) -> Any:
        """Give back a value that we stored as JSON. Raises `ValueError` if it cannot be one."""
        if self.kind is Kind.DATE:
            return dt.date.fromisoformat(stored)
        if self.kind in NUMERIC_KINDS:
            value = float(stored)
            must_be_positive = self.positive or self.kind is Kind.WHOLE
            is_too_low = value <= 0 if must_be_positive else self.not_negative and value < 0
            if math.isfinite(value) and not is_too_low:
                return value
        elif not self.choices or stored in (choice.value for choice in self.choices):
            return stored
        raise ValueError(f"{stored!r} is no {self.name}")

    @property
    def stored_type(self) -> type:
        """The type of the column that holds it in a layer."""
        special = {Kind.WHOLE: int, Kind.DATE: dt.date}
        return special.get(self.kind, float if self.kind in NUMERIC_KINDS else str)

    @property
    def caption(self) -> str:
        """The label, with the unit of a length or a flow."""
        has_unit = self.kind in (Kind.LENGTH, Kind.FLOW)
        return f"{self.label} ({self.kind.value})" if has_unit else self.label


def split_words(listed: str) -> tuple[str, ...]:
    """Split a comma-separated list into its items."""
    return tuple(word.strip() for word in listed.split(",") if word.strip())


def key_of(text: str) -> str:
    """Reduce a name to its letters and figures, without case or accents.

    >>> key_of("Station No."), key_of("m³/s"), key_of("Débit")
    ('stationno', 'm3s', 'debit')
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text)).casefold()


@dataclass(frozen=True, eq=False)
class TableSpec:
    """One table: its fields, and the other names that a sheet or a layer of it may have."""

    name: str
    label: str
    meaning: str
    fields: tuple[Field, ...]
    spellings: tuple[str, ...] = field(default=())

    @cached_property
    def by_name(self) -> Mapping[str, Field]:
        return {item.name: item for item in self.fields}

    @property
    def bulky(self) -> set[str]:
        """The names of the fields that stay in their store until a cell is asked for."""
        return {item.name for item in self.fields if item.bulky}


def length_field(name: str, label: str, meaning: str, also: str = "", **details: object) -> Field:
    """Make a field that holds a length. ``also`` lists its aliases, with commas between."""
    return Field(name, label, meaning, Kind.LENGTH, split_words(also), **details)  # type: ignore[arg-type]


def size_field(
    name: str, label: str, meaning: str, also: str = "", required: bool = False
) -> Field:
    """Make a field for a length that must be above zero."""
    return length_field(name, label, meaning, also, positive=True, required=required)


def margin_field(name: str, label: str, meaning: str) -> Field:
    """Make a field for a length that may be zero, but not negative."""
    return length_field(name, label, meaning, not_negative=True)


def choices(**labels: str) -> tuple[Choice, ...]:
    """Make the choices of a field from keywords of the form ``value="Label"``."""
    return tuple(Choice(value, label) for value, label in labels.items())


STATION_ID = Field(
    "station_id",
    "Station",
    "The station's code, as text: `007` stays `007`",
    aliases=split_words(
        "station no, station number, station code, station ref, station reference, stn no, "
        "stn id, gauge id, gauge no, gauge number, gage id, site id, site no, site code, "
        "site number, weir id"
    ),
    weak_aliases=split_words("station, stn, site, weir"),
    required=True,
    carried=True,
)


OPTIONAL_STATION_ID = replace(STATION_ID, required=False)


LONGITUDE = Field(
    "longitude", "Longitude", "Degrees east, in a table", Kind.DEGREES, ("lon", "long", "lng")
)


LATITUDE = Field("latitude", "Latitude", "Degrees north, in a table", Kind.DEGREES, ("lat",))


STAGE = length_field(
    "stage",
    "Stage",
    "Water level above the gauge zero",
    "water level, gauge height, gage height, gage height va, stage height, river level, "
    "cor level, stream water level, stream level, upstream level, upstream stage, water head",
    weak_aliases=split_words(
        "mean gauge height, mean gage height, m gh, level, lvl, wl, gh, head, h, depth, "
        "water depth, sensor depth, indep, gage ht, gauge ht, waterstand, headwater, "
        "headwater level, level u/s, waterkolom, corrected level, corrected stage, "
        "staff gauge, staff gage"
    ),
    required=True,
    logged=True,
)


DISCHARGE = Field(
    "discharge",
    "Discharge",
    "Flow",
    Kind.FLOW,
    split_words("q, flow, flow rate, discharge va, measured flow, dep"),
    required=True,
    not_negative=True,
    logged=True,
)


VALID_FROM = Field(
    "valid_from",
    "Valid from",
    "The first day on which it holds. Default: from the start",
    Kind.DATE,
    split_words("start date, effective date, effective from, in force from, date from, from date"),
)


TIME = Field(
    "time",
    "Date and time",
    "Date and time, with its time zone if known",
    Kind.TIME,
    split_words("date time, time date, timestamp, date and time, measurement dt"),
    weak_aliases=("date", "start of interval"),
)
