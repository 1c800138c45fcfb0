"""The weights' motion in time, by the nonlinear equations, for one design at one speed."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.errors import SolveError
from spinward.models.devices.balancer import receptance
from spinward.models.dynamics.modal.system import System

# Steps for each radian that the shaft turns, and the fewest and the most of them.
_FINE, _FEWEST, _MOST = 4, 2000, 12_000


@dataclass(frozen=True)
class Motion:
    """Each weight's angle on the shaft, (times, weights), and the plane's deflection ζ."""

    time: Floats
    angles: Floats
    deflection: Complexes


def simulate(
    system: System, weights: receptance.Weights, speed: float, start: Floats, duration: float
) -> Motion:
    """The weights are locked at the angles `start` until the machine runs steadily, and let go.

    The steps are Gear's of second order, which pass over the shaft's fast modes and massless nodes.
    """
    first, spin = np.zeros(1, int), np.array([speed])
    (mass, velocity, stiffness), into, out = (
        np.squeeze(each, axis)
        for each, axis in zip(
            receptance.rotating(system, first, spin, spin), (1, 0, 0), strict=True
        )
    )
    found = receptance.steady(system, weights.capacity, spin[None])
    unbalanced = speed**2 * found.receptance[0, 0] * found.unbalance[0, 0]
    m, radius, rolling = weights.mass[0], weights.radius[0], weights.rolling[0]
    steps = int(np.clip(_FINE * speed * duration, _FEWEST, _MOST))
    h = duration / steps
    # A derivative is r · the new value + what `_past` makes of the last two.
    r, s = 1.5 / h, 1j * speed
    flexibility = np.linalg.inv((r * mass + velocity) * r + stiffness)
    moved, gain = flexibility @ into, (r + s) ** 2 * (out @ flexibility @ into)
    drag = weights.drag[0] / m

    locked = np.linalg.solve(stiffness, into) * m * radius * speed**2 * np.exp(1j * start).sum()
    q, rate, theta, turn = [locked] * 2, [0 * locked] * 2, [start] * 2, [0 * start] * 2
    angles, deflection = [start], [out @ locked]
    for _ in range(steps):
        q_past, rate_past, theta_past, turn_past = (
            _past(each, h) for each in (q, rate, theta, turn)
        )
        free = -flexibility @ (mass @ (r * q_past + rate_past) + velocity @ q_past)
        known = out @ ((r + s) ** 2 * free + (r + 2 * s) * q_past + rate_past) + s**2 * unbalanced
        angle = 2 * theta[1] - theta[0]
        for _ in range(20):
            spinning = r * angle + theta_past
            speeding, unit = r * spinning + turn_past, np.exp(1j * angle)
            pulls = m * radius * ((speed + spinning) ** 2 - 1j * speeding) * unit
            along = (known + gain * pulls.sum()) / unit / radius
            slopes = 1j * pulls + m * radius * r * (2 * (speed + spinning) - 1j * r) * unit
            jacobian = np.diag(r * (rolling * r + drag) - along.real)
            jacobian += np.outer(gain / unit / radius, slopes).imag
            change = np.linalg.solve(jacobian, rolling * speeding + drag * spinning + along.imag)
            angle = angle - change
            if abs(change).max() < 1e-6:
                break
        else:
            raise SolveError("The weights move too fast for the steps. Simulate a shorter time.")
        new = free + moved * (pulls - slopes * change).sum()
        q, rate = [q[1], new], [rate[1], r * new + q_past]
        theta, turn = [theta[1], angle], [turn[1], r * angle + theta_past]
        angles.append(angle)
        deflection.append(out @ new)
    return Motion(
        np.linspace(0, duration, steps + 1), np.array(angles), unbalanced + np.array(deflection)
    )


def _past(last_two: list[Floats], step: float) -> Floats:
    return (last_two[0] - 4 * last_two[1]) / (2 * step)
