"""Check each limit of a station's formulae and of ISO 14139, and find where it fails."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..hydraulics.crests.laws import Limit
from ..hydraulics.flow import exact_flow
from ..hydraulics.levels import Levels
from ..model.arrays import Array, true_runs
from ..model.flags import Flag, has_flag
from ..model.station import Station
from ..rating.curve import Rating

_MOST_STEP = 0.5  # m
_LEAST_WALL = 0.3  # m


@dataclass(frozen=True)
class Compliance:
    """The result of checking one limit.

    ``outcome`` is "met", "not met", "note" (exceeded, but raises no flag) or "not known".
    """

    subject: str
    limit: str
    outcome: str
    where: str = ""


def check_compliance(rating: Rating) -> list[Compliance]:
    """Check every limit of the formulae, the pool and the structure, up to max_stage."""
    station = rating.pool.station
    stages = rating.nodes.stage[rating.nodes.stage <= station.max_stage]
    flow = exact_flow(rating.pool, Levels(stages))
    with np.errstate(all="ignore"):
        checks = [(c.subject, c.limit, c.failed) for c in flow.checks()]
    flags = rating.flags(stages)
    for text, flag in (
        ("the weir controls the level", Flag.NO_CONTROL),
        ("the survey reaches above the water", Flag.SECTION_SHORT),
    ):
        checks.append(("Pool", Limit(text, False, flag, np.nan), has_flag(flags, flag)))
    rows = []
    for subject, limit, failed in checks:
        text, flag = limit.text, limit.flag
        if rating.pool.bed is None and (np.isnan(limit.value).all() or flag == Flag.HIGH_FROUDE):
            rows.append(Compliance(subject, text, "not known", "there is no survey"))
        elif failed.any():
            rows.append(
                Compliance(subject, text, "not met" if flag else "note", _ranges(stages, failed))
            )
        else:
            rows.append(Compliance(subject, text, "met"))
    return rows + structure_compliance(station)


def _ranges(stages: Array, failed: Array) -> str:
    spans = [f"{stages[a]:.2f} to {stages[b - 1]:.2f}" for a, b in true_runs(failed)]
    return f"stages {', '.join(dict.fromkeys(spans))} m"


def structure_compliance(station: Station) -> list[Compliance]:
    """Check a compound structure against ISO 14139, 5.2.3 and 7.4."""
    if len(station.crests) < 2:
        return []

    def row(limit: str, is_met: bool | None, found: str) -> Compliance:
        outcome = "not known" if is_met is None else "met" if is_met else "not met"
        return Compliance("ISO 14139", limit, outcome, "" if is_met else found)

    crests = station.crests
    step = max(abs(a.level - b.level) for a, b in zip(crests, crests[1:]))
    rows = [
        row("walls divide the crests", station.has_bays, "the standard does not cover this weir"),
        row(f"step between crests ≤ {_MOST_STEP} m", step <= _MOST_STEP + 1e-9, f"{step:.2f} m"),
    ]
    if station.has_bays:
        wall = min((c.wall_thickness for c in crests if c.wall_thickness is not None), default=None)
        found = "give the walls' thickness" if wall is None else f"{wall:.2f} m"
        rows.append(
            row(
                f"walls ≥ {_LEAST_WALL} m thick",
                None if wall is None else wall >= _LEAST_WALL,
                found,
            )
        )
        distance = crests[0].tapping_distance
        head = station.max_stage - crests[station.gauged].level
        found = f"{distance:.2f} m" if distance else "give the distance to the gauge"
        is_far_enough = distance >= 2 * head if distance else None
        rows.append(row("gauge at least twice the greatest head upstream", is_far_enough, found))
    return rows
