"""Steady response on any supports, by solving for the forces in the supports alone.

On springs of their typical stiffness the machine is isotropic and undamped. Its forward whirl is
then uncoupled in the modes of M − G, and its backward whirl in those of M + G. With the eigenvalues
λ of either, the receptance between a row a and a load b is

    R(a, b) = Σ aₙ bₙ / (1 − Ω² λₙ)

All that the real supports add to that is a force F = Δ δ, of their stretches δ. So with their rows
b, and the stretches δ₀ that the unbalance gives without it (Woodbury's identity),

    [I + Δ R(b, b)] F = Δ δ₀

That has two unknowns for each spring, however many modes the shaft has, and is exact.
"""

import numpy as np

from spinward.arrays import Complexes, Floats, chunks
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System, backward_form

# On an undamped critical the correction for the supports would cancel infinity against infinity.
# Staying this far off costs about 1e-7 in rounding, and 1e-9 / 2ζ in the result.
NEAREST_TO_CRITICAL = 1e-9
# In rad/s. At rest there is no force, but a loss factor's damper would be 0/0.
LOWEST_FREQUENCY = 1e-12
# It keeps the equations regular even on an undamped critical.
_LEAST_LOSS = 1e-14
# How many numbers to work on at a time, so that they stay in the cache.
_CHUNK_ENTRIES = 600_000
# From xx, xy, yx and yy to the same four entries between the forward and the backward circle.
_TO_CIRCLES = np.array([[1, -1j, 1j, 1], [1, 1j, 1j, -1], [1, -1j, -1j, -1], [1, 1j, -1j, 1]]) / 2


def response_by_support_forces(system: System, rows: Floats, speeds: Floats) -> Complexes:
    """What some rows read from the response to each unbalance.

    Parameters
    ----------
    system, rows, speeds
        As in `unbalance_response.steady_response`.

    Returns
    -------
    Complex amplitudes, (planes, designs, unbalances, places, speeds).
    """
    designs, places, _ = rows.shape
    planes = matrices.plane_count(system)
    springs = system.active_springs
    unbalance_count = system.unbalances.shape[1]
    speed_count = speeds.shape[1]
    # The real and imaginary parts of u are loads of their own, so that the large product is real.
    spring_rows = system.spring_rows[:, springs]
    readers: Floats = np.concatenate([spring_rows, rows], axis=1)
    parts = [spring_rows, np.real(system.unbalances), np.imag(system.unbalances)]
    loads: Floats = np.concatenate(parts, axis=1, dtype=float)
    whirls = [(system.eigenvalues, readers, loads)]
    if planes == 2:
        backward = backward_form(system)
        whirls.append(
            (backward.eigenvalues, readers @ backward.modes, spring_rows @ backward.modes)
        )

    response = np.empty((planes, designs, unbalance_count, places, speed_count), complex)
    entries_per_design = 4 * planes * readers.shape[1] * loads.shape[1] * speed_count
    for chunk in chunks(designs, 1 + _CHUNK_ENTRIES // (entries_per_design + 1)):
        receptances = [
            _receptance(eigenvalues[chunk], left[chunk], right[chunk], speeds[chunk])
            for eigenvalues, left, right in whirls
        ]
        extra_stiffness = _extra_stiffness(system, chunk, speeds[chunk])
        circles = _circles(receptances, extra_stiffness, unbalance_count)
        circles *= speeds[chunk, :, None, None] ** 2
        if planes == 2:
            forward, backward_circle = circles
            circles = np.array([forward + backward_circle, -1j * (forward - backward_circle)])
        response[:, chunk] = circles.transpose(0, 1, 4, 3, 2)
    return response


def _receptance(eigenvalues: Floats, readers: Floats, loads: Floats, speeds: Floats) -> Floats:
    """R of the module's docstring, (designs, speeds, readers, loads)."""
    designs, modes = eigenvalues.shape
    with np.errstate(divide="ignore"):
        gains = 1 / (1 - speeds[..., None] ** 2 * eigenvalues[:, None])
    gains.clip(-1 / NEAREST_TO_CRITICAL, 1 / NEAREST_TO_CRITICAL, out=gains)
    numerators = (readers[:, :, None] * loads[:, None]).reshape(designs, -1, modes)
    return np.reshape(gains @ numerators.mT, (*speeds.shape, readers.shape[1], loads.shape[1]))


def _extra_stiffness(system: System, chunk: slice, speeds: Floats) -> Complexes:
    """Δ between the whirls' circles: (planes, planes, designs, speeds, springs)."""
    designs = np.arange(chunk.start, chunk.stop).repeat(speeds.shape[1])
    speed = speeds.ravel()
    frequency = np.maximum(speed, LOWEST_FREQUENCY)
    corrections = matrices.support_corrections(system, designs, speed, frequency)
    stiffness, damping, mass = np.moveaxis(corrections[:, :, system.active_springs], (3, 4), (1, 2))
    omega = frequency[:, None]
    dynamic = stiffness - omega**2 * mass + 1j * omega * damping
    if matrices.plane_count(system) == 2:
        dynamic = (_TO_CIRCLES @ dynamic.reshape(4, -1)).reshape(dynamic.shape)
    return np.reshape(dynamic, (*dynamic.shape[:2], *speeds.shape, -1))


def _circles(
    receptances: list[Floats], extra_stiffness: Complexes, unbalance_count: int
) -> Complexes:
    """What the rows read of each whirl, over Ω²: (planes, designs, speeds, places, unbalances)."""
    planes, _, designs, speed_count, springs = extra_stiffness.shape
    forward = receptances[0]
    real_part = forward[..., springs : springs + unbalance_count]
    unsupported = real_part + 1j * forward[..., springs + unbalance_count :]

    matrix = np.empty((designs, speed_count, planes, springs, planes, springs), complex)
    forcing = np.empty((designs, speed_count, planes, springs, unbalance_count), complex)
    for row in range(planes):
        forcing[:, :, row] = extra_stiffness[row, 0, ..., None] * unsupported[:, :, :springs]
        for column in range(planes):
            between_springs = receptances[column][:, :, :springs, :springs]
            matrix[:, :, row, :, column] = extra_stiffness[row, column, ..., None] * between_springs
    size = planes * springs
    matrix.reshape(designs, speed_count, -1)[..., :: size + 1] += 1 + 1j * _LEAST_LOSS
    forces = np.linalg.solve(
        matrix.reshape(designs, speed_count, size, size),
        forcing.reshape(designs, speed_count, size, unbalance_count),
    ).reshape(forcing.shape)

    circles = np.empty((planes, *unsupported[:, :, springs:].shape), complex)
    for whirl, receptance in enumerate(receptances):
        circles[whirl] = -(receptance[:, :, springs:, :springs] @ forces[:, :, whirl])
    circles[0] += unsupported[:, :, springs:]
    return circles
