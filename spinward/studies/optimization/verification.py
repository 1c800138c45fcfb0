"""Measure designs on random numbers that no search has seen, each with its 95 % interval."""

from itertools import product

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.chance_constraints import (
    MAX_UNSOLVED_SHARE,
    named_probability,
    verify_probability,
)
from spinward.studies.optimization.measurement import measure_designs, verification_samples
from spinward.studies.optimization.plan import FailureProbability, MeasurementPlan
from spinward.studies.problem.design_variables import Designs, design_at, design_count
from spinward.studies.problem.statistics import Estimates
from spinward.studies.problem.study import Study
from spinward.studies.uncertainty.random_samples import random_stream
from spinward.studies.uncertainty.rare_events.estimators import Estimate

PROBABILITY_FROM_UNSOLVED_SAMPLES = CaveatType(
    "design-probability-unsolved",
    Severity.CAUTION,
    "In a search or a sweep, much of a probability is due to samples that could not be evaluated.",
)
CHANCE_CONSTRAINT_UNDECIDED = CaveatType(
    "chance-constraint-undecided",
    Severity.CAUTION,
    "The budget ran out before it showed whether a design meets a chance constraint.",
)

MAX_REPAIR_ROUNDS = 3
ROUND_AFTER_REPAIRS = MAX_REPAIR_ROUNDS + 1
"""A round of verification whose random numbers no repair of the front has seen."""

# Unsolved samples get a warning from this share of the probability, or of its limit, on.
_NOTABLE_UNSOLVED_SHARE = 0.1
# An interval is about 4 cov wide. One of so many shows that the budget ran out.
_WIDE_INTERVAL_IN_COV = 10


def verify_designs(
    study: Study,
    plan: MeasurementPlan,
    designs: Designs,
    workers: Workers,
    *,
    title: str,
    round_number: int = 0,
) -> tuple[Estimates, list[Caveat]]:
    """Measure designs on fresh random numbers.

    Moments and quantiles share one large sample. Each probability of each design gets an
    independent estimate.

    Parameters
    ----------
    designs
        A column for each input that varies, in SI. With none, the design is the machine itself.
    title
        Of the progress bar.
    round_number
        Each round has its own random numbers.

    Returns
    -------
    Every measure of the plan with its 95 % interval, and the warnings about those.
    """
    count = design_count(designs)
    targets = plan.failure_probabilities
    progress = workers.progress_bar(title, count * (1 + len(targets)))
    samples = verification_samples(study, plan, round_number)
    measured = measure_designs(study, designs, plan.nominal_outputs, samples, workers, progress)

    scatters = [study.scatter(target.failure.outputs) for target in targets]
    # The machine itself has stream 0.
    first_stream = 1 if designs else 0
    runs = list(product(range(count), range(len(targets))))
    tasks = (
        (
            study.machine,
            design_at(designs, row),
            scatters[index],
            targets[index],
            plan.cov,
            plan.budget,
            random_stream(study.seed, "verify", round_number, index, first_stream + row),
        )
        for row, index in runs
    )
    results = workers.map(verify_probability, tasks)

    # One warning of each type for each probability, whichever designs raise it.
    caveats: dict[tuple[str, str], Caveat] = {}
    for (row, index), (estimate, reason) in zip(runs, results, strict=True):
        target = targets[index]
        name = target.measure.name
        lower, upper = estimate.interval
        column = measured.estimates.setdefault(name, np.empty((count, 3)))
        column[row] = named_probability(target, lower, estimate.probability, upper)
        if estimate.unsolved > MAX_UNSOLVED_SHARE and not measured.reasons[row]:
            measured.reasons[row] = f"Most samples failed. One: {reason}"
        for caveat in _probability_caveats(plan, target, estimate, reason):
            caveats[name, caveat.code] = caveat
        progress(1)
    return measured, list(caveats.values())


def _probability_caveats(
    plan: MeasurementPlan, target: FailureProbability, estimate: Estimate, unsolved_reason: str
) -> list[Caveat]:
    name = target.measure.name
    caveats = []
    notable = _NOTABLE_UNSOLVED_SHARE * max(estimate.probability, target.limit or 0)
    if notable < estimate.unsolved <= MAX_UNSOLVED_SHARE:
        text = (
            f"For some designs, much of {name} is due to samples that could not be evaluated, "
            f"which count against the design. One reason: {unsolved_reason}"
        )
        caveats.append(PROBABILITY_FROM_UNSOLVED_SAMPLES(text, target.measure.outputs))

    lower, upper = estimate.interval
    is_wide = upper > (1 + _WIDE_INTERVAL_IN_COV * plan.cov) * lower
    if target.limit and lower < target.limit < upper and is_wide:
        text = (
            f"For some designs, {plan.budget:,} evaluations could not show on which side of "
            f"its limit {name} lies. They count as missing it. Raise {plan.section}.budget."
        )
        caveats.append(CHANCE_CONSTRAINT_UNDECIDED(text, target.measure.outputs))
    return caveats
