"""Find every region in which an event happens, and a mixture that samples them well.

Three ways to explore have different blind spots. Subset simulation follows the margin in any
dimension, but can be misled by it. Wide samples ignore the margin, but miss narrow regions. FORM
is exact on smooth margins, but needs their gradients. All points have the shape (points, inputs).
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats
from spinward.studies.uncertainty.rare_events.form import (
    DesignPoint,
    distinct_design_points,
    find_design_points,
    in_linearised_regions,
)
from spinward.studies.uncertainty.rare_events.gaussian_mixture import (
    Mixture,
    blend,
    centred_mixture,
    fit_mixture,
    mixture_around,
)
from spinward.studies.uncertainty.rare_events.limit_state import Event
from spinward.studies.uncertainty.rare_events.subset_simulation import (
    BISECTIONS,
    SubsetRun,
    run_chains,
)

# Standard deviations of the wide samples, and of the components that guard a mixture.
_WIDE_SCALES = (1.5, 2.0, 3.0, 4.5)
_DEFENSIVE_SCALES = (1.0, 1.5, 2.0, 3.0)
# Scores beyond this add nothing that a design could care about.
_LARGEST_SCORE = 12.0
_CHAIN_COUNT = 48
_CHAIN_STEPS = 24
_FORM_STARTS = 12
_MOST_FORM_EVALUATIONS = 20_000
_MOST_ROUNDS = 5
_MOST_SAMPLES_OF_SECOND_LOOK = 2**17
# A relative variance of one sample that is low enough to stop adapting.
_GOOD_VARIANCE = 30.0


@dataclass(frozen=True)
class Regions:
    """A mixture that covers the failure regions, and what its last trial showed.

    Attributes
    ----------
    points
        The design points that were found.
    variance
        That of one weighted sample, over the square of the `probability`.
    """

    mixture: Mixture
    points: list[DesignPoint]
    probability: float
    variance: float


def pilot_size(event: Event) -> int:
    """The points of one stage of the exploration: about a 32nd of the budget, in whole chains."""
    return int(np.clip(event.budget // 320 * 10, 20, 1000))


def wide_sample_failures(event: Event, random: np.random.Generator) -> Floats:
    """The failures in a sample that is several times as wide as the true scatter."""
    count = min(2 * pilot_size(event), event.allowance(0.06))
    points = centred_mixture(event.inputs, _WIDE_SCALES).draw("sobol", count, random)
    points = points.clip(-_LARGEST_SCORE, _LARGEST_SCORE)
    return points[event(points) < 0]


def overlooked_failures(event: Event, probability: float, random: np.random.Generator) -> Floats:
    """Failures in a far larger wide sample, each of which alone outweighs the `probability`."""
    mixture = centred_mixture(event.inputs, _DEFENSIVE_SCALES)
    count = min(event.left // 3, _MOST_SAMPLES_OF_SECOND_LOOK)
    # One more is drawn, since no sample can be empty.
    points = mixture.draw("sobol", count + 1, random)[:count]
    points = points.clip(-_LARGEST_SCORE, _LARGEST_SCORE)
    failures = points[event(points) < 0] if count else points
    contributions = mixture.weights(failures) / max(count, 1)
    return failures[contributions > 3 * probability]


def explore(
    event: Event, pilot: SubsetRun, other_failures: Floats, random: np.random.Generator
) -> Regions | None:
    """Build a mixture from a run of subset simulation and from failures that were seen otherwise.

    Returns
    -------
    The adapted mixture, or None if no trial of it saw a failure.
    """
    chains = _chains_from(event, other_failures, random)
    points = _all_design_points(event, np.vstack([chains[-1], pilot.failures, other_failures]))
    parts = []
    if points:
        parts.append((1.0, mixture_around(np.array([found.point for found in points]))))
    for cloud in (pilot.failures, chains.reshape(-1, event.inputs)):
        if len(cloud):
            parts.append((1.0, fit_mixture(cloud, random)))
    if not parts:
        return None
    return _adapt(event, blend(parts), points, random)


def _all_design_points(event: Event, failures: Floats) -> list[DesignPoint]:
    """Start FORM at the origin, and then at failures that no region found so far explains."""
    last_evaluation = event.evaluations + min(event.allowance(0.2), _MOST_FORM_EVALUATIONS)
    points: list[DesignPoint] = []
    starts = np.zeros((1, event.inputs))
    for _ in range(_MOST_ROUNDS):
        if len(failures):
            starts = np.vstack([starts, _most_diverse(failures, _FORM_STARTS)])
        count_before = len(points)
        new_points = find_design_points(event, starts, last_evaluation - event.evaluations)
        points = distinct_design_points(points + new_points)
        failures = failures[~in_linearised_regions(points, failures, slack=0.3)]
        if len(points) == count_before or len(failures) == 0:
            break
        starts = np.empty((0, event.inputs))
    return points


def _adapt(
    event: Event, of_regions: Mixture, points: list[DesignPoint], random: np.random.Generator
) -> Regions | None:
    """Try the mixture, tune its shares, and add components where its weights are heavy."""
    # With these, no weight is unbounded, and a region that exploration missed can still show.
    defensive = centred_mixture(event.inputs, _DEFENSIVE_SCALES)
    mixture = blend([(0.85, of_regions), (0.15, defensive)])
    trial_size = 2 * pilot_size(event)
    reserve_for_estimate = event.left // 2
    tried: list[tuple[float, Mixture]] = []
    trials: list[Regions] = []
    failures = np.empty((0, event.inputs))
    for round_number in range(_MOST_ROUNDS):
        if event.left - trial_size < reserve_for_estimate:
            break
        drawn = mixture.draw("sobol", trial_size, random)
        new_failures = drawn[event(drawn) < 0]
        tried.append((1.0, mixture))
        failures = np.vstack([failures, new_failures])
        if len(new_failures):
            trials.append(_trial_result(mixture, points, new_failures, trial_size))
            if round_number > 0 and trials[-1].variance < _GOOD_VARIANCE:
                break
        if len(failures) == 0:
            continue

        # The failures of all rounds count as drawn from the blend of all mixtures tried.
        weights = blend(tried).weights(failures)
        tuned = blend([(1.0, of_regions), (0.2, defensive)]).tuned(failures, weights)
        parts = [(0.8, tuned), (0.1, of_regions), (0.1, defensive)]
        has_rounds_left = 0 < round_number < _MOST_ROUNDS - 2
        if has_rounds_left and event.left - 2 * trial_size > reserve_for_estimate:
            variance_shares = weights * mixture.weights(failures)
            heaviest = failures[np.argsort(-variance_shares)[:_CHAIN_COUNT]]
            cloud = _chains_from(event, heaviest, random).reshape(-1, event.inputs)
            if len(cloud):
                added = fit_mixture(cloud, random)
                of_regions = blend([(1.0, of_regions), (0.5, added)])
                parts.append((0.3, added))
        mixture = blend(parts)
    if not trials:
        return None
    # One heavy weight can spoil a trial, and the lack of one can flatter it.
    usual_variance = float(np.median([trial.variance for trial in trials[1:] or trials]))
    return replace(trials[-1], variance=min(usual_variance, trials[-1].variance))


def _trial_result(
    mixture: Mixture, points: list[DesignPoint], failures: Floats, trial_size: int
) -> Regions:
    weights = mixture.weights(failures)
    relative_variance = trial_size * float(((weights / weights.sum()) ** 2).sum()) - 1
    return Regions(mixture, points, weights.sum() / trial_size, relative_variance)


def _chains_from(event: Event, failures: Floats, random: np.random.Generator) -> Floats:
    """Markov chains from the most diverse failures, of shape (steps, chains, inputs)."""
    affordable = event.allowance(0.08) // (_CHAIN_STEPS + BISECTIONS)
    count = min(_CHAIN_COUNT, len(failures), affordable)
    if count == 0:
        return np.empty((1, 0, event.inputs))
    return run_chains(event, _most_diverse(failures, count), _CHAIN_STEPS, random)


def _most_diverse(points: Floats, count: int) -> Floats:
    """The likeliest point, and then always the one whose direction is least like those taken."""
    lengths = np.linalg.norm(points, axis=1)
    directions = points / lengths.clip(1e-12)[:, None]
    rows = [int(lengths.argmin())]
    largest_cosine = np.full(len(points), -1.0)
    for _ in range(min(count, len(points)) - 1):
        largest_cosine = np.maximum(largest_cosine, directions @ directions[rows[-1]])
        rows.append(int(largest_cosine.argmin()))
    return points[rows]
