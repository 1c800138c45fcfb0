"""Critical speeds, vibration and support forces, as named outputs."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats, Ints, take
from spinward.models.batch import Batch
from spinward.models.dynamics import groups
from spinward.models.dynamics.analyses import HEADROOM, first_forward_critical
from spinward.models.dynamics.criticals import critical_roots
from spinward.models.dynamics.modal import System
from spinward.models.dynamics.peaks import find_peak
from spinward.models.dynamics.response import deflections, spring_forces
from spinward.models.dynamics.rotor import Rotor, gather, needs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

_CRITICALS = {"critical.first", "separation.margin"}
_DISPLACEMENT_PEAK = {"vibration.peak_displacement", "vibration.peak_speed"}
_PEAKS = _DISPLACEMENT_PEAK | {"vibration.peak_transmitted_force"}


def _outputs(machine: Machine) -> dict[str, Output]:
    shaft = needs(machine)
    running = (*shaft, "operation.speed")
    probed = (*running, "body")
    outputs = {
        "critical.first": Output(u.SPEED, "Lowest forward critical speed", shaft, True),
        "separation.margin": Output(
            u.SHARE, "Separation of the criticals from the running range", running, True
        ),
        "vibration.displacement": Output(u.LENGTH, "Orbit radius at the highest body", probed),
        "vibration.peak_displacement": Output(u.LENGTH, "Largest orbit radius up to speed", probed),
        "vibration.peak_speed": Output(u.SPEED, "Speed of that largest orbit", probed),
        "vibration.transmitted_force": Output(u.FORCE, "Force into the frame at speed", running),
        "vibration.peak_transmitted_force": Output(
            u.FORCE, "Largest force into the frame up to speed", running
        ),
        "mounts.moment": Output(
            u.MOMENT, "Moment through the mounts at speed", (*running, "mounts")
        ),
    }
    for part in machine.parts["bearing"]:
        outputs[f"{part}.force"] = Output(u.FORCE, "Radial force in the bearing at speed", running)
    return outputs


def separation(criticals: Floats, low: Floats, high: Floats) -> Floats:
    """The least distance of any critical from low…high, as a share of the nearer end.

    It is negative inside the range. `criticals` is (designs, count), padded with NaN.
    """
    each = np.maximum(1 - criticals / low[:, None], criticals / high[:, None] - 1)
    return np.asarray(np.where(np.isnan(each), np.inf, each).min(axis=1, initial=np.inf))


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    rotor = gather(batch)
    if "operation.speed" not in batch:
        first, reasons = first_forward_critical(rotor, np.zeros(batch.size))
        batch.fail(reasons != "", reasons)
        return {"critical.first": first}

    speed = np.broadcast_to(batch["operation.speed"], batch.size)
    tables = {name: np.full(batch.size, np.nan) for name in wanted - _CRITICALS}
    tables["criticals"] = np.empty((batch.size, 0))

    def task(system: System, rows: Ints) -> groups.Tables:
        found = _vibration(system, speed[rows], batch.machine, wanted)
        return {name: found[name] for name in found.keys() & tables.keys()}

    reasons = groups.solve(rotor, HEADROOM * speed, highest_body(rotor), task, tables)
    criticals = tables.pop("criticals")
    if wanted & _CRITICALS:
        first = np.fmin.reduce(criticals, axis=1, initial=np.nan)
        beyond = np.flatnonzero(np.isnan(first) & (reasons == ""))
        if len(beyond):
            found = first_forward_critical(take(rotor, beyond), HEADROOM * speed[beyond])
            first[beyond], reasons[beyond] = found
        low = np.minimum(batch["operation.min_speed"], speed)
        margin = separation(np.column_stack([first, criticals]), low, speed)
        tables["critical.first"] = first
        tables["separation.margin"] = np.where(np.isnan(first), np.nan, margin)
    batch.fail(reasons != "", reasons)
    return tables


def highest_body(rotor: Rotor) -> Floats:
    """Where displacement is measured: (designs, 1), or (designs, 0) with no body."""
    at = rotor.bodies.at[:, : rotor.bodies.count]
    return at.max(axis=1, keepdims=True) if rotor.bodies.count else at


def _vibration(system: System, speed: Floats, machine: Machine, wanted: Set[str]) -> groups.Tables:
    def into_frame(forces: Complexes) -> Floats:
        return np.abs(forces[:, -2] if machine.has("mounts") else forces[:, ::2].sum(1))

    def force(system: System, speeds: Floats) -> Floats:
        return into_frame(spring_forces(system, speeds))

    def displacement(system: System, speeds: Floats) -> Floats:
        return np.abs(deflections(system, speeds)[:, 0])

    found = {}
    if "vibration.displacement" in wanted:
        found["vibration.displacement"] = displacement(system, speed[:, None])[:, 0]
    if wanted - _CRITICALS - _PEAKS - {"vibration.displacement"}:
        forces = spring_forces(system, speed[:, None])[..., 0]
        found["vibration.transmitted_force"] = into_frame(forces)
        found["mounts.moment"] = np.abs(forces[:, -1])
        for index, part in enumerate(machine.parts["bearing"]):
            found[f"{part}.force"] = np.abs(forces[:, 2 * index])
    if wanted & (_CRITICALS | _PEAKS):
        roots = critical_roots(system, HEADROOM * speed, 1)
        found["criticals"] = np.where(np.isnan(roots), np.nan, roots.imag)
    if wanted & _DISPLACEMENT_PEAK:
        peak = find_peak(system, displacement, speed, roots)
        found["vibration.peak_displacement"], found["vibration.peak_speed"] = peak
    if "vibration.peak_transmitted_force" in wanted:
        found["vibration.peak_transmitted_force"] = find_peak(system, force, speed, roots)[0]
    return found


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = (
        "Vibration is linear and steady, on supports that are the same in all directions. Peaks "
        "are those of a very slow run-up. Buckets move rigidly with the body that they hang on."
    )
    remarks = [Remark(text)]
    if values.get("separation.margin", 1) <= 0:
        remarks.append(Remark("A forward critical speed lies inside the running range.", True))
    if "operation.speed" in batch and batch["operation.min_speed"][0] > batch["operation.speed"][0]:
        text = (
            "operation.min_speed is above operation.speed, so only that speed counts as the range."
        )
        remarks.append(Remark(text, True))
    if any(np.isinf(values.get(name, 0)) for name in _PEAKS):
        text = (
            "Nothing damps a critical speed below the running speed, so the peak response is "
            "unbounded. Give a bearing or the mounts `damping` or a `loss_factor`."
        )
        remarks.append(Remark(text, True))
    bodies = gather(batch).bodies
    if "vibration.transmitted_force" in values and not (bodies.static.any() or bodies.couple.any()):
        remarks.append(Remark("The machine has no unbalance, so all vibration is zero.", True))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
