"""Steady response to unbalance. Results are complex amplitudes: x + iy = amplitude · exp(iΩt)."""

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.modal import System

# On an undamped critical the correction for the dampers would cancel infinity against infinity.
# Staying this far off costs about 1e-7 in rounding, and 1e-9 / 2ζ in the result.
_NEAREST = 1e-9


def respond(system: System, rows: Floats, speeds: Floats) -> Complexes:
    """What `rows`, (designs, count, modes), measure at `speeds`: (designs, count, speeds).

    Without dampers the modes are uncoupled. Each damper is then a correction of rank one to the
    receptances between the dampers, the rows and the unbalance (Sherman and Morrison).
    """
    dampers, designs = system.dampers, len(system)
    square = speeds**2
    detuning = 1 - system.eigenvalues[..., None] * square[:, None]
    detuning[abs(detuning) < _NEAREST] = _NEAREST
    left = np.concatenate([dampers.rows, rows], axis=1)
    unbalance = np.stack([system.unbalance.real, system.unbalance.imag], axis=1)
    right = np.concatenate([dampers.rows, unbalance], axis=1)
    pairs = (left[:, :, None] * right[:, None]).reshape(designs, left.shape[1] * right.shape[1], -1)
    real = (pairs @ (1 / detuning)).reshape(designs, left.shape[1], right.shape[1], speeds.shape[1])
    table = real[:, :, :-1].astype(complex)
    table.imag[:, :, -1] = real[:, :, -1]
    for impedance in _dissipation(system, speeds).swapaxes(0, 1):
        # The rest of the machine is passive, so the real part of this divisor is at least 1.
        gain = impedance / (1 + impedance * table[:, 0, 0])
        table = table[:, 1:, 1:] - table[:, 1:, :1] * (gain[:, None, None] * table[:, :1, 1:])
    return np.asarray(table[:, :, 0] * square[:, None])


def deflections(system: System, speeds: Floats) -> Complexes:
    """The shaft's deflection at each probe, relative to the ground: (designs, probes, speeds)."""
    return respond(system, system.probe_rows, speeds)


def spring_forces(system: System, speeds: Floats) -> Complexes:
    """The force or moment through each spring with its damper: (designs, springs, speeds)."""
    reactions, count = system.reactions, system.stiffness.shape[1]
    measured = respond(
        system, np.concatenate([system.spring_rows, reactions.inertia], axis=1), speeds
    )
    damped = list(system.dampers.springs)
    damping = _dissipation(system, speeds) * measured[:, damped]
    forces = system.stiffness[..., None] * measured[:, :count]
    forces[:, damped] += damping
    loads = speeds[:, None] ** 2 * (reactions.unbalance[..., None] + measured[:, count:])
    forces[:, list(reactions.springs)] = loads - reactions.dampers.mT @ damping
    return forces


def _dissipation(system: System, speeds: Floats) -> Complexes:
    """i(ηk + Ωc) of each damper: (designs, dampers, speeds)."""
    dampers = system.dampers
    return 1j * (dampers.hysteretic[..., None] + dampers.viscous[..., None] * speeds[:, None])
