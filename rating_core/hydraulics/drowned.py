"""Solve a structure whose tailwater may reduce its flow.

A factor in total heads depends on both velocity heads, and so on the flow itself. That makes one
equation in Q for each approach, whose root is sought downwards from the modular flow. A factor in
gauged heads is known beforehand, and scales the modular flow.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.arrays import Array, zero_for_nan
from ..model.bed import AreaCurve
from ..model.crests import Crest
from ..model.station import Station
from ..model.units import G, velocity_head
from .crests import crump, drowning_of
from .crests.laws import AS_PUBLISHED, Heads
from .levels import Levels
from .pool import Pool
from .roots import TOLERANCE, Rows, across_folds, largest_fixed_point
from .solver import ALL, CrestFlow, Law, Solver, approach, total

_TRACE = 1e-30
_BRIDGE = 0.02  # of the submergence, over which a rating crosses the step at a modular limit
_JUST_MODULAR = 0.98  # a factor above this may lie beside the step at a modular limit


@dataclass(frozen=True, eq=False)
class Downstream:
    """The levels below a weir, which give each crest's submergence (ISO 14139 annex B).

    ``tailwater`` and ``tapping`` are NaN where not read. A tapping outranks the tailwater.
    """

    station: Station
    tailwater: Array
    tapping: Array
    bed: float
    is_bridged: bool

    @classmethod
    def of(cls, station: Station, levels: Levels, bed: float, is_bridged: bool) -> Downstream:
        """Take the downstream levels of some readings, over a river bed at the level ``bed``."""
        unread = np.full(levels.stage.size, np.nan)
        tailwater = unread if levels.tailwater is None else levels.tailwater
        tapping = unread if levels.crest_tapping is None else levels.crest_tapping
        return cls(station, tailwater, tapping, bed, is_bridged)

    @property
    def _step_width(self) -> float:
        return _BRIDGE if self.is_bridged else AS_PUBLISHED

    def depth(self, rows: Rows) -> Array:
        """Give the depth of the tailwater [m]; zero where it was not read."""
        return np.fmax(self.tailwater[rows] - self.bed, 0.0)

    def velocity_head(self, flow: Array, crests: Sequence[Crest], rows: Rows) -> Array:
        """Give the velocity head [m] in a rectangular bay below these crests, at most critical."""
        depth = self.depth(rows)
        width = sum(crest.approach_width or crest.width for crest in crests)
        return np.fmin(velocity_head(zero_for_nan(flow), width * depth), depth / 2)

    def shares_tapping(self, crest: Crest) -> bool:
        """Tell whether a crest is of the tapped crest's kind and level: ISO treats those as one."""
        tapped = self.station.crests[self.station.tapped]
        return crest.type is tapped.type and crest.level == tapped.level

    def reduction(
        self, crest: Crest, heads: Heads, tail_head: Array | float, rows: Rows
    ) -> tuple[Array, Array, Array]:
        """Give the factor f, the submergence s, and where the formula's last ratio is passed.

        ``tail_head`` is the velocity head downstream. f and s are held at the last ratio, so that
        the solver can cross it.
        """
        drowning = drowning_of(self.station, crest)
        is_tapped, tapped_factor, carried, is_past_tapping = self._by_tapping(crest, heads, rows)
        h2 = zero_for_nan(self.tailwater[rows] - crest.level)
        if drowning.on_total_heads:
            H2 = np.where(is_tapped, carried, h2 + tail_head)
            s = np.maximum(H2, 0.0) / np.maximum(heads.H, _TRACE)
        else:
            # A tapping gives a total head, which says nothing sure of the gauged one.
            unknown = (carried > 0) & np.isnan(self.tailwater[rows])
            s = np.where(unknown, np.inf, np.maximum(h2, 0.0) / np.maximum(heads.h, _TRACE))
        last = drowning.last_ratio(crest)
        is_past = s > last + 1e-9
        s = np.minimum(s, last)
        factor = np.where(s > 0, drowning.factor(crest, heads, s, self._step_width), 1.0)
        if is_tapped is not False and self.shares_tapping(crest):
            factor = np.where(is_tapped, tapped_factor, factor)
            is_past = np.where(is_tapped, is_past_tapping, is_past)
        return factor, s, is_past

    def _by_tapping(self, crest: Crest, heads: Heads, rows: Rows) -> tuple[Any, Any, Any, Any]:
        """Work out a crest's drowning from the crest tapping.

        Give where the tapping was read, its factor f, the total head downstream of this crest, and
        where its last ratio is passed.
        """
        tapping = self.tapping[rows]
        if np.isnan(tapping).all():
            return False, 1.0, 0.0, False
        tapped_head = heads.H + crest.level - self.station.crests[self.station.tapped].level
        ratio = tapping / np.maximum(tapped_head, _TRACE)
        factor = crump.tapping_factor(np.nan_to_num(ratio), self._step_width)
        carried = heads.H - (1 - crump.submergence_for(factor)) * tapped_head
        is_past = ratio > crump.TAPPING_LAST_RATIO
        return np.isfinite(ratio), factor, np.where(factor < 1, carried, 0.0), is_past


