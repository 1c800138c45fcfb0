"""Steady vibration at each order of excitation other than 1."""

from collections.abc import Mapping, Set

import numpy as np

from spinward.arrays import Complexes, Floats, Ints
from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.modal.reduction import reduce_for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs import vibration
from spinward.models.dynamics.outputs.steady_caveats import undamped_caveats, yield_caveats
from spinward.models.dynamics.structure.excitations import excited_orders, order_label
from spinward.models.dynamics.structure.rotor import rotor_at_order
from spinward.models.dynamics.structure.shaft import shaft_inputs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

# The outputs of order 1 that each other order has too, with its label at the end of their names.
_SYNCHRONOUS_NAMES = (
    "vibration.displacement",
    "vibration.peak_displacement",
    "vibration.peak_speed",
    "vibration.transmitted_force",
    "vibration.peak_transmitted_force",
    "vibration.bending_stress",
    "vibration.peak_bending_stress",
)


def _synchronous_outputs(machine: Machine) -> dict[str, Output]:
    return vibration.declare_outputs(machine, (*shaft_inputs(machine), "operation.speed"))


def _outputs(machine: Machine) -> dict[str, Output]:
    outputs = {}
    for order in excited_orders(machine):
        label = order_label(order)
        for name in _SYNCHRONOUS_NAMES:
            like = machine.once(_synchronous_outputs)[name]
            outputs[f"{name}_{label}"] = Output(
                like.kind, f"{like.description}, {label}", like.needs
            )
    return outputs


def resolved_frequency(batch: Batch, order: float) -> Floats:
    """Up to which each design is meshed for its response at an order, in rad/s, (designs,)."""
    _, top_speed = operability.running_range(batch)
    return max(order, 1) * grouped_solve.HEADROOM * top_speed


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values: dict[str, Floats] = {}
    for order in excited_orders(batch.machine):
        label = order_label(order)
        names = {name for name in _SYNCHRONOUS_NAMES if f"{name}_{label}" in wanted}
        if names:
            results = _solve(batch, order, names)
            values |= {f"{name}_{label}": column for name, column in results.items()}
    return operability.fail_inoperable(batch, values)


def _solve(batch: Batch, order: float, names: Set[str]) -> dict[str, Floats]:
    """The outputs of one order, under some of the `_SYNCHRONOUS_NAMES`."""
    rotor = rotor_at_order(batch, order)
    _, top_speed = operability.running_range(batch)
    frequency = resolved_frequency(batch, order)

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        system = reduce_for_route(system, frequency[group])
        roots: Complexes = np.empty((len(group), 0), complex)
        if any("peak_" in name for name in names):
            roots = critical_roots(system, grouped_solve.HEADROOM * top_speed[group], order)
        results = vibration.compute_outputs(system, top_speed[group], roots, batch.machine, names)
        return {name: results[name] for name in names}

    tables = grouped_solve.nan_tables(batch.size, names)
    with_shaft = any(name.endswith("_stress") for name in names)
    reasons = grouped_solve.solve(rotor, frequency, task, tables, rotor.highest_body, with_shaft)
    batch.fail(reasons != "", reasons)
    return tables


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    text = (
        "An excitation acts on the shaft from outside the machine. Each order has its own steady "
        "orbit and force. Together, they reach at most the sum of those of all orders."
    )
    remarks: list[Remark | Caveat] = [Remark(text), *undamped_caveats(values)]
    for name in values:
        if name.startswith("vibration.peak_bending_stress"):
            remarks += yield_caveats(batch, values, name)
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
