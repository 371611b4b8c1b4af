"""Find the energy level, and from it each crest's flow, for whole arrays of readings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Callable, Union

import numpy as np

from ..model.arrays import Array
from ..model.bed import AreaCurve
from ..model.crests import Crest
from ..model.station import Station
from ..model.units import power_1_5, velocity_head
from ..model.vocabulary import Method
from . import wessels, wrc
from .crests import formula_of
from .crests.laws import Heads
from .levels import Levels
from .pool import Pool
from .roots import Rows, smallest_fixed_point

ALL = slice(None)
# The flow of each crest, from the velocity head, for the readings in ``rows``.
Law = Callable[[Array, Rows], Union[list[Array], Array]]

_MOST_H_OVER_P = 2.5  # Kindsvater and Carter's limit
_WIDEST = 4.99  # times a notch's width: a wider channel contracts its flow no further


@dataclass(frozen=True, eq=False)
class CrestFlow:
    """One crest's part in the solution. ``is_carried`` where its head came from another bay."""

    crest: Crest
    heads: Heads
    discharge: Array
    is_carried: Array | bool = False
    factor: Array | float = 1.0
    is_drowned: Array | bool = False  # past the last published ratio
    is_bridged: Array | bool = False  # on the way across a step or a fold


# Solves the bay of one crest, by its index, from the stage gauged in it.
Gauge = Callable[[int, Array], CrestFlow]


