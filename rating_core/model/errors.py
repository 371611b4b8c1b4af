"""What is wrong with the input, said so that the user can mend it."""

from __future__ import annotations

import dataclasses
import datetime as dt
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .vocabulary import TextEnum

TOO_LITTLE_MEMORY = (
    "There is too little memory for this, and nothing was changed. Close other programs, or "
    "split the data into smaller files."
)


class ErrorKind(TextEnum):
    """What is wrong, for code and tests to act on. The words of a message may change."""

    # Of a value, a table or a request
    INVALID = "invalid"
    MISSING = "missing"
    CONFLICT = "conflict"
    QUESTION = "question"
    TOO_LARGE = "too_large"
    UNKNOWN_STATION = "unknown_station"
    UNSUPPORTED = "unsupported"
    WRONG_QUANTITY = "wrong_quantity"
    # Of a file or a store
    UNREADABLE = "unreadable"
    DAMAGED = "damaged"
    NEWER_FORMAT = "newer_format"
    PROTECTED = "protected"
    CANNOT_WRITE = "cannot_write"
    CHANGED_MEANWHILE = "changed_meanwhile"
    UNAVAILABLE = "unavailable"
    # Of a station
    NOT_SET_UP = "not_set_up"
    SHALLOW_POOL = "shallow_pool"
    ALREADY_ISSUED = "already_issued"
    UNREADABLE_RATING = "unreadable_rating"
    STRAY_ROWS = "stray_rows"
    UNSETTLED = "unsettled"
    # Of a survey
    ALIGNED = "aligned"
    CREST_ABOVE_BANKS = "crest_above_banks"
    DATUM_SHIFT = "datum_shift"
    OTHER_DATUM = "other_datum"
    SPIKE = "spike"
    SURVEY_BELOW_CREST = "survey_below_crest"
    PART_SURVEYED = "part_surveyed"
    UPSIDE_DOWN = "upside_down"
    WEIR_DOES_NOT_FIT = "weir_does_not_fit"


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the mend.

    Attributes
    ----------
    kind : str
        What is wrong, as "missing", "conflict" or "too_large". Act on this, and not on the words.
    """

    def __init__(self, text: str, kind: ErrorKind = ErrorKind.INVALID) -> None:
        super().__init__(text)
        self.kind = kind


class Question(InputError):
    """Something that only the user can settle. A window asks it, and a script is refused.

    ``answers`` maps the words of each answer to what it changes in the file's profile or choices.
    ``about`` names the field or the setting through which any other answer is given. ``mend``
    tells a script what to add; by default that is each answer as a profile of the ``table``.
    """

    def __init__(
        self,
        text: str,
        about: str = "",
        answers: Mapping[str, Mapping[str, Any]] | None = None,
        *,
        table: str = "",
        mend: str = "",
    ) -> None:
        self.text, self.about, self.answers = text, about, answers or {}
        if table and not mend:
            profiles = (
                f'"{words}" is {json.dumps({"holds": table, **changes}, ensure_ascii=False)}'
                for words, changes in self.answers.items()
            )
            mend = f"Answer with the profile option: {'; '.join(profiles)}."
        super().__init__(f"{text} {mend}".strip(), ErrorKind.QUESTION)


@dataclass(frozen=True)
class Problem:
    """One fault in a network. An error stops its station; a warning does not.

    ``date`` is that of the survey that it is in. A warning ``withholds_green`` if data that could
    change the verdict were left out.
    """

    station_id: str
    table: str
    field: str
    text: str
    is_error: bool = True
    kind: ErrorKind | None = None
    date: dt.date | None = None
    withholds_green: bool = False

    def __str__(self) -> str:
        place = ".".join(part for part in (self.table, self.field) if part)
        station = f"Station {self.station_id}" if self.station_id else ""
        prefix = ", ".join(part for part in (station, place) if part)
        return f"{prefix}: {self.text}" if prefix else self.text


class StationError(InputError):
    """One station cannot be rated; the others can."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        kind = self.problems[0].kind if self.problems else None
        super().__init__(summarise(self.problems), kind or ErrorKind.INVALID)


def station_error(
    station_id: str, table: str, field: str, text: str, kind: ErrorKind = ErrorKind.INVALID
) -> StationError:
    """Make the error of one fault. The station, the table and the field may each be empty."""
    return StationError([Problem(station_id, table, field, text, kind=kind)])


@dataclass
class ProblemLog:
    """Every problem of one station, collected so that the user can mend them all at once."""

    station_id: str
    problems: list[Problem] = dataclasses.field(default_factory=list)

    def error(self, table: str, name: str, text: str, **about: Any) -> None:
        """Note an error, unless the field has one already that would explain it."""
        if not any(p.is_error and (p.table, p.field) == (table, name) for p in self.problems):
            self.problems.append(Problem(self.station_id, table, name, text, **about))

    def warn(self, table: str, name: str, text: str, **about: Any) -> None:
        """Note a warning, which does not stop the station."""
        self.problems.append(Problem(self.station_id, table, name, text, is_error=False, **about))

    def left_out(self, table: str, name: str, text: str, kind: ErrorKind) -> None:
        """Warn that data which could change the verdict are not used."""
        self.warn(table, name, text, kind=kind, withholds_green=True)

    @property
    def has_errors(self) -> bool:
        return any(problem.is_error for problem in self.problems)


def summarise(problems: Iterable[object], most: int = 3) -> str:
    """Join the first few problems into one message, with a count of the rest."""
    texts = [str(problem) for problem in problems]
    more = [f"({counted(len(texts) - most, 'more problem')}.)"] if len(texts) > most else []
    return " ".join(texts[:most] + more)


def quoted(value: object, most: int = 60) -> str:
    """Quote a user's value, cut short enough to stand in a message."""
    text = str(value)
    return f"'{text[:most]}...'" if len(text) > most else f"'{text}'"


def listed(names: Sequence[object], most: int = 20) -> str:
    """Quote the first few names, for a message."""
    more = ", ..." if names[most:] else ""
    return ", ".join(quoted(name, 40) for name in names[:most]) + more


def capitalised(text: str) -> str:
    """Make the first letter a capital, and leave the rest as they are."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, as "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def first_few(texts: Iterable[str], most: int = 3) -> list[str]:
    """Give the first few of some like messages, and a count of the rest."""
    texts = list(texts)
    if len(texts) <= most:
        return texts
    rest = len(texts) - most
    return [*texts[:most], f"There {'is' if rest == 1 else 'are'} {rest} more like that."]
