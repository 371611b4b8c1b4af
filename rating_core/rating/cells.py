"""A rating cut into equal cells, so that a long record needs no search."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, blocks
from ..quantities.flags import FLAG_TYPE
from .sampling import Samples

CELLS = 16_384
_CHORD_TOLERANCE = 1e-5  # share of the discharge


class Cells:
    """A straight line and the flags in each cell; NaN in a cell that bends or changes flags."""

    def __init__(self, nodes: Samples) -> None:
        step = np.ptp(nodes.stage) / CELLS
        # The outermost cells take every stage beyond the nodes: dry below, and unknown above.
        self._start, self._per_metre = nodes.stage[0] - 3 * step, 1 / step
        ends = self._start + step * np.arange(CELLS + 6)
        flows = np.interp(ends, nodes.stage, nodes.discharge, right=np.nan)
        self._slopes = np.diff(flows) / step
        self._bases = flows[:-1] - self._slopes * ends[:-1]
        self._flags = nodes.flags[np.maximum(nodes.stage.searchsorted(ends[:-1]) - 1, 0)]
        miss = np.abs(np.interp(nodes.stage, ends, flows) - nodes.discharge)
        is_rough = ~(miss <= _CHORD_TOLERANCE * nodes.discharge)
        is_rough[1:] |= np.diff(nodes.flags) != 0
        is_rough[0] = True
        rough = ((nodes.stage[is_rough] - self._start) * self._per_metre).astype(np.intp)
        self._bases[np.add.outer(rough, (-1, 0, 1))] = np.nan

    def look_up(self, stage: Array) -> tuple[Array, Array, Array]:
        """The discharge, the flags, and the rows for which neither is known."""
        flow, flags, unknown = np.empty(stage.size), np.empty(stage.size, FLAG_TYPE), []
        with np.errstate(invalid="ignore", over="ignore"):
            for block in blocks(stage.size):
                level, found = stage[block], flow[block]
                place = (level - self._start) * self._per_metre
                cell = np.minimum(place, CELLS + 4, out=place).astype(np.intp)
                np.multiply(self._slopes.take(cell, mode="clip"), level, out=found)
                found += self._bases.take(cell, mode="clip")
                self._flags.take(cell, out=flags[block], mode="clip")
                unknown.append(block.start + np.flatnonzero(np.isnan(found)))
        return flow, flags, np.concatenate(unknown)
