"""Find the effects on every output, and say where there are none or they cannot be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.evaluation import Evaluation
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Design, Study
from spinward.studies.sensitivity.effects.finite_changes import FiniteChanges
from spinward.studies.sensitivity.effects.found import Found
from spinward.studies.sensitivity.effects.inputs import Factor, find_factors
from spinward.studies.sensitivity.effects.plan import EffectsPlan, underlying_outputs
from spinward.studies.sensitivity.effects.records import output_effects
from spinward.studies.sensitivity.effects.sampler import Change, Sampler, Subject
from spinward.studies.sensitivity.effects.samples import Sample, plain_sample, single_point
from spinward.studies.sensitivity.effects.slopes import Sampled, find_slopes
from spinward.studies.sensitivity.effects.table import effects_table, has_converged
from spinward.studies.sensitivity.effects.tails import tail_sample
from spinward.studies.sensitivity.effects.targets import Target, settled, target_of
from spinward.studies.sensitivity.schema import MOST_EFFECT_SAMPLES
from spinward.studies.sensitivity.summary import EffectsSummary, OutputEffects
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.random_samples import random_stream

EFFECTS_NOT_FOUND = CaveatType(
    "effects-not-found",
    Severity.CAUTION,
    "An output has no elasticities or slopes: it is unbounded, failed, or is an event never seen.",
)
EFFECT_SAMPLES_FAILED = CaveatType(
    "effect-samples-failed",
    Severity.CAUTION,
    "Samples that could not be evaluated count towards a quantile's tail, or a probability.",
)
EFFECTS_NOT_CONVERGED = CaveatType(
    "effects-not-converged",
    Severity.CAUTION,
    "Some effects on a statistic have intervals that are too wide to act on.",
)

_MOST_CURVES = 6
_MOST_CURVES_OF_FEW_SAMPLES = 3
_FEW_SAMPLES = 128
# Failed samples that are less of a tail than this change nothing.
_NOTABLE_SHARE = 1e-3


@dataclass
class _Outcome:
    """The effects so far. An output that has none has an obstacle, in words."""

    outputs: dict[str, OutputEffects] = field(default_factory=dict)
    obstacles: dict[str, str] = field(default_factory=dict)
    caveats: list[Caveat] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    evaluations: int = 0


def add_effects(
    section: SectionResult, study: Study, plan: EffectsPlan, design: Design, workers: Workers
) -> None:
    """Add the effects at a `design` to the section that has the indices."""
    between = 2 if plan.samples < _FEW_SAMPLES and plan.is_over_scatter else 4
    factors = find_factors(study, plan, design, between)
    outcome = _Outcome()
    advance = workers.progress_bar("Effects", len(plan.measures))
    for targets in _sharing_a_sample(plan):
        # Each step allows for values that are not finite.
        with np.errstate(all="ignore"):
            _run_group(outcome, study, plan, design, workers, factors, targets)
        advance(len(targets))

    summary = EffectsSummary(
        evaluations=outcome.evaluations,
        inputs={factor.name: factor.record for factor in factors},
        outputs={name: outcome.outputs[name] for name in plan.measures if name in outcome.outputs},
    )
    section.summary = {**section.summary, "effects": summary}
    table = effects_table(summary, plan.measures, outcome.obstacles, study.machine)
    section.tables["effects.csv"] = table
    section.quantities |= {name: measure.output for name, measure in plan.measures.items()}
    section.caveats += outcome.caveats
    section.problems += outcome.problems
    if plan.is_over_scatter or any(measure.statistic for measure in plan.measures.values()):
        section.scatter = plan.scatter


def _sharing_a_sample(plan: EffectsPlan) -> Iterator[list[Target]]:
    """Plain outputs and moments share theirs. Each quantile and probability has its own."""
    nominal = []
    moments = []
    tails = []
    for name, measure in plan.measures.items():
        target = target_of(name, measure, plan.is_over_scatter)
        if target.is_by_rank:
            tails.append([target])
        elif target.statistic == "nominal":
            nominal.append(target)
        else:
            moments.append(target)
    return filter(None, [nominal, moments, *tails])


def _run_group(
    outcome: _Outcome,
    study: Study,
    plan: EffectsPlan,
    design: Design,
    workers: Workers,
    factors: Sequence[Factor],
    targets: Sequence[Target],
) -> None:
    first = targets[0]
    scatter = Scatter() if first.statistic == "nominal" else plan.scatter
    exact = tuple(each.name for each in factors if each.steps and each.name not in scatter)
    outputs = underlying_outputs(target.measure for target in targets)
    if first.failure is not None:
        outputs = first.failure.outputs
    sampler = Sampler(Subject(study.machine, design, scatter, exact, tuple(outputs)), workers)
    has_statistic = any(target.measure.statistic for target in targets)
    count = plan.statistic_samples if has_statistic else plan.samples
    random = random_stream(study.seed, "effects")

    sample: Sample | None
    if first.is_by_rank:
        target, sample = tail_sample(sampler, first, count, random)
        targets = [target]
    else:
        sample = plain_sample(count, len(scatter), random) if scatter else single_point()
    if sample is None:
        _give_up(outcome, first, _one_sided(targets[0].is_mirrored), is_failure=False)
    else:
        sampled = _usable(outcome, targets, sample, sampler.at(sample.scores))
        part = count // 2 if has_statistic else count // 8
        for found in _find(sampler, sample, sampled, factors, count, part, random):
            target = found.sampled.target
            outcome.outputs[target.name] = output_effects(found, factors)
            outcome.caveats += _convergence_caveats(target, outcome.outputs[target.name], count)
    outcome.evaluations += sampler.evaluations


def _usable(
    outcome: _Outcome, targets: Sequence[Target], sample: Sample, result: Evaluation
) -> list[Sampled]:
    """The targets that have a finite value. No failed sample is left out to give one."""
    usable = []
    for unsettled in targets:
        target = settled(unsettled, result)
        response = target.response(result)
        value = float(target.estimate(response, sample)[0])
        is_failed = np.isnan(response)
        failures = ""
        failed_share = 0.0
        if is_failed.any():
            likeliest = np.where(is_failed, (sample.scores**2).sum(axis=1), np.inf).argmin()
            probability = min(float(sample.shares[0] @ is_failed), 1.0)
            failures = (
                f"Samples fail with a probability of {probability:.2g}. The likeliest: "
                f"{result.reasons[likeliest]}"
            )
            if len(sample) == 1:
                failures = f"The design fails: {result.reasons[0]}"
            failed_share = probability / (value if target.failure else target.level or 1.0)
        if is_failed.all() or (failures and not np.isfinite(value) and not value > 0):
            _give_up(outcome, target, failures, is_failure=True)
        elif not np.isfinite(value):
            _give_up(outcome, target, "It is unbounded.", is_failure=False)
        elif target.failure is not None and ((response >= 0).all() or not (response >= 0).any()):
            is_always_met = bool((response >= 0).all()) == target.is_mirrored
            obstacle = f"{_one_sided(is_always_met)} {failures}".strip()
            _give_up(outcome, target, obstacle, bool(failures))
        else:
            usable.append(Sampled(target, response))
            if failed_share > _NOTABLE_SHARE and target.measure.statistic:
                outcome.caveats.append(_failure_caveat(target, failures))
    return usable


def _one_sided(is_always_met: bool) -> str:
    """Why a probability has no effects, if all samples fell on one side of its condition."""
    verb, end = ("missed", 1) if is_always_met else ("met", 0)
    return (
        f"No sample, however far out, {verb} its condition, so it is {end} as far as can be told. "
        "Try a nearer limit, or a quantile of the output."
    )


def _give_up(outcome: _Outcome, target: Target, obstacle: str, is_failure: bool) -> None:
    """Effects are all that a statistic gets, so one that fails is a problem."""
    outcome.obstacles[target.name] = obstacle
    text = f"{target.name} has no effects. {obstacle}"
    if is_failure and target.measure.statistic:
        outcome.problems.append(text)
    else:
        outcome.caveats.append(EFFECTS_NOT_FOUND(text, target.measure.outputs))


def _failure_caveat(target: Target, failures: str) -> Caveat:
    counted_as = "lying beyond the quantile"
    if target.failure is not None:
        counted_as = "missing the condition" if target.is_mirrored else "meeting the condition"
    text = f"For {target.name}, failed samples count as {counted_as}. {failures}"
    return EFFECT_SAMPLES_FAILED(text, target.measure.outputs)


def _find(
    sampler: Sampler,
    sample: Sample,
    sampled: Sequence[Sampled],
    factors: Sequence[Factor],
    count: int,
    part: int,
    random: np.random.Generator,
) -> list[Found]:
    """The slopes from about `count` samples, and the large changes from a `part` of that size."""
    if not sampled:
        return []
    steps = [step for factor in factors for step in factor.steps]
    slopes = find_slopes(sampler, sample, sampled, steps, count)
    found = [Found(each, sample, slopes[each.target.name]) for each in sampled]

    finite = FiniteChanges(sampler, sample, sampled, part, random)
    scattering = [factor.name for factor in factors if factor.scatter_step]
    changes = [Change(path, spread=0.5) for path in scattering]
    changes += [change for factor in factors for _, change in factor.ends]
    changed = finite.under(changes)
    for each in found:
        results = iter(changed[each.sampled.target.name])
        each.halved = {path: next(results) for path in scattering}
        each.ends = {factor.name: [next(results) for _ in factor.ends] for factor in factors}

    most = _MOST_CURVES_OF_FEW_SAMPLES if 1 < len(sample) < _FEW_SAMPLES else _MOST_CURVES
    wanted = [_longest_bars(each, factors, most) for each in found]
    curved = [factor for factor in factors if any(factor.name in names for names in wanted)]
    changed = finite.under([change for factor in curved for _, change in factor.between])
    for each, names in zip(found, wanted, strict=True):
        results = iter(changed[each.sampled.target.name])
        between = {factor.name: [next(results) for _ in factor.between] for factor in curved}
        each.between = {name: between[name] for name in names}
    return found


def _longest_bars(found: Found, factors: Sequence[Factor], most: int) -> list[str]:
    names = [factor.name for factor in factors if factor.between and found.bar_length(factor.name)]
    return sorted(names, key=found.bar_length, reverse=True)[:most]


def _convergence_caveats(target: Target, output: OutputEffects, count: int) -> list[Caveat]:
    """For a plain output, whose effects come unasked beside its indices, the table says it."""
    inputs = output["inputs"]
    open_inputs = [
        name for name, each in inputs.items() if each["slope"] and not has_converged(each)
    ]
    if not open_inputs or not target.measure.statistic:
        return []
    text = f"Some effects on {target.name} are too uncertain to act on: {', '.join(open_inputs)}."
    if count < MOST_EFFECT_SAMPLES:
        text += f" Raise sensitivity.effect_samples from {count}."
    return [EFFECTS_NOT_CONVERGED(text, target.measure.outputs)]
