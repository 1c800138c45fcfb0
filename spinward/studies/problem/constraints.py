"""Whether a condition holds for each design or sample, and by how much it is missed."""

from collections.abc import Mapping

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.studies.problem.expressions import Comparison, Condition, Measure, measures_in

Values = Mapping[str, Floats]


def holds(condition: Condition, values: Values) -> Bools:
    """Where the condition is met. A comparison with NaN never is."""
    met: Bools = violation(condition, values, values) == 0
    return met


def violation(condition: Condition, low: Values, high: Values) -> Floats:
    """0 where the condition is met for any value of each measure from `low` to `high`.

    Elsewhere it is positive, and grows as the logarithm of the relative shortfall, so that no one
    requirement drowns the others. It is NaN where a measure is.
    """
    if isinstance(condition, Comparison):
        return _shortfall(condition, low, high)
    parts = np.array([violation(part, low, high) for part in condition.parts])
    joined: Floats = parts.sum(axis=0) if condition.every else parts.min(axis=0)
    return joined


def _shortfall(comparison: Comparison, low: Values, high: Values) -> Floats:
    lesser, greater = side(comparison.lesser, high), side(comparison.greater, low)
    limit = lesser if isinstance(comparison.lesser, float) else greater
    unit = measures_in(comparison)[0].output.kind.factor
    met = lesser < greater if comparison.strict else lesser <= greater
    with np.errstate(all="ignore"):
        relative = (lesser - greater) / np.where(limit == 0, unit, abs(limit))
        missed = np.log1p(np.nan_to_num(relative, nan=np.inf).clip(1e-300, 1e300))
    return np.where(np.isnan(lesser) | np.isnan(greater), np.nan, np.where(met, 0.0, missed))


def margin(condition: Condition, values: Values) -> Floats:
    """How far each design is from its limit, as a share of that limit. It is NaN for one of 0."""
    if not isinstance(condition, Comparison):
        parts = np.array([margin(part, values) for part in condition.parts])
        return np.asarray(parts.min(axis=0) if condition.every else parts.max(axis=0))
    lesser, greater = side(condition.lesser, values), side(condition.greater, values)
    limit = lesser if isinstance(condition.lesser, float) else greater
    with np.errstate(all="ignore"):
        return np.asarray((greater - lesser) / np.where(limit == 0, np.nan, abs(limit)))


def side(term: Measure | float, values: Values) -> Floats:
    return values[term.name] if isinstance(term, Measure) else np.array(term)
