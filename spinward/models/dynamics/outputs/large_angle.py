"""What the machine does on its mounts after it is tilted far and let go, at its top speed."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.dynamics import operability
from spinward.models.dynamics.large_angle import Top, nutation, whirl_frequencies
from spinward.models.dynamics.structure.beam import GAUSS_POINTS, GAUSS_WEIGHTS
from spinward.models.dynamics.structure.rotor import Rotor, gather_rotor
from spinward.models.dynamics.structure.shaft import composite_cross_section, shaft_inputs
from spinward.models.dynamics.structure.springs import STATIC_FREQUENCY
from spinward.models.dynamics.structure.supports import mounts_tilt_spring
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

TIPS_OVER = CaveatType(
    "large-angle-tips-over",
    Severity.SERIOUS,
    "After the large-angle release, the machine tips past 90°.",
)

_OUTPUTS = {
    "least_tilt": (u.ANGLE, "Least tilt after the release"),
    "largest_tilt": (u.ANGLE, "Largest tilt after the release"),
    "period": (u.TIME, "Time from one largest tilt to the next"),
    "forward_frequency": (u.FREQUENCY, "Forward whirl of the rigid machine at small angles"),
    "backward_frequency": (u.FREQUENCY, "Backward whirl of the rigid machine at small angles"),
}
# In the limit of no inertia or of rigid mounts, the motion is only infinitely fast.
_LEAST_INERTIA = 1e-30
_RIGID_STIFFNESS = 1e30
# 90°, with room for rounding.
_HORIZONTAL = np.pi / 2 * (1 + 1e-9)


def _outputs(machine: Machine) -> dict[str, Output]:
    tilt_stiffness = machine.inputs.get("mounts.tilt_stiffness")
    if tilt_stiffness and tilt_stiffness.value == np.inf:
        return {}
    needs = ("mounts", *shaft_inputs(machine), "operation.speed")
    return {
        f"large_angle.{name}": Output(kind, description, needs)
        for name, (kind, description) in _OUTPUTS.items()
    }


def as_top(batch: Batch) -> Top:
    """All that stands on the mounts, as one rigid body that pivots at their height."""
    rotor = batch.once(gather_rotor)
    transverse_inertia, polar_inertia = _rigid_inertias(rotor, batch["mounts.at"][:, None])
    _, speed = operability.running_range(batch)
    springs = rotor.supports.springs
    frequency = np.full(batch.size, STATIC_FREQUENCY)
    stiffness, _, _ = springs.coefficients(np.arange(batch.size), speed, frequency)
    tilt = mounts_tilt_spring(batch.machine)
    is_rigid = np.isinf(springs.stiffness[:, tilt])
    columns = np.broadcast_arrays(
        transverse_inertia.clip(_LEAST_INERTIA),
        polar_inertia,
        np.where(is_rigid, _RIGID_STIFFNESS, stiffness[:, tilt, 0, 0]),
        speed,
        batch["large_angle.tilt"],
        batch["large_angle.tilt_rate"],
        batch["large_angle.precession_rate"],
    )
    return Top(*columns)


def _rigid_inertias(rotor: Rotor, pivot: Floats) -> tuple[Floats, Floats]:
    """J = Σ (Id + m a²) at the arms a from the pivot, and Jz = Σ Ip, in kg·m²."""
    sections = rotor.sections
    bodies = rotor.bodies
    every_section = np.arange(len(sections.element_counts))
    section = composite_cross_section(sections, every_section, GAUSS_POINTS)
    length = sections.length[..., None]
    arm = length.cumsum(axis=1) + length * (GAUSS_POINTS - 1) - pivot[..., None]
    inertia_per_length = section.mass_per_length * arm**2 + section.rotary_inertia

    transverse = (length * inertia_per_length @ GAUSS_WEIGHTS).sum(axis=1)
    transverse += (bodies.diametral_inertia + bodies.mass * (bodies.at - pivot) ** 2).sum(axis=1)
    transverse += (rotor.pedestal_masses * (rotor.pedestals_at - pivot) ** 2).sum(axis=1)
    if rotor.housing is not None:
        transverse += rotor.housing.mass_matrix[:, 1, 1]
    shaft_polar = (length * section.polar_inertia @ GAUSS_WEIGHTS).sum(axis=1)
    return transverse, shaft_polar + bodies.polar_inertia.sum(axis=1)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    top = as_top(batch)
    least_tilt, largest_tilt, period = nutation(top)
    forward, backward = whirl_frequencies(top)
    values = {
        "large_angle.least_tilt": least_tilt,
        "large_angle.largest_tilt": largest_tilt,
        "large_angle.period": period,
        "large_angle.forward_frequency": forward,
        "large_angle.backward_frequency": backward,
    }
    return operability.fail_inoperable(batch, values)


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    assumption = Remark(
        "At large angles the machine is one rigid, undamped top that pivots at its mounts, whose "
        "moment is their tilt stiffness times the sine of the tilt."
    )
    if values.get("large_angle.largest_tilt", 0) > _HORIZONTAL:
        return [assumption, TIPS_OVER(TIPS_OVER.meaning, ["large_angle.*"])]
    return [assumption]


MODEL = Model(_outputs, _compute, _remarks)
