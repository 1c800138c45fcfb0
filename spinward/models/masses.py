"""Masses and inertias of the parts, in closed form, and the sag of the mounts under them.

Every array has the shape (designs or 1,).
"""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import mounts
from spinward.models.batch import Batch
from spinward.models.geometry import has_shape, properties
from spinward.models.machine import Machine
from spinward.models.model import Model, Output
from spinward.models.shear_modulus import shear_modulus_caveats
from spinward.models.shell_geometry import layer_radii, shell_layers

GRAVITY = 9.80665  # m/s²

IMPOSSIBLE_INERTIA = CaveatType(
    "impossible-inertia",
    Severity.CAUTION,
    "A body's polar inertia is above twice its diametral one, which no rigid body's is.",
)
UNUSED_MATERIAL = CaveatType(
    "unused-material",
    Severity.CAUTION,
    "The machine file describes a material that no part is made of.",
)
TOO_FEW_BUCKETS = CaveatType(
    "too-few-buckets",
    Severity.CAUTION,
    "A rotor with fewer than three buckets is not axisymmetric, as the dynamics assume.",
)

# The stiffnesses of all mounts together that are outputs, where the file gives them one by one.
_MOUNT_STIFFNESSES = {
    "stiffness": u.STIFFNESS,
    "tilt_stiffness": u.TILT_STIFFNESS,
    "axial_stiffness": u.STIFFNESS,
}


def bucket_moment(batch: Batch, power: int, load: Floats) -> Floats:
    """Σ m rᵖ of one bucket and its load, about the spin axis.

    The load is a point mass, and so is a bucket without a shape.

    Parameters
    ----------
    batch
        The designs.
    power
        p: 0 for the mass, 1 for the first moment, 2 for the polar inertia.
    load
        The mass in the bucket, in kg.

    Returns
    -------
    The moment in kg·mᵖ.
    """
    if has_shape(batch.machine):
        empty_moment = properties.bucket_moment(batch, power)
    else:
        empty_mass = batch["bucket.mass"] * batch["bucket.wall_scale"]
        empty_moment = empty_mass * batch["bucket.radius"] ** power
    return empty_moment + load * batch["bucket.load_radius"] ** power


def disc_moment(batch: Batch, power: int, load: Floats) -> Floats:
    """∫ rᵖ dm of the whole disc, 2π ρ h (Ro^(p+2) − Ri^(p+2))/(p + 2), plus that of its load.

    A shaped rotor has the integral over its real body and its filling.

    Parameters
    ----------
    batch
        The designs.
    power
        p: 0 for the mass, 2 for the polar inertia.
    load
        The mass of all tubes and samples, as a ring, in kg.

    Returns
    -------
    The moment in kg·mᵖ.
    """
    if has_shape(batch.machine):
        return properties.rotor_moment(batch, power, load)
    outer = batch["disc.outer_radius"]
    inner = batch["disc.inner_radius"]
    density = batch[f"{batch.machine.material('disc')}.density"]
    area_moment = 2 * np.pi * (outer ** (power + 2) - inner ** (power + 2)) / (power + 2)
    empty_moment = density * batch["disc.height"] * area_moment
    return empty_moment + load * batch["disc.load_radius"] ** power


def body(batch: Batch, part: str) -> tuple[Floats, Floats, Floats]:
    """Mass and inertias of a body, with the buckets or the disc on it.

    These add their mass, their polar inertia, and half of that as diametral inertia. A disc also
    adds m h²/12 for its height, and a shaped part its ∫ z² dm.

    Parameters
    ----------
    batch
        The designs.
    part
        The body's path, such as "body.rotor".

    Returns
    -------
    The mass in kg, and the diametral and the polar inertia in kg·m².
    """
    machine = batch.machine
    mass = batch[f"{part}.mass"]
    diametral = batch[f"{part}.diametral_inertia"]
    polar = batch[f"{part}.polar_inertia"]
    carrier = machine.carrier
    if not machine.has(carrier) or part != f"body.{machine.choices[f'{carrier}.on']}":
        return mass, diametral, polar

    load = batch[f"{carrier}.load"]
    if carrier == "disc":
        added_mass = disc_moment(batch, 0, load)
        added_polar = disc_moment(batch, 2, load)
        if has_shape(machine):
            diametral = diametral + properties.rotor_axial_moment(batch, load)
        else:
            diametral = diametral + (added_mass - load) * batch["disc.height"] ** 2 / 12
    else:
        added_mass = batch["bucket.count"] * bucket_moment(batch, 0, load)
        added_polar = batch["bucket.count"] * bucket_moment(batch, 2, load)
        if has_shape(machine):
            diametral = diametral + batch["bucket.count"] * properties.bucket_axial_moment(batch)
    return mass + added_mass, diametral + added_polar / 2, polar + added_polar


