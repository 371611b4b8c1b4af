"""Decide which station each row belongs to, and warn of stray rows that may be its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...model.arrays import Array, as_list
from ...model.errors import ErrorKind, Problem, ProblemLog, listed, quoted
from ...model.positions import Positions
from ...model.schema.results import ID_SEPARATOR, KNOWN_AS, LAYER_RESULTS, result_names
from ...model.schema.structure import CRESTS
from ...model.station_ids import NOBODY, StationIds, likely_meant
from ..columns.cells import clean_text
from ..columns.parsing import Parsed
from ..files.table import Table
from ..headers import candidate_columns
from .surveys import Points

_MOST_UNKNOWN_IDS = 5  # unknown ids that get a warning each
_LEAST_POINTS = 3  # of a section


class Owners(StationIds):
    """A lookup of rows of the stations table, by station_id or by place."""

    def __init__(
        self,
        ids: Sequence[str],
        places: Positions | None = None,
        former: Mapping[str, int] | None = None,
    ) -> None:
        super().__init__(ids)
        self._former = former or {}
        self.places = places or Positions(np.empty(0), np.empty(0), True)
        self.problems: list[Problem] = []

    def find(self, station_id: str) -> int:
        """Give the row of the station that has this id, or that had it before a renaming."""
        row = super().find(station_id)
        return self._former.get(station_id, NOBODY) if row == NOBODY else row

    def of_rows(self, parsed: Parsed, points: Points | None = None, reach: float = 0.0) -> Array:
        """Give each row's station, or `NOBODY`. Add to ``problems`` for ids that do not match.

        A row with no id goes to the nearest station within ``reach`` [m] of its ``points``.
        """
        names = parsed.texts("station_id")
        found = {name: self.find(name) for name in dict.fromkeys(names)}
        owners = np.fromiter(map(found.__getitem__, names), int, len(names))
        unknown_ids = [name for name, row in found.items() if name and row == NOBODY]
        if unknown_ids[_MOST_UNKNOWN_IDS:]:
            text = f"no station has the ids {listed(unknown_ids, 8)}, {len(unknown_ids)} in all"
            self._warn("", parsed, f"{text}, so their rows were left out. Correct the id.")
        for name, row in found.items():
            if name and row == NOBODY and not unknown_ids[_MOST_UNKNOWN_IDS:]:
                text = "no station has this id, so its rows were left out. Correct the id."
                self._warn(name, parsed, text)
            elif name and row != NOBODY and name != self.ids[row] and name not in self._former:
                self._warn(self.ids[row], parsed, f"{quoted(name)} was taken to mean this station.")
        if "" in found:
            self._assign_unnamed(parsed, owners, points, reach)
        return owners

    def _assign_unnamed(
        self, parsed: Parsed, owners: Array, points: Points | None, reach: float
    ) -> None:
        """Give rows with no id to the nearest station, or to the only one. Warn of the rest."""
        unnamed = np.array([not name for name in parsed.texts("station_id")])
        placed = np.zeros_like(unnamed)
        if points is not None and np.isfinite(self.places.x).any():
            comparable = np.isfinite(points.x) & (points.is_geographic == self.places.is_geographic)
            placed[points.row[comparable]] = True
            self._join_nearest(owners, points, unnamed & placed, reach)
        if len(self.ids) == 1:
            owners[unnamed & ~placed] = 0
        lost = np.flatnonzero(unnamed & (owners == NOBODY))
        if lost.size:
            nearby = f" and no station within {reach:g} m" if placed[lost[0]] else ""
            self._warn(
                "",
                parsed,
                f"{lost.size} rows, from {parsed.table.place(int(lost[0]))}, name no station"
                f"{nearby}, and were left out. Give each its station.",
            )

    def _join_nearest(self, owners: Array, points: Points, wanted: Array, reach: float) -> None:
        index = np.flatnonzero(wanted[points.row])
        index = index[np.argsort(points.y[index])]
        ys = points.y[index]
        band = reach / 110_000 if self.places.is_geographic else reach
        nearest = np.full(owners.size, np.inf)
        for station in np.flatnonzero(np.isfinite(self.places.x + self.places.y)):
            x, y = self.places.x[station], self.places.y[station]
            near = index[np.searchsorted(ys, y - band) : np.searchsorted(ys, y + band, "right")]
            plan = Positions(points.x[near], points.y[near], self.places.is_geographic)
            distances, rows = plan.distances_from(x, y), points.row[near]
            closer = (distances <= reach) & (distances < nearest[rows])
            np.minimum.at(nearest, rows[closer], distances[closer])
            owners[rows[closer]] = station

    def _warn(self, station_id: str, parsed: Parsed, text: str) -> None:
        self.problems.append(Problem(station_id, parsed.spec.name, "station_id", text, False))


def former_ids(stations: Table, ids: Sequence[str]) -> dict[str, int]:
    """Give the row of each renamed station, by an id that it alone has had."""
    header = result_names(stations.headers, LAYER_RESULTS)[KNOWN_AS.name]
    cells, current = stations.column(header) if header in stations.headers else (), set(ids)
    had = [
        (name, row)
        for row, cell in enumerate(cells)
        for name in str(cell or "").split(ID_SEPARATOR)
        if name and name not in current
    ]
    counts = Counter(name for name, _ in had)
    return {name: row for name, row in had if counts[name] == 1}


def station_places(stations: Parsed) -> Positions:
    """Give each station's place: from its geometry, or else from its longitude and latitude."""
    x, y = stations.numbers("longitude").copy(), stations.numbers("latitude").copy()
    vertices = stations.table.vertices
    if vertices is None:
        return Positions(x, y, is_geographic=True)
    x[vertices.row], y[vertices.row] = vertices.x, vertices.y
    return Positions(x, y, vertices.is_geographic)


