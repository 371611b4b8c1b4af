"""The work plan: a row for each station, the most urgent first, under headings for people."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from typing import Any

from ..quantities.digits import to_figures
from ..verdict.assessment import Assessment
from ..verdict.brief import TASKS, task_of
from ..verdict.status import LOOKS, urgency
from ..verdict.wording import shown_message
from ..vocabulary import Reason
from .attributes import ResultField, rounded

_COLUMNS = {
    "Station": str,
    "Name": str,
    "Status": str,
    "Next step": str,
    "Drift (%)": float,
    "Water missed in a year (m3)": float,
    "Last surveyed": dt.date,
    "Next survey due by": dt.date,
    "Volume to dig (m3)": float,
    "Give or take (m3)": float,
    "Dig down to level (m)": float,
    "About the digging": str,
    "Why": str,
}
WORK_PLAN_FIELDS = tuple(ResultField(name, "", kind) for name, kind in _COLUMNS.items())


def work_plan_rows(assessments: Iterable[Assessment]) -> list[list[Any]]:
    keyed = [
        (urgency(each.legend_key, each.drift.pct if each.drift else None), _row(each))
        for each in assessments
    ]
    return [row for _, row in sorted(keyed, key=lambda pair: pair[0])]


def _row(assessment: Assessment) -> list[Any]:
    lead = [assessment.station_id, assessment.entry.name]
    lead += [LOOKS[assessment.legend_key].label, TASKS[task_of(assessment)]]
    figures: list[Any] = [None] * 8
    if assessment.history:
        drift, missed = assessment.drift, assessment.missed_a_year
        figures = [rounded(drift and drift.pct, 1), missed and to_figures(missed, 2)]
        figures += [assessment.surveyed, assessment.next_survey, *_digging(assessment)]
    return [*lead, *figures, shown_message(assessment)]


def _digging(assessment: Assessment) -> list[Any]:
    """For a pool that must be cleared, or whose clearing would spare a new rating."""
    if assessment.reason not in (Reason.SHALLOW, Reason.POOL):
        return [None] * 4
    dig = assessment.dig
    if not dig.volume:
        return [None, None, None, dig.summary]
    margin = to_figures(dig.volume * (dig.margin or 0), 1)
    return [to_figures(dig.volume, 2), margin, rounded(dig.level, 2), dig.summary]
