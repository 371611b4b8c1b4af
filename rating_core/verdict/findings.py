"""What an assessment found, as data, and the sentence that each kind makes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..base.problems import Problem
from ..tables.schema import SPECS
from .phrases import PHRASES

# "verdict" gives the status, "caution" qualifies it in the message, and "note" is for the report.
VERDICT, CAUTION, NOTE = "verdict", "caution", "note"
_LABELS = {each.name: each.label for spec in SPECS.values() for each in spec.fields}


@dataclass(frozen=True)
class Finding:
    """``field`` is the table or the field to look at. Code acts on ``kind``, never on the words."""

    kind: str
    severity: str
    station_id: str
    figures: Mapping[str, Any] = field(default_factory=dict)
    field: str = ""
    mend: str = ""

    @property
    def text(self) -> str:
        return str(self.figures.get("text") or PHRASES[self.kind].text.format(**self.figures))

    def __str__(self) -> str:
        return f"{self.text} {self.mend}".strip()


def finding(kind: str, severity: str, station_id: str, **figures: Any) -> Finding:
    phrase = PHRASES[kind]
    return Finding(kind, severity, station_id, figures, phrase.field, phrase.mend.format(**figures))


def from_warning(problem: Problem, severity: str = CAUTION) -> Finding:
    """In a manager's words: fields go by their labels."""

    def labelled(match: re.Match[str]) -> str:
        return f"“{_LABELS[match[0]]}”" if match[0] in _LABELS else match[0]

    text = re.sub(r"\b[a-z]+(?:_[a-z]+)+\b", labelled, problem.text)
    if problem.date or problem.table not in SPECS:
        text = text[0].upper() + text[1:]
    else:
        label = f", “{_LABELS[problem.field]}”" if problem.field in _LABELS else ""
        text = f"{SPECS[problem.table].label}{label}: {text}"
    place = ".".join(filter(None, (problem.table, problem.field)))
    return Finding(problem.kind or "data", severity, problem.station_id, {"text": text}, place)