def shell(batch: Batch) -> tuple[Floats, Floats]:
    """Mass and inertia of all the shell's layers.

    Each is a ring: m = ρ π (Ro² − Ri²) h, and I = m (3 (Ro² + Ri²) + h²)/12.

    Returns
    -------
    The mass in kg, and the inertia about a diameter through its middle in kg·m².
    """
    machine = batch.machine
    height = batch["containment.height"]
    mass = np.zeros(1)
    inertia = np.zeros(1)
    for layer, (inner, outer) in zip(shell_layers(machine), layer_radii(batch), strict=True):
        density = batch[f"{machine.material(layer)}.density"]
        ring_mass = density * np.pi * (outer**2 - inner**2) * height
        mass = mass + ring_mass
        inertia = inertia + ring_mass * (3 * (outer**2 + inner**2) + height**2) / 12
    return mass, inertia


def shell_is_carried(machine: Machine) -> bool:
    """Whether the shell moves with the housing, and does not stand on the frame."""
    return machine.choices.get("containment.carried_by") == "housing"


def shaft_density(batch: Batch, section: str) -> Floats:
    """A section's density in kg/m³, which is 0 where the shaft is declared massless."""
    if not batch.machine.choices["beam.shaft_mass"]:
        return np.zeros(1)
    return batch[f"{batch.machine.material(section)}.density"]


def densities(machine: Machine) -> tuple[str, ...]:
    """The paths of the densities that the moving parts' masses need."""
    parts: list[str] = []
    if machine.choices["beam.shaft_mass"]:
        parts += machine.tubes
    if shell_is_carried(machine):
        parts += shell_layers(machine)
    paths = [f"{machine.material(part)}.density" for part in parts]
    return tuple(dict.fromkeys([*paths, *carrier_densities(machine)]))


def carrier_densities(machine: Machine) -> tuple[str, ...]:
    """The path of the density of a disc or a shaped bucket. Other buckets state their mass."""
    if machine.has("disc") or has_shape(machine):
        return (f"{machine.material(machine.carrier)}.density",)
    return ()


def rotor_mass(batch: Batch) -> Floats:
    """The mass in kg of all that spins: bodies with their loads, balancer weights and shaft."""
    bodies = np.zeros(1)
    for part in batch.machine.parts["body"]:
        mass, _, _ = body(batch, part)
        bodies = bodies + mass
    return bodies + balancer_mass(batch) + np.pi / 4 * _shaft_integral(batch, power=2)


def polar_inertia(batch: Batch) -> Floats:
    """The polar inertia in kg·m² of all that is fixed to the shaft, with the buckets swung out."""
    bodies = np.zeros(1)
    for part in batch.machine.parts["body"]:
        _, _, polar = body(batch, part)
        bodies = bodies + polar
    return bodies + np.pi / 32 * _shaft_integral(batch, power=4)


def balancer_mass(batch: Batch) -> Floats:
    """The mass in kg of all the auto-balancer's weights. It is 0 without a balancer."""
    if not batch.machine.has("balancer"):
        return np.zeros(1)
    return batch["balancer.count"] * batch["balancer.mass"]


