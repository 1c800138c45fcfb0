"""pymoo's algorithms, with operators for continuous, stepped and unordered variables together."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.repair import Repair
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial import KDTree

from spinward.arrays import Floats
from spinward.optimize.design_space import Axis, snapped

NAMES = {"nsga2": "NSGA-II", "nsga3": "NSGA-III", "sms-emoa": "SMS-EMOA"}
# The share of children that follow a ridge, and the designs that show where it runs.
_ALONG, _NEIGHBOURS = 0.5, 8


def suited(name: str, objectives: int) -> str:
    """The algorithm for "auto", and for one objective, where the three differ in nothing useful.

    Crowding distance, by which NSGA-II spreads a front, fails from about four objectives on.
    """
    if objectives == 1:
        return "nsga2"
    return name if name != "auto" else "nsga2" if objectives < 4 else "nsga3"


def build(name: str, objectives: int, first: Floats, axes: Sequence[Axis]) -> Any:
    """An algorithm whose first generation is `first`."""
    parts = {"pop_size": len(first), "sampling": first, "repair": _Snap(axes)}
    parts |= {"crossover": _Crossover(axes), "mutation": _Mutation(axes)}
    if name == "nsga3":
        count = max(len(first), objectives)
        return NSGA3(get_reference_directions("energy", objectives, count, seed=1), **parts)
    return (NSGA2 if name == "nsga2" else SMSEMOA)(**parts)


class _Snap(Repair):  # type: ignore[misc]
    def __init__(self, axes: Sequence[Axis]) -> None:
        super().__init__()
        self.axes = axes

    def _do(self, problem: Any, points: Floats, **_: Any) -> Floats:
        return snapped(points, self.axes)


class _Crossover(SBX):  # type: ignore[misc]
    """An unordered variable comes whole from one parent: there is nothing between two materials."""

    def __init__(self, axes: Sequence[Axis]) -> None:
        super().__init__(eta=15, prob=0.9)
        self.unordered = np.array([not axis.ordered for axis in axes])

    def _do(self, problem: Any, parents: Floats, *_: Any, random_state: Any, **__: Any) -> Floats:
        children = super()._do(problem, parents, random_state=random_state)
        along = random_state.random((*parents.shape[:2], 1)) < _ALONG
        children = np.where(along, _along_ridge(parents, random_state), children)
        swapped = random_state.random(parents.shape[1:]) < 0.25
        return np.where(self.unordered, np.where(swapped, parents[::-1], parents), children)


def _along_ridge(parents: Floats, random: np.random.Generator) -> Floats:
    """Each parent, moved by the difference of two that lie near it, as in differential evolution.

    pymoo's operators move each variable by itself, and so fall off a limit that ties several.
    """
    pool = parents.reshape(-1, parents.shape[2])
    distinct = np.unique(pool, axis=0)
    count = min(_NEIGHBOURS, len(distinct))
    near = KDTree(distinct).query(pool, np.arange(1, count + 1))[1]
    one, other = distinct[random.permuted(near, axis=1)[:, [0, -1]].T]
    moved = pool + random.uniform(0.3, 1.2, (len(pool), 1)) * (one - other)
    return np.asarray(moved.clip(0, 1).reshape(parents.shape))


class _Mutation(PM):  # type: ignore[misc]
    """A small move seldom leaves a wide cell, so stepped variables also move by a whole step."""

    def __init__(self, axes: Sequence[Axis]) -> None:
        super().__init__(eta=20)
        self.steps = np.array([1 / axis.levels if axis.levels else 0.0 for axis in axes])
        self.unordered = np.array([not axis.ordered for axis in axes])

    def _do(self, problem: Any, points: Floats, *_: Any, random_state: Any, **__: Any) -> Floats:
        moved = np.where(
            self.unordered, points, super()._do(problem, points, random_state=random_state)
        )
        jumps = random_state.random(points.shape) < 0.5 / max(len(self.steps), 2)
        stepped = moved + self.steps * random_state.choice([-1, 1], points.shape)
        jumped = np.where(self.unordered, random_state.random(points.shape), stepped)
        return np.where(jumps, jumped, moved).clip(0, 1)
