"""Decide which station each row of the other tables belongs to."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..numerics.arrays import Array
from ..problems.errors import Problem, listed, quoted
from ..tables.parsing import Parsed
from .axis import Plan
from .points import Points

NOBODY = -1
_MOST_STRANGERS = 5  # unknown ids that are each told of


def _loosely(station_id: str) -> str:
    """The same for W1 and w1; and for USGS-007, 007 and the 7 that a spreadsheet makes of it."""
    return re.sub(r"^(usgs-)?0*(?=\d+$)", "", station_id.casefold())


class Owners:
    """Finds rows of the stations table by station_id or by place."""

    def __init__(self, ids: Sequence[str], places: Plan | None = None) -> None:
        self.ids = ids
        self.places = places or Plan(np.empty(0), np.empty(0), True)
        self.problems: list[Problem] = []
        self._exact = {station_id: row for row, station_id in enumerate(ids) if station_id}
        self._loose: dict[str, list[int]] = {}
        for station_id, row in self._exact.items():
            self._loose.setdefault(_loosely(station_id), []).append(row)

    def find(self, station_id: str) -> int:
        if station_id in self._exact:
            return self._exact[station_id]
        similar = self._loose.get(_loosely(station_id), [])
        return similar[0] if len(similar) == 1 else NOBODY

    def of_rows(self, parsed: Parsed, points: Points | None = None, reach: float = 0.0) -> Array:
        names = parsed.texts("station_id")
        found = {name: self.find(name) for name in dict.fromkeys(names)}
        owners = np.fromiter(map(found.__getitem__, names), int, len(names))
        strangers = [name for name, row in found.items() if name and row == NOBODY]
        if strangers[_MOST_STRANGERS:]:
            text = f"no station has the ids {listed(strangers, 8)}, {len(strangers)} in all"
            self._warn("", parsed, f"{text}, so their rows were left out. Correct the id.")
        for name, row in found.items():
            if name and row == NOBODY and not strangers[_MOST_STRANGERS:]:
                text = "no station has this id, so its rows were left out. Correct the id."
                self._warn(name, parsed, text)
            elif name and row != NOBODY and name != self.ids[row]:
                self._warn(self.ids[row], parsed, f"{quoted(name)} was taken to mean this station.")
        if "" in found:
            self._adopt_unnamed(parsed, owners, points, reach)
        return owners

    def _adopt_unnamed(
        self, parsed: Parsed, owners: Array, points: Points | None, reach: float
    ) -> None:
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
            plan = Plan(points.x[near], points.y[near], self.places.is_geographic)
            distances, rows = plan.distances_from(x, y), points.row[near]
            closer = (distances <= reach) & (distances < nearest[rows])
            np.minimum.at(nearest, rows[closer], distances[closer])
            owners[rows[closer]] = station

    def _warn(self, station_id: str, parsed: Parsed, text: str) -> None:
        self.problems.append(Problem(station_id, parsed.spec.name, "station_id", text, False))


def station_places(stations: Parsed) -> Plan:
    x, y = stations.numbers("longitude").copy(), stations.numbers("latitude").copy()
    vertices = stations.table.vertices
    if vertices is None:
        return Plan(x, y, is_geographic=True)
    x[vertices.row], y[vertices.row] = vertices.x, vertices.y
    return Plan(x, y, vertices.is_geographic)


def rows_by_name(names: Sequence[str]) -> dict[str, Array]:
    """Give the positions of each name, in the order in which the names first come."""
    codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
    coded = np.fromiter(map(codes.__getitem__, names), int, len(names))
    return dict(zip(codes, group_by_owner(coded, len(codes))))


def group_by_owner(owners: Array, count: int) -> list[Array]:
    """For each station, the positions in ``owners`` that name it, in their order."""
    order = np.argsort(owners, kind="stable")
    edges = np.searchsorted(owners[order], np.arange(count + 1))
    return [order[start:stop] for start, stop in zip(edges, edges[1:])]
