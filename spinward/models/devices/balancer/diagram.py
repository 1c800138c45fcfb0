"""One design's balancer: the speeds at which it works, and its weights' motion in time."""

from collections.abc import Callable
from typing import TypedDict

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.errors import InputError, require_solved
from spinward.models.batch import Batch
from spinward.models.devices.balancer import receptance
from spinward.models.devices.balancer.simulation import simulate
from spinward.models.devices.balancer.speed_sweep import (
    EVEN_SPEED_COUNT,
    SpeedSweep,
    slowest_decay,
    speed_grid,
    sweep_speeds,
)
from spinward.models.devices.balancer.weights import (
    Weights,
    build_weights,
    honcharov_decay_rate,
    slow_stiffness,
)
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import checked_rotor
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import System

_SPEED_COUNT = 160
_BISECTIONS = 12
_SHOWN_TIMES = 600
# By default a simulation lasts so many time constants of the slowest decay.
_TIME_CONSTANTS = 10
# Radians that the shaft turns in a simulation.
_FEWEST_RADIANS = 200
_MOST_RADIANS = 200_000

# Speeds in rad/s between which the balancer works. "from" is a keyword, hence this form.
SpeedBand = TypedDict("SpeedBand", {"from": float, "to": float})


class BalancerDiagram(TypedDict):
    """Where an auto-balancer works. Each array is (speeds,).

    Attributes
    ----------
    bands
        The speeds in which it balances.
    speeds
        In rad/s.
    receptance
        The real part of the receptance at its plane, in m/N.
    capacity_used
        The unbalance as a share of what the weights can cancel.
    decay_rate, paper_decay_rate
        The slowest decay, in 1/s: by the full equations, and by Honcharov's estimate.
    """

    bands: list[SpeedBand]
    speeds: Floats
    receptance: Floats
    capacity_used: Floats
    decay_rate: Floats
    paper_decay_rate: Floats


class BalancerRelease(TypedDict):
    """The weights after they are let go, evenly spaced, at a steady `speed` in rad/s.

    Attributes
    ----------
    decay_rate, paper_decay_rate
        As in `BalancerDiagram`, at this speed.
    time, orbit
        In s, and the orbit radius of the balancer's plane in m: (times,).
    angles
        Of each weight from the unbalance, in rad: (weights, times).
    """

    speed: float
    decay_rate: float
    paper_decay_rate: float
    time: Floats
    orbit: Floats
    angles: Floats


def reduced_system(batch: Batch, top_speed: float) -> System:
    """One design's machine as its balancer sees it, with the modes that matter up to a speed."""
    rotor = checked_rotor(batch)
    require_solved([*batch.reasons, *batch.once(operability.faults)])
    reach = np.array([grouped_solve.HEADROOM * top_speed])

    def reduced(system: System) -> System:
        return reduce_system(receptance.with_unit_unbalance(system), reach)

    return grouped_solve.solve_one(rotor, reach[0], reduced, receptance.probe_positions(batch))


def balancing_bands(batch: Batch, top_speed: float) -> BalancerDiagram:
    """The bands of speed in which the balancer works, and both decay rates along the way.

    Parameters
    ----------
    batch
        A batch of one.
    top_speed
        Up to which to look, in rad/s.
    """
    system = reduced_system(batch, top_speed)
    weights = build_weights(batch)
    lowest_speed = top_speed / _SPEED_COUNT
    grid = speed_grid(system, np.array([lowest_speed]), np.array([top_speed]))
    near_criticals = grid[0, EVEN_SPEED_COUNT:]
    speeds = np.unique([*np.linspace(lowest_speed, top_speed, _SPEED_COUNT), *near_criticals])
    sweep, decay_rate = _sweep_and_decay(system, weights, speeds)

    def balances_at(speeds: Floats) -> Bools:
        return _balances(*_sweep_and_decay(system, weights, speeds))

    return BalancerDiagram(
        bands=_find_bands(speeds, _balances(sweep, decay_rate), balances_at),
        speeds=speeds,
        receptance=sweep.receptance[0],
        capacity_used=sweep.capacity_used[0],
        decay_rate=decay_rate,
        paper_decay_rate=honcharov_decay_rate(weights, sweep.stiffness)[0],
    )


