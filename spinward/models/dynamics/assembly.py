"""The matrices of designs that share a mesh.

The unknowns are each node's deflection and tilt relative to the housing, and then the housing's
own at the mounts. Every spring then acts on one unknown, and a rigid one simply removes it.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics import beam
from spinward.models.dynamics.mesh import Mesh, cross_sections
from spinward.models.dynamics.rotor import Rotor


@dataclass(frozen=True)
class Matrices:
    """One matrix of each kind for each design.

    Attributes:
        strain: S, with K = SᵀS for the shaft and the springs that are not rigid.
        mass: M.
        gyroscopic: G.
        unbalance: u.
        deflection: For each node, the row that gives its deflection relative to the ground.
        springs: The unknown that each spring acts on.
    """

    strain: Floats
    mass: Floats
    gyroscopic: Floats
    unbalance: Complexes
    deflection: Floats
    springs: tuple[int, ...]


def assemble(rotor: Rotor, mesh: Mesh) -> Matrices:
    """Assemble the shaft, the bodies, the springs and the housing."""
    positions = mesh.positions()
    designs, shaft_size = len(rotor), 2 * positions.shape[1]
    strain, mass, gyroscopic = _shaft(rotor, mesh, positions)

    bodies, unbalance = rotor.bodies, np.zeros((designs, shaft_size), complex)
    for index, node in enumerate(mesh.topology.bodies):
        w, theta = 2 * node, 2 * node + 1
        mass[:, w, w] += bodies.mass[:, index]
        mass[:, theta, theta] += bodies.diametral[:, index]
        gyroscopic[:, theta, theta] += bodies.polar[:, index]
        unbalance[:, w] += bodies.static[:, index]
        unbalance[:, theta] += bodies.couple[:, index]

    springs = [2 * node + tilt for node in mesh.topology.bearings for tilt in (0, 1)]
    absolute = np.broadcast_to(np.eye(shaft_size), mass.shape)
    if rotor.housing is not None:
        carried = np.zeros((designs, shaft_size, 2))
        carried[:, ::2, 0] = carried[:, 1::2, 1] = 1
        carried[:, ::2, 1] = positions - rotor.housing.mounts_at[:, None]
        absolute = np.concatenate([absolute, carried], axis=2)
        mass, gyroscopic = absolute.mT @ mass @ absolute, absolute.mT @ gyroscopic @ absolute
        mass[:, -2:, -2:] += rotor.housing.mass
        unbalance = (unbalance[:, None] @ absolute)[:, 0]
        springs += [shaft_size, shaft_size + 1]

    rows = np.zeros((designs, strain.shape[1] + len(springs), mass.shape[1]))
    rows[:, len(springs) :, :shaft_size] = strain
    stiffness = rotor.springs.stiffness
    rows[:, np.arange(len(springs)), springs] = np.sqrt(np.where(np.isinf(stiffness), 0, stiffness))
    return Matrices(rows, mass, gyroscopic, unbalance, absolute[:, ::2], tuple(springs))


def _shaft(rotor: Rotor, mesh: Mesh, positions: Floats) -> tuple[Floats, Floats, Floats]:
    sections, count = rotor.sections, mesh.topology.elements
    elements = np.arange(count)
    index = np.searchsorted(mesh.topology.edges, elements, side="right") - 1
    length = np.diff(positions, axis=1)
    offset = positions[:, :-1] - mesh.stations[:, index]
    along = (offset[..., None] + length[..., None] * beam.XI) / sections.length[:, index, None]
    section = cross_sections(sections, index, along.clip(0, 1))

    unknowns = 2 * elements[:, None] + np.arange(4)
    strain = np.zeros((len(rotor), 2 * count, 2 * count + 2))
    fixed = np.array(sections.elements)[index] > 0
    strain[:, unknowns[:, :2, None], unknowns[:, None]] = beam.strain_rows(length, section, fixed)

    def overlay(blocks: Floats) -> Floats:
        matrix = np.zeros((len(rotor), 2 * count + 2, 2 * count + 2))
        # Every other element shares no node, so each half goes in at once.
        for half in (slice(0, None, 2), slice(1, None, 2)):
            matrix[:, unknowns[half, :, None], unknowns[half, None]] += blocks[:, half]
        return matrix

    mass, gyroscopic = beam.inertia(length, section)
    return strain, overlay(mass), overlay(gyroscopic)
