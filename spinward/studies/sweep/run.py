"""Run `[sweep]`: evaluate every design, and give each its row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from spinward.arrays import Bools, Texts, chunks
from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.evaluation import Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.costs import constraint_violations
from spinward.studies.optimization.measurement import merge_estimates, scatter_behind
from spinward.studies.optimization.plan import MeasurementPlan
from spinward.studies.optimization.result_rows import measure_quantities, result_columns
from spinward.studies.optimization.summary import CONSTRAINT_SEPARATOR
from spinward.studies.optimization.verification import verify_designs
from spinward.studies.problem.design_variables import Designs, Discrete, group_by_choices, rows_of
from spinward.studies.problem.statistics import Estimates
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.disk_table import DiskTable
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.sweep.designs import DesignSource, design_source
from spinward.studies.sweep.plan import DesignTable, SweepPlan
from spinward.studies.sweep.tally import (
    REPORT_SAMPLE_SIZE,
    sample_for_report,
    summarize_sweep,
    sweep_caveats,
    sweep_problems,
)

# A sweep has at least so many chunks, where it has the rows, so that slow designs are shared out.
_MIN_CHUNKS = 64
_MIN_CHUNK_ROWS = 8
_MAX_CHUNK_ROWS = 2048


def run_sweep(
    study: Study, plan: SweepPlan, base_design: Design, workers: Workers
) -> SectionResult:
    """Evaluate every design of a sweep.

    Parameters
    ----------
    base_design
        Gives the inputs that the sweep does not set, where they differ from the machine file.

    Returns
    -------
    A `SweepSummary` with sweep.csv, and with sweep-sample.csv if that is too large for a report.
    """
    if plan.design_table:
        study = _with_choices_as_variables(study, plan.design_table)
    measurement = plan.measurement
    swept_designs = design_source(study, plan)

    def full_designs(rows: slice) -> Designs:
        return _repeat(base_design, rows.stop - rows.start) | swept_designs(rows)

    statistics = None
    caveats: list[Caveat] = []
    if measurement.statistics:
        statistics, caveats = _evaluate_statistics(study, plan, full_designs, workers)

    table = DiskTable(workers.scratch_folder)
    extra_columns = plan.extra_columns()
    miss_counts = np.zeros(len(measurement.constraints), dtype=np.intp)
    for rows, measured in _evaluate_nominal(study, plan, full_designs, workers):
        if statistics:
            measured = merge_estimates(measured, statistics.take(np.arange(rows.start, rows.stop)))
        is_missed = _missed_constraints(measurement, measured)
        miss_counts += is_missed.sum(axis=0)
        table.append(
            rows_of(extra_columns, rows)
            | result_columns(measurement, swept_designs(rows), measured)
            | _status_columns(measurement, measured.reasons, is_missed)
        )

    inputs = list(swept_designs(slice(0, 1)))
    summary = summarize_sweep(plan, table, inputs, miss_counts)
    section = SectionResult(
        summary,
        tables={"sweep.csv": table},
        quantities=measure_quantities(measurement),
        caveats=[*caveats, *sweep_caveats(summary, table)],
        problems=sweep_problems(summary, table),
    )
    if measurement.statistics:
        section.scatter = scatter_behind(study, measurement.statistics)
    if plan.design_count > REPORT_SAMPLE_SIZE:
        section.tables["sweep-sample.csv"] = sample_for_report(summary, table, study.seed)
    return section


def _with_choices_as_variables(study: Study, table: DesignTable) -> Study:
    """The study with the names that a table gives to choices, so that their scatter is drawn."""
    variables = dict(study.variables)
    for path, column in table.designs.items():
        if path in study.machine.choices:
            names = np.array(list(dict.fromkeys(column[table.reasons == ""])), dtype=object)
            variables[f"sweep {path}"] = Discrete({path: names}, ordered=False)
    return replace(study, variables=variables)


def _repeat(design: Design, count: int) -> Designs:
    """One design as columns of `count` rows."""
    return {
        path: np.full(count, value, dtype=object if isinstance(value, str) else float)
        for path, value in design.items()
    }


def _evaluate_statistics(
    study: Study, plan: SweepPlan, designs: DesignSource, workers: Workers
) -> tuple[Estimates, list[Caveat]]:
    """The statistics of all designs with their 95 % intervals, as a search's front is verified."""
    all_rows = slice(0, plan.design_count)
    statistics = tuple(plan.measurement.statistics)
    estimates = {measure.name: np.full((plan.design_count, 3), np.nan) for measure in statistics}
    reasons = plan.input_errors(all_rows).copy()
    readable = np.flatnonzero(reasons == "")
    if len(readable) == 0:
        return Estimates(estimates, reasons), []

    measured, caveats = verify_designs(
        study,
        replace(plan.measurement, measures=statistics, constraints=()),
        rows_of(designs(all_rows), readable),
        workers,
        title="Sweep's scatter",
    )
    reasons[readable] = measured.reasons
    for name, estimate in estimates.items():
        estimate[readable] = measured.estimates[name]
    return Estimates(estimates, reasons), caveats


