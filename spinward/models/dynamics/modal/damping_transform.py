"""From the damping of the sections and the seats to the `ShaftDamping` of a system.

A part's stiffness is the identity on its own strains. So damping in proportion to that stiffness is
a factor on each of them, and no motion of the housing or of a support can reach it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal.ritz_basis import MOST_DAMPING_SHARE
from spinward.models.dynamics.modal.shaft_damping import DampingTerm, ShaftDamping
from spinward.models.dynamics.structure.assembly import Assembly, element_forces
from spinward.models.dynamics.structure.elements import layer_damping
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
        The factor on each strain, (designs, strains). It is 0 on those of the supports,
        and a coupling's springs have that of its section.
    against_ground
        αM of each element, (designs, elements, 4, 4), which acts on its absolute motion.
    against_housing
        What else stands still, in that shape: β times the geometric stiffness, and the difference
        that a layer's own β makes.
    """

    assembly: Assembly
    coordinates: StrainCoordinates
    per_stiffness: Floats
    rotating: Floats
    rotating_loss: Floats
    against_ground: Floats
    against_housing: Floats

    def in_modes(self, strains: Floats, motions: Floats) -> ShaftDamping:
        """The matrices for modes with these strains and motions, which are columns."""
        settlement_strains = self.coordinates.settlement_strains

        def term(factors: Floats) -> DampingTerm:
            forces = factors[..., None] * strains
            return DampingTerm(strains.mT @ forces, settlement_strains.mT @ forces)

        fixed = term(self.per_stiffness) if self.per_stiffness.any() else None
        if self.acts_on_motions:
            fixed = fixed or term(self.per_stiffness)
            forces = self._element_damping_times(motions)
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
        if self.acts_on_motions:
            forces = self._element_damping_times(self.coordinates.motions(strains))
            terms.append(highest[..., None] * self.coordinates.strains_under(forces))
        return np.stack(terms)

    @property
    def acts_on_motions(self) -> bool:
        """Whether some of it is no factor on the strains."""
        return bool(self.against_ground.any() or self.against_housing.any())

    def _element_damping_times(self, motions: Floats) -> Floats:
        """The forces of `against_ground` and `against_housing`: (designs, unknowns, columns)."""
        absolute_forces = element_forces(
            self.against_ground, self.assembly.absolute_motions(motions)
        )
        on_housing = self.assembly.housing_transfer.mT @ absolute_forces
        forces = np.hstack([absolute_forces, on_housing])
        if self.against_housing.any():
            forces += element_forces(self.against_housing, motions)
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
        factors = np.pad(factors, ((0, 0), (coordinates.size - factors.shape[1], 0)))
        for strain, section, share in _coupling_strains(rotor, coordinates):
            factors[:, strain] = share * of_sections[:, section]
        return factors

    elements = assembly.elements
    against_ground = (
        damping.per_mass.repeat(element_counts, axis=1)[..., None, None] * elements.mass
    )
    against_housing = np.zeros(against_ground.shape)
    if elements.geometric is not None:
        per_stiffness = damping.per_stiffness.repeat(element_counts, axis=1)
        against_housing += per_stiffness[..., None, None] * elements.geometric
    if damping.layer_per_mass.any() or damping.layer_per_stiffness.any():
        of_mass, of_stiffness = layer_damping(
            rotor.sections, mesh, damping.layer_per_mass, damping.layer_per_stiffness
        )
        against_ground += of_mass
        against_housing += of_stiffness

    rotating, rotating_in_seats = np.hsplit(damping.rotating, [sections])
    loss, loss_in_seats = np.hsplit(damping.rotating_loss, [sections])
    spread = StrainDamping(
        assembly=assembly,
        coordinates=coordinates,
        per_stiffness=by_strain(damping.per_stiffness, np.zeros_like(loss_in_seats)),
        rotating=by_strain(rotating, rotating_in_seats),
        rotating_loss=by_strain(loss, loss_in_seats),
        against_ground=against_ground,
        against_housing=against_housing,
    )
    # All of it may lie in seats that are rigid.
    tables = (spread.per_stiffness, spread.rotating, spread.rotating_loss)
    return spread if spread.acts_on_motions or any(table.any() for table in tables) else None


def _coupling_strains(
    rotor: Rotor, coordinates: StrainCoordinates
) -> Iterator[tuple[int, int, Floats]]:
    """Each strain of a coupling, its section, and its mean stiffness over the one that K holds."""
    supports = rotor.supports
    if not supports.coupling_springs:
        return
    ones = np.ones(len(rotor))
    stiffness = supports.springs.coefficients(np.arange(len(rotor)), ones, ones)[0]
    mean_stiffness = np.trace(stiffness, axis1=2, axis2=3) / 2
    for strain, spring in enumerate(coordinates.elastic_springs.tolist()):
        if spring in supports.coupling_springs:
            section = rotor.sections.couplings[supports.coupling_springs.index(spring) // 2]
            yield strain, section, mean_stiffness[:, spring] / supports.springs.stiffness[:, spring]
