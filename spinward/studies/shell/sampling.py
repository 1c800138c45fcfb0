"""Lives and breaches on the same independent samples, so that their joint event can be counted.

A sample that cannot be evaluated counts as a rotor that fails at once, and as a breach.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from spinward.arrays import Bools, Floats, Ints, chunks
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Design
from spinward.studies.shell.plan import Candidate
from spinward.studies.uncertainty.joint_distribution import Scatter, scattered
from spinward.studies.uncertainty.random_samples import chunk_scores

# The one-sided confidence with which sampling must show that a limit is kept.
SURE = 0.95
LIFE, MARGIN = "life.cycles", "containment.margin"

_CHUNK = 2**15


@dataclass(frozen=True)
class Population:
    """The machines that are built to a design."""

    machine: Machine
    design: Design
    scatter: Scatter
    seed: int

    def scores(self, count: int) -> Iterator[Floats]:
        return chunk_scores(self.seed, "shell", count, len(self.scatter), _CHUNK)

    def batch(self, scores: Floats) -> Batch:
        return scattered(self.machine, self.design, self.scatter, scores)

    def with_shell(self, shell: Candidate, scores: Floats, drawn: Batch) -> Batch:
        """The machines that were `drawn` from these scores, each in a shell of this kind."""
        scatter = self.scatter.having(shell.scatter)
        changed = scattered(shell.machine, shell.inputs, scatter, scores, only=shell.inputs)
        return Batch(shell.machine, drawn.columns | changed.columns, len(scores))


@dataclass(frozen=True)
class Counts:
    """For each shell: its `breaches`, those among them that were `unsolved`, and `joint` events."""

    breaches: Ints
    unsolved: Ints
    joint: Ints
    reason: str


def lives(machines: Population, count: int, workers: Workers) -> tuple[Floats, str]:
    """The life of each sample, NaN where it failed, and why the first such one did."""
    advance, parts = workers.bar("Lives", count), []
    for part in workers.map(_lives, ((machines, each) for each in machines.scores(count))):
        parts.append(part)
        advance(len(part[0]))
    return np.concatenate([part[0] for part in parts]), max(part[1] for part in parts)


def _lives(machines: Population, scores: Floats) -> tuple[Floats, str]:
    result = evaluate_batch(machines.batch(scores), [LIFE])
    return result.values[LIFE], max(result.reasons[result.failed], default="")


def breaches(
    machines: Population, shells: Sequence[Candidate], count: int, early: Bools, workers: Workers
) -> Counts:
    """Breaches among the first `count` samples, and among all those that fail `early`."""
    advance, parts = workers.bar("Shells", len(early)), []

    def tasks() -> Iterator[tuple[Population, Sequence[Candidate], Floats, Bools, Bools]]:
        for rows, scores in zip(
            chunks(len(early), _CHUNK), machines.scores(len(early)), strict=True
        ):
            counted = np.arange(rows.start, rows.stop) < count
            needed = counted | early[rows]
            yield machines, shells, scores[needed], counted[needed], early[rows][needed]

    for rows, part in zip(chunks(len(early), _CHUNK), workers.map(_breaches, tasks()), strict=True):
        parts.append(part)
        advance(rows.stop - rows.start)
    breached, unsolved, joint = np.sum([part[0] for part in parts], axis=0).T
    return Counts(breached, unsolved, joint, max(part[1] for part in parts))


def _breaches(
    machines: Population, shells: Sequence[Candidate], scores: Floats, counted: Bools, early: Bools
) -> tuple[Ints, str]:
    counts, drawn, reason = np.zeros((len(shells), 3), int), machines.batch(scores), ""
    for row, shell in enumerate(shells if len(scores) else ()):
        result = evaluate_batch(machines.with_shell(shell, scores, drawn), [MARGIN])
        through = result.failed | (result.values[MARGIN] < 1)
        counts[row] = [
            e.sum() for e in (through & counted, result.failed & counted, through & early)
        ]
        if result.failed.any() and not result.failed.all():
            reason = reason or result.reasons[result.failed][0]
    return counts, reason


def upper_bound(events: Ints, samples: int) -> Floats:
    """Clopper and Pearson's bound on a probability. It is above 0 where no event was seen."""
    bound = betaincinv(events + 1, np.maximum(samples - events, 1), SURE)
    return np.where(events < samples, bound, 1.0)
