"""The energy that a machine's shell can stop, and the thickness that stops a given energy.

Every array has the shape (designs or 1,).
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.models.batch import Batch
from spinward.models.containment.perforation import Plate, struck_plate
from spinward.models.containment.stretching import plastic_work_density, ring_stretching_curve
from spinward.models.machine import Machine
from spinward.models.shell_geometry import shell_layers

# A root's bracket is widened by this share, so that rounding cannot leave the root outside.
_BRACKET_SLACK = 1e-9


def is_steel(machine: Machine, layer: str = "containment") -> bool:
    """Whether the material of a layer of the shell, by default the first, is marked as a steel."""
    return machine.choices.get(f"{machine.material(layer)}.family") == "steel"


def perforation_law(machine: Machine) -> str:
    """The law that the machine's file chooses."""
    return str(machine.choices["containment.perforation_law"])


@dataclass(frozen=True)
class Ring:
    """One layer of the shell, under one fragment.

    Attributes
    ----------
    work_density
        The work that stretching absorbs, averaged over its volume, in J/m³.
    thickness, gap
        In m. The gap is the clear distance from the layer inside it, or for the first, its radius.
    """

    plate: Plate
    work_density: Floats
    thickness: Floats
    gap: Floats


@dataclass(frozen=True)
class RingCapacity:
    """The energy in J at which a layer fails in each way, before `model_factor`."""

    perforation: Floats
    stretching: Floats

    @property
    def energy(self) -> Floats:
        """The lesser of the two."""
        return np.minimum(self.perforation, self.stretching)


def shell_rings(batch: Batch, velocity: Floats) -> list[Ring]:
    """The layers from the inside out. Each meets the fragment at its first `velocity`, in m/s."""
    machine = batch.machine
    rings: list[Ring] = []
    for layer in shell_layers(machine):
        material = machine.material(layer)
        plate = struck_plate(
            perforation_law(machine),
            is_steel(machine, layer),
            ultimate_strength=batch[f"{material}.ultimate_strength"],
            diameter=batch["containment.contact_diameter"],
            height=batch["containment.height"],
            velocity=velocity,
        )
        work_density = plastic_work_density(
            yield_strength=batch[f"{material}.yield_strength"],
            ultimate_strength=batch[f"{material}.ultimate_strength"],
            strain=batch["containment.stretch_strain"],
            elongation=batch[f"{material}.elongation"],
        )
        ring = Ring(
            plate,
            work_density * batch["containment.active_share"],
            thickness=batch[f"{layer}.thickness"],
            gap=batch[f"{layer}.gap" if rings else "containment.inner_radius"],
        )
        rings.append(ring)
    return rings


def ring_capacities(rings: list[Ring]) -> list[RingCapacity]:
    """The capacity of each layer, at its own radius."""
    capacities = []
    radius = np.zeros(1)
    for ring in rings:
        radius = radius + ring.gap
        stretching = ring_stretching_curve(ring.work_density, radius, ring.plate.height)
        capacity = RingCapacity(
            ring.plate.energy(ring.thickness), stretching.energy(ring.thickness)
        )
        capacities.append(capacity)
        if ring is not rings[-1]:
            radius = radius + ring.thickness
    return capacities


def total_energy(capacities: list[RingCapacity]) -> Floats:
    """The layers' capacities add up, in J. Bonding them earns nothing."""
    total = capacities[0].energy
    for capacity in capacities[1:]:
        total = total + capacity.energy
    return total


def shell_capacity(batch: Batch, velocity: Floats) -> Floats:
    """The energy in J that the shell stops at this `velocity` in m/s, if it covers the fragment."""
    capacities = ring_capacities(shell_rings(batch, velocity))
    return batch["containment.model_factor"] * total_energy(capacities)


def thickness_for_energy(batch: Batch, energy: Floats, velocity: Floats) -> Floats:
    """The thickness of the first layer at which the whole shell just stops a fragment.

    The other layers keep their thicknesses and gaps, so they move outwards with it.

    Parameters
    ----------
    energy, velocity
        The fragment's, in J and m/s.

    Returns
    -------
    The thickness in m. It is 0 where the other layers are enough.
    """
    rings = shell_rings(batch, velocity)
    first = rings[0]
    energy = energy / batch["containment.model_factor"]
    # The other layers stop the least when the first has no thickness.
    own_energy = energy
    if len(rings) > 1:
        own_energy = np.maximum(energy - _energy_with_first_thickness(rings, np.zeros(1)), 0)
    stretching = ring_stretching_curve(first.work_density, first.gap, first.plate.height)
    sufficient = np.maximum(
        first.plate.sufficient_thickness(own_energy), stretching.thickness(own_energy)
    )
    is_least = first.plate.has_closed_inverse & (len(rings) == 1)
    if is_least.all():
        return sufficient

    thickness = np.broadcast_to(sufficient, max(batch.size, len(sufficient))).copy()
    rows = np.flatnonzero(~is_least & (thickness > 0) & np.isfinite(thickness))
    if len(rows):
        thickness[rows] = _solve_for_thickness(rings, energy, rows, thickness[rows])
    return thickness


def _energy_with_first_thickness(rings: list[Ring], thickness: Floats) -> Floats:
    with np.errstate(divide="ignore"):  # The logarithm of a thickness of 0 gives no energy.
        return total_energy(ring_capacities([replace(rings[0], thickness=thickness), *rings[1:]]))


def _solve_for_thickness(
    rings: list[Ring], energy: Floats, rows: Ints, sufficient: Floats
) -> Floats:
    """For some designs, the root between 0 and a `sufficient` thickness. NaN if none is found."""
    from scipy.optimize.elementwise import find_root  # Slow to import, and seldom needed.

    def surplus(thickness: Floats, open_rows: Floats) -> Floats:
        designs = open_rows.astype(np.intp)
        some_rings = [_ring_of_designs(ring, designs) for ring in rings]
        return _energy_with_first_thickness(some_rings, thickness) - _of_designs(energy, designs)

    bracket = (np.zeros(len(rows)), sufficient * (1 + _BRACKET_SLACK))
    root = find_root(surplus, bracket, args=(rows.astype(float),), tolerances={"xrtol": 1e-13})
    return np.where(root.success, root.x, np.nan)


def _of_designs(values: Floats, designs: Ints) -> Floats:
    return values if len(values) == 1 else values[designs]


def _ring_of_designs(ring: Ring, designs: Ints) -> Ring:
    plate = Plate(
        ring.plate.law,
        _of_designs(ring.plate.strength, designs),
        _of_designs(ring.plate.diameter, designs),
        _of_designs(ring.plate.height, designs),
        _of_designs(ring.plate.plugging_share, designs),
    )
    return Ring(
        plate,
        _of_designs(ring.work_density, designs),
        _of_designs(ring.thickness, designs),
        _of_designs(ring.gap, designs),
    )
