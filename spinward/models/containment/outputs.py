"""The shell's mass, capacity and margin, as named outputs."""

from collections.abc import Set

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.containment.capacity import perforation_curve, shell_is_steel, stretching_curve
from spinward.models.containment.fragments import fragment_name, worst_energy_and_velocity
from spinward.models.containment.perforation import brl_perforation_energy, shear_plug_energy
from spinward.models.containment.validity import shell_remarks
from spinward.models.machine import Machine
from spinward.models.model import CARRIER, Model, Output

# The formulas that give a `containment.<key>_margin` for comparison, with their names in words.
COMPARISONS = {"brl": "BRL formula", "shear_plug": "FAA shear plug"}

_COMPARISON_MARGINS = {f"containment.{key}_margin" for key in COMPARISONS}
_SIZING = {"containment.margin", "containment.required_thickness"}
_NEED_FRAGMENT = {
    "containment.energy",
    "containment.fragment_velocity",
    *_SIZING,
    *_COMPARISON_MARGINS,
}
_NEED_CAPACITY = {
    "containment.perforation_capacity",
    "containment.stretching_capacity",
    "containment.capacity",
    *_SIZING,
}


def _outputs(machine: Machine) -> dict[str, Output]:
    material = machine.material("containment")
    strengths = ("yield_strength", "ultimate_strength", "elongation")
    shell_needs = ("containment", *(f"{material}.{key}" for key in strengths))
    disc_density = [f"{machine.material(part)}.density" for part in machine.parts["disc"]]
    fragment_needs = ("containment", CARRIER, "operation.speed", *disc_density)
    sizing_needs = tuple(dict.fromkeys(shell_needs + fragment_needs))
    fragment = f"a lost {fragment_name(machine)}"

    def capacity(description: str) -> Output:
        return Output(u.ENERGY, description, shell_needs, higher_is_better=True)

    outputs = {
        "containment.mass": Output(u.MASS, "Shell mass", ("containment", f"{material}.density")),
        "containment.fragment_velocity": Output(
            u.VELOCITY, f"Velocity of {fragment}", fragment_needs
        ),
        "containment.energy": Output(
            u.ENERGY, f"Energy of {fragment} with its load", fragment_needs
        ),
        "containment.perforation_capacity": capacity(
            "Energy that perforates the shell, before model_factor"
        ),
        "containment.stretching_capacity": capacity(
            "Energy that over-stretches the shell, before model_factor"
        ),
        "containment.capacity": capacity("Energy that the shell can stop"),
        "containment.margin": Output(
            u.NUMBER, "Containment margin", sizing_needs, higher_is_better=True
        ),
        "containment.required_thickness": Output(
            u.LENGTH, "Thickness for a margin of 1", sizing_needs
        ),
    }
    if shell_is_steel(machine) or not machine.has("containment"):
        for key, formula in COMPARISONS.items():
            description = f"Margin of a steel shell by the {formula}, for comparison only"
            outputs[f"containment.{key}_margin"] = Output(
                u.NUMBER, description, fragment_needs, higher_is_better=True
            )
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values = {}
    if "containment.mass" in wanted:
        values["containment.mass"], _ = masses.shell(batch)
    if wanted & _NEED_FRAGMENT:
        energy, velocity = worst_energy_and_velocity(batch)
        values["containment.energy"] = energy
        values["containment.fragment_velocity"] = velocity
    if wanted & _COMPARISON_MARGINS:
        values |= _comparison_margins(batch, energy)
    if wanted & _NEED_CAPACITY:
        values |= _capacities(batch)
    if "containment.margin" in wanted:
        values["containment.margin"] = values["containment.capacity"] / energy
    if "containment.required_thickness" in wanted:
        values["containment.required_thickness"] = _required_thickness(batch, energy)

    clears_rotor = _check_clearance(batch)
    if clears_rotor.all():
        return values
    return {name: np.where(clears_rotor, column, np.nan) for name, column in values.items()}


def _capacities(batch: Batch) -> dict[str, Floats]:
    """The shell stops the lesser of the two energies, times `model_factor`."""
    thickness = batch["containment.thickness"]
    perforation = perforation_curve(batch).energy(thickness)
    stretching = stretching_curve(batch).energy(thickness)
    capacity = batch["containment.model_factor"] * np.minimum(perforation, stretching)
    return {
        "containment.perforation_capacity": perforation,
        "containment.stretching_capacity": stretching,
        "containment.capacity": capacity,
    }


def _required_thickness(batch: Batch, fragment_energy: Floats) -> Floats:
    """The thickness at which the shell is neither perforated nor over-stretched."""
    energy = fragment_energy / batch["containment.model_factor"]
    against_perforation = perforation_curve(batch).thickness(energy)
    against_stretching = stretching_curve(batch).thickness(energy)
    return np.maximum(against_perforation, against_stretching)


def _comparison_margins(batch: Batch, fragment_energy: Floats) -> dict[str, Floats]:
    diameter = batch["containment.contact_diameter"]
    thickness = batch["containment.thickness"]
    brl = brl_perforation_energy(diameter, thickness)
    shear_plug = shear_plug_energy(batch["containment.plug_strength"], diameter, thickness)
    return {
        "containment.brl_margin": brl / fragment_energy,
        "containment.shear_plug_margin": shear_plug / fragment_energy,
    }


def _check_clearance(batch: Batch) -> Bools:
    """Which designs' shells clear the rotor. The others are marked as failed.

    This is not among the checks of the whole design, so that it does not hold up a study of the
    bucket alone.
    """
    radii = batch.machine.swept_radii
    clears_rotor = np.ones(1, dtype=bool)
    for radius in radii:
        clears_rotor = clears_rotor & (batch["containment.inner_radius"] > batch[radius])
    whose = "disc's" if batch.machine.has("disc") else "buckets'"
    reason = (
        f"The shell stands in the {whose} path: containment.inner_radius must be more than "
        f"{' and '.join(radii)}."
    )
    batch.fail(~clears_rotor, reason)
    return clears_rotor


MODEL = Model(_outputs, _compute, shell_remarks)
