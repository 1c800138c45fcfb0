"""A fixed-angle rotor as a spinning disc of even height, in plane stress.

The tubes and their samples are a ring of mass that pulls on the disc and carries no stress itself.
"""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark
from spinward.models.placeholder_data import stand_ins

# A sector's energy of translation goes as sin²a / a for any bore, which peaks where tan a = 2a.
HALF_ANGLE = 1.1655611852072114


def mean_stress(batch: Batch, speed: Floats, load: Floats) -> Floats:
    """The hoop force that holds two halves together, over the net section that carries it."""
    width = batch["disc.outer_radius"] - batch["disc.inner_radius"]
    section = width * batch["disc.height"] * batch["disc.net_section"]
    return speed**2 * masses.disc_moment(batch, 1, load) / (2 * np.pi * section)


def peak_stress(batch: Batch, speed: Floats, load: Floats) -> Floats:
    """The elastic hoop stress at the bore, or at the centre of a solid disc (Lamé)."""
    material = batch.machine.material("disc")
    poisson, density = batch[f"{material}.poisson_ratio"], batch[f"{material}.density"]
    outer, inner = batch["disc.outer_radius"] ** 2, batch["disc.inner_radius"] ** 2
    bored = inner > 0
    own = density * ((3 + poisson) * outer + (1 - poisson) * inner) / np.where(bored, 4, 8)
    # Within the ring a solid disc is in even tension. A bore frees its edge of that tension.
    pull = load / (2 * np.pi * batch["disc.height"])
    within = pull * (1 + poisson + (1 - poisson) * batch["disc.load_radius"] ** 2 / outer) / 2
    ring = within * np.where(bored, 2 * outer / (outer - inner), 1)
    return np.asarray(speed**2 * (own + ring) / batch["disc.net_section"])


def burst_speed(batch: Batch, load: Floats) -> Floats:
    """Where the mean hoop stress reaches a share of the ultimate strength (Robinson's rule)."""
    ultimate = batch[f"{batch.machine.material('disc')}.ultimate_strength"]
    strength = ultimate * batch["disc.strength_factor"] * batch["disc.burst_factor"]
    return np.sqrt(strength / mean_stress(batch, np.ones(1), load))


def _outputs(machine: Machine) -> dict[str, Output]:
    material = machine.material("disc")
    heavy = ("disc", f"{material}.density")
    spinning, strong = (*heavy, "operation.speed"), f"{material}.ultimate_strength"
    elastic = (*spinning, f"{material}.poisson_ratio")
    return {
        "disc.mass": Output(u.MASS, "Mass of the disc with its load", heavy),
        "disc.energy": Output(u.ENERGY, "Kinetic energy of the whole disc", spinning),
        "disc.mean_stress": Output(u.STRESS, "Mean hoop stress", spinning),
        "disc.peak_stress": Output(u.STRESS, "Hoop stress at the bore or the centre", elastic),
        "disc.burst_speed": Output(u.SPEED, "Burst speed", (*heavy, strong), True),
        "disc.burst_margin": Output(
            u.NUMBER, "Burst speed over the top speed", (*spinning, strong), True
        ),
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    load, top = batch["disc.load"], "operation.speed"
    formulas = {
        "disc.mass": lambda: masses.disc_moment(batch, 0, load),
        "disc.energy": lambda: masses.disc_moment(batch, 2, load) * batch[top] ** 2 / 2,
        "disc.mean_stress": lambda: mean_stress(batch, batch[top], load),
        "disc.peak_stress": lambda: peak_stress(batch, batch[top], load),
        "disc.burst_speed": lambda: burst_speed(batch, load),
        "disc.burst_margin": lambda: burst_speed(batch, load) / batch[top],
    }
    return {name: formulas[name]() for name in wanted}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = (
        "The rotor is a disc of even height in plane stress, with its load as a ring. Cavities "
        "count through disc.net_section and disc.concentration alone, and take no mass away."
    )
    remarks = [Remark(text)]
    if "disc.burst_speed" in values:
        remarks += stand_ins(batch, "The burst speed", ["disc.burst_factor"])
    if values.get("disc.burst_margin", np.inf) <= 1:
        speed = u.show(values["disc.burst_speed"], u.SPEED)
        remarks.append(Remark(f"The disc bursts at {speed}, before its top speed.", True))
    if (ratio := batch["disc.height"][0] / batch["disc.outer_radius"][0]) > 0.5:
        text = (
            f"The disc's height is {u.digits(ratio, 2)} times its radius. Plane stress holds up to "
            "about 0.5, and a taller rotor's true stress is higher."
        )
        remarks.append(Remark(text, True))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
