"""The auto-balancer's named outputs, each at the worst speed of the running range."""

from collections.abc import Mapping, Set
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, take
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.devices.balancer import receptance, speed_sweep
from spinward.models.devices.balancer.weights import (
    Weights,
    build_weights,
    honcharov_best_drag,
    honcharov_decay_rate,
)
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.dynamics.structure.shaft import shaft_inputs
from spinward.models.machine import Machine
from spinward.models.model import YES_OR_NO, Model, Output, Remark
from spinward.models.output_families import FORCED_RESPONSE, PEAK_RESPONSE

BALANCER_FAILS = CaveatType(
    "balancer-fails",
    Severity.SERIOUS,
    "The auto-balancer does not balance at every speed of the running range.",
)
WEIGHTS_ADD_UNBALANCE = CaveatType(
    "balancer-adds-unbalance",
    Severity.CAUTION,
    "Below a critical speed the free weights add unbalance, which peaks and shaft life leave out.",
)

# These need the weights alone.
_WEIGHT_OUTPUTS = {
    "balancer.total_mass": Output(u.MASS, "Mass of all the balancer's weights"),
    "balancer.capacity": Output(
        u.UNBALANCE, "Most unbalance that the weights can cancel", higher_is_better=True
    ),
}
# These need the machine's steady response.
_STEADY_OUTPUTS = {
    "balancer.unbalance": Output(u.UNBALANCE, "Unbalance that the weights must cancel"),
    "balancer.capacity_ratio": Output(
        u.NUMBER, "The balancer's capacity over the unbalance", higher_is_better=True
    ),
    "balancer.receptance": Output(
        u.RECEPTANCE, "Greatest real receptance H of their plane; it must be below 0"
    ),
    "balancer.worst_spread": Output(u.NUMBER, "Greatest spread p of the weights"),
    "balancer.displacement": Output(
        u.LENGTH, "Orbit radius at the highest body with the weights settled"
    ),
    "balancer.paper_decay_rate": Output(
        u.RATE, "Slowest decay of the weights, by Honcharov's estimate", higher_is_better=True
    ),
    "balancer.paper_best_drag": Output(u.DAMPING, "Best drag by Honcharov's estimate"),
}
# These need the eigenvalues of machine and weights together.
_DECAY_OUTPUTS = {
    "balancer.balances": Output(
        YES_OR_NO,
        "1 if it balances over the whole running range, or else 0",
        higher_is_better=True,
    ),
    "balancer.decay_rate": Output(
        u.RATE, "Slowest decay of the weights, by the full equations", higher_is_better=True
    ),
    "balancer.settling_time": Output(u.TIME, "Time for the weights to settle"),
}
# This needs those eigenvalues for some twenty drags.
_BEST_DRAG = {"balancer.best_drag": Output(u.DAMPING, "Drag that gives the fastest decay")}


def _outputs(machine: Machine) -> dict[str, Output]:
    outputs = {
        name: replace(output, needs=("balancer",)) for name, output in _WEIGHT_OUTPUTS.items()
    }
    running_needs = ("balancer", *shaft_inputs(machine), "operation.speed")
    for name, output in (_STEADY_OUTPUTS | _DECAY_OUTPUTS | _BEST_DRAG).items():
        outputs[name] = replace(output, needs=running_needs)
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    weights = build_weights(batch)
    values = {
        "balancer.total_mass": weights.count * weights.mass,
        "balancer.capacity": weights.capacity,
    }
    if wanted - _WEIGHT_OUTPUTS.keys():
        values |= operability.fail_inoperable(batch, _running_outputs(batch, weights, wanted))
    return values


