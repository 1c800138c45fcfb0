"""One design's life under the scatter of its parts, new or after some runs."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, chunks
from spinward.errors import SolveError
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch, find_outputs
from spinward.models.life import rotor
from spinward.studies.monte_carlo.sample_statistics import failure_cause_shares
from spinward.studies.uncertainty.joint_distribution import Uncertainty, sample_design
from spinward.studies.uncertainty.random_samples import random_stream, sobol_scores

ROTOR_LIFE = "life.cycles"
MACHINE_LIFE = "life.machine_cycles"
LIVES = (ROTOR_LIFE, MACHINE_LIFE)

LEVELS = {"B1": 0.01, "B10": 0.1, "median": 0.5}
"""The share of a population that has failed by each named life."""

POPULATION_SIZE = 2**14

# Machines times kinds of logged run that are evaluated at once, which bounds the memory.
_CHUNK_ENTRIES = 2**20


class Lifetime(TypedDict):
    """A life in runs, and in s of running and of service. A time that is unknown is NaN."""

    cycles: float
    running_time: float
    service_time: float


class LifeQuantiles(TypedDict):
    """The lives by which 1 %, 10 % and half have failed, and the life of median parts."""

    B1: Lifetime
    B10: Lifetime
    median: Lifetime
    without_scatter: Lifetime


class LifeDistribution(LifeQuantiles):
    """The quantiles of a life, and how often each of its `causes`, by output name, ends it."""

    causes: Mapping[str, Mapping[str, float]]


class RemainingLife(LifeQuantiles):
    """The life that is left after `logged_runs`, which have `used` a share of a median life."""

    logged_runs: float
    used: float


def sample_population(design: Batch, lives: Sequence[str], size: int = POPULATION_SIZE) -> Batch:
    """Machines that are built exactly to a design, and differ only by the scatter of their lives.

    Parameters
    ----------
    design
        A batch of one.
    lives
        The names of the outputs whose scatter to sample.
    size
        The number of machines, a power of two.

    Returns
    -------
    A batch from a Sobol' sequence with a fixed seed, so it is the same on every call.
    """
    scatter = Uncertainty().affecting(design, lives)
    scores = sobol_scores(size, len(scatter), random_stream(1, "life"))
    settings = {path: column[0] for path, column in design.columns.items()}
    return sample_design(design.machine, settings, scatter, scores)


def life_distributions(design: Batch, lives: Sequence[str]) -> dict[str, LifeDistribution]:
    """The quantiles of each life under the scatter of the parts, and what ends it.

    Parameters
    ----------
    design
        A batch of one.
    lives
        Some of `LIVES`.

    Returns
    -------
    The distribution of each, by its name.

    Raises
    ------
    SolveError
        If the design, or any machine of its population, cannot be evaluated.
    """
    distributions: dict[str, LifeDistribution] = {}
    for name, output in find_outputs(design, lives).items():
        nominal = evaluate_batch(design, [name])
        sampled = evaluate_batch(sample_population(design, [name]), [name, *output.causes])
        if nominal.failed[0] or sampled.failed.any():
            raise SolveError(nominal.reasons[0] or sampled.failures("samples"))
        quantiles = _life_quantiles(design, nominal.values[name][0], sampled.values[name])
        causes = failure_cause_shares({cause: sampled.values[cause] for cause in output.causes})
        distributions[name] = {**quantiles, "causes": causes}
    return distributions


def remaining_life(design: Batch, past_runs: duty.Runs) -> RemainingLife:
    """The rotor's further life under the machine's duty, by linear summation of damage.

    The distribution is not conditioned on survival: having come through the past runs earns the
    rotor no credit.

    Parameters
    ----------
    design
        A batch of one.
    past_runs
        The runs that it has made, whose weights are their counts.

    Returns
    -------
    The quantiles of what is left, and the share of a median life that is used.
    """
    population = sample_population(design, [ROTOR_LIFE])
    future_runs = design.once(duty.build_runs)
    chunk_size = max(1, _CHUNK_ENTRIES // len(past_runs.weight))
    with np.errstate(all="ignore"):
        sampled_cycles = [
            rotor.runs_to_failure(population.take(rows), future_runs, past_runs)
            for rows in chunks(population.size, chunk_size)
        ]
        cycles_left = rotor.runs_to_failure(design, future_runs, past_runs)[0]
        cycles_when_new = rotor.runs_to_failure(design, future_runs)[0]
        used = 1 - cycles_left / cycles_when_new if cycles_when_new else 1.0
    return {
        "logged_runs": past_runs.weight.sum(),
        "used": max(used, 0.0),
        **_life_quantiles(design, cycles_left, np.concatenate(sampled_cycles)),
    }


def _life_quantiles(design: Batch, nominal_cycles: float, sampled_cycles: Floats) -> LifeQuantiles:
    if np.isnan(sampled_cycles).any():
        raise SolveError("The life is undefined for some parts.")

    def life_at(level: str) -> Lifetime:
        cycles = np.quantile(sampled_cycles, LEVELS[level], method="inverted_cdf")
        return _lifetime(design, float(cycles))

    return LifeQuantiles(
        B1=life_at("B1"),
        B10=life_at("B10"),
        median=life_at("median"),
        without_scatter=_lifetime(design, float(nominal_cycles)),
    )


def _lifetime(design: Batch, cycles: float) -> Lifetime:
    """A number of runs, with the times that they take. None exceeds the longest life."""
    run_duration = float(design.once(duty.build_runs).mean_duration[0])
    run_interval = np.nan
    if "operation.runs_per_year" in design:
        run_interval = float(u.YEARS.factor / design["operation.runs_per_year"][0])
    return Lifetime(
        cycles=min(cycles, rotor.LONGEST_LIFE),
        running_time=min(cycles * run_duration, rotor.LONGEST_LIFE),
        service_time=min(cycles * run_interval, rotor.LONGEST_LIFE),
    )
