"""The effects as the summary stores them, each judged by its interval."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from spinward.studies.sensitivity.effects.finite_changes import Changed
from spinward.studies.sensitivity.effects.found import (
    Found,
    has_heavy_tail,
    obstacle_to_elasticities,
    spread_of,
)
from spinward.studies.sensitivity.effects.inputs import Factor, Position, Step
from spinward.studies.sensitivity.effects.samples import Estimate
from spinward.studies.sensitivity.effects.targets import Target
from spinward.studies.sensitivity.summary import (
    CurvePoint,
    Effect,
    InputEffects,
    OutputEffects,
)
from spinward.studies.storage.json_values import number

# An effect has converged if its interval is within this share of it, or else is surely small:
# within the second share of the output itself, or of the largest such effect on it.
_WIDEST_SHARE = 0.25
_NEGLIGIBLE = 0.02
_HEAVY_TAIL = "A few extreme samples decide this statistic. Ask for a quantile instead."
_NOT_HALVED = {
    "probability": "With half of this scatter, too few samples crossed the limit to count.",
    "other": "With half of this scatter, the output has no finite value.",
}


def output_effects(found: Found, factors: Sequence[Factor]) -> OutputEffects:
    """The record of one target."""
    target = found.sampled.target
    measure = target.measure
    allowance = 0.0
    if target.statistic == "probability" and found.sample.mixture is None:
        allowance = 1 / len(found.sample)  # Replicates of balanced points can agree, and be off.
    value = Estimate(found.values, allowance)
    named = Estimate(target.named(found.values), allowance)
    is_sound = not has_heavy_tail(found)
    obstacle = obstacle_to_elasticities(found, named)
    # What an effect is small against: the output, or where that is about 0, its scatter.
    size = abs(value.value)
    if obstacle:
        size = max(size, spread_of(found.sampled.response) if target.failure is None else 0.0)

    inputs = {}
    for factor in sorted(factors, key=lambda factor: -found.bar_length(factor.name)):
        effects = _finite_effects(found, factor, value, is_sound)
        doubts = []
        if factor.mean_step is None and not factor.record["is_choice"]:
            doubts.append("It has no value from which to take a step.")
        for step in factor.steps:
            slope = found.slopes[step]
            if not np.isfinite(slope.values).all():
                doubts.append("The model fails, or has no finite value, when this input is moved.")
                continue
            converged = is_sound and _has_converged(found, factors, factor, step, size)
            signed = -slope.values if target.is_mirrored else slope.values
            plain = _effect(Estimate(signed, slope.allowance), converged)
            elasticity = None
            if not obstacle and step.origin and (step.is_of_scatter or not factor.changes_sign):
                allowance = slope.allowance * abs(step.origin / named.value)
                in_logarithms = Estimate(signed * step.origin / named.values, allowance)
                # It can be precise where the output's own value, and so the slope, is not.
                is_narrow = in_logarithms.half_width <= _WIDEST_SHARE * abs(in_logarithms.value)
                elasticity = _effect(in_logarithms, converged or (is_sound and is_narrow))
            if step.is_of_scatter:
                effects["scatter_slope"] = plain
                effects["scatter_elasticity"] = elasticity
            else:
                effects["slope"] = plain
                effects["elasticity"] = elasticity
        if _is_flat_only_here(found, factor):
            doubts.append("A small step changes nothing, but a large one does.")
        if factor.scatter_step and effects["halved_scatter"] is None:
            doubts.append(_NOT_HALVED["probability" if target.failure else "other"])
        if not is_sound:
            doubts.append(_HEAVY_TAIL)
        effects["doubt"] = " ".join(dict.fromkeys(doubts))
        effects["note"] = f"{_input_note(factor, obstacle)} {effects['doubt']}".strip()
        inputs[factor.name] = effects
    record = OutputEffects(
        statistic=target.statistic,
        of=measure.of if isinstance(measure.of, str) else measure.of.text,
        level=measure.level if target.statistic == "quantile" else None,
        better=_better(target),
        value=_effect(named, is_sound and value.half_width <= _WIDEST_SHARE * size),
        inputs=inputs,
    )
    if target.failure is not None and target.is_mirrored:
        as_sampled = replace(found.sampled, target=replace(target, is_mirrored=False))
        record["opposite"] = output_effects(replace(found, sampled=as_sampled), factors)
    return record


def _effect(estimate: Estimate, converged: bool) -> Effect:
    value = estimate.value + 0.0  # Adding 0 turns −0 to 0.
    half_width = estimate.half_width
    return Effect(value=value, low=value - half_width, high=value + half_width, converged=converged)


def _better(target: Target) -> Literal["higher", "lower", ""]:
    """A study file does not say which way it wants an output, so this is only what is sure."""
    if target.statistic == "probability":
        return ""
    if target.statistic == "std":
        return "lower"
    return "higher" if target.measure.output.higher_is_better else ""


def _input_note(factor: Factor, obstacle: str) -> str:
    if factor.record["is_choice"]:
        return "It has no values between its options, and so no slope."
    if factor.mean_step is None:
        return ""
    if obstacle:
        return obstacle
    if not factor.mean_step.origin:
        return "Its mean is 0, so its slope stands for the elasticity."
    if factor.changes_sign:
        return "Its range changes sign, so its slope stands for the elasticity."
    if factor.record["role"] != "variable" and not factor.record["std"]:
        return "It has no scatter."
    return ""


def _is_flat_only_here(found: Found, factor: Factor) -> bool:
    """As where another failure mode governs, or a solver rounds its results."""
    if factor.mean_step is None:
        return False
    slope = found.slopes[factor.mean_step]
    return not slope.value and not slope.half_width and found.bar_length(factor.name) > 0


def _has_converged(
    found: Found, factors: Sequence[Factor], factor: Factor, step: Step, size: float
) -> bool:
    slope = found.slopes[step]
    if slope.half_width <= _WIDEST_SHARE * abs(slope.value):
        return True
    for other in factors:
        alike = other.scatter_step if step.is_of_scatter else other.mean_step
        if alike is not None and math.isfinite(found.slopes[alike].value):
            size = max(size, abs(found.slopes[alike].value) * _reach(other, alike))
    return slope.half_width * _reach(factor, step) <= _NEGLIGIBLE * size


def _reach(factor: Factor, step: Step) -> float:
    """The move that a slope is judged by: the moment itself, or for a mean of 0 its scatter."""
    if step.origin and not (factor.changes_sign and not step.is_of_scatter):
        return abs(step.origin)
    ends = [float(value) for value, _ in factor.ends]
    return factor.record["std"] or (ends[-1] - ends[0]) / 2


def _finite_effects(found: Found, factor: Factor, value: Estimate, is_sound: bool) -> InputEffects:
    target = found.sampled.target

    def points(positions: Sequence[Position], changed: Sequence[Changed]) -> list[CurvePoint]:
        records = []
        for (at, _), each in zip(positions, changed, strict=True):
            output, *limits = target.named(np.array([each.value, each.low, each.high])).tolist()
            records.append(CurvePoint(input=at, output=output, interval=sorted(limits)))
        return records

    ends = points(factor.ends, found.ends[factor.name])
    curve = list(ends) if factor.record["is_choice"] else []
    if factor.name in found.between:
        curve = [*ends, *points(factor.between, found.between[factor.name])]
        mean = factor.record["mean"]
        if mean is not None:
            curve = [point for point in curve if not math.isclose(float(point["input"]), mean)]
            curve.append(CurvePoint(input=mean, output=float(target.named(found.values)[0])))
        curve.sort(key=lambda point: float(point["input"]))
    if ends and isinstance(ends[0]["input"], str):
        known = [point for point in ends if not math.isnan(number(point["output"]))]
        ends = sorted(known, key=lambda point: number(point["output"]))

    halved_scatter = None
    halved = found.halved.get(factor.name)
    if halved is not None and math.isfinite(halved.value + halved.low + halved.high):
        width = (halved.high - halved.low) / 2
        allowed = max(
            _WIDEST_SHARE * abs(halved.value - value.value), _NEGLIGIBLE * abs(value.value)
        )
        if target.statistic == "probability":
            allowed = max(allowed, _WIDEST_SHARE * halved.value)
        middle, *limits = target.named(np.array([halved.value, halved.low, halved.high])).tolist()
        converged = is_sound and width <= allowed
        halved_scatter = Effect(
            value=middle, low=min(limits), high=max(limits), converged=converged
        )
    return InputEffects(
        slope=None,
        elasticity=None,
        scatter_slope=None,
        scatter_elasticity=None,
        halved_scatter=halved_scatter,
        at_low=ends[0] if ends else None,
        at_high=ends[-1] if ends else None,
        curve=curve,
        note="",
    )
