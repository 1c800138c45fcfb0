"""The errors of vibration readings, and χ² tests of whether balancing runs agree within them."""

import numpy as np
from scipy.special import chdtrc

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError

READINGS_AGREE_POORLY = CaveatType(
    "balance-readings-agree-poorly",
    Severity.CAUTION,
    "The stated error of the readings explains their misfit less than once in 20 times.",
)

# Readings are refused, or get a warning, if their stated error explains the misfit this seldom.
REFUSAL_PROBABILITY = 1e-3
_WARNING_PROBABILITY = 0.05
LEAST_EFFECT = 0.25
"""A trial mass whose effect has less χ² than this, half a standard error, has shown none."""
# No instrument reads a small vibration to a share of itself, so errors level off at this share of
# the sensor's largest reading.
_NOISE_FLOOR = 0.1

_LIKELY_CAUSES = (
    "Check the readings and the angles, that every run had the same speed, and which trial masses "
    "stayed on for the next run (--trials-left-on). If the readings scatter that much, raise "
    "--error."
)


def standard_errors(amplitudes: Floats, relative_error: float) -> Floats:
    """The standard error of each reading: relative_error · √(a² + (0.1 max a)²).

    Parameters
    ----------
    amplitudes
        The readings a, shape (runs,) or (runs, sensors). The maximum is over the runs.
    relative_error
        The error of a large reading, as a share of it.

    Returns
    -------
    The errors, in the shape and the unit of the amplitudes.
    """
    floor = _NOISE_FLOOR * amplitudes.max(axis=0)
    return np.asarray(relative_error * np.hypot(amplitudes, floor))


def error_inflation(chi_square: float, degrees_of_freedom: int) -> float:
    """The factor on the stated error where the misfit shows it too small: √(χ²/ν), at least 1."""
    return float(np.sqrt(max(1.0, chi_square / max(degrees_of_freedom, 1))))


def misfit_probability(chi_square: float, degrees_of_freedom: int) -> float:
    """The probability of a χ² at least this large.

    Three amplitudes have no degree of freedom, but can still fail to agree, so ν is at least 1.
    """
    return float(chdtrc(max(degrees_of_freedom, 1), chi_square))


def implied_error(chi_square: float, degrees_of_freedom: int, relative_error: float) -> float:
    """The relative error of a reading that the misfit implies: relative_error · √(χ²/ν)."""
    return relative_error * float(np.sqrt(chi_square / max(degrees_of_freedom, 1)))


def check_misfit(
    source: str, chi_square: float, degrees_of_freedom: int, relative_error: float
) -> list[Caveat]:
    """Test a fit's χ² against the stated error of the readings, and warn if they agree poorly.

    Raises
    ------
    InputError
        If no unbalance could produce the readings. It names their table, `source`.
    """
    probability = misfit_probability(chi_square, degrees_of_freedom)
    misfit = implied_error(chi_square, degrees_of_freedom, relative_error)
    explanation = (
        f"it would take an error of {u.show(misfit, u.SHARE, 2)} in a reading, where "
        f"{u.show(relative_error, u.SHARE)} is assumed. {_LIKELY_CAUSES}"
    )
    if probability < REFUSAL_PROBABILITY:
        raise InputError(f"{source}: no unbalance could produce these readings: {explanation}")
    if probability < _WARNING_PROBABILITY:
        return [READINGS_AGREE_POORLY(f"The readings agree poorly: {explanation}")]
    return []


def no_effect_error(source: str, relative_error: float, plane: str | None = None) -> InputError:
    """The refusal of a trial mass that changes nothing. Name its `plane` if there are several."""
    subject = "the trial mass" if plane is None else f"the trial mass in plane {plane}"
    return InputError(
        f"{source}: {subject} has no effect: no unbalance explains the readings better than their "
        f"error of {u.show(relative_error, u.SHARE)} does. Use a heavier trial mass, or lower "
        "--error if the readings are better than that."
    )
