"""A distribution with another mean or standard deviation, at the same standard normal scores.

The scores stay, and so do their correlations, which are the ones that a study states. A family
that is given by its moments stays that family, so a lognormal or a Weibull one changes its shape.
Any other is shifted and stretched, with its ends. A truncated one keeps the share that is cut off.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from spinward.arrays import Floats
from spinward.studies.uncertainty.distributions import (
    ByMoments,
    Distribution,
    StandardNormal,
    WeakestLink,
    truncated_scores,
)
from spinward.units import Kind

# The trapezoidal rule over the standard normal density.
_NODES = np.linspace(-8, 8, 2001)
_NODE_WEIGHTS = np.exp(-(_NODES**2) / 2) / np.exp(-(_NODES**2) / 2).sum()
# A mean below this share of the standard deviation is 0 but for the rule's error.
_NO_MEAN = 1e-6


@dataclass(frozen=True)
class ChangedMoments:
    """The `original`, with a mean m (1 + `growth`) + `shift`, and `spread` times its scatter.

    `growth` moves each case of a study by the same share of its own mean.
    """

    original: Distribution
    growth: float = 0.0
    shift: float = 0.0
    spread: float = 1.0

    def values(self, scores: Floats, centre: Floats) -> Floats:
        """`centre` is that of one design, of shape (1,)."""
        original = self.original
        mean, std = moments_of(original, float(centre[0]))
        move = mean * self.growth + self.shift
        if not isinstance(original, ByMoments) or not std:
            deviations = original.values(scores, centre) - mean
            return np.asarray(mean + move + self.spread * deviations)

        stated_mean, stated_std = (value.item() for value in original.stated_moments(centre))
        if not original.is_truncated:
            changed = ByMoments(original.family, mean + move, self.spread * std)
            return changed.values(scores, centre)

        # The stated moments give the shape. The true ones, after the cuts, are then set exactly.
        is_positive = original.family in ("lognormal", "weibull")
        shape_mean = stated_mean * (1 + move / mean) if is_positive else stated_mean
        uncut = ByMoments(original.family, shape_mean, self.spread * stated_std)
        cuts = _cut_scores(original, float(centre[0]))
        cut_mean, cut_std = _integrated(uncut.values(truncated_scores(_NODES, *cuts), centre))
        standardised = (uncut.values(truncated_scores(scores, *cuts), centre) - cut_mean) / cut_std
        return np.asarray(mean + move + self.spread * std * standardised)

    def describe(self, kind: Kind) -> str:
        return f"{self.original.describe(kind)}, with its moments changed"


def moments_of(distribution: Distribution, centre: float) -> tuple[float, float]:
    """The true mean and standard deviation in SI, after any truncation.

    A model's own score has 0 and 1, which are those of each part where the weakest counts.
    """
    if isinstance(distribution, StandardNormal | WeakestLink):
        return 0.0, 1.0
    if not isinstance(distribution, ByMoments):
        return _moments_by_integration(distribution, 0.0)
    mean, std = distribution.stated_moments(np.array([centre]))
    if distribution.is_truncated and std.item():
        return _moments_by_integration(distribution, mean.item())
    return mean.item(), std.item()


@lru_cache(maxsize=256)
def _moments_by_integration(distribution: Distribution, centre: float) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        mean, std = _integrated(distribution.values(_NODES, np.array([centre])))
    return (0.0 if abs(mean) < _NO_MEAN * std else mean), std


@lru_cache(maxsize=256)
def _cut_scores(distribution: ByMoments, centre: float) -> tuple[Floats, Floats]:
    return distribution.cut_scores(np.array([centre]))


def _integrated(values: Floats) -> tuple[float, float]:
    """The mean and the standard deviation of a distribution, from its values at the nodes."""
    mean = float(_NODE_WEIGHTS @ values)
    return mean, float(np.sqrt(_NODE_WEIGHTS @ (values - mean) ** 2))
