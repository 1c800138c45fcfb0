"""Evaluate one design on many samples of its scatter, chunk by chunk."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from spinward.arrays import Floats, blank_texts
from spinward.models.evaluation import Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.design_variables import Variable, alike, at_points
from spinward.studies.problem.study import Design
from spinward.studies.uncertainty.joint_distribution import Scatter, scattered

CHUNK = 4096


def sampled(
    machine: Machine,
    design: Design,
    scatter: Scatter,
    outputs: Sequence[str],
    scores: Iterable[Floats],
    workers: Workers,
    bar: tuple[str, int],
    variables: Mapping[str, Variable] | None = None,
) -> Iterator[Evaluation]:
    """The sampled inputs, then the outputs, for each row of each chunk of `scores`.

    With `variables`, the first scores place each row within their ranges.
    """
    tasks = ((machine, design, variables or {}, scatter, outputs, each) for each in scores)
    advance = workers.bar(*bar)
    for part in workers.map(_chunk, tasks):
        advance(len(part.failed))
        yield part


def joined(chunks: Iterable[Evaluation]) -> Evaluation:
    parts = list(chunks)
    return Evaluation(
        {name: np.concatenate([part.values[name] for part in parts]) for name in parts[0].values},
        np.concatenate([part.failed for part in parts]),
        np.concatenate([part.reasons for part in parts]),
    )


def _chunk(
    machine: Machine,
    design: Design,
    variables: Mapping[str, Variable],
    scatter: Scatter,
    outputs: Sequence[str],
    scores: Floats,
) -> Evaluation:
    placed, scores = np.hsplit(scores, [len(variables)])
    designs, size = at_points(variables, ndtr(placed)), len(scores)
    values = {name: np.empty(size) for name in (*scatter, *outputs)}
    reasons = blank_texts(size)
    kept = {path: value for path, value in design.items() if path not in designs}
    for rows, chosen, numbers in alike(machine, designs, size):
        batch = scattered(chosen, {**kept, **numbers}, scatter, scores[rows])
        result = evaluate_batch(batch, outputs)
        reasons[rows] = result.reasons
        # Inputs are kept as drawn, also where the sample fails: they tell why.
        for name, column in (result.values | {path: batch[path] for path in scatter}).items():
            values[name][rows] = column
    return Evaluation(values, reasons != "", reasons)
