"""The first-order reliability method (FORM), from many starts at once.

Each step goes towards the likeliest point at which all linearised margins of a cut set are
negative. For one margin, that is the step of Hasofer, Lind, Rackwitz and Fiessler. Distances are
in standard deviations.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls
from scipy.special import ndtr

from spinward.arrays import Bools, Floats
from spinward.studies.uncertainty.rare_events.gaussian_mixture import mixture_around
from spinward.studies.uncertainty.rare_events.limit_state import Event

_FINITE_DIFFERENCE = 1e-3
_LONGEST_MOVE = 4.0
_CONVERGED_MOVE = 0.02
_SAME_ITERATE = 0.1
_FARTHEST = 30.0
# The shares of a move that its line search tries.
_LINE_SEARCH = np.array([1, 0.5, 0.2, 0.05])
_MOST_ITERATIONS = 40
# No more starts are taken than can afford so many iterations each.
_USUAL_ITERATIONS = 8
# Two design points with a larger cosine between them are the same.
_SAME_DIRECTION = 0.98


@dataclass(frozen=True)
class DesignPoint:
    """The likeliest point of a failure region. To first order, that is `normals @ u > offsets`.

    The shapes are (inputs,), (margins, inputs) and (margins,).
    """

    point: Floats
    normals: Floats
    offsets: Floats

    @property
    def index(self) -> float:
        """The reliability index β: the point's distance from the origin."""
        return float(np.linalg.norm(self.point))


@dataclass(frozen=True)
class _Iterate:
    """Where the search for the design point of one cut set stands."""

    point: Floats
    cut_set: list[int]


@dataclass(frozen=True)
class _Linearisation:
    """An iterate with its `margins`, (1, functions), and the `target` of its next move."""

    iterate: _Iterate
    margins: Floats
    target: DesignPoint
    slopes: Floats
    penalty: float

    def merit(self, points: Floats, margins: Floats) -> Floats:
        """‖u‖² / 2, and a penalty on the distance from the failure region. A move must lower it."""
        distance_outside = (margins[:, self.iterate.cut_set].clip(0) / self.slopes).sum(axis=1)
        merit = (points**2).sum(axis=1) / 2 + self.penalty * distance_outside
        return np.where(np.isnan(merit), np.inf, merit)


def find_design_points(event: Event, starts: Floats, allowance: int) -> list[DesignPoint]:
    """The distinct points to which FORM converges, likeliest first.

    Parameters
    ----------
    starts
        Of shape (starts, inputs). Each is tried for every cut set, and early ones go first.
    allowance
        The most evaluations.
    """
    last_evaluation = event.evaluations + allowance
    iteration_cost = event.inputs + 1 + len(_LINE_SEARCH)
    iterates = [_Iterate(start, cut_set) for start in starts for cut_set in event.cut_sets]
    affordable_starts = allowance // (_USUAL_ITERATIONS * iteration_cost)
    iterates = iterates[: max(affordable_starts, len(event.cut_sets))]
    stencil = np.vstack([np.zeros(event.inputs), _FINITE_DIFFERENCE * np.eye(event.inputs)])
    converged: list[DesignPoint] = []
    for _ in range(_MOST_ITERATIONS):
        affordable = (last_evaluation - event.evaluations) // iteration_cost
        iterates = _without_duplicates(iterates)[:affordable]
        if not iterates:
            break
        margins = event.margins(np.vstack([iterate.point + stencil for iterate in iterates]))
        moving = []
        for iterate, on_stencil in zip(iterates, np.split(margins, len(iterates)), strict=True):
            linearisation = _linearise(iterate, on_stencil)
            if linearisation is None:
                continue
            if np.linalg.norm(linearisation.target.point - iterate.point) < _CONVERGED_MOVE:
                converged.append(linearisation.target)
            else:
                moving.append(linearisation)
        iterates = _line_search(event, moving) if moving else []
    return distinct_design_points(converged)


def design_point_at(
    point: Floats, cut_set: list[int], margins: Floats, gradients: Floats
) -> DesignPoint | None:
    """The design point at which another search has ended, or None if FORM would move on.

    The shapes are (inputs,) for the `point`, (functions,) and (inputs, functions).
    """
    on_stencil = np.vstack([margins, margins + _FINITE_DIFFERENCE * gradients])
    linearisation = _linearise(_Iterate(point, cut_set), on_stencil)
    if linearisation is None:
        return None
    target = linearisation.target
    if np.linalg.norm(target.point - point) > _SAME_ITERATE:
        return None
    return DesignPoint(point, target.normals, target.offsets)


