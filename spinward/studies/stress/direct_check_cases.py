"""Solve the recommended design directly in each case, and search again while any disagrees."""

from dataclasses import dataclass, replace
from functools import partial

from spinward.errors import SolveError
from spinward.models.cases import about_cases, settings_of
from spinward.models.stress.source import solve_directly, table_for
from spinward.models.stress_table import StressTable
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.problem.cases import case_study
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.stress import direct_check
from spinward.studies.stress.cases import with_case
from spinward.studies.stress.comparison import compare
from spinward.studies.stress.summary import CheckStatus, Comparison, DirectCheck


@dataclass(frozen=True)
class _Outcome:
    """Of one case's solve, which is `direct`. It has a `comparison` if a surface stood for it."""

    status: CheckStatus
    text: str
    direct: StressTable | None = None
    comparison: Comparison | None = None


def check_cases(
    study: Study, plan: OptimizationPlan, section: SectionResult, workers: Workers
) -> tuple[Study, SectionResult, dict[str, DirectCheck]]:
    """As `check_search`, for each case that has finite-element stresses.

    Returns
    -------
    The study with the tables that the last search used, that search's section, and the checks.
    """
    names = [name for name, case in study.cases.items() if case.stress]
    first_tables = {name: study.machine.cases[name].stresses.table for name in names}
    comparisons: dict[str, list[Comparison]] = {name: [] for name in names}
    outcomes: dict[str, _Outcome] = {}
    for search_count in range(1, direct_check.MOST_SEARCHES + 1):
        design = section.recommended
        if design is None:
            break
        to_correct = {}
        for name in names:
            outcome = _check_case(study, name, plan, design, first_tables[name], workers)
            outcomes[name] = outcome
            if outcome.comparison and outcome.direct:
                comparisons[name].append(outcome.comparison)
                stress = study.cases[name].stress
                if outcome.status == "disagrees" and stress and stress.is_needed:
                    to_correct[name] = outcome.direct
        if not to_correct or search_count == direct_check.MOST_SEARCHES:
            break
        allowances = [direct_check.next_allowance(plan, comparisons[n][-1]) for n in to_correct]
        plan = replace(plan, stress_allowance=max(allowances))
        for name, direct in to_correct.items():
            own = case_study(study, name)
            own = direct_check.with_solve(own, settings_of(own.machine, design), direct)
            study = with_case(study, name, own)
        workers.print_status(f"{about_cases(to_correct)}A direct solve disagrees. Searching again.")
        section = direct_check.search_again(study, plan, workers)

    checks = {}
    for name, outcome in outcomes.items():
        _report(about_cases([name]) + outcome.text, outcome, section)
        checks[name] = DirectCheck(
            status=outcome.status,
            text=outcome.text,
            comparisons=comparisons[name],
            allowance=plan.stress_allowance,
        )
    return study, section, checks


def _check_case(
    study: Study,
    name: str,
    plan: OptimizationPlan,
    design: Design,
    first_table: StressTable | None,
    workers: Workers,
) -> _Outcome:
    own = case_study(study, name)
    obstacle = direct_check.why_not_solved(own)
    if obstacle:
        text = f"The recommended design was not solved directly by finite elements{obstacle}"
        return _Outcome("not solved", text)
    workers.print_status(f"{about_cases([name])}Solving the recommended design by finite elements.")
    own_design = settings_of(own.machine, design)
    nominal = own.nominal(own_design)
    try:
        direct = solve_directly(nominal) if first_table else table_for(nominal)
    except SolveError as error:
        text = f"The recommended design is not verified: its direct solve failed. {error}"
        return _Outcome("failed", text)
    if first_table is None or not direct_check.has_surface_value(own, own_design):
        text = "The recommended design was solved directly. The search used no stresses."
        return _Outcome("confirmed", text)

    in_whole_study = partial(with_case, study, name)
    comparison = compare(own, plan, design, direct, first_table, workers, in_whole_study)
    if comparison["agrees"]:
        return _Outcome("confirmed", direct_check.confirmed_text(comparison), direct, comparison)
    return _Outcome("disagrees", direct_check.unverified_text(comparison), direct, comparison)


def _report(text: str, outcome: _Outcome, section: SectionResult) -> None:
    """A design whose true stress is known to be too high is a problem, and any doubt a warning."""
    comparison = outcome.comparison
    if outcome.status == "not solved":
        section.caveats.append(direct_check.NOT_SOLVED_DIRECTLY(text))
    elif outcome.status == "confirmed":
        return
    elif comparison and (comparison["misses"] or comparison["direct"] > comparison["by_surface"]):
        section.problems.append(text)
    else:
        section.caveats.append(direct_check.DIRECT_SOLVE_DISAGREES(text))
