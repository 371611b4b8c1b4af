"""Work out how much to dig, and what more silt would do. The models of the bed are ours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ..hydraulics.bulk import exact_discharge
from ..hydraulics.pool import Pool
from ..model.bed import Bed
from ..model.defaults import MAX_HEAD
from ..model.errors import ErrorKind, InputError, station_error
from ..model.vocabulary import RatingSource
from ..rating.curve import Rating, rate
from ..rating.drift import Drift, drift_between, percents_from
from ..rating.history import RatingHistory
from .reach import CLEAN_WIDTHS, SectionLine, centred_on, lines_of, volume_along
from .shallow import failure_of

PRECISION = 0.001  # m
_EXTRA_DEPTH = 0.10  # m dug past what just cures a shallow pool, which would fail again at once


@dataclass(frozen=True, eq=False)
class Dig:
    """Silt to take out, down to ``level`` on the station's datum.

    ``margin`` is the share of the amount by which the surveys' noise and spacing may put it
    out. ``cuts`` has each section with its bed once dug, and ``length`` [m] is how far to dig.
    """

    summary: str
    level: float | None = None
    area: float | None = None  # m2
    volume: float | None = None  # m3
    drift_after: float | None = None
    bed: Bed | None = None
    margin: float | None = None
    needs_new_rating: bool = False
    cuts: Sequence[tuple[SectionLine, Bed]] = ()
    length: float | None = None


@dataclass(frozen=True, eq=False)
class FurtherSilt:
    """The rating under ``depth`` more silt, and the drift of the rating in force from it."""

    depth: float
    rating: Rating
    drift: Drift
    too_shallow_from: float | None


def _last_passing(
    passes: Callable[[float], bool], good: float, bad: float, precision: float = PRECISION
) -> float:
    """Find, by bisection, the level or depth at which ``passes`` stops being true."""
    while abs(bad - good) > precision:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good


def silted_pool(history: RatingHistory, depth: float) -> Pool:
    """Give the latest pool under ``depth`` [m] more silt.

    The silt settles evenly, no higher than the highest crest.
    """
    if not 0 <= depth <= MAX_HEAD:
        raise InputError(f"The depth of further silt must be from 0 to {MAX_HEAD:g} m.")
    station, pool = history.station, history.pools[-1]
    if pool.bed is None:
        text = "there is no pool to silt up. Add a survey."
        raise station_error(station.station_id, "sections", "", text, ErrorKind.MISSING)
    return pool.with_bed(pool.bed.silted(depth, station.levels[-1]))


def silted_by(history: RatingHistory, depth: float, watch: float) -> FurtherSilt:
    """Rate the pool under ``depth`` [m] more silt, and give the drift that would follow."""
    rating = rate(silted_pool(history, depth))
    failure = failure_of(rating.pool, history.stages, watch)
    drift = drift_between(history.in_force, rating, history.stages)
    return FurtherSilt(depth, rating, drift, failure.first if failure else None)


class _Digger:
    """Cuts the latest bed to a level floor: down to an earlier bed, or across the weir's width."""

    def __init__(self, history: RatingHistory, latest: Bed, tolerance: float) -> None:
        self.history, self.latest, self.tolerance = history, latest, tolerance
        self.pool, self.top = history.pools[-1], float(latest.z.max())
        basis, station = history.basis, history.station
        earlier = basis.pool.bed if basis and basis.pool else None
        self.earlier = earlier.extended_by(latest) if earlier else None
        head = history.stages.top - station.levels[0]
        self.deepest = min(float(latest.z.min()), station.levels[0] - 3 * head - 1)
        left, right = np.clip(np.take(self.pool.edges, [0, -1]), latest.x[0], latest.x[-1])
        ends = np.array([left - 1e-6, left, right, right + 1e-6])
        self.trench = Bed(ends, np.array([self.top, self.deepest - 1, self.deepest - 1, self.top]))

    @property
    def deepest_known(self) -> float:
        """The lowest level of any bed that the pool is known to have had."""
        beds = [self.earlier, *(pool.bed for pool in self.history.pools)]
        return min(float(bed.z.min()) for bed in beds if bed)

    def bed(self, floor: Bed, level: float) -> Bed:
        """Give the latest bed, dug down to ``level`` but nowhere below ``floor``."""
        return self.latest.merged(floor.merged(floor.flat(level), np.maximum), np.minimum)

    def cut(self, line: SectionLine, floor: Bed, level: float) -> Bed:
        """Dig any section as the gauge's is dug: down to its own earlier bed, or as wide."""
        if line.is_at_gauge:
            return self.bed(floor, level)
        if floor is self.trench or line.earlier is None:
            crest = self.history.station.levels[-1]
            floor = Bed(
                floor.x + centred_on(self.latest, line.bed, crest).x[0] - self.latest.x[0], floor.z
            )
        else:
            floor = line.earlier
        floor = floor.extended_by(line.bed)
        return line.bed.merged(floor.merged(floor.flat(level), np.maximum), np.minimum)

    def is_sound(self, bed: Bed) -> bool:
        """Tell whether the pool would be deep enough for the method, with this bed."""
        return failure_of(self.pool.with_bed(bed), self.history.stages, self.tolerance) is None

    def drift(self, bed: Bed) -> Drift:
        history = self.history
        rating = history.latest if bed is self.latest else rate(self.pool.with_bed(bed))
        return drift_between(history.in_force, rating, history.stages)

    @property
    def silt_effect(self) -> float:
        """The most [%] that the silt since the earlier bed adds to the flow."""
        dug = self.pool.with_bed(self.latest.merged(self.earlier or self.latest, np.minimum))
        stages = self.history.stages.within(np.empty(0))
        flows = (exact_discharge(pool, stages) for pool in (self.pool, dug))
        return float(np.fmax.reduce(percents_from(*flows), initial=0.0))

    def restores(self, bed: Bed) -> bool:
        """Tell whether the rating in force would hold, with this bed."""
        drift = self.drift(bed)
        return drift.pct is not None and drift.counted_size < self.tolerance

    def restoring(self, is_shallow: bool) -> tuple[Bed, float] | None:
        """Find the floor and the highest level at which the rating in force holds again."""

        def is_deep_enough(floor: Bed, level: float) -> bool:
            bed = self.bed(floor, level)
            drift = self.drift(bed)
            reads_low = (drift.counted[drift.percents < 0] >= self.tolerance).any()
            return not reads_low and (not is_shallow or self.is_sound(bed))

        basis = self.history.basis
        floors = [self.earlier] if self.earlier else []
        floors += [self.trench] if basis and basis.source == RatingSource.AGENCY else []
        for floor in floors:
            lowest = max(float(floor.z.min()), self.deepest)
            if is_deep_enough(floor, lowest):
                level = _last_passing(partial(is_deep_enough, floor), lowest, self.top)
                if self.restores(self.bed(floor, level)):
                    return floor, level
        return None

    def curing(self) -> tuple[Bed, float] | None:
        """Find a floor and a level at which the method holds, though the rating in force fails."""
        earlier, trench = self.earlier, self.trench
        if earlier and self.is_sound(self.bed(earlier, float(earlier.z.min()))):
            return earlier, float(earlier.z.min())
        if not self.is_sound(self.bed(trench, self.deepest)):
            return None
        return trench, _last_passing(
            lambda z: self.is_sound(self.bed(trench, z)), self.deepest, self.top, 0.01
        )


