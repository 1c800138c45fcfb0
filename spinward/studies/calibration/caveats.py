"""What the measurements of a calibration leave open."""

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.calibration.intervals import is_poor_fit
from spinward.studies.calibration.plan import CalibrationPlan
from spinward.studies.calibration.summary import CalibrationSummary, standardized_residual
from spinward.studies.problem.study import Study

INPUTS_INSEPARABLE = CaveatType(
    "calibration-inputs-inseparable",
    Severity.CAUTION,
    "The measurements cannot tell some fitted inputs apart.",
)
INPUT_UNDETERMINED = CaveatType(
    "calibration-input-undetermined",
    Severity.CAUTION,
    "Any value in a fitted input's range fits the measurements.",
)
INTERVAL_AT_BOUND = CaveatType(
    "calibration-interval-at-bound",
    Severity.CAUTION,
    "A fitted input's interval ends at its range, and may reach beyond.",
)
POOR_FIT = CaveatType(
    "calibration-poor-fit",
    Severity.SERIOUS,
    "The model misses the measurements by more than their errors explain.",
)
TOO_FEW_MEASUREMENTS = CaveatType(
    "calibration-too-few-measurements",
    Severity.CAUTION,
    "There are no more measurements than fitted inputs, so a close fit is no evidence.",
)
VALUES_NOT_USED = CaveatType(
    "calibration-not-used",
    Severity.CAUTION,
    "The study's other sections use the machine file's values, and not the calibrated ones.",
)
SEVERAL_MINIMA = CaveatType(
    "calibration-several-minima",
    Severity.CAUTION,
    "Other values of the inputs fit the measurements about as well.",
)


def calibration_caveats(
    study: Study, plan: CalibrationPlan, summary: CalibrationSummary, other_minima: Floats
) -> list[Caveat]:
    """All warnings about a fit. `other_minima` are points of the unit cube, (minima, inputs)."""
    caveats = [*_identifiability_caveats(summary), *_goodness_of_fit_caveats(plan, summary)]
    if study.plans.keys() - {"calibrate"}:
        text = "The other sections do not use the calibrated values. Put them in the machine file."
        caveats.append(VALUES_NOT_USED(text))
    if len(other_minima):
        caveats.append(_other_minimum_caveat(study, plan, other_minima))
    return caveats


def _identifiability_caveats(summary: CalibrationSummary) -> list[Caveat]:
    """Warn of the inputs that the measurements do not fix, together or alone."""
    caveats = []
    for paths in summary["inseparable"]:
        text = (
            f"The measurements cannot tell {' and '.join(paths)} apart: a change of one can be "
            "made good by the rest. Fit fewer of them, or measure something on which they act "
            "differently."
        )
        caveats.append(INPUTS_INSEPARABLE(text))
    for path, fitted in summary["inputs"].items():
        bounded_below, bounded_above = fitted["bounded"]
        if not bounded_below and not bounded_above:
            text = f"The measurements do not fix {path}: any value in its range fits them."
            caveats.append(INPUT_UNDETERMINED(text))
        elif not bounded_below or not bounded_above:
            end = "max" if bounded_below else "min"
            text = (
                f"The interval of {path} ends at its {end}, and may reach beyond. Widen its range."
            )
            caveats.append(INTERVAL_AT_BOUND(text))
    return caveats


def _goodness_of_fit_caveats(plan: CalibrationPlan, summary: CalibrationSummary) -> list[Caveat]:
    """Warn if the fit is poor, or if it could not have been."""
    if is_poor_fit(summary["chi_square"], plan.degrees_of_freedom):
        misses = [abs(standardized_residual(fitted)) for fitted in summary["measured"].values()]
        worst = plan.measured[int(np.argmax(misses))].output.description
        text = (
            f'The calibration does not fit: it misses "{worst}" by {max(misses):.1f} standard '
            "errors. The model, the ranges or the stated errors are wrong, so the fitted values "
            "may be too."
        )
        return [POOR_FIT(text)]
    if plan.degrees_of_freedom <= 0:
        text = (
            f"With no more measurements ({len(plan.measured)}) than inputs ({len(plan.inputs)}), "
            "a close fit is no evidence that the model is right."
        )
        return [TOO_FEW_MEASUREMENTS(text)]
    return []


def _other_minimum_caveat(study: Study, plan: CalibrationPlan, other_minima: Floats) -> Caveat:
    """Give the inputs at the first of the other minima."""
    settings = [
        f"{path} = {u.show(values[0], study.machine.inputs[path].kind)}"
        for path, values in plan.values_at(other_minima).items()
    ]
    return SEVERAL_MINIMA(
        f"Other values fit the measurements about as well: {', '.join(settings)}. The intervals "
        "span both fits."
    )
