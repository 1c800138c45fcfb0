"""Models whose statistics are known in closed form or by quadrature, for any means and scatters.

Nothing here uses Spinward's distributions. The reference effects are central differences of these
exact statistics.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import integrate, optimize, special, stats

Moments = Mapping[str, tuple[float, float]]
"""Each input's mean and standard deviation."""

Exact = Callable[[Moments], float]


@dataclass(frozen=True)
class Problem:
    """A model with the output `y`, and the exact value of each entry of `outputs`.

    Attributes
    ----------
    families
        Each input's family, or else its whole entry in `[uncertain]`.
    """

    model: Callable[[pd.DataFrame], Any]
    families: Mapping[str, str | dict[str, Any]]
    moments: Moments
    exact: Mapping[str, Exact]
    correlation: list[dict[str, Any]] = field(default_factory=list)

    def solver(self, table: pd.DataFrame) -> pd.DataFrame:
        """The model as a study calls it."""
        return pd.DataFrame({"y": self.model(table)}, index=table.index)

    def document(self, outputs: list[str], seed: int, **keys: Any) -> dict[str, Any]:
        """The study."""
        uncertain = {}
        for name, family in self.families.items():
            mean, std = self.moments[name]
            by_moments = {"distribution": family, "mean": mean, "std": std}
            uncertain[name] = by_moments if isinstance(family, str) else family
        document = {"format": 1, "seed": seed, "uncertain": uncertain}
        return document | {
            "correlation": self.correlation,
            "sensitivity": {"outputs": outputs, **keys},
        }

    def changed(self, output: str, name: str, mean: float = 1, std: float = 1) -> float:
        """The statistic, with an input's moments multiplied by these factors."""
        own_mean, own_std = self.moments[name]
        return self.exact[output]({**self.moments, name: (own_mean * mean, own_std * std)})

    def elasticities(self, output: str, name: str) -> tuple[float, float]:
        """By the input's mean, and by its standard deviation."""
        own_mean, own_std = self.moments[name]
        value = self.changed(output, name)
        step = 1e-3 * min(own_std / abs(own_mean), 1)
        by_mean = self.changed(output, name, 1 + step) - self.changed(output, name, 1 - step)
        by_std = self.changed(output, name, std=1.001) - self.changed(output, name, std=0.999)
        return by_mean / (2 * step * value), by_std / (0.002 * value)


def _statistics(
    law: Callable[[Moments], Any], levels: list[float], limits: list[float]
) -> dict[str, Exact]:
    """The statistics of a frozen SciPy distribution."""
    exact: dict[str, Exact] = {
        "y": lambda moments: law(moments).mean(),
        "mean(y)": lambda moments: law(moments).mean(),
        "std(y)": lambda moments: law(moments).std(),
    }
    for level in levels:
        exact[f"quantile(y, {level})"] = lambda moments, p=level: law(moments).ppf(p)  # type: ignore[misc]
    for limit in limits:
        exact[f"probability(y < {limit})"] = lambda moments, x=limit: law(moments).cdf(x)  # type: ignore[misc]
    return exact


def _difference(correlation: float) -> Problem:
    def law(moments: Moments) -> Any:
        (strength, strength_std), (load, load_std) = moments["R"], moments["S"]
        variance = strength_std**2 + load_std**2 - 2 * correlation * strength_std * load_std
        return stats.norm(strength - load, math.sqrt(variance))

    return Problem(
        lambda table: table["R"] - table["S"],
        {"R": "normal", "S": "normal"},
        {"R": (200, 20), "S": (100, 10)},
        _statistics(law, [0.01, 0.9, 0.9999], [0, 90]),
        [{"inputs": ["R", "S"], "coefficient": correlation}] if correlation else [],
    )


def _power_law(correlation: float) -> Problem:
    """A life, with a speed that hardly scatters."""
    exponents = {"speed": -11.0, "load": -3.0, "strength": 1.0}

    def law(moments: Moments) -> Any:
        mean = 0.0
        terms = {}
        for name, exponent in exponents.items():
            variance = math.log1p((moments[name][1] / moments[name][0]) ** 2)
            mean += exponent * (math.log(moments[name][0]) - variance / 2)
            terms[name] = exponent * math.sqrt(variance)
        variance = sum(term**2 for term in terms.values())
        variance += 2 * correlation * terms["load"] * terms["strength"]
        return stats.lognorm(math.sqrt(variance), scale=math.exp(mean))

    return Problem(
        lambda table: table["speed"] ** -11 * table["load"] ** -3 * table["strength"],
        dict.fromkeys(exponents, "lognormal"),
        {"speed": (1, 0.002), "load": (2, 0.2), "strength": (8000, 4000)},
        _statistics(law, [0.01, 0.5], [50, 500]),
        [{"inputs": ["load", "strength"], "coefficient": correlation}] if correlation else [],
    )


def _weibull(mean: float, std: float) -> Any:
    def excess(shape: float) -> float:
        ratio = special.gamma(1 + 2 / shape) / special.gamma(1 + 1 / shape) ** 2
        return float(ratio - 1 - (std / mean) ** 2)

    shape = optimize.brentq(excess, 0.3, 500, xtol=1e-13)
    return stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))


