"""The coordinates that every solver works in: those in which K = I and M − G is diagonal.

One symmetric eigensolve finds them. They uncouple the undamped synchronous response on isotropic
supports, and all that real supports add to that acts through a few rows.
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.structure.supports import Route, Springs


@dataclass(frozen=True)
class Dampers:
    """The fast route's dampers: their rows, (designs, dampers, modes), their k, c and ηk."""

    springs: tuple[int, ...]
    rows: Floats
    stiffness: Floats
    viscous: Floats
    hysteretic: Floats

    def matrix(self, coefficients: Floats | Complexes) -> Complexes:
        """Σ coefficient · row rowᵀ, for coefficients of shape (designs, dampers)."""
        return np.asarray((self.rows.mT * coefficients[:, None].astype(complex)) @ self.rows)


@dataclass(frozen=True)
class Reactions:
    """What each rigid spring's force takes from each unbalance, from M and G, and each spring."""

    springs: tuple[int, ...]
    unbalances: Complexes
    mass: Floats
    gyroscopic: Floats
    stretches: Floats


@dataclass(frozen=True)
class Shaft:
    """Points along the shaft, with rows for their deflection and for their stress's K, M and G."""

    positions: Floats
    deflection: Floats
    stress: Floats


@dataclass(frozen=True)
class Plain:
    """All that the fast route needs for free vibration.

    Attributes:
        eigenvalues: The diagonal of M − G: 1/Ω² of each undamped forward critical, if positive.
        gyroscopic: G, (designs, modes, modes).
    """

    eigenvalues: Floats
    gyroscopic: Floats
    dampers: Dampers

    def __len__(self) -> int:
        return len(self.eigenvalues)

    @property
    def mass(self) -> Floats:
        return self.gyroscopic + self.eigenvalues[:, None] * np.eye(self.eigenvalues.shape[1])


@dataclass(frozen=True)
class Unfolded(Plain):
    """A system in x and iy together. `shapes` are (designs, 2, the system's modes, these modes)."""

    shapes: Floats


@dataclass(frozen=True)
class System(Plain):
    """Designs of one topology and one route.

    Attributes:
        unbalances: Each unbalance's share of u, (designs, unbalances, modes).
        stiffness: Each spring's share of K, with 0 for a rigid one.
        spring_rows: The rows that give each spring's stretch.
        probe_rows: The rows for the deflection at each probe, and then of each pedestal.
        shaft: None unless it was asked for.
        unfolded: The same designs for the fast route, if their anisotropy allows that.
    """

    unbalances: Complexes
    stiffness: Floats
    spring_rows: Floats
    probe_rows: Floats
    route: Route
    springs: Springs
    reactions: Reactions
    shaft: Shaft | None
    unfolded: Unfolded | None = None

    @property
    def active(self) -> list[int]:
        """The springs whose forces differ from those in K."""
        active = set(self.dampers.springs)
        if self.route != Route.FAST:
            tilting = np.flatnonzero(self.stiffness[0])
            active |= {*range(0, self.stiffness.shape[1], 2), *tilting.tolist()}
        return sorted(active)

    @property
    def whole_shaft(self) -> Shaft:
        if self.shaft is None:
            raise ValueError("This system was diagonalised without its shaft's rows.")
        return self.shaft

    @property
    def slowest(self) -> Floats:
        """About the lowest natural frequency, as a scale. It is infinite if nothing has inertia."""
        inertia = np.trace(self.gyroscopic, axis1=1, axis2=2)
        with np.errstate(divide="ignore"):
            return np.asarray((abs(self.eigenvalues).max(axis=1, initial=0) + inertia) ** -0.5)


def project(system: System, basis: Floats, spin_ratio: float = 1.0) -> System:
    """The system within orthonormal columns `basis`, diagonalised anew, with G scaled."""
    gyroscopic = spin_ratio * system.gyroscopic
    eigenvalues, vectors = np.linalg.eigh(basis.mT @ (system.mass - gyroscopic) @ basis)
    basis, shaft, reactions = basis @ vectors, system.shaft, system.reactions
    return replace(
        system,
        eigenvalues=eigenvalues,
        gyroscopic=basis.mT @ gyroscopic @ basis,
        unbalances=system.unbalances @ basis,
        spring_rows=system.spring_rows @ basis,
        probe_rows=system.probe_rows @ basis,
        dampers=replace(system.dampers, rows=system.dampers.rows @ basis),
        reactions=replace(
            reactions, mass=reactions.mass @ basis, gyroscopic=reactions.gyroscopic @ basis
        ),
        shaft=shaft
        and Shaft(shaft.positions, shaft.deflection @ basis, shaft.stress @ basis[:, None]),
        unfolded=None,
    )
