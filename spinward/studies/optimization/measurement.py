"""Measure many designs in parallel, on common random numbers."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from spinward.arrays import chunks
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import MeasurementPlan
from spinward.studies.problem.design_variables import Designs, design_count, rows_of
from spinward.studies.problem.expressions import Measure
from spinward.studies.problem.statistics import (
    CommonSample,
    Estimates,
    evaluate_nominal,
    evaluate_statistics,
)
from spinward.studies.problem.study import Study
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.random_samples import random_stream, sobol_scores

Progress = Callable[[int], None]
"""Advances a progress bar by some designs."""

_Evaluator = Callable[[Machine, Designs, int], Estimates]

_DESIGNS_PER_CHUNK = 25
_VERIFICATION_FACTOR = 16
_MOST_CHECK_SAMPLES = 2**21
_STANDARD_ERRORS_95 = 1.96


def no_progress(designs: int) -> None:
    """The `Progress` of work that has no bar."""


def scatter_behind(study: Study, measures: Sequence[Measure]) -> Scatter:
    """The distributions of the uncertain inputs that bear on some measures."""
    return study.scatter(name for measure in measures for name in measure.outputs)


def verification_sample_size(search_sample_size: int) -> int:
    """The size of the sample on which a mean, a standard deviation or a quantile is verified."""
    return min(search_sample_size * _VERIFICATION_FACTOR, _MOST_CHECK_SAMPLES)


def search_samples(
    study: Study, plan: MeasurementPlan, stage: int, standard_errors: float
) -> list[CommonSample]:
    """The common random numbers behind the moments and quantiles, in one stage of a search.

    Parameters
    ----------
    stage
        From 0. Each has its own random numbers.
    standard_errors
        How far each estimate's interval reaches to either side.

    Returns
    -------
    A sample of Sobol' points for each sample size in the plan.
    """
    samples = []
    for size, measures in _group_by_sample_size(plan):
        scatter = scatter_behind(study, measures)
        scores = sobol_scores(size, len(scatter), random_stream(study.seed, "common", size + stage))
        samples.append(CommonSample(measures, scatter, scores, standard_errors))
    return samples


def verification_samples(
    study: Study, plan: MeasurementPlan, round_number: int
) -> list[CommonSample]:
    """As `search_samples`, but larger, fresh in each round, and with 95 % intervals."""
    samples = []
    for size, measures in _group_by_sample_size(plan):
        scatter = scatter_behind(study, measures)
        random = random_stream(study.seed, "check", size + round_number)
        scores = sobol_scores(verification_sample_size(size), len(scatter), random)
        samples.append(CommonSample(measures, scatter, scores, _STANDARD_ERRORS_95))
    return samples


def measure_designs(
    study: Study,
    designs: Designs,
    nominal_outputs: Sequence[str],
    samples: Sequence[CommonSample],
    workers: Workers,
    progress: Progress = no_progress,
) -> Estimates:
    """Evaluate designs without scatter, and on each of some samples.

    Parameters
    ----------
    designs
        A column for each input that varies, in SI. With none, the design is the machine itself.
    nominal_outputs
        The names of the outputs to evaluate without scatter.
    samples
        Every design gets the statistics of each.

    Returns
    -------
    Those outputs and statistics, and why a design failed.
    """
    count = design_count(designs)
    # Beside statistics, a design without scatter is little work, so more of those share a chunk.
    nominal_chunk_size = 2 * _DESIGNS_PER_CHUNK if samples else _DESIGNS_PER_CHUNK
    work: list[tuple[_Evaluator, slice]] = []
    for rows in chunks(count, nominal_chunk_size):
        work.append((partial(evaluate_nominal, outputs=nominal_outputs), rows))
    nominal_chunk_count = len(work)
    if samples:
        for rows in chunks(count, _DESIGNS_PER_CHUNK):
            work.append((partial(evaluate_statistics, samples=samples), rows))

    # Both sorts of chunk go through one map, so that no worker waits between them.
    tasks = (
        (evaluator, study.machine, rows_of(designs, rows), rows.stop - rows.start)
        for evaluator, rows in work
    )
    parts = []
    for index, part in enumerate(workers.map(_evaluate_chunk, tasks)):
        parts.append(part)
        if not samples or index >= nominal_chunk_count:
            progress(len(part.reasons))

    nominal = Estimates.join(parts[:nominal_chunk_count])
    if not samples:
        return nominal
    return merge_estimates(nominal, Estimates.join(parts[nominal_chunk_count:]))


def merge_estimates(nominal: Estimates, sampled: Estimates) -> Estimates:
    """The measures of both, for the same designs. A failure without scatter is named first."""
    reasons = np.where(nominal.reasons == "", sampled.reasons, nominal.reasons)
    return Estimates(nominal.estimates | sampled.estimates, reasons)


def _evaluate_chunk(
    evaluator: _Evaluator, machine: Machine, designs: Designs, count: int
) -> Estimates:
    return evaluator(machine, designs, count)


def _group_by_sample_size(plan: MeasurementPlan) -> Iterator[tuple[int, tuple[Measure, ...]]]:
    """Each sample size, the smallest first, with the moments and quantiles that have it."""
    groups: dict[int, list[Measure]] = {}
    for measure in plan.moments_and_quantiles:
        groups.setdefault(plan.sample_sizes[measure.name], []).append(measure)
    for size in sorted(groups):
        yield size, tuple(groups[size])
