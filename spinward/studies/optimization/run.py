"""The results of `[optimize]`: the front, the design to recommend, or why there is none."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from spinward.arrays import Ints
from spinward.models.containment import piece
from spinward.models.evaluation import available_outputs
from spinward.models.model import Output
from spinward.optimize.algorithms import NAMES, suited
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization import objectives, result_rows, selection
from spinward.studies.optimization.plan import Search
from spinward.studies.optimization.staged_search import Evolution
from spinward.studies.optimization.verification import NEAREST, Verified, check, verified
from spinward.studies.problem.constraints import holds, margin
from spinward.studies.problem.design_variables import (
    Designs,
    alike,
    at_points,
    count,
    design_at,
    rows_of,
)
from spinward.studies.problem.expressions import measures_in
from spinward.studies.problem.propagation import joined, sampled
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.random_samples import sobol_scores, stream
from spinward.units import SHARE

_SPREAD_SAMPLES = 512


def optimize(study: Study, plan: Search, workers: Workers) -> SectionResult:
    """Search, verify the front, and recommend a design if any is feasible."""
    evolution = Evolution(study, plan, workers)
    survivors = evolution.run()
    section = SectionResult(_settings(study, plan), quantities=result_rows.quantities(plan))
    section.scatter = study.scatter(name for each in plan.measures for name in each.outputs)
    section.summary["stopped"] = evolution.stopped
    section.tables["convergence.csv"] = evolution.history()
    found = verified(evolution, survivors)
    judged, rows = found.judged, found.judged.front
    designs = at_points(study.variables, judged.points)
    columns = result_rows.columns(plan, designs, judged.measured)
    starting = result_rows.verdict(
        plan, result_rows.starting(study), check(study, plan, {}, workers)[0], 0
    )
    section.summary |= {"front_size": len(rows), "starting": starting}
    _add_counts(evolution, found, section)

    def blocked(rows: Ints) -> pd.DataFrame:
        why = [result_rows.blocks(plan, judged.measured, row) for row in rows]
        return pd.DataFrame(rows_of(columns, rows)).assign(blocked_by=why)

    if len(rejected := np.flatnonzero(found.rejected)):
        section.tables["rejected.csv"] = blocked(rejected).assign(repaired=found.repaired[rejected])
    pareto = section.tables["pareto.csv"] = pd.DataFrame(rows_of(columns, rows))
    if len(rows) == 0:
        nearest = judged.missed.argsort(kind="stable")[:NEAREST]
        section.tables["nearest.csv"] = blocked(nearest)
        why = result_rows.blocks(plan, judged.measured, nearest[0])
        verdict = result_rows.verdict(plan, designs, judged.measured, nearest[0])
        section.summary["nearest"] = {**verdict, "blocked_by": why}
        section.problems.append(f"No design that was tried is feasible. Of the nearest: {why}")
        return section
    pareto = section.tables["pareto.csv"] = _in_full(study, pareto, rows_of(designs, rows), workers)
    breached = (pareto.get("containment.margin", np.ones(1)) < 1).sum()
    if breached and study.machine.has("containment") and "shell" not in study.plans:
        where = f"{breached} of the front's {len(rows)} designs" if len(rows) > 1 else "this design"
        section.caveats.append(
            f"The shell does not hold a {piece(study.machine)} in {where}. Require a "
            "containment.margin of at least 1, or a quantile of it."
        )
    values = {name: pareto[name].to_numpy() for name in pareto.columns}
    best, reason, warnings = selection.choose(plan, judged.costs[rows], values)
    binds = selection.binding(evolution, judged.points[rows])
    texts = np.array([each.text for each in plan.requirements], dtype=object)
    for each in plan.requirements:
        pareto[name := f"margin({each.text})"] = margin(each, values)
        section.quantities[name] = Output(SHARE, "What is left of the limit")
    pareto["binding"] = ["; ".join(texts[row]) for row in binds]
    pareto["recommended"] = np.arange(len(rows)) == best
    section.caveats += warnings
    section.summary["binding"] = dict(zip(texts, binds.sum(axis=0), strict=True))
    section.summary["recommended"] = {"row": best, "reason": reason, "binding": texts[binds[best]]}
    section.summary["recommended"] |= result_rows.verdict(
        plan, designs, judged.measured, rows[best]
    )
    design = design_at(designs, rows[best])
    _add_scatter(study, plan, design, workers, section)
    section.recommended = design
    return section


def _settings(study: Study, plan: Search) -> dict[str, Any]:
    table, even = (
        plan.table,
        [m.name for m in plan.measures if m.statistic not in ("", "probability")],
    )
    return {
        "method": NAMES[suited(table.algorithm, len(plan.objectives))],
        "population": table.population,
        "generations": table.generations,
        "variables": result_rows.ranges(study),
        "objectives": {
            each.measure.name: "maximize" if each.maximize else "minimize"
            for each in plan.objectives
        },
        "requirements": {r.text: [m.name for m in measures_in(r)] for r in plan.requirements},
        "samples": plan.samples,
        "check_samples": {name: objectives.check_size(plan.samples[name]) for name in even},
        "cov": table.cov if plan.tails else None,
    }


def _add_counts(evolution: Evolution, found: Verified, section: SectionResult) -> None:
    rejected, repaired = int(found.rejected.sum()), int(found.repaired.sum())
    section.summary |= {
        "evaluations": evolution.evaluations,
        "failed_evaluations": evolution.failures,
    }
    section.summary |= {"infeasible_on_check": rejected, "repaired": repaired}
    section.caveats += found.warnings
    if evolution.failures:
        section.caveats.append(
            f"{evolution.failures} of the search's {evolution.evaluations} designs could not be "
            f"evaluated, and count as infeasible. One reason: {evolution.last_failure}"
        )
    if rejected > repaired:
        section.caveats.append(
            f"{rejected - repaired} of the search's best designs missed a requirement on fresh "
            "random numbers, and could not be repaired. They are in rejected.csv, not on the "
            "front, which may have a gap there. Raise optimize.samples."
        )


def _in_full(study: Study, table: pd.DataFrame, designs: Designs, workers: Workers) -> pd.DataFrame:
    """With every other output that all of the designs have."""
    machines = (chosen for _, chosen, _ in alike(study.machine, designs, count(designs)))
    first, *rest = (available_outputs(replace(study, machine=each).nominal()) for each in machines)
    others = [name for name in first if name not in table and all(name in each for each in rest)]
    found = objectives.measure_designs(study, designs, others, [], workers)
    more = found.column(1) | ({"reason": found.reasons} if any(found.reasons) else {})
    return pd.concat([table, pd.DataFrame(more)], axis=1)


def _add_scatter(
    study: Study, plan: Search, design: Design, workers: Workers, section: SectionResult
) -> None:
    """Say how far scatter moves what the search judged without it.

    A search will balance one unbalance against another, or stop just short of a limit, and neither
    survives in a real machine.
    """
    names = plan.plain_outputs
    if not (names and (scatter := study.scatter(names))):
        return
    scores = sobol_scores(_SPREAD_SAMPLES, len(scatter), stream(study.seed, "spread"))
    bar = ("Scatter of the recommended design", _SPREAD_SAMPLES)
    result = joined(sampled(study.machine, design, scatter, names, [scores], workers, bar))
    if result.failed.any():
        section.caveats.append(f"With scatter, {result.failures('samples of the design')}")
        return
    ends = {n: np.quantile(result.values[n], [0.05, 0.95], method="nearest") for n in names}
    section.summary["recommended"]["central_90_percent"] = ends
    for each in plan.requirements:
        nominal = not any(measure.statistic for measure in measures_in(each))
        if nominal and (share := 1 - holds(each, result.values).mean()) > 0.01:
            section.caveats.append(
                f"With scatter, about {100 * share:.0f} % of machines built to the recommended "
                f"design miss {each.text}. To prevent that, require a quantile of it."
            )
