"""Monte Carlo samples of the rotor's life and of breaches of the shell.

Both are evaluated on the same independent samples, so that their joint event can be counted.
A sample that cannot be evaluated counts as a rotor that fails at once, and as a breach.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from spinward.arrays import Bools, Floats, Ints, chunks
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Design
from spinward.studies.shell.paths import LIFE, MARGIN
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.uncertainty.joint_distribution import Scatter, drawn_paths, sample_design
from spinward.studies.uncertainty.random_samples import chunk_scores

BOUND_CONFIDENCE = 0.95
"""The one-sided confidence with which sampling must show that a limit is kept."""

LIFE_SAMPLES_FAILED = CaveatType(
    "shell-life-samples-failed",
    Severity.CAUTION,
    "Some sampled lives could not be evaluated, and count as 0 in the retirement limit.",
)

# By default there are enough samples to expect this many events at each allowed probability.
_EXPECTED_BREACHES = 100
_EXPECTED_EARLY_FAILURES = 1000
_EXPECTED_JOINT_EVENTS = 100
_LEAST_SAMPLES = 2e5
_MOST_SAMPLES = 1e7

_CHUNK_SIZE = 2**15


@dataclass(frozen=True)
class Population:
    """The machines that are built to a design, which differ by the scatter of their inputs.

    A sample is a row of independent standard normal *scores*, one for each input in `scatter`.
    If it `is_one_case` of several, that also has the inputs which only the others have.
    """

    machine: Machine
    design: Design
    scatter: Scatter
    seed: int
    is_one_case: bool = False

    def score_chunks(self, samples: int) -> Iterator[Floats]:
        """The scores of the first so many samples, in chunks of (samples, uncertain inputs)."""
        return chunk_scores(self.seed, "shell", samples, len(self.scatter), _CHUNK_SIZE)

    def draw(self, scores: Floats) -> Batch:
        """A machine for each row of `scores`."""
        only = drawn_paths(self.machine, self.scatter) if self.is_one_case else None
        return sample_design(self.machine, self.design, self.scatter, scores, only)

    def with_shell(self, shell: Candidate, scores: Floats, machines: Batch) -> Batch:
        """Put a shell on the `machines` that `draw` gave for these `scores`.

        Only the shell's own inputs are drawn again, so all candidates share the rest of the work.
        """
        scatter = self.scatter.having(shell.scatter)
        shells = sample_design(shell.machine, shell.inputs, scatter, scores, only=shell.inputs)
        return Batch(shell.machine, machines.columns | shells.columns, len(scores))


@dataclass(frozen=True)
class BreachCounts:
    """How often each shell was breached. The arrays are (shells,).

    Attributes
    ----------
    breaches
        Among the first `breach_samples`. It includes `unsolved`.
    unsolved
        How many of those samples could not be evaluated.
    joint_events
        Among all `life_samples`, those that both fail before retirement and breach the shell.
    failure_reason
        Why one unsolved sample failed. Empty if no shell failed in only some of its samples.
    """

    breaches: Ints
    unsolved: Ints
    breach_samples: int
    joint_events: Ints
    life_samples: int
    failure_reason: str


def breach_sample_size(plan: ShellPlan) -> int:
    """The number of samples behind each breach probability."""
    if plan.samples:
        return plan.samples
    needed = max(_EXPECTED_BREACHES / plan.allowed_breach_probability, _LEAST_SAMPLES)
    return round(min(needed, _MOST_SAMPLES))


def life_sample_size(plan: ShellPlan) -> int:
    """The number of sampled lives. It is at least `breach_sample_size`."""
    if plan.samples:
        return plan.samples
    needed = max(
        _EXPECTED_EARLY_FAILURES / plan.failure_probability,
        _EXPECTED_JOINT_EVENTS / plan.risk,
        breach_sample_size(plan),
    )
    return round(min(needed, _MOST_SAMPLES))


def sample_lives(
    population: Population, samples: int, workers: Workers, title: str = "Lives"
) -> tuple[Floats, list[Caveat]]:
    """Evaluate the rotor's life for the first so many samples.

    Returns
    -------
    The lives in runs, (samples,), with 0 where one could not be evaluated, and a warning of that.
    """
    advance = workers.progress_bar(title, samples)
    tasks = ((population, scores) for scores in population.score_chunks(samples))
    life_chunks = []
    reasons = []
    for chunk_lives, reason in workers.map(_lives_in_chunk, tasks):
        life_chunks.append(chunk_lives)
        reasons.append(reason)
        advance(len(chunk_lives))
    lives = np.concatenate(life_chunks)

    caveats = []
    unsolved = np.isnan(lives).sum()
    if unsolved:
        text = (
            f"{unsolved:,} of {len(lives):,} sampled lives could not be evaluated, and count as 0. "
            f"One reason: {max(reasons)}"
        )
        caveats.append(LIFE_SAMPLES_FAILED(text, [LIFE]))
    return np.nan_to_num(lives), caveats


def _lives_in_chunk(population: Population, scores: Floats) -> tuple[Floats, str]:
    """Each sample's life, NaN where it failed, and the reason of one that did."""
    result = evaluate_batch(population.draw(scores), [LIFE])
    return result.values[LIFE], max(result.reasons[result.failed], default="")


