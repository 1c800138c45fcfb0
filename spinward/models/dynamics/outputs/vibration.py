"""Orbits, support forces and shaft stress in steady running."""

from collections.abc import Set

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.forced import unbalance_response
from spinward.models.dynamics.forced.orbits import backward_radius, radius
from spinward.models.dynamics.forced.peaks import Amplitude, find_peak
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.supports import on_frame
from spinward.models.machine import Machine
from spinward.models.model import Output

_QUANTITIES = {
    "displacement": (u.LENGTH, "orbit radius at the highest body"),
    "transmitted_force": (u.FORCE, "force into the frame"),
    "bending_stress": (u.STRESS, "bending stress in the shaft"),
}
_VARIANTS = {
    "": "{} at speed",
    "peak_": "largest {} up to speed",
    "worst_": "{} at speed, for the worst phases",
    "worst_peak_": "largest {}, for the worst phases",
}


def declare(machine: Machine, running: tuple[str, ...]) -> dict[str, Output]:
    outputs = {}
    for quantity, (kind, words) in _QUANTITIES.items():
        needs = (*running, "body") if quantity == "displacement" else running
        for prefix, form in _VARIANTS.items():
            outputs[f"vibration.{prefix}{quantity}"] = Output(
                kind, form.format(words).capitalize(), needs
            )
    outputs |= {
        "vibration.peak_speed": Output(u.SPEED, "Speed of the largest orbit", (*running, "body")),
        "vibration.alternating_stress": Output(
            u.STRESS, "Part of the bending stress at speed that alternates", running
        ),
        "mounts.moment": Output(
            u.MOMENT, "Moment through the mounts at speed", (*running, "mounts")
        ),
    }
    for table in ("bearing", "pedestal"):
        for part in machine.parts[table]:
            outputs[f"{part}.force"] = Output(
                u.FORCE, f"Radial force in the {table} at speed", running
            )
    return outputs


def displacement(system: System, speeds: Floats) -> Floats:
    return radius(unbalance_response.deflections(system, speeds)[..., 0, :])


def bending_stress(system: System, speeds: Floats) -> Floats:
    return np.asarray(radius(unbalance_response.bending_stresses(system, speeds)).max(axis=1))


def amplitudes(machine: Machine) -> dict[str, Amplitude]:
    """Each quantity as a function of a system and its speeds."""
    frame = on_frame(machine)

    def force(system: System, speeds: Floats) -> Floats:
        return radius(unbalance_response.spring_forces(system, speeds)[..., frame, :].sum(axis=3))

    return dict(zip(_QUANTITIES, (displacement, force, bending_stress), strict=True))


def compute(
    apart: System, speed: Floats, roots: Complexes, machine: Machine, wanted: Set[str]
) -> grouped_solve.Tables:
    """At least the `wanted` outputs. Only the peaks need the critical `roots`."""
    found, joined, at_speed = {}, unbalance_response.together(apart), speed[:, None]
    for quantity, amplitude in amplitudes(machine).items():
        for prefix, system in (("vibration.", joined), ("vibration.worst_", apart)):
            if (name := prefix + quantity) in wanted:
                found[name] = amplitude(system, at_speed)[:, 0]
            names = [f"{prefix}peak_{quantity}", f"{prefix}peak_speed"]
            names = names if amplitude is displacement else names[:1]
            if wanted & set(names):
                found |= zip(names, find_peak(system, amplitude, speed, roots), strict=False)
    if "vibration.alternating_stress" in wanted:
        stresses = unbalance_response.bending_stresses(joined, at_speed)
        found["vibration.alternating_stress"] = backward_radius(stresses).max(axis=(1, 2))
    if any(name.endswith((".force", ".moment")) for name in wanted):
        forces = radius(unbalance_response.spring_forces(joined, at_speed))[..., 0]
        found |= {f"{part}.force": forces[:, 2 * n] for n, part in enumerate(machine.supports)}
        found["mounts.moment"] = forces[:, -1]
    return found
