"""The auto-balancer's named outputs, each at the worst speed of the running range."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, take
from spinward.models.batch import Batch
from spinward.models.devices.balancer import receptance
from spinward.models.devices.balancer import speed_sweep as running
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.modal.reduction import reduce
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import gather
from spinward.models.dynamics.structure.shaft import needs
from spinward.models.machine import Machine
from spinward.models.model import YES_OR_NO, Model, Output, Remark

# The kind, the description, and whether higher is better.
_OWN = {
    "total_mass": (u.MASS, "Mass of all the balancer's weights", False),
    "capacity": (u.UNBALANCE, "Most unbalance that the weights can cancel", True),
}
_STEADY = {
    "unbalance": (u.UNBALANCE, "Unbalance that the weights must cancel", False),
    "capacity_ratio": (u.NUMBER, "The balancer's capacity over the unbalance", True),
    "receptance": (
        u.RECEPTANCE,
        "Greatest real receptance H of their plane; it must be below 0",
        False,
    ),
    "worst_spread": (u.NUMBER, "Greatest spread p of the weights", False),
    "displacement": (u.LENGTH, "Orbit radius at the highest body with the weights settled", False),
    "paper_decay_rate": (u.RATE, "Slowest decay of the weights, by Honcharov's estimate", True),
    "paper_best_drag": (u.DAMPING, "Best drag by Honcharov's estimate", False),
}
_LINEAR = {
    "balances": (YES_OR_NO, "1 if it balances over the whole running range, or else 0", True),
    "decay_rate": (u.RATE, "Slowest decay of the weights, by the full equations", True),
    "settling_time": (u.TIME, "Time for the weights to settle", False),
    "best_drag": (u.DAMPING, "Drag that gives the fastest decay", False),
}


def _outputs(machine: Machine) -> dict[str, Output]:
    running = ("balancer", *needs(machine), "operation.speed")
    return {
        f"balancer.{key}": Output(kind, words, ("balancer",) if key in _OWN else running, better)
        for key, (kind, words, better) in (_OWN | _STEADY | _LINEAR).items()
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    every, keys = receptance.weights(batch), {name.removeprefix("balancer.") for name in wanted}
    values = {"total_mass": every.count * every.mass, "capacity": every.capacity}
    if keys - _OWN.keys():
        values |= operability.unless_unsound(batch, _solved(batch, keys))
    return {f"balancer.{key}": column for key, column in values.items()}


def _solved(batch: Batch, keys: Set[str]) -> dict[str, Floats]:
    every, (low, top) = receptance.weights(batch), operability.running_range(batch)

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        weights, small = (
            take(every, rows),
            reduce(receptance.loaded(system), grouped_solve.HEADROOM * top[rows]),
        )
        found = running.survey(small, weights, running.grid(small, low[rows], top[rows]))
        used, stiffness = found.used.max(axis=1), found.stiffness.min(axis=1)
        values = {
            "unbalance": used * weights.capacity,
            "capacity_ratio": 1 / used,
            "receptance": found.receptance.max(axis=1),
            "worst_spread": found.most_spread.max(axis=1),
            "displacement": found.orbit.max(axis=1),
            "paper_decay_rate": receptance.paper_decay(weights, found.stiffness).min(axis=1) + 0.0,
            "paper_best_drag": np.where(
                stiffness > 0, np.sqrt(weights.rolling * weights.mass * stiffness), np.inf
            ),
        }
        if keys & _LINEAR.keys() - {"best_drag"}:
            values["decay_rate"] = running.decay(small, weights, running.telling(found)).min(axis=1)
        if "best_drag" in keys:
            values["best_drag"] = running.best_drag(small, weights, running.telling(found))
        return values

    tables = grouped_solve.blank(batch.size, [*_STEADY, "decay_rate", "best_drag"])
    reasons = grouped_solve.solve(
        batch.once(gather), grouped_solve.HEADROOM * top, task, tables, receptance.probes(batch)
    )
    batch.fail(reasons != "", reasons)
    rate = tables["decay_rate"]
    works = (rate > 0) & (tables["capacity_ratio"] >= 1) & (tables["receptance"] < 0)
    time = np.where(works, -np.log(batch["balancer.tolerance"]) / rate, np.inf)
    # An unknown rate stays unknown.
    return tables | {"balances": works + 0 * rate, "settling_time": time + 0 * rate}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    remarks = [
        Remark(
            "The balancer's weights pass each other freely, with viscous drag and no dry friction. "
            "Outputs other than balancer.* have their mass, but not their correction."
        )
    ]
    found = {name.removeprefix("balancer."): value for name, value in values.items()}
    if fault := _fault(found):
        remarks.append(
            Remark(f"The balancer does not balance over the running range: {fault}", True)
        )
    if found.get("capacity_ratio", 0) > 0:
        remarks.append(
            Remark(
                "Below a critical speed, free weights gather on the heavy side. On the way up they "
                f"can add {u.show(found['capacity'], u.UNBALANCE)} of unbalance, which the peaks "
                "of vibration and the shaft's life leave out. Lock them, or add it as an "
                "[[unbalance]].",
                True,
            )
        )
    return remarks


def _fault(found: Mapping[str, float]) -> str:
    if found.get("balances") != 0:
        return ""
    if found["receptance"] >= 0:
        return (
            "at some speeds its plane moves with the force, and the weights add to the unbalance."
        )
    if found["capacity_ratio"] < 1:
        return f"it can cancel only {u.show(found['capacity_ratio'], u.SHARE, 3)} of the unbalance."
    if found["decay_rate"] < 0:
        return "its weights, or a mode that they drive, swing ever wider. See balancer.best_drag."
    return "its weights can come to rest on one line, where nothing restores them across it."


MODEL = Model(_outputs, _compute, _remarks)