def _sweep_and_decay(system: System, weights: Weights, speeds: Floats) -> tuple[SpeedSweep, Floats]:
    """For one design at `speeds`, (speeds,): the sweep, and the slowest decay at each."""
    with np.errstate(all="ignore"):
        sweep = sweep_speeds(system, weights, speeds[None])
        return sweep, slowest_decay(system, weights, sweep)[0]


def _balances(sweep: SpeedSweep, decay_rate: Floats) -> Bools:
    return np.asarray((decay_rate > 0) & (sweep.capacity_used[0] <= 1) & (sweep.receptance[0] < 0))


def _find_bands(
    speeds: Floats, balances: Bools, balances_at: Callable[[Floats], Bools]
) -> list[SpeedBand]:
    """The runs of `speeds` at which it `balances`. Their ends are bisected on that yes or no."""
    changes = np.flatnonzero(balances[1:] != balances[:-1])
    low = speeds[changes]
    high = speeds[changes + 1]
    if len(changes):
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            is_like_low = balances_at(middle) == balances[changes]
            low = np.where(is_like_low, middle, low)
            high = np.where(is_like_low, high, middle)

    ends = list((low + high) / 2)
    if balances[0]:
        ends.insert(0, speeds[0])
    if balances[-1]:
        ends.append(speeds[-1])
    return [{"from": start, "to": end} for start, end in zip(ends[::2], ends[1::2], strict=True)]


def release_weights(batch: Batch, speed: float, duration: float | None = None) -> BalancerRelease:
    """Let the weights go at a steady speed, from even spaces at which they cancel each other.

    Parameters
    ----------
    batch
        A batch of one.
    speed
        In rad/s.
    duration
        Of the simulation, in s. By default, long enough for the weights to settle.
    """
    system = reduced_system(batch, speed)
    weights = build_weights(batch)
    sweep, decay_rates = _sweep_and_decay(system, weights, np.array([speed]))
    with np.errstate(all="ignore"):
        response = receptance.steady_response(system, weights.capacity, sweep.speeds)
    if duration is None:
        duration = _default_duration(weights, sweep, decay_rates[0])
    elif duration * speed > _MOST_RADIANS:
        longest = u.show(_MOST_RADIANS / speed, u.TIME, 3)
        raise InputError(f"At this speed, a simulation can last at most {longest}.")

    # No weight starts in line with the unbalance, where it could stay by symmetry alone.
    count = int(weights.count[0])
    heavy_spot = np.angle(response.unbalance[0, 0])
    start = heavy_spot + 2 * np.pi * (np.arange(count) + 0.2) / count
    motion = simulate(system, weights, speed, start, duration)
    shown = np.linspace(0, len(motion.time) - 1, _SHOWN_TIMES).round().astype(int)
    return BalancerRelease(
        speed=speed,
        decay_rate=decay_rates[0],
        paper_decay_rate=honcharov_decay_rate(weights, sweep.stiffness)[0, 0],
        time=motion.time[shown],
        orbit=abs(motion.deflection[shown]),
        angles=(motion.angles[shown] - heavy_spot).T,
    )


def _default_duration(weights: Weights, sweep: SpeedSweep, decay_rate: float) -> float:
    """Long enough for the weights to settle, at the one speed of the `sweep`."""
    speed = sweep.speeds[0, 0]
    # Where nothing decays, the weights still move at about the rate that k gives for p = 0.
    stiffness = abs(slow_stiffness(weights, sweep.speeds, sweep.receptance))
    typical_rate = honcharov_decay_rate(weights, stiffness)[0, 0]
    radians = _TIME_CONSTANTS / max(decay_rate, typical_rate / 4, 1e-9) * speed
    return float(np.clip(radians, _FEWEST_RADIANS, _MOST_RADIANS) / speed)
