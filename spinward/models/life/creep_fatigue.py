"""Creep-fatigue of one hot spot under a set of runs, by the law that the machine chooses."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.duty import Runs
from spinward.models.life import (
    continuum_damage,
    hot_spots,
    linear_summation,
    material_constants,
    parameter_uncertainty,
)
from spinward.models.life.hot_spots import Spot
from spinward.models.life.relaxation import Relaxation

# An empty bucket may have no stress at all, and the logarithm of 0 would spoil a ratio.
_LEAST_STRESS = 1e-30


def law_stress(batch: Batch, at: Spot) -> tuple[Floats, Floats]:
    """The stress that the damage law gets, and its nominal stress.

    A stronger heat carries a higher notch stress, and must not come out shorter-lived for it. So
    all are scaled to the heat of the tests.
    """
    nominal = np.maximum(
        at.felt * (at.state.equivalent * material_constants.heat_factor(batch)), _LEAST_STRESS
    )
    return hot_spots.factors(batch, at).stress * nominal, nominal


def log_lives(batch: Batch, at: Spot, runs: Runs) -> Floats:
    """ln of the life under each run, (runs, designs), such that their damages add linearly."""
    table = material_constants.chosen(batch.machine)
    if table.summed:
        stress = law_stress(batch, at)[0]
        found = linear_summation.log_cycles(
            material_constants.constants(batch, linear_summation.SummedLaw), stress, runs.hold
        )
        return found - np.log(at.state.triaxiality) + _scatter(batch)
    wear = _coupled(batch, at, runs)
    log_time = continuum_damage.log_capacity(wear.law, wear.critical) - wear.log_rate
    return (wear.relaxation.log_time(log_time) if wear.relaxation else log_time) - wear.log_seconds


def damage_after(batch: Batch, at: Spot, runs: Runs, cycles: Floats) -> Floats:
    """D of the coupled law after each number of `cycles` of the mix, for a batch of one."""
    wear = _coupled(batch, at, runs)
    log_time = np.log(cycles * (runs.weight * np.exp(wear.log_seconds)).sum())
    log_steady = wear.relaxation.log_steady(log_time) if wear.relaxation else log_time
    found = continuum_damage.damage_after(wear.law, np.exp(log_steady + wear.log_rate))
    return np.minimum(found, wear.critical)


@dataclass(frozen=True)
class _Coupled:
    """The rate of damage in the most severe run, and each run as seconds at that stress."""

    law: continuum_damage.DamageLaw
    log_rate: Floats
    log_seconds: Floats
    critical: Floats
    relaxation: Relaxation | None


def _coupled(batch: Batch, at: Spot, runs: Runs) -> _Coupled:
    machine, law = batch.machine, material_constants.constants(batch, continuum_damage.DamageLaw)
    table, (stress, nominal) = material_constants.chosen(machine), law_stress(batch, at)
    top, triaxiality = runs.largest(stress), at.state.triaxiality
    error = parameter_uncertainty.drawn(batch, table.creep)
    log_rate = continuum_damage.log_rate(law, top, triaxiality) - _scatter(
        batch, error.get("scale")
    )
    power = law.power
    if error:
        power = np.maximum(law.power - error["slope"], law.power / 100)
        tilt = (power - law.power) * np.log(top / batch[f"{table.creep}.fit.stress"])
        log_rate = log_rate - error["life"] + tilt
    order = 2 if machine.choices["operation.ramp"] == "speed" else 1
    log_seconds = np.log(
        continuum_damage.time_at_full_stress(law.power, runs.hold, runs.ramp_time, order)
    )
    if len(stress) > 1:
        log_seconds = log_seconds + power * np.log(stress / top)
    critical = law.critical_damage
    if machine.choices["life.stress_state"] == "multiaxial":
        # Equation 3.17: rupture needs the same elastic energy as in the tensile test.
        energy = (top / batch[f"{table.material}.ultimate_strength"]) ** 2 * triaxiality
        critical = np.minimum(critical / energy, 1)
    relaxation = None
    if machine.choices["life.notch_stress"] == "relaxing":
        strain = hot_spots.factors(batch, at).strain * nominal / law.youngs_modulus
        relaxation = Relaxation(law, top, runs.largest(strain), runs.largest(nominal))
    return _Coupled(law, log_rate, log_seconds, critical, relaxation)


def _scatter(batch: Batch, log_error: Floats | None = None) -> Floats:
    """ln of the factor by which this part's damage is slower than the median part's."""
    scatter = np.log(10) * batch[f"{material_constants.chosen(batch.machine).creep}.scatter"]
    if log_error is not None:
        scatter = scatter * np.exp(log_error)
    return np.asarray(scatter * batch[f"{batch.machine.carrier}.creep_fatigue_score"])
