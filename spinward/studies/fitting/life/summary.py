"""The numbers that are quoted from a life fit: parameters and B-lives, with their intervals."""

import re
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.errors import SpinwardError
from spinward.studies.design.service_life import LEVELS
from spinward.studies.fitting.estimate import Estimate
from spinward.studies.fitting.life import confidence_bounds, random_fatigue_limit
from spinward.studies.fitting.life.censored_regression import LifeFit, fit_line
from spinward.studies.fitting.life.life_data import LifeData

# With more stresses than this, the tests are not in levels, and lives are quoted at a few others.
MOST_LEVELS = 8
_SPANNING_STRESSES = 5


@dataclass(frozen=True)
class LivesAtStress:
    """The "B1", "B10" and "median" lives at a stress, which is None if the tests have none."""

    stress: float | None
    lives: dict[str, Estimate]

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        document: dict[str, object] = {"stress": self.stress}
        for name, life in self.lives.items():
            document[name] = {"value": life.value, "interval": life.interval}
        return document


@dataclass(frozen=True)
class LifeSummary:
    """A fit with its quoted numbers, in the units of the tests.

    Attributes
    ----------
    confidence
        That of every two-sided interval.
    parameters
        By the names that users see, such as "intercept". Tests without a stress have no "slope".
    """

    fit: LifeFit
    confidence: float
    parameters: dict[str, Estimate]
    lives: list[LivesAtStress]

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        values = {name: estimate.value for name, estimate in self.parameters.items()}
        return {
            "distribution": self.fit.distribution,
            "slope": None,  # Unless `values` has one.
            **values,
            "log_likelihood": self.fit.log_likelihood,
            "tests": self.fit.data.specimen_count,
            "failures": self.fit.data.failure_count,
            "failures_between_inspections": self.fit.data.count_between_inspections,
            "failures_before_first_inspection": self.fit.data.count_before_first_inspection,
            "confidence": self.confidence,
            "intervals": {name: estimate.interval for name, estimate in self.parameters.items()},
            "lives": [row.to_json() for row in self.lives],
        }


@dataclass(frozen=True)
class FittedLevel:
    """The fit of one stress level alone.

    `log10_std` is the sample standard deviation of log10 N, or NaN unless every life is exact.
    """

    stress: float
    log10_std: float
    summary: LifeSummary

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        return {"stress": self.stress, "log10_std": self.log10_std, **self.summary.to_json()}


@dataclass(frozen=True)
class UnfittedLevel:
    """A stress level that has no fit of its own, and why in a few words."""

    stress: float
    reason: str

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        return {"stress": self.stress, "reason": self.reason}


def summarise(fit: LifeFit, confidence: float, has_stress: bool = True) -> LifeSummary:
    """The parameters of a fit and its B-lives at each stress level, with their intervals.

    Parameters
    ----------
    fit
        The fitted model.
    confidence
        That of the two-sided intervals.
    has_stress
        False for tests at one level, whose stress and slope mean nothing.
    """
    values = _named_parameters(fit, fit.parameters, has_stress)
    samples = _named_parameters(fit, confidence_bounds.sample_parameters(fit), has_stress)
    parameters = {
        name: confidence_bounds.estimate_with_interval(float(value), samples[name], confidence)
        for name, value in values.items()
    }
    return LifeSummary(fit, confidence, parameters, _b_lives(fit, confidence, has_stress))


def fit_each_level(fit: LifeFit, confidence: float) -> list[FittedLevel | UnfittedLevel]:
    """Fit the tests of each stress level alone, in rising order of stress.

    Parameters
    ----------
    fit
        The fit of all tests. Its levels are Weibull if it is, and lognormal otherwise.
    confidence
        That of the two-sided intervals.
    """
    distribution = "weibull" if fit.distribution == "weibull" else "lognormal"
    levels: list[FittedLevel | UnfittedLevel] = []
    for stress in fit.data.stress_levels:
        level_data = fit.data.select(fit.data.stress == stress)
        try:
            level_fit = fit_line(level_data, distribution, slope=0.0)
        except SpinwardError as error:
            levels.append(UnfittedLevel(stress, reason=_first_clause(str(error))))
            continue
        summary = summarise(level_fit, confidence, has_stress=False)
        levels.append(FittedLevel(stress, _sample_log10_std(level_data), summary))
    return levels


def _named_parameters(fit: LifeFit, parameters: Floats, has_stress: bool) -> dict[str, Floats]:
    """Parameters of shape (n,) or (n, samples), in the forms that are usually quoted."""
    log_life, slope, log_scale = parameters[:3]
    scale = np.exp(log_scale)
    if fit.distribution == random_fatigue_limit.NAME:
        published = random_fatigue_limit.published_parameters(parameters, fit.reference_stress)
        return {
            "intercept": published.intercept,
            "slope": published.slope,
            "scale": scale,
            "limit": published.limit,
            "log_limit_mean": np.log(published.limit),
            "log_limit_std": published.log_limit_std,
        }
    intercept = log_life - slope * np.log(fit.reference_stress)
    named = {"intercept": intercept, "slope": slope, "scale": scale}
    if fit.distribution == "weibull":
        named["shape"] = 1 / scale
    if not has_stress:
        del named["slope"]
        life_name = "characteristic_life" if fit.distribution == "weibull" else "median_life"
        with np.errstate(over="ignore"):
            named[life_name] = np.exp(intercept)
    return named


def _b_lives(fit: LifeFit, confidence: float, has_stress: bool) -> list[LivesAtStress]:
    """The lives at the stresses of the tests, or else at a few stresses that span them."""
    stresses = fit.data.stress_levels
    if len(stresses) > MOST_LEVELS:
        stresses = np.geomspace(stresses[0], stresses[-1], _SPANNING_STRESSES)
    quantiles = {
        name: confidence_bounds.life_quantiles(fit, stresses, probability, confidence)
        for name, probability in LEVELS.items()
    }
    rows = []
    for index, stress in enumerate(stresses.tolist()):
        lives = {name: Estimate(*table[:, index].tolist()) for name, table in quantiles.items()}
        rows.append(LivesAtStress(stress if has_stress else None, lives))
    return rows


def _sample_log10_std(data: LifeData) -> float:
    """The standard deviation of log10 N over n − 1, as handbooks quote it. NaN if censored."""
    if not data.failed.all() or data.is_interval.any():
        return np.nan
    return float(np.sqrt(np.cov(np.log10(data.life), fweights=data.count.astype(int))))


def _first_clause(message: str) -> str:
    """A message up to its first punctuation mark, to fit into a table's cell."""
    return re.split("[:;,.]", message)[0]
