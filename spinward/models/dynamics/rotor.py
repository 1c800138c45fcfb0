"""The inputs that dynamics needs, gathered from a batch into arrays of (designs, parts)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Complexes, Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine


@dataclass(frozen=True)
class Sections:
    """The shaft, from its lower end. `elements` is 0 where the mesh is automatic."""

    length: Floats
    diameter: Floats
    end_diameter: Floats
    bore: Floats
    end_bore: Floats
    young: Floats
    shear: Floats
    poisson: Floats
    density: Floats
    elements: tuple[int, ...]
    timoshenko: bool


@dataclass(frozen=True)
class Bodies:
    """The bodies, and after them the free unbalances as bodies without mass."""

    at: Floats
    mass: Floats
    diametral: Floats
    polar: Floats
    static: Complexes
    couple: Complexes
    count: int


@dataclass(frozen=True)
class Springs:
    """Two for each bearing, radial then tilt, and two more for the mounts. Rigid is infinite."""

    stiffness: Floats
    damping: Floats
    loss_factor: Floats


@dataclass(frozen=True)
class Housing:
    """Its mass matrix, (designs, 2, 2), for a deflection and a tilt at the mounts."""

    mounts_at: Floats
    mass: Floats


@dataclass(frozen=True)
class Rotor:
    sections: Sections
    bodies: Bodies
    bearings_at: Floats
    springs: Springs
    housing: Housing | None

    def __len__(self) -> int:
        return len(self.bearings_at)


def needs(machine: Machine) -> tuple[str, ...]:
    """The material values without which there is no model of the shaft."""
    paths = []
    for section in machine.parts["shaft"]:
        material = machine.material(section)
        paths.append(f"{material}.youngs_modulus")
        has_shear = machine.inputs[f"{material}.shear_modulus"].value is not None
        if machine.choices["beam.theory"] == "timoshenko" and not has_shear:
            paths.append(f"{material}.poisson_ratio")
    return (*dict.fromkeys(paths), *masses.densities(machine))


def gather(batch: Batch) -> Rotor:
    """Every design's rotor."""
    machine = batch.machine
    supports = [*machine.parts["bearing"], *machine.parts["mounts"]]

    def springs(radial: str, tilt: str) -> Floats:
        return _stack(
            batch, [batch[f"{part}.{key}"] for part in supports for key in (radial, tilt)]
        )

    return Rotor(
        _sections(batch),
        _bodies(batch),
        _stack(batch, [batch[f"{part}.at"] for part in machine.parts["bearing"]]),
        Springs(
            springs("stiffness", "tilt_stiffness"),
            springs("damping", "tilt_damping"),
            springs("loss_factor", "loss_factor"),
        ),
        _housing(batch) if machine.has("housing") else None,
    )


def _stack(batch: Batch, columns: Sequence[NDArray[Any]], dtype: type = float) -> NDArray[Any]:
    table: NDArray[Any] = np.empty((batch.size, len(columns)), dtype)
    for index, column in enumerate(columns):
        table[:, index] = column
    return table


def _sections(batch: Batch) -> Sections:
    machine = batch.machine
    parts, timoshenko = machine.parts["shaft"], machine.choices["beam.theory"] == "timoshenko"

    def each(value: Callable[[str], Floats]) -> Floats:
        return _stack(batch, [value(part) for part in parts])

    def elastic(part: str) -> tuple[Floats, Floats, Floats]:
        material = machine.material(part)
        young = batch[f"{material}.youngs_modulus"]
        shear, poisson = f"{material}.shear_modulus", f"{material}.poisson_ratio"
        if not timoshenko:
            return young, np.array([np.inf]), np.zeros(1)
        ratio = batch[poisson] if poisson in batch else young / (2 * batch[shear]) - 1
        return young, batch[shear] if shear in batch else young / (2 * (1 + ratio)), ratio

    moduli = {part: elastic(part) for part in parts}
    geometry = ("length", "diameter", "end_diameter", "bore", "end_bore")
    return Sections(
        **{key: _stack(batch, [batch[f"{part}.{key}"] for part in parts]) for key in geometry},
        young=each(lambda part: moduli[part][0]),
        shear=each(lambda part: moduli[part][1]),
        poisson=each(lambda part: moduli[part][2]),
        density=each(lambda part: masses.shaft_density(batch, part)),
        elements=tuple(int(machine.choices.get(f"{part}.elements", 0)) for part in parts),
        timoshenko=timoshenko,
    )


def _bodies(batch: Batch) -> Bodies:
    rows: list[tuple[NDArray[Any], ...]] = []
    for part in batch.machine.parts["body"]:
        mass, diametral, polar = masses.body(batch, part)
        static = mass * batch[f"{part}.eccentricity"]
        if masses.carries_buckets(batch.machine, part):
            static = static + batch["bucket.load_mismatch"] * batch["bucket.load_radius"]
        phased = static * np.exp(1j * batch[f"{part}.eccentricity_phase"])
        couple = (
            (diametral - polar) * batch[f"{part}.tilt"] * np.exp(1j * batch[f"{part}.tilt_phase"])
        )
        rows.append((batch[f"{part}.at"], mass, diametral, polar, phased, couple))
    none = np.zeros(1)
    for part in batch.machine.parts["unbalance"]:
        phased = batch[f"{part}.amount"] * np.exp(1j * batch[f"{part}.phase"])
        rows.append((batch[f"{part}.at"], none, none, none, phased, none))
    at, mass, diametral, polar = (_stack(batch, [row[i] for row in rows]) for i in range(4))
    statics, couples = (_stack(batch, [row[i] for row in rows], complex) for i in (4, 5))
    return Bodies(at, mass, diametral, polar, statics, couples, len(batch.machine.parts["body"]))


def _housing(batch: Batch) -> Housing:
    mounts_at = np.broadcast_to(batch["mounts.at"], batch.size)
    parts = [(batch["housing.at"], batch["housing.mass"], batch["housing.diametral_inertia"])]
    if masses.shell_is_carried(batch.machine):
        parts.append((batch["containment.at"], *masses.shell(batch)))
    matrix = np.zeros((batch.size, 2, 2))
    for at, mass, inertia in parts:
        arm = at - mounts_at
        matrix += _stack(batch, [mass, mass * arm, mass * arm, inertia + mass * arm**2]).reshape(
            -1, 2, 2
        )
    return Housing(mounts_at, matrix)
