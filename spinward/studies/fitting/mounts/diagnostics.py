"""Warnings about a fitted mount, and the likeliest mistake behind readings that fit none."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.fitting.mounts.base_excitation import Readings
from spinward.studies.fitting.mounts.result import CurvePoint
from spinward.studies.fitting.mounts.screening import MountFit, screen_and_fit
from spinward.studies.fitting.mounts.shaker_table import ShakerTest
from spinward.studies.fitting.mounts.stiffness_curve import FEWEST_TO_SMOOTH

LIKELY_SETUP_MISTAKE = CaveatType(
    "mount-likely-setup-mistake",
    Severity.SERIOUS,
    "A shaker test would fit far better with a sensor reversed, or its columns read otherwise.",
)
OUTLIERS_LEFT_OUT = CaveatType(
    "mount-outliers-left-out",
    Severity.CAUTION,
    "Some readings of a shaker test lie far off the curve through the others, and were not used.",
)
FEW_FREQUENCIES = CaveatType(
    "mount-few-frequencies",
    Severity.CAUTION,
    "Fewer than six frequencies of a shaker test count, so the curve goes through all of them.",
)
CORRELATED_RESIDUALS = CaveatType(
    "mount-correlated-residuals",
    Severity.CAUTION,
    "Neighbouring readings miss the mount's curve alike, so its intervals are too narrow.",
)
UNUSUAL_STIFFNESS_TREND = CaveatType(
    "mount-unusual-stiffness-trend",
    Severity.CAUTION,
    "The fitted stiffness falls with frequency, or rises faster than that of rubber does.",
)
RESONANCE_NOT_COVERED = CaveatType(
    "mount-resonance-not-covered",
    Severity.CAUTION,
    "A shaker test does not pass through the resonance, so it rests on the sensors' calibration.",
)
DAMPING_UNCERTAIN = CaveatType(
    "mount-damping-uncertain",
    Severity.CAUTION,
    "At some frequencies, the interval of a mount's loss factor is wider than its value.",
)

# A mistake is sought behind a median residual above the first. It is named if the readings would
# have less than the second's share of that residual without it.
_SUSPICIOUS_RESIDUAL = 0.02
_FAR_BETTER = 0.6
# Rubber's stiffness goes as the frequency to a power in this range.
_LEAST_RUBBER_EXPONENT = -0.05
_GREATEST_RUBBER_EXPONENT = 0.4
_MOST_LISTED_FREQUENCIES = 4


def likeliest_mistake(test: ShakerTest, residual_to_beat: float = np.inf) -> str | None:
    """Refit a test without each of the usual mistakes, and name the one that helps most.

    Parameters
    ----------
    test
        The readings as they were given.
    residual_to_beat
        A mistake counts only if a mount then fits with a smaller median residual than this.

    Returns
    -------
    A clause that can follow "if", or None if no mistake explains the readings.
    """
    likeliest = None
    for readings, mistake in _readings_without_each_mistake(test):
        fit = screen_and_fit(readings)
        if fit is None or not fit.is_physical or fit.is_uninformative.mean() > 0.5:
            continue
        if fit.median_residual + 1e-6 < residual_to_beat:  # Of two that tie, the first.
            likeliest = mistake
            residual_to_beat = fit.median_residual
    return likeliest


def fit_warnings(test: ShakerTest, fit: MountFit, curve: list[CurvePoint]) -> list[Caveat]:
    """All that speaks against a test's fit, or against the `curve` that is tabulated from it."""
    return _reading_warnings(test, fit) + _curve_warnings(fit, curve)


def describe_frequencies(frequencies: Floats) -> str:
    """A few frequencies in rad/s as a list in Hz, or many as their count and range."""
    if len(frequencies) <= _MOST_LISTED_FREQUENCIES:
        return ", ".join(u.show(frequency, u.FREQUENCY) for frequency in np.sort(frequencies))
    lowest = u.show(frequencies.min(), u.FREQUENCY)
    highest = u.show(frequencies.max(), u.FREQUENCY)
    return f"{len(frequencies)} points between {lowest} and {highest}"