@dataclass(frozen=True, eq=False)
class DrownedApproach:
    """The equation for the drowned flow of the crests that share one approach.

    Its unknown is x, the velocity head, for the ``readings`` of ``stage`` and ``area``.

    ``fixed`` has each crest's index, with its factor where that is known beforehand.
    """

    solver: Solver
    downstream: Downstream
    law: Law
    fixed: Mapping[int, Array | None]
    stage: Array
    area: Array
    readings: Array

    def of(self, rows: Array) -> DrownedApproach:
        """Give the equation for only some of its readings."""
        return replace(self, readings=self.readings[rows])

    def tail_head(self, x: Array, among: Rows = ALL) -> Array:
        """Give the velocity head downstream [m], where that upstream is ``x``."""
        rows, crests = self.readings[among], self.solver.pool.station.crests
        flow = self.area[rows] * np.sqrt(2 * G * x)
        return self.downstream.velocity_head(flow, [crests[index] for index in self.fixed], rows)

    def factors(self, x: Array, among: Rows = ALL) -> list[Array]:
        """Give each crest's factor f at the velocity head ``x``."""
        rows, below, found = self.readings[among], self.tail_head(x, among), []
        for index, fixed in self.fixed.items():
            if fixed is None:
                crest, stage = self.solver.pool.station.crests[index], self.stage[rows]
                heads = self.solver.heads(index, stage, stage + x)
                found.append(self.downstream.reduction(crest, heads, below, rows)[0])
            else:
                found.append(fixed[rows])
        return found

    def solve(self, modular: Array, most: Array) -> tuple[Array, Array]:
        """Find x, under that of the modular flow or else ``most``; and mark any fold crossed."""
        had_control = np.isfinite(modular)
        # A hair above the modular root, so that the search starts with too much flow.
        top = np.where(had_control, modular * (1 + 1e-6) + 1e-9, most)
        root, is_flat = largest_fixed_point(self.implied, top, self._is_rough)
        if not self.solver.is_bridged:
            return self._before_modular_limits(root, top), np.zeros(root.size, bool)
        # With no free flow to start from, a critical tailwater's roots come and go.
        root[~had_control & self._is_tail_critical(root, ALL)] = np.nan
        flat, raised = np.flatnonzero(is_flat & had_control), root.copy()
        raised[flat] = across_folds(self.implied, flat, root[flat], top[flat])
        return raised, raised > root

    def _before_modular_limits(self, root: Array, top: Array) -> Array:
        """Where a crest is just drowned, take any greater root that leaves it modular.

        Such a root is too near for the scan to find.
        """
        for index, factor in zip(self.fixed, self.factors(root)):
            near = np.flatnonzero((factor > _JUST_MODULAR) & (factor < 1))
            if near.size and self.fixed[index] is None:
                free = replace(self.of(near), fixed={**self.fixed, index: np.ones(self.stage.size)})
                x = largest_fixed_point(free.implied, top[near], free._is_rough)[0]
                is_root = np.abs(self.implied(x, near) - x) < 10 * TOLERANCE
                root[near] = np.where(is_root & (x > root[near]), x, root[near])
        return root

    def implied(self, x: Array, among: Rows) -> Array:
        """Give the velocity head of the flow that the crests would pass at ``x``."""
        rows = self.readings[among]
        flows = [flow * factor for flow, factor in zip(self.law(x, rows), self.factors(x, among))]
        return velocity_head(total(flows), self.area[rows])

    def _is_tail_critical(self, x: Array, among: Rows) -> Array:
        critical = self.downstream.depth(self.readings[among]) / 2
        return (self.tail_head(x, among) == critical) & (critical > 0)

    def _is_rough(self, x: Array, among: Rows) -> Array:
        """Mark where the equation may have a step or a kink that is not a fold."""
        is_just_modular = np.min(self.factors(x, among), axis=0) > _JUST_MODULAR
        return is_just_modular | self._is_tail_critical(x, among)


