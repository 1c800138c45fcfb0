"""Whether a condition is met for each design or sample, and by how much it is missed."""

from collections.abc import Mapping

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.studies.problem.expressions import Comparison, Condition, Measure, measures_in

Values = Mapping[str, Floats]
"""Each measure by its name, in SI, of shape (designs,)."""

# A missed constraint keeps a violation that is above 0 and finite.
_SMALLEST_SHORTFALL = 1e-300
_LARGEST_SHORTFALL = 1e300


def is_met(condition: Condition, values: Values) -> Bools:
    """Where the condition is met, of shape (designs,). A comparison with NaN never is."""
    met: Bools = violation(condition, values, values) == 0
    return met


def violation(condition: Condition, low: Values, high: Values) -> Floats:
    """The constraint violation of each design: ln(1 + shortfall / |limit|).

    The logarithm keeps any one constraint from drowning the others. Violations add up under
    `and`, and the least counts under `or`.

    Parameters
    ----------
    low, high
        The ends of each measure's interval. The unfavourable end counts.

    Returns
    -------
    Shape (designs,), without a unit: 0 where the condition is met, and NaN where a measure is.
    """
    if isinstance(condition, Comparison):
        return _comparison_violation(condition, low, high)
    parts = np.array([violation(part, low, high) for part in condition.parts])
    joined: Floats = parts.sum(axis=0) if condition.requires_all else parts.min(axis=0)
    return joined


def _comparison_violation(comparison: Comparison, low: Values, high: Values) -> Floats:
    lesser = side_values(comparison.lesser, high)
    greater = side_values(comparison.greater, low)
    met = lesser < greater if comparison.strict else lesser <= greater
    limit = lesser if isinstance(comparison.lesser, float) else greater
    # A limit of 0 gives no scale, so one of the unit in which the measure is shown serves.
    shown_unit = measures_in(comparison)[0].output.kind.factor
    scale = np.where(limit == 0, shown_unit, abs(limit))
    with np.errstate(all="ignore"):
        shortfall = np.nan_to_num((lesser - greater) / scale, nan=np.inf)
        log_shortfall = np.log1p(shortfall.clip(_SMALLEST_SHORTFALL, _LARGEST_SHORTFALL))
    is_unknown = np.isnan(lesser) | np.isnan(greater)
    return np.where(is_unknown, np.nan, np.where(met, 0.0, log_shortfall))


def margin(condition: Condition, values: Values) -> Floats:
    """How far each design is inside its limit, as a share of that limit.

    Returns
    -------
    Shape (designs,): negative where the condition is missed, and NaN for a limit of 0.
    """
    if not isinstance(condition, Comparison):
        parts = np.array([margin(part, values) for part in condition.parts])
        return np.asarray(parts.min(axis=0) if condition.requires_all else parts.max(axis=0))
    lesser = side_values(condition.lesser, values)
    greater = side_values(condition.greater, values)
    limit = lesser if isinstance(condition.lesser, float) else greater
    with np.errstate(all="ignore"):
        return np.asarray((greater - lesser) / np.where(limit == 0, np.nan, abs(limit)))


def side_values(side: Measure | float, values: Values) -> Floats:
    """One side of a comparison: a measure's values, or the limit."""
    return values[side.name] if isinstance(side, Measure) else np.array(side)
