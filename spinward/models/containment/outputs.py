"""The shell's mass, capacity and margin, as named outputs."""

from collections.abc import Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.containment.capacity import (
    is_steel,
    ring_capacities,
    shell_rings,
    thickness_for_energy,
    total_energy,
)
from spinward.models.containment.comparison_formulas import (
    brl_perforation_energy,
    shear_plug_energy,
)
from spinward.models.containment.coverage import check_clearance, covers_fragment
from spinward.models.containment.fragments import (
    fragment_name,
    fragment_needs,
    has_fragment,
    worst_fragment,
)
from spinward.models.containment.validity import shell_remarks
from spinward.models.machine import Machine
from spinward.models.model import CARRIER, Model, Output
from spinward.models.shell_geometry import shell_layers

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
# A shell that does not cover the fragment stops nothing, and no thickness would mend that.
_IF_UNCOVERED = dict.fromkeys(_NEED_CAPACITY | _COMPARISON_MARGINS, 0.0)
_IF_UNCOVERED["containment.required_thickness"] = np.inf


def _outputs(machine: Machine) -> dict[str, Output]:
    materials = [machine.material(layer) for layer in shell_layers(machine)]
    strengths = ("yield_strength", "ultimate_strength", "elongation")
    shell_needs = ("containment", *(f"{name}.{key}" for name in materials for key in strengths))
    mass_needs = ("containment", *(f"{name}.density" for name in materials))
    energy_needs = ("containment", CARRIER, *fragment_needs(machine))
    sizing_needs = tuple(dict.fromkeys(shell_needs + energy_needs))
    fragment = f"a lost {fragment_name(machine)}"
    first_layer = "the shell's first layer" if len(materials) > 1 else "the shell"
    thickness = "Thickness of the first layer" if len(materials) > 1 else "Thickness"

    def capacity(description: str) -> Output:
        return Output(u.ENERGY, description, shell_needs, higher_is_better=True)

    outputs = {
        "containment.mass": Output(u.MASS, "Shell mass", mass_needs),
        "containment.fragment_velocity": Output(
            u.VELOCITY, f"Velocity of {fragment}", energy_needs
        ),
        "containment.energy": Output(u.ENERGY, f"Energy of {fragment} with its load", energy_needs),
        "containment.perforation_capacity": capacity(
            f"Energy that perforates {first_layer}, before model_factor"
        ),
        "containment.stretching_capacity": capacity(
            f"Energy that over-stretches {first_layer}, before model_factor"
        ),
        "containment.capacity": capacity("Energy that the shell can stop"),
        "containment.margin": Output(
            u.NUMBER, "Containment margin", sizing_needs, higher_is_better=True
        ),
        "containment.required_thickness": Output(
            u.LENGTH, f"{thickness} for a margin of 1", sizing_needs
        ),
    }
    if is_steel(machine) or not machine.has("containment"):
        for key, formula in COMPARISONS.items():
            description = f"Margin of a steel shell by the {formula}, for comparison only"
            outputs[f"containment.{key}_margin"] = Output(
                u.NUMBER, description, energy_needs, higher_is_better=True
            )
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values = {}
    if "containment.mass" in wanted:
        values["containment.mass"], _ = masses.shell(batch)
    # A machine with no fragment still has a capacity: that against the fastest one.
    velocity = np.array([np.inf])
    if wanted & (_NEED_FRAGMENT | _NEED_CAPACITY) and has_fragment(batch):
        fragment = worst_fragment(batch)
        energy = fragment.energy
        velocity = fragment.highest_velocity
        values["containment.energy"] = energy
        values["containment.fragment_velocity"] = fragment.velocity
    if wanted & _COMPARISON_MARGINS:
        values |= _comparison_margins(batch, energy)
    if wanted & _NEED_CAPACITY:
        values |= _capacities(batch, velocity)
    if "containment.margin" in wanted:
        values["containment.margin"] = values["containment.capacity"] / energy
    if "containment.required_thickness" in wanted:
        values["containment.required_thickness"] = thickness_for_energy(batch, energy, velocity)

    covers = covers_fragment(batch)
    if not covers.all():
        for name in wanted & _IF_UNCOVERED.keys():
            values[name] = np.where(covers, values[name], _IF_UNCOVERED[name])
    clears_rotor = check_clearance(batch)
    if clears_rotor.all():
        return values
    return {name: np.where(clears_rotor, column, np.nan) for name, column in values.items()}


def _capacities(batch: Batch, velocity: Floats) -> dict[str, Floats]:
    layers = ring_capacities(shell_rings(batch, velocity))
    return {
        "containment.perforation_capacity": layers[0].perforation,
        "containment.stretching_capacity": layers[0].stretching,
        "containment.capacity": batch["containment.model_factor"] * total_energy(layers),
    }


def _comparison_margins(batch: Batch, fragment_energy: Floats) -> dict[str, Floats]:
    diameter = batch["containment.contact_diameter"]
    thickness = batch["containment.thickness"]
    brl = brl_perforation_energy(diameter, thickness)
    shear_plug = shear_plug_energy(batch["containment.plug_strength"], diameter, thickness)
    return {
        "containment.brl_margin": brl / fragment_energy,
        "containment.shear_plug_margin": shear_plug / fragment_energy,
    }


MODEL = Model(_outputs, _compute, shell_remarks)
