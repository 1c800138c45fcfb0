"""Where an auto-balancer works, and how its weights settle."""

from typing import TYPE_CHECKING, Any

from spinward import units as u
from spinward.analyses.arguments import (
    Changes,
    MachineLike,
    Quantity,
    open_design,
    parse_quantity,
    parse_speed,
    parse_speed_or_top,
)
from spinward.analyses.from_python import public
from spinward.analyses.result import Key, Result, TableKey
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.devices.balancer.diagram import (
    BalancerDiagram,
    BalancerRelease,
    balancing_bands,
    release_weights,
)
from spinward.models.dynamics.outputs.stability import caveats_between
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.design.terminal.balancer import balancer_blocks

if TYPE_CHECKING:
    import pandas as pd


class BalancerBands(Result):
    """What `balancer` returns. Its figures are "decay", "receptance", "orbit" and "weights".

    Attributes
    ----------
    bands
        A DataFrame of the speeds `from` and `to` which it balances, in rad/s.
    speeds, receptance, capacity_used, decay_rate, paper_decay_rate
        Curves against speed, in SI. The last is by Honcharov's approximation.
    simulation
        The `time`, `orbit` and `angles` after the weights are let go at one `speed`.
    """

    bands: "Key[pd.DataFrame]" = TableKey(("from", "to"))
    speeds = Key[list[float]]()
    receptance = Key[list[float]]()
    capacity_used = Key[list[float]]()
    decay_rate = Key[list[float]]()
    paper_decay_rate = Key[list[float]]()
    simulation = Key[dict[str, Any]]()

    def __init__(
        self, design: Batch, diagram: BalancerDiagram, release: BalancerRelease, up_to: float
    ) -> None:
        caveats = caveats_between(design, 0.0, max(up_to, release["speed"]))
        super().__init__({**diagram, "simulation": release}, caveats)
        self._design = design
        self._diagram = diagram
        self._release = release
        self._up_to = up_to

    def _summary(self) -> list[TerminalBlock]:
        return balancer_blocks(self._diagram, self._release, self._up_to)

    def _draw(self) -> dict[str, Figure]:
        from spinward.reports.design.figures import devices
        from spinward.studies.design.recording import bare_record

        record = bare_record(self._design)
        record["balancer"] = self._diagram
        return {
            "decay": devices.balancer_decay_figure(record),
            "receptance": devices.balancer_receptance_figure(record),
            "orbit": devices.balancer_orbit_figure(self._release),
            "weights": devices.balancer_weights_figure(self._release),
        }


@public
def balancer(
    machine: MachineLike,
    *,
    up_to: Quantity | None = None,
    speed: Quantity | None = None,
    duration: Quantity | None = None,
    set: Changes | None = None,
) -> BalancerBands:
    """The bands of speed in which the auto-balancer works, and a simulation of its weights.

    Parameters
    ----------
    machine
        A `Machine` with a `[balancer]`, or what `load_machine` takes.
    up_to
        In rad/s. By default, twice the top speed, or else twice `speed`.
    speed
        Of the simulation, in rad/s. By default, the top speed.
    duration
        Of the simulation, in s.
    set
        New values of inputs by path, as for `Machine.replace`.

    Returns
    -------
    A `BalancerBands`.
    """
    design = open_design(machine, set)
    if not design.machine.has("balancer"):
        raise InputError(f"{design.machine.source}: has no [balancer].")
    rotor_speed = parse_speed_or_top(speed, "--speed", design)
    if up_to is not None:
        highest_speed = parse_speed(up_to, "--up-to")
    elif "operation.speed" in design:
        highest_speed = 2 * float(design["operation.speed"][0])
    else:
        highest_speed = 2 * rotor_speed
    simulated_time = None if duration is None else parse_quantity(duration, "--duration", u.TIME)
    options = {"--speed": rotor_speed, "--up-to": highest_speed, "--duration": simulated_time}
    for option, value in options.items():
        if value is not None and value <= 0:
            raise InputError(f"{option}: must be above 0.")

    diagram = balancing_bands(design, highest_speed)
    release = release_weights(design, rotor_speed, simulated_time)
    return BalancerBands(design, diagram, release, highest_speed)
