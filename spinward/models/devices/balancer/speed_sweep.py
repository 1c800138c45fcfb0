"""The balancer over a range of speeds, for the worst spread of its weights."""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats, take
from spinward.models.devices.balancer import linear_stability
from spinward.models.devices.balancer import receptance as plane
from spinward.models.devices.balancer.receptance import Weights
from spinward.models.devices.balancer.weight_positions import spreads
from spinward.models.dynamics.modal.system import System

GRID, _EVEN = 97, 5
_BESIDE = np.array([0.97, 0.99, 0.999, 1.001])
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Survey:
    """(designs, speeds). `used` is unbalance over capacity, and `stiffness` the lesser k."""

    speeds: Floats
    receptance: Floats
    used: Floats
    orbit: Floats
    stiffness: Floats
    least_spread: Floats
    most_spread: Floats


def survey(system: System, weights: Weights, speeds: Floats) -> Survey:
    """What needs no eigenproblem."""
    found = plane.steady(system, weights.capacity, speeds)
    used, given = abs(found.unbalance) / weights.capacity[:, None], weights.spread[:, None]
    least, most = (
        np.where(np.isnan(given) | (used > 1), p, given)
        for p in spreads(weights.count[:, None], used)
    )
    stiffness = plane.slow_stiffness(weights, speeds, found.receptance)
    stiffness = np.minimum(stiffness * (1 - most), stiffness * (1 + most))
    real = found.receptance.real.astype(float)
    return Survey(speeds, real, used, found.orbit, stiffness, least, most)


def grid(system: System, low: Floats, top: Floats) -> Floats:
    """Speeds over the running range, crowded below each critical, where H can be positive."""
    if (low == top).all():
        return top[:, None]
    low = np.maximum(low, 1e-3 * top)
    criticals = system.eigenvalues[:, -6:].clip(1e-300) ** -0.5
    beside = (criticals[..., None] * _BESIDE).reshape(len(low), -1).clip(low[:, None], top[:, None])
    return np.hstack([np.linspace(low, top, GRID, axis=1), beside])


def telling(found: Survey) -> Survey:
    """A few of those speeds: some evenly spaced, and where each quantity is at its worst."""
    if found.speeds.shape[1] == 1:
        return found
    pull = abs(found.receptance) * found.speeds**4
    worst = [each.argmax(axis=1) for each in (-found.stiffness, found.most_spread, pull)]
    even = np.broadcast_to(np.linspace(0, GRID - 1, _EVEN).astype(int), (len(pull), _EVEN))
    picked = np.column_stack([even, *worst])
    return Survey(*(np.take_along_axis(each, picked, 1) for each in vars(found).values()))


def decay(system: System, weights: Weights, found: Survey) -> Floats:
    """The slowest decay at each speed. A small spread can be the worst where H has a phase."""
    shares = np.array([0, 0.5, 1])[:, None, None]
    spread = found.least_spread + shares * (found.most_spread - found.least_spread)
    columns = np.broadcast_arrays(np.arange(len(system))[:, None], found.speeds, spread)
    cases, which = np.unique(np.reshape(columns, (3, -1)), axis=1, return_inverse=True)
    rows = cases[0].astype(int)
    rates = linear_stability.decay(system, take(weights, rows), rows, cases[1], cases[2])
    return np.asarray(rates[which].reshape(spread.shape).min(axis=0))


def best_drag(system: System, weights: Weights, found: Survey) -> Floats:
    """The drag that gives the fastest decay at the worst of these speeds, to about 0.2 %."""

    def rate(log_drag: Floats) -> Floats:
        return np.asarray(decay(system, replace(weights, drag=np.exp(log_drag)), found).min(axis=1))

    stiffness = found.stiffness.min(axis=1)
    first = np.log(weights.rolling * weights.mass * np.where(stiffness > 0, stiffness, 1)) / 2
    coarse = first + np.arange(-1, 6)[:, None]
    middle = np.take_along_axis(
        coarse, np.argmax([rate(each) for each in coarse], axis=0)[None], 0
    )[0]
    # Golden sections. The rate has a kink at its peak, where two roots cross or meet.
    low, high, best = middle - 1, middle + 1, middle + 2 * _GOLDEN - 1
    value = rate(best)
    for _ in range(14):
        other = low + high - best
        better = (new := rate(other)) > value
        best, other, value = (
            np.where(better, other, best),
            np.where(better, best, other),
            np.fmax(new, value),
        )
        low, high = np.where(other < best, other, low), np.where(other < best, high, other)
    # Where it cannot balance, nothing is better than locking the weights.
    return np.where((stiffness > 0) & (value > 0), np.exp(best), np.inf)
