"""When a survey was made. A date is read or asked for, and never invented."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence

import numpy as np

from ..numerics.arrays import as_list
from ..problems.errors import quoted
from ..quantities.units import DAY
from ..tables.parsing import Parsed
from ..tables.times import to_date
from . import clues
from .proposal import Unanswered
from .reading import Reading

_ONE_VISIT = 3  # days over which a logger's shots of one section may run
_SAME_DATE = 31  # days by which a file's name may differ from its shots
_NOT_THE_SURVEY = re.compile(r"print|export|retriev|download|revis|creat|generat", re.IGNORECASE)
_SURVEY_WORDS = ("survey", "surveys", "surveyed", "pool", "pools", "section", "sections")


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
    try:
        return {_one_date(reading, next(iter(visits), None)): list(rows)}
    except Unanswered as asked:
        if visits or not times.faults:
            raise
        cell = parsed.table.columns[parsed.columns["survey_date"]][min(times.faults)]
        text = f"Its date, {quoted(cell)}, cannot be read as one day. When was it surveyed?"
        raise Unanswered(text, "date", asked.question.answers) from None


def _one_date(reading: Reading, inside: dt.date | None) -> dt.date:
    proposal = reading.proposal
    name, titles, *folders = reading.clues
    in_name, in_titles, *in_folders = (
        clues.dates_in(text, proposal.said.date_order) for text in (name, titles, *folders)
    )
    found = [dates for dates in ([inside] if inside else [], in_name, in_titles) if dates]
    proposal.dates = list(dict.fromkeys(d for dates in (*found, *in_folders) for d in dates))
    if not found:
        found = [
            d for d, text in zip(in_folders, folders) if d and _is_called_by_date(reading, text)
        ]
    if in_titles in found and _NOT_THE_SURVEY.search(titles):
        found.remove(in_titles)
    date = proposal.said.date or _agreed(found, proposal.dates)
    proposal.guess(date=date)
    return date


def _is_called_by_date(reading: Reading, folder: str) -> bool:
    """As "Surveys 2026-08-14" is; but "Backup 2026-08-14" says nothing of what is in it."""
    words = set(re.findall(r"[^\W\d_]+", clues.without_dates(folder).casefold()))
    stations = " ".join(reading.proposal.stations).casefold()
    return words <= {*_SURVEY_WORDS, *re.findall(r"[^\W\d_]+", stations)}


def _agreed(found: list[list[dt.date]], offered: list[dt.date]) -> dt.date:
    """The one date that every clue allows, as the best clue gives it."""
    dates = [
        date
        for date in next(iter(found), [])
        if all(any(abs((date - each).days) <= _SAME_DATE for each in other) for other in found)
    ]
    if len(dates) == 1:
        return dates[0]
    lead = "Its date can be read in more than one way." if dates else "It gives no date."
    if found and not dates:
        lead = f"It is dated {found[0][0]} in one place, and {found[-1][0]} in another."
    answers = {f"{each.day} {each:%B %Y}": {"date": each} for each in offered[:3]}
    raise Unanswered(f"{lead} When was it surveyed?", "date", answers)
