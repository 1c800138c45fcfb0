"""Whirl that is slower than the spin: all that rotating damping can feed on passive supports.

At the onset of instability a root is s = iω. A loss factor is then exactly a complex stiffness, so
one eigensolve at each speed finds every root that may cross, with no sweep of the frequency.
"""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, chunks
from spinward.models.dynamics.free.continuation import NEUTRAL_GROWTH
from spinward.models.dynamics.free.eigenvalues import finite_reciprocals
from spinward.models.dynamics.free.root_finding import find_all_zeros
from spinward.models.dynamics.modal.matrices import cases_per_chunk, plane_count, system_matrices
from spinward.models.dynamics.modal.system import System

# The search starts from so many even speeds, and as many in a geometric series. That reaches down
# to the lowest natural frequency over the second number.
_GRID_SPEEDS = 13
_GRID_MARGIN = 2
# So many of the least stable roots are watched, so that one does not hide the rise of another.
_WATCHED_ROOTS = 3
_TOLERANCE = 1e-12
# As a share of the top speed, what stands in for rest, where no whirl is slower than the spin.
_NEARLY_AT_REST = 1e-9


def whirl_matrices(
    system: System, designs: Ints, speed: Floats, frequency: Floats
) -> tuple[Complexes, Complexes, Complexes]:
    """A₀, A₁ and A₂ of the dynamic stiffness A₀ + ωA₁ + ω²A₂, with loss factors as stiffnesses.

    The damping is C + H/f, so its values at two frequencies f tell C from H.

    Parameters
    ----------
    system, designs, speed
        As in `system_matrices`.
    frequency
        In rad/s, (cases,). With a table against frequency, the result holds at this one alone. With
        a rotating loss factor, it must be under the speed.

    Returns
    -------
    The matrices, each (cases, planes × modes, planes × modes).
    """
    mass, damping, stiffness = system_matrices(system, designs, speed, frequency)
    if not system.springs.depend_on_frequency:
        return stiffness + 0j, 1j * damping, -mass + 0j
    _, damping_at_half, _ = system_matrices(system, designs, speed, frequency / 2)
    loss_damper = damping_at_half - damping  # H/f
    hysteretic = frequency[:, None, None] * loss_damper
    return stiffness + 1j * hysteretic, 1j * (damping - loss_damper), -mass + 0j


def whirl_frequencies(system: System, designs: Ints, speed: Floats) -> Complexes:
    """The roots ω of the `whirl_matrices`, on supports without a table against frequency.

    Parameters
    ----------
    system, designs, speed
        As in `system_matrices`. The speeds must be above 0.

    Returns
    -------
    ω in rad/s, (cases, roots), unsorted, with NaN for infinite ones. A root with Im ω < 0 grows.
    Only those with 0 < Re ω < Ω belong to the machine.
    """
    size = plane_count(system) * system.mode_count
    roots = np.empty((len(designs), 2 * size), complex)
    for chunk in chunks(len(designs), cases_per_chunk(system)):
        matrices = whirl_matrices(system, designs[chunk], speed[chunk], speed[chunk] / 2)
        roots[chunk] = quadratic_roots(*matrices, speed[chunk])
    return roots


def quadratic_roots(
    constant: Complexes, linear: Complexes, quadratic: Complexes, speed: Floats
) -> Complexes:
    """Every ω at which A₀ + ωA₁ + ω²A₂ is singular: (cases, roots), with NaN for infinite ones.

    The companion matrix has the eigenvalues Ω/ω, so that a singular A₂ does no harm.
    """
    cases, size, _ = constant.shape
    scale = speed[:, None, None]
    trailing = np.concatenate([scale * linear, scale**2 * quadratic], axis=2)
    companion = np.zeros((cases, 2 * size, 2 * size), complex)
    companion[:, :size] = -np.linalg.solve(constant, trailing)
    companion[:, size:, :size] = np.eye(size)
    return scale[:, 0] * finite_reciprocals(np.linalg.eigvals(companion).astype(complex))


def excess_growth(roots: Complexes, speed: Floats) -> Floats:
    """Positive for slow whirl that grows, and continuous in the roots, which are (cases, roots)."""
    growth = -roots.imag / abs(roots) - NEUTRAL_GROWTH
    is_forward = roots.real / abs(roots)
    # A rotating loss factor sets in at full strength. A complex stiffness moves ω² along the
    # imaginary axis, so the real part says at which speed the mode would be neutral, within η²/8.
    neutral_frequency = np.sqrt((roots**2).real.clip(0))
    is_slow = 1 - neutral_frequency / speed[:, None]
    return np.asarray(np.fmax(np.min([growth, is_forward, is_slow], axis=0), -1))


def swept_onset(system: System, low_speed: Floats, top_speed: Floats) -> Floats:
    """The lowest speed at which slow whirl grows, by a sweep of dense eigensolves.

    Parameters
    ----------
    system
        Designs on passive supports without a table against frequency.
    low_speed, top_speed
        The range to search, in rad/s, (designs,). The top is above 0.

    Returns
    -------
    The speed in rad/s, (designs,), or infinity.
    """
    low = np.maximum(low_speed / top_speed, _NEARLY_AT_REST)
    bottom = np.clip(system.frequency_scale / _GRID_MARGIN / top_speed, low, 1)
    knots = system.springs.speed_knots / top_speed[:, None]
    even = np.linspace(low, 1, _GRID_SPEEDS, axis=1)
    geometric = np.geomspace(bottom, 1, _GRID_SPEEDS, axis=1)
    grid = np.hstack([even, geometric, knots]).clip(low[:, None], 1)

    def largest_growths(designs: Ints, share: Floats) -> Floats:
        speed = share * top_speed[designs]
        growth = excess_growth(whirl_frequencies(system, designs, speed), speed)
        return np.asarray(-np.sort(-growth, axis=1)[:, :_WATCHED_ROOTS])

    starts_unstable = largest_growths(np.arange(len(system)), low)[:, 0] > 0
    onset = np.where(starts_unstable, low_speed, np.inf)
    remaining = np.flatnonzero(~starts_unstable)
    if len(remaining):
        grid_designs = remaining.repeat(grid.shape[1])
        designs, _, shares = find_all_zeros(
            largest_growths, grid_designs, grid[remaining].ravel(), _TOLERANCE
        )
        np.minimum.at(onset, designs, shares * top_speed[designs])
    return onset
