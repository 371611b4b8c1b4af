"""Read one incoming table by the user's choices, and share its rows among the stations."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Callable

from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.unit_words import unit_key
from ..quantities.units import LENGTH_UNITS
from ..schema.fields import Kind
from ..schema.table_spec import TableSpec
from ..tables.clock_columns import JOINED_TIME, with_joined_time
from ..tables.describing_columns import words_in
from ..tables.headers import listed, parse_header
from ..tables.long_series import what_it_holds
from ..tables.matching import match_columns
from ..tables.options import ReadOptions
from ..tables.parsing import Parsed, parse_despite_doubt
from ..tables.stated_units import UNITS_OF, cells_with_units, stated_unit, unit_column
from . import clues
from .coordinates import Systems
from .holdings import Holdings
from .kinds import KINDS, found_columns, is_known, loose_coordinates
from .proposal import Proposal, Unanswered

HEAD_ROWS = 2000
_SYSTEMS = (
    {Kind.LENGTH: ("ft", "feet"), Kind.FLOW: ("cfs", "cusecs")},
    {Kind.LENGTH: ("m", "metres"), Kind.FLOW: ("m3s", "m3/s")},
)
GRID = ("easting", "northing")


@dataclass
class Setting:
    """What every table of one import shares.

    ``station_id`` is the station that the user began from, and ``usual_systems`` are those that
    the network or its project has used. ``memory`` outlasts a plan, so that no file is read twice.
    """

    systems: Systems
    holdings: Holdings = field(default_factory=Holdings)
    station_id: str = ""
    usual_systems: list[str] = field(default_factory=list)
    given_system: str = ""  # for eastings whose table names none
    replaces_surveys: bool = False
    today: dt.date = field(default_factory=dt.date.today)
    memory: dict[Any, Any] = field(default_factory=dict)
    pulse: Callable[[], None] = lambda: None  # may raise, to stop the work


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


@dataclass
class Reading:
    """One table on its way in."""

    setting: Setting
    proposal: Proposal
    _parsed: Parsed | None = None

    @property
    def holdings(self) -> Holdings:
        return self.setting.holdings

    @property
    def spec(self) -> TableSpec:
        return KINDS[self.proposal.chosen.kind or ""][1]

    @property
    def label(self) -> str:
        return self.proposal.incoming.label

    def stream(self, size: int | None) -> Iterator[Table]:
        return self.proposal.incoming.stream(is_known, self.proposal.said.encoding, size)

    def table(self, size: int | None = None) -> Table:
        """The whole table, or at least its first ``size`` rows."""
        key = (self.proposal.incoming, self.proposal.said.encoding, size)
        if key not in self.setting.memory:
            self.setting.memory[key] = next(self.stream(size))
        return self.setting.memory[key]

    @property
    def clues(self) -> list[str]:
        """The table's name, its titles, and then the names of its folders."""
        names, head = self.proposal.incoming.names, self.table(HEAD_ROWS)
        titles = [*head.titles, *(line for line in head.asides if line not in names)]
        own = 1 + self.proposal.incoming.is_sheet
        return [" ; ".join(names[:own]), " ; ".join(titles), *names[own:]]

    def options(
        self,
        table: Table,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> ReadOptions:
        """Settle the columns and units. The user's own outrank those given here."""
        spec, said = self.spec, self.proposal.said
        own = {name: header for name, header in said.columns.items() if header != JOINED_TIME}
        guessed = {**loose_coordinates(table, spec, _plainly_named(table, spec)), **(columns or {})}
        fields = {**{n: h for n, h in guessed.items() if not h or h not in own.values()}, **own}
        options = ReadOptions(
            {f"{spec.name}.{name}": header for name, header in fields.items()},
            date_order=said.date_order,
            decimal=said.decimal,
        )
        found = self._match(table, options, fields)
        chosen = {**self._stated_units(table, found), **(units or {}), **said.units}
        self.proposal.guess(columns=found, units={n: u for n, u in chosen.items() if n in found})
        # A coordinate system knows its own unit, so eastings are read as they stand.
        passed = {**chosen, **{name: "m" for name in GRID if name in spec.by_name}}
        return replace(options, units={f"{spec.name}.{n}": unit for n, unit in passed.items()})

    def _match(self, table: Table, options: ReadOptions, fields: dict[str, str]) -> dict[str, str]:
        spec, proposal = self.spec, self.proposal
        if "time" in spec.by_name:
            table = with_joined_time(table, fields.get("time"))
        proposal.spec, proposal.headers = spec, list(table.headers)
        proposal.guess(columns={**found_columns(table, spec), **fields})
        try:
            matched = match_columns(table, spec, options)
        except InputError as error:
            raise Unanswered(str(error), "columns") from None
        found = {name: table.headers[index] for name, index in matched.items()}
        proposal.guess(columns=found)
        for item in spec.fields:
            if item.required and item.name not in found:
                text = f"Which column holds the {item.label.lower()}? Choose it under Columns."
                text = " ".join([*(what_it_holds(table) if item.name == "stage" else ()), text])
                raise Unanswered(text, item.name)
        return found

    def _stated_units(self, table: Table, found: Mapping[str, str]) -> dict[str, str]:
        """By the table, or else by its name. A column of units is read row by row instead."""
        named, stated = clues.length_unit_in(self.clues[:1]), {}
        for name, header in found.items():
            item = self.spec.by_name[name]
            if item.kind not in UNITS_OF or name in self.proposal.said.units:
                continue
            index = None if parse_header(header).unit else unit_column(table, header)
            if index is not None:
                # But eastings are read as they stand, and scaled together afterwards.
                if name in GRID and (unit := _one_length_unit(table.columns[index])):
                    stated[name] = unit
                continue
            try:
                unit = stated_unit(table, header, item)
            except InputError:
                text = f"What unit is the column {quoted(header)} in? The file leaves that open."
                raise Unanswered(text, name) from None
            if unit in UNITS_OF[item.kind] or (named and not unit and item.kind is Kind.LENGTH):
                stated[name] = unit or named
        return stated

    def parse(
        self,
        table: Table,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> Parsed:
        options = self.options(table, columns, units)
        for name, header in self.proposal.chosen.columns.items():
            item, remark = self.spec.by_name[name], parse_header(header).remark
            has_unit = f"{self.spec.name}.{name}" in options.units
            if remark and item.kind in (Kind.LENGTH, Kind.FLOW) and not has_unit:
                text = f"What unit is the column {quoted(header)} in? Choose it under Columns."
                raise Unanswered(text, name)
        parsed = parse_despite_doubt(table, self.spec, options)
        self._ask_if_in_feet(parsed, parsed.doubted)
        self.proposal.warnings += [*table.notes, *parsed.overlooked]
        self._parsed = parsed
        return parsed

    def settle_unit_of_site_grid(self, parsed: Parsed) -> None:
        """If none is stated, ask; or say that metres were assumed, unless that has been said."""
        grid = self._unstated_grid(parsed)
        self._ask_if_in_feet(parsed, grid)
        if not parsed.assumptions("elevation", "rod", "chainage"):
            assumed = replace(parsed, unstated=set(grid)).assumptions(*grid[:1])
            self.proposal.notes += [note for note in assumed if note not in self.proposal.notes]

    def _unstated_grid(self, parsed: Parsed) -> list[str]:
        unchosen = (n for n in GRID if n in parsed.columns and n not in self.proposal.chosen.units)
        return [n for n in unchosen if not cells_with_units(parsed.table.column(parsed.header(n)))]

    def _ask_if_in_feet(self, parsed: Parsed, doubted: Sequence[str]) -> None:
        if not doubted or parsed.hint is None:
            return
        # On a site grid, the eastings are in the unit of the levels.
        names = (*doubted, *self._unstated_grid(parsed))
        kinds = {name: self.spec.by_name[name].kind for name in names}
        answers = {
            " and ".join(dict.fromkeys(units[kind][1] for kind in kinds.values())).capitalize(): {
                "units": {name: units[kind][0] for name, kind in kinds.items()}
            }
            for units in _SYSTEMS
        }
        headers = listed([parsed.header(name) for name in doubted])
        text = f"No unit is stated for {headers}, and {parsed.hint.why}. Choose the unit"
        mend = "." if parsed.table.unit_doubt else ", or put it in the header."
        raise Unanswered(text + mend, doubted[0], answers)

    def assume_units(self, *names: str) -> None:
        """Say so, where nothing states the unit of these fields."""
        self.proposal.notes += self._parsed.assumptions(*names) if self._parsed else []

    def station_by_name(self) -> str | None:
        """The one station that the nearest clue gives, by its id or else by its name."""
        stations = self.holdings.stations
        ids = {station_id: station_id for station_id in stations}
        names = {
            s: row.values["name"] for s, row in stations.items() if row.values.get("name", "")[2:]
        }
        for place, text in enumerate(self.clues):
            # A short number in a title or a folder's name is seldom a station.
            likely = {s: s for s in ids if not place or not s.isdigit() or len(s) > 4}
            # A folder may be called after a river or a town that is also a station's name.
            called = {
                s: n for s, n in names.items() if place < 2 or clues.plain(n) == clues.plain(text)
            }
            for known in (likely, called):
                found = clues.named_in(text, known)
                if len(found) == 1:
                    return found[0]
        return None

    def one_station(self, written: str = "", otherwise: str | None = None) -> str:
        """For a table of one station. ``written`` is the id in its rows, if they give one."""
        said, holdings = self.proposal.said, self.holdings
        inside, named = holdings.find(written) if written else None, self.station_by_name()
        only = next(iter(holdings.stations)) if len(holdings.stations) == 1 else None
        wanted = said.station_id or self.setting.station_id
        found = wanted or inside or named or otherwise or only
        strangers = [written] if written and not inside else []
        if not named and not inside:
            strangers += clues.codes_like(self.clues[0], holdings.stations)
        if found not in holdings.stations or (strangers and not wanted and not named):
            lead = f"There is no station {quoted(strangers[0])}. " if strangers else ""
            lead = lead if holdings.stations else "Add a list of stations too. "
            raise Unanswered(f"{lead}Which station is it for?", "station_id")
        station_id = found or ""
        self.proposal.guess(station_id=station_id)
        self.proposal.stations = [station_id]
        if said.answers.get("station") != station_id:
            self._refuse_disagreement(
                station_id, inside or written, named or "".join(strangers[:1])
            )
        return station_id

    def _refuse_disagreement(self, station_id: str, inside: str, named: str) -> None:
        for source, other in (("Its rows say", inside), ("Its name says", named)):
            if other and other != station_id:
                answers = {
                    f"It is {each}": {"station_id": each, "answers": {"station": each}}
                    for each in (other, station_id)
                    if each in self.holdings.stations
                }
                text = f"{source} {other}, but it would go to {station_id}. Which is right?"
                raise Unanswered(text, "station_id", answers)

    def by_station(self, ids: Sequence[str], otherwise: str | None = None) -> dict[str, list[int]]:
        """The rows of each station. An id that is given once holds for the rows below it."""
        groups: dict[str, list[int]] = {}
        name = ""
        for row, written in enumerate(ids):
            name = written or name
            groups.setdefault(name, []).append(row)
        if len(groups.keys() - {""}) < 2:
            return {self.one_station(max(groups, default=""), otherwise): list(range(len(ids)))}
        if "" in ids[len(groups.get("", ())) :]:
            self.proposal.notes.append("Rows with no station took that of the row above.")
        if "" in groups:
            unnamed = counted(len(groups.pop("")), "row")
            self.proposal.left_out.append(f"Left out: {unnamed} at the top, with no station.")
        return {s: sorted(rows) for s, rows in self.known_stations(groups).items()}

    def known_stations(self, groups: Mapping[str, list[Any]]) -> dict[str, list[Any]]:
        """Groups by the ids as written become groups by station, without those of no station."""
        known: dict[str, list[Any]] = {}
        for name, members in groups.items():
            station_id = self.holdings.find(name)
            if station_id:
                known.setdefault(station_id, []).extend(members)
        unknown = [name for name in groups if not self.holdings.find(name)]
        if unknown:
            self.proposal.left_out.append(
                f"Left out: the rows of {listed(unknown, 8)}, which the network does not have. "
                "Correct the ids, or add them to the station list."
            )
        self.proposal.stations, self.proposal.names_its_stations = list(known), True
        return known


def _plainly_named(table: Table, spec: TableSpec) -> dict[str, str]:
    found = found_columns(table, spec)
    return {name: header for name, header in found.items() if is_known(header)}


def faults_by_row(parsed: Parsed) -> dict[int, str]:
    """The first fault of each row that has one, in a sentence that names its column."""
    faults: dict[int, str] = {}
    for row, name, text in parsed.faults:
        label = parsed.spec.by_name[name].label if name else "Row"
        faults.setdefault(row, f"{label}: {text}")
    return faults


def _one_length_unit(cells: Sequence[Any]) -> str:
    units = set(map(unit_key, words_in(cells)))
    return min(units) if len(units) == 1 and units <= LENGTH_UNITS.keys() else ""
