"""Warnings about what a study file gives, and what has no effect on its search, sweep or shell."""

from collections.abc import Mapping, Sequence

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.evaluation import available_outputs
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.problem.design_variables import Variable
from spinward.studies.problem.propagation import evaluate_samples, join_evaluations
from spinward.studies.problem.study import Study
from spinward.studies.shell.paths import LIFE, MARGIN
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.sweep.plan import SweepPlan
from spinward.studies.uncertainty.random_samples import random_stream, sobol_scores

INPUT_NOT_USED = CaveatType(
    "study-input-not-used",
    Severity.CAUTION,
    "The study file gives a variable, an uncertain input or a key that none of its sections uses.",
)
INPUT_WITHOUT_EFFECT = CaveatType(
    "study-input-without-effect",
    Severity.CAUTION,
    "A variable or an uncertain input changes nothing that the search or the shell is judged by.",
)

# These sample the uncertain inputs, and answer for the inputs that they leave out.
_SAMPLING_SECTIONS = {"sensitivity", "monte_carlo", "reliability"}
_TRIALS = 16
_SAME = 1e-12


def unused_input_caveats(study: Study) -> list[Caveat]:
    """What no section reads. This follows from the file alone."""
    texts = _unused_search_keys(study)
    if not study.plans.keys() & _SAMPLING_SECTIONS:
        texts += [*_unused_variables(study), *_unused_scatter(study)]
    return [INPUT_NOT_USED(text) for text in texts]


def _unused_variables(study: Study) -> list[str]:
    if "optimize" in study.plans:
        return []
    sweep = study.plan_of_type(SweepPlan)
    if sweep and sweep.design_table is None:
        return []
    in_table = sweep.design_table.designs.keys() if sweep and sweep.design_table else set()
    unused = [name for name, each in study.variables.items() if not each.reach.keys() & in_table]
    if not unused:
        return []
    return [
        f"No section varies {', '.join(unused)} of [variables]. That takes [optimize], "
        "[sensitivity], or a [sweep] without a table of designs."
    ]


def _unused_scatter(study: Study) -> list[str]:
    sweep = study.plan_of_type(SweepPlan)
    is_sampled = study.plans.keys() & {"optimize", "shell"} or (
        sweep and sweep.measurement.statistics
    )
    if is_sampled or not study.uncertainty.inputs:
        return []
    return [
        f"No section samples {', '.join(study.uncertainty.inputs)} of [uncertain], so no result "
        "allows for that scatter. Ask for a statistic such as quantile(…), or add [monte_carlo]."
    ]


def _unused_search_keys(study: Study) -> list[str]:
    search = study.plan_of_type(OptimizationPlan)
    if search is None:
        return []
    why_unused: dict[str, str] = {}
    if len(search.objectives) == 1:
        why_unused |= dict.fromkeys(["weights", "choose"], "there is only one objective")
    if not search.measurement.statistics:
        why_unused["samples"] = "no objective or requirement is a statistic, such as quantile(…)"
    if not search.measurement.failure_probabilities:
        why_unused |= dict.fromkeys(["cov", "budget"], "the search has no probability(…)")
    return [
        f"optimize.{key} has no effect, since {why}."
        for key, why in why_unused.items()
        if key in search.table.model_fields_set
    ]


def ineffective_input_caveats(
    study: Study, sections: Mapping[str, SectionResult], workers: Workers
) -> list[Caveat]:
    """What a search or a shell study varies in vain, by trial. A user's solver is spared that."""
    search = study.plan_of_type(OptimizationPlan)
    if study.machine.solver or not (search or "shell" in sections):
        return []
    searched: list[str] = []
    if search:
        for measure in search.measurement.measures:
            searched += measure.outputs
    judged = list(searched)
    if "shell" in sections:
        judged += study.each_case(MARGIN)
        available = available_outputs(study.nominal())
        if "retirement" in sections["shell"].summary:
            judged += [life for life in study.each_case(LIFE) if life in available]
    variables = study.variables if search else {}
    uncertain = list(study.uncertainty.inputs)
    if study.plans.keys() & {*_SAMPLING_SECTIONS, "sweep"}:
        uncertain = []
    if "shell" in sections:
        # Each candidate has its own material and sizes, which the trials do not have.
        uncertain = [path for path in uncertain if not path.startswith(("materials.", "contain"))]
    if not (variables or uncertain):
        return []

    moved = _moved_outputs(study, variables, uncertain, list(dict.fromkeys(judged)), workers)
    caveats = []
    for name in variables:
        if not moved["variables", name] & set(searched):
            text = (
                f"In {_TRIALS} trial designs, the variable {name} changed no objective or "
                "requirement, so the search may give it any value. Require something that it "
                "changes, or leave it out."
            )
            caveats.append(INPUT_WITHOUT_EFFECT(text))
    for path in uncertain:
        if not moved["uncertain", path]:
            text = (
                f"In {_TRIALS} trials, the scatter of {path} changed none of "
                f"{', '.join(dict.fromkeys(judged))}, by which this study judges."
            )
            caveats.append(INPUT_WITHOUT_EFFECT(text))
    return caveats


def _moved_outputs(
    study: Study,
    variables: Mapping[str, Variable],
    uncertain: Sequence[str],
    outputs: Sequence[str],
    workers: Workers,
) -> dict[tuple[str, str], set[str]]:
    """For each factor, the outputs that change where its score alone is mirrored.

    Where no trial can be solved nothing is known, so every output counts as moved.
    """
    scatter = study.scatter(outputs)
    columns = [("variables", name) for name in variables]
    columns += [("uncertain", path) for path in scatter]
    factors = [*columns[: len(variables)], *(("uncertain", path) for path in uncertain)]
    trials = sobol_scores(_TRIALS, len(columns), random_stream(study.seed, "idle inputs"))
    blocks = [trials]
    for factor in factors:
        mirrored = trials.copy()
        mirrored[:, columns.index(factor)] *= -1
        blocks.append(mirrored)
    scores = np.vstack(blocks)
    bar = ("Trying each input", len(scores))
    result = join_evaluations(
        evaluate_samples(study.machine, {}, scatter, outputs, [scores], workers, bar, variables)
    )

    moved: dict[tuple[str, str], set[str]] = {factor: set() for factor in factors}
    for name in outputs:
        before, *afters = result.values[name].reshape(len(blocks), _TRIALS)
        for factor, after in zip(factors, afters, strict=True):
            is_same = np.allclose(before, after, rtol=_SAME, atol=0, equal_nan=True)
            if not is_same or np.isnan(before).all():
                moved[factor].add(name)
    return moved
