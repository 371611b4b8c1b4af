"""Find the stages that occur at a station, and how far two ratings differ over them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.band import UNTESTED, coefficient_error
from ..hydraulics.floods import has_floods
from ..hydraulics.flow import exact_flow
from ..hydraulics.levels import Levels
from ..model.arrays import Array, sorted_set
from ..model.caching import cached_property
from ..model.defaults import MAX_HEAD
from ..model.flags import Flag, has_flag
from ..model.station import Station
from .curve import Rating, quickly_compared
from .stored import StoredRating

LEAST_HEAD = 0.06  # m above the lowest crest, under which drift is not counted
_LEAST_RECORD_DAYS = 300  # days of record, under which it may hold no flood


@dataclass(frozen=True)
class StageRange:
    """The stages that occur at a station, from ``low`` to ``top`` [m].

    The ``source`` of the top is "given", "banks", "record", "rating" or "assumed".
    """

    low: float
    top: float
    source: str

    def within(self, stages: Array) -> Array:
        """Keep the stages that are inside the range, and add some more so that they span it."""
        inside = stages[(stages > self.low) & (stages < self.top)]
        return sorted_set(np.concatenate([inside, self._spanning]))

    @cached_property
    def _spanning(self) -> Array:
        return np.linspace(self.low, self.top, 25)


def stage_range(station: Station) -> StageRange:
    """Give the range of stages over which a station's rating is judged."""
    lowest = station.levels[0]
    if station.is_top_given or station.bank is not None:
        top, source = station.max_stage, "given" if station.is_top_given else "banks"
    else:
        top, source = _highest_seen(station)
    return StageRange(min(lowest + LEAST_HEAD, top), top, source)


def _highest_seen(station: Station) -> tuple[float, str]:
    """Give the highest stage of the record or of the agency's table, and its source.

    Where neither tells it, the stage is assumed.
    """
    lowest, record, table = station.levels[0], station.record_summary, station.agency_rating

    def highest(stages: Array) -> float:
        """Give the highest likely stage. Others are a logger's markers, or on another datum."""
        likely = stages[(stages > lowest + 2 * LEAST_HEAD) & (stages < lowest + MAX_HEAD / 2)]
        return float(likely.max(initial=-np.inf))

    # The default is 1 m above the highest crest; but a lone notch is not meant to overflow.
    crest, *others = station.crests
    is_lone_notch = crest.type.name == "v_notch" and not others
    brim = lowest + max(up for _, up in crest.type.outline(crest)) if is_lone_notch else np.inf
    assumed = min(station.max_stage, brim)
    seen = {"rating": highest(table.stage)} if table else {}
    if record and (record.span_days >= _LEAST_RECORD_DAYS or highest(record.stage) > assumed):
        seen["record"] = highest(record.stage)
    source = max(seen, key=seen.__getitem__, default="")
    return (seen[source], source) if source and np.isfinite(seen[source]) else (assumed, "assumed")


@dataclass(frozen=True, eq=False)
class Drift:
    """The drift of a rating: 100 (Q in force / Q now - 1) at each stage.

    Where it is negative, the rating reports too little. ``rounding`` is what a table's own digits
    explain, and ``allowance`` what another sound formula would, both in per cent.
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
        """The stage of `pct`; None if there is no drift."""
        return float(self.stages[self.worst]) if self.pct else None

    @property
    def size(self) -> float:
        return abs(self.pct or 0.0)

    @property
    def counted_size(self) -> float:
        return float(self.counted.max(initial=0.0))

    def first_past(self, threshold: float) -> float | None:
        """Give the lowest stage at which the drift that counts reaches ``threshold`` [%]."""
        stages = self.stages[self.counted >= threshold]
        return float(stages[0]) if stages.size else None


def percents_from(flows: Array, now: Array) -> Array:
    """Give 100 (flows / now - 1); NaN where that is not finite."""
    with np.errstate(all="ignore"):
        percents = 100 * (flows / now - 1)
    return np.where(np.isfinite(percents), percents, np.nan)


def drift_between(in_force: Rating, now: Rating, span: StageRange) -> Drift:
    """Give the drift of the rating in force from the rating ``now``, over ``span``.

    A table is compared at its own rows, so that the gaps between them do not count as drift.
    """
    if not isinstance(in_force, StoredRating):
        old, new = quickly_compared(in_force, now)
        stages = span.within(np.concatenate([old.nodes.stage, new.nodes.stage]))
        percents = percents_from(old.discharge(stages), new.discharge(stages))
        return _allowing_for(now, Drift(stages, percents))
    return _allowing_for(now, _drift_of_table(in_force, now, span))


def _allowing_for(now: Rating, drift: Drift) -> Drift:
    """Allow for the band of an estimate or a calibration, within which it can show no drift."""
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
    """Give a table's drift at its rows. An agency's is allowed its rounding and its formula."""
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
