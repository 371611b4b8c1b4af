"""Which station a survey's shots belong to, which section is its pool, and on what grid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array
from ..pool.checks import is_near_crests
from ..quantities.units import FOOT, LENGTH_UNITS
from ..stations.axis import Plan
from ..stations.model import Entry
from ..stations.network import FAR_FROM_STATION
from ..stations.surveys import axis_of
from ..tables.parsing import Parsed
from . import clues
from .coordinates import in_degrees, nearest_system
from .positions import named_systems
from .proposal import SITE_GRID
from .reading import Reading

# Coordinates smaller than this are a surveyor's own, and are the same at many sites.
_LOCAL_GRID = 20_000.0
_SAME_SECTION = 3.0  # m between two surveys of one section, on average


def coordinates_in(parsed: Parsed, rows: Sequence[int] | Array) -> Plan | None:
    """In degrees, or as the eastings and northings stand; NaN for a shot that has none."""
    for first, second in (("longitude", "latitude"), ("easting", "northing")):
        x, y = parsed.numbers(first)[rows], parsed.numbers(second)[rows]
        if np.isfinite(x + y).any():
            return Plan(x, y, first == "longitude")
    return None


def _is_local(plan: Plan) -> bool:
    return not plan.is_geographic and np.nanmax(np.abs([plan.x, plan.y])) < _LOCAL_GRID


def stations_by_position(reading: Reading, parsed: Parsed) -> list[str]:
    """For each shot, the nearest station within reach of it; "" for none."""
    setting, holdings = reading.setting, reading.holdings
    plan, nearest = coordinates_in(parsed, np.arange(len(parsed))), np.full(len(parsed), "", object)
    if plan is None or _is_local(plan):
        return list(nearest)
    trials = [(plan, holdings.places)]
    if not plan.is_geographic:
        said, named = reading.proposal.said.crs, named_systems(reading, parsed)
        systems = [said] if said else [*named, *setting.usual_systems]
        trials = [
            (in_degrees(setting.systems, s, plan.x, plan.y)[0], holdings.places) for s in systems
        ]
        axes = {station_id: axis_of(surveys) for station_id, surveys in holdings.surveys.items()}
        on_grid = {s: (a.x, a.y) for s, a in axes.items() if a and not a.is_geographic}
        trials += [(Plan(plan.x * f, plan.y * f, False), on_grid) for f in (1, FOOT)]
    for trial, places in trials:
        least = np.full(len(parsed), holdings.network.options.join_distance)
        for station_id, place in places.items():
            distances = trial.distances_from(*place)
            nearest[distances < least], least = station_id, np.fmin(least, distances)
        if nearest.any():
            break
    return list(nearest)


@dataclass(frozen=True)
class Grid:
    """How a table's eastings and northings are read: in a system, or as so many metres each."""

    reading: Reading
    system: str
    scale: float

    def plans(self, plan: Plan) -> tuple[Plan, Plan]:
        """As given, then with the axes exchanged."""

        def placed(x: Array, y: Array) -> Plan:
            if plan.is_geographic:
                return Plan(x, y, True)
            if self.system:
                return Plan(*self.reading.setting.systems.to_degrees(self.system, x, y), True)
            return Plan(x * self.scale, y * self.scale, False)

        return placed(plan.x, plan.y), placed(plan.y, plan.x)


def grid_scale(reading: Reading) -> float:
    """The metres in one of a site grid's units."""
    return LENGTH_UNITS[reading.proposal.chosen.units.get("easting", "m")]


