"""Sample the exact discharge, and bridge its steps, to make the nodes of a rating.

`sample` solves the formula finely enough that straight lines between samples follow it. The first
stages are spaced for a pure power of the head, with a pair astride every level at which the formula
or a flag is known to change. Each interval is solved at its midpoint too. One whose midpoint is off
the chord, or has other flags, is *rough*: it is cut up and tested again, until it is smooth or is
so narrow that it must be a step.

`bridge` turns the samples into a continuous curve that rises strictly. All of that is ours.
Published formulae jump where a crest starts to flow or a coefficient changes its form, but a rating
must give one stage for each discharge. Each stretch that the weir controls is mended so:

1. an upward step is spread over a centimetre of stage;
2. a fall is crossed by a line, from the last stage that is below all that follows to the first
   that is above all that went before;
3. what is no higher than an earlier stretch is given no value.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..hydraulics.crests import formula_of
from ..hydraulics.floods import river_flow
from ..hydraulics.flow import Flow, exact_flow
from ..hydraulics.levels import Levels
from ..hydraulics.pool import Pool
from ..model.arrays import Array, as_list, sorted_set, true_runs
from ..model.flags import FLAG_TYPE, Flag, no_flags, raise_flag
from ..model.station import Station
from ..model.units import LEVEL_DECIMALS

_FINEST = 2e-6  # m: an interval this narrow that still jumps is a step
TOLERANCE = 1e-4  # share of the discharge by which a straight line may miss it
_SKETCH_TOLERANCE = 4e-4
_SKETCH_BEND = 2e-3  # share by which a midpoint may be off its chord before a step is suspected
_EDGE_OFFSET = 1e-7  # m between the pair of stages astride a known change
_CUTS = np.linspace(0, 1, 25)  # of a rough interval: twelve pieces, with their midpoints
_USUAL_LEAST_HEADS = (0.03, 0.06)
_FIRST_HEADS = np.linspace(0, 0.002, 11)  # heads over the lowest crest
# Heads over a higher crest, for each tolerance.
_ONSETS = {
    TOLERANCE: np.geomspace(0.0002, 0.3, 40),
    _SKETCH_TOLERANCE: np.geomspace(0.0002, 0.02, 8),
}

_STEP_BRIDGE = 0.01  # m of stage over which an upward step is spread
_SAME_STAGE = 1e-11  # m
_LEAST_RISE = 1e-9  # share of the discharge, so that no bridge is level


@dataclass(frozen=True, eq=False)
class Samples:
    """Rising stages, with the discharge and flags at each."""

    stage: Array
    discharge: Array
    flags: Array

    def take(self, index: Array | slice) -> Samples:
        return Samples(self.stage[index], self.discharge[index], self.flags[index])

    def joined(self, other: Samples) -> Samples:
        """Merge two sets of samples in order of stage, with each stage once."""
        stage, index = np.unique(np.concatenate([self.stage, other.stage]), return_index=True)
        discharge = np.concatenate([self.discharge, other.discharge])[index]
        return Samples(stage, discharge, np.concatenate([self.flags, other.flags])[index])


def table_stages(station: Station, top: float = -math.inf) -> Array:
    """List every centimetre from the lowest crest to max_stage, or to ``top`` if higher."""
    first = math.floor(round(station.levels[0] * 100, 6))
    last = math.floor(round(max(station.max_stage, top) * 100, 6))
    return np.arange(first, last + 1) / 100


def sample(pool: Pool) -> Samples:
    """Sample the discharge to `TOLERANCE`, finding each step and change of flags to `_FINEST`."""
    samples = _solved(pool, _first_stages(pool, TOLERANCE))
    floor = _noise_floor(samples)
    # Drowning by a curve is slow to solve, so after one round only its steps are followed.
    seeks_steps = pool.station.tailwater is not None
    rough = _rough_halves(samples, np.arange(0, samples.stage.size - 2, 2), floor)
    rough = rough if seeks_steps else np.union1d(rough, _slope_breaks(samples, floor))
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
    """Take the samples of a `sketch_flow`, without its flags.

    Gives None if some stage has no flow value, or if the curve has an unforeseen step.
    """
    stage, flow = solved.levels.stage, solved.discharge
    if np.isnan(flow).any():
        return None
    found = Samples(stage, flow, no_flags(flow.size))
    bends = _bends(flow[:-2:2], flow[1::2], flow[2::2], _noise_floor(found), _SKETCH_BEND)
    return None if (bends & (stage[1::2] - stage[:-1:2] > _FINEST)).any() else found


def _noise_floor(samples: Samples) -> float:
    """Give the flow at 2 cm of head. Differences far below it are not worth following."""
    flow = float(samples.discharge[samples.stage.searchsorted(samples.stage[0] + 0.02)])
    return flow if flow > 1e-6 else 1e-6


def _solved(pool: Pool, stage: Array) -> Samples:
    flow = river_flow(pool, Levels(stage), is_bridged=True)
    return Samples(stage, flow.discharge, flow.flags)


def _first_stages(pool: Pool, tolerance: float) -> Array:
    """Give the ends of the first intervals, with each one's midpoint between them."""
    station = pool.station
    lowest = station.levels[0]
    # Past max_stage, so that a bridge which starts below it has its upper end.
    span = 1.25 * (max(station.max_stage, station.levels[-1]) - lowest) + 0.25
    limits = tuple(min(level, lowest + span) for level in (pool.lower_end, pool.bank))
    return _stages_of(station, span, limits, tolerance)


