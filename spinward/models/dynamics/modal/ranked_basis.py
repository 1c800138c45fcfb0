"""All directions of motion, ranked by how much a root below some frequency can move in them.

The slow modes come first. A root moves in the other, fast modes only as far as the supports' forces
and the slow modes' gyroscopic moments push it. With those loads L, and the fast modes' inertia A of
a forward or a backward whirl, that motion is a series in L, AL, A²L and so on. Its Gramian

    P = L Lᵀ + mean of A P A over both whirls

has the directions as its eigenvectors, and the squares of their amplitudes as its eigenvalues. The
shaft's own damping is a further load, and a further A.

The leading directions make a basis of any size. The relative error of a root within it is about the
sum of the squared amplitudes that it leaves out, so that error is known without a larger solve.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal.projection import diagonalising_modes, in_modes
from spinward.models.dynamics.modal.support_bounds import sampled_springs
from spinward.models.dynamics.modal.system import System

# A mode is slow up to this multiple of the radius. Each term of the series is then at most half the
# one before it, and far less in any direction that is new.
_SLOW_MODE_RATIO = 1.4
_TERMS = 8
# A stronger spring is as good as rigid, and would only cost the Gramian its digits.
_LARGEST_SHARE = 100.0
# What the larger basis may leave out, as a sum of squared amplitudes.
_FINE_TOLERANCE = 1e-7
# The bound on a root's error, over that sum. It allows for the resonance of what is left out.
_ERROR_FACTOR = 2


@dataclass(frozen=True)
class NestedSystems:
    """The same designs in a small basis, and in a larger one that includes it.

    Attributes
    ----------
    coarse
        Small enough for a sweep of dense eigensolves.
    fine
        Its roots are those of the whole system, to about 1e-8.
    coarse_modes
        The modes of `coarse` in those of `fine`: (designs, fine modes, coarse modes).
    coarse_error
        About the most by which a root of `coarse` is off, as a share of |s|: (designs,). That is
        for a K of 1, and grows as its inverse where the supports are softer.
    """

    coarse: System
    fine: System
    coarse_modes: Floats
    coarse_error: Floats


def nested_systems(
    system: System, radius: Floats, speed: Floats, spring_shares: Floats, tolerance: float
) -> NestedSystems:
    """Project a system on two bases that hold its roots up to |s| = `radius`.

    Parameters
    ----------
    system
        The designs.
    radius, speed
        The largest |s| in 1/s, and the highest speed in rad/s: each (designs,).
    spring_shares
        The largest `SupportSamples.dynamic_shares` in that range, (designs, springs).
    tolerance
        What the small basis may leave out, as a sum of squared amplitudes.
    """
    directions, squared_amplitudes = _ranked_directions(system, radius, speed, spring_shares)
    # For each size of basis, from none to all.
    left_out = np.pad(squared_amplitudes, ((0, 0), (0, 1)))[:, ::-1].cumsum(axis=1)[:, ::-1]
    coarse_size = int((left_out > tolerance).sum(axis=1).max())
    fine_size = int((left_out > _FINE_TOLERANCE).sum(axis=1).max())
    coarse_eigenvalues, coarse_modes = diagonalising_modes(system, directions[..., :coarse_size])
    fine_eigenvalues, fine_modes = diagonalising_modes(system, directions[..., :fine_size])
    return NestedSystems(
        coarse=in_modes(system, coarse_eigenvalues, coarse_modes),
        fine=in_modes(system, fine_eigenvalues, fine_modes),
        coarse_modes=fine_modes.mT @ coarse_modes,
        coarse_error=_ERROR_FACTOR * left_out[:, coarse_size],
    )


def _ranked_directions(
    system: System, radius: Floats, speed: Floats, spring_shares: Floats
) -> tuple[Floats, Floats]:
    """Orthonormal columns, and the square of each one's amplitude: infinite for a slow mode."""
    mass = radius[:, None, None] ** 2 * system.mass
    gyroscopic = (radius * speed)[:, None, None] * system.gyroscopic
    backward_inertia, modes = np.linalg.eigh(mass + gyroscopic)
    # Eigenvalues ascend, so the fast modes come first. One mode at least is slow.
    fast_count = int((backward_inertia < _SLOW_MODE_RATIO**-2).sum(axis=1).min())
    fast_count = min(fast_count, system.mode_count - 1)
    fast_modes = modes[..., :fast_count]
    forward_inertia = fast_modes.mT @ (mass - gyroscopic) @ modes

    rows = system.spring_rows[:, sampled_springs(system)]
    lengths = np.linalg.norm(rows, axis=2).clip(1e-300)
    support_loads = rows * (spring_shares.clip(max=_LARGEST_SHARE) / lengths)[..., None]
    gyroscopic_loads = forward_inertia[..., fast_count:]
    loads = np.concatenate([(support_loads @ fast_modes).mT, gyroscopic_loads], axis=2)
    factors = [forward_inertia[..., :fast_count]]
    if system.shaft_damping is not None:
        losses = sum(system.shaft_damping.loss_stiffnesses(np.maximum(radius, speed)))
        losses = fast_modes.mT @ losses @ modes
        loads = np.concatenate([loads, losses[..., fast_count:]], axis=2)
        # A strong damper holds the motion back, so its terms do not grow as its size says.
        size = np.linalg.eigvalsh(losses[..., :fast_count]).max(axis=1, initial=0)
        scale = np.maximum(size * _SLOW_MODE_RATIO**2, 1)
        factors.append(losses[..., :fast_count] / scale[:, None, None])

    backward = backward_inertia[:, :fast_count]  # It is diagonal.
    backward_products = backward[:, :, None] * backward[:, None]
    first_term = loads @ loads.mT
    gramian = first_term
    for _ in range(_TERMS - 1):
        further_terms = backward_products * gramian
        for factor in factors:
            further_terms += factor @ gramian @ factor
        gramian = first_term + further_terms / 2

    squared_amplitudes = np.full(backward_inertia.shape, np.inf)
    squared_amplitudes[:, :fast_count], fast_directions = np.linalg.eigh(gramian)
    modes[..., :fast_count] = fast_modes @ fast_directions
    return modes[..., ::-1], squared_amplitudes[:, ::-1].clip(0)
