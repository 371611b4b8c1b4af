"""How far a method is itself out, at 95 % and bias included. All of it is ours.

For a compound weir it is a shape, which says where the method is weak, times a scale that was
fitted to the runs of WRC Report 442/1/95 at five times their size. A test repeats the fit.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..crests import formula_of
from ..numerics.arrays import Array
from ..quantities.flags import Flag, has_flag
from ..quantities.units import power_1_5
from ..stations.structure import method_refusal
from ..vocabulary import Family, Method
from . import wrc
from .flow import Flow, exact_flow
from .levels import Levels
from .uncertainty import own_heads, weighted

SCALES = {
    "plates, gauged bays": 5.6,
    "crumps, gauged bays": 2.4,
    "plates, walls": 5.7,
    "crumps, walls": 5.8,
    "crumps, walls, wessels": 5.8,
    "plates": 7.2,
    "plates, dwaf": 6.4,
    "crumps": 7.3,
    "crumps, wessels": 3.0,
    # The fit gives less; but WRC's coefficients were made from the same runs, so its figure stays.
    "plates, wrc": wrc.UNCERTAINTY,
    "crumps, wrc": wrc.UNCERTAINTY,
}
# A weir of twelve narrow plates was about so far out (Yildiz and Uijttewaal 2024, second-hand).
UNTESTED = 25.0  # %
# h/T at which the spread between methods is whole, starts to fade, returns, and is whole again.
_TESTED = {Family.PLATE: (0.9, 1.05, 4.3, 5.0), Family.CRUMP: (-1.0, 0.0, 2.33, 2.8)}
_NO_OTHER = 10.0  # %, where the other method has no value


def coefficient_error(flow: Flow) -> Array:
    """The published figure of each crest, or else a cautious one; doubled outside its limits."""
    if flow.pool.station.method == Method.WRC:
        return np.full(flow.discharge.size, wrc.UNCERTAINTY)
    figures = []
    for index, part in enumerate(flow.parts):
        formula, crest = formula_of(part.crest), part.crest
        published = formula.coefficient_uncertainty
        own = published(crest, own_heads(flow, index)) if published else np.nan
        failures = [
            x.failed for x in formula.limits(crest, part.heads) if x.flag & Flag.OUT_OF_RANGE
        ]
        is_outside = sum(failures, np.zeros(flow.discharge.size)) > 0
        figures.append(
            np.where(np.isfinite(own), own, formula.cautious_uncertainty) * (1 + is_outside)
        )
    return weighted(flow, figures)


def method_error(flow: Flow) -> Array:
    """The laboratory's figure holds the coefficient's error, for the crests that it tested."""
    kind, shape = kind_and_shape(flow)
    family = {crest.type.family for crest in flow.pool.station.crests}
    if not kind:
        own = coefficient_error(flow)
    elif len(family) == 1 and family != {None}:
        own = SCALES[kind] * shape
    else:
        own = np.hypot(SCALES[kind] * shape, coefficient_error(flow))
    return np.hypot(own, UNTESTED * has_flag(flow.flags, Flag.UNTESTED))


def kind_and_shape(flow: Flow) -> tuple[str, Any]:
    """The key of `SCALES`, which is empty for a single crest. Other types go with the plates."""
    station = flow.pool.station
    if len(station.levels) == 1 and not station.has_bays:
        return "", 1.0
    name = (
        "crumps" if all(crest.type.family == Family.CRUMP for crest in station.crests) else "plates"
    )
    if station.has_bays:
        is_carried = (
            sum((part.is_carried for part in flow.parts), np.zeros(flow.discharge.size)) > 0
        )
        if not np.any(is_carried):
            return f"{name}, gauged bays", 1.0
        kind, gentle = (
            ("crumps, walls, wessels", 8)
            if station.method == Method.WESSELS
            else (f"{name}, walls", 4)
        )
        # Among them may be readings for which every bay was gauged.
        gauged = SCALES[f"{name}, gauged bays"] / SCALES[kind]
        return kind, np.where(is_carried, np.hypot(1, _wall_gain(flow) / gentle), gauged)
    if station.method != Method.STANDARD:
        return f"{name}, {station.method}", 1.0
    if all(crest.formula in ("dwaf", "sharp_crested") for crest in station.crests):
        return "plates, dwaf", 1.0
    # These read high until the higher crest is well covered.
    return name, np.interp(_head_over_step(flow), (1.3, 2.3), (1.0, 0.5))


def _head_over_step(flow: Flow) -> Array:
    levels = flow.pool.station.levels
    step = levels[1] - levels[0] if levels[1:] else 0.0
    return (flow.levels.stage - levels[0]) / max(step, 1e-9)


def _wall_gain(flow: Flow) -> Array:
    """The per cent that the carried crests would add with the gauged bay's velocity head once more.

    Water loses energy as it turns into the low bay, most when the high crest has just spilt.
    """
    gauged = flow.parts[flow.pool.station.gauged].heads
    gain = np.abs(gauged.H - gauged.h) * np.interp(_head_over_step(flow), (1.5, 3.0), (1.0, 0.3))
    added = (
        1.9
        * part.crest.width
        * (power_1_5(part.heads.H + gain) - power_1_5(part.heads.H))
        * part.is_carried
        * part.factor
        for part in flow.parts
    )
    return 100 * sum(added) / flow.discharge


def spread(flow: Flow) -> Array:
    """Past the tested range, the difference from the other method for a weir without walls."""
    pool, stage = flow.pool, flow.levels.stage
    station, family = pool.station, pool.station.family
    if station.method != Method.WRC and (
        len(station.levels) < 2 or method_refusal(station, Method.WRC)
    ):
        return np.zeros(stage.size)
    weight = np.interp(_head_over_step(flow), _TESTED[family], (1.0, 0.0, 0.0, 1.0))
    difference, rows = np.zeros(stage.size), np.flatnonzero(weight * flow.discharge > 0)
    if rows.size:
        other = replace(
            station, method=Method.STANDARD if station.method == Method.WRC else Method.WRC
        )
        own, others = (
            exact_flow(p, Levels(stage[rows])).discharge for p in (pool, pool.by_method(other))
        )
        difference[rows] = np.nan_to_num(100 * np.abs(others / own - 1), nan=_NO_OTHER)
    if family != Family.PLATE:
        return weight * difference
    # Past He/Pe = 2 no formula was tested; this is what WRC's line would add if it went on.
    held = wrc.coefficient(family, np.inf)
    past = np.clip(flow.he_pe - wrc.MOST_HE_PE[family], 0.0, 4.0)
    return np.hypot(weight * difference, 100 * past * (held - wrc.coefficient(family, 1.0)) / held)
