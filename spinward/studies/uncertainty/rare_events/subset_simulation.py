"""Markov chains that keep the standard normal distribution, and subset simulation by them."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.studies.uncertainty.rare_events.limit_state import Event

SMALLEST_PROBABILITY = 1e-12
"""Subset simulation goes no deeper."""

BISECTIONS = 5
"""The evaluations with which `run_chains` first moves a point towards the origin."""

# One point in this many seeds the next level, and grows into a chain of this length.
_CHAIN_LENGTH = 10
_TARGET_ACCEPTANCE = 0.4
_JUST_BELOW_ZERO = -1e-300


@dataclass(frozen=True)
class SubsetRun:
    """One run of subset simulation.

    Attributes
    ----------
    level_probability
        The probability of its last level, which contains the event.
    levels
        How many levels it took.
    failures
        The points of the last level at which the event happens, of shape (points, inputs).
    failed_share, unsolved_share
        Their share of that level, and the share that could not be solved.
    """

    level_probability: float
    levels: int
    failures: Floats
    failed_share: float
    unsolved_share: float

    @property
    def probability(self) -> float:
        """The estimate of the event's probability."""
        return self.level_probability * self.failed_share

    @property
    def upper_bound(self) -> float:
        """A bound on the probability, if the run saw no failure: that of its last level."""
        return float(max(self.level_probability, SMALLEST_PROBABILITY))


def subset_simulation(
    event: Event, level_size: int, allowance: int, random: np.random.Generator
) -> SubsetRun:
    """Subset simulation (Au and Beck, 2001), which keeps the lowest tenth of each level.

    It stops at the event, on a plateau, at `SMALLEST_PROBABILITY`, or with its allowance used up.

    Parameters
    ----------
    level_size
        The points of each level.
    allowance
        The most evaluations.
    """
    chain_count = max(level_size // _CHAIN_LENGTH, 1)
    last_evaluation = event.evaluations + allowance
    points = random.standard_normal((chain_count * _CHAIN_LENGTH, event.inputs))
    margins = event(points)
    level_probability = 1.0
    levels = 1
    step = 0.6
    while (
        level_probability > 1.5 * SMALLEST_PROBABILITY
        and event.evaluations + len(points) <= last_evaluation
    ):
        threshold = np.sort(margins)[chain_count - 1]
        in_next_level = margins <= threshold
        if in_next_level.mean() > 0.5:  # A plateau: go on from what lies below it.
            in_next_level = margins < threshold
        if threshold < 0 or (margins[in_next_level] < 0).all():
            break
        threshold = margins[in_next_level].max()
        level_probability *= in_next_level.mean()
        levels += 1

        seeds = np.resize(random.permutation(np.flatnonzero(in_next_level)), chain_count)
        chain_points = [points[seeds]]
        chain_margins = [margins[seeds]]
        for _ in range(_CHAIN_LENGTH - 1):
            steps = np.full(chain_count, step)
            moved, moved_margins = _crank_nicolson_move(
                event, chain_points[-1], chain_margins[-1], steps, threshold, random
            )
            acceptance = (moved != chain_points[-1]).any(axis=1).mean()
            step = min(step * np.exp(0.5 * (acceptance - _TARGET_ACCEPTANCE)), 1.0)
            chain_points.append(moved)
            chain_margins.append(moved_margins)
        points = np.concatenate(chain_points)
        margins = np.concatenate(chain_margins)
    failed = margins < 0
    unsolved_share = np.isneginf(margins).mean()
    return SubsetRun(level_probability, levels, points[failed], failed.mean(), unsolved_share)


def run_chains(event: Event, points: Floats, steps: int, random: np.random.Generator) -> Floats:
    """Move failure points to where failure is likely, each within its own region, by Markov chains.

    This needs no gradient. It costs `steps` + `BISECTIONS` evaluations a point.

    Parameters
    ----------
    points
        Where the event happens, of shape (chains, inputs).

    Returns
    -------
    The later half of the chains, of shape (about steps / 2, chains, inputs).
    """
    # Along the ray to the origin, a share of the distance that fails, and one that does not.
    failing = np.ones((len(points), 1))
    safe = np.zeros((len(points), 1))
    for _ in range(BISECTIONS):
        middle = (failing + safe) / 2
        failed = event(points * middle)[:, None] < 0
        failing = np.where(failed, middle, failing)
        safe = np.where(failed, safe, middle)

    states = [points * failing]
    step = np.full(len(points), 0.5)
    unused_margins = -np.ones(len(points))
    for _ in range(steps):
        moved, _ = _crank_nicolson_move(
            event, states[-1], unused_margins, step, _JUST_BELOW_ZERO, random
        )
        accepted = (moved != states[-1]).any(axis=1)
        step = np.minimum(step * np.exp(0.5 * (accepted - _TARGET_ACCEPTANCE)), 0.9)
        states.append(moved)
    return np.array(states[len(states) // 2 :])


def _crank_nicolson_move(
    event: Event,
    points: Floats,
    margins: Floats,
    step: Floats,
    threshold: float,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Propose √(1 − s²) u + s ξ for each point u, and accept it within the `threshold`.

    The proposal keeps the standard normal distribution, so acceptance does not fall with the
    dimension. It returns the new points, (points, inputs), and their margins, (points,).
    """
    noise = random.standard_normal(points.shape)
    proposed = np.sqrt(1 - step[:, None] ** 2) * points + step[:, None] * noise
    proposed_margins = event(proposed)
    accepted = proposed_margins <= threshold
    new_points = np.where(accepted[:, None], proposed, points)
    return new_points, np.where(accepted, proposed_margins, margins)
