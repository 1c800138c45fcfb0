"""Fit the coupled damage law to a table of creep and cycling tests."""

from pathlib import Path
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.batch import Batch
from spinward.models.evaluation import find_outputs
from spinward.studies.fitting.damage import law as damage_law
from spinward.studies.fitting.life import confidence_bounds, toml_export
from spinward.studies.fitting.life.censored_regression import Tests
from spinward.studies.fitting.life.run import doubts
from spinward.studies.fitting.life.specimen_table import failures

REQUIRED = ("stress",)
_KINDS = {"time": u.TIME, "cycles": u.NUMBER, "creep_rate": u.STRAIN_RATE}
_OF_A_CYCLE = ("run_up", "hold", "run_down")


def fit_damage(
    table: UserTable, design: Batch, confidence: float
) -> tuple[dict[str, Any], list[str]]:
    """The constants in SI with their `block`, for the material of the rotor, and warnings."""
    machine = design.machine
    if not machine.has(machine.carrier):
        raise InputError(f"{machine.source}: has no [bucket] or [disc], whose material is fitted.")
    material = machine.material(machine.carrier)
    law, columns = f"{material}.creep_fatigue", _columns(table)
    find_outputs(design, [f"{material}.youngs_modulus"])
    tests, hold, ramps = _tests(table, columns)
    warnings = table.unread(["stress", "failed", *_KINDS, *_OF_A_CYCLE])
    if "failed" not in table:
        warnings.append('The table has no column "failed", so every test counts as a failure.')
    with under(table.source):
        if (rated := ~np.isnan(columns["creep_rate"])).any():
            norton = damage_law.fit_norton(tests.stress[rated], columns["creep_rate"][rated])
        else:
            norton = _own_norton(design, law)
            warnings.append("Without a column creep_rate, A and n stay those of the material.")
        fit = damage_law.fit_lives(tests, hold, ramps)
        young, critical = (
            design[p][0] for p in (f"{material}.youngs_modulus", f"{law}.critical_damage")
        )
        exponent, strength = damage_law.constants(fit, norton, young, critical)
    found = {
        "damage_strength": strength,
        "damage_exponent": exponent,
        "creep_strength": norton.strength,
        "creep_exponent": norton.exponent,
        "time_unit": damage_law.HOUR,
        "critical_damage": critical,
        "scatter": np.exp(fit.parameters[2]) / np.log(10),
    }
    written = {
        key: toml_export.stress(v) if key.endswith("strength") else v for key, v in found.items()
    }
    name, file = material.removeprefix("materials."), Path(table.source).name
    possible = confidence_bounds.possible_parameters(fit)
    heat = f"{material}.calibration_yield"
    stated = f", now {u.show(design[heat][0], u.STRESS)}," if heat in design else ""
    warnings.append(f"{heat}{stated} must be the yield strength of the heat that was tested.")
    return found | {
        "power": -fit.parameters[1],
        "log_likelihood": fit.log_likelihood,
        "tests": tests.total,
        "failures": tests.failures,
        "confidence": confidence,
        "intervals": {
            "power": confidence_bounds.interval(-possible[1], confidence),
            "scatter": confidence_bounds.interval(np.exp(possible[2]) / np.log(10), confidence),
        },
        "block": toml_export.fitted_law(
            name, "creep_fatigue", written | {"time_unit": "1 h"}, fit, file
        ),
    }, doubts(fit, False, True) + warnings


def _columns(table: UserTable) -> dict[str, Floats]:
    """Each is NaN where its cell is empty, or the table lacks it."""
    columns = {}
    for key, kind in (_KINDS | dict.fromkeys(_OF_A_CYCLE, u.TIME)).items():
        columns[key] = table.si(key, kind, True) if key in table else np.full(len(table), np.nan)
        if key in _KINDS:
            table.require(key, ~(columns[key] <= 0), "more than 0")
        table.require(key, ~(columns[key] < 0), "at least 0")
    return columns


def _tests(table: UserTable, columns: dict[str, Floats]) -> tuple[Tests, Floats, Floats]:
    """The tests, and the seconds of each one's hold and ramps."""
    stress, creeps = table.si("stress", u.STRESS), ~np.isnan(columns["time"])
    table.require("stress", stress > 0, "more than 0")
    up, hold, down = (columns[key] for key in _OF_A_CYCLE)
    cycled = (columns["cycles"] > 0) & (up + hold + down > 0)
    for index in np.flatnonzero(np.where(creeps, ~np.isnan(columns["cycles"]), ~cycled)):
        raise InputError(
            f"{table.source}, row {table.rows[index] + 1}: a creep test has a time and no cycles. "
            "A cycling test has cycles, run_up, hold and run_down, and no time."
        )
    failed = failures(table, "failed") if "failed" in table else np.ones(len(table), dtype=bool)
    tests = Tests(stress, np.where(creeps, 1, columns["cycles"]), failed, np.ones(len(table)))
    return tests, np.where(creeps, columns["time"], hold), np.where(creeps, 0, up + down)


def _own_norton(design: Batch, law: str) -> damage_law.Norton:
    strength, exponent = f"{law}.creep_strength", f"{law}.creep_exponent"
    if strength not in design or exponent not in design:
        raise InputError(f'has no column "creep_rate", and the machine no {strength} or exponent.')
    hours = design[f"{law}.time_unit"][0] / damage_law.HOUR
    return damage_law.Norton(
        design[strength][0] * hours ** (1 / design[exponent][0]), design[exponent][0]
    )
