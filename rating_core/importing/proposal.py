"""What the user has said about a table, and what the import proposes to do with it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..schema.table_spec import TableSpec
from ..survey_import.options import SurveyOptions
from ..tables.labels import labelled
from .incoming import Incoming

LEAVE_OUT = "leave_out"
SITE_GRID = ""  # as a coordinate system
WHOLE_FILE = ""  # as a section


@dataclass(frozen=True)
class Choices:
    """None, or an absent key, leaves the matter to be guessed."""

    kind: str | None = None
    station_id: str | None = None
    date: dt.date | None = None
    section: str | None = None
    crs: str | None = None
    from_right: bool | None = None
    level_offset: float | None = None
    leave_out: str = SurveyOptions.leave_out
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)  # by field; "" for none
    units: Mapping[str, str] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)  # by the question's key

    def changed(self, **changes: Any) -> Choices:
        """Mappings are added to. Columns and units chosen for another kind are forgotten."""
        base = replace(self, columns={}, units={}) if "kind" in changes else self
        for name in changes.keys() & {"columns", "units", "answers"}:
            changes[name] = {**getattr(base, name), **changes[name]}
        return replace(base, **changes)


@dataclass(frozen=True)
class Question:
    """``answers`` maps each button's words to its changes of `Choices`.

    With none, it is answered by setting the choice that ``about`` names.
    """

    text: str
    about: str = ""
    answers: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @property
    def subjects(self) -> set[str]:
        """With each column whose unit an answer would set.

        >>> sorted(Question("?", "a", {"Feet": {"units": {"a": "ft", "b": "ft"}}}).subjects)
        ['a', 'b']
        """
        return {self.about}.union(*(each.get("units", ()) for each in self.answers.values()))


class Unanswered(Exception):
    """The table cannot be imported until its user answers."""

    def __init__(
        self, text: str, about: str = "", answers: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(text)
        self.question = Question(text, about, answers or {})


@dataclass(eq=False)
class Proposal:
    """``chosen`` is what the user ``said``, with every guess filled in."""

    incoming: Incoming
    said: Choices
    chosen: Choices
    spec: TableSpec | None = None
    headers: list[str] = field(default_factory=list)
    stations: list[str] = field(default_factory=list)  # that its rows go to
    names_its_stations: bool = False
    dates: list[dt.date] = field(default_factory=list)  # to choose from, or that its rows give
    dates_its_rows: bool = False
    sections: list[str] = field(default_factory=list)
    systems: list[str] = field(default_factory=list)  # to choose from, if it has eastings
    has_eastings: bool = False
    done: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    preview: Any = None  # one of `previews`

    def guess(self, **guesses: Any) -> None:
        self.chosen = replace(self.chosen, **guesses)

    @property
    def outcome(self) -> str:
        """The gravest of "question", "left_out", "warning" and "ready"; or "skipped"."""
        if self.chosen.kind == LEAVE_OUT:
            return "skipped"
        if self.questions:
            return "question"
        if not self.done:
            return "left_out"
        return "warning" if self.left_out or self.warnings else "ready"

    @property
    def lines(self) -> list[str]:
        """All that there is to say, the gravest first."""
        asked = [question.text for question in self.questions]
        said = [*asked, *self.left_out, *self.warnings, *self.done, *self.notes]
        return list(dict.fromkeys(map(labelled, said)))
