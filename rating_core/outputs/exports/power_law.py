"""Fit a rating with segments of Q = C (stage - e)^b."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array
from ...model.rounding import to_figures
from ...rating.drift import LEAST_HEAD
from .prepared import ExportTable

_TOLERANCE = 1.0  # %
_OFFSET_TRIALS = np.geomspace(0.05, 1.5, 60)  # stage - e at a segment's start, in heads


@dataclass(frozen=True)
class Segment:
    """One power law, and the range of stage that it covers.

    ``error_pct`` is the greatest miss over the segment, with the coefficients as rounded.
    """

    from_stage: float
    to_stage: float
    c: float
    e: float
    b: float
    error_pct: float


def fit_segments(issued: ExportTable) -> list[Segment]:
    """Fit the fewest segments that a greedy search finds, from 0.06 m of head to the top."""
    crest = float(issued.stages[0])
    ends = issued.stages[issued.stages >= min(crest + LEAST_HEAD - 1e-9, issued.stages[-2])]
    ends = ends[np.diff(ends, prepend=-np.inf) > 1e-4]  # Stored segments may meet in a step.
    segments, start = [], 0
    while start < ends.size - 1:
        good, bad = start + 1, ends.size
        while bad - good > 1:
            middle = (good + bad) // 2
            fits = _fit(issued, ends[start], ends[middle]).error_pct <= _TOLERANCE
            good, bad = (middle, bad) if fits else (good, middle)
        segments.append(_fit(issued, ends[start], ends[good]))
        start = good
    return segments


def _fit(issued: ExportTable, low: float, high: float) -> Segment:
    nodes = issued.rating.nodes.stage
    stages: Array = np.union1d(np.linspace(low, high, 50), nodes[(nodes > low) & (nodes < high)])
    log_flow = np.log(issued.rating.discharge(stages))
    offsets = np.round(low - np.maximum((low - issued.stages[0]) * _OFFSET_TRIALS, 1e-4), 5)
    log_head = np.log(stages - offsets[:, None])
    centred = log_head - log_head.mean(axis=1, keepdims=True)
    exponents = np.round(centred @ log_flow / (centred**2).sum(axis=1), 5)
    misses = log_flow - exponents[:, None] * log_head
    best = int(np.ptp(misses, axis=1).argmin())
    c = to_figures(np.exp((misses[best].max() + misses[best].min()) / 2), 6)
    error = 100 * np.abs(c * np.exp(-misses[best]) - 1).max()
    fitted = (c, float(offsets[best]), float(exponents[best]))
    return Segment(float(low), float(high), *fitted, float(np.ceil(error * 1000) / 1000))
