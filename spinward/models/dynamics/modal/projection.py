"""A system within a subspace of its coordinates."""

from dataclasses import replace

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal.system import ShaftRows, System


def project(system: System, basis: Floats, spin_ratio: float = 1.0) -> System:
    """The system within a subspace (Rayleigh-Ritz), diagonalised anew.

    Parameters
    ----------
    system
        The designs.
    basis
        Orthonormal columns, which keep K = I: (designs, modes, new modes).
    spin_ratio
        A factor on G: the speed over the frequency of the vibration that is to be uncoupled.

    Returns
    -------
    The system in the new modes, without a `two_plane_form`.
    """
    if spin_ratio != 1 and system.has_rotating_damping:
        raise ValueError("Rotating damping depends on the true speed, which no factor on G gives.")
    eigenvalues, modes = diagonalising_modes(system, basis, spin_ratio)
    return in_modes(system, eigenvalues, modes, spin_ratio)


def diagonalising_modes(
    system: System, basis: Floats, spin_ratio: float = 1.0
) -> tuple[Floats, Floats]:
    """The first half of `project`: the new eigenvalues, and the new modes in the system's own."""
    inertia = system.mass - spin_ratio * system.gyroscopic
    eigenvalues, eigenvectors = np.linalg.eigh(basis.mT @ inertia @ basis)
    return eigenvalues, basis @ eigenvectors


def in_modes(system: System, eigenvalues: Floats, modes: Floats, spin_ratio: float = 1.0) -> System:
    """The second half of `project`: the system in its `diagonalising_modes`."""
    gyroscopic = spin_ratio * system.gyroscopic
    shaft = system.shaft
    if shaft is not None:
        shaft = ShaftRows(shaft.positions, shaft.deflection @ modes, shaft.stress @ modes[:, None])
    reactions = replace(
        system.reactions,
        mass=system.reactions.mass @ modes,
        gyroscopic=system.reactions.gyroscopic @ modes,
    )
    return replace(
        system,
        eigenvalues=eigenvalues,
        gyroscopic=modes.mT @ gyroscopic @ modes,
        unbalances=system.unbalances @ modes,
        spring_rows=system.spring_rows @ modes,
        probe_rows=system.probe_rows @ modes,
        dampers=replace(system.dampers, rows=system.dampers.rows @ modes),
        reactions=reactions,
        shaft=shaft,
        two_plane_form=None,
        shaft_damping=system.shaft_damping and system.shaft_damping.projected(modes),
        backward_form=None,
    )
