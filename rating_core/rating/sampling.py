"""Sample the exact discharge finely enough that straight lines between samples follow it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..base.units import LEVEL_DECIMALS, Array
from ..discharge.levels import Levels
from ..discharge.river import river_flow
from ..pool.pool import Pool
from ..stations.model import Station

FINEST = 2e-6  # m: an interval this narrow that still jumps is a step
TOLERANCE = 1e-4  # share of the discharge by which a straight line may miss it
_JUST = 1e-7  # m
_PIECES = 12
_ONSET = np.geomspace(0.0002, 0.3, 40)  # heads over a higher crest
_USUAL_LEAST_HEADS = (0.03, 0.06)


@dataclass(frozen=True, eq=False)
class Samples:
    """Rising stages, with the discharge and flags at each."""

    stage: Array
    discharge: Array
    flags: Array

    def take(self, index: Array) -> Samples:
        return Samples(self.stage[index], self.discharge[index], self.flags[index])

    def joined(self, other: Samples) -> Samples:
        stage, index = np.unique(np.concatenate([self.stage, other.stage]), return_index=True)
        discharge = np.concatenate([self.discharge, other.discharge])[index]
        return Samples(stage, discharge, np.concatenate([self.flags, other.flags])[index])


def table_stages(station: Station, top: float = -math.inf) -> Array:
    """Every centimetre from the lowest crest to max_stage, or to ``top`` if that is higher."""
    first = math.floor(round(station.levels[0] * 100, 6))
    last = math.floor(round(max(station.max_stage, top) * 100, 6))
    return np.arange(first, last + 1) / 100


def sample(pool: Pool) -> Samples:
    def evaluate(stage: Array) -> Samples:
        flow = river_flow(pool, Levels(stage), is_bridged=True)
        return Samples(stage, flow.discharge, flow.flags)

    ends = _first_stages(pool)
    samples = evaluate(np.insert(ends, np.arange(1, ends.size), (ends[:-1] + ends[1:]) / 2))
    floor = noise_floor(samples)
    left = np.arange(0, samples.stage.size - 2, 2)
    low, high = _rough_intervals(samples, left, floor)
    # Drowning by a curve is slow to solve, so after one round only its steps are followed.
    seeks_steps = pool.station.tailwater is not None
    while low.size:
        # Rough intervals are cut up, each piece with its midpoint, and tested again.
        stages = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 2 * _PIECES + 1)
        stages[:, -1] = high
        finer = evaluate(stages.ravel())
        left = np.arange(stages.size).reshape(stages.shape)[:, :-2:2].ravel()
        low, high = _rough_intervals(finer, left, floor, only_steps=seeks_steps)
        samples = samples.joined(finer)
    return samples


def noise_floor(samples: Samples) -> float:
    """The flow at 2 cm of head: differences far below it are not worth following."""
    at = np.searchsorted(samples.stage, samples.stage[0] + 0.02)
    return max(float(np.nan_to_num(samples.discharge[at])), 1e-6)


def _first_stages(pool: Pool) -> Array:
    station = pool.station
    lowest = station.levels[0]
    # Past max_stage, so that a bridge which starts below it has its upper end.
    span = 1.25 * (max(station.max_stage, station.levels[-1]) - lowest) + 0.25
    limits = np.minimum((pool.lower_end, pool.bank), lowest + span)
    edges = np.array([*station.levels, station.max_stage, *limits])
    least_heads = np.add.outer(station.levels, _USUAL_LEAST_HEADS).ravel()
    # The spacing at which a pure power of the head just meets the tolerance.
    power = max(crest.formula.head_exponent for crest in station.crests)
    growth = math.sqrt(7 * TOLERANCE / (power * (power - 1)))
    stages = np.concatenate(
        [
            table_stages(station),
            [lowest + span],
            lowest + np.exp(np.arange(math.log(0.002), math.log(span), growth)),
            *(level + _ONSET for level in station.levels[1:]),
            lowest + np.linspace(0, 0.002, 11),
            *(edges, edges + _JUST, least_heads, least_heads - _JUST),
        ]
    )
    stages = np.unique(np.round(stages, LEVEL_DECIMALS))
    return stages[(stages >= lowest) & (stages <= lowest + span + _JUST)]


def _rough_intervals(
    samples: Samples, left: Array, floor: float, *, only_steps: bool = False
) -> tuple[Array, Array]:
    """Of the triples that start at ``left``, the halves of those that bend or change flags."""
    stage, flow, flags = samples.stage, samples.discharge, samples.flags
    flags = flags * (not only_steps)
    middle, right = left + 1, left + 2
    miss = np.abs(flow[middle] - (flow[left] + flow[right]) / 2)
    bends = miss > (5 if only_steps else 1) * TOLERANCE * np.maximum(flow[middle], floor)
    bends |= np.isnan(flow[left]) != np.isnan(flow[right])  # steep, where control ends
    starts = np.concatenate(
        [
            left[bends | (flags[left] != flags[middle])],
            middle[bends | (flags[middle] != flags[right])],
        ]
    )
    starts = starts[stage[starts + 1] - stage[starts] > FINEST]
    return stage[starts], stage[starts + 1]
