"""Machine and weights together, linearised about the balanced state in the turning frame.

The weights act on the shaft only through σ = Σ i R δθ exp(iθ), the shift of their summed positions:

    κ σ'' + (b / m) σ' = −(n / 2) (A − p Ā),    with the force −m (d/dt + iΩ)² σ on the shaft

So any number of weights has four roots. Their other motions leave the balance as it is.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, chunks, take
from spinward.models.devices.balancer.receptance import RotatingFrame, rotating_frame
from spinward.models.devices.balancer.weights import Weights
from spinward.models.dynamics.modal.system import System

# In units of the speed: a real part that is only rounding, and the fastest root that is not.
_ROUNDING = 1e-10
_FASTEST_ROOT = 1e5
# The machine's modes are trusted up to this multiple of the speed, in the turning frame.
_FASTEST_TRUSTED_MODE = 4
# The weights' roots are the four in which they have most of the kinetic energy, and at least this.
_WEIGHT_ROOT_COUNT = 4
_LEAST_ENERGY_SHARE = 0.05
_CASES_AT_ONCE = 256


@dataclass(frozen=True)
class Cases:
    """Designs at steady speeds. Each array is (cases,).

    Attributes
    ----------
    rows
        Each case's design, as its row in the system.
    weights
        Those of that design.
    speed
        Ω, in rad/s.
    spread
        p of the weights at rest.
    """

    rows: Ints
    weights: Weights
    speed: Floats
    spread: Floats


@dataclass(frozen=True)
class Roots:
    """The eigenvalues of some cases. Each array is (cases, roots).

    Attributes
    ----------
    values
        In the turning frame, in 1/s. NaN stands for an infinite one.
    belongs_to_weights
        Whether it is one of the weights' own, and no mode of the machine.
    whirl_frequency
        The machine's frequency in that mode in fixed axes, in rad/s.
    """

    values: Complexes
    belongs_to_weights: Bools
    whirl_frequency: Floats


def decay_rates(system: System, cases: Cases) -> Floats:
    """How fast the weights settle in each case; or, below 0, how fast anything grows.

    Returns
    -------
    The rate in 1/s, (cases,). It is NaN where no root belongs to the weights.
    """
    indices = np.arange(len(cases.rows))
    rates = [
        _decay_rates_at_once(system, take(cases, indices[chunk]))
        for chunk in chunks(len(indices), _CASES_AT_ONCE)
    ]
    return np.concatenate([np.empty(0), *rates])


def _decay_rates_at_once(system: System, cases: Cases) -> Floats:
    speed = cases.speed[:, None]
    roots = coupled_roots(system, cases, support_frequency=cases.speed)
    growth = np.where(abs(roots.values.real) > _ROUNDING * speed, roots.values.real, 0.0)
    is_trusted = abs(roots.values) < _FASTEST_TRUSTED_MODE * speed
    mode_grows = ~roots.belongs_to_weights & (growth > 0) & is_trusted
    if system.depends_on_frequency and mode_grows.any():
        # A loss factor damps a slow mode of the machine far more than it does one at the speed.
        # So solve again for each such mode, with the supports at its own frequency.
        case, mode = np.nonzero(mode_grows)
        frequency = roots.whirl_frequency[case, mode].clip(1e-3 * cases.speed[case])
        refined = coupled_roots(system, take(cases, case), frequency).values
        nearest = np.nanargmin(abs(refined - roots.values[case, mode, None]), axis=1)
        growth[case, mode] = refined[np.arange(len(case)), nearest].real
        mode_grows &= growth > _ROUNDING * speed
    greatest_growth = np.where(roots.belongs_to_weights | mode_grows, growth, -np.inf).max(axis=1)
    return np.where(roots.belongs_to_weights.any(axis=1), 0.0 - greatest_growth, np.nan)


def coupled_roots(system: System, cases: Cases, support_frequency: Floats) -> Roots:
    """The eigenvalues of machine and weights together.

    Parameters
    ----------
    system
        Probed at the balancer's plane.
    cases
        The designs, speeds and spreads.
    support_frequency
        At which the supports are evaluated, in rad/s, (cases,).
    """
    frame = rotating_frame(system, cases.rows, cases.speed, support_frequency)
    values, shapes = _solve_quadratic_eigenproblem(_real_matrices(frame, cases), cases.speed)

    # The real and the imaginary parts of the unknowns, with σ last in each.
    x, y = np.split(shapes, 2, axis=1)
    mass = frame.matrices[0]
    forward_energy = _kinetic_energy(mass, (x + 1j * y)[:, :-1])
    backward_energy = _kinetic_energy(mass, (x - 1j * y)[:, :-1].conj())
    weights = cases.weights
    weight_inertia = (4 * weights.effective_mass / weights.count)[:, None]
    weight_energy = weight_inertia * (abs(x[:, -1]) ** 2 + abs(y[:, -1]) ** 2)
    total_energy = (weight_energy + (forward_energy + backward_energy)).clip(1e-300)
    share = np.where(np.isnan(values), 0, weight_energy / total_energy)

    cutoff = np.sort(share, axis=1)[:, [-_WEIGHT_ROOT_COUNT]] * (1 - 1e-9)
    belongs_to_weights = (share >= cutoff) & (share > _LEAST_ENERGY_SHARE)
    direction = np.where(forward_energy > backward_energy, 1, -1)
    whirl_frequency = abs(cases.speed[:, None] + direction * values.imag)
    return Roots(values, belongs_to_weights, whirl_frequency)


def _real_matrices(frame: RotatingFrame, cases: Cases) -> Floats:
    """M, D and K for the machine's unknowns and σ: their real parts, then their imaginary ones.

    The term p Ā is not analytic, so the complex form cannot hold it.
    """
    weights = cases.weights
    case_count, size = frame.force_vector.shape
    i_speed = 1j * cases.speed
    # (d/dt + iΩ)², by what multiplies the second derivative, the first and the value itself.
    acceleration = np.array([np.ones(case_count), 2 * i_speed, i_speed**2])[..., None]
    coupled = np.zeros((3, case_count, size + 1, size + 1), complex)
    coupled[..., :-1, :-1] = frame.matrices
    coupled[..., :-1, -1] = acceleration * weights.mass[:, None] * frame.force_vector
    coupled[..., -1, :-1] = acceleration * weights.count[:, None] / 2 * frame.deflection_vector

    real = np.block([[coupled.real, -coupled.imag], [coupled.imag, coupled.real]])
    # A − p Ā has (1 − p) times the real part of A, and (1 + p) times its imaginary part.
    for row, sign in ((size, -1), (2 * size + 1, 1)):
        real[:, :, row] *= 1 + sign * cases.spread[:, None]
        real[0, :, row, row] = weights.rolling_factor
        real[1, :, row, row] = weights.drag / weights.mass
    return real


def _solve_quadratic_eigenproblem(matrices: Floats, speed: Floats) -> tuple[Complexes, Complexes]:
    """The roots λ of M λ² + D λ + K, (cases, roots), and their shapes, (cases, unknowns, roots).

    M is singular for a massless shaft, and K where p = 1. So solve for 1 / (λ / speed − 1).
    """
    scale = speed[:, None, None]
    mass = matrices[0] * scale**2
    damping = matrices[1] * scale
    size = mass.shape[-1]
    shifted_stiffness = mass + damping + matrices[2]
    lower = -np.linalg.solve(shifted_stiffness, np.concatenate([mass, 2 * mass + damping], axis=2))
    upper = np.broadcast_to(np.eye(size, 2 * size, size), lower.shape)
    inverse, vectors = np.linalg.eig(np.concatenate([upper, lower], axis=1))

    is_finite = abs(inverse) > 1 / _FASTEST_ROOT
    relative = np.where(is_finite, 1 + 1 / np.where(is_finite, inverse, 1), np.nan)
    return (relative * speed[:, None]).astype(complex), vectors[:, :size].astype(complex)


def _kinetic_energy(mass: Complexes, shapes: Complexes) -> Floats:
    """|qᴴ M q| of each shape q, (cases, roots)."""
    return np.asarray(abs((shapes.conj() * (mass @ shapes)).sum(axis=1)))
