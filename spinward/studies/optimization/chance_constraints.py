"""Probabilities in a search: importance sampling on common random numbers, and their verification.

A few pilot designs show where failures lie. One sample is drawn there, so that a few thousand
points see one failure in a billion. Every design is evaluated on those same points, so that the
estimates differ smoothly between designs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from spinward.arrays import Floats
from spinward.models.evaluation import Evaluation
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import FailureProbability, OptimizationPlan
from spinward.studies.problem.failure_event import DesignLimitState
from spinward.studies.problem.statistics import CommonSample
from spinward.studies.problem.study import Design, Study
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.random_samples import random_stream
from spinward.studies.uncertainty.rare_events.estimators import Estimate
from spinward.studies.uncertainty.rare_events.gaussian_mixture import (
    Mixture,
    blend,
    centred_mixture,
)
from spinward.studies.uncertainty.rare_events.importance_sampling import (
    explore,
    wide_sample_failures,
)
from spinward.studies.uncertainty.rare_events.method_selection import (
    estimate_probability,
    pilot_run,
)

MAX_UNSOLVED_SHARE = 0.5
"""A design with a greater share of unsolved samples has failed, whatever its limit allows."""

_REPLICATES = 16
# The most evaluations that go into finding the failure regions of one pilot design.
_PILOT_BUDGET = 32_000
# An event as likely as this lies in no particular direction.
_LIKELY = 0.3
# Room for the verification, in its standard errors: two for its interval, and one for chance.
_VERIFICATION_ERRORS = 3
# The share of a sample that is drawn from the inputs' own distribution, which bounds the weights.
_DEFENSIVE_SHARE = 0.1
# The standard deviations of the densities that are sampled where no failure region is known.
_FALLBACK_WIDTHS = (1.5, 2.0, 3.0)
# The least and the greatest factor by which a failure region is moved from the origin.
_STRETCH_LIMITS = (0.1, 4)
_TINY_PROBABILITY = 1e-300


@dataclass(frozen=True)
class ImportanceSample(CommonSample):
    """The common random numbers behind one probability.

    Attributes
    ----------
    target
        The probability that it estimates.
    weights
        The likelihood ratio of each point, (samples,).
    relative_allowance
        Widens each estimate's interval by this share of itself, so that it survives verification.
    """

    target: FailureProbability
    weights: Floats
    relative_allowance: float

    def estimates(self, result: Evaluation) -> dict[str, Floats] | None:
        """One design's probability, the mean weight of its failures. None if most are unsolved."""
        if (self.weights * result.failed).mean() > MAX_UNSOLVED_SHARE:
            return None
        weighted_failures = self.weights * self.target.failure.happens(result)
        # Each block of a Sobol' sequence is balanced by itself, so the blocks act as replicates.
        replicates = weighted_failures.reshape(_REPLICATES, -1).mean(axis=1)
        value = min(replicates.mean(), 1.0)
        standard_error = replicates.std(ddof=1) / np.sqrt(_REPLICATES)
        half_width = self.errors * standard_error + self.relative_allowance * min(value, 1 - value)
        estimate = named_probability(self.target, value - half_width, value, value + half_width)
        return {self.target.measure.name: estimate}


@dataclass(frozen=True)
class _FailureRegions:
    """Sampling densities for a pilot design, and for a like design that lies on the limit."""

    of_pilot: Mixture
    on_limit: Mixture


def named_probability(
    target: FailureProbability, lower: float, value: float, upper: float
) -> Floats:
    """Turn an estimate of the failure's probability into one of the event that the study names.

    Returns
    -------
    The lower end, the value and the upper end, each from 0 to 1.
    """
    estimate = np.array([lower, value, upper]).clip(0, 1)
    return 1 - estimate[::-1] if target.failure.opposite else estimate


