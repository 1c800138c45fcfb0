"""A mount's stiffness and damping against frequency, from a shaker test."""

from collections.abc import Sequence

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.studies.fitting.estimate import Estimate
from spinward.studies.fitting.mounts import diagnostics
from spinward.studies.fitting.mounts.base_excitation import loss_factor
from spinward.studies.fitting.mounts.result import CurvePoint, LeftOut, MeasuredPoint, MountResult
from spinward.studies.fitting.mounts.screening import (
    LARGEST_USEFUL_ERROR,
    MountFit,
    screen_and_fit,
)
from spinward.studies.fitting.mounts.shaker_table import ShakerTest
from spinward.studies.fitting.mounts.stiffness_curve import FEWEST_TO_SMOOTH
from spinward.studies.fitting.mounts.toml_export import MountLayout, mounts_block

_FREQUENCIES_PER_DECADE = 7
_FEWEST_FREQUENCIES = 3
# A frequency that is asked for may lie this share beyond the test.
_SPAN_TOLERANCE = 0.01


def characterise_mount(
    test: ShakerTest,
    *,
    tested_count: int,
    frequencies: Sequence[float],
    layout: MountLayout,
    file_name: str,
) -> MountResult:
    """Fit a shaker test, and tabulate the stiffness and the damping of one mount.

    Parameters
    ----------
    test
        The readings.
    tested_count
        How many equal mounts shared the mass in the test.
    frequencies
        Those to tabulate, in rad/s. If it is empty, some that span the test.
    layout, file_name
        How the machine stands, and the test's file, for the machine file's block.
    """
    fit = fit_shaker_test(test)
    curve = _curve_points(fit, table_frequencies(fit, frequencies), tested_count)
    notes = list(test.notes)
    if fit.is_uninformative.any():
        left_out = diagnostics.describe_frequencies(fit.readings.frequencies[fit.is_uninformative])
        accuracy = u.show(LARGEST_USEFUL_ERROR, u.SHARE)
        notes.append(f"Left out, since they do not fix the stiffness to {accuracy}: {left_out}.")
    return MountResult(
        fit=fit,
        tested_count=tested_count,
        curve=curve,
        points=_measured_points(fit, tested_count),
        notes=notes,
        toml_block=mounts_block(curve, layout, file_name),
        warnings=test.warnings + diagnostics.fit_warnings(test, fit, curve),
    )


def fit_shaker_test(test: ShakerTest) -> MountFit:
    """Fit a curve to the readings that count, and refuse them if it is no mount's.

    Raises
    ------
    InputError
        If the readings hold no information, or cannot be a mount's. It names the likeliest cause.
    """
    fit = screen_and_fit(test.readings)
    if fit is not None and fit.is_physical:
        return fit
    mistake = diagnostics.likeliest_mistake(test)
    if mistake:
        raise InputError(
            f"{test.source}: no mount could produce these readings. One could if {mistake}."
        )
    if fit is None:
        accuracy = u.show(LARGEST_USEFUL_ERROR, u.SHARE)
        raise InputError(
            f"{test.source}: no reading fixes the stiffness to {accuracy}. Test nearer the "
            "frequency at which the mass resonates on the mount."
        )
    raise InputError(
        f"{test.source}: no mount could produce these readings: they fit no mass on a spring that "
        "absorbs energy. Check the columns and their units, and that the mass moves in one "
        "direction only. Leave out frequencies at which the rig has resonances of its own."
    )


def table_frequencies(fit: MountFit, requested: Sequence[float] = ()) -> Floats:
    """The frequencies at which a fit is tabulated: those `requested`, or some that span the test.

    Returns
    -------
    Frequencies in rad/s, as `requested` is, in rising order and with four digits in Hz.

    Raises
    ------
    InputError
        If a requested frequency lies outside the readings that count.
    """
    low, high = fit.curve.span
    for frequency in requested:
        if not (1 - _SPAN_TOLERANCE) * low <= frequency <= (1 + _SPAN_TOLERANCE) * high:
            allowed = f"{u.show(low, u.FREQUENCY)} to {u.show(high, u.FREQUENCY)}"
            raise InputError(
                f"--frequency: found {u.show(frequency, u.FREQUENCY)}; allowed: {allowed}, "
                "where the test says something."
            )
    used = fit.used_readings
    if requested:
        frequencies = np.array(requested)
    elif used.frequency_count < FEWEST_TO_SMOOTH:
        frequencies = used.frequencies
    else:
        count = round(_FREQUENCIES_PER_DECADE * np.log10(high / low)) + 1
        frequencies = np.geomspace(low, high, max(_FEWEST_FREQUENCIES, count))
    hertz = [float(f"{frequency / u.FREQUENCY.factor:.4g}") for frequency in frequencies]
    return np.asarray(u.FREQUENCY.factor * np.unique(hertz))


def _curve_points(fit: MountFit, frequencies: Floats, tested_count: int) -> list[CurvePoint]:
    """One mount's fitted values. A damping that noise has taken below 0 is 0."""
    stiffness = fit.curve.at(frequencies) / tested_count
    stiffness.imag = stiffness.imag.clip(min=0)
    loss_factors = loss_factor(stiffness)
    bounds = fit.bounds(frequencies)
    stiffness_bounds = bounds[:, 0] / tested_count
    loss_factor_bounds = bounds[:, 1]
    return [
        CurvePoint(
            frequency=frequency,
            stiffness=Estimate(stiffness[index].real, *stiffness_bounds[:, index]),
            damping=stiffness[index].imag / frequency,
            loss_factor=Estimate(loss_factors[index], *loss_factor_bounds[:, index]),
        )
        for index, frequency in enumerate(frequencies)
    ]


def _measured_points(fit: MountFit, tested_count: int) -> list[MeasuredPoint]:
    """One mount's values from each reading alone."""
    stiffness = fit.readings.pointwise_stiffness / tested_count
    loss_factors = loss_factor(stiffness)
    return [
        MeasuredPoint(
            frequency=frequency,
            stiffness=stiffness[index].real,
            damping=stiffness[index].imag / frequency,
            loss_factor=loss_factors[index],
            left_out=_reason_left_out(fit, index),
        )
        for index, frequency in enumerate(fit.readings.frequencies)
    ]


def _reason_left_out(fit: MountFit, index: int) -> LeftOut | None:
    if fit.is_uninformative[index]:
        return "vague"
    if fit.is_outlier[index]:
        return "wild"
    return None