def count_breaches(
    population: Population,
    shells: Sequence[Candidate],
    breach_samples: int,
    fails_early: Bools,
    workers: Workers,
) -> BreachCounts:
    """Count each shell's breaches, for the accident basis and for the risk basis.

    Parameters
    ----------
    population, shells
        Every shell is put on the same samples of the population.
    breach_samples
        The accident basis counts the breaches among the first so many samples.
    fails_early
        Whether each sample's rotor fails before it is retired, (life samples,). There are at least
        `breach_samples`. Of the further ones, only those that fail early are evaluated: no other
        can be a joint event.
    workers
        They evaluate the chunks.
    """
    life_samples = len(fails_early)
    chunk_rows = list(chunks(life_samples, _CHUNK_SIZE))

    def tasks() -> Iterator[tuple[Population, Sequence[Candidate], Floats, Bools, Bools]]:
        for rows, scores in zip(chunk_rows, population.score_chunks(life_samples), strict=True):
            is_breach_sample = np.arange(rows.start, rows.stop) < breach_samples
            is_early = fails_early[rows]
            needed = is_breach_sample | is_early
            yield population, shells, scores[needed], is_breach_sample[needed], is_early[needed]

    advance = workers.progress_bar("Shells", life_samples)
    totals = np.zeros((3, len(shells)), dtype=int)
    reasons = []
    results = workers.map(_breaches_in_chunk, tasks())
    for rows, (counts, reason) in zip(chunk_rows, results, strict=True):
        totals += counts
        reasons.append(reason)
        advance(rows.stop - rows.start)
    breaches, unsolved, joint_events = totals
    return BreachCounts(
        breaches=breaches,
        unsolved=unsolved,
        breach_samples=breach_samples,
        joint_events=joint_events,
        life_samples=life_samples,
        failure_reason=max(reasons),
    )


def _breaches_in_chunk(
    population: Population,
    shells: Sequence[Candidate],
    scores: Floats,
    is_breach_sample: Bools,
    fails_early: Bools,
) -> tuple[Ints, str]:
    """Breaches, unsolved samples and joint events, as (3, shells), and why one sample failed."""
    counts = np.zeros((3, len(shells)), dtype=int)
    reason = ""
    if len(scores) == 0:
        return counts, reason
    breaches, unsolved, joint_events = counts
    machines = population.draw(scores)
    for index, shell in enumerate(shells):
        result = evaluate_batch(population.with_shell(shell, scores, machines), [MARGIN])
        is_breached = result.failed | (result.values[MARGIN] < 1)
        breaches[index] = (is_breached & is_breach_sample).sum()
        unsolved[index] = (result.failed & is_breach_sample).sum()
        joint_events[index] = (is_breached & fails_early).sum()
        # A shell that fails in every sample cannot be built, and its own row gives the reason.
        if not reason and result.failed.any() and not result.failed.all():
            reason = result.reasons[result.failed][0]
    return counts, reason


def probability_upper_bound(events: Ints, samples: int) -> Floats:
    """The one-sided 95 % upper bound of a sampled probability, by Clopper and Pearson.

    For k events in n samples, it is the 95 % quantile of the distribution Beta(k + 1, n − k).
    So it is above 0 even where no event was seen.

    Parameters
    ----------
    events
        The counts k, of any shape.
    samples
        The number n of independent samples.

    Returns
    -------
    The bounds, in the shape of `events`. They are 1 where every sample was an event.
    """
    non_events = np.maximum(samples - events, 1)
    bound = betaincinv(events + 1, non_events, BOUND_CONFIDENCE)
    return np.where(events < samples, bound, 1.0)