@dataclass(frozen=True, eq=False)
class Solver:
    """The solver of modular flow.

    ``counted_at`` is the stage that says which crests WRC's Pe counts.

    ``is_bridged`` crosses the steps of the formulae, which a head lowered by drowning may pass.
    """

    pool: Pool
    counted_at: Array | None = None
    is_bridged: bool = False

    @property
    def has_steps(self) -> bool:
        """Whether ``is_bridged`` can make a difference."""
        station = self.pool.station
        if station.method == Method.STANDARD:
            return any(formula_of(crest).continuous for crest in station.crests)
        return station.method == Method.WESSELS and station.has_bays

    @property
    def is_divided(self) -> bool:
        """Whether the weir is solved bay by bay, and not as one section."""
        station = self.pool.station
        return station.has_bays or station.crests[station.gauged].type.is_gauged_inside

    @property
    def has_one_law(self) -> bool:
        """Whether the flow is just `law` at one velocity head."""
        return not self.is_divided and self.pool.station.method != Method.WESSELS

    def solve(self, levels: Levels) -> list[CrestFlow]:
        """Give each crest's modular flow at these levels."""
        return (
            self.bay_by_bay(levels, self.gauged_bay)
            if self.is_divided
            else self.whole_section(levels.stage)
        )

    def law(self, stage: Array) -> Law:
        """Give the `Law` of a weir without walls, at these stages."""
        station = self.pool.station
        if station.method == Method.WRC and station.rates_notch_alone:
            return self._with_notch_alone(self._wrc_law(stage), stage)
        if station.method == Method.WRC:
            return self._wrc_law(stage)
        return self.standard_law(range(len(station.crests)), stage)

    def heads(self, index: int, stage: Array, energy: Array) -> Heads:
        """Give one crest's heads, from the stage and the energy level."""
        level = self.pool.station.crests[index].level
        depth, channel = self.pool.depths[index], self.pool.channel_widths[index]
        return Heads(stage - level, energy - level, depth, channel)

    def flow(self, index: int, stage: Array, energy: Array) -> Array:
        """Give one crest's discharge [m3/s], by its own formula."""
        crest = self.pool.station.crests[index]
        continuous = formula_of(crest).continuous if self.is_bridged else None
        return (continuous or formula_of(crest).discharge)(crest, self.heads(index, stage, energy))

    def is_on_bridge(self, part: CrestFlow) -> Array | bool:
        """Mark where the crest's modular flow is not that of the published formulae."""
        crest, continuous = part.crest, formula_of(part.crest).continuous
        if not (self.is_bridged and self.has_steps):
            return False
        if continuous:
            return continuous(crest, part.heads) != formula_of(crest).discharge(crest, part.heads)
        station = self.pool.station
        if station.method != Method.WESSELS or crest is not station.crests[station.gauged]:
            return False
        return np.abs(self._entrance_gain(part) - Solver(self.pool)._entrance_gain(part)) > 0

    def standard_law(self, indices: Sequence[int], stage: Array) -> Law:
        """Give the `Law` that rates each of these crests by its own formula."""
        return lambda x, rows: [self.flow(i, stage[rows], stage[rows] + x) for i in indices]

    def _wrc_law(self, stage: Array) -> Law:
        """Give the `Law` of the WRC method, in which all the crests share one coefficient."""
        crests = self.pool.station.crests
        wet = self.pool.overtopped(stage if self.counted_at is None else self.counted_at)
        levels, widths = np.array([(crest.level, crest.width) for crest in crests]).T[:, :, None]
        family = self.pool.station.family
        still_head = np.maximum(stage - wet.mean_level, 0.0)
        per_depth = 1 / np.maximum(wet.pe, 1e-30)
        angle_irons = [
            index for index, crest in enumerate(crests) if crest.type.name == "sharp_crested"
        ]

        def law(x: Array, rows: Rows) -> Array:
            H = (stage[rows] + x) - levels
            shares = widths * power_1_5(H)
            if angle_irons:
                shares[angle_irons] *= wrc.angle_iron_factor(H[angle_irons])
            return wrc.coefficient(family, (still_head[rows] + x) * per_depth[rows]) * shares

        return law

    def _with_notch_alone(self, law: Law, stage: Array) -> Law:
        """Rate the low notch as a lone crest until a second level flows. WRC tested none so."""
        is_low = is_notch_alone(
            self.pool.station, stage if self.counted_at is None else self.counted_at
        )
        if not is_low.any():
            return law
        notches = low_notches(self.pool)

        def either(x: Array, rows: Rows) -> Array:
            flows, low = np.asarray(law(x, rows)), is_low[rows]
            flows[:, low] = 0.0
            for index, (crest, depth, channel) in notches.items():
                head = stage[rows][low] - crest.level
                # As in WRC's method, the coefficient is held where the pool is too shallow.
                held: Any = np.maximum(depth, head / _MOST_H_OVER_P)
                heads = Heads(head, head + x[low], held, channel)
                flows[index, low] = formula_of(crest).discharge(crest, heads)
            return flows

        return either

    def whole_section(self, stage: Array, x: Array | None = None) -> list[CrestFlow]:
        """Solve a weir without walls at the velocity head ``x``; by default the modular flow's."""
        station, law = self.pool.station, self.law(stage)
        x = approach_head(law, self.pool.section, stage, station.levels[0]) if x is None else x
        if station.method == Method.WESSELS:
            low, step = station.levels[0], station.levels[1] - station.levels[0]
            flows = law(x - wessels.crest_loss(np.maximum(stage + x - low, 0.0), step), ALL)
        else:
            flows = law(x, ALL)
        # A formula in gauged head gives a number even where the approach has no solution.
        energy, unsolved = stage + x, 0 * x
        return [
            CrestFlow(crest, self.heads(index, stage, energy), flow + unsolved)
            for index, (crest, flow) in enumerate(zip(station.crests, flows))
        ]

    def bay_by_bay(self, levels: Levels, gauge: Gauge) -> list[CrestFlow]:
        """Solve the gauged bay, and carry its energy level to each bay that has no reading."""
        station = self.pool.station
        gauged = gauge(station.gauged, levels.stage)
        energy = gauged.heads.H + gauged.crest.level
        gain = self._entrance_gain(gauged) if station.method == Method.WESSELS else 0.0
        parts = []
        for index, crest in enumerate(station.crests):
            if index == station.gauged:
                parts.append(gauged)
                continue
            own_energy = energy + gain if crest.level > gauged.crest.level else energy
            part = self._carried_bay(index, levels.stage, own_energy)
            if crest.number in levels.bay_stages:
                own_stage = levels.bay_stages[crest.number]
                part = _either(np.isfinite(own_stage), gauge(index, own_stage), part)
            parts.append(part)
        return parts

    def gauged_bay(self, index: int, stage: Array, x: Array | None = None) -> CrestFlow:
        """Solve a bay from its own stage, at the velocity head ``x``.

        By default that is the velocity head of the modular flow.
        """
        crest = self.pool.station.crests[index]
        if pool_energy := formula_of(crest).pool_energy:
            energy: Array = crest.level + pool_energy(crest, stage - crest.level)
        elif x is None:
            law = self.standard_law([index], stage)
            energy = stage + approach_head(law, self.pool.bays[index], stage, crest.level)
        else:
            energy = stage + x
        flow = self.flow(index, stage, energy) + 0 * energy
        return CrestFlow(crest, self.heads(index, stage, energy), flow)

    def _carried_bay(self, index: int, stage: Array, energy: Array) -> CrestFlow:
        """Solve a bay from the energy level that was found in the gauged one."""
        station = self.pool.station
        crest = station.crests[index]
        if station.crests[station.gauged].type.is_gauged_inside:
            # The level inside a flume is drawn down, and is not that over its side weirs.
            stage = energy
        if formula_of(crest).in_gauged_head:
            stage = recover_stage(
                self.pool.bays[index],
                energy,
                crest.level,
                lambda level, rows: self.flow(index, level, energy[rows]),
            )
        # It flows by its total head even while the gauged level is below it (ISO B.2.2.2).
        flow = self.flow(index, stage if formula_of(crest).in_gauged_head else energy, energy)
        return CrestFlow(crest, self.heads(index, stage, energy), flow, is_carried=True)

    def _entrance_gain(self, low: CrestFlow) -> Array:
        """Give the head [m] that the higher crests gain on the low bay, by Wessels' correction."""
        station = self.pool.station
        b_low, b_high = (
            sum(crest.width for crest in station.crests if crest.level == level)
            for level in station.levels[:2]
        )
        step = station.levels[1] - station.levels[0]
        k = wessels.entrance_coefficient(
            low.heads.H, step, low.heads.P, b_high / b_low, is_bridged=self.is_bridged
        )
        return k * (low.heads.H - low.heads.h)


