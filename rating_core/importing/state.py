"""Track the network's rows as the import would leave them, and find what must be written."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..model.caching import cached_property
from ..model.errors import ProblemLog
from ..model.positions import Positions
from ..model.schema.fields import Kind
from ..model.schema.tables import SPECS
from ..model.station import Entry
from ..model.station_ids import NOBODY, StationIds
from ..model.station_input import CrestInput, StationInput, make_station, site_of
from ..model.survey import Survey
from ..model.times import time_texts
from ..readers.columns.parsing import Parsed, parse_with_doubts
from ..readers.files.table import Table, table_of
from ..readers.network.building import Network, build_network
from .coordinates import Place

Values = dict[str, Any]


@dataclass(eq=False)
class Row:
    """One row of a network's table, stored or new.

    ``stored`` is its place in the table, and None for a new row. ``changes`` are those of its
    values that the store lacks. ``origin`` is the file that gave it.
    """

    values: Values
    stored: int | None = None
    changes: Values = field(default_factory=dict)
    origin: str = ""

    def update(self, values: Values) -> list[str]:
        """Take these values, and list the names of those that differed."""
        different = {n: v for n, v in values.items() if not is_same(self.values.get(n), v)}
        self.values.update(different)
        self.changes.update(different)
        return list(different)


def is_same(one: Any, other: Any) -> bool:
    """Tell whether two values are equal, allowing for rounding in numbers."""
    if isinstance(one, (int, float)) and isinstance(other, (int, float)):
        return math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-8)
    return bool(one == other)


def are_same(one: Values, other: Values) -> bool:
    """Tell whether two rows have the same values, whatever their station ids."""
    return all(is_same(one.get(name), other.get(name)) for name in {*one, *other} - {"station_id"})


def values_of(parsed: Parsed, rows: Iterable[int]) -> list[Values]:
    """Give these rows' values as `Parsed.row` does, but with each time in full, as text."""
    names = [name for name in parsed.columns if parsed.spec.by_name[name].kind is Kind.TIME]
    exact = {name: time_texts(parsed.times(name)) for name in names}
    return [
        {**parsed.row(row), **{name: cells[row] for name, cells in exact.items() if cells[row]}}
        for row in rows
    ]


class Ledger:
    """One table's rows by station."""

    def __init__(self) -> None:
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.deleted: list[int] = []

    def add(self, station_id: str, values: Values, origin: str) -> None:
        """Add a new row, which the file ``origin`` gave."""
        self.rows[station_id].append(
            Row({**values, "station_id": station_id or None}, origin=origin)
        )

    def remove(self, station_id: str, rows: Iterable[Row]) -> None:
        """Remove these rows, and note the stored ones for deletion."""
        for row in list(rows):
            self.rows[station_id].remove(row)
            if row.stored is not None:
                self.deleted.append(row.stored)

    def __iter__(self) -> Iterator[Row]:
        return (row for rows in self.rows.values() for row in rows)


class ImportState:
    """The network's stations, surveys and other rows, with the import's changes so far.

    A station's ``own`` row holds the columns of its list that are no field of ours.
    """

    def __init__(self, network: Network | None = None) -> None:
        self.network = network or build_network({})
        self.stations: dict[str, Row] = {}
        self.own: dict[str, Row] = {}
        self.surveys: dict[str, list[Survey]] = defaultdict(list)
        self.ledgers: dict[str, Ledger] = {}
        self.files_to_copy: dict[str, Path] = {}  # by their paths from the network's folder
        table = self.network.tables.get("stations") or table_of("stations", {"station_id": []})
        self.station_headers = list(table.headers)
        parsed = self._parsed("stations", table)
        for entry in self.network.by_id.values():
            values = parsed.row(entry.row)
            place = entry.place
            if place and place.is_geographic and math.isfinite(place.x[0] + place.y[0]):
                values.update(longitude=float(place.x[0]), latitude=float(place.y[0]))
            cells = {h: column[entry.row] for h, column in zip(table.headers, table.columns)}
            self.stations[entry.station_id] = Row(values, entry.row)
            self.own[entry.station_id] = Row(cells, entry.row)
            self.surveys[entry.station_id] = list(entry.surveys)

    def _parsed(self, name: str, table: Table) -> Parsed:
        return parse_with_doubts(table, SPECS[name], self.network.options.profile_for(table, name))

    def add_station(self, station_id: str, origin: str) -> None:
        """Add a station that has only its id, which the file ``origin`` gave."""
        self.stations[station_id] = Row({"station_id": station_id}, origin=origin)
        self.own[station_id] = Row({})
        self.__dict__.pop("_owners", None)

    @cached_property
    def _owners(self) -> StationIds:
        return StationIds(list(self.stations))

    def find(self, name: str) -> str | None:
        """Find the station that an id means, whatever its case or leading zeros."""
        row = self._owners.find(name)
        return None if row == NOBODY else self._owners.ids[row]

    @property
    def places(self) -> Mapping[str, Place]:
        """The longitude and latitude of each station that has a position."""
        rows = ((station_id, row.values) for station_id, row in self.stations.items())
        placed = ((s, v) for s, v in rows if "longitude" in v and "latitude" in v)
        return {s: (v["longitude"], v["latitude"]) for s, v in placed}

    def ledger(self, name: str) -> Ledger:
        """Give the rows of the table of this name, read from the network on first use."""
        if name not in self.ledgers:
            ledger = self.ledgers[name] = Ledger()
            table = self.network.tables.get(name)
            if table:
                parsed = self._parsed(name, table)
                is_lone = len(self.network.entries) == 1 and name != "sources"
                only = next(iter(self.network.by_id)) if is_lone else ""
                for row, values in enumerate(values_of(parsed, range(len(table)))):
                    owner = self.find(values.get("station_id", only)) or ""
                    ledger.rows[owner].append(Row(values, row))
        return self.ledgers[name]

    def entry(self, station_id: str, crests: list[Values] | None = None) -> Entry:
        """Build the station as it would stand; with ``crests``, on those in place of its own."""
        if crests is None:
            crests = [row.values for row in self.ledger("crests").rows[station_id]]
        values, log = self.stations[station_id].values, ProblemLog(station_id)
        given, surveys = StationInput.of(values), tuple(self.surveys[station_id])
        x, y = (np.array([values.get(name, np.nan)]) for name in ("longitude", "latitude"))
        place = Positions(x, y, is_geographic=True)
        site = site_of(values, place, log)
        station = make_station(given, list(map(CrestInput.of, crests)), surveys, log, site=site)
        problems = tuple(log.problems)
        return Entry(0, station_id, given.name, station, problems, surveys, place, site=site)

    @property
    def new_surveys(self) -> list[tuple[str, Survey]]:
        """Each survey that is not stored yet, with its station's id."""
        return [(s, one) for s, own in self.surveys.items() for one in own if not one.rows.size]

    @property
    def replaced_surveys(self) -> list[Survey]:
        """The stored surveys that new ones replace."""
        entries = self.network.by_id.values()
        return [
            s for entry in entries for s in entry.surveys if s not in self.surveys[entry.station_id]
        ]

    @property
    def changed_tables(self) -> list[str]:
        """The names of the tables that must be written."""

        def is_changed(rows: Iterable[Row]) -> bool:
            return any(row.stored is None or row.changes for row in rows)

        changed = {
            "stations": is_changed([*self.stations.values(), *self.own.values()]),
            "sections": bool(self.new_surveys),
            **{n: bool(ledger.deleted) or is_changed(ledger) for n, ledger in self.ledgers.items()},
        }
        return [name for name in SPECS if changed.get(name)]
