"""The coordinates that every solver works in: those in which K = I and M − G is diagonal.

One symmetric eigensolve finds them. They uncouple the undamped synchronous response on isotropic
supports, and all that real supports add to that acts through a few rows.

Because K = I, a modal coordinate is in √J, M and G are in s², and a damping matrix is in s. A "row"
holds the coefficients that give a physical quantity, in SI, from the modal coordinates.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.modal.shaft_damping import ShaftDamping
from spinward.models.dynamics.structure.excitations import Load
from spinward.models.dynamics.structure.springs import Route, Springs


@dataclass(frozen=True)
class Dampers:
    """The springs that dissipate energy, as the fast route sees them.

    Attributes
    ----------
    springs
        Which springs they are.
    rows
        For their stretches, (designs, dampers, modes).
    stiffness, viscous, hysteretic
        k, c and ηk of each in SI, (designs, dampers).
    """

    springs: tuple[int, ...]
    rows: Floats
    stiffness: Floats
    viscous: Floats
    hysteretic: Floats

    def matrix(self, coefficients: Floats | Complexes) -> Complexes:
        """Σ coefficient · rowᵀ row, (designs, modes, modes), of coefficients (designs, dampers)."""
        weighted = self.rows.mT * coefficients[:, None].astype(complex)
        return np.asarray(weighted @ self.rows)


@dataclass(frozen=True)
class Reactions:
    """The terms of the forces in rigid springs, which have no stretch to read a force from.

    By reciprocity, a rigid spring takes of each load the deflection ψ at that load when the spring
    alone is stretched by 1.

    Attributes
    ----------
    springs
        Which springs are rigid.
    unbalances
        ψᵀu of each unbalance, (designs, unbalances, rigid springs).
    mass, gyroscopic
        The rows ψᵀM and ψᵀG, (designs, rigid springs, modes).
    stretches
        Every spring's stretch in ψ, (designs, springs, rigid springs).
    """

    springs: tuple[int, ...]
    unbalances: Complexes
    mass: Floats
    gyroscopic: Floats
    stretches: Floats


@dataclass(frozen=True)
class Forcing:
    """What a system's `unbalances` stand for, where some of them are the loads of excitations.

    Attributes
    ----------
    order
        The frequency of all of them, over the speed.
    loads
        How each acts. A response has one entry for each source, in the place of an unbalance.
    """

    order: float
    loads: tuple[Load, ...]


@dataclass(frozen=True)
class ShaftRows:
    """What reads the deflection and the bending stress along the shaft.

    Attributes
    ----------
    positions
        Of the points, in m, (designs, points).
    deflection
        Rows, (designs, points, modes).
    stress
        Rows for the terms of K, M and G, (designs, 3, points, modes).
    """

    positions: Floats
    deflection: Floats
    stress: Floats


@dataclass(frozen=True)
class ModalMatrices:
    """All that the fast route needs for free vibration.

    Attributes
    ----------
    eigenvalues
        The diagonal of M − G in s², ascending, (designs, modes). One that is positive is 1/Ω² of an
        undamped forward critical speed.
    gyroscopic
        G in s², (designs, modes, modes).
    dampers
        All of the supports' damping.
    """

    eigenvalues: Floats
    gyroscopic: Floats
    dampers: Dampers

    def __len__(self) -> int:
        return len(self.eigenvalues)

    @property
    def mode_count(self) -> int:
        """The number of modal coordinates."""
        return int(self.eigenvalues.shape[1])

    @property
    def mass(self) -> Floats:
        """M in s², (designs, modes, modes)."""
        return self.gyroscopic + self.eigenvalues[:, None] * np.eye(self.mode_count)

    def rotating_damping(self) -> Floats | None:
        """R in s and the rotating loss ηK, (designs, 2, modes, modes), or None for neither."""
        return None


@dataclass(frozen=True)
class TwoPlaneForm(ModalMatrices):
    """An anisotropic system in x and iy together: see `anisotropic`.

    Attributes
    ----------
    shapes
        x and iy of each of its modes: (designs, 2, the system's modes, these modes).
    """

    shapes: Floats


@dataclass(frozen=True)
class BackwardForm:
    """The modes in which M + G is diagonal, and so undamped backward whirl uncouples.

    Attributes
    ----------
    eigenvalues
        That diagonal in s², ascending, (designs, modes).
    modes
        As columns in the system's own, (designs, modes, modes).
    """

    eigenvalues: Floats
    modes: Floats


@dataclass(frozen=True)
class System(ModalMatrices):
    """Designs of one topology and one route.

    Attributes
    ----------
    unbalances
        Each unbalance's share of u, (designs, unbalances, modes).
    stiffness
        What K holds of each spring, in SI, with 0 for a rigid one: (designs, springs).
    spring_rows
        For each spring's stretch, (designs, springs, modes).
    probe_rows
        For the deflection at each probe, and then of each pedestal: (designs, places, modes).
    route
        How these designs are solved. The fast route may have rotating damping, which does nothing
        to a synchronous forward circle, but no other `shaft_damping`.
    springs
        The supports' exact coefficients.
    reactions
        For the forces in rigid springs.
    shaft
        None unless it was asked for.
    two_plane_form
        The same designs for the fast route, if their anisotropy allows that.
    forcing
        None where unbalance is all that excites the designs.
    shaft_damping
        That of the shaft and the seats, or None.
    backward_form
        The result of `backward_form`, if it has been kept for repeated use.
    unloaded_flexibility
        Each spring's stretch under a unit force in each, without the shaft's axial forces:
        (designs, springs, springs). None unless some design is under compression.
    """

    unbalances: Complexes
    stiffness: Floats
    spring_rows: Floats
    probe_rows: Floats
    route: Route
    springs: Springs
    reactions: Reactions
    shaft: ShaftRows | None
    two_plane_form: TwoPlaneForm | None = None
    forcing: Forcing | None = None
    shaft_damping: ShaftDamping | None = None
    backward_form: BackwardForm | None = None
    unloaded_flexibility: Floats | None = None

    @property
    def order(self) -> float:
        """The frequency of the forced vibration, over the speed."""
        return 1.0 if self.forcing is None else self.forcing.order

    @property
    def active_springs(self) -> list[int]:
        """The springs whose forces may differ from those in K."""
        active = set(self.dampers.springs)
        if self.route != Route.FAST:
            radial = range(0, self.stiffness.shape[1], 2)
            elastic = np.flatnonzero(self.stiffness[0]).tolist()
            active.update(radial, elastic)
        return sorted(active)

    @property
    def has_shaft_damping(self) -> bool:
        """Whether there is damping that `springs` does not hold, such as the shaft's own."""
        return self.shaft_damping is not None

    @property
    def has_rotating_damping(self) -> bool:
        """Whether some damping spins with the shaft."""
        return self.shaft_damping is not None and self.shaft_damping.spins

    @property
    def has_rotating_loss(self) -> bool:
        """Whether a loss factor spins with the shaft."""
        return self.shaft_damping is not None and self.shaft_damping.rotating_loss is not None

    @property
    def depends_on_frequency(self) -> bool:
        """Whether the equations differ with the frequency of the vibration."""
        return self.springs.depend_on_frequency or self.has_rotating_loss

    def rotating_damping(self) -> Floats | None:
        """R in s and the rotating loss ηK, (designs, 2, modes, modes), or None for neither."""
        damping = self.shaft_damping
        if damping is None or not damping.spins:
            return None
        terms = (damping.rotating, damping.rotating_loss)
        zeros = np.zeros_like(self.gyroscopic)
        return np.stack([zeros if term is None else term.matrix for term in terms], axis=1)

    @property
    def shaft_rows(self) -> ShaftRows:
        """`shaft`, for a caller that has asked for it."""
        if self.shaft is None:
            raise ValueError("This system was diagonalised without its shaft's rows.")
        return self.shaft

    @property
    def frequency_scale(self) -> Floats:
        """About the lowest natural frequency in rad/s, (designs,). Infinite without inertia."""
        largest_eigenvalue = abs(self.eigenvalues).max(axis=1, initial=0)
        gyroscopic_trace = np.trace(self.gyroscopic, axis1=1, axis2=2)
        with np.errstate(divide="ignore"):
            return np.asarray((largest_eigenvalue + gyroscopic_trace) ** -0.5)


def backward_form(system: System) -> BackwardForm:
    """Diagonalise M + G, unless the system has that already."""
    return system.backward_form or BackwardForm(*np.linalg.eigh(system.mass + system.gyroscopic))
