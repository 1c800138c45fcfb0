"""Evaluate one design on many samples of its scatter, chunk by chunk."""

from collections.abc import Iterable, Sequence

import numpy as np

from spinward.arrays import Floats
from spinward.models.evaluation import Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.parallel import Workers
from spinward.studies.study import Design
from spinward.studies.uncertainty import Scatter, scattered

CHUNK = 4096


def sample(
    machine: Machine,
    design: Design,
    scatter: Scatter,
    outputs: Sequence[str],
    scores: Iterable[Floats],
    workers: Workers,
    bar: tuple[str, int],
) -> Evaluation:
    """The sampled inputs, then the outputs, for each row of each chunk of `scores`."""
    advance, parts = workers.bar(*bar), []
    for part in workers.map(_chunk, ((machine, design, scatter, outputs, s) for s in scores)):
        parts.append(part)
        advance(len(part.failed))
    return Evaluation(
        {name: np.concatenate([part.values[name] for part in parts]) for name in parts[0].values},
        np.concatenate([part.failed for part in parts]),
        np.concatenate([part.reasons for part in parts]),
    )


def _chunk(
    machine: Machine, design: Design, scatter: Scatter, outputs: Sequence[str], scores: Floats
) -> Evaluation:
    batch = scattered(machine, design, scatter, scores)
    result = evaluate_batch(batch, outputs)
    # Inputs are kept as drawn, also where the sample fails: they tell why.
    drawn = {path: batch[path] for path in scatter}
    return Evaluation(drawn | result.values | drawn, result.failed, result.reasons)
