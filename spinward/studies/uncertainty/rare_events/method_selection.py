"""The probability of an event, by a named method or by the one that suits it."""

from dataclasses import replace
from typing import Literal

import numpy as np

from spinward.arrays import Floats
from spinward.errors import SolveError
from spinward.studies.uncertainty.random_samples import SamplingMethod, sobol_scores
from spinward.studies.uncertainty.rare_events.estimators import (
    Estimate,
    importance_sampling_estimate,
    monte_carlo_estimate,
    subset_estimate,
    upper_bound,
)
from spinward.studies.uncertainty.rare_events.form import (
    find_design_points,
    first_order_probability,
)
from spinward.studies.uncertainty.rare_events.gaussian_mixture import Mixture, fit_mixture
from spinward.studies.uncertainty.rare_events.importance_sampling import (
    Regions,
    explore,
    overlooked_failures,
    pilot_size,
    wide_sample_failures,
)
from spinward.studies.uncertainty.rare_events.limit_state import Event
from spinward.studies.uncertainty.rare_events.nearest_point import with_nearest_points
from spinward.studies.uncertainty.rare_events.subset_simulation import SubsetRun, subset_simulation

Method = Literal["auto", "form", "importance", "subset", "monte_carlo"]

# Plain Monte Carlo assumes the least, so it is used while it needs no more samples than this, and
# for any event that is likelier than this.
_CHEAP_SAMPLE_COUNT = 10_000
_COMMON_PROBABILITY = 0.2
# A verdict of "safe" rests on having missed nothing, so below this it looks harder first.
_SUSPECT_PROBABILITY = 1e-8
# Subset simulation's relative variance for one evaluation, over the square of its levels.
_SUBSET_VARIANCE = 30.0
# FORM alone starts at the origin, and both ways along so many directions, so far out.
_FORM_DIRECTIONS = 16
_FORM_START_DISTANCE = 3.5
# It then looks for nearer failures in so many directions, a little beyond its first design point.
_CHECK_DIRECTIONS = 512
_CHECK_DISTANCE = 1.15
_USUAL_INDEX = 5.0


def estimate_probability(
    event: Event, method: Method, cov: float, sampling: SamplingMethod, random: np.random.Generator
) -> Estimate:
    """Sample until the coefficient of variation is at most `cov`, or the budget is used up.

    Parameters
    ----------
    method
        "auto" takes Monte Carlo for a common event, importance sampling for a rare one, and subset
        simulation where no good mixture is found.
    sampling
        How Monte Carlo and importance sampling draw their points.

    Raises
    ------
    SolveError
        If FORM is asked for, and finds no design point.
    """
    if method == "form":
        return _form_estimate(event, random)
    if method == "subset":
        return subset_estimate(event, cov, random)
    if method == "monte_carlo":
        return monte_carlo_estimate(event, 0.5, cov, sampling, random)

    pilot = pilot_run(event, random)
    if method == "auto" and _suits_monte_carlo(event, pilot, cov):
        points = find_design_points(event, np.zeros((1, event.inputs)), event.allowance(0.05))
        estimate = monte_carlo_estimate(event, pilot.probability, cov, sampling, random)
        return replace(estimate, points=points)

    regions = _find_regions(event, pilot, random)
    if regions is None and not pilot.probability:
        return _bound_unseen_event(event, pilot, cov, sampling, random)
    if regions is None or (method == "auto" and not _suits_mixture(event, regions, pilot, cov)):
        estimate = subset_estimate(event, cov, random)
    else:
        estimate = importance_sampling_estimate(
            event, regions.mixture, regions.variance, cov, sampling, random
        )
    if estimate.is_bound and pilot.probability:
        # The budget ran out before the event was seen again.
        estimate = Estimate("subset", pilot.probability, (0.0, 1.0), cov=np.inf, replicates=1)
    return replace(estimate, points=regions.points if regions else [])


