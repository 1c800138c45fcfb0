"""The `[sensitivity]` section: Sobol' indices of each output, over the study's scatter."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample as saltelli_points

from spinward.arrays import Floats, chunks
from spinward.models.evaluation import Evaluation, find_outputs
from spinward.studies.parallel import Workers
from spinward.studies.sampling import CHUNK, sample
from spinward.studies.section import Section
from spinward.studies.study import Design, Sampling, Study
from spinward.studies.uncertainty import normal_scores, stream

# First-order and total indices, each with the half width of its interval, under SALib's names.
_COLUMNS = ("S1", "S1_conf", "ST", "ST_conf")
# A half width above this leaves the ranking of the inputs open.
_WIDEST = 0.1


def sensitivity(study: Study, plan: Sampling, design: Design, workers: Workers) -> Section:
    """First-order and total indices, with 95 % bootstrap intervals."""
    scatter = study.uncertainty.affecting(study.nominal(), plan.outputs)
    # SALib gets the unit cube: its `bounds` mean something else for each of its distributions.
    problem = {"num_vars": len(scatter), "names": [*scatter], "bounds": [[0, 1]] * len(scatter)}
    # To SALib, a seed of 0 is no seed.
    seed = int(stream(study.seed, "sensitivity").integers(1, 2**31))
    points = saltelli_points(problem, plan.samples, calc_second_order=False, seed=seed)
    scores = (normal_scores(points[rows]) for rows in chunks(len(points), CHUNK))
    bar = ("Sensitivity", len(points))
    result = sample(study.machine, design, scatter, plan.outputs, scores, workers, bar)

    section = Section({"method": "Sobol'", "samples": plan.samples, "evaluations": len(points)})
    section.summary |= {"confidence": 0.95, "failed_samples": result.failed.sum(), "outputs": {}}
    rows = []
    for name, output in find_outputs(study.nominal(), plan.outputs).items():
        if not _usable(name, result, section):
            continue
        values, analysed = result.values[name], "logarithm" if output.logarithmic else "value"
        if output.logarithmic:
            # A bucket that yields has a life of 0, which counts as failing in its first run.
            values = np.log(values if values.all() else np.maximum(values, 1))
        indices = _indices(problem, values, seed)
        section.summary["outputs"][name] = {"of": analysed, "indices": indices}
        rows += [{"output": name, "input": p, **i, "of": analysed} for p, i in indices.items()]
        if (reach := max(max(i["S1_conf"], i["ST_conf"]) for i in indices.values())) > _WIDEST:
            section.warnings.append(
                f"The sensitivity indices of {name} are uncertain by up to ±{reach:.2f}. "
                "Raise sensitivity.samples."
            )
    columns = ["output", "input", *_COLUMNS, "of"]
    section.tables["sensitivity.csv"] = pd.DataFrame(rows, columns=columns)
    return section


def _usable(name: str, result: Evaluation, section: Section) -> bool:
    values, none = result.values[name], f"{name} has no sensitivity indices."
    # One value that is not finite spoils every index, and leaving it out would bias them.
    if np.isnan(values).any():
        section.problems.append(f"{none} {result.failures('samples')}")
    elif np.isinf(values).any():
        section.problems.append(f"{none} It is unbounded in some samples.")
    elif np.ptp(values) <= 1e-12 * abs(values).max():
        section.warnings.append(f"{none} The scatter does not move it.")
    else:
        return True
    return False


def _indices(problem: Mapping[str, Any], values: Floats, seed: int) -> dict[str, dict[str, float]]:
    found = analyze(dict(problem), values, calc_second_order=False, seed=seed)
    return {
        path: {key: float(found[key][row]) + 0.0 for key in _COLUMNS}
        for row, path in enumerate(problem["names"])
    }
