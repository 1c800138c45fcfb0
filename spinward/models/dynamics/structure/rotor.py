"""The inputs that dynamics needs, gathered from a batch into arrays of (designs, parts)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spinward.arrays import Complexes, Floats, stack
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.dynamics.structure.damping import RotorDamping, gather_damping
from spinward.models.dynamics.structure.excitations import Excitations, gather_excitations
from spinward.models.dynamics.structure.seats import Seats, gather_seats
from spinward.models.dynamics.structure.shaft import Sections, gather_sections
from spinward.models.dynamics.structure.springs import Route
from spinward.models.dynamics.structure.supports import Supports, gather_supports

ZERO_UNBALANCE = CaveatType(
    "zero-unbalance", Severity.CAUTION, "The machine has no unbalance, so all vibration is zero."
)

_ZERO = np.zeros(1)


@dataclass(frozen=True)
class Bodies:
    """All that sits at one point of the shaft. Every array is (designs, points).

    Attributes
    ----------
    at
        The position along the shaft, in m.
    mass
        In kg.
    diametral_inertia, polar_inertia
        Id and Ip, in kg·m².
    static_unbalance
        m e exp(iφ), in kg·m.
    couple_unbalance
        (Id − Ip) · tilt · exp(iφ), in kg·m².
    count
        The first `count` points are the machine's bodies. Other unbalances and a balancer follow,
        and last the loads of `Rotor.excitations`.
    """

    at: Floats
    mass: Floats
    diametral_inertia: Floats
    polar_inertia: Floats
    static_unbalance: Complexes
    couple_unbalance: Complexes
    count: int

    @property
    def balanced(self) -> bool:
        """Whether no design has any unbalance."""
        return not (self.static_unbalance.any() or self.couple_unbalance.any())


@dataclass(frozen=True)
class Housing:
    """The rigid housing, which does not spin.

    Attributes
    ----------
    mounts_at
        The mounts' position along the shaft in m, (designs,).
    mass_matrix
        In SI, (designs, 2, 2), for a deflection and a tilt at the mounts.
    """

    mounts_at: Floats
    mass_matrix: Floats


@dataclass(frozen=True)
class Rotor:
    """The whole machine.

    Pedestals' positions are in m, and masses in kg: (designs, pedestals). Where a mass differs
    between x and y, this is the lesser, and `supports` has the rest. `top_speed` is in rad/s,
    (designs,), and NaN if the machine has none.
    """

    sections: Sections
    bodies: Bodies
    supports: Supports
    pedestals_at: Floats
    pedestal_masses: Floats
    housing: Housing | None
    seats: Seats
    damping: RotorDamping | None
    excitations: Excitations | None
    top_speed: Floats

    def __len__(self) -> int:
        return len(self.pedestals_at)

    @property
    def is_unexcited(self) -> bool:
        """Whether no design has any unbalance, or any excitation beside it."""
        loads = self.excitations
        return self.bodies.balanced and (loads is None or not np.any([loads.force, loads.moment]))

    @property
    def highest_body(self) -> Floats:
        """Where displacement is measured, in m: (designs, 1), or (designs, 0) with no body."""
        at = self.bodies.at[:, : self.bodies.count]
        return at.max(axis=1, keepdims=True) if self.bodies.count else at


class _Point(NamedTuple):
    """One column of `Bodies`."""

    at: Floats
    mass: Floats = _ZERO
    diametral_inertia: Floats = _ZERO
    polar_inertia: Floats = _ZERO
    static_unbalance: Complexes | Floats = _ZERO
    couple_unbalance: Complexes | Floats = _ZERO


def gather_rotor(batch: Batch) -> Rotor:
    """Every design's rotor, with all that excites it at the running speed.

    Call it through `batch.once`, so that all models share it.
    """
    return _excited(batch.once(_bare_rotor), gather_excitations(batch, order=1.0))


def rotor_at_order(batch: Batch, order: float) -> Rotor:
    """Every design's rotor, with all that excites it at this multiple of the speed, and no more."""
    if order == 1:
        return batch.once(gather_rotor)
    rotor = batch.once(_bare_rotor)
    nothing = np.zeros_like(rotor.bodies.static_unbalance)
    balanced = replace(rotor.bodies, static_unbalance=nothing, couple_unbalance=nothing)
    return _excited(replace(rotor, bodies=balanced), gather_excitations(batch, order))


def _excited(rotor: Rotor, excitations: Excitations | None) -> Rotor:
    """The rotor with a point for each load. One that turns backward needs both x and y."""
    if excitations is None:
        return rotor
    bodies = rotor.bodies
    padding = ((0, 0), (0, len(excitations.loads)))
    bodies = Bodies(
        at=np.hstack([bodies.at, excitations.at]),
        mass=np.pad(bodies.mass, padding),
        diametral_inertia=np.pad(bodies.diametral_inertia, padding),
        polar_inertia=np.pad(bodies.polar_inertia, padding),
        static_unbalance=np.pad(bodies.static_unbalance, padding),
        couple_unbalance=np.pad(bodies.couple_unbalance, padding),
        count=bodies.count,
    )
    supports = rotor.supports
    if any(load.is_backward for load in excitations.loads):
        springs = replace(supports.springs, route=np.full(len(rotor), Route.ELLIPTIC))
        supports = replace(supports, springs=springs)
    return replace(rotor, bodies=bodies, supports=supports, excitations=excitations)


