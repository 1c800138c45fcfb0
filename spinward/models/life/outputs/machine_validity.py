"""What a reader must know about the lives of the shaft, the bearings and the whole machine."""

from collections.abc import Iterable, Mapping

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity, UncheckedConstant
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.dynamics.structure.excitations import orders_left_out
from spinward.models.life import shaft
from spinward.models.life.bearings import rated_bearings
from spinward.models.life.outputs.law_validity import sn_curve_remarks
from spinward.models.life.outputs.lives import (
    MACHINE_CYCLES,
    MACHINE_LIVES,
    SHAFT_CYCLES,
    SHAFT_STRESS,
)
from spinward.models.model import Remark
from spinward.models.output_families import SEPARATION
from spinward.models.placeholder_data import constant_caveat, placeholder_caveats

SHAFT_LOW_CYCLE_FATIGUE = CaveatType(
    "shaft-low-cycle-fatigue",
    Severity.SERIOUS,
    "The shaft fails within a thousand cycles, where an elastic S-N line does not hold.",
)
BEARING_OVERLOADED = CaveatType(
    "bearing-overloaded",
    Severity.SERIOUS,
    "A bearing carries more than half its dynamic load rating, where ISO 281 does not hold.",
)
WEIGHT_NOT_CARRIED = CaveatType(
    "rotor-weight-not-carried",
    Severity.CAUTION,
    "The rated bearings do not carry all of the rotor's weight, so a life may be too long.",
)
UNRATED_BEARINGS = CaveatType(
    "unrated-bearings",
    Severity.CAUTION,
    "The machine's life leaves out the bearings that have no [bearing.rating].",
)
DUTY_BELOW_RUNNING_RANGE = CaveatType(
    "duty-below-running-range",
    Severity.CAUTION,
    "A duty runs below operation.min_speed, where the separation margins do not cover it.",
)

# A thousand cycles, at two for each run.
_LOW_CYCLE_RUNS = 500
# Shares of the weight that add up to this, such as three of 0.33, are all of it.
_WHOLE_WEIGHT = 0.99
_SHAFT_LIVES = (SHAFT_CYCLES, *MACHINE_LIVES)


def machine_remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    """The assumptions and the warnings for a batch of one, whose outputs are the `values`."""
    machine = batch.machine
    remarks: list[Remark | Caveat] = []
    if SHAFT_CYCLES in values and not np.isnan(values[SHAFT_CYCLES]):
        remarks += _shaft_remarks(batch, values[SHAFT_STRESS], values[SHAFT_CYCLES])

    rated = rated_bearings(machine)
    if rated:
        loads = {part: values[f"{part}.equivalent_load"] for part in rated}
        remarks += _bearing_remarks(batch, loads)
    unrated = [part for part in machine.parts["bearing"] if part not in rated]
    if MACHINE_CYCLES in values and unrated:
        text = f"The machine's life leaves out what has no [bearing.rating]: {', '.join(unrated)}."
        remarks.append(UNRATED_BEARINGS(text, MACHINE_LIVES))

    slowest = batch.once(duty.build_runs).speed.min()
    if machine.has("duty") and slowest < batch["operation.min_speed"][0]:
        text = (
            f"A [[duty]] runs at {u.show(slowest, u.SPEED)}, below operation.min_speed. The "
            "separation margins do not cover it."
        )
        remarks.append(DUTY_BELOW_RUNNING_RANGE(text, SEPARATION))
    return [*remarks, *orders_left_out(machine, list(values))]


def _shaft_remarks(batch: Batch, stress: float, life: float) -> list[Remark | Caveat]:
    """For a shaft with this largest notch `stress` in Pa, and this `life` in runs."""
    machine = batch.machine
    text = (
        "Each run counts two reversed cycles of the shaft's largest steady bending stress, and two "
        "a turn of any part that alternates. Beats, torque and fretting do not count."
    )
    remarks: list[Remark | Caveat] = [Remark(text)]
    assumed = [f"{part}.notch_factor" for part in machine.parts["shaft"]]
    for material in shaft.sections_by_material(machine):
        mean = shaft.mean_stress(batch, material)[0]
        if mean > 0:
            text = (
                f"The axial force gives {material} a mean stress of up to "
                f"{u.show(mean, u.STRESS, 3)}, which counts on Goodman's line."
            )
            remarks.append(Remark(text))
        if shaft.has_sn_curve(machine, material):
            table = f"{material}.sn_curve"
            amplitude = shaft.reversed_stress(batch, material, np.array([stress]))[0]
            remarks += sn_curve_remarks(batch, table, amplitude, "the shaft", _SHAFT_LIVES)
            continue
        assumed.append(f"{material}.fatigue.scatter")
        if f"{material}.fatigue_strength" not in batch:
            strength = u.show(shaft.fatigue_strength(batch, material)[0], u.STRESS, 3)
            estimate = UncheckedConstant(
                name=f"{material}.fatigue_strength",
                value=strength,
                origin="estimated from the ultimate strength",
                subject="The shaft's life",
            )
            remarks.append(constant_caveat(estimate, _SHAFT_LIVES))
    if life < _LOW_CYCLE_RUNS:
        text = (
            "The shaft fails within a thousand cycles, where an elastic S-N line does not hold. At "
            "a critical the steady peak counts, though a quick run-up may stay far below it."
        )
        remarks.append(SHAFT_LOW_CYCLE_FATIGUE(text, _SHAFT_LIVES))
    remarks += placeholder_caveats(
        batch, "The shaft's life", assumed, [*_SHAFT_LIVES, SHAFT_STRESS]
    )
    return remarks


def _bearing_remarks(batch: Batch, loads: Mapping[str, float]) -> list[Remark | Caveat]:
    """For the rated bearings, from the equivalent load of each in N."""
    text = (
        "Bearing life is the rating life of ISO 281, from the steady response at every speed of "
        "each run. Wear, grease life and skidding under too light a load do not count."
    )
    remarks: list[Remark | Caveat] = [Remark(text)]
    for part, load in loads.items():
        if load > batch[f"{part}.rating.dynamic_load"][0] / 2:
            text = (
                f"{part} carries more than half its dynamic load rating, where ISO 281 does not "
                "hold."
            )
            remarks.append(BEARING_OVERLOADED(text, _bearing_lives([part])))

    carried_share = sum(batch[f"{part}.rating.weight_share"][0] for part in loads)
    if carried_share < _WHOLE_WEIGHT:
        text = (
            f"The rated bearings carry {u.show(carried_share, u.SHARE)} of the rotor's weight. "
            "Give rating.weight_share to the one that it stands on."
        )
        remarks.append(WEIGHT_NOT_CARRIED(text, _bearing_lives(loads)))

    assumed = []
    for part in loads:
        table = f"{part}.rating"
        assumed.append(f"{table}.weibull_shape")
        has_thrust = batch[f"{table}.weight_share"][0] or batch[f"{table}.axial_load"][0]
        if has_thrust:
            assumed += [f"{table}.radial_factor", f"{table}.axial_factor"]
    remarks += placeholder_caveats(batch, "Bearing life", assumed, _bearing_lives(loads))
    return remarks


def _bearing_lives(parts: Iterable[str]) -> list[str]:
    """The lives and the equivalent loads of these bearings, and the lives that follow from them."""
    names = []
    for part in parts:
        names += [f"{part}.cycles", f"{part}.rating_cycles", f"{part}.rating_time"]
        names.append(f"{part}.equivalent_load")
    return [*names, *MACHINE_LIVES]
