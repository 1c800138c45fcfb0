"""Roots whose frequency is the one at which the supports are read, by a sweep of that frequency.

At a fixed speed these are the modes of supports that depend on frequency. With the speed tied to
the frequency they are the critical speeds.

Each root s = σ + iω has a distance from the region {|ω| ≤ f, |s| ≤ 2.5 f}, whose straight edges
hold all roots that vibrate at the frequency f:

    distance = ln [max(|ω|, |s|/2.5) / f]

Sorted, those distances are continuous in f, however the modes cross, merge or become overdamped. So
their zeros are all the answers, and no mode has to be followed.
"""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, ragged
from spinward.models.dynamics.free.eigenvalues import is_vibration, sort_by_frequency
from spinward.models.dynamics.free.general_eigenproblem import all_roots
from spinward.models.dynamics.free.root_finding import find_all_zeros
from spinward.models.dynamics.modal.matrices import plane_count
from spinward.models.dynamics.modal.system import System

_TOLERANCE = 1e-10
CRITICAL_STEPS_PER_OCTAVE = 3
# It exceeds |s|/|ω| = 2.29 of the most damped root that counts as vibration.
_REGION_RADIUS = 2.5
# The distance of a root that is infinite, and less that of one which is 0.
_FARTHEST = 40
# Distances that differ by less than this are equal.
_TIE = 1e-9
# The even grid reaches down to the lowest natural frequency over this.
_GRID_MARGIN = 3
# Supports may be far softer at a low speed or frequency than they are on average. So a few more
# points lie below the even grid, by these factors.
_BELOW_GRID = np.array([3, 10, 100, 1e4])


def swept_criticals(system: System, top_speed: Floats, order: float = 1.0) -> Complexes:
    """The root at each critical speed of an order, on any supports.

    Parameters
    ----------
    system
        The designs.
    top_speed
        Up to which to search, in rad/s, (designs,).
    order
        The frequency of the excitation over the speed.

    Returns
    -------
    Roots in 1/s, (designs, criticals), lowest first and padded with NaN.
    """
    grid = critical_grid(system, top_speed, order)
    designs = np.arange(len(system))
    no_speed = np.zeros(len(designs))
    return _consistent_roots(system, designs, no_speed, 1 / order, grid, _TOLERANCE)


def critical_grid(system: System, top_speed: Floats, order: float) -> Floats:
    """The `log_frequency_grid` that `swept_criticals` starts from."""
    knots = np.append(order * system.springs.speed_knots, system.springs.frequency_knots)
    return log_frequency_grid(
        system.frequency_scale, order * top_speed, knots, CRITICAL_STEPS_PER_OCTAVE
    )


def swept_modes(
    system: System,
    designs: Ints,
    speed: Floats,
    top_frequency: Floats,
    tolerance: float = _TOLERANCE,
) -> Complexes:
    """The modes at fixed speeds, each with the supports read at its own frequency.

    Parameters
    ----------
    system
        All designs.
    designs, speed, top_frequency
        Each (cases,): which design, its speed, and up to which frequency to search, in rad/s.
    tolerance
        On the logarithm of a frequency.

    Returns
    -------
    Roots in 1/s, (cases, modes), lowest first and padded with NaN.
    """
    knots = system.springs.frequency_knots
    grid = log_frequency_grid(system.frequency_scale[designs], top_frequency, knots, 1)
    return _consistent_roots(system, designs, speed, 0.0, grid, tolerance)


def log_frequency_grid(
    frequency_scale: Floats, top_frequency: Floats, knots: Floats, steps_per_octave: int
) -> Floats:
    """The frequencies that a sweep starts from.

    Parameters
    ----------
    frequency_scale, top_frequency
        About the lowest natural frequency, and the highest to search, in rad/s, (cases,).
    knots
        Frequencies at which a table may bend, in rad/s, (knots,).
    steps_per_octave
        The density of the even part of the grid.

    Returns
    -------
    Their natural logarithms, (cases, points), unsorted. A short row repeats its top.
    """
    top = np.log(top_frequency)[:, None]
    bottom = np.minimum(np.log(frequency_scale)[:, None], top) - np.log(_GRID_MARGIN)
    step = np.log(2) / steps_per_octave
    count = int((top - bottom).max() / step) + 2
    even = top - step * np.arange(count)
    even = np.where(even > bottom - step, even, top)
    below = bottom - np.log(_BELOW_GRID)
    at_knots = np.minimum(np.log(knots[knots > 0]), top)
    return np.concatenate([even, below, at_knots], axis=1)


def ranked_roots(
    system: System, designs: Ints, speed: Floats, frequency: Floats
) -> tuple[Floats, Complexes]:
    """The distances of the module's docstring in ascending order, and their roots in 1/s.

    Parameters
    ----------
    system, designs, speed, frequency
        As in `all_roots`.

    Returns
    -------
    Two tables, (cases, roots). A conjugate pair in x and y counts once.
    """
    roots = all_roots(system, designs, speed, frequency)
    ratio = np.maximum(abs(roots.imag), abs(roots) / _REGION_RADIUS) / frequency[:, None]
    distance = np.fmin(np.log(ratio + 1e-300), _FARTHEST).clip(-_FARTHEST)
    # The two roots of a conjugate pair are neighbours, so every other one counts each once.
    order = distance.argsort(axis=1)[:, :: plane_count(system)]
    return np.take_along_axis(distance, order, 1), np.take_along_axis(roots, order, 1)


def _consistent_roots(
    system: System,
    designs: Ints,
    speed: Floats,
    speed_per_frequency: float,
    grid: Floats,
    tolerance: float,
) -> Complexes:
    """The roots with |ω| = f, where each case turns at `speed` + `speed_per_frequency` · f."""

    def ranked_at(cases: Ints, log_frequency: Floats) -> tuple[Floats, Complexes]:
        frequency = np.exp(log_frequency)
        spin = speed[cases] + speed_per_frequency * frequency
        return ranked_roots(system, designs[cases], spin, frequency)

    def distances(cases: Ints, log_frequency: Floats) -> Floats:
        return ranked_at(cases, log_frequency)[0]

    grid_cases = np.arange(len(designs)).repeat(grid.shape[1])
    cases, ranks, log_frequency = find_all_zeros(distances, grid_cases, grid.ravel(), tolerance)
    roots: Complexes = np.empty(0, complex)
    if len(cases):
        distance, candidates = ranked_at(cases, log_frequency)
        roots = _root_of_rank(distance, candidates, ranks)
    # A zero may also lie on the region's round edge, where a root is all but overdamped.
    on_straight_edge = abs(abs(roots.imag) / np.exp(log_frequency) - 1) < 1e3 * tolerance
    valid = is_vibration(roots) & on_straight_edge
    return sort_by_frequency(ragged(cases[valid], roots[valid], len(designs)))


def _root_of_rank(distance: Floats, roots: Complexes, ranks: Ints) -> Complexes:
    """One root of each row. Roots of one frequency, as at rest, rank by direction and damping."""
    rows = np.arange(len(ranks))
    distance_of_rank = distance[rows, ranks, None]
    is_tied = abs(distance - distance_of_rank) < _TIE
    levelled = np.where(is_tied, distance_of_rank, distance)
    order = np.lexsort((-roots.real, roots.imag > 0, levelled))
    return roots[rows, order[rows, ranks]]
