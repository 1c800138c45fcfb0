"""Harmonic motion as it is stored: x(t) = x_amplitude cos(ωt + x_phase), and likewise y."""

from typing import TypedDict

import numpy as np

from spinward.arrays import Complexes, Floats


class Orbit(TypedDict):
    """The motion of one point. Amplitudes are in m, zero to peak, and phases in rad."""

    x_amplitude: float
    x_phase: float
    y_amplitude: float
    y_phase: float


class ShaftMotion(TypedDict):
    """The orbit at each of the `positions` along the shaft, in m. Each array is (positions,)."""

    positions: Floats
    x_amplitude: Floats
    x_phase: Floats
    y_amplitude: Floats
    y_phase: Floats


def orbit_of(x: complex, y: complex) -> Orbit:
    """The stored form of one point's complex amplitudes."""
    return Orbit(
        x_amplitude=abs(x),
        x_phase=float(np.angle(x)),
        y_amplitude=abs(y),
        y_phase=float(np.angle(y)),
    )


def shaft_motion_of(positions: Floats, x: Complexes, y: Complexes) -> ShaftMotion:
    """The stored form of the complex amplitudes at each position."""
    return ShaftMotion(
        positions=positions,
        x_amplitude=np.abs(x),
        x_phase=np.arctan2(x.imag, x.real),
        y_amplitude=np.abs(y),
        y_phase=np.arctan2(y.imag, y.real),
    )


def complex_amplitudes(motion: Orbit | ShaftMotion) -> Complexes:
    """x and y from their stored form: (2,) for an orbit, and (2, positions) for a shaft."""
    amplitudes = np.array([motion["x_amplitude"], motion["y_amplitude"]], float)
    phases = np.array([motion["x_phase"], motion["y_phase"]], float)
    return np.asarray(amplitudes * np.exp(1j * phases))
