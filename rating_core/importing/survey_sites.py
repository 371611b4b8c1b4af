"""Which station a survey's shots belong to, and in what coordinate system they are."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numerics.arrays import Array
from ..quantities.units import FOOT
from ..stations.axis import Plan
from ..stations.model import Entry
from ..stations.network import FAR_FROM_STATION
from ..stations.surveys import axis_of
from ..survey_import.shots import eastings_as_written
from ..tables.parsing import Parsed
from .answers import SITE_GRID
from .coordinates import in_degrees, nearest_system
from .positions import named_systems
from .reading import Reading

# Coordinates smaller than this are a surveyor's own, and are the same at many sites.
_LOCAL_GRID = 20_000.0


def _coordinates_in(parsed: Parsed, rows: Sequence[int] | Array) -> Plan | None:
    """In degrees, or as the eastings and northings stand; NaN for a shot that has none."""
    degrees = parsed.numbers("longitude"), parsed.numbers("latitude")
    for x, y in (degrees, eastings_as_written(parsed)):
        if np.isfinite(x[rows] + y[rows]).any():
            return Plan(x[rows], y[rows], x is degrees[0])
    return None


def _is_local(plan: Plan) -> bool:
    return not plan.is_geographic and np.nanmax(np.abs([plan.x, plan.y])) < _LOCAL_GRID


def stations_by_position(reading: Reading, parsed: Parsed) -> list[str]:
    """For each shot, the nearest station within reach of it; "" for none."""
    setting, holdings = reading.setting, reading.holdings
    plan = _coordinates_in(parsed, np.arange(len(parsed)))
    nearest = np.full(len(parsed), "", object)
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


def system_for(reading: Reading, parsed: Parsed, rows: Sequence[int], entry: Entry) -> str:
    """Find the coordinate system that puts the shots at their station; else a site grid."""
    setting, proposal, plan = reading.setting, reading.proposal, _coordinates_in(parsed, rows)
    if plan is None or plan.is_geographic:
        return SITE_GRID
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
    return system or SITE_GRID
