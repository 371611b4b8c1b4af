"""What the import proposes to do with one table."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..files.table import Table
from ..problems.errors import Question
from ..tables.labels import on_screen
from ..tables.matching import Matching
from ..tables.profiles import Profile
from ..tables.quality import Code
from .answers import Choices
from .incoming import Incoming


@dataclass(eq=False)
class Proposal:
    """``chosen`` is what the user ``said`` of this file, with every guess filled in."""

    incoming: Incoming
    said: Choices
    chosen: Choices
    layout: tuple[str, ...] = ()
    shared: Profile = field(default_factory=Profile)  # with all files of that layout
    profile: Profile = field(default_factory=Profile)  # all that it is read by
    kind: str | None = None
    is_skipped: bool = False
    table: Table | None = None  # its first rows
    matching: Matching | None = None
    codes: Sequence[Code] = ()  # of quality
    stations: list[str] = field(default_factory=list)  # that its rows go to
    names_its_stations: bool = False
    dates: list[dt.date] = field(default_factory=list)  # to choose from, or that its rows give
    dates_its_rows: bool = False
    sections: list[str] = field(default_factory=list)
    section: str | None = None
    systems: list[str] = field(default_factory=list)  # to choose from, if it has eastings
    has_eastings: bool = False
    done: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    losses: dict[str, str] = field(default_factory=dict)  # by station: why rows of its are not in
    preview: Any = None  # one of `previews`

    def guess(self, **guesses: Any) -> None:
        self.chosen = replace(self.chosen, **guesses)

    def leave_out(self, station_id: str, what: str, why: object) -> None:
        """Leave out rows that the station's verdict would have rested on."""
        self.left_out.append(f"Left out: {what}. {on_screen(why)}")
        self.losses.setdefault(station_id, f"They were {what}. {on_screen(why)}")

    @property
    def outcome(self) -> str:
        """The gravest of "question", "left_out", "warning" and "ready"; or "skipped"."""
        if self.is_skipped:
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
        return list(dict.fromkeys(said))
