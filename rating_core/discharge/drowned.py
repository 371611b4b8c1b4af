"""Solve a structure whose tailwater may reduce its flow.

A factor in total heads depends on both velocity heads, and so on the flow itself. That makes one
equation in Q for each approach, whose root is sought downwards from the modular flow. A factor in
gauged heads is known beforehand, and scales the modular flow.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..crests import drowning_of
from ..numerics.arrays import Array
from ..pool.pool import Pool
from ..stations.area_curve import AreaCurve
from .downstream import Downstream
from .drowned_approach import DrownedApproach
from .levels import Levels
from .solver import ALL, CrestFlow, Law, Solver, approach, total


def solve_drowned(
    pool: Pool, levels: Levels, bed: float | None = None, is_bridged: bool = False
) -> tuple[list[CrestFlow], Downstream]:
    """``bed`` is that of the river downstream, in place of the pool's own figure."""
    station = pool.station
    needs_bed = levels.tailwater is not None and any(
        drowning_of(station, crest).on_total_heads for crest in station.crests
    )
    own_bed = pool.tailwater_bed if needs_bed and bed is None else -np.inf
    downstream = Downstream.of(station, levels, own_bed if bed is None else bed, is_bridged)
    drowner = _Drowner(Solver(pool, is_bridged=is_bridged), levels, downstream)
    parts = drowner.solve()
    if is_bridged and drowner.solver.has_steps:
        parts = _from_published_flow(parts, drowner.modular, Solver(pool).solve(levels))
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
class _Drowner:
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
        """None for a crest whose factor is in total heads."""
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
        stage = self.levels.stage
        indices = range(len(self.modular))
        section = self.solver.pool.section
        if all(factor is not None for factor in self.fixed):
            return self.modular, [np.zeros(stage.size)] * len(indices)
        x, tail_head = self._heads(self.solver.law(stage), indices, section, stage)
        return self.solver.whole_section(stage, x), [tail_head] * len(indices)

    def _bays(self) -> tuple[list[CrestFlow], list[Array]]:
        """A bay with no gauge takes both energy levels from the gauged one."""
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
        """The velocity heads above and below the crests that share this approach."""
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
