"""Solve a structure whose tailwater may reduce its flow.

A factor in total heads depends on both velocity heads, and so on the flow itself. That makes one
equation in Q for each approach, whose root is sought downwards from the modular flow. A factor in
gauged heads is known beforehand, and scales the modular flow.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import Array
from ..numerics.roots import Rows, largest_fixed_point
from ..pool.pool import Pool
from ..quantities.units import G, velocity_head
from ..stations.area_curve import AreaCurve
from .downstream import Downstream
from .levels import Levels
from .solver import ALL, CrestFlow, Law, Solver, approach, total

_JUST_MODULAR = 0.98  # a factor above this may lie beside the step at a modular limit


def solve_drowned(
    pool: Pool, levels: Levels, bed: float | None = None, is_bridged: bool = False
) -> tuple[list[CrestFlow], Downstream]:
    """``bed`` is that of the river downstream, in place of the pool's own figure."""
    station = pool.station
    needs_bed = levels.tailwater is not None and any(
        station.drowning(crest).on_total_heads for crest in station.crests
    )
    own_bed = pool.tailwater_bed if needs_bed and bed is None else -np.inf
    downstream = Downstream.of(station, levels, own_bed if bed is None else bed, is_bridged)
    return _Drowner(Solver(pool), levels, downstream).solve(), downstream


@dataclass
class _Drowner:
    solver: Solver
    levels: Levels
    downstream: Downstream

    def __post_init__(self) -> None:
        self.station = self.solver.pool.station
        self.modular = self.solver.solve(self.levels)
        self.is_lost = np.zeros(self.levels.stage.size, bool)  # past what the sources can rate
        self.fixed = [self._gauged_factor(index) for index in range(len(self.modular))]

    def solve(self) -> list[CrestFlow]:
        parts, tail_heads = self._bays() if self.solver.is_divided else self._whole_section()
        stage, downstream = self.levels.stage, self.downstream
        is_level = (downstream.tailwater >= stage) & (stage > self.station.levels[0])
        is_past = self.is_lost | (is_level & np.isnan(downstream.tapping))
        drowned, published = [], replace(downstream, is_bridged=False)
        for part, fixed, tail_head in zip(parts, self.fixed, tail_heads):
            factor, _, past = downstream.reduction(part.crest, part.heads, tail_head, ALL)
            is_bridged = factor != published.reduction(part.crest, part.heads, tail_head, ALL)[0]
            is_bridged &= np.isfinite(factor)
            factor = factor if fixed is None else fixed
            flow = part.discharge * factor
            drowned.append(
                replace(
                    part,
                    discharge=flow,
                    factor=factor,
                    is_drowned=past | is_past,
                    is_bridged=is_bridged,
                )
            )
        return drowned

    def _gauged_factor(self, index: int) -> Array | None:
        """None for a crest whose factor is in total heads."""
        part, levels = self.modular[index], self.levels
        drowning = self.station.drowning(part.crest)
        if drowning.on_total_heads:
            return None
        factor, s, is_past = self.downstream.reduction(part.crest, part.heads, 0.0, ALL)
        self.is_lost |= is_past
        if not drowning.equivalent_head or not (s > 0).any():
            return factor
        lowering = part.heads.h * (1 - drowning.equivalent_head(s)) * (s > 0)
        bays = {number: stage - lowering for number, stage in levels.bay_stages.items()}
        # WRC's coefficient steps at each crest's level, which the equivalent head must not feel.
        solver = Solver(self.solver.pool, counted_at=levels.stage)
        equivalent = solver.solve(Levels(levels.stage - lowering, bay_stages=bays))[index]
        is_reduced = (lowering > 0) & (part.discharge > 0)
        return np.where(is_reduced, np.minimum(equivalent.discharge / part.discharge, 1), 1.0)

    def _whole_section(self) -> tuple[list[CrestFlow], list[Array]]:
        stage, indices, section = (
            self.levels.stage,
            range(len(self.modular)),
            self.solver.pool.section,
        )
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
        crests = [self.station.crests[index] for index in indices]
        area, most = approach(section, stage, min(crest.level for crest in crests))

        def tail_head(x: Array, rows: Rows) -> Array:
            return self.downstream.velocity_head(area[rows] * np.sqrt(2 * G * x), crests, rows)

        def factors(x: Array, rows: Rows) -> list[Array]:
            below, found = tail_head(x, rows), []
            for index, crest in zip(indices, crests):
                fixed, heads = (
                    self.fixed[index],
                    self.solver.heads(index, stage[rows], stage[rows] + x),
                )
                found.append(
                    self.downstream.reduction(crest, heads, below, rows)[0]
                    if fixed is None
                    else fixed[rows]
                )
            return found

        first = self.modular[indices[0]].heads
        x = first.H - first.h
        is_free = np.isfinite(x) & (np.min(factors(np.nan_to_num(x), ALL), axis=0) == 1)
        chosen = np.flatnonzero(~is_free & (stage > min(crest.level for crest in crests)))

        def implied(x: Array, among: Rows) -> Array:
            rows = chosen[among]
            flows = [flow * factor for flow, factor in zip(law(x, rows), factors(x, rows))]
            return velocity_head(total(flows), area[rows])

        def is_rough(x: Array, among: Rows) -> Array:
            rows = chosen[among]
            critical = self.downstream.depth(rows) / 2
            is_critical = (tail_head(x, rows) == critical) & (critical > 0)
            return (np.min(factors(x, rows), axis=0) > _JUST_MODULAR) | is_critical

        if chosen.size:
            # A hair above the modular root, so that the search starts with too much flow.
            top = np.where(np.isfinite(x), x * (1 + 1e-6) + 1e-9, most)[chosen]
            had_control = np.isfinite(x[chosen])
            x[chosen] = largest_fixed_point(implied, top, is_rough)
            self.is_lost[chosen] |= had_control & np.isnan(x[chosen])
        return x, tail_head(x, ALL)
