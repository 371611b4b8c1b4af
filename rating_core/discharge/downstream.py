"""The submergence of each crest, from a tailwater level or a crest tapping (ISO 14139 annex B)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..crests import crump, drowning_of
from ..crests.model import AS_PUBLISHED, Heads
from ..numerics.arrays import Array, zero_for_nan
from ..numerics.roots import Rows
from ..quantities.units import velocity_head
from ..stations.crest_types import Crest
from ..stations.model import Station
from .levels import Levels

_TRACE = 1e-30
_BRIDGE = 0.02  # of the submergence, over which a rating crosses the step at a modular limit


@dataclass(frozen=True, eq=False)
class Downstream:
    """``tailwater`` and ``tapping`` are NaN where not read. A tapping outranks the tailwater."""

    station: Station
    tailwater: Array
    tapping: Array
    bed: float
    is_bridged: bool

    @classmethod
    def of(cls, station: Station, levels: Levels, bed: float, is_bridged: bool) -> Downstream:
        unread = np.full(levels.stage.size, np.nan)
        tailwater = unread if levels.tailwater is None else levels.tailwater
        tapping = unread if levels.crest_tapping is None else levels.crest_tapping
        return cls(station, tailwater, tapping, bed, is_bridged)

    @property
    def _step_width(self) -> float:
        return _BRIDGE if self.is_bridged else AS_PUBLISHED

    def depth(self, rows: Rows) -> Array:
        """Of the tailwater [m]; zero where it was not read."""
        return np.fmax(self.tailwater[rows] - self.bed, 0.0)

    def velocity_head(self, flow: Array, crests: Sequence[Crest], rows: Rows) -> Array:
        """In a rectangular bay below these crests, and no faster than critical."""
        depth = self.depth(rows)
        width = sum(crest.approach_width or crest.width for crest in crests)
        return np.fmin(velocity_head(zero_for_nan(flow), width * depth), depth / 2)

    def shares_tapping(self, crest: Crest) -> bool:
        """ISO treats separate crests of one kind and level as a single crest."""
        tapped = self.station.crests[self.station.tapped]
        return crest.type is tapped.type and crest.level == tapped.level

    def reduction(
        self, crest: Crest, heads: Heads, tail_head: Array | float, rows: Rows
    ) -> tuple[Array, Array, Array]:
        """The factor f, the submergence s, and where the formula's last ratio is passed.

        ``tail_head`` is the velocity head downstream. f and s are held at the last ratio, so that
        the solver can cross it.
        """
        drowning = drowning_of(self.station, crest)
        is_tapped, tapped_factor, carried, is_past_tapping = self._by_tapping(crest, heads, rows)
        h2 = zero_for_nan(self.tailwater[rows] - crest.level)
        if drowning.on_total_heads:
            H2 = np.where(is_tapped, carried, h2 + tail_head)
            s = np.maximum(H2, 0.0) / np.maximum(heads.H, _TRACE)
        else:
            # A tapping gives a total head, which says nothing sure of the gauged one.
            unknown = (carried > 0) & np.isnan(self.tailwater[rows])
            s = np.where(unknown, np.inf, np.maximum(h2, 0.0) / np.maximum(heads.h, _TRACE))
        last = drowning.last_ratio(crest)
        is_past = s > last + 1e-9
        s = np.minimum(s, last)
        factor = np.where(s > 0, drowning.factor(crest, heads, s, self._step_width), 1.0)
        if is_tapped is not False and self.shares_tapping(crest):
            factor = np.where(is_tapped, tapped_factor, factor)
            is_past = np.where(is_tapped, is_past_tapping, is_past)
        return factor, s, is_past

    def _by_tapping(self, crest: Crest, heads: Heads, rows: Rows) -> tuple[Any, Any, Any, Any]:
        """Where it was read; its f; the total head downstream of this crest; and if it is past."""
        tapping = self.tapping[rows]
        if np.isnan(tapping).all():
            return False, 1.0, 0.0, False
        tapped_head = heads.H + crest.level - self.station.crests[self.station.tapped].level
        ratio = tapping / np.maximum(tapped_head, _TRACE)
        factor = crump.tapping_factor(np.nan_to_num(ratio), self._step_width)
        carried = heads.H - (1 - crump.submergence_for(factor)) * tapped_head
        is_past = ratio > crump.TAPPING_LAST_RATIO
        return np.isfinite(ratio), factor, np.where(factor < 1, carried, 0.0), is_past
