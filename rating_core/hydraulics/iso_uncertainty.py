"""ISO's uncertainty of discharge at 95 % (ISO 14139, clause 9 and annex C). See also `band`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.vocabulary import Method
from . import wrc
from .crests import formula_of
from .crests.laws import Heads
from .flow import Flow
from .solver import CrestFlow, recover_stage

DROWNED_FACTOR = 3.0
_CARRIED_UPSTREAM = 5.0
_CARRIED_DOWNSTREAM = 10.0


def uncertainty(flow: Flow) -> Array:
    """Give the uncertainty [% of the discharge]; NaN where no source covers a flowing crest."""
    with np.errstate(all="ignore"):
        squares = [sum(np.square(term) for term in terms) for terms in _terms(flow)]
        return weighted(flow, [np.sqrt(square) for square in squares])


def weighted(flow: Flow, by_crest: Any) -> Array:
    """Average a figure of each crest, weighted by the crests' discharges (ISO equation 3)."""
    pairs = zip(flow.parts, by_crest)
    return sum(np.where(p.discharge > 0, p.discharge * x, 0.0) for p, x in pairs) / flow.discharge


def _terms(flow: Flow) -> list[tuple[Any, ...]]:
    """Give each crest's terms [%] for its coefficient, head, width, drowning and carried head."""
    station = flow.pool.station
    head_error = 100 * station.instruments.head_error
    terms = []
    for index, part in enumerate(flow.parts):
        # Only a gauged crest is sure to have a gauged head whenever it flows.
        head = part.heads.h if index == station.gauged else part.heads.H
        is_reduced = np.less(part.factor, 1)
        terms.append(
            (
                _coefficient(flow, index),
                formula_of(part.crest).head_exponent * head_error / head,
                100 * station.instruments.width_error / part.crest.width,
                np.where(is_reduced, _drowning(flow, part, head_error), 0.0),
                _carrying(flow, index),
            )
        )
    return terms


def _coefficient(flow: Flow, index: int) -> Any:
    """Give the uncertainty [%] of a crest's coefficient; NaN where none is published."""
    station, part = flow.pool.station, flow.parts[index]
    if station.method == Method.WRC:
        in_range = flow.he_pe <= wrc.MOST_HE_PE[station.family]
        return np.where(in_range, wrc.UNCERTAINTY, np.nan)
    published = formula_of(part.crest).coefficient_uncertainty
    return published(part.crest, own_heads(flow, index)) if published else np.nan


def own_heads(flow: Flow, index: int) -> Heads:
    """Give a crest's heads with h as it stands in its own approach, for Cv = (H/h)^1.5."""
    station, part = flow.pool.station, flow.parts[index]
    if not station.has_bays:
        # One approach has one Cv: that of the lowest crest.
        low = min(flow.parts, key=lambda other: other.crest.level).heads
        return replace(part.heads, h=part.heads.H * low.h / low.H)
    if not np.any(part.is_carried):
        return part.heads
    level = part.crest.level
    energy = part.heads.H + level
    stage = recover_stage(
        flow.pool.bays[index], energy, level, lambda _, rows: part.discharge[rows]
    )
    return replace(part.heads, h=np.where(part.is_carried, stage - level, part.heads.h))


def _drowning(flow: Flow, part: CrestFlow, head_error: float) -> Any:
    """Give the uncertainty [%] of a crest's factor for drowning."""
    if flow.downstream is None:
        return 0.0
    tapping, tailwater = flow.downstream.tapping, flow.downstream.tailwater
    second_head = np.where(np.isfinite(tapping), tapping, tailwater - part.crest.level)
    # Our choice: a tailwater barely over the crest cannot matter more than its whole effect.
    second = np.minimum(1.5 * head_error / np.abs(second_head), 100 * (1 / part.factor - 1))
    return np.hypot(DROWNED_FACTOR, second)


def _carrying(flow: Flow, index: int) -> Any:
    """Give the uncertainty [%] that comes of taking a crest's heads from another bay."""
    if flow.pool.station.method == Method.WRC:
        return 0.0
    downstream = carried_downstream(flow, index)
    # ISO 9.5.4: the head goes to the tapped crest before the submergence comes back.
    by_tapping = (
        (downstream > 0) & np.isfinite(flow.downstream.tapping) if flow.downstream else False
    )
    return np.hypot(_CARRIED_UPSTREAM * (_is_carried(flow, index) | by_tapping), downstream)


def carried_downstream(flow: Flow, index: int) -> Any:
    """Give the uncertainty [%] of a drowned crest whose submergence was found in another bay."""
    station, part = flow.pool.station, flow.parts[index]
    if flow.downstream is None:
        return 0.0
    is_away = np.where(
        np.isfinite(flow.downstream.tapping),
        not flow.downstream.shares_tapping(part.crest),
        _is_carried(flow, index) & station.has_bays,
    )
    return _CARRIED_DOWNSTREAM * (np.less(part.factor, 1) & is_away)


def _is_carried(flow: Flow, index: int) -> Any:
    """Mark the readings at which a crest's head comes from another crest's gauge."""
    station, part = flow.pool.station, flow.parts[index]
    is_gauged = _is_same_crest(part, flow.parts[station.gauged])
    return np.logical_and(not is_gauged, part.is_carried if station.has_bays else True)


def _is_same_crest(one: CrestFlow, other: CrestFlow) -> bool:
    """Tell whether two crests are of one kind, level and height, which ISO treats as one crest."""
    alike = one.crest.type is other.crest.type and one.crest.level == other.crest.level
    return one is other or (alike and abs(one.heads.P - other.heads.P) < 0.01)
