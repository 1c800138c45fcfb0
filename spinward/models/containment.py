"""A screening model of the shell: can it stop one bucket with its load, or one sector of a disc?

Both capacities are empirical plate formulas. Neither has been validated against rotor bursts.
"""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import disc, duty, masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import CARRIER, Model, Output, Remark
from spinward.models.placeholder_data import stand_ins

SCREENING = (
    "The shell is sized by a screening model, made of empirical plate formulas that have not been "
    "validated against rotor bursts. IEC 61010-2-020 asks for a burst test, whatever the predicted "
    "life."
)
COMPARISONS = {"brl": "BRL formula", "shear_plug": "FAA shear plug"}


def perforation(ultimate: Floats, contact: Floats, height: Floats) -> tuple[Floats, Floats]:
    """(a, b) of the energy a t² + b t that perforates a plate of thickness t, in SI.

    The Stanford Research Institute's formula: σu d (42.7 t² + w t) / 10.3, w = min(height, 8 d).
    """
    scale = ultimate * contact / 10.3
    return 42.7 * scale, np.minimum(height, 8 * contact) * scale


def stretching(work: Floats, radius: Floats, height: Floats) -> tuple[Floats, Floats]:
    """(a, b) of the energy a t² + b t that stretches a ring, given the `work` per unit volume.

    After the second stage of Hagg and Sankey.
    """
    scale = np.pi * work * height
    return scale, 2 * radius * scale


def _capacity_laws(batch: Batch) -> dict[str, tuple[Floats, Floats]]:
    material = batch.machine.material("containment")
    ultimate, height = batch[f"{material}.ultimate_strength"], batch["containment.height"]
    flow_stress = (batch[f"{material}.yield_strength"] + ultimate) / 2
    strain = np.minimum(batch["containment.stretch_strain"], batch[f"{material}.elongation"] / 3)
    work = flow_stress * strain * batch["containment.active_share"]
    return {
        "perforation": perforation(ultimate, batch["containment.contact_diameter"], height),
        "stretching": stretching(work, batch["containment.inner_radius"], height),
    }


def fragment(batch: Batch, speed: Floats, load: Floats) -> tuple[Floats, Floats]:
    """Mass and velocity of what a run can throw, which leaves at the speed of its centre."""
    if batch.machine.has("disc"):
        mass = masses.disc_moment(batch, 0, load) * disc.HALF_ANGLE / np.pi
        moment = masses.disc_moment(batch, 1, load) * np.sin(disc.HALF_ANGLE) / np.pi
    else:
        mass, moment = (masses.bucket_moment(batch, power, load) for power in (0, 1))
    return mass, moment / mass * speed * batch["containment.overspeed"]


def _worst_fragment(batch: Batch) -> tuple[Floats, Floats]:
    """Its energy and velocity: at the top speed and the rated load, or in any run that is worse."""
    load = batch[f"{batch.machine.carrier}.load"]
    mass, velocity = fragment(batch, batch["operation.speed"], load)
    energy = mass * velocity**2 / 2
    if batch.machine.has("duty"):
        runs = batch.once(duty.gather)
        for speed, load in zip(runs.speed, runs.load, strict=True):
            mass, other = fragment(batch, speed, load)
            worse = mass * other**2 / 2 > energy
            velocity = np.where(worse, other, velocity)
            energy = np.where(worse, mass * other**2 / 2, energy)
    return energy, velocity


def _is_steel(machine: Machine) -> bool:
    return machine.choices.get(f"{machine.material('containment')}.family") == "steel"


def piece(machine: Machine) -> str:
    """What the shell must stop, in a word."""
    return "sector" if machine.has("disc") else "bucket"


