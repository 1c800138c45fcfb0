"""One design's balancer: the speeds at which it works, and its weights' motion in time."""

from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, require_solved
from spinward.models.batch import Batch
from spinward.models.devices.balancer import receptance, speed_sweep
from spinward.models.devices.balancer.simulation import simulate
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import checked
from spinward.models.dynamics.modal.reduction import reduce
from spinward.models.dynamics.modal.system import System

_POINTS, _SHOWN = 160, 600
# Radians that the shaft turns in a simulation: at the least, and at the most.
_SHORTEST, _LONGEST = 200, 200_000


def seen(batch: Batch, top: float) -> System:
    """The machine as its balancer sees it, up to a speed."""
    rotor, reach = checked(batch), np.array([grouped_solve.HEADROOM * top])
    require_solved([*batch.reasons, *batch.once(operability.faults)])
    return grouped_solve.solve_one(
        rotor, reach[0], lambda s: reduce(receptance.loaded(s), reach), receptance.probes(batch)
    )


def bands(batch: Batch, top: float) -> dict[str, Any]:
    """Up to a speed: the bands in which it balances, and both decay rates along the way."""
    system, weights = seen(batch, top), receptance.weights(batch)

    def judged(speeds: Floats) -> tuple[speed_sweep.Survey, Floats, Any]:
        with np.errstate(all="ignore"):
            found = speed_sweep.survey(system, weights, speeds[None])
            rate = speed_sweep.decay(system, weights, found)[0]
        return found, rate, (rate > 0) & (found.used[0] <= 1) & (found.receptance[0] < 0)

    beside = speed_sweep.grid(system, np.array([top / _POINTS]), np.array([top]))[
        0, speed_sweep.GRID :
    ]
    speeds = np.unique([*np.linspace(top / _POINTS, top, _POINTS), *beside])
    found, rate, works = judged(speeds)
    edges = np.flatnonzero(works[1:] != works[:-1])
    low, high = speeds[edges], speeds[edges + 1]
    for _ in range(12 if len(edges) else 0):
        same = judged(middle := (low + high) / 2)[2] == works[edges]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    ends = [*speeds[:1][works[:1]], *(low + high) / 2, *speeds[-1:][works[-1:]]]
    return {
        "bands": [{"from": a, "to": b} for a, b in zip(ends[::2], ends[1::2], strict=True)],
        "speeds": speeds,
        "receptance": found.receptance[0],
        "capacity_used": found.used[0],
        "decay_rate": rate,
        "paper_decay_rate": receptance.paper_decay(weights, found.stiffness)[0],
    }


def release(batch: Batch, speed: float, duration: float | None = None) -> dict[str, Any]:
    """The weights, spaced evenly so that they cancel each other, are let go at a steady speed."""
    system, weights = seen(batch, speed), receptance.weights(batch)
    with np.errstate(all="ignore"):
        found = speed_sweep.survey(system, weights, np.array([[speed]]))
        rate = speed_sweep.decay(system, weights, found)[0, 0]
        unbalance = receptance.steady(system, weights.capacity, found.speeds).unbalance[0, 0]
    if duration is None:
        # Where nothing decays, the weights still move at about the rate that k gives for p = 0.
        stiffness = abs(receptance.slow_stiffness(weights, found.speeds, found.receptance + 0j))
        usual = receptance.paper_decay(weights, stiffness)[0, 0]
        duration = float(
            np.clip(10 / max(rate, usual / 4, 1e-9) * speed, _SHORTEST, _LONGEST) / speed
        )
    elif duration * speed > _LONGEST:
        most = u.show(_LONGEST / speed, u.TIME, 3)
        raise InputError(f"At this speed, a simulation can last at most {most}.")
    count = int(weights.count[0])
    # No weight starts in line with the unbalance, where it could stay by symmetry alone.
    start = np.angle(unbalance) + 2 * np.pi * (np.arange(count) + 0.2) / count
    motion = simulate(system, weights, speed, start, duration)
    shown = np.linspace(0, len(motion.time) - 1, _SHOWN).round().astype(int)
    return {
        "speed": speed,
        "decay_rate": rate,
        "paper_decay_rate": receptance.paper_decay(weights, found.stiffness)[0, 0],
        "time": motion.time[shown],
        "orbit": abs(motion.deflection[shown]),
        "angles": (motion.angles[shown] - np.angle(unbalance)).T,
    }
