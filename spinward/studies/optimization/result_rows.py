"""Designs of a search as the results hold them: values, intervals, and what they miss."""

from dataclasses import replace
from typing import Any

import numpy as np

from spinward import units as u
from spinward.models.model import Output
from spinward.studies.optimization.objectives import shortfalls
from spinward.studies.optimization.plan import Search
from spinward.studies.problem.design_variables import Designs, design_at
from spinward.studies.problem.expressions import Measure, measures_in
from spinward.studies.problem.statistics import Measured
from spinward.studies.problem.study import Study

_ENDS = {"lower": 0, "upper": 2}


def quantities(plan: Search) -> dict[str, Output]:
    found = {}
    for each in plan.measures:
        is_share = each.statistic == "probability"
        found[each.name] = output = (
            replace(each.output, logarithmic=True) if is_share else each.output
        )
        for end in _ENDS if each.statistic else ():
            text = f"{output.description}, {end} end of its 95 % interval"
            found[f"{end}({each.name})"] = replace(output, description=text)
    return found


def ranges(study: Study) -> dict[str, dict[str, Any]]:
    """What each input could be: between two values, or one of some names."""
    return {
        path: {"choices": list(dict.fromkeys(column))}
        if column.dtype == object
        else {"min": column.min(), "max": column.max()}
        | ({"catalogue": name} if name != path else {})
        for name, variable in study.variables.items()
        for path, column in variable.reach.items()
    }


def starting(study: Study) -> Designs:
    """The machine's own values of the variables. It is no row of a catalogue."""
    nominal, choices = study.nominal(), study.machine.choices
    return {
        path: nominal[path] if path in nominal else np.array([choices.get(path)], dtype=object)
        for path in ranges(study)
    }


def columns(plan: Search, designs: Designs, measured: Measured) -> Designs:
    """The variables, then each measure, with the ends of a statistic's interval."""
    found = dict(designs)
    for each in plan.measures:
        found[each.name] = measured.estimates[each.name][:, 1]
        for end, place in _ENDS.items() if each.statistic else ():
            found[f"{end}({each.name})"] = measured.estimates[each.name][:, place]
    return found


def verdict(plan: Search, designs: Designs, measured: Measured, row: int) -> dict[str, Any]:
    estimates, met = measured.estimates, shortfalls(plan, measured)[row] == 0
    return {
        "values": design_at(designs, row) | {n: each[row, 1] for n, each in estimates.items()},
        "intervals": {m.name: estimates[m.name][row, ::2] for m in plan.measures if m.statistic},
        "meets": {each.text: it for each, it in zip(plan.requirements, met, strict=True)},
    }


def blocks(plan: Search, measured: Measured, row: int) -> str:
    """Why a design is not feasible."""

    def has(measure: Measure) -> str:
        low, value, high = (
            u.show(v, measure.output.kind) for v in measured.estimates[measure.name][row]
        )
        return f"{low} to {high}" if measure.statistic else value

    misses = [
        f"{each.text} (it has {' and '.join(map(has, measures_in(each)))})"
        for each, short in zip(plan.requirements, shortfalls(plan, measured)[row], strict=True)
        if short != 0
    ]
    missed = f"Misses {'; '.join(misses)}." if misses else "An objective is unbounded."
    return str(measured.reasons[row] or missed)
