"""The bucket's stresses and lives, as named outputs."""

from collections.abc import Mapping, Set
from dataclasses import fields
from typing import TypeVar

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life import damage, fatigue
from spinward.models.life.notch import makhutov
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

CREEP_SCORE, FATIGUE_SCORE = "bucket.creep_fatigue_score", "bucket.fatigue_score"
# The reference stresses stand for these, so a change in one needs a new stress analysis.
_GEOMETRY = ("bucket.mass", "bucket.radius", "bucket.load_radius", "bucket.floor_area")

# Far below its tested range the damage law passes the largest float. Lives stop here.
_LOG_LONGEST = float(np.log(1e300))
_LOG_TEN = float(np.log(10))

Law = TypeVar("Law", damage.DamageLaw, fatigue.StrainLife)


def _constants(machine: Machine, law: type[Law], table: str) -> dict[str, str]:
    """The input path of each of a law's constants."""
    material = machine.material("bucket")
    paths = {field.name: f"{material}.{table}.{field.name}" for field in fields(law)}
    return paths | {"youngs_modulus": f"{material}.youngs_modulus"}


def _law(batch: Batch, law: type[Law], table: str) -> Law:
    return law(**{key: batch[path] for key, path in _constants(batch.machine, law, table).items()})


def _outputs(machine: Machine) -> dict[str, Output]:
    material = machine.material("bucket")
    spinning = ("bucket", "operation.speed")
    nominal = (*spinning, "bucket.reference.stress_loaded")
    notch = (
        *nominal,
        "bucket.concentration",
        f"{material}.yield_strength",
        f"{material}.hardening_exponent",
    )
    heat = (*notch, f"{material}.calibration_yield")
    run = ("operation.run_up", "operation.hold", "operation.run_down")
    creep = (*heat, *run, *_constants(machine, damage.DamageLaw, "creep_fatigue").values())
    cyclic = (*heat, *_constants(machine, fatigue.StrainLife, "fatigue").values())

    def life(description: str, needs: tuple[str, ...], *scatter: str) -> Output:
        return Output(
            u.NUMBER, description, tuple(dict.fromkeys(needs)), True, True, scatter, _GEOMETRY
        )

    return {
        "bucket.floor_force": Output(u.FORCE, "Force of the load on the bucket's floor", spinning),
        "bucket.floor_pressure": Output(
            u.STRESS, "Pressure of the load on the floor", (*spinning, "bucket.floor_area")
        ),
        "bucket.nominal_stress": Output(u.STRESS, "Nominal stress at the hot spot", nominal),
        "bucket.stress_factor": Output(u.NUMBER, "Stress concentration after yielding", notch),
        "bucket.strain_factor": Output(u.NUMBER, "Strain concentration after yielding", notch),
        "bucket.notch_stress": Output(u.STRESS, "Stress at the notch root", notch),
        "life.creep_fatigue_cycles": life("Runs to failure by creep-fatigue", creep, CREEP_SCORE),
        "life.fatigue_cycles": life("Runs to failure by fatigue", cyclic, FATIGUE_SCORE),
        "life.cycles": life("Rotor life in runs", creep + cyclic, CREEP_SCORE, FATIGUE_SCORE),
    }


def nominal_stress(batch: Batch) -> Floats:
    """Scaled from the two reference load cases. A thicker wall thins out the load's part alone."""
    empty, loaded = batch["bucket.reference.stress_empty"], batch["bucket.reference.stress_loaded"]
    share = batch["bucket.load"] / batch["bucket.reference.load"] / batch["bucket.wall_scale"]
    speed = batch["operation.speed"] / batch["bucket.reference.speed"]
    return speed**2 * (empty + (loaded - empty) * share)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values: dict[str, Floats] = {}
    floor = {"bucket.floor_force", "bucket.floor_pressure"}
    if wanted & floor:
        force = batch["bucket.load"] * batch["bucket.load_radius"] * batch["operation.speed"] ** 2
        values["bucket.floor_force"] = force
        if "bucket.floor_pressure" in wanted:
            values["bucket.floor_pressure"] = force / batch["bucket.floor_area"]
    if wanted <= floor:
        return values
    nominal = values["bucket.nominal_stress"] = nominal_stress(batch)
    if wanted <= values.keys():
        return values

    material = batch.machine.material("bucket")
    ratio = nominal / batch[f"{material}.yield_strength"]
    factors = makhutov(
        batch["bucket.concentration"], ratio, batch[f"{material}.hardening_exponent"]
    )
    values["bucket.stress_factor"], values["bucket.strain_factor"] = factors
    notch = values["bucket.notch_stress"] = factors[0] * nominal

    def life(log_median: Floats, table: str, score: str) -> Floats:
        log_life = log_median + _LOG_TEN * batch[f"{material}.{table}.scatter"] * batch[score]
        # Once the whole section yields, the bucket does not finish its first run.
        return np.where(ratio >= 1, 0.0, np.exp(np.minimum(log_life, _LOG_LONGEST)))

    if wanted & {"life.cycles", "life.creep_fatigue_cycles"}:
        creep = _log_creep_fatigue_life(batch, notch)
        values["life.creep_fatigue_cycles"] = life(creep, "creep_fatigue", CREEP_SCORE)
    if wanted & {"life.cycles", "life.fatigue_cycles"}:
        cyclic = _log_fatigue_life(batch, nominal, notch)
        values["life.fatigue_cycles"] = life(cyclic, "fatigue", FATIGUE_SCORE)
    if "life.cycles" in wanted:
        lives = values["life.creep_fatigue_cycles"], values["life.fatigue_cycles"]
        values["life.cycles"] = np.minimum(*lives)
    return values


