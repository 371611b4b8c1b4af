"""The 95 % band that users see. It is ours, and is built on `iso_uncertainty`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.crests import Crest
from ..model.flags import Flag, has_flag
from ..model.station import Station
from ..model.station_input import method_refusal
from ..model.units import power_1_5
from ..model.vocabulary import Family, Method
from . import wrc
from .crests import formula_of
from .flow import Flow, exact_flow
from .iso_uncertainty import DROWNED_FACTOR, carried_downstream, own_heads, weighted
from .levels import Levels
from .survey_noise import POINT_NOISE

# A scale [%] for each kind of compound weir, fitted to the runs of WRC Report 442/1/95 at five
# times their size. A test repeats the fit.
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
_DROWNED_PLATE = 10.0  # %: the corrections for plates differ by so much from the USGS's curves
_NO_OTHER = 10.0  # %, where the other method has no value

MARGINS = 4  # rows of `Band.margins`
_NUDGE = 1e-5  # m
_STEP = 0.02  # % of the flow within one nudge


def coefficient_error(flow: Flow) -> Array:
    """Give the uncertainty [%] of the crests' coefficients, weighted by their flows.

    Each crest has its published figure, or else a cautious one; doubled outside its limits.
    """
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


def _method_error(flow: Flow) -> Array:
    """Give how far the method is itself out [%], at 95 % and bias included. All of it is ours.

    For a compound weir it is a shape, which says where the method is weak, times one of the
    `SCALES`. That figure from the laboratory includes the coefficient's error, for the crests that
    were tested.
    """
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
    """Give the weir's key in `SCALES`, and the shape that multiplies that scale.

    The key is empty for a single crest. Types other than Crumps go with the plates.
    """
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
    """Give h/T: the head on the lowest crest, over the step up to the next."""
    levels = flow.pool.station.levels
    step = levels[1] - levels[0] if levels[1:] else 0.0
    return (flow.levels.stage - levels[0]) / max(step, 1e-9)


def _wall_gain(flow: Flow) -> Array:
    """Give the per cent that the carried crests would add with the gauged velocity head again.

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


def drowning_error(crest: Crest, factor: Array | float) -> Array:
    """Give the error [%] of a crest's factor for drowning. A plate's grows to its whole by 0.95."""
    plate = _DROWNED_PLATE * np.minimum(20 * (1 - np.asarray(factor)), 1.0)
    is_plate = crest.type.family == Family.PLATE
    return np.maximum(DROWNED_FACTOR, plate if is_plate else 0.0) * np.less(factor, 1)


def pool_effect_error(station: Station) -> float:
    """Give how well a formula knows the effect of silt, in per cent of that effect.

    On the laboratory's compound Crumps, `wessels` and `wrc` are each out by half of it.
    """
    return 60.0 if is_compound_crump(station) else 25.0


def is_compound_crump(station: Station) -> bool:
    """Tell whether the weir is Crumps at several levels, without walls."""
    is_crump = all(crest.type.family == Family.CRUMP for crest in station.crests)
    return is_crump and len(station.levels) > 1 and not station.has_bays


def spread(flow: Flow) -> Array:
    """Give the difference [%] from the other method for a weir without walls.

    It counts only past the tested range.
    """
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
        free = Levels(stage[rows])
        own = (
            flow.discharge[rows] if flow.levels.is_stage_alone else exact_flow(pool, free).discharge
        )
        others = exact_flow(pool.by_method(other), free).discharge
        difference[rows] = np.nan_to_num(100 * np.abs(others / own - 1), nan=_NO_OTHER)
    if family != Family.PLATE:
        return weight * difference
    # Past He/Pe = 2 no formula was tested; this is what WRC's line would add if it went on.
    held = wrc.coefficient(family, np.inf)
    past = np.clip(flow.he_pe - wrc.MOST_HE_PE[family], 0.0, 4.0)
    return np.hypot(weight * difference, 100 * past * (held - wrc.coefficient(family, 1.0)) / held)


