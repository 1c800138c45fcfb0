"""The hot spots of a bucket or a disc: their nominal stress, and the state of their roots."""

from dataclasses import dataclass, field, replace

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models import disc
from spinward.models.batch import Batch
from spinward.models.geometry import has_shape
from spinward.models.geometry.nominal_stress import nominal_stress
from spinward.models.life.notch import RULES, NotchFactors
from spinward.models.machine import Machine
from spinward.models.stress import peaks
from spinward.models.stress.source import hot_spot_names, uses_finite_elements

_ONE = np.ones(1)
_LARGEST_CONCENTRATION = 1000
_LEAST_STRESS = 1e-30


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
    paths = further_hot_spot_paths(machine)
    if uses_finite_elements(machine):
        return paths
    if f"{machine.carrier}.strength_factor" in machine.inputs:
        paths = (machine.carrier, *paths)
    return paths or ("bucket",)


def further_hot_spot_paths(machine: Machine) -> tuple[str, ...]:
    """The hot spots that have names: those of finite elements, or each `[[bucket.hot_spot]]`."""
    if uses_finite_elements(machine):
        return tuple(f"{machine.carrier}.hot_spot.{name}" for name in hot_spot_names(machine))
    return machine.parts["hot_spot"]


def hot_spot_name(part: str) -> str:
    """The name in a path such as "bucket.hot_spot.seat"."""
    return part.partition(".hot_spot.")[2]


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
    if uses_finite_elements(batch.machine):
        spot = finite_element_hot_spot(batch, part, *peak_and_nominal(batch, part, speed, load))
        return with_burst(batch, spot, speed, load)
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
    spot = HotSpot(nominal, effective, concentration, state, fails_at_once)
    return with_burst(batch, spot, speed, load)


def with_burst(batch: Batch, spot: HotSpot, speed: Floats, load: Floats) -> HotSpot:
    """The hot spot of a disc also fails at once where that disc bursts."""
    if not batch.machine.has("disc"):
        return spot
    bursts = speed >= disc.burst_speed(batch, load)
    return replace(spot, fails_at_once=spot.fails_at_once | bursts)


def peak_and_nominal(batch: Batch, part: str, speed: Floats, load: Floats) -> tuple[Floats, Floats]:
    """A hot spot's elastic peak by finite elements, and the mean stress over its net section.

    A table's own nominal stress goes first. Where nothing gives one, the peak stands for it.

    Parameters
    ----------
    batch
        The designs.
    part
        One of `hot_spot_paths`.
    speed, load
        In rad/s and kg: (designs or 1,), or (runs, designs or 1).

    Returns
    -------
    Both in Pa, in the shape of the arguments. They are NaN for a design that has no stresses.
    """
    name = hot_spot_name(part)
    peak = peaks.unit_peak(batch, name, load)
    concentration = peaks.tabulated_concentration(batch, name)
    nominal = (
        _net_section_stress(batch, name, load) if concentration is None else peak / concentration
    )
    scale = speed**2 * batch[f"{batch.machine.carrier}.stress_scale"]
    scaled_peak = peak * scale
    return scaled_peak, scaled_peak if nominal is None else nominal * scale


def finite_element_hot_spot(batch: Batch, part: str, peak: Floats, nominal: Floats) -> HotSpot:
    """A hot spot from `peak_and_nominal`, with their ratio as Kt. It has the rotor's strength."""
    carrier = batch.machine.carrier
    strength_factor = batch[f"{carrier}.strength_factor"]
    state = _stress_state(batch, part)
    yield_strength = batch[f"{batch.machine.material(carrier)}.yield_strength"]
    fails_at_once = nominal >= strength_factor * yield_strength / state.von_mises
    # Kt is at least 1 and a number, also where a section carries nothing or the rotor is at rest.
    nominal = np.minimum(np.maximum(nominal, peak / _LARGEST_CONCENTRATION), peak)
    concentration = (peak + _LEAST_STRESS) / (nominal + _LEAST_STRESS)
    return HotSpot(nominal, nominal / strength_factor, concentration, state, fails_at_once)


def _net_section_stress(batch: Batch, name: str, load: Floats) -> Floats | None:
    """At 1 rad/s, in closed form, if the part's geometry is known."""
    if has_shape(batch.machine):
        return nominal_stress(batch, name, _ONE, load)
    if batch.machine.has("disc"):
        return disc.mean_stress(batch, _ONE, load)
    return None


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
    by_finite_elements = uses_finite_elements(batch.machine)
    if batch.machine.choices["life.stress_state"] == "uniaxial":
        table = batch.machine.carrier if by_finite_elements else part
        return StressState(_ONE, _ONE, _ONE, triaxiality=batch[f"{table}.triaxiality"])
    if by_finite_elements:
        second, third = peaks.stress_ratios(batch, hot_spot_name(part))
    elif part == "disc":
        # The centre of a solid disc is in equal biaxial tension, and a bore's edge in plain.
        second = np.where(batch["disc.inner_radius"] == 0, 1.0, 0.0)
        third = np.zeros(1)
    else:
        second = batch[f"{part}.second_stress_ratio"]
        third = batch[f"{part}.third_stress_ratio"]
    material = batch.machine.material(batch.machine.carrier)
    poisson = batch[f"{material}.poisson_ratio"]
    return multiaxial_state(second, third, poisson, chi=batch[f"{material}.yield_ratio"])
