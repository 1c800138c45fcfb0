"""Run the `[sensitivity]` section, and say where its indices cannot be trusted."""

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from spinward.arrays import Floats, chunks
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.evaluation import Evaluation
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.propagation import CHUNK, evaluate_samples, join_evaluations
from spinward.studies.problem.study import Design, Study
from spinward.studies.sensitivity import methods
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.summary import (
    INDEX_NAMES,
    MethodTitle,
    OutputSensitivity,
    SensitivitySummary,
)
from spinward.studies.storage.json_values import number
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.random_samples import normal_scores, random_stream

SENSITIVITY_INPUTS_CORRELATED = CaveatType(
    "sensitivity-inputs-correlated",
    Severity.NOTICE,
    "Correlated inputs share a sensitivity index, or each index includes its partners' effect.",
)
OUTPUT_DOES_NOT_VARY = CaveatType(
    "output-does-not-vary",
    Severity.CAUTION,
    "An output has no sensitivity indices, because nothing that the study varies moves it.",
)
SENSITIVITY_SAMPLES_FAILED = CaveatType(
    "sensitivity-samples-failed",
    Severity.CAUTION,
    "Some samples for PAWN could not be evaluated, and are ranked as the worst.",
)
SENSITIVITY_NOT_CONVERGED = CaveatType(
    "sensitivity-not-converged",
    Severity.CAUTION,
    "An output's sensitivity indices are too uncertain to rank the inputs.",
)

_TITLES: dict[str, MethodTitle] = {"sobol": "Sobol'", "morris": "Morris", "pawn": "PAWN"}
# A half width above this leaves the ranking open. Morris only screens, and has no fixed scale, so
# its limit is a share of the largest effect.
_WIDEST_INTERVAL = {"sobol": 0.1, "morris": 0.25, "pawn": 0.1}


def run_sensitivity(
    study: Study, plan: SensitivityPlan, design: Design, workers: Workers
) -> SectionResult:
    """The indices of each output. What the plan does not vary is as in the `design`."""
    seed = int(random_stream(study.seed, "sensitivity").integers(1, 2**31))
    if plan.stored is None:
        points, result = _evaluate(study, plan, design, seed, workers)
    else:
        points = np.column_stack([plan.stored[factor] for factor in plan.factors])
        result = _as_evaluation({name: plan.stored[name] for name in plan.outputs})

    outputs: dict[str, OutputSensitivity] = {}
    caveats = []
    problems = []
    for name in plan.outputs:
        values = result.values[name]
        obstacle = _obstacle(plan, values, result)
        if obstacle:
            problems.append(f"{name} has no sensitivity indices. {obstacle}")
        elif np.allclose(values, values[0], rtol=1e-12, atol=0):
            text = f"{name} has no sensitivity indices. What the study varies does not move it."
            caveats.append(OUTPUT_DOES_NOT_VARY(text, [name]))
        else:
            outputs[name] = _analyse_output(plan, name, points, values, seed)
            caveats += _output_caveats(plan, name, outputs[name], result)
    if plan.scatter.correlations:
        caveats.append(_correlation_caveat(plan))

    summary = SensitivitySummary(
        method=_TITLES[plan.method],
        over=plan.over,
        samples=plan.samples,
        evaluations=len(points),
        confidence=0.95,
        failed_samples=int(result.failed.sum()),
        groups=_group_members(plan),
        outputs=outputs,
    )
    section = SectionResult(summary, caveats=caveats, problems=problems, scatter=plan.scatter)
    section.quantities.update(plan.outputs)
    section.tables.update(_tables(plan, outputs))
    return section


def _evaluate(
    study: Study, plan: SensitivityPlan, design: Design, seed: int, workers: Workers
) -> tuple[Floats, Evaluation]:
    """The points, with a column for each factor that rises with it, and the outputs there."""
    points = methods.sample_points(plan, seed)
    evaluations = evaluate_samples(
        study.machine,
        design,
        plan.scatter,
        list(plan.outputs),
        scores=(normal_scores(points[rows]) for rows in chunks(len(points), CHUNK)),
        workers=workers,
        bar=("Sensitivity", len(points)),
        variables=plan.variables,
    )
    result = join_evaluations(evaluations)
    if plan.method == "pawn" and plan.scatter.correlations:
        # PAWN slices by each input's own value, which follows its correlated score.
        uncertain = slice(len(plan.variables), None)
        points[:, uncertain] = normal_scores(points[:, uncertain]) @ plan.scatter.factor.T
    return points, result


def _as_evaluation(stored_outputs: dict[str, Floats]) -> Evaluation:
    failed = np.asarray(np.isnan(list(stored_outputs.values())).any(axis=0))
    reasons = np.where(failed, "Its cell has no number.", "").astype(object)
    return Evaluation(stored_outputs, failed, reasons)


