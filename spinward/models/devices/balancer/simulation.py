"""The weights' motion in time, by the nonlinear equations, for one design at one speed.

The steps are Gear's of second order (BDF2), which pass over the shaft's fast modes and massless
nodes. The machine is linear, so within a step it reduces to one complex number, the acceleration of
its plane for a unit force. Newton's method then solves for the weights' angles alone.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Complexes, Floats
from spinward.errors import SolveError
from spinward.models.devices.balancer.receptance import rotating_frame, steady_response
from spinward.models.devices.balancer.weights import Weights
from spinward.models.dynamics.modal.system import System

_STEPS_PER_RADIAN = 4
_FEWEST_STEPS = 2000
_MOST_STEPS = 12_000
_MOST_NEWTON_ITERATIONS = 20
_ANGLE_TOLERANCE = 1e-6  # rad


@dataclass(frozen=True)
class Motion:
    """A simulation's result.

    Attributes
    ----------
    time
        In s, (times,).
    angles
        Of each weight on the shaft, in rad, (times, weights).
    deflection
        ζ of the balancer's plane in the turning frame, in m, (times,).
    """

    time: Floats
    angles: Floats
    deflection: Complexes


class _GearHistory:
    """The last two values of a quantity and of its rate.

    By Gear's formula, a derivative is `gain` times the new value, plus a term from the last two.
    """

    def __init__(self, resting_value: NDArray[Any], step: float) -> None:
        self.step = step
        self.gain = 1.5 / step
        self.values = (resting_value, resting_value)
        self.rates = (0 * resting_value, 0 * resting_value)
        self._update_terms()

    def extrapolated(self) -> NDArray[Any]:
        """A first guess of the next value."""
        return np.asarray(2 * self.values[1] - self.values[0])

    def append(self, value: NDArray[Any]) -> None:
        self.values = (self.values[1], value)
        self.rates = (self.rates[1], self.gain * value + self.value_term)
        self._update_terms()

    def _update_terms(self) -> None:
        self.value_term = (self.values[0] - 4 * self.values[1]) / (2 * self.step)
        self.rate_term = (self.rates[0] - 4 * self.rates[1]) / (2 * self.step)


def simulate(
    system: System, weights: Weights, speed: float, start: Floats, duration: float
) -> Motion:
    """Lock the weights until the machine runs steadily, let them go, and follow them.

    Parameters
    ----------
    system, weights
        Of one design. The system is a result of `receptance.with_unit_unbalance`.
    speed
        Ω, in rad/s.
    start
        The angles at which the weights are locked, in rad, (weights,).
    duration
        In s.

    Raises
    ------
    SolveError
        If the weights move too fast for the time steps.
    """
    speeds = np.array([speed])
    frame = rotating_frame(_without_false_growth(system, speed), np.zeros(1, int), speeds, speeds)
    mass, damping, stiffness = frame.matrices[:, 0]
    force_vector = frame.force_vector[0]
    deflection_vector = frame.deflection_vector[0]
    # The machine's own unbalance adds a constant deflection to that from the weights.
    response = steady_response(system, weights.capacity, speeds[None])
    from_unbalance = speed**2 * response.receptance[0, 0] * response.unbalance[0, 0]

    step_count = int(np.clip(_STEPS_PER_RADIAN * speed * duration, _FEWEST_STEPS, _MOST_STEPS))
    step = duration / step_count
    locked = np.linalg.solve(stiffness, force_vector) * weights.mass[0] * weights.radius[0]
    locked = locked * speed**2 * np.exp(1j * start).sum()
    machine = _GearHistory(locked, step)
    angles = _GearHistory(start, step)

    # What a unit force in the plane adds, within one step, to the unknowns and to A.
    gain = machine.gain
    i_speed = 1j * speed
    flexibility = np.linalg.inv((gain * mass + damping) * gain + stiffness)
    motion_per_force = flexibility @ force_vector
    accelerance = (gain + i_speed) ** 2 * (deflection_vector @ flexibility @ force_vector)

    angle_history = [start]
    deflections = [deflection_vector @ locked]
    for _ in range(step_count):
        # The step as the machine would make it with no force from the weights.
        inertia_force = mass @ (gain * machine.value_term + machine.rate_term)
        free_motion = -flexibility @ (inertia_force + damping @ machine.value_term)
        free_accelerations = (
            (gain + i_speed) ** 2 * free_motion
            + (gain + 2 * i_speed) * machine.value_term
            + machine.rate_term
        )
        free_acceleration = deflection_vector @ free_accelerations + i_speed**2 * from_unbalance

        angle, force = _solve_angles(weights, speed, angles, free_acceleration, accelerance)
        motion = free_motion + motion_per_force * force
        machine.append(motion)
        angles.append(angle)
        angle_history.append(angle)
        deflections.append(deflection_vector @ motion)
    return Motion(
        time=np.linspace(0, duration, step_count + 1),
        angles=np.array(angle_history),
        deflection=from_unbalance + np.array(deflections),
    )


def _without_false_growth(system: System, speed: float) -> System:
    """The system with its rotating damping weakened as much as the supports' loss factors are.

    Those are read at the speed Ω, which leaves a slow mode at ω only ω/Ω of its damping. Rotating
    damping in full would then make it grow, and it hardly touches the weights' own slow motion.
    """
    if system.shaft_damping is None or not system.springs.depend_on_frequency:
        return system
    share = np.minimum(system.frequency_scale / speed, 1)
    return replace(system, shaft_damping=system.shaft_damping.scaled(share))


def _solve_angles(
    weights: Weights,
    speed: float,
    history: _GearHistory,
    free_acceleration: complex,
    accelerance: complex,
) -> tuple[Floats, complex]:
    """The weights' angles at the end of a step, and their force on the shaft, by Newton's method.

    The plane's acceleration A is the `free_acceleration`, plus the `accelerance` times that force.
    """
    radius = weights.radius[0]
    unbalance = weights.mass[0] * radius
    rolling_factor = weights.rolling_factor[0]
    drag_rate = weights.drag[0] / weights.mass[0]
    gain = history.gain

    angle = history.extrapolated()
    for _ in range(_MOST_NEWTON_ITERATIONS):
        rate = gain * angle + history.value_term
        acceleration = gain * rate + history.rate_term
        direction = np.exp(1j * angle)
        forces = unbalance * ((speed + rate) ** 2 - 1j * acceleration) * direction
        # A exp(−iθ) / R: its real part is along each weight's radius, and the rest on its track.
        local = (free_acceleration + accelerance * forces.sum()) / direction / radius
        residual = rolling_factor * acceleration + drag_rate * rate + local.imag

        force_slopes = 1j * forces + unbalance * gain * (2 * (speed + rate) - 1j * gain) * direction
        jacobian = np.diag(gain * (rolling_factor * gain + drag_rate) - local.real)
        jacobian += np.outer(accelerance / direction / radius, force_slopes).imag
        correction = np.linalg.solve(jacobian, residual)
        angle = angle - correction
        if abs(correction).max() < _ANGLE_TOLERANCE:
            return angle, (forces - force_slopes * correction).sum()
    raise SolveError("The weights move too fast for the steps. Simulate a shorter time.")