def dig_for(
    history: RatingHistory, is_shallow: bool, tolerance: float, pool_length: float | None = None
) -> Dig:
    """Find the least digging that brings drift under ``tolerance`` [%] and cures a shallow pool."""
    latest = history.pools[-1].bed
    if latest is None or not history.dates:
        return Dig("A survey is needed to say what to dig.")
    if history.basis is None and not is_shallow:
        return Dig("The rating in force is not known, so there is no pool to dig back to.")
    digger = _Digger(history, latest, tolerance)
    has_drifted = history.basis is not None and not digger.restores(latest)
    if not (is_shallow or has_drifted):
        return Dig(
            f"Nothing need be dug: the rating error is under {tolerance:g} %.", area=0.0, volume=0.0
        )
    restoring = digger.restoring(is_shallow) if history.basis else None
    found = restoring or (digger.curing() if is_shallow else None)
    if found is None and is_shallow:
        return Dig("No depth of pool would bring this weir within its method's limits.")
    if found is None and digger.earlier and digger.silt_effect >= tolerance:
        aim = "to take out the silt. That alone will not restore the rating in force."
        dig = _described(digger, digger.earlier, float(digger.earlier.z.min()), aim, pool_length)
        return replace(dig, needs_new_rating=True)
    if found is None:
        return Dig("Digging would not restore this rating, for silt is not what spoils it.")
    floor, level = found
    spared = max(level - _EXTRA_DEPTH, float(floor.z.min()))
    if is_shallow and (not restoring or digger.restores(digger.bed(floor, spared))):
        level = spared
    aims = ["meet the method's limits"] if is_shallow else []
    if restoring and has_drifted:
        aims.append(f"bring the rating error under {tolerance:g} %")
    aim = f"to {' and '.join(aims)}." if restoring else ""
    return _described(digger, floor, level, aim, pool_length)


def _described(
    digger: _Digger, floor: Bed, level: float, aim: str, pool_length: float | None
) -> Dig:
    """Measure a dig and put it in words. It has no ``aim`` if the rating in force will not hold."""
    history, bed = digger.history, digger.bed(floor, level)
    station, latest = history.station, digger.latest
    cuts = [(line, digger.cut(line, floor, level)) for line in lines_of(history)]
    areas, widths = zip(*(_cut_size(line.bed, dug) for line, dug in cuts))
    distances, furthest = (
        [line.distance for line, _ in cuts],
        math.ceil(CLEAN_WIDTHS * station.width),
    )
    volume = volume_along(station, distances, areas, widths, pool_length, furthest)
    area, level = _cut_size(latest, bed)[0], level + station.gauge_zero
    limit = "across the weir" if floor is digger.trench else "but no deeper than the earlier bed"
    summary = (
        f"Dig to level {level:.2f} m, {limit}, "
        f"{aim or 'then survey the pool and issue a new rating.'} "
        f"That is {area:.1f} m² of the section, or about {volume.text}."
    )
    if not aim and level - station.gauge_zero < digger.deepest_known - _EXTRA_DEPTH:
        summary += (
            " No pool so deep is known here, so the weir may be too low for its highest stage: "
            "check that stage, and the weir's footing, before you dig."
        )
    after = digger.drift(bed).pct if history.basis else None
    margin = volume.margin / max(volume.amount, 1e-9)
    return Dig(
        summary, level, area, volume.amount, after, bed, margin, not aim, cuts, volume.length
    )


def _cut_size(bed: Bed, dug: Bed) -> tuple[float, float]:
    """Give the area [m2] of a cut, and its width [m]."""
    top, x = float(bed.z.max()), np.linspace(bed.x[0], bed.x[-1], 400)
    is_dug = np.interp(x, bed.x, bed.z) > np.interp(x, dug.x, dug.z) + PRECISION
    return dug.area_below(top) - bed.area_below(top), float(np.ptp(x) * is_dug.mean())
