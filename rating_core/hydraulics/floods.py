"""All the flow past a station: over its weir, drowned by its tailwater curve, and beside it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ..model.arrays import Array, blocks
from ..model.bed import Bed
from ..model.caching import cached_property
from ..model.flags import FLAG_TYPE, Flag, has_flag, raise_flag
from ..model.history import TailwaterCurve
from ..model.units import velocity_head
from .band import Band, drowning_error
from .drowned import Downstream, DrownedApproach
from .flow import Flow, exact_flow
from .levels import Levels
from .pool import Pool
from .roots import Rows, bisect
from .solver import ALL, Solver, approach

# For the flow beside the weir.
_BYPASS_COEFFICIENT = 1.55  # of a road or a bank: 1.4 to 1.7 (FHWA/RD-86/108, second-hand)
_MODULAR_LIMIT = 0.75  # as a broad crest's
_LEVEL = 1e-6  # m of rise, under which a piece of the line is level
_MOST_PIECES = 400

# For the search in `crossing`.
_TRIALS = (5, 3, 3, 3, 3, 3, 3)  # in each round; they leave one part in 24,000 of the range
_GUESS_HALVINGS = 18  # which leave a tenth of that
_NUDGE = 1e-3  # of the fall
_READINGS_AT_ONCE = 3000  # each is tried at many levels

# A flood's uncertainties, in per cent at 95 %. All are ours.
_CURVE, _CURVE_EXTENDED = 25.0, 50.0  # of the river's flow at a level, as Manning's n is known
_BYPASS_ERROR = 50.0  # of the flow beside the weir: the survey is not of the line that it crosses
_UNSURVEYED_BANKS = 100.0  # of the share of the head that is above them
_LEAST_ABOVE, _WHOLLY_ABOVE = 10.0, 0.02  # the band just over the banks, and from how far [m]


def _bypass(pool: Pool, stage: Array) -> Array:
    """Give the flow beside the weir [m3/s], with a free fall.

    It is taken as over a broad crest: Q = C sum(b H^1.5). The estimate is ours.
    """
    flow, rows = np.zeros(stage.size), np.flatnonzero(stage > pool.bank)
    if not rows.size:
        return flow
    for line in pool.overflows:
        for block in blocks(rows.size):
            flow[rows[block]] += _BYPASS_COEFFICIENT * _width_by_head(line, stage[rows[block]])
    return flow


def _bypass_factor(pool: Pool, stage: Array, tailwater: Array) -> Array:
    """Give the factor by which the tailwater reduces the flow beside the weir.

    Past the modular limit it goes as the root of the fall that is left, as at an orifice.
    """
    submergence = np.fmax(tailwater - pool.bank, 0.0) / np.fmax(stage - pool.bank, 1e-30)
    left = np.clip((1 - submergence) / (1 - _MODULAR_LIMIT), 0.0, 1.0)
    return np.sqrt(left)


def _width_by_head(line: Bed, stage: Array) -> Array:
    """Integrate (stage - z)^1.5 along the line, exactly on each straight piece."""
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


class Crossing(NamedTuple):
    """The tailwater and the discharge at which the weir and the river agree, for each stage.

    ``is_past`` marks where the last published ratio is passed. ``river_share`` is how far the
    curve, and not the weir, sets Q.
    """

    tailwater: Array
    discharge: Array
    is_past: Array
    river_share: Array
    last_flow: Array  # of the structure, at the highest tailwater that has a published value


def crossing(
    pool: Pool, curve: TailwaterCurve, stage: Array, free: Array, beside: Array, is_bridged: bool
) -> Crossing:
    """Find the tailwater at which a weir passes just what the river below carries (ISO 5.2.4).

    ``free`` and ``beside`` are the free flows over the weir and its banks.

    What the structure passes falls as the tailwater rises, and what the river carries grows, so
    there is one crossing. A quick guess at it is tested by the whole solution on either side. Where
    that misses, it is closed in on by trying a few levels at once.

    Past the last published ratio the weir's flow is carried on, as the root of the fall that is
    left, to nothing at a level tailwater. The crossing then nears the river's own curve. That is
    ours.
    """

    def over_weir(rows: Array, tailwater: Array) -> Array:
        levels = Levels(np.repeat(stage[rows], tailwater.shape[1]), tailwater.ravel())
        return exact_flow(pool, levels, is_bridged=is_bridged).discharge.reshape(tailwater.shape)

    def left_for_weir(rows: Rows, tailwater: Array) -> Array:
        bypassing = beside[rows, None] * _bypass_factor(pool, stage[rows, None], tailwater)
        return curve.flow_at(tailwater) - bypassing

    def narrow(rows: Array, inner: Array, inner_flows: Array) -> None:
        """Keep the pair astride the crossing, out of the ends and the levels tried between them."""
        trials = np.column_stack([ends[rows, 0], inner, ends[rows, 1]])
        found = np.column_stack([flows[rows, 0], inner_flows, flows[rows, 1]])
        is_above = ~(found > left_for_weir(rows, trials))
        is_above[:, 0], is_above[:, -1] = False, True
        pair = is_above.argmax(axis=1)[:, None] + np.array([-1, 0])
        ends[rows], flows[rows] = (np.take_along_axis(each, pair, 1) for each in (trials, found))

    # A little under the crest, where even a fast tailwater's head leaves the weir free.
    floor = np.minimum(curve.level_at(np.zeros(stage.size)), pool.station.levels[0]) - 1e-3
    top = np.maximum(np.minimum(curve.level_at(free + beside), stage), floor)
    rows: Array = np.arange(stage.size)
    finest = (top - floor) / np.prod(np.add(_TRIALS, 1))
    guess = _guess(pool, stage, lambda t: left_for_weir(ALL, t[:, None])[:, 0], floor, top)
    guessed = np.clip(guess[:, None] + finest[:, None] * (-0.4, 0.4), floor[:, None], top[:, None])
    tried = over_weir(rows, np.column_stack([guessed, top]))
    ends, flows = np.column_stack([floor, top]), np.column_stack([free, tried[:, -1]])
    narrow(rows, guessed, tried[:, :-1])
    for count in _TRIALS:
        rows = np.flatnonzero(ends[:, 1] - ends[:, 0] > finest)
        if rows.size:
            inner = ends[rows, :1] + np.diff(ends[rows]) * np.arange(1, count + 1) / (count + 1)
            narrow(rows, inner, over_weir(rows, inner))

    is_past, (low, high) = np.isnan(flows[:, 1]), ends.T
    width, fall = np.maximum(high - low, 1e-30), np.maximum(stage - low, 1e-30)
    first, last = flows.T

    def passed(tailwater: Array) -> Array:
        fading = np.sqrt(np.maximum(stage - tailwater, 0.0) / fall)
        weir = np.where(is_past, first * fading, first + (tailwater - low) / width * (last - first))
        return weir + beside * _bypass_factor(pool, stage, tailwater) if beside.any() else weir

    tailwater = bisect(lambda t: passed(t) <= curve.flow_at(t), low, np.where(is_past, stage, high))
    share = _river_share(passed, curve, tailwater, _NUDGE * np.maximum(stage - tailwater, 1e-6))
    return Crossing(tailwater, passed(tailwater), is_past, share, passed(low))


def _guess(
    pool: Pool, stage: Array, wanted: Callable[[Array], Array], low: Array, high: Array
) -> Array:
    """Guess the tailwater at which the weir passes the flow ``wanted``, with that flow's heads.

    With the flow known, no velocity head need be solved for. It misses at folds and steps, and
    is only the middle of the range for a weir with walls.
    """
    station, solver = pool.station, Solver(pool)
    if solver.is_divided:
        return (low + high) / 2
    area, _ = approach(pool.section, stage, station.levels[0])
    law, unfixed = solver.law(stage), dict.fromkeys(range(len(station.crests)))

    def is_above(tailwater: Array) -> Array:
        below = Downstream.of(station, Levels(stage, tailwater), pool.tailwater_bed, True)
        drowned = DrownedApproach(solver, below, law, unfixed, stage, area, np.arange(stage.size))
        x = velocity_head(np.maximum(wanted(tailwater), 0.0), area)
        return drowned.implied(x, ALL) <= x

    return bisect(is_above, low, high, _GUESS_HALVINGS)


def _river_share(
    passed: Callable[[Array], Array], curve: TailwaterCurve, tailwater: Array, step: Array
) -> Array:
    """Give the share of an error in the river's flow at a level that reaches the discharge."""
    fall = np.maximum(passed(tailwater - step) - passed(tailwater), 0.0)
    rise = curve.flow_at(tailwater) - curve.flow_at(tailwater - step)
    return fall / np.maximum(fall + rise, 1e-30)


