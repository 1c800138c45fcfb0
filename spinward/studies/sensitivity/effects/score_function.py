"""Slopes by the score function, from the samples as they are, with no further evaluation.

d E[h] / dθ = E[h ∂ln p/∂θ], for the inputs' density p and any h, also one that jumps. It does not
hold where a distribution's ends move with θ, and its noise grows as an input's scatter shrinks.
"""

import numpy as np
from scipy.linalg import solve_triangular

from spinward.arrays import Floats
from spinward.models.evaluation import one_design
from spinward.studies.sensitivity.effects.inputs import Step
from spinward.studies.sensitivity.effects.sampler import Subject
from spinward.studies.sensitivity.effects.samples import Estimate, Sample
from spinward.studies.uncertainty.changed_moments import ChangedMoments
from spinward.studies.uncertainty.distributions import ByMoments

_FAMILIES_WITHOUT_ENDS = ("normal", "lognormal", "weibull", "gumbel")
# The score function is tabulated at these normal scores, with this share of a step.
_GRID = np.linspace(-13, 13, 1301)
_MULTIPLE = 0.05
_TABLE_ERROR = 0.002


def score_slope(subject: Subject, sample: Sample, values: Floats, step: Step) -> Estimate | None:
    """The slope of the mean of some `values`, (samples,). None where no score function holds.

    A change of θ moves the input as a change of its normal score z by v = (∂x/∂θ) / (∂x/∂z) would.
    So ∂ln p/∂θ = v (C⁻¹ z) − dv/dz, where C is the correlation matrix of the scores.
    """
    scatter = subject.scatter
    distribution = scatter.get(step.path)
    # Each case has a centre of its own, and so would need a score function of its own.
    if subject.machine.cases or not isinstance(distribution, ByMoments):
        return None
    if distribution.is_truncated or distribution.family not in _FAMILIES_WITHOUT_ENDS:
        return None
    centre = one_design(subject.machine, subject.design).get(step.path, np.nan)
    up, down = (
        ChangedMoments(distribution, change.growth, change.shift, change.spread).values(
            _GRID, centre
        )
        for change in (step.change(_MULTIPLE), step.change(-_MULTIPLE))
    )
    by_parameter = (up - down) / (2 * _MULTIPLE * step.size)
    velocity = by_parameter / np.gradient(distribution.values(_GRID, centre), _GRID)
    divergence = np.gradient(velocity, _GRID)

    column = list(scatter).index(step.path)
    own_scores = sample.scores @ scatter.factor[column]
    unit = np.eye(len(scatter))[column]
    decorrelated = sample.scores @ solve_triangular(scatter.factor, unit, lower=True)
    score = np.interp(own_scores, _GRID, velocity) * decorrelated
    score -= np.interp(own_scores, _GRID, divergence)
    # The score's mean is 0, so taking off the values' mean removes noise and nothing else.
    slopes = sample.shares @ (values * score) - (sample.shares @ values) * (sample.shares @ score)
    if not np.isfinite(slopes).all():
        return None
    return Estimate(slopes, _TABLE_ERROR * abs(float(slopes[0])))
