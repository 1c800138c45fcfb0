"""What a failing rotor throws at the shell: one bucket with its load, or one sector of a disc."""

import numpy as np

from spinward.arrays import Floats
from spinward.models import disc, duty, masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine


def fragment_name(machine: Machine) -> str:
    """What the shell must stop, in a word: "sector" or "bucket"."""
    return "sector" if machine.has("disc") else "bucket"


def kinetic_energy(mass: Floats, velocity: Floats) -> Floats:
    """Energy of straight flight, ½ m v², in J, of a `mass` in kg at a `velocity` in m/s."""
    return mass * velocity**2 / 2


def fragment_mass_and_velocity(batch: Batch, speed: Floats, load: Floats) -> tuple[Floats, Floats]:
    """Mass and velocity of the fragment, which leaves at the speed of its centre of mass.

    Closed form: v = r Ω × `containment.overspeed`, with r the radius of that centre. A sector of
    half-angle a has the share a/π of the disc's mass, and sin(a)/π of its ∫ r dm as first moment.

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
    if batch.machine.has("disc"):
        half_angle = disc.SECTOR_HALF_ANGLE
        mass = masses.disc_moment(batch, 0, load) * half_angle / np.pi
        first_moment = masses.disc_moment(batch, 1, load) * np.sin(half_angle) / np.pi
    else:
        mass = masses.bucket_moment(batch, 0, load)
        first_moment = masses.bucket_moment(batch, 1, load)
    centre_radius = first_moment / mass
    return mass, centre_radius * speed * batch["containment.overspeed"]


def worst_energy_and_velocity(batch: Batch) -> tuple[Floats, Floats]:
    """The fragment at the top speed and the rated load, or in any run that gives it more energy.

    Returns
    -------
    Its energy in J and its velocity in m/s, each (designs or 1,).
    """
    rated_load = batch[f"{batch.machine.carrier}.load"]
    mass, velocity = fragment_mass_and_velocity(batch, batch["operation.speed"], rated_load)
    energy = kinetic_energy(mass, velocity)
    if not batch.machine.has("duty"):
        return energy, velocity

    runs = batch.once(duty.build_runs)
    for speed, load in zip(runs.speed, runs.load, strict=True):
        run_mass, run_velocity = fragment_mass_and_velocity(batch, speed, load)
        run_energy = kinetic_energy(run_mass, run_velocity)
        is_worse = run_energy > energy
        velocity = np.where(is_worse, run_velocity, velocity)
        energy = np.where(is_worse, run_energy, energy)
    return energy, velocity