def stray_row_warnings(
    tables: Sequence[tuple[Parsed, Array]], owners: StationIds, names: Sequence[str]
) -> Iterator[Problem]:
    """Warn each station of rows that were left out, and may be its own.

    Each table comes with the owner of each of its rows. ``names`` are the stations' names.
    """
    unknown = {parsed.spec.name: _unknown_ids(parsed, row_owners) for parsed, row_owners in tables}
    unknown_ids = Counter(name for ids in unknown.values() for name in ids)
    with_crests = unknown.get(CRESTS.name, set())
    # An id with crests and more is no slip, but a station that the list leaves out.
    slips = [name for name, count in unknown_ids.items() if count == 1 or name not in with_crests]
    meant = likely_meant(slips, owners.ids, names)
    for parsed, row_owners in tables:
        yield from _unplaced(parsed, _likely_owners(parsed, row_owners, meant), owners.ids)
        yield from _unread(parsed, owners)


def _unknown_ids(parsed: Parsed, row_owners: Array) -> set[str]:
    names = parsed.texts("station_id")
    return {names[row] for row in as_list(np.flatnonzero(row_owners == NOBODY))} - {""}


def _unplaced(
    parsed: Parsed, rows_of: Mapping[int, Sequence[int]], ids: Sequence[str]
) -> Iterator[Problem]:
    """Warn each station of the rows with no owner that ``rows_of`` gives it."""
    for owner, near in rows_of.items():
        # One with no figure holds nothing to lose.
        rows = [row for row in near if parsed.row(row).keys() - {"station_id"}]
        if not rows:
            continue
        place = parsed.table.place(rows[0])
        count = f"{len(rows)} rows, from {place}," if rows[1:] else place
        text = f"{count} may be this station's, but could not be placed. Give each row its station."
        log = ProblemLog(ids[owner])
        log.left_out(parsed.spec.name, "station_id", text, ErrorKind.STRAY_ROWS)
        yield from log.problems


def _unread(parsed: Parsed, owners: StationIds) -> Iterator[Problem]:
    """Warn the stations that a left-out sheet or file names; or the network, if it names none."""
    table, ids = parsed.spec.name, owners.ids
    for why, other in parsed.table.left_out:
        ranks = candidate_columns(other.headers, parsed.spec).get("station_id")
        written = set(other.columns[ranks[0][0]]) if ranks else ()
        named = {owners.find(clean_text(cell)) for cell in written}
        for owner in sorted(named - {NOBODY}) or [NOBODY]:
            yield Problem(ids[owner] if owner != NOBODY else "", table, "", why, False)


def _likely_owners(
    parsed: Parsed, row_owners: Array, meant: Mapping[str, int]
) -> dict[int, list[int]]:
    """List, by station, the rows with no owner that are likely to be its own.

    A row is judged by the spelling of its id; and by its neighbours, unless it may start another
    station.
    """
    stray, placed = (np.flatnonzero((row_owners == NOBODY) == want) for want in (True, False))
    if not stray.size or not placed.size:
        return {}
    after, around = np.searchsorted(placed, stray), np.r_[NOBODY, row_owners[placed], NOBODY]
    above, below = around[after], around[after + 1]
    names, rows = parsed.texts("station_id"), as_list(stray)
    counts = Counter(names[row] for row in rows)
    is_of_points = "chainage" in parsed.spec.by_name and "elevation" in parsed.columns
    found: dict[int, list[int]] = {}
    for row, *pair in zip(rows, as_list(above), as_list(below)):
        name = names[row]
        is_a_fragment = is_of_points and counts[name] < _LEAST_POINTS
        is_among = not name or pair[0] == pair[1] or (is_a_fragment and name not in meant)
        neighbours = pair if is_among else []
        for owner in {*neighbours, meant.get(name, NOBODY)} - {NOBODY}:
            found.setdefault(owner, []).append(row)
    return found
