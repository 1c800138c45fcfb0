"""What one design's shell rests on: the law, the mode of failure, and the nearest tests."""

from typing import NotRequired, TypedDict

import numpy as np

from spinward.models.batch import Batch
from spinward.models.containment.capacity import (
    Ring,
    RingCapacity,
    perforation_law,
    ring_capacities,
    shell_rings,
    thickness_for_energy,
)
from spinward.models.containment.fragments import Fragment, fragment_name, worst_fragment
from spinward.models.containment.perforation import PERFORATION_LAWS
from spinward.models.containment.plate_tests import FITTED_RANGES, nearest_plate_tests
from spinward.models.shell_geometry import shell_layers

_DIAMETER = "containment.contact_diameter"


class NearestTests(TypedDict):
    """A `plate_tests.PlateSeries`, as it is stored."""

    family: str
    velocity: list[float]
    thickness_ratio: list[float]
    striker_mass: float


class LayerEvidence(TypedDict):
    """One layer, in SI.

    Attributes
    ----------
    capacity
        Before `model_factor`.
    mode
        What governs: "perforation" or "stretching".
    formula
        Which gives the least energy of perforation: "sri", "jowett" or "plugging".
    within_ranges
        The formulas, "sri" and "jowett", within whose stated ranges it lies.
    nearest_tests
        It is absent if no plate of its material's family was tested.
    """

    path: str
    material: str
    thickness: float
    capacity: float
    mode: str
    formula: str
    within_ranges: list[str]
    nearest_tests: NotRequired[NearestTests]


class ShellEvidence(TypedDict):
    """A shell and its fragment, in SI and without scatter.

    Attributes
    ----------
    thickness_by_law
        The first layer's thickness for a margin of 1, by each law.
    thickness_at_half_diameter, thickness_at_twice_diameter
        The same by the shell's own law, at another `contact_diameter`.
    """

    law: str
    fragment: str
    fragment_mass: float
    velocity: float
    contact_diameter: float
    layers: list[LayerEvidence]
    thickness_by_law: dict[str, float]
    thickness_at_half_diameter: float
    thickness_at_twice_diameter: float


def shell_evidence(batch: Batch) -> ShellEvidence:
    """The evidence for a batch of one design, which has a `containment.margin`."""
    machine = batch.machine
    fragment = worst_fragment(batch)
    mass = float(2 * fragment.energy[0] / fragment.velocity[0] ** 2)

    def thickness(law: str, diameter_factor: float = 1.0) -> float:
        variant = machine.choosing({"containment.perforation_law": law})
        changed = Batch(variant, {**batch.columns, _DIAMETER: diameter_factor * batch[_DIAMETER]})
        return float(thickness_for_energy(changed, fragment.energy, fragment.highest_velocity)[0])

    rings = shell_rings(batch, fragment.highest_velocity)
    layers = zip(shell_layers(machine), rings, ring_capacities(rings), strict=True)
    law = perforation_law(machine)
    return ShellEvidence(
        law=law,
        fragment=fragment_name(machine),
        fragment_mass=mass,
        velocity=float(fragment.velocity[0]),
        contact_diameter=float(batch[_DIAMETER][0]),
        layers=[
            _layer_evidence(batch, path, ring, capacity, fragment, mass)
            for path, ring, capacity in layers
        ],
        thickness_by_law={name: thickness(name) for name in PERFORATION_LAWS},
        thickness_at_half_diameter=thickness(law, 0.5),
        thickness_at_twice_diameter=thickness(law, 2),
    )


def _layer_evidence(
    batch: Batch, path: str, ring: Ring, capacity: RingCapacity, fragment: Fragment, mass: float
) -> LayerEvidence:
    machine = batch.machine
    family = str(machine.choices.get(f"{machine.material(path)}.family"))
    velocity = float(fragment.velocity[0])
    ratio = float(ring.thickness[0] / ring.plate.diameter[0])
    energies = ring.plate.formula_energies(ring.thickness)
    is_perforated = capacity.perforation[0] <= capacity.stretching[0]
    evidence = LayerEvidence(
        path=path,
        material=str(machine.choices[f"{path}.material"]),
        thickness=float(ring.thickness[0]),
        capacity=float(capacity.energy[0]),
        mode="perforation" if is_perforated else "stretching",
        formula=list(energies)[int(np.argmin([energy[0] for energy in energies.values()]))],
        within_ranges=[
            formula
            for formula, fitted in FITTED_RANGES.items()
            if fitted.family == family and fitted.covers(velocity, ratio)
        ],
    )
    nearest = nearest_plate_tests(family, velocity, ratio, mass)
    if nearest is not None:
        evidence["nearest_tests"] = NearestTests(
            family=nearest.family,
            velocity=list(nearest.velocity),
            thickness_ratio=list(nearest.thickness_ratio),
            striker_mass=nearest.striker_mass or mass,
        )
    return evidence