def _running_outputs(batch: Batch, weights: Weights, wanted: Set[str]) -> dict[str, Floats]:
    min_speed, top_speed = operability.running_range(batch)
    reach = grouped_solve.HEADROOM * top_speed

    def solve_group(system: System, rows: Ints) -> grouped_solve.Tables:
        reduced = reduce_system(receptance.with_unit_unbalance(system), reach[rows])
        speeds = speed_sweep.speed_grid(reduced, min_speed[rows], top_speed[rows])
        return _worst_over_speeds(reduced, take(weights, rows), speeds, wanted)

    names = [*_STEADY_OUTPUTS, "balancer.decay_rate", "balancer.best_drag"]
    values = grouped_solve.nan_tables(batch.size, names)
    probes = receptance.probe_positions(batch)
    reasons = grouped_solve.solve(batch.once(gather_rotor), reach, solve_group, values, probes)
    batch.fail(reasons != "", reasons)

    decay_rate = values["balancer.decay_rate"]
    has_capacity = values["balancer.capacity_ratio"] >= 1
    balances = (decay_rate > 0) & has_capacity & (values["balancer.receptance"] < 0)
    settling_time = np.where(balances, -np.log(batch["balancer.tolerance"]) / decay_rate, np.inf)
    is_known = np.isfinite(decay_rate)
    values["balancer.balances"] = np.where(is_known, balances, np.nan)
    values["balancer.settling_time"] = np.where(is_known, settling_time, np.nan)
    return values


def _worst_over_speeds(
    system: System, weights: Weights, speeds: Floats, wanted: Set[str]
) -> dict[str, Floats]:
    sweep = speed_sweep.sweep_speeds(system, weights, speeds)
    capacity_used = sweep.capacity_used.max(axis=1)
    estimated_decay = honcharov_decay_rate(weights, sweep.stiffness).min(axis=1)
    values = {
        "balancer.unbalance": capacity_used * weights.capacity,
        "balancer.capacity_ratio": 1 / capacity_used,
        "balancer.receptance": sweep.receptance.max(axis=1),
        "balancer.worst_spread": sweep.greatest_spread.max(axis=1),
        "balancer.displacement": sweep.orbit.max(axis=1),
        "balancer.paper_decay_rate": estimated_decay + 0.0,  # Never −0.
        "balancer.paper_best_drag": honcharov_best_drag(weights, sweep.stiffness.min(axis=1)),
    }
    if not wanted.isdisjoint(_DECAY_OUTPUTS):
        decisive = speed_sweep.decisive_speeds(sweep)
        decay_rates = speed_sweep.slowest_decay(system, weights, decisive)
        values["balancer.decay_rate"] = decay_rates.min(axis=1)
    if "balancer.best_drag" in wanted:
        decisive = speed_sweep.decisive_speeds(sweep)
        values["balancer.best_drag"] = speed_sweep.best_drag(system, weights, decisive)
    return values


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    text = (
        "The balancer's weights pass each other freely, with viscous drag and no dry friction. "
        "Outputs other than balancer.* have their mass, but not their correction."
    )
    remarks: list[Remark | Caveat] = [Remark(text)]
    if values.get("balancer.balances") == 0:
        text = f"The balancer does not balance over the running range: {_cause_of_failure(values)}"
        remarks.append(BALANCER_FAILS(text, FORCED_RESPONSE))
    if values.get("balancer.capacity_ratio", 0) > 0:
        text = (
            "Below a critical speed, free weights gather on the heavy side. On the way up they "
            f"can add {u.show(values['balancer.capacity'], u.UNBALANCE)} of unbalance, which the "
            "peaks of vibration and the shaft's life leave out. Lock them, or add it as an "
            "[[unbalance]]."
        )
        remarks.append(WEIGHTS_ADD_UNBALANCE(text, PEAK_RESPONSE))
    return remarks


def _cause_of_failure(values: Mapping[str, float]) -> str:
    """Why a balancer does not balance, as the end of a sentence."""
    if values["balancer.receptance"] >= 0:
        return (
            "at some speeds its plane moves with the force, and the weights add to the unbalance."
        )
    if values["balancer.capacity_ratio"] < 1:
        share = u.show(values["balancer.capacity_ratio"], u.SHARE, 3)
        return f"it can cancel only {share} of the unbalance."
    if values["balancer.decay_rate"] < 0:
        return "its weights, or a mode that they drive, swing ever wider. See balancer.best_drag."
    return "its weights can come to rest on one line, where nothing restores them across it."


MODEL = Model(_outputs, _compute, _remarks)
