"""What an office keeps beside its measurements: its rates, its works and its photographs."""

from __future__ import annotations

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .schema.management import WORKS
from .vocabulary import TextEnum

ATTACHMENTS_FOLDER = "weir_rating_attachments"  # beside the network


class Action(TextEnum):
    """A kind of work at a station."""

    CLEAR = "clear"
    ISSUE = "issue"
    SURVEY = "survey"
    GAUGE = "gauge"

    @property
    def label(self) -> str:
        return dict(WORKS.by_name["action"].options)[self.value]


@dataclass(frozen=True)
class Office:
    """Who runs a network, and what work costs there. A rate of None is not known.

    ``cost_column`` is the user's own column of the stations that gives the cost of a clearing.
    """

    organisation: str = ""
    currency: str = ""
    survey_rate: float | None = None  # for one pool
    issue_rate: float | None = None  # for one rating
    gauge_rate: float | None = None  # for one station
    clear_rate: float | None = None  # for one cubic metre
    cost_column: str = ""

    @classmethod
    def of(cls, stored: Any) -> Office:
        """Make one from a network's settings. Any that are missing or damaged give the defaults."""
        with suppress(TypeError):
            return cls(**stored)
        return cls()

    def money(self, amount: float | None) -> str:
        """Write an amount in the office's currency, or a dash for none.

        >>> Office(currency="US$").money(12345.6)
        'US$\\xa012,346'
        """
        return "–" if amount is None else f"{self.currency}\xa0{amount:,.0f}".strip()


@dataclass(frozen=True)
class Work:
    """One row of the programme. ``row`` is its place in the table of works."""

    row: int
    year: int
    action: Action
    cost: float | None
    is_done: bool
    counts_from: dt.date
    done_on: dt.date | None = None


@dataclass(frozen=True)
class Attachment:
    """A photograph or a drawing of a station. Its file may be missing."""

    row: int
    file: Path
    date: dt.date | None
    note: str