def _evaluate_nominal(
    study: Study, plan: SweepPlan, designs: DesignSource, workers: Workers
) -> Iterator[tuple[slice, Estimates]]:
    """The outputs without scatter, one chunk of rows at a time."""
    # A user's own solver may be slow for even one design.
    min_rows = 1 if study.machine.solver else _MIN_CHUNK_ROWS
    chunk_size = int(np.clip(plan.design_count // _MIN_CHUNKS, min_rows, _MAX_CHUNK_ROWS))
    chunk_rows = list(chunks(plan.design_count, chunk_size))
    outputs = plan.measurement.nominal_outputs
    tasks = (
        (study.machine, designs(rows), plan.input_errors(rows), outputs) for rows in chunk_rows
    )
    progress = workers.progress_bar("Sweep", plan.design_count)
    for rows, result in zip(chunk_rows, workers.map(_evaluate_chunk, tasks), strict=True):
        # Both ends of the interval are the value itself. A view keeps that free of copies.
        estimates = {
            name: np.broadcast_to(column[:, None], (len(column), 3))
            for name, column in result.values.items()
        }
        yield rows, Estimates(estimates, result.reasons)
        progress(len(result.reasons))


def _evaluate_chunk(
    machine: Machine, designs: Designs, input_errors: Texts, outputs: Sequence[str]
) -> Evaluation:
    """Evaluate the designs that have no input error. The others fail with theirs."""
    values = {name: np.full(len(input_errors), np.nan) for name in outputs}
    reasons = input_errors.copy()
    readable = np.flatnonzero(input_errors == "")
    groups = group_by_choices(machine, rows_of(designs, readable), len(readable))
    for rows, variant, numbers in groups:
        result = evaluate_batch(Batch(variant, numbers, len(rows)), outputs, must_run=True)
        reasons[readable[rows]] = result.reasons
        for name, column in result.values.items():
            values[name][readable[rows]] = column
    return Evaluation(values, reasons != "", reasons)


def _missed_constraints(plan: MeasurementPlan, measured: Estimates) -> Bools:
    """(designs, constraints): the design was solved, and part of an interval misses the limit."""
    is_solved = measured.reasons == ""
    is_missed: Bools = (constraint_violations(plan.constraints, measured) != 0) & is_solved[:, None]
    return is_missed


def _status_columns(plan: MeasurementPlan, reasons: Texts, is_missed: Bools) -> Designs:
    """The columns `meets`, `misses`, `status` and `reason`."""
    failed = reasons != ""
    constraint_texts = np.array([constraint.text for constraint in plan.constraints], dtype=object)
    # Few patterns of misses occur, so the text of each is joined only once. The first column keeps
    # the array from being empty where there are no constraints.
    flags = np.column_stack([failed, is_missed])
    patterns, pattern_of_row = np.unique(flags, axis=0, return_inverse=True)
    misses = [CONSTRAINT_SEPARATOR.join(constraint_texts[pattern[1:]]) for pattern in patterns]
    return {
        "meets": ~failed & ~is_missed.any(axis=1),
        "misses": np.array(misses, dtype=object)[pattern_of_row.ravel()],
        "status": np.array(["ok", "failed"], dtype=object)[failed.astype(int)],
        "reason": reasons,
    }