@lru_cache(maxsize=4)
def _stages_of(station: Station, span: float, limits: tuple[float, ...], tolerance: float) -> Array:
    """Compute `_first_stages`. A station's pools share the array, so do not change it in place."""
    lowest = station.levels[0]
    edges = np.array([*station.levels, station.max_stage, *limits])
    least_heads = np.add.outer(station.levels, _USUAL_LEAST_HEADS).ravel()
    # The spacing at which a pure power of the head just meets the tolerance.
    power = max(formula_of(crest).head_exponent for crest in station.crests)
    growth = math.sqrt(7 * tolerance / (power * (power - 1)))
    wanted = [
        table_stages(station)[:: 1 if tolerance == TOLERANCE else 5],
        [lowest + span],
        lowest + np.exp(np.arange(math.log(0.002), math.log(span), growth)),
        *(level + _ONSETS[tolerance] for level in station.levels[1:]),
        lowest + _FIRST_HEADS,
        *(edges, edges + _EDGE_OFFSET, least_heads, least_heads - _EDGE_OFFSET),
    ]
    ends = sorted_set(np.concatenate(wanted).round(LEVEL_DECIMALS))
    ends = ends[(ends >= lowest) & (ends <= lowest + span + _EDGE_OFFSET)]
    stages = np.empty(2 * ends.size - 1)
    stages[::2], stages[1::2] = ends, (ends[:-1] + ends[1:]) / 2
    return stages


def _bends(low: Array, middle: Array, high: Array, floor: float, tolerance: float) -> Array:
    """Mark the midpoints at which the flow is off the chord between their neighbours."""
    return np.abs(middle - (low + high) / 2) > tolerance * np.maximum(middle, floor)


def _rough_halves(
    samples: Samples, left: Array, floor: float, *, only_steps: bool = False
) -> Array:
    """Give the first index of each half interval that bends or changes flags.

    Each interval is three samples, of which the first is at an index in ``left``.
    """
    stage, flow, flags = samples.stage, samples.discharge, samples.flags
    if only_steps:
        flags = np.zeros_like(flags)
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
    return starts[stage[starts + 1] - stage[starts] > _FINEST]


def _slope_breaks(samples: Samples, floor: float) -> Array:
    """Give the first index of each interval whose slope is unlike a neighbour's.

    A small step and a kink in one interval can leave its midpoint on the chord.
    """
    widths = np.diff(samples.stage)
    slopes = np.diff(samples.discharge) / np.where(widths > _FINEST, widths, np.nan)
    change = np.abs(np.diff(slopes, prepend=np.nan, append=np.nan))
    miss = np.fmax(change[:-1], change[1:]) * widths
    return np.flatnonzero(miss > 4 * TOLERANCE * np.maximum(samples.discharge[1:], floor))


def bridge(samples: Samples) -> Samples:
    """Make the samples continuous and strictly rising.

    The first sample is the crest. Stages that the weir does not control stay NaN.
    """
    floor = _noise_floor(samples)
    pieces, highest = [], -1.0
    for piece in _stretches(_without_dry(samples)):
        if np.isfinite(piece.discharge[0]):
            piece = _bridge_falls(_bridge_steps(piece, floor))
            piece = _blanked(piece, piece.discharge <= highest)
            highest = np.fmax.reduce(piece.discharge, initial=highest)
        pieces.append(piece)
    if len(pieces) == 1:
        return pieces[0]
    parts = zip(*((piece.stage, piece.discharge, piece.flags) for piece in pieces))
    return Samples(*map(np.concatenate, parts))