def _outputs(machine: Machine) -> dict[str, Output]:
    material, lost = machine.material("containment"), f"a lost {piece(machine)}"
    strengths = ("yield_strength", "ultimate_strength", "elongation")
    shell = ("containment", *(f"{material}.{key}" for key in strengths))
    heavy = [f"{machine.material(part)}.density" for part in machine.parts["disc"]]
    thrown = ("containment", CARRIER, "operation.speed", *heavy)
    both = tuple(dict.fromkeys(shell + thrown))
    outputs = {
        "containment.mass": Output(u.MASS, "Shell mass", ("containment", f"{material}.density")),
        "containment.fragment_velocity": Output(u.VELOCITY, f"Velocity of {lost}", thrown),
        "containment.energy": Output(u.ENERGY, f"Energy of {lost} with its load", thrown),
        "containment.perforation_capacity": Output(
            u.ENERGY, "Energy that perforates the shell, before model_factor", shell, True
        ),
        "containment.stretching_capacity": Output(
            u.ENERGY, "Energy that over-stretches the shell, before model_factor", shell, True
        ),
        "containment.capacity": Output(u.ENERGY, "Energy that the shell can stop", shell, True),
        "containment.margin": Output(u.NUMBER, "Containment margin", both, True),
        "containment.required_thickness": Output(u.LENGTH, "Thickness for a margin of 1", both),
    }
    if _is_steel(machine) or not machine.has("containment"):
        for key, words in COMPARISONS.items():
            description = f"Margin of a steel shell by the {words}, for comparison only"
            outputs[f"containment.{key}_margin"] = Output(u.NUMBER, description, thrown, True)
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    asked = {name.removeprefix("containment.") for name in wanted}
    needs_both = bool(asked & {"margin", "required_thickness"})
    values = {}
    if "mass" in asked:
        values["mass"] = masses.shell(batch)[0]
    compared = {f"{key}_margin" for key in COMPARISONS}
    if needs_both or asked & {"fragment_velocity", "energy", *compared}:
        values["energy"], values["fragment_velocity"] = _worst_fragment(batch)
    if asked & compared:
        d, t = batch["containment.contact_diameter"], batch["containment.thickness"]
        plug = np.pi * d * batch["containment.plug_strength"] * t**2
        values["brl_margin"] = 1.44e9 * (d * t) ** 1.5 / values["energy"]
        values["shear_plug_margin"] = plug / values["energy"]
    if needs_both or any(name.endswith("capacity") for name in asked):
        t, factor = batch["containment.thickness"], batch["containment.model_factor"]
        laws = _capacity_laws(batch)
        capacities = {f"{name}_capacity": (a * t + b) * t for name, (a, b) in laws.items()}
        values |= capacities | {"capacity": factor * np.minimum(*capacities.values())}
    if "margin" in asked:
        values["margin"] = values["capacity"] / values["energy"]
    if "required_thickness" in asked:
        c = values["energy"] / factor
        roots = [2 * c / (b + np.sqrt(b**2 + 4 * a * c)) for a, b in laws.values()]
        values["required_thickness"] = np.maximum(*roots)
    # Judged here and not for the whole design, so that a study of the bucket alone is not held up.
    clear, radii = np.ones(1, dtype=bool), batch.machine.swept_radii
    for radius in radii:
        clear = clear & (batch["containment.inner_radius"] > batch[radius])
    whose = "disc's" if batch.machine.has("disc") else "buckets'"
    text = f"The shell stands in the {whose} path: containment.inner_radius must be more than "
    batch.fail(~clear, f"{text}{' and '.join(radii)}.")
    if not clear.all():
        values = {name: np.where(clear, value, np.nan) for name, value in values.items()}
    return {f"containment.{name}": value for name, value in values.items()}


def beyond_the_fit(batch: Batch, velocity: float) -> list[str]:
    """How one design differs from the tests behind the perforation formula."""
    ratio = batch["containment.thickness"][0] / batch["containment.contact_diameter"][0]
    outside = []
    if not _is_steel(batch.machine):
        outside.append(f"{batch.machine.choices['containment.material']} is not marked as a steel")
    if not 0.1 < ratio < 0.8:
        outside.append(f"thickness over contact diameter is {u.digits(ratio, 3)}")
    if not 21 <= velocity <= 122:
        outside.append(f"the {piece(batch.machine)} leaves at {u.show(velocity, u.VELOCITY, 3)}")
    return outside


def too_low(batch: Batch) -> str:
    """In words, if one design's shell is lower than what it must stop."""
    widths = [batch[p][0] for p in ("containment.contact_diameter", "disc.height") if p in batch]
    text = f"The shell is lower than the {piece(batch.machine)}, which may pass it by."
    return text if batch["containment.height"][0] < max(widths) else ""


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    remarks = [Remark(SCREENING)]
    if "containment.margin" not in values:
        return remarks
    lost, thrown = piece(batch.machine), "one bucket with its load, and all of their energy counts"
    if batch.machine.has("disc"):
        thrown = (
            f"the sector of {np.degrees(2 * disc.HALF_ANGLE):.1f}°, whose straight flight has the "
            "most energy. Its spin, and the other pieces that strike at the same time, do not count"
        )
    text = (
        f"The shell must stop {thrown}. Its capacity is the lesser of perforation and stretching; "
        "the constants of both were not checked against their original sources."
    )
    assumed = ["containment.stretch_strain", "containment.active_share"]
    remarks += [Remark(text), *stand_ins(batch, "The shell's capacity", assumed)]
    if values["containment.margin"] < 1:
        margin = u.digits(values["containment.margin"])
        remarks.append(Remark(f"The shell does not hold a {lost}: its margin is {margin}.", True))
    if text := too_low(batch):
        remarks.append(Remark(text, True))
    material = batch.machine.material("containment")
    if batch[f"{material}.yield_strength"][0] > batch[f"{material}.ultimate_strength"][0]:
        text = f"{material}.yield_strength is above its ultimate_strength, which no material has."
        remarks.append(Remark(f"{text} The shell's capacity may be too high.", True))
    if outside := beyond_the_fit(batch, values["containment.fragment_velocity"]):
        text = (
            "The perforation formula was fitted on steel, for 21 to 122 m/s and a thickness of "
            f"0.1 to 0.8 contact diameters. Here, {' and '.join(outside)}."
        )
        remarks.append(Remark(text, True))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
