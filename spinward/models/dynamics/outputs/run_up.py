"""The peaks of a run-up and a run-down that take the times in `[operation]`."""

from collections.abc import Iterator, Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, blank_texts, take
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.forced.transient import Passage, passage
from spinward.models.dynamics.forced.unbalance_response import together
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.modal.reduction import for_route, reduce
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import gather
from spinward.models.dynamics.structure.shaft import needs
from spinward.models.dynamics.structure.supports import on_frame
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

RAMPS = ("run_up", "run_down")
_TOLERANCE = 1e-3


def _outputs(machine: Machine) -> dict[str, Output]:
    outputs, shaft = dict[str, Output](), needs(machine)
    for ramp in RAMPS:
        timed = (*shaft, "operation.speed", f"operation.{ramp}", "body")
        words = ramp.replace("_", "-")
        outputs |= {
            f"{ramp}.peak_displacement": Output(u.LENGTH, f"Largest orbit in a {words}", timed),
            f"{ramp}.peak_speed": Output(u.SPEED, f"Speed of that orbit in a {words}", timed),
            f"{ramp}.peak_transmitted_force": Output(
                u.FORCE, f"Largest force into the frame in a {words}", timed
            ),
        }
    return outputs


def passages(
    batch: Batch, system: System, rows: Ints, ramps: list[str]
) -> Iterator[tuple[int, str, Passage]]:
    """Each of the `ramps` of each design in `system`, which holds the batch's `rows`."""
    speeds, frame = operability.running_range(batch)[1][rows], on_frame(batch.machine)
    system = together(for_route(system, grouped_solve.HEADROOM * speeds))
    every = critical_roots(system, grouped_solve.HEADROOM * speeds, only_excited=True)
    for index, (speed, roots) in enumerate(zip(speeds, every, strict=True)):
        small = reduce(take(system, np.array([index])), np.array([speed]), _TOLERANCE)
        for ramp in ramps:
            time = np.broadcast_to(batch[f"operation.{ramp}"], batch.size)[rows[index]]
            ends = (0.0, speed) if ramp == "run_up" else (speed, 0.0)
            yield index, ramp, passage(small, frame, roots[np.isfinite(roots)], ends, time)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    rotor, speed = batch.once(gather), operability.running_range(batch)[1]
    ramps = [ramp for ramp in RAMPS if any(name.startswith(ramp) for name in wanted)]
    keys = ("peak_displacement", "peak_speed", "peak_transmitted_force")
    names = [f"{ramp}.{key}" for ramp in ramps for key in keys]
    rows = np.flatnonzero(batch.once(operability.faults) == "")
    values, tables = grouped_solve.blank(batch.size, names), grouped_solve.blank(len(rows), names)

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        found = grouped_solve.blank(len(group), names)
        for index, ramp, run in passages(batch, system, rows[group], ramps):
            widest = run.displacement.argmax()
            peaks = run.displacement[widest], run.speeds[widest], run.transmitted_force.max()
            for key, peak in zip(keys, peaks, strict=True):
                found[f"{ramp}.{key}"][index] = peak
        return found

    reasons = blank_texts(batch.size)
    if len(rows):
        sound, reach = take(rotor, rows), grouped_solve.HEADROOM * speed[rows]
        reasons[rows] = grouped_solve.solve(sound, reach, task, tables, sound.highest_body)
    batch.fail(reasons != "", reasons)
    for name in names:
        values[name][rows] = tables[name]
    return operability.unless_unsound(batch, values)


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = (
        "In a run-up or run-down the speed changes at a constant rate, as if the drive had any "
        "torque that it needs. A weak drive lingers at a critical, nearer to the steady peak."
    )
    return [Remark(text)]


MODEL = Model(_outputs, _compute, _remarks)