def grid_for(reading: Reading, parsed: Parsed, rows: Sequence[int], entry: Entry) -> Grid:
    """The system that puts the shots at their station; else a site grid."""
    setting, proposal, plan = reading.setting, reading.proposal, coordinates_in(parsed, rows)
    scale = grid_scale(reading)
    if plan is None or plan.is_geographic:
        return Grid(reading, SITE_GRID, scale)
    named, axis = named_systems(reading, parsed), axis_of(entry.surveys)
    place, system = reading.holdings.places.get(entry.station_id), proposal.said.crs
    if system is None and place and not _is_local(plan) and (axis is None or axis.is_geographic):
        x, y = (values[np.isfinite(plan.x + plan.y)] for values in (plan.x, plan.y))

        def nearest(candidates: Sequence[str]) -> str | None:
            return nearest_system(setting.systems, candidates, x, y, place, FAR_FROM_STATION)

        # Datums differ by metres, so one that is in use already outranks any other.
        system = (
            nearest(named)
            or nearest(setting.usual_systems)
            or nearest(setting.systems.around(*place))
        )
        if system and system not in named:
            label = setting.systems.label(system)
            proposal.notes.append(f"In {label} its shots lie at the station, so that was taken.")
    if system:
        setting.usual_systems = list(dict.fromkeys([*setting.usual_systems, system]))
    proposal.has_eastings = True
    proposal.systems = list(dict.fromkeys([*named, *setting.usual_systems]))
    proposal.guess(crs=system or SITE_GRID)
    if not system:
        reading.settle_unit_of_site_grid(parsed)
    return Grid(reading, system or SITE_GRID, scale)


def guess_section(
    reading: Reading, parsed: Parsed, sections: Mapping[str, Array], entry: Entry, grid: Grid
) -> str | None:
    """By its name, by the station's earlier surveys, by its levels, or by the station's place."""
    names = {name: name for name in sections}
    own = reading.holdings.own[entry.station_id].values.values()
    texts = [entry.station_id, entry.name, *(cell for cell in own if isinstance(cell, str))]
    called = set(map(clues.plain, texts))
    axis = axis_of(entry.surveys)
    earlier = next((survey.plan for survey in entry.surveys if survey.plan is not None), None)
    plans = {
        name: grid.plans(plan)
        for name, rows in sections.items()
        if (plan := coordinates_in(parsed, rows))
    }
    if earlier and axis and any(p[0].is_geographic == axis.is_geographic for p in plans.values()):
        gaps = {name: min(_gap(plan, earlier) for plan in both) for name, both in plans.items()}
        return _clearly_least(gaps, _SAME_SECTION)
    levels = {name: parsed.numbers("elevation")[rows] for name, rows in sections.items()}
    for found in (
        [name for name in sections if clues.plain(name) in called],
        [name for name in sections if clues.named_in(name, {"": entry.station_id})],
        clues.named_in(reading.clues[0], {k: n for k, n in names.items() if not n.isdigit()}),
        [name for name in sections if suits_crests(entry, levels[name])],
    ):
        if len(found) == 1:
            return found[0]
    place = reading.holdings.places.get(entry.station_id)
    if place is None or not any(both[0].is_geographic for both in plans.values()):
        return None
    distances = {
        name: float(np.fmin.reduce([plan.distances_from(*place) for plan in both], axis=None))
        for name, both in plans.items()
    }
    # A station's position is seldom better than some metres.
    return _clearly_least({name: d + 3 for name, d in distances.items()}, FAR_FROM_STATION)


def suits_crests(entry: Entry, levels: Array) -> bool:
    levels = levels[np.isfinite(levels)]
    return bool(entry.station and levels.size and is_near_crests(entry.station, levels))


def _gap(plan: Plan, earlier: Plan) -> float:
    """How far [m] the earlier survey's points usually are from the nearest of these."""
    step = max(earlier.x.size // 20, 1)
    pairs = zip(earlier.x[::step], earlier.y[::step])
    return float(np.median([np.fmin.reduce(plan.distances_from(x, y)) for x, y in pairs]))


def _clearly_least(distances: Mapping[str, float], most: float) -> str | None:
    ranked = sorted((d, name) for name, d in distances.items() if np.isfinite(d))
    is_clear = ranked and ranked[0][0] <= most and all(d > 2 * ranked[0][0] for d, _ in ranked[1:])
    return ranked[0][1] if is_clear else None
