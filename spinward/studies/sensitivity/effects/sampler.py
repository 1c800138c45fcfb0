"""Evaluate one design at the same scores, with one input changed at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from spinward.arrays import Floats, chunks
from spinward.models.batch import Batch
from spinward.models.case_names import split_case
from spinward.models.evaluation import Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.propagation import CHUNK, join_evaluations
from spinward.studies.problem.study import Design
from spinward.studies.uncertainty.changed_moments import ChangedMoments
from spinward.studies.uncertainty.distributions import ByMoments, WeakestLink
from spinward.studies.uncertainty.joint_distribution import Scatter, sample_design

_NO_SCATTER = ByMoments("normal", std=0.0)
# So few evaluations are not worth a worker or a checkpoint.
_FEWEST_FOR_WORKERS = 128


@dataclass(frozen=True)
class Change:
    """Other moments for the input at `path`, as in `ChangedMoments`, or other design `settings`."""

    path: str = ""
    growth: float = 0.0
    shift: float = 0.0
    spread: float = 1.0
    settings: Mapping[str, float | str] = field(default_factory=dict)


UNCHANGED = Change()

Trial = tuple[Floats, Sequence[Change]]
"""Scores of shape (samples, uncertain inputs), and the changes under which to evaluate them."""


@dataclass(frozen=True)
class Subject:
    """A design under its scatter.

    Attributes
    ----------
    exact_inputs
        The inputs without scatter that a `Change` may name.
    """

    machine: Machine
    design: Design
    scatter: Scatter
    exact_inputs: tuple[str, ...]
    outputs: tuple[str, ...]


class Sampler:
    """Evaluates a `subject` in fixed chunks, and counts its `evaluations`."""

    def __init__(self, subject: Subject, workers: Workers) -> None:
        self.subject = subject
        self.evaluations = 0
        self._workers = workers

    @property
    def inputs(self) -> int:
        """The number of scores in a sample."""
        return len(self.subject.scatter)

    def at(self, scores: Floats, change: Change = UNCHANGED) -> Evaluation:
        """The outputs at some scores."""
        return self.run([(scores, [change])])[0][0]

    def run(self, trials: Sequence[Trial]) -> list[list[Evaluation]]:
        """For each trial, the outputs under each of its changes."""
        tasks = []
        owners = []
        for number, (scores, changes) in enumerate(trials):
            for rows in chunks(len(scores), CHUNK):
                changes_at_once = CHUNK // (rows.stop - rows.start)
                for group in chunks(len(changes), changes_at_once):
                    tasks.append((self.subject, scores[rows], list(changes[group])))
                    owners.append((number, group.start))
        count = sum(len(scores) * len(changes) for scores, changes in trials)
        self.evaluations += count
        if count < _FEWEST_FOR_WORKERS:
            results = [_evaluate_chunk(*task) for task in tasks]
        else:
            results = list(self._workers.map(_evaluate_chunk, tasks))

        pieces: list[list[list[Evaluation]]] = [[[] for _ in changes] for _, changes in trials]
        for (number, first), evaluations in zip(owners, results, strict=True):
            for position, evaluation in enumerate(evaluations, start=first):
                pieces[number][position].append(evaluation)
        return [[join_evaluations(parts) for parts in of_trial] for of_trial in pieces]


def _evaluate_chunk(subject: Subject, scores: Floats, changes: list[Change]) -> list[Evaluation]:
    """The changes share one call of the models, unless they differ in a choice or a column."""
    size = len(scores)
    scatter = subject.scatter.having(dict.fromkeys(subject.exact_inputs, _NO_SCATTER))
    scores = np.hstack([scores, np.zeros((size, len(subject.exact_inputs)))])
    drawn: dict[tuple[str, bytes], Floats] = {}
    batches = [_changed_batch(subject, scatter, scores, change, drawn) for change in changes]
    evaluations = []
    for _, alike in groupby(batches, lambda batch: (batch.machine.choices, list(batch.columns))):
        result = evaluate_batch(Batch.joined(list(alike)), subject.outputs)
        evaluations += [result.take(rows) for rows in chunks(len(result.failed), size)]
    return evaluations


def _changed_batch(
    subject: Subject,
    scatter: Scatter,
    scores: Floats,
    change: Change,
    drawn: dict[tuple[str, bytes], Floats],
) -> Batch:
    """`drawn` keeps the values of the inputs that are not changed, for the next change."""
    design = {**subject.design, **change.settings}
    if not change.path:
        return sample_design(subject.machine, design, scatter, scores, None, drawn)
    original = scatter[change.path]
    changed = ChangedMoments(original, change.growth, change.shift, change.spread)
    if isinstance(original, WeakestLink):
        # Its centre is the number of parts, which only the original knows to ask for.
        batch = sample_design(subject.machine, design, scatter, scores, None, drawn)
        names = [name for name in batch.columns if _is_column_of(name, change.path)]
        moved = {name: change.shift + change.spread * batch.columns[name] for name in names}
        return Batch(batch.machine, batch.columns | moved, batch.size)
    others = {key: values for key, values in drawn.items() if key[0] != change.path}
    changed_scatter = replace(scatter, inputs={**scatter.inputs, change.path: changed})
    batch = sample_design(subject.machine, design, changed_scatter, scores, None, others)
    drawn.update({key: values for key, values in others.items() if key[0] != change.path})
    return batch


def _is_column_of(name: str, path: str) -> bool:
    return split_case(name)[1] == path
