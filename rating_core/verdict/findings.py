"""What an assessment found, as data, and the sentence that each kind makes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..problems.errors import Problem
from ..tables.labels import problem_sentence
from ..vocabulary import Severity
from .phrases import PHRASES


@dataclass(frozen=True)
class Finding:
    """One thing that an assessment found. Code acts on ``kind``, never on the words.

    Attributes
    ----------
    kind, station_id : str
    severity : str
        "verdict", "caution" or "note".
    figures : dict
        What its ``text`` is made from.
    field : str
        The table or the field to look at.
    mend : str
    """

    kind: str
    severity: Severity
    station_id: str
    figures: Mapping[str, Any] = field(default_factory=dict)
    field: str = ""
    mend: str = ""

    @property
    def text(self) -> str:
        return str(self.figures.get("text") or PHRASES[self.kind].text.format(**self.figures))

    def __str__(self) -> str:
        return f"{self.text} {self.mend}".strip()


def finding(kind: str, severity: Severity, station_id: str, **figures: Any) -> Finding:
    phrase = PHRASES[kind]
    return Finding(kind, severity, station_id, figures, phrase.field, phrase.mend.format(**figures))


def from_warning(problem: Problem, severity: Severity = Severity.CAUTION) -> Finding:
    text = problem_sentence(problem)
    place = ".".join(filter(None, (problem.table, problem.field)))
    return Finding(str(problem.kind or "data"), severity, problem.station_id, {"text": text}, place)
