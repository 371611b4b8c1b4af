"""Rate one weir on the pool of each survey, and on the pools between them."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..hydraulics.levels import Levels
from ..hydraulics.pool import Pool, surveyed_pools
from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.flags import Flag, raise_flag
from ..model.station import Station
from ..model.times import to_seconds
from ..model.units import DAY
from .curve import Rating, calibrated, rate
from .discharges import Discharges, rate_readings
from .drift import percents_from
from .silting import Leg, SiltLoad, legs_of, unseen_depths

# Discharge is not linear in the bed's level, so the way between two pools is taken in steps.
_MOST_STEPS = 32
_CHANGE_PER_STEP = 0.05  # of any strip's area
_DEPTH_STEP = 0.1  # share of the pool's depth, between the ratings under unseen silt


class PoolRatings:
    """One weir's ratings, on each of its pools.

    Each is computed when first asked for, or corrected from the ``hydraulic`` one.
    """

    def __init__(self, station: Station, hydraulic: PoolRatings | None = None) -> None:
        self._hydraulic = hydraulic
        self.station, self.pools = station, surveyed_pools(station)
        self.dates = [survey.date for survey in station.surveys]
        self._ratings: dict[tuple[Pool, Pool, float], Rating] = {}

    def of_survey(self, index: int) -> Rating:
        """Give the rating on that survey's pool."""
        pool = (self._hydraulic or self).pools[index]
        return self._between(pool, pool, 0.0)

    @property
    def footprint(self) -> int:
        return sum(rating.footprint for rating in self._ratings.values())

    @cached_property
    def _legs(self) -> list[Leg]:
        return self._hydraulic._legs if self._hydraulic else legs_of(self.pools)

    def _between(self, first: Pool, last: Pool, share: float) -> Rating:
        """Give the rating on the bed that is ``share`` of the way from one pool to another."""
        if share in (0, 1):
            first = last = last if share else first
            share = 0.0
        key = first, last, share
        if key not in self._ratings and self._hydraulic:
            plain = self._hydraulic._between(*key)
            self._ratings[key] = calibrated(replace(plain.pool, station=self.station), plain)
        if key not in self._ratings:
            if share and first.bed and last.bed:
                first = last.with_bed(first.bed.towards(last.bed, share))
            self._ratings[key] = rate(first)
        return self._ratings[key]

    def _on_the_way(
        self, first: Pool, last: Pool, shares: Array, rated: Callable[[Rating, Array], Discharges]
    ) -> Discharges:
        """Rate readings whose beds are ``shares`` of the way from one pool to another.

        ``rated`` gives the discharges of some of their rows by one rating.
        """
        areas = np.nan_to_num([first.strip_areas, last.strip_areas]) + 1e-9
        change = (np.ptp(areas, axis=0) / areas.min(axis=0)).max()
        count = 2 ** math.ceil(math.log2(np.clip(change / _CHANGE_PER_STEP, 1, _MOST_STEPS)))
        steps, result = np.floor(shares * count), Discharges.blank(shares.size)
        for step in np.unique(steps).tolist():
            rows = np.flatnonzero(steps == step)
            part = rated(self._between(first, last, step / count), rows)
            rest = shares[rows] * count - step
            if rest.any():
                later = rated(self._between(first, last, (step + 1) / count), rows)
                part = part.towards(later, rest)
            result.fill(rows, part)
        return result

    def _by_leg(self, seconds: Array) -> Iterator[tuple[Leg, Array]]:
        """Yield each leg that has readings, with their rows. One with no time is in the last."""
        place = np.searchsorted([leg.start for leg in self._legs], seconds, side="right") - 1
        for index in np.unique(place).tolist():
            yield self._legs[index], np.flatnonzero(place == index)

    def discharges(
        self,
        levels: Levels,
        seconds: Array,
        *,
        stepped: bool = False,
        exact: bool = False,
        details: bool = False,
        band: bool = True,
        load: SiltLoad | None = None,
    ) -> Discharges:
        """Rate each reading on the pool as it was then. ``seconds`` count from 1970."""

        def rated(chosen: Levels, rating: Rating, rows: Array) -> Discharges:
            return rate_readings(rating, chosen.take(rows), exact, details, band=band)

        result = Discharges.blank(seconds.size)
        for leg, rows in self._by_leg(seconds):
            shares = np.zeros(rows.size) if stepped else leg.shares(seconds[rows], load)
            part = self._on_the_way(leg.first, leg.last, shares, partial(rated, levels.take(rows)))
            raise_flag(part.flags, Flag.AFTER_CLEARING, leg.is_after_clearing)
            result.fill(rows, part)
        if self.dates:
            first, last = self._legs[0].end, to_seconds(self.dates[-1]) + DAY
            raise_flag(result.flags, Flag.OUTSIDE_SURVEYS, (seconds < first) | (seconds >= last))
        return result

    def timing_reach(
        self, stage: Array, seconds: Array, stepped: bool = False, load: SiltLoad | None = None
    ) -> Array:
        """Give the shares by which each flow could be higher, and lower, by when the silt came.

        Between two surveys it may all have come at the start, or all at the end. Past a survey it
        may have followed the trend.
        """
        reach = np.zeros((2, stage.size))
        if not self.station.depends_on_pool:
            return reach
        used = self.discharges(Levels(stage), seconds, stepped=stepped, band=False, load=load)
        for leg, rows in self._by_leg(seconds):
            pools = dict.fromkeys(filter(None, (leg.first, leg.last, leg.other)))
            flows = [self._between(pool, pool, 0.0).discharge(stage[rows]) for pool in pools]
            if leg.may_silt_on:
                depths = unseen_depths(self._legs, leg, seconds[rows], load)
                flows.append(self._under_silt(leg.first, depths, stage[rows]))
            shares = np.nan_to_num(percents_from(np.array(flows), used.discharge[rows])) / 100
            reach[:, rows] = shares.max(axis=0), -shares.min(axis=0)
        return np.maximum(reach, 0.0)

    @cached_property
    def _filled(self) -> dict[Pool, Pool]:
        """Each pool that may have silted on, as it would be if full to its lowest crest."""
        pools = [(leg.first, leg.first.bed) for leg in self._legs if leg.may_silt_on]
        top = self.station.levels[-1]
        return {pool: pool.with_bed(bed.silted(pool.low_depth, top)) for pool, bed in pools if bed}

    def _under_silt(self, pool: Pool, depths: Array, stage: Array) -> Array:
        """Give each stage's flow under its depth of further silt; the most that has a value."""
        shares = np.nan_to_num(depths) / max(pool.low_depth, 1e-9)
        flow = self._between(pool, pool, 0.0).discharge(stage)
        for step in range(math.ceil(shares.max() / _DEPTH_STEP) if pool in self._filled else 0):
            silted = self._between(pool, self._filled[pool], (step + 1) * _DEPTH_STEP)
            part = np.clip(shares / _DEPTH_STEP - step, 0.0, 1.0)
            flow = flow + np.nan_to_num(part * (silted.discharge(stage) - flow))
        return flow


class Weirs:
    """The ratings of each weir that a station has had, by its formulae alone."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self.by_start: dict[dt.date, PoolRatings] = {}

    def on(self, day: dt.date) -> PoolRatings:
        """Give the ratings of the weir that stood on a day."""
        station = self._station.on(day)
        if station.since not in self.by_start:
            self.by_start[station.since] = PoolRatings(station)
        return self.by_start[station.since]
