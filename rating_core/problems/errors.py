"""What is wrong with the input, said so that the user can mend it."""

from __future__ import annotations

import datetime as dt
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

TOO_LITTLE_MEMORY = (
    "There is too little memory for this, and nothing was changed. Close other programs, or "
    "split the data into smaller files."
)


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the mend."""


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
        super().__init__(f"{text} {mend}".strip())


@dataclass(frozen=True)
class Problem:
    """One fault in a network. An error stops its station; a warning does not.

    ``kind`` names the fault for code that acts on it, and ``date`` is the survey that it is in.
    """

    station_id: str
    table: str
    field: str
    text: str
    is_error: bool = True
    kind: str = ""
    date: dt.date | None = None

    def __str__(self) -> str:
        place = ".".join(part for part in (self.table, self.field) if part)
        station = f"Station {self.station_id}" if self.station_id else ""
        prefix = ", ".join(part for part in (station, place) if part)
        return f"{prefix}: {self.text}" if prefix else self.text


class StationError(InputError):
    """One station cannot be rated; the others can."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(summarise(self.problems))


def station_error(station_id: str, table: str, field: str, text: str) -> StationError:
    return StationError([Problem(station_id, table, field, text)])


def summarise(problems: Iterable[object], most: int = 3) -> str:
    texts = [str(problem) for problem in problems]
    more = [f"({len(texts) - most} more problems.)"] if len(texts) > most else []
    return " ".join(texts[:most] + more)


def quoted(value: object, most: int = 60) -> str:
    """A user's value, cut short enough to stand in a message."""
    text = str(value)
    return f"'{text[:most]}...'" if len(text) > most else f"'{text}'"


def listed(names: Sequence[object], most: int = 20) -> str:
    """Quote the first few names, for a message."""
    more = ", ..." if names[most:] else ""
    return ", ".join(quoted(name, 40) for name in names[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def counted_alike(texts: Iterable[str], most: int = 3) -> list[str]:
    """Of those that differ only in their names and figures, the first few and a count."""
    groups: dict[str, list[str]] = {}
    for text in texts:
        groups.setdefault(re.sub(r"'[^']*'|\S*\d\S*", "", text), []).append(text)
    return [
        text
        for group in groups.values()
        for text in [
            *group[:most],
            *[f"There are {len(group) - most} more like that."] * bool(group[most:]),
        ]
    ]
