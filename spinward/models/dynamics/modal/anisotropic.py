"""Anisotropic supports on the fast route, where they are constant and do not couple x with y.

With v = iy, the synchronous equations in x and v are real and symmetric:

    ⎡Kx − Ω²M     Ω²G   ⎤ ⎡x⎤      ⎡u⎤
    ⎣   Ω²G     Ky − Ω²M⎦ ⎣v⎦ = Ω² ⎣u⎦

That is the form of an isotropic machine with twice the unknowns: M and K hold each direction's own,
and G joins the two. That machine's forward criticals are all the criticals of this one, and its
response is x and v.
"""

from dataclasses import replace

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal.system import Dampers, System, TwoPlaneForm
from spinward.models.dynamics.structure.springs import Route

# A direction that is softer than this share of the mean would lose digits here.
_LEAST_STIFFNESS_SHARE = 1e-4


def with_two_plane_form(system: System) -> System:
    """The system with its `two_plane_form` if all designs' supports allow one, or else as it is."""
    if system.route != Route.ELLIPTIC or system.springs.tabulated or system.has_shaft_damping:
        return system
    designs = len(system)
    # At an infinite frequency, the damping holds nothing of a loss factor.
    coefficients = system.springs.coefficients(
        np.arange(designs), speed=np.zeros(designs), frequency=np.full(designs, np.inf)
    )
    stiffness, viscous, added_mass = np.diagonal(coefficients, axis1=3, axis2=4).swapaxes(2, 3)
    is_cross_coupled = coefficients[..., 0, 1].any() or coefficients[..., 1, 0].any()
    is_too_soft = (stiffness < _LEAST_STIFFNESS_SHARE * system.stiffness[:, None]).any()
    if is_cross_coupled or added_mass.any() or (viscous < 0).any() or is_too_soft:
        return system
    return replace(system, two_plane_form=_two_plane_form(system, stiffness, viscous))


def _two_plane_form(system: System, stiffness: Floats, viscous: Floats) -> TwoPlaneForm:
    """Diagonalise the module's equations. The coefficients are (designs, x or y, springs)."""
    designs = len(system)
    modes = system.mode_count
    spring_rows = system.spring_rows[:, None]

    # Each plane has K = I + Σ (k − mean k) bᵀb = L Lᵀ, which L⁻ᵀ turns into the identity again.
    excess = stiffness - system.stiffness[:, None]
    plane_stiffness = np.eye(modes) + (spring_rows.mT * excess[:, :, None]) @ spring_rows
    scaling = np.linalg.inv(np.linalg.cholesky(plane_stiffness)).mT

    mass, gyroscopic = np.zeros((2, designs, 2, modes, 2, modes))
    for plane, other in ((0, 1), (1, 0)):
        left = scaling[:, plane].mT
        mass[:, plane, :, plane] = left @ system.mass @ scaling[:, plane]
        gyroscopic[:, plane, :, other] = left @ system.gyroscopic @ scaling[:, other]
    mass = mass.reshape(designs, 2 * modes, 2 * modes)
    gyroscopic = gyroscopic.reshape(mass.shape)
    eigenvalues, eigenvectors = np.linalg.eigh(mass - gyroscopic)
    shapes = scaling @ eigenvectors.reshape(designs, 2, modes, 2 * modes)

    # Each damper acts once in x, and once in v.
    damped = list(system.dampers.springs)
    hysteretic = stiffness * system.springs.loss_factor[:, None]
    dampers = Dampers(
        springs=(*damped, *damped),
        rows=(spring_rows[:, :, damped] @ shapes).reshape(designs, 2 * len(damped), 2 * modes),
        stiffness=stiffness[..., damped].reshape(designs, -1),
        viscous=viscous[..., damped].reshape(designs, -1),
        hysteretic=hysteretic[..., damped].reshape(designs, -1),
    )
    return TwoPlaneForm(eigenvalues, eigenvectors.mT @ gyroscopic @ eigenvectors, dampers, shapes)
