"""Fit the coupled creep-fatigue law of the rotor's material to a table of tests."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, under
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.batch import Batch
from spinward.models.evaluation import find_outputs
from spinward.models.life.continuum_damage import time_at_full_stress
from spinward.studies.fitting.damage.law import (
    HOUR,
    DamageConstants,
    NortonLaw,
    damage_constants,
    fit_norton_law,
    fit_rupture_times,
)
from spinward.studies.fitting.damage.specimen_table import read_creep_fatigue_tests
from spinward.studies.fitting.estimate import Estimate
from spinward.studies.fitting.life import toml_export
from spinward.studies.fitting.life.censored_regression import LifeFit
from spinward.studies.fitting.life.confidence_bounds import (
    estimate_with_interval,
    sample_parameters,
)
from spinward.studies.fitting.life.run import fit_warnings
from spinward.studies.fitting.row_selection import Condition, material_warnings, select_rows

NORTON_LAW_NOT_FITTED = CaveatType(
    "fit-norton-law-not-fitted",
    Severity.NOTICE,
    "The tests have no creep rates, so Norton's A and n stay those of the material.",
)
CHECK_CALIBRATION_YIELD = CaveatType(
    "fit-check-calibration-yield",
    Severity.NOTICE,
    "A fitted damage law needs `calibration_yield` set to the yield strength of the tested heat.",
)


@dataclass(frozen=True)
class DamageFitResult:
    """All that `fit-damage` finds, in SI.

    Attributes
    ----------
    damage, norton, critical_damage
        The law's L and m, its A and n, and its D_R. It counts time in hours.
    power
        The power of stress, 2m + n.
    scatter
        The standard deviation of log10 of the life.
    confidence
        That of the two-sided intervals of those two.
    fit
        The time to rupture against stress, from which they come.
    equivalent_times
        The time at full stress that does each test's damage, in s.
    toml_block
        The law for a machine file.
    """

    damage: DamageConstants
    norton: NortonLaw
    critical_damage: float
    power: Estimate
    scatter: Estimate
    confidence: float
    fit: LifeFit
    equivalent_times: Floats
    toml_block: str
    warnings: list[Caveat]

    def to_json(self) -> dict[str, object]:
        """What `fit-damage --json` prints."""
        return {
            "damage_strength": self.damage.strength,
            "damage_exponent": self.damage.exponent,
            "creep_strength": self.norton.strength,
            "creep_exponent": self.norton.exponent,
            "time_unit": HOUR,
            "critical_damage": self.critical_damage,
            "scatter": self.scatter.value,
            "power": self.power.value,
            "log_likelihood": self.fit.log_likelihood,
            "tests": self.fit.data.specimen_count,
            "failures": self.fit.data.failure_count,
            "confidence": self.confidence,
            "intervals": {"power": self.power.interval, "scatter": self.scatter.interval},
            "block": self.toml_block,
        }


def fit_damage_table(
    table: UserTable, design: Batch, confidence: float, where: Sequence[Condition] = ()
) -> DamageFitResult:
    """Read a table of creep and cycling tests, and fit the law of the rotor's material to it.

    Parameters
    ----------
    table
        The tests.
    design
        A batch of one. The material of its bucket or disc gives E and D_R, and also A and n if the
        table has no creep rates.
    confidence
        That of the two-sided intervals.
    where
        The conditions on the rows to fit.
    """
    material = _rotor_material(design)
    table, notices = select_rows(table, where)
    tests, warnings = read_creep_fatigue_tests(table, [condition.column for condition in where])
    warnings += notices + material_warnings(table, material.removeprefix("materials."))
    has_rate = ~np.isnan(tests.creep_rate)
    with under(table.source):
        if has_rate.any():
            norton = fit_norton_law(tests.data.stress[has_rate], tests.creep_rate[has_rate])
        else:
            norton = _norton_law_of_material(design, material)
            text = "No test has a creep_rate, so A and n stay those of the material."
            warnings.append(NORTON_LAW_NOT_FITTED(text))
        fit = fit_rupture_times(tests.data, tests.hold_time, tests.ramp_time)
        youngs_modulus = design[f"{material}.youngs_modulus"][0]
        critical_damage = design[f"{material}.creep_fatigue.critical_damage"][0]
        damage = damage_constants(fit, norton, youngs_modulus, critical_damage)
    warnings.append(_calibration_yield_reminder(design, material))

    _, slopes, log_scales = sample_parameters(fit)
    power = estimate_with_interval(-fit.slope, -slopes, confidence)
    scatter = estimate_with_interval(
        fit.scale / np.log(10), np.exp(log_scales) / np.log(10), confidence
    )
    toml_block = toml_export.fitted_law_block(
        material=material.removeprefix("materials."),
        law="creep_fatigue",
        constants={
            "damage_strength": toml_export.format_stress(damage.strength),
            "damage_exponent": damage.exponent,
            "creep_strength": toml_export.format_stress(norton.strength),
            "creep_exponent": norton.exponent,
            "time_unit": "1 h",
            "critical_damage": critical_damage,
            "scatter": scatter.value,
        },
        fit=fit,
        file_name=Path(table.source).name,
    )
    cycle_times = time_at_full_stress(np.array(power.value), tests.hold_time, tests.ramp_time, 1)
    return DamageFitResult(
        equivalent_times=tests.data.life * cycle_times,
        damage=damage,
        norton=norton,
        critical_damage=critical_damage,
        power=power,
        scatter=scatter,
        confidence=confidence,
        fit=fit,
        toml_block=toml_block,
        warnings=fit_warnings(fit, slope_is_assumed=False, has_stress=True) + warnings,
    )


def _rotor_material(design: Batch) -> str:
    """The path of the bucket's or the disc's material, which must have a Young's modulus."""
    machine = design.machine
    if not machine.has(machine.carrier):
        raise InputError(f"{machine.source}: has no [bucket] or [disc], whose material is fitted.")
    material = machine.material(machine.carrier)
    find_outputs(design, [f"{material}.youngs_modulus"])  # Raises if it is missing.
    return material


def _norton_law_of_material(design: Batch, material: str) -> NortonLaw:
    """The material's own A and n, converted to a law that counts in hours."""
    law = f"{material}.creep_fatigue"
    strength_path = f"{law}.creep_strength"
    exponent_path = f"{law}.creep_exponent"
    if strength_path not in design or exponent_path not in design:
        raise InputError(f'has no "creep_rate", and the machine no {strength_path} or exponent.')
    exponent = design[exponent_path][0]
    hours_per_unit = design[f"{law}.time_unit"][0] / HOUR
    strength = design[strength_path][0] * hours_per_unit ** (1 / exponent)
    return NortonLaw(strength, exponent)


def _calibration_yield_reminder(design: Batch, material: str) -> Caveat:
    """The law holds for the heat that was tested, whose yield strength the table does not give."""
    path = f"{material}.calibration_yield"
    subject = path
    if path in design:
        subject = f"{path}, now {u.show(design[path][0], u.STRESS)},"
    text = f"{subject} must be the yield strength of the heat that was tested."
    return CHECK_CALIBRATION_YIELD(text)