def _linearise(iterate: _Iterate, on_stencil: Floats) -> _Linearisation | None:
    """From the margins at the point and a step along each input, (1 + inputs, functions).

    None at a dead end: a point that is unsolved, flat, or leads nowhere.
    """
    values = on_stencil[0, iterate.cut_set]
    gradients = (on_stencil[1:, iterate.cut_set] - values).T / _FINITE_DIFFERENCE
    slopes = np.linalg.norm(gradients, axis=1)
    flat = slopes == 0
    if np.isnan(on_stencil).any() or flat.all() or (values[flat] >= 0).any():
        return None
    normals = -gradients[~flat] / slopes[~flat, None]
    offsets = normals @ iterate.point + values[~flat] / slopes[~flat]
    # A margin that hardly moves yet, such as a capped life, still gives a direction.
    offsets = np.minimum(offsets, _FARTHEST)

    # The shortest vector within linear constraints, by non-negative least squares (Lawson and
    # Hanson). A last residual of 0 means that the constraints contradict each other.
    matrix = np.vstack([normals.T, offsets])
    right_side = np.append(np.zeros(len(iterate.point)), 1.0)
    multipliers, _ = nnls(matrix, right_side)
    residual = matrix @ multipliers - right_side
    if residual[-1] > -1e-6:
        return None
    target = DesignPoint(residual[:-1] / -residual[-1], normals, offsets)
    largest_multiplier = multipliers.max() / -residual[-1]
    penalty = 2 * max(largest_multiplier, float(np.linalg.norm(iterate.point))) + 1
    return _Linearisation(iterate, on_stencil[:1], target, np.where(flat, 1e-9, slopes), penalty)


def _line_search(event: Event, moving: list[_Linearisation]) -> list[_Iterate]:
    """Move each iterate towards its target. One that cannot lower its merit is dropped."""
    trials = []
    for linearisation in moving:
        start = linearisation.iterate.point
        move = linearisation.target.point - start
        move = move * min(1, _LONGEST_MOVE / np.linalg.norm(move))
        trials.append(start + np.outer(_LINE_SEARCH, move))
    trial_margins = np.split(event.margins(np.vstack(trials)), len(trials))

    iterates = []
    for linearisation, points, margins in zip(moving, trials, trial_margins, strict=True):
        start = linearisation.iterate.point
        merit_before = linearisation.merit(start[None], linearisation.margins)[0]
        merits = linearisation.merit(points, margins)
        best = points[merits.argmin()]
        if merits.min() < merit_before and np.linalg.norm(best) < _FARTHEST:
            iterates.append(_Iterate(best, linearisation.iterate.cut_set))
    return iterates


def _without_duplicates(iterates: list[_Iterate]) -> list[_Iterate]:
    distinct: list[_Iterate] = []
    for iterate in iterates:
        rivals = [other.point for other in distinct if other.cut_set == iterate.cut_set]
        if all(np.linalg.norm(iterate.point - rival) > _SAME_ITERATE for rival in rivals):
            distinct.append(iterate)
    return distinct


def distinct_design_points(points: list[DesignPoint]) -> list[DesignPoint]:
    """One point for each direction, likeliest first."""
    distinct: list[DesignPoint] = []
    for candidate in sorted(points, key=lambda point: point.index):
        is_new = all(
            candidate.point @ other.point < _SAME_DIRECTION * candidate.index * other.index
            for other in distinct
        )
        if is_new:
            distinct.append(candidate)
    return distinct


def in_linearised_regions(points: list[DesignPoint], scores: Floats, slack: float = 0.0) -> Bools:
    """Which `scores`, (rows, inputs), lie in any design point's region, or within `slack` of it."""
    inside = np.zeros(len(scores), dtype=bool)
    for point in points:
        inside |= (scores @ point.normals.T > point.offsets - slack).all(axis=1)
    return inside


def first_order_probability(points: list[DesignPoint], random: np.random.Generator) -> float:
    """The probability of the union of the linearised regions. It costs no evaluation.

    For one half space it is Φ(−β). Several are integrated by importance sampling.
    """
    if len(points) == 1 and len(points[0].offsets) == 1:
        return float(ndtr(-points[0].offsets[0]))
    mixture = mixture_around(np.array([design_point.point for design_point in points]))
    drawn = mixture.draw("sobol", 2**16, random)
    failures = drawn[in_linearised_regions(points, drawn)]
    return float(mixture.weights(failures).sum() / len(drawn))
