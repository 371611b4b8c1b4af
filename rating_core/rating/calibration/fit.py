"""Fit a correction to a hydraulic rating, from its gaugings.

100 ln(gauged / rated) is fitted as the sum of:

- a factor on all the flow;
- a factor on the flow of each further level of crest;
- a smooth curve in the head, which is as free at each stage as the rating's band
  is wide there, and dies away where there are no gaugings;
- a shift of the gauge zero, about which the fit is linearised a few times.

The fit is a Gaussian regression, averaged over how wide its priors and its scatter may be. Each
model is one choice of those widths. All are solved at once, and weighted by how well they predict
the data. So a correction stays within the formula's own uncertainty until the gaugings show that it
is larger.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.history import Correction

_WILD_CHANCE, _WILD_SPREAD = 0.03, 60.0  # of a blunder, and its size [%]
_MOST_WILD = 0.2  # of the gaugings
_FREEDOM = 4  # of Student's t, by which the rest are weighted

# Widths of the priors, each with its chance. The narrowest are what the formula claims for itself.
_FACTORS = {0.0: 0.5, 5.0: 0.35, 15.0: 0.15}  # % added
# Of the curve's broad part and its local part, in standard deviations of the band.
_BENDS = {(0.5, 0.15): 0.4, (2.5, 0.15): 0.08, (0.5, 1.0): 0.35, (0.5, 2.5): 0.12, (0.5, 6.0): 0.05}
_SHIFTS = {0.0: 0.75, 0.015: 0.19, 0.05: 0.06}  # m added
_SCATTERS = {0.0: 0.78, 4.0: 0.12, 10.0: 0.08, 25.0: 0.02}  # %
_SHARE_OF_THE_BAND = np.sqrt(0.5)  # that is one factor; as much again varies with the stage
_BROAD, _LOCAL = 2.0, 0.35  # the reach of each bump of the curve, in ln(head)
_STRETCH = 3.0  # added to ln(head) between the crest and the top
_LEAST_HEAD, _LEAST_BENT, _SETTLED = 0.004, 0.04, 0.001  # m
_SHARED_BY_GAUGINGS = 0.5  # % at 95 %, which no number of them averages out
_LEAST_SLOPE = 0.15  # of the hydraulic rating's, in logarithms
_PASSES, _LEAST_CHANCE = 4, 8e-4


@dataclass(frozen=True, eq=False)
class _Models:
    """The models to average: each one's prior s.d. by parameter, added scatter [%], and chance.

    Models of one family differ only in the priors of the first two parameters.
    """

    spreads: Array
    scatters: Array
    chances: Array
    families: Array

    def take(self, rows: Array) -> _Models:
        return _Models(
            self.spreads[rows], self.scatters[rows], self.chances[rows], self.families[rows]
        )


@dataclass(frozen=True, eq=False)
class Posterior:
    """The parameters as fitted, averaged over the models.

    ``scores`` are each point's distance from what the others predict, in standard deviations;
    ``density`` is the chance of so finding it.
    """

    mean: Array
    covariance: Array
    scatter: float
    scores: Array
    density: Array
    likely: _Models  # those worth trying again, once the weights have changed a little


def _solve(
    design: Array, values: Array, sigma: Array, weights: Array, models: _Models
) -> Posterior:
    """Solve the regression for every model, and average the results.

    ``sigma`` is each value's own s.d., and ``weights``, from 0 to 1, say how far it is trusted.
    """
    _, firsts, family = np.unique(models.families, return_index=True, return_inverse=True)
    variances = sigma**2 + models.scatters[firsts, None] ** 2
    precisions = weights / variances
    normal = (design.T * precisions[:, None, :]) @ design
    shared, lever, own, log_size = _covariances(normal, models.spreads, firsts, family)
    moments = ((precisions * values) @ design)[:, :, None]
    pulls = own @ (lever.transpose(0, 2, 1) @ moments)[family]
    means = ((shared @ moments)[family] + lever[family] @ pulls)[:, :, 0]
    misfits = (precisions @ values**2)[family] - (means * moments[family, :, 0]).sum(axis=1)
    sizes = log_size + (np.log(variances) @ weights)[family]
    evidence = np.log(models.chances) - (misfits + sizes) / 2
    chances = np.exp(evidence - evidence.max())
    likely = np.flatnonzero(chances > 1e-6)
    chances, means = chances[likely] / chances[likely].sum(), means[likely]
    own, family = own[likely], family[likely]

    # Each point is left out in closed form, from its leverage.
    precision, reach = precisions[family], (design @ lever)[family]
    fitted = ((design @ shared) * design).sum(axis=2)[family] + ((reach @ own) * reach).sum(axis=2)
    rest = 1 - precision * fitted
    spread = np.sqrt(variances[family] + fitted / rest)
    scores = (values - means @ design.T) / rest / spread
    densities = np.maximum(np.exp(-(scores**2) / 2) / spread / np.sqrt(2 * np.pi), 1e-300)
    without = chances[:, None] / densities**weights  # the models' chances without the point
    without /= without.sum(axis=0)

    mean = chances @ means
    apart = means - mean
    levers = lever[family]
    covariance = (
        np.tensordot(np.bincount(family, chances, firsts.size), shared, 1)
        + np.tensordot(levers @ (own * chances[:, None, None]), levers, ([0, 2], [0, 2]))
        + (apart.T * chances) @ apart
    )
    scatter = float(chances @ models.scatters[likely])
    return Posterior(
        mean,
        covariance,
        scatter,
        (without * scores).sum(axis=0),
        (without * densities).sum(axis=0),
        models.take(likely),
    )


def _covariances(
    normal: Array, spreads: Array, firsts: Array, family: Array
) -> tuple[Array, Array, Array, Array]:
    """Give the models' posterior covariances in three parts, by inverting in blocks.

    A model's is shared + lever own lever', and only ``own``, of two by two, is not its family's.
    Last comes ln(det) of each prior covariance over its posterior's.
    """
    count, size = normal.shape[:2]
    others = normal[:, 2:, 2:] + np.eye(size - 2) / spreads[firsts, 2:, None] ** 2
    shared, lever = np.zeros(normal.shape), np.tile(np.eye(size, 2), (count, 1, 1))
    shared[:, 2:, 2:] = np.linalg.inv(others)
    lever -= shared @ normal[:, :, :2]
    left = (normal[:, :2] @ lever)[family] + np.eye(2) / spreads[:, :2, None] ** 2
    log_size = np.linalg.slogdet(others)[1][family] + np.linalg.slogdet(left)[1]
    return shared, lever, np.linalg.inv(left), log_size + 2 * np.log(spreads).sum(axis=1)


def _solve_robustly(
    design: Array, values: Array, sigma: Array, models: _Models
) -> tuple[Array, Posterior]:
    """Solve the regression with less weight on outliers. Give the weights and the posterior.

    A blunder has no weight, and a point that is merely far out has less than one.
    """
    weights = np.ones(values.size)
    most = max(int(_MOST_WILD * values.size), 1 if values.size >= 4 else 0)
    while True:
        found = _solve(design, values, sigma, weights, models)
        blunder = np.exp(-(((values - np.median(values)) / _WILD_SPREAD) ** 2) / 2) + 1e-3
        odds = _WILD_CHANCE * blunder / (_WILD_SPREAD * np.sqrt(2 * np.pi)) / found.density
        worst = np.argsort(-odds * weights)[: 1 + values.size // 15]
        worst = worst[odds[worst] * weights[worst] > 1]
        if not worst.size or (weights == 0).sum() >= most:
            weights *= np.minimum((_FREEDOM + 1) / (_FREEDOM - 1 + found.scores**2), 1.0)
            return weights, _solve(design, values, sigma, weights, found.likely)
        weights[worst] = 0.0


@dataclass(frozen=True, eq=False)
class Hydraulic:
    """A rating at rising heads [m] over its lowest crest, which is at stage ``crest``.

    ``spread`` is its formula's s.d. [%]; ``shares`` has a row for each further level of crest.
    """

    crest: float
    head: Array
    discharge: Array
    spread: Array
    shares: Array
    zero_sd: float  # m

    def log_flow(self, head: Array) -> Array:
        """Give 100 ln Q at each head."""
        return 100 * np.interp(np.log(head), np.log(self.head), np.log(self.discharge))

    def slope(self, head: Array) -> Array:
        """Give the rise in flow at each head, in per cent for a metre."""
        return (self.log_flow(head * 1.02) - self.log_flow(head / 1.02)) / (0.0396 * head)

    def _place(self, head: Array) -> Array:
        """Place heads on the axis along which the bumps are spaced.

        Low flows change with the logarithm of the head, and floods with the head itself.
        """
        return np.log(head) + _STRETCH * head / self.head[-1]

    def _bumps(self, head: Array, reach: float) -> Array:
        """Give the curve's Gaussian bumps. Together they have a variance of one at every head."""
        first, last = self._place(np.array([max(self.head[0], _LEAST_BENT), self.head[-1]]))
        centres = np.arange(first, max(last, first) + reach, reach)
        bumps = np.exp(-(((self._place(head).clip(first)[:, None] - centres) / reach) ** 2) / 2)
        return bumps / np.linalg.norm(bumps, axis=1, keepdims=True).clip(1e-9)

    def blocks(self, head: Array) -> list[Array]:
        """Give the columns of the design matrix in four blocks.

        They are for the shift; the factor; the levels and the broad bumps; and the local bumps.
        """
        spread = _SHARE_OF_THE_BAND * np.interp(head, self.head, self.spread)[:, None]
        shares = [np.interp(head, self.head, share) for share in self.shares]
        broad = np.column_stack([*shares, self._bumps(head, _BROAD)])
        local = self._bumps(head, _LOCAL)
        return [self.slope(head)[:, None], np.ones((head.size, 1)), spread * broad, spread * local]

    def design(self, head: Array) -> Array:
        """Give the design matrix, with a row for each head."""
        return np.hstack(self.blocks(head))


