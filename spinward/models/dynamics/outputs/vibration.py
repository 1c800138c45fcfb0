"""Orbits, support forces and shaft stress in steady running."""

from collections.abc import Set

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.forced import unbalance_response
from spinward.models.dynamics.forced.orbits import backward_radius, orbit_radius
from spinward.models.dynamics.forced.peaks import Amplitude, highest_peak
from spinward.models.dynamics.grouped_solve import Tables
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.supports import frame_springs, mounts_tilt_spring
from spinward.models.machine import Machine
from spinward.models.model import Output

_QUANTITIES = {
    "displacement": (u.LENGTH, "orbit radius at the highest body"),
    "transmitted_force": (u.FORCE, "force into the frame"),
    "bending_stress": (u.STRESS, "bending stress in the shaft"),
}
# Each quantity has four outputs: the prefix of each one's name, and its description.
_VARIANTS = {
    "": "{} at speed",
    "peak_": "largest {} up to speed",
    "worst_": "{} at speed, for the worst phases",
    "worst_peak_": "largest {}, for the worst phases",
}


def declare_outputs(machine: Machine, needs: tuple[str, ...]) -> dict[str, Output]:
    """The outputs of steady vibration. `needs` are the inputs that all of them need."""
    needs_body = (*needs, "body")
    outputs = {}
    for quantity, (kind, label) in _QUANTITIES.items():
        quantity_needs = needs_body if quantity == "displacement" else needs
        for prefix, template in _VARIANTS.items():
            description = template.format(label).capitalize()
            outputs[f"vibration.{prefix}{quantity}"] = Output(kind, description, quantity_needs)
    outputs |= {
        "vibration.peak_speed": Output(u.SPEED, "Speed of the largest orbit", needs_body),
        "vibration.alternating_stress": Output(
            u.STRESS, "Part of the bending stress at speed that alternates", needs
        ),
        "mounts.moment": Output(u.MOMENT, "Moment through the mounts at speed", (*needs, "mounts")),
    }
    for table in ("bearing", "pedestal"):
        description = f"Radial force in the {table} at speed"
        for part in machine.parts[table]:
            outputs[f"{part}.force"] = Output(u.FORCE, description, needs)
    return outputs


def displacement(system: System, speeds: Floats) -> Floats:
    """The orbit's radius at the first probe in m, at speeds in rad/s: (designs, speeds)."""
    return orbit_radius(unbalance_response.deflections(system, speeds)[..., 0, :])


def bending_stress(system: System, speeds: Floats) -> Floats:
    """The largest bending stress along the shaft in Pa, at speeds in rad/s: (designs, speeds)."""
    along_shaft = orbit_radius(unbalance_response.bending_stresses(system, speeds))
    return np.asarray(along_shaft.max(axis=1))


def amplitudes(machine: Machine) -> dict[str, Amplitude]:
    """Each quantity as a function of a system and its speeds."""
    springs = frame_springs(machine)

    def transmitted_force(system: System, speeds: Floats) -> Floats:
        forces = unbalance_response.spring_forces(system, speeds)
        return orbit_radius(forces[..., springs, :].sum(axis=3))

    return {
        "displacement": displacement,
        "transmitted_force": transmitted_force,
        "bending_stress": bending_stress,
    }


def compute_outputs(
    system: System, top_speed: Floats, roots: Complexes, machine: Machine, wanted: Set[str]
) -> Tables:
    """At least the wanted outputs of steady vibration.

    Parameters
    ----------
    system
        The designs with their unbalances apart, and a probe at the highest body.
    top_speed
        In rad/s, (designs,).
    roots
        Those at the critical speeds, in 1/s, (designs, criticals). Only the peaks need them.
    machine, wanted
        The designs' machine, and names of outputs.

    Returns
    -------
    Outputs in SI, each (designs,).
    """
    combined = unbalance_response.combine_unbalances(system)
    at_speed = top_speed[:, None]
    # The radius of an orbit of several unbalances is that for their worst phases.
    systems = {"vibration.": combined, "vibration.worst_": system}
    results = {}
    for quantity, amplitude in amplitudes(machine).items():
        for prefix, variant in systems.items():
            name = prefix + quantity
            peak_name = f"{prefix}peak_{quantity}"
            if name in wanted:
                results[name] = amplitude(variant, at_speed)[:, 0]
            gives_peak_speed = peak_name == "vibration.peak_displacement"
            if peak_name in wanted or (gives_peak_speed and "vibration.peak_speed" in wanted):
                results[peak_name], peak_speed = highest_peak(variant, amplitude, top_speed, roots)
                if gives_peak_speed:
                    results["vibration.peak_speed"] = peak_speed
    if "vibration.alternating_stress" in wanted:
        stresses = unbalance_response.bending_stresses(combined, at_speed)
        results["vibration.alternating_stress"] = backward_radius(stresses).max(axis=(1, 2))
    if any(name.endswith((".force", ".moment")) for name in wanted):
        forces = orbit_radius(unbalance_response.spring_forces(combined, at_speed))[..., 0]
        for index, part in enumerate(machine.supports):
            results[f"{part}.force"] = forces[:, 2 * index]
        results["mounts.moment"] = forces[:, mounts_tilt_spring(machine)]
    return results
