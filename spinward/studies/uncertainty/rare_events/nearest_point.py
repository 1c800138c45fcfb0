"""Make sure that no failure that was seen is likelier than the first design point.

FORM's own steps stall on a sharply curved margin, and it may then keep only a far design point.
So each likely failure that no design point explains starts a search that follows curvature, by
sequential quadratic programming. Distances are in standard deviations.
"""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import minimize

from spinward.arrays import Floats
from spinward.studies.uncertainty.rare_events.form import (
    DesignPoint,
    design_point_at,
    distinct_design_points,
    in_linearised_regions,
)
from spinward.studies.uncertainty.rare_events.limit_state import Event

_SAME_DISTANCE = 0.02
_MOST_EVALUATIONS = 20_000
_MOST_ITERATIONS = 40
_FINITE_DIFFERENCE = 1e-3
_LARGEST_SCORE = 30.0
# A factor on the objective. It keeps the first step from leaping to another design point.
_FIRST_STEP = 0.05
# Without gradients, each score in turn is scaled by the least of these at which it still fails.
_SHRINKING = np.array([0, 0.3, 0.6, 0.8, 0.9, 0.95, 0.98, 0.99, 0.997])
_SHRINKING_SWEEPS = 3


class _DeadEnd(Exception):
    """The search has met an unsolved point, or the end of its evaluations."""


def with_nearest_points(
    event: Event, points: list[DesignPoint], from_all: bool = False
) -> list[DesignPoint]:
    """The design `points`, and those to which unexplained failures lead, likeliest first.

    There are none if the event happens at the median inputs. With `from_all`, a search starts also
    from failures in the half space of a design point, which may belong to a neighbouring one.
    """
    if event.nearest is not None and event.left and not event.happens_at_median:
        event(np.zeros((1, event.inputs)))
    if event.happens_at_median:
        return []
    last_evaluation = event.evaluations + min(event.left, _MOST_EVALUATIONS)
    has_shrunk = False
    for start in event.likeliest:
        is_explained = in_linearised_regions(points, start[None], slack=_SAME_DISTANCE)[0]
        if is_explained and not from_all:
            continue
        found = None
        with suppress(_DeadEnd):
            found = _search_from(event, start, last_evaluation)
        if found is not None:
            points = distinct_design_points([*points, found])
        elif not (has_shrunk or is_explained):
            has_shrunk = True
            with suppress(_DeadEnd):
                _shrink(event, start, last_evaluation)
    return points


def nearer_failure(event: Event, points: list[DesignPoint]) -> Floats | None:
    """The likeliest failure that was seen, (inputs,), if it is nearer than all design `points`."""
    nearest = event.nearest
    if nearest is None or event.happens_at_median:
        return None
    least_index = min((point.index for point in points), default=np.inf)
    return nearest if np.linalg.norm(nearest) < least_index - _SAME_DISTANCE else None


def _search_from(event: Event, start: Floats, last_evaluation: int) -> DesignPoint | None:
    """Minimise ‖u‖² / 2 within the cut set in which the `start` fails."""

    def margins(points: Floats) -> Floats:
        if event.evaluations + len(points) > last_evaluation or not np.isfinite(points).all():
            raise _DeadEnd
        values = event.margins(points)
        if np.isnan(values).any():
            raise _DeadEnd
        return values

    def gradients(point: Floats) -> Floats:
        """By central differences, (inputs, functions)."""
        steps = _FINITE_DIFFERENCE * np.eye(event.inputs)
        ahead, behind = np.split(margins(np.vstack([point + steps, point - steps])), 2)
        return np.asarray((ahead - behind) / (2 * _FINITE_DIFFERENCE))

    at_start = margins(start[None])[0]
    cut_set = min(event.cut_sets, key=lambda parts: at_start[parts].max())
    slopes = np.linalg.norm(gradients(start)[:, cut_set], axis=0)
    if not slopes.any():
        return None
    slopes[slopes == 0] = 1.0

    def depth(point: Floats) -> Floats:
        return np.asarray(-margins(_within_reach(point)[None])[0, cut_set] / slopes)

    def depth_gradients(point: Floats) -> Floats:
        return np.asarray(-(gradients(_within_reach(point))[:, cut_set] / slopes).T)

    settings: dict[str, Any] = {
        "method": "SLSQP",
        "jac": lambda point: _FIRST_STEP * point,
        "constraints": {"type": "ineq", "fun": depth, "jac": depth_gradients},
        "options": {"maxiter": _MOST_ITERATIONS, "ftol": 1e-8},
    }
    solution = minimize(_objective, start, **settings)
    point = _within_reach(solution.x)
    return design_point_at(point, cut_set, margins(point[None])[0], gradients(point))


def _objective(point: Floats) -> float:
    return _FIRST_STEP * float(point @ point) / 2


def _within_reach(point: Floats) -> Floats:
    return point.clip(-_LARGEST_SCORE, _LARGEST_SCORE)


def _shrink(event: Event, point: Floats, last_evaluation: int) -> None:
    """Take from a failure what it does not need, so that its scores show its cause.

    This works at a jump of the margin, and among unsolved points. The event remembers the result.
    """
    for _ in range(_SHRINKING_SWEEPS):
        for position in np.argsort(abs(point)):
            if point[position] == 0:
                continue
            if event.evaluations + len(_SHRINKING) > last_evaluation:
                raise _DeadEnd
            trials = np.tile(point, (len(_SHRINKING), 1))
            trials[:, position] *= _SHRINKING
            failures = trials[event(trials) < 0]
            if len(failures):
                point = failures[0]
