"""What the user has said: of each layout of file, and of each file alone."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from ..problems.errors import InputError
from ..tables.profiles import SETTINGS, Profile

if TYPE_CHECKING:
    from .proposal import Proposal

SITE_GRID = ""  # as a coordinate system


@dataclass(frozen=True)
class Choices:
    """What holds for one file alone. None leaves the matter to be guessed."""

    is_wanted: bool | None = None
    station_id: str | None = None
    date: dt.date | None = None
    crs: str | None = None
    from_right: bool | None = None
    level_offset: float | None = None
    replies: Mapping[str, str] = field(default_factory=dict)  # by the question's key
    profile: Profile = field(default_factory=Profile)  # where it differs from like files

    def changed(self, **changes: Any) -> Choices:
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
        """Take an answer for these files. What is a setting of a profile serves like files too."""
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
