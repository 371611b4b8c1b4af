"""Go through the incoming tables in an order that lets each build on those before it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..model.errors import ErrorKind, InputError, Question, listed
from ..model.labels import on_screen
from ..model.schema.measurements import READINGS, SURVEY_FILE
from ..model.times import to_seconds
from ..readers.columns.matching import short_header_question, why_unmatchable
from ..readers.columns.series import what_it_holds
from ..readers.columns.times import parse_times
from ..readers.files.layout import EmptyError, layout_of
from ..readers.files.table import Table
from ..readers.headers import candidate_columns
from ..readers.profiles import Profile
from . import clues
from .agency_ratings import import_agency_ratings, import_segments
from .attachments import import_attachments, import_photograph
from .incoming import Incoming
from .kinds import KINDS, found_columns, guess_kind
from .proposal import Answers, Proposal
from .reading import FORM_KINDS, HEAD_ROWS, Setting, TableImport
from .rows import import_as_they_are, import_crests, import_gaugings, import_stations_and_crests
from .sources import earlier_choices, import_sources, note_source
from .stage_records import import_packed_records, import_readings
from .state import ImportState
from .stations import import_stations
from .surveys.dates import ORDER_IN_NAMES
from .surveys.files import import_raster, import_surveys

# Any other kind goes to `import_as_they_are`.
_IMPORTERS: dict[str, Callable[[TableImport], object]] = {
    "stations": import_stations,
    "stations_and_crests": import_stations_and_crests,
    "crests": import_crests,
    "sections": import_surveys,
    "raster": import_raster,
    "gaugings": import_gaugings,
    "agency_ratings": import_agency_ratings,
    "rating_segments": import_segments,
    "readings": import_readings,
    "stage_records": import_packed_records,
    "photograph": import_photograph,
    "attachments": import_attachments,
    "sources": import_sources,
}
# A station can be green without these. Any other table that is lost might have said otherwise.
_NO_EVIDENCE = (
    *("stations", "stations_and_crests", "readings", "checks", "stage_records", "sources"),
    *("works", "photograph", "attachments"),
)


@dataclass(frozen=True, eq=False)
class ImportPlan:
    """What an import would do: a proposal for each table, and the network that would result.

    ``proposals`` are in the order of the tables. ``systems`` are the coordinate systems now in use.
    """

    proposals: list[Proposal]
    state: ImportState
    systems: list[str]


def plan_import(tables: Sequence[Incoming], answers: Answers, setting: Setting) -> ImportPlan:
    """Take the tables into the setting's state. A problem stops its own table and no other."""
    readings = [_opened(table, answers, setting) for table in tables]
    _share_order_in_names(readings)
    ready = sorted((each for each in readings if _is_ready(each.proposal)), key=_import_order)
    for reading in ready:
        _import(reading)
    # A survey may show where it belongs only beside another, which came later in the order.
    for reading in ready:
        proposal = reading.proposal
        is_lost = {"station_id", "section"} & {question.about for question in proposal.questions}
        if proposal.kind == "sections" and is_lost and not proposal.done:
            reading.proposal = _opened(proposal.incoming, answers, setting).proposal
            _import(reading)
    proposals = [reading.proposal for reading in readings]
    for proposal in proposals:
        note_source(setting.state, proposal, setting.today)
    return ImportPlan(proposals, setting.state, setting.usual_systems)


def _is_ready(proposal: Proposal) -> bool:
    return proposal.kind in KINDS and not proposal.is_skipped


def _opened(table: Incoming, answers: Answers, setting: Setting) -> TableImport:
    """Start on a table: apply the user's choices, and find what it holds."""
    said = answers.by_file.get(table.place) or earlier_choices(setting.state, table)
    reading = TableImport(setting, Proposal(table, said, said, profile=said.profile))
    reading.proposal.guess(station_id=said.station_id or setting.station_id or None)
    if said.is_wanted is False:
        _pass_over(reading, "Left out, as you chose.")
    elif table.passed_over and not said.is_wanted:
        _pass_over(reading, table.passed_over)
    else:
        _attempt(reading, lambda reading: _settle_kind(reading, answers))
    return reading


def _pass_over(reading: TableImport, why: str) -> None:
    reading.proposal.is_skipped = True
    reading.proposal.notes.append(why)


