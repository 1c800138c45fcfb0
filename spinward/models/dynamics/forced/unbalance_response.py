"""Steady response to unbalance, as complex amplitudes of exp(iΩt).

Each result has the axes (planes, designs, unbalances, places, speeds). One plane holds x + iy, and
two hold x and y. `together` joins the unbalances into one, at the phases that they were given.
"""

from dataclasses import replace

import numpy as np

from spinward.arrays import Complexes, Floats, chunks
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import Plain, System
from spinward.models.dynamics.structure.supports import Route

# On an undamped critical the correction for the dampers would cancel infinity against infinity.
# Staying this far off costs about 1e-7 in rounding, and 1e-9 / 2ζ in the result.
_NEAREST = 1e-9
# At rest there is no force, but a loss factor's damper would be 0/0.
_SLOWEST = 1e-12
# How many numbers to work on at a time.
_IN_CACHE = 100_000


def together(system: System) -> System:
    reactions = replace(system.reactions, unbalances=system.reactions.unbalances.sum(1)[:, None])
    return replace(system, unbalances=system.unbalances.sum(1)[:, None], reactions=reactions)


def respond(system: System, rows: Floats, speeds: Floats) -> Complexes:
    """What `rows`, (designs, places, modes), measure at `speeds`, (designs, speeds)."""
    unfolded = system.unfolded
    if system.route != Route.FAST and not unfolded:
        return rows[:, None] @ _solved(system, speeds)
    if rows.shape[1] > rows.shape[2]:
        every = np.broadcast_to(np.eye(rows.shape[2]), system.gyroscopic.shape)
        return rows[:, None] @ respond(system, every, speeds)
    if not unfolded:
        return _corrected(system, system.unbalances, rows, speeds)[None]
    both = (rows[:, None] @ unfolded.shapes).reshape(len(system), 2 * rows.shape[1], -1)
    loads = system.unbalances @ unfolded.shapes.sum(axis=1)
    x, v = np.split(_corrected(unfolded, loads, both, speeds), 2, axis=2)
    return np.stack([x, -1j * v])


