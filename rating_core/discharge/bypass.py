"""The flow beside a weir, as over a broad crest: Q = C sum(b H^1.5). The estimate is ours."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, blocks
from ..pool.pool import Pool
from ..stations.bed import Bed

COEFFICIENT = 1.55  # of a road or a bank: 1.4 to 1.7 (FHWA/RD-86/108, second-hand)
_MODULAR_LIMIT = 0.75  # as a broad crest's
_LEVEL = 1e-6  # m of rise, under which a piece of the line is level
_MOST_PIECES = 400


def bypass(pool: Pool, stage: Array) -> Array:
    """[m3/s], with a free fall."""
    flow, rows = np.zeros(stage.size), np.flatnonzero(stage > pool.bank)
    for line in pool.overflows if rows.size else ():
        for block in blocks(rows.size):
            flow[rows[block]] += COEFFICIENT * _width_by_head(line, stage[rows[block]])
    return flow


def bypass_factor(pool: Pool, stage: Array, tailwater: Array) -> Array:
    """Past the modular limit it falls as the root of the fall that is left, as at an orifice."""
    submergence = np.fmax(tailwater - pool.bank, 0.0) / np.fmax(stage - pool.bank, 1e-30)
    left = np.clip((1 - submergence) / (1 - _MODULAR_LIMIT), 0.0, 1.0)
    return np.sqrt(left)


def _width_by_head(line: Bed, stage: Array) -> Array:
    """The integral of (stage - z)^1.5 along the line, exactly on each straight piece."""
    x, z = line.x, line.z
    if x.size > _MOST_PIECES:
        x = np.linspace(x[0], x[-1], _MOST_PIECES)
        z = line.levels_at(x)[1]
    has_width = np.diff(x) > 0
    run, start, end = np.diff(x)[has_width], z[:-1][has_width], z[1:][has_width]
    first, last = (np.maximum(stage[:, None] - level, 0.0) for level in (start, end))
    is_level = np.abs(end - start) < _LEVEL
    sloping = (first**2.5 - last**2.5) / (2.5 * np.where(is_level, 1.0, end - start))
    return np.where(is_level, first**1.5, sloping) @ run
