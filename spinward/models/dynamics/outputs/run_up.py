"""The peaks of a run-up and a run-down that take the times in `[operation]`."""

from collections.abc import Iterator, Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, blank_texts, chunks, take
from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.forced.passage_basis import reduced_for_passage
from spinward.models.dynamics.forced.ramp import plan_ramp
from spinward.models.dynamics.forced.transient import Passages, simulate_passages
from spinward.models.dynamics.forced.unbalance_response import combine_unbalances
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.modal.matrices import plane_count
from spinward.models.dynamics.modal.reduction import reduce_for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.excitations import orders_left_out
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.dynamics.structure.shaft import shaft_inputs
from spinward.models.dynamics.structure.supports import frame_springs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

RAMPS = ("run_up", "run_down")
# Entries of the state matrices of the designs that step together. A design's readings take as much
# memory as a matrix of the second number of states.
_CHUNK_ENTRIES = 40_000
_FEWEST_STATES = 14


def _outputs(machine: Machine) -> dict[str, Output]:
    shaft_needs = shaft_inputs(machine)
    outputs: dict[str, Output] = {}
    for ramp in RAMPS:
        needs = (*shaft_needs, "operation.speed", f"operation.{ramp}", "body")
        label = ramp.replace("_", "-")
        outputs |= {
            f"{ramp}.peak_displacement": Output(u.LENGTH, f"Largest orbit in a {label}", needs),
            f"{ramp}.peak_speed": Output(u.SPEED, f"Speed of that orbit in a {label}", needs),
            f"{ramp}.peak_transmitted_force": Output(
                u.FORCE, f"Largest force into the frame in a {label}", needs
            ),
        }
    return outputs


def passages(
    batch: Batch, system: System, designs: Ints, ramps: list[str], with_force: bool = True
) -> Iterator[tuple[Ints, str, Passages]]:
    """Simulate some ramps of each design in a system.

    Parameters
    ----------
    batch
        All designs.
    system, designs
        Some of them, and their indices in the batch.
    ramps
        Some of `RAMPS`.
    with_force
        Whether the force into the frame is wanted.

    Yields
    ------
    Some of the system's designs, the ramp, and their response during it.
    """
    top_speed = operability.running_range(batch)[1][designs]
    frequency = grouped_solve.HEADROOM * top_speed
    springs = frame_springs(batch.machine)
    system = combine_unbalances(reduce_for_route(system, frequency))
    roots = critical_roots(system, frequency, only_excited=True)
    at_rest = np.zeros_like(top_speed)
    for rows, reduced in reduced_for_passage(system, springs, roots, top_speed):
        states = max(2 * plane_count(reduced) * reduced.mode_count, _FEWEST_STATES)
        for chunk in chunks(len(rows), 1 + _CHUNK_ENTRIES // states**2):
            some = rows[chunk]
            together = take(reduced, np.arange(len(rows))[chunk])
            for name in ramps:
                duration = np.broadcast_to(batch[f"operation.{name}"], batch.size)[designs[some]]
                ends = (at_rest, top_speed) if name == "run_up" else (top_speed, at_rest)
                ramp = plan_ramp(together, roots[some], ends[0][some], ends[1][some], duration)
                yield some, name, simulate_passages(together, springs if with_force else None, ramp)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    ramps = [ramp for ramp in RAMPS if any(name.startswith(ramp) for name in wanted)]
    names = [name for name in wanted if name.startswith(RAMPS)]
    with_force = any(name.endswith("force") for name in names)
    operable = np.flatnonzero(batch.once(operability.faults) == "")

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        results = grouped_solve.nan_tables(len(group), names)
        for rows, ramp, passage in passages(batch, system, operable[group], ramps, with_force):
            for peak, values in _peaks(passage).items():
                if f"{ramp}.{peak}" in results:
                    results[f"{ramp}.{peak}"][rows] = values
        return results

    tables = grouped_solve.nan_tables(len(operable), names)
    reasons = blank_texts(batch.size)
    if len(operable):
        rotor = take(batch.once(gather_rotor), operable)
        _, top_speed = operability.running_range(batch)
        frequency = grouped_solve.HEADROOM * top_speed[operable]
        reasons[operable] = grouped_solve.solve(rotor, frequency, task, tables, rotor.highest_body)
    batch.fail(reasons != "", reasons)
    values = grouped_solve.nan_tables(batch.size, names)
    for name in names:
        values[name][operable] = tables[name]
    return operability.fail_inoperable(batch, values)


def _peaks(passage: Passages) -> dict[str, Floats]:
    """The peaks of each design, by the ends of their outputs' names."""
    designs = np.arange(len(passage.times))
    widest = np.nanargmax(passage.displacement, axis=1)
    return {
        "peak_displacement": passage.displacement[designs, widest],
        "peak_speed": passage.speeds[designs, widest],
        "peak_transmitted_force": np.fmax.reduce(passage.transmitted_force, axis=1),
    }


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    assumption = Remark(
        "In a run-up or run-down the speed changes at a constant rate, as if the drive had any "
        "torque that it needs. A weak drive lingers at a critical, nearer to the steady peak."
    )
    return [assumption, *orders_left_out(batch.machine, list(values))]


MODEL = Model(_outputs, _compute, _remarks)
