"""Find the tailwater at which a weir passes just what the river below it carries (ISO 5.2.4).

What the structure passes falls as the tailwater rises, and what the river carries grows, so
there is one crossing. It is closed in on by trying a few levels at once, since much of a solution's
cost is the same for many readings as for one.

Past the last published ratio the weir's flow is carried on, as the root of the fall that is left,
to nothing at a level tailwater. The crossing then nears the river's own curve. That is ours.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.roots import bisect
from ..pool.pool import Pool
from ..stations.tailwater import TailwaterCurve
from .bypass import bypass_factor
from .flow import exact_flow
from .levels import Levels

_TRIALS = (5, 3, 3, 3, 3, 3, 3)  # in each round; they leave one part in 24,000 of the range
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

    def over_weir(tailwater: Array) -> Array:
        levels = Levels(np.repeat(stage, tailwater.shape[1]), tailwater.ravel())
        return exact_flow(pool, levels, is_bridged=is_bridged).discharge.reshape(tailwater.shape)

    def excess(weir: Array, tailwater: Array) -> Array:
        bypassing = beside[:, None] * bypass_factor(pool, stage[:, None], tailwater)
        return weir + bypassing - curve.flow_at(tailwater)

    # A little under the crest, where even a fast tailwater's head leaves the weir free.
    low = np.minimum(curve.level_at(np.zeros(stage.size)), pool.station.levels[0]) - 1e-3
    high, rows = np.minimum(curve.level_at(free + beside), stage), np.arange(stage.size)
    ends = np.column_stack([low, np.maximum(high, low)])
    flows = np.column_stack([free, over_weir(ends[:, 1:])[:, 0]])
    for count in _TRIALS:
        trials = ends[:, :1] + np.diff(ends) * np.linspace(0, 1, count + 2)
        found = np.column_stack([flows[:, 0], over_weir(trials[:, 1:-1]), flows[:, 1]])
        is_above = ~(excess(found, trials) > 0)
        is_above[:, 0], is_above[:, -1] = False, True
        pair = is_above.argmax(axis=1)[:, None] + np.array([-1, 0])
        ends, flows = trials[rows[:, None], pair], found[rows[:, None], pair]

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


def _river_share(
    passed: Callable[[Array], Array], curve: TailwaterCurve, tailwater: Array, step: Array
) -> Array:
    """Of an error in the river's flow at a level, the share that reaches the discharge."""
    fall = np.maximum(passed(tailwater - step) - passed(tailwater), 0.0)
    rise = curve.flow_at(tailwater) - curve.flow_at(tailwater - step)
    return fall / np.maximum(fall + rise, 1e-30)
