"""The machine as the balancer's plane sees it at a steady speed."""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Complexes, Floats, Ints
from spinward.models.batch import Batch
from spinward.models.dynamics.forced.unbalance_response import combine_unbalances, deflections
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.excitations import Growth, Load
from spinward.models.dynamics.structure.rotor import gather_rotor

# The order of `probe_positions`.
_PLANE = 0
_HIGHEST_BODY = 1
_FORWARD_CIRCLE = 0


@dataclass(frozen=True)
class SteadyResponse:
    """The machine's synchronous response. Each array is (designs, speeds).

    Attributes
    ----------
    receptance
        H, the plane's forward circle for a unit force that turns with the shaft, in m/N.
    unbalance
        The unbalance in the plane that would move it as all the machine's do, in kg·m.
    orbit
        The radius of the highest body's, once the weights have cancelled what they can, in m.
    """

    receptance: Complexes
    unbalance: Complexes
    orbit: Floats


@dataclass(frozen=True)
class RotatingFrame:
    """The machine's equations in the frame that turns with the shaft, for some cases.

    Attributes
    ----------
    matrices
        M, D and K, (3, cases, unknowns, unknowns).
    force_vector
        Takes a force in the balancer's plane into the equations, (cases, unknowns).
    deflection_vector
        Reads that plane's deflection ζ from the unknowns, (cases, unknowns).
    """

    matrices: Complexes
    force_vector: Complexes
    deflection_vector: Complexes


def probe_positions(batch: Batch) -> Floats:
    """Where the balancer's plane and the highest body lie, in m, (designs, 2).

    Without a body, both are the plane.
    """
    plane = np.broadcast_to(batch["balancer.at"], batch.size)[:, None]
    highest_body = batch.once(gather_rotor).highest_body if batch.machine.has("body") else plane
    return np.hstack([plane, highest_body])


def with_unit_unbalance(system: System) -> System:
    """The system with two load cases: all the machine's unbalances, and a unit one in the plane."""
    system = combine_unbalances(system)
    if system.forcing is not None:
        loads = (*system.forcing.loads, Load(Growth.UNBALANCE, is_backward=False, source=1))
        system = replace(system, forcing=replace(system.forcing, loads=loads))
    unit_unbalance = system.probe_rows[:, [_PLANE]]
    return replace(system, unbalances=np.concatenate([system.unbalances, unit_unbalance], axis=1))


def steady_response(system: System, capacity: Floats, speeds: Floats) -> SteadyResponse:
    """The response to the machine's unbalance, and what is left of it with the weights settled.

    Parameters
    ----------
    system
        The result of `with_unit_unbalance`, probed at the `probe_positions`.
    capacity
        Of the weights, in kg·m, (designs,).
    speeds
        In rad/s, (designs, speeds).
    """
    circles = matrices.whirl_circles(deflections(system, speeds))
    # Each is (circles, designs, probes, speeds).
    from_machine = circles[:, :, 0]
    from_unit = circles[:, :, 1]
    plane_from_machine = from_machine[_FORWARD_CIRCLE, :, _PLANE]
    plane_from_unit = from_unit[_FORWARD_CIRCLE, :, _PLANE]
    unbalance = np.where(plane_from_machine == 0, 0, plane_from_machine / plane_from_unit)

    cancelled = unbalance * np.minimum(1, capacity[:, None] / abs(unbalance).clip(1e-300))
    body_unbalanced = from_machine[:, :, _HIGHEST_BODY]
    orbit = abs(body_unbalanced - cancelled * from_unit[:, :, _HIGHEST_BODY]).sum(axis=0)
    is_rounding = orbit < 1e-12 * abs(body_unbalanced).sum(axis=0)
    orbit[is_rounding] = 0
    return SteadyResponse(plane_from_unit / speeds**2, unbalance, orbit)


def rotating_frame(system: System, rows: Ints, speed: Floats, frequency: Floats) -> RotatingFrame:
    """Take the machine's equations into the turning frame, where d/dt becomes d/dt + iΩ.

    On supports that differ by direction, the plane's vectors keep the forward circle alone: the
    backward one passes the weights at twice the speed, far too fast for them to follow.

    Parameters
    ----------
    system
        Probed at the `probe_positions`.
    rows
        The design of each case, (cases,).
    speed, frequency
        Ω, and the frequency at which the supports are evaluated, in rad/s, (cases,).
    """
    mass, damping, stiffness = matrices.system_matrices(system, rows, speed, frequency)
    i_speed = 1j * speed[:, None, None]
    turning_damping = damping + 2 * i_speed * mass
    turning_stiffness = stiffness + i_speed * (damping + i_speed * mass)
    forward = matrices.forward_circle(system)
    force_vector = np.kron(forward, system.probe_rows[rows, _PLANE])
    return RotatingFrame(
        matrices=np.array([mass, turning_damping, turning_stiffness]),
        force_vector=force_vector,
        deflection_vector=np.asarray(force_vector.conj() / len(forward)),
    )
