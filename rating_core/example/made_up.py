"""Make up the example's stations, crests and surveys. None of it describes a real place."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.units import DAYS_PER_YEAR
from .catchment import place_on, to_degrees

Rows = dict[str, list[dict[str, Any]]]

_BANK = 4.0  # m of section beyond each end of the weir
_BANKS = {"Low Banks": 0.8}  # m above the crest
_ON_ANOTHER_DATUM, _FROM_A_WRONG_MARK = "Crane Vlei", "Bench Mark"
_CLEARED = {"Dredged Pool": 9, "Fresh Cut": 0.5}  # years ago
_REBUILT = {"Raised Notch": 3}  # years ago


def years_before(today: dt.date, years: float) -> dt.date:
    return today - dt.timedelta(round(years * DAYS_PER_YEAR))


def _crests(kind: str, *sizes: tuple[float, float], **more: Any) -> list[dict[str, Any]]:
    return [{"type": kind, "width": width, "level": rise, **more} for width, rise in sizes]


_THREE_PLATES = _crests("thin_plate", (6, 0.3), (3, 0), (9, 0.6))
_TWO_PLATES = _crests("sharp_crested", (4, 0), (10, 0.3))
_THREE_CRUMPS = _crests("crump", (7, 0.3), (4, 0), (7, 0.3))
_WALLED_CRUMPS = _crests("crump", (5, 0), (12, 0.3), wall_thickness=0.4)
_FLUME = _crests(
    "sluicing_flume",
    (1.2, 0),
    side_slope=0.5,
    flume_depth=0.6,
    gauge_width=2.4,
    wall_thickness=0.15,
)
_SIDE_WEIR = _crests("crump", (5, 0.6))


@dataclass(frozen=True)
class _Site:
    name: str
    river: int
    along: float
    crests: list[dict[str, Any]]
    depths: dict[float, float]  # the pool's depth [m], by the survey's age in years
    fields: dict[str, Any] = field(default_factory=dict)


_SITES = (
    _Site(
        "Upper Heron",
        0,
        0.08,
        _crests("v_notch", (1.0, 0), notch_angle=90),
        {9: 1.7, 2: 1.5},
        {"max_stage": 0.45},
    ),
    _Site("Poplar Drift", 0, 0.21, _TWO_PLATES, {12: 1.5, 7: 1.4, 1: 1.35}, {"catchment_km2": 210}),
    _Site(
        "Mill Weir",
        0,
        0.36,
        _THREE_PLATES,
        {16: 1.5, 12: 1.27, 8: 1.0, 4: 0.8, 0.5: 0.58},
        {"stage": 0.42},
    ),
    _Site("Long Pool", 0, 0.5, _THREE_CRUMPS, {15: 1.8, 12: 1.66, 9: 1.57, 5: 1.37, 1: 1.22}),
    _Site("Red Sands", 0, 0.65, _THREE_PLATES, {14: 1.3, 8: 0.7, 1.5: 0.16}),
    _Site(
        "Old Ford", 0, 0.79, _WALLED_CRUMPS, {13: 1.5, 6: 1.0, 2: 0.62}, {"dividing_walls": "yes"}
    ),
    _Site("Heron Mouth", 0, 0.94, _crests("crump", (22, 0)), {18: 1.6, 8: 1.5}),
    _Site("Otter Springs", 1, 0.15, _crests("parshall", (0.6096, 0)), {}, {"max_stage": 0.7}),
    _Site("Fern Gully", 1, 0.6, _crests("v_crump", (8, 0), cross_slope=10), {10: 1.0, 3: 0.92}),
    _Site(
        "Reed Marsh",
        2,
        0.12,
        _crests("thin_plate", (5, 0)),
        {11: 1.2, 6: 0.95, 1: 0.62},
        {"max_stage": 0.8},
    ),
    _Site("Stony Bend", 2, 0.45, _crests("round_nose", (9, 0), flow_length=2), {9: 1.3, 2.5: 0.98}),
    _Site("Wheat Lands", 2, 0.75, _TWO_PLATES, {4: 1.3}),
    _Site(
        "High Kloof", 3, 0.1, _crests("broad_crested", (6, 0), flow_length=0.9), {12: 1.9, 7: 1.8}
    ),
    _Site(
        "Eagle Rock",
        3,
        0.36,
        [*_SIDE_WEIR, *_FLUME, *_SIDE_WEIR],
        {8: 0.5, 2: 0.4},
        {"max_stage": 1.4},
    ),
    _Site("Dry Donga", 3, 0.62, _TWO_PLATES, {10: 1.2, 2: 0.22}),
    _Site("Flood Scour", 3, 0.83, _THREE_CRUMPS, {9: 0.7, 1: 1.5}),
    _Site("Willow Head", 4, 0.15, _crests("crump", (4, 0), pool_depth=0.8), {}),
    _Site("Dredged Pool", 4, 0.58, _THREE_CRUMPS, {17: 1.5, 12: 0.9, 8: 1.55, 4: 1.46, 1: 1.38}),
    _Site("Crane Vlei", 5, 0.12, _TWO_PLATES, {9: 1.4, 1: 1.3}),
    _Site(
        "Salt Pan",
        5,
        0.42,
        _WALLED_CRUMPS,
        {11: 1.4, 3: 1.05},
        {"dividing_walls": "yes", "method": "wessels"},
    ),
    _Site("Quarry Road", 5, 0.72, _THREE_PLATES, {14: 1.6, 9: 1.42, 5: 1.31, 1: 1.12}),
    _Site("New Site", 0, 0.14, [], {}),
    _Site("Fresh Cut", 0, 0.72, _TWO_PLATES, {9: 1.4, 1.5: 0.3}),
    _Site("Bench Mark", 1, 0.37, _TWO_PLATES, {8: 1.1, 1: 1.1}),
    _Site("Raised Notch", 2, 0.29, _TWO_PLATES, {10: 1.5, 1: 1.45}),
    _Site("Old Table", 2, 0.6, _THREE_CRUMPS, {1: 1.5}),
    _Site("Leaky Plate", 3, 0.23, _TWO_PLATES, {9: 1.5, 1: 1.45}),
    _Site("Backwater", 4, 0.85, _crests("crump", (8, 0)), {7: 1.0, 2: 0.98}, {"max_stage": 1.5}),
    _Site("Low Banks", 5, 0.9, _crests("crump", (6, 0)), {8: 1.4, 2: 1.38}, {"max_stage": 1.1}),
    _Site("Settled Gauge", 1, 0.82, _TWO_PLATES, {10: 1.5, 1: 1.45}, {"calibrate": "yes"}),
)


def made_up_rows(today: dt.date) -> Rows:
    """Give the made-up stations, crests, surveys and events, as rows by table."""
    rows: Rows = {"stations": [], "crests": [], "sections": [], "events": []}
    for number, site in enumerate(_SITES, start=1):
        point, across = place_on(site.river, site.along)
        key = {"station_id": f"EX{number:02d}"}
        zero = round(1400 - 3 * point[0] + 2 * point[1], 1)
        longitude, latitude = to_degrees(point).round(6).tolist()
        where = {"longitude": longitude, "latitude": latitude}
        pool = {"weir_start": _BANK, "pool_length": 40} if site.depths else {}
        banks = {"bank_level": round(zero + _BANKS[site.name], 3)} if site.name in _BANKS else {}
        rows["stations"].append(
            {**key, "name": f"{site.name} (made up)", **where, **pool, **banks, **site.fields}
        )
        for index, crest in enumerate(site.crests, start=1):
            rows["crests"].append(
                {**key, "crest": index, **crest, "level": round(zero + crest["level"], 3)}
            )
        if site.name in _REBUILT:
            day, low, high = years_before(today, _REBUILT[site.name]), *rows["crests"][-2:]
            raised = {**low, "level": round(low["level"] + 0.05, 3)}
            rows["crests"] += [{**crest, "valid_from": day} for crest in (raised, high)]
        if site.name in _CLEARED:
            day = years_before(today, _CLEARED[site.name])
            rows["events"].append({**key, "date": day, "kind": "cleared"})
        for age, depth in site.depths.items():
            chainage, levels = _bed(site, depth, number)
            slips = {_ON_ANOTHER_DATUM: 100 - zero, _FROM_A_WRONG_MARK: 0.4}
            slip = slips.get(site.name, 0) if age == min(site.depths) else 0
            levels = (levels + zero + slip).round(3)
            upstream = np.array([across[1], -across[0]]) * 5
            metres = np.outer(chainage - chainage.mean(), across) + upstream
            places = to_degrees(point + metres / 1000).round(9)
            rows["sections"] += [
                {
                    **key,
                    "survey_date": years_before(today, age),
                    "chainage": x,
                    "elevation": z,
                    "longitude": lon,
                    "latitude": lat,
                }
                for x, z, (lon, lat) in zip(chainage.tolist(), levels.tolist(), places.tolist())
            ]
    return rows


def _bed(site: _Site, depth: float, seed: int) -> tuple[Any, Any]:
    """Give the chainages and levels of a bowl with uneven bars, between banks that never move."""
    width = sum(crest["width"] for crest in site.crests)
    share = np.linspace(0, 1, 15)
    bars = 0.09 * np.sin(7 * share + seed + 2 * depth) * np.sin(np.pi * share)
    bed = -depth * (0.55 + 0.45 * np.sin(np.pi * share) ** 0.6) + bars
    top = max(crest["level"] for crest in site.crests) + 1.4
    left_x, bank_z = np.array([0, 1.5, 3.2]), np.array([top + 0.2, top, 0.35])
    chainage = np.concatenate([left_x, _BANK + share * width, (2 * _BANK + width - left_x)[::-1]])
    return chainage.round(2), np.concatenate([bank_z, bed, bank_z[::-1]])
