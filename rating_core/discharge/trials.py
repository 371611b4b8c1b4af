"""The free flow of many pools in one array.

A verdict sketches two ratings, and tries other pools and methods at a few stages each. Alone, such
a solution is mostly numpy's cost of a call, so those of one kind of weir are laid end to end.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..crests.model import Heads
from ..lazy import cached_property
from ..numerics.arrays import Array
from ..numerics.roots import Rows
from ..pool.pool import Overtopped, Pool, measure_together
from . import wessels
from .flow import Flow, exact_flow
from .levels import Levels
from .solver import ALL, Law, Solver, approach_head, approach_of, solved_head, total, wrc_law


@dataclass(frozen=True, eq=False)
class Trial:
    """A pool at some stages [m]. It is solved alone, unless `solve_together` has come first."""

    pool: Pool
    stage: Array

    @cached_property
    def _head(self) -> Array | None:
        """The velocity head of the whole approach; None for a weir in bays."""
        pool, solver = self.pool, Solver(self.pool)
        if solver.is_divided:
            return None
        with np.errstate(all="ignore"):
            law = solver.law(self.stage)
            return approach_head(law, pool.section, self.stage, pool.station.levels[0])

    @cached_property
    def flow(self) -> Flow:
        """With each crest's part, and the flags."""
        if self._head is None:
            return exact_flow(self.pool, Levels(self.stage))
        with np.errstate(all="ignore"):
            parts = Solver(self.pool).whole_section(self.stage, self._head)
        return Flow(self.pool, Levels(self.stage), parts)

    @cached_property
    def discharge(self) -> Array:
        return self.flow.discharge


def solve_together(trials: Iterable[Trial]) -> None:
    """Those of weirs that are all plates or Crumps, and have no walls. The rest are left."""
    kinds: dict[Hashable, list[Trial]] = defaultdict(list)
    for trial in dict.fromkeys(trials):
        kinds[_kind(trial.pool)].append(trial)
    for alike in (alike for kind, alike in kinds.items() if kind and alike[1:]):
        with np.errstate(all="ignore"):
            heads, flows = _Stack(alike).solved()
        start = 0
        for trial in alike:
            own, start = slice(start, start + trial.stage.size), start + trial.stage.size
            # Copies, so that a station which is kept does not keep the whole stack.
            vars(trial).update(_head=heads[own].copy(), discharge=flows[own].copy())


def _kind(pool: Pool) -> Hashable:
    """What must be the same throughout a stack; None for a weir that cannot be in one."""
    station = pool.station
    if Solver(pool).is_divided or any(
        crest.tapping_distance or not crest.type.family for crest in station.crests
    ):
        return None
    return station.method, *((crest.type.name, crest.formula.name) for crest in station.crests)


class _Stack:
    """Every size has a value for each reading, and a row for each crest if it is a crest's."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self._trials, self._counts = trials, [trial.stage.size for trial in trials]
        self._pools = [trial.pool for trial in trials]
        measure_together(self._pools)
        self._stations = [pool.station for pool in self._pools]
        self._method, self._crests = self._stations[0].method, self._stations[0].crests
        self._stage = np.concatenate([trial.stage for trial in trials])
        self._levels = self._spread([[c.level for c in s.crests] for s in self._stations])
        self._widths = self._spread([[c.width for c in s.crests] for s in self._stations])

    def _spread(self, of_each_trial: Sequence[Any]) -> Array:
        return np.repeat(np.array(of_each_trial).T, self._counts, axis=-1)

    def solved(self) -> tuple[Array, Array]:
        """The velocity head and the discharge."""
        law = self._wrc_law() if self._method == "wrc" else self._standard_law()
        lowest = self._levels.min(axis=0)
        wet = np.concatenate([t.pool.section.at(t.stage) for t in self._trials], axis=1)
        x = head = solved_head(law, *approach_of(wet[0], wet[1], self._stage - lowest))
        if self._method == "wessels":
            step = self._spread([s.levels[1] - s.levels[0] for s in self._stations])
            x = x - wessels.crest_loss(np.maximum(self._stage + x - lowest, 0.0), step)
        # A formula in gauged head gives a number even where the approach has no solution.
        return head, total(law(x, ALL)) + 0 * x

    def _wrc_law(self) -> Law:
        wet = np.concatenate([t.pool.overtopped(t.stage) for t in self._trials], axis=1)
        return wrc_law(self._crests, self._levels, self._widths, self._stage, Overtopped(*wet))

    def _standard_law(self) -> Law:
        depths = self._spread([pool.depths for pool in self._pools])
        channels = self._spread([pool.channel_widths for pool in self._pools])
        sizes = np.stack([self._levels, self._widths, depths, channels], axis=1)

        def law(x: Array, rows: Rows) -> list[Array]:
            stage, flows = self._stage[rows], []
            for crest, (level, width, P, B) in zip(self._crests, sizes[..., rows]):
                heads = Heads(stage - level, stage + x - level, P, B)
                flows.append(crest.formula.discharge(replace(crest, width=width), heads))
            return flows

        return law
