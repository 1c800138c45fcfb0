"""The fewest coordinates in which a design's run-up can be integrated.

They are its slow modes, and the main directions of its steady response beyond those (a proper
orthogonal decomposition). A basis is accepted once it gives the whole design's steady response.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, take
from spinward.models.dynamics.forced.unbalance_response import (
    deflections,
    spring_forces,
    steady_response,
)
from spinward.models.dynamics.free.eigenvalues import speeds_around
from spinward.models.dynamics.modal.projection import project
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.ritz_basis import LEAST_SLOW_EIGENVALUE
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import Route

# What a basis may change of the steady orbit and force, at any of the speeds that are checked.
_TOLERANCE = 3e-4
# Near an antiresonance that is a share of this much of the largest value at the lower speeds.
_LEAST_SCALE = 0.1
# Speeds to check: as shares of the top speed, and in half widths from each critical.
_SPEED_SHARES = np.geomspace(0.02, 1, 16)
_HALF_WIDTHS = np.array([-1.0, 1.0])
# How many directions to try beside the slow modes.
_MOST_DIRECTIONS = 3
# The tolerance of `reduce_system`, which serves where none of those bases does.
_SERIES_TOLERANCE = 1e-3


def reduced_for_passage(
    system: System, frame_springs: Sequence[int], roots: Complexes, top_speed: Floats
) -> Iterator[tuple[Ints, System]]:
    """Split the designs by the size of the basis that they need.

    Parameters
    ----------
    system
        The designs, each with one unbalance.
    frame_springs
        The springs that lead into the frame.
    roots
        Those at the critical speeds, in 1/s, (designs, criticals), padded with NaN.
    top_speed
        In rad/s, (designs,).

    Yields
    ------
    The indices of some designs, and their reduced system.
    """
    is_pending = np.ones(len(system), bool)
    # Elsewhere the check is dear, or is blind to the damping that spins.
    if system.route == Route.FAST and not system.has_shaft_damping and system.mode_count:
        top = top_speed[:, None]
        speeds = np.hstack([top * _SPEED_SHARES, speeds_around(roots, _HALF_WIDTHS)])
        speeds = np.sort(np.where((speeds > 0) & (speeds < top), speeds, top), axis=1)
        directions, slow_counts = _ranked_directions(system, speeds)
        exact = _orbit_and_force(system, frame_springs, speeds)
        scale = np.maximum(abs(exact), _LEAST_SCALE * np.maximum.accumulate(abs(exact), axis=2))
        for size in range(slow_counts.min() + 1, slow_counts.max() + _MOST_DIRECTIONS + 1):
            is_due = (slow_counts < size) & (size <= slow_counts + _MOST_DIRECTIONS)
            rows = np.flatnonzero(is_pending & is_due)
            if len(rows) == 0:
                continue
            reduced = project(take(system, rows), directions[rows, :, :size])
            error = abs(_orbit_and_force(reduced, frame_springs, speeds[rows]) - exact[rows])
            agrees = np.flatnonzero((error <= _TOLERANCE * scale[rows]).all(axis=(1, 2)))
            if len(agrees):
                is_pending[rows[agrees]] = False
                yield rows[agrees], take(reduced, agrees)
    rows = np.flatnonzero(is_pending)
    if len(rows):
        yield rows, reduce_system(take(system, rows), top_speed[rows], _SERIES_TOLERANCE)


def _ranked_directions(system: System, speeds: Floats) -> tuple[Floats, Ints]:
    """Orthonormal columns, the slow modes and then the most needed, and how many are slow."""
    inertia = speeds[:, -1, None, None] ** 2 * (system.mass + system.gyroscopic)
    eigenvalues, modes = np.linalg.eigh(inertia)
    is_slow = eigenvalues >= LEAST_SLOW_EIGENVALUE
    # In those modes, each response at unit length, without its slow part.
    shapes = steady_response(system, modes.mT, speeds)[0, :, 0]
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-300
    shapes[is_slow] = 0
    shapes[..., :-1] *= (speeds[:, :-1] < speeds[:, -1:])[:, None]  # The top speed counts once.
    weights = (shapes @ shapes.conj().mT).real
    weights += speeds.shape[1] * is_slow[:, None] * np.eye(system.mode_count)
    _, ranked = np.linalg.eigh(weights)
    return modes @ ranked[..., ::-1], is_slow.sum(axis=1)


def _orbit_and_force(system: System, frame_springs: Sequence[int], speeds: Floats) -> Complexes:
    """The steady deflection at the probe, and the force into the frame: (designs, 2, speeds)."""
    orbit = deflections(system, speeds)[0, :, 0, 0]
    force = spring_forces(system, speeds)[0, :, 0][:, frame_springs].sum(axis=1)
    return np.stack([orbit, force], axis=1)
