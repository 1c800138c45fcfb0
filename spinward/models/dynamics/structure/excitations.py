"""The forces and moments of `[[excitation]]`, gathered by their order n.

Each is made of loads that turn in a circle. With the complex amplitude a, a load has

    x = Re[a exp(inΩt)]        y = ± Im[a exp(inΩt)]

with + if it turns forward, and − if backward. A force F cos(nΩt + φ) along a line at the angle θ is
a forward load of ½F exp(i(φ + θ)) and a backward one of ½F exp(i(φ − θ)).
"""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from spinward.arrays import Complexes, Floats, stack
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.machine import Machine

ORDERS_LEFT_OUT = CaveatType(
    "other-orders-left-out",
    Severity.CAUTION,
    "Lives, run-ups and the vibration at the running speed leave out excitations of other orders.",
)


class Growth(Enum):
    """The factor on a load's amplitude, at the speed Ω and the angular acceleration α."""

    UNBALANCE = "Ω² − iα"
    SQUARE = "Ω²"
    CONSTANT = "1"


class Load(NamedTuple):
    """How a load acts. The loads of one `source` keep their phases, and are summed in a result."""

    growth: Growth
    is_backward: bool
    source: int


@dataclass(frozen=True)
class Excitations:
    """The loads of one order. Each array is (designs, loads).

    Attributes
    ----------
    order
        Their frequency over the speed.
    loads
        How each acts. Each `[[excitation]]` is a source, counted from 0.
    at
        The position along the shaft, in m.
    force, moment
        Complex amplitudes in N and N·m. Of a load that grows, they are those at 1 rad/s.
    """

    order: float
    loads: tuple[Load, ...]
    at: Floats
    force: Complexes
    moment: Complexes


def order_label(order: float) -> str:
    """Such as "2x". It ends the names of outputs, and orders with the same label count as one."""
    return f"{order:g}x"


def excitations_of_order(machine: Machine, order: float) -> list[str]:
    """The paths of the excitations that have this order."""
    return [
        part
        for part in machine.parts["excitation"]
        if order_label(*machine.series(f"{part}.order")) == order_label(order)
    ]


def excited_orders(machine: Machine) -> list[float]:
    """The orders of the machine's excitations other than 1, ascending."""
    orders = [machine.series(f"{part}.order")[0] for part in machine.parts["excitation"]]
    return _distinct_beside_one(orders)


def watched_orders(machine: Machine) -> list[float]:
    """The orders other than 1 whose critical speeds count: those, and `operation.orders`."""
    return _distinct_beside_one([*machine.series("operation.orders"), *excited_orders(machine)])


def _distinct_beside_one(orders: list[float]) -> list[float]:
    by_label = {order_label(order): order for order in orders}
    by_label.pop(order_label(1), None)
    return sorted(by_label.values())


def orders_left_out(machine: Machine, outputs: list[str]) -> list[Caveat]:
    """The warning for some outputs of order 1, if the machine has an excitation of another."""
    labels = ", ".join(order_label(order) for order in excited_orders(machine))
    if not labels or not outputs:
        return []
    text = (
        f"Excitation at {labels} counts only in the outputs that end in its order. The lives of "
        "the shaft and the bearings, run-ups and run-downs, support forces, the API 684 margin and "
        "all other vibration leave it out, and may be too favourable."
    )
    return [ORDERS_LEFT_OUT(text, outputs)]


def gather_excitations(batch: Batch, order: float) -> Excitations | None:
    """Every design's loads of an order, or None if the machine has no such excitation."""
    loads = []
    positions = []
    forces = []
    moments = []
    for source, part in enumerate(excitations_of_order(batch.machine, order)):
        growth = Growth.CONSTANT
        phasor = np.exp(1j * batch[f"{part}.phase"])
        if f"{part}.reference_speed" in batch:
            growth = Growth.SQUARE
            phasor = phasor / batch[f"{part}.reference_speed"] ** 2
        for is_backward, share in _circles(batch, part):
            loads.append(Load(growth, is_backward, source))
            positions.append(batch[f"{part}.at"])
            forces.append(share * phasor * batch[f"{part}.force"])
            moments.append(share * phasor * batch[f"{part}.moment"])
    if not loads:
        return None
    return Excitations(
        order=order,
        loads=tuple(loads),
        at=stack(batch.size, positions),
        force=stack(batch.size, forces, complex),
        moment=stack(batch.size, moments, complex),
    )


def _circles(batch: Batch, part: str) -> list[tuple[bool, Complexes]]:
    """Whether each of an excitation's loads turns backward, and its share of the amplitude."""
    direction = batch.machine.choices[f"{part}.direction"]
    if direction != "line":
        return [(direction == "backward", np.ones(1, complex))]
    half_turned = np.exp(1j * batch.get(f"{part}.angle", 0.0)) / 2
    return [(False, half_turned), (True, half_turned.conj())]
