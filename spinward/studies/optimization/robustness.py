"""How far scatter moves the outputs that a search evaluated without it.

A search will balance one unbalance against another, or stop just short of a limit, and neither
survives in a real machine.
"""

from dataclasses import dataclass, field

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.evaluation import Evaluation
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import MeasurementPlan
from spinward.studies.problem.constraints import is_met
from spinward.studies.problem.expressions import measures_in
from spinward.studies.problem.propagation import evaluate_samples, join_evaluations
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.json_values import Stored
from spinward.studies.uncertainty.random_samples import random_stream, sobol_scores

RECOMMENDED_SAMPLES_FAILED = CaveatType(
    "recommended-samples-failed",
    Severity.SERIOUS,
    "With scatter, some samples of the recommended design could not be evaluated.",
)
CONSTRAINT_MISSED_WITH_SCATTER = CaveatType(
    "constraint-missed-with-scatter",
    Severity.SERIOUS,
    "The recommended design meets a constraint without scatter, but over 1 % of machines miss it.",
)

_SAMPLES = 512
_NOTABLE_MISSED_SHARE = 0.01


@dataclass(frozen=True)
class Robustness:
    """The 5 % and 95 % quantiles of each nominal output, in SI, if they exist; and warnings."""

    central_90_percent: dict[str, list[Stored]] = field(default_factory=dict)
    caveats: list[Caveat] = field(default_factory=list)


def check_robustness(
    study: Study, plan: MeasurementPlan, design: Design, workers: Workers
) -> Robustness:
    """Sample the scatter of the recommended `design`, for the measures that are no statistics.

    Returns
    -------
    No quantiles if nothing scatters, or if any sample fails.
    """
    outputs = plan.nominal_outputs
    if not outputs:
        return Robustness()
    scatter = study.scatter(outputs)
    if not scatter:
        return Robustness()

    scores = sobol_scores(_SAMPLES, len(scatter), random_stream(study.seed, "spread"))
    bar = ("Scatter of the recommended design", _SAMPLES)
    chunks = evaluate_samples(study.machine, design, scatter, outputs, [scores], workers, bar)
    result = join_evaluations(chunks)
    if result.failed.any():
        text = f"With scatter, {result.failures('samples of the design')}"
        return Robustness(caveats=[RECOMMENDED_SAMPLES_FAILED(text, outputs)])

    quantiles: dict[str, list[Stored]] = {}
    for name in outputs:
        quantiles[name] = list(np.quantile(result.values[name], [0.05, 0.95], method="nearest"))
    return Robustness(quantiles, _missed_constraint_caveats(plan, result))


def _missed_constraint_caveats(plan: MeasurementPlan, samples: Evaluation) -> list[Caveat]:
    caveats = []
    for constraint in plan.constraints:
        measures = measures_in(constraint)
        if any(measure.statistic for measure in measures):
            continue
        missed_share = 1 - is_met(constraint, samples.values).mean()
        if missed_share > _NOTABLE_MISSED_SHARE:
            text = (
                f"With scatter, about {100 * missed_share:.0f} % of machines built to the "
                f"recommended design miss the requirement {constraint.text}. To prevent that, "
                "require a quantile of it."
            )
            names = [measure.name for measure in measures]
            caveats.append(CONSTRAINT_MISSED_WITH_SCATTER(text, names))
    return caveats
