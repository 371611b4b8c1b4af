"""Find what has changed since a rating was made, and the drift that each change alone causes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model.arrays import Array
from ..model.station import Station
from ..model.vocabulary import RatingSource
from ..rating.curve import CalibratedRating, Rating, calibrated, rate
from ..rating.drift import percents_from
from ..rating.in_force import InForce

_SAME = 0.0005  # m


def calibration_part(basis: InForce, now: Rating, stages: Array) -> Array:
    """Give the drift [%] at each stage that is due to calibration since the rating in force."""
    if not isinstance(now, CalibratedRating):
        return np.zeros(stages.size)
    then = basis.rating.pool.station.correction if basis.source == RatingSource.ISSUED else None
    pool = now.pool.by_method(replace(now.pool.station, correction=then))
    return percents_from(calibrated(pool, now.hydraulic).discharge(stages), now.discharge(stages))


def former_method(basis: InForce, now: Rating) -> str:
    """Name the method by which the rating in force was issued; empty if it has not changed."""
    then = basis.rating.pool.station.method_text
    has_changed = basis.source == RatingSource.ISSUED and then != now.pool.station.method_text
    return then if has_changed else ""


def flood_changes(basis: InForce, now: Rating) -> dict[str, Station]:
    """Find which of "tailwater curve" and "bank level" are new since the rating, or changed.

    Each comes with the station as it would be with that change undone. Only a stored table can lack
    them. An agency's is taken to be for free flow within the banks.
    """
    station = now.pool.station
    then = basis.rating.pool.station if basis.source == RatingSource.ISSUED else None
    undone: dict[str, Station] = {}
    if basis.is_stored and not _has_the_same_curve(then, station):
        undone["tailwater curve"] = replace(station, tailwater=then.tailwater if then else None)
    if basis.is_stored and (then.bank if then else None) != station.bank:
        undone["bank level"] = replace(station, bank=then.bank if then else None)
    return undone


def flood_parts(basis: InForce, now: Rating, stage: float) -> dict[str, float]:
    """Give the drift [%] at the stage that each of `flood_changes` alone would cause."""
    undone = flood_changes(basis, now)
    flows = {
        name: rate(replace(now.pool, station=other)).exact(stage) for name, other in undone.items()
    }
    return {name: float(percents_from(flow, now.exact(stage))[0]) for name, flow in flows.items()}


def _has_the_same_curve(then: Station | None, now: Station) -> bool:
    old, new = then.tailwater if then else None, now.tailwater
    if old is None or new is None:
        return old is new
    return np.array_equal(old.discharge, new.discharge) and np.array_equal(old.level, new.level)


def weir_changes(then: Station, now: Station) -> list[str]:
    """Describe each difference between two weirs as a clause; none for the same weir."""
    if then is now:
        return []
    if len(then.crests) != len(now.crests):
        return [f"it has {len(now.crests)} crests, where it had {len(then.crests)}"]
    rise = _datum_rise(then, now)
    changes = []
    for old, new in zip(then.crests, now.crests):
        name, raised = f"crest {new.number}", new.level - old.level
        raised += now.gauge_zero - then.gauge_zero - rise
        sizes = (abs(size - old.dimensions.get(key, size)) for key, size in new.dimensions.items())
        if new.type is not old.type:
            changes.append(f"{name} is of another type")
        elif max(sizes, default=0.0) > _SAME:
            changes.append(f"{name} has another shape")
        if abs(new.width - old.width) > _SAME:
            changes.append(f"{name} is {new.width:g} m wide, where it was {old.width:g} m")
        if abs(raised) > _SAME:
            changes.append(f"{name} is {_moved(raised)}")
    if abs(now.gauge_zero - then.gauge_zero - rise) > _SAME:
        changes.append(f"the gauge zero is {_moved(now.gauge_zero - then.gauge_zero - rise)}")
    if now.has_bays != then.has_bays:
        changes.append(f"it {'now has' if now.has_bays else 'no longer has'} dividing walls")
    return changes


def _moved(rise: float) -> str:
    return f"{abs(rise):.3f} m {'higher' if rise > 0 else 'lower'}"


def _datum_rise(then: Station, now: Station) -> float:
    """Give the rise [m] of the gauge zero that is only a change of datum, or else zero.

    It is such a change if the old survey has risen just as the gauge has.
    """
    rise, old = now.gauge_zero - then.gauge_zero, then.latest_survey
    same = next((s for s in now.surveys if old and s.date == old.date), None)
    if old is None or same is None:
        return 0.0
    return rise if abs(np.min(same.elevation) - np.min(old.elevation) - rise) <= _SAME else 0.0
