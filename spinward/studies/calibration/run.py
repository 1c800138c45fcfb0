"""Run the `[calibrate]` section: fit the inputs, and find their confidence intervals."""

from functools import partial

import numpy as np
import pandas as pd

from spinward.arrays import Floats
from spinward.studies.calibration.caveats import calibration_caveats
from spinward.studies.calibration.fit import (
    Fit,
    Residuals,
    best_fit,
    inseparable_inputs,
    jacobian,
    minimize_chi_square,
)
from spinward.studies.calibration.intervals import (
    CONFIDENCE,
    Intervals,
    allowed_chi_square_rise,
    confidence_intervals,
)
from spinward.studies.calibration.plan import CalibrationPlan
from spinward.studies.calibration.predictions import predict_measurements, standardized_residuals
from spinward.studies.calibration.summary import CalibrationSummary, FittedInput, FittedMeasurement
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.random_samples import random_stream, unit_cube_points

# Of so many Sobol' points, the best few are starts of the fit.
_SCREENED_POINTS = 256
_BEST_STARTS = 8


def run_calibration(study: Study, plan: CalibrationPlan, workers: Workers) -> SectionResult:
    """Find the best fit within the inputs' ranges, and each input's 95 % interval.

    Returns
    -------
    A `CalibrationSummary`, and the table `calibration.csv` of the fit and the intervals' ends.
    If no start can be solved, the summary is empty and that is a problem.
    """
    residuals = partial(standardized_residuals, study.machine, plan)
    starts = _starting_points(study, plan, residuals)
    if len(starts) == 0:
        return SectionResult({}, problems=[_unsolvable_text(study, plan)])

    advance = workers.progress_bar("Calibrating", len(starts) + 2 * len(plan.inputs))
    fits = []
    for fit in workers.map(minimize_chi_square, ((residuals, start) for start in starts)):
        fits.append(fit)
        advance(1)
    # Of equally good fits this takes the one from the machine file, which is the least surprising.
    best = best_fit(fits)
    rise = allowed_chi_square_rise(best.chi_square, plan.degrees_of_freedom)
    intervals = confidence_intervals(residuals, best, fits, rise, workers, advance)

    estimates = plan.values_at(np.array([best.point, intervals.lower, intervals.upper]))
    summary = CalibrationSummary(
        inputs=_fitted_inputs(study, plan, estimates, intervals),
        measured=_fitted_measurements(study, plan, best),
        chi_square=best.chi_square,
        degrees_of_freedom=plan.degrees_of_freedom,
        confidence=CONFIDENCE,
        inseparable=_inseparable_paths(plan, residuals, best),
    )
    table = pd.DataFrame({"estimate": ["fitted", "lower", "upper"], **estimates})
    outputs = [measurement.output for measurement in plan.measured]
    return SectionResult(
        summary,
        tables={"calibration.csv": table},
        quantities=dict(zip(summary["measured"], outputs, strict=True)),
        caveats=calibration_caveats(study, plan, summary, intervals.other_minima),
    )


def _machine_file_point(study: Study, plan: CalibrationPlan) -> Floats:
    """The machine file's own values in the unit cube, (inputs,)."""
    nominal = study.nominal()
    shares = [input_range.fraction_at(nominal[path]) for path, input_range in plan.inputs.items()]
    return np.concatenate(shares)


def _starting_points(study: Study, plan: CalibrationPlan, residuals: Residuals) -> Floats:
    """The machine file's point, then the best screened ones, (starts, inputs). All are solvable."""
    screened = unit_cube_points(
        "sobol", _SCREENED_POINTS, len(plan.inputs), random_stream(study.seed, "calibrate")
    )
    points = np.vstack([_machine_file_point(study, plan), screened])
    chi_squares = (residuals(points) ** 2).sum(axis=1)
    rows = dict.fromkeys([0, *chi_squares.argsort()[:_BEST_STARTS]])
    solvable_rows = [row for row in rows if np.isfinite(chi_squares[row])]
    return points[solvable_rows]


def _unsolvable_text(study: Study, plan: CalibrationPlan) -> str:
    inputs = plan.values_at(_machine_file_point(study, plan)[None])
    _values, reasons = predict_measurements(study.machine, plan, inputs, designs=1)
    return f"No value of the inputs to calibrate can be solved. {reasons[0]}"


def _fitted_inputs(
    study: Study, plan: CalibrationPlan, estimates: dict[str, Floats], intervals: Intervals
) -> dict[str, FittedInput]:
    """`estimates` has each input's fitted value, and the lower and the upper end, in SI."""
    nominal = study.nominal()
    fitted_inputs = {}
    for index, (path, input_range) in enumerate(plan.inputs.items()):
        value, lower, upper = estimates[path].tolist()
        fitted_inputs[path] = FittedInput(
            value=value,
            interval=[lower, upper],
            starting=float(nominal[path][0]),
            range=[input_range.low, input_range.high],
            bounded=[bool(intervals.lower[index] > 0), bool(intervals.upper[index] < 1)],
        )
    return fitted_inputs


def _fitted_measurements(
    study: Study, plan: CalibrationPlan, best: Fit
) -> dict[str, FittedMeasurement]:
    fitted_inputs = plan.values_at(best.point[None])
    starting, _reasons = predict_measurements(study.machine, plan, {}, designs=1)
    fitted, _reasons = predict_measurements(study.machine, plan, fitted_inputs, designs=1)
    measurements = {}
    for index, measurement in enumerate(plan.measured):
        measurements[f"measured.{index + 1}"] = FittedMeasurement(
            value=measurement.value,
            error=measurement.error,
            set=dict(measurement.settings),
            starting=float(starting[0, index]),
            fitted=float(fitted[0, index]),
        )
    return measurements


def _inseparable_paths(plan: CalibrationPlan, residuals: Residuals, best: Fit) -> list[list[str]]:
    paths = np.array(list(plan.inputs))
    groups = inseparable_inputs(jacobian(residuals, best.point))
    return [paths[group].tolist() for group in groups]
