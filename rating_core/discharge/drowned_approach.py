"""The one equation in Q of an approach whose crests drown by total heads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import Array
from ..numerics.folds import across_folds
from ..numerics.roots import TOLERANCE, Rows, largest_fixed_point
from ..quantities.units import G, velocity_head
from .downstream import Downstream
from .solver import ALL, Law, Solver, total

_JUST_MODULAR = 0.98  # a factor above this may lie beside the step at a modular limit


@dataclass(frozen=True, eq=False)
class DrownedApproach:
    """Its unknown is x, the velocity head, for the ``readings`` of ``stage`` and ``area``.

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
        return replace(self, readings=self.readings[rows])

    def tail_head(self, x: Array, among: Rows = ALL) -> Array:
        rows, crests = self.readings[among], self.solver.pool.station.crests
        flow = self.area[rows] * np.sqrt(2 * G * x)
        return self.downstream.velocity_head(flow, [crests[index] for index in self.fixed], rows)

    def factors(self, x: Array, among: Rows = ALL) -> list[Array]:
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
        """x, under that of the modular flow or else ``most``; and where it crosses a fold."""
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
        """Where a crest is just drowned, a greater root may leave it modular, too near to scan."""
        for index, factor in zip(self.fixed, self.factors(root)):
            near = np.flatnonzero((factor > _JUST_MODULAR) & (factor < 1))
            if near.size and self.fixed[index] is None:
                free = replace(self.of(near), fixed={**self.fixed, index: np.ones(self.stage.size)})
                x = largest_fixed_point(free.implied, top[near], free._is_rough)[0]
                is_root = np.abs(self.implied(x, near) - x) < 10 * TOLERANCE
                root[near] = np.where(is_root & (x > root[near]), x, root[near])
        return root

    def implied(self, x: Array, among: Rows) -> Array:
        """The velocity head of the flow that the crests would pass at ``x``."""
        rows = self.readings[among]
        flows = [flow * factor for flow, factor in zip(self.law(x, rows), self.factors(x, among))]
        return velocity_head(total(flows), self.area[rows])

    def _is_tail_critical(self, x: Array, among: Rows) -> Array:
        critical = self.downstream.depth(self.readings[among]) / 2
        return (self.tail_head(x, among) == critical) & (critical > 0)

    def _is_rough(self, x: Array, among: Rows) -> Array:
        is_just_modular = np.min(self.factors(x, among), axis=0) > _JUST_MODULAR
        return is_just_modular | self._is_tail_critical(x, among)
