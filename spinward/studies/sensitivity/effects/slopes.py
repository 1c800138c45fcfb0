"""The derivatives of each target by each input's mean and standard deviation.

They are differences at common random numbers, whose noise does not grow as an input's scatter
shrinks. The score function takes their place where it holds, and is more precise.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.studies.sensitivity.effects.boundary import Boundary, find_boundary
from spinward.studies.sensitivity.effects.inputs import Step
from spinward.studies.sensitivity.effects.sampler import Sampler, Trial
from spinward.studies.sensitivity.effects.samples import Estimate, Sample, effective_count
from spinward.studies.sensitivity.effects.score_function import score_slope
from spinward.studies.sensitivity.effects.targets import Target, ranked

Slopes = dict[Step, Estimate]
"""Those of the statistic of one target's response. One that is NaN could not be found."""

# Multiples of the usual step: where only one side can be used, near a threshold, and for jumps.
_ONE_SIDED = 0.05
_AT_BOUNDARY = 0.25
_OVER_JUMPS = 1.5
# The error of the usual step, as a share of the slope, where a step changes the slope by a sixth.
_STEP_ERROR = 0.005
_ROUNDING = 1e-13
# Always to take the narrower of two like intervals would favour those that are too narrow.
_CLEARLY_NARROWER = 0.6
_FEWEST_FOR_SCORES = 256


@dataclass(frozen=True)
class Sampled:
    """A target, and its `response` at each point of a sample."""

    target: Target
    response: Floats


