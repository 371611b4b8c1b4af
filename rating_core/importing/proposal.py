"""Hold what the user has said of a table, and what the import proposes to do with it."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..model.arrays import Array
from ..model.errors import InputError, Question, StationError
from ..model.history import StageFlows
from ..model.labels import problem_sentence
from ..model.station import Entry
from ..model.survey import Survey
from ..readers.columns.matching import Matching
from ..readers.columns.quality import Code
from ..readers.files.table import Table
from ..readers.profiles import SETTINGS, Profile
from .incoming import Incoming

SITE_GRID = ""  # as a coordinate system


@dataclass(frozen=True)
class Choices:
    """The user's choices for one file alone. None leaves the matter to be guessed."""

    is_wanted: bool | None = None
    station_id: str | None = None
    date: dt.date | None = None
    crs: str | None = None
    from_right: bool | None = None
    level_offset: float | None = None
    surveyed_by: str | None = None
    replies: Mapping[str, str] = field(default_factory=dict)  # by the question's key
    profile: Profile = field(default_factory=Profile)  # where it differs from like files

    def changed(self, **changes: Any) -> Choices:
        """Give a copy with these changes. New replies are added to the earlier ones."""
        return replace(
            self, **{**changes, "replies": {**self.replies, **changes.get("replies", {})}}
        )

    def as_json(self) -> str:
        """Write what is set; "" if nothing is."""
        said = {item.name: getattr(self, item.name) for item in fields(self)}
        said["profile"] = self.profile.settings
        said = {name: value for name, value in said.items() if value not in (None, {})}
        return json.dumps(said, default=str, ensure_ascii=False) if said else ""

    @classmethod
    def of_json(cls, text: str) -> Choices:
        """Read `as_json` back. A text that is damaged is as if nothing was said."""
        with suppress(InputError, ValueError, TypeError, AttributeError):
            said = json.loads(text)
            date = dt.date.fromisoformat(said["date"]) if said.get("date") else None
            return cls(**{**said, "date": date, "profile": Profile.of(said.get("profile", {}))})
        return cls()


@dataclass(frozen=True)
class Answers:
    """All that has been said in one import. It takes the place of what the network has kept."""

    by_file: Mapping[str, Choices] = field(default_factory=dict)  # by `Incoming.place`
    by_layout: Mapping[tuple[str, ...], Profile] = field(default_factory=dict)

    def changed(
        self, proposals: Iterable[Proposal], changes: Mapping[str, Any], for_like_files: bool = True
    ) -> Answers:
        """Take an answer for these files. A profile's setting serves files of that layout too."""
        settings = {name: value for name, value in changes.items() if name in SETTINGS}
        others = {name: value for name, value in changes.items() if name not in SETTINGS}
        by_file, by_layout = dict(self.by_file), dict(self.by_layout)
        for each in proposals:
            said = by_file.get(each.incoming.place, each.said)
            is_shared = for_like_files and each.layout
            if settings and is_shared:
                by_layout[each.layout] = by_layout.get(each.layout, each.shared).changed(**settings)
            if settings and (not is_shared or said.profile != Profile()):
                said = replace(said, profile=said.profile.changed(**settings))
            by_file[each.incoming.place] = said.changed(**others)
        return Answers(by_file, by_layout)

    def without(self, proposal: Proposal) -> Answers:
        """Forget all that was ever said of a file and of its layout."""
        return Answers(
            {**self.by_file, proposal.incoming.place: Choices()},
            {**self.by_layout, proposal.layout: Profile()},
        )


@dataclass(frozen=True, eq=False)
class PlacesPreview:
    """The longitude and latitude of a list's stations, and of the network's others.

    ``far`` are those of ``read`` that lie far from the rest.
    """

    read: Mapping[str, tuple[float, float]]
    others: Mapping[str, tuple[float, float]]
    far: Sequence[str]


@dataclass(frozen=True, eq=False)
class SurveyPreview:
    """A file's ``surveys``, to draw over the station's others; none for a table of crests."""

    station_id: str
    surveys: Sequence[Survey] = ()


@dataclass(frozen=True, eq=False)
class SectionsPreview:
    """Each section's distances and levels, where one is still to be chosen."""

    sections: Mapping[str, tuple[Array, Array]]
    entry: Entry | None


@dataclass(frozen=True, eq=False)
class FlowsPreview:
    """The stages and discharges of gaugings, or of a rating if ``is_table``."""

    station_id: str
    stage: Array
    discharge: Array
    is_table: bool
    if_added: StageFlows | None = None  # an equation's curve with the other sign of its offset


@dataclass(frozen=True, eq=False)
class StagePreview:
    """A stage record, to draw against time."""

    station_id: str
    seconds: Array
    stage: Array


@dataclass(eq=False)
class Proposal:
    """What the import would do with one table, and what it has to say or ask about it.

    ``chosen`` is what the user ``said`` of this file, with every guess filled in.
    """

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
    losses: dict[str, str] = field(default_factory=dict)  # by station: why some rows were lost
    preview: Any = None  # one of the preview classes above

    def guess(self, **guesses: Any) -> None:
        """Note these guesses in ``chosen``."""
        self.chosen = replace(self.chosen, **guesses)

    def leave_out(self, station_id: str, what: str, why: object) -> None:
        """Leave out rows that the station's verdict would have rested on."""
        why = problem_sentence(why.problems[0]) if isinstance(why, StationError) else why
        self.left_out.append(f"Left out: {what}. {why}")
        self.losses.setdefault(station_id, f"They were {what}. {why}")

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
