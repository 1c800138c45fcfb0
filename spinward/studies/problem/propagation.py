"""Uncertainty propagation: evaluate one design on many samples of its scatter, chunk by chunk."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from spinward.arrays import Floats, blank_texts
from spinward.models.evaluation import Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.design_variables import Variable, at_points, group_by_choices
from spinward.studies.problem.study import Design
from spinward.studies.uncertainty.joint_distribution import Scatter, sample_design

CHUNK = 4096
"""The usual number of samples in a chunk."""


def evaluate_samples(
    machine: Machine,
    design: Design,
    scatter: Scatter,
    outputs: Sequence[str],
    scores: Iterable[Floats],
    workers: Workers,
    bar: tuple[str, int],
    variables: Mapping[str, Variable] | None = None,
    with_inputs: bool = True,
) -> Iterator[Evaluation]:
    """Evaluate a design on samples of its uncertain inputs.

    Parameters
    ----------
    scores
        Chunks of independent standard normal scores, each of shape (samples, variables + inputs).
    bar
        The title of the progress bar, and the number of samples.
    variables
        Design variables to sample too. The first columns of the scores place them in their ranges.
    with_inputs
        False leaves the sampled inputs out of the chunks, and so out of their checkpoints.

    Yields
    ------
    For each chunk, the sampled inputs and then the `outputs`, in SI.
    """
    shared = (machine, design, variables or {}, scatter, outputs, with_inputs)
    tasks = ((*shared, chunk) for chunk in scores)
    advance = workers.progress_bar(*bar)
    for evaluation in workers.map(_evaluate_chunk, tasks):
        advance(len(evaluation.failed))
        yield evaluation


def join_evaluations(chunks: Iterable[Evaluation]) -> Evaluation:
    """The chunks as one evaluation, in order."""
    parts = list(chunks)
    values = {}
    for name in parts[0].values:
        values[name] = np.concatenate([part.values[name] for part in parts])
    failed = np.concatenate([part.failed for part in parts])
    reasons = np.concatenate([part.reasons for part in parts])
    return Evaluation(values, failed, reasons)


def _evaluate_chunk(
    machine: Machine,
    design: Design,
    variables: Mapping[str, Variable],
    scatter: Scatter,
    outputs: Sequence[str],
    with_inputs: bool,
    scores: Floats,
) -> Evaluation:
    size = len(scores)
    variable_scores, scatter_scores = np.hsplit(scores, [len(variables)])
    designs = at_points(variables, ndtr(variable_scores))
    fixed = {path: value for path, value in design.items() if path not in designs}
    inputs = list(scatter) if with_inputs else []
    values = {name: np.empty(size) for name in (*inputs, *outputs)}
    reasons = blank_texts(size)
    for rows, variant, numbers in group_by_choices(machine, designs, size):
        batch = sample_design(variant, {**fixed, **numbers}, scatter, scatter_scores[rows])
        result = evaluate_batch(batch, outputs)
        reasons[rows] = result.reasons
        for name, column in result.values.items():
            values[name][rows] = column
        # Inputs are kept as drawn, also where the sample fails: they tell why.
        for path in inputs:
            values[path][rows] = batch[path]
    return Evaluation(values, reasons != "", reasons)
