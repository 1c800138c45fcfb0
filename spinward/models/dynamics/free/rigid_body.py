"""The modes of a machine that can move without strain: see `structure.hanging`.

Each such motion is a mode in x and one in y, with a frequency of 0. Spin turns one of a tilt's two
into the nutation, a forward whirl at the speed times the polar over the diametral inertia.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, widen
from spinward.errors import SolveError
from spinward.models.dynamics.free.eigenvalues import is_vibration, sort_by_frequency
from spinward.models.dynamics.free.modes import lowest_modes
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import STATIC_FREQUENCY

# A root under this share of the `frequency_scale` is 0, and so is an eigenvalue of K under its
# square.
_ZERO_ROOT = 1e-3
# A free motion with less than this share of the inertia of another has none.
_MASSLESS = 1e-12
# A nutation has more than this share of its kinetic energy in the free motions.
_RIGID_SHARE = 0.5


@dataclass(frozen=True)
class FreeModes:
    """The lowest modes of designs that are not held.

    Attributes
    ----------
    system
        A reduced system that has them.
    roots
        Those that are not 0, in 1/s: (designs, modes), lowest first and padded with NaN.
    is_nutation
        Which of them belong to rigid-body modes.
    still_shapes
        For each design, the shapes of its modes of frequency 0, in modal coordinates:
        (those modes, x or y, the system's modes).
    """

    system: System
    roots: Complexes
    is_nutation: Bools
    still_shapes: list[Floats]


def lowest_free_modes(system: System, speed: Floats, count: int) -> FreeModes:
    """`count` modes with a frequency, and all without one, at each design's speed in rad/s.

    Raises
    ------
    SolveError
        If a motion has neither stiffness nor inertia.
    """
    planes = matrices.plane_count(system)
    free_count = 0
    for design in range(len(system)):
        free_count = max(free_count, _free_motions(system, design, speed[design]).shape[1])
    # Rounding may make each root of 0 look like a very slow vibration.
    reduced, roots = lowest_modes(system, speed, count + 2 * free_count // planes)
    least_root = _ZERO_ROOT * reduced.frequency_scale
    roots = sort_by_frequency(np.where(abs(roots) > least_root[:, None], roots, np.nan))
    roots = widen(roots, count)[:, :count]

    is_nutation = np.zeros(roots.shape, bool)
    still_shapes = []
    for design in range(len(system)):
        free = _free_motions(reduced, design, speed[design])
        mass, damping, _ = _static_matrices(reduced, design, speed[design])
        rates = np.linalg.solve(free.T @ mass @ free, free.T @ damping @ free)
        rigid_roots = -np.linalg.eigvals(rates)
        rigid_roots = rigid_roots[abs(rigid_roots) > least_root[design]].astype(complex)
        nutations = int(is_vibration(rigid_roots).sum()) // planes
        if nutations:
            shares = _rigid_shares(reduced, design, speed[design], roots[design], free)
            most_rigid = np.argsort(-shares)[:nutations]
            is_nutation[design, most_rigid] = shares[most_rigid] > _RIGID_SHARE
        shapes = _in_x_and_y(free, planes)
        still_shapes.append(shapes[: len(shapes) - nutations])
    return FreeModes(reduced, roots, is_nutation, still_shapes)


def _static_matrices(system: System, design: int, speed: float) -> list[matrices.Matrices]:
    """M, D and K of one design, with its supports read at a frequency of 0."""
    stacked = matrices.system_matrices(
        system, np.array([design]), np.array([speed]), np.array([STATIC_FREQUENCY])
    )
    return [matrix[0] for matrix in stacked]


def _free_motions(system: System, design: int, speed: float) -> Floats:
    """The motions that meet no stiffness, as columns: (planes × modes, motions)."""
    mass, _, stiffness = _static_matrices(system, design, speed)
    _, singular_values, directions = np.linalg.svd(stiffness.real)
    free = directions[singular_values < _ZERO_ROOT**2].T
    inertias, mixtures = np.linalg.eigh(free.T @ mass.real @ free)
    if (inertias <= _MASSLESS * abs(mass).max()).any():
        raise SolveError(
            "A part that is not held by its supports has no inertia, so it has no modes. Give the "
            "shaft its mass, or each body a diametral_inertia."
        )
    return np.asarray(free @ mixtures)


def _rigid_shares(
    system: System, design: int, speed: float, roots: Complexes, free: Floats
) -> Floats:
    """The share of each mode's kinetic energy that the `free` motions hold, or 0 for padding."""
    mass = _static_matrices(system, design, speed)[0].real
    found = np.flatnonzero(np.isfinite(roots))
    dynamic_stiffness = matrices.dynamic_stiffness(
        system, np.full(len(found), design), np.full(len(found), speed), roots[found]
    )
    shapes = np.linalg.svd(dynamic_stiffness)[2][:, -1].conj().T
    momenta = free.T @ mass @ shapes
    rigid_energy = (momenta.conj() * np.linalg.solve(free.T @ mass @ free, momenta)).sum(axis=0)
    energy = (shapes.conj() * (mass @ shapes)).sum(axis=0)
    shares = np.zeros(len(roots))
    shares[found] = rigid_energy.real / energy.real
    return shares


def _in_x_and_y(free: Floats, planes: int) -> Floats:
    """The `free` motions as (motions, x or y, modes). Each of x + iy counts once in both."""
    if planes == 2:
        return free.T.reshape(free.shape[1], 2, len(free) // 2)
    shapes = np.zeros((2 * free.shape[1], 2, len(free)))
    shapes[::2, 0] = free.T
    shapes[1::2, 1] = free.T
    return shapes
