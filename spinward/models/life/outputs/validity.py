"""What a reader must know about the rotor's life: its assumptions, and where its laws end."""

from collections.abc import Mapping

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.life import (
    creep_fatigue,
    hot_spots,
    material_constants,
    parameter_uncertainty,
    rotor,
    shaft,
    sn_curve,
)
from spinward.models.life.strain_life import StrainLife
from spinward.models.model import Remark
from spinward.models.placeholder_data import STAND_IN, stand_ins

_NOTCH_STRESS = {
    "constant": (
        "Creep-fatigue life holds the notch stress constant, while a real notch relaxes. That "
        "is conservative: it gives the published bucket about 170 runs, where makers rate "
        "theirs for some 40,000. Ordinary fatigue runs beside it, and the shorter life counts."
    ),
    "relaxing": (
        "The notch stress relaxes by creep from run to run, which may end creep-fatigue damage "
        "altogether. No test of a notched part has confirmed that here; a constant stress is the "
        "conservative choice."
    ),
}


def remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    return of_runs(batch, batch.once(duty.build_runs), values)


def of_runs(batch: Batch, runs: duty.Runs, values: Mapping[str, float]) -> list[Remark]:
    """Remarks on the rotor in these runs, whose lives are the `values`."""
    machine = batch.machine
    table, made = material_constants.chosen(machine), runs.weight[:, 0] > 0
    every = [
        hot_spots.spot(batch, p, runs.speed[made], runs.load[made])
        for p in hot_spots.parts(machine)
    ]
    if broken := [at for at in every if at.broken.any()]:
        stress = u.show(broken[0].nominal[broken[0].broken].max(), u.STRESS)
        end = "yields or bursts" if machine.has("disc") else "yields"
        text = (
            f"At {stress} the whole section of {broken[0].part} {end}: it fails on its first run."
        )
        return [Remark(text, True)]
    rule = str(machine.choices["life.notch_rule"]).capitalize()
    state = machine.choices["life.stress_state"]
    found = [Remark(f"Notch stress follows {rule}'s rule, for a {state} state.")]
    if machine.has("duty"):
        found.append(Remark("The damages of the duty's runs add up, whatever their order."))
    if rotor.CREEP in values:
        found += _of_creep(
            batch, values, max(creep_fatigue.law_stress(batch, at)[0].max() for at in every)
        )
    elif not table.creep:
        found.append(Remark("The rotor's life leaves out creep, as the machine file asks.", True))
    if rotor.FATIGUE in values and table.sn_curve:
        highest = max(rotor.reversed_stress(batch, at).max() for at in every)
        found += of_sn_curve(batch, table.fatigue, np.array([highest]), "the rotor")
        if abs(material_constants.heat_factor(batch)[0] - 1) > 0.01:
            text = (
                f"The S-N curve is read for a heat that yields at the calibration_yield of "
                f"{table.material}, not at its yield_strength. Set it to that of the tested heat."
            )
            found.append(Remark(text, True))
    elif rotor.FATIGUE in values:
        paths = [
            *material_constants.paths(machine, StrainLife).values(),
            f"{table.fatigue}.scatter",
        ]
        found += stand_ins(batch, "Fatigue life", paths)
        if values[rotor.FATIGUE] > 1e7:
            text = "The strain-life law is used beyond the ten million cycles at which tests end."
            found.append(Remark(text, True))
    return found


def _of_creep(batch: Batch, values: Mapping[str, float], stress: float) -> list[Remark]:
    table, notch = (
        material_constants.chosen(batch.machine),
        str(batch.machine.choices["life.notch_stress"]),
    )
    found = [Remark(_NOTCH_STRESS[notch], warning=notch == "relaxing")]
    if table.summed:
        text = (
            "Creep-fatigue follows the source's simpler laws, summed. They disagree with its "
            "coupled law, which is the one that it compared with its tests."
        )
        found = [Remark(text, True)]
    if text := _outside_tests(batch, table.creep, stress, "The creep-fatigue law is used at"):
        if values.get(rotor.FATIGUE, np.inf) < values[rotor.CREEP] and notch == "constant":
            text += " Fatigue gives the shorter median life, but this law can set early failures."
        found.append(Remark(text, True))
    return found + stand_ins(batch, "Creep-fatigue life", [f"{table.creep}.scatter"])


