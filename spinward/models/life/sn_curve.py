"""Life from a fitted S-N curve.

Cycles of any mean stress are compared by the stress of Smith, Watson and Topper, √(σmax σa): the
amplitude of the fully reversed cycle that does the same damage.
"""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life.parameter_uncertainty import PARAMETERS, sampled_errors

# What a curve's stress is, in words, by the choice `stress_is`.
STRESS_MEANINGS = {
    "amplitude": "stress amplitude",
    "range": "stress range",
    "maximum": "maximum stress",
}


def standard_noise(distribution: str, score: Floats) -> Floats:
    """The standard scatter of ln N that is as likely to be undercut as a standard normal score.

    Parameters
    ----------
    distribution
        Of the life. For "weibull" the noise is ln(−ln(1 − Φ(z))), and for any other z itself.
    score
        z, of any shape.

    Returns
    -------
    The noise, in that shape. Times a curve's scale, it adds to ln N.
    """
    if distribution != "weibull":
        return score
    from scipy.special import log_ndtr  # Slow to import, and seldom needed.

    return np.log(-log_ndtr(-score))


def stated_stress(batch: Batch, table: str, reversed_stress: Floats) -> Floats:
    """The stress, as the curve states it, of its test that does the same damage.

    At the tests' stress ratio R, σa = σmax (1 − R)/2, so σmax = √(σmax σa) / √((1 − R)/2).

    Parameters
    ----------
    batch
        The designs.
    table
        The curve's path.
    reversed_stress
        √(σmax σa) in Pa, (…, designs or 1).

    Returns
    -------
    The test's amplitude, range or maximum in Pa, (…, designs or 1).
    """
    amplitude_over_maximum = (1 - batch[f"{table}.stress_ratio"]) / 2
    stated_over_maximum = {
        "amplitude": amplitude_over_maximum,
        "range": 2 * amplitude_over_maximum,
        "maximum": np.ones(1),
    }[str(batch.machine.choices[f"{table}.stress_is"])]
    return np.asarray(reversed_stress * (stated_over_maximum / np.sqrt(amplitude_over_maximum)))


def log_cycles(
    batch: Batch, table: str, reversed_stress: Floats, score: Floats, limit_score: Floats
) -> Floats:
    """Life of one part on an S-N curve, with the errors of the curve's fit.

    ln N = ln N0 + b1 ln((S − γ)/(S0 − g)) + scale · noise, where the curve passes through N0 at
    the reference stress S0, g is its median fatigue limit or else 0, and γ is the part's own limit.

    Parameters
    ----------
    batch
        The designs.
    table
        The curve's path.
    reversed_stress
        √(σmax σa) in Pa, (…, designs or 1).
    score, limit_score
        The part's standard normal scores of life and of its fatigue limit, (designs or 1,).

    Returns
    -------
    ln N, (…, designs or 1). It is infinite below the part's own fatigue limit.
    """
    zero = np.zeros(1)
    errors = dict.fromkeys(PARAMETERS, zero) | sampled_errors(batch, table)
    reference_stress = batch[f"{table}.stress"]

    # The errors apply to κ = g/(S0 − g), and to the slope at S0, which is b1 (1 + κ).
    kappa = zero
    limit_scale = zero
    if f"{table}.limit" in batch:
        fitted_limit = batch[f"{table}.limit"]
        kappa = fitted_limit / (reference_stress - fitted_limit)
        scale_error = errors["limit_scale"] - errors["limit"]
        limit_scale = batch[f"{table}.limit_scale"] * np.exp(scale_error)
    fitted_slope = batch[f"{table}.slope"] * (1 + kappa)
    # A slope that its error turns upwards would make the lowest stress the worst.
    slope = np.minimum(fitted_slope + errors["slope"], fitted_slope / 100)
    kappa = kappa * np.exp(errors["limit"])

    median_limit = reference_stress * kappa / (1 + kappa)
    part_limit = median_limit * np.exp(limit_scale * limit_score)
    excess = (stated_stress(batch, table, reversed_stress) - part_limit).clip(0)
    log_excess_ratio = np.log(excess / (reference_stress - median_limit))
    log_reference_life = np.log(batch[f"{table}.cycles"]) + errors["life"]
    log_life = log_reference_life + slope / (1 + kappa) * log_excess_ratio

    scale = batch[f"{table}.scale"] * np.exp(errors["scale"])
    distribution = str(batch.machine.choices[f"{table}.distribution"])
    return np.asarray(log_life + scale * standard_noise(distribution, score))
