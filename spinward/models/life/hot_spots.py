"""The hot spots of a bucket or a disc: their nominal stress, and the state of their roots."""

from dataclasses import dataclass, field

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models import disc
from spinward.models.batch import Batch
from spinward.models.life.notch import RULES, NotchFactors
from spinward.models.machine import Machine

_ONE = np.ones(1)


@dataclass(frozen=True)
class StressState:
    """How a state of stress differs from plain tension, for which each factor is 1.

    Attributes
    ----------
    von_mises
        Von Mises' stress over the first principal stress.
    equivalent
        Pisarenko and Lebedev's stress over the first principal stress.
    stress_strain_product
        Stress times strain, over that of the first principal stress alone. It is the larger of
        that product along the first axis, and by von Mises.
    triaxiality
        Rv of the damage law.
    """

    von_mises: Floats
    equivalent: Floats
    stress_strain_product: Floats
    triaxiality: Floats


@dataclass(frozen=True)
class HotSpot:
    """A hot spot under load. Its arrays have the shape of the speeds and loads.

    Attributes
    ----------
    nominal_stress
        Its first principal stress without the notch, in Pa.
    effective_stress
        That, over its strength factor: what the material's own strengths compare with.
    concentration
        The elastic factor Kt.
    state
        Its state of stress.
    fails_at_once
        Where its whole section yields, or the disc bursts.
    factor_cache
        The results of `notch_factors`, by yield strength.
    """

    nominal_stress: Floats
    effective_stress: Floats
    concentration: Floats
    state: StressState
    fails_at_once: Bools
    factor_cache: dict[bytes | str, NotchFactors] = field(default_factory=dict, init=False)


def hot_spot_paths(machine: Machine) -> tuple[str, ...]:
    """The table of each hot spot: the bucket's or the disc's own, and then the further ones."""
    paths = machine.parts["hot_spot"]
    if f"{machine.carrier}.strength_factor" in machine.inputs:
        paths = (machine.carrier, *paths)
    return paths or ("bucket",)


def loaded_hot_spot(batch: Batch, part: str, speed: Floats, load: Floats) -> HotSpot:
    """The stresses of one hot spot at some speeds and loads.

    Parameters
    ----------
    batch
        The designs.
    part
        One of `hot_spot_paths`.
    speed, load
        In rad/s and kg: (designs or 1,), or (runs, designs or 1).
    """
    if part == "disc":
        nominal = disc.mean_stress(batch, speed, load)
        # At a unit speed, so that it stays a number where the stresses overflow.
        peak_over_mean = disc.peak_stress(batch, _ONE, load) / disc.mean_stress(batch, _ONE, load)
        concentration = batch["disc.concentration"] * np.maximum(peak_over_mean, 1)
    else:
        nominal = bucket_nominal_stress(batch, part, speed, load)
        concentration = batch[f"{part}.concentration"]
    state = _stress_state(batch, part)
    effective = nominal / batch[f"{part}.strength_factor"]

    material = batch.machine.material(batch.machine.carrier)
    fails_at_once = effective >= batch[f"{material}.yield_strength"] / state.von_mises
    if part == "disc":
        fails_at_once = fails_at_once | (speed >= disc.burst_speed(batch, load))
    return HotSpot(nominal, effective, concentration, state, fails_at_once)


def bucket_nominal_stress(batch: Batch, part: str, speed: Floats, load: Floats) -> Floats:
    """Nominal stress at a bucket's hot spot, scaled from the two reference load cases.

    σn = (Ω/Ωref)² [σempty + (σloaded − σempty)(load/loadref)/wall_scale]. A thicker wall adds mass
    and section alike, so it thins out the load's part alone.

    Parameters
    ----------
    batch
        The designs.
    part
        "bucket", or the path of a further hot spot.
    speed, load
        In rad/s and kg: (designs or 1,), or (runs, designs or 1).

    Returns
    -------
    The stress in Pa, in the shape of the arguments.
    """
    table = "bucket.reference" if part == "bucket" else part
    empty = batch[f"{table}.stress_empty"]
    loaded = batch[f"{table}.stress_loaded"]
    load_ratio = load / batch["bucket.reference.load"] / batch["bucket.wall_scale"]
    return (speed / batch["bucket.reference.speed"]) ** 2 * (empty + (loaded - empty) * load_ratio)


def notch_factors(batch: Batch, spot: HotSpot, yield_key: str = "yield_strength") -> NotchFactors:
    """Kσ and Kε at a hot spot's root, by the machine's `life.notch_rule`.

    Parameters
    ----------
    batch
        The designs.
    spot
        The hot spot under load.
    yield_key
        The material's input at which it yields: "calibration_yield" for the heat of the tests.
    """
    material = batch.machine.material(batch.machine.carrier)
    yield_strength = batch[f"{material}.{yield_key}"]
    # The heat of the tests is mostly the part's own. Cached by value, both then share one result.
    key = yield_strength.tobytes() if len(yield_strength) == 1 else yield_key
    if key not in spot.factor_cache:
        rule = RULES[str(batch.machine.choices["life.notch_rule"])]
        stress_ratio = spot.effective_stress * (spot.state.von_mises / yield_strength)
        hardening = batch[f"{material}.hardening_exponent"]
        spot.factor_cache[key] = rule(spot.concentration, stress_ratio, hardening)
    return spot.factor_cache[key]


def multiaxial_state(second: Floats, third: Floats, poisson: Floats, chi: Floats) -> StressState:
    """The factors of a state of stress, after Bobyr et al. (2017).

    σeq = χ σi + (1 − χ) σ1 (Pisarenko and Lebedev), with von Mises' stress σi, and
    Rv = ⅔ (1 + ν) + 3 (1 − 2ν)(σ0/σeq)², with the mean stress σ0.

    Parameters
    ----------
    second, third
        The other principal stresses over the first, (designs or 1,).
    poisson, chi
        The material's ν, and its `yield_ratio` χ, (designs or 1,).
    """
    von_mises = np.sqrt(((1 - second) ** 2 + (second - third) ** 2 + (third - 1) ** 2) / 2)
    equivalent = chi * von_mises + 1 - chi
    mean_over_equivalent = (1 + second + third) / (3 * equivalent)
    triaxiality = 2 / 3 * (1 + poisson) + 3 * (1 - 2 * poisson) * mean_over_equivalent**2
    product = np.maximum(1 - poisson * (second + third), von_mises**2)
    return StressState(von_mises, equivalent, product, triaxiality)


def _stress_state(batch: Batch, part: str) -> StressState:
    """The principal stresses keep their ratios when the root yields."""
    if batch.machine.choices["life.stress_state"] == "uniaxial":
        return StressState(_ONE, _ONE, _ONE, triaxiality=batch[f"{part}.triaxiality"])
    if part == "disc":
        # The centre of a solid disc is in equal biaxial tension, and a bore's edge in plain.
        second = np.where(batch["disc.inner_radius"] == 0, 1.0, 0.0)
        third = np.zeros(1)
    else:
        second = batch[f"{part}.second_stress_ratio"]
        third = batch[f"{part}.third_stress_ratio"]
    material = batch.machine.material(batch.machine.carrier)
    poisson = batch[f"{material}.poisson_ratio"]
    return multiaxial_state(second, third, poisson, chi=batch[f"{material}.yield_ratio"])
