"""Collect every problem of one station, so that the user can mend them all at once."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..problems.errors import Problem


@dataclass
class Findings:
    station_id: str
    problems: list[Problem] = field(default_factory=list)

    def error(self, table: str, name: str, text: str, **about: Any) -> None:
        """Note an error, unless the field has one already that would explain it."""
        if not any(p.is_error and (p.table, p.field) == (table, name) for p in self.problems):
            self.problems.append(Problem(self.station_id, table, name, text, **about))

    def warn(self, table: str, name: str, text: str, **about: Any) -> None:
        self.problems.append(Problem(self.station_id, table, name, text, is_error=False, **about))

    @property
    def has_errors(self) -> bool:
        return any(problem.is_error for problem in self.problems)
