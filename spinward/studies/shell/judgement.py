"""Judge every shell against one rotor, and find that rotor's retirement limit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spinward.caveats import Caveat
from spinward.models.evaluation import available_outputs
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.assessment import assess_shells, unsolved_sample_caveats
from spinward.studies.shell.model_factor import assumed_distribution
from spinward.studies.shell.paths import LIFE, MATERIAL, MODEL_FACTOR
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.retirement import (
    assess_retirement,
    is_short,
    limit_if_relaxing,
    required_life_problems,
)
from spinward.studies.shell.sampling import (
    Population,
    breach_sample_size,
    count_breaches,
    life_sample_size,
    sample_lives,
)
from spinward.studies.shell.summary import Retirement


@dataclass(frozen=True)
class Judgement:
    """What sampling has found for one rotor.

    Attributes
    ----------
    shells, table
        The candidates and then the present shell, and a row of `assess_shells` for each.
    retirement
        None if the rotor has no life.
    """

    shells: list[Candidate]
    table: pd.DataFrame
    retirement: Retirement | None
    caveats: list[Caveat]
    problems: list[str]


def has_life(study: Study, design: Design) -> bool:
    """Whether the design's rotor has a life, and so a retirement limit."""
    return LIFE in available_outputs(study.nominal(design))


def population_of(study: Study, design: Design) -> Population:
    """The machines to sample: with the study's scatter, that of life, and the model factor's."""
    nominal = study.nominal(design)
    scatter = study.uncertainty.affecting(nominal, [LIFE] if has_life(study, design) else [])
    scatter = scatter.having({MODEL_FACTOR: assumed_distribution(study)})
    # Each shell keeps its own material, whichever a search has chosen.
    without_material = {path: value for path, value in design.items() if path != MATERIAL}
    return Population(nominal.machine, without_material, scatter, study.seed)


def candidates_then_present_shell(plan: ShellPlan, population: Population) -> list[Candidate]:
    """The shells to judge, each with the design's other choices, such as the rotor's material."""
    present = plan.present_shells[str(population.machine.choices[MATERIAL])]
    design: Mapping[str, float | str] = population.design
    choices = {path: value for path, value in design.items() if isinstance(value, str)}
    return [
        replace(shell, machine=shell.machine.choosing(choices))
        for shell in (*plan.candidates, present)
    ]


def judge_shells(
    plan: ShellPlan, population: Population, workers: Workers, *, with_life: bool
) -> Judgement:
    """Sample the rotor's life, if it is `with_life`, and then the breaches of every shell."""
    breach_samples = breach_sample_size(plan)
    caveats: list[Caveat] = []
    problems = []

    # The retirement limit, and which samples fail before it.
    retirement = None
    fails_early = np.zeros(breach_samples, dtype=bool)
    if with_life:
        lives, caveats = sample_lives(population, life_sample_size(plan), workers)
        retirement = assess_retirement(lives, plan.failure_probability, plan.stated_retirement)
        if plan.required_life is not None:
            retirement["required_life"] = plan.required_life
        if is_short(retirement):
            relaxed_limit = limit_if_relaxing(population, retirement, workers)
            if relaxed_limit is not None:
                retirement["limit_if_relaxing"] = relaxed_limit
        problems = required_life_problems(retirement)
        fails_early = lives < retirement["in_use"]

    # The breach probability and the risk of each shell.
    shells = candidates_then_present_shell(plan, population)
    counts = count_breaches(population, shells, breach_samples, fails_early, workers)
    table = assess_shells(shells, population.design, counts, plan, has_life=with_life)
    caveats += unsolved_sample_caveats(table, counts)
    return Judgement(shells, table, retirement, caveats, problems)
