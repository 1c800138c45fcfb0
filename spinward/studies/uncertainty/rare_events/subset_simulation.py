"""Markov chains that keep the standard normal distribution: subset simulation, and settling."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.studies.uncertainty.rare_events.limit_state import Event

# Subset simulation goes no deeper.
FLOOR = 1e-12
_CHAIN, _ACCEPTED = 10, 0.4


@dataclass(frozen=True)
class Descent:
    """One run of subset simulation.

    Attributes:
        reached: The probability of its last level, which holds the event.
        failures: The points of that level at which the event happens.
        share: Their share of the level, and `unsolved` that of those that could not be solved.
    """

    reached: float
    levels: int
    failures: Floats
    share: float
    unsolved: float

    @property
    def probability(self) -> float:
        return self.reached * self.share


def descend(event: Event, count: int, allowance: int, random: np.random.Generator) -> Descent:
    """Au and Beck's subset simulation, with `count` points to a level and a tenth kept each time.

    It stops at the event, on a plateau, at `FLOOR`, or when the allowance is used up.
    """
    seeds, stop = max(count // _CHAIN, 1), event.evaluations + allowance
    points = random.standard_normal((seeds * _CHAIN, event.inputs))
    margins, reached, levels, step = event(points), 1.0, 1, 0.6
    while reached > 1.5 * FLOOR and event.evaluations + len(points) <= stop:
        threshold = np.sort(margins)[seeds - 1]
        kept = margins <= threshold
        if kept.mean() > 0.5:  # A plateau: go on from what lies below it.
            kept = margins < threshold
        if threshold < 0 or (margins[kept] < 0).all():
            break
        threshold, reached, levels = margins[kept].max(), reached * kept.mean(), levels + 1
        rows = np.resize(random.permutation(np.flatnonzero(kept)), seeds)
        states = [(points[rows], margins[rows])]
        for _ in range(_CHAIN - 1):
            moved = _walk(event, *states[-1], np.full(seeds, step), threshold, random)
            accepted = (moved[0] != states[-1][0]).any(axis=1).mean()
            step = min(step * np.exp(0.5 * (accepted - _ACCEPTED)), 1.0)
            states.append(moved)
        points, margins = (np.concatenate(part) for part in zip(*states, strict=True))
    failed = margins < 0
    return Descent(reached, levels, points[failed], failed.mean(), np.isneginf(margins).mean())


def settle(event: Event, points: Floats, steps: int, random: np.random.Generator) -> Floats:
    """Move points of the event to where it is likely, each within its own region.

    This needs no gradient. It costs `steps` + 5 evaluations a point, and returns the later half
    of the chains, (steps / 2, points, inputs).
    """
    inside, outside = np.ones((len(points), 1)), np.zeros((len(points), 1))
    for _ in range(5):
        middle = (inside + outside) / 2
        failed = event(points * middle)[:, None] < 0
        inside, outside = np.where(failed, middle, inside), np.where(failed, outside, middle)
    states, step = [points * inside], np.full(len(points), 0.5)
    for _ in range(steps):
        states.append(_walk(event, states[-1], -np.ones(len(points)), step, -1e-300, random)[0])
        accepted = (states[-1] != states[-2]).any(axis=1)
        step = np.minimum(step * np.exp(0.5 * (accepted - _ACCEPTED)), 0.9)
    return np.array(states[len(states) // 2 :])


def _walk(
    event: Event,
    points: Floats,
    margins: Floats,
    step: Floats,
    threshold: float,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """One Crank-Nicolson move of each point, whose acceptance does not fall with the dimension."""
    noise = random.standard_normal(points.shape)
    proposed = np.sqrt(1 - step[:, None] ** 2) * points + step[:, None] * noise
    found = event(proposed)
    accepted = found <= threshold
    return np.where(accepted[:, None], proposed, points), np.where(accepted, found, margins)