@dataclass(frozen=True, eq=False)
class Band:
    """The 95 % band of a flow, in per cent of the discharge. It is NaN where nothing flows."""

    flow: Flow

    @cached_property
    def terms(self) -> dict[str, Array]:
        """Each source of uncertainty, by name."""
        flow = self.flow
        instruments = flow.pool.station.instruments
        with np.errstate(all="ignore"):
            widths = [100 * instruments.width_error / part.crest.width for part in flow.parts]
            terms = {
                "method": _method_error(flow),
                "other methods": spread(flow),
                "head": self._slope * instruments.field_head_error,
                "width": weighted(flow, widths),
                "survey": self._survey(),
                "drowning": self._drowning(),
            }
        return {name: np.where(flow.discharge > 0, term, np.nan) for name, term in terms.items()}

    @cached_property
    def total(self) -> Array:
        """The root sum of the squares of the terms."""
        return np.sqrt(sum(term**2 for term in self.terms.values()))

    @property
    def margins(self) -> Array:
        """The four rows of margins that a volume needs.

        They are the total; all of it that does not average out of a volume; and of that, the
        survey's part and the head's.
        """
        instruments = self.flow.pool.station.instruments
        scatter = self._slope * instruments.reading_error
        lasting = (
            np.sqrt(np.maximum(x**2 - scatter**2, 0.0)) for x in (self.total, self.terms["head"])
        )
        systematic, head = lasting
        return np.array([self.total, systematic, self.terms["survey"], head])

    def _change(self, other: Flow, rows: Array | slice = slice(None)) -> Array:
        """Give the size of the difference [%] between another solution and this one."""
        return 100 * np.abs(other.discharge / self.flow.discharge[rows] - 1)

    @cached_property
    def _slope(self) -> Array:
        """The change in flow [%] for a metre in each level that was read, as a root sum square.

        Where one way is steep or has no value, the other is tried: a formula's step is no slope.
        """
        pool, levels = self.flow.pool, self.flow.levels

        def change(name: str, by: float, rows: Array) -> Array:
            own = levels.take(rows)
            if getattr(own, name) is None:
                return np.zeros(rows.size)
            rise = by if name == "stage" else 0.0
            bays = {n: stage + rise for n, stage in own.bay_stages.items()}
            nudged = replace(own, **{name: getattr(own, name) + by}, bay_stages=bays)
            return self._change(self.flow.varied(pool, nudged), rows)

        squares, flowing = np.zeros(levels.stage.size), np.flatnonzero(self.flow.discharge > 0)
        for name in ("stage", "tailwater", "crest_tapping"):
            with np.errstate(all="ignore"):
                changes = change(name, _NUDGE, flowing)
                odd = np.flatnonzero(~(changes < _STEP))
                if odd.size:
                    changes[odd] = np.fmin(changes[odd], change(name, -_NUDGE, flowing[odd]))
            squares[flowing] += np.nan_to_num(changes) ** 2
        return np.sqrt(squares) / _NUDGE

    def _survey(self) -> Array:
        """Give the change in flow [%] with the whole bed lower by a survey's noise.

        That also stands for the chance in where the one section was taken.
        """
        flow = self.flow
        if not flow.pool.station.depends_on_pool:
            return np.zeros(flow.discharge.size)
        return np.nan_to_num(self._change(flow.varied(flow.pool.lowered(POINT_NOISE), flow.levels)))

    def _drowning(self) -> Array:
        """Give the uncertainty [%] that drowning adds.

        It has ISO's terms and, if the bed downstream is assumed, the difference from the value for
        H2 = h2.
        """
        flow = self.flow
        if flow.downstream is None:
            return np.zeros(flow.discharge.size)
        own = [
            np.hypot(drowning_error(part.crest, part.factor), carried_downstream(flow, index))
            for index, part in enumerate(flow.parts)
        ]
        reach, rows = np.zeros(flow.discharge.size), np.flatnonzero(flow.rests_on_assumed_bed)
        if rows.size:
            reach[rows] = self._change(
                flow.varied(flow.pool, flow.levels.take(rows), -np.inf), rows
            )
        # Where a still tailwater gives no value, the band reaches to the free flow.
        lost = np.flatnonzero(np.isnan(reach))
        if lost.size:
            free = exact_flow(flow.pool, Levels(flow.levels.stage[lost]))
            reach[lost] = np.nan_to_num(self._change(free, lost))
        return np.hypot(weighted(flow, own), reach)
