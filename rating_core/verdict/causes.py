"""Find what has changed since a rating was made, and the drift that each change alone causes."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..hydraulics.band import is_compound_crump, pool_effect_error
from ..hydraulics.bulk import exact_discharge
from ..hydraulics.survey_noise import POINT_NOISE
from ..model.arrays import Array
from ..model.errors import counted
from ..model.station import Station, formula_name
from ..model.vocabulary import Family, Method, RatingSource
from ..rating.curve import CalibratedRating, Rating, calibrated, rate
from ..rating.drift import Drift, percents_from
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
    if basis.source != RatingSource.ISSUED:
        return ""
    then, station = basis.rating.pool.station, now.pool.station
    if then.method_text != station.method_text:
        return then.method_words
    can_drown = then.tailwater and any(c.type.family == Family.PLATE for c in then.crests)
    has_changed = can_drown and then.drowned_method != station.drowned_method
    return (
        f"the {formula_name(then.drowned_method)} correction for drowned plates"
        if has_changed
        else ""
    )


def is_by_former_default(basis: InForce, station: Station) -> bool:
    """Tell whether the rating in force differs in method only as the defaults have changed."""
    then = basis.rating.pool.station
    if then.method_text != station.method_text:
        return then.method_text == station.by_former_defaults.method_text
    return (then.drowned_method, station.drowned_method) == ("wessels", "blend")


def drift_margin(basis: InForce, drift: Drift, now: Rating, pool_pct: float | None) -> float | None:
    """Give the 95 % margin of a drift, in points. The method is ours.

    It holds the noise of the two surveys, what the method does not know of the effect of silt,
    and what a table's rounding, its formula or a calibration leave open.
    """
    if drift.worst is None:
        return None
    station, worst, own = now.pool.station, drift.worst, pool_pct or 0.0
    allowed = np.broadcast_to(np.hypot(drift.rounding, drift.allowance), drift.stages.shape)[worst]
    if not station.depends_on_pool or basis.rating is now:
        return float(allowed)
    top = drift.stages[np.isfinite(drift.percents)][-1:]  # where noise tells most
    deeper = exact_discharge(now.pool.lowered(POINT_NOISE), top)
    noise = math.sqrt(2) * np.nan_to_num(percents_from(deeper, now.roughly_exact(top)))[0]
    method = abs(own) * pool_effect_error(station) / 100
    if basis.pool and own and is_compound_crump(station):
        # In the laboratory, a Crump's drift is a third of the way from wessels to wrc.
        is_wrc = station.method == Method.WRC
        other = replace(station, method=Method.WESSELS if is_wrc else Method.WRC)
        stage = drift.stages[worst : worst + 1]
        flows = (exact_discharge(pool.by_method(other), stage) for pool in (basis.pool, now.pool))
        method = np.fmax(method, abs(percents_from(*flows)[0] - own) * (2 if is_wrc else 1) / 3)
    return math.hypot(noise, method, allowed)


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
        return [f"it has {counted(len(now.crests), 'crest')}, where it had {len(then.crests)}"]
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
