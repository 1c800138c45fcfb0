"""The first-order reliability method, from many starts at once.

Each step goes towards the likeliest point at which all linearised margins of a term are negative.
For one margin, that is the step of Hasofer, Lind, Rackwitz and Fiessler.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls
from scipy.special import ndtr

from spinward.arrays import Bools, Floats
from spinward.studies.uncertainty.rare_events.gaussian_mixture import around
from spinward.studies.uncertainty.rare_events.limit_state import Event

# In standard deviations: the step of a difference, the longest move, and what counts as none.
_DIFFERENCE, _LONGEST, _STILL = 1e-3, 4.0, 0.02
_LENGTHS = np.array([1, 0.5, 0.2, 0.05])
_ITERATIONS, _FARTHEST = 40, 30.0


@dataclass(frozen=True)
class DesignPoint:
    """The likeliest point of a failure region. To first order, that is `normals @ u > offsets`."""

    point: Floats
    normals: Floats
    offsets: Floats

    @property
    def index(self) -> float:
        return float(np.linalg.norm(self.point))


@dataclass(frozen=True)
class _Step:
    """One start, linearised: its target, and the merit function that judges a move."""

    target: DesignPoint
    term: list[int]
    slopes: Floats
    penalty: float

    def merit(self, points: Floats, margins: Floats) -> Floats:
        missed = (margins[:, self.term].clip(0) / self.slopes).sum(axis=1)
        merit = (points**2).sum(axis=1) / 2 + self.penalty * missed
        return np.where(np.isnan(merit), np.inf, merit)


def design_points(event: Event, starts: Floats, allowance: int) -> list[DesignPoint]:
    """The distinct points to which the starts converge, likeliest first. Early starts go first."""
    size, stop, found = event.inputs, event.evaluations + allowance, list[DesignPoint]()
    cost = size + 1 + len(_LENGTHS)
    walkers = [(start, term) for start in starts for term in event.terms]
    walkers = walkers[: max(allowance // (8 * cost), len(event.terms))]
    offsets = np.vstack([np.zeros(size), _DIFFERENCE * np.eye(size)])
    for _ in range(_ITERATIONS):
        walkers = _apart(walkers)[: (stop - event.evaluations) // cost]
        if not walkers:
            break
        margins = event.margins(np.vstack([point + offsets for point, _ in walkers]))
        moving = []
        for (point, term), near in zip(walkers, np.split(margins, len(walkers)), strict=True):
            if (step := _linearised(point, term, near)) is None:
                continue
            if np.linalg.norm(step.target.point - point) < _STILL:
                found.append(step.target)
            else:
                moving.append((point, step, step.merit(point[None], near[:1])[0]))
        walkers = _moved(event, moving) if moving else []
    return distinct(found)


def _linearised(point: Floats, term: list[int], near: Floats) -> _Step | None:
    """None at a dead end: a point that is unsolved, flat, or leads nowhere."""
    values, gradients = near[0, term], (near[1:, term] - near[0, term]).T / _DIFFERENCE
    slopes = np.linalg.norm(gradients, axis=1)
    flat = slopes == 0
    if np.isnan(near).any() or flat.all() or (values[flat] >= 0).any():
        return None
    normals = -gradients[~flat] / slopes[~flat, None]
    offsets = normals @ point + values[~flat] / slopes[~flat]
    # A margin that hardly moves yet, such as a capped life, still gives a direction.
    offsets = np.minimum(offsets, _FARTHEST)
    # The shortest vector within linear constraints, after Lawson and Hanson.
    rows = np.vstack([normals.T, offsets])
    goal = np.append(np.zeros(len(point)), 1.0)
    multipliers = nnls(rows, goal)[0]
    residual = rows @ multipliers - goal
    if residual[-1] > -1e-6:
        return None
    target = DesignPoint(residual[:-1] / -residual[-1], normals, offsets)
    penalty = 2 * max(multipliers.max() / -residual[-1], float(np.linalg.norm(point))) + 1
    return _Step(target, term, np.where(flat, 1e-9, slopes), penalty)


def _moved(
    event: Event, moving: list[tuple[Floats, _Step, float]]
) -> list[tuple[Floats, list[int]]]:
    trials = []
    for point, step, _ in moving:
        move = step.target.point - point
        trials.append(point + np.outer(_LENGTHS, move * min(1, _LONGEST / np.linalg.norm(move))))
    margins, walkers = np.split(event.margins(np.vstack(trials)), len(trials)), []
    for (_, step, before), points, found in zip(moving, trials, margins, strict=True):
        merits = step.merit(points, found)
        if merits.min() < before and np.linalg.norm(points[merits.argmin()]) < _FARTHEST:
            walkers.append((points[merits.argmin()], step.term))
    return walkers


def _apart(walkers: list[tuple[Floats, list[int]]]) -> list[tuple[Floats, list[int]]]:
    kept: list[tuple[Floats, list[int]]] = []
    for point, term in walkers:
        if all(other != term or np.linalg.norm(point - at) > 0.1 for at, other in kept):
            kept.append((point, term))
    return kept


def distinct(found: list[DesignPoint]) -> list[DesignPoint]:
    """One point for each direction, likeliest first."""
    kept: list[DesignPoint] = []
    for each in sorted(found, key=lambda each: each.index):
        if all(each.point @ other.point < 0.98 * each.index * other.index for other in kept):
            kept.append(each)
    return kept


def inside(points: list[DesignPoint], scores: Floats, slack: float = 0.0) -> Bools:
    """Which rows of `scores` lie in any of the linearised regions, or within `slack` of one."""
    within = np.zeros(len(scores), dtype=bool)
    for each in points:
        within |= (scores @ each.normals.T > each.offsets - slack).all(axis=1)
    return within


def first_order(points: list[DesignPoint], random: np.random.Generator) -> float:
    """The probability of the union of the linearised regions. It costs no evaluation."""
    if len(points) == 1 and len(points[0].offsets) == 1:
        return float(ndtr(-points[0].offsets[0]))
    mixture = around(np.array([each.point for each in points]))
    drawn = mixture.draw("sobol", 2**16, random)
    return float(mixture.weights(drawn[inside(points, drawn)]).sum() / len(drawn))
