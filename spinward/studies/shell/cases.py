"""`[shell]` in a study with cases: one shell must hold in each of them.

Only one rotor is fitted at a time, so each case must keep the allowed probabilities by itself. All
are judged on the same random numbers.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from spinward.caveats import Caveat
from spinward.models import containment
from spinward.models.case_outputs import merge_caveats
from spinward.models.cases import about_cases, settings_of
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.cases import case_studies
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.caveats import (
    RESIZE_NOT_USED,
    comparison_caveats,
    retirement_caveats,
    selected_shell_caveats,
    tested_design_caveats,
)
from spinward.studies.shell.judgement import Judgement, has_life, judge_shells, population_of
from spinward.studies.shell.paths import MARGIN, MASS, THICKNESS
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.shell.run import choose_shell, describe_shell_to_build
from spinward.studies.shell.sampling import breach_sample_size
from spinward.studies.shell.selection import candidates_by_mass
from spinward.studies.shell.summary import CandidateRow, Role, ShellSummary, shell_role
from spinward.studies.storage.section_result import SectionResult


def run_shell_cases(
    study: Study, plan: ShellPlan, design: Design, workers: Workers
) -> SectionResult:
    """Choose one shell for all cases. The summary has that of each case too, under `cases`."""
    studies = case_studies(study)
    designs = {case: settings_of(own.machine, design) for case, own in studies.items()}
    populations = {case: population_of(own, designs[case]) for case, own in studies.items()}
    scatter = study.uncertainty.inputs
    for population in populations.values():
        scatter = scatter.having(population.scatter)

    judgements = {}
    for case, own in studies.items():
        population = replace(populations[case], scatter=scatter, is_one_case=True)
        with_life = has_life(own, designs[case])
        judgements[case] = judge_shells(plan.cases[case], population, workers, with_life=with_life)

    table = _worst_of({case: judgement.table for case, judgement in judgements.items()})
    fragments = dict.fromkeys(containment.fragment_name(own.machine) for own in studies.values())
    summary = _start_summary(plan, " or ".join(fragments))
    section = SectionResult(summary, scatter=scatter)
    rows = choose_shell(table, summary, section)
    section.tables["shell.csv"] = candidates_by_mass(table.iloc[:-1], rows.get("chosen"))

    role: Role = "chosen" if "chosen" in summary else "nearest"
    if "chosen" not in summary and summary["present"]["holds"]:
        role = "present"
    caveats: dict[str, list[Caveat]] = {}
    summary["cases"] = {}
    for case, own in studies.items():
        judgement = judgements[case]
        own_plan = plan.cases[case]
        own_design = populations[case].design
        summary["cases"][case] = _summarize_case(own, own_plan, judgement, rows)
        section.problems += [about_cases([case]) + text for text in judgement.problems]
        caveats[case] = [
            *own_plan.caveats,
            *judgement.caveats,
            *selected_shell_caveats(
                own_plan, own_design, judgement.shells[rows.get(role, 0)], role
            ),
            *tested_design_caveats(own, own_plan, designs[case]),
            *comparison_caveats(own, own_plan),
            *retirement_caveats(own, own_design, judgement.retirement),
        ]
    section.caveats += merge_caveats(caveats)

    retirements = [each.retirement for each in judgements.values() if each.retirement]
    if retirements:
        summary["risk"] = plan.risk
        summary["retirement"] = min(retirements, key=lambda each: each["limit"])
    if plan.resized_range is not None:
        text = "shell.resize has no effect: the trade-off of mass and life is for a single rotor."
        section.caveats.append(RESIZE_NOT_USED(text))
    return section


def _start_summary(plan: ShellPlan, fragment: str) -> ShellSummary:
    return ShellSummary(
        confidence=plan.confidence,
        samples=breach_sample_size(plan),
        calibrations=dict(plan.calibrations),
        currency=plan.currency,
        fragment=fragment,
    )


def _summarize_case(
    study: Study, plan: ShellPlan, judgement: Judgement, rows: Mapping[Role, int]
) -> ShellSummary:
    """The shells that were selected for all cases, as they fare in one."""
    summary = _start_summary(plan, containment.fragment_name(study.machine))
    if judgement.retirement:
        summary["risk"] = plan.risk
        summary["retirement"] = judgement.retirement
    for role, row in rows.items():
        summary[role] = cast(CandidateRow, judgement.table.iloc[row].to_dict())
    return summary


def _worst_of(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """For each shell, the row of the `case` that governs it, with the verdicts of all cases.

    That is a case in which it cannot be used, or else the one in which it is breached most often,
    or else that of the least margin.
    """
    rows = pd.concat([table.assign(case=case) for case, table in tables.items()])
    rows["is_usable"] = rows["reason"] == ""
    order = ["is_usable", "breach_probability", MARGIN]
    ranked = rows.sort_values(order, ascending=[True, False, True], kind="stable")
    worst = ranked[~ranked.index.duplicated()].sort_index().drop(columns="is_usable")
    worst["reason"] = [
        about_cases([case]) + reason if reason else ""
        for case, reason in zip(worst["case"], worst["reason"], strict=True)
    ]

    by_shell = rows.groupby(level=0)
    worst[MASS] = by_shell[MASS].max()
    worst[MARGIN] = by_shell[MARGIN].min()
    worst["holds"] = by_shell["holds"].all()
    worst["within_fit"] = by_shell["within_fit"].all()
    with_life = [table for table in tables.values() if "risk" in table]
    if with_life:
        for column in ("risk", "risk_upper"):
            worst[column] = np.max([table[column] for table in with_life], axis=0)
        # A rotor without a life may fail at any time, so the shell must hold it.
        verdicts = [table.get("within_risk", table["holds"]) for table in tables.values()]
        worst["within_risk"] = np.all(verdicts, axis=0)

    present = [table.iloc[-1] for table in tables.values()]
    if len({(row["material"], round(row[THICKNESS], 12)) for row in present}) > 1:
        last = worst.index[-1]
        worst.loc[last, "holds"] = False
        worst.loc[last, "reason"] = "The cases' machines have different shells, so none serves all."
    return worst


def describe_shell_in_cases(study: Study, design: Design, summary: ShellSummary) -> None:
    """Add each case's evidence, once `to_build` is settled, and that of the governing case.

    There is no plan of burst tests, since those of one rotor would not speak for the others.
    """
    plan = study.plan_of_type(ShellPlan)
    assert plan is not None
    for case, own in case_studies(study).items():
        own_summary = summary["cases"][case]
        own_summary["to_build"] = summary["to_build"]
        own = replace(own, plans={"shell": plan.cases[case]})
        describe_shell_to_build(
            own, settings_of(own.machine, design), own_summary, with_tests=False
        )
    governing = governing_case(summary)
    if governing and "evidence" in summary["cases"][governing]:
        summary["evidence"] = summary["cases"][governing]["evidence"]


def governing_case(summary: ShellSummary) -> str:
    """The case in which the shell of `shell_role` fares worst."""
    return summary[shell_role(summary)]["case"]