def _without_dry(samples: Samples) -> Samples:
    """Drop the samples that have no flow, except that at the crest, where the curve starts.

    A boundary layer passes nothing at the first millimetres.
    """
    is_kept = samples.discharge != 0
    is_kept[0] = True
    return samples if is_kept.all() else samples.take(is_kept)


def _stretches(samples: Samples) -> list[Samples]:
    """Cut the samples wherever the weir's control begins or ends."""
    controlled = np.isfinite(samples.discharge)
    cuts = [0, *(controlled[1:] != controlled[:-1]).nonzero()[0] + 1, controlled.size]
    return [samples.take(slice(start, stop)) for start, stop in zip(cuts, cuts[1:])]


def _bridge_steps(samples: Samples, floor: float) -> Samples:
    """Spread each upward step over `_STEP_BRIDGE` of stage."""
    stage, flow = samples.stage, samples.discharge
    jumps = flow[1:] - flow[:-1] > 10 * TOLERANCE * np.maximum(flow[:-1], floor)
    steps = stage[:-1][jumps & (stage[1:] - stage[:-1] <= _FINEST)]
    for first, last in _groups(as_list(steps)):
        low, high = max(first - _STEP_BRIDGE / 2, stage[0]), last + _STEP_BRIDGE / 2
        # The curve steepens without limit where control is about to end; that is no step.
        if high <= stage[-1]:
            samples = _with_line(samples, (low, high), np.interp((low, high), stage, flow))
    return samples


def _groups(steps: list[float]) -> list[list[float]]:
    """Give the first and the last of each run of steps that one bridge crosses."""
    groups: list[list[float]] = []
    for step in steps:
        if groups and step - groups[-1][1] <= _STEP_BRIDGE:
            groups[-1][1] = step
        else:
            groups.append([step, step])
    return groups


def _bridge_falls(samples: Samples) -> Samples:
    """Bridge each fall from Q1 to Q2, from the stage below with Q2 to the stage above with Q1."""
    stage, flow = samples.stage, samples.discharge
    highest_yet = np.maximum.accumulate(flow)
    lowest_ahead = np.minimum.accumulate(flow[::-1])[::-1]
    # An interval is sound if all that comes before it is lower than all that comes after.
    unsound = highest_yet[:-1] * (1 + _LEAST_RISE / 1000) >= lowest_ahead[1:]
    blank = np.zeros(stage.size, bool)
    lines = []
    for first, last in true_runs(unsound):
        trough, peak = lowest_ahead[first], highest_yet[last]
        if first == 0 and stage.size > 1 and flow[0] > 0:
            # Falling from the start: the weir is no true control until the trough.
            blank[: last + 1] = True
        elif last == stage.size - 1:
            blank[first:] = True
        else:
            low = _reaching(samples, max(first - 1, 0), trough * (1 - _LEAST_RISE))
            high = _reaching(samples, last, peak * (1 + _LEAST_RISE))
            lines.append((low, high))
    samples = _blanked(samples, blank)
    for ends in lines:
        samples = _with_line(samples, ends, np.interp(ends, stage, flow))
    return samples


def _reaching(samples: Samples, start: int, discharge: float) -> float:
    """Give the stage at which the rising interval from ``start`` reaches ``discharge``."""
    pair = slice(start, start + 2)
    return float(np.interp(discharge, samples.discharge[pair], samples.stage[pair]))


def _with_line(samples: Samples, ends: tuple[float, float], flows: Array) -> Samples:
    """Replace the curve between two stages by a straight line.

    Samples under the line are moved on to it, so that their flags stay where they are.
    """
    stage, flags = samples.stage, samples.flags
    # An end that all but meets a sample takes that sample's place.
    low, high = ends
    first, inner, last, after = as_list(
        stage.searchsorted(
            (low - _SAME_STAGE, low + _SAME_STAGE, high - _SAME_STAGE, high + _SAME_STAGE)
        )
    )
    line = np.concatenate([ends[:1], stage[inner:last], ends[1:]])
    line_flow = np.interp(line, ends, flows)
    line_flags = np.concatenate(
        [flags[inner - 1 : inner], flags[inner:last], flags[after - 1 : after]]
    )
    raise_flag(line_flags[:-1], Flag.BRIDGED, line_flow[:-1] != 0)
    parts = zip((stage, samples.discharge, flags), (line, line_flow, line_flags))
    return Samples(*(np.concatenate([old[:first], new, old[after:]]) for old, new in parts))


def _blanked(samples: Samples, blank: Array) -> Samples:
    if not blank.any():
        return samples
    flags = samples.flags | blank * FLAG_TYPE(Flag.NO_CONTROL)
    return Samples(samples.stage, np.where(blank, np.nan, samples.discharge), flags)
