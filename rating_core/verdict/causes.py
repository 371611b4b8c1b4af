"""The drift that one change alone would cause: the latest rating, with that change undone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..numerics.arrays import Array
from ..rating.curve import CalibratedRating, Rating, calibrated, rate
from ..rating.drift import percents_from
from ..rating.in_force import InForce
from ..stations.model import Station
from ..vocabulary import RatingSource


def calibration_part(basis: InForce, now: Rating, stages: Array) -> Array:
    """[%] at each stage, from what the gaugings have taught since the rating in force was made."""
    if not isinstance(now, CalibratedRating):
        return np.zeros(stages.size)
    then = basis.rating.pool.station.correction if basis.source == RatingSource.ISSUED else None
    pool = now.pool.by_method(replace(now.pool.station, correction=then))
    return percents_from(calibrated(pool, now.hydraulic).discharge(stages), now.discharge(stages))


def former_method(basis: InForce, now: Rating) -> str:
    """That by which the rating in force was issued; empty if it is the station's still."""
    then = basis.rating.pool.station.method_text
    return then * (basis.source == RatingSource.ISSUED and then != now.pool.station.method_text)


def flood_changes(basis: InForce, now: Rating) -> dict[str, Station]:
    """Of "tailwater curve" and "bank level", those that are new or changed, each with it undone.

    Only a stored table can lack them. An agency's is taken to be for free flow within the banks.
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
    """[%] at the stage, of each of `flood_changes`."""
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
