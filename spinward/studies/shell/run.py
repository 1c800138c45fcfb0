"""Run the `[shell]` section: judge every candidate, and choose the lightest that holds."""

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import pandas as pd

from spinward.models import containment
from spinward.models.containment.evidence import shell_evidence
from spinward.models.evaluation import one_design
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.assessment import is_usable
from spinward.studies.shell.burst_test_plan import plan_burst_tests
from spinward.studies.shell.caveats import (
    ONLY_PRESENT_SHELL_HOLDS,
    RESIZE_NOT_USED,
    comparison_caveats,
    retirement_caveats,
    selected_shell_caveats,
    tested_design_caveats,
)
from spinward.studies.shell.judgement import (
    candidates_then_present_shell,
    has_life,
    judge_shells,
    population_of,
)
from spinward.studies.shell.mass_life_tradeoff import mass_life_tradeoff
from spinward.studies.shell.model_factor import mean_factor
from spinward.studies.shell.paths import (
    LIFE,
    MARGIN,
    MASS,
    MODEL_FACTOR,
    SIZE_COLUMNS,
    THICKNESS,
)
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.shell.sampling import (
    breach_sample_size,
)
from spinward.studies.shell.selection import (
    candidates_by_mass,
    no_candidate_holds_text,
    select_candidates,
)
from spinward.studies.shell.summary import CandidateRow, Role, ShellSummary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.section_result import SectionResult


def run_shell_study(
    study: Study, plan: ShellPlan, design: Design, workers: Workers
) -> SectionResult:
    """Choose a shell for one design, by the steps in the package's docstring.

    Parameters
    ----------
    study, plan
        The study, and its checked `[shell]` section.
    design
        The design to put a shell on: a search's recommended one, or else the starting one.
    workers
        They evaluate the samples.

    Returns
    -------
    A `ShellSummary` and the table `shell.csv`. If no shell holds, that is a problem.
    """
    with_life = has_life(study, design)
    population = population_of(study, design)
    summary = ShellSummary(
        confidence=plan.confidence,
        samples=breach_sample_size(plan),
        calibrations=dict(plan.calibrations),
        currency=plan.currency,
        fragment=containment.fragment_name(study.machine),
    )
    judgement = judge_shells(plan, population, workers, with_life=with_life)
    if judgement.retirement is not None:
        summary["risk"] = plan.risk
        summary["retirement"] = judgement.retirement
    caveats = [*plan.caveats, *judgement.caveats]
    section = SectionResult(
        summary, caveats=caveats, problems=judgement.problems, scatter=population.scatter
    )
    shells = judgement.shells
    candidate_table = judgement.table.iloc[:-1]
    selected_rows = choose_shell(judgement.table, summary, section)

    # The warnings and the trade-off are about the chosen shell, or else the nearest.
    best_role: Role = "chosen" if "chosen" in summary else "nearest"
    best_shell = shells[selected_rows.get(best_role, 0)]
    if "chosen" not in summary and summary["present"]["holds"]:
        caveats += selected_shell_caveats(plan, population.design, shells[-1], "present")
    else:
        caveats += selected_shell_caveats(plan, population.design, best_shell, best_role)
    caveats += tested_design_caveats(study, plan, design)
    caveats += comparison_caveats(study, plan)
    caveats += retirement_caveats(study, population.design, summary.get("retirement"))
    can_trade_off = with_life and bool(plan.resized_input) and _supports_tradeoff(study)
    if can_trade_off and is_usable(candidate_table).any():
        limit_in_use = summary["retirement"]["in_use"]
        summary["worth"] = mass_life_tradeoff(population, plan, best_shell, limit_in_use, workers)
    elif plan.resized_range is not None:
        text = (
            "shell.resize has no effect: the trade-off of mass and life needs the built-in models "
            "of both, life_scatter, and a candidate that can be used."
        )
        caveats.append(RESIZE_NOT_USED(text))

    section.tables["shell.csv"] = candidates_by_mass(candidate_table, selected_rows.get("chosen"))
    return section


def choose_shell(
    table: pd.DataFrame, summary: ShellSummary, section: SectionResult
) -> dict[Role, int]:
    """Put the shell of each role into the summary, and return its row in the `table`.

    The last row is the present shell, which is judged alike, but is no candidate.
    """
    rows = select_candidates(table.iloc[:-1])
    rows["present"] = len(table) - 1
    for role, row in rows.items():
        summary[role] = _candidate_row(table, row)
    if "chosen" in summary:
        summary["mass_saved"] = number(summary["present"][MASS]) - number(summary["chosen"][MASS])
    elif summary["present"]["holds"]:
        text = f"{no_candidate_holds_text(summary)} The present shell holds."
        section.caveats.append(ONLY_PRESENT_SHELL_HOLDS(text, [MARGIN]))
    else:
        section.problems.append(no_candidate_holds_text(summary))
    return rows


def describe_shell_to_build(
    study: Study, design: Design, summary: ShellSummary, with_tests: bool = True
) -> None:
    """Add the evidence and the plan of burst tests to the summary, once `to_build` is settled.

    With nothing to build, the evidence is that of the chosen shell, or else of the nearest.
    """
    plan = study.plan_of_type(ShellPlan)
    role: Role = summary["to_build"] or ("chosen" if "chosen" in summary else "nearest")
    solver = study.machine.solver
    if plan is None or role not in summary or (solver and MARGIN in solver.declared):
        return
    population = population_of(study, design)
    shells = candidates_then_present_shell(plan, population)
    row = cast(Mapping[str, object], summary[role])
    # Shells of one material share their calibrated factor, so any will do, with this row's sizes.
    of_material = next(shell for shell in shells if shell.material == row["material"])
    sizes = {path: cast(float, row[path]) for path in SIZE_COLUMNS.values()}
    nominal = one_design(population.machine, population.design)
    changed = {path: size for path, size in sizes.items() if size != nominal[path][0]}
    kept = {path: value for path, value in of_material.inputs.items() if path not in sizes}
    shell = replace(of_material, inputs={**kept, **changed, THICKNESS: sizes[THICKNESS]})

    is_calibrated = MODEL_FACTOR in shell.scatter
    if not is_calibrated:
        # The study's distribution may have a mean of its own, such as one from `fit-shell`.
        factor = mean_factor(study, nominal[MODEL_FACTOR])
        shell = replace(shell, inputs={**shell.inputs, MODEL_FACTOR: factor})

    summary["evidence"] = shell_evidence(shell.nominal(population.design))
    is_to_test = with_tests and summary["to_build"]
    if is_to_test and not is_calibrated and shell.inputs[MODEL_FACTOR] <= 1:
        test_plan = plan_burst_tests(population, plan, shell)
        if test_plan is not None:
            test_plan["needs_recommended_file"] = bool(design) or bool(changed.keys() - {THICKNESS})
            summary["burst_test_plan"] = test_plan


def _candidate_row(table: pd.DataFrame, row: int) -> CandidateRow:
    return cast(CandidateRow, table.iloc[row].to_dict())


def _supports_tradeoff(study: Study) -> bool:
    """Whether life scatters, and both life and margin come from the built-in models.

    The trade-off scales the built-in laws' scores of life, and needs their required thickness.
    """
    user_outputs = study.machine.solver.declared if study.machine.solver else {}
    is_built_in = LIFE not in user_outputs and MARGIN not in user_outputs
    return is_built_in and study.uncertainty.life_scatter
