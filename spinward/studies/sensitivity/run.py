"""Run the `[sensitivity]` section, and say where its indices cannot be trusted."""

from collections.abc import Iterable
from contextlib import closing

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.evaluation import Evaluation
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.propagation import CHUNK, evaluate_samples
from spinward.studies.problem.study import Design, Study
from spinward.studies.sensitivity import methods
from spinward.studies.sensitivity.asked import asked_outputs
from spinward.studies.sensitivity.effects.run import add_effects
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.sampled_outputs import SampledOutputs
from spinward.studies.sensitivity.schema import MOST_BASE_SAMPLES
from spinward.studies.sensitivity.sobol import sobol_indices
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
    """The indices and the effects. What the plan does not vary is as in the `design`."""
    section = _run_indices(study, plan, design, workers)
    if plan.effects is not None:
        add_effects(section, study, plan.effects, design, workers)
        section.summary = {**section.summary, "asked": asked_outputs(study, plan.effects.measures)}
    return section


def _run_indices(
    study: Study, plan: SensitivityPlan, design: Design, workers: Workers
) -> SectionResult:
    seed = int(random_stream(study.seed, "sensitivity").integers(1, 2**31))
    outputs: dict[str, OutputSensitivity] = {}
    caveats = []
    problems = []
    with closing(SampledOutputs(plan.outputs, workers.scratch_folder)) as sampled:
        for chunk in _evaluate(study, plan, design, seed, workers):
            sampled.append(chunk)
        for name in plan.outputs:
            values = sampled.values(name)
            obstacle = _obstacle(plan, values, sampled.failures(name))
            if obstacle:
                problems.append(f"{name} has no sensitivity indices. {obstacle}")
            elif np.isclose(values.min(), values.max(), rtol=1e-12, atol=0):
                caveats.append(_constant_output_caveat(study, plan, name))
            else:
                outputs[name] = _analyse_output(plan, name, values, seed)
                caveats += _output_caveats(plan, name, outputs[name], sampled.failures(name))
    if plan.outputs and plan.scatter.correlations:
        caveats.append(_correlation_caveat(plan))

    summary = SensitivitySummary(
        method=_TITLES[plan.method],
        over=plan.over,
        samples=plan.samples,
        evaluations=plan.evaluations if plan.outputs else 0,
        confidence=0.95,
        failed_samples=sampled.failed_samples,
        groups=_group_members(plan),
        outputs=outputs,
    )
    section = SectionResult(summary, caveats=caveats, problems=problems, scatter=plan.scatter)
    section.quantities.update(plan.outputs)
    section.tables.update(_tables(plan, outputs))
    return section


def _evaluate(
    study: Study, plan: SensitivityPlan, design: Design, seed: int, workers: Workers
) -> Iterable[Evaluation]:
    """The outputs at the method's points, in chunks."""
    if not plan.outputs:
        return []
    if plan.stored is not None:
        return [_as_evaluation({name: plan.stored[name] for name in plan.outputs})]
    return evaluate_samples(
        study.machine,
        design,
        plan.scatter,
        list(plan.outputs),
        scores=map(normal_scores, methods.point_chunks(plan, seed, CHUNK)),
        workers=workers,
        bar=("Sensitivity", plan.evaluations),
        variables=plan.variables,
        with_inputs=False,
    )


def _pawn_columns(plan: SensitivityPlan, seed: int) -> Floats:
    """A column for each factor that rises with it, (samples, factors)."""
    if plan.stored is not None:
        return np.column_stack([plan.stored[factor] for factor in plan.factors])
    points = methods.pawn_points(plan, seed)
    if plan.scatter.correlations:
        # PAWN slices by each input's own value, which follows its correlated score.
        uncertain = slice(len(plan.variables), None)
        points[:, uncertain] = normal_scores(points[:, uncertain]) @ plan.scatter.factor.T
    return points


def _as_evaluation(stored_outputs: dict[str, Floats]) -> Evaluation:
    failed = np.asarray(np.isnan(list(stored_outputs.values())).any(axis=0))
    reasons = np.array(["", "Its cell has no number."], dtype=object)[failed.astype(int)]
    return Evaluation(stored_outputs, failed, reasons)


def _obstacle(plan: SensitivityPlan, values: Floats, failures: str) -> str:
    """Why an output's values give no indices, or nothing.

    One value that is not finite spoils every index, and leaving it out would bias them. PAWN needs
    only ranks, which such a value has.
    """
    failed = np.isnan(values)
    if failed.all():
        return failures
    if plan.method == "pawn":
        return ""
    hint = 'method = "pawn" can rank such samples.'
    if failed.any():
        return f"{failures} {hint}"
    if np.isinf(values).all():
        return "It is unbounded in every sample."
    if np.isinf(values).any():
        return f"It is unbounded in some samples. {hint}"
    return ""


def _constant_output_caveat(study: Study, plan: SensitivityPlan, name: str) -> Caveat:
    text = f"{name} has no sensitivity indices."
    if plan.over == "stored":
        text += " It has one value in all the stored samples."
    elif plan.over == "scatter" and study.variables:
        text += ' The scatter does not move it. To vary the [variables] too, set over = "both".'
    elif plan.over == "variables" and study.scatter([name]):
        text += ' The variables do not move it. To vary the scatter too, set over = "both".'
    else:
        text += " What the study varies does not move it."
    return OUTPUT_DOES_NOT_VARY(text, [name])


def _analyse_output(
    plan: SensitivityPlan, name: str, values: Floats, seed: int
) -> OutputSensitivity:
    """The indices of one output. Its `values`, which can be large, are overwritten."""
    output = plan.outputs[name]
    sensitivity = OutputSensitivity(of="value", indices={}, converged=False)
    # The variance of a lognormal life rests on a few huge samples. Ranks do not care.
    if plan.method != "pawn" and output.logarithmic and (values >= 0).all():
        if output.is_derived and not values.all():
            # It may be in millions of runs, so 0 counts as the least value above it.
            np.maximum(values, values[values > 0].min(), out=values)
        elif not values.all():
            # A bucket that yields has a life of 0, which counts as failing in its first run.
            np.maximum(values, min(1, values.max() / 10), out=values)
        np.log(values, out=values)
        sensitivity["of"] = "logarithm"

    if plan.method == "pawn":
        worst = -np.inf if output.higher_is_better else np.inf
        ranks = rankdata(np.where(np.isnan(values), worst, values))
        points = _pawn_columns(plan, seed)
        indices, sensitivity["by_chance"] = methods.pawn_indices(plan, points, ranks, seed)
    elif plan.method == "morris":
        indices = methods.morris_indices(plan, values, seed)
    else:
        indices, interactions = sobol_indices(plan, values, seed)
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
    plan: SensitivityPlan, name: str, sensitivity: OutputSensitivity, failures: str
) -> list[Caveat]:
    caveats = []
    if failures:
        text = (
            f"For the sensitivity of {name}, {failures} They are ranked as the "
            "worst of the samples."
        )
        caveats.append(SENSITIVITY_SAMPLES_FAILED(text, [name]))
    if not sensitivity["converged"]:
        remedy = "Raise sensitivity.samples."
        if plan.stored:
            remedy = "Store more samples."
        elif plan.samples == MOST_BASE_SAMPLES:
            remedy = 'No more samples are allowed. If a few extreme ones decide, use "pawn".'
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
