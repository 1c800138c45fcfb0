"""How far a study moves each input: by its variables, by its sections, and by its scatter."""

from collections.abc import Iterable, Iterator

import numpy as np

from spinward.arrays import Floats
from spinward.models.machine import Input
from spinward.studies.calibration.plan import CalibrationPlan
from spinward.studies.problem.study import Study
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.sweep.plan import SweepPlan

SCATTER_SCORE = 5.0
"""A scatter reaches to this normal score, beyond which lie 3 samples in ten million."""


def design_range(study: Study, path: str) -> tuple[float, float]:
    """The least and the greatest value in SI that any design has, the starting one included."""
    values = np.concatenate([study.nominal()[path], *_given_values(study, path)])
    return float(np.nanmin(values)), float(np.nanmax(values))


def sampled_range(study: Study, path: str, score: float = SCATTER_SCORE) -> tuple[float, float]:
    """The `design_range`, widened by any scatter of the input out to a normal `score`."""
    values = np.array(design_range(study, path))
    if path in study.uncertainty.inputs:
        scores = np.array([-1, 1, -1, 1]) * score
        with np.errstate(all="ignore"):
            scattered = study.uncertainty.inputs[path].values(scores, values.repeat(2))
        values = np.concatenate([values, _within_limits(scattered, study.machine.inputs[path])])
    return float(values.min()), float(values.max())


def varying_ranges(
    study: Study, paths: Iterable[str], score: float
) -> dict[str, tuple[float, float]]:
    """The `sampled_range` of those of these inputs that take more than one value."""
    ranges = {path: sampled_range(study, path, score) for path in paths}
    return {path: (low, high) for path, (low, high) in ranges.items() if low < high}


def _given_values(study: Study, path: str) -> Iterator[Floats]:
    for variable in study.variables.values():
        if path in variable.reach:
            yield variable.reach[path]

    sweep = study.plan_of_type(SweepPlan)
    if sweep and sweep.design_table and path in sweep.design_table.designs:
        yield sweep.design_table.designs[path][sweep.design_table.reasons == ""]

    shell = study.plan_of_type(ShellPlan)
    if shell and shell.resized_range and shell.resized_input == path:
        yield np.array([shell.resized_range.low, shell.resized_range.high])

    calibration = study.plan_of_type(CalibrationPlan)
    if calibration:
        if path in calibration.inputs:
            yield np.array([calibration.inputs[path].low, calibration.inputs[path].high])
        settings = [measurement.settings for measurement in calibration.measured]
        yield np.array([setting[path] for setting in settings if path in setting])


def _within_limits(values: Floats, declared: Input) -> Floats:
    """The ends of a scatter, moved in where its tail passes what the input allows."""
    limits = declared.limits
    values = values[np.isfinite(values)]
    if len(values) == 0:
        return values
    margin = np.ptp(values) / 100
    least = max(limits.at_least, limits.above + margin)
    most = min(limits.at_most, limits.below - margin)
    return np.asarray(np.clip(values, least, most))
