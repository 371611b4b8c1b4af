"""Go through the incoming tables in an order that lets each build on those before it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..files.layout import EmptyError
from ..files.table import table_of
from ..problems.errors import InputError
from ..schema.measurements import READINGS
from ..tables.headers import candidate_columns, listed
from ..tables.long_series import what_it_holds
from ..tables.matching import refuse_unmatchable
from ..tables.times import parse_times, to_seconds
from . import clues
from .agency_ratings import import_agency_ratings, import_segments
from .holdings import Holdings
from .incoming import Incoming
from .kinds import KINDS, SURVEYS, found_columns, guess_kind
from .proposal import LEAVE_OUT, Choices, Proposal, Unanswered
from .reading import HEAD_ROWS, Reading, Setting
from .row_tables import (
    import_as_they_are,
    import_crests,
    import_gaugings,
    import_stations_and_crests,
)
from .stage_records import import_packed_records, import_readings
from .station_lists import import_stations
from .survey_files import import_surveys

_IMPORTERS: dict[str, Callable[[Reading], object]] = {
    "stations": import_stations,
    "stations_and_crests": import_stations_and_crests,
    "crests": import_crests,
    "sections": import_surveys,
    "gaugings": import_gaugings,
    "agency_ratings": import_agency_ratings,
    "rating_segments": import_segments,
    "events": import_as_they_are,
    "readings": import_readings,
    "rating_history": import_as_they_are,
    "tailwater_ratings": import_as_they_are,
    "stage_records": import_packed_records,
}
_A_CHAINAGE = re.compile(r"(?i)\b(chainage|distance)\b")
_WIDE_SURVEYS = (
    "If it has a column or a row for each survey, put each survey under the last, in columns of "
    "date, chainage and level."
)


@dataclass(frozen=True, eq=False)
class Plan:
    """``proposals`` are in the order of the tables. ``systems`` are those now in use."""

    proposals: list[Proposal]
    holdings: Holdings
    systems: list[str]


def plan_import(
    tables: Sequence[Incoming], choices: Mapping[Incoming, Choices], setting: Setting
) -> Plan:
    """It fills the setting's holdings. A problem stops its own table and no other."""
    readings = [_opened(table, choices.get(table, Choices()), setting) for table in tables]
    ready = [reading for reading in readings if reading.proposal.chosen.kind in KINDS]
    ready.sort(key=_turn)
    for reading in ready:
        _attempt(reading, _IMPORTERS[reading.proposal.chosen.kind or ""])
    # A survey may show where it belongs only beside another, which came later in the order.
    for reading in ready:
        proposal = reading.proposal
        is_lost = any(
            question.about in ("station_id", "section") for question in proposal.questions
        )
        if proposal.chosen.kind == "sections" and is_lost and not proposal.done:
            reading.proposal = _opened(proposal.incoming, proposal.said, setting).proposal
            _attempt(reading, import_surveys)
    proposals = [reading.proposal for reading in readings]
    return Plan(proposals, setting.holdings, setting.usual_systems)


def _opened(table: Incoming, said: Choices, setting: Setting) -> Reading:
    reading = Reading(setting, Proposal(table, said, said))
    if said.kind == LEAVE_OUT:
        _pass_over(reading, "Left out, as you chose.")
    elif table.passed_over and not said.kind:
        _pass_over(reading, table.passed_over)
    else:
        _attempt(reading, _settle_kind)
    return reading


def _pass_over(reading: Reading, why: str) -> None:
    reading.proposal.guess(kind=LEAVE_OUT)
    reading.proposal.notes.append(why)


def _settle_kind(reading: Reading) -> None:
    proposal = reading.proposal
    proposal.guess(kind=None)
    try:
        head = reading.table(HEAD_ROWS)
    except EmptyError:
        head = table_of(reading.label, {})
    if not len(head):
        _pass_over(reading, "It has no rows.")
        return
    proposal.guess(kind=proposal.said.kind or guess_kind(head, proposal.incoming.names))
    if proposal.chosen.kind is None:
        refuse_unmatchable(head)
        others = what_it_holds(head)
        if others and "time" in candidate_columns(head.headers, READINGS, {}):
            raise InputError(
                f"No column of water levels was recognised. {' '.join(others)} "
                "Export the water level; or, if another column holds it, say that this is a "
                "stage record."
            )
        columns = f"Its columns are {listed(head.headers, 8)}"
        found = columns if head.has_header else "It has no row of headers"
        is_wide = _A_CHAINAGE.search(
            " ".join([*head.headers, *head.titles, str(head.columns[0][0])])
        )
        mend = (
            _WIDE_SURVEYS
            if is_wide and head.headers[2:]
            else "Say what it holds, or name its columns."
        )
        raise InputError(f"What it holds could not be told. {found}. {mend}")


def _attempt(reading: Reading, work: Callable[[Reading], object]) -> None:
    reading.setting.pulse()
    proposal = reading.proposal
    try:
        work(reading)
    except Unanswered as asked:
        proposal.questions.append(asked.question)
    except (InputError, OSError) as error:
        proposal.left_out.append(str(error))
    except Exception as error:  # One file must never stop the rest, whatever the cause.
        reading.setting.pulse()  # Unless the user has.
        proposal.left_out.append(f"It could not be read ({error!r}). Please report this fault.")


def _turn(reading: Reading) -> tuple[int, float]:
    """By kind; and surveys by date, for the earliest sets the axis of the others."""
    kind, date = reading.proposal.chosen.kind or "", reading.proposal.said.date
    seconds = np.array([to_seconds(date)] if date else [])
    if kind == "sections" and not date:
        head = reading.table(HEAD_ROWS)
        header = found_columns(head, SURVEYS).get("survey_date")
        inside = parse_times(head.column(header)).clock if header else np.empty(0)
        named = [to_seconds(d) for text in reading.clues for d in clues.dates_in(text)][:1]
        seconds = inside if np.isfinite(inside).any() else np.array(named)
    return list(KINDS).index(kind), float(np.fmin.reduce(seconds, initial=np.inf))
