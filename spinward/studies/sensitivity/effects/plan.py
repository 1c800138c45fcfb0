"""Which effects `[sensitivity]` finds, and with how many samples."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from spinward.errors import under
from spinward.models.evaluation import declared_outputs
from spinward.studies.problem.design_variables import Variable
from spinward.studies.problem.expressions import STATISTICS, Measure, parse_measure
from spinward.studies.problem.failure_event import Failure
from spinward.studies.problem.statistics import sample_size
from spinward.studies.problem.study import Study
from spinward.studies.sensitivity.schema import (
    FEWEST_EFFECT_SAMPLES,
    MOST_EFFECT_SAMPLES,
    SensitivityTable,
)
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.random_samples import power_of_two

# The effects on plain outputs take at most this share of the evaluations of their indices.
_SHARE_OF_INDICES = 0.35
_FEWEST_FOR_STATISTICS = 1024
_USUAL_FOR_STATISTICS_ALONE = 2048


@dataclass(frozen=True)
class EffectsPlan:
    """The outputs and the inputs of the effects.

    Attributes
    ----------
    measures
        The plain outputs and the statistics, by name as the study file spells it.
    variables
        The design variables that get effects.
    scatter
        What the statistics are taken over.
    is_over_scatter
        Whether its inputs get effects. If not, a plain output is taken without scatter.
    samples, statistic_samples
        How many samples are evaluated again for each slope of a plain output, and of a statistic.
    """

    measures: Mapping[str, Measure]
    variables: Mapping[str, Variable]
    scatter: Scatter
    is_over_scatter: bool
    samples: int
    statistic_samples: int


def is_statistic(name: str) -> bool:
    """Whether an entry of `outputs` is written as a statistic."""
    return re.match(rf"\s*({'|'.join(STATISTICS)})\s*\(.*\)\s*$", name, re.DOTALL) is not None


def parse_outputs(study: Study, table: SensitivityTable) -> dict[str, Measure]:
    """Each entry of `outputs`, by its own spelling."""
    declared = declared_outputs(study.machine)
    measures = {}
    for name in table.outputs:
        # A solver's column may have brackets in its heading, as in "hoop (MPa)".
        if name in declared or name in study.machine.inputs:
            measures[name] = Measure(name, study.lookup(name), of=name)
            continue
        measure = parse_measure(name, study.lookup)
        if not measure.statistic:
            measures[name] = Measure(name, study.lookup(name), of=name)
            continue
        with under(name):
            study.require_scatter(measure.outputs)
            sample_size(measure, None)  # It refuses a quantile that is too rare.
            if not isinstance(measure.of, str):
                _ = Failure(measure.of).cut_sets  # It refuses a condition with too many.
                _ = Failure(measure.of, opposite=True).cut_sets
        measures[name] = measure
    return measures


def underlying_outputs(measures: Iterable[Measure]) -> list[str]:
    """The outputs from which some measures are computed."""
    return list(dict.fromkeys(name for measure in measures for name in measure.outputs))


def effects_plan(
    study: Study,
    table: SensitivityTable,
    measures: Mapping[str, Measure],
    over: str,
    index_evaluations: int,
) -> EffectsPlan:
    """The plan for the inputs that the study is `over`."""
    variables = {} if over == "scatter" else study.variables
    scatter = study.scatter(underlying_outputs(measures.values()))
    if table.effect_samples:
        samples = power_of_two(table.effect_samples)
        statistic_samples = samples
    else:
        samples = _affordable_samples(index_evaluations, len(scatter), len(variables))
        statistic_samples = max(samples, _FEWEST_FOR_STATISTICS)
        if not index_evaluations:
            asked = min(power_of_two(table.samples or 1) // 4, MOST_EFFECT_SAMPLES)
            statistic_samples = max(asked, _USUAL_FOR_STATISTICS_ALONE)
    is_over_scatter = over != "variables"
    return EffectsPlan(measures, variables, scatter, is_over_scatter, samples, statistic_samples)


def _affordable_samples(index_evaluations: int, uncertain: int, variables: int) -> int:
    # A sample is evaluated as it is, and once for each slope. One in eight serves the bars too.
    evaluations_per_sample = 2 + 2.75 * uncertain + 1.5 * variables
    affordable = _SHARE_OF_INDICES * index_evaluations / evaluations_per_sample
    below = power_of_two(affordable + 2) // 2
    return min(max(below, FEWEST_EFFECT_SAMPLES), MOST_EFFECT_SAMPLES)
