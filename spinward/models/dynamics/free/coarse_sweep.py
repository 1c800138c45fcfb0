"""Critical speeds on any supports, from a short sweep in a small basis.

The sweep starts on a `coarse_grid`, and halves its intervals until `sweep_intervals` calls them
settled. Newton's method then finds each crossing in a larger basis.

A design is proven only if no interval is left in doubt, and each crossing has led to a root of its
own, inside its interval. Any other design takes the full `frequency_sweep`.
"""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, insert, ragged, replace_rows, take
from spinward.models.dynamics.free.coarse_grid import coarse_grid
from spinward.models.dynamics.free.crossing_newton import refine_crossings
from spinward.models.dynamics.free.eigenvalues import is_vibration, sort_by_frequency
from spinward.models.dynamics.free.frequency_sweep import ranked_roots, swept_criticals
from spinward.models.dynamics.free.general_eigenproblem import null_vectors
from spinward.models.dynamics.free.rayleigh_iteration import is_duplicate
from spinward.models.dynamics.free.sweep_intervals import Intervals, Points, intervals_between
from spinward.models.dynamics.modal.matrices import plane_count
from spinward.models.dynamics.modal.ranked_basis import NestedSystems
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.support_bounds import sample_supports
from spinward.models.dynamics.modal.system import System

# The sweep goes this far beyond the top, so that the basis' error hides no critical just below it.
_BEYOND_TOP = 1.05
# What the small basis may leave out, at the first try and at the second.
_TOLERANCES = (8e-3, 1e-4)
# The last step of Newton's method in each basis, as a share of the frequency.
_COARSE_STEP = 1e-2
_FINE_STEP = 1e-6


def general_criticals(system: System, top_speed: Floats, order: float = 1.0) -> Complexes:
    """The root at each critical speed: by the short sweep, or else by the full one.

    Parameters
    ----------
    system, top_speed, order
        As in `frequency_sweep.swept_criticals`.

    Returns
    -------
    Roots in 1/s, (designs, criticals), lowest first and padded with NaN.
    """
    roots: Complexes = np.empty((len(system), 0), complex)
    pending = np.arange(len(system))
    for tolerance in _TOLERANCES:
        try:
            found, is_proven = coarse_criticals(system, top_speed[pending], order, tolerance)
        except np.linalg.LinAlgError:  # That is no verdict on a design. The full sweep gives one.
            break
        roots = replace_rows(roots, pending, found)
        if is_proven.all():
            return sort_by_frequency(roots)
        system = take(system, np.flatnonzero(~is_proven))
        pending = pending[~is_proven]
    reduced = reduce_system(system, max(order, 1) * top_speed[pending])
    found = swept_criticals(reduced, top_speed[pending], order)
    return sort_by_frequency(replace_rows(roots, pending, found))


def coarse_criticals(
    system: System, top_speed: Floats, order: float, tolerance: float = _TOLERANCES[0]
) -> tuple[Complexes, Bools]:
    """The roots that one short sweep finds, unsorted, and for which designs those are all."""
    grid = coarse_grid(system, _BEYOND_TOP * top_speed, order, tolerance)
    systems = grid.systems
    points = _evaluate(systems, grid.designs, grid.log_frequency, grid.is_steep, order)
    intervals = intervals_between(points)
    halved = take(intervals, np.flatnonzero(intervals.needs_halving()))
    while len(halved.designs):
        middles = (halved.lower.log_frequency + halved.upper.log_frequency) / 2
        added = _evaluate(systems, halved.designs, middles, halved.is_steep, order)
        points = insert(points, halved.upper_index, added)
        intervals = intervals_between(points)
        halved = take(intervals, np.flatnonzero(intervals.needs_halving()))
    is_proven = np.ones(len(system), bool)
    is_proven[intervals.designs[intervals.is_in_doubt()]] = False
    last = take(intervals, np.flatnonzero(np.diff(intervals.designs, append=len(system))))
    is_proven[last.designs[last.may_cross_before(np.log(order * top_speed[last.designs]))]] = False

    intervals = take(intervals, np.flatnonzero(is_proven[intervals.designs]))
    rows, starts, shapes = _starts(systems.coarse, intervals, order)
    designs = intervals.designs[rows]
    roots, shapes = _refine(systems, designs, starts, shapes, order)
    is_inside = take(intervals, rows).contains(np.log(abs(roots.imag)))
    is_proven[designs[~is_inside | is_duplicate(designs, roots, shapes)]] = False

    is_critical = is_vibration(roots) & (abs(roots.imag) <= order * top_speed[designs])
    return ragged(designs[is_critical], roots[is_critical], len(system)), is_proven


def _evaluate(
    systems: NestedSystems, designs: Ints, log_frequency: Floats, is_steep: Bools, order: float
) -> Points:
    frequency = np.exp(log_frequency)
    speed = frequency / order
    distances, roots = ranked_roots(systems.coarse, designs, speed, frequency)
    least_stiffness = sample_supports(systems.fine, designs, speed, frequency).least_stiffness()
    error = systems.coarse_error[designs] / least_stiffness.clip(1e-300)
    error[least_stiffness <= 0] = np.inf
    return Points(designs, log_frequency, error, is_steep, distances, roots)


def _refine(
    systems: NestedSystems, designs: Ints, starts: Complexes, shapes: Complexes, order: float
) -> tuple[Complexes, Complexes]:
    """Newton's method in the small basis, where steps are cheap, and then in the larger one."""
    roots, shapes = refine_crossings(systems.coarse, designs, starts, shapes, order, _COARSE_STEP)
    planes = plane_count(systems.coarse)
    by_plane = shapes.reshape(len(roots), planes, systems.coarse.mode_count)
    by_plane = by_plane @ systems.coarse_modes[designs].mT
    shapes = by_plane.reshape(len(roots), planes * systems.fine.mode_count)
    return refine_crossings(systems.fine, designs, roots, shapes, order, _FINE_STEP)


def _starts(
    system: System, intervals: Intervals, order: float
) -> tuple[Ints, Complexes, Complexes]:
    """The interval of each crossing, and estimates of its root and its shape."""
    at_lower_end, at_upper_end = intervals.vibrating_crossings()
    rows, _ = np.nonzero(at_lower_end)
    lower = take(intervals.lower, rows)
    upper = take(intervals.upper, rows)
    above_zero = intervals.lower.distances[at_lower_end]
    share = above_zero / (above_zero - intervals.upper.distances[at_upper_end])
    crossing = np.exp(lower.log_frequency + share * intervals.widths[rows, 0])

    # Ranks may swap within an interval, so all its roots come from one end: the nearer on average.
    is_upper_nearer = np.bincount(rows, share - 0.5)[rows] > 0
    frequency = np.exp(np.where(is_upper_nearer, upper.log_frequency, lower.log_frequency))
    roots = np.where(
        is_upper_nearer, intervals.upper.roots[at_upper_end], intervals.lower.roots[at_lower_end]
    )
    if plane_count(system) == 2:  # Both roots of a conjugate pair are the same mode.
        roots = np.where(roots.imag < 0, roots.conj(), roots)
    shapes = null_vectors(system, lower.designs, frequency / order, frequency, roots)
    starts = roots.real + 1j * np.sign(roots.imag) * crossing
    return rows, starts, shapes