def importance_sample(
    study: Study,
    plan: OptimizationPlan,
    target: FailureProbability,
    pilot_designs: Sequence[Design],
    stage: int,
    standard_errors: float,
    workers: Workers,
) -> ImportanceSample:
    """Draw Sobol' points from a Gaussian mixture around the failure regions of some designs.

    Parameters
    ----------
    target
        One of the plan's failure probabilities.
    pilot_designs
        Designs like those that the sample will serve.
    stage
        Of the search, from 0. Each has its own random numbers.
    standard_errors
        How far each estimate's interval reaches to either side. It also scales the allowance.

    Returns
    -------
    The sample, as standard normal scores with their weights.
    """
    measurement = plan.measurement
    scatter = study.scatter(target.failure.outputs)
    stream_key = (stage, measurement.failure_probabilities.index(target))
    is_objective = any(objective.measure == target.measure for objective in plan.objectives)

    components = [(_DEFENSIVE_SHARE, centred_mixture(len(scatter)))]
    if is_objective or (target.limit or 0) < _LIKELY:
        tasks = []
        for number, design in enumerate(pilot_designs, start=1):
            pilot_random = random_stream(study.seed, "regions", *stream_key, number)
            tasks.append((study.machine, design, scatter, target, pilot_random))
        densities = []
        for regions in workers.map(_find_failure_regions, tasks):
            if regions is None:
                continue
            densities.append(regions.on_limit)
            if is_objective:
                densities.append(regions.of_pilot)
        densities = densities or [centred_mixture(len(scatter), _FALLBACK_WIDTHS)]
        share = (1 - _DEFENSIVE_SHARE) / len(densities)
        components += [(share, density) for density in densities]

    mixture = blend(components)
    random = random_stream(study.seed, "regions", *stream_key, 0)
    scores = mixture.draw("sobol", measurement.sample_sizes[target.measure.name], random)
    return ImportanceSample(
        measures=(target.measure,),
        scatter=scatter,
        scores=scores,
        errors=standard_errors,
        target=target,
        weights=mixture.weights(scores),
        relative_allowance=standard_errors * _VERIFICATION_ERRORS * measurement.cov,
    )


def verify_probability(
    machine: Machine,
    design: Design,
    scatter: Scatter,
    target: FailureProbability,
    cov: float,
    budget: int,
    random: np.random.Generator,
) -> tuple[Estimate, str]:
    """Estimate one design's probability of failure, independently of the search's sample.

    Parameters
    ----------
    scatter
        The uncertain inputs that bear on the failure.
    cov, budget
        The coefficient of variation to reach, and the most evaluations.

    Returns
    -------
    The estimate, and why a sample was unsolved if any was.
    """
    limit_state = DesignLimitState(machine, design, scatter, target.failure, budget)
    if target.limit:
        # Against a limit near 1, what counts is the precision of the complement.
        cov *= min(1, 1 / target.limit - 1)
    estimate = estimate_probability(limit_state.event, "auto", cov, "sobol", random)
    return estimate, limit_state.reason


def _find_failure_regions(
    machine: Machine,
    design: Design,
    scatter: Scatter,
    target: FailureProbability,
    random: np.random.Generator,
) -> _FailureRegions | None:
    """None if failure is likely everywhere, or none was found."""
    event = DesignLimitState(machine, design, scatter, target.failure, _PILOT_BUDGET).event
    descent = pilot_run(event, random)
    if descent.probability > _LIKELY:
        return None
    regions = explore(event, descent, wide_sample_failures(event, random), random)
    if regions is None:
        return None
    # A region's distance from the origin goes as the reliability index, β = −Φ⁻¹(p).
    pilot_probability = min(max(regions.probability, _TINY_PROBABILITY), _LIKELY)
    limit_probability = min(target.limit or pilot_probability, _LIKELY)
    stretch = np.clip(ndtri(limit_probability) / ndtri(pilot_probability), *_STRETCH_LIMITS)
    on_limit = replace(regions.mixture, means=stretch * regions.mixture.means)
    return _FailureRegions(of_pilot=regions.mixture, on_limit=on_limit)
