"""When a survey was made. A date is read or asked for, and never invented."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

import numpy as np

from ..base.units import DAY, as_list
from ..tables.parsing import Parsed
from ..tables.times import to_date
from . import clues
from .proposal import Unanswered
from .reading import Reading

_ONE_VISIT = 3  # days over which a logger's shots of one section may run
_SAME_DATE = 31  # days by which a file's name may differ from its shots


def days_in(parsed: Parsed, rows: Sequence[int]) -> list[float]:
    """Each row's day; a date that is given once holds for the rows below it."""
    days, last = [], np.nan
    for seconds in as_list(parsed.times("survey_date").clock[rows]):
        last = last if np.isnan(seconds) else seconds // DAY
        days.append(last)
    first = next((day for day in days if not np.isnan(day)), np.nan)
    return [first if np.isnan(day) else day for day in days]


def visits_in(reading: Reading, parsed: Parsed, rows: Sequence[int]) -> dict[dt.date, list[int]]:
    """The rows of each survey, in order of date."""
    proposal, times = reading.proposal, parsed.times("survey_date")
    if times.is_ambiguous and not proposal.said.date:
        raise Unanswered("Is the day or the month first in its dates?", "date_order")
    days = days_in(parsed, rows)
    visits: dict[dt.date, list[int]] = {}
    if np.isfinite(days).all():
        is_logged = np.unique(times.clock[rows]).size > len(set(days)) + 1
        start, starts = -np.inf, {}
        for day in sorted(set(days)):
            start = starts[day] = start if is_logged and day - start <= _ONE_VISIT else day
        for row, day in zip(rows, days):
            visits.setdefault(to_date(starts[day] * DAY), []).append(row)
    if len(visits) > 1 or (visits and proposal.names_its_stations):
        proposal.dates_its_rows = True
        proposal.dates = sorted({*proposal.dates, *visits})
        return dict(sorted(visits.items()))
    return {_one_date(reading, next(iter(visits), None)): list(rows)}


def _one_date(reading: Reading, inside: dt.date | None) -> dt.date:
    proposal = reading.proposal
    found = (clues.dates_in(text, proposal.said.date_order) for text in reading.clues)
    named = next(filter(None, found), [])
    proposal.dates = list(dict.fromkeys([inside, *named] if inside else named))
    date = proposal.said.date
    if date is None:
        answers = {f"{each.day} {each:%B %Y}": {"date": each} for each in proposal.dates[:3]}
        is_in_name = bool(clues.dates_in(reading.clues[0]))
        if inside and is_in_name and all(abs((d - inside).days) > _SAME_DATE for d in named):
            text = f"Its rows are dated {inside}, and its name {named[0]}. When was it surveyed?"
            raise Unanswered(text, "date", answers)
        if not inside and len(named) != 1:
            lead = "Its date can be read in more than one way." if named else "It gives no date."
            raise Unanswered(f"{lead} When was it surveyed?", "date", answers)
        date = inside or named[0]
    proposal.guess(date=date)
    return date