def find_slopes(
    sampler: Sampler, sample: Sample, sampled: Sequence[Sampled], steps: Sequence[Step], count: int
) -> dict[str, Slopes]:
    """For each target by its name. About `count` samples are evaluated again for each step."""
    if len(sample) == 1:
        return _slopes_without_scatter(sampler, sample, sampled, steps)
    boundaries: dict[str, Boundary] = {}
    smooth: list[Sampled] = []
    jumping: list[Sampled] = []
    for each in sampled:
        target = each.target
        distinct = len(np.unique(each.response))
        if target.is_by_rank and distinct > 1:
            near = min(count, max(len(sample) // 2, 16))
            boundary = find_boundary(sampler, target, sample, each.response, near)
            if boundary is not None:
                boundaries[target.name] = boundary
            is_smooth = boundary is not None
        else:
            is_smooth = distinct > len(sample) / 4 or (distinct == 1 and target.failure is None)
        (smooth if is_smooth else jumping).append(each)
    slopes = _pathwise_slopes(sampler, sample, smooth, boundaries, steps) if smooth else {}
    if jumping:
        slopes |= _slopes_over_jumps(sampler, sample, jumping, steps)
    for each in sampled:
        if each.target.statistic == "probability":
            happens = (ranked(each.response) < 0).astype(float)
            _prefer_scores(slopes[each.target.name], sampler, sample, happens)
    for each in jumping:
        if each.target.statistic == "mean":
            _prefer_scores(slopes[each.target.name], sampler, sample, each.response)
    return slopes


def _prefer_scores(slopes: Slopes, sampler: Sampler, sample: Sample, values: Floats) -> None:
    """Take the score function's slope where it is clearly the more precise."""
    if len(sample) < _FEWEST_FOR_SCORES:
        return
    for step, by_differences in slopes.items():
        by_scores = score_slope(sampler.subject, sample, values, step)
        if by_scores and by_scores.half_width < _CLEARLY_NARROWER * by_differences.half_width:
            slopes[step] = by_scores


def _pathwise_slopes(
    sampler: Sampler,
    sample: Sample,
    sampled: Sequence[Sampled],
    boundaries: Mapping[str, Boundary],
    steps: Sequence[Step],
) -> dict[str, Slopes]:
    """From the slope of each sample's own response."""
    if len(boundaries) == len(sampled):
        rows = np.unique(np.concatenate([boundary.rows for boundary in boundaries.values()]))
        multiple = _AT_BOUNDARY
    else:
        rows = np.arange(len(sample))
        multiple = 1.0
    rises, lengths = _differences(sampler, sample, sampled, steps, rows, multiple)

    slopes: dict[str, Slopes] = {}
    for each, own_rises, own_lengths in zip(sampled, rises, lengths, strict=True):
        target = each.target
        own_slopes = own_rises / own_lengths
        relative_error = _STEP_ERROR * multiple
        used = each.response
        if target.name in boundaries:
            boundary = boundaries[target.name]
            values = own_slopes[:, rows.searchsorted(boundary.rows)] @ boundary.weights.T
            relative_error += boundary.smoothing_error
            used = each.response[boundary.rows] * abs(boundary.weights[0].sum())
        elif target.statistic == "std":
            values = _slopes_of_std(each, sample, own_rises, own_slopes)
        else:
            shares = sample.shares / sample.shares.sum(axis=1, keepdims=True)
            values = own_slopes @ shares.T
        rounding = _ROUNDING * float(abs(used).max())
        slopes[target.name] = {}
        for step, estimates in zip(steps, values, strict=True):
            allowance = relative_error * abs(estimates[0]) + rounding / step.size
            slope = Estimate(estimates, allowance if estimates.any() else 0.0)
            if abs(estimates).max() < rounding / step.size / 100:
                slope = Estimate(np.zeros_like(estimates), slope.allowance)
            slopes[target.name][step] = slope
    return slopes


def _differences(
    sampler: Sampler,
    sample: Sample,
    sampled: Sequence[Sampled],
    steps: Sequence[Step],
    rows: Ints,
    multiple: float,
) -> tuple[Floats, Floats]:
    """Each response's rise, and the length of the step, both of shape (targets, steps, rows).

    The rows step up and down by turns, which cancels the curvature as a central difference does,
    at half its cost. A sample that its step makes fail takes a short one the other way.
    """
    before = np.array([each.response[rows] for each in sampled])
    after = np.empty((len(sampled), len(steps), len(rows)))
    multiples = np.empty(after.shape)
    scores = sample.scores[rows]

    def take_steps(plans: Sequence[tuple[Ints, Mapping[int, float]]], is_open: Bools) -> None:
        trials: list[Trial] = []
        for own_rows, by_position in plans:
            changes = [steps[position].change(times) for position, times in by_position.items()]
            trials.append((scores[own_rows], changes))
        for (own_rows, by_position), results in zip(plans, sampler.run(trials), strict=True):
            for (position, times), result in zip(by_position.items(), results, strict=True):
                for number, each in enumerate(sampled):
                    wanted = is_open[number, position, own_rows]
                    after[number, position, own_rows[wanted]] = each.target.response(result)[wanted]
                    multiples[number, position, own_rows[wanted]] = times

    halves = {1.0: np.arange(0, len(rows), 2), -1.0: np.arange(1, len(rows), 2)}
    first_plans = []
    for sign, half in halves.items():
        by_position = {i: _allowed(step, sign * multiple) for i, step in enumerate(steps)}
        first_plans.append((half, by_position))
    take_steps(first_plans, np.ones(after.shape, dtype=bool))

    is_lost = np.isfinite(before)[:, None] & ~np.isfinite(after)
    second_plans = []
    for sign, half in halves.items():
        for position, step in enumerate(steps):
            lost_rows = half[is_lost[:, position, half].any(axis=0)]
            if len(lost_rows) and step.may_rise and step.may_fall:
                second_plans.append((lost_rows, {position: -sign * _ONE_SIDED}))
    take_steps(second_plans, is_lost)
    sizes = np.array([step.size for step in steps])
    return after - before[:, None], multiples * sizes[:, None]


def _allowed(step: Step, multiple: float) -> float:
    """At an end of its range, a design variable takes a short step inwards."""
    if not step.may_rise:
        return -_ONE_SIDED * abs(multiple)
    if not step.may_fall:
        return _ONE_SIDED * abs(multiple)
    return multiple


def _slopes_of_std(sampled: Sampled, sample: Sample, rises: Floats, slopes: Floats) -> Floats:
    """dσ = cov(y, dy) / σ, with y in the middle of its step. Of shape (steps, 1 + replicates)."""
    std = sampled.target.estimate(sampled.response, sample)
    if not std[0]:
        return np.zeros((len(slopes), len(std)))
    shares = sample.shares.T
    deviations = (sampled.response - sampled.response.mean()) / std[0]
    midway = deviations + rises / std[0] / 2
    covariance = (midway * slopes) @ shares - (midway @ shares) * (slopes @ shares)
    return np.asarray(covariance * std[0] / std)


def _slopes_over_jumps(
    sampler: Sampler, sample: Sample, sampled: Sequence[Sampled], steps: Sequence[Step]
) -> dict[str, Slopes]:
    """Central differences of the statistics themselves. They are noisy, but allow for jumps."""
    slopes: dict[str, Slopes] = {each.target.name: {} for each in sampled}
    for step in steps:
        up = _OVER_JUMPS if step.may_rise else 0.0
        down = _OVER_JUMPS if step.may_fall else 0.0
        length = (up + down) * step.size
        [results] = sampler.run([(sample.scores, [step.change(up), step.change(-down)])])
        for each in sampled:
            target = each.target
            responses = [target.response(result) for result in results]
            high, low = (target.estimate(response, sample) for response in responses)
            rise = high - low
            if target.statistic == "probability" and high.all() and low.all():
                rise = target.estimate(each.response, sample) * np.log(high / low)
            relative_error = 4 * _STEP_ERROR if up and down else 20 * _STEP_ERROR
            if up and down and rise[0] and target.statistic != "probability":
                # The error of a central difference goes with the square of its sides' mismatch.
                middle = target.estimate(each.response, sample)[0]
                mismatch = (high[0] - 2 * middle + low[0]) / rise[0]
                relative_error += min(mismatch**2, 1.0)
            allowance = relative_error * abs(rise[0])
            if target.statistic not in ("median", "quantile"):
                allowance += _unseen_jumps(each, sample)
            elif not np.array_equal(responses[0], responses[1], equal_nan=True):
                allowance += _gap_at_quantile(each, sample)
            slopes[target.name][step] = Estimate(rise / length, allowance / length)
    return slopes


def _unseen_jumps(sampled: Sampled, sample: Sample) -> float:
    """What three samples' jumps would add: so many may be due where a step makes none jump."""
    response = sampled.response
    if sampled.target.statistic == "probability":
        shares = sample.shares[0, ~(response >= 0)]
        return 3 * float(shares.sum()) / max(effective_count(shares), 1)
    return 3 * float(np.diff(np.unique(response)).mean()) / len(sample)


def _gap_at_quantile(sampled: Sampled, sample: Sample) -> float:
    """How far it is to the next value: a quantile of a rounded output moves by whole such gaps."""
    quantile = sampled.target.estimate(sampled.response, sample)[0]
    distances = abs(sampled.response - quantile)
    others = distances[np.isfinite(distances) & (distances > 0)]
    return float(others.min()) if len(others) else 0.0


def _slopes_without_scatter(
    sampler: Sampler, sample: Sample, sampled: Sequence[Sampled], steps: Sequence[Step]
) -> dict[str, Slopes]:
    """Richardson's extrapolation from each side. The interval spans both, so it shows a kink."""
    multiples = np.array([[0.25, 0.5], [-0.25, -0.5]])
    sides = {step: multiples[[step.may_rise, step.may_fall]] for step in steps}
    changes = [step.change(times) for step in steps for times in sides[step].ravel().tolist()]
    results = iter(sampler.run([(sample.scores, changes)])[0])
    slopes: dict[str, Slopes] = {each.target.name: {} for each in sampled}
    for step, own_multiples in sides.items():
        own_results = [next(results) for _ in range(own_multiples.size)]
        for each in sampled:
            after = np.array([each.target.response(result)[0] for result in own_results])
            secants = (after.reshape(-1, 2) - each.response[0]) / (own_multiples * step.size)
            near, far = secants[np.isfinite(secants).all(axis=1)].T
            extrapolated = 2 * near - far
            if len(near) == 2:
                value = extrapolated.mean()
                error = np.ptp(extrapolated) / 2 + abs(near.mean() - far.mean())
            else:
                value = extrapolated[0] if len(near) else np.nan
                error = abs(near - far).sum()
            if value:
                error += _ROUNDING * abs(each.response[0]) / step.size
            slopes[each.target.name][step] = Estimate(np.array([value]), float(error))
    return slopes