def of_sn_curve(batch: Batch, table: str, reversed_stress: Floats, whose: str) -> list[Remark]:
    """Remarks on an S-N curve whose most severe cycle has this `reversed_stress`."""
    meaning = sn_curve.MEANINGS[str(batch.machine.choices[f"{table}.stress_is"])]
    ratio = u.digits(batch[f"{table}.stress_ratio"][0])
    text = (
        f"Fatigue of {whose} follows an S-N curve of {meaning} at R = {ratio}, taken as that of "
        "the local stress. Other mean stresses are converted by Smith, Watson and Topper's rule."
    )
    stress = sn_curve.stated_stress(batch, table, reversed_stress)[0]
    warnings = [_outside_tests(batch, table, stress, f"For {whose}, the S-N curve is read at")]
    if not parameter_uncertainty.scores(batch.machine, table):
        warnings.append(f"{table} has no [fit] table, so its constants count as exact.")
    return [Remark(text), *(Remark(warning, True) for warning in warnings if warning)]


def _outside_tests(batch: Batch, table: str, stress: float, used_at: str) -> str:
    if f"{table}.tested_from" not in batch or f"{table}.tested_to" not in batch:
        return f"{used_at} {u.show(stress, u.STRESS, 3)}, and {table} gives no range of its tests."
    low, high = batch[f"{table}.tested_from"][0], batch[f"{table}.tested_to"][0]
    if low * (1 - 1e-6) <= stress <= high * (1 + 1e-6):
        return ""
    tested = f"{u.digits(low / u.STRESS.factor)} to {u.show(high, u.STRESS)}"
    return f"{used_at} {u.show(stress, u.STRESS, 3)}, outside the {tested} of its tests."


def of_shaft(batch: Batch, stress: float, life: float) -> list[Remark]:
    """Remarks on a shaft with this largest notch `stress` and this `life` in runs."""
    machine = batch.machine
    text = (
        "Each run counts two reversed cycles of the shaft's largest steady bending stress, and two "
        "a turn of any part that alternates. Beats, torque and fretting do not count."
    )
    found, assumed = [Remark(text)], [f"{part}.notch_factor" for part in machine.parts["shaft"]]
    for material in shaft.materials(machine):
        if shaft.has_curve(machine, material):
            found += of_sn_curve(batch, f"{material}.sn_curve", np.array([stress]), "the shaft")
            continue
        assumed.append(f"{material}.fatigue.scatter")
        if f"{material}.fatigue_strength" not in batch:
            strength = u.show(shaft.fatigue_strength(batch, material)[0], u.STRESS, 3)
            text = (
                f"The shaft's life {STAND_IN} {material}.fatigue_strength: {strength}, estimated "
                "from the ultimate strength."
            )
            found.append(Remark(text, True))
    if life < 500:
        text = (
            "The shaft fails within a thousand cycles, where an elastic S-N line does not hold. At "
            "a critical the steady peak counts, though a quick run-up may stay far below it."
        )
        found.append(Remark(text, True))
    return found + stand_ins(batch, "The shaft's life", assumed)


def of_bearings(batch: Batch, loads: Mapping[str, float]) -> list[Remark]:
    """Remarks on the rated bearings, from the equivalent load of each."""
    if not loads:
        return []
    text = (
        "Bearing life is the rating life of ISO 281, from the steady response at every speed of "
        "each run. Wear, grease life and skidding under too light a load do not count."
    )
    warnings = [
        f"{part} carries more than half its dynamic load rating, where ISO 281 does not hold."
        for part, load in loads.items()
        if load > batch[f"{part}.rating.dynamic_load"][0] / 2
    ]
    shares = sum(batch[f"{part}.rating.weight_share"][0] for part in loads)
    if shares < 0.99:
        warnings.append(
            f"The rated bearings carry {u.show(shares, u.SHARE)} of the rotor's weight. Give "
            "rating.weight_share to the one that it stands on."
        )
    assumed = []
    for table in (f"{part}.rating" for part in loads):
        thrust = batch[f"{table}.weight_share"][0] or batch[f"{table}.axial_load"][0]
        keys = ["weibull_shape", *(("radial_factor", "axial_factor") if thrust else ())]
        assumed += [f"{table}.{key}" for key in keys]
    found = [Remark(text), *(Remark(warning, True) for warning in warnings)]
    return found + stand_ins(batch, "Bearing life", assumed)
