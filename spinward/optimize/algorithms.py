"""pymoo's algorithms, with operators for continuous, discrete and categorical variables at once."""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeAlias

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
from spinward.optimize.design_space import Axis, snap_to_levels
from spinward.optimize.large_populations import (
    TreeDuplicateElimination,
    TreeNicheSurvival,
    lattice_directions,
)

Algorithm: TypeAlias = Any
"""A `pymoo.core.algorithm.Algorithm`. pymoo ships no types."""

DISPLAY_NAMES = {"nsga2": "NSGA-II", "nsga3": "NSGA-III", "sms-emoa": "SMS-EMOA"}

MANY_OBJECTIVES = 4
"""From about so many objectives on, NSGA-II's crowding distance fails to spread a front."""

# The share of children that come from a differential step, and not from binary crossover.
_DIFFERENTIAL_SHARE = 0.5
_DIFFERENTIAL_NEIGHBOURS = 8
_DIFFERENTIAL_WEIGHTS = (0.3, 1.2)
_CATEGORY_SWAP_PROBABILITY = 0.25
# How many variables of a child jump to another level, on average.
_JUMPS_PER_CHILD = 0.5
# Beyond so many reference directions, those of least energy take too long to find.
_MOST_ENERGY_DIRECTIONS = 200


def select_algorithm(name: str, objective_count: int) -> str:
    """The algorithm to run for the one that a study names.

    Parameters
    ----------
    name
        "auto", or a key of `DISPLAY_NAMES`.
    objective_count
        With one objective the algorithms differ in nothing useful, and NSGA-II is taken.

    Returns
    -------
    A key of `DISPLAY_NAMES`.
    """
    if objective_count == 1:
        return "nsga2"
    if name != "auto":
        return name
    return "nsga2" if objective_count < MANY_OBJECTIVES else "nsga3"


def build_algorithm(
    name: str, objective_count: int, first_generation: Floats, axes: Sequence[Axis]
) -> Algorithm:
    """A pymoo algorithm with operators that suit the variables.

    Parameters
    ----------
    name
        A key of `DISPLAY_NAMES`.
    objective_count
        How many costs each design has.
    first_generation
        Points of the unit cube, (population, variables).
    axes
        One for each variable.

    Returns
    -------
    The algorithm, ready for its `setup`.
    """
    options = {
        "pop_size": len(first_generation),
        "sampling": first_generation,
        "repair": _SnapToLevels(axes),
        "crossover": _MixedCrossover(axes),
        "mutation": _MixedMutation(axes),
        "eliminate_duplicates": TreeDuplicateElimination(),
    }
    if name == "nsga2":
        return NSGA2(**options)
    if name == "nsga3":
        direction_count = max(len(first_generation), objective_count)
        if direction_count > _MOST_ENERGY_DIRECTIONS:
            directions = lattice_directions(objective_count, direction_count)
            return NSGA3(directions, survival=TreeNicheSurvival(directions), **options)
        return NSGA3(_reference_directions(objective_count, direction_count).copy(), **options)
    return SMSEMOA(**options)


@cache
def _reference_directions(objective_count: int, count: int) -> Floats:
    """Evenly spread directions for NSGA-III. They are slow to find, and every stage needs them."""
    return np.asarray(get_reference_directions("energy", objective_count, count, seed=1))


class _SnapToLevels(Repair):  # type: ignore[misc]
    """Lets pymoo recognise a child that repeats a design."""

    def __init__(self, axes: Sequence[Axis]) -> None:
        super().__init__()
        self.axes = axes

    def _do(self, problem: Any, points: Floats, **_: Any) -> Floats:
        return snap_to_levels(points, self.axes)


class _MixedCrossover(SBX):  # type: ignore[misc]
    """Simulated binary crossover for some children, and a differential step for the others.

    A categorical variable comes whole from one parent: there is nothing between two materials.
    `parents` and the children are (2, matings, variables).
    """

    def __init__(self, axes: Sequence[Axis]) -> None:
        super().__init__(eta=15, prob=0.9)
        self.is_categorical = np.array([not axis.ordered for axis in axes])

    def _do(self, problem: Any, parents: Floats, *_: Any, random_state: Any, **__: Any) -> Floats:
        children = super()._do(problem, parents, random_state=random_state)
        is_differential = random_state.random((*parents.shape[:2], 1)) < _DIFFERENTIAL_SHARE
        children = np.where(is_differential, _differential_step(parents, random_state), children)

        is_swapped = random_state.random(parents.shape[1:]) < _CATEGORY_SWAP_PROBABILITY
        categories = np.where(is_swapped, parents[::-1], parents)
        return np.where(self.is_categorical, categories, children)


def _differential_step(parents: Floats, random: np.random.Generator) -> Floats:
    """Each parent, moved by the difference of two neighbours, as in differential evolution.

    pymoo's operators move each variable by itself, and so leave an active constraint that ties
    several. The difference of two neighbours points along that constraint.
    """
    points = parents.reshape(-1, parents.shape[2])
    distinct = np.unique(points, axis=0)
    neighbour_count = min(_DIFFERENTIAL_NEIGHBOURS, len(distinct))
    _, neighbours = KDTree(distinct).query(points, np.arange(1, neighbour_count + 1))
    shuffled = random.permuted(neighbours, axis=1)
    difference = distinct[shuffled[:, 0]] - distinct[shuffled[:, -1]]
    weight = random.uniform(*_DIFFERENTIAL_WEIGHTS, (len(points), 1))
    moved = points + weight * difference
    return np.asarray(moved.clip(0, 1).reshape(parents.shape))


class _MixedMutation(PM):  # type: ignore[misc]
    """Polynomial mutation. That seldom leaves a wide cell, so discrete variables also jump.

    An ordered variable jumps to a neighbouring level, and a categorical one to any level.
    """

    def __init__(self, axes: Sequence[Axis]) -> None:
        super().__init__(eta=20)
        self.cell_widths = np.array([1 / axis.levels if axis.levels else 0.0 for axis in axes])
        self.is_categorical = np.array([not axis.ordered for axis in axes])

    def _do(self, problem: Any, points: Floats, *_: Any, random_state: Any, **__: Any) -> Floats:
        mutated = super()._do(problem, points, random_state=random_state)
        mutated = np.where(self.is_categorical, points, mutated)

        jump_probability = _JUMPS_PER_CHILD / max(len(self.cell_widths), 2)
        jumps = random_state.random(points.shape) < jump_probability
        next_level = mutated + self.cell_widths * random_state.choice([-1, 1], points.shape)
        any_level = random_state.random(points.shape)
        jumped = np.where(self.is_categorical, any_level, next_level)
        return np.where(jumps, jumped, mutated).clip(0, 1)
