import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.algorithms.moo.nsga3 import ReferenceDirectionSurvival
from pymoo.core.duplicate import DefaultDuplicateElimination
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from spinward.optimize.large_populations import (
    TreeDuplicateElimination,
    TreeNicheSurvival,
    lattice_directions,
)
from spinward.optimize.search import minimize


@pytest.mark.parametrize("objectives", [2, 3, 4, 8])
@pytest.mark.parametrize("most", [201, 1000, 10_000])
def test_directions_are_distinct_and_reach_each_corner(objectives, most):
    directions = lattice_directions(objectives, most)
    assert most / 2 < len(np.unique(directions, axis=0)) == len(directions) <= most
    assert_allclose(directions.sum(axis=1), 1)
    assert_allclose(directions.max(axis=0), 1)


def test_duplicates_are_those_of_pymoo():
    points = np.random.default_rng(0).integers(6, size=(260, 3)) / 6
    points[7] = points[3] + 1e-17
    children, parents = (Population.new(X=part) for part in (points[:200], points[200:]))
    ours, theirs = (
        elimination().do(children, parents).get("X")
        for elimination in (TreeDuplicateElimination, DefaultDuplicateElimination)
    )
    assert_array_equal(ours, theirs)


def test_survivors_are_those_of_pymoo():
    """On one front with a design on each direction, chance plays no part."""
    directions = lattice_directions(3, 55)
    costs = np.vstack([directions, np.random.default_rng(0).dirichlet([1, 1, 1], 55)])
    survivors = []
    for survival in (TreeNicheSurvival, ReferenceDirectionSurvival):
        population = Population.new(F=costs)
        random = np.random.default_rng(1)
        kept = survival(directions).do(
            Problem(n_obj=3), population, n_survive=55, random_state=random
        )
        survivors.append(np.unique(kept.get("F"), axis=0))
    assert_array_equal(*survivors)


def test_a_large_population_reaches_a_known_front():
    def costs(points):
        """The front is the plane on which the costs add up to 1."""
        shares = points[:, :4] + 1e-9
        return shares / shares.sum(axis=1, keepdims=True) * (1 + points[:, 4:]), 0 * points[:, 0]

    options = {"objective_count": 4, "population": 300, "generations": 20, "seed": 0}
    found, _ = costs(minimize(costs, np.full(5, 0.5), **options))
    assert np.median(found.sum(axis=1)) < 1.05
    assert found.max(axis=0).min() > 0.9
