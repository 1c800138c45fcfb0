"""What a study requires of the shell's strength."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from spinward.models.batch import Batch
from spinward.models.case_names import plain_name
from spinward.models.evaluation import evaluate_batch
from spinward.studies.optimization.plan import FailureProbability, OptimizationPlan
from spinward.studies.problem.cases import names_in_any_case
from spinward.studies.problem.constraints import side_values
from spinward.studies.problem.expressions import (
    Comparison,
    Condition,
    Measure,
    comparisons,
    measures_in,
    parse_condition,
    required_parts,
)
from spinward.studies.problem.failure_event import Failure
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.model_factor import assumed_distribution
from spinward.studies.shell.paths import (
    CAPACITY,
    COMPARISON_MARGINS,
    MARGIN,
    MODEL_FACTOR,
    REQUIRED_THICKNESS,
    THICKNESS,
)
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.uncertainty.distributions import Distribution

_STRENGTH_OUTPUTS = {
    MARGIN,
    CAPACITY,
    "containment.perforation_capacity",
    "containment.stretching_capacity",
    *COMPARISON_MARGINS,
}
# A breach that is rarer than this is beyond a quantile of a sample.
_RAREST_QUANTILE = 1e-4
# The shares of the recommended thickness at which a derived output is tried.
_TRIAL_SHARES = np.array([0.25, 0.5, 0.75, 1.0])


@dataclass(frozen=True)
class Requirement:
    """A condition that a shell meets once it is thick enough.

    Attributes
    ----------
    probabilities
        For each `probability(…)` in the condition, by its name, the event that should be rare.
    model_factors
        For each material of a shell, the distribution of `containment.model_factor`, where that is
        not the study's own.
    """

    condition: Condition
    probabilities: Mapping[str, FailureProbability] = field(default_factory=dict)
    model_factors: Mapping[str, Distribution] = field(default_factory=dict)

    @property
    def measures(self) -> list[Measure]:
        """Those that the condition compares, each once."""
        return list({measure.name: measure for measure in measures_in(self.condition)}.values())

    @property
    def has_probability(self) -> bool:
        """Whether any of those is a `probability(…)`."""
        return any(measure.statistic == "probability" for measure in self.measures)


def shell_requirements(study: Study, recommended: Design) -> list[Requirement]:
    """Those of the search and of `[shell]`, or else the margin that the recommended design has."""
    requirements = []
    search = study.plan_of_type(OptimizationPlan)
    if search is not None:
        targets = search.measurement.failure_probabilities
        probabilities = {target.measure.name: target for target in targets}
        for constraint in search.measurement.constraints:
            for part in required_parts(constraint):
                if any(_asks_for_strength(study, recommended, each) for each in comparisons(part)):
                    requirements.append(Requirement(part, probabilities))
    shell = study.plan_of_type(ShellPlan)
    if shell is not None:
        for name in study.each_case(MARGIN):
            requirements.append(_confidence_requirement(study, shell, name))
    if requirements:
        return requirements

    name = f"least({MARGIN})" if study.cases else MARGIN
    margin = float(evaluate_batch(study.nominal(recommended), [name]).values[name][0])
    measure = Measure(name, study.lookup(name), of=name)
    return [Requirement(Comparison(f"{name} >= {margin:.4g}", margin, measure, strict=False))]


def _asks_for_strength(study: Study, design: Design, comparison: Comparison) -> bool:
    """Whether a thicker shell helps to meet it. An upper limit on the margin is no such one."""
    for measure in measures_in(comparison):
        outputs = names_in_any_case(study, measure.outputs)
        is_about_strength = bool(outputs & {*_STRENGTH_OUTPUTS, REQUIRED_THICKNESS})
        if measure.statistic == "probability":
            if is_about_strength:
                return True
        elif is_derived(study, measure):
            if is_about_strength and _gains_by_thickness(study, design, comparison):
                return True
        elif measure is comparison.greater and measure.statistic != "std":
            lesser = comparison.lesser
            lesser_output = plain_name(str(lesser.of)) if isinstance(lesser, Measure) else ""
            is_over_required = lesser_output == REQUIRED_THICKNESS
            if outputs & _STRENGTH_OUTPUTS or (THICKNESS in outputs and is_over_required):
                return True
    return False


def is_derived(study: Study, measure: Measure) -> bool:
    """Whether a measure is of an output that the study defines."""
    return names_in_any_case(study, measure.outputs) != set(map(plain_name, measure.outputs))


def _gains_by_thickness(study: Study, design: Design, comparison: Comparison) -> bool:
    """By trial without scatter, since an expression may turn the margin either way."""
    measures = measures_in(comparison)
    if any(measure.statistic in ("std", "probability") for measure in measures):
        return False
    nominal = study.nominal(design)
    columns = {**nominal.columns, THICKNESS: nominal[THICKNESS] * _TRIAL_SHARES}
    trials = Batch(nominal.machine, columns, len(_TRIAL_SHARES))
    result = evaluate_batch(trials, [str(measure.of) for measure in measures])
    values = {measure.name: result.values[str(measure.of)] for measure in measures}
    slack = side_values(comparison.greater, values) - side_values(comparison.lesser, values)
    gains = np.diff(slack[~result.failed])
    return bool((gains >= 0).all() and (gains > 0).any())


def _confidence_requirement(study: Study, plan: ShellPlan, margin: str) -> Requirement:
    """That the shell stops the share `confidence` of fragments, with each material's own factor."""
    factors = {}
    for shell in (*plan.candidates, *plan.present_shells.values()):
        factors[shell.material] = shell.scatter.get(MODEL_FACTOR, assumed_distribution(study))
    allowed = plan.allowed_breach_probability
    if allowed > _RAREST_QUANTILE:
        condition = parse_condition(f"quantile({margin}, {allowed:.6g}) >= 1", study.lookup)
        return Requirement(condition, model_factors=factors)
    condition = parse_condition(f"probability({margin} < 1) <= {allowed:.6g}", study.lookup)
    (measure,) = measures_in(condition)
    breach = Failure(parse_condition(f"{margin} < 1", study.lookup))
    return Requirement(
        condition, {measure.name: FailureProbability(measure, breach, allowed)}, factors
    )