def _shaft_integral(batch: Batch, power: int) -> Floats:
    """∫ density · (diameterᵖ − boreᵖ) dx, over all sections and their layers."""
    machine = batch.machine
    total = np.zeros(1)
    for section in machine.parts["shaft"]:
        for tube in machine.layers(section):
            mass_per_area = shaft_density(batch, tube) * batch[f"{section}.length"]
            outside = _taper_mean(batch[f"{tube}.diameter"], batch[f"{tube}.end_diameter"], power)
            inside = _taper_mean(batch[f"{tube}.bore"], batch[f"{tube}.end_bore"], power)
            total = total + mass_per_area * outside - mass_per_area * inside
    return total


def _taper_mean(start: Floats, end: Floats, power: int) -> Floats:
    """The mean of dᵖ, where d runs linearly from `start` to `end`."""
    terms = (start**n * end ** (power - n) for n in range(power + 1))
    return np.asarray(sum(terms) / (power + 1))


def _outputs(machine: Machine) -> dict[str, Output]:
    rotor_needs = densities(machine)
    carried_needs = ("mounts", *rotor_needs)
    sag_needs = (*carried_needs, *mounts.inputs_for_sag(machine))
    outputs = {
        "rotor.mass": Output(u.MASS, "Mass of all that spins", rotor_needs),
        "mounts.carried_mass": Output(u.MASS, "Mass that stands on the mounts", carried_needs),
        "mounts.sag": Output(u.LENGTH, "Sag of the mounts under that weight", sag_needs),
    }
    if mounts.on_bolt_circle(machine):
        for key, kind in _MOUNT_STIFFNESSES.items():
            words = key.replace("_", " ").capitalize()
            outputs[f"mounts.{key}"] = Output(kind, f"{words} of all mounts together")
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values = {}
    for key in _MOUNT_STIFFNESSES:
        if f"mounts.{key}" in wanted:
            values[f"mounts.{key}"] = mounts.static_stiffness(batch, key)
    if values.keys() == wanted:  # The file may then lack the densities.
        return values

    values["rotor.mass"] = rotor_mass(batch)
    if batch.machine.has("mounts"):
        values["mounts.carried_mass"] = _carried_mass(batch, values["rotor.mass"])
    if "mounts.sag" in wanted:
        weight = values["mounts.carried_mass"] * GRAVITY
        values["mounts.sag"] = weight / mounts.static_stiffness(batch, "axial_stiffness")
    return values


def _carried_mass(batch: Batch, spinning_mass: Floats) -> Floats:
    """The mass that stands on the mounts."""
    mass = spinning_mass
    for part in ("housing", *batch.machine.parts["pedestal"]):
        mass = mass + batch[f"{part}.mass"]
    if shell_is_carried(batch.machine):
        shell_mass, _ = shell(batch)
        mass = mass + shell_mass
    return mass


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Caveat]:
    """These are about the machine's description, so they bear on the whole result."""
    machine = batch.machine
    caveats = []
    for part in machine.parts["body"]:
        polar = batch[f"{part}.polar_inertia"][0]
        diametral = batch[f"{part}.diametral_inertia"][0]
        if polar > 2 * diametral * (1 + 1e-9):  # A thin disc passes in spite of rounding.
            text = (
                f"{part} has a polar_inertia of {polar * 1e6:.6g} kg*mm^2 and a diametral_inertia "
                f"of {diametral * 1e6:.6g} kg*mm^2. No rigid body has a polar inertia above twice "
                "its diametral one: check both."
            )
            caveats.append(IMPOSSIBLE_INERTIA(text))

    in_use = ", ".join(path.removeprefix("materials.") for path in machine.parts["materials"])
    for name in machine.parts["unused"]:
        text = f"No part is made of materials.{name}, so it has no effect. In use: {in_use}."
        caveats.append(UNUSED_MATERIAL(text))

    caveats += shear_modulus_caveats(batch)

    if machine.has("bucket") and batch["bucket.count"][0] < 3:
        text = (
            "With fewer than three buckets a rotor is not the same in all directions, but the "
            "dynamics treat it as if it were, and as balanced apart from the load mismatch."
        )
        caveats.append(TOO_FEW_BUCKETS(text))
    return caveats


MODEL = Model(_outputs, _compute, _remarks)
