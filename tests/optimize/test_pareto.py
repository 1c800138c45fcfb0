import numpy as np

from spinward.optimize.pareto import compromise_point, pareto_front, thin_front


def test_a_front_has_no_dominated_infeasible_failed_or_repeated_design():
    costs = np.array([[3, 1], [1, 3], [3, 3], [0, 0], [np.nan, 0], [1, 3], [0, 1], [2, 2]])
    assert list(pareto_front(costs, np.array([0, 0, 0, 0.1, 0, 0, np.nan, 0]))) == [1, 7, 0]


def test_thinning_a_front_keeps_its_ends_and_spaces_the_rest():
    along = np.linspace(0, 1, 101)
    assert list(thin_front(np.column_stack([along, 1 - along]), 5)) == [0, 25, 50, 75, 100]


def test_the_compromise_does_not_depend_on_units():
    costs = np.array([[0, 10], [2, 2], [6, 1], [10, 0.0]])
    assert compromise_point(costs) == compromise_point(costs * [1e6, 1] + 5) == 1