def _obstacle(plan: SensitivityPlan, values: Floats, result: Evaluation) -> str:
    """Why an output's values give no indices, or nothing.

    One value that is not finite spoils every index, and leaving it out would bias them. PAWN needs
    only ranks, which such a value has.
    """
    failed = np.isnan(values)
    if failed.all():
        return result.failures("samples")
    if plan.method == "pawn":
        return ""
    hint = 'method = "pawn" can rank such samples.'
    if failed.any():
        return f"{result.failures('samples')} {hint}"
    if np.isinf(values).any():
        return f"It is unbounded in some samples. {hint}"
    return ""


def _analyse_output(
    plan: SensitivityPlan, name: str, points: Floats, values: Floats, seed: int
) -> OutputSensitivity:
    output = plan.outputs[name]
    sensitivity = OutputSensitivity(of="value", indices={}, converged=False)
    # The variance of a lognormal life rests on a few huge samples. Ranks do not care.
    if plan.method != "pawn" and output.logarithmic and (values >= 0).all():
        if not values.all():
            # A bucket that yields has a life of 0, which counts as failing in its first run.
            values = np.maximum(values, min(1, values.max() / 10))
        values = np.log(values)
        sensitivity["of"] = "logarithm"

    if plan.method == "pawn":
        worst = -np.inf if output.higher_is_better else np.inf
        ranks = rankdata(np.where(np.isnan(values), worst, values))
        indices, sensitivity["by_chance"] = methods.pawn_indices(plan, points, ranks, seed)
    elif plan.method == "morris":
        indices = methods.morris_indices(plan, points, values)
    else:
        indices, interactions = methods.sobol_indices(plan, values, seed)
        if plan.second_order:
            sensitivity["interactions"] = interactions
    sensitivity["indices"] = indices

    limit = _WIDEST_INTERVAL[plan.method]
    if plan.method == "morris":
        limit *= max(number(index["mu_star"]) for index in indices.values())
    sensitivity["converged"] = _uncertainty(sensitivity) <= limit
    return sensitivity


def _uncertainty(sensitivity: OutputSensitivity) -> float:
    """The widest half interval of any index, or for PAWN what chance gives, if that is more."""
    widths = [sensitivity.get("by_chance", 0.0)]
    for index in sensitivity["indices"].values():
        widths += [number(value) for key, value in index.items() if key.endswith("_conf")]
    widths += [number(pair["S2_conf"]) for pair in sensitivity.get("interactions", [])]
    return float(np.max(widths))


def _output_caveats(
    plan: SensitivityPlan, name: str, sensitivity: OutputSensitivity, result: Evaluation
) -> list[Caveat]:
    caveats = []
    if np.isnan(result.values[name]).any():
        text = (
            f"For the sensitivity of {name}, {result.failures('samples')} They are ranked as the "
            "worst of the samples."
        )
        caveats.append(SENSITIVITY_SAMPLES_FAILED(text, [name]))
    if not sensitivity["converged"]:
        remedy = "Store more samples." if plan.stored else "Raise sensitivity.samples."
        text = (
            f"The sensitivity indices of {name} have not converged: they are uncertain by up to "
            f"±{_uncertainty(sensitivity):.2f}. {remedy}"
        )
        caveats.append(SENSITIVITY_NOT_CONVERGED(text, [name]))
    return caveats


def _correlation_caveat(plan: SensitivityPlan) -> Caveat:
    if plan.method == "pawn":
        text = (
            "Some inputs are correlated, so the PAWN index of each includes what its partners do."
        )
    else:
        text = (
            f"The {_TITLES[plan.method]} method needs independent inputs, so those that are "
            'correlated share an index. For one each, use method = "pawn".'
        )
    return SENSITIVITY_INPUTS_CORRELATED(text, plan.outputs)


def _group_members(plan: SensitivityPlan) -> dict[str, list[str]]:
    """The factors of each group that is more than one factor under its own name."""
    members: dict[str, list[str]] = {}
    for factor, group in zip(plan.factors, plan.groups, strict=True):
        members.setdefault(group, []).append(factor)
    return {group: factors for group, factors in members.items() if factors != [group]}


def _tables(
    plan: SensitivityPlan, outputs: dict[str, OutputSensitivity]
) -> dict[str, pd.DataFrame]:
    index_rows = []
    pair_rows = []
    for name, sensitivity in outputs.items():
        shared = {"output": name, "of": sensitivity["of"], "converged": sensitivity["converged"]}
        for path, index in sensitivity["indices"].items():
            index_rows.append({**shared, "input": path, **index})
        pair_rows += [{"output": name, **pair} for pair in sensitivity.get("interactions", [])]
    columns = ["output", "input", *INDEX_NAMES[plan.method], "of", "converged"]
    tables = {"sensitivity.csv": pd.DataFrame(index_rows, columns=columns)}
    if plan.second_order:
        columns = ["output", "input", "other", "S2", "S2_conf"]
        tables["interactions.csv"] = pd.DataFrame(pair_rows, columns=columns)
    return tables