@dataclass(frozen=True, eq=False)
class Fit:
    """A correction as fitted. ``weights`` are the gaugings', from 0 for a blunder to 1."""

    rating: Hydraulic
    posterior: Posterior
    weights: Array

    @property
    def shift(self) -> float:
        """The shift of the gauge zero [m], to be added to the stage."""
        return float(self.posterior.mean[0])

    @property
    def shift_sd(self) -> float:
        return float(np.sqrt(self.posterior.covariance[0, 0]))

    def log_factor(self, head: Array) -> Array:
        """Give 100 ln of the factor, at shifted heads."""
        return self.rating.design(head)[:, 1:] @ self.posterior.mean[1:]

    def mixed(self, head: Array, mix: Array, *, with_shift: bool) -> tuple[Array, Array]:
        """Give the sum of `log_factor` weighted by each row of ``mix``, and the s.d. of that sum.

        ``with_shift`` adds the effect of the shift.
        """
        design = mix @ self.rating.design(head)
        if not with_shift:
            design[:, 0] = 0.0
        return design @ self.posterior.mean, self._sd(design)

    def _sd(self, design: Array) -> Array:
        return np.sqrt(((design @ self.posterior.covariance) * design).sum(axis=1).clip(0))

    @property
    def correction(self) -> Correction:
        """The fit as a table of factors and margins by stage."""
        rating = self.rating
        logs = self.log_factor(rating.head)
        # The flow must go on rising.
        least = (_LEAST_SLOPE - 1) * np.diff(rating.log_flow(rating.head))
        logs = logs[0] + np.append(0.0, np.cumsum(np.maximum(np.diff(logs), least)))
        margin = np.hypot(2 * self._sd(rating.design(rating.head)), _SHARED_BY_GAUGINGS)
        stages = (rating.crest + rating.head).round(6)
        return Correction(
            round(self.shift, 5), stages, np.exp(logs / 100).round(6), margin.round(2)
        )

    def best_head_to_gauge(self, heads: Array, sigma: Array) -> float:
        """Choose the head at which a gauging would most narrow the band over all these heads."""
        design = self.rating.design(heads)
        covariance = design @ self.posterior.covariance @ design.T
        gains = (covariance**2).sum(axis=1) / (
            np.diag(covariance) + sigma**2 + self.posterior.scatter**2
        )
        return float(heads[gains.argmax()])


