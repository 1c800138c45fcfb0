"""The fitted surfaces, their cross-validation, and the region that rows cover."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import qmc

from spinward.models.stress.surface.coverage import Coverage
from spinward.models.stress.surface.polynomial import fit_polynomial
from spinward.models.stress.surface.selection import fit_best

NO_FAILURES = np.empty((0, 2))


def cube(count, dimensions, seed):
    return qmc.LatinHypercube(dimensions, seed=seed).random(count)


def borehole(points):
    """ln of the flow through a borehole, a usual test of surrogates, over six of its inputs."""
    low = np.array([0.05, 63070, 990, 700, 1120, 9855])
    high = np.array([0.15, 115600, 1110, 820, 1680, 12045])
    radius, transmissivity, upper, lower, length, conductivity = (low + (high - low) * points).T
    log_ratio = np.log(25000 / radius)
    friction = 2 * length * transmissivity / (log_ratio * radius**2 * conductivity)
    resistance = log_ratio * (1 + friction + transmissivity / 90)
    return np.log(2 * np.pi * transmissivity * (upper - lower) / resistance)


def test_leave_one_out_errors_of_a_polynomial_are_those_of_refitting():
    points = cube(12, 1, seed=1) - 0.5
    values = np.sin(4 * points[:, 0])
    _, errors = fit_polynomial(points, values, 2)
    for row in range(12):
        others = np.arange(12) != row
        coefficients = np.polyfit(points[others, 0], values[others], 2)
        assert errors[row] == pytest.approx(values[row] - np.polyval(coefficients, points[row, 0]))


def test_a_plane_is_fitted_by_a_plane():
    points = cube(40, 3, seed=1) - 0.5
    fit = fit_best(points, points @ [1.0, -2.0, 0.5] + 3)
    assert fit.function.name == "a polynomial of degree 1"
    assert fit.function(np.array([[0.5, 0.5, 0.5]])) == pytest.approx([2.75])


@pytest.mark.parametrize("noise", [0.002, 0.01])
def test_the_cross_validated_error_is_that_on_fresh_points(noise):
    random = np.random.default_rng(3)
    points = cube(200, 6, seed=1)
    fit = fit_best(points - 0.5, borehole(points) + noise * random.standard_normal(200))
    fresh = random.random((1000, 6))
    errors = fit.function(fresh - 0.5) - borehole(fresh) - noise * random.standard_normal(1000)
    assert np.mean(abs(errors) < 0.03) >= 0.95
    assert fit.error == pytest.approx(np.sqrt(np.mean(errors**2)), rel=0.3)


def test_a_peak_that_moves_is_followed_by_a_gaussian_process_alike_on_every_call():
    def higher_of_two(points):
        return np.maximum(points[:, 0], 0.5 * points[:, 1] - points[:, 0])

    points = cube(80, 2, seed=1) - 0.5
    fits = [fit_best(points, higher_of_two(points)) for _ in range(2)]
    fresh = cube(200, 2, seed=2) - 0.5
    assert fits[0].function.name == "a Gaussian process"
    assert np.quantile(abs(fits[0].function(fresh) - higher_of_two(fresh)), 0.95) < 0.03
    assert (fits[0].function(fresh) == fits[1].function(fresh)).all()


def test_repeated_rows_do_not_make_the_error_look_smaller():
    points = cube(20, 2, seed=1) - 0.5
    values = np.random.default_rng(1).standard_normal(20)
    repeated = fit_best(points.repeat(3, axis=0), values.repeat(3))
    assert repeated.error == pytest.approx(fit_best(points, values).error)


def test_rows_that_differ_at_one_point_show_in_the_error():
    points = np.array([[-0.5], [0], [0.5]]).repeat(2, axis=0)
    assert fit_best(points, np.tile([0.1, -0.1], 3)).error == pytest.approx(0.1)


@pytest.mark.parametrize(
    "rows",
    [
        list(product(np.linspace(1, 2, 21), [1, 2])),
        list(product([1, 1.5, 2], repeat=3)),
        list(product([1, 2, 4, 8, 16, 32, 64], [1, 2, 3])),
        [[1], [1.2], [2]],
        1 + cube(30, 2, seed=1),
        1 + cube(200, 6, seed=1),
        1 + cube(60, 6, seed=2),
    ],
)
def test_an_ordinary_table_covers_its_box_with_the_corners(rows):
    rows = np.array(rows, dtype=float)
    low, high = rows.min(axis=0), rows.max(axis=0)
    corners = np.array(list(product(*zip(low, high, strict=True))))
    designs = np.vstack([corners, low + (high - low) * cube(500, len(low), seed=5)])
    is_far, is_amid_failures = Coverage.of(rows, rows[:0]).holes(designs)
    assert not (is_far | is_amid_failures).any()


@pytest.mark.parametrize("count", [5, 50])
def test_rows_along_a_diagonal_cover_that_diagonal_alone(count):
    rows = np.linspace([1, 10], [2, 30], count)
    is_far, _ = Coverage.of(rows, NO_FAILURES).holes(np.array([[1.3, 16], [1.3, 22], [2, 10]]))
    assert is_far.tolist() == [False, True, True]


def test_a_gap_in_the_rows_is_not_covered():
    rows = np.array([*np.arange(1, 3, 0.25), *np.arange(9, 11, 0.25)])[:, None]
    is_far, _ = Coverage.of(rows, rows[:0]).holes(np.array([[2.1], [6], [9.1]]))
    assert is_far.tolist() == [False, True, False]


def test_several_failed_solves_make_a_hole_but_one_does_not():
    grid = np.array(list(product(range(1, 8), repeat=2)), dtype=float)
    has_failed = (grid <= 2).all(axis=1) | (grid == 5).all(axis=1)
    coverage = Coverage.of(grid[~has_failed], grid[has_failed])
    _, is_amid_failures = coverage.holes(np.array([[1.5, 1.5], [5, 5], [3, 3]]))
    assert is_amid_failures.tolist() == [True, False, False]
