"""The network's page: its stations by urgency."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ..outputs.attributes import station_attributes
from ..problems.errors import Problem
from ..verdict.assessment import Assessment
from ..verdict.status import urgency
from ..verdict.wording import shown_message
from .rendering import Png, render


def network_row(assessment: Assessment, report: str | None = None) -> dict[str, Any]:
    return {
        **station_attributes(assessment, report),
        "message": shown_message(assessment),
        "name": assessment.entry.name,
        "shown_as": assessment.legend_key,
    }


def network_page(
    rows: Iterable[dict[str, Any]],
    as_of: dt.date,
    problems: Iterable[Problem] = (),
    *,
    paper: bool = False,
    picture: Png | None = None,
) -> str:
    """``picture`` is a map, for paper."""
    ranked = sorted(rows, key=lambda row: urgency(row["shown_as"], row["drift_pct"]))
    counts = Counter(row["shown_as"] for row in ranked)
    return render(
        "network.html",
        paper,
        rows=ranked,
        counts=counts,
        as_of=as_of,
        problems=list(problems),
        map=picture,
    )
