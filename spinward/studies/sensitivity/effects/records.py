"""The effects as the summary stores them, each judged by its interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from spinward.arrays import Floats
from spinward.studies.sensitivity.effects.finite_changes import Changed
from spinward.studies.sensitivity.effects.inputs import Factor, Position, Step
from spinward.studies.sensitivity.effects.samples import Estimate, Sample
from spinward.studies.sensitivity.effects.slopes import Sampled, Slopes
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
# A plain output changes sign if this share of its samples has the other one.
_OTHER_SIGN = 0.05
# One sample that has more than this share of the variance makes the intervals of moments unsound.
_LARGEST_SHARE_OF_VARIANCE = 0.3
_FEWEST_TO_JUDGE_TAILS = 256
_NOT_HALVED = {
    "probability": "With half of this scatter, too few samples met the condition to count them.",
    "other": "With half of this scatter, the output has no finite value.",
}


@dataclass
class Found:
    """All that was computed for one target.

    Attributes
    ----------
    halved, ends, between
        By each factor's name, the statistic with half its scatter, and at its positions.
    """

    sampled: Sampled
    sample: Sample
    slopes: Slopes
    halved: dict[str, Changed] = field(default_factory=dict)
    ends: dict[str, list[Changed]] = field(default_factory=dict)
    between: dict[str, list[Changed]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        target = self.sampled.target
        self.values: Floats = target.estimate(self.sampled.response, self.sample)

    def bar_length(self, name: str) -> float:
        """How far a factor moves the statistic: in decades, for a probability."""
        values = np.array([self.values[0], *(each.value for each in self.ends.get(name, ()))])
        if self.sampled.target.statistic == "probability":
            # One that was too small to find counts as long a bar as the other end's.
            decades = np.log10(values[~np.isnan(values)])
            return float(np.ptp(decades) * (2 if np.isnan(values).any() else 1))
        return float(np.ptp(values[~np.isnan(values)]))


def output_effects(found: Found, factors: Sequence[Factor]) -> OutputEffects:
    """The record of one target."""
    target = found.sampled.target
    measure = target.measure
    allowance = 0.0
    if target.statistic == "probability" and found.sample.mixture is None:
        allowance = 1 / len(found.sample)  # Replicates of balanced points can agree, and be off.
    value = Estimate(found.values, allowance)
    named = Estimate(target.named(found.values), allowance)
    is_sound = not _has_heavy_tail(found)
    obstacle = _obstacle_to_elasticities(found, named)
    # What an effect is small against: the output, or where that is about 0, its scatter.
    size = abs(value.value)
    if obstacle:
        size = max(size, _spread(found.sampled.response) if target.failure is None else 0.0)

    inputs = {}
    for factor in sorted(factors, key=lambda factor: -found.bar_length(factor.name)):
        effects = _finite_effects(found, factor, value, is_sound)
        notes = [_input_note(factor, obstacle)]
        for step in factor.steps:
            slope = found.slopes[step]
            if not np.isfinite(slope.values).all():
                notes.append("The model fails, or has no finite value, when this input is moved.")
                continue
            converged = is_sound and _has_converged(found, factors, factor, step, size)
            signed = -slope.values if target.is_mirrored else slope.values
            plain = _effect(Estimate(signed, slope.allowance), converged)
            elasticity = None
            if not obstacle and step.origin and (step.is_of_scatter or not factor.changes_sign):
                allowance = slope.allowance * abs(step.origin / named.value)
                in_logarithms = Estimate(signed * step.origin / named.values, allowance)
                elasticity = _effect(in_logarithms, converged)
            if step.is_of_scatter:
                effects["scatter_slope"] = plain
                effects["scatter_elasticity"] = elasticity
            else:
                effects["slope"] = plain
                effects["elasticity"] = elasticity
        if factor.scatter_step and effects["halved_scatter"] is None:
            notes.append(_NOT_HALVED["probability" if target.failure else "other"])
        if not is_sound:
            notes.append("A few extreme samples decide this statistic. Ask for a quantile instead.")
        effects["note"] = " ".join(dict.fromkeys(filter(None, notes)))
        inputs[factor.name] = effects
    return OutputEffects(
        statistic=target.statistic,
        of=measure.of if isinstance(measure.of, str) else measure.of.text,
        level=measure.level if target.statistic == "quantile" else None,
        better=_better(target),
        value=_effect(named, is_sound and value.half_width <= _WIDEST_SHARE * size),
        inputs=inputs,
    )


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


def _spread(response: Floats) -> float:
    finite = response[np.isfinite(response)]
    return float(np.ptp(np.quantile(finite, [0.16, 0.84])) / 2)


def _has_heavy_tail(found: Found) -> bool:
    response = found.sampled.response
    if found.sampled.target.is_by_rank or len(response) < _FEWEST_TO_JUDGE_TAILS:
        return False
    deviations = abs(response - np.median(response))
    if not deviations.any():
        return False
    return bool(1 / ((deviations / deviations.max()) ** 2).sum() > _LARGEST_SHARE_OF_VARIANCE)


def _obstacle_to_elasticities(found: Found, value: Estimate) -> str:
    """Why the output has no logarithm to speak of, or nothing."""
    target = found.sampled.target
    if target.statistic == "probability":
        return ""
    response = found.sampled.response
    seen = response[~np.isnan(response)]
    if target.statistic == "nominal":
        seen = np.array([each.value for ends in found.ends.values() for each in ends])
    other_sign = float((seen * np.sign(found.values[0]) < 0).mean()) if len(seen) else 0.0
    is_rounding = abs(value.value) <= 1e-12 * _spread(response)
    may_be_zero = other_sign > 0 and abs(value.value) <= 2 * value.half_width
    if is_rounding or not value.values.all() or (may_be_zero and target.statistic != "std"):
        return "The output is 0, as far as can be told, so only its slopes are given."
    if target.statistic == "std" or not other_sign:
        return ""
    moves = [abs(slope.value * step.origin) / 100 for step, slope in found.slopes.items()]
    is_crossed_by_one_percent = any(move > abs(value.value) for move in moves)
    if is_crossed_by_one_percent or (not target.measure.statistic and other_sign >= _OTHER_SIGN):
        return "The output changes sign, so only its slopes are given."
    return ""


def _input_note(factor: Factor, obstacle: str) -> str:
    if factor.record["is_choice"]:
        return "It has no values between its options, and so no slope."
    if factor.mean_step is None:
        return "It has no value from which to take a step."
    if obstacle:
        return obstacle
    if not factor.mean_step.origin:
        return "Its mean is 0, so its slope stands for the elasticity."
    if factor.changes_sign:
        return "Its range changes sign, so its slope stands for the elasticity."
    return ""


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
        outputs = target.named(np.array([each.value for each in changed])).tolist()
        pairs = zip(positions, outputs, strict=True)
        return [CurvePoint(input=at, output=output) for (at, _), output in pairs]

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
