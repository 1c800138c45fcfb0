"""Machine and weights together, linearised about the balanced state in the turning frame.

The weights act on the shaft only through σ = Σ i R δθ exp(iθ), the shift of their summed positions:

    κ σ'' + (b / m) σ' = −(n / 2) (A − p Ā),    with the force −m (d/dt + iΩ)² σ on the shaft

So any number of weights has four roots. Their other motions leave the balance as it is.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, chunks, take
from spinward.models.devices.balancer.receptance import Weights, rotating
from spinward.models.dynamics.modal.system import System

# In units of the speed: a real part that is only rounding, and the fastest root that is not.
_NOISE, _FASTEST = 1e-10, 1e5
# The machine's modes are trusted up to this multiple of the speed, in the turning frame.
_TRUSTED = 4
_AT_ONCE = 256


@dataclass(frozen=True)
class Roots:
    """(cases, roots): each root, whether it is the weights' `own`, and its whirl in fixed axes."""

    values: Complexes
    own: Bools
    frequency: Floats


def roots(
    system: System, weights: Weights, rows: Ints, speed: Floats, spread: Floats, frequency: Floats
) -> Roots:
    """One case for each of the designs `rows`, with its `weights`. Supports are at `frequency`."""
    machine, into, out = rotating(system, rows, speed, frequency)
    cases, size = into.shape
    s = 1j * speed
    # What gives an acceleration from a second derivative, a first one and the value itself.
    parts = np.array([np.ones(cases), 2 * s, s**2])[..., None]
    terms = np.zeros((3, cases, size + 1, size + 1), complex)
    terms[..., :-1, :-1] = machine
    terms[..., :-1, -1] = parts * weights.mass[:, None] * into
    terms[..., -1, :-1] = parts * weights.count[:, None] / 2 * out
    real = np.block([[terms.real, -terms.imag], [terms.imag, terms.real]])
    for row, sign in ((size, -1), (2 * size + 1, 1)):
        real[:, :, row] *= 1 + sign * spread[:, None]
        real[0, :, row, row], real[1, :, row, row] = weights.rolling, weights.drag / weights.mass

    # M is singular for a massless shaft, and K where p = 1. So solve for 1 / (root / speed − 1).
    rate = speed[:, None, None]
    mass, velocity = real[0] * rate**2, real[1] * rate
    lower = -np.linalg.solve(
        mass + velocity + real[2], np.concatenate([mass, 2 * mass + velocity], axis=2)
    )
    upper = np.broadcast_to(np.eye(2 * size + 2, 4 * size + 4, 2 * size + 2), lower.shape)
    inverse, vectors = np.linalg.eig(np.concatenate([upper, lower], axis=1))
    finite = abs(inverse) > 1 / _FASTEST
    values = np.where(finite, 1 + 1 / np.where(finite, inverse, 1), np.nan) * speed[:, None]

    x, y = np.split(vectors[:, : 2 * size + 2], 2, axis=1)
    ahead, behind = (x + 1j * y)[:, :-1], (x - 1j * y)[:, :-1].conj()
    energies = [abs((each.conj() * (machine[0] @ each)).sum(axis=1)) for each in (ahead, behind)]
    inertia = (4 * weights.rolling * weights.mass / weights.count)[:, None]
    theirs = inertia * (abs(x[:, -1]) ** 2 + abs(y[:, -1]) ** 2)
    share = np.where(finite, theirs / (theirs + sum(energies)).clip(1e-300), 0)
    own = (share >= np.sort(share, axis=1)[:, [-4]] * (1 - 1e-9)) & (share > 0.05)
    whirl = speed[:, None] + np.where(energies[0] > energies[1], 1, -1) * values.imag
    return Roots(values.astype(complex), own, abs(whirl))


def decay(system: System, weights: Weights, rows: Ints, speed: Floats, spread: Floats) -> Floats:
    """How fast the weights settle in each case; or, below 0, how fast anything grows."""
    parts = [
        _decay(
            system, take(weights, np.arange(len(rows))[each]), rows[each], speed[each], spread[each]
        )
        for each in chunks(len(rows), _AT_ONCE)
    ]
    return np.concatenate([np.empty(0), *parts])


def _decay(system: System, weights: Weights, rows: Ints, speed: Floats, spread: Floats) -> Floats:
    found = roots(system, weights, rows, speed, spread, speed)
    real = np.where(abs(found.values.real) > _NOISE * speed[:, None], found.values.real, 0.0)
    grows = ~found.own & (real > 0) & (abs(found.values) < _TRUSTED * speed[:, None])
    if system.springs.depend_on_frequency and grows.any():
        # A loss factor damps a slow mode of the machine far more than it does one at the speed.
        case, which = np.nonzero(grows)
        at = found.frequency[case, which].clip(1e-3 * speed[case])
        again = roots(system, take(weights, case), rows[case], speed[case], spread[case], at).values
        nearest = np.nanargmin(abs(again - found.values[case, which, None]), axis=1)
        real[case, which] = again[np.arange(len(case)), nearest].real
        grows &= real > _NOISE * speed[:, None]
    slowest = np.where(found.own | grows, real, -np.inf).max(axis=1)
    return np.where(found.own.any(axis=1), 0.0 - slowest, np.nan)
