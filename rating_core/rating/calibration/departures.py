"""Test whether gaugings depart from a rating by more than chance.

The tests and their levels are ours. Each gauging is weighted by its own uncertainty. The scatter is
fitted, with the stated uncertainties counting as two more gaugings, so that a few which agree by
luck prove nothing.
"""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...model.arrays import Array, as_list, true_runs
from ...model.times import to_date
from ...model.units import DAY
from ..curve import Rating
from ..statistics import t_within

# The chance of a false alarm from each test. Together they come to under 4 %.
_BIAS_LEVEL, _STAGE_LEVEL, _SHIFT_LEVEL, _RUNS_LEVEL = 0.015, 0.01, 0.01, 0.003
_SEASON_LEVEL = 0.0005
_LONGEST_SEASON = 6  # months
NEAR = 1.5  # Gaugings whose heads are within this factor are near each other.
_USUAL_UNCERTAINTY = 10.0  # % at 95 %: a current meter's is 7 to 15 (BaRatin's manual)
_LEAST_UNCERTAINTY = 1.0  # %
_PRIOR = 2
_FEWEST_PER_SIDE = 3
_WILD = 4.0  # standard deviations from the others
_WILD_ALONE = 3.0  # or from the rating, for a lone gauging
_TRIALS, _MOST_SIMULATED = 4000, 200


@dataclass(frozen=True, eq=False)
class Residuals:
    """Gaugings as 100 ln(measured / rated), with its s.d.; heads and stages are in metres.

    ``slope`` [% for a metre] turns a value into the error of stage that would explain it.
    """

    values: Array
    sigma: Array
    head: Array
    stage: Array
    seconds: Array
    slope: Array

    def __len__(self) -> int:
        return self.values.size

    def take(self, rows: Array) -> Residuals:
        columns = (self.values, self.sigma, self.head, self.stage, self.seconds, self.slope)
        return Residuals(*(column[rows] for column in columns))

    @property
    def weights(self) -> Array:
        return self.sigma**-2.0

    @property
    def mean(self) -> float:
        return float(np.average(self.values, weights=self.weights))

    @property
    def in_stage(self) -> Residuals:
        """The gaugings as errors of stage [m]: the rating's for the flow, less the gauge's."""
        return replace(self, values=self.values / self.slope, sigma=self.sigma / self.slope)

    @property
    def months(self) -> Array:
        """Each gauging's month, from 1 to 12; 0 if it has no date."""
        months = np.nan_to_num(self.seconds).astype("int64").astype("M8[s]").astype("M8[M]")
        return np.where(np.isfinite(self.seconds), months.astype(int) % 12 + 1, 0)

    def blunders(self) -> Array:
        """Mark the gaugings that are wild, in flow and in stage. They must be in order of time.

        Only gaugings near its stage can overrule one: a few that agree, with no other near
        them, are all that is known of that stage.
        """
        is_wild = _wild(self) & _wild(self.in_stage)
        for row in np.flatnonzero(is_wild).tolist():
            is_near = self.near(row)
            if is_near.sum() > 1 and (self.values[is_near] * self.values[row] > 0).all():
                is_wild[is_near] &= not is_wild[is_near].all()
        return is_wild

    def near(self, row: int) -> Array:
        """Mark the gaugings at about the stage of this one, itself among them."""
        return np.abs(np.log(self.head / self.head[row])) <= math.log(NEAR)

    def misfit(self, fitted: Array | float) -> float:
        """Give the weighted sum of squares about the ``fitted`` values."""
        return float((self.weights * (self.values - fitted) ** 2).sum())


