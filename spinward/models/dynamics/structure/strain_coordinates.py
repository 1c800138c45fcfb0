"""Coordinates in which K = I: the strains of the springs and the elements, scaled by their energy.

A shaft is a chain. Its shape is the running sum of what each element bends, plus a rigid motion
that the springs' stretches fix. So K is never formed or factored, and an element may be as short
as it likes, as when a search moves one station past another. This is the force method: where there
are more springs than rigid motions, each redundant spring rules out one direction of the strains.

Strains ε are in √J, so that the strain energy is εᵀε/2. They are columns, (designs, strains,
columns), with a row for each elastic spring of a support or a seat, and then two for each element.
A coupling's element has no strain: the motion across it is a rigid one, which its springs fix.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.errors import SolveError
from spinward.models.dynamics.structure.assembly import Assembly
from spinward.models.dynamics.structure.couplings import rigid_shaft_motions


@dataclass(frozen=True)
class Cantilever:
    """The shaft, clamped at its lower end.

    Attributes
    ----------
    lengths
        Of the elements, in m, (designs, elements).
    flexibility
        (designs, elements, 2, 2). It takes an element's two strains to the deflection Δw and the
        tilt Δθ of its upper end, against the tangent at its lower end.
    """

    lengths: Floats
    flexibility: Floats

    def motions(self, element_strains: Floats, unknowns: int) -> Floats:
        """The shape, by θₙ₊₁ = θₙ + Δθ and wₙ₊₁ = wₙ + L θₙ + Δw from the clamp upward.

        Parameters
        ----------
        element_strains
            (designs, 2 × elements, columns).
        unknowns
            How many the machine has. Those beyond the shaft's stay 0.

        Returns
        -------
        Motions in m and rad, (designs, unknowns, columns).
        """
        designs, rows, columns = element_strains.shape
        increments = self.flexibility @ element_strains.reshape(designs, -1, 2, columns)
        motions = np.zeros((designs, unknowns, columns))
        deflections = motions[:, 0 : rows + 2 : 2]  # Views, with a row for each node.
        tilts = motions[:, 1 : rows + 2 : 2]
        tilts[:, 1:] = increments[:, :, 1].cumsum(axis=1)
        rises = increments[:, :, 0] + self.lengths[..., None] * tilts[:, :-1]
        deflections[:, 1:] = rises.cumsum(axis=1)
        return motions

    def strains_under(self, forces: Floats) -> Floats:
        """The transpose of `motions`: shear forces and moments, summed from the free end downward.

        Parameters
        ----------
        forces
            In N and N·m, (designs, unknowns, columns), or (unknowns, columns) for all designs.

        Returns
        -------
        The elements' strains, (designs, 2 × elements, columns).
        """
        rows = 2 * self.lengths.shape[1]
        forces_from_top = forces[..., rows:0:-2, :]
        moments_from_top = forces[..., rows + 1 : 1 : -2, :]
        shear = forces_from_top.cumsum(axis=-2)[..., ::-1, :]
        moment_of_shear = self.lengths[..., None] * shear
        moment_steps = moments_from_top + moment_of_shear[..., ::-1, :]
        moment_at_lower_end = moment_steps.cumsum(axis=-2)[..., ::-1, :]
        moment_at_upper_end = moment_at_lower_end - moment_of_shear
        end_loads = np.empty((*moment_of_shear.shape[:-1], 2, forces.shape[-1]))
        end_loads[..., 0, :] = shear
        end_loads[..., 1, :] = moment_at_upper_end
        strains: Floats = self.flexibility.mT @ end_loads
        return strains.reshape(*strains.shape[:-3], rows, forces.shape[-1])


@dataclass(frozen=True)
class StrainCoordinates:
    """The map from strains to motions: q = cantilever(ε) + R P ε.

    Attributes
    ----------
    cantilever
        The shaft's own bending.
    elastic_springs
        The springs that have a strain.
    stretch_per_strain
        1/√k of each of those, (designs, elastic springs).
    rigid_motions
        R, of the shaft, the pedestals and the housing: (designs, unknowns, motions).
    rigid_amounts
        P, how much of each goes with the strains: (designs, motions, strains).
    incompatible
        Orthonormal strains that no motion has: (designs, strains, redundant springs).
    settlement_motions, settlement_strains
        Those when each rigid spring alone is stretched by 1, in a column for each.
    """

    cantilever: Cantilever
    elastic_springs: Ints
    stretch_per_strain: Floats
    rigid_motions: Floats
    rigid_amounts: Floats
    incompatible: Floats
    settlement_motions: Floats
    settlement_strains: Floats

    @property
    def size(self) -> int:
        """The number of strains."""
        return int(self.incompatible.shape[1])

    def complete_basis(self) -> Floats:
        """An orthonormal basis of compatible strains: (designs, strains, degrees of freedom)."""
        designs, size, redundant = self.incompatible.shape
        if redundant == 0:
            return np.broadcast_to(np.eye(size), (designs, size, size))
        orthogonal, _ = np.linalg.qr(self.incompatible, mode="complete")
        return np.asarray(orthogonal[..., redundant:], float)

    def motions(self, strains: Floats) -> Floats:
        """q of compatible strains, in m and rad: (designs, unknowns, columns)."""
        element_strains = strains[:, len(self.elastic_springs) :]
        bending = self.cantilever.motions(element_strains, self.rigid_motions.shape[1])
        return bending + self.rigid_motions @ (self.rigid_amounts @ strains)

    def strains_under(self, forces: Floats) -> Floats:
        """The static strains under forces in N and N·m, (designs, unknowns, columns).

        Since K = I, this is the transpose of `motions`, less its incompatible part.
        """
        strains = self.rigid_amounts.mT @ (self.rigid_motions.mT @ forces)
        strains[..., len(self.elastic_springs) :, :] += self.cantilever.strains_under(forces)
        return strains - self.incompatible @ (self.incompatible.mT @ strains)


def strain_coordinates(
    assembly: Assembly, positions: Floats, stiffness: Floats
) -> StrainCoordinates:
    """Find the rigid motion that goes with any strains, and the strains that no motion has.

    Let B be the springs' rows, R the rigid motions and r their amounts. Each spring's stretch must
    be what its strain says, or the settlement δ of a rigid spring:

        B R r = E ε + δ

    E ε is the stretch of the springs' own strains, less what the cantilever's bending gives them.
    A QR factorisation of B R splits this into equations that fix r, and one condition on ε for each
    redundant spring.

    Parameters
    ----------
    assembly
        Designs in which the same springs are rigid, and the same ones have no stiffness.
    positions
        Of the nodes, in m, (designs, nodes).
    stiffness
        In N/m or N·m/rad, (designs, springs). Rigid is infinite.

    Raises
    ------
    SolveError
        If rigid springs repeat each other.
    """
    couplings = np.array(assembly.elements.couplings, np.intp)
    flexibility = _tip_flexibility(assembly.elements.strain, couplings)
    cantilever = Cantilever(np.diff(positions, axis=1), flexibility)
    is_rigid = np.isinf(stiffness[0])
    elastic = np.flatnonzero((stiffness[0] > 0) & ~is_rigid)
    rigid = np.flatnonzero(is_rigid)
    rigid_rows = assembly.spring_rows[..., rigid, :]
    if len(rigid) > 1 and np.any(np.linalg.matrix_rank(rigid_rows) < len(rigid)):
        raise SolveError(
            "Rigid supports hold the same position twice, so their forces are undefined."
        )
    spring_rows = assembly.spring_rows[..., [*elastic, *rigid], :]  # B
    springs, unknowns = spring_rows.shape[-2:]
    rigid_motions = _rigid_motions(positions, couplings, unknowns)  # R
    designs, _, motion_count = rigid_motions.shape
    elastic_count = len(elastic)
    strain_count = elastic_count + 2 * cantilever.lengths.shape[1]

    stretch_per_strain = stiffness[:, elastic] ** -0.5
    mismatch = np.zeros((designs, springs, strain_count))  # E
    diagonal = np.arange(elastic_count)
    mismatch[:, diagonal, diagonal] = stretch_per_strain
    mismatch[:, :, elastic_count:] = -cantilever.strains_under(spring_rows.mT).mT

    pseudo_inverse, redundant = _split_stretches(spring_rows @ rigid_motions)
    rigid_amounts = pseudo_inverse @ mismatch

    # Compatibility asks for Nᵀ (E ε + δ) = 0.
    incompatible = mismatch.mT @ redundant
    settlement_strains = np.zeros((designs, strain_count, len(rigid)))
    if springs > motion_count:
        incompatible, triangle = np.linalg.qr(incompatible)
        # The strains of least energy that meet this condition, for each unit δ.
        amounts = np.linalg.solve(triangle.mT, redundant[:, elastic_count:].mT)
        settlement_strains = -incompatible @ amounts
    settlement_amounts = rigid_amounts @ settlement_strains + pseudo_inverse[..., elastic_count:]
    settlement_motions = rigid_motions @ settlement_amounts
    if len(rigid):
        settlement_motions += cantilever.motions(settlement_strains[:, elastic_count:], unknowns)
    if len(couplings):
        unused = np.eye(strain_count)[:, elastic_count + np.r_[2 * couplings, 2 * couplings + 1]]
        incompatible = np.dstack([incompatible, np.broadcast_to(unused, (designs, *unused.shape))])
    return StrainCoordinates(
        cantilever=cantilever,
        elastic_springs=elastic,
        stretch_per_strain=stretch_per_strain,
        rigid_motions=rigid_motions,
        rigid_amounts=rigid_amounts,
        incompatible=incompatible,
        settlement_motions=settlement_motions,
        settlement_strains=settlement_strains,
    )


def _split_stretches(rigid_stretches: Floats) -> tuple[Floats, Floats]:
    """The pseudo-inverse of B R, and the orthonormal stretches N that no rigid motion gives."""
    _, springs, motions = rigid_stretches.shape
    if springs == motions:
        return np.asarray(np.linalg.inv(rigid_stretches), float), rigid_stretches[..., :0]
    orthogonal, triangle = np.linalg.qr(rigid_stretches, mode="complete")
    pseudo_inverse = np.linalg.solve(triangle[:, :motions], orthogonal[..., :motions].mT)
    return np.asarray(pseudo_inverse, float), np.asarray(orthogonal[..., motions:], float)


def _tip_flexibility(strain_rows: Floats, couplings: Ints) -> Floats:
    """The inverse of what the motion of each element's upper end does to its strains."""
    tip = strain_rows[..., 2:]
    if tip.shape[2] > 2:  # Layers that are joined at the nodes alone: two rows hold their energy.
        tip = np.asarray(np.linalg.qr(tip, mode="r"))
    # Written out, since LAPACK is slow on many 2 × 2 matrices.
    (a, b), (c, d) = tip.transpose(2, 3, 0, 1)
    adjugate = np.stack([d, -b, -c, a], axis=2)
    determinant = a * d - b * c
    determinant[:, couplings] = np.inf
    return np.reshape(adjugate / determinant[..., None], tip.shape)


def _rigid_motions(positions: Floats, couplings: Ints, unknowns: int) -> Floats:
    """The `rigid_shaft_motions`, and each further unknown alone, as columns."""
    coupling_ends = np.dstack([positions[:, couplings], positions[:, couplings + 1]])
    of_shaft = rigid_shaft_motions(positions, coupling_ends)
    designs, shaft, count = of_shaft.shape
    others = unknowns - shaft
    motions = np.zeros((designs, unknowns, count + others))
    motions[:, :shaft, :count] = of_shaft
    motions[:, shaft:, count:] = np.eye(others)
    return motions
