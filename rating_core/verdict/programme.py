"""Propose a year's work, fit it to a budget, and tell when it is done. The rules are ours."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.office import Action, Office, Work
from ..model.station import Entry
from ..model.times import to_date
from ..model.vocabulary import Reason
from .assessment import Assessment
from .status import urgency
from .wording import task_of

RANKING = "Work is ranked by the station's priority, and then by the rating error that it removes."
_PRIORITIES = {"1": 1, "2": 2, "3": 3, "a": 1, "b": 2, "c": 3}
_USUAL_PRIORITY = 2
# Work that was done this lately may not have been imported yet when the programme is made.
_IMPORT_DELAY = dt.timedelta(31)
_ACTION_OF_TASK = {
    "dig": Action.CLEAR,
    "issue": Action.ISSUE,
    "survey": Action.SURVEY,
    "calibrate": Action.GAUGE,
    "review": Action.GAUGE,
}


@dataclass(frozen=True, eq=False)
class Need:
    """Work that a station needs, and the rating error [%] that it ``removes``, if that is known.

    One that ``is_instead`` could take the place of the station's usual next step.
    """

    entry: Entry
    action: Action
    legend_key: str
    removes: float | None = None
    volume: float | None = None  # m3 to dig
    is_instead: bool = False

    @property
    def priority(self) -> int:
        return priority_of(self.entry.priority) or _USUAL_PRIORITY


def priority_of(written: str) -> int | None:
    """Read a priority as 1, 2 or 3; None if it is empty, or on another scale."""
    return _PRIORITIES.get(written.casefold())


def needs_of(assessment: Assessment, year: int) -> Iterator[Need]:
    """Yield the work that a station needs by the end of a year. Work at a desk is not listed."""
    if assessment.history is None:
        return
    action, due = _ACTION_OF_TASK.get(task_of(assessment)), assessment.next_survey
    error = assessment.drift.size if assessment.drift and assessment.drift.pct else None
    need = Need(assessment.entry, action or Action.SURVEY, assessment.legend_key)
    if action == Action.ISSUE:
        yield replace(need, removes=error)
    elif action in (Action.SURVEY, Action.GAUGE) or (not action and due and due.year <= year):
        yield need
    if action == Action.CLEAR:
        yield _clearing(need, assessment, error)
    elif (
        assessment.reason == Reason.POOL
        and assessment.dig.volume
        and not assessment.dig.needs_new_rating
    ):
        yield replace(_clearing(need, assessment, error), is_instead=True)


def _clearing(need: Need, assessment: Assessment, error: float | None) -> Need:
    dig = assessment.dig
    left = 0.0 if dig.needs_new_rating else abs(dig.drift_after or 0.0)
    removes = None if error is None else max(error - left, 0.0)
    return replace(need, action=Action.CLEAR, removes=removes, volume=dig.volume)


def ranked(needs: Iterable[Need]) -> list[Need]:
    """Put needs in the order of `RANKING`, with those that are only alternatives last.

    A pool too shallow for its error to be known comes first among stations of its priority.
    """

    def rank(need: Need) -> tuple[object, ...]:
        unknown = math.inf if need.action == Action.CLEAR else 0.0
        removes = unknown if need.removes is None else need.removes
        return need.is_instead, need.priority, -removes, urgency(need.legend_key, None)

    return sorted(needs, key=rank)


def cost_of(need: Need, office: Office, own_figure: float | None = None) -> float | None:
    """Give the cost of a work by the office's rates. The user's own figure prices a clearing."""
    if need.action != Action.CLEAR:
        rates = {Action.SURVEY: office.survey_rate, Action.ISSUE: office.issue_rate}
        return rates.get(need.action, office.gauge_rate)
    if own_figure is not None or office.clear_rate is None or need.volume is None:
        return own_figure
    return float(round(office.clear_rate * need.volume))


def shortlist(costs: Sequence[float | None], budget: float) -> list[bool]:
    """Go down ranked costs, and take each that fits in what is left. One with no cost is not taken.

    >>> shortlist([600, 500, None, 300], 1000)
    [True, False, False, True]
    """
    taken = []
    for cost in costs:
        fits = cost is not None and cost <= budget
        budget -= (cost or 0.0) if fits else 0.0
        taken.append(fits)
    return taken


def _days_done(entry: Entry, action: Action) -> list[dt.date]:
    """List the days on which the station's data show that such work was done."""
    station = entry.station
    if action == Action.SURVEY:
        return [survey.date for survey in entry.surveys]
    if station is None:
        return []
    if action == Action.CLEAR:
        return list(station.clearings)
    if action == Action.ISSUE:
        return [r.adopted_on or r.valid_from for r in station.issued if not r.withdrawn_on]
    seconds = station.gaugings.seconds if station.gaugings else np.empty(0)
    return [to_date(second) for second in seconds[np.isfinite(seconds)]]


def first_day_to_count(entry: Entry, action: Action, today: dt.date) -> dt.date:
    """Give the day from which work counts towards a plan that is made today."""
    after_the_last = (day + dt.timedelta(1) for day in _days_done(entry, action))
    return max([today - _IMPORT_DELAY, *after_the_last])


def works_of(entry: Entry) -> list[Work]:
    """Give a station's works as its data now show them.

    Work that the data marked as done is planned again if those data have gone. Work that the user
    marked as done stays so.
    """

    def renewed(work: Work) -> Work:
        if entry.station is None or (work.is_done and work.done_on is None):
            return work
        days = (day for day in _days_done(entry, work.action) if day >= work.counts_from)
        done_on = min(days, default=None)
        return replace(work, is_done=done_on is not None, done_on=done_on)

    return [renewed(work) for work in entry.works]