def is_notch_alone(station: Station, stage: Array) -> Array:
    """Mark the stages at which the low notch is rated as a lone crest."""
    if station.method != Method.WRC or not station.rates_notch_alone:
        return np.zeros(stage.size, bool)
    return stage <= station.levels[1]


def low_notches(pool: Pool) -> dict[int, tuple[Crest, float, float]]:
    """Give each lowest crest, by index, as it would be if entered alone: with its P and B [m].

    Several notches share the channel by their widths.
    """
    station, lowest = pool.station, pool.station.levels[0]
    low = {index: crest for index, crest in enumerate(station.crests) if crest.level == lowest}
    width = sum(crest.width for crest in low.values())
    left, right = pool.bed.wet_edges(lowest) if pool.bed else (0.0, 0.0)
    return {
        index: (
            replace(
                crest, formula=crest.type.notch_formula or crest.formula, tapping_distance=None
            ),
            pool.depths[index],
            crest.width * min(max((right - left) / width, 1.0), _WIDEST),
        )
        for index, crest in low.items()
    }


def approach_head(law: Law, section: AreaCurve, stage: Array, crest_level: float) -> Array:
    """Solve H = h + (Q/A)^2/2g for v^2/2g [m]; NaN where the approach cannot be subcritical."""
    area, most = approach(section, stage, crest_level)
    return smallest_fixed_point(
        lambda x, rows: velocity_head(total(law(x, rows)), area[rows]), most
    )


def approach(section: AreaCurve, stage: Array, crest_level: float) -> tuple[Array, Array]:
    """Give the approach's wet area [m2], and the velocity head [m] at which it is critical."""
    area, surface = section.at(stage)
    # A newly wet floodplain makes A/B small without making the flow critical.
    depth = np.maximum(area / np.maximum(surface, 1e-30), stage - crest_level)
    return area, np.maximum(depth / 2, 0.0)


def recover_stage(
    bay: AreaCurve, energy: Array, crest_level: float, flow: Callable[[Array, Rows], Array]
) -> Array:
    """Find the water level in a bay whose energy level is known (ISO 14139, C.1.6.2)."""

    def own_head(x: Array, rows: Rows) -> Array:
        stage = energy[rows] - x
        return velocity_head(flow(stage, rows), bay.at(stage)[0])

    return energy - smallest_fixed_point(own_head, np.maximum(energy - crest_level, 0.0))


def total(flows: Sequence[Array] | Array) -> Array:
    """Add up the crests' flows, reading by reading."""
    return flows.sum(axis=0) if isinstance(flows, np.ndarray) else sum(flows[1:], flows[0])


def _either(where: Array, gauged: CrestFlow, carried: CrestFlow) -> CrestFlow:
    """Take a bay's gauged solution where ``where`` is true, and its carried one elsewhere."""
    h, H = np.where(where, (gauged.heads.h, gauged.heads.H), (carried.heads.h, carried.heads.H))
    flow = np.where(where, gauged.discharge, carried.discharge)
    return CrestFlow(gauged.crest, replace(gauged.heads, h=h, H=H), flow, is_carried=~where)
