"""Measure many designs of a study, and turn that into costs and violations."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from spinward.arrays import Floats, chunks
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import Search
from spinward.studies.optimization.planning import RAREST
from spinward.studies.problem.constraints import violation
from spinward.studies.problem.design_variables import Designs, count, rows_of
from spinward.studies.problem.statistics import Measured, Sample, nominal, statistics
from spinward.studies.problem.study import Study
from spinward.studies.uncertainty.random_samples import sobol_scores, stream

_CHUNK = 25
_CHECK_FACTOR, _MOST_CHECK_SAMPLES = 16, 2**21


def check_size(size: int) -> int:
    """The samples with which a statistic is verified, if the search gave it `size`."""
    return min(size * _CHECK_FACTOR, _MOST_CHECK_SAMPLES)


def even_samples(study: Study, plan: Search, use: str, turn: int, errors: float) -> list[Sample]:
    """The samples behind means, standard deviations and quantiles: one for each size."""
    wanted = [each for each in plan.measures if each.statistic not in ("", "probability")]
    samples = []
    for size in sorted({plan.samples[each.name] for each in wanted}):
        measures = tuple(each for each in wanted if plan.samples[each.name] == size)
        scatter = study.scatter(name for each in measures for name in each.outputs)
        rows = check_size(size) if use == "check" else size
        scores = sobol_scores(rows, len(scatter), stream(study.seed, use, size + turn))
        samples.append(Sample(measures, scatter, scores, errors))
    return samples


def measure_designs(
    study: Study,
    designs: Designs,
    outputs: Sequence[str],
    samples: Sequence[Sample],
    workers: Workers,
    advance: Callable[[int], None] = lambda _: None,
) -> Measured:
    """With no columns, the design is the machine as its file has it."""
    size = count(designs)
    # Beside statistics, a design without scatter is little work, so more of those share a chunk.
    plain = list(chunks(size, _CHUNK * (2 if samples else 1)))
    work: list[Callable[..., Measured]] = [partial(nominal, outputs=outputs)] * len(plain)
    sampled = list(chunks(size if samples else 0, _CHUNK))
    work += [partial(statistics, samples=samples)] * len(sampled)
    tasks = (
        (function, study.machine, rows_of(designs, rows), rows.stop - rows.start)
        for function, rows in zip(work, plain + sampled, strict=True)
    )
    parts: list[Measured] = []
    for part in workers.map(_measured, tasks):
        parts.append(part)
        advance(len(part.reasons) * (not samples or len(parts) > len(plain)))
    found = Measured.join(parts[: len(plain)])
    if not samples:
        return found
    more = Measured.join(parts[len(plain) :])
    reasons = np.where(found.reasons == "", more.reasons, found.reasons)
    return Measured(found.estimates | more.estimates, reasons)


def _measured(function: Callable[..., Measured], *task: object) -> Measured:
    return function(*task)


def costs(plan: Search, found: Measured) -> Floats:
    """What to minimise. Lives and probabilities count by their logarithms."""
    columns = []
    for objective in plan.objectives:
        value, sign = found.column(1)[objective.measure.name], -1 if objective.maximize else 1
        if objective.measure.statistic == "probability":
            columns.append(np.log((1 - value if objective.maximize else value).clip(RAREST)))
        else:
            logarithmic = objective.measure.output.logarithmic
            columns.append(sign * (np.arcsinh(value) if logarithmic else value))
    return np.column_stack(columns)


def shortfalls(plan: Search, found: Measured) -> Floats:
    """(designs, requirements): 0 where one holds over the whole margin of error of its measures."""
    each = [violation(one, found.column(0), found.column(2)) for one in plan.requirements]
    return np.reshape(each, (len(each), len(found.reasons))).T


def violations(plan: Search, found: Measured) -> Floats:
    """By how much each design misses the requirements: 0 if it meets them, NaN if it failed."""
    return np.where(found.reasons == "", shortfalls(plan, found).sum(axis=1), np.nan)
