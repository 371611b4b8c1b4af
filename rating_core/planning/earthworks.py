"""How much to dig, and what more silt would do. The models of the bed are ours."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..base.caps import MAX_HEAD
from ..base.problems import InputError, station_error
from ..pool.bed import Bed
from ..rating.curve import Rating, rate
from ..rating.drift import Drift, drift_between, first_new_failure
from ..verdict.assessment import Assessment

_PRECISION = 0.001  # m


@dataclass(frozen=True, eq=False)
class Dig:
    """Silt to take out, down to ``level`` on the station's datum but never below the rated bed."""

    summary: str
    level: float | None = None
    area: float | None = None  # m2
    volume: float | None = None  # m3
    drift_after: float | None = None
    bed: Bed | None = None


@dataclass(frozen=True, eq=False)
class FurtherSilt:
    """The rating under ``depth`` more silt, and the drift of the rating in force from it."""

    depth: float
    rating: Rating
    drift: Drift
    too_shallow_from: float | None


def last_passing(passes: Callable[[float], bool], good: float, bad: float) -> float:
    """The level or depth, to a millimetre, at which ``passes`` stops being true."""
    while abs(bad - good) > _PRECISION:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good


def further_silt(assessment: Assessment, depth: float) -> FurtherSilt:
    """Silt settles evenly on the latest bed, no higher than the highest crest."""
    if not 0 <= depth <= MAX_HEAD:
        raise InputError(f"The depth of further silt must be from 0 to {MAX_HEAD:g} m.")
    history = assessment.ratings
    pool = history.latest.pool
    if pool.bed is None:
        text = "there is no pool to silt up. Add a survey."
        raise station_error(assessment.station_id, "sections", "", text)
    rating = rate(pool.with_bed(pool.bed.silted(depth, history.station.levels[-1])))
    drift = drift_between(history.in_force, rating)
    return FurtherSilt(depth, rating, drift, first_new_failure(history.in_force, rating))


def plan_dig(
    assessment: Assessment, tolerance: float | None = None, pool_length: float | None = None
) -> Dig:
    """The least digging that brings drift under ``tolerance`` [%]; default: that for watch."""
    history, station = assessment.ratings, assessment.station
    tolerance = assessment.thresholds.watch if tolerance is None else tolerance
    rated, latest = history.in_force.pool.bed, history.latest.pool.bed
    if assessment.drift is None or rated is None or latest is None:
        return Dig("Two surveys are needed to say what to dig.")
    if assessment.drift.size < tolerance and assessment.newly_shallow_from is None:
        return Dig(f"Nothing need be dug: drift is under {tolerance:g} %.", area=0.0, volume=0.0)
    floor = rated.extended_by(latest)

    def dug_to(level: float) -> Bed:
        return latest.merged(floor.merged(floor.flat(level), np.maximum), np.minimum)

    def rating_at(level: float) -> Rating:
        return rate(history.latest.pool.with_bed(dug_to(level)))

    def suffices(level: float) -> bool:
        rating = rating_at(level)
        is_close = drift_between(history.in_force, rating).size < tolerance
        return is_close and first_new_failure(history.in_force, rating) is None

    deepest, top = float(rated.z.min()), float(latest.z.max())
    if not suffices(deepest):
        return Dig(
            "Digging cannot restore this rating, for the pool "
            "has scoured or widened. Issue a new one."
        )
    level = last_passing(suffices, deepest, top)
    bed = dug_to(level)
    area = bed.area_below(top) - latest.area_below(top)
    length = pool_length or station.pool_length
    volume = area * length if length else None
    amount = (
        f"about {volume:,.0f} m³ over {length:g} m" if volume else "give pool_length for the volume"
    )
    return Dig(
        f"Dig the silt out to level {level + station.gauge_zero:.2f} m, "
        "but no deeper than the rated "
        f"bed, to bring drift under {tolerance:g} % and keep the method "
        f"in range: {area:.1f} m² of the section; {amount}.",
        level + station.gauge_zero,
        area,
        volume,
        drift_between(history.in_force, rating_at(level)).pct,
        bed,
    )
