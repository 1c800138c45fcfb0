"""The matrices of each element of a mesh, with its layers, and the rows that read its stress."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.models.dynamics.structure import beam, shaft
from spinward.models.dynamics.structure.mesh import Mesh

# The values of ξ at which the deflection and the stress are read in each element.
OUTPUT_POINTS = np.linspace(0, 1, 5)


@dataclass(frozen=True)
class Elements:
    """Element matrices in SI, on the four unknowns of each element's two nodes.

    Attributes
    ----------
    strain
        S, with the stiffness matrix SᵀS: (designs, elements, rows, 4). It has two rows, and two
        more for each layer that is an element of its own.
    mass, gyroscopic
        M and G, (designs, elements, 4, 4).
    geometric
        Kg of the axial forces, in the same shape, or None where there are none.
    couplings
        The elements that are couplings. Their S is 0, since their stiffness is that of springs.
    """

    strain: Floats
    mass: Floats
    gyroscopic: Floats
    geometric: Floats | None
    couplings: tuple[int, ...]


def element_matrices(sections: shaft.Sections, mesh: Mesh) -> Elements:
    """The matrices of every element.

    On an automatic mesh, a section and its layers are one beam. On a fixed mesh each layer is an
    element of its own, joined at the nodes, as in other codes.

    Parameters
    ----------
    sections, mesh
        The shaft and its mesh, of the same designs.
    """
    section_index, length, along = _locate_elements(sections, mesh, beam.GAUSS_POINTS)
    fixed_mesh = np.array(sections.element_counts)[section_index] > 0
    section = shaft.composite_cross_section(sections, section_index, along, fixed_mesh)
    strain = beam.strain_rows(length, section, use_shape_functions=fixed_mesh)
    mass, gyroscopic = beam.inertia_matrices(length, section)
    geometric = None
    if sections.tubes.axial_force.any():
        geometric = beam.geometric_stiffness(length, section)
    for layer in sections.layers:
        tube = np.array(layer)[section_index]
        covered = np.flatnonzero(fixed_mesh & (tube != shaft.NO_LAYER))
        if len(covered) == 0:
            continue
        is_fixed = fixed_mesh[covered]
        section = shaft.cross_section(sections.tubes, tube[covered], along[:, covered], is_fixed)
        layer_strain = np.zeros((*length.shape, 2, 4))
        layer_strain[:, covered] = beam.strain_rows(length[:, covered], section, is_fixed)
        strain = np.concatenate([strain, layer_strain], axis=2)
        layer_mass, layer_gyroscopic = beam.inertia_matrices(length[:, covered], section)
        mass[:, covered] += layer_mass
        gyroscopic[:, covered] += layer_gyroscopic
        if geometric is not None:
            geometric[:, covered] += beam.geometric_stiffness(length[:, covered], section)
    couplings = [mesh.topology.edges[index] for index in sections.couplings]
    if couplings:
        strain[:, couplings] = 0
    return Elements(strain, mass, gyroscopic, geometric, tuple(couplings))


def layer_damping(
    sections: shaft.Sections, mesh: Mesh, per_mass: Floats, per_stiffness: Floats
) -> tuple[Floats, Floats]:
    """αM and β (K + Kg) of the layers of each element, on a fixed mesh.

    Parameters
    ----------
    sections, mesh
        As in `element_matrices`.
    per_mass, per_stiffness
        α in 1/s and β in s, (designs, layers).

    Returns
    -------
    Both in SI, each (designs, elements, 4, 4).
    """
    section_index, length, along = _locate_elements(sections, mesh, beam.GAUSS_POINTS)
    of_mass, of_stiffness = np.zeros((2, *length.shape, 4, 4))
    for layer in sections.layers:
        tube = np.array(layer)[section_index]
        covered = np.flatnonzero(tube != shaft.NO_LAYER)
        is_fixed = np.ones(len(covered), bool)
        section = shaft.cross_section(sections.tubes, tube[covered], along[:, covered], is_fixed)
        strain = beam.strain_rows(length[:, covered], section, is_fixed)
        stiffness = strain.mT @ strain + beam.geometric_stiffness(length[:, covered], section)
        mass, _ = beam.inertia_matrices(length[:, covered], section)
        column = tube[covered] - len(sections.element_counts)  # The layers follow the sections.
        of_mass[:, covered] += per_mass[:, column, None, None] * mass
        of_stiffness[:, covered] += per_stiffness[:, column, None, None] * stiffness
    return of_mass, of_stiffness


def deflection_and_stress_rows(
    sections: shaft.Sections, mesh: Mesh, elements: Elements
) -> tuple[Floats, Floats]:
    """The rows that read the deflection and the bending stress at the `OUTPUT_POINTS`.

    The moment comes from each element's end forces [K − Ω² (M − G)] q, so the stress has a term for
    each of K, M and G. With inertia in it, it converges as fast as the frequencies do.

    Parameters
    ----------
    sections, mesh, elements
        The shaft, its mesh and its `element_matrices`.

    Returns
    -------
    positions
        Of the points, in m, (designs, elements × points).
    rows
        (designs, 4, elements, points, 4). Along the second axis stand the deflection in m, the
        stress's term for K in Pa, and its terms for M and G in Pa·s².
    """
    section_index, length, along = _locate_elements(sections, mesh, OUTPUT_POINTS)
    _, _, gauss_along = _locate_elements(sections, mesh, beam.GAUSS_POINTS)
    section = shaft.composite_cross_section(sections, section_index, gauss_along)

    stiffness = elements.strain.mT @ elements.strain
    if elements.geometric is not None:
        stiffness = stiffness + elements.geometric
    matrices = np.stack([stiffness, elements.mass, elements.gyroscopic], axis=1)
    moment = beam.bending_moment_rows(matrices, OUTPUT_POINTS)
    moment[:, 1] += beam.distributed_inertia_moment_rows(length, section, OUTPUT_POINTS)
    phi = beam.shear_parameter(length, section)
    deflection, _ = beam.shape_function_rows(length, phi, OUTPUT_POINTS)
    if elements.geometric is not None:
        # Between the ends, the axial force has the deflection from the chord as its arm.
        chord = np.outer(1 - OUTPUT_POINTS, [1, 0, 0, 0]) + np.outer(OUTPUT_POINTS, [0, 0, 1, 0])
        moment[:, 0] += section.axial_force[..., None] * (deflection - chord)
        moment[:, :, list(elements.couplings)] = 0
    stress = moment * shaft.stress_per_moment(sections, section_index, along)[:, None, :, :, None]

    positions = mesh.positions[:, :-1, None] + length[..., None] * OUTPUT_POINTS
    return positions.reshape(len(length), -1), np.concatenate([deflection[:, None], stress], axis=1)


def _locate_elements(
    sections: shaft.Sections, mesh: Mesh, points: Floats
) -> tuple[Ints, Floats, Floats]:
    """Each element's section and length, and its `points` as shares of that section's length."""
    element_numbers = np.arange(mesh.topology.element_count)
    section_index = np.searchsorted(mesh.topology.edges, element_numbers, side="right") - 1
    length = np.diff(mesh.positions, axis=1)
    start_in_section = mesh.positions[:, :-1] - mesh.stations[:, section_index]
    points_in_section = start_in_section[..., None] + length[..., None] * points
    along = points_in_section / sections.length[:, section_index, None]
    return section_index, length, along.clip(0, 1)
