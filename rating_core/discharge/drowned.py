"""Solve a structure whose tailwater may reduce its flow."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.roots import Rows, smallest_fixed_point
from ..base.units import Array, velocity_head
from ..pool.pool import Pool
from .downstream import Downstream
from .levels import Levels
from .solver import ALL, CrestFlow, Solver, total


def solve_drowned(pool: Pool, levels: Levels) -> tuple[list[CrestFlow], Downstream]:
    downstream = Downstream.of(pool.station, levels, _tail_velocity_head(pool, levels))
    return _solve(pool, levels, downstream), downstream


def _solve(pool: Pool, levels: Levels, downstream: Downstream) -> list[CrestFlow]:
    parts = []
    for index, part in enumerate(Solver(pool, downstream).solve(levels)):
        drowning = pool.station.drowning(part.crest)
        factor, s, is_past = downstream.reduction(part.crest, part.heads, ALL)
        if drowning.equivalent_head and (s > 0).any():
            lowering = part.heads.h * (1 - drowning.equivalent_head(s)) * (s > 0)
            bays = {number: stage - lowering for number, stage in levels.bay_stages.items()}
            equivalent = Solver(pool).solve(Levels(levels.stage - lowering, bay_stages=bays))[index]
            is_reduced = (lowering > 0) & (part.discharge > 0)
            factor = np.where(is_reduced, np.minimum(equivalent.discharge / part.discharge, 1), 1.0)
        # Factors in total heads are in the flow already; those in gauged heads scale the modular.
        flow = part.discharge if drowning.on_total_heads else part.discharge * factor
        parts.append(replace(part, discharge=flow, factor=factor, is_drowned=is_past))
    return parts


def _tail_velocity_head(pool: Pool, levels: Levels) -> Array:
    """v^2/2g below the weir, in a rectangular bay down to tailwater_bed; zero without one."""
    station = pool.station
    needs_total = any(station.drowning(crest).on_total_heads for crest in station.crests)
    if levels.tailwater is None or station.tailwater_bed is None or not needs_total:
        return np.zeros(levels.stage.size)
    depth = np.where(
        levels.tailwater > station.levels[0], levels.tailwater - station.tailwater_bed, 0
    )
    indices = [station.gauged] if station.has_bays else range(len(station.crests))
    width = sum(station.crests[i].approach_width or station.crests[i].width for i in indices)

    def tail_head(x: Array, rows: Rows) -> Array:
        chosen = levels.take(rows)
        parts = _solve(pool, chosen, Downstream.of(station, chosen, x))
        head = velocity_head(total([parts[i].discharge for i in indices]), width * depth[rows])
        return np.fmin(head, depth[rows] / 2)  # no faster than critical

    return np.nan_to_num(smallest_fixed_point(tail_head, depth / 2))
