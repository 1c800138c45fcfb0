"""Check the `[optimize]` table, and parse its objectives, constraints and preferences."""

from collections.abc import Collection, Mapping, Sequence

from spinward.errors import InputError, suggest, under
from spinward.studies.optimization.plan import (
    MIN_PROBABILITY,
    FailureProbability,
    MeasurementPlan,
    Objective,
    OptimizationPlan,
    parse_objectives,
)
from spinward.studies.optimization.schema import OptimizeTable
from spinward.studies.problem.cases import names_in_any_case
from spinward.studies.problem.expressions import (
    Condition,
    Measure,
    comparisons,
    measures_in,
    parse_condition,
    parse_measure,
)
from spinward.studies.problem.failure_event import Failure
from spinward.studies.problem.statistics import sample_size
from spinward.studies.problem.study import Study

_LIVES_OF_ALL_CASES = ("life.cycles", "least(life.cycles)")
_MOST_FOR_SMS = 4
_QUOTED_CHARACTERS = 200
# 1 − 0.999999999 is a little less than 1e-9 in floating point, and must pass.
_ROUNDING_ALLOWANCE = 0.999


def plan_optimization(study: Study, table: OptimizeTable) -> OptimizationPlan:
    """Check `[optimize]` against the study.

    Raises
    ------
    InputError
        For any mistake in the section, with its key.
    """
    if not study.variables:
        raise InputError("variables: is missing, and [optimize] needs at least one.")
    objectives = _parse_objectives(study, table)
    measurement = plan_measurement(
        study,
        "optimize",
        [objective.measure for objective in objectives.values()],
        parse_conditions(study, "optimize.require", table.require),
        maximized=[name for name, objective in objectives.items() if objective.maximize],
        samples=table.samples,
        cov=table.cov,
        budget=table.budget,
    )
    selection_limits = parse_conditions(study, "optimize.limits", table.limits)
    _check_selection_limits(selection_limits, measurement)
    with under("optimize.weights"):
        weights = _parse_weights(study, table, objectives)
    return OptimizationPlan(
        table, tuple(objectives.values()), measurement, selection_limits, weights
    )


def plan_measurement(
    study: Study,
    section: str,
    outputs: Sequence[Measure],
    constraints: Sequence[Condition],
    *,
    maximized: Collection[str] = (),
    samples: int | None = None,
    cov: float,
    budget: int,
) -> MeasurementPlan:
    """Collect the measures, size each statistic's sample, and find each probability's failure.

    Parameters
    ----------
    study
        Some uncertain input of it must bear on each statistic.
    section, constraints, cov, budget
        As in `MeasurementPlan`.
    outputs
        A search's objectives, or a sweep's outputs.
    maximized
        The names of those outputs for which more is better.
    samples
        The sample size that the study file gives, if it gives one.

    Raises
    ------
    InputError
        If nothing scatters, or a quantile or a probability is too rare to estimate.
    """
    measures = {measure.name: measure for measure in outputs}
    for constraint in constraints:
        measures |= {measure.name: measure for measure in measures_in(constraint)}

    sample_sizes = {}
    probabilities = []
    for name, measure in measures.items():
        if not measure.statistic:
            continue
        with under(f"{section}: {name}"):
            study.require_scatter(measure.outputs)
            sample_sizes[name] = sample_size(measure, samples)
            if measure.statistic == "probability":
                bounds = _bounds_on_probability(measure, constraints)
                if measure in outputs:
                    bounds.append((1.0, name in maximized))
                probabilities.append(_failure_probability(measure, *min(bounds)))
    return MeasurementPlan(
        section=section,
        measures=tuple(measures.values()),
        constraints=tuple(constraints),
        sample_sizes=sample_sizes,
        failure_probabilities=tuple(probabilities),
        cov=cov,
        budget=budget,
    )


def parse_conditions(study: Study, key: str, texts: Sequence[str]) -> tuple[Condition, ...]:
    """The conditions under a key of the study file, such as "optimize.require", each once."""
    conditions = []
    for text in texts:
        with under(f'{key}: in "{text[:_QUOTED_CHARACTERS]}"'):
            conditions.append(parse_condition(text, study.lookup))
    return tuple(dict.fromkeys(conditions))


