"""Axial forces, which add their geometric stiffness Kg to a K that was the identity.

With the motions T of orthonormal strains, K = I + TᵀKgT. Its Cholesky factor L gives the strains
in which K = I again, by L⁻ᵀ. If K has no such factor, the shaft buckles.

Kg acts on motions relative to the housing, which takes up the forces along its own axis.
"""

from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, blank_texts
from spinward.errors import DesignsFailedError
from spinward.models.dynamics.structure.assembly import element_forces
from spinward.models.dynamics.structure.strain_coordinates import StrainCoordinates

BUCKLES = "The shaft buckles under its axial_force"
CURE = "Lower the compression, or stiffen the shaft or its supports."

# An eigenvalue of K under this is a motion that meets no stiffness.
_NO_STIFFNESS = 1e-12


def prestress(
    coordinates: StrainCoordinates, geometric: Floats
) -> tuple[StrainCoordinates, Floats]:
    """Take the geometric stiffness into the coordinates.

    Parameters
    ----------
    coordinates
        Those without axial forces.
    geometric
        Kg of each element in SI, (designs, elements, 4, 4).

    Returns
    -------
    coordinates
        The same, with the settlements that are in equilibrium under the axial forces.
    basis
        All compatible strains, scaled so that K = I: (designs, strains, degrees of freedom).

    Raises
    ------
    DesignsFailedError
        For the designs that buckle.
    """
    basis = coordinates.complete_basis()
    motions = coordinates.motions(basis)
    forces = element_forces(geometric, motions)
    stiffness = np.eye(basis.shape[2]) + motions.mT @ forces
    try:
        factor = np.linalg.cholesky(stiffness)
    except np.linalg.LinAlgError:
        raise _buckling_error(stiffness) from None
    scaling = np.linalg.inv(factor).mT

    # Where a rigid spring settles, the axial forces push sideways, and the shaft yields to that.
    yielding = -scaling @ (scaling.mT @ (forces.mT @ coordinates.settlement_motions))
    coordinates = replace(
        coordinates,
        settlement_motions=coordinates.settlement_motions + motions @ yielding,
        settlement_strains=coordinates.settlement_strains + basis @ yielding,
    )
    return coordinates, basis @ scaling


def _buckling_error(stiffness: Floats) -> DesignsFailedError:
    """With the least eigenvalue λ of K, the share 1/(1 − λ) of the forces is the buckling load."""
    least = np.linalg.eigvalsh(stiffness)[:, 0]
    reasons = blank_texts(len(least))
    for design in np.flatnonzero(least <= max(_NO_STIFFNESS, least.min())):
        share = u.show(1 / (1 - least[design]), u.SHARE, 3)
        reasons[design] = f"{BUCKLES}: it bears at most {share} of that. {CURE}"
    return DesignsFailedError(reasons)
