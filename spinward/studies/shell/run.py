"""Judge every candidate shell, and choose the lightest that holds."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from spinward import units as u
from spinward.arrays import Bools
from spinward.models import containment
from spinward.models.evaluation import available_outputs, evaluate_batch, one_design
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell import sampling
from spinward.studies.shell.catalogue import SIZES
from spinward.studies.shell.caveats import doubts
from spinward.studies.shell.mass_life_tradeoff import worth
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.planning import ASSUMED_FACTOR, FACTOR
from spinward.studies.shell.retirement import retirement
from spinward.studies.shell.sampling import LIFE, MARGIN, Population, upper_bound
from spinward.studies.storage.section_result import SectionResult

_MASS, _VELOCITY = "containment.mass", "containment.fragment_velocity"
_MATERIAL = "containment.material"
_COMPARED = [f"containment.{key}_margin" for key in containment.COMPARISONS]


def shell(study: Study, plan: ShellPlan, design: Design, workers: Workers) -> SectionResult:
    """The accident basis decides. The risk basis stands beside it, where the rotor has a life."""
    nominal = study.nominal(design)
    has_life = LIFE in available_outputs(nominal)
    scatter = study.uncertainty.affecting(nominal, [LIFE] if has_life else [])
    scatter = scatter.having({FACTOR: scatter.get(FACTOR, ASSUMED_FACTOR)})
    # Each shell keeps its own material, whichever a search has chosen.
    design = {path: value for path, value in design.items() if path != _MATERIAL}
    machines = Population(nominal.machine, design, scatter, study.seed)
    count = plan.samples or round(min(max(100 / (1 - plan.confidence), 2e5), 1e7))
    summary = {"confidence": plan.confidence, "samples": count, **plan.facts}
    section = SectionResult(summary, scatter=scatter, caveats=list(plan.warnings))
    summary["fragment"] = containment.piece(study.machine)

    early = np.zeros(count, dtype=bool)
    if has_life:
        early = _retire(machines, plan, count, section, workers)
    named = {path: value for path, value in design.items() if isinstance(value, str)}
    shells = [*plan.candidates, plan.present[str(nominal.machine.choices[_MATERIAL])]]
    shells = [replace(each, machine=each.machine.choosing(named)) for each in shells]
    table = pd.DataFrame([_nominal(each, design) for each in shells])
    counts = sampling.breaches(machines, shells, count, early, workers)
    table["breach_probability"] = counts.breaches / count
    table["breach_probability_upper"] = upper_bound(counts.breaches, count)
    solved = table["reason"] == ""
    table["holds"] = solved & (table["breach_probability_upper"] <= 1 - plan.confidence)
    if has_life:
        table["risk"] = counts.joint / len(early)
        table["risk_upper"] = upper_bound(counts.joint, len(early))
        table["within_risk"] = solved & (table["risk_upper"] <= plan.risk)
    if unsolved := counts.unsolved[solved].max(initial=0):
        section.caveats.append(
            f"Up to {unsolved:,} of a shell's {count:,} samples could not be evaluated, and "
            f"count as breaches. One reason: {counts.reason}"
        )

    picks = _picks(table.iloc[:-1]) | {"present": len(shells) - 1}
    summary |= {role: table.iloc[row].to_dict() for role, row in picks.items()}
    table["chosen"] = table.index == picks.get("chosen")
    columns = [name for name in table.columns if name != "reason"] + ["reason"]
    listed = table.iloc[:-1].sort_values(_MASS, kind="stable").reset_index(drop=True)
    section.tables["shell.csv"] = listed[columns]
    if "chosen" not in picks:
        section.problems.append(_none_holds(summary))
    shown = shells[picks.get("chosen", picks.get("nearest", 0))]
    section.caveats += doubts(study, plan, design, shown, summary)
    if "chosen" in picks:
        summary["mass_saved"] = summary["present"][_MASS] - summary["chosen"][_MASS]
    # Those curves rest on the built-in laws' scores, and on their required thickness.
    own = study.machine.solver.declared.keys() if study.machine.solver else set()
    is_ours = not own & {LIFE, MARGIN}
    if has_life and is_ours and study.uncertainty.life_scatter and solved.iloc[:-1].any():
        summary["worth"] = worth(machines, plan, shown, summary["retirement"]["in_use"], workers)
        summary["worth"]["material"] = shown.machine.choices[_MATERIAL]
    return section


def _retire(
    machines: Population, plan: ShellPlan, count: int, section: SectionResult, workers: Workers
) -> Bools:
    """Add the retirement limit to the section, and return which samples fail before it."""
    enough = min(max(1000 / plan.failure_probability, 100 / plan.risk, count), 1e7)
    lives, reason = sampling.lives(machines, plan.samples or round(enough), workers)
    if failed := np.isnan(lives).sum():
        section.caveats.append(
            f"{failed:,} of {len(lives):,} sampled lives could not be evaluated, and count as 0. "
            f"One reason: {reason}"
        )
    lives = np.nan_to_num(lives)
    section.summary |= {"risk": plan.risk, "retirement": retirement(lives, plan)}
    return np.asarray(lives < section.summary["retirement"]["in_use"])


def _nominal(shell: Candidate, design: Design) -> dict[str, Any]:
    batch = one_design(shell.machine, {**design, **shell.inputs})
    compared = [name for name in _COMPARED if name in available_outputs(batch)]
    result = evaluate_batch(batch, [_MASS, MARGIN, _VELOCITY, *compared])
    values = {name: float(column[0]) for name, column in result.values.items()}
    return {
        "name": shell.name,
        "material": shell.machine.choices[_MATERIAL],
        **{path: batch[path][0] for path in (*SIZES.values(), FACTOR)},
        **({} if shell.cost is None else {"cost": shell.cost}),
        **{name: values.get(name, np.nan) for name in (_MASS, MARGIN, *_COMPARED)},
        "within_fit": not containment.beyond_the_fit(batch, values[_VELOCITY]),
        "reason": result.reasons[0] or containment.too_low(batch),
    }


def _picks(table: pd.DataFrame) -> dict[str, int]:
    """The row of each role that some candidate fills. Among equals, the safest."""
    holds = table["holds"]
    roles = {"chosen": (holds, _MASS), "within_fit": (holds & table["within_fit"], _MASS)}
    if "cost" in table:
        roles["cheapest"] = (holds, "cost")
    if "within_risk" in table:
        roles["risk_basis"] = (table["within_risk"], _MASS)
    if not holds.any():
        roles["nearest"] = (table["reason"] == "", "breach_probability")
    return {
        role: int(table[rows].sort_values([key, MARGIN], ascending=[True, False]).index[0])
        for role, (rows, key) in roles.items()
        if rows.any()
    }


def _none_holds(summary: dict[str, Any]) -> str:
    share = u.show(summary["confidence"], u.SHARE, 6)
    text = f"No candidate shell stops a lost {summary['fragment']} in {share} of cases."
    if "nearest" not in summary:
        return f"{text} None could be evaluated: see shell.csv."
    best = summary["nearest"]
    return (
        f"{text} The nearest, {u.show(best[SIZES['thickness']], u.LENGTH)} of "
        f"{best['material']}, is breached in {u.show(best['breach_probability'], u.SHARE, 3)}."
    )