@dataclass(frozen=True)
class Departure:
    """One way in which the gaugings depart from a rating.

    ``test`` is "bias", "stage", "shift", "slip", "season" or "runs"; ``pct`` is its greatest size,
    with its sign. For "stage", ``ends`` are the per cent at each of ``stages``. A shift in flow, or
    a slip of the gauge, came after ``dates[0]`` and by ``dates[1]``; after a slip the gauge reads
    low by ``slip`` [m]. A run spans its ``stages`` or its ``dates``, and a season its ``months``.
    """

    test: str
    pct: float
    count: int
    stages: tuple[float, ...] = ()
    ends: tuple[float, ...] = ()
    dates: tuple[dt.date, ...] = ()
    misfit: float = math.inf
    slip: float = 0.0
    months: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Tested:
    """The result of testing the gaugings.

    ``departures`` are the significant ones, the most telling first. ``used`` are the gaugings that
    speak for today, and ``wild`` those set aside as blunders. ``is_unsettled`` is true if one of
    those may yet be right: it is the latest, or no other gauging is near its stage.
    """

    used: Residuals
    wild: Residuals
    departures: tuple[Departure, ...]
    is_unsettled: bool

    @property
    def size(self) -> float:
        """The size of the greatest departure [%]."""
        return max((abs(each.pct) for each in self.departures), default=0.0)


def gauging_sd(stated: Array | float, head: Array, head_error: float) -> Array:
    """Give a gauging's s.d. [%], from its own uncertainty and that of its stage.

    ``stated`` is at 95 %. Where it is NaN, the usual uncertainty is taken.
    """
    own = np.maximum(np.nan_to_num(stated, nan=_USUAL_UNCERTAINTY), _LEAST_UNCERTAINTY)
    return np.hypot(own, 150 * head_error / head) / 2


def slopes_of(rating: Rating, stage: Array, values: Array) -> Array:
    """Give `Residuals.slope`: along the rating, from each stage to that of its gauged flow."""
    change = np.where(np.abs(values) > 0.5, values, 0.5)
    with np.errstate(all="ignore"):
        slope = change / (rating.stage(rating.discharge(stage) * np.exp(change / 100)) - stage)
        return np.where(slope > 0, slope, 150 / (stage - rating.pool.station.levels[0]))


def percent(log_ratio: float) -> float:
    """Convert 100 ln(ratio) to a difference in per cent."""
    return 100 * math.expm1(log_ratio / 100)


def find_departures(every: Residuals) -> Tested:
    """Set blunders aside, and test the rest for a season, a shift, a trend, a bias and runs."""
    every = every.take(np.argsort(np.nan_to_num(every.seconds, nan=-np.inf), kind="stable"))
    season = find_season(every)
    if season:
        every = every.take(~np.isin(every.months, season.months))
    is_wild = every.blunders()
    used = every.take(~is_wild)
    shift, slope = find_shift(used), _stage(used)
    if shift and (slope is None or shift.misfit <= slope.misfit):
        # What came before a shift says nothing of the rating today.
        used = used.take(np.arange(len(used) - shift.count, len(used)))
        if shift.test == "slip" and _bias(used.in_stage):
            found = [season, shift]
        else:
            found = [season, shift if _bias(used) else None, _stage(used), _runs(used)]
    else:
        found = [season, slope, _bias(used), _runs(used)]
    departures = [each for each in found if each]
    # The first named leads, unless another is half as large again.
    greatest = max((abs(each.pct) for each in departures), default=0.0)
    departures.sort(key=lambda each: 1.5 * abs(each.pct) < greatest)
    is_unsettled = any(
        row == len(every) - 1 or is_wild[every.near(row)].all()
        for row in np.flatnonzero(is_wild).tolist()
    )
    return Tested(used, every.take(is_wild), tuple(departures), is_unsettled)


def _wild(gaugings: Residuals) -> Array:
    """Mark the blunders. Three in a row on one side, by time or by stage, are a pattern instead."""
    values, sigma = gaugings.values, gaugings.sigma
    if len(gaugings) < 3:
        is_far = np.abs(values) > _WILD_ALONE * sigma
        return is_far & (is_far.sum() == 1)
    scores = (values - np.median(values)) / sigma
    is_wild = np.abs(scores) > _WILD * max(1.4826 * np.median(np.abs(scores)), 1.0)
    is_pattern = np.zeros(len(gaugings), bool)
    for order in (np.arange(len(gaugings)), np.argsort(gaugings.stage)):
        for side in (scores > 0, scores < 0):
            for start, stop in true_runs((is_wild & side)[order]):
                is_pattern[order[start:stop]] |= stop - start >= _FEWEST_PER_SIDE
    return is_wild & ~is_pattern


def _chance(gain: float, misfit: float, freedom: int) -> float:
    """Give the chance of so great a fall in the misfit from one more parameter, by Student's t."""
    freedom += _PRIOR
    return 1 - t_within(math.sqrt(gain * freedom / (misfit + _PRIOR)), freedom)


