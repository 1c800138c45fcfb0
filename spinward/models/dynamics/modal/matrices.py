"""M, D and K of the equations of motion on any supports: M q'' + D q' + K q = f.

Where orbits are circular, q is x + iy, which counts as one plane. Otherwise there are two planes,
and q is all of x and then all of y.

Many solvers work on cases. A case is one design at one speed and one frequency, so `designs` holds
an index into the system for each case, and a design may appear in many.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Complexes, Floats, Ints
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import Route

Matrices = NDArray[Any]
"""Real in x and y, and complex in x + iy."""

# How many matrix entries to hold at a time.
_CHUNK_ENTRIES = 200_000


def plane_count(system: System) -> int:
    """2 for x and y, or 1 for x + iy."""
    return 2 if system.route == Route.ELLIPTIC else 1


def quarter_turn(system: System) -> Matrices:
    """J, which turns a deflection by 90° in the direction of spin: (planes, planes)."""
    if plane_count(system) == 2:
        return np.array([[0.0, -1], [1, 0]])
    return np.array([[1j]])


def forward_circle(system: System) -> Complexes:
    """The amplitudes of exp(iΩt) on a unit forward circle, (planes,). x and y are the real part."""
    if plane_count(system) == 2:
        return np.array([1, -1j])
    return np.ones(1, complex)


def whirl_circles(motion: Complexes) -> Complexes:
    """Split an orbit into its forward circle (x + iy)/2 and its backward circle (x − iy)/2.

    They add up to x = Re[(forward + backward) exp(iωt)] and y = Im[(forward − backward) exp(iωt)].

    Parameters
    ----------
    motion
        Complex amplitudes of q in any unit, (planes, …).

    Returns
    -------
    The circles' amplitudes, in the same shape. One plane has the forward circle alone.
    """
    if len(motion) == 1:
        return motion
    x, y = motion
    return np.array([(x + 1j * y) / 2, (x - 1j * y) / 2])


def support_corrections(
    system: System, designs: Ints, speed: Floats, frequency: Floats
) -> Matrices:
    """What each spring adds to the system's own K, D and M, which hold only a typical stiffness.

    Parameters
    ----------
    system, designs, speed, frequency
        As in `system_matrices`.

    Returns
    -------
    Stiffness, damping and mass in SI, stacked: (3, cases, springs, planes, planes).
    """
    corrections = system.springs.coefficients(designs, speed, frequency)
    for direction in range(2):
        corrections[0, :, :, direction, direction] -= system.stiffness[designs]
    if plane_count(system) == 2:
        return corrections
    direct = corrections[..., :1, :1]
    cross_coupled = corrections[..., 1:, :1]
    return direct + 1j * cross_coupled


def system_matrices(
    system: System, designs: Ints, speed: Floats, frequency: Floats
) -> tuple[Matrices, Matrices, Matrices]:
    """The dense matrices, with the `support_corrections` Δk, c and m of springs with the rows b.

        M = M₀ + Σ m bᵀb        D = Σ c bᵀb − Ω J G        K = I + Σ Δk bᵀb

    Each term of the `shaft_damping` adds to D, and one that spins adds to K too.

    Parameters
    ----------
    system
        All designs.
    designs, speed, frequency
        Each (cases,): which design, its speed Ω, and the frequency at which its supports are read,
        in rad/s.

    Returns
    -------
    M in s², D in s, and K, each (cases, planes × modes, planes × modes).
    """
    cases = len(designs)
    planes = plane_count(system)
    modes = system.mode_count
    corrections = support_corrections(system, designs, speed, frequency)
    spring_rows = system.spring_rows[designs]
    matrices = np.zeros((3, cases, planes, modes, planes, modes), corrections.dtype)
    for matrix, correction in zip(matrices, corrections, strict=True):
        for row_plane, column_plane in np.ndindex(planes, planes):
            coefficients = correction[..., row_plane, column_plane]
            springs = np.flatnonzero(coefficients.any(axis=0))  # Most are 0, and are skipped.
            if len(springs):
                rows = spring_rows[:, springs]
                weighted = rows.mT * coefficients[:, None, springs]
                matrix[:, row_plane, :, column_plane] = weighted @ rows

    stiffness, damping, mass = matrices
    gyroscopic = system.gyroscopic[designs]
    rotor_mass = gyroscopic + system.eigenvalues[designs, None] * np.eye(modes)
    turn = quarter_turn(system)
    for plane in range(planes):
        other = planes - 1 - plane  # J couples x with y, or x + iy with itself.
        stiffness[:, plane, :, plane] += np.eye(modes)
        damping[:, plane, :, other] -= (turn[plane, other] * speed)[:, None, None] * gyroscopic
        mass[:, plane, :, plane] += rotor_mass
    if system.shaft_damping is not None:
        for term, per_velocity, per_turn in system.shaft_damping.forces(speed, frequency):
            matrix = term.matrix[designs]
            for plane in range(planes):
                other = planes - 1 - plane
                damping[:, plane, :, plane] += per_velocity[:, None, None] * matrix
                circulatory = turn[plane, other] * per_turn
                stiffness[:, plane, :, other] -= circulatory[:, None, None] * matrix
    shape = (cases, planes * modes, planes * modes)
    return mass.reshape(shape), damping.reshape(shape), stiffness.reshape(shape)


def dynamic_stiffness(system: System, designs: Ints, speed: Floats, roots: Complexes) -> Complexes:
    """s²M + sD + K, with the supports read at the frequency |Im s|.

    Parameters
    ----------
    system, designs, speed
        As in `system_matrices`.
    roots
        s in 1/s, (cases,).

    Returns
    -------
    The matrices, (cases, planes × modes, planes × modes).
    """
    return combine(system_matrices(system, designs, speed, np.abs(roots.imag)), roots)


def combine(terms: tuple[Matrices, Matrices, Matrices], roots: Complexes) -> Complexes:
    """s²M + sD + K, of `system_matrices` and a root s in 1/s for each case."""
    mass, damping, stiffness = terms
    s = roots[:, None, None]
    matrix = s * mass  # The rest is summed in place, for speed.
    matrix += damping
    matrix *= s
    matrix += stiffness
    return matrix


def cases_per_chunk(system: System) -> int:
    """For how many cases to hold dense matrices at a time, so that memory stays bounded."""
    size = plane_count(system) * system.mode_count
    return max(1, _CHUNK_ENTRIES // (size + 1) ** 2)