@dataclass(frozen=True, eq=False)
class RiverFlow:
    """The whole flow of the river at each reading, with its flags and its band.

    ``weir`` is the flow over the crests, by the levels read, which outrank the tailwater curve.
    """

    weir: Flow
    is_bridged: bool = False

    @property
    def _pool(self) -> Pool:
        return self.weir.pool

    @cached_property
    def _beside(self) -> Array:
        """The flow beside the weir [m3/s], reduced by any tailwater that was read."""
        levels = self.weir.levels
        flow = _bypass(self._pool, levels.stage)
        if levels.tailwater is None:
            return flow
        return flow * _bypass_factor(self._pool, levels.stage, levels.tailwater)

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
                for part in np.split(rows, range(_READINGS_AT_ONCE, rows.size, _READINGS_AT_ONCE))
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
        """The discharge [m3/s] over the weir and beside it."""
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
        """The weir's flags, with those of a flood."""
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
        """The sources of uncertainty of `Band.terms`, with those of a flood."""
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
        """The rows of `Band.margins`, with a flood's terms added to the first two."""
        margins = self._band.margins
        if not has_floods(self._pool):
            return margins
        margins = np.where(self.discharge > 0, np.nan_to_num(margins), np.nan)
        flood = np.hypot(self.terms["over the banks"], self.terms["tailwater curve"])
        margins[:2] = np.hypot(margins[:2], flood)
        return margins

    def _bank_term(self) -> Array:
        """Give the uncertainty [%] that comes of water over the banks."""
        pool, stage = self._pool, self.weir.levels.stage
        above = np.maximum(stage - pool.bank, 0.0)
        unseen = _UNSURVEYED_BANKS * above / (stage - pool.station.levels[0])
        least = _LEAST_ABOVE * np.minimum(above / _WHOLLY_ABOVE, 1.0)
        share = self._beside / (self.weir.discharge + self._beside)
        return np.fmax(np.fmax(_BYPASS_ERROR * share, unseen), least)

    def _curve_term(self) -> Array:
        """Give the uncertainty [%] that comes of the tailwater curve."""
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
            factor = np.where(flow < (1 - 1e-9) * free, flow / free, 1.0)
            drowning = np.max(
                [drowning_error(c, factor) for c in self._pool.station.crests], axis=0
            )
            term[rows] = np.sqrt((known[rows] * found.river_share) ** 2 + reach**2 + drowning**2)
        return term


def river_flow(pool: Pool, levels: Levels, *, is_bridged: bool = False) -> RiverFlow:
    """Solve the whole flow of the river for each reading. ``is_bridged`` is as in `exact_flow`."""
    return RiverFlow(exact_flow(pool, levels, is_bridged=is_bridged), is_bridged)


def has_floods(pool: Pool) -> bool:
    """Tell whether `river_flow` can differ from the flow over the weir."""
    return pool.station.tailwater is not None or bool(np.isfinite(pool.bank))
