"""Reduce the table of a sweep to its summary, its warnings, and a sample that a report can show."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from spinward.arrays import Bools, Floats, Ints, Texts
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.storage.disk_table import DiskTable
from spinward.studies.sweep.findings import sweep_findings
from spinward.studies.sweep.plan import SweepPlan
from spinward.studies.sweep.summary import (
    ROW_COLUMN,
    Extreme,
    FailureCount,
    OutputRange,
    SweepObjective,
    SweepSummary,
)
from spinward.studies.sweep.survey import Criteria, survey_designs, take_rows
from spinward.studies.uncertainty.random_samples import random_stream

SWEEP_DESIGNS_FAILED = CaveatType(
    "sweep-designs-failed", Severity.CAUTION, "Some designs of a sweep could not be evaluated."
)
SWEEP_COLUMNS_UNREAD = CaveatType(
    "sweep-columns-unread",
    Severity.CAUTION,
    "Some columns of a sweep's table of designs set no input, and are only carried along.",
)

REPORT_SAMPLE_SIZE = 2000
"""A report shows a larger sweep by a sample of about so many designs."""

_LISTED_REASONS = 10


def summarize_sweep(
    plan: SweepPlan, table: DiskTable, inputs: Sequence[str], miss_counts: Ints
) -> SweepSummary:
    """Count the designs, find the range of each output, and rank the designs.

    Parameters
    ----------
    table
        The results, which are read one column at a time.
    inputs
        The names of its columns that set the designs.
    miss_counts
        How many solved designs miss each constraint, (constraints,).
    """
    is_feasible = table.column("meets")
    reasons = table.column("reason")
    is_solved = reasons == ""
    constraint_texts = [constraint.text for constraint in plan.measurement.constraints]
    summary = SweepSummary(
        sampling=plan.sampling,
        designs=plan.design_count,
        meeting=int(is_feasible.sum()),
        failed=int((~is_solved).sum()),
        inputs=list(inputs),
        extra_columns=list(plan.extra_columns()),
        outputs={
            measure.name: _output_range(table.column(measure.name), is_solved, is_feasible)
            for measure in plan.measurement.measures
        },
        missed=dict(zip(constraint_texts, miss_counts.tolist(), strict=True)),
        reasons=_commonest_failures(reasons, np.flatnonzero(~is_solved)),
        exports=[f"sweep.{suffix}" for suffix in plan.exports if suffix != "csv"],
    )
    objectives = [
        SweepObjective(
            name=objective.measure.name,
            maximize=objective.maximize,
            logarithmic=objective.is_logarithmic,
        )
        for objective in plan.objectives
    ]
    conditions = {constraint.text: constraint for constraint in plan.measurement.constraints}
    criteria = Criteria(list(conditions), list(conditions.values()), objectives)
    survey = survey_designs(table.pieces(), criteria)
    summary["findings"] = sweep_findings(table.pieces, summary, criteria, survey)
    return summary


def sweep_problems(summary: SweepSummary, table: DiskTable) -> list[str]:
    """What the sweep could not deliver: any solved design, or any feasible one."""
    if summary["failed"] == summary["designs"]:
        return [_failures_text(summary, table)]
    if not summary["meeting"]:
        return ["No design of the sweep meets its requirements."]
    return []


def sweep_caveats(summary: SweepSummary, table: DiskTable) -> list[Caveat]:
    """The warnings about designs that failed, and about columns that were not read."""
    caveats = []
    if 0 < summary["failed"] < summary["designs"]:
        caveats.append(SWEEP_DESIGNS_FAILED(_failures_text(summary, table)))
    if summary["extra_columns"]:
        headings = ", ".join(summary["extra_columns"])
        text = f"The sweep carries these columns along, unread: {headings}."
        caveats.append(SWEEP_COLUMNS_UNREAD(text))
    return caveats


def sample_for_report(summary: SweepSummary, table: DiskTable, seed: int) -> pd.DataFrame:
    """Random rows of a large sweep, the best, and those with an output's least or most."""
    random = random_stream(seed, "sweep", 1)
    chosen = list(random.choice(summary["designs"], REPORT_SAMPLE_SIZE, replace=False))
    for output in summary["outputs"].values():
        if "least" in output:
            chosen += [output["least"]["row"], output["most"]["row"]]
    chosen += [design["row"] for design in summary["findings"]["best"][:1]]
    sample = take_rows(table.pieces(), chosen)
    return sample.assign(**{ROW_COLUMN: sample.index}).reset_index(drop=True)


def _output_range(values: Floats, is_solved: Bools, is_feasible: Bools) -> OutputRange:
    output = OutputRange()
    if is_solved.any():
        solved_values = values[is_solved]
        with np.errstate(all="ignore"):  # A life may be infinite.
            output["min"] = solved_values.min()
            output["median"] = float(np.median(solved_values))
            output["max"] = solved_values.max()
    feasible_rows = np.flatnonzero(is_feasible)
    if len(feasible_rows):
        feasible_values = values[feasible_rows]
        least_row = int(feasible_rows[feasible_values.argmin()])
        most_row = int(feasible_rows[feasible_values.argmax()])
        output["least"] = Extreme(row=least_row, value=values[least_row])
        output["most"] = Extreme(row=most_row, value=values[most_row])
    return output


def _commonest_failures(reasons: Texts, failed_rows: Ints) -> list[FailureCount]:
    failures = reasons[failed_rows]
    counts = []
    for reason, count in Counter(failures).most_common(_LISTED_REASONS):
        first_row = int(failed_rows[(failures == reason).argmax()])
        counts.append(FailureCount(reason=reason, designs=count, first=first_row))
    return counts


def _failures_text(summary: SweepSummary, table: DiskTable) -> str:
    reasons = table.column("reason")
    first_row = int((reasons != "").argmax())
    return (
        f"{summary['failed']:,} of the sweep's {summary['designs']:,} designs failed. The first, "
        f"design {first_row + 1}: {reasons[first_row]}"
    )