def _bare_rotor(batch: Batch) -> Rotor:
    """The rotor with its unbalances, and without any excitation."""
    pedestals = batch.machine.parts["pedestal"]
    least_masses = [np.minimum(batch[f"{p}.mass_x"], batch[f"{p}.mass_y"]) for p in pedestals]
    return Rotor(
        sections=gather_sections(batch),
        bodies=_gather_bodies(batch),
        supports=batch.once(gather_supports),
        pedestals_at=stack(batch.size, [batch[f"{part}.at"] for part in pedestals]),
        pedestal_masses=stack(batch.size, least_masses),
        housing=_gather_housing(batch) if batch.machine.has("housing") else None,
        seats=gather_seats(batch),
        damping=batch.once(gather_damping),
        excitations=None,
        top_speed=np.full(batch.size, batch.get("operation.speed", np.nan)),
    )


def zero_unbalance_caveat() -> Caveat:
    """The warning for a response of a rotor that `is_unexcited`."""
    return ZERO_UNBALANCE(ZERO_UNBALANCE.meaning)


def _gather_bodies(batch: Batch) -> Bodies:
    machine = batch.machine
    points = [_body(batch, part) for part in machine.parts["body"]]
    if machine.has(machine.carrier):
        points.append(_load_mismatch(batch, machine.carrier))
    points += [_added_unbalance(batch, part) for part in machine.parts["unbalance"]]
    if machine.has("balancer"):
        points.append(_Point(batch["balancer.at"], mass=masses.balancer_mass(batch)))
    return Bodies(
        at=stack(batch.size, [point.at for point in points]),
        mass=stack(batch.size, [point.mass for point in points]),
        diametral_inertia=stack(batch.size, [point.diametral_inertia for point in points]),
        polar_inertia=stack(batch.size, [point.polar_inertia for point in points]),
        static_unbalance=stack(batch.size, [point.static_unbalance for point in points], complex),
        couple_unbalance=stack(batch.size, [point.couple_unbalance for point in points], complex),
        count=len(machine.parts["body"]),
    )


def _body(batch: Batch, part: str) -> _Point:
    """A rigid body, with the unbalances of its eccentricity and its tilt."""
    mass, diametral, polar = masses.body(batch, part)
    eccentricity = batch[f"{part}.eccentricity"] + _eccentricity_of_grade(batch, part)
    static = _phasor(mass * eccentricity, batch[f"{part}.eccentricity_phase"])
    couple = _phasor((diametral - polar) * batch[f"{part}.tilt"], batch[f"{part}.tilt_phase"])
    return _Point(batch[f"{part}.at"], mass, diametral, polar, static, couple)


def _load_mismatch(batch: Batch, carrier: str) -> _Point:
    """The unbalance of uneven loads, in phase with that of the body which carries them."""
    body = f"body.{batch.machine.choices[f'{carrier}.on']}"
    amount = batch[f"{carrier}.load_mismatch"] * batch[f"{carrier}.load_radius"]
    unbalance = _phasor(amount, batch[f"{body}.eccentricity_phase"])
    return _Point(batch[f"{body}.at"], static_unbalance=unbalance)


def _added_unbalance(batch: Batch, part: str) -> _Point:
    """An `[[unbalance]]`: its amount, and its share of what a grade allows the whole rotor."""
    amount = batch[f"{part}.amount"]
    eccentricity = _eccentricity_of_grade(batch, part) * batch[f"{part}.share"]
    if eccentricity.any():
        amount = amount + eccentricity * masses.rotor_mass(batch)
    return _Point(batch[f"{part}.at"], static_unbalance=_phasor(amount, batch[f"{part}.phase"]))


def _eccentricity_of_grade(batch: Batch, part: str) -> Floats:
    """e = G/Ω in m: a balance grade G is the eccentricity times the top speed (ISO 21940-11)."""
    if "operation.speed" not in batch:
        return _ZERO
    return batch[f"{part}.grade"] / batch["operation.speed"]


def _phasor(amount: Floats, phase: Floats) -> Complexes:
    return np.asarray(amount * np.exp(1j * phase))


def _gather_housing(batch: Batch) -> Housing:
    """The housing and any shell that it carries. At the arm a, each adds m, m a and Id + m a²."""
    mounts_at = np.broadcast_to(batch["mounts.at"], batch.size)
    parts = [(batch["housing.at"], batch["housing.mass"], batch["housing.diametral_inertia"])]
    if masses.shell_is_carried(batch.machine):
        parts.append((batch["containment.at"], *masses.shell(batch)))
    mass_matrix = np.zeros((batch.size, 2, 2))
    for at, mass, inertia in parts:
        arm = at - mounts_at
        entries = [mass, mass * arm, mass * arm, inertia + mass * arm**2]
        mass_matrix += stack(batch.size, entries).reshape(-1, 2, 2)
    return Housing(mounts_at, mass_matrix)
