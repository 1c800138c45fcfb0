"""The hot spots of a bucket or a disc: their nominal stress, and the state of their roots."""

from dataclasses import dataclass, field

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models import disc
from spinward.models.batch import Batch
from spinward.models.life.notch import RULES, Factors
from spinward.models.machine import Machine

_ONE = np.ones(1)


@dataclass(frozen=True)
class State:
    """A state of stress. Each is 1 for plain tension.

    Attributes:
        intensity: Von Mises' stress over the first principal stress.
        equivalent: Pisarenko and Lebedev's stress over the first principal stress.
        cyclic: Stress times strain, over that of the first principal stress alone. It is the larger
            of that product along the first axis, and by von Mises.
    """

    intensity: Floats
    equivalent: Floats
    cyclic: Floats
    triaxiality: Floats


@dataclass(frozen=True)
class Spot:
    """A hot spot in some runs.

    Attributes:
        nominal: Its first principal stress without the notch.
        felt: That, over its strength factor: what the material's own strengths compare with.
        broken: Its whole section yields, or the disc bursts.
        known: Its `factors` so far, by strength. The heat of the tests is mostly the part's own.
    """

    part: str
    nominal: Floats
    felt: Floats
    concentration: Floats
    state: State
    broken: Bools
    known: dict[bytes | str, Factors] = field(default_factory=dict, init=False)


def parts(machine: Machine) -> tuple[str, ...]:
    """The table of each hot spot."""
    own = (machine.carrier,) if f"{machine.carrier}.strength_factor" in machine.inputs else ()
    return (*own, *machine.parts["hot_spot"]) or ("bucket",)


def spot(batch: Batch, part: str, speed: Floats, load: Floats) -> Spot:
    if part == "disc":
        nominal = disc.mean_stress(batch, speed, load)
        # Per unit speed, so that it stays a number where the stresses overflow.
        shape = disc.peak_stress(batch, _ONE, load) / disc.mean_stress(batch, _ONE, load)
        concentration = batch["disc.concentration"] * np.maximum(shape, 1)
    else:
        nominal, concentration = (
            bucket_stress(batch, part, speed, load),
            batch[f"{part}.concentration"],
        )
    state, felt = _state(batch, part), nominal / batch[f"{part}.strength_factor"]
    material = batch.machine.material(batch.machine.carrier)
    broken = felt >= batch[f"{material}.yield_strength"] / state.intensity
    if part == "disc":
        broken = broken | (speed >= disc.burst_speed(batch, load))
    return Spot(part, nominal, felt, concentration, state, broken)


def bucket_stress(batch: Batch, part: str, speed: Floats, load: Floats) -> Floats:
    """Scaled from the two reference load cases. A thicker wall thins out the load's part alone."""
    table = "bucket.reference" if part == "bucket" else part
    empty, loaded = batch[f"{table}.stress_empty"], batch[f"{table}.stress_loaded"]
    share = load / batch["bucket.reference.load"] / batch["bucket.wall_scale"]
    return (speed / batch["bucket.reference.speed"]) ** 2 * (empty + (loaded - empty) * share)


def factors(batch: Batch, at: Spot, strength: str = "yield_strength") -> Factors:
    """By the chosen rule, for a material that yields at its input named `strength`."""
    material = batch.machine.material(batch.machine.carrier)
    value = batch[f"{material}.{strength}"]
    if (key := value.tobytes() if len(value) == 1 else strength) not in at.known:
        rule = RULES[str(batch.machine.choices["life.notch_rule"])]
        ratio, hardening = at.felt * (at.state.intensity / value), f"{material}.hardening_exponent"
        at.known[key] = rule(at.concentration, ratio, batch[hardening])
    return at.known[key]


def _state(batch: Batch, part: str) -> State:
    """The principal stresses keep their ratios when the root yields."""
    if batch.machine.choices["life.stress_state"] == "uniaxial":
        return State(_ONE, _ONE, _ONE, batch[f"{part}.triaxiality"])
    if part == "disc":
        second, third = 1.0 * (batch["disc.inner_radius"] == 0), 0 * _ONE
    else:
        second, third = batch[f"{part}.second_stress_ratio"], batch[f"{part}.third_stress_ratio"]
    material = batch.machine.material(batch.machine.carrier)
    poisson, chi = batch[f"{material}.poisson_ratio"], batch[f"{material}.yield_ratio"]
    intensity = np.sqrt(((1 - second) ** 2 + (second - third) ** 2 + (third - 1) ** 2) / 2)
    equivalent = chi * intensity + 1 - chi
    mean = (1 + second + third) / (3 * equivalent)
    triaxiality = 2 / 3 * (1 + poisson) + 3 * (1 - 2 * poisson) * mean**2
    cyclic = np.maximum(1 - poisson * (second + third), intensity**2)
    return State(intensity, equivalent, cyclic, triaxiality)
