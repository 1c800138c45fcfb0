"""The least thickness at which a design's shell meets its requirements."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from spinward.errors import InputError, SolveError
from spinward.models.cases import about_cases, each_case
from spinward.models.containment import uncovered_text
from spinward.models.evaluation import evaluate_batch
from spinward.studies.optimization.chance_constraints import named_probability, verify_probability
from spinward.studies.problem.constraints import is_met, margin
from spinward.studies.problem.expressions import Measure, comparisons
from spinward.studies.problem.statistics import estimate_statistic, sample_size
from spinward.studies.problem.study import Design, Study
from spinward.studies.saving.requirements import Requirement, is_derived
from spinward.studies.saving.summary import SizedShell
from spinward.studies.shell.paths import MARGIN, MASS, MATERIAL, MODEL_FACTOR, THICKNESS
from spinward.studies.uncertainty.joint_distribution import Scatter, sample_design
from spinward.studies.uncertainty.random_samples import random_stream, sobol_scores

# The range of thicknesses in m, and the factor between those that are tried to bracket the answer.
_THINNEST = 1e-5
_THICKEST = 2.0
_BRACKET_FACTOR = 1.5
# Shares of the thickness. A probability is too coarse an estimate for the finer one.
_TOLERANCE = 1e-6
_TOLERANCE_WITH_PROBABILITY = 2e-3
_LEAST_SAMPLES = 2**15
_PROBABILITY_COV = 0.05
_PROBABILITY_BUDGET = 200_000
# In m. A shell that is only a yardstick need not fit into the machine's frame.
_AMPLE_FRAME = 100.0


@dataclass(frozen=True)
class Resizing:
    """The resized shell of one design, or else the `reason` why there is none."""

    shell: SizedShell | None
    reason: str = ""


def describe_shell(study: Study, design: Design) -> SizedShell:
    """A design's shell as it is, without scatter."""
    nominal, *_ = each_case(study.nominal(_in_ample_frame(study, design))).values()
    return SizedShell(
        material=str(nominal.machine.choices[MATERIAL]),
        thickness=float(nominal[THICKNESS][0]),
        inner_radius=float(nominal["containment.inner_radius"][0]),
        height=float(nominal["containment.height"][0]),
        mass=float(evaluate_batch(nominal, [MASS]).values[MASS][0]),
    )


def resize_shell(
    study: Study, design: Design, requirements: Sequence[Requirement], guess: float
) -> Resizing:
    """Give a design's shell the least thickness that meets all requirements.

    Every design and every thickness gets the same random numbers, so that their differences are
    not due to chance. A statistic counts by its estimate, with no allowance for its interval.

    Parameters
    ----------
    guess
        The thickness in m to start from.
    """
    design = _in_ample_frame(study, design)
    try:
        for case, nominal in each_case(study.nominal(design)).items():
            reason = evaluate_batch(nominal, [MARGIN]).reasons[0] or uncovered_text(nominal)
            if reason:
                return Resizing(None, about_cases([case]) + reason)
        # Probabilities are slow to estimate. They go last, where one estimate may settle them.
        thickness = _THINNEST
        for requirement in sorted(requirements, key=lambda each: each.has_probability):
            thickness = _least_thickness(study, design, requirement, thickness, guess)
            guess = thickness
    except (InputError, SolveError) as error:
        return Resizing(None, str(error))
    return Resizing(describe_shell(study, {**design, THICKNESS: thickness}))


def _in_ample_frame(study: Study, design: Design) -> Design:
    if not study.machine.has("frame"):
        return design
    return {**design, "frame.width": _AMPLE_FRAME, "frame.depth": _AMPLE_FRAME}


def _least_thickness(
    study: Study, design: Design, requirement: Requirement, thinnest: float, guess: float
) -> float:
    """The least thickness in m that meets one requirement, from `thinnest` up."""
    estimators = {
        measure.name: _estimator(study, design, requirement, measure)
        for measure in requirement.measures
    }

    @cache
    def slack(log_thickness: float) -> float:
        """Positive where the requirement is met. Its arcsinh tames a probability's decades."""
        resized = {**design, THICKNESS: math.exp(log_thickness)}
        values = {name: np.array([estimate(resized)]) for name, estimate in estimators.items()}
        size = np.nan_to_num(abs(margin(requirement.condition, values)[0]), nan=1.0)
        return math.asinh(size) if is_met(requirement.condition, values)[0] else -math.asinh(size)

    step = math.log(_BRACKET_FACTOR)
    thin = thick = math.log(guess)
    while slack(thick) < 0:
        thin, thick = thick, thick + step
        if thick > math.log(_THICKEST):
            raise SolveError(f"No thickness meets {requirement.condition.text}.")
    while slack(thin) >= 0:
        if thin <= math.log(thinnest):
            return thinnest
        thin, thick = max(thin - step, math.log(thinnest)), thin
    tolerance = _TOLERANCE_WITH_PROBABILITY if requirement.has_probability else _TOLERANCE
    return math.exp(brentq(slack, thin, thick, xtol=tolerance))


def _estimator(
    study: Study, design: Design, requirement: Requirement, measure: Measure
) -> Callable[[Design], float]:
    """A function that gives a measure of this design with another thickness."""
    name = str(measure.of)

    def without_scatter(resized: Design) -> float:
        result = evaluate_batch(study.nominal(resized), [name])
        if result.failed[0]:
            raise SolveError(result.reasons[0])
        return float(result.values[name][0])

    if not measure.statistic:
        return without_scatter
    scatter = _scatter(study, design, requirement, measure)

    def probability(resized: Design) -> float:
        target = requirement.probabilities[measure.name]
        random = random_stream(study.seed, "saving")
        estimate, _ = verify_probability(
            study.machine, resized, scatter, target, _PROBABILITY_COV, _PROBABILITY_BUDGET, random
        )
        value = estimate.probability
        return float(named_probability(target, value, value, value)[1])

    if measure.statistic == "probability":
        # A design that cannot be evaluated would pass for one that always fails.
        nominal = evaluate_batch(study.nominal(design), measure.outputs)
        if nominal.failed[0]:
            raise SolveError(nominal.reasons[0])
        return probability
    size = max(sample_size(measure, None), _LEAST_SAMPLES)
    scores = sobol_scores(size, len(scatter), random_stream(study.seed, "saving"))
    worst = _worst_value(study, requirement, measure)

    def moment_or_quantile(resized: Design) -> float:
        """A sample that cannot be evaluated counts as the worst that there can be."""
        result = evaluate_batch(sample_design(study.machine, resized, scatter, scores), [name])
        sample = np.where(result.failed, worst, result.values[name])
        return float(estimate_statistic(measure, sample, errors=0)[1])

    return moment_or_quantile


def _worst_value(study: Study, requirement: Requirement, measure: Measure) -> float:
    """A derived output may be negative, and only its requirement says which way is worse."""
    if not is_derived(study, measure):
        return 0.0 if measure.output.higher_is_better else np.inf
    has_lower_limit = any(each.greater is measure for each in comparisons(requirement.condition))
    return -np.inf if has_lower_limit else np.inf


def _scatter(study: Study, design: Design, requirement: Requirement, measure: Measure) -> Scatter:
    scatter = study.scatter(measure.outputs)
    factor = requirement.model_factors.get(str(study.nominal(design).machine.choices[MATERIAL]))
    return scatter if factor is None else scatter.having({MODEL_FACTOR: factor})
