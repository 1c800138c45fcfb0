"""The cases of life scatter, and the sampled lives and thicknesses that both bases rest on."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch, find_outputs, one_design
from spinward.models.life.rotor import LONGEST_LIFE
from spinward.models.model import Score
from spinward.studies.shell.paths import LIFE, MASS, REQUIRED_THICKNESS, THICKNESS
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.sampling import Population
from spinward.studies.shell.summary import (
    HALF_SCATTER,
    MORE_SCATTER,
    NO_SCATTER,
    STATED_SCATTER,
    UNLIMITED_TESTS,
)
from spinward.studies.uncertainty.distributions import ByMoments
from spinward.studies.uncertainty.random_samples import power_of_two, random_stream, sobol_scores

ENDLESS_LIFE = 0.999 * LONGEST_LIFE
"""A life above this many runs is the life model's cap, which stands for no failure at all."""

_SAMPLES_IN_TAIL = 40
_LEAST_SAMPLES = 2**14
_MOST_SAMPLES = 2**20
# This name seeds the random numbers, so another would change the results.
_STREAM = "worth"
# In m. It keeps a division by a sampled thickness finite.
_THINNEST = 1e-300


@dataclass(frozen=True)
class ScatterCase:
    """What further fatigue tests might show.

    Attributes
    ----------
    name
        Its stored key and its label.
    scatter_factor
        It multiplies the scores that carry the scatter of life between parts.
    exact_fit
        Whether the fitted life laws count as exact, as after unlimited tests.
    """

    name: str
    scatter_factor: float
    exact_fit: bool = False


@dataclass(frozen=True)
class TradeoffProblem:
    """What every point of the trade-off shares. The thickness of the `shell` is free."""

    population: Population
    plan: ShellPlan
    shell: Candidate
    cases: tuple[ScatterCase, ...]


def scatter_cases(population: Population) -> tuple[ScatterCase, ...]:
    """The cases to compare. Unlimited tests are among them only if a fitted law is uncertain."""
    nominal = one_design(population.machine, population.design)
    life_scores = _scores_of_life_laws(nominal)
    cases = [ScatterCase(MORE_SCATTER, 1.5), ScatterCase(STATED_SCATTER, 1)]
    if any(score.fitted and score.path in population.scatter for score in life_scores):
        cases.append(ScatterCase(UNLIMITED_TESTS, 1, exact_fit=True))
    cases.append(ScatterCase(HALF_SCATTER, 0.5))
    cases.append(ScatterCase(NO_SCATTER, 0, exact_fit=True))
    return tuple(cases)


def _scores_of_life_laws(batch: Batch) -> list[Score]:
    """The scores that fatigue tests bear on, which that of a stress surface is not."""
    return [score for score in find_outputs(batch, [LIFE])[LIFE].scatter if not score.meaning]


def scores_for_tail(population: Population, probability: float) -> Floats:
    """Sobol' scores, (samples, uncertain inputs), enough for a quantile at this probability.

    Every size of the rotor and every case gets the same ones, so that the curves are smooth.
    """
    samples = power_of_two(_SAMPLES_IN_TAIL / probability)
    samples = min(max(samples, _LEAST_SAMPLES), _MOST_SAMPLES)
    return sobol_scores(samples, len(population.scatter), random_stream(population.seed, _STREAM))


def lives_in_case(machines: Batch, case: ScatterCase) -> Floats:
    """The lives of sampled machines in runs, (samples,), with the scatter of life as in a case.

    A life that cannot be evaluated is 0.
    """
    columns = dict(machines.columns)
    for score in _scores_of_life_laws(machines):
        if score.path not in columns:
            continue
        if not score.fitted:
            columns[score.path] = case.scatter_factor * columns[score.path]
        elif case.exact_fit:
            del columns[score.path]
    result = evaluate_batch(Batch(machines.machine, columns, machines.size), [LIFE])
    return np.nan_to_num(result.values[LIFE])


def thickness_to_order(
    population: Population, shell: Candidate, scores: Floats, machines: Batch
) -> Floats:
    """The nominal thickness at which each sample's shell would just hold.

    A plate comes thinner or thicker than ordered: by a factor if its scatter is given as a
    coefficient of variation, and otherwise by an amount. The order makes up for that.

    Parameters
    ----------
    population, shell
        The design's machines, and the shell whose thickness is sought.
    scores, machines
        The samples' scores, (samples, uncertain inputs), and what `population.draw` made of them.

    Returns
    -------
    The thickness in m, (samples,). It is beyond any plate where a sample cannot be evaluated.
    """
    batch = population.with_shell(shell, scores, machines)
    required = evaluate_batch(batch, [REQUIRED_THICKNESS]).values[REQUIRED_THICKNESS]
    required = np.nan_to_num(required, nan=np.inf)
    ordered = shell.inputs[THICKNESS]
    delivered = batch[THICKNESS]
    distribution = population.scatter.get(THICKNESS)
    if isinstance(distribution, ByMoments) and distribution.cov:
        return np.asarray(required * ordered / delivered.clip(_THINNEST))
    return np.asarray(required + ordered - delivered)


def shell_masses(population: Population, shell: Candidate, thicknesses: Floats) -> Floats:
    """The shell's mass in kg without scatter, for each of the `thicknesses` in m, (points,)."""
    # Other layers may need no help, but a layer cannot have a thickness of 0.
    thicknesses = np.maximum(thicknesses, _THINNEST)
    columns = shell.nominal(population.design).columns | {THICKNESS: thicknesses}
    batch = Batch(shell.machine, columns, len(thicknesses))
    return evaluate_batch(batch, [MASS]).values[MASS]
