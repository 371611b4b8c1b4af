"""Make the rating of one pool, and look up discharges, flags and margins in it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..hydraulics.band import MARGINS
from ..hydraulics.bulk import exact_discharge
from ..hydraulics.floods import has_floods, river_flow
from ..hydraulics.flow import Flow, exact_flow
from ..hydraulics.iso_uncertainty import uncertainty
from ..hydraulics.levels import Levels
from ..hydraulics.pool import Pool
from ..model.arrays import Array, as_array, band_of, blocks
from ..model.caching import cached_property
from ..model.defaults import MAX_HEAD
from ..model.flags import FLAG_TYPE, Flag, has_flag
from ..model.history import Correction
from .sampling import Samples, bridge, sample, sketch_flow, sketch_samples

_CELLS = 16_384
_CHORD_TOLERANCE = 1e-5  # share of the discharge
_ROUNDING = 1e-12  # m
_UNSOLVED = -1.0


class _Cells:
    """A rating cut into equal cells of stage, to look up many stages quickly.

    Each cell has a straight line and its flags, or NaN if it bends or changes flags.
    """

    def __init__(self, nodes: Samples) -> None:
        step = np.ptp(nodes.stage) / _CELLS
        # The outermost cells take every stage beyond the nodes: dry below, and unknown above.
        self._start, self._per_metre = nodes.stage[0] - 3 * step, 1 / step
        ends = self._start + step * np.arange(_CELLS + 6)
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
        """Give the discharge, the flags, and the rows for which neither is known."""
        flow, flags, unknown = np.empty(stage.size), np.empty(stage.size, FLAG_TYPE), []
        with np.errstate(invalid="ignore", over="ignore"):
            for block in blocks(stage.size):
                level, found = stage[block], flow[block]
                place = (level - self._start) * self._per_metre
                cell = np.minimum(place, _CELLS + 4, out=place).astype(np.intp)
                np.multiply(self._slopes.take(cell, mode="clip"), level, out=found)
                found += self._bases.take(cell, mode="clip")
                self._flags.take(cell, out=flags[block], mode="clip")
                unknown.append(block.start + np.flatnonzero(np.isnan(found)))
        return flow, flags, np.concatenate(unknown)


@dataclass(frozen=True, eq=False)
class Rating:
    """Discharge against stage: continuous, and strictly rising wherever the weir is a control.

    It is straight between its nodes, which follow the formula to about 0.01 %. Far above
    max_stage, past the last node, it gives the formula itself. Its methods take a number or an
    array, and return an array.

    Attributes
    ----------
    pool : Pool
        With ``ap`` [m2] and ``pe`` [m].
    """

    pool: Pool
    nodes: Samples

    @property
    def sketch(self) -> Rating:
        """A quicker curve that is as true at its nodes, or else itself. Use only its discharge."""
        return self

    @property
    def footprint(self) -> int:
        """Roughly, the bytes that it has come to hold."""
        held = vars(self)
        nodes = self.nodes.stage.size if "nodes" in held else 0
        points = self.pool.bed.x.size if self.pool.bed else 0
        per_node = 36 if "_margins" in held else 20
        cells = _CELLS if "_cells" in held else 0
        return 20_000 + 50 * points + per_node * nodes + 20 * cells

    def discharge(self, stage: Any) -> Array:
        """Q [m3/s] at each stage [m]; NaN where the flags say that there is no value."""
        stage = as_array(stage)
        if 0 < stage.size < _CELLS and stage.max() <= self.nodes.stage[-1]:
            return np.interp(stage, self.nodes.stage, self.nodes.discharge)
        return self.look_up(stage)[0]

    def flags(self, stage: Any) -> Array:
        """The bits of `Flag` at each stage [m]."""
        return self.look_up(stage)[1]

    def roughly_exact(self, stage: Array) -> Array:
        """Give the formula's free flow [m3/s], to 0.05 %."""
        return exact_discharge(self.pool, stage)

    def he_pe_at(self, stage: float) -> float:
        """Give He/Pe of the free flow at a stage."""
        return float(exact_flow(self.pool, Levels(np.array([stage]))).he_pe[0])

    def exact(self, stage: Any) -> Array:
        """Q [m3/s] by the formula as published, with its steps unbridged."""
        if has_floods(self.pool):
            return river_flow(self.pool, Levels(as_array(stage))).discharge
        return exact_discharge(self.pool, as_array(stage))

    def look_up(self, stage: Any) -> tuple[Array, Array]:
        """Give the discharge and the flags at each stage."""
        stage = as_array(stage)
        if stage.size < _CELLS:
            return self._search(stage)
        flow, flags, rows = self._cells.look_up(stage)
        flow[rows], flags[rows] = self._search(stage[rows])
        return flow, flags

    @cached_property
    def _cells(self) -> _Cells:
        return _Cells(self.nodes)

    def _search(self, stage: Array) -> tuple[Array, Array]:
        edges, codes = self._flag_bands
        flow = np.interp(stage, self.nodes.stage, self.nodes.discharge)
        flags = codes[band_of(edges, stage)]
        rows = np.flatnonzero(~(stage <= self.nodes.stage[-1]))
        if rows.size:
            flow[rows], flags[rows] = self._past_the_nodes(stage[rows])
        return flow, flags

    def _past_the_nodes(self, stage: Array) -> tuple[Array, Array]:
        """Rate stages by the formula itself. A blank, or a stage that no river has, gets NaN."""
        is_absurd = stage > self.pool.station.levels[0] + 2 * MAX_HEAD
        exact = river_flow(self.pool, Levels(np.where(is_absurd, np.nan, stage)), is_bridged=True)
        absurd = FLAG_TYPE(Flag.ABOVE_RATING | Flag.OUT_OF_RANGE)
        return exact.discharge, np.where(is_absurd, absurd, exact.flags)

    def uncertainty(self, stage: Any) -> Array:
        """The band, in per cent at 95 %; NaN where nothing flows."""
        return self.margins(stage)[0]

    def iso_uncertainty(self, stage: Any) -> Array:
        """Per cent at 95 % by ISO 14139 alone; NaN where no source gives a figure."""
        return uncertainty(exact_flow(self.pool, Levels(as_array(stage))))

    def margins(self, stage: Any) -> Array:
        """Give the rows of `Band.margins` [%] at each stage."""
        stage, nodes = as_array(stage), self.nodes.stage
        self._solve_margins(stage)
        margins = np.array([np.interp(stage, nodes, row) for row in self._margins])
        margins[:, ~((stage > nodes[0]) & (stage <= nodes[-1]))] = np.nan
        rows = np.flatnonzero((stage > nodes[-1]) & (stage < nodes[0] + 2 * MAX_HEAD))
        if rows.size:
            margins[:, rows] = river_flow(self.pool, Levels(stage[rows]), is_bridged=True).margins
        return margins

    def stage(self, discharge: Any) -> Array:
        """The stage [m] that passes each discharge; NaN where none does."""
        known = np.isfinite(self.nodes.discharge)
        flows, stages = self.nodes.discharge[known], self.nodes.stage[known]
        stage = np.interp(as_array(discharge), flows, stages, np.nan, np.nan)
        return np.where(np.isfinite(self.discharge(stage)), stage, np.nan)

    def first_stage_with(self, flag: Flag) -> float | None:
        """Give the lowest stage, up to max_stage, that carries any of these flags."""
        stages = self.nodes.stage[has_flag(self.nodes.flags, flag)]
        stages = stages[stages <= self.pool.station.max_stage]
        return float(stages[0]) if stages.size else None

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
    def _margins(self) -> Array:
        """The band at each node; `_UNSOLVED` until a stage beside that node is asked for."""
        return np.full((MARGINS, self.nodes.stage.size), _UNSOLVED, np.float32)

    def _solve_margins(self, stage: Array) -> None:
        """Find the band at the nodes round these stages. Each takes several more solutions."""
        nodes, is_wanted = self.nodes.stage, np.zeros(self.nodes.stage.size, bool)
        above = np.minimum(nodes.searchsorted(stage), nodes.size - 1)
        is_wanted[above] = is_wanted[above[nodes[above] > stage] - 1] = True
        rows = np.flatnonzero(is_wanted & (self._margins[0] == _UNSOLVED))
        if rows.size:
            margins = river_flow(self.pool, Levels(nodes[rows]), is_bridged=True).margins
            # At the very onset of flow the formula may give none, and nothing is known.
            margins = np.nan_to_num(margins, nan=100.0)
            self._margins[:, rows] = np.where(
                np.isfinite(self.nodes.discharge[rows]), margins, np.nan
            )


