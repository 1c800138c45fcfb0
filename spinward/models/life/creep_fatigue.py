"""Creep-fatigue of one hot spot under a set of runs, by the law that the machine chooses."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.duty import Runs
from spinward.models.life import continuum_damage, linear_summation
from spinward.models.life.continuum_damage import DamageLaw
from spinward.models.life.hot_spots import HotSpot, notch_factors
from spinward.models.life.linear_summation import SummedLaw
from spinward.models.life.material_constants import heat_factor, law_tables, read_law
from spinward.models.life.parameter_uncertainty import sampled_errors
from spinward.models.life.relaxation import Relaxation

# An empty bucket may have no stress at all, and the logarithm of 0 would spoil a ratio.
_LEAST_STRESS = 1e-30


def damage_law_stresses(batch: Batch, spot: HotSpot) -> tuple[Floats, Floats]:
    """The equivalent stresses that the damage law gets, scaled to the heat of its tests.

    A stronger heat carries a higher notch stress, and must not come out shorter-lived for it.

    Returns
    -------
    The stress at the notch root and the nominal stress, in Pa, each (runs, designs or 1).
    """
    scale = spot.state.equivalent * heat_factor(batch)
    nominal = np.maximum(spot.effective_stress * scale, _LEAST_STRESS)
    return notch_factors(batch, spot).stress * nominal, nominal


def log_lives(batch: Batch, spot: HotSpot, runs: Runs) -> Floats:
    """The creep-fatigue life under each kind of run, such that their damages add linearly.

    Parameters
    ----------
    batch
        The designs, with their scores of scatter.
    spot
        The hot spot at the speeds and loads of the `runs`.
    runs
        The kinds of run.

    Returns
    -------
    ln of the runs to failure, (runs, designs or 1).
    """
    if law_tables(batch.machine).uses_summed_law:
        stress, _ = damage_law_stresses(batch, spot)
        log_median = linear_summation.log_cycles(read_law(batch, SummedLaw), stress, runs.hold)
        return log_median - np.log(spot.state.triaxiality) + _log_scatter_factor(batch)

    damage = _coupled_damage(batch, spot, runs)
    log_capacity = continuum_damage.log_capacity(damage.law, damage.critical_damage)
    log_rupture_time = log_capacity - damage.log_rate
    if damage.relaxation:
        log_rupture_time = damage.relaxation.log_true_time(log_rupture_time)
    return log_rupture_time - damage.log_run_times


def damage_after(batch: Batch, spot: HotSpot, runs: Runs, cycles: Floats) -> Floats:
    """The damage of the coupled law after some runs of a mix.

    Parameters
    ----------
    batch
        A batch of one.
    spot
        The hot spot at the speeds and loads of the `runs`.
    runs
        The mix.
    cycles
        The numbers of runs, (points,).

    Returns
    -------
    D, up to its critical value, (points,).
    """
    damage = _coupled_damage(batch, spot, runs)
    mean_run_time = (runs.weight * np.exp(damage.log_run_times)).sum()
    log_time = np.log(cycles * mean_run_time)
    if damage.relaxation:
        log_time = damage.relaxation.log_steady_time(log_time)
    rate_integral = np.exp(log_time + damage.log_rate)
    unbounded = continuum_damage.damage_after(damage.law, rate_integral)
    return np.minimum(unbounded, damage.critical_damage)


@dataclass(frozen=True)
class _CoupledDamage:
    """The coupled law at one hot spot, referred to the stress of the most severe run.

    Attributes
    ----------
    log_rate
        ln of the undamaged rate at that stress, in 1/s, (designs or 1,).
    log_run_times
        ln of the seconds at that stress that do each run's damage, (runs, designs or 1).
    """

    law: DamageLaw
    log_rate: Floats
    log_run_times: Floats
    critical_damage: Floats
    relaxation: Relaxation | None


def _coupled_damage(batch: Batch, spot: HotSpot, runs: Runs) -> _CoupledDamage:
    choices = batch.machine.choices
    law = read_law(batch, DamageLaw)
    stress, nominal_stress = damage_law_stresses(batch, spot)
    top_stress = runs.largest(stress)
    log_rate, power = _log_rate_and_power(batch, law, top_stress, spot.state.triaxiality)

    ramp_order = 2 if choices["operation.ramp"] == "speed" else 1
    run_times = continuum_damage.time_at_full_stress(
        law.power, runs.hold, runs.ramp_time, ramp_order
    )
    log_run_times = np.log(run_times)
    if len(stress) > 1:
        log_run_times = log_run_times + power * np.log(stress / top_stress)

    critical_damage = law.critical_damage
    if choices["life.stress_state"] == "multiaxial":
        # Equation 3.17: rupture needs the same elastic energy as in the tensile test.
        ultimate = batch[f"{law_tables(batch.machine).material}.ultimate_strength"]
        energy_ratio = (top_stress / ultimate) ** 2 * spot.state.triaxiality
        critical_damage = np.minimum(critical_damage / energy_ratio, 1)

    relaxation = None
    if choices["life.notch_stress"] == "relaxing":
        strain = notch_factors(batch, spot).strain * nominal_stress / law.youngs_modulus
        relaxation = Relaxation(law, top_stress, runs.largest(strain), runs.largest(nominal_stress))
    return _CoupledDamage(law, log_rate, log_run_times, critical_damage, relaxation)


def _log_rate_and_power(
    batch: Batch, law: DamageLaw, stress: Floats, triaxiality: Floats
) -> tuple[Floats, Floats]:
    """This part's undamaged rate and its power of stress, with scatter and the fit's errors."""
    table = law_tables(batch.machine).creep
    errors = sampled_errors(batch, table)
    log_scatter = _log_scatter_factor(batch, errors.get("scale"))
    log_rate = continuum_damage.log_rate(law, stress, triaxiality) - log_scatter
    if not errors:
        return log_rate, law.power
    # The error of the slope turns the law about the fit's reference stress, but never over.
    power = np.maximum(law.power - errors["slope"], law.power / 100)
    slope_term = (power - law.power) * np.log(stress / batch[f"{table}.fit.stress"])
    return log_rate - errors["life"] + slope_term, power


def _log_scatter_factor(batch: Batch, log_scale_error: Floats | None = None) -> Floats:
    """ln of the factor by which this part's damage is slower than the median part's."""
    scale = np.log(10) * batch[f"{law_tables(batch.machine).creep}.scatter"]
    if log_scale_error is not None:
        scale = scale * np.exp(log_scale_error)
    return np.asarray(scale * batch[f"{batch.machine.carrier}.creep_fatigue_score"])