def _bias(gaugings: Residuals) -> Departure | None:
    if len(gaugings) < 2:
        return None
    mean = gaugings.mean
    gain = mean**2 * gaugings.weights.sum()
    if _chance(gain, gaugings.misfit(mean), len(gaugings) - 1) >= _BIAS_LEVEL:
        return None
    return Departure("bias", percent(mean), len(gaugings))


def _stage(gaugings: Residuals) -> Departure | None:
    """Test for a trend with stage: a line in the head or its logarithm, whichever fits better."""
    if len(gaugings) < 4 or np.ptp(gaugings.head) < 0.01:
        return None
    lines = filter(None, (_line(gaugings, x) for x in (gaugings.head, np.log(gaugings.head))))
    return min(lines, key=lambda line: line.misfit, default=None)


def _line(gaugings: Residuals, x: Array) -> Departure | None:
    weights = gaugings.weights
    x = x - np.average(x, weights=weights)
    slope = (weights * x * gaugings.values).sum() / (weights * x**2).sum()
    fitted = gaugings.mean + slope * x
    misfit = gaugings.misfit(fitted)
    if _chance(slope**2 * (weights * x**2).sum(), misfit, len(gaugings) - 2) >= _STAGE_LEVEL / 2:
        return None
    rows = [x.argmin(), x.argmax()]
    ends = tuple(percent(value) for value in fitted[rows])
    stages = tuple(gaugings.stage[rows].tolist())
    return Departure("stage", max(ends, key=abs), len(gaugings), stages, ends, misfit=misfit)


def _splits(values: Array, weights: Array) -> tuple[Array, Array]:
    """Give the likelihood-ratio score and the misfit left by each split of the values in two.

    Only splits with enough gaugings on both sides are tried.
    """
    count, total = weights.size, weights.sum()
    centred = values - (values * weights).sum(axis=-1, keepdims=True) / total
    inner = slice(_FEWEST_PER_SIDE - 1, count - _FEWEST_PER_SIDE)
    before = np.cumsum(weights)[inner]
    gain = (
        np.cumsum(centred * weights, axis=-1)[..., inner] ** 2 * total / before / (total - before)
    )
    misfit = (centred**2 * weights).sum(axis=-1, keepdims=True) - gain
    return gain / (misfit + _PRIOR) * (count - 2 + _PRIOR), misfit


@lru_cache(maxsize=_MOST_SIMULATED)
def _critical_score(count: int) -> float:
    """Give the score above which a split of so many gaugings is a shift.

    It comes from a seeded simulation, with a scatter that is known only as well as the prior says.
    """
    random = np.random.RandomState(count)
    scale = np.sqrt(_PRIOR / random.chisquare(_PRIOR, (_TRIALS, 1)))
    scores = _splits(scale * random.standard_normal((_TRIALS, count)), np.ones(count))[0]
    return float(np.quantile(scores.max(axis=-1), 1 - _SHIFT_LEVEL / 2))


def find_shift(gaugings: Residuals) -> Departure | None:
    """Find the likeliest step in time, in flow or in stage, if it is significant."""
    dated = gaugings.take(np.isfinite(gaugings.seconds))
    in_flow, in_stage = _step(dated), _step(dated.in_stage)
    if in_stage is None or (in_flow and in_flow.misfit <= in_stage.misfit):
        return in_flow
    since = dated.take(np.arange(len(dated) - in_stage.count, len(dated)))
    slip = since.in_stage.mean
    return replace(in_stage, test="slip", slip=slip, pct=percent(slip * since.slope.max()))


