"""What the model gives for each measurement, for many values of the fitted inputs at once."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from spinward.arrays import Complexes, Floats, Texts, blank_texts
from spinward.models.batch import Batch
from spinward.models.checks import on_shaft, shaft_length
from spinward.models.dynamics import analyses
from spinward.models.evaluation import evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.calibration.plan import (
    CalibrationPlan,
    CriticalSpeed,
    Measurement,
    ModelOutput,
    NaturalFrequency,
    UnbalanceResponse,
)

# Critical speeds are sought up to this multiple of the highest measured one.
_CRITICAL_SPEED_REACH = 3

_Solution: TypeAlias = tuple[list[Floats], Texts]
"""For each measurement of a group its values, (designs,), and each design's reason to fail."""


def standardized_residuals(machine: Machine, plan: CalibrationPlan, points: Floats) -> Floats:
    """The model's value less the measured one, in standard errors.

    Parameters
    ----------
    machine, plan
        The machine, and the measurements of it.
    points
        Values of the fitted inputs, in the unit cube of their ranges, (points, inputs).

    Returns
    -------
    The residuals, (points, measurements). A row is NaN if its point cannot be solved.
    """
    values = np.array([measurement.value for measurement in plan.measured])
    errors = np.array([measurement.error for measurement in plan.measured])
    predicted, _reasons = predict_measurements(machine, plan, plan.values_at(points), len(points))
    return np.asarray((predicted - values) / errors)


def predict_measurements(
    machine: Machine, plan: CalibrationPlan, inputs: Mapping[str, Floats], designs: int
) -> tuple[Floats, Texts]:
    """The model's value of every measurement, each under its own settings.

    Parameters
    ----------
    machine, plan
        The machine, and the measurements of it.
    inputs
        The values that replace the machine's, by path, in SI, each (designs,).
    designs
        The number of designs.

    Returns
    -------
    The values in SI, (designs, measurements), and a reason for each design, which is empty unless
    it failed. A design that lacks one value has NaN for all.
    """
    predicted = np.full((designs, len(plan.measured)), np.nan)
    reasons = blank_texts(designs)
    for indices in _groups_sharing_a_solve(plan.measured):
        group = [plan.measured[index] for index in indices]
        settings = {path: np.array([value]) for path, value in group[0].settings.items()}
        with np.errstate(all="ignore"):
            values, group_reasons = _solve(Batch(machine, {**inputs, **settings}, designs), group)
        predicted[:, indices] = np.transpose(values)
        reasons = np.where(reasons == "", group_reasons, reasons)

    # A design that was solved may still lack a value, such as a mode that it does not have.
    lacking = ~np.isfinite(predicted)
    descriptions = [measurement.output.description for measurement in plan.measured]
    texts = np.array([f"The model has no {description}." for description in descriptions])
    needs_reason = (reasons == "") & lacking.any(axis=1)
    reasons = np.where(needs_reason, texts[lacking.argmax(axis=1)], reasons)
    predicted[reasons != ""] = np.nan
    return predicted, reasons


def _groups_sharing_a_solve(measurements: Sequence[Measurement]) -> list[list[int]]:
    """The indices of the measurements, in groups that one solve of the model serves."""
    groups: dict[tuple[object, ...], list[int]] = {}
    for index, measurement in enumerate(measurements):
        measurand = measurement.measurand
        condition: object = None
        if isinstance(measurand, NaturalFrequency):
            condition = measurand.speed
        elif isinstance(measurand, UnbalanceResponse):
            condition = (measurand.offset, measurand.length_paths)
        key = (type(measurand), condition, *sorted(measurement.settings.items()))
        groups.setdefault(key, []).append(index)
    return list(groups.values())


def _solve(batch: Batch, group: Sequence[Measurement]) -> _Solution:
    """Predict a group of measurements, whose measurands are all of one class."""
    measurands: list[Any] = [measurement.measurand for measurement in group]
    if isinstance(measurands[0], NaturalFrequency):
        return _natural_frequencies(batch, measurands)
    if isinstance(measurands[0], CriticalSpeed):
        highest = max(measurement.value for measurement in group)
        return _critical_speeds(batch, measurands, up_to=_CRITICAL_SPEED_REACH * highest)
    if isinstance(measurands[0], UnbalanceResponse):
        return _responses(batch, measurands)
    return _outputs(batch, measurands)


def _outputs(batch: Batch, outputs: Sequence[ModelOutput]) -> _Solution:
    names = [output.name for output in outputs]
    result = evaluate_batch(batch, list(dict.fromkeys(names)))
    return [np.broadcast_to(result.values[name], batch.size) for name in names], result.reasons


def _natural_frequencies(batch: Batch, frequencies: Sequence[NaturalFrequency]) -> _Solution:
    speed = frequencies[0].speed
    # Each has a twin of the other whirl, and gyroscopic moments can bring one more pair below it.
    mode_count = 2 * max(frequency.mode for frequency in frequencies)
    if speed:
        mode_count += 2
    modes = analyses.modes(batch, np.array([speed]), mode_count)
    values = [_frequency_of_mode(modes.roots, modes.whirl, wanted) for wanted in frequencies]
    return values, modes.reasons


def _critical_speeds(batch: Batch, criticals: Sequence[CriticalSpeed], up_to: float) -> _Solution:
    solution = analyses.criticals_and_response(batch, up_to)
    values = [
        _frequency_of_mode(solution.criticals, solution.whirl, wanted) for wanted in criticals
    ]
    return values, solution.reasons


def _frequency_of_mode(
    roots: Complexes, whirl: Floats, wanted: NaturalFrequency | CriticalSpeed
) -> Floats:
    """The nth lowest frequency of one whirl, or NaN. Planar modes count with the forward ones."""
    has_wanted_whirl = (whirl < 0) == wanted.backward
    frequencies = np.where(has_wanted_whirl, np.abs(roots.imag), np.nan)
    padded = np.pad(frequencies, ((0, 0), (0, wanted.mode)), constant_values=np.nan)
    return np.sort(padded, axis=1)[:, wanted.mode - 1]


def _responses(batch: Batch, responses: Sequence[UnbalanceResponse]) -> _Solution:
    position = np.array([responses[0].offset])
    for path in responses[0].length_paths:
        position = position + batch[path]
    is_on_shaft = on_shaft(position, shaft_length(batch))
    batch.fail(~is_on_shaft, "A response is measured beyond the shaft's ends.")
    speeds = np.array([response.speed for response in responses])
    solution = analyses.criticals_and_response(batch, at=position, speeds=speeds)
    return list(abs(solution.x).T), solution.reasons
