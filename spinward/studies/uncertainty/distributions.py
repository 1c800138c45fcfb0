"""Distributions, each as a rising map from a standard normal score to an input's value.

One map serves every use: Sobol' points, plain samples, rare events, and the random numbers that
all designs of a search share. Each keeps its digits far into both tails.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import gammaln, log_ndtr, ndtr, ndtri, ndtri_exp

from spinward.arrays import Floats
from spinward.units import SHARE, Kind, show

_GUMBEL = np.sqrt(6) / np.pi


@dataclass(frozen=True)
class Spread:
    """A family with the moments of the quantity itself: either `std` or `cov`.

    With no `mean`, it is centred on each design's value. The moments are those before it is
    truncated to `low` and `high`. Gumbel's is that of maxima, and a triangle is symmetric.
    """

    family: str
    mean: float | None = None
    std: float | None = None
    cov: float | None = None
    low: float = -np.inf
    high: float = np.inf

    def values(self, scores: Floats, centre: Floats) -> Floats:
        mean = centre if self.mean is None else np.array(self.mean)
        std = abs(mean) * (self.cov or 0.0) if self.std is None else np.array(self.std)
        if np.isinf([self.low, self.high]).all():
            return _untruncated(self.family, scores, mean, std)
        low, high = (_score_of(self.family, end, mean, std) for end in (self.low, self.high))
        found = _untruncated(self.family, _truncated(scores, low, high), mean, std)
        # With nothing left between the ends, there is no value to draw.
        left = (low < high) & (low < 36) & (high > -36)
        return np.where(left, found.clip(self.low, self.high), np.nan)

    def describe(self, kind: Kind) -> str:
        centre = "the design's value" if self.mean is None else show(self.mean, kind)
        std = show(self.cov or 0.0, SHARE) if self.std is None else show(self.std, kind)
        ends = {"below": self.low, "above": self.high}
        cut = " and ".join(f"{w} {show(end, kind)}" for w, end in ends.items() if np.isfinite(end))
        name = self.family.capitalize() if self.family in ("weibull", "gumbel") else self.family
        text = f"{name} about {centre}, with a standard deviation of {std}"
        return f"{text}, and then cut off {cut}" if cut else text


def _untruncated(family: str, scores: Floats, mean: Floats, std: Floats) -> Floats:
    if family == "lognormal":
        variance = np.log1p((std / mean) ** 2)
        return np.asarray(mean * np.exp(np.sqrt(variance) * scores - variance / 2))
    if family == "weibull":
        power = _weibull_power(std / mean)
        return np.asarray(mean * (-log_ndtr(-scores)) ** power * np.exp(-gammaln(1 + power)))
    if family == "gumbel":
        scores = -_GUMBEL * (np.log(-log_ndtr(scores)) + np.euler_gamma)
    elif family == "uniform":
        scores = np.sqrt(12) * (ndtr(scores) - 0.5)
    elif family == "triangular":
        scores = np.sqrt(6) * np.sign(scores) * (1 - np.sqrt(2 * ndtr(-abs(scores))))
    return np.asarray(mean + std * scores)


def _weibull_power(cov: Floats) -> Floats:
    """One over the shape, by Newton's method on logarithms, where the relation is nearly linear."""

    def log_moment(log_power: Floats) -> Floats:
        power = np.exp(log_power)
        return np.asarray(np.log(gammaln(1 + 2 * power) - 2 * gammaln(1 + power)))

    # Below this the gamma functions cancel, and the first term of their series is exact enough.
    safe = np.maximum(cov, 1e-4)
    goal, guess = np.log(np.log1p(safe**2)), np.log(_GUMBEL * safe)
    for _ in range(8):
        now = log_moment(guess)
        guess = guess + (goal - now) * 1e-3 / (log_moment(guess + 1e-3) - now)
    return np.asarray(np.exp(guess) * np.where(cov < 0, np.nan, cov / safe))


def _score_of(family: str, value: float, mean: Floats, std: Floats) -> Floats:
    """The score that gives a value, by bisection. It is ±37 where the family never gets there."""
    score = np.zeros(np.broadcast_shapes(mean.shape, std.shape))
    if np.isinf(value):
        return score + (37 if value > 0 else -37)
    for step in 37 / 2 ** np.arange(1, 45):
        score += np.where(_untruncated(family, score, mean, std) < value, step, -step)
    return score


def _truncated(scores: Floats, low: Floats, high: Floats) -> Floats:
    """Scores of the standard normal distribution between `low` and `high`."""
    mass = np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))
    below, above = ndtr(low) + mass * ndtr(scores), ndtr(-high) + mass * ndtr(-scores)
    return np.where(below < above, ndtri(below), -ndtri(above))


@dataclass(frozen=True)
class Between:
    """From `low` to `high`: uniform, or triangular with its peak at `mode`."""

    low: float
    high: float
    mode: float | None = None

    def values(self, scores: Floats, centre: Floats) -> Floats:
        width, share = self.high - self.low, ndtr(scores)
        if self.mode is None:
            return np.asarray(self.low + width * share)
        rising = self.low + np.sqrt(share * width * (self.mode - self.low))
        falling = self.high - np.sqrt(ndtr(-scores) * width * (self.high - self.mode))
        return np.where(share * width < self.mode - self.low, rising, falling)

    def describe(self, kind: Kind) -> str:
        span = f"from {show(self.low, kind)} to {show(self.high, kind)}"
        if self.mode is None:
            return f"uniform {span}"
        return f"triangular {span}, with its peak at {show(self.mode, kind)}"


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Measurements in rising order. Each has an equal share, spread towards its neighbours."""

    source: str
    ordered: Floats = field(repr=False)

    def values(self, scores: Floats, centre: Floats) -> Floats:
        count = len(self.ordered)
        return np.interp(ndtr(scores), (np.arange(count) + 0.5) / count, self.ordered)

    def describe(self, kind: Kind) -> str:
        low, high = (show(self.ordered[end], kind) for end in (0, -1))
        return f"as the {len(self.ordered):,} values in {self.source}, from {low} to {high}"


@dataclass(frozen=True)
class Weakest:
    """The least of as many standard normal scores as the input `count` says.

    Each bucket draws its own life, and the rotor's is that of the first to fail. The least of n
    scores exceeds t with the probability Φ(−t)ⁿ, so one draw gives it.
    """

    count: str

    def values(self, scores: Floats, centre: Floats) -> Floats:
        return np.asarray(-ndtri_exp(log_ndtr(-scores) / centre))

    def describe(self, kind: Kind) -> str:
        return "the material's own life scatter; the weakest bucket counts"


@dataclass(frozen=True)
class Standard:
    """A standard normal score: of one part's own life, or of an error of a `fitted` law."""

    fitted: bool

    def values(self, scores: Floats, centre: Floats) -> Floats:
        return scores

    def describe(self, kind: Kind) -> str:
        if self.fitted:
            return "the uncertainty of the fitted law, which all parts share"
        return "the part's own life scatter"


Distribution = Spread | Between | Tabulated | Weakest | Standard
