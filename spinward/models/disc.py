"""A fixed-angle rotor as a spinning disc of even height, in plane stress.

The tubes and their samples are a ring of mass that pulls on the disc and carries no stress itself.
A shaped rotor has the mean stress and the burst speed of its real body, and no peak stress here.
"""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.geometry import has_shape, sector
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark
from spinward.models.output_families import ROTOR_STRENGTH
from spinward.models.placeholder_data import placeholder_caveats

# The half-angle, in rad, of the sector that is the worst fragment.
SECTOR_HALF_ANGLE = sector.EVEN_HALF_ANGLE
# Height over radius, up to which plane stress holds.
_PLANE_STRESS_LIMIT = 0.5

DISC_BURSTS = CaveatType(
    "disc-bursts", Severity.SERIOUS, "The disc bursts before it reaches its top speed."
)
DISC_TOO_TALL = CaveatType(
    "disc-too-tall",
    Severity.SERIOUS,
    "The disc is too tall for plane stress, so its true stress is higher than the computed one.",
)

_BURST_OUTPUTS = ("disc.burst_speed", "disc.burst_margin")


def mean_stress(batch: Batch, speed: Floats, load: Floats) -> Floats:
    """Mean hoop stress: the force that holds two halves together, over the net section.

    Closed form: Ω² ∫ r dm / (2π A), with A the net area of one radial cut.

    Parameters
    ----------
    batch
        The designs.
    speed, load
        Ω in rad/s, and the mass of all tubes and samples in kg: (designs or 1,), or
        (runs, designs or 1).

    Returns
    -------
    The stress in Pa, in the shape of the arguments.
    """
    width = batch["disc.outer_radius"] - batch["disc.inner_radius"]
    net_area = width * batch["disc.height"] * batch["disc.net_section"]
    return speed**2 * masses.disc_moment(batch, 1, load) / (2 * np.pi * net_area)


def peak_stress(batch: Batch, speed: Floats, load: Floats) -> Floats:
    """Elastic hoop stress at the bore, or at the centre of a solid disc, by Lamé's solution.

    The disc's own mass gives ρ Ω² ((3 + ν) Ro² + (1 − ν) Ri²)/4 at a bore, and half of that at a
    solid centre. The ring of the load adds to it, and the sum is divided by `disc.net_section`.

    Parameters
    ----------
    batch
        The designs.
    speed, load
        Ω in rad/s, and the mass of all tubes and samples in kg: (designs or 1,), or
        (runs, designs or 1).

    Returns
    -------
    The stress in Pa, in the shape of the arguments.
    """
    material = batch.machine.material("disc")
    poisson = batch[f"{material}.poisson_ratio"]
    density = batch[f"{material}.density"]
    outer_squared = batch["disc.outer_radius"] ** 2
    inner_squared = batch["disc.inner_radius"] ** 2
    has_bore = inner_squared > 0

    # The stresses below are for a unit speed.
    radii_term = (3 + poisson) * outer_squared + (1 - poisson) * inner_squared
    from_disc = density * radii_term / np.where(has_bore, 4, 8)

    # Within the ring a solid disc is in even tension. A bore frees its edge of that tension.
    ring_pull = load / (2 * np.pi * batch["disc.height"])
    position_term = (1 - poisson) * batch["disc.load_radius"] ** 2 / outer_squared
    even_tension = ring_pull * (1 + poisson + position_term) / 2
    bore_factor = np.where(has_bore, 2 * outer_squared / (outer_squared - inner_squared), 1)
    from_load = even_tension * bore_factor
    return np.asarray(speed**2 * (from_disc + from_load) / batch["disc.net_section"])