def pilot_run(event: Event, random: np.random.Generator) -> SubsetRun:
    """One small run of subset simulation, for a first idea of the probability and its regions."""
    level_size = pilot_size(event)
    return subset_simulation(event, level_size, max(event.allowance(0.3), level_size), random)


def failure_mixture(event: Event, random: np.random.Generator) -> Mixture | None:
    """A mixture that samples a rare event well, or None if exploration never saw it happen."""
    pilot = pilot_run(event, random)
    regions = _find_regions(event, pilot, random)
    if regions is not None:
        return regions.mixture
    return fit_mixture(pilot.failures, random) if len(pilot.failures) else None


def _suits_monte_carlo(event: Event, pilot: SubsetRun, cov: float) -> bool:
    """Monte Carlo needs about 1 / (p cov²) samples."""
    is_cheap = pilot.probability * min(_CHEAP_SAMPLE_COUNT, event.left) * cov**2 > 1
    return (is_cheap and len(pilot.failures) >= 10) or pilot.probability > _COMMON_PROBABILITY


def _find_regions(event: Event, pilot: SubsetRun, random: np.random.Generator) -> Regions | None:
    regions = explore(event, pilot, wide_sample_failures(event, random), random)
    probability = regions.probability if regions else pilot.probability
    if probability < _SUSPECT_PROBABILITY:
        overlooked = overlooked_failures(event, probability, random)
        if len(overlooked):
            return explore(event, pilot, overlooked, random) or regions
    return regions


def _suits_mixture(event: Event, regions: Regions, pilot: SubsetRun, cov: float) -> bool:
    """Whether to go on by importance sampling. Subset simulation, which can be misled, is second.

    It takes over where its pilot run found far more, or where it alone may reach the target.
    """
    if pilot.failed_share < 0.05 or regions.probability > 3 * pilot.probability:
        return True
    affordable_variance = event.left * cov**2 / 2
    subset_variance = _SUBSET_VARIANCE * pilot.levels**2
    is_efficient = regions.variance < max(affordable_variance, subset_variance)
    return is_efficient and regions.probability > pilot.probability / 100


def _bound_unseen_event(
    event: Event,
    pilot: SubsetRun,
    cov: float,
    sampling: SamplingMethod,
    random: np.random.Generator,
) -> Estimate:
    """Exploration saw no failure. If the margin led nowhere, only plain samples can bound it."""
    # Plain samples without a failure would bound it by about 3 / n.
    if pilot.upper_bound < 3 / event.left:
        return upper_bound("subset", pilot.upper_bound)
    return monte_carlo_estimate(event, 1 / event.left, cov, sampling, random)


def _form_estimate(event: Event, random: np.random.Generator) -> Estimate:
    origin: Floats = np.zeros((1, event.inputs))
    directions = sobol_scores(_FORM_DIRECTIONS, event.inputs, random)
    directions *= _FORM_START_DISTANCE / np.linalg.norm(directions, axis=1, keepdims=True)
    both_ways = np.hstack([directions, -directions]).reshape(-1, event.inputs)
    if event(origin)[0] < 0:
        raise SolveError("The event happens at the median inputs, where FORM does not apply.")
    points = find_design_points(event, np.vstack([origin, both_ways]), event.left)
    points = with_nearest_points(event, points)
    if event.left >= 2 * _CHECK_DIRECTIONS:
        around = sobol_scores(_CHECK_DIRECTIONS, event.inputs, random)
        around /= np.linalg.norm(around, axis=1, keepdims=True)
        index = points[0].index if points else _USUAL_INDEX
        event(_CHECK_DISTANCE * index * around)
        points = with_nearest_points(event, points, from_all=True)
    if not points:
        raise SolveError(
            "FORM found no design point: the margin may be flat or have a kink, or the budget "
            "may be too small."
        )
    return Estimate("form", first_order_probability(points, random), points=points)
