"""Which case governs each requirement of a study."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from spinward import units as u
from spinward.errors import InputError
from spinward.models.case_names import in_case, split_case
from spinward.models.evaluation import evaluate_batch
from spinward.models.model import Output
from spinward.studies.case_summary import Governing
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.costs import VALUE, constraint_violations
from spinward.studies.optimization.plan import MeasurementPlan, OptimizationPlan
from spinward.studies.optimization.planning import plan_measurement
from spinward.studies.optimization.verification import verify_designs
from spinward.studies.problem.constraints import Values, margin, side_values
from spinward.studies.problem.expressions import (
    Comparison,
    Condition,
    measures_in,
    parse_condition,
    required_parts,
)
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.cases import governing_case
from spinward.studies.shell.summary import ShellSummary, shell_role
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.sweep.plan import SweepPlan

_BREACH = "probability(containment.margin < 1)"
_RETIREMENT = "retirement limit"
_EXTREME = re.compile(r"\b(?:least|most)\(([^()]*)\)")


def find_governing(
    study: Study, design: Design, sections: Mapping[str, SectionResult], workers: Workers
) -> dict[str, Governing]:
    """Compare the cases at one design. Each section gets the `quantities` that this names."""
    governing = {}
    for key, plan in study.plans.items():
        if not isinstance(plan, OptimizationPlan | SweepPlan):
            continue
        for constraint in plan.measurement.constraints:
            for part in required_parts(constraint):
                if part.text not in governing:
                    governing[part.text] = _compare(study, plan.measurement, part, design, workers)
                    sections[key].quantities |= {m.name: m.output for m in measures_in(part)}
    if "shell" in sections:
        governing |= _shell_requirements(sections["shell"])
    return governing


def _compare(
    study: Study, plan: MeasurementPlan, condition: Condition, design: Design, workers: Workers
) -> Governing:
    """Verify a requirement as each case alone would have to meet it."""
    measure = measures_in(condition)[0].name
    outputs = {name for each in measures_in(condition) for name in each.outputs}
    is_derived = not outputs.isdisjoint(study.machine.formulas)
    if is_derived:
        trials = {case: (own, condition) for case, own in _each_alone(study, outputs).items()}
    else:
        trials = {case: (study, own) for case, own in _by_case(study, condition).items()}
    found = {
        case: _verify(own_study, plan, own_condition, design, workers)
        for case, (own_study, own_condition) in trials.items()
    }
    slacks = {case: each.slack for case, each in found.items()}
    if is_derived:
        # The spread between the cases, for one, is due to none of them alone.
        together = _verify(study, plan, condition, design, workers).slack
        if not (slacks and np.isclose(min(slacks.values()), together)):
            return Governing(case=None, measure=measure, values={}, meets={})
    ranks = {case: (_rounded(each.slack), each.event_slack) for case, each in found.items()}
    is_decided = len(ranks) == 1 or len(set(ranks.values())) > 1
    governing = Governing(
        case=min(ranks, key=ranks.__getitem__) if is_decided else None,
        measure=measure,
        values={case: each.value for case, each in found.items()},
        meets={case: each.is_met for case, each in found.items()},
    )
    if measures_in(condition)[0].statistic:
        governing["intervals"] = {case: [*each.interval] for case, each in found.items()}
    return governing


@dataclass(frozen=True)
class _Verified:
    """The `value` of a requirement's first measure, and how far that is inside the limit.

    For a probability, `event_slack` is how far the design without scatter is from the unwanted
    outcome. It ranks cases whose probabilities are too small for their estimates to do that.
    """

    value: float
    interval: tuple[float, float]
    slack: float
    is_met: bool
    event_slack: float


def _verify(
    study: Study, plan: MeasurementPlan, condition: Condition, design: Design, workers: Workers
) -> _Verified:
    designs = {
        path: np.array([value], object if isinstance(value, str) else float)
        for path, value in design.items()
    }
    alone = plan_measurement(study, plan.section, [], [condition], cov=plan.cov, budget=plan.budget)
    measured, _ = verify_designs(study, alone, designs, workers, title="Comparing the cases")
    values = measured.column(VALUE)
    is_met = bool(constraint_violations([condition], measured)[0, 0] == 0)
    event_slack = 0.0
    for target in alone.failure_probabilities[:1]:
        nominal = evaluate_batch(study.nominal(design), target.failure.outputs)
        inside_event = _slack(target.failure.condition, nominal.values)
        event_slack = inside_event if target.failure.opposite else -inside_event
    lower, value, upper = measured.estimates[measures_in(condition)[0].name][0]
    return _Verified(value, (lower, upper), _slack(condition, values), is_met, event_slack)


def _each_alone(study: Study, outputs: Collection[str]) -> dict[str, Study]:
    """The study with one case at a time, for each case that can give these outputs by itself."""
    studies = {}
    for case, own in study.machine.cases.items():
        alone = replace(study, machine=replace(study.machine, cases={case: own}))
        with suppress(InputError):
            if bool(alone.scatter(outputs)) == bool(study.scatter(outputs)):
                studies[case] = alone
    return studies


def _by_case(study: Study, condition: Condition) -> dict[str, Condition]:
    """The condition for each case that it covers. Those that all must meet alike share it."""
    outputs = [name for measure in measures_in(condition) for name in measure.outputs]
    meanings = study.case_outputs(outputs).values()
    if not _EXTREME.search(condition.text):
        named = [case for case, _ in map(split_case, outputs) if case]
        covered = named or [case for meaning in meanings for case in meaning.cases]
        return dict.fromkeys(covered or study.cases, condition)
    conditions = {}
    for case in study.cases:
        text = _EXTREME.sub(in_case(case, r"\1"), condition.text)
        try:
            conditions[case] = parse_condition(text, study.lookup)
            for measure in measures_in(conditions[case]):
                if measure.statistic:
                    study.require_scatter(measure.outputs)
        except InputError:
            conditions.pop(case, None)  # The case has no such output, or none that scatters.
    return conditions


def _rounded(slack: float) -> float:
    """To six significant digits, so that probabilities far below their limit count as equal."""
    return float(f"{slack:.6g}")


def _slack(condition: Condition, values: Values) -> float:
    """How far a case is inside the limit. One that could not be evaluated is the worst."""
    slack = margin(condition, values)
    if np.isnan(slack).all() and isinstance(condition, Comparison):  # As for a limit of 0.
        slack = side_values(condition.greater, values) - side_values(condition.lesser, values)
    return float(np.nan_to_num(slack, nan=-np.inf)[0])


def _shell_requirements(section: SectionResult) -> dict[str, Governing]:
    summary = cast(ShellSummary, section.summary)
    section.quantities[_BREACH] = Output(u.NUMBER, "Probability of a breach", logarithmic=True)
    section.quantities[_RETIREMENT] = Output(u.NUMBER, "Retirement limit")
    rows = {case: own[shell_role(summary)] for case, own in summary["cases"].items()}
    allowed = u.show(1 - summary["confidence"], u.SHARE, 6)
    governing = {
        f"[shell]: breached in at most {allowed}": Governing(
            case=governing_case(summary),
            measure=_BREACH,
            values={case: row["breach_probability"] for case, row in rows.items()},
            meets={case: bool(row["holds"]) for case, row in rows.items()},
        )
    }
    limits = {
        case: own["retirement"] for case, own in summary["cases"].items() if "retirement" in own
    }
    required = {
        case: each["required_life"] for case, each in limits.items() if "required_life" in each
    }
    if required:
        governing["[shell]: retirement limit of at least the required life"] = Governing(
            case=min(required, key=lambda case: limits[case]["limit"] / required[case]),
            measure=_RETIREMENT,
            values={case: limits[case]["limit"] for case in required},
            meets={case: limits[case]["limit"] >= required[case] for case in required},
        )
    return governing
