"""A mixture of Gaussians to sample from, and the importance weights that undo that choice."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.vq import kmeans2

from spinward.arrays import Floats, chunks
from spinward.studies.uncertainty.random_samples import (
    SamplingMethod,
    normal_scores,
    unit_cube_points,
)

_CLUSTER_COUNTS = (1, 4, 16)
# Successive states of a Markov chain that count as one independent point, roughly.
_AUTOCORRELATION_LENGTH = 4
_TUNING_ITERATIONS = 30
_POINTS_AT_ONCE = 2048
# The least share of a component, against that of the likeliest.
_LEAST_RELATIVE_SHARE = 0.05


@dataclass(frozen=True)
class Mixture:
    """Gaussians with diagonal covariances, in the space of standard normal scores.

    Attributes
    ----------
    means, scales
        Of shape (components, inputs). No scale is below 1, so the weights have a finite variance.
    shares
        Of shape (components,). They add up to 1.
    """

    means: Floats
    scales: Floats
    shares: Floats

    def draw(self, method: SamplingMethod, count: int, random: np.random.Generator) -> Floats:
        """Points of shape (count, inputs). One further dimension picks each point's component."""
        points = unit_cube_points(method, count, self.means.shape[1] + 1, random)
        component = np.searchsorted(self.shares.cumsum()[:-1], points[:, 0], side="right")
        return self.means[component] + self.scales[component] * normal_scores(points[:, 1:])

    def density_ratios(self, points: Floats) -> Floats:
        """Each component's density over the standard normal one, of shape (points, components)."""
        precision = self.scales**-2
        log_ratios = points**2 @ (1 - precision).T / 2 + points @ (self.means * precision).T
        log_ratios -= (self.means**2 * precision / 2 + np.log(self.scales)).sum(axis=1)
        return np.asarray(np.exp(log_ratios.clip(-300, 300)))

    def weights(self, points: Floats) -> Floats:
        """The importance weight φ(u) / q(u) of each point that was drawn from it, (points,)."""
        ratios = [np.empty(0)]
        for rows in chunks(len(points), _POINTS_AT_ONCE):
            ratios.append(self.density_ratios(points[rows]) @ self.shares)
        return 1 / np.concatenate(ratios)

    def tuned(self, points: Floats, weights: Floats) -> "Mixture":
        """The same components, in the shares that give the estimate the least variance.

        The second moment of the weights is convex in the shares, and this fixed point is its
        minimum. It is judged by failure `points`, (points, inputs), and their `weights`.
        """
        ratios = self.density_ratios(points)
        shares = self.shares
        for _ in range(_TUNING_ITERATIONS):
            density = ratios @ shares
            moment = weights / density
            descent = (moment / moment.max() / density) @ ratios
            shares = shares * np.sqrt(descent)
            shares = shares / shares.sum() + 1e-12
        return Mixture(self.means, self.scales, shares / shares.sum())


def centred_mixture(inputs: int, scales: Sequence[float] = (1.0,)) -> Mixture:
    """The standard normal distribution, or with `scales`, wider ones in equal shares."""
    widths = np.outer(scales, np.ones(inputs))
    return Mixture(np.zeros_like(widths), widths, np.full(len(scales), 1 / len(scales)))


def mixture_around(means: Floats, scales: Floats | None = None) -> Mixture:
    """A component at each point, (points, inputs). The likelier get more, but none is starved."""
    squared_distance = (means**2).sum(axis=1)
    relative_density = np.exp((squared_distance.min() - squared_distance) / 2)
    shares = relative_density.clip(_LEAST_RELATIVE_SHARE)
    if scales is None:
        scales = np.ones_like(means)
    return Mixture(means, scales, shares / shares.sum())


def blend(parts: Sequence[tuple[float, Mixture]]) -> Mixture:
    """Mixtures in these proportions. A component that several have appears once."""
    components = np.vstack([np.hstack([mixture.means, mixture.scales]) for _, mixture in parts])
    all_shares = np.concatenate([proportion * mixture.shares for proportion, mixture in parts])
    distinct, positions = np.unique(components, axis=0, return_inverse=True)
    shares = np.bincount(positions.ravel(), all_shares)
    means, scales = np.hsplit(distinct, 2)
    return Mixture(means, scales, shares / shares.sum())


def fit_mixture(points: Floats, random: np.random.Generator) -> Mixture:
    """Describe the states of Markov chains, (points, inputs), by k-means from coarse to fine."""
    points = np.unique(points, axis=0)
    parts = []
    for count in sorted({min(count, len(points)) for count in _CLUSTER_COUNTS}):
        with warnings.catch_warnings(action="ignore"):  # About empty clusters.
            _, labels = kmeans2(points, count, iter=5, minit="++", rng=random)
        clusters = [_mean_and_scale(points[labels == label]) for label in np.unique(labels)]
        means, scales = np.swapaxes(clusters, 0, 1)
        parts.append((1.0, mixture_around(means, scales)))
    return blend(parts)


def _mean_and_scale(points: Floats) -> tuple[Floats, Floats]:
    """Those of a cluster, without what may be noise: in many dimensions, that ruins the weights."""
    count, inputs = points.shape
    # About the largest of so many errors of a mean.
    noise = np.sqrt(2 * np.log(inputs) * min(_AUTOCORRELATION_LENGTH / count, 1))
    mean = points.mean(axis=0)
    scale = points.std(axis=0)
    return np.where(abs(mean) > noise, mean, 0.0), np.where(scale > 1.1 + noise, scale, 1.0)
