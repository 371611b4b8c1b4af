"""Turn the sampled formula into a continuous curve that rises strictly. All of this is ours."""

from __future__ import annotations

import numpy as np

from ..base.bands import true_runs
from ..base.flags import FLAG_TYPE, Flag, raise_flag
from ..base.units import Array
from .sampling import FINEST, TOLERANCE, Samples, noise_floor

STEP_BRIDGE = 0.01  # m of stage over which an upward step is spread
_HAIR = 1e-11  # m
_LEAST_RISE = 1e-9  # share of the discharge, so that no bridge is level


def bridge(samples: Samples) -> Samples:
    """The first sample is the crest; stages that the weir does not control stay NaN."""
    floor = noise_floor(samples)
    passes_nothing = samples.discharge == 0
    passes_nothing[0] = False
    samples = samples.take(np.flatnonzero(~passes_nothing))
    controlled = np.isfinite(samples.discharge)
    pieces, highest = [], -1.0
    for index in np.split(np.arange(controlled.size), np.flatnonzero(np.diff(controlled)) + 1):
        piece = samples.take(index)
        if controlled[index[0]]:
            piece = _blank_below(_bridge_falls(_bridge_steps(piece, floor)), highest)
            highest = np.fmax.reduce(piece.discharge, initial=highest)
        pieces.append(piece)
    parts = zip(*((piece.stage, piece.discharge, piece.flags) for piece in pieces))
    return Samples(*map(np.concatenate, parts))


def _bridge_steps(samples: Samples, floor: float) -> Samples:
    stage, flow = samples.stage, samples.discharge
    jumps = np.diff(flow) > 10 * TOLERANCE * np.maximum(flow[:-1], floor)
    steps = stage[:-1][jumps & (np.diff(stage) <= FINEST)]
    groups = np.split(steps, np.flatnonzero(np.diff(steps) > STEP_BRIDGE) + 1) if steps.size else []
    for group in groups:
        low, high = max(group[0] - STEP_BRIDGE / 2, stage[0]), group[-1] + STEP_BRIDGE / 2
        # The curve steepens without limit where control is about to end; that is no step.
        if high <= stage[-1]:
            samples = _with_line(samples, (low, high), np.interp((low, high), stage, flow))
    return samples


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
    first, inner = stage.searchsorted((ends[0] - _HAIR, ends[0] + _HAIR))
    last, after = stage.searchsorted((ends[1] - _HAIR, ends[1] + _HAIR))
    line = np.concatenate([ends[:1], stage[inner:last], ends[1:]])
    line_flow = np.interp(line, ends, flows)
    line_flags = np.concatenate(
        [flags[inner - 1 : inner], flags[inner:last], flags[after - 1 : after]]
    )
    raise_flag(line_flags[:-1], Flag.BRIDGED, line_flow[:-1] != 0)
    parts = zip((stage, samples.discharge, flags), (line, line_flow, line_flags))
    return Samples(*(np.concatenate([old[:first], new, old[after:]]) for old, new in parts))


def _blank_below(samples: Samples, highest: float) -> Samples:
    return _blanked(samples, samples.discharge <= highest)


def _blanked(samples: Samples, blank: Array) -> Samples:
    flags = samples.flags | blank * FLAG_TYPE(Flag.NO_CONTROL)
    return Samples(samples.stage, np.where(blank, np.nan, samples.discharge), flags)
