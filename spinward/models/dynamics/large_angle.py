"""Large-angle motion: the machine as a rigid top about its mounts, without damping.

The mounts soften, with the restoring moment C sin θ at the tilt θ (Bobyr et al. 2017, §2.4). The
energy E is conserved, and so are the angular momenta about the spin axis, a, and about the
vertical, b. With the transverse inertia J, w = 1 − cos θ then obeys

    w'² = (2/J) (E − C w) w (2 − w) − (b − a + a w)² / J²

and swings between the two lower roots of that cubic, as an elliptic function of time.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class Top:
    """The rigid machine, and its state at the release. Every array is (designs,).

    Attributes
    ----------
    transverse_inertia, polar_inertia
        J about the mounts, and Jz, in kg·m².
    stiffness
        C, the mounts' tilt stiffness, in N·m/rad.
    speed
        Ω, in rad/s.
    tilt, tilt_rate, precession_rate
        θ in rad, and θ' and ψ' in rad/s.
    """

    transverse_inertia: Floats
    polar_inertia: Floats
    stiffness: Floats
    speed: Floats
    tilt: Floats
    tilt_rate: Floats
    precession_rate: Floats


def nutation(top: Top) -> tuple[Floats, Floats, Floats]:
    """The range and the period of the tilt, in closed form.

    In units of time in which C/J = 1, and with a, b and E per unit of J, the module's cubic is

        w'²/2 = w³ − (E + 2 + a²/2) w² + [2E − a (b − a)] w − (b − a)²/2

    With its roots w₁ ≤ w₂ ≤ w₃, and the complete elliptic integral K, the period is

        2 K(m) / √((w₃ − w₁)/2),   m = (w₂ − w₁)/(w₃ − w₁)

    Returns
    -------
    The least and the largest tilt in rad, and the time in s from one largest tilt to the next. Each
    is (designs,).
    """
    from scipy.special import ellipk  # Slow to import, and seldom needed.

    unit_rate = np.sqrt(top.stiffness / top.transverse_inertia)
    a = top.polar_inertia * top.speed / top.transverse_inertia / unit_rate
    initial_w = 2 * np.sin(top.tilt / 2) ** 2
    sideways_rate = np.sin(top.tilt) * top.precession_rate / unit_rate
    energy = ((top.tilt_rate / unit_rate) ** 2 + sideways_rate**2) / 2 + initial_w
    b_minus_a = sideways_rate * np.sin(top.tilt) - a * initial_w
    w1, w2, w3 = _cubic_roots(
        quadratic=energy + 2 + a**2 / 2,
        linear=2 * energy - a * b_minus_a,
        constant=b_minus_a**2 / 2,
    )
    m = ((w2 - w1) / (w3 - w1)).clip(0, 1)
    period = 2 * ellipk(m) / np.sqrt((w3 - w1) / 2) / unit_rate
    return _tilt_of(w1), _tilt_of(w2), period


def _cubic_roots(
    quadratic: Floats, linear: Floats, constant: Floats
) -> tuple[Floats, Floats, Floats]:
    """The three real roots of w³ − quadratic w² + linear w − constant, in ascending order."""
    # The largest, by the trigonometric solution.
    spread = np.sqrt(quadratic**2 - 3 * linear)
    cosine = (2 * quadratic**3 - 9 * quadratic * linear + 27 * constant) / (2 * spread**3)
    largest = (quadratic + 2 * spread * np.cos(np.arccos(cosine.clip(-1, 1)) / 3)) / 3
    # The other two from their product and their mean, which loses no digits at small angles.
    product = constant / largest
    mean = (linear - product) / largest / 2
    middle = mean + np.sqrt((mean**2 - product).clip(0))
    smallest = product / np.maximum(middle, 1e-300)
    return smallest, middle, largest


def _tilt_of(w: Floats) -> Floats:
    """θ from w = 2 sin²(θ/2)."""
    return np.asarray(2 * np.arcsin(np.sqrt((w / 2).clip(0, 1))))


def whirl_frequencies(top: Top) -> tuple[Floats, Floats]:
    """The whirl at small angles: the roots p of J p² − Jz Ω p − C = 0 (Bobyr et al. 2017, §2.4).

    Returns
    -------
    The forward and the backward frequency in rad/s, both positive, each (designs,).
    """
    mean_of_roots = top.polar_inertia * top.speed / (2 * top.transverse_inertia)
    square_at_rest = top.stiffness / top.transverse_inertia
    forward = mean_of_roots + np.sqrt(mean_of_roots**2 + square_at_rest)
    return forward, square_at_rest / forward


def integrate_motion(top: Top, times: Floats) -> tuple[Floats, Floats]:
    """The spin axis n and the angular momentum H of one design, by integration in time.

    As vectors, with the vertical z, the equations have no pole at θ = 0:

        n' = H × n / J          H' = C n × z

    Parameters
    ----------
    top
        One design.
    times
        In s, ascending from the release, (times,).

    Returns
    -------
    n, a unit vector, and H in kg·m²/s, each (3, times).
    """
    from scipy.integrate import solve_ivp  # Slow to import, and seldom needed.

    inertia = top.transverse_inertia[0]
    stiffness_per_inertia = top.stiffness[0] / inertia
    sine = np.sin(top.tilt[0])
    cosine = np.cos(top.tilt[0])
    tilt_rate = top.tilt_rate[0]
    axis = np.array([sine, 0, cosine])
    axis_rate = np.array([tilt_rate * cosine, top.precession_rate[0] * sine, -tilt_rate * sine])
    momentum = top.polar_inertia[0] * top.speed[0] * axis + inertia * np.cross(axis, axis_rate)

    def rates(time: float, state: Floats) -> list[float]:
        # The state is n and h = H/J. The cross products are written out, for speed.
        nx, ny, nz, hx, hy, hz = state
        n_rate = [hy * nz - hz * ny, hz * nx - hx * nz, hx * ny - hy * nx]
        h_rate = [stiffness_per_inertia * ny, -stiffness_per_inertia * nx, 0.0]
        return n_rate + h_rate

    initial_state = np.concatenate([axis, momentum / inertia])
    span = (0.0, float(times[-1]))
    solution = solve_ivp(
        rates, span, initial_state, method="DOP853", t_eval=times, rtol=1e-11, atol=1e-13
    )
    return np.asarray(solution.y[:3], float), np.asarray(inertia * solution.y[3:], float)
