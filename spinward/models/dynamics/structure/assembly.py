"""The matrices of designs that share a mesh.

The unknowns are each node's deflection and tilt and each pedestal's deflection, all relative to the
housing, and then the housing's own deflection and tilt at the mounts.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.structure.elements import Elements, elements
from spinward.models.dynamics.structure.holding import stretches
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.rotor import Rotor


@dataclass(frozen=True)
class Matrices:
    """One matrix of each kind for each design.

    Attributes:
        strain: S, with K = SᵀS for the shaft and the springs that are not rigid.
        mass: M.
        gyroscopic: G.
        unbalances: Each unbalance's share of u, (designs, unbalances, unknowns).
        absolute: The rows that give the shaft's and pedestals' unknowns relative to the ground.
        springs: The rows that give each spring's stretch, the same for all designs.
    """

    strain: Floats
    mass: Floats
    gyroscopic: Floats
    unbalances: Complexes
    absolute: Floats
    springs: Floats
    elements: Elements


def assemble(rotor: Rotor, mesh: Mesh) -> Matrices:
    """Assemble the shaft, the bodies, the pedestals, the springs and the housing."""
    blocks, shaft_size = elements(rotor.sections, mesh), 2 * mesh.positions.shape[1]
    designs, size = len(rotor), shaft_size + rotor.pedestals_at.shape[1]
    mass, gyroscopic = _overlay(blocks.mass, size), _overlay(blocks.gyroscopic, size)
    pedestals = np.arange(shaft_size, size)
    mass[:, pedestals, pedestals] = rotor.pedestal_masses

    bodies = rotor.bodies
    unbalances = np.zeros((designs, 2 * len(mesh.topology.bodies), size), complex)
    for index, node in enumerate(mesh.topology.bodies):
        w, theta = 2 * node, 2 * node + 1
        mass[:, w, w] += bodies.mass[:, index]
        mass[:, theta, theta] += bodies.diametral[:, index]
        gyroscopic[:, theta, theta] += bodies.polar[:, index]
        unbalances[:, 2 * index, w] = bodies.static[:, index]
        unbalances[:, 2 * index + 1, theta] = bodies.couple[:, index]
    present = unbalances.any(axis=(0, 2))
    unbalances = unbalances[:, present] if present.any() else np.zeros((designs, 1, size), complex)

    at_bearings = [2 * node + tilt for node in mesh.topology.bearings for tilt in (0, 1)]
    springs = stretches(rotor.supports, np.eye(shaft_size)[at_bearings])
    absolute = np.broadcast_to(np.eye(size), mass.shape)
    if rotor.housing is not None:
        carried, deflections = np.zeros((designs, size, 2)), np.r_[0:shaft_size:2, pedestals]
        places = np.concatenate([mesh.positions, rotor.pedestals_at], axis=1)
        carried[:, deflections, 0] = carried[:, 1:shaft_size:2, 1] = 1
        carried[:, deflections, 1] = places - rotor.housing.mounts_at[:, None]
        absolute = np.concatenate([absolute, carried], axis=2)
        mass, gyroscopic = absolute.mT @ mass @ absolute, absolute.mT @ gyroscopic @ absolute
        mass[:, -2:, -2:] += rotor.housing.mass
        unbalances = unbalances @ absolute
        springs = np.pad(springs, (0, 2))
        springs[-2:, -2:] = np.eye(2)

    stiffness = rotor.supports.springs.stiffness
    elastic = np.sqrt(np.where(np.isinf(stiffness), 0, stiffness))[..., None] * springs
    strain = np.concatenate([elastic, spread(blocks.strain, mass.shape[1])], axis=1)
    return Matrices(strain, mass, gyroscopic, unbalances, absolute, springs, blocks)


def spread(blocks: Floats, size: int) -> Floats:
    """Each element's rows, (..., elements, rows, 4), as rows on all `size` unknowns."""
    count, each = blocks.shape[-3:-1]
    rows = np.zeros((*blocks.shape[:-3], count * each, size))
    index = np.arange(count * each).reshape(count, each, 1)
    rows[..., index, 2 * (index // each) + np.arange(4)] = blocks
    return rows


def _overlay(blocks: Floats, size: int) -> Floats:
    unknowns = 2 * np.arange(blocks.shape[1])[:, None] + np.arange(4)
    matrix = np.zeros((len(blocks), size, size))
    # Every other element shares no node, so each half goes in at once.
    for half in (slice(0, None, 2), slice(1, None, 2)):
        matrix[:, unknowns[half, :, None], unknowns[half, None]] += blocks[:, half]
    return matrix
