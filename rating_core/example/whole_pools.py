"""Make up two pools that are surveyed along their length: one on sections, one by soundings."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np

from ..importing.surveys.sampling import sampled_sections, triangulated
from ..model.arrays import Array
from ..model.errors import ProblemLog
from ..model.positions import Axis, Positions, line_text
from ..model.station import Entry
from ..model.station_input import CrestInput, StationInput, make_station
from ..model.survey import Site, Survey
from .catchment import place_on, to_degrees
from .made_up import Rows, years_before

_WIDTH, _BANK = 10.0, 3.0  # m
_CRESTS = ((3.0, 0.3), (4.0, 0.0), (3.0, 0.3))  # widths and rises
_DISTANCES = (5.0, 15.0, 30.0, 48.0)


def _bed(across: Array, upstream: Any, silted: float) -> Array:
    """Give levels over the crest: a trough, with a wedge of silt and a bar on the left bank."""
    inside = np.clip(np.minimum(across - 1.5, _WIDTH + 2 * _BANK - 1.5 - across) / 1.8, 0, 1)
    bar = 0.45 * np.exp(-(((across - 5.5) / 2.2) ** 2) - ((upstream - 24) / 13) ** 2)
    floor = -1.5 + 0.004 * upstream + silted * (0.62 + 0.002 * upstream + bar)
    return 1.9 + inside * (floor - 1.9)


def whole_pool_rows(today: dt.date) -> Rows:
    """Give the two stations with their crests and their sections, as rows by table."""
    rows: Rows = {"stations": [], "crests": [], "sections": []}
    for station_id, name, river, along in (
        ("EX31", "Sand Bar", 1, 0.26),
        ("EX32", "Boat Landing", 4, 0.36),
    ):
        point, across = place_on(river, along)
        (x, y), zero = to_degrees(point).round(6).tolist(), round(1400 - 3 * point[0], 1)
        axis = Axis(x, y, float(across[0]), float(across[1]), _BANK + _WIDTH / 2, True)
        weir, key = axis.points_at(np.array([_BANK, _BANK + _WIDTH])), {"station_id": station_id}
        own = {"longitude": x, "latitude": y, "weir_start": _BANK, "weir_line": line_text(weir)}
        rows["stations"].append({**key, "name": f"{name} (made up)", **own})
        crests = [
            {"type": "thin_plate", "width": w, "level": round(zero + z, 3)} for w, z in _CRESTS
        ]
        rows["crests"] += [{**key, "crest": n, **each} for n, each in enumerate(crests, start=1)]
        ages = {12: 0.0, 6: 0.55, 0.8: 1.0} if station_id == "EX31" else {7: 0.0}
        sections = [
            _section(axis, zero, years_before(today, age), number, silted)
            for age, silted in ages.items()
            for number in range(len(_DISTANCES))
        ]
        if station_id == "EX32":
            sections += _sounded(
                axis, zero, years_before(today, 0.6), crests, sections, Site(None, weir)
            )
        for section in sections:
            origin = {"surveyed_by": section.surveyed_by, "source": section.source}
            places = zip(section.plan.x.tolist(), section.plan.y.tolist()) if section.plan else ()
            rows["sections"] += [
                {**key, **row, **origin, "longitude": lon, "latitude": lat}
                for row, (lon, lat) in zip(section.as_rows(), places)
            ]
    return rows


def _section(axis: Axis, zero: float, day: dt.date, number: int, silted: float) -> Survey:
    across, distance = (
        np.array([0, 1.5, *np.linspace(3.3, 12.7, 11), 14.5, 16]).round(2),
        _DISTANCES[number],
    )
    levels, plan = (
        (zero + _bed(across, distance, silted)).round(3),
        axis.points_at(across, distance),
    )
    about: dict[str, Any] = {"section": f"XS{number + 1}", "distance": distance}
    return Survey(day, across, levels, plan, surveyed_by="Survey team (made up)", **about)


def _sounded(
    axis: Axis,
    zero: float,
    day: dt.date,
    crests: list[dict[str, Any]],
    earlier: list[Survey],
    site: Site,
) -> list[Survey]:
    """Sample made-up soundings along the earlier survey's lines, as an import would."""
    across, upstream = np.random.RandomState(2).uniform((0, 0), (16, 55), (6000, 2)).T
    points: Positions = axis.points_at(across, upstream)
    surface = triangulated(points, zero + _bed(across, upstream, 0.25))
    log, inputs = ProblemLog(""), list(map(CrestInput.of, crests))
    entry = Entry(0, "", "", make_station(StationInput(), inputs, earlier, log, site=site))
    every = slice(None, None, 4)
    return [
        Survey(
            day,
            shots.chainage[every],
            shots.elevation[every],
            shots.plans[0].take(every),
            section=shots.section,
            distance=shots.distance,
            source="soundings (made up).csv",
        )
        for shots in sampled_sections(entry, surface, day, [])
        if shots.chainage is not None
    ]
