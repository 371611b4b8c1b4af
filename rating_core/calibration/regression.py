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
    """For each model: the prior s.d. of each parameter, the added scatter [%], and its chance."""

    spreads: Array
    scatters: Array
    chances: Array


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
    scatters, which = np.unique(models.scatters, return_inverse=True)
    variances = sigma**2 + scatters[:, None] ** 2
    precisions = weights / variances
    normal = ((design.T * precisions[:, None, :]) @ design)[which]
    spreads = models.spreads
    scaled = normal * spreads[:, :, None] * spreads[:, None, :] + np.eye(design.shape[1])
    covariances = np.linalg.inv(scaled) * spreads[:, :, None] * spreads[:, None, :]
    moments = ((precisions * values) @ design)[which]
    means = np.einsum("mij,mj->mi", covariances, moments)
    misfits = (precisions @ values**2)[which] - (means * moments).sum(axis=1)
    sizes = np.linalg.slogdet(scaled)[1] + (np.log(variances) @ weights)[which]
    evidence = np.log(models.chances) - (misfits + sizes) / 2
    chances = np.exp(evidence - evidence.max())
    likely = np.flatnonzero(chances > 1e-6)
    chances, means, covariances = (
        chances[likely] / chances[likely].sum(),
        means[likely],
        covariances[likely],
    )

    # Each point is left out in closed form, from its leverage.
    own, precision = variances[which[likely]], precisions[which[likely]]
    fitted = ((design @ covariances) * design).sum(axis=2)
    rest = 1 - precision * fitted
    spread = np.sqrt(own + fitted / rest)
    scores = (values - means @ design.T) / rest / spread
    densities = np.maximum(np.exp(-(scores**2) / 2) / spread / np.sqrt(2 * np.pi), 1e-300)
    without = chances[:, None] / densities**weights  # the models' chances without the point
    without /= without.sum(axis=0)

    mean = chances @ means
    apart = means - mean
    covariance = np.tensordot(chances, covariances, 1) + (apart.T * chances) @ apart
    scatter = float(chances @ models.scatters[likely])
    return Posterior(
        mean,
        covariance,
        scatter,
        (without * scores).sum(axis=0),
        (without * densities).sum(axis=0),
        Models(models.spreads[likely], models.scatters[likely], models.chances[likely]),
    )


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