@dataclass(frozen=True, eq=False)
class CalibratedRating(Rating):
    """The ``hydraulic`` rating of its pool, corrected by the station's gaugings."""

    hydraulic: Rating
    correction: Correction

    def exact(self, stage: Any) -> Array:
        shifted = as_array(stage) + self.correction.shift
        return self.hydraulic.exact(shifted) * self.correction.factor_at(shifted)

    def _past_the_nodes(self, stage: Array) -> tuple[Array, Array]:
        shifted = stage + self.correction.shift
        flow, flags = self.hydraulic.look_up(shifted)
        return flow * self.correction.factor_at(shifted), flags

    def margins(self, stage: Any) -> Array:
        shifted = as_array(stage) + self.correction.shift
        total, systematic, survey, head = self.hydraulic.margins(shifted)
        # Past its table nothing has been learnt.
        left = self.correction.margin_at(shifted)
        lasting = np.hypot(left, survey)
        lasting = np.where(
            shifted > self.correction.stage[-1], np.fmax(lasting, systematic), lasting
        )
        scatter = np.maximum(total**2 - systematic**2, 0.0) + self.correction.scatter**2
        return np.array([np.sqrt(lasting**2 + scatter), lasting, survey, np.minimum(head, left)])


class _RatingOnDemand(Rating):
    """A rating whose nodes are found when first asked for. Most verdicts need only its sketch."""

    def __init__(self, pool: Pool) -> None:
        object.__setattr__(self, "pool", pool)

    @cached_property
    def nodes(self) -> Samples:
        return bridge(sample(self.pool))

    @property
    def sketch(self) -> Rating:
        return self._sketch or self

    def first_stage_with(self, flag: Flag) -> float | None:
        if self._sketch is None or self._bridging_flags & flag.value:
            return super().first_stage_with(flag)
        # Only bridging can take control from a curve that has a value at every stage.
        is_raised = flag != Flag.NO_CONTROL and self._formula_flags & flag.value
        return super().first_stage_with(flag) if is_raised else None

    def roughly_exact(self, stage: Array) -> Array:
        samples = self._samples
        if samples is None or stage.max() > samples.stage[-1]:
            return super().roughly_exact(stage)
        return np.interp(stage, samples.stage, samples.discharge)

    def he_pe_at(self, stage: float) -> float:
        solved = self._solved
        if solved is None or stage not in solved.levels.stage:
            return super().he_pe_at(stage)
        return float(solved.he_pe[solved.levels.stage.searchsorted(stage)])

    @cached_property
    def _solved(self) -> Flow | None:
        return None if has_floods(self.pool) else sketch_flow(self.pool)

    @cached_property
    def _samples(self) -> Samples | None:
        return sketch_samples(self._solved) if self._solved else None

    @cached_property
    def _sketch(self) -> Rating | None:
        return Rating(self.pool, bridge(self._samples)) if self._samples else None

    @cached_property
    def _bridging_flags(self) -> int:
        return int(np.bitwise_or.reduce(self.sketch.nodes.flags))

    @cached_property
    def _formula_flags(self) -> int:
        """All the flags that the formula raises up to max_stage."""
        solved, top = self._solved, self.pool.station.max_stage
        return int(np.bitwise_or.reduce(solved.flags[solved.levels.stage <= top])) if solved else 0


def rate(pool: Pool) -> Rating:
    """Make the rating of a pool, calibrated if its station has a correction."""
    return calibrated(pool, _RatingOnDemand(pool))


def quickly_compared(one: Rating, other: Rating) -> tuple[Rating, Rating]:
    """Give the quickest pair of curves that have the same ratio as these two ratings.

    Their sketches serve where those miss alike between their nodes.
    """
    ours, theirs = one.pool.station, other.pool.station
    is_one_weir = ours.crests == theirs.crests and ours.max_stage == theirs.max_stage
    if is_one_weir and one.sketch is not one and other.sketch is not other:
        return one.sketch, other.sketch
    return one, other


def calibrated(pool: Pool, hydraulic: Rating) -> Rating:
    """Apply the correction of the pool's station, if it has one, to a hydraulic rating."""
    correction = pool.station.correction
    if correction is None:
        return hydraulic
    nodes = hydraulic.nodes
    flows = nodes.discharge * correction.factor_at(nodes.stage)
    corrected = bridge(Samples(nodes.stage - correction.shift, flows, nodes.flags))
    return CalibratedRating(pool, corrected, hydraulic, correction)