def required_lives(conditions: Sequence[Condition], in_event: bool = False) -> list[float]:
    """The runs that some conditions ask of the rotor's life, or of its mean or a quantile.

    In the event of a `probability(…)`, either side of a comparison may be the wanted one.
    """
    lives = []
    for condition in conditions:
        for comparison in comparisons(condition):
            pairs = [(comparison.greater, comparison.lesser)]
            if in_event:
                pairs.append((comparison.lesser, comparison.greater))
            for measure, limit in pairs:
                is_life = isinstance(measure, Measure) and measure.of in _LIVES_OF_ALL_CASES
                if is_life and isinstance(limit, float):
                    lives.append(limit)
        for measure in measures_in(condition):
            if not isinstance(measure.of, str):
                lives += required_lives([measure.of], in_event=True)
    return lives


def indirect_life_requirements(study: Study, conditions: Sequence[Condition]) -> list[str]:
    """Those that rest on the rotor's life, but from which `required_lives` reads no runs."""
    texts = []
    for condition in conditions:
        outputs = [name for measure in measures_in(condition) for name in measure.outputs]
        if "life.cycles" in names_in_any_case(study, outputs) and not required_lives([condition]):
            texts.append(condition.text)
    return texts


def _parse_objectives(study: Study, table: OptimizeTable) -> dict[str, Objective]:
    objectives = parse_objectives("optimize", table.minimize, table.maximize, study.lookup)
    if not objectives:
        raise InputError("optimize: has no objective. Give minimize or maximize.")
    if table.algorithm == "sms-emoa" and len(objectives) > _MOST_FOR_SMS:
        raise InputError(
            f"optimize.algorithm: sms-emoa would take hours on {len(objectives)} objectives; "
            f"allowed: at most {_MOST_FOR_SMS}. Use nsga3."
        )
    if table.population < len(objectives):
        raise InputError("optimize.population: must be at least the number of objectives.")
    return objectives


def _bounds_on_probability(
    measure: Measure, constraints: Sequence[Condition]
) -> list[tuple[float, bool]]:
    """Each limit on a probability, and whether it limits the opposite event.

    Where a high probability is wanted, it is the opposite event that must be rare. A comparison
    with another measure gives a limit of 1, which is none.
    """
    bounds = []
    for constraint in constraints:
        for comparison in comparisons(constraint):
            lesser = comparison.lesser
            greater = comparison.greater
            if lesser == measure:
                bounds.append((greater if isinstance(greater, float) else 1.0, False))
            elif greater == measure:
                bounds.append((1 - lesser if isinstance(lesser, float) else 1.0, True))
    return bounds


def _failure_probability(measure: Measure, limit: float, opposite: bool) -> FailureProbability:
    assert not isinstance(measure.of, str)
    if limit < _ROUNDING_ALLOWANCE * MIN_PROBABILITY:
        raise InputError(
            f"leaves a probability of {limit:.3g}, which is too rare to verify; allowed: at "
            f"least {MIN_PROBABILITY:g}."
        )
    failure = Failure(measure.of, opposite)
    _ = failure.cut_sets  # Refuses a condition with too many of them, before any work starts.
    return FailureProbability(measure, failure, limit if limit < 1 else None)


def _check_selection_limits(limits: Sequence[Condition], measurement: MeasurementPlan) -> None:
    """The front has every nominal output, but only the statistics that the search measured."""
    for limit in limits:
        for measure in measures_in(limit):
            if measure.statistic and measure.name not in measurement.sample_sizes:
                raise InputError(
                    f"optimize.limits: {measure.name} is in no objective or requirement, so the "
                    "front does not have it. Put the limit in require."
                )


def _parse_weights(
    study: Study, table: OptimizeTable, objectives: Mapping[str, Objective]
) -> tuple[float, ...] | None:
    if table.weights is None:
        return None
    if table.choose == "knee":
        raise InputError('do not go with choose = "knee". Keep one of the two.')
    weights = {}
    for text, weight in table.weights.items():
        weights[parse_measure(text, study.lookup).name] = weight
    unknown = weights.keys() - objectives.keys()
    if unknown:
        raise InputError(f'"{min(unknown)}" is no objective. {suggest(min(unknown), objectives)}')
    missing = objectives.keys() - weights.keys()
    if missing:
        raise InputError(f'has none for "{min(missing)}". Give each objective one; 0 ignores it.')
    if not any(weights.values()):
        raise InputError("are all 0.")
    greatest = max(weights.values())
    return tuple(weights[name] / greatest for name in objectives)
