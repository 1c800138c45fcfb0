"""Fit a life distribution to a table of tests. All numbers stay in the table's own units."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError, SpinwardError
from spinward.io.spreadsheet.reader import UserTable
from spinward.studies.design.service_life import LEVELS
from spinward.studies.fitting.life import (
    censored_regression,
    confidence_bounds,
    random_fatigue_limit,
    toml_export,
)
from spinward.studies.fitting.life.censored_regression import LifeFit, Tests
from spinward.studies.fitting.life.specimen_table import Columns, read_tests
from spinward.studies.fitting.life.stress_convention import Stated, check_heading, meaning

# With more stresses than this, the tests are not in levels.
MOST_LEVELS = 8


def fit_table(
    table: UserTable,
    columns: Columns,
    distribution: str,
    slope: float | None,
    confidence: float,
    stated: Stated,
) -> tuple[LifeFit, dict[str, Any], list[str]]:
    """The fit, its summary with any `block` for a machine file, and warnings."""
    has_stress = columns.stress is not None
    if slope is not None and not (has_stress and -1e3 < slope < 0):
        raise InputError(f"--slope: found {slope:g}; allowed: less than 0, beside --stress.")
    if distribution == random_fatigue_limit.NAME and (slope is not None or not has_stress):
        raise InputError(f"--distribution: {distribution} needs --stress, and takes no --slope.")
    if columns.stress:
        check_heading(table, columns.stress, stated.stress_is)
    means = meaning(table, columns.stress, columns.life, stated) if stated.material else None
    tests, warnings = read_tests(table, columns)
    try:
        if distribution == random_fatigue_limit.NAME:
            fit = random_fatigue_limit.fit(tests)
        else:
            fit = censored_regression.fit(tests, distribution, slope if has_stress else 0.0)
    except InputError as error:
        one_level = "one stress level" in str(error)
        way_out = " Leave out --stress to fit one level, or assume a --slope." * one_level
        raise InputError(f"{table.source}: {error}{way_out}") from None
    found = summary(fit, confidence, has_stress)
    found |= {"stress_is": stated.stress_is, "stress_ratio": stated.ratio, "block": None}
    if means and stated.material:
        found["block"] = toml_export.sn_curve(fit, means, stated.material, Path(table.source).name)
    return fit, found, warnings + doubts(fit, slope is not None, has_stress)


def levels(tests: Tests) -> Floats:
    """The stresses of the tests, or else five that span them."""
    tested = np.unique(tests.stress)
    return tested if len(tested) <= MOST_LEVELS else np.geomspace(tested[0], tested[-1], 5)


def summary(fit: LifeFit, confidence: float, has_stress: bool = True) -> dict[str, Any]:
    """The parameters with their intervals, and some lives at each level."""
    best, possible = (
        _named(fit, fit.parameters),
        _named(fit, confidence_bounds.possible_parameters(fit)),
    )
    if not has_stress:
        del best["slope"]
        key = "characteristic_life" if fit.distribution == "weibull" else "median_life"
        with np.errstate(over="ignore"):
            best[key], possible[key] = np.exp(best["intercept"]), np.exp(possible["intercept"])
    stresses = levels(fit.tests)
    lives = {
        key: confidence_bounds.lives(fit, stresses, level, confidence)
        for key, level in LEVELS.items()
    }
    return {
        "distribution": fit.distribution,
        "slope": None,
        **{name: float(value) for name, value in best.items()},
        "log_likelihood": fit.log_likelihood,
        "tests": fit.tests.total,
        "failures": fit.tests.failures,
        "confidence": confidence,
        "intervals": {
            name: confidence_bounds.interval(possible[name], confidence).tolist() for name in best
        },
        "lives": [
            {"stress": float(stress) if has_stress else None}
            | {key: {"value": c[0, row], "interval": c[1:, row]} for key, c in lives.items()}
            for row, stress in enumerate(stresses)
        ],
    }


def each_level(whole: LifeFit, confidence: float) -> list[dict[str, Any]]:
    """A fit of each level alone, or the `reason` why it has none."""
    found, tests = [], whole.tests
    distribution = "weibull" if whole.distribution == "weibull" else "lognormal"
    for stress in np.unique(tests.stress):
        try:
            fit = censored_regression.fit(tests.at(tests.stress == stress), distribution, 0.0)
            own = {"stress": stress, "log10_std": _sample_std(fit.tests)}
            found.append(own | summary(fit, confidence, has_stress=False))
        except SpinwardError as error:
            found.append({"stress": stress, "reason": re.split("[:;,.]", str(error))[0]})
    return found


def _sample_std(tests: Tests) -> float:
    """That of log10 N, over n − 1, as handbooks quote it. With run-outs there is none."""
    if not tests.failed.all():
        return np.nan
    return float(np.sqrt(np.cov(np.log10(tests.life), fweights=tests.count.astype(int))))


def doubts(fit: LifeFit, slope_is_given: bool, has_stress: bool) -> list[str]:
    found = []
    if fit.tests.failures < 10:
        found.append(f"The fit rests on {fit.tests.failures} failures. Go by its bounds.")
    if slope_is_given:
        found.append("The slope is assumed, and the bounds do not cover its error.")
    elif has_stress and fit.parameters[1] > -2 * np.sqrt(fit.covariance[1, 1]):
        found.append("The tests do not show that life falls as the stress rises.")
    if fit.distribution == random_fatigue_limit.NAME:
        limit = random_fatigue_limit.published(fit.parameters, fit.pivot)[2]
        if limit < 0.7 * fit.tests.stress.min():
            found.append(
                "The fatigue limit lies far below every test, so none of them confirms it."
            )
    return found


def _named(fit: LifeFit, parameters: Floats) -> dict[str, Floats]:
    life, slope, scale = parameters[0], parameters[1], np.exp(parameters[2])
    named = {"intercept": life - slope * np.log(fit.pivot), "slope": slope, "scale": scale}
    if fit.distribution == "weibull":
        named["shape"] = 1 / scale
    if fit.distribution == random_fatigue_limit.NAME:
        named["intercept"], named["slope"], limit, spread = random_fatigue_limit.published(
            parameters, fit.pivot
        )
        named |= {"limit": limit, "log_limit_mean": np.log(limit), "log_limit_std": spread}
    return named
