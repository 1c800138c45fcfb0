"""Weighted samples in independent replicates, and intervals by the jackknife over those.

The points of one scrambled Sobol' sequence are not independent, so only the scatter between whole
replicates tells an estimate's error. An estimate has the shape (1 + replicates,): from the whole
sample, and then without each replicate in turn.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from spinward.arrays import Floats, Ints
from spinward.studies.uncertainty.random_samples import normal_scores, unit_cube_points
from spinward.studies.uncertainty.rare_events.gaussian_mixture import Mixture

_REPLICATES = 16
_BITS = 30


@dataclass(frozen=True)
class Sample:
    """Replicates of the same size, one after the other.

    Attributes
    ----------
    scores
        Of shape (samples, uncertain inputs).
    weights
        The importance weights, of shape (samples,). They are 1 without a `mixture`.
    """

    scores: Floats
    weights: Floats
    replicates: int
    mixture: Mixture | None = None

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def shares(self) -> Floats:
        """Each point's probability in each estimate, of shape (1 + replicates, samples)."""
        whole = self.weights[None] / len(self)
        if self.replicates == 1:
            return whole
        is_kept = ~np.eye(self.replicates, dtype=bool).repeat(len(self) // self.replicates, axis=1)
        return np.vstack([whole, whole * is_kept * self.replicates / (self.replicates - 1)])

    def first(self, count: int) -> tuple["Sample", Ints]:
        """About `count` points, from the start of each replicate, and their rows."""
        each = max(count // self.replicates, 1)
        rows = np.arange(len(self)).reshape(self.replicates, -1)[:, :each].ravel()
        return Sample(self.scores[rows], self.weights[rows], self.replicates, self.mixture), rows


@dataclass(frozen=True)
class Estimate:
    """The `values` of the jackknife, and an `allowance` for what replicates cannot show.

    That is a bound on the error of a finite step, of smoothing or of rounding.
    """

    values: Floats
    allowance: float = 0.0

    @property
    def value(self) -> float:
        """The estimate from the whole sample."""
        return float(self.values[0])

    @cached_property
    def half_width(self) -> float:
        """That of the 95 % interval, by Student's distribution.

        Skewed replicates, as those of a life are, would make that too narrow. So it grows by the
        first term of the Cornish-Fisher expansion of Student's ratio, |γ| (2 t² + 1) / (6 √n).
        """
        replicates = len(self.values) - 1
        scale = float(abs(self.values).max())
        if not math.isfinite(scale):
            return math.inf
        if not replicates or not scale:
            return self.allowance
        deviations = self.values[1:] / scale
        deviations -= deviations.mean()
        std = math.sqrt(deviations @ deviations / replicates)
        if not std:
            return self.allowance
        skewness = float(((deviations / std) ** 3).mean())
        student = float(stdtrit(replicates - 1, 0.975))
        for_skewness = abs(skewness) * (2 * student**2 + 1) / (6 * math.sqrt(replicates))
        standard_error = scale * std * math.sqrt(replicates - 1)
        return (student + for_skewness) * standard_error + self.allowance


def single_point() -> Sample:
    """The design without scatter."""
    return Sample(np.zeros((1, 0)), np.ones(1), 1)


def plain_sample(count: int, inputs: int, random: np.random.Generator) -> Sample:
    """Sobol' points, each followed by its mirror image, with a digital shift for each replicate.

    The pairs cancel what is linear in the scores, which would swamp the effect of a scatter.
    """
    replicates = min(_REPLICATES, count // 2)
    points = unit_cube_points("sobol", count // replicates // 2, inputs, random)
    shifts = random.integers(2**_BITS, size=(replicates, 1, inputs))
    shifted = ((points * 2**_BITS).astype(np.int64) ^ shifts) + 0.5
    scores = normal_scores(shifted / 2**_BITS)
    paired = np.stack([scores, -scores], axis=2).reshape(count, inputs)
    return Sample(paired, np.ones(count), replicates)


def weighted_sample(mixture: Mixture, count: int, random: np.random.Generator) -> Sample:
    """Points from a mixture, with their importance weights."""
    each = max(count // _REPLICATES, 1)
    scores = np.vstack([mixture.draw("sobol", each, random) for _ in range(_REPLICATES)])
    return Sample(scores, mixture.weights(scores), _REPLICATES, mixture)


def effective_count(weights: Floats) -> float:
    """How many points of equal weight these are as good as (Kish's effective sample size)."""
    if not weights.any():
        return 0.0
    scaled = weights / weights.max()
    return float(scaled.sum() ** 2 / (scaled**2).sum())


def quantiles(response: Floats, shares: Floats, levels: Floats) -> Floats:
    """Weighted quantiles, counted from below.

    Parameters
    ----------
    response
        Of shape (samples,), without NaN.
    shares
        Of shape (estimates, samples).
    levels
        Of shape (estimates or 1, levels).

    Returns
    -------
    Shape (estimates, levels). Where a level falls between two samples, it is their mean.
    """
    order = np.argsort(response, kind="stable")
    ordered = np.append(response[order], response[order[-1]])
    cumulative = shares[:, order].cumsum(axis=1)
    levels = np.broadcast_to(levels, (len(shares), levels.shape[1]))
    just_around = np.stack([levels * (1 - 1e-9), levels * (1 + 1e-9)], axis=1)
    ranks = np.array(
        [row.searchsorted(at) for row, at in zip(cumulative, just_around, strict=True)]
    )
    return np.asarray((ordered[ranks] / 2).sum(axis=1))
