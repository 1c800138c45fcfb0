"""Run the `[sensitivity]` section, and say where its indices cannot be trusted."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from spinward.arrays import Floats, chunks
from spinward.models.evaluation import Evaluation
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.propagation import CHUNK, joined, sampled
from spinward.studies.problem.study import Design, Study
from spinward.studies.sensitivity import methods
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.random_samples import normal_scores, stream

_TITLES = {"sobol": "Sobol'", "morris": "Morris", "pawn": "PAWN"}
# A half width above this leaves the ranking open. Morris only screens, and has no fixed scale, so
# its limit is a share of the largest effect.
_WIDEST = {"sobol": 0.1, "morris": 0.25, "pawn": 0.1}


def sensitivity(
    study: Study, plan: SensitivityPlan, design: Design, workers: Workers
) -> SectionResult:
    seed = int(stream(study.seed, "sensitivity").integers(1, 2**31))
    at, result = _evaluated(study, plan, design, seed, workers)
    summary = {"method": _TITLES[plan.method], "over": plan.over, "samples": plan.samples}
    summary |= {"evaluations": len(at), "confidence": 0.95, "failed_samples": result.failed.sum()}
    members = {
        g: [f for f, own in zip(plan.factors, plan.groups, strict=True) if own == g]
        for g in plan.groups
    }
    summary["groups"] = {group: names for group, names in members.items() if names != [group]}
    section = SectionResult(
        summary | {"outputs": {}}, quantities=dict(plan.outputs), scatter=plan.scatter
    )
    rows, pairs = [], []
    for name in plan.outputs:
        if _usable(plan, name, result, section):
            entry = section.summary["outputs"][name] = _entry(plan, name, at, result, seed)
            _judge(plan, name, entry, section)
            of = {"of": entry["of"], "converged": entry["converged"]}
            rows += [{"output": name, "input": p, **i, **of} for p, i in entry["indices"].items()]
            pairs += [{"output": name, **pair} for pair in entry.get("interactions", ())]
    columns = ["output", "input", *methods.COLUMNS[plan.method], "of", "converged"]
    section.tables["sensitivity.csv"] = pd.DataFrame(rows, columns=columns)
    if plan.second_order:
        columns = ["output", "input", "other", "S2", "S2_conf"]
        section.tables["interactions.csv"] = pd.DataFrame(pairs, columns=columns)
    if plan.scatter.correlations:
        section.caveats.append(
            "Some inputs are correlated, so the PAWN index of each includes what its partners do."
            if plan.method == "pawn"
            else f"The {_TITLES[plan.method]} method needs independent inputs, so those that are "
            'correlated share an index. For one each, use method = "pawn".'
        )
    return section


def _evaluated(
    study: Study, plan: SensitivityPlan, design: Design, seed: int, workers: Workers
) -> tuple[Floats, Evaluation]:
    """A column for each factor, which rises with it, and the outputs."""
    if plan.stored is not None:
        values = {name: plan.stored[name] for name in plan.outputs}
        failed = np.asarray(np.isnan(list(values.values())).any(axis=0))
        reasons = np.where(failed, "Its cell has no number.", "").astype(object)
        return np.column_stack([plan.stored[f] for f in plan.factors]), Evaluation(
            values, failed, reasons
        )
    at = methods.points(plan, seed)
    scores = (normal_scores(at[rows]) for rows in chunks(len(at), CHUNK))
    what = study.machine, design, plan.scatter, list(plan.outputs)
    result = joined(sampled(*what, scores, workers, ("Sensitivity", len(at)), plan.variables))
    if plan.method == "pawn" and plan.scatter.correlations:
        first = len(plan.variables)
        at[:, first:] = normal_scores(at[:, first:]) @ plan.scatter.factor.T
    return at, result


def _usable(plan: SensitivityPlan, name: str, result: Evaluation, section: SectionResult) -> bool:
    values, none = result.values[name], f"{name} has no sensitivity indices."
    # One value that is not finite spoils every index, and leaving it out would bias them. PAWN
    # needs only ranks, which such a value has.
    failed, by_rank = np.isnan(values), plan.method == "pawn"
    hint = ' method = "pawn" can rank such samples.'
    if failed.all() or (failed.any() and not by_rank):
        section.problems.append(f"{none} {result.failures('samples')}{hint * (not failed.all())}")
    elif np.isinf(values).any() and not by_rank:
        section.problems.append(f"{none} It is unbounded in some samples.{hint}")
    elif np.allclose(values, values[0], rtol=1e-12, atol=0):
        section.caveats.append(f"{none} What the study varies does not move it.")
    else:
        if failed.any():
            text = f"For the sensitivity of {name}, {result.failures('samples')}"
            section.caveats.append(f"{text} They are ranked as the worst of the samples.")
        return True
    return False


def _entry(
    plan: SensitivityPlan, name: str, at: Floats, result: Evaluation, seed: int
) -> dict[str, Any]:
    values, output = result.values[name], plan.outputs[name]
    if plan.method == "pawn":
        worst = -np.inf if output.higher_is_better else np.inf
        indices, floor = methods.pawn(
            plan, at, rankdata(np.where(np.isnan(values), worst, values)), seed
        )
        return {"of": "value", "indices": indices, "by_chance": floor}
    if logarithmic := output.logarithmic and (values >= 0).all():
        # A bucket that yields has a life of 0, which counts as failing in its first run.
        values = np.log(values if values.all() else np.maximum(values, min(1, values.max() / 10)))
    of = {"of": "logarithm" if logarithmic else "value"}
    if plan.method == "morris":
        return of | {"indices": methods.morris(plan, at, values)}
    indices, pairs = methods.sobol(plan, values, seed)
    return of | {"indices": indices} | ({"interactions": pairs} if plan.second_order else {})


def _judge(plan: SensitivityPlan, name: str, entry: dict[str, Any], section: SectionResult) -> None:
    rows = [*entry["indices"].values(), *entry.get("interactions", ())]
    widths = [value for row in rows for key, value in row.items() if key.endswith("_conf")]
    reach = float(np.max([*widths, entry.get("by_chance", 0)]))
    scale = max(row["mu_star"] for row in rows) if plan.method == "morris" else 1
    entry["converged"] = bool(reach <= _WIDEST[plan.method] * scale)
    if not entry["converged"]:
        remedy = "Store more samples." if plan.stored else "Raise sensitivity.samples."
        section.caveats.append(
            f"The sensitivity indices of {name} have not converged: they are uncertain by up to "
            f"±{reach:.2f}. {remedy}"
        )
