"""What a `[calibrate]` study stores under "calibrate" in `summary.json`. All numbers are SI."""

from typing import TypeAlias, TypedDict, cast

from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

Stored: TypeAlias = float | str | None
"""A number that may not be finite. Read it with `storage.results.number`."""


class FittedInput(TypedDict):
    """One calibrated input.

    Attributes
    ----------
    value
        At the best fit.
    interval
        The lower and the upper end of its confidence interval.
    starting
        Its value in the machine file.
    range
        The lowest and the highest value that the fit was allowed.
    bounded
        For each end of the interval, whether the measurements set it, and not the range.
    """

    value: float
    interval: list[float]
    starting: Stored
    range: list[float]
    bounded: list[bool]


class FittedMeasurement(TypedDict):
    """One measurement, beside what the model gives for it.

    Attributes
    ----------
    value, error
        As measured, and its standard error.
    set
        The inputs that were set for it, by path.
    starting, fitted
        The model's value with the machine file's inputs, and with the fitted ones.
    """

    value: float
    error: float
    set: dict[str, float]
    starting: Stored
    fitted: Stored


class CalibrationSummary(TypedDict):
    """The entry "calibrate" of `summary.json`. That is empty if nothing could be solved.

    Attributes
    ----------
    inputs
        By path.
    measured
        By "measured.1", "measured.2" and so on, under which `quantities` has their units.
    chi_square
        The sum of the squared residuals at the best fit, each in standard errors.
    degrees_of_freedom
        The number of measurements less that of the inputs.
    confidence
        Of the intervals: 0.95.
    inseparable
        The sets of inputs that the measurements cannot tell apart, by their paths.
    """

    inputs: dict[str, FittedInput]
    measured: dict[str, FittedMeasurement]
    chi_square: float
    degrees_of_freedom: int
    confidence: float
    inseparable: list[list[str]]


def calibration_summary(results: Results) -> CalibrationSummary:
    """The summary of a study whose `[calibrate]` section found a fit."""
    return cast(CalibrationSummary, results.summary["calibrate"])


def standardized_residual(measurement: FittedMeasurement) -> float:
    """The fitted model's value less the measured one, in standard errors."""
    return (number(measurement["fitted"]) - measurement["value"]) / measurement["error"]