def _readings_without_each_mistake(test: ShakerTest) -> Iterator[tuple[Readings, str]]:
    """The readings as they would be without each of the usual mistakes, and that mistake."""
    given = test.readings

    def reread(ratios: Complexes, is_relative: bool = given.is_relative) -> Readings:
        """Other readings, with the sign of a table's phases chosen anew."""
        readings = replace(given, ratios=ratios, is_relative=is_relative)
        if test.is_from_records or readings.lag_on_the_whole:
            return readings
        return readings.conjugated()

    if not test.is_from_records and not given.lag_on_the_whole:
        yield (
            reread(given.ratios),
            "the phase had the other sign: leave out --lag and --lead, or that word in its heading",
        )
    column = "the record of the mass" if test.is_from_records else "the column"
    if given.is_relative:
        other_ratio = "transmissibility, of the mass"
    else:
        other_ratio = "ratio, of the mount's stretch"
    yield reread(given.ratios, not given.is_relative), f"{column} held the {other_ratio}"
    yield reread(-given.ratios), "a sensor pointed the other way, which adds 180 deg to the phase"
    yield reread(1 / given.ratios), "the base and the mass were exchanged"


def _reading_warnings(test: ShakerTest, fit: MountFit) -> list[Caveat]:
    """Warn of readings that are misread, too few, or off the curve."""
    warnings = []
    if fit.median_residual > _SUSPICIOUS_RESIDUAL and len(fit.readings) >= FEWEST_TO_SMOOTH:
        mistake = likeliest_mistake(test, residual_to_beat=_FAR_BETTER * fit.median_residual)
        if mistake:
            text = f"Do not use this unchecked: the readings would fit far better if {mistake}."
            warnings.append(LIKELY_SETUP_MISTAKE(text))
    if fit.is_outlier.any():
        outliers = describe_frequencies(fit.readings.frequencies[fit.is_outlier])
        text = (
            f"Left out, since they lie far off the curve through the others: {outliers}. Check "
            "them, and the rig there."
        )
        warnings.append(OUTLIERS_LEFT_OUT(text))
    if not fit.curve.is_smoothed:
        text = (
            f"Fewer than {FEWEST_TO_SMOOTH} frequencies count, so nothing is smoothed or "
            "cross-checked."
        )
        if not test.is_from_records:
            error = u.show(fit.used_readings.errors.min(), u.SHARE)
            text += f" The intervals assume an --error of {error} or more."
        warnings.append(FEW_FREQUENCIES(text))
    if fit.has_correlated_residuals:
        text = (
            "The readings stray from the curve in runs, not at random, so the intervals are too "
            "narrow. The mount or the rig may have a resonance of its own, or not be linear."
        )
        warnings.append(CORRELATED_RESIDUALS(text))
    return warnings


def _curve_warnings(fit: MountFit, curve: list[CurvePoint]) -> list[Caveat]:
    """Warn of a stiffness or a damping that is implausible, or poorly known."""
    warnings = []
    if not _LEAST_RUBBER_EXPONENT < fit.stiffness_exponent < _GREATEST_RUBBER_EXPONENT:
        text = (
            f"The stiffness goes as the frequency to the power {fit.stiffness_exponent:.2f}, where "
            "rubber's rises slowly. Check the sensors' calibration and what the columns hold."
        )
        warnings.append(UNUSUAL_STIFFNESS_TREND(text))
    used = fit.used_readings
    side_of_resonance = np.sign(fit.curve.at(used.frequencies).real - used.inertial_stiffness)
    if np.ptp(side_of_resonance) == 0:
        text = (
            "The test does not pass through the resonance, so the result rests wholly on the "
            "sensors' calibration, whose error the intervals leave out."
        )
        warnings.append(RESONANCE_NOT_COVERED(text))
    uncertain = [
        point.frequency
        for point in curve
        if np.ptp(point.loss_factor.interval) > point.loss_factor.value
    ]
    if uncertain:
        text = f"The damping is not known to 50 % at {describe_frequencies(np.array(uncertain))}."
        warnings.append(DAMPING_UNCERTAIN(text))
    return warnings
