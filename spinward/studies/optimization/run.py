"""Run `[optimize]`: the Pareto front and the design to recommend, or why there is none."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spinward.arrays import Ints
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.case_names import in_case
from spinward.models.cases import about_cases
from spinward.models.containment import fragment_name
from spinward.models.evaluation import available_outputs
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.optimize.algorithms import DISPLAY_NAMES, select_algorithm
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.active_constraints import active_constraints
from spinward.studies.optimization.costs import VALUE, Population
from spinward.studies.optimization.measurement import (
    measure_designs,
    scatter_behind,
    verification_sample_size,
)
from spinward.studies.optimization.plan import MeasurementPlan, OptimizationPlan
from spinward.studies.optimization.planning import indirect_life_requirements, required_lives
from spinward.studies.optimization.repair import (
    NEAREST_DESIGN_COUNT,
    VerifiedDesigns,
    verify_and_repair,
)
from spinward.studies.optimization.result_rows import (
    infeasibility_reason,
    measure_quantities,
    result_columns,
    summarize_design,
)
from spinward.studies.optimization.robustness import check_robustness
from spinward.studies.optimization.selection import select_design
from spinward.studies.optimization.staged_search import StagedSearch
from spinward.studies.optimization.summary import (
    CONSTRAINT_SEPARATOR,
    DesignSummary,
    NearestDesign,
    OptimizationSummary,
    RecommendedDesign,
    StopReason,
    VariableRange,
    margin_column,
)
from spinward.studies.optimization.verification import verify_designs
from spinward.studies.problem.constraints import margin
from spinward.studies.problem.design_variables import (
    Designs,
    at_points,
    design_at,
    design_count,
    group_by_choices,
    rows_of,
)
from spinward.studies.problem.expressions import measures_in
from spinward.studies.problem.study import Study
from spinward.studies.storage.section_result import SectionResult
from spinward.units import SHARE

SEARCH_DESIGNS_FAILED = CaveatType(
    "search-designs-failed",
    Severity.CAUTION,
    "Some designs of a search could not be evaluated, and count as infeasible.",
)
FRONT_NOT_REPAIRED = CaveatType(
    "front-not-repaired",
    Severity.CAUTION,
    "Designs that failed verification could not be replaced, so the Pareto front may have a gap.",
)
FRONT_SHELL_BREACHED = CaveatType(
    "front-shell-breached",
    Severity.SERIOUS,
    "Some designs on the Pareto front have a containment margin below 1.",
)


def run_optimization(study: Study, plan: OptimizationPlan, workers: Workers) -> SectionResult:
    """Search, verify the Pareto front, and recommend a design if any is feasible.

    Returns
    -------
    An `OptimizationSummary` with convergence.csv and pareto.csv; rejected.csv if the verification
    rejected a design; and nearest.csv, with a problem, if no design is feasible.
    """
    search = StagedSearch(study, plan, workers)
    final_population = search.run()
    # Both describe the search before its repairs, which run further stages.
    stop_reason = search.stop_reason
    convergence = search.convergence_table()
    verified = verify_and_repair(search, final_population)
    population = verified.population

    summary = _summarize_search(search, stop_reason, verified)
    lives = required_lives(plan.measurement.constraints)
    if lives:
        summary["required_life"] = max(lives)
    indirect = indirect_life_requirements(study, plan.measurement.constraints)
    if indirect:
        summary["indirect_life_requirements"] = indirect
    section = SectionResult(
        summary,
        tables={"convergence.csv": convergence},
        quantities=measure_quantities(plan.measurement),
        caveats=[*verified.caveats, *_search_caveats(summary, search.last_failure)],
        scatter=scatter_behind(study, plan.measurement.measures),
    )
    rejected = np.flatnonzero(verified.rejected)
    if len(rejected):
        table = _infeasible_table(study, plan.measurement, population, rejected)
        section.tables["rejected.csv"] = table.assign(repaired=verified.repaired[rejected])
    if summary["front_size"]:
        _add_front(search, population, summary, section)
    else:
        _add_nearest_designs(study, plan.measurement, population, summary, section)
    return section


def _summarize_search(
    search: StagedSearch, stop_reason: StopReason, verified: VerifiedDesigns
) -> OptimizationSummary:
    """All of the summary but the recommended or the nearest design."""
    plan = search.plan
    measurement = plan.measurement
    constraint_measures = {}
    for constraint in measurement.constraints:
        constraint_measures[constraint.text] = [measure.name for measure in measures_in(constraint)]
    return OptimizationSummary(
        method=DISPLAY_NAMES[select_algorithm(plan.table.algorithm, len(plan.objectives))],
        population=plan.table.population,
        generations=plan.table.generations,
        variables=_variable_ranges(search.study),
        objectives={
            objective.measure.name: "maximize" if objective.maximize else "minimize"
            for objective in plan.objectives
        },
        requirements=constraint_measures,
        samples=dict(measurement.sample_sizes),
        check_samples={
            measure.name: verification_sample_size(measurement.sample_sizes[measure.name])
            for measure in measurement.moments_and_quantiles
        },
        cov=measurement.cov if measurement.failure_probabilities else None,
        stopped=stop_reason,
        front_size=len(verified.population.front_rows()),
        starting=_summarize_starting_design(search.study, measurement, search.workers),
        evaluations=search.evaluations,
        failed_evaluations=search.failed_evaluations,
        infeasible_on_check=int(verified.rejected.sum()),
        repaired=int(verified.repaired.sum()),
    )


def _variable_ranges(study: Study) -> dict[str, VariableRange]:
    ranges = {}
    for name, variable in study.variables.items():
        for path, column in variable.reach.items():
            if column.dtype == object:
                ranges[path] = VariableRange(choices=list(dict.fromkeys(column)))
                continue
            ranges[path] = VariableRange(min=column.min(), max=column.max())
            if name != path:
                ranges[path]["catalogue"] = name
    return ranges


def _summarize_starting_design(
    study: Study, plan: MeasurementPlan, workers: Workers
) -> DesignSummary:
    """The machine as its file has it, which is no row of any catalogue."""
    nominal = study.nominal()
    variables: Designs = {}
    for path in _variable_ranges(study):
        if path in nominal:
            variables[path] = nominal[path]
        else:
            variables[path] = np.array([study.machine.choices.get(path)], dtype=object)
    measured, _ = verify_designs(study, plan, {}, workers, title="Measuring the starting design")
    return summarize_design(plan, variables, measured, row=0)


def _search_caveats(summary: OptimizationSummary, last_failure: str) -> list[Caveat]:
    caveats = []
    if summary["failed_evaluations"]:
        text = (
            f"{summary['failed_evaluations']} of the search's {summary['evaluations']} designs "
            f"could not be evaluated, and count as infeasible. One reason: {last_failure}"
        )
        caveats.append(SEARCH_DESIGNS_FAILED(text))
    unrepaired = summary["infeasible_on_check"] - summary["repaired"]
    if unrepaired > 0:
        text = (
            f"{unrepaired} of the search's best designs missed a requirement on fresh "
            "random numbers, and could not be repaired. They are in rejected.csv, not on the "
            "front, which may have a gap there. Raise optimize.samples."
        )
        caveats.append(FRONT_NOT_REPAIRED(text))
    return caveats


def _design_table(
    study: Study, plan: MeasurementPlan, population: Population, rows: Ints
) -> pd.DataFrame:
    """The variables and measures of some rows."""
    designs = at_points(study.variables, population.points)
    return pd.DataFrame(rows_of(result_columns(plan, designs, population.measured), rows))


def _infeasible_table(
    study: Study, plan: MeasurementPlan, population: Population, rows: Ints
) -> pd.DataFrame:
    """The same, with why each is infeasible."""
    reasons = [infeasibility_reason(plan, population.measured, row) for row in rows]
    return _design_table(study, plan, population, rows).assign(blocked_by=reasons)


def _add_nearest_designs(
    study: Study,
    plan: MeasurementPlan,
    population: Population,
    summary: OptimizationSummary,
    section: SectionResult,
) -> None:
    """Add an empty front, and the least infeasible designs."""
    rows = population.least_infeasible_rows(NEAREST_DESIGN_COUNT)
    section.tables["pareto.csv"] = _design_table(study, plan, population, rows[:0])
    section.tables["nearest.csv"] = _infeasible_table(study, plan, population, rows)

    designs = at_points(study.variables, population.points)
    nearest = summarize_design(plan, designs, population.measured, rows[0])
    reason = infeasibility_reason(plan, population.measured, rows[0])
    summary["nearest"] = NearestDesign(**nearest, blocked_by=reason)
    account = f"The nearest fails too. {reason}"
    if reason.startswith("Misses "):
        account = f"The nearest misses {reason.removeprefix('Misses ')}"
    section.problems.append(f"No design that was tried is feasible. {account}")


def _add_front(
    search: StagedSearch,
    population: Population,
    summary: OptimizationSummary,
    section: SectionResult,
) -> None:
    """Add the Pareto front, and the design that is recommended from it."""
    study = search.study
    plan = search.plan.measurement
    rows = population.front_rows()
    designs = rows_of(at_points(study.variables, population.points), rows)
    front = _design_table(study, plan, population, rows)
    limited = [each.name for limit in search.plan.selection_limits for each in measures_in(limit)]
    front = _with_other_outputs(study, front, designs, limited, search.workers)
    values = {name: front[name].to_numpy() for name in front.columns}
    selection = select_design(search.plan, population.costs[rows], values)
    is_active = active_constraints(search, population.points[rows])

    for constraint in plan.constraints:
        column = margin_column(constraint.text)
        front[column] = margin(constraint, values)
        section.quantities[column] = Output(SHARE, "What is left of the limit")
    constraint_texts = np.array([constraint.text for constraint in plan.constraints], dtype=object)
    front["binding"] = [CONSTRAINT_SEPARATOR.join(constraint_texts[row]) for row in is_active]
    front["recommended"] = np.arange(len(rows)) == selection.row
    section.tables["pareto.csv"] = front

    summary["binding"] = dict(zip(constraint_texts, is_active.sum(axis=0), strict=True))
    design = summarize_design(plan, designs, population.measured.take(rows), selection.row)
    summary["recommended"] = RecommendedDesign(
        row=selection.row,
        reason=selection.reason,
        binding=list(constraint_texts[is_active[selection.row]]),
        values=design["values"],
        intervals=design["intervals"],
        meets=design["meets"],
    )
    section.recommended = design_at(designs, selection.row)
    robustness = check_robustness(study, plan, section.recommended, search.workers)
    if robustness.central_90_percent:
        summary["recommended"]["central_90_percent"] = robustness.central_90_percent
    section.caveats += [*_breach_caveats(study, front), *selection.caveats, *robustness.caveats]


def _with_other_outputs(
    study: Study, table: pd.DataFrame, designs: Designs, limited: list[str], workers: Workers
) -> pd.DataFrame:
    """The table of some designs, with every other output that all of them have.

    It also gets the outputs that are `limited`, which need not be among those, as `least(…)`.
    """
    available = []
    for _, machine, _ in group_by_choices(study.machine, designs, design_count(designs)):
        available.append(available_outputs(replace(study, machine=machine).nominal()))
    other_outputs = []
    for name in available[0]:
        if name not in table and all(name in outputs for outputs in available):
            other_outputs.append(name)
    other_outputs = [
        name for name in dict.fromkeys([*other_outputs, *limited]) if name not in table
    ]

    measured = measure_designs(study, designs, other_outputs, [], workers)
    columns: Designs = dict(measured.column(VALUE))
    if any(measured.reasons):
        columns["reason"] = measured.reasons
    return pd.concat([table, pd.DataFrame(columns)], axis=1)


def _breach_caveats(study: Study, front: pd.DataFrame) -> list[Caveat]:
    """A warning if a shell on the front does not hold, unless `[shell]` goes on to choose one."""
    name = "containment.margin"
    if not study.machine.has("containment") or "shell" in study.plans:
        return []
    caveats = []
    for case, machine in (study.machine.cases or {"": study.machine}).items():
        column = in_case(case, name) if case else name
        if column in front:
            found = _breach_caveats_of(machine, front, column)
            caveats += [caveat.prefixed(about_cases([case])) for caveat in found]
    return caveats


def _breach_caveats_of(machine: Machine, front: pd.DataFrame, name: str) -> list[Caveat]:
    breached = (front[name] < 1).sum()
    if not breached:
        return []
    where = f"{breached} of the front's {len(front)} designs" if len(front) > 1 else "this design"
    text = (
        f"The shell does not hold a {fragment_name(machine)} in {where}. Require a "
        "containment.margin of at least 1, or a quantile of it."
    )
    return [FRONT_SHELL_BREACHED(text, [name])]
