"""Roots s = σ + iω of the free vibration, in 1/s. Tables of roots are padded with NaN."""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, pick

# A root damped more than this dies within a fraction of a turn, and counts as no vibration.
MOST_DAMPING_RATIO = 0.9
# A damping ratio between this and its negative is rounding error.
NEUTRAL_DAMPING_RATIO = 1e-7
# A frequency under this share of |s| is the rounding error of a real root.
_LEAST_FREQUENCY_SHARE = 1e-6
# Where a shaft has no mass, rounding leaves roots that are this far, or further, above the lowest.
_INFINITE_RATIO = 1e6
# The least half width of a resonance, as a share of its frequency.
_LEAST_HALF_WIDTH = 1e-6
# Frequencies that differ by less than this share are sorted by their direction.
_TIE = 1e-8


def damping_ratio(roots: Complexes) -> Floats:
    """ζ = −σ/|s| of roots of any shape. It is negative for a mode that grows."""
    return -roots.real / abs(roots)


def is_vibration(roots: Complexes) -> Bools:
    """Whether each root oscillates, with a damping ratio under `MOST_DAMPING_RATIO`."""
    oscillates = abs(roots.imag) > _LEAST_FREQUENCY_SHARE * abs(roots)
    return (damping_ratio(roots) < MOST_DAMPING_RATIO) & oscillates


def log_decrement(roots: Complexes) -> Floats:
    """The logarithmic decrement δ = −2π σ/|ω| of roots of any shape.

    It is negative for a mode that grows. Growth by rounding error counts as 0.
    """
    decrement = -2 * np.pi * roots.real / abs(roots.imag)
    is_neutral = (decrement <= 0) & (damping_ratio(roots) >= -NEUTRAL_DAMPING_RATIO)
    return np.where(is_neutral, 0.0, decrement)


def speeds_around(roots: Complexes, half_widths: Floats) -> Floats:
    """Speeds that straddle each resonance: |ω| + n |σ|, since |σ| is its half width.

    Parameters
    ----------
    roots
        Those at the critical speeds, (designs, roots).
    half_widths
        The multiples n, (points,).

    Returns
    -------
    Speeds in rad/s, (designs, roots × points), unsorted.
    """
    frequency = abs(roots.imag)
    half_width = np.maximum(abs(roots.real), _LEAST_HALF_WIDTH * frequency)
    speeds: Floats = frequency[..., None] + half_width[..., None] * half_widths
    return speeds.reshape(len(roots), -1)


def sort_by_frequency(roots: Complexes) -> Complexes:
    """Sort each row of (designs, roots) by |ω|, with backward first among equals, and NaN last.

    Columns that hold only NaN are dropped.
    """
    frequency = abs(roots.imag) * (1 + _TIE * np.sign(roots.imag))
    key = np.where(np.isnan(roots), np.inf, frequency)
    ordered = pick(roots, key.argsort(axis=1))
    width = np.isfinite(key).sum(axis=1).max(initial=0)
    return ordered[:, :width]


def finite_reciprocals(eigenvalues: Complexes) -> Complexes:
    """1/λ of eigenvalues (cases, count), with NaN where λ is 0 to rounding error."""
    magnitudes = abs(eigenvalues)
    is_finite = magnitudes * _INFINITE_RATIO > magnitudes.max(axis=1, keepdims=True, initial=0)
    return np.where(is_finite, 1 / np.where(is_finite, eigenvalues, 1), np.nan)
