"""The forces of the shaft's own damping during a ramp of speed, where motion has no one frequency.

Viscous damping needs none. A rotating loss factor η becomes two dampers in the shaft's frame: η/2Ω
for the backward circle, as in steady running, and η/slip for the forward one. The slip is how far
the speed is from the nearest resonance, whose ringing that damper feeds. Neither touches a forward
circle that keeps step, so a very slow passage tends to the steady response.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.shaft_damping import DampingTerm
from spinward.models.dynamics.modal.system import System


def without_rotating_loss(system: System) -> System:
    """The system with the viscous part of its shaft's damping alone."""
    if system.shaft_damping is None:
        return system
    return replace(system, shaft_damping=replace(system.shaft_damping, rotating_loss=None))


def damping_forces(
    system: System, speed: Floats, frequency: Floats, slip: Floats | None
) -> Iterator[tuple[DampingTerm, Complexes, Complexes]]:
    """Each term T, with the factors of its force on Tq and on Tq': (cases, planes, planes).

    Parameters
    ----------
    system
        The designs.
    speed, frequency
        Ω, and the frequency at which the supports are read, in rad/s, (cases,).
    slip
        In rad/s, (cases,), or None at a steady speed.
    """
    damping = system.shaft_damping
    if damping is None:
        return
    turn = matrices.quarter_turn(system)
    each_plane = np.eye(len(turn), dtype=complex)
    circle = matrices.forward_circle(system)
    forward = np.outer(circle, circle.conj()) / len(circle)  # It picks out the forward circle.
    for term, per_velocity, per_turn in damping.forces(speed, frequency):
        per_q_dot: Complexes = np.asarray(per_velocity[:, None, None] * each_plane, complex)
        per_q: Complexes = np.asarray(-per_turn[:, None, None] * turn, complex)
        if term is damping.rotating_loss and slip is not None:
            per_q_dot = forward / slip[:, None, None]
            per_q_dot += (each_plane - forward) / (speed + frequency)[:, None, None]
            per_q = np.asarray(-speed[:, None, None] * (turn @ per_q_dot), complex)
        yield term, per_q, per_q_dot
