"""Probabilities in a search: one weighted sample for all designs, and fresh runs to verify them.

A few designs show where failures lie. The sample is drawn there, so that a few thousand points see
one in a billion, and since every design meets the same points, their estimates differ smoothly.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from spinward.arrays import Floats
from spinward.models.evaluation import Evaluation
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import Search, Tail
from spinward.studies.problem.failure_event import Trials
from spinward.studies.problem.statistics import Sample
from spinward.studies.problem.study import Design, Study
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.random_samples import stream
from spinward.studies.uncertainty.rare_events.estimators import Estimate
from spinward.studies.uncertainty.rare_events.gaussian_mixture import Mixture, blend, centred
from spinward.studies.uncertainty.rare_events.importance_sampling import explore, widened
from spinward.studies.uncertainty.rare_events.method_selection import first_descent, probability

_BLOCKS, _LEARNING = 16, 32_000
# An event as likely as this lies in no particular direction.
_COMMON = 0.3
# Room for the verification, in its standard errors: two for its interval, and one for chance.
_ROOM = 3
# A design of which this share cannot be evaluated has failed, whatever its limit allows.
MOSTLY = 0.5


@dataclass(frozen=True)
class Weighted(Sample):
    """The sample of one probability. `room` widens each estimate by a share of itself."""

    tail: Tail
    weights: Floats
    room: float

    def estimates(self, result: Evaluation) -> dict[str, Floats] | None:
        if (self.weights * result.failed).mean() > MOSTLY:
            return None
        counted = self.weights * self.tail.failure.happens(result)
        # Each block of a Sobol' sequence is balanced by itself, so the blocks act as replicates.
        blocks = counted.reshape(_BLOCKS, -1).mean(axis=1)
        value, error = min(blocks.mean(), 1.0), blocks.std(ddof=1) / np.sqrt(_BLOCKS)
        half = self.errors * error + self.room * min(value, 1 - value)
        return {self.tail.measure.name: as_asked(self.tail, value - half, value, value + half)}


def as_asked(tail: Tail, low: float, value: float, high: float) -> Floats:
    """An estimate of the unwanted side, as one of the probability that the study names."""
    found = np.array([low, value, high]).clip(0, 1)
    return 1 - found[::-1] if tail.failure.opposite else found


def weighted_sample(
    study: Study,
    plan: Search,
    tail: Tail,
    teachers: Sequence[Design],
    stage: int,
    caution: float,
    workers: Workers,
) -> Weighted:
    """A sample around the failure regions that the `teachers` have."""
    scatter, key = study.scatter(tail.failure.outputs), (stage, plan.tails.index(tail))
    is_objective = any(each.measure == tail.measure for each in plan.objectives)
    parts = [(0.1, centred(len(scatter)))]
    if is_objective or (tail.limit or 0) < _COMMON:
        tasks = (
            (study.machine, design, scatter, tail, stream(study.seed, "regions", *key, number))
            for number, design in enumerate(teachers, start=1)
        )
        learnt = [pair for pair in workers.map(_learn, tasks) if pair]
        mixtures = [each for pair in learnt for each in pair[: 1 + is_objective]]
        mixtures = mixtures or [centred(len(scatter), (1.5, 2.0, 3.0))]
        parts += [(0.9 / len(mixtures), each) for each in mixtures]
    mixture, random = blend(parts), stream(study.seed, "regions", *key, 0)
    scores = mixture.draw("sobol", plan.samples[tail.measure.name], random)
    room = caution * _ROOM * plan.table.cov
    return Weighted((tail.measure,), scatter, scores, caution, tail, mixture.weights(scores), room)


def _learn(
    machine: Machine, design: Design, scatter: Scatter, tail: Tail, random: np.random.Generator
) -> tuple[Mixture, Mixture] | None:
    """A design's mixture, moved to where it would lie for a design on the limit; and as it is."""
    event = Trials(machine, design, scatter, tail.failure, _LEARNING).event
    descent = first_descent(event, random)
    if descent.probability > _COMMON:
        return None
    if (regions := explore(event, descent, widened(event, random), random)) is None:
        return None
    own = min(max(regions.probability, 1e-300), _COMMON)
    stretch = np.clip(ndtri(min(tail.limit or own, _COMMON)) / ndtri(own), 0.1, 4)
    return replace(regions.mixture, means=stretch * regions.mixture.means), regions.mixture


def verify(
    machine: Machine,
    design: Design,
    scatter: Scatter,
    tail: Tail,
    cov: float,
    budget: int,
    random: np.random.Generator,
) -> tuple[Estimate, str]:
    """An estimate that owes nothing to the search, and why any sample was unsolved."""
    trials = Trials(machine, design, scatter, tail.failure, budget)
    # Against a limit near 1, what counts is the precision of what is left.
    cov *= min(1, 1 / (tail.limit or 0.5) - 1)
    return probability(trials.event, "auto", cov, "sobol", random), trials.reason
