"""Distributions, each as a rising map from a standard normal score to an input's value.

The map is x = F⁻¹(Φ(u)). One map serves every use: Sobol' points, plain samples, rare events, and
the random numbers that all designs of a search share. Each keeps its digits far into both tails.

Every distribution has the same two methods. `values(scores, centre)` maps scores of shape
(samples,) to values in SI, where `centre` is the design's own value, of shape (1,) or (samples,).
`describe(kind)` gives the distribution in words, for a report.
"""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from scipy.special import gammaln, log_ndtr, ndtr, ndtri, ndtri_exp

from spinward.arrays import Floats
from spinward.units import SHARE, Kind, show

# The scale of a Gumbel distribution whose standard deviation is 1.
_GUMBEL_SCALE = np.sqrt(6) / np.pi
# Beyond this score, a tail's probability underflows.
_LARGEST_SCORE = 37
_BISECTIONS = 44
_NEWTON_STEPS = 8


@dataclass(frozen=True)
class ByMoments:
    """A distribution that is given by the moments of the quantity itself, in SI.

    Attributes
    ----------
    family
        "normal", "lognormal", "weibull", "gumbel" (of maxima), "uniform" or "triangular"
        (symmetric).
    mean
        With none, it is centred on each design's value.
    std, cov
        One of the two: the standard deviation, or that over the mean.
    low, high
        Where it is truncated. The moments are those before the truncation.
    """

    family: str
    mean: float | None = None
    std: float | None = None
    cov: float | None = None
    low: float = -np.inf
    high: float = np.inf

    @property
    def is_truncated(self) -> bool:
        """Whether it is cut off at either end."""
        return not np.isinf([self.low, self.high]).all()

    def stated_moments(self, centre: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation before any truncation."""
        mean = centre if self.mean is None else np.array(self.mean)
        std = abs(mean) * (self.cov or 0.0) if self.std is None else np.array(self.std)
        return mean, std

    def cut_scores(self, centre: Floats) -> tuple[Floats, Floats]:
        """The scores at which it would reach `low` and `high` without the truncation."""
        mean, std = self.stated_moments(centre)
        low_score = _score_of_value(self.family, self.low, mean, std)
        high_score = _score_of_value(self.family, self.high, mean, std)
        return low_score, high_score

    def values(self, scores: Floats, centre: Floats) -> Floats:
        """NaN where nothing is left between `low` and `high`."""
        mean, std = self.stated_moments(centre)
        if not self.is_truncated:
            return _untruncated_values(self.family, scores, mean, std)
        low_score, high_score = self.cut_scores(centre)
        within_cuts = truncated_scores(scores, low_score, high_score)
        values = _untruncated_values(self.family, within_cuts, mean, std)
        reachable = _LARGEST_SCORE - 1
        has_mass = (low_score < high_score) & (low_score < reachable) & (high_score > -reachable)
        return np.where(has_mass, values.clip(self.low, self.high), np.nan)

    def describe(self, kind: Kind) -> str:
        centre = "the design's value" if self.mean is None else show(self.mean, kind)
        std = show(self.cov or 0.0, SHARE) if self.std is None else show(self.std, kind)
        name = self.family.capitalize() if self.family in ("weibull", "gumbel") else self.family
        text = f"{name} about {centre}, with a standard deviation of {std}"
        cuts = []
        if np.isfinite(self.low):
            cuts.append(f"below {show(self.low, kind)}")
        if np.isfinite(self.high):
            cuts.append(f"above {show(self.high, kind)}")
        return f"{text}, and then cut off {' and '.join(cuts)}" if cuts else text


def _untruncated_values(family: str, scores: Floats, mean: Floats, std: Floats) -> Floats:
    """Each family's inverse distribution function at Φ(scores), in closed form."""
    if family == "lognormal":
        log_variance = np.log1p((std / mean) ** 2)
        return np.asarray(mean * np.exp(np.sqrt(log_variance) * scores - log_variance / 2))
    if family == "weibull":
        inverse_shape = _weibull_inverse_shape(std / mean)
        cumulative_hazard = -log_ndtr(-scores)
        scale_over_mean = np.exp(-gammaln(1 + inverse_shape))
        return np.asarray(mean * cumulative_hazard**inverse_shape * scale_over_mean)
    standardised = scores
    if family == "gumbel":
        standardised = -_GUMBEL_SCALE * (np.log(-log_ndtr(scores)) + np.euler_gamma)
    elif family == "uniform":
        standardised = np.sqrt(12) * (ndtr(scores) - 0.5)
    elif family == "triangular":
        standardised = np.sqrt(6) * np.sign(scores) * (1 - np.sqrt(2 * ndtr(-abs(scores))))
    return np.asarray(mean + std * standardised)


def _weibull_inverse_shape(cov: Floats) -> Floats:
    """The 1/k that solves 1 + cov² = Γ(1 + 2/k) / Γ(1 + 1/k)².

    Newton's method works on the logarithm of the logarithm of both sides, against ln(1/k), where
    the relation is nearly linear. So it needs no bracket, and a fixed number of steps will do.
    """

    def log_log_ratio(log_inverse_shape: Floats) -> Floats:
        inverse_shape = np.exp(log_inverse_shape)
        return np.asarray(np.log(gammaln(1 + 2 * inverse_shape) - 2 * gammaln(1 + inverse_shape)))

    # Below this the gamma functions cancel, and 1/k is proportional to cov.
    solvable_cov = np.maximum(cov, 1e-4)
    target = np.log(np.log1p(solvable_cov**2))
    guess = np.log(_GUMBEL_SCALE * solvable_cov)
    step = 1e-3
    for _ in range(_NEWTON_STEPS):
        current = log_log_ratio(guess)
        guess = guess + (target - current) * step / (log_log_ratio(guess + step) - current)
    return np.asarray(np.exp(guess) * np.where(cov < 0, np.nan, cov / solvable_cov))


def _score_of_value(family: str, value: float, mean: Floats, std: Floats) -> Floats:
    """The score that gives a value. It is ±37 where the family never gets there.

    Bisection finds that limit too, where a root finder would refuse a bracket without a root.
    """
    score = np.zeros(np.broadcast_shapes(mean.shape, std.shape))
    if np.isinf(value):
        return np.full_like(score, np.sign(value) * _LARGEST_SCORE)
    for step in _LARGEST_SCORE / 2 ** np.arange(1, _BISECTIONS + 1):
        is_too_low = _untruncated_values(family, score, mean, std) < value
        score += np.where(is_too_low, step, -step)
    return score


def truncated_scores(scores: Floats, low: Floats, high: Floats) -> Floats:
    """Map scores into the standard normal distribution between `low` and `high`.

    Each is computed from its nearer tail, which keeps its digits.
    """
    mass = np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))
    below = ndtr(low) + mass * ndtr(scores)
    above = ndtr(-high) + mass * ndtr(-scores)
    return np.where(below < above, ndtri(below), -ndtri(above))