def _settle_kind(reading: TableImport, answers: Answers) -> None:
    """Find the table's layout, and so its profile; and then what it holds."""
    proposal, options = reading.proposal, reading.setting.options
    general = options.profile_for(None, "")
    proposal.profile = Profile(encoding=proposal.said.profile.encoding or general.encoding)
    try:
        proposal.table = first = reading.table(HEAD_ROWS)
    except EmptyError:
        _pass_over(reading, "It has no rows.")
        return
    proposal.layout = layout = layout_of(first)
    kept = reading.state.network.options_for_files(options).profile
    shared = Profile()
    for each in kept:
        if each.headers and each.headers in (layout, tuple(first.headers)):
            shared = shared.under(replace(each, headers=()))
    proposal.shared = answers.by_layout.get(layout, shared)
    proposal.profile = own = general.under(proposal.shared).under(proposal.said.profile)
    proposal.table = head = reading.table(HEAD_ROWS)
    if not len(head):
        _pass_over(reading, "It has no rows.")
        return
    holds = "sections" if own.holds == SURVEY_FILE.name else own.holds
    if holds and holds not in KINDS:
        raise InputError(
            f"The profile says that it holds {holds!r}. Choose from {listed(list(KINDS))}."
        )
    holds = "raster" if proposal.incoming.surface else holds
    holds = "photograph" if proposal.incoming.is_photograph else holds
    proposal.kind = holds or guess_kind(head, proposal.incoming.names)
    if proposal.kind is None:
        raise _unknown_kind(head)
    # A script's profile for every table of a kind yields to one for this layout.
    for_kind = options.profile_for(None, reading.spec.name)
    proposal.profile = replace(for_kind, holds="").under(own)
    if not len(reading.table() if proposal.kind in FORM_KINDS else head):
        _pass_over(reading, "No row is filled in.")


def _unknown_kind(head: Table) -> InputError:
    """Make the error or the question for a table whose kind could not be guessed."""
    if why := why_unmatchable(head):
        return InputError(f"It {why}", ErrorKind.UNREADABLE)
    if head.short_header:
        return short_header_question(head, "")
    others = what_it_holds(head)
    if others and "time" in candidate_columns(head.headers, READINGS):
        return InputError(
            f"No column of water levels was recognised. {' '.join(others)} Export the water "
            "level; or, if another column holds it, say that this is a stage record.",
            ErrorKind.MISSING,
        )
    found = f"Its columns are {listed(head.headers, 8)}"
    found = found if head.has_header else "It has no row of headers"
    text = f"What it holds could not be told. {found}. Say what it holds."
    return InputError(text, ErrorKind.MISSING)


def _share_order_in_names(readings: Sequence[TableImport]) -> None:
    """Apply an answer about the date in one file's name to the other names in its folder."""
    answers = [reading.proposal.profile.answers.get(ORDER_IN_NAMES) for reading in readings]
    said = {r.proposal.incoming.folder: order for r, order in zip(readings, answers) if order}
    for reading, own in zip(readings, answers):
        incoming, usual = reading.proposal.incoming, reading.proposal.profile.date_order
        reading.order_in_names = incoming.order_in_names or own or said.get(incoming.folder, usual)


def _import(reading: TableImport) -> None:
    """Run the table's importer. If it stops, note the loss at the stations that it was for."""
    proposal = reading.proposal
    why = _attempt(reading, _IMPORTERS.get(proposal.kind or "", import_as_they_are))
    if why and proposal.kind not in _NO_EVIDENCE:
        proposal.losses.update(dict.fromkeys(reading.likely_stations(), why))


def _attempt(reading: TableImport, work: Callable[[TableImport], object]) -> str:
    """Do the work, and give what stopped it; "" if nothing did."""
    reading.setting.check_cancelled()
    proposal = reading.proposal
    try:
        work(reading)
    except Question as question:
        proposal.questions.append(question)
        return question.text
    except (InputError, OSError) as error:
        proposal.left_out.append(on_screen(error))
    except Exception as error:  # One file must never stop the rest, whatever the cause.
        reading.setting.check_cancelled()  # Unless the user has.
        proposal.left_out.append(f"It could not be read ({error!r}). Please report this fault.")
    else:
        return ""
    return proposal.left_out[-1]


def _import_order(reading: TableImport) -> tuple[int, float]:
    """Give a table's sort key: its kind, then a survey's date, since the earliest sets the axis."""
    kind, date = reading.proposal.kind or "", reading.proposal.said.date
    seconds = np.array([to_seconds(date)] if date else [])
    if kind == "sections" and not date:
        head = reading.table(HEAD_ROWS)
        header = found_columns(head, SURVEY_FILE).get("survey_date")
        inside = parse_times(head.column(header)).clock if header else np.empty(0)
        texts = [reading.name, *head.notes, *reading.folders]
        named = [
            to_seconds(d) for text in texts for d in clues.dates_in(text, reading.order_in_names)
        ]
        seconds = inside if np.isfinite(inside).any() else np.array(named[:1])
    return list(KINDS).index(kind), float(np.fmin.reduce(seconds, initial=np.inf))
