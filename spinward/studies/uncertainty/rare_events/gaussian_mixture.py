"""A mixture of Gaussians to sample from, and the weights that undo that choice."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.vq import kmeans2

from spinward.arrays import Floats, chunks
from spinward.studies.uncertainty.random_samples import Plan, cube, normal_scores

_CLUSTERS = (1, 4, 16)
# Successive states of a Markov chain that are worth one independent point, roughly.
_MEMORY = 4


@dataclass(frozen=True)
class Mixture:
    """`means` and `scales` are (components, inputs), and the `shares` add up to 1.

    No scale is below 1, so that the weights have a finite variance.
    """

    means: Floats
    scales: Floats
    shares: Floats

    def draw(self, plan: Plan, count: int, random: np.random.Generator) -> Floats:
        points = cube(plan, count, self.means.shape[1] + 1, random)
        which = np.searchsorted(self.shares.cumsum()[:-1], points[:, 0], side="right")
        return self.means[which] + self.scales[which] * normal_scores(points[:, 1:])

    def ratios(self, points: Floats) -> Floats:
        """Each component's density over the standard normal one: (points, components)."""
        precision = self.scales**-2
        logs = points**2 @ (1 - precision).T / 2 + points @ (self.means * precision).T
        logs -= (self.means**2 * precision / 2 + np.log(self.scales)).sum(axis=1)
        return np.asarray(np.exp(logs.clip(-300, 300)))

    def weights(self, points: Floats) -> Floats:
        """What each point that was drawn from the mixture counts for."""
        parts = [self.ratios(points[rows]) @ self.shares for rows in chunks(len(points), 2048)]
        return 1 / np.concatenate([np.empty(0), *parts])

    def tuned(self, points: Floats, weights: Floats) -> "Mixture":
        """The shares that give the least variance, judged by weighted points of the event.

        The second moment is convex in the shares, and this fixed point is its minimum.
        """
        ratios, shares = self.ratios(points), self.shares
        for _ in range(30):
            density = ratios @ shares
            moment = weights / density
            shares = shares * np.sqrt((moment / moment.max() / density) @ ratios)
            shares = shares / shares.sum() + 1e-12
        return Mixture(self.means, self.scales, shares / shares.sum())


def centred(inputs: int, scales: Sequence[float] = (1.0,)) -> Mixture:
    """The standard normal distribution, or wider ones in equal shares."""
    widths = np.outer(scales, np.ones(inputs))
    return Mixture(0 * widths, widths, np.full(len(scales), 1 / len(scales)))


def around(means: Floats, scales: Floats | None = None) -> Mixture:
    """A component at each point. The likelier ones get more, but none is starved."""
    squares = (means**2).sum(axis=1)
    shares = np.exp((squares.min() - squares) / 2).clip(0.05)
    return Mixture(means, np.ones_like(means) if scales is None else scales, shares / shares.sum())


def blend(parts: Sequence[tuple[float, Mixture]]) -> Mixture:
    """Mixtures in these proportions. A component that several have appears once."""
    rows = np.vstack([np.hstack([part.means, part.scales]) for _, part in parts])
    distinct, which = np.unique(rows, axis=0, return_inverse=True)
    shares = np.bincount(which.ravel(), np.concatenate([w * part.shares for w, part in parts]))
    means, scales = np.hsplit(distinct, 2)
    return Mixture(means, scales, shares / shares.sum())


def clustered(points: Floats, random: np.random.Generator) -> Mixture:
    """Components that describe the states of Markov chains, from coarse to fine."""
    points, parts = np.unique(points, axis=0), []
    for count in sorted({min(count, len(points)) for count in _CLUSTERS}):
        with warnings.catch_warnings(action="ignore"):  # About empty clusters.
            labels = kmeans2(points, count, iter=5, minit="++", rng=random)[1]
        groups = [_described(points[labels == label]) for label in np.unique(labels)]
        parts.append((1.0, around(*np.swapaxes(groups, 0, 1))))
    return blend(parts)


def _described(points: Floats) -> tuple[Floats, Floats]:
    """Mean and scale, without what may be noise: in many dimensions, that ruins the weights."""
    noise = np.sqrt(2 * np.log(points.shape[1]) * min(_MEMORY / len(points), 1))
    mean, scale = points.mean(axis=0), points.std(axis=0)
    return np.where(abs(mean) > noise, mean, 0.0), np.where(scale > 1.1 + noise, scale, 1.0)
