"""How far one rating is from another, and how much of that counts."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..discharge.flow import exact_flow
from ..discharge.levels import Levels
from ..discharge.method_error import UNTESTED, coefficient_error
from ..discharge.river import has_floods
from ..lazy import cached_property
from ..numerics.arrays import Array
from ..quantities.flags import Flag, has_flag
from .curve import Rating, quickly_compared
from .stage_range import StageRange
from .stored import StoredRating


@dataclass(frozen=True, eq=False)
class Drift:
    """100 (Q in force / Q now - 1) at each stage. Negative: the rating reports too little.

    ``rounding`` is what a table's own digits explain, and ``allowance`` what another sound
    formula would, both in per cent.
    """

    stages: Array
    percents: Array
    rounding: Array | float = 0.0
    allowance: Array | float = 0.0

    @cached_property
    def past_rounding(self) -> Array:
        """Its size at each stage, less the rounding; below zero where that explains it all."""
        return np.abs(self.percents) - self.rounding

    @cached_property
    def counted(self) -> Array:
        """Its size at each stage where it passes the allowance, and zero elsewhere."""
        return np.where(self.past_rounding > self.allowance, np.abs(self.percents), 0.0)

    @cached_property
    def worst(self) -> int | None:
        """The index of the stage of `pct`."""
        if np.isnan(self.percents).all():
            return None
        sizes = self.counted if self.counted.any() else self.past_rounding
        return int(np.fmax(sizes, -np.inf).argmax())

    @property
    def pct(self) -> float | None:
        """The drift where it is largest in size, among the stages at which it counts."""
        return None if self.worst is None else float(self.percents[self.worst])

    @property
    def at(self) -> float | None:
        return float(self.stages[self.worst]) if self.pct else None

    @property
    def size(self) -> float:
        return abs(self.pct or 0.0)

    @property
    def counted_size(self) -> float:
        return float(self.counted.max(initial=0.0))

    def first_past(self, threshold: float) -> float | None:
        """The lowest stage at which it counts for this much."""
        stages = self.stages[self.counted >= threshold]
        return float(stages[0]) if stages.size else None


def percents_from(flows: Array, now: Array) -> Array:
    with np.errstate(all="ignore"):
        percents = 100 * (flows / now - 1)
    return np.where(np.isfinite(percents), percents, np.nan)


def drift_between(in_force: Rating, now: Rating, span: StageRange) -> Drift:
    """A table is compared at its own rows, so that the gaps between them do not count as drift."""
    if not isinstance(in_force, StoredRating):
        old, new = quickly_compared(in_force, now)
        stages = span.within(np.concatenate([old.nodes.stage, new.nodes.stage]))
        percents = percents_from(old.discharge(stages), new.discharge(stages))
        return _allowing_for(now, Drift(stages, percents))
    return _allowing_for(now, _drift_of_table(in_force, now, span))


def _allowing_for(now: Rating, drift: Drift) -> Drift:
    """Neither an estimate nor a calibration can show drift that is within its own band."""
    if has_floods(now.pool):
        is_estimate = has_flag(now.flags(drift.stages), Flag.ESTIMATED)
        if is_estimate.any():
            band = np.nan_to_num(now.uncertainty(drift.stages)) * is_estimate
            drift = replace(drift, rounding=drift.rounding + band)
    correction = now.pool.station.correction
    if correction is not None:
        drift = replace(drift, allowance=correction.margin_at(drift.stages + correction.shift))
    return drift


def _drift_of_table(in_force: StoredRating, now: Rating, span: StageRange) -> Drift:
    rows = in_force.rows
    inside = (rows.stage >= span.low - 1e-9) & (rows.stage <= span.top + 1e-9)
    stages = rows.stage[inside]
    latest = now.discharge(stages)
    percents = percents_from(rows.discharge[inside], latest)
    if in_force.is_ours or not stages.size:
        return Drift(stages, percents)
    flow = exact_flow(now.pool, Levels(stages))
    with np.errstate(all="ignore"):
        allowance = np.fmax(coefficient_error(flow), UNTESTED * has_flag(flow.flags, Flag.UNTESTED))
    # A row that is rounded to nothing is out by 100 %, and is so by its rounding alone.
    rounding = np.where(rows.discharge[inside] > 0, in_force.rounding[inside], 0.0)
    first = np.flatnonzero(rows.discharge > 0)[:1]
    last_digit = (in_force.rounding[first] * rows.discharge[first]).sum() / 50
    is_rounded_away = (rows.discharge[inside] == 0) & (latest < last_digit)
    return Drift(stages, np.where(is_rounded_away, np.nan, percents), rounding, allowance)
