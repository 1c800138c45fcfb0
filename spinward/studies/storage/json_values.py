"""Numbers as JSON stores them. It has no NaN and no infinity, which results do have."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

Stored = float | str | None
"""A number, as it is computed or as `to_json_value` has stored it."""


def to_json_value(value: Any) -> Any:
    """A value as valid JSON can hold it: NaN becomes null, and infinity "inf" or "-inf"."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: to_json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json_value(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def number(value: Stored) -> float:
    """The number that `to_json_value` stored."""
    return math.nan if value is None else float(value)