def burst_speed(batch: Batch, load: Floats) -> Floats:
    """Speed at which the mean hoop stress reaches a share of the ultimate strength (Robinson).

    Parameters
    ----------
    batch
        The designs. The share is `disc.strength_factor` times `disc.burst_factor`.
    load
        The mass of all tubes and samples in kg: (designs or 1,), or (runs, designs or 1).

    Returns
    -------
    The speed in rad/s, in the shape of the `load`.
    """
    ultimate = batch[f"{batch.machine.material('disc')}.ultimate_strength"]
    strength = ultimate * batch["disc.strength_factor"] * batch["disc.burst_factor"]
    stress_at_unit_speed = mean_stress(batch, np.ones(1), load)
    return np.sqrt(strength / stress_at_unit_speed)


def _outputs(machine: Machine) -> dict[str, Output]:
    material = machine.material("disc")
    mass_needs = ("disc", f"{material}.density")
    speed_needs = (*mass_needs, "operation.speed")
    elastic_needs = (*speed_needs, f"{material}.poisson_ratio")
    ultimate = f"{material}.ultimate_strength"
    outputs = {
        "disc.mass": Output(u.MASS, "Mass of the disc with its load", mass_needs),
        "disc.energy": Output(u.ENERGY, "Kinetic energy of the whole disc", speed_needs),
        "disc.mean_stress": Output(u.STRESS, "Mean hoop stress", speed_needs),
        "disc.peak_stress": Output(
            u.STRESS, "Hoop stress at the bore or the centre", elastic_needs
        ),
        "disc.burst_speed": Output(
            u.SPEED, "Burst speed", (*mass_needs, ultimate), higher_is_better=True
        ),
        "disc.burst_margin": Output(
            u.NUMBER,
            "Burst speed over the top speed",
            (*speed_needs, ultimate),
            higher_is_better=True,
        ),
    }
    if has_shape(machine) or machine.stresses.table is not None:
        del outputs["disc.peak_stress"]
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    """Each formula is run only if it is wanted, since the file may lack what the others need."""
    load = batch["disc.load"]

    def top_speed() -> Floats:
        return batch["operation.speed"]

    formulas = {
        "disc.mass": lambda: masses.disc_moment(batch, 0, load),
        "disc.energy": lambda: masses.disc_moment(batch, 2, load) * top_speed() ** 2 / 2,
        "disc.mean_stress": lambda: mean_stress(batch, top_speed(), load),
        "disc.peak_stress": lambda: peak_stress(batch, top_speed(), load),
        "disc.burst_speed": lambda: burst_speed(batch, load),
        "disc.burst_margin": lambda: burst_speed(batch, load) / top_speed(),
    }
    return {name: formulas[name]() for name in wanted}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    text = (
        "The rotor is a disc of even height in plane stress, with its load as a ring. Cavities "
        "count through disc.net_section and disc.concentration alone, and take no mass away."
    )
    is_shaped = has_shape(batch.machine)
    if is_shaped:
        text = "The rotor's burst speed follows from the mean hoop stress over its narrowest cut."
    elif batch.machine.stresses.table is not None:
        text = "The rotor's mass and burst speed are those of a disc, with its load as a ring."
    remarks: list[Remark | Caveat] = [Remark(text)]
    if "disc.burst_speed" in values:
        assumed = ["disc.burst_factor"]
        remarks += placeholder_caveats(batch, "The burst speed", assumed, _BURST_OUTPUTS)
    if values.get("disc.burst_margin", np.inf) <= 1:
        speed = u.show(values["disc.burst_speed"], u.SPEED)
        text = f"The disc bursts at {speed}, before its top speed."
        remarks.append(DISC_BURSTS(text, [*_BURST_OUTPUTS, "disc.mean_stress", *ROTOR_STRENGTH]))
    aspect_ratio = batch["disc.height"][0] / batch["disc.outer_radius"][0]
    if (
        aspect_ratio > _PLANE_STRESS_LIMIT
        and not is_shaped
        and batch.machine.stresses.table is None
    ):
        text = (
            f"The disc's height is {u.digits(aspect_ratio, 2)} times its radius. Plane stress "
            f"holds up to about {_PLANE_STRESS_LIMIT}, and a taller rotor's true stress is higher."
        )
        remarks.append(DISC_TOO_TALL(text, ROTOR_STRENGTH))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
