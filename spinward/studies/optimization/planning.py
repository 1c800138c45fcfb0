"""Check the `[optimize]` table, and parse its objectives, requirements and preferences."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from spinward.errors import InputError, suggest, under
from spinward.studies.optimization.plan import Objective, Search, Tail
from spinward.studies.optimization.schema import OptimizeTable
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

# No limit may be rarer, and as an objective, a smaller probability counts as no better.
RAREST = 1e-9
_MOST_FOR_SMS = 4


def search_plan(study: Study, table: OptimizeTable) -> Search:
    if not study.variables:
        raise InputError("variables: is missing, and [optimize] needs at least one.")
    objectives = _objectives(study, table)
    requirements = _conditions(study, "require", table.require)
    plan = with_statistics(
        study, Search(table, tuple(objectives.values()), requirements), "optimize"
    )
    limits = _conditions(study, "limits", table.limits)
    for measure in (measure for each in limits for measure in measures_in(each)):
        if measure.statistic and measure.name not in plan.samples:
            raise InputError(
                f"optimize.limits: {measure.name} is in no objective or requirement, so the "
                "front does not have it. Put the limit in require."
            )
    with under("optimize.weights"):
        weights = _weights(study, table, objectives)
    return replace(plan, limits=limits, weights=weights)


def with_statistics(study: Study, plan: Search, key: str) -> Search:
    """With the size of each statistic's sample, and the tail of each probability."""
    samples, tails = {}, []
    for measure in plan.measures:
        if measure.statistic:
            with under(f"{key}: {measure.name}"):
                study.require_scatter(measure.outputs)
                samples[measure.name] = sample_size(measure, plan.table.samples)
                tails += [_tail(measure, plan)] if measure.statistic == "probability" else []
    return replace(plan, samples=samples, tails=tuple(tails))


def _objectives(study: Study, table: OptimizeTable) -> dict[str, Objective]:
    objectives: dict[str, Objective] = {}
    for key in ("minimize", "maximize"):
        for text in getattr(table, key):
            with under(f"optimize.{key}"):
                measure = parse_measure(text, study.lookup)
                if measure.name in objectives:
                    raise InputError(f'"{measure.name}" is an objective twice.')
            objectives[measure.name] = Objective(measure, key == "maximize")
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


def _conditions(study: Study, key: str, texts: Sequence[str]) -> tuple[Condition, ...]:
    found = []
    for text in texts:
        with under(f'optimize.{key}: in "{text[:200]}"'):
            found.append(parse_condition(text, study.lookup))
    return tuple(dict.fromkeys(found))


def _tail(measure: Measure, plan: Search) -> Tail:
    """Where a high probability is wanted, it is the opposite event that must be rare."""
    assert not isinstance(measure.of, str)
    sides: list[tuple[float, bool]] = []
    for each in (each for requirement in plan.requirements for each in comparisons(requirement)):
        if each.lesser == measure:
            sides.append((each.greater if isinstance(each.greater, float) else 1.0, False))
        elif each.greater == measure:
            sides.append((1 - each.lesser if isinstance(each.lesser, float) else 1.0, True))
    sides += [(1.0, each.maximize) for each in plan.objectives if each.measure == measure]
    limit, opposite = min(sides)
    if limit < 0.999 * RAREST:
        raise InputError(
            f"leaves a probability of {limit:.3g}, which is too rare to verify; allowed: at "
            f"least {RAREST:g}."
        )
    failure = Failure(measure.of, opposite)
    failure.terms  # noqa: B018
    return Tail(measure, failure, limit if limit < 1 else None)


def _weights(
    study: Study, table: OptimizeTable, objectives: Mapping[str, Objective]
) -> tuple[float, ...] | None:
    if table.weights is None:
        return None
    if table.choose == "knee":
        raise InputError('do not go with choose = "knee". Keep one of the two.')
    given = {parse_measure(text, study.lookup).name: each for text, each in table.weights.items()}
    if unknown := given.keys() - objectives.keys():
        raise InputError(f'"{min(unknown)}" is no objective. {suggest(min(unknown), objectives)}')
    if lacking := objectives.keys() - given.keys():
        raise InputError(f'has none for "{min(lacking)}". Give each objective one; 0 ignores it.')
    if not any(given.values()):
        raise InputError("are all 0.")
    return tuple(given[name] / max(given.values()) for name in objectives)
