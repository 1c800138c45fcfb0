"""Measured designs as the results store them: values, intervals, and the constraints missed."""

from dataclasses import replace

from spinward import units as u
from spinward.models.model import Output
from spinward.studies.optimization.costs import LOWER, UPPER, VALUE, constraint_violations
from spinward.studies.optimization.plan import MeasurementPlan
from spinward.studies.optimization.summary import DesignSummary
from spinward.studies.problem.design_variables import Designs, design_at
from spinward.studies.problem.expressions import Measure, measures_in
from spinward.studies.problem.statistics import Estimates
from spinward.studies.storage.json_values import Stored

_INTERVAL_ENDS = {"lower": LOWER, "upper": UPPER}


def measure_quantities(plan: MeasurementPlan) -> dict[str, Output]:
    """The kind and description of each measure, and of the ends of each statistic's interval."""
    quantities = {}
    for measure in plan.measures:
        output = measure.output
        if measure.statistic == "probability":
            output = replace(output, logarithmic=True)
        quantities[measure.name] = output
        if measure.statistic:
            for end in _INTERVAL_ENDS:
                description = f"{output.description}, {end} end of its 95 % interval"
                quantities[f"{end}({measure.name})"] = replace(output, description=description)
    return quantities


def result_columns(plan: MeasurementPlan, designs: Designs, measured: Estimates) -> Designs:
    """A table's columns, in SI: the variables, then each measure with the ends of its interval."""
    columns = dict(designs)
    for measure in plan.measures:
        estimate = measured.estimates[measure.name]
        columns[measure.name] = estimate[:, VALUE]
        if measure.statistic:
            for end, index in _INTERVAL_ENDS.items():
                columns[f"{end}({measure.name})"] = estimate[:, index]
    return columns


def summarize_design(
    plan: MeasurementPlan, designs: Designs, measured: Estimates, row: int
) -> DesignSummary:
    """One row of some verified designs, as `summary.json` has it."""
    values: dict[str, Stored] = dict(design_at(designs, row))
    for name, estimate in measured.estimates.items():
        values[name] = estimate[row, VALUE]

    intervals: dict[str, list[Stored]] = {}
    for measure in plan.statistics:
        estimate = measured.estimates[measure.name]
        intervals[measure.name] = [estimate[row, LOWER], estimate[row, UPPER]]

    meets = {}
    violations = constraint_violations(plan.constraints, measured)[row]
    for constraint, violation in zip(plan.constraints, violations, strict=True):
        meets[constraint.text] = bool(violation == 0)
    return DesignSummary(values=values, intervals=intervals, meets=meets)


def infeasibility_reason(plan: MeasurementPlan, measured: Estimates, row: int) -> str:
    """Why the design in a row is infeasible, in a sentence: it failed, or misses constraints."""
    if measured.reasons[row]:
        return str(measured.reasons[row])
    misses = []
    violations = constraint_violations(plan.constraints, measured)[row]
    for constraint, violation in zip(plan.constraints, violations, strict=True):
        if violation != 0:
            values = [_value_text(measure, measured, row) for measure in measures_in(constraint)]
            misses.append(f"{constraint.text} (it has {' and '.join(values)})")
    if not misses:
        return "An objective is unbounded."
    return f"Misses {'; '.join(misses)}."


def _value_text(measure: Measure, measured: Estimates, row: int) -> str:
    """A nominal output's value, or a statistic's interval, with its unit."""
    lower, value, upper = measured.estimates[measure.name][row]
    kind = measure.output.kind
    if measure.statistic:
        return f"{u.show(lower, kind)} to {u.show(upper, kind)}"
    return u.show(value, kind)
