"""What the machine does on its mounts after it is tilted far and let go, at its top speed."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.dynamics import operability
from spinward.models.dynamics.large_angle import Top, nutation, whirl_frequencies
from spinward.models.dynamics.structure import beam, shaft
from spinward.models.dynamics.structure.rotor import gather
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

_OUTPUTS = {
    "least_tilt": (u.ANGLE, "Least tilt after the release"),
    "largest_tilt": (u.ANGLE, "Largest tilt after the release"),
    "period": (u.TIME, "Time from one largest tilt to the next"),
    "forward_frequency": (u.FREQUENCY, "Forward whirl of the rigid machine at small angles"),
    "backward_frequency": (u.FREQUENCY, "Backward whirl of the rigid machine at small angles"),
}


def _outputs(machine: Machine) -> dict[str, Output]:
    tilting = machine.inputs.get("mounts.tilt_stiffness")
    if tilting and tilting.value == np.inf:
        return {}
    needs = ("mounts", *shaft.needs(machine), "operation.speed")
    return {f"large_angle.{name}": Output(*entry, needs) for name, entry in _OUTPUTS.items()}


def as_top(batch: Batch) -> Top:
    """All that stands on the mounts, as one rigid body that pivots at their height."""
    rotor, pivot = batch.once(gather), batch["mounts.at"][:, None]
    sections, bodies = rotor.sections, rotor.bodies
    section = shaft.composite(sections, np.arange(len(sections.elements)), beam.XI)
    length = sections.length[..., None]
    arm = length.cumsum(axis=1) + length * (beam.XI - 1) - pivot[..., None]
    transverse = (length * (section.mass * arm**2 + section.rotary) @ beam.WEIGHTS).sum(axis=1)
    transverse += (bodies.diametral + bodies.mass * (bodies.at - pivot) ** 2).sum(axis=1)
    transverse += (rotor.pedestal_masses * (rotor.pedestals_at - pivot) ** 2).sum(axis=1)
    transverse += rotor.housing.mass[:, 1, 1] if rotor.housing else 0
    polar = (length * section.polar @ beam.WEIGHTS).sum(axis=1) + bodies.polar.sum(axis=1)
    springs, speed = rotor.supports.springs, operability.running_range(batch)[1]
    laws = springs.coefficients(np.arange(batch.size), speed, np.full(batch.size, 1e-9))
    # In the limit of no inertia or of rigid mounts, the motion is only infinitely fast.
    stiffness = np.where(np.isinf(springs.stiffness[:, -1]), 1e30, laws[0, :, -1, 0, 0])
    release = [batch[f"large_angle.{key}"] for key in ("tilt", "tilt_rate", "precession_rate")]
    columns = transverse.clip(1e-30), polar, stiffness, speed, *release
    return Top(*np.broadcast_arrays(*columns))


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    top = as_top(batch)
    found = zip(_OUTPUTS, (*nutation(top), *whirl_frequencies(top)), strict=True)
    return operability.unless_unsound(batch, {f"large_angle.{name}": each for name, each in found})


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = (
        "At large angles the machine is one rigid, undamped top that pivots at its mounts, whose "
        "moment is their tilt stiffness times the sine of the tilt."
    )
    remarks = [Remark(text)]
    if values.get("large_angle.largest_tilt", 0) > np.pi / 2 * (1 + 1e-9):
        remarks.append(Remark("After the large-angle release, the machine tips past 90°.", True))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
