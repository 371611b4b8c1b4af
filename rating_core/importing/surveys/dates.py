"""Find when a survey was made. A date is read or asked for, and never invented."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence

import numpy as np

from ...model.arrays import as_list
from ...model.errors import ErrorKind, InputError, Question, quoted
from ...model.schema.fields import key_of
from ...model.schema.measurements import SECTIONS
from ...model.times import to_date
from ...model.units import DAY
from ...readers.columns.parsing import Parsed
from ...readers.headers import keys_of
from .. import clues
from ..reading import TableImport

ORDER_IN_NAMES = "order in names"  # the key of that answer in a profile
_ONE_VISIT = 3  # days over which a logger's shots of one section may run
_SAME_DATE = 31  # days by which a file's name may differ from its shots
_SURVEY_WORDS = ("survey", "surveys", "surveyed", "pool", "pools", "section", "sections")


def dated_visits(parsed: Parsed, rows: Sequence[int]) -> dict[dt.date, list[int]]:
    """Group the rows that have a date by their survey, in order of date."""
    seconds = parsed.times("survey_date").clock[rows]
    days = np.floor(seconds / DAY)
    known = sorted(set(as_list(days[np.isfinite(days)])))
    is_logged = np.unique(seconds[np.isfinite(seconds)]).size > len(known) + 1
    start, visits = -np.inf, dict[dt.date, list[int]]()
    for day in known:
        start = start if is_logged and day - start <= _ONE_VISIT else day
        visits.setdefault(to_date(start * DAY), []).extend(as_list(np.array(rows)[days == day]))
    return {date: sorted(own) for date, own in visits.items()}


def visits_in(
    reading: TableImport, parsed: Parsed, rows: Sequence[int]
) -> dict[dt.date, list[int]]:
    """Give the rows of each survey, with its date: from the rows, the user, or the file's name."""
    proposal, faults = reading.proposal, parsed.times("survey_date").faults
    if not proposal.said.date:
        parsed.require_date_order()
    visits, unread = dated_visits(parsed, rows), sorted(faults.keys() & set(rows))
    undated = sorted(set(rows).difference(*visits.values()))
    if (len(visits) > 1 and undated) or (visits and unread and not proposal.said.date):
        row = (unread or undated)[0]
        raise InputError(
            f"In {parsed.table.place(row)}, {faults.get(row, 'there is no date. Fill it in.')}",
            ErrorKind.MISSING,
        )
    if len(visits) > 1 or (visits and proposal.names_its_stations):
        proposal.dates_its_rows = True
        proposal.dates = sorted({*proposal.dates, *visits})
        return visits if len(visits) > 1 else {min(visits): list(rows)}
    lead = "It gives no date."
    if unread:
        cell = parsed.table.columns[parsed.columns["survey_date"]][unread[0]]
        lead = f"Its date, {quoted(cell)}, cannot be read as one day."
    return {_one_date(reading, parsed, list(visits), lead): list(rows)}


def _one_date(reading: TableImport, parsed: Parsed, inside: list[dt.date], lead: str) -> dt.date:
    """Date a survey by its rows, its file's name and a line such as "Date: 2024-03-05".

    These must agree. Failing them, guess from a title or a folder that speaks of a survey. Other
    dates are only offered.
    """
    proposal = reading.proposal
    notes = parsed.table.notes
    order = reading.proposal.profile.date_order
    names = keys_of(SECTIONS.by_name["survey_date"])
    in_name = clues.dates_in(reading.name, reading.order_in_names)
    settings = (value for key, value in parsed.table.settings if key in names)
    in_settings = [date for value in settings for date in clues.dates_in(value, order)]
    found = [dates for dates in (inside, in_name, in_settings) if dates]
    folders = (folder for folder in reading.folders if _is_named_for_a_survey(reading, folder))
    guesses = [clues.dates_in(note, order) for note in notes if names & _words_before_date(note)]
    guesses += [clues.dates_in(folder, reading.order_in_names) for folder in folders]
    others = (date for text in (*notes, *reading.folders) for date in clues.dates_in(text, order))
    proposal.dates = list(dict.fromkeys([*(date for dates in found for date in dates), *others]))
    date = proposal.said.date or _agreed(reading, found or list(filter(None, guesses))[:1], lead)
    if not found and not proposal.said.date:
        proposal.warnings.append(f"Its date, {date}, is a guess from its titles or its folder.")
    proposal.guess(date=date)
    return date


def _words_before_date(note: str) -> set[str]:
    """Give the last one, two and three words before a note's first date, each run as one key."""
    words = re.findall(r"[^\W_]+", clues.before_date(note))
    return {key_of("".join(words[-count:])) for count in (1, 2, 3)}


def _is_named_for_a_survey(reading: TableImport, folder: str) -> bool:
    """Tell whether a folder is named for a survey's date, as "Surveys 2026-08-14" is.

    A name such as "Backup 2026-08-14" says nothing of what is in it.
    """
    words = set(re.findall(r"[^\W\d_]+", clues.without_dates(folder).casefold()))
    stations = " ".join(reading.proposal.stations).casefold()
    return words <= {*_SURVEY_WORDS, *re.findall(r"[^\W\d_]+", stations)}


def _agreed(reading: TableImport, found: list[list[dt.date]], lead: str) -> dt.date:
    """Give the one date that every clue allows, as the best clue gives it."""
    dates = [
        date
        for date in next(iter(found), [])
        if all(any(abs((date - each).days) <= _SAME_DATE for each in other) for other in found)
    ]
    if len(dates) == 1:
        return dates[0]
    answers: dict[str, dict[str, object]] = {
        _in_words(date): {"date": date} for date in reading.proposal.dates[:3]
    }
    if len(dates) == 2 and (dates[0].day, dates[0].month) == (dates[1].month, dates[1].day):
        is_in_name = dates == clues.dates_in(reading.name)
        answers = {
            _in_words(date): {"answers": {ORDER_IN_NAMES: order}}
            if is_in_name
            else {"date_order": order}
            for date, order in zip(dates, ("dmy", "mdy"))
        }
    if dates:
        lead = "Its date can be read in more than one way."
    elif found:
        first = found[0][0]
        other = max((each[0] for each in found), key=lambda date: abs(date - first))
        lead = f"It is dated {first} in one place, and {other} in another."
    raise Question(f"{lead} When was it surveyed?", "date", answers)


def _in_words(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"
