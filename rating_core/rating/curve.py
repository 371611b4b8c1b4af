"""The rating of one pool."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..base.caps import MAX_HEAD
from ..base.flags import FLAG_TYPE, Flag, has_flag
from ..base.units import Array, as_array
from ..discharge.flow import exact_flow
from ..discharge.levels import Levels
from ..discharge.uncertainty import uncertainty
from ..pool.pool import Pool
from .bridging import bridge
from .sampling import Samples, sample

_ROUNDING = 1e-12  # m


@dataclass(frozen=True, eq=False)
class Rating:
    """Discharge against stage: continuous, and strictly rising wherever the weir is a control.

    It is straight between its nodes, which follow the formula to about 0.01 %. Far above
    max_stage, past the last node, it gives the formula itself.
    """

    pool: Pool
    nodes: Samples

    def discharge(self, stage: Any) -> Array:
        """Q [m3/s] at each stage [m]; NaN where the flags say that there is no value."""
        stage = as_array(stage)
        flow = np.interp(stage, self.nodes.stage, self.nodes.discharge)
        beyond = np.flatnonzero(stage > self.nodes.stage[-1])
        if beyond.size:
            flow[beyond] = exact_flow(self.pool, Levels(self._rateable(stage[beyond]))).discharge
        return flow

    def flags(self, stage: Any) -> Array:
        """The bits of `Flag` at each stage."""
        stage = as_array(stage)
        edges, codes = self._flag_bands
        flags = codes[np.searchsorted(edges, stage, "right")]
        flags[np.isnan(stage)] = Flag.MISSING
        beyond = np.flatnonzero(stage > self.nodes.stage[-1])
        if beyond.size:
            rateable = self._rateable(stage[beyond])
            exact = exact_flow(self.pool, Levels(rateable)).flags
            absurd = FLAG_TYPE(Flag.ABOVE_RATING | Flag.OUT_OF_RANGE)
            flags[beyond] = np.where(np.isnan(rateable), absurd, exact)
        return flags

    def uncertainty(self, stage: Any) -> Array:
        """Per cent at 95 %; NaN where no source gives a figure."""
        return np.interp(as_array(stage), self.nodes.stage, self._uncertainties, np.nan, np.nan)

    def stage(self, discharge: Any) -> Array:
        """The stage [m] that passes each discharge; NaN where none does."""
        known = np.isfinite(self.nodes.discharge)
        flows, stages = self.nodes.discharge[known], self.nodes.stage[known]
        stage = np.interp(as_array(discharge), flows, stages, np.nan, np.nan)
        return np.where(np.isfinite(self.discharge(stage)), stage, np.nan)

    def first_stage_with(self, flag: Flag) -> float | None:
        """The lowest stage, up to max_stage, that carries any of these flags."""
        stages = self.nodes.stage[has_flag(self.nodes.flags, flag)]
        return (
            float(stages[0]) if stages.size and stages[0] <= self.pool.station.max_stage else None
        )

    def _rateable(self, stage: Array) -> Array:
        return np.where(stage <= self.pool.station.levels[0] + 2 * MAX_HEAD, stage, np.nan)

    @cached_property
    def _flag_bands(self) -> tuple[Array, Array]:
        """The stages at which the flags change, and the flags below, between and above them."""
        stage, flags = self.nodes.stage, self.nodes.flags
        changes = np.flatnonzero(np.diff(flags)) + 1
        # Any water over the crest flows, and any stretch that ends in NaN has no value.
        early = (changes == 1) | np.isnan(self.nodes.discharge[changes])
        edges = np.where(early, stage[changes - 1] + _ROUNDING, stage[changes] - _ROUNDING)
        return edges, np.concatenate([flags[:1], flags[changes]])

    @cached_property
    def _uncertainties(self) -> Array:
        figures = uncertainty(exact_flow(self.pool, Levels(self.nodes.stage)))
        return np.where(np.isfinite(figures + self.nodes.discharge), figures, np.nan)


def rate(pool: Pool) -> Rating:
    return Rating(pool, bridge(sample(pool)))
