import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from spinward.optimize.convergence import hypervolumes
from spinward.optimize.design_space import Range
from spinward.optimize.pareto import compromise, front, spread
from spinward.optimize.search import search

START = np.array([0.5, 0.5])


def above_a_line(points):
    """Both coordinates are costs, so the front is where they add up to 0.6."""
    return points, np.maximum(0.6 - points.sum(axis=1), 0)


def mostly_failing(points):
    costs, violation = above_a_line(points)
    return np.where(points[:, :1] < 0.55, np.nan, costs), violation


def test_it_finds_a_known_constrained_front():
    points = search(above_a_line, START, 2, 40, 100, seed=0)
    best = points[front(*above_a_line(points))]
    assert len(best) >= 30
    # Each end is the best ever tried in one cost, so nothing can beat it, whatever its other cost.
    assert_allclose(best[1:-1].sum(axis=1), 0.61, atol=0.01)
    assert_allclose(best[compromise(best)], 0.3, atol=0.05)
    assert best.min(axis=0).max() < 0.01


def test_no_design_that_was_tried_beats_one_of_the_front():
    tried = []

    def judge(points):
        tried.extend(points[above_a_line(points)[1] == 0])
        return above_a_line(points)

    points = search(judge, START, 2, 20, 40, seed=0)
    assert not (np.array(tried)[:, None] < points).all(axis=2).any()


def test_failed_designs_never_reach_the_front_and_the_seed_fixes_the_result():
    first, again, other = (search(mostly_failing, START, 2, 20, 15, seed) for seed in (0, 0, 1))
    assert (first[:, 0] >= 0.55).all()
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_transposed_costs_are_refused():
    with pytest.raises(ValueError, match="shape"):
        search(lambda points: (points.T, 0 * points[:, 0]), START, 2, 10, 2, seed=0)


def test_a_front_has_no_beaten_infeasible_failed_or_repeated_design():
    costs = np.array([[3, 1], [1, 3], [3, 3], [0, 0], [np.nan, 0], [1, 3], [0, 1], [2, 2]])
    assert list(front(costs, np.array([0, 0, 0, 0.1, 0, 0, np.nan, 0]))) == [1, 7, 0]


def test_thinning_a_front_keeps_its_ends_and_spaces_the_rest():
    along = np.linspace(0, 1, 101)
    assert list(spread(np.column_stack([along, 1 - along]), 5)) == [0, 25, 50, 75, 100]


def test_the_compromise_does_not_depend_on_units():
    costs = np.array([[0, 10], [2, 2], [6, 1], [10, 0.0]])
    assert compromise(costs) == compromise(costs * [1e6, 1] + 5) == 1


def test_a_logarithmic_range():
    span = Range(10, 1000, logarithmic=True)
    assert_allclose(span.value(np.array([0, 0.5, 1])), [10, 100, 1000])
    assert_allclose(span.share(np.array([0, 100, np.inf])), [0, 0.5, 1])


@pytest.mark.parametrize("size", [2, 3, 5])
def test_the_hypervolume_of_a_front_of_unit_vectors(size):
    """Its boxes, each 1.1 long but for one side of 0.1, lack only the unit cube's corner."""
    (found,) = hypervolumes([np.eye(size)], np.eye(size))
    assert found == pytest.approx(1 - 1.1**-size, rel=0.03 if size > 3 else 1e-12)