def fit(rating: Hydraulic, head: Array, residuals: Array, sigma: Array) -> Fit:
    """Fit a correction to the rating, from gaugings at these heads.

    ``residuals`` are 100 ln(gauged / rated), on the pool of the day, with s.d. ``sigma``.
    """
    models, shift = _models(rating, head), 0.0
    for _ in range(_PASSES):
        shifted = np.maximum(head + shift, _LEAST_HEAD)
        design = rating.design(shifted)
        moved = rating.log_flow(shifted) - rating.log_flow(head)
        values = residuals - moved + design[:, 0] * shift
        weights, posterior = _solve_robustly(design, values, sigma, models)
        before, shift = shift, float(posterior.mean[0])
        if abs(shift - before) < _SETTLED + 0.05 * head.min():
            break
    return Fit(rating, posterior, weights)


def _models(rating: Hydraulic, head: Array) -> _Models:
    """List the combinations of priors that are likely enough to try."""
    usual = _SHARE_OF_THE_BAND * float(np.median(np.interp(head, rating.head, rating.spread)))
    counts = [block.shape[1] for block in rating.blocks(head[:1])]
    # One gross fault is looked for at a time.
    tables: tuple[dict[Any, float], ...] = (_SHIFTS, _FACTORS, _BENDS, _SCATTERS)
    every = {
        key: math.prod(table[own] for table, own in zip(tables, key)) for key in product(*tables)
    }
    choices = [key for key, chance in every.items() if chance > _LEAST_CHANCE]
    spreads = [
        [np.hypot(rating.zero_sd, shift), np.hypot(usual, factor), *bend]
        for shift, factor, bend, _ in choices
    ]
    chances = [every[key] for key in choices]
    scatters = [scatter for *_, scatter in choices]
    kinds = list(product(_BENDS, _SCATTERS))
    families = [kinds.index(key[2:]) for key in choices]
    return _Models(
        np.repeat(spreads, counts, axis=1), *map(np.array, (scatters, chances, families))
    )
