"""A Gaussian regression, averaged over how wide its priors and its scatter may be.

Each model is one choice of those widths. All are solved at once, and weighted by how well they
predict the data. So a correction stays within the formula's own uncertainty until the gaugings
show that it is larger.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array

_WILD_CHANCE, _WILD_SPREAD = 0.03, 60.0  # of a blunder, and its size [%]
_MOST_WILD = 0.2  # of the gaugings
_FREEDOM = 4  # of Student's t, by which the rest are weighted


@dataclass(frozen=True, eq=False)
class Models:
    """For each model: the prior s.d. of each parameter, the added scatter [%], and its chance.

    Models of one family differ only in the priors of the first two parameters.
    """

    spreads: Array
    scatters: Array
    chances: Array
    families: Array

    def take(self, rows: Array) -> Models:
        return Models(
            self.spreads[rows], self.scatters[rows], self.chances[rows], self.families[rows]
        )


@dataclass(frozen=True, eq=False)
class Posterior:
    """``surprise`` is each point's distance from what the others predict, in standard deviations;
    ``density`` is the chance of so finding it."""

    mean: Array
    covariance: Array
    scatter: float
    surprise: Array
    density: Array
    likely: Models  # those worth trying again, once the weights have changed a little


def solve(design: Array, values: Array, sigma: Array, weights: Array, models: Models) -> Posterior:
    """``sigma`` is each value's own s.d., and ``weights``, from 0 to 1, how far it is trusted."""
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
    """A model's is shared + lever own lever', and only ``own``, of two by two, is not its family's.

    That is the inverse by blocks. Last comes ln(det) of each prior covariance over its posterior's.
    """
    count, size = normal.shape[:2]
    others = normal[:, 2:, 2:] + np.eye(size - 2) / spreads[firsts, 2:, None] ** 2
    shared, lever = np.zeros(normal.shape), np.tile(np.eye(size, 2), (count, 1, 1))
    shared[:, 2:, 2:] = np.linalg.inv(others)
    lever -= shared @ normal[:, :, :2]
    left = (normal[:, :2] @ lever)[family] + np.eye(2) / spreads[:, :2, None] ** 2
    log_size = np.linalg.slogdet(others)[1][family] + np.linalg.slogdet(left)[1]
    return shared, lever, np.linalg.inv(left), log_size + 2 * np.log(spreads).sum(axis=1)


def robust(design: Array, values: Array, sigma: Array, models: Models) -> tuple[Array, Posterior]:
    """With a weight for each point: none for a blunder, and less for one that is merely far out."""
    weights = np.ones(values.size)
    most = max(int(_MOST_WILD * values.size), values.size >= 4)
    while True:
        found = solve(design, values, sigma, weights, models)
        blunder = np.exp(-(((values - np.median(values)) / _WILD_SPREAD) ** 2) / 2) + 1e-3
        odds = _WILD_CHANCE * blunder / (_WILD_SPREAD * np.sqrt(2 * np.pi)) / found.density
        worst = np.argsort(-odds * weights)[: 1 + values.size // 15]
        worst = worst[odds[worst] * weights[worst] > 1]
        if not worst.size or (weights == 0).sum() >= most:
            weights *= np.minimum((_FREEDOM + 1) / (_FREEDOM - 1 + found.surprise**2), 1.0)
            return weights, solve(design, values, sigma, weights, found.likely)
        weights[worst] = 0.0
