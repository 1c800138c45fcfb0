"""Large-angle motion: the machine as a rigid top about its mounts, without damping.

The mounts soften, with the restoring moment C sin θ. The energy is conserved, and so are the
angular momenta about the spin axis, a, and about the vertical, b. So w = 1 − cos θ obeys

    w'² = (2/J) (E − C w) w (2 − w) − (b − a + a w)² / J²

and swings between the two lower roots of that cubic, as an elliptic function of time.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class Top:
    """J about the mounts, the polar inertia, C, and the state at the release: (designs,)."""

    transverse: Floats
    polar: Floats
    stiffness: Floats
    speed: Floats
    tilt: Floats
    tilt_rate: Floats
    precession_rate: Floats


def nutation(top: Top) -> tuple[Floats, Floats, Floats]:
    """The least and the largest tilt, and the time from one largest to the next."""
    from scipy.special import ellipk  # Slow to import, and seldom needed.

    # In units of time in which C/J = 1.
    unit = np.sqrt(top.stiffness / top.transverse)
    axial = top.polar * top.speed / top.transverse / unit
    start, sideways = 2 * np.sin(top.tilt / 2) ** 2, np.sin(top.tilt) * top.precession_rate / unit
    energy = ((top.tilt_rate / unit) ** 2 + sideways**2) / 2 + start
    offset = sideways * np.sin(top.tilt) - axial * start
    # w'²/2 = w³ − square w² + linear w − constant
    square, linear, constant = energy + 2 + axial**2 / 2, 2 * energy - axial * offset, offset**2 / 2
    spread = np.sqrt(square**2 - 3 * linear)
    cosine = (2 * square**3 - 9 * square * linear + 27 * constant) / (2 * spread**3)
    far = (square + 2 * spread * np.cos(np.arccos(cosine.clip(-1, 1)) / 3)) / 3
    # The small roots from the large one, which loses no digits at small angles.
    product = constant / far
    half = (linear - product) / far / 2
    high = half + np.sqrt((half**2 - product).clip(0))
    low = product / np.maximum(high, 1e-300)
    period = 2 * ellipk(((high - low) / (far - low)).clip(0, 1)) / np.sqrt((far - low) / 2) / unit
    least, largest = (2 * np.arcsin(np.sqrt((w / 2).clip(0, 1))) for w in (low, high))
    return least, largest, period


def whirl_frequencies(top: Top) -> tuple[Floats, Floats]:
    """Forward and backward, at small angles: the roots of J p² − Jz Ω p − C = 0."""
    half = top.polar * top.speed / (2 * top.transverse)
    forward = half + np.sqrt(half**2 + top.stiffness / top.transverse)
    return forward, top.stiffness / top.transverse / forward


def motion(top: Top, times: Floats) -> tuple[Floats, Floats]:
    """The spin axis and the angular momentum of one design, each (3, times), by integration.

    As vectors, the equations have no pole at θ = 0: n' = H × n / J, and H' = C n × z.
    """
    from scipy.integrate import solve_ivp  # Slow to import, and seldom needed.

    inertia, stiffness, tilt = top.transverse[0], top.stiffness[0], top.tilt[0]
    axis = np.array([np.sin(tilt), 0, np.cos(tilt)])
    drift = top.tilt_rate[0] * np.array([axis[2], 0, -axis[0]])
    drift[1] = top.precession_rate[0] * axis[0]
    momentum = top.polar[0] * top.speed[0] * axis + inertia * np.cross(axis, drift)

    def rates(_: float, state: Floats) -> list[float]:
        x, y, z, a, b, c = state
        pull = stiffness / inertia
        return [b * z - c * y, c * x - a * z, a * y - b * x, pull * y, -pull * x, 0.0]

    start, span = np.concatenate([axis, momentum / inertia]), (0.0, float(times[-1]))
    states = solve_ivp(rates, span, start, "DOP853", times, rtol=1e-11, atol=1e-13).y
    return np.asarray(states[:3], float), np.asarray(inertia * states[3:], float)
