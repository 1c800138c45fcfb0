"""`effects.csv`: a row for each output and input."""

import math
from collections.abc import Mapping
from typing import Literal

import pandas as pd

from spinward.models.machine import Machine
from spinward.studies.problem.expressions import Measure
from spinward.studies.sensitivity.summary import EffectsSummary, InputEffects

_Key = Literal["elasticity", "scatter_elasticity", "slope", "scatter_slope"]
_ELASTICITIES: tuple[_Key, ...] = ("elasticity", "scatter_elasticity")
_SLOPES: tuple[_Key, ...] = ("slope", "scatter_slope")


def effects_table(
    summary: EffectsSummary,
    measures: Mapping[str, Measure],
    obstacles: Mapping[str, str],
    machine: Machine,
) -> pd.DataFrame:
    """Slopes are in SI. An output without effects has empty rows, with its obstacle as the note."""
    rows = []
    for name, measure in measures.items():
        output = summary["outputs"].get(name)
        for path in summary["inputs"]:
            effects = output["inputs"][path] if output else None
            has_slope = effects is not None and effects["slope"] is not None
            unit = _ratio(measure.output.kind.si, machine.inputs[path].kind.si) if has_slope else ""
            rows.append(
                {
                    "output": name,
                    "input": path,
                    **_numbers(effects, _ELASTICITIES),
                    **_numbers(effects, _SLOPES),
                    "slope_unit": unit,
                    "statistic": output["statistic"] if output else measure.statistic,
                    "converged": effects is not None and has_converged(effects),
                    "note": effects["note"] if effects else obstacles[name],
                }
            )
    return pd.DataFrame(rows)


def _numbers(effects: InputEffects | None, keys: tuple[_Key, ...]) -> dict[str, float]:
    numbers: dict[str, float] = {}
    for key in keys:
        effect = effects[key] if effects else None
        numbers[key] = effect["value"] if effect else math.nan
        numbers[f"{key}_low"] = effect["low"] if effect else math.nan
        numbers[f"{key}_high"] = effect["high"] if effect else math.nan
    return numbers


def has_converged(effects: InputEffects) -> bool:
    """Whether an input has effects, and each elasticity, or slope in its place, has converged."""
    given = [
        effects["elasticity"] or effects["slope"],
        effects["scatter_elasticity"] or effects["scatter_slope"],
    ]
    verdicts = [effect["converged"] for effect in given if effect is not None]
    return bool(verdicts) and all(verdicts)


def _ratio(numerator: str, denominator: str) -> str:
    """One unit over another, as in "N/(rad/s)". It is "1" for a plain number."""
    if numerator == denominator:
        return "1"
    if not denominator:
        return numerator
    divisor = denominator if denominator.isalpha() else f"({denominator})"
    return f"{numerator or '1'}/{divisor}"
