"""Calibrate one weir: a fit for each period between the shifts in its gaugings."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, replace

import numpy as np

from ...hydraulics.flow import exact_flow
from ...hydraulics.levels import Levels
from ...model.arrays import Array
from ...model.caching import cached_property
from ...model.defaults import MAX_HEAD
from ...model.history import Correction, StageFlows
from ...model.times import to_seconds
from ..curve import Rating
from ..drift import StageRange
from ..pools import PoolRatings
from .departures import Residuals, find_season, find_shift, gauging_sd, percent, slopes_of
from .fit import Fit, Hydraulic, fit

FEWEST = 3
# Past these, the cause is a fault in the data or the weir, which must be found.
_MOST_FACTOR, _MOST_LOCAL_FACTOR, _MOST_SHIFT, _MOST_SCATTER = 1.35, 2.0, 0.12, 20.0
_MOST_LEFT = 30.0  # %
_LEAST_HEAD, _LEAST_SHIFT, _HEADS = 0.01, 0.005, 90


@dataclass(frozen=True, eq=False)
class Calibration:
    """The calibration of the period from ``since``.

    ``gaugings`` are set against the hydraulic rating of their day.
    """

    since: dt.date
    gaugings: Residuals
    fit: Fit | None  # None with too few
    follows_shift: bool = False
    in_season: Residuals | None = None  # those left out, for they depart in some months only

    @cached_property
    def _heads(self) -> Array:
        """The shifted heads of the gaugings that count."""
        return np.maximum(self.gaugings.head + self.shift, _LEAST_HEAD)[self.weights > 0]

    @property
    def weights(self) -> Array:
        return self.fit.weights if self.fit else np.ones(len(self.gaugings))

    @property
    def shift(self) -> float:
        """The shift [m]. If positive, the gauge reads low: its zero is higher than was given."""
        return self.fit.shift if self.fit else 0.0

    @property
    def finds_shift(self) -> bool:
        """Whether the gaugings tell a wrong zero apart from a factor."""
        return self.fit is not None and abs(self.shift) >= max(_LEAST_SHIFT, 2 * self.fit.shift_sd)

    @cached_property
    def factors(self) -> tuple[Array, Array]:
        """The change in flow [%] that is not due to a shift which was found, and its s.d.

        Each has four values: overall, at the lowest gauging, at the highest, and from the one to
        the other.
        """
        if self.fit is None:
            return np.zeros(4), np.zeros(4)
        heads = self._heads
        lowest, highest = (
            1.0 * (np.arange(heads.size) == at) for at in (heads.argmin(), heads.argmax())
        )
        mix = np.array([np.full(heads.size, 1 / heads.size), lowest, highest, highest - lowest])
        logs, sds = self.fit.mixed(heads, mix, with_shift=not self.finds_shift)
        return np.array([percent(each) for each in logs]), sds

    @cached_property
    def is_believable(self) -> bool:
        """Whether there is a fit, with a factor, a shift and a scatter small enough to trust."""
        if self.fit is None:
            return False
        sizes = np.abs(np.log1p(self.factors[0] / 100))
        return bool(
            sizes[0] <= np.log(_MOST_FACTOR)
            and sizes[1:3].max() <= np.log(_MOST_LOCAL_FACTOR)
            and abs(self.shift) <= _MOST_SHIFT
            and self.fit.posterior.scatter <= _MOST_SCATTER
        )

    @cached_property
    def correction(self) -> Correction | None:
        if self.fit is None or not self.is_believable:
            return None
        return replace(self.fit.correction, scatter=round(self._scatter(self.fit), 2))

    def _scatter(self, fitted: Fit) -> float:
        """Give twice the r.m.s. [%] of what the fit leaves, past the gaugings' own errors.

        It is zero if chance explains that much. A blunder counts for no more than `_MOST_LEFT`.
        """
        left = [_left_by(fitted, each) for each in filter(None, (self.gaugings, self.in_season))]
        values = np.concatenate([each.values for each in left]).clip(-_MOST_LEFT, _MOST_LEFT)
        sigma = np.concatenate([each.sigma for each in left])
        if np.mean((values / sigma) ** 2) < 1 + 2 * math.sqrt(2 / values.size):
            return 0.0
        return 2 * math.sqrt(max(float(np.mean(values**2 - sigma**2)), 0.0))

    def stage_to_gauge(self, span: StageRange) -> float | None:
        """Give the stage at which one more gauging would most narrow the band; None with no fit."""
        if self.fit is None:
            return None
        crest = self.fit.rating.crest - self.shift
        heads = np.maximum(np.linspace(span.low, span.top, 41)[3:] - crest, _LEAST_HEAD)
        return crest + self.fit.best_head_to_gauge(heads, gauging_sd(np.nan, heads, 0.004))


def calibrations(weir: PoolRatings, gaugings: StageFlows, span: StageRange) -> list[Calibration]:
    """Calibrate each period of a weir, in order of date. The first is from its own start."""
    every = _residuals(weir, gaugings)
    top = max(span.top, weir.station.max_stage, every.stage.max(initial=-np.inf))
    hydraulic = (
        _as_table(weir.of_survey(len(weir.pools) - 1), top) if len(every) >= FEWEST else None
    )
    season = find_season(every)
    is_in_season = np.isin(every.months, season.months if season else ())
    found = _periods(hydraulic, every.take(~is_in_season), weir.station.since, follows_shift=False)
    return [replace(each, in_season=every.take(is_in_season)) for each in found]


def _periods(
    hydraulic: Hydraulic | None, gaugings: Residuals, since: dt.date, follows_shift: bool
) -> list[Calibration]:
    """Fit the gaugings, or, if they show a shift in time, fit those on each side of it."""
    if hydraulic is None or len(gaugings) < FEWEST:
        return [Calibration(since, gaugings, None, follows_shift)]
    fitted = fit(hydraulic, gaugings.head, gaugings.values, gaugings.sigma)
    left = _left_by(fitted, gaugings)  # so that a pattern in stage is not taken for a shift in time
    shift = find_shift(left.take(~left.blunders()))
    if shift is None:
        return [Calibration(since, gaugings, fitted, follows_shift)]
    is_later = gaugings.seconds >= to_seconds(shift.dates[1])
    return [
        *_periods(hydraulic, gaugings.take(~is_later), since, follows_shift),
        *_periods(hydraulic, gaugings.take(is_later), shift.dates[1], follows_shift=True),
    ]


def _left_by(fitted: Fit, gaugings: Residuals) -> Residuals:
    """Give the residuals that the fit leaves."""
    shifted, rating = np.maximum(gaugings.head + fitted.shift, _LEAST_HEAD), fitted.rating
    explained: Array = (
        fitted.log_factor(shifted) + rating.log_flow(shifted) - rating.log_flow(gaugings.head)
    )
    return replace(gaugings, values=gaugings.values - explained)


def _residuals(weir: PoolRatings, gaugings: StageFlows) -> Residuals:
    """Set the usable gaugings against the rating of their day, in order of time."""
    station = weir.station
    rated = weir.discharges(Levels(gaugings.stage), gaugings.seconds, band=False)
    head = gaugings.stage - station.levels[0]
    stated = np.nan if gaugings.uncertainty is None else gaugings.uncertainty
    with np.errstate(all="ignore"):
        values = 100 * np.log(gaugings.discharge / rated.discharge)
        sigma = gauging_sd(stated, head, station.instruments.reading_error)
    slope = slopes_of(weir.of_survey(len(weir.pools) - 1), gaugings.stage, values)
    every = Residuals(values, sigma, head, gaugings.stage, gaugings.seconds, slope)
    rows = np.flatnonzero(np.isfinite(values) & (head >= _LEAST_HEAD) & (head < MAX_HEAD))
    return every.take(
        rows[np.argsort(np.nan_to_num(gaugings.seconds[rows], nan=-np.inf), kind="stable")]
    )


def _as_table(rating: Rating, top: float) -> Hydraulic | None:
    """Tabulate a rating for the fit; None if it gives a flow at fewer than two heads."""
    station = rating.pool.station
    crest = station.levels[0]
    head = np.geomspace(_LEAST_HEAD / 2, 1.25 * (top - crest) + 0.15, _HEADS)
    flow = rating.discharge(crest + head)
    head, flow = head[flow > 0], flow[flow > 0]
    if head.size < 2:
        return None
    _, systematic, survey, by_head = rating.margins(crest + head)
    spread = np.sqrt(np.maximum(np.nan_to_num(systematic**2 - survey**2 - by_head**2), 1.0)) / 2
    parts = exact_flow(rating.pool, Levels(crest + head)).parts
    whole = np.maximum(sum(np.nan_to_num(part.discharge) for part in parts), 1e-30)
    shares = [
        sum(np.nan_to_num(part.discharge) for part in parts if part.crest.level == level) / whole
        for level in station.levels[1:]
    ]
    errors = station.instruments
    zero_sd = max(np.sqrt(max(errors.head_error**2 - errors.reading_error**2, 0.0)) / 2, 1e-4)
    return Hydraulic(crest, head, flow, spread, np.array(shares), zero_sd)
