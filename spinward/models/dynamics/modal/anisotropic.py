"""Anisotropic supports on the fast route, where they are constant and do not couple x with y.

With v = iy, the equations in x and v are real and symmetric, and have the form of an isotropic
machine with twice the unknowns: M and K hold each direction's own, and G joins the two. That
machine's forward criticals are all the criticals of this one, and its response is x and v.
"""

from dataclasses import replace

import numpy as np

from spinward.models.dynamics.modal.system import Dampers, System, Unfolded
from spinward.models.dynamics.structure.supports import Route

# A direction that is softer than this share of the mean would lose digits here.
_SOFTEST = 1e-4


def unfold(system: System) -> System:
    """With its `unfolded` form, if every design's supports allow that."""
    springs, (designs, size) = system.springs, system.eigenvalues.shape
    if system.route != Route.ELLIPTIC or any(curve.knots for curve in springs.curves):
        return system
    laws = springs.coefficients(np.arange(designs), np.zeros(designs), np.full(designs, np.inf))
    stiffness, viscous, mass = np.diagonal(laws, axis1=3, axis2=4).swapaxes(2, 3)
    mean, rows = system.stiffness[:, None], system.spring_rows[:, None]
    couples = laws[..., 0, 1].any() or laws[..., 1, 0].any() or mass.any()
    if couples or (viscous < 0).any() or (stiffness < _SOFTEST * mean).any():
        return system

    each = np.eye(size) + (rows.mT * (stiffness - mean)[:, :, None]) @ rows
    inverse = np.linalg.inv(np.linalg.cholesky(each)).mT
    masses, gyroscopic = np.zeros((2, designs, 2, size, 2, size))
    for one, other in ((0, 1), (1, 0)):
        masses[:, one, :, one] = inverse[:, one].mT @ system.mass @ inverse[:, one]
        gyroscopic[:, one, :, other] = inverse[:, one].mT @ system.gyroscopic @ inverse[:, other]
    whole = (designs, 2 * size, 2 * size)
    eigenvalues, vectors = np.linalg.eigh((masses - gyroscopic).reshape(whole))
    shapes = inverse @ vectors.reshape(designs, 2, size, 2 * size)

    damped = list(system.dampers.springs)
    hysteretic = stiffness * springs.loss_factor[:, None]
    dampers = Dampers(
        tuple(2 * damped),
        (rows[:, :, damped] @ shapes).reshape(designs, 2 * len(damped), 2 * size),
        *(law[..., damped].reshape(designs, -1) for law in (stiffness, viscous, hysteretic)),
    )
    gyroscopic = vectors.mT @ gyroscopic.reshape(whole) @ vectors
    return replace(system, unfolded=Unfolded(eigenvalues, gyroscopic, dampers, shapes))
