"""Evaluate every design of a sweep, and give each its row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spinward.arrays import Floats, Texts, blank_texts, chunks
from spinward.models.batch import Batch
from spinward.models.evaluation import Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization import objectives, result_rows
from spinward.studies.optimization.plan import Objective
from spinward.studies.optimization.verification import check
from spinward.studies.problem.design_variables import Designs, alike, rows_of
from spinward.studies.problem.statistics import Measured
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.disk_table import Spool
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.sweep.designs import designs_of
from spinward.studies.sweep.plan import Sweep
from spinward.studies.sweep.planning import choosing
from spinward.studies.sweep.summary import digest

# A sweep has at least so many chunks, where it has the rows, so that slow designs are shared out.
_CHUNKS, _FEWEST_ROWS, _MOST_ROWS = 64, 8, 2048


def sweep(study: Study, plan: Sweep, design: Design, workers: Workers) -> SectionResult:
    """What the sweep does not set is as in the `design`."""
    study, judged, at = choosing(study, plan.rows), plan.judged, designs_of(study, plan)
    section = SectionResult({}, quantities=result_rows.quantities(judged))

    def unread(rows: slice) -> Texts:
        return plan.rows.reasons[rows] if plan.rows else blank_texts(rows.stop - rows.start)

    def whole(rows: slice) -> Designs:
        size = rows.stop - rows.start
        kept = {
            p: np.full(size, v, object if isinstance(v, str) else float) for p, v in design.items()
        }
        return kept | at(rows)

    every = slice(0, plan.size)
    scattered = None
    if judged.samples:
        scattered = _statistics(study, plan, whole(every), unread(every), workers, section)
    size = int(
        np.clip(plan.size // _CHUNKS, 1 if study.machine.solver else _FEWEST_ROWS, _MOST_ROWS)
    )
    tasks = (
        (study.machine, whole(r), unread(r), judged.plain_outputs) for r in chunks(plan.size, size)
    )
    advance, table = workers.bar("Sweep", plan.size), Spool(workers.scratch)
    for rows, part in zip(chunks(plan.size, size), workers.map(_evaluated, tasks), strict=True):
        thrice = {name: np.broadcast_to(c[:, None], (len(c), 3)) for name, c in part.values.items()}
        measured = Measured(thrice, part.reasons)
        if scattered:
            more = scattered.take(np.arange(rows.start, rows.stop))
            reasons = np.where(part.failed, part.reasons, more.reasons)
            measured = Measured(thrice | more.estimates, reasons)
        table.append(_row(plan, at(rows), measured, rows))
        advance(len(part.failed))
    section.tables["sweep.csv"] = table
    digest(study, plan, list(at(slice(0, 1))), table, section)
    return section


def _evaluated(
    machine: Machine, designs: Designs, unread: Texts, names: Sequence[str]
) -> Evaluation:
    values = {name: np.full(len(unread), np.nan) for name in names}
    reasons, valid = unread.copy(), np.flatnonzero(unread == "")
    for some, chosen, numbers in alike(machine, rows_of(designs, valid), len(valid)):
        found = evaluate_batch(Batch(chosen, numbers, len(some)), names, must_run=True)
        reasons[valid[some]] = found.reasons
        for name, column in found.values.items():
            values[name][valid[some]] = column
    return Evaluation(values, reasons != "", reasons)


def _statistics(
    study: Study,
    plan: Sweep,
    designs: Designs,
    unread: Texts,
    workers: Workers,
    section: SectionResult,
) -> Measured:
    """As a front is verified: each with its 95 % interval."""
    wanted = [each for each in plan.judged.measures if each.statistic]
    estimates: dict[str, Floats] = {m.name: np.full((plan.size, 3), np.nan) for m in wanted}
    reasons, valid = unread.copy(), np.flatnonzero(unread == "")
    section.scatter = study.scatter(name for each in wanted for name in each.outputs)
    if len(valid):
        only = replace(
            plan.judged, objectives=tuple(Objective(m, False) for m in wanted), requirements=()
        )
        found, said = check(study, only, rows_of(designs, valid), workers, title="Sweep's scatter")
        section.caveats += [text.replace("optimize.", "sweep.") for text in said]
        reasons[valid] = found.reasons
        for name, column in estimates.items():
            column[valid] = found.estimates[name]
    return Measured(estimates, reasons)


def _row(plan: Sweep, designs: Designs, measured: Measured, rows: slice) -> Designs:
    """A design meets a requirement only over the whole interval of each statistic in it."""
    failed = measured.reasons != ""
    missed = (objectives.shortfalls(plan.judged, measured) != 0) & ~failed[:, None]
    texts = np.array([each.text for each in plan.judged.requirements], dtype=object)
    patterns, which = np.unique(np.c_[failed, missed], axis=0, return_inverse=True)
    own = result_rows.columns(plan.judged, designs, measured) | {
        "meets": ~failed & ~missed.any(axis=1),
        "misses": np.array(["; ".join(texts[each[1:]]) for each in patterns], object)[
            which.ravel()
        ],
        "status": np.array(["ok", "failed"], dtype=object)[failed.astype(int)],
        "reason": measured.reasons,
    }
    extras = rows_of(plan.rows.extras, rows) if plan.rows else {}
    return {plan.extra_name(heading): column for heading, column in extras.items()} | own
