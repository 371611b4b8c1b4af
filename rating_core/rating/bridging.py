"""Turn the sampled formula into a continuous curve that rises strictly. All of this is ours.

Published formulae jump where a crest starts to flow or a coefficient changes its form, but a
rating must give one stage for each discharge. Each stretch that the weir controls is mended so:

1. an upward step is spread over a centimetre of stage;
2. a fall is crossed by a line, from the last stage that is below all that follows to the first
   that is above all that went before;
3. what is no higher than an earlier stretch is given no value.
"""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, as_list, true_runs
from ..quantities.flags import FLAG_TYPE, Flag, raise_flag
from .sampling import FINEST, TOLERANCE, Samples, noise_floor

STEP_BRIDGE = 0.01  # m of stage over which an upward step is spread
_HAIR = 1e-11  # m
_LEAST_RISE = 1e-9  # share of the discharge, so that no bridge is level


def bridge(samples: Samples) -> Samples:
    """The first sample is the crest; stages that the weir does not control stay NaN."""
    floor = noise_floor(samples)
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
    """A boundary layer passes nothing at the first millimetres; the curve starts at the crest."""
    is_kept = samples.discharge != 0
    is_kept[0] = True
    return samples if is_kept.all() else samples.take(is_kept)


def _stretches(samples: Samples) -> list[Samples]:
    """Cut wherever control begins or ends."""
    controlled = np.isfinite(samples.discharge)
    cuts = [0, *(controlled[1:] != controlled[:-1]).nonzero()[0] + 1, controlled.size]
    return [samples.take(slice(start, stop)) for start, stop in zip(cuts, cuts[1:])]


def _bridge_steps(samples: Samples, floor: float) -> Samples:
    stage, flow = samples.stage, samples.discharge
    jumps = flow[1:] - flow[:-1] > 10 * TOLERANCE * np.maximum(flow[:-1], floor)
    steps = stage[:-1][jumps & (stage[1:] - stage[:-1] <= FINEST)]
    for first, last in _groups(as_list(steps)):
        low, high = max(first - STEP_BRIDGE / 2, stage[0]), last + STEP_BRIDGE / 2
        # The curve steepens without limit where control is about to end; that is no step.
        if high <= stage[-1]:
            samples = _with_line(samples, (low, high), np.interp((low, high), stage, flow))
    return samples


def _groups(steps: list[float]) -> list[list[float]]:
    """The first and the last of each run of steps that one bridge crosses."""
    groups: list[list[float]] = []
    for step in steps:
        if groups and step - groups[-1][1] <= STEP_BRIDGE:
            groups[-1][1] = step
        else:
            groups.append([step, step])
    return groups


def _bridge_falls(samples: Samples) -> Samples:
    """Across a fall from Q1 to Q2, join the stage below with Q2 to the stage above with Q1."""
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
    """The stage at which one rising interval reaches ``discharge``."""
    pair = slice(start, start + 2)
    return float(np.interp(discharge, samples.discharge[pair], samples.stage[pair]))


def _with_line(samples: Samples, ends: tuple[float, float], flows: Array) -> Samples:
    """Samples under the line are moved on to it, so that their flags stay where they are."""
    stage, flags = samples.stage, samples.flags
    # An end that all but meets a sample takes that sample's place.
    low, high = ends
    first, inner, last, after = as_list(
        stage.searchsorted((low - _HAIR, low + _HAIR, high - _HAIR, high + _HAIR))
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
