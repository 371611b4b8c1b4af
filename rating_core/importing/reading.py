"""Read one incoming table by the user's choices, and share its rows among the stations."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Callable

import numpy as np

from ..model.arrays import rows_by_name
from ..model.errors import Question, capitalised, counted, listed, quoted
from ..model.schema.fields import TableSpec
from ..model.station_ids import NOBODY, StationIds
from ..readers.columns.cells import clean_text
from ..readers.columns.matching import suggest_columns
from ..readers.columns.parsing import Parsed, parse_table, prepared
from ..readers.columns.quality import quality_of
from ..readers.files.cells import is_blank
from ..readers.files.table import Table
from ..readers.headers import candidate_columns
from ..readers.network.owners import stray_row_warnings
from ..readers.profiles import Profile, ReadOptions
from . import clues
from .coordinates import Systems
from .kinds import KINDS, loose_coordinates
from .proposal import Proposal
from .state import ImportState

HEAD_ROWS = 2000
GRID = ("easting", "northing")
FORM_KINDS = ("sections", "gaugings", "checks", "events")  # the sheets of a field workbook
_PRINTED_ON_A_FORM = ("station_id", "section", "upstream")
_SYSTEM_KEY = re.compile("(?i)epsg|crs|srid|zone|projection|system|datum")


@dataclass
class Setting:
    """What every table of one import shares.

    ``station_id`` is the station that the user began from, and ``usual_systems`` are the coordinate
    systems that the network or its project has used. ``memory`` outlasts a plan, so that no file is
    read twice.
    """

    systems: Systems
    state: ImportState = field(default_factory=ImportState)
    station_id: str = ""
    usual_systems: list[str] = field(default_factory=list)
    given_system: str = ""  # for eastings whose table names none
    replaces_surveys: bool = False
    has_folder: bool = True  # to copy photographs into, as a network in a database has not
    options: ReadOptions = field(default_factory=ReadOptions)  # a script's, for every file
    today: dt.date = field(default_factory=dt.date.today)
    memory: dict[Any, Any] = field(default_factory=dict)
    check_cancelled: Callable[[], None] = lambda: None  # may raise, to stop the work


@dataclass
class TableImport:
    """One table that is being imported, with its proposal and the import's setting."""

    setting: Setting
    proposal: Proposal
    order_in_names: str = ""  # of day and month

    @property
    def state(self) -> ImportState:
        return self.setting.state

    @property
    def spec(self) -> TableSpec:
        return KINDS[self.proposal.kind or ""][1]

    @property
    def label(self) -> str:
        return self.proposal.incoming.label

    @property
    def name(self) -> str:
        """The file's name, with its sheet's."""
        incoming = self.proposal.incoming
        return " ; ".join(incoming.names[: 2 if incoming.is_sheet else 1])

    @property
    def folders(self) -> tuple[str, ...]:
        """The names of the folders that hold the file, the nearest first."""
        return self.proposal.incoming.names[2 if self.proposal.incoming.is_sheet else 1 :]

    def stream(self, size: int | None) -> Iterator[Table]:
        """Read the table by its profile, in parts of ``size`` rows."""
        return self.proposal.incoming.stream(self.proposal.profile, size)

    def table(self, size: int | None = None) -> Table:
        """Give the whole table, or at least its first ``size`` rows, less a form's empty lines."""
        table = self._as_read(size)
        return _filled_in(table, self.spec) if self.proposal.kind in FORM_KINDS else table

    def _as_read(self, size: int | None) -> Table:
        profile, memory = self.proposal.profile, self.setting.memory
        key = (self.proposal.incoming, profile.encoding, profile.header_row)
        head = memory.get((*key, HEAD_ROWS))
        if head is not None and len(head) < HEAD_ROWS:
            return head
        if (*key, size) not in memory:
            memory[(*key, size)] = next(self.stream(size))
        return memory[(*key, size)]

    def options_for(self, table: Table, guesses: Mapping[str, str] | None = None) -> ReadOptions:
        """Put the user's profile over these guesses of columns, and show how that matches them."""
        proposal, table = self.proposal, prepared(table, self.spec)
        guessed = {**loose_coordinates(table, self.spec), **(guesses or {})}
        taken = proposal.profile.columns.values()
        columns = {name: h for name, h in guessed.items() if not h or h not in taken}
        profile = replace(Profile(columns=columns).under(proposal.profile), holds="")
        proposal.table, proposal.matching = table, suggest_columns(table, self.spec, profile)
        proposal.codes = quality_of(table, proposal.matching.quality, profile).codes
        return ReadOptions(profile=profile)

    def parse(self, table: Table, guesses: Mapping[str, str] | None = None) -> Parsed:
        """Parse the table as its kind, and pass its warnings on to the proposal."""
        parsed = parse_table(table, self.spec, self.options_for(table, guesses), GRID)
        parsed.require_date_order()
        self.take_note_of(parsed)
        return parsed

    def take_note_of(self, parsed: Parsed) -> None:
        """Add the parser's messages to the proposal's warnings, each once."""
        self.proposal.warnings += [m for m in parsed.messages if m not in self.proposal.warnings]

    def station_in(self, text: str, is_a_name: bool = True) -> str | None:
        """Find the one station that a text gives, by its id or else by its name."""
        stations = self.state.stations
        # A short number in a title or a folder's name is seldom a station.
        ids = {s: s for s in stations if is_a_name or not s.isdigit() or len(s) > 4}
        names = {
            s: row.values["name"] for s, row in stations.items() if row.values.get("name", "")[2:]
        }
        if text in self.folders:  # It may be called after a river that is also a station's name.
            names = {s: name for s, name in names.items() if clues.plain(name) == clues.plain(text)}
        found = (clues.named_in(text, known) for known in (ids, names))
        return next((each[0] for each in found if len(each) == 1), None)

    @property
    def given_station(self) -> str | None:
        """The station that the user chose, or else the one that the file's name gives."""
        return (
            self.proposal.said.station_id or self.setting.station_id or self.station_in(self.name)
        )

    def _guessed_station(self) -> str | None:
        texts = (*self.folders, " ; ".join(self.table(HEAD_ROWS).notes))
        return next(filter(None, (self.station_in(text, is_a_name=False) for text in texts)), None)

    def likely_stations(self) -> list[str]:
        """List the stations that a table seems to be for, though it could not be read."""
        matching, stations = self.proposal.matching, self.state.stations
        if self.proposal.stations:
            return self.proposal.stations
        if matching and "station_id" in matching.columns:
            cells = matching.table.columns[matching.columns["station_id"]]
            return list(filter(None, map(self.state.find, dict.fromkeys(map(clean_text, cells)))))
        named = self.given_station or self._guessed_station()
        if named in stations:
            return [named]
        return list(stations) if len(stations) == 1 else []

    def one_station(self, written: str = "", otherwise: str | None = None) -> str:
        """Find the station that the whole table is for, or ask.

        ``written`` is the id in its rows, if they give one. ``otherwise`` is taken if neither the
        user, the rows nor the file's name gives a station.
        """
        said, state = self.proposal.said, self.state
        inside, named = state.find(written) if written else None, self.station_in(self.name)
        only = next(iter(state.stations)) if len(state.stations) == 1 else None
        wanted = said.station_id or self.setting.station_id
        found = wanted or inside or named or otherwise or self._guessed_station() or only
        unknown_ids = [written] if written and not inside else []
        if not named and not inside:
            unknown_ids += clues.codes_like(self.name, state.stations)
        if found not in state.stations or (unknown_ids and not wanted and not named):
            lead = f"There is no station {quoted(unknown_ids[0])}. " if unknown_ids else ""
            lead = lead if state.stations else "Add a list of stations too. "
            raise Question(f"{lead}Which station is it for?", "station_id")
        station_id = found or ""
        self.proposal.guess(station_id=station_id)
        self.proposal.stations = [station_id]
        if said.replies.get("station") != station_id:
            in_name = named or "".join(unknown_ids[:1])
            self._refuse_disagreement(station_id, inside or written, in_name)
        return station_id

    def _refuse_disagreement(self, station_id: str, inside: str, named: str) -> None:
        for source, other in (("Its rows say", inside), ("Its name says", named)):
            if other and other != station_id:
                answers = {
                    f"It is {each}": {"station_id": each, "replies": {"station": each}}
                    for each in (other, station_id)
                    if each in self.state.stations
                }
                text = f"{source} {other}, but it would go to {station_id}. Which is right?"
                raise Question(text, "station_id", answers)

    def by_station(self, parsed: Parsed, otherwise: str | None = None) -> dict[str, list[int]]:
        """Give the rows of each station.

        Rows that match no station are noted as a loss at the stations that they may belong to.
        """
        ids = parsed.texts("station_id")
        groups = {name: rows.tolist() for name, rows in rows_by_name(ids).items()}
        if len(groups.keys() - {""}) < 2:
            return {self.one_station(max(groups, default=""), otherwise): list(range(len(ids)))}
        stations = self.state.stations
        owners = StationIds(list(stations))
        names = [row.values.get("name", "") for row in stations.values()]
        found = {name: owners.find(name) for name in groups}
        if NOBODY in found.values():
            row_owners = np.array([found[name] for name in ids])
            for problem in stray_row_warnings([(parsed, row_owners)], owners, names):
                self.proposal.losses[problem.station_id] = capitalised(problem.text)
        if "" in groups:
            first, count = parsed.table.place(groups[""][0]), counted(len(groups.pop("")), "row")
            self.proposal.left_out.append(f"Left out: {count} with no station, from {first}.")
        return {s: sorted(rows) for s, rows in self.known_stations(groups).items()}

    def known_stations(self, groups: Mapping[str, list[Any]]) -> dict[str, list[Any]]:
        """Turn groups by id as written into groups by station, and leave out unknown ids."""
        known: dict[str, list[Any]] = {}
        for name, members in groups.items():
            station_id = self.state.find(name)
            if station_id:
                known.setdefault(station_id, []).extend(members)
        unknown = [name for name in groups if not self.state.find(name)]
        if unknown:
            self.proposal.left_out.append(
                f"Left out: the rows of {listed(unknown, 8)}, which the network does not have. "
                "Correct the ids, or add them to the station list."
            )
        self.proposal.stations, self.proposal.names_its_stations = list(known), True
        return known


