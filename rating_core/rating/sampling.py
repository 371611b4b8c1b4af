"""Sample the exact discharge finely enough that straight lines between samples follow it.

The first stages are spaced for a pure power of the head, with a pair of them astride every level
at which the formula or a flag is known to change. Each interval is solved at its midpoint too.
One whose midpoint is off the chord, or has other flags, is *rough*: it is cut up and tested again,
until it is smooth or is so narrow that it must be a step.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..crests import formula_of
from ..discharge.flow import Flow, exact_flow
from ..discharge.levels import Levels
from ..discharge.river import river_flow
from ..numerics.arrays import Array, sorted_set
from ..pool.pool import Pool
from ..quantities.flags import no_flags
from ..quantities.units import LEVEL_DECIMALS
from ..stations.model import Station

FINEST = 2e-6  # m: an interval this narrow that still jumps is a step
TOLERANCE = 1e-4  # share of the discharge by which a straight line may miss it
_SKETCH_TOLERANCE = 4e-4
_SKETCH_BEND = 2e-3  # share by which a midpoint may be off its chord before a step is suspected
_JUST = 1e-7  # m
_CUTS = np.linspace(0, 1, 25)  # of a rough interval: twelve pieces, with their midpoints
_USUAL_LEAST_HEADS = (0.03, 0.06)
_FIRST_TRICKLE = np.linspace(0, 0.002, 11)  # heads over the lowest crest
# Heads over a higher crest, for each tolerance.
_ONSETS = {
    TOLERANCE: np.geomspace(0.0002, 0.3, 40),
    _SKETCH_TOLERANCE: np.geomspace(0.0002, 0.02, 8),
}


@dataclass(frozen=True, eq=False)
class Samples:
    """Rising stages, with the discharge and flags at each."""

    stage: Array
    discharge: Array
    flags: Array

    def take(self, index: Array | slice) -> Samples:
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
    """To `TOLERANCE`, with each step and each change of flags found to `FINEST`."""
    samples = _solved(pool, _first_stages(pool, TOLERANCE))
    floor = noise_floor(samples)
    # Drowning by a curve is slow to solve, so after one round only its steps are followed.
    seeks_steps = pool.station.tailwater is not None
    rough = _rough_halves(samples, np.arange(0, samples.stage.size - 2, 2), floor)
    rough = rough if seeks_steps else np.union1d(rough, _off_their_slopes(samples, floor))
    low, high = samples.stage[rough], samples.stage[rough + 1]
    while low.size:
        stages = low[:, None] + (high - low)[:, None] * _CUTS
        stages[:, -1] = high
        finer = _solved(pool, stages.ravel())
        starts = np.arange(stages.size).reshape(stages.shape)[:, :-2:2].ravel()
        rough = _rough_halves(finer, starts, floor, only_steps=seeks_steps)
        low, high = finer.stage[rough], finer.stage[rough + 1]
        samples = samples.joined(finer)
    return samples


def sketch_flow(pool: Pool) -> Flow:
    """Solve the pool's free flow at fewer stages, with no second round."""
    return exact_flow(pool, Levels(_first_stages(pool, _SKETCH_TOLERANCE)))


def sketch_samples(solved: Flow) -> Samples | None:
    """Take a `sketch_flow` without its flags; None if it ends, or has an unforeseen step."""
    stage, flow = solved.levels.stage, solved.discharge
    if np.isnan(flow).any():
        return None
    found = Samples(stage, flow, no_flags(flow.size))
    bends = _bends(flow[:-2:2], flow[1::2], flow[2::2], noise_floor(found), _SKETCH_BEND)
    return None if (bends & (stage[1::2] - stage[:-1:2] > FINEST)).any() else found


def noise_floor(samples: Samples) -> float:
    """The flow at 2 cm of head: differences far below it are not worth following."""
    flow = float(samples.discharge[samples.stage.searchsorted(samples.stage[0] + 0.02)])
    return flow if flow > 1e-6 else 1e-6


def _solved(pool: Pool, stage: Array) -> Samples:
    flow = river_flow(pool, Levels(stage), is_bridged=True)
    return Samples(stage, flow.discharge, flow.flags)


def _first_stages(pool: Pool, tolerance: float) -> Array:
    """The ends of the first intervals, with each one's midpoint between them."""
    station = pool.station
    lowest = station.levels[0]
    # Past max_stage, so that a bridge which starts below it has its upper end.
    span = 1.25 * (max(station.max_stage, station.levels[-1]) - lowest) + 0.25
    limits = tuple(min(level, lowest + span) for level in (pool.lower_end, pool.bank))
    return _stages_of(station, span, limits, tolerance)


@lru_cache(maxsize=4)
def _stages_of(station: Station, span: float, limits: tuple[float, ...], tolerance: float) -> Array:
    """A station's pools mostly share them, so they must not be changed in place."""
    lowest = station.levels[0]
    edges = np.array([*station.levels, station.max_stage, *limits])
    least_heads = np.add.outer(station.levels, _USUAL_LEAST_HEADS).ravel()
    # The spacing at which a pure power of the head just meets the tolerance.
    power = max(formula_of(crest).head_exponent for crest in station.crests)
    growth = math.sqrt(7 * tolerance / (power * (power - 1)))
    wanted = [
        table_stages(station),
        [lowest + span],
        lowest + np.exp(np.arange(math.log(0.002), math.log(span), growth)),
        *(level + _ONSETS[tolerance] for level in station.levels[1:]),
        lowest + _FIRST_TRICKLE,
        *(edges, edges + _JUST, least_heads, least_heads - _JUST),
    ]
    ends = sorted_set(np.concatenate(wanted).round(LEVEL_DECIMALS))
    ends = ends[(ends >= lowest) & (ends <= lowest + span + _JUST)]
    stages = np.empty(2 * ends.size - 1)
    stages[::2], stages[1::2] = ends, (ends[:-1] + ends[1:]) / 2
    return stages


def _bends(low: Array, middle: Array, high: Array, floor: float, tolerance: float) -> Array:
    """Where the flow at a midpoint is off the chord between its neighbours."""
    return np.abs(middle - (low + high) / 2) > tolerance * np.maximum(middle, floor)


def _rough_halves(
    samples: Samples, left: Array, floor: float, *, only_steps: bool = False
) -> Array:
    """Of the triples that start at ``left``, where the halves start that bend or change flags."""
    stage, flow, flags = samples.stage, samples.discharge, samples.flags
    flags = flags * (not only_steps)
    middle, right = left + 1, left + 2
    tolerance = 5 * TOLERANCE if only_steps else TOLERANCE
    bends = _bends(flow[left], flow[middle], flow[right], floor, tolerance)
    bends |= np.isnan(flow[left]) != np.isnan(flow[right])  # steep, where control ends
    starts = np.concatenate(
        [
            left[bends | (flags[left] != flags[middle])],
            middle[bends | (flags[middle] != flags[right])],
        ]
    )
    return starts[stage[starts + 1] - stage[starts] > FINEST]


def _off_their_slopes(samples: Samples, floor: float) -> Array:
    """Where the intervals start whose slope is unlike a neighbour's.

    A small step and a kink in one interval can leave its midpoint on the chord.
    """
    widths = np.diff(samples.stage)
    slopes = np.diff(samples.discharge) / np.where(widths > FINEST, widths, np.nan)
    change = np.abs(np.diff(slopes, prepend=np.nan, append=np.nan))
    miss = np.fmax(change[:-1], change[1:]) * widths
    return np.flatnonzero(miss > 4 * TOLERANCE * np.maximum(samples.discharge[1:], floor))