def _heat_factor(batch: Batch) -> Floats:
    """What turns a stress in this heat into its like in the heat that the laws were fitted on."""
    material = batch.machine.material("bucket")
    return batch[f"{material}.calibration_yield"] / batch[f"{material}.yield_strength"]


def _log_creep_fatigue_life(batch: Batch, notch: Floats) -> Floats:
    law = _law(batch, damage.DamageLaw, "creep_fatigue")
    ramps = batch["operation.run_up"] + batch["operation.run_down"]
    order = 2 if batch.machine.choices["operation.ramp"] == "speed" else 1
    run = damage.time_at_full_stress(law, batch["operation.hold"], ramps, order)
    # A stronger heat carries a higher notch stress, and must not come out shorter-lived for it.
    stress = notch * _heat_factor(batch)
    return damage.log_rupture_time(law, stress, batch["bucket.triaxiality"]) - np.log(run)


def _log_fatigue_life(batch: Batch, nominal: Floats, notch: Floats) -> Floats:
    law = _law(batch, fatigue.StrainLife, "fatigue")
    material, concentration = batch.machine.material("bucket"), batch["bucket.concentration"]
    if (_heat_factor(batch) != 1).any():
        # The same trap. Fatigue strength does not grow with yield, so a heat gets no credit here:
        # the peak stress is that of the heat which the constants describe.
        ratio = nominal / batch[f"{material}.calibration_yield"]
        notch = nominal * makhutov(concentration, ratio, batch[f"{material}.hardening_exponent"])[0]
    strength = batch[f"{material}.yield_strength"]
    return fatigue.log_cycles(
        law, notch, fatigue.strain_amplitude(law, concentration * nominal, strength)
    )


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    material, remarks = batch.machine.material("bucket"), []
    if "bucket.notch_stress" not in values:
        return []
    if values["bucket.nominal_stress"] >= batch[f"{material}.yield_strength"][0]:
        nominal = u.show(values["bucket.nominal_stress"], u.STRESS)
        text = f"At {nominal} the bucket's whole section yields: it fails on its first run."
        return [Remark(text, True)]
    if "life.creep_fatigue_cycles" in values:
        text = (
            "Creep-fatigue life holds the notch stress constant, while a real notch relaxes. That "
            "is conservative: it gives the published bucket about 170 runs, where makers rate "
            "theirs for some 40,000. Ordinary fatigue runs beside it, and the shorter life counts."
        )
        scaling = (
            "Bucket stress scales from the two reference load cases with speed, load and wall "
            "alone. A bucket of another mass or radius needs reference stresses of its own."
        )
        remarks += [Remark(scaling), Remark(text), *_outside_tests(batch, values)]
    origin = batch.machine.origins.get(f"{material}.fatigue.strength_coefficient", "")
    if "life.fatigue_cycles" in values and origin.startswith("Stand-in: "):
        name, used = material.removeprefix("materials."), origin.removeprefix("Stand-in: ")
        remarks.append(Remark(f"Fatigue of {name} rests on a stand-in: {used.rstrip(' †')}.", True))
    return remarks


def _outside_tests(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    table = f"{batch.machine.material('bucket')}.creep_fatigue"
    if f"{table}.tested_from" not in batch or f"{table}.tested_to" not in batch:
        return []
    low, high = batch[f"{table}.tested_from"][0], batch[f"{table}.tested_to"][0]
    stress = values["bucket.notch_stress"] * _heat_factor(batch)[0]
    if low <= stress <= high:
        return []
    text = (
        f"The creep-fatigue law is used at {u.show(stress, u.STRESS, 3)}, outside the "
        f"{u.digits(low / 1e6)} to {u.show(high, u.STRESS)} of its tests."
    )
    if values.get("life.fatigue_cycles", np.inf) < values["life.creep_fatigue_cycles"]:
        text += " Fatigue gives the shorter median life, but this law can still set early failures."
    return [Remark(text, True)]


MODEL = Model(_outputs, _compute, _remarks)
