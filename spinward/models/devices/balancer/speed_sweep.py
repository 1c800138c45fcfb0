"""The balancer over a range of speeds, for the worst spread of its weights."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats, take
from spinward.models.devices.balancer import linear_stability
from spinward.models.devices.balancer.receptance import steady_response
from spinward.models.devices.balancer.weight_positions import spread_range
from spinward.models.devices.balancer.weights import Weights, slow_stiffness
from spinward.models.dynamics.modal.system import System

# `speed_grid` starts with so many even speeds, of which `decisive_speeds` keeps a few.
EVEN_SPEED_COUNT = 97
_KEPT_EVEN_SPEED_COUNT = 5
# It goes on with these multiples of each of the lowest critical speeds.
_NEAR_CRITICAL = np.array([0.97, 0.99, 0.999, 1.001])
_CRITICAL_COUNT = 6

_GOLDEN_RATIO = (5**0.5 - 1) / 2
_GOLDEN_SECTIONS = 14


@dataclass(frozen=True)
class SpeedSweep:
    """What needs no eigenproblem, at some speeds. Each array is (designs, speeds).

    Attributes
    ----------
    speeds
        In rad/s.
    receptance
        The real part of H, in m/N.
    capacity_used
        The unbalance over the weights' capacity.
    orbit
        The radius of the highest body's with the weights settled, in m.
    stiffness
        The lesser of Honcharov's k (1 ∓ p) at the greatest spread, in N/m.
    least_spread, greatest_spread
        The range of p.
    """

    speeds: Floats
    receptance: Floats
    capacity_used: Floats
    orbit: Floats
    stiffness: Floats
    least_spread: Floats
    greatest_spread: Floats


def sweep_speeds(system: System, weights: Weights, speeds: Floats) -> SpeedSweep:
    """The steady state of machine and weights at `speeds` in rad/s, (designs, speeds).

    The `system` is a result of `receptance.with_unit_unbalance`.
    """
    response = steady_response(system, weights.capacity, speeds)
    capacity_used = abs(response.unbalance) / weights.capacity[:, None]

    # A spread that the file gives counts only while the weights can cancel the unbalance.
    given = weights.spread[:, None]
    is_open = np.isnan(given) | (capacity_used > 1)
    least, greatest = spread_range(weights.count[:, None], capacity_used)
    least = np.where(is_open, least, given)
    greatest = np.where(is_open, greatest, given)

    stiffness = slow_stiffness(weights, speeds, response.receptance)
    return SpeedSweep(
        speeds=speeds,
        receptance=response.receptance.real.astype(float),
        capacity_used=capacity_used,
        orbit=response.orbit,
        stiffness=np.minimum(stiffness * (1 - greatest), stiffness * (1 + greatest)),
        least_spread=least,
        greatest_spread=greatest,
    )


def speed_grid(system: System, min_speed: Floats, top_speed: Floats) -> Floats:
    """Speeds over the running range, crowded below each critical, where H can be positive.

    Returns
    -------
    In rad/s, (designs, speeds). There is one speed if no design has a range.
    """
    if (min_speed == top_speed).all():
        return top_speed[:, None]
    min_speed = np.maximum(min_speed, 1e-3 * top_speed)
    even = np.linspace(min_speed, top_speed, EVEN_SPEED_COUNT, axis=1)
    criticals = system.eigenvalues[:, -_CRITICAL_COUNT:].clip(1e-300) ** -0.5
    near_criticals = (criticals[..., None] * _NEAR_CRITICAL).reshape(len(min_speed), -1)
    return np.hstack([even, near_criticals.clip(min_speed[:, None], top_speed[:, None])])


def decisive_speeds(sweep: SpeedSweep) -> SpeedSweep:
    """A few speeds of a `speed_grid`: some evenly spaced, and where each quantity is worst."""
    if sweep.speeds.shape[1] == 1:
        return sweep
    coupling = abs(sweep.receptance) * sweep.speeds**4
    worst = [
        sweep.stiffness.argmin(axis=1),
        sweep.greatest_spread.argmax(axis=1),
        coupling.argmax(axis=1),
    ]
    even = np.linspace(0, EVEN_SPEED_COUNT - 1, _KEPT_EVEN_SPEED_COUNT).astype(int)
    columns = np.column_stack([np.tile(even, (len(coupling), 1)), *worst])
    tables = {key: np.take_along_axis(table, columns, axis=1) for key, table in vars(sweep).items()}
    return SpeedSweep(**tables)


def slowest_decay(system: System, weights: Weights, sweep: SpeedSweep) -> Floats:
    """The slowest decay at each speed by the full equations, in 1/s, (designs, speeds).

    The least, the middle and the greatest spread are tried, since a small one can be the worst
    where H has a phase.
    """
    shares = np.array([0, 0.5, 1])[:, None, None]
    spreads = sweep.least_spread + shares * (sweep.greatest_spread - sweep.least_spread)
    columns = np.broadcast_arrays(np.arange(len(system))[:, None], sweep.speeds, spreads)
    # Many cases repeat each other, and each is solved once.
    distinct, to_distinct = np.unique(np.reshape(columns, (3, -1)), axis=1, return_inverse=True)
    rows = distinct[0].astype(int)
    cases = linear_stability.Cases(rows, take(weights, rows), speed=distinct[1], spread=distinct[2])
    rates = linear_stability.decay_rates(system, cases)
    return np.asarray(rates[to_distinct].reshape(spreads.shape).min(axis=0))


def best_drag(system: System, weights: Weights, sweep: SpeedSweep) -> Floats:
    """The drag that gives the fastest decay at the worst of these speeds, to about 0.2 %.

    Returns
    -------
    In N·s/m, (designs,). It is infinite where the balancer cannot balance, since nothing is then
    better than locking the weights.
    """

    def worst_rate(log_drag: Floats) -> Floats:
        rates = slowest_decay(system, replace(weights, drag=np.exp(log_drag)), sweep)
        return np.asarray(rates.min(axis=1))

    # First in steps of a factor e, from just under Honcharov's estimate upwards.
    stiffness = sweep.stiffness.min(axis=1)
    log_estimate = np.log(weights.effective_mass * np.where(stiffness > 0, stiffness, 1)) / 2
    coarse = log_estimate + np.arange(-1, 6)[:, None]
    best_row = np.argmax([worst_rate(log_drag) for log_drag in coarse], axis=0)
    centre = np.take_along_axis(coarse, best_row[None], axis=0)[0]

    log_drag, rate = _golden_section_maximum(worst_rate, centre)
    return np.where((stiffness > 0) & (rate > 0), np.exp(log_drag), np.inf)


def _golden_section_maximum(
    function: Callable[[Floats], Floats], centre: Floats
) -> tuple[Floats, Floats]:
    """Where within 1 of the `centre` a function is greatest, and its value there.

    The decay rate has a kink at its peak, where two roots cross or meet, so parabolas do not help.
    """
    low = centre - 1
    high = centre + 1
    best = centre + 2 * _GOLDEN_RATIO - 1
    best_value = function(best)
    for _ in range(_GOLDEN_SECTIONS):
        trial = low + high - best
        trial_value = function(trial)
        is_better = trial_value > best_value
        worse = np.where(is_better, best, trial)
        best = np.where(is_better, trial, best)
        best_value = np.fmax(trial_value, best_value)
        low = np.where(worse < best, worse, low)
        high = np.where(worse < best, high, worse)
    return best, best_value
