"""How each input is moved: by small steps for its slopes, and far for its bar and its curve."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.optimize.design_space import Range
from spinward.studies.problem.design_variables import (
    Continuous,
    Discrete,
    Variable,
    design_at,
    design_count,
)
from spinward.studies.problem.study import Design, Study
from spinward.studies.sensitivity.effects.plan import EffectsPlan
from spinward.studies.sensitivity.effects.sampler import Change
from spinward.studies.sensitivity.summary import EffectInput
from spinward.studies.uncertainty.changed_moments import ChangedMoments, moments_of
from spinward.studies.uncertainty.distributions import (
    ByMoments,
    Distribution,
    StandardNormal,
    WeakestLink,
)

# The usual steps. They are long enough for a jump in the output to show among the samples.
_STEP_IN_DEVIATIONS = 0.1
_STEP_OF_SCATTER = 0.05
_STEP_OF_POSITIVE_MEAN = 0.02
_STEP_OF_EXACT_VALUE = 0.003
_STEP_OF_RANGE = 0.005
# The bar of an uncertain input reaches to its 10 % and 90 % points.
_BAR_SCORES = ndtri(np.array([0.1, 0.9]))
_FARTHEST_SCORES = np.array([-5.0, 5.0])
_MOST_OPTIONS = 12


@dataclass(frozen=True)
class Step:
    """A small move of an input's mean, or of its standard deviation.

    Attributes
    ----------
    size
        Its length, in the input's SI unit.
    origin
        The mean or the standard deviation from which it starts.
    may_rise, may_fall
        False where that would take a design variable out of its range.
    """

    path: str
    is_of_scatter: bool
    size: float
    origin: float
    may_rise: bool = True
    may_fall: bool = True

    def change(self, multiple: float) -> Change:
        """The change by a multiple of this step."""
        move = multiple * self.size
        if self.is_of_scatter:
            return Change(self.path, spread=1 + move / self.origin)
        if self.origin:
            return Change(self.path, growth=move / self.origin)
        return Change(self.path, shift=move)


Position = tuple[float | str, Change]
"""A value of an input, and the change that takes its mean there."""


@dataclass(frozen=True)
class Factor:
    """An input whose effects are sought.

    Attributes
    ----------
    ends
        The ends of its bar, or for a choice its options.
    between
        The further points of its curve.
    changes_sign
        Whether its range has values of both signs, so that it has no elasticity.
    """

    name: str
    record: EffectInput
    mean_step: Step | None = None
    scatter_step: Step | None = None
    ends: tuple[Position, ...] = ()
    between: tuple[Position, ...] = ()
    changes_sign: bool = False

    @property
    def steps(self) -> list[Step]:
        """Those that it has."""
        return [step for step in (self.mean_step, self.scatter_step) if step]


def find_factors(study: Study, plan: EffectsPlan, design: Design, between: int) -> list[Factor]:
    """The design variables, and then the other uncertain inputs, with points `between` the ends."""
    nominal = study.nominal(design)
    shares = np.linspace(0, 1, between + 2)
    factors = {}
    for name, variable in plan.variables.items():
        factors[name] = _variable_factor(name, variable, nominal, shares)
    for path, distribution in plan.scatter.items():
        if not plan.is_over_scatter and path not in factors:
            continue
        uncertain = _uncertain_factor(study, path, distribution, nominal, shares)
        if not plan.is_over_scatter:
            uncertain = replace(uncertain, scatter_step=None)
        if path in factors:
            own = factors[path]
            uncertain = replace(
                uncertain, ends=own.ends, between=own.between, changes_sign=own.changes_sign
            )
        factors[path] = uncertain
    return list(factors.values())


def _variable_factor(name: str, variable: Variable, nominal: Batch, shares: Floats) -> Factor:
    if isinstance(variable, Continuous):
        span = variable.span
    elif _is_choice(name, variable, nominal):
        return _choice_factor(name, variable)
    else:
        span = Range(float(variable.reach[name].min()), float(variable.reach[name].max()), False)
    value = float(nominal[name][0])
    values = span.value_at(shares)
    positions: list[Position] = [(at, Change(settings={name: at})) for at in values.tolist()]
    changes_sign = span.low < 0 < span.high
    step = None
    if math.isfinite(value):
        size = _STEP_OF_RANGE * (span.high - span.low)
        if value and not changes_sign:
            size = min(size, _STEP_OF_EXACT_VALUE * abs(value))
        is_outside = not span.low <= value <= span.high
        may_rise = is_outside or value + 2 * size <= span.high
        may_fall = is_outside or value - 2 * size >= span.low
        step = Step(name, False, size, value, may_rise, may_fall)
    record = EffectInput(role="variable", mean=value if step else None, std=0.0, is_choice=False)
    ends = (positions[0], positions[-1])
    return Factor(name, record, step, None, ends, tuple(positions[1:-1]), changes_sign)


def _is_choice(name: str, variable: Discrete, nominal: Batch) -> bool:
    """Steps of a quantity, such as a thickness, have values between them. A count has none."""
    if not variable.ordered:
        return True
    values = variable.reach[name]
    is_count = not nominal.machine.inputs[name].kind.si and not (values % 1).any()
    return is_count or len(values) < 2 or not np.isfinite(values).all()


def _choice_factor(name: str, variable: Discrete) -> Factor:
    count = design_count(variable.reach)
    rows = np.unique(np.linspace(0, count - 1, min(count, _MOST_OPTIONS)).round().astype(int))
    options: list[Position] = []
    for row in rows.tolist():
        settings = design_at(variable.reach, row)
        value = settings[name]
        options.append(("rigid" if value == math.inf else value, Change(settings=settings)))
    record = EffectInput(role="variable", mean=None, std=0.0, is_choice=True)
    return Factor(name, record, ends=tuple(options))


def _uncertain_factor(
    study: Study, path: str, distribution: Distribution, nominal: Batch, shares: Floats
) -> Factor:
    centre = float(nominal[path][0]) if path in nominal else math.nan
    mean, std = moments_of(distribution, centre)
    record = EffectInput(role="uncertain", mean=mean, std=std, is_choice=False)
    if not math.isfinite(mean + std):
        return Factor(path, EffectInput(role="uncertain", mean=None, std=0.0, is_choice=False))
    is_built_in = isinstance(distribution, StandardNormal | WeakestLink)
    if is_built_in:
        record["role"] = "built-in"
    elif path in study.variables:
        record["role"] = "both"
    if not std:
        size = _STEP_OF_EXACT_VALUE * abs(mean)
        return Factor(path, record, Step(path, False, size, mean) if size else None)

    size = _STEP_IN_DEVIATIONS * std
    if isinstance(distribution, ByMoments) and distribution.family in ("lognormal", "weibull"):
        size = min(size, _STEP_OF_POSITIVE_MEAN * mean)
    mean_step = Step(path, False, size, mean)
    scatter_step = Step(path, True, _STEP_OF_SCATTER * std, std)
    low, high = _BAR_SCORES if is_built_in else distribution.values(_BAR_SCORES, np.array([centre]))
    positions: list[Position] = []
    for value in (low + shares * (high - low)).tolist():
        change = mean_step.change((value - mean) / size)
        if not is_built_in:
            change = _within_limits(study, distribution, centre, change, value)
        positions.append((value, change))
    ends = (positions[0], positions[-1])
    return Factor(path, record, mean_step, scatter_step, ends, tuple(positions[1:-1]))


def _within_limits(
    study: Study, distribution: Distribution, centre: float, change: Change, new_mean: float
) -> Change:
    """Where a move would push samples past a limit of the input, its scatter shrinks with it.

    For an input that is never negative, 0 counts as a limit.
    """
    limits = study.machine.inputs[change.path].limits
    mean, _ = moments_of(distribution, centre)
    centres = np.array([centre])
    with np.errstate(all="ignore"):
        lowest, _ = ChangedMoments(distribution).values(_FARTHEST_SCORES, centres)
        moved = ChangedMoments(distribution, change.growth, change.shift)
        new_lowest, new_highest = moved.values(_FARTHEST_SCORES, centres)
    floor = max(limits.above, limits.at_least, 0.0 if lowest >= 0 else -math.inf)
    ceiling = min(limits.below, limits.at_most)
    if new_lowest < floor < new_mean < mean:
        return replace(change, spread=(new_mean - floor) / (mean - floor))
    if new_highest > ceiling > new_mean > mean:
        return replace(change, spread=(ceiling - new_mean) / (ceiling - mean))
    return change