def _located(standard: Any) -> Callable[[float, float], Any]:
    """The distribution of a frozen one's shape, with any mean and standard deviation."""
    own_mean, own_std = standard.mean(), standard.std()

    def law(mean: float, std: float) -> Any:
        scale = std / own_std
        return standard.dist(*standard.args, loc=mean - scale * own_mean, scale=scale)

    return law


class _Difference:
    """The distribution of R − S for independent ones, by quadrature over the second."""

    def __init__(self, strength: Any, load: Any) -> None:
        self._strength = strength
        self._load = load
        self._loads = np.linspace(load.ppf(1e-14), load.isf(1e-14), 20001)
        self._density = load.pdf(self._loads)

    def mean(self) -> float:
        return float(self._strength.mean() - self._load.mean())

    def std(self) -> float:
        return math.hypot(self._strength.std(), self._load.std())

    def cdf(self, limit: float) -> float:
        below = self._strength.cdf(self._loads + limit) * self._density
        return float(integrate.trapezoid(below) / integrate.trapezoid(self._density))

    def ppf(self, level: float) -> float:
        low, high = self.mean() - 9 * self.std(), self.mean() + 9 * self.std()
        return float(optimize.brentq(lambda limit: self.cdf(limit) - level, low, high, xtol=1e-11))


def _of_families(
    families: Mapping[str, str | dict[str, Any]],
    moments: Moments,
    laws: tuple[Callable[[float, float], Any], Callable[[float, float], Any]],
    limits: list[float],
) -> Problem:
    def law(moments: Moments) -> Any:
        return _Difference(laws[0](*moments["R"]), laws[1](*moments["S"]))

    exact = _statistics(law, [0.01], limits)
    return Problem(lambda table: table["R"] - table["S"], families, moments, exact)


def _below(moments: Moments, name: str, limit: float) -> float:
    return float(stats.norm(*moments[name]).cdf(limit))


def _two_modes() -> Problem:
    """Either of two parts fails, at about the same rare rate."""

    def probability(moments: Moments) -> float:
        first, second = _below(moments, "a", 0), _below(moments, "b", 0)
        return first + second - first * second

    return Problem(
        lambda table: np.minimum(table["a"], table["b"]),
        {"a": "normal", "b": "normal"},
        {"a": (4, 1), "b": (39, 10)},
        dict.fromkeys(["probability(y < 0)", "probability(a < 0 or b < 0)"], probability),
    )


def _jump() -> Problem:
    """A life that drops to 0 where a part yields, whatever it would have been."""

    def quantile(moments: Moments) -> float:
        yields = _below(moments, "margin", 1)
        return float(stats.norm(*moments["life"]).ppf((0.05 - yields) / (1 - yields)))

    def probability(moments: Moments) -> float:
        return 1 - (1 - _below(moments, "margin", 1)) * (1 - _below(moments, "life", 80))

    return Problem(
        lambda table: table["life"] * (table["margin"] > 1),
        {"life": "normal", "margin": "normal"},
        {"life": (100, 10), "margin": (1.2, 0.1)},
        {
            "mean(y)": lambda moments: moments["life"][0] * (1 - _below(moments, "margin", 1)),
            "quantile(y, 0.05)": quantile,
            "probability(y < 80)": probability,
        },
    )


def _yes_or_no() -> Problem:
    exact = _difference(0).exact["probability(y < 90)"]
    return Problem(
        lambda table: (table["R"] - table["S"] < 90).astype(float),
        {"R": "normal", "S": "normal"},
        {"R": (200, 20), "S": (100, 10)},
        {"mean(y)": exact, "probability(y > 0.5)": exact},
    )


_CUT = stats.truncnorm(-1, 2, loc=100, scale=10)

PROBLEMS = {
    "normal": _difference(0),
    "correlated normal": _difference(0.4),
    "lognormal": _power_law(0),
    "correlated lognormal": _power_law(-0.5),
    "Weibull, Gumbel": _of_families(
        {"R": "weibull", "S": "gumbel"},
        {"R": (300, 30), "S": (100, 10)},
        (_weibull, _located(stats.gumbel_r())),
        [0, 180],
    ),
    "uniform": _of_families(
        {"R": {"distribution": "uniform", "min": 150, "max": 250}, "S": "uniform"},
        {"R": (200, 100 / math.sqrt(12)), "S": (-100, 10)},
        (_located(stats.uniform()), _located(stats.uniform())),
        [235, 290],
    ),
    "triangular, truncated": _of_families(
        {
            "R": {"distribution": "triangular", "min": 150, "mode": 180, "max": 270},
            "S": {"distribution": "normal", "mean": 100, "std": 10, "min": 90, "max": 120},
        },
        {"R": (200, stats.triang(0.25, 150, 120).std()), "S": (_CUT.mean(), _CUT.std())},
        (_located(stats.triang(0.25)), _located(stats.truncnorm(-1, 2))),
        [36, 90],
    ),
    "two modes": _two_modes(),
    "jump": _jump(),
    "yes or no": _yes_or_no(),
}