def solve_drowned(
    pool: Pool, levels: Levels, bed: float | None = None, is_bridged: bool = False
) -> tuple[list[CrestFlow], Downstream]:
    """Give each crest's flow under the downstream levels read, and those levels.

    ``bed`` is that of the river downstream, in place of the pool's own figure.
    """
    station = pool.station
    needs_bed = levels.tailwater is not None and any(
        drowning_of(station, crest).on_total_heads for crest in station.crests
    )
    own_bed = pool.tailwater_bed if needs_bed and bed is None else -np.inf
    downstream = Downstream.of(station, levels, own_bed if bed is None else bed, is_bridged)
    drowned = _DrownedSolver(Solver(pool, is_bridged=is_bridged), levels, downstream)
    parts = drowned.solve()
    if is_bridged and drowned.solver.has_steps:
        parts = _from_published_flow(parts, drowned.modular, Solver(pool).solve(levels))
    return parts, downstream


def _from_published_flow(
    parts: list[CrestFlow], bridged: list[CrestFlow], published: list[CrestFlow]
) -> list[CrestFlow]:
    """Scale ``parts`` to start from the published modular flow, which the rating is made of."""
    start, wanted = (total([part.discharge for part in each]) for each in (bridged, published))
    scale = np.where(start > 0, wanted / start, 1.0)
    scale = np.where(np.isnan(scale), 1.0, scale)
    is_scaled = np.abs(scale - 1) > 1e-6
    return [
        replace(part, discharge=part.discharge * scale, is_bridged=part.is_bridged | is_scaled)
        for part in parts
    ]


