"""The functions that join the parts: evaluating designs, running a study, reporting one design.

What only a study needs takes seconds to import, so each function imports that for itself.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.io.documents import read_bytes
from spinward.models.batch import Batch
from spinward.models.evaluation import (
    Analysis,
    Evaluation,
    analyze,
    available_outputs,
    evaluate_batch,
)
from spinward.models.machine import Machine

if TYPE_CHECKING:
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.problem.study import Study
    from spinward.studies.storage.results import Results


def evaluate(
    machine: Machine, designs: pd.DataFrame | None = None, outputs: Iterable[str] | None = None
) -> pd.DataFrame:
    """Outputs of many designs, in SI.

    Parameters
    ----------
    machine
        From `load_machine`.
    designs
        A row for each design, and a column of SI values for each input that differs from the
        machine, named by its path. By default, the machine itself.
    outputs
        The names to compute. By default, all that the machine has.

    Returns
    -------
    A row for each design, under the same index. After the outputs come `status`, "ok" or
    "failed", and `reason`. An output that could not be computed is NaN.

    Raises
    ------
    InputError
        For a column that is no input or holds no numbers, or an unknown output.
    """
    if not isinstance(machine, Machine):
        raise InputError(
            f"machine: found {type(machine).__name__}; expected what load_machine returns."
        )
    table = pd.DataFrame(index=[0]) if designs is None else pd.DataFrame(designs)
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise InputError(f'designs: has the column "{repeated}" twice.')
    columns = {str(path): _si_column(machine, str(path), table[path]) for path in table}
    batch = Batch(machine, columns, len(table))
    if outputs is None:
        outputs = available_outputs(batch)
    elif isinstance(outputs, str):
        outputs = [outputs]
    result = evaluate_batch(batch, list(outputs))
    return pd.DataFrame({**result.values, **_status_columns(result)}, index=table.index, copy=False)


def _si_column(machine: Machine, path: str, column: "pd.Series[float]") -> Floats:
    unit = machine.input(path).kind.si
    numbers = column.infer_objects()
    if len(numbers) and numbers.dtype.kind not in "iuf":
        expected = f"numbers in {unit}" if unit else "numbers"
        raise InputError(f'designs: the column "{path}" holds {column.dtype}; expected {expected}.')
    return np.asarray(numbers.to_numpy(dtype=float, na_value=np.nan), dtype=np.float64)


def _status_columns(result: Evaluation) -> dict[str, Any]:
    """The texts are picked from short lists: pandas is slow to take in a million of them."""
    positions = result.failed.astype(np.intp)
    status = pd.Series(["ok", "failed"]).array.take(positions)
    failed_rows = np.flatnonzero(result.failed)
    positions[failed_rows] = 1 + np.arange(len(failed_rows))
    reason = pd.Series(["", *result.reasons[failed_rows]]).array.take(positions)
    return {"status": status, "reason": reason}


def run_study(
    study: "Study",
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    progress: bool = False,
    scheduler: str | None = None,
) -> "Results":
    """Run a study. Finding no feasible design is no error: see `Results.problems`.

    Parameters
    ----------
    study
        From `load_study`.
    out
        A folder for the results and the report: new, empty, or from the same input files. A run
        that was interrupted there goes on from where it stopped.
    jobs
        The number of processes, which never changes the results. By default, one for each core,
        once there is enough work.
    progress
        Whether to show progress bars.
    scheduler
        The address of a Dask scheduler, whose workers then do the work.

    Returns
    -------
    The summary, the designs and the tables, in SI.

    Raises
    ------
    InputError
        Before any work, if `out` holds something else or is in use.
    """
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.problem.study import Study
    from spinward.studies.run import run

    if not isinstance(study, Study):
        raise InputError(f"study: found {type(study).__name__}; expected what load_study returns.")
    workers = Workers(jobs, progress, scheduler)
    if out is not None:
        return _run_into_folder(study, Path(out), workers)
    with workers:
        results = run(study, workers)
    results.tables.release_temporary_files({})
    return results


def _run_into_folder(study: "Study", folder: Path, workers: "Workers") -> "Results":
    from spinward.reports.page import write_report
    from spinward.studies.execution.checkpoints import Checkpoints
    from spinward.studies.run import folder_settings, run, study_fingerprint
    from spinward.studies.storage.folder import large_table_readers, load_if_finished, save_results
    from spinward.studies.storage.folder_lock import check_folder, lock_folder

    settings = folder_settings(study)
    # Before the workers start, which can mean a wait for a cluster.
    check_folder(folder, study.sources, settings)
    with workers, lock_folder(folder, study.sources, settings) as checkpoint_folder:
        run_fingerprint = study_fingerprint(study)
        workers.checkpoints = Checkpoints(checkpoint_folder, run_fingerprint)
        # A user's solver may have changed in ways that no fingerprint shows.
        results = None if study.machine.solver else load_if_finished(folder, run_fingerprint)
        if results is not None:
            workers.print_status(f"{folder} already holds the results of this study.")
        else:
            results = run(study, workers)
            if workers.resumed_chunks:
                count = workers.resumed_chunks
                workers.print_status(f"Chunks from the run that was interrupted: {count:,}.")
            save_results(results, study.sources, folder)
            results.tables.release_temporary_files(large_table_readers(folder, results.summary))
        write_report(folder)
    return results


def figures(results: "Results") -> dict[str, Any]:
    """The report's figures.

    Parameters
    ----------
    results
        From `run_study` or `load_results`.

    Returns
    -------
    Plotly figures by name, such as "front" or "campbell".
    """
    from spinward.reports.page import render
    from spinward.studies.storage.results import Results

    if not isinstance(results, Results):
        raise InputError(
            f"results: found {type(results).__name__}; expected what run_study returns."
        )
    drawn: dict[str, Any] = {}
    render(results, drawn)
    return drawn


def report_design(
    design: Batch, file: Path | None, settings: dict[str, str], out: Path
) -> Analysis:
    """Analyse the machine in a `file`, changed by `settings`, into a folder with a report.

    Without a `file`, the folder gets the text that the design's machine was built from.
    """
    from spinward.reports.page import write_report
    from spinward.studies.design.analysis import analysis_results
    from spinward.studies.problem.input_files import STRESS_TABLE_ROLE, Source, stress_table_file
    from spinward.studies.storage.folder import save_results
    from spinward.studies.storage.folder_lock import lock_folder

    if file is None:
        sources = {"machine": Source("machine.toml", design.machine.file_text().content)}
    else:
        sources = {"machine": Source(file.name, read_bytes(file))}
    table = design.machine.stresses.table
    table_file = stress_table_file(design.machine)
    if table is not None and table_file is not None:
        sources[STRESS_TABLE_ROLE] = Source(table_file.name, table.content)
    with lock_folder(out, sources, {"analysis": {"settings": settings}}):
        analysed = analyze(design)
        save_results(analysis_results(design, analysed, sources, settings), sources, out)
        write_report(out)
    return analysed