def find_season(gaugings: Residuals) -> Departure | None:
    """Find months in which, year after year, the gaugings depart from those of the other months.

    The season must fit them better than a trend with stage or a shift in time does.
    """
    dated = gaugings.take(np.isfinite(gaugings.seconds))
    if len(dated) < 4 * _FEWEST_PER_SIDE:
        return None
    firsts, lengths = (each.reshape(-1, 1) for each in np.mgrid[1:13, 1 : _LONGEST_SEASON + 1])
    inside = (dated.months - firsts) % 12 < lengths
    weights, total = inside @ dated.weights, dated.weights.sum()
    pulls = inside @ (dated.weights * (dated.values - dated.mean))
    is_enough = np.minimum(inside.sum(axis=1), (~inside).sum(axis=1)) >= _FEWEST_PER_SIDE
    gains = is_enough * pulls**2 * total / np.maximum(weights * (total - weights), 1e-30)
    best = int(gains.argmax())
    misfit = max(dated.misfit(dated.mean) - gains[best], 0.0)
    if _chance(gains[best], misfit, len(dated) - 2) >= _SEASON_LEVEL / gains.size:
        return None
    sides = dated.take(inside[best]), dated.take(~inside[best])
    usual, season = sorted(sides, key=lambda side: abs(side.mean))
    # A blunder or two would pass for a season, so most of its gaugings must depart.
    departs = (season.values - usual.mean) / (season.mean - usual.mean) > 0.5
    is_yearly = departs.sum() >= _FEWEST_PER_SIDE and np.ptp(season.seconds[departs]) > 300 * DAY
    if not is_yearly or any(d and d.misfit <= misfit for d in (_stage(dated), find_shift(dated))):
        return None
    first = int(firsts[best, 0]) + (0 if season is sides[0] else int(lengths[best, 0]))
    offsets = (season.months - first) % 12
    months = tuple((first + n - 1) % 12 + 1 for n in range(offsets.min(), offsets.max() + 1))
    return Departure("season", percent(season.mean), len(season), misfit=misfit, months=months)


def _step(dated: Residuals) -> Departure | None:
    """Find the likeliest step in the values, if it is significant."""
    if len(dated) < 2 * _FEWEST_PER_SIDE:
        return None
    scores, misfits = _splits(dated.values, dated.weights)
    firsts = np.arange(scores.size) + _FEWEST_PER_SIDE
    days = dated.seconds // DAY
    best = int(np.where(days[firsts] > days[firsts - 1], scores, -1.0).argmax())
    first = int(firsts[best])
    if days[first] == days[first - 1] or scores[best] <= _critical_score(
        min(len(dated), _MOST_SIMULATED)
    ):
        return None
    since = dated.take(np.arange(first, len(dated)))
    dates = (to_date(dated.seconds[first - 1]), to_date(dated.seconds[first]))
    return Departure("shift", percent(since.mean), len(since), dates=dates, misfit=misfits[best])


def _runs(gaugings: Residuals) -> Departure | None:
    """Test for too few runs of one sign, by stage or by time (the Wald-Wolfowitz test)."""
    by_stage = gaugings.take(np.argsort(gaugings.stage, kind="stable"))
    for ordered in (by_stage, gaugings.take(np.isfinite(gaugings.seconds))):
        is_above = ordered.values > 0
        runs = [*true_runs(is_above), *true_runs(~is_above)]
        if (
            _chance_of_runs(len(runs), int(is_above.sum()), int((~is_above).sum()))
            >= _RUNS_LEVEL / 2
        ):
            continue
        long = (ordered.take(np.arange(a, b)) for a, b in runs if b - a >= _FEWEST_PER_SIDE)
        run = max(long, key=lambda each: abs(each.mean), default=None)
        if run is None:
            continue
        if ordered is by_stage:
            return Departure(
                "runs", percent(run.mean), len(run), tuple(as_list(run.stage[[0, -1]]))
            )
        dates = (to_date(run.seconds[0]), to_date(run.seconds[-1]))
        return Departure("runs", percent(run.mean), len(run), dates=dates)
    return None


def _chance_of_runs(runs: int, above: int, below: int) -> float:
    """Give the chance of so few runs, or fewer, among so many of each sign in a random order.

    >>> _chance_of_runs(2, 3, 3), _chance_of_runs(3, 3, 3)  # 2 and 6 of the 20 orders
    (0.1, 0.3)
    """
    if not above or not below:
        return 1.0

    def ways(of_above: int, of_below: int) -> int:
        return math.comb(above - 1, of_above - 1) * math.comb(below - 1, of_below - 1)

    halves = ((count // 2, (count + 1) // 2) for count in range(2, runs + 1))
    return sum(ways(a, b) + ways(b, a) for a, b in halves) / math.comb(above + below, above)
