"""The exact discharge alone, without flags or parts."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Array, blocks
from ..model.units import velocity_head
from .flow import exact_flow
from .levels import Levels
from .pool import Pool
from .solver import ALL, Solver, total

_CELLS = 4096
_ACCEPTED = 5e-10  # m of residual


def exact_discharge(pool: Pool, stage: Array) -> Array:
    """Give ``exact_flow(...).discharge``, but faster for a long record.

    The velocity head is read from a solved table and put back into the equation. Wherever it
    does not satisfy it, as beside a step, that stage is solved in full.
    """
    solver = Solver(pool)
    if stage.size <= _CELLS:
        return exact_flow(pool, Levels(stage)).discharge
    discharge = np.full(stage.size, np.nan)
    if stage.size > 8 * _CELLS and solver.has_one_law:
        with np.errstate(all="ignore"):
            table = _HeadTable(pool)
            for block in blocks(stage.size):
                level = stage[block]
                head = table.at(level)
                flow = total(solver.law(level)(head, ALL))
                residual = velocity_head(flow, pool.section.at(level)[0]) - head
                discharge[block] = np.where(np.abs(residual) < _ACCEPTED, flow, np.nan)
    unsolved = np.flatnonzero(np.isnan(discharge))
    for block in blocks(unsolved.size):
        rows = unsolved[block]
        discharge[rows] = exact_flow(pool, Levels(stage[rows])).discharge
    return discharge


class _HeadTable:
    """A table of v^2/2g from the crest to max_stage, as a parabola in each of equal cells."""

    def __init__(self, pool: Pool) -> None:
        station = pool.station
        self._lowest = station.levels[0]
        self._cells_per_metre = _CELLS / (station.max_stage - self._lowest)
        stages = np.linspace(self._lowest, station.max_stage, 2 * _CELLS + 1)
        heads = exact_flow(pool, Levels(stages)).parts[0].heads
        solved = heads.H - heads.h
        start, middle, end = solved[:-2:2], solved[1::2], solved[2::2]
        self._terms = (start, 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle)

    def at(self, stage: Array) -> Array:
        place = np.maximum((stage - self._lowest) * self._cells_per_metre, 0.0)
        cell = place.astype(np.intp)
        place -= cell
        constant, linear, square = (term.take(cell, mode="clip") for term in self._terms)
        return constant + place * (linear + place * square)