@dataclass(frozen=True)
class ByBounds:
    """From `low` to `high`, in SI: uniform, or triangular with its peak at `mode`."""

    low: float
    high: float
    mode: float | None = None

    def values(self, scores: Floats, centre: Floats) -> Floats:
        width = self.high - self.low
        probability = ndtr(scores)
        if self.mode is None:
            return np.asarray(self.low + width * probability)
        rising = self.low + np.sqrt(probability * width * (self.mode - self.low))
        falling = self.high - np.sqrt(ndtr(-scores) * width * (self.high - self.mode))
        return np.where(probability * width < self.mode - self.low, rising, falling)

    def describe(self, kind: Kind) -> str:
        span = f"from {show(self.low, kind)} to {show(self.high, kind)}"
        if self.mode is None:
            return f"uniform {span}"
        return f"triangular {span}, with its peak at {show(self.mode, kind)}"


@dataclass(frozen=True, eq=False)
class Empirical:
    """Measurements in rising order, in SI, interpolated between the positions (i − ½) / n."""

    source: str
    ordered: Floats = field(repr=False)

    def values(self, scores: Floats, centre: Floats) -> Floats:
        count = len(self.ordered)
        plotting_positions = (np.arange(count) + 0.5) / count
        return np.interp(ndtr(scores), plotting_positions, self.ordered)

    def describe(self, kind: Kind) -> str:
        low = show(self.ordered[0], kind)
        high = show(self.ordered[-1], kind)
        return f"as the {len(self.ordered):,} values in {self.source}, from {low} to {high}"


@dataclass(frozen=True)
class WeakestLink:
    """The least of n standard normal scores, where the input at `count_path` gives n.

    Each bucket draws its own life, and the rotor's is that of the first to fail. The least of n
    scores exceeds t with the probability Φ(−t)ⁿ, so one draw gives it. Its `centre` is n.
    """

    count_path: str

    def values(self, scores: Floats, centre: Floats) -> Floats:
        return np.asarray(-ndtri_exp(log_ndtr(-scores) / centre))

    def describe(self, kind: Kind) -> str:
        return "the material's own life scatter; the weakest bucket counts"


@dataclass(frozen=True)
class StandardNormal:
    """A standard normal score: of one part's own life, or of an error of a `fitted` law."""

    fitted: bool
    meaning: str = ""

    def values(self, scores: Floats, centre: Floats) -> Floats:
        return scores

    def describe(self, kind: Kind) -> str:
        if self.meaning:
            return self.meaning
        if self.fitted:
            return "the uncertainty of the fitted law, which all parts share"
        return "the part's own life scatter"


class Distribution(Protocol):
    """Any of the above, or one of them with other moments."""

    def values(self, scores: Floats, centre: Floats) -> Floats:
        """The input's values in SI, at standard normal scores."""

    def describe(self, kind: Kind) -> str:
        """The distribution in words."""

    def __hash__(self) -> int:
        """None of them changes once it is made."""
