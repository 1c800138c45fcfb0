"""d' = A(t) d + r(t), in steps that may each span many oscillations, for an A that changes slowly.

Within a step the modes of A in its middle move exactly. The modes themselves turn as A changes.
Ignoring that would hand a little of each vibration to the other modes at every step, so it is
corrected to first order in A' (a modified Magnus method).

τ runs from 0 to 1 within a step of the duration h. Values "at the nodes" are those at every step's
start and middle, and at the end of the last: 2 × steps + 1 in all.
"""

from math import factorial

import numpy as np

from spinward.arrays import Complexes, Floats

# Two modes whose exponents λh differ by more than this turn into each other. Closer ones mix.
_DISTINCT_EXPONENTS = 2
# Under this size of their argument, the φ functions come from their series.
_SMALL_ARGUMENT = 0.01


def parabola_coefficients(values: Complexes) -> Complexes:
    """The parabola through the values at the start, the middle and the end of each step.

    Parameters
    ----------
    values
        At the nodes, (2 × steps + 1, …).

    Returns
    -------
    The coefficients of 1, τ and τ², (steps, 3, …).
    """
    start = values[:-1:2]
    middle = values[1::2]
    end = values[2::2]
    linear = 4 * middle - 3 * start - end
    quadratic = 2 * (start + end) - 4 * middle
    return np.stack([start, linear, quadratic], axis=1)


def bounded_modes(state_matrices: Complexes, fastest_growth: float) -> tuple[Complexes, Complexes]:
    """The eigenvalues and eigenvectors of A, with runaway modes turned into decaying ones.

    Parameters
    ----------
    state_matrices
        A in 1/s, (…, states, states).
    fastest_growth
        In 1/s. An eigenvalue with a larger real part has the sign of that part reversed.
    """
    eigenvalues, eigenvectors = np.linalg.eig(state_matrices)
    runs_away = eigenvalues.real > fastest_growth
    return np.where(runs_away, -eigenvalues.conj(), eigenvalues), eigenvectors


def integrate(
    state_matrices: Complexes,
    forcing: Complexes,
    durations: Floats,
    initial_state: Complexes,
    output_shares: Floats,
    fastest_growth: float,
) -> tuple[Complexes, Complexes]:
    """Carry the state through all steps.

    A mode with the eigenvalue λ, under the load Σ rₖ τᵏ, moves within a step as

        d(τ) = exp(λhτ) d(0) + h Σ k! τᵏ⁺¹ φₖ₊₁(λhτ) rₖ

    Parameters
    ----------
    state_matrices
        A at the nodes, in 1/s, (2 × steps + 1, states, states).
    forcing
        The `parabola_coefficients` of r, (steps, 3, states).
    durations
        h of each step, in s, (steps,).
    initial_state
        d at the start, (states,).
    output_shares
        The values of τ at which d is wanted, (outputs,).
    fastest_growth
        As in `bounded_modes`.

    Returns
    -------
    d within each step, (steps, outputs, states), and at the end of the last, (states,).
    """
    eigenvalues, modes = bounded_modes(state_matrices[1::2], fastest_growth)
    inverse_modes = np.linalg.inv(modes)
    exponents = eigenvalues * durations[:, None]
    matrix_change = state_matrices[2::2] - state_matrices[:-1:2]
    modal_change = inverse_modes @ matrix_change @ modes * durations[:, None, None]
    half_turn, mixing = _corrections_for_change(exponents, modal_change)
    into_modes = half_turn @ inverse_modes
    out_of_modes = modes @ half_turn

    tau = np.append(output_shares, 1.0)[:, None]  # The last one is the step's end.
    free_motion, *phi_functions = _phi_functions(exponents[:, None] * tau)
    modal_loads = forcing @ inverse_modes.mT * durations[:, None, None]
    forced_motion = np.zeros_like(free_motion)
    for power, phi in enumerate(phi_functions):
        forced_motion += factorial(power) * tau ** (power + 1) * phi * modal_loads[:, power, None]
    transition = mixing + free_motion[:, -1, None] * np.eye(len(initial_state))

    state = initial_state
    modal_starts = np.empty_like(exponents)
    for step in range(len(durations)):
        modal_starts[step] = into_modes[step] @ state
        modal_end = transition[step] @ modal_starts[step] + forced_motion[step, -1]
        state = out_of_modes[step] @ modal_end
    states = (free_motion * modal_starts[:, None] + forced_motion) @ modes.mT
    return states[:, :-1], state


def _corrections_for_change(
    exponents: Complexes, modal_change: Complexes
) -> tuple[Complexes, Complexes]:
    """How the modes turn over half a step, and how those that are too alike for that mix.

    To first order, a mode with the exponent b hands to one with the exponent a their entry of
    `modal_change`, times

        ∫ (τ − ½) exp(a (1 − τ) + bτ) dτ = (eᵃ + eᵇ) / 2(b − a) + (eᵃ − eᵇ) / (b − a)²

    For distinct modes the first term is a turn before and after the step, and the second is mixing.
    For close ones all of it is mixing, and comes from a series.
    """
    a = exponents[..., None]
    b = exponents[:, None]
    gap = b - a
    is_distinct = abs(gap) > _DISTINCT_EXPONENTS
    small_gap = np.where(is_distinct, 0, gap)
    large_gap = np.where(is_distinct, gap, 1)
    series = np.exp((a + b) / 2) * small_gap / 12 * (1 + small_gap**2 / 40)
    second_term = (np.exp(a) - np.exp(b)) / large_gap**2
    mixing = modal_change * np.where(is_distinct, second_term, series)

    # Cayley's form (I − X)⁻¹(I + X) ≈ I + 2X keeps the energy, also where a mode turns far.
    generator = np.where(is_distinct, modal_change / large_gap, 0) / 4
    identity = np.eye(exponents.shape[1])
    half_turn = np.linalg.solve(identity - generator, identity + generator)
    return np.asarray(half_turn, complex), mixing


def _phi_functions(x: Complexes) -> list[Complexes]:
    """φ₀ = exp(x), and φ₁ to φ₃, with φₖ₊₁ = (φₖ − 1/k!)/x."""
    is_small = abs(x) < _SMALL_ARGUMENT
    functions = [np.exp(x)]
    for k in range(3):
        series = (1 + x / (k + 2) * (1 + x / (k + 3))) / factorial(k + 1)
        recurrence = (functions[-1] - 1 / factorial(k)) / np.where(is_small, 1, x)
        functions.append(np.where(is_small, series, recurrence))
    return functions
