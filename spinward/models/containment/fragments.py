"""What a failing rotor throws at the shell: one bucket with its load, or one sector of a disc."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models import disc, duty, masses
from spinward.models.batch import Batch
from spinward.models.geometry import sector
from spinward.models.geometry.shapes import has_cavities
from spinward.models.machine import Machine


def fragment_name(machine: Machine) -> str:
    """What the shell must stop, in a word: "sector" or "bucket"."""
    return "sector" if machine.has("disc") else "bucket"


def fragment_needs(machine: Machine) -> tuple[str, ...]:
    """The inputs without which a machine's buckets or disc give no fragment."""
    return ("operation.speed", *masses.carrier_densities(machine))


def has_fragment(batch: Batch) -> bool:
    """Whether the designs have all that their fragment's energy needs."""
    machine = batch.machine
    return machine.has(machine.carrier) and all(path in batch for path in fragment_needs(machine))


def kinetic_energy(mass: Floats, velocity: Floats) -> Floats:
    """Energy of straight flight, ½ m v², in J, of a `mass` in kg at a `velocity` in m/s."""
    return mass * velocity**2 / 2


def fragment_mass_and_velocity(batch: Batch, speed: Floats, load: Floats) -> tuple[Floats, Floats]:
    """Mass and velocity of the fragment, which leaves at the speed of its centre of mass.

    Closed form: v = r Ω × `containment.overspeed`, with r the radius of that centre. A sector of
    half-angle a has the share a/π of the disc's mass, and sin(a)/π of its ∫ r dm as first moment.
    That of a rotor with cavities is found by `geometry.sector`.

    Parameters
    ----------
    batch
        The designs.
    speed
        Of the rotor, in rad/s, (designs or 1,).
    load
        In one bucket, or in the whole disc, in kg, (designs or 1,).

    Returns
    -------
    The mass in kg and the velocity in m/s, each (designs or 1,).
    """
    mass, centre_radius = _mass_and_centre_radius(batch, load)
    return mass, centre_radius * speed * batch["containment.overspeed"]


def _mass_and_centre_radius(batch: Batch, load: Floats) -> tuple[Floats, Floats]:
    if has_cavities(batch.machine):
        mass, first_moment = sector.worst_sector(batch, load)
    elif batch.machine.has("disc"):
        half_angle = disc.SECTOR_HALF_ANGLE
        mass = masses.disc_moment(batch, 0, load) * half_angle / np.pi
        first_moment = masses.disc_moment(batch, 1, load) * np.sin(half_angle) / np.pi
    else:
        mass = masses.bucket_moment(batch, 0, load)
        first_moment = masses.bucket_moment(batch, 1, load)
    return mass, first_moment / mass


@dataclass(frozen=True)
class Fragment:
    """The fragment that the shell must stop. Each array is (designs or 1,).

    Attributes
    ----------
    energy, velocity
        In J and m/s: at the top speed and the rated load, or in any run that gives more energy.
    centre_radius
        The radius, in m, from which it then leaves.
    highest_velocity
        That of any run, in m/s. A faster fragment perforates more easily, so the capacity is that
        at this velocity.
    """

    energy: Floats
    velocity: Floats
    centre_radius: Floats
    highest_velocity: Floats


def worst_fragment(batch: Batch) -> Fragment:
    """The fragment of the machine's most energetic run."""
    speed = batch["operation.speed"]
    rated_load = batch[f"{batch.machine.carrier}.load"]
    mass, radius = _mass_and_centre_radius(batch, rated_load)
    velocity = radius * speed * batch["containment.overspeed"]
    energy = kinetic_energy(mass, velocity)
    highest_velocity = velocity
    if not batch.machine.has("duty"):
        return Fragment(energy, velocity, radius, highest_velocity)

    runs = batch.once(duty.build_runs)
    for speed, load in zip(runs.speed, runs.load, strict=True):
        run_mass, run_radius = _mass_and_centre_radius(batch, load)
        run_velocity = run_radius * speed * batch["containment.overspeed"]
        run_energy = kinetic_energy(run_mass, run_velocity)
        is_worse = run_energy > energy
        energy = np.where(is_worse, run_energy, energy)
        velocity = np.where(is_worse, run_velocity, velocity)
        radius = np.where(is_worse, run_radius, radius)
        highest_velocity = np.maximum(highest_velocity, run_velocity)
    return Fragment(energy, velocity, radius, highest_velocity)


def normal_energy_share(centre_radius: Floats, ring_radius: Floats) -> Floats:
    """The share of a fragment's energy that is square to the ring: 1 − (r0 / R)².

    Closed form: it leaves along a tangent from the radius r0 of its centre, and so meets a ring of
    radius R in a glancing blow. Both radii are in m, (designs or 1,). No shell is sized by this.
    """
    return 1 - (centre_radius / ring_radius) ** 2
