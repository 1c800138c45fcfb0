"""The probability of an event, by a named method or by the one that suits it."""

from dataclasses import replace
from typing import Literal

import numpy as np

from spinward.arrays import Floats
from spinward.errors import SolveError
from spinward.studies.uncertainty.random_samples import Plan, sobol_scores
from spinward.studies.uncertainty.rare_events import estimators
from spinward.studies.uncertainty.rare_events.estimators import Estimate
from spinward.studies.uncertainty.rare_events.form import DesignPoint, design_points, first_order
from spinward.studies.uncertainty.rare_events.importance_sampling import (
    Regions,
    explore,
    overlooked,
    pilot_size,
    widened,
)
from spinward.studies.uncertainty.rare_events.limit_state import Event
from spinward.studies.uncertainty.rare_events.subset_simulation import Descent, descend

Method = Literal["auto", "form", "importance", "subset", "monte_carlo"]

# Plain sampling assumes the least, so it is used while it needs no more samples than this.
_CHEAP, _COMMON = 10_000, 0.2
_SUSPECT = 1e-8
# Subset simulation's relative variance for one evaluation, over the square of its levels.
_SUBSET_VARIANCE = 30.0


def probability(
    event: Event, method: Method, cov: float, plan: Plan, random: np.random.Generator
) -> Estimate:
    """Sample until the coefficient of variation is at most `cov`, or the budget is used up."""
    if method == "form":
        return _form(event, random)
    if method == "subset":
        return estimators.subsets(event, cov, random)
    if method == "monte_carlo":
        return estimators.plain(event, 0.5, cov, plan, random)
    descent = first_descent(event, random)
    guess = descent.probability
    cheap = guess * min(_CHEAP, event.left) * cov**2 > 1 and len(descent.failures) >= 10
    if method == "auto" and (cheap or guess > _COMMON):
        points = design_points(event, np.zeros((1, event.inputs)), event.allowance(0.05))
        return replace(estimators.plain(event, guess, cov, plan, random), points=points)
    regions = explore(event, descent, widened(event, random), random)
    if (known := regions.probability if regions else guess) < _SUSPECT:
        # A verdict of "safe" rests on having missed nothing, so look harder before giving it.
        missed = overlooked(event, known, random)
        regions = (explore(event, descent, missed, random) if len(missed) else None) or regions
    if regions is None and not guess:
        return _unseen(event, descent, cov, plan, random)
    affordable = event.left * cov**2 / 2
    if regions is None or (method == "auto" and not _trusted(regions, descent, affordable)):
        found = estimators.subsets(event, cov, random)
    else:
        found = estimators.weighted(event, regions.mixture, regions.variance, cov, plan, random)
    if found.is_bound and guess:  # The budget ran out before the event was seen again.
        found = Estimate("subset", guess, (0.0, 1.0), np.inf, 1)
    return replace(found, points=regions.points if regions else [])


def first_descent(event: Event, random: np.random.Generator) -> Descent:
    return descend(event, pilot_size(event), max(event.allowance(0.3), pilot_size(event)), random)


def _trusted(regions: Regions, descent: Descent, affordable: float) -> bool:
    """Whether to go on by importance sampling. Subset simulation, which can be misled, is second.

    It takes over where its first run found far more, or where it alone may reach the target.
    """
    if descent.share < 0.05 or regions.probability > 3 * descent.probability:
        return True
    efficient = regions.variance < max(affordable, _SUBSET_VARIANCE * descent.levels**2)
    return efficient and regions.probability > descent.probability / 100


def _unseen(
    event: Event, descent: Descent, cov: float, plan: Plan, random: np.random.Generator
) -> Estimate:
    """No scout saw the event. If the margin led nowhere, only plain samples can bound it."""
    if estimators.below(descent) < 3 / event.left:
        return estimators.bound("subset", estimators.below(descent))
    return estimators.plain(event, 1 / event.left, cov, plan, random)


def _form(event: Event, random: np.random.Generator) -> Estimate:
    origin: Floats = np.zeros((1, event.inputs))
    directions = sobol_scores(16, event.inputs, random)
    directions *= 3.5 / np.linalg.norm(directions, axis=1, keepdims=True)
    starts = np.vstack([origin, np.hstack([directions, -directions]).reshape(-1, event.inputs)])
    if event(origin)[0] < 0:
        raise SolveError("The event happens at the median inputs, where FORM does not apply.")
    points: list[DesignPoint] = design_points(event, starts, event.left)
    if not points:
        raise SolveError(
            "FORM found no design point: the margin may be flat or have a kink, or the budget "
            "may be too small."
        )
    return Estimate("form", first_order(points, random), points=points)
