"""The exact discharge: the formulae as published, with every limit checked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.crests import FULL_WIDTH
from ..model.flags import TOO_SHALLOW, Flag, no_flags, raise_flag
from ..model.units import G
from ..model.vocabulary import Family, Method
from . import wrc
from .crests import drowning_of, formula_of
from .crests.laws import Heads, Limit, at_least, at_most
from .drowned import Downstream, solve_drowned
from .levels import Levels, check_supported
from .pool import Overtopped, Pool
from .solver import CrestFlow, Solver, is_notch_alone, low_notches, total

# The bounds of `_tested_limits`.
_MOST_LEVELS = 4
_LEAST_WIDTH = 0.45  # m
_MOST_HEAD_OVER_WIDTH = 1.0


def _tested_limits(pool: Pool, stage: Array) -> list[Limit]:
    """List the limits past which a weir is unlike any that its method was tested on.

    The bounds are ours. WRC's compound weirs were all plates or all Crumps, at two levels, with a
    low crest of at least 0.48 m and a head of at most 0.7 of that width. A narrow notch contracts
    the flow at its sides.
    """
    station = pool.station
    if len(station.levels) == 1 and len({crest.type for crest in station.crests}) == 1:
        return _lone_plate_limits(pool)
    if station.has_bays:  # Each crest has walls of its own, as its formula supposes.
        return []
    families = {crest.type.family for crest in station.crests}
    is_mixed = len(families) > 1 or families == {None}
    # Neighbours at one level are one notch.
    notches = [
        (level, sum(crest.width for crest in crests))
        for (level, family), crests in groupby(station.crests, lambda c: (c.level, c.type.family))
        if family
    ]
    levels, widths = np.array([*notches, (0, np.inf)]).T[:, :, None]
    narrowest = np.where(stage > levels, widths, np.inf).min(axis=0)
    steepest = ((stage - levels) / widths).max(axis=0)
    return [
        Limit(
            "without walls, all plates or all Crumps",
            is_mixed & (stage > station.levels[min(1, len(station.levels) - 1)]),
            Flag.UNTESTED,
        ),
        at_most("crest levels", len(station.levels), _MOST_LEVELS, Flag.UNTESTED),
        at_least("a notch's width [m]", narrowest, _LEAST_WIDTH, Flag.UNTESTED),
        at_most("a notch's h/b", steepest, _MOST_HEAD_OVER_WIDTH, Flag.UNTESTED),
    ]


def _lone_plate_limits(pool: Pool) -> list[Limit]:
    """Give the limit on b/B for a lone plate whose formula supposes that it spans its channel."""
    station, crest = pool.station, pool.station.crests[0]
    is_full_width = crest.type.family == Family.PLATE and crest.formula != crest.type.notch_formula
    if len(station.crests) > 1 or not is_full_width:
        return []
    # A pool that is only a little wider than its weir is usual, and costs about 1 %.
    return [at_least("b/B", crest.width / pool.channel_widths[0], FULL_WIDTH - 0.2, Flag.UNTESTED)]


class Check(NamedTuple):
    """A limit, what it belongs to, and the readings that it applies to."""

    subject: str
    limit: Limit
    applies: Any

    @property
    def failed(self) -> Array:
        return self.limit.failed & self.applies


@dataclass(frozen=True, eq=False)
class Flow:
    """The solution for a set of readings. Each array has one element for each reading."""

    pool: Pool
    levels: Levels
    parts: list[CrestFlow]
    downstream: Downstream | None = None

    def varied(self, pool: Pool, levels: Levels, tailwater_bed: float | None = None) -> Flow:
        """Solve in the same way, with other inputs."""
        is_bridged = self.downstream is not None and self.downstream.is_bridged
        return exact_flow(pool, levels, tailwater_bed, is_bridged=is_bridged)

    @cached_property
    def _total(self) -> Array:
        return total([part.discharge for part in self.parts])

    @cached_property
    def _is_drowned(self) -> Array:
        drowned = np.zeros(self.levels.stage.size, bool)
        if self.downstream:
            for part in self.parts:
                drowned |= part.is_drowned
        return drowned

    @cached_property
    def discharge(self) -> Array:
        """The discharge [m3/s]; NaN where the flags say missing, no_control or drowned."""
        return np.where(self._is_drowned, np.nan, self._total)

    @cached_property
    def rests_on_assumed_bed(self) -> Array:
        """A mask of where a factor in total heads acted, with no bed given downstream."""
        station, found = self.pool.station, np.zeros(self.levels.stage.size, bool)
        if self.downstream is None or station.tailwater_bed is not None:
            return found
        for part in self.parts:
            if drowning_of(station, part.crest).on_total_heads:
                found |= np.less(part.factor, 1) | part.is_drowned
        return (
            found
            & (self.downstream.tailwater < self.levels.stage)
            & np.isnan(self.downstream.tapping)
        )

    @cached_property
    def overtopped(self) -> Overtopped:
        return self.pool.overtopped(self.levels.stage)

    @cached_property
    def he(self) -> Array:
        """The width-weighted mean total head over the overtopped crests [m]."""
        stage = self.levels.stage
        if not self.pool.station.has_bays:
            return self.parts[0].heads.H + self.parts[0].crest.level - self.overtopped.mean_level
        widths = [part.crest.width * (stage > part.crest.level) for part in self.parts]
        heads = total([width * part.heads.H for width, part in zip(widths, self.parts)])
        return heads / np.maximum(total(widths), 1e-30)

    @cached_property
    def he_pe(self) -> Array:
        """He/Pe, which is infinite where the pool is silted to the crests."""
        with np.errstate(all="ignore"):
            return self.he / self.overtopped.pe

    def checks(self) -> Iterator[Check]:
        """Give a check for every limit of the method. Call it with numpy's warnings off."""
        station, stage = self.pool.station, self.levels.stage
        flowing = stage > station.levels[0]
        if station.method == Method.WRC:
            family = station.family
            head, is_alone = stage - station.levels[0], is_notch_alone(station, stage)
            for limit in (
                at_most("He/Pe", self.he_pe, wrc.MOST_HE_PE[family], TOO_SHALLOW),
                at_least("h [m]", head, wrc.LEAST_HEAD[family], Flag.LOW_HEAD),
            ):
                yield Check("WRC method", limit, flowing & ~is_alone)
            if is_alone.any():
                yield from self._notch_checks(flowing & is_alone)
        if station.method != Method.WRC or self.downstream is not None:
            yield from self._crest_checks()
        if not station.has_bays and not station.crests[0].type.is_gauged_inside:
            most = min(crest.type.froude_limit for crest in station.crests)
            yield Check(
                "Approach", _froude(self._total, *self.pool.section.at(stage), most), flowing
            )
        for limit in _tested_limits(self.pool, stage):
            yield Check("Tests of the method", limit, flowing)
        if station.has_bays and station.method == Method.STANDARD and len(station.levels) > 1:
            yield from self._wall_losses()

    def _notch_checks(self, applies: Array) -> Iterator[Check]:
        """Check the formula of the low notch, where it is rated as a lone crest."""
        for index, (crest, depth, channel) in low_notches(self.pool).items():
            own = self.parts[index].heads
            for limit in formula_of(crest).limits(crest, Heads(own.h, own.H, depth, channel)):
                yield Check(f"Crest {crest.number}, flowing alone", limit, applies)

    def _crest_checks(self) -> Iterator[Check]:
        """Check each crest's formula, its correction for drowning and the speed in its bay."""
        station = self.pool.station
        for index, part in enumerate(self.parts):
            crest, subject = part.crest, f"Crest {part.crest.number}"
            spilling = (part.heads.h > 0) | (part.discharge > 0)
            if station.method != Method.WRC:
                for limit in formula_of(crest).limits(crest, part.heads):
                    yield Check(subject, limit, spilling)
            if self.downstream:
                for limit in drowning_of(station, crest).limits(part.heads):
                    yield Check(subject, limit, part.factor < 1)
            if station.has_bays and not crest.type.is_gauged_inside:
                bay = self.pool.bays[index].at(part.heads.h + crest.level)
                yield Check(
                    subject, _froude(part.discharge, *bay, crest.type.froude_limit), spilling
                )

    def _wall_losses(self) -> Iterator[Check]:
        """Check for a high step over a shallow pool: gauged in the low bay, it reads low.

        See WRC 15.2.
        """
        station = self.pool.station
        low, step = self.parts[station.gauged], station.levels[1] - station.levels[0]
        if low.crest.level == station.levels[0] and not low.crest.type.is_gauged_inside:
            higher = next(part for part in self.parts if part.crest.level == station.levels[1])
            failed = (step > 0.5 * low.heads.P) & (low.heads.h > step) & (low.heads.h < 1.5 * step)
            limit = Limit("T/P ≤ 0.5 while 1 < h/T < 1.5", failed, Flag.WALL_LOSSES)
            yield Check("Dividing walls", limit, higher.is_carried)

    @cached_property
    def flags(self) -> Array:
        """The `Flag` bits of each reading."""
        stage = self.levels.stage
        flags = no_flags(stage.size)
        with np.errstate(all="ignore"):
            for check in self.checks():
                raise_flag(flags, check.limit.flag, check.failed)
        is_read, is_dry = np.isfinite(stage), stage <= self.pool.station.levels[0]
        raise_flag(flags, Flag.MISSING, ~is_read)
        raise_flag(flags, Flag.BELOW_CREST, is_dry)
        raise_flag(flags, Flag.NO_CONTROL, is_read & np.isnan(self._total) & ~self._is_drowned)
        raise_flag(flags, Flag.SECTION_SHORT, (stage > self.pool.lower_end) & ~is_dry)
        raise_flag(flags, Flag.ABOVE_RATING, stage > self.pool.station.max_stage + 1e-9)
        raise_flag(flags, Flag.ABOVE_STRUCTURE, stage > self.pool.bank + 1e-9)
        raise_flag(flags, Flag.DROWNED, self._is_drowned)
        raise_flag(flags, Flag.TAILWATER_BED_ASSUMED, self.rests_on_assumed_bed)
        if self.downstream:
            for part in self.parts:
                raise_flag(flags, Flag.SUBMERGED, (part.factor < 1) & (self.discharge > 0))
                raise_flag(flags, Flag.BRIDGED, part.is_bridged & (self.discharge > 0))
        return flags


def _froude(discharge: Array, area: Array, surface: Array, most: float) -> Limit:
    """Make the limit on the Froude number of an approach."""
    froude = discharge / area * np.sqrt(surface / (G * area))
    return at_most("Froude number", froude, most, Flag.HIGH_FROUDE)


def exact_flow(
    pool: Pool, levels: Levels, tailwater_bed: float | None = None, *, is_bridged: bool = False
) -> Flow:
    """Solve the flow over the weir for each reading, drowned if a downstream level was read.

    ``tailwater_bed`` takes the place of the pool's own figure. ``is_bridged`` crosses every step
    that a rising tailwater meets, as a rating does.
    """
    levels = levels.take(slice(None))
    check_supported(pool.station, levels)
    with np.errstate(all="ignore"):
        if levels.has_downstream:
            return Flow(pool, levels, *solve_drowned(pool, levels, tailwater_bed, is_bridged))
        return Flow(pool, levels, Solver(pool).solve(levels))