@dataclass
class _DrownedSolver:
    """The solver of drowned flow for one set of readings, which starts from their modular flow."""

    solver: Solver
    levels: Levels
    downstream: Downstream

    def __post_init__(self) -> None:
        self.station = self.solver.pool.station
        self.modular = self.solver.solve(self.levels)
        self.is_lost = np.zeros(self.levels.stage.size, bool)  # past what the sources can rate
        self.is_bridged = np.zeros(self.levels.stage.size, bool)
        self.fixed = [self._gauged_factor(index) for index in range(len(self.modular))]

    def solve(self) -> list[CrestFlow]:
        """Give each crest's flow, reduced by its factor."""
        parts, tail_heads = self._bays() if self.solver.is_divided else self._whole_section()
        stage, downstream = self.levels.stage, self.downstream
        is_level = (downstream.tailwater >= stage) & (stage > self.station.levels[0])
        is_past = self.is_lost | (is_level & np.isnan(downstream.tapping))
        drowned, published = [], replace(downstream, is_bridged=False)
        for part, fixed, tail_head in zip(parts, self.fixed, tail_heads):
            factor, _, past = downstream.reduction(part.crest, part.heads, tail_head, ALL)
            is_bridged = np.isfinite(factor) & downstream.is_bridged
            if downstream.is_bridged:
                is_bridged &= (
                    factor != published.reduction(part.crest, part.heads, tail_head, ALL)[0]
                )
            factor = factor if fixed is None else fixed
            drowned.append(
                replace(
                    part,
                    discharge=part.discharge * factor,
                    factor=factor,
                    is_drowned=past | is_past,
                    is_bridged=is_bridged | self.is_bridged | self.solver.is_on_bridge(part),
                )
            )
        return drowned

    def _gauged_factor(self, index: int) -> Array | None:
        """Give a crest's factor in gauged heads, or None if its factor is in total heads."""
        part, levels = self.modular[index], self.levels
        drowning = drowning_of(self.station, part.crest)
        if drowning.on_total_heads:
            return None
        factor, s, is_past = self.downstream.reduction(part.crest, part.heads, 0.0, ALL)
        self.is_lost |= is_past
        # It scales the free flow, so without one it is not known.
        factor = np.where(np.isnan(part.discharge), np.nan, factor)
        if not drowning.equivalent_head or not (s > 0).any():
            return factor
        lowering = part.heads.h * (1 - drowning.equivalent_head(s)) * (s > 0)
        bays = {number: stage - lowering for number, stage in levels.bay_stages.items()}
        # WRC's coefficient steps at each crest's level, which the equivalent head must not feel.
        solver = replace(self.solver, counted_at=levels.stage)
        lowered = solver.solve(Levels(levels.stage - lowering, bay_stages=bays))
        for each in lowered:
            self.is_bridged |= solver.is_on_bridge(each)
        is_reduced = (lowering > 0) & (part.discharge > 0)
        share = np.minimum(lowered[index].discharge / part.discharge, 1)
        return np.where(is_reduced | np.isnan(part.discharge), share, 1.0)

    def _whole_section(self) -> tuple[list[CrestFlow], list[Array]]:
        """Give each crest's unreduced flow and downstream velocity head, for one section."""
        stage = self.levels.stage
        indices = range(len(self.modular))
        section = self.solver.pool.section
        if all(factor is not None for factor in self.fixed):
            return self.modular, [np.zeros(stage.size)] * len(indices)
        x, tail_head = self._heads(self.solver.law(stage), indices, section, stage)
        return self.solver.whole_section(stage, x), [tail_head] * len(indices)

    def _bays(self) -> tuple[list[CrestFlow], list[Array]]:
        """Give each crest's unreduced flow and downstream velocity head, bay by bay.

        A bay with no gauge takes both energy levels from the gauged one.
        """
        solver, tail_heads = self.solver, {}

        def gauge(index: int, stage: Array) -> CrestFlow:
            fixed = self.fixed[index]
            if fixed is None:
                law = solver.standard_law([index], stage)
                x, tail_heads[index] = self._heads(law, [index], solver.pool.bays[index], stage)
                return solver.gauged_bay(index, stage, x)
            part = solver.gauged_bay(index, stage)
            tail_heads[index] = self.downstream.velocity_head(
                part.discharge * fixed, [part.crest], ALL
            )
            return part

        parts, gauged = solver.bay_by_bay(self.levels, gauge), self.station.gauged
        return parts, [
            np.where(part.is_carried, tail_heads[gauged], tail_heads.get(index, 0.0))
            for index, part in enumerate(parts)
        ]

    def _heads(
        self, law: Law, indices: Sequence[int], section: AreaCurve, stage: Array
    ) -> tuple[Array, Array]:
        """Find the velocity heads above and below the crests that share this approach."""
        lowest = min(self.station.crests[index].level for index in indices)
        area, most = approach(section, stage, lowest)
        fixed = {index: self.fixed[index] for index in indices}
        drowned = DrownedApproach(
            self.solver, self.downstream, law, fixed, stage, area, np.arange(stage.size)
        )
        first = self.modular[indices[0]].heads
        x = first.H - first.h
        had_control = np.isfinite(x)
        is_free = had_control & (np.min(drowned.factors(np.nan_to_num(x)), axis=0) == 1)
        chosen = np.flatnonzero(~is_free & (stage > lowest))
        if chosen.size:
            x[chosen], is_across_fold = drowned.of(chosen).solve(x[chosen], most[chosen])
            self.is_bridged[chosen] |= is_across_fold
            self.is_lost |= had_control & np.isnan(x)
        return x, drowned.tail_head(x)
