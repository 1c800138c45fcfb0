"""The rotor's retirement limit, from sampled lives."""

from dataclasses import replace

import numpy as np
from scipy.stats import binom

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.evaluation import available_outputs, one_design
from spinward.models.life.outputs.rotor_validity import SHORT_LIFE
from spinward.studies.execution.parallel import Workers
from spinward.studies.monte_carlo.sample_statistics import describe_sample
from spinward.studies.shell.paths import LIFE
from spinward.studies.shell.sampling import (
    BOUND_CONFIDENCE,
    Population,
    probability_upper_bound,
    sample_lives,
)
from spinward.studies.shell.summary import Retirement

# So that rounding does not lift a whole rank to the next.
_RANK_TOLERANCE = 1e-9
_NOTCH_STRESS = "life.notch_stress"
# A relaxing notch is named if it lengthens the limit by more than this factor.
_NOTABLE_GAIN = 1.1


def assess_retirement(
    lives: Floats, failure_probability: float, stated_retirement: float | None
) -> Retirement:
    """Find the retirement limit, and the share of rotors that fail before the limit in use.

    Parameters
    ----------
    lives
        Independent samples of the rotor's life, in runs, (samples,).
    failure_probability
        The share of rotors that may fail before they are retired.
    stated_retirement
        The runs after which the user retires the rotor, or None to use the limit that is found.
    """
    samples = len(lives)
    sorted_lives = np.sort(lives)
    quantile_rank = int(np.ceil(failure_probability * samples - _RANK_TOLERANCE))
    limit = retirement_limit(sorted_lives, failure_probability)
    # A rotor that is used at all makes one run.
    in_use = stated_retirement or max(limit, 1.0)
    early_failures = (lives < in_use).sum()
    return Retirement(
        failure_probability=failure_probability,
        quantile=float(sorted_lives[quantile_rank - 1]),
        limit=limit,
        in_use=in_use,
        is_stated=stated_retirement is not None,
        probability_in_use=float(early_failures / samples),
        probability_in_use_upper=float(probability_upper_bound(np.array(early_failures), samples)),
        samples=samples,
        life=describe_sample(lives, higher_is_better=True),
    )


def is_short(retirement: Retirement) -> bool:
    """Whether the limit is under the required life, or without one, under `SHORT_LIFE`."""
    return retirement["limit"] < retirement.get("required_life", SHORT_LIFE)


def limit_if_relaxing(
    population: Population, retirement: Retirement, workers: Workers
) -> float | None:
    """The retirement limit in runs with a notch that relaxes, from the same samples.

    Returns
    -------
    None unless the notch's constant stress is what sets the limit.
    """
    machine = population.machine
    has_constant_stress = machine.choices[_NOTCH_STRESS] == "constant"
    has_own_life = machine.solver and LIFE in machine.solver.declared
    if has_own_life or not has_constant_stress or machine.choices["life.damage_law"] != "coupled":
        return None
    relaxing = replace(
        population,
        machine=machine.choosing({_NOTCH_STRESS: "relaxing"}),
        design={**population.design, _NOTCH_STRESS: "relaxing"},
    )
    if LIFE not in available_outputs(one_design(relaxing.machine, relaxing.design)):
        return None
    lives, _ = sample_lives(relaxing, retirement["samples"], workers, "Lives of a relaxing notch")
    limit = retirement_limit(np.sort(lives), retirement["failure_probability"])
    return limit if limit > _NOTABLE_GAIN * max(retirement["limit"], 1) else None


def required_life_problems(retirement: Retirement) -> list[str]:
    """The study's problem, if the rotor must be retired before its required life."""
    if "required_life" not in retirement or not is_short(retirement):
        return []
    limit = u.digits(retirement["limit"], 9)
    required = u.digits(retirement["required_life"], 9)
    return [f"The rotor's retirement limit is {limit} runs, under the required_life of {required}."]


def retirement_limit(sorted_lives: Floats, failure_probability: float) -> float:
    """The lower 95 % confidence bound of a quantile of life, so that sampling cannot flatter it.

    Closed form: whatever the distribution, the number of the n samples below the true quantile at
    p is Binomial(n, p). The bound is the life whose rank is the 5 % quantile of that number.

    Parameters
    ----------
    sorted_lives
        Independent samples in rising order, in runs, (n,).
    failure_probability
        The probability p.

    Returns
    -------
    The limit in whole runs. It is 0 if there are too few samples to bound the quantile.
    """
    rank = int(binom.ppf(1 - BOUND_CONFIDENCE, len(sorted_lives), failure_probability))
    if rank == 0:
        return 0.0
    return float(np.floor(sorted_lives[rank - 1]))
