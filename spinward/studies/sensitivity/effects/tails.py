"""The sample for a quantile or a probability, which lies where that is decided."""

from dataclasses import replace

import numpy as np

from spinward.arrays import Floats
from spinward.studies.sensitivity.effects.sampler import UNCHANGED, Change, Sampler
from spinward.studies.sensitivity.effects.samples import Sample, plain_sample, weighted_sample
from spinward.studies.sensitivity.effects.targets import Target, ranked
from spinward.studies.uncertainty.rare_events.form import find_design_points
from spinward.studies.uncertainty.rare_events.gaussian_mixture import (
    Mixture,
    blend,
    centred_mixture,
    fit_mixture,
    mixture_around,
)
from spinward.studies.uncertainty.rare_events.limit_state import Event
from spinward.studies.uncertainty.rare_events.method_selection import failure_mixture

# The sample is this many times as large as the part of it that is evaluated again for the slopes.
_OVERSAMPLING = 16
_SMALLEST_PILOT = 256
_SMALLEST_EXPLORATION = 8192
_COMMON = 0.1
_NEARLY_CERTAIN = 0.98
_MOST_ROUNDS = 8
# Wide components keep every weight bounded, and can show a region that the others miss.
_DEFENSIVE_SCALES = (1.0, 1.5, 2.0)
_FORM_ITERATIONS = 48


def tail_sample(
    sampler: Sampler, target: Target, count: int, random: np.random.Generator
) -> tuple[Target, Sample | None]:
    """The target as a pilot run settles it, and its sample. None if an event was never seen."""
    pilot_size = max(count, _SMALLEST_PILOT)
    if target.failure is None:
        is_common = target.level > _COMMON
        mixture = None if is_common else _quantile_mixture(sampler, target, pilot_size, random)
    else:
        pilot = sampler.at(plain_sample(pilot_size, sampler.inputs, random).scores)
        share = target.failure.happens(pilot).mean()
        target = replace(target, scales=_spreads(target.failure.margins(pilot)))
        if share > _NEARLY_CERTAIN and pilot.failed.mean() < 0.5:
            assert target.failure is not None
            opposite = replace(target.failure, opposite=True)
            target = replace(target, failure=opposite, is_mirrored=True)
        mixture = None
        if share < _COMMON or target.is_mirrored:
            budget = max(2 * _OVERSAMPLING * count, _SMALLEST_EXPLORATION)
            mixture = failure_mixture(_event(sampler, target, UNCHANGED, budget), random)
            if mixture is None:
                return target, None
    if mixture is None:
        return target, plain_sample(_OVERSAMPLING * count, sampler.inputs, random)
    return target, weighted_sample(mixture, _OVERSAMPLING * count, random)


def relocated_sample(
    sampler: Sampler,
    target: Target,
    change: Change,
    earlier: Sample,
    starts: Floats,
    random: np.random.Generator,
) -> Sample:
    """A sample around the design points after a change, which FORM seeks from some `starts`."""
    assert target.failure is not None
    budget = _FORM_ITERATIONS * (sampler.inputs + 5) * len(target.failure.cut_sets)
    event = _event(sampler, target, change, 2 * budget)
    # An event takes the scale of its margins from the first points that it sees.
    event(earlier.scores[:_FORM_ITERATIONS])
    points = find_design_points(event, starts, budget)
    parts = [(0.2, centred_mixture(sampler.inputs))]
    if earlier.mixture is not None:
        parts.append((0.1, earlier.mixture))
    if points:
        parts.append((0.7, mixture_around(np.array([found.point for found in points]))))
    return weighted_sample(blend(parts), len(earlier), random)


def _event(sampler: Sampler, target: Target, change: Change, budget: int) -> Event:
    failure = target.failure
    assert failure is not None

    def margins(scores: Floats) -> Floats:
        if not len(scores):
            return np.empty((0, len(failure.parts)))
        return failure.margins(sampler.at(scores, change))

    return Event(margins, failure.cut_sets, sampler.inputs, budget)


def _spreads(margins: Floats) -> Floats:
    """The range of the middle half of each column, or 1 where that is no use."""
    low, high = np.quantile(np.nan_to_num(margins).clip(-1e100, 1e100), [0.25, 0.75], axis=0)
    spreads = high - low
    return np.where((spreads > 1e-200) & (spreads < 1e99), spreads, 1.0)


def _quantile_mixture(
    sampler: Sampler, target: Target, count: int, random: np.random.Generator
) -> Mixture:
    """Fit a mixture to the lowest tenth of a sample, and again, until that nears the quantile."""
    mixture = centred_mixture(sampler.inputs)
    defensive = centred_mixture(sampler.inputs, _DEFENSIVE_SCALES)
    for _ in range(_MOST_ROUNDS):
        scores = mixture.draw("sobol", count, random)
        response = ranked(target.response(sampler.at(scores)))
        order = np.argsort(response, kind="stable")
        probabilities = mixture.weights(scores[order]).cumsum() / count
        below_quantile = int(probabilities.searchsorted(target.level))
        lowest = order[: max(count // 10, below_quantile)]
        mixture = blend([(0.8, fit_mixture(scores[lowest], random)), (0.2, defensive)])
        if probabilities[len(lowest) - 1] <= 12 * target.level:
            break
    return mixture
