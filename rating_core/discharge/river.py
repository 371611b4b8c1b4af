"""All the flow past a station: over its weir, drowned by its tailwater curve, and beside it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..lazy import cached_property
from ..numerics.arrays import Array
from ..pool.pool import Pool
from ..quantities.flags import FLAG_TYPE, Flag, has_flag, raise_flag
from .backwater import Crossing, crossing
from .band import Band
from .bypass import bypass, bypass_factor
from .flow import Flow, exact_flow
from .levels import Levels
from .uncertainty import DROWNED_FACTOR

# Per cent at 95 %. All are ours.
_CURVE, _CURVE_EXTENDED = 25.0, 50.0  # of the river's flow at a level, as Manning's n is known
_BYPASS = 50.0  # of what passes beside the weir: the survey is not of the line that it crosses
_UNSURVEYED_BANKS = 100.0  # of the share of the head that is above them
_LEAST_ABOVE, _WHOLLY_ABOVE = 10.0, 0.02  # the band just over the banks, and from how far [m]
_PART = 3000  # readings; each is tried at many levels


@dataclass(frozen=True, eq=False)
class RiverFlow:
    """``weir`` is the flow over the crests, by the levels read, which outrank the curve."""

    weir: Flow
    is_bridged: bool = False

    @property
    def _pool(self) -> Pool:
        return self.weir.pool

    @cached_property
    def _beside(self) -> Array:
        levels = self.weir.levels
        flow = bypass(self._pool, levels.stage)
        if levels.tailwater is None:
            return flow
        return flow * bypass_factor(self._pool, levels.stage, levels.tailwater)

    @cached_property
    def _by_curve(self) -> tuple[Array, Crossing | None]:
        """The readings that the curve may drown, and where it meets the weir's flow for them."""
        curve = self._pool.station.tailwater
        stage = self.weir.levels.stage
        free = self.weir.discharge
        if curve is None:
            return np.empty(0, int), None
        with np.errstate(all="ignore"):
            level = curve.level_at(np.nan_to_num(free + self._beside))
            rows = np.flatnonzero((free > 0) & ~self.weir.levels.are_read_downstream)
            if not rows.size:
                return rows, None
            reached = Levels(stage[rows], level[rows])
            is_free = exact_flow(self._pool, reached, is_bridged=self.is_bridged).discharge >= (
                (1 - 1e-9) * exact_flow(self._pool, Levels(stage[rows])).discharge
            )
            rows = rows[~is_free | (level[rows] > self._pool.bank)]
            parts = [
                crossing(
                    self._pool, curve, stage[part], free[part], self._beside[part], self.is_bridged
                )
                for part in np.split(rows, range(_PART, rows.size, _PART))
                if part.size
            ]
        return rows, Crossing(*map(np.concatenate, zip(*parts))) if parts else None

    @cached_property
    def _by_level_below(self) -> Array:
        """The readings that are drowned past any formula, but whose tailwater gives their flow."""
        levels = self.weir.levels
        if self._pool.station.tailwater is None or levels.tailwater is None:
            return np.empty(0, int)
        is_falling = levels.tailwater < levels.stage
        return np.flatnonzero(has_flag(self.weir.flags, Flag.DROWNED) & is_falling)

    @cached_property
    def discharge(self) -> Array:
        flow, (rows, found) = self.weir.discharge + self._beside, self._by_curve
        if found is not None:
            flow[rows] = found.discharge
        curve, levels, rows = self._pool.station.tailwater, self.weir.levels, self._by_level_below
        if curve is not None and levels.tailwater is not None and rows.size:
            free = exact_flow(self._pool, Levels(levels.stage[rows])).discharge + self._beside[rows]
            flow[rows] = np.fmin(curve.flow_at(levels.tailwater[rows]), free)
        return flow

    @cached_property
    def flags(self) -> Array:
        flags, (rows, found) = self.weir.flags.copy(), self._by_curve
        is_estimate = has_flag(flags, Flag.ABOVE_STRUCTURE)
        is_estimate[self._by_level_below] = True
        if found is not None:
            is_reduced = found.discharge < (1 - 1e-9) * (self.weir.discharge + self._beside)[rows]
            flags[rows[is_reduced]] |= FLAG_TYPE(Flag.SUBMERGED)
            flags[rows[found.is_past]] |= FLAG_TYPE(Flag.DROWNED)
            is_estimate[rows] |= found.is_past | (is_reduced & self._is_past_the_curve(rows))
        raise_flag(flags, Flag.ESTIMATED, is_estimate & np.isfinite(self.discharge))
        return flags

    def _is_past_the_curve(self, rows: Array | slice) -> Array:
        curve = self._pool.station.tailwater
        return self.discharge[rows] > (curve.discharge[-1] if curve else np.inf)

    @cached_property
    def terms(self) -> dict[str, Array]:
        """As `Band.terms`, with those of a flood."""
        terms, flow = dict(self._band.terms), self.discharge
        with np.errstate(all="ignore"):
            floods = {"over the banks": self._bank_term(), "tailwater curve": self._curve_term()}
        return {
            name: np.where(flow > 0, np.nan_to_num(term), np.nan)
            for name, term in {**terms, **floods}.items()
        }

    @cached_property
    def _band(self) -> Band:
        return Band(self.weir)

    @property
    def margins(self) -> Array:
        """As `Band.margins`."""
        margins = self._band.margins
        if not has_floods(self._pool):
            return margins
        margins = np.where(self.discharge > 0, np.nan_to_num(margins), np.nan)
        flood = np.hypot(self.terms["over the banks"], self.terms["tailwater curve"])
        margins[:2] = np.hypot(margins[:2], flood)
        return margins

    def _bank_term(self) -> Array:
        pool, stage = self._pool, self.weir.levels.stage
        above = np.maximum(stage - pool.bank, 0.0)
        unseen = _UNSURVEYED_BANKS * above / (stage - pool.station.levels[0])
        least = _LEAST_ABOVE * np.minimum(above / _WHOLLY_ABOVE, 1.0)
        share = self._beside / (self.weir.discharge + self._beside)
        return np.fmax(np.fmax(_BYPASS * share, unseen), least)

    def _curve_term(self) -> Array:
        term, (rows, found) = np.zeros(self.discharge.size), self._by_curve
        curve, stage = self._pool.station.tailwater, self.weir.levels.stage
        if curve is None:
            return term
        known = np.where(self._is_past_the_curve(slice(None)), _CURVE_EXTENDED, _CURVE)
        term[self._by_level_below] = known[self._by_level_below]
        if found is not None:
            flow, free = found.discharge, (self.weir.discharge + self._beside)[rows]
            # Past the last ratio, the truth is less than either the weir or the river could pass.
            most = np.minimum(found.last_flow, curve.flow_at(stage[rows]))
            reach = 100 * (most / flow - 1) * found.is_past
            drowning = DROWNED_FACTOR * (flow < (1 - 1e-9) * free)
            term[rows] = np.sqrt((known[rows] * found.river_share) ** 2 + reach**2 + drowning**2)
        return term


def river_flow(pool: Pool, levels: Levels, *, is_bridged: bool = False) -> RiverFlow:
    return RiverFlow(exact_flow(pool, levels, is_bridged=is_bridged), is_bridged)


def has_floods(pool: Pool) -> bool:
    """Whether `river_flow` can differ from the flow over the weir."""
    return pool.station.tailwater is not None or bool(np.isfinite(pool.bank))
