"""From the damping of the sections and the seats to the `ShaftDamping` of a system.

A part's stiffness is the identity on its own strains. So damping in proportion to that stiffness is
a factor on each of them, and no motion of the housing or of a support can reach it.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal.ritz_basis import MOST_DAMPING_SHARE
from spinward.models.dynamics.modal.shaft_damping import DampingTerm, ShaftDamping
from spinward.models.dynamics.structure.assembly import Assembly, split_by_element
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.rotor import Rotor
from spinward.models.dynamics.structure.strain_coordinates import StrainCoordinates


@dataclass(frozen=True)
class StrainDamping:
    """The damping of designs that share a mesh.

    Attributes
    ----------
    assembly, coordinates
        Those of the designs.
    per_stiffness, rotating, rotating_loss
        The factor on each strain, (designs, strains). It is 0 on those of the supports.
    per_mass
        α of each element in 1/s, (designs, elements).
    """

    assembly: Assembly
    coordinates: StrainCoordinates
    per_stiffness: Floats
    rotating: Floats
    rotating_loss: Floats
    per_mass: Floats

    def in_modes(self, strains: Floats, motions: Floats) -> ShaftDamping:
        """The matrices for modes with these strains and motions, which are columns."""
        settlement_strains = self.coordinates.settlement_strains

        def term(factors: Floats) -> DampingTerm:
            forces = factors[..., None] * strains
            return DampingTerm(strains.mT @ forces, settlement_strains.mT @ forces)

        fixed = term(self.per_stiffness) if self.per_stiffness.any() else None
        if self.per_mass.any():
            fixed = fixed or term(self.per_stiffness)
            forces = self._mass_damping_times(motions)
            fixed = DampingTerm(
                fixed.matrix + motions.mT @ forces,
                fixed.reaction_rows + self.coordinates.settlement_motions.mT @ forces,
            )
        return ShaftDamping(
            fixed=fixed,
            rotating=term(self.rotating) if self.rotating.any() else None,
            rotating_loss=term(self.rotating_loss) if self.rotating_loss.any() else None,
            longest_time=self.rotating.max(axis=1),
        )

    def series_terms(self, strains: Floats, frequency: Floats) -> Floats:
        """The strains under the damping forces of some strains, for a `ritz_basis`.

        Parameters
        ----------
        strains
            (designs, strains, columns).
        frequency
            The highest speed or frequency, in rad/s, (designs,).

        Returns
        -------
        (kinds of damping, designs, strains, columns).
        """
        highest = frequency[:, None]
        terms = []
        for loss in (highest * self.per_stiffness, 2 * highest * self.rotating, self.rotating_loss):
            if loss.any():
                excess = np.maximum(loss.max(axis=1, keepdims=True) / MOST_DAMPING_SHARE, 1)
                terms.append((loss / excess)[..., None] * strains)
        if self.per_mass.any():
            forces = self._mass_damping_times(self.coordinates.motions(strains))
            terms.append(highest[..., None] * self.coordinates.strains_under(forces))
        return np.stack(terms)

    def _mass_damping_times(self, motions: Floats) -> Floats:
        """αM q of the bare shaft, against the ground. q is (designs, unknowns, columns)."""
        designs, _, columns = motions.shape
        absolute = self.assembly.absolute_motions(motions)
        inner = absolute.shape[1]
        shaft = 2 * (self.per_mass.shape[1] + 1)
        element_damping = self.per_mass[..., None, None] * self.assembly.elements.mass
        end_forces = element_damping @ split_by_element(absolute[:, :shaft])
        forces = np.zeros(motions.shape)
        forces[:, : shaft - 2] = end_forces[:, :, :2].reshape(designs, -1, columns)
        forces[:, 2:shaft] += end_forces[:, :, 2:].reshape(designs, -1, columns)
        forces[:, inner:] = self.assembly.housing_transfer.mT @ forces[:, :inner]
        return forces


def damping_in_strains(
    rotor: Rotor, mesh: Mesh, assembly: Assembly, coordinates: StrainCoordinates
) -> StrainDamping | None:
    """Spread each part's damping over its strains, or None if these designs have none.

    The strains are those of the supports, the seats and the elements, in turn.
    """
    damping = rotor.damping
    if damping is None or not damping.kinds.any():
        return None
    element_counts = np.diff(mesh.topology.edges)
    sections = len(element_counts)
    seat_of_spring = [spring // 2 for spring in rotor.seats.elastic]

    def by_strain(of_sections: Floats, of_seats: Floats) -> Floats:
        on_elements = of_sections.repeat(2 * element_counts, axis=1)
        factors = np.hstack([of_seats[:, seat_of_spring], on_elements])
        return np.pad(factors, ((0, 0), (coordinates.size - factors.shape[1], 0)))

    rotating, rotating_in_seats = np.hsplit(damping.rotating, [sections])
    loss, loss_in_seats = np.hsplit(damping.rotating_loss, [sections])
    spread = StrainDamping(
        assembly=assembly,
        coordinates=coordinates,
        per_stiffness=by_strain(damping.per_stiffness, np.zeros_like(loss_in_seats)),
        rotating=by_strain(rotating, rotating_in_seats),
        rotating_loss=by_strain(loss, loss_in_seats),
        per_mass=damping.per_mass.repeat(element_counts, axis=1),
    )
    # All of it may lie in seats that are rigid.
    tables = (spread.per_stiffness, spread.rotating, spread.rotating_loss, spread.per_mass)
    return spread if any(table.any() for table in tables) else None
