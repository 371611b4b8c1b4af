"""Find the tailwater at which a weir passes just what the river below it carries (ISO 5.2.4).

What the structure passes falls as the tailwater rises, and what the river carries grows, so
there is one crossing. A quick guess at it is tested by the whole solution on either side. Where
that misses, it is closed in on by trying a few levels at once.

Past the last published ratio the weir's flow is carried on, as the root of the fall that is left,
to nothing at a level tailwater. The crossing then nears the river's own curve. That is ours.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.roots import Rows, bisect
from ..pool.pool import Pool
from ..quantities.units import velocity_head
from ..stations.history import TailwaterCurve
from .bypass import bypass_factor
from .downstream import Downstream
from .drowned_approach import DrownedApproach
from .flow import exact_flow
from .levels import Levels
from .solver import ALL, Solver, approach

_TRIALS = (5, 3, 3, 3, 3, 3, 3)  # in each round; they leave one part in 24,000 of the range
_GUESS_HALVINGS = 18  # which leave a tenth of that
_NUDGE = 1e-3  # of the fall


class Crossing(NamedTuple):
    """``is_past`` the last ratio; ``river_share`` is how far the curve, not the weir, sets Q."""

    tailwater: Array
    discharge: Array
    is_past: Array
    river_share: Array
    last_flow: Array  # of the structure, at the highest tailwater that has a published value


def crossing(
    pool: Pool, curve: TailwaterCurve, stage: Array, free: Array, beside: Array, is_bridged: bool
) -> Crossing:
    """``free`` and ``beside`` are the free flows over the weir and its banks."""

    def over_weir(rows: Array, tailwater: Array) -> Array:
        levels = Levels(np.repeat(stage[rows], tailwater.shape[1]), tailwater.ravel())
        return exact_flow(pool, levels, is_bridged=is_bridged).discharge.reshape(tailwater.shape)

    def left_for_weir(rows: Rows, tailwater: Array) -> Array:
        bypassing = beside[rows, None] * bypass_factor(pool, stage[rows, None], tailwater)
        return curve.flow_at(tailwater) - bypassing

    def narrow(rows: Array, inner: Array, inner_flows: Array) -> None:
        """Of the ends and the levels tried between them, keep the pair astride the crossing."""
        trials = np.column_stack([ends[rows, 0], inner, ends[rows, 1]])
        found = np.column_stack([flows[rows, 0], inner_flows, flows[rows, 1]])
        is_above = ~(found > left_for_weir(rows, trials))
        is_above[:, 0], is_above[:, -1] = False, True
        pair = is_above.argmax(axis=1)[:, None] + np.array([-1, 0])
        ends[rows], flows[rows] = (np.take_along_axis(each, pair, 1) for each in (trials, found))

    # A little under the crest, where even a fast tailwater's head leaves the weir free.
    floor = np.minimum(curve.level_at(np.zeros(stage.size)), pool.station.levels[0]) - 1e-3
    top = np.maximum(np.minimum(curve.level_at(free + beside), stage), floor)
    rows: Array = np.arange(stage.size)
    finest = (top - floor) / np.prod(np.add(_TRIALS, 1))
    guess = _guess(pool, stage, lambda t: left_for_weir(ALL, t[:, None])[:, 0], floor, top)
    guessed = np.clip(guess[:, None] + finest[:, None] * (-0.4, 0.4), floor[:, None], top[:, None])
    tried = over_weir(rows, np.column_stack([guessed, top]))
    ends, flows = np.column_stack([floor, top]), np.column_stack([free, tried[:, -1]])
    narrow(rows, guessed, tried[:, :-1])
    for count in _TRIALS:
        rows = np.flatnonzero(ends[:, 1] - ends[:, 0] > finest)
        if rows.size:
            inner = ends[rows, :1] + np.diff(ends[rows]) * np.arange(1, count + 1) / (count + 1)
            narrow(rows, inner, over_weir(rows, inner))

    is_past, (low, high) = np.isnan(flows[:, 1]), ends.T
    width, fall = np.maximum(high - low, 1e-30), np.maximum(stage - low, 1e-30)
    first, last = flows.T

    def passed(tailwater: Array) -> Array:
        fading = np.sqrt(np.maximum(stage - tailwater, 0.0) / fall)
        weir = np.where(is_past, first * fading, first + (tailwater - low) / width * (last - first))
        return weir + beside * bypass_factor(pool, stage, tailwater) if beside.any() else weir

    tailwater = bisect(lambda t: passed(t) <= curve.flow_at(t), low, np.where(is_past, stage, high))
    share = _river_share(passed, curve, tailwater, _NUDGE * np.maximum(stage - tailwater, 1e-6))
    return Crossing(tailwater, passed(tailwater), is_past, share, passed(low))


def _guess(
    pool: Pool, stage: Array, wanted: Callable[[Array], Array], low: Array, high: Array
) -> Array:
    """The tailwater at which the weir passes what is ``wanted`` of it, with that flow's own heads.

    With the flow known, no velocity head need be solved for. It misses at folds and steps, and
    is only the middle of the range for a weir with walls.
    """
    station, solver = pool.station, Solver(pool)
    if solver.is_divided:
        return (low + high) / 2
    area, _ = approach(pool.section, stage, station.levels[0])
    law, unfixed = solver.law(stage), dict.fromkeys(range(len(station.crests)))

    def is_above(tailwater: Array) -> Array:
        below = Downstream.of(station, Levels(stage, tailwater), pool.tailwater_bed, True)
        drowned = DrownedApproach(solver, below, law, unfixed, stage, area, np.arange(stage.size))
        x = velocity_head(np.maximum(wanted(tailwater), 0.0), area)
        return drowned.implied(x, ALL) <= x

    return bisect(is_above, low, high, _GUESS_HALVINGS)


def _river_share(
    passed: Callable[[Array], Array], curve: TailwaterCurve, tailwater: Array, step: Array
) -> Array:
    """Of an error in the river's flow at a level, the share that reaches the discharge."""
    fall = np.maximum(passed(tailwater - step) - passed(tailwater), 0.0)
    rise = curve.flow_at(tailwater) - curve.flow_at(tailwater - step)
    return fall / np.maximum(fall + rise, 1e-30)
