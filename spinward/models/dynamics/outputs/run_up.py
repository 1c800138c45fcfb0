"""The peaks of a run-up and a run-down that take the times in `[operation]`."""

from collections.abc import Iterator, Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, blank_texts, take
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.forced.transient import Passage, simulate_passage
from spinward.models.dynamics.forced.unbalance_response import combine_unbalances
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.modal.reduction import reduce_for_route, reduce_system
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.dynamics.structure.shaft import shaft_inputs
from spinward.models.dynamics.structure.supports import frame_springs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

RAMPS = ("run_up", "run_down")
_PEAKS = ("peak_displacement", "peak_speed", "peak_transmitted_force")
# What the basis of a passage leaves out of a deflection.
_BASIS_TOLERANCE = 1e-3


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
    batch: Batch, system: System, designs: Ints, ramps: list[str]
) -> Iterator[tuple[int, str, Passage]]:
    """Simulate some ramps of each design in a system.

    Parameters
    ----------
    batch
        All designs.
    system, designs
        Some of them, and their indices in the batch.
    ramps
        Some of `RAMPS`.

    Yields
    ------
    The design's index in the system, the ramp, and the response during it.
    """
    top_speeds = operability.running_range(batch)[1][designs]
    frequency = grouped_solve.HEADROOM * top_speeds
    springs = frame_springs(batch.machine)
    system = combine_unbalances(reduce_for_route(system, frequency))
    root_table = critical_roots(system, frequency, only_excited=True)
    for index, top_speed in enumerate(top_speeds):
        roots = root_table[index, np.isfinite(root_table[index])]
        design = take(system, np.array([index]))
        design = reduce_system(design, np.array([top_speed]), _BASIS_TOLERANCE)
        for ramp in ramps:
            duration = np.broadcast_to(batch[f"operation.{ramp}"], batch.size)[designs[index]]
            end_speeds = (0.0, top_speed) if ramp == "run_up" else (top_speed, 0.0)
            yield index, ramp, simulate_passage(design, springs, roots, end_speeds, duration)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    ramps = [ramp for ramp in RAMPS if any(name.startswith(ramp) for name in wanted)]
    names = [f"{ramp}.{peak}" for ramp in ramps for peak in _PEAKS]
    operable = np.flatnonzero(batch.once(operability.faults) == "")

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        results = grouped_solve.nan_tables(len(group), names)
        for index, ramp, passage in passages(batch, system, operable[group], ramps):
            widest = passage.displacement.argmax()
            results[f"{ramp}.peak_displacement"][index] = passage.displacement[widest]
            results[f"{ramp}.peak_speed"][index] = passage.speeds[widest]
            results[f"{ramp}.peak_transmitted_force"][index] = passage.transmitted_force.max()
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


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    assumption = Remark(
        "In a run-up or run-down the speed changes at a constant rate, as if the drive had any "
        "torque that it needs. A weak drive lingers at a critical, nearer to the steady peak."
    )
    return [assumption]


MODEL = Model(_outputs, _compute, _remarks)
