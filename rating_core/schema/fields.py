"""What a field of a table is."""

from __future__ import annotations

import datetime as dt
import enum
import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any


class Kind(enum.Enum):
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
    value: str
    label: str
    spellings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Field:
    """A weak alias counts only where no column has the name or a plain alias."""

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
    carried: bool = False  # may be written once, for the rows below it too

    @property
    def options(self) -> list[tuple[str, str]]:
        """(value, label) for a drop-down; none for a field that is typed."""
        if self.kind is Kind.YES_NO:
            return [("no", "No"), ("yes", "Yes")]
        return [(choice.value, choice.label) for choice in self.choices]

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
    def caption(self) -> str:
        has_unit = self.kind in (Kind.LENGTH, Kind.FLOW)
        return f"{self.label} ({self.kind.value})" if has_unit else self.label


def split_words(listed: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in listed.split(",") if word.strip())


def key_of(text: str) -> str:
    """Reduce a name to its letters and figures, without case or accents.

    >>> key_of("Station No."), key_of("m³/s"), key_of("Débit")
    ('stationno', 'm3s', 'debit')
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text)).casefold()