def _corrected(system: Plain, unbalances: Complexes, rows: Floats, speeds: Floats) -> Complexes:
    """The fast route. Without dampers the modes are uncoupled.

    Each damper is then a correction of rank one to the receptances between the dampers, the rows
    and the unbalances (Sherman and Morrison).
    """
    dampers, designs, loads = system.dampers, len(system), unbalances.shape[1]
    left = np.concatenate([dampers.rows, rows], axis=1)
    right = np.concatenate([dampers.rows, unbalances.real, unbalances.imag], axis=1)
    pairs = (left[:, :, None] * right[:, None]).reshape(designs, -1, rows.shape[2])
    square = speeds**2
    modes = np.stack([np.ones_like(system.eigenvalues), -system.eigenvalues], axis=2)
    powers, impedances = np.stack([np.ones_like(square), square], 1), _dissipation(system, speeds)
    found = np.empty((designs, loads, rows.shape[1], speeds.shape[1]), complex)
    each = (2 * pairs.shape[1] + rows.shape[2]) * speeds.shape[1]
    for part in chunks(designs, 1 + _IN_CACHE // (each + 1)):
        gains = modes[part] @ powers[part]
        with np.errstate(divide="ignore"):
            np.divide(1, gains, out=gains).clip(-1 / _NEAREST, 1 / _NEAREST, out=gains)
        real = (pairs[part] @ gains).reshape(len(gains), left.shape[1], right.shape[1], -1)
        table = real[:, :, :-loads].astype(complex)
        table.imag[:, :, -loads:] = real[:, :, -loads:]
        for impedance in impedances[part].swapaxes(0, 1):
            # The rest of the machine is passive, so the real part of this divisor is at least 1.
            gain = impedance / (1 + impedance * table[:, 0, 0])
            table = table[:, 1:, 1:] - table[:, 1:, :1] * (gain[:, None, None] * table[:, :1, 1:])
        found[part] = table.swapaxes(1, 2) * square[part, None, None]
    return found


def _solved(system: System, speeds: Floats) -> Complexes:
    """Every unknown on the other routes, by one dense solve for each speed."""
    rows, spin = np.arange(len(system)).repeat(speeds.shape[1]), speeds.ravel()
    loads = np.kron(matrices.forward(system), system.unbalances).mT
    motion = np.empty((len(rows), *loads.shape[1:]), complex)
    for part in chunks(len(rows), matrices.at_once(system)):
        roots = 1j * np.maximum(spin[part], _SLOWEST)
        matrix = matrices.dynamic_stiffness(system, rows[part], spin[part], roots)
        matrix += 1e-14j * np.eye(loads.shape[1])  # Regular even on an undamped critical.
        motion[part] = np.linalg.solve(matrix, loads[rows[part]]) * spin[part, None, None] ** 2
    modes = system.eigenvalues.shape[1]
    shape = (*speeds.shape, matrices.planes(system), modes, loads.shape[2])
    return motion.reshape(shape).transpose(2, 0, 4, 3, 1)


def deflections(system: System, speeds: Floats) -> Complexes:
    """The deflection at each probe and of each pedestal, relative to the ground."""
    return respond(system, system.probe_rows, speeds)


def spring_forces(system: System, speeds: Floats) -> Complexes:
    """The force or moment through each spring with its damper."""
    reactions, count = system.reactions, system.stiffness.shape[1]
    rows = np.concatenate([system.spring_rows, reactions.mass, reactions.gyroscopic], axis=1)
    measured = respond(system, rows, speeds)
    stretch = measured[..., :count, :]
    extra = _beyond_stiffness(system, stretch, speeds)
    forces = system.stiffness[:, None, :, None] * stretch + extra
    if reactions.springs:
        direct = np.multiply.outer(matrices.forward(system), reactions.unbalances)[..., None]
        inertia = _inertia(system, *np.split(measured[..., count:, :], 2, axis=3))
        loads = speeds[:, None, None] ** 2 * (direct + inertia)
        forces[..., list(reactions.springs), :] = loads - reactions.stretches.mT[:, None] @ extra
    return forces


def shaft_deflections(system: System, speeds: Floats) -> Complexes:
    """The deflection along the shaft, relative to the ground."""
    return respond(system, system.whole_shaft.deflection, speeds)


def bending_stresses(system: System, speeds: Floats) -> Complexes:
    """The nominal bending stress along the shaft."""
    rows = system.whole_shaft.stress
    measured = respond(system, rows.reshape(len(system), -1, rows.shape[3]), speeds)
    elastic, mass, gyroscopic = np.split(measured, 3, axis=3)
    return elastic - speeds[:, None, None] ** 2 * _inertia(system, mass, gyroscopic)


def _inertia(system: System, mass: Complexes, gyroscopic: Complexes) -> Complexes:
    """(M − G) q for a forward circle, and (M + G) q for a backward one."""
    return mass + np.tensordot(1j * matrices.quarter_turn(system), gyroscopic, 1)


def _beyond_stiffness(system: System, stretch: Complexes, speeds: Floats) -> Complexes:
    """Each spring's force, less that of the stiffness which the system's K holds for it."""
    if system.route == Route.FAST:
        extra, damped = np.zeros_like(stretch), list(system.dampers.springs)
        extra[..., damped, :] = _dissipation(system, speeds)[:, None] * stretch[..., damped, :]
        return extra
    rows, spin = np.arange(len(system)).repeat(speeds.shape[1]), speeds.ravel()
    frequency = np.maximum(spin, _SLOWEST)
    stiffness, damping, mass = matrices.support_laws(system, rows, spin, frequency)
    s = 1j * frequency[:, None, None, None]
    impedance = ((s * mass + damping) * s + stiffness).reshape(*speeds.shape, *mass.shape[1:])
    return np.asarray(np.einsum("dvsab,bdusv->adusv", impedance, stretch))


def _dissipation(system: Plain, speeds: Floats) -> Complexes:
    """i(ηk + Ωc) of each damper on the fast route: (designs, dampers, speeds)."""
    dampers = system.dampers
    found = np.zeros((*dampers.viscous.shape, speeds.shape[1]), complex)
    found.imag = dampers.hysteretic[..., None] + dampers.viscous[..., None] * speeds[:, None]
    return found
