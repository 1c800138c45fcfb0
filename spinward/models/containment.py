"""A screening model of the shell: can it stop one bucket with its load?

Both capacities are empirical plate formulas. Neither has been validated against rotor bursts.
"""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

SCREENING = (
    "The shell is sized by a screening model, made of empirical plate formulas that have not been "
    "validated against rotor bursts. IEC 61010-2-020 asks for a burst test, whatever the predicted "
    "life."
)
_NO_CLEARANCE = (
    "The shell stands in the buckets' path: containment.inner_radius must be more than "
    "bucket.radius and bucket.load_radius."
)


def perforation(ultimate: Floats, contact: Floats, height: Floats) -> tuple[Floats, Floats]:
    """(a, b) of the energy a t² + b t that perforates a plate of thickness t, in SI.

    The Stanford Research Institute's formula: σu d (42.7 t² + w t) / 10.3, w = min(height, 8 d).
    """
    scale = ultimate * contact / 10.3
    return 42.7 * scale, np.minimum(height, 8 * contact) * scale


def stretching(work: Floats, radius: Floats, height: Floats) -> tuple[Floats, Floats]:
    """(a, b) of the energy a t² + b t that stretches a ring, given the `work` per unit volume.

    After the second stage of Hagg and Sankey.
    """
    scale = np.pi * work * height
    return scale, 2 * radius * scale


def _capacity_laws(batch: Batch) -> dict[str, tuple[Floats, Floats]]:
    material = batch.machine.material("containment")
    ultimate, height = batch[f"{material}.ultimate_strength"], batch["containment.height"]
    flow_stress = (batch[f"{material}.yield_strength"] + ultimate) / 2
    strain = np.minimum(batch["containment.stretch_strain"], batch[f"{material}.elongation"] / 3)
    work = flow_stress * strain * batch["containment.active_share"]
    return {
        "perforation": perforation(ultimate, batch["containment.contact_diameter"], height),
        "stretching": stretching(work, batch["containment.inner_radius"], height),
    }


def _fragment(batch: Batch) -> tuple[Floats, Floats]:
    """Mass and velocity of a bucket with its load, which leave at their joint centre's speed."""
    mass = masses.bucket_moment(batch, 0)
    spin = batch["operation.speed"] * batch["containment.overspeed"]
    return mass, masses.bucket_moment(batch, 1) / mass * spin


def _outputs(machine: Machine) -> dict[str, Output]:
    material = machine.material("containment")
    strengths = ("yield_strength", "ultimate_strength", "elongation")
    shell = ("containment", *(f"{material}.{key}" for key in strengths))
    fragment = ("containment", "bucket", "operation.speed")
    both = tuple(dict.fromkeys(shell + fragment))
    return {
        "containment.mass": Output(u.MASS, "Shell mass", ("containment", f"{material}.density")),
        "containment.fragment_velocity": Output(u.VELOCITY, "Velocity of a lost bucket", fragment),
        "containment.energy": Output(u.ENERGY, "Energy of a lost bucket with its load", fragment),
        "containment.perforation_capacity": Output(
            u.ENERGY, "Energy that perforates the shell, before model_factor", shell, True
        ),
        "containment.stretching_capacity": Output(
            u.ENERGY, "Energy that over-stretches the shell, before model_factor", shell, True
        ),
        "containment.capacity": Output(u.ENERGY, "Energy that the shell can stop", shell, True),
        "containment.margin": Output(u.NUMBER, "Containment margin", both, True),
        "containment.required_thickness": Output(u.LENGTH, "Thickness for a margin of 1", both),
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    asked = {name.removeprefix("containment.") for name in wanted}
    needs_both = bool(asked & {"margin", "required_thickness"})
    values = {}
    if "mass" in asked:
        values["mass"] = masses.shell(batch)[0]
    if needs_both or asked & {"fragment_velocity", "energy"}:
        mass, velocity = _fragment(batch)
        values |= {"fragment_velocity": velocity, "energy": mass * velocity**2 / 2}
    if needs_both or any(name.endswith("capacity") for name in asked):
        t, factor = batch["containment.thickness"], batch["containment.model_factor"]
        laws = _capacity_laws(batch)
        capacities = {f"{name}_capacity": (a * t + b) * t for name, (a, b) in laws.items()}
        values |= capacities | {"capacity": factor * np.minimum(*capacities.values())}
    if "margin" in asked:
        values["margin"] = values["capacity"] / values["energy"]
    if "required_thickness" in asked:
        c = values["energy"] / factor
        roots = [2 * c / (b + np.sqrt(b**2 + 4 * a * c)) for a, b in laws.values()]
        values["required_thickness"] = np.maximum(*roots)
    # Judged here and not for the whole design, so that a study of the bucket alone is not held up.
    clear = _clears_the_buckets(batch)
    batch.fail(~clear, _NO_CLEARANCE)
    return {f"containment.{name}": np.where(clear, value, np.nan) for name, value in values.items()}


def _clears_the_buckets(batch: Batch) -> Bools:
    if not batch.machine.has("bucket"):
        return np.ones(1, dtype=bool)
    reach = np.maximum(batch["bucket.radius"], batch["bucket.load_radius"])
    return batch["containment.inner_radius"] > reach


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    remarks = [Remark(SCREENING)]
    if "containment.margin" not in values:
        return remarks
    remarks.append(
        Remark(
            "The shell must stop one bucket with its load, and all of their kinetic energy counts. "
            "Its capacity is the lesser of perforation and stretching; the constants of both were "
            "not checked against their original sources."
        )
    )
    if values["containment.margin"] < 1:
        margin = u.digits(values["containment.margin"])
        remarks.append(Remark(f"The shell does not hold a bucket: its margin is {margin}.", True))
    ratio = batch["containment.thickness"][0] / batch["containment.contact_diameter"][0]
    velocity = values["containment.fragment_velocity"]
    material = batch.machine.material("containment")
    if batch[f"{material}.yield_strength"][0] > batch[f"{material}.ultimate_strength"][0]:
        text = f"{material}.yield_strength is above its ultimate_strength, which no material has."
        remarks.append(Remark(f"{text} The shell's capacity may be too high.", True))
    outside = []
    if batch.machine.choices.get(f"{material}.family") != "steel":
        outside.append(f"{material.removeprefix('materials.')} is not marked as a steel")
    if not 0.1 < ratio < 0.8:
        outside.append(f"thickness over contact diameter is {u.digits(ratio, 3)}")
    if not 21 <= velocity <= 122:
        outside.append(f"the bucket leaves at {u.show(velocity, u.VELOCITY, 3)}")
    if outside:
        text = (
            "The perforation formula was fitted on steel, for 21 to 122 m/s and a thickness of "
            f"0.1 to 0.8 contact diameters. Here, {' and '.join(outside)}."
        )
        remarks.append(Remark(text, True))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
