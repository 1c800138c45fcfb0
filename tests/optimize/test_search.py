import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from spinward.optimize.pareto import compromise_point, pareto_front
from spinward.optimize.search import minimize


def search(cost_function, population, generations, seed=0):
    """Two objectives of two variables, from the middle of the square."""
    start = np.array([0.5, 0.5])
    return minimize(
        cost_function,
        start,
        objective_count=2,
        population=population,
        generations=generations,
        seed=seed,
    )


def above_a_line(points):
    """Both coordinates are costs, so the front is where they add up to 0.6."""
    return points, np.maximum(0.6 - points.sum(axis=1), 0)


def mostly_failing(points):
    costs, violation = above_a_line(points)
    return np.where(points[:, :1] < 0.55, np.nan, costs), violation


def test_it_finds_a_known_constrained_front():
    points = search(above_a_line, population=40, generations=100)
    best = points[pareto_front(*above_a_line(points))]
    assert len(best) >= 30
    # Each end is the best ever tried in one cost, so it stays, whatever its other cost.
    assert_allclose(best[1:-1].sum(axis=1), 0.61, atol=0.01)
    assert_allclose(best[compromise_point(best)], 0.3, atol=0.05)
    assert best.min(axis=0).max() < 0.01


def test_no_design_that_was_tried_dominates_one_of_the_front():
    tried = []

    def recording(points):
        tried.extend(points[above_a_line(points)[1] == 0])
        return above_a_line(points)

    points = search(recording, population=20, generations=40)
    assert not (np.array(tried)[:, None] < points).all(axis=2).any()


def test_failed_designs_never_reach_the_front_and_the_seed_fixes_the_result():
    first, again, other = (search(mostly_failing, 20, 15, seed) for seed in (0, 0, 1))
    assert (first[:, 0] >= 0.55).all()
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_transposed_costs_are_refused():
    with pytest.raises(ValueError, match="shape"):
        search(lambda points: (points.T, 0 * points[:, 0]), population=10, generations=2)