def _filled_in(table: Table, spec: TableSpec) -> Table:
    """Drop the rows that only name a station or its section, as a form's unused lines do.

    A row stays if it may be a heading, which gives the row below a name that this lacks.
    """
    found = {name: ranks[0][0] for name, ranks in candidate_columns(table.headers, spec).items()}
    if "station_id" not in found or table.vertices is not None or table.further or table.lacking:
        return table
    printed = {found[name] for name in _PRINTED_ON_A_FORM if name in found}
    empty = list(range(len(table)))
    for cells in (cells for index, cells in enumerate(table.columns) if index not in printed):
        empty = [row for row in empty if is_blank(cells[row])]
    ids, names = table.columns[found["station_id"]], [table.columns[index] for index in printed]

    def is_heading(row: int) -> bool:
        if row + 1 == len(table) or not (is_blank(ids[row + 1]) or ids[row + 1] == ids[row]):
            return False
        return any(is_blank(cells[row + 1]) and not is_blank(cells[row]) for cells in names)

    unused = {row for row in empty if not is_heading(row)}
    return table.without(unused) if unused else table


def faults_by_row(parsed: Parsed) -> dict[int, str]:
    """Give the first fault of each row that has one, in a sentence that names its column."""
    faults: dict[int, str] = {}
    for fault in parsed.faults:
        label = parsed.spec.by_name[fault.field].label if fault.field else "Row"
        faults.setdefault(fault.row, f"{label}: {fault.text}")
    return faults


def named_systems(reading: TableImport, parsed: Parsed) -> list[str]:
    """List the coordinate systems that a table states, or else the one given for the import.

    It states one in a header, its name, a column, or a line such as "Projection: UTM 35S".
    """
    table = parsed.table
    texts = [table.stated.system, *table.headers, reading.name, *reading.folders]
    keyed = [*zip(table.headers, table.columns), *((key, [value]) for key, value in table.settings)]
    for key, cells in keyed:
        if _SYSTEM_KEY.search(key):
            name = "EPSG" if "srid" in key.lower() else key
            texts += [f"{name} {cell}" for cell in dict.fromkeys(map(clean_text, cells))][:5]
    return clues.systems_in(*texts) or list(filter(None, [reading.setting.given_system]))
