"""d' = A(t) d + r(t), in steps that may each span many oscillations, for an A that changes slowly.

Within a step the modes of A in its middle move exactly. The modes themselves turn as A changes.
Ignoring that would hand a little of each vibration to the other modes at every step, so it is
corrected to first order in A' (a modified Magnus method).
"""

from math import factorial

import numpy as np

from spinward.arrays import Complexes, Floats


def parabolas(values: Complexes) -> Complexes:
    """From values at each step's ends and middle, the coefficients of 1, τ and τ² within it."""
    start, middle, end = values[:-1:2], values[1::2], values[2::2]
    return np.stack([start, 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle], axis=1)


def decompose(rates: Complexes, fastest_growth: float) -> tuple[Complexes, Complexes]:
    """Eigenvalues and eigenvectors. A mode that grows faster than that decays instead."""
    values, vectors = np.linalg.eig(rates)
    return np.where(values.real > fastest_growth, -values.conj(), values), vectors


def carry(
    rates: Complexes,
    forcing: Complexes,
    steps: Floats,
    start: Complexes,
    shares: Floats,
    fastest_growth: float,
) -> tuple[Complexes, Complexes]:
    """d at the `shares` of each step, (steps, shares, states), and at the end of the last step.

    `rates` holds A at the steps' ends and middles. `forcing` holds the `parabolas` of r.
    """
    values, vectors = decompose(rates[1::2], fastest_growth)
    inverse, exponents = np.linalg.inv(vectors), values * steps[:, None]
    change = inverse @ (rates[2::2] - rates[:-1:2]) @ vectors * steps[:, None, None]
    turn, mixing = _corrections(exponents, change)
    into, out_of = turn @ inverse, vectors @ turn

    shares = np.append(shares, 1.0)
    free, *driven = _phi_functions(exponents[:, None] * shares[:, None])
    loads = forcing @ inverse.mT * steps[:, None, None]
    forced = sum(
        factorial(power) * shares[:, None] ** (power + 1) * phi * loads[:, power, None]
        for power, phi in enumerate(driven)
    ) + np.zeros_like(free)
    mixing += free[:, -1, None] * np.eye(len(start))
    modal = np.empty_like(exponents)
    for step in range(len(steps)):
        modal[step] = into[step] @ start
        start = out_of[step] @ (mixing[step] @ modal[step] + forced[step, -1])
    return ((free * modal[:, None] + forced) @ vectors.mT)[:, :-1], start


def _corrections(exponents: Complexes, change: Complexes) -> tuple[Complexes, Complexes]:
    """How the modes turn over half a step, and how those that are too alike for that mix."""
    own, other = exponents[..., None], exponents[:, None]
    gap = other - own
    apart = abs(gap) > 2
    # ∫ (τ − ½) exp(own (1 − τ) + other τ) dτ, as a series where the two are close.
    close = np.where(apart, 0, gap)
    series = np.exp((own + other) / 2) * close / 12 * (1 + close**2 / 40)
    gap = np.where(apart, gap, 1)
    mixing = change * np.where(apart, (np.exp(own) - np.exp(other)) / gap**2, series)
    half = np.where(apart, change / gap, 0) / 4
    # Cayley's form keeps the energy, also where a mode turns far.
    identity = np.eye(exponents.shape[1])
    return np.asarray(np.linalg.solve(identity - half, identity + half), complex), mixing


def _phi_functions(x: Complexes) -> list[Complexes]:
    """exp(x), and φ₁ to φ₃, with φₖ₊₁ = (φₖ − 1/k!)/x."""
    small = abs(x) < 0.01
    functions = [np.exp(x)]
    for k in range(3):
        series = (1 + x / (k + 2) * (1 + x / (k + 3))) / factorial(k + 1)
        exact = (functions[-1] - 1 / factorial(k)) / np.where(small, 1, x)
        functions.append(np.where(small, series, exact))
    return functions
