"""The functions that join the parts: evaluating designs, running a study, reporting one design."""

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
from spinward.models.evaluation import Analysis, analyze, available_outputs, evaluate_batch
from spinward.models.machine import Machine

if TYPE_CHECKING:
    from spinward.studies.problem.study import Study
    from spinward.studies.storage.results import Results


def evaluate(
    machine: Machine, designs: pd.DataFrame | None = None, outputs: Iterable[str] | None = None
) -> pd.DataFrame:
    """Outputs of many designs, in SI.

    Args:
        machine: From `load_machine`.
        designs: A row for each design, and a column of SI values for each input that differs from
            the machine, named by its path. By default, the machine itself.
        outputs: The names to compute. By default, all that the machine has.

    Returns:
        A row for each design, under the same index. After the outputs come `status`, "ok" or
        "failed", and `reason`. An output that could not be computed is NaN.

    Raises:
        InputError: For a column that is no input or holds no numbers, or an unknown output.
    """
    if not isinstance(machine, Machine):
        raise InputError(
            f"machine: found {type(machine).__name__}; expected what load_machine returns."
        )
    table = pd.DataFrame(index=[0]) if designs is None else pd.DataFrame(designs)
    if table.columns.has_duplicates:
        raise InputError(
            f'designs: has the column "{table.columns[table.columns.duplicated()][0]}" twice.'
        )
    batch = Batch(machine, {str(n): _numbers(machine, str(n), table[n]) for n in table}, len(table))
    wanted = available_outputs(batch) if outputs is None else outputs
    result = evaluate_batch(batch, [wanted] if isinstance(wanted, str) else list(wanted))
    # Texts are picked from a short list: pandas is slow to take in a million of them.
    failed, codes = np.flatnonzero(result.failed), result.failed.astype(np.intp)
    status = pd.Series(["ok", "failed"]).array.take(codes)
    codes[failed] += np.arange(len(failed))
    texts = {"status": status, "reason": pd.Series(["", *result.reasons[failed]]).array.take(codes)}
    return pd.DataFrame({**result.values, **texts}, index=table.index, copy=False)


def _numbers(machine: Machine, path: str, column: "pd.Series[float]") -> Floats:
    unit = machine.input(path).kind.si
    numbers = column.infer_objects()
    if len(numbers) and numbers.dtype.kind not in "iuf":
        expected = f"numbers in {unit}" if unit else "numbers"
        raise InputError(f'designs: the column "{path}" holds {column.dtype}; expected {expected}.')
    return np.asarray(numbers.to_numpy(dtype=float, na_value=np.nan), dtype=np.float64)


def run_study(
    study: "Study",
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    progress: bool = False,
    scheduler: str | None = None,
) -> "Results":
    """Run a study. Finding no feasible design is no error: see `Results.problems`.

    Args:
        study: From `load_study`.
        out: A folder for the results and the report: new, empty, or from the same input files.
            A run that was interrupted there goes on from where it stopped.
        jobs: The number of processes, which never changes the results. By default, one for each
            core, once there is enough work.
        progress: Whether to show progress bars.
        scheduler: The address of a Dask scheduler, whose workers then do the work.

    Raises:
        InputError: Before any work, if `out` holds something else or is in use.
    """
    # These take seconds to import, and `evaluate` needs none of them.
    from spinward.reports.page import write_report
    from spinward.studies.execution.checkpoints import Journal
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.problem.study import Study
    from spinward.studies.run import folder_settings, run, study_fingerprint
    from spinward.studies.storage import folder
    from spinward.studies.storage.folder_lock import claim, inspect

    if not isinstance(study, Study):
        raise InputError(f"study: found {type(study).__name__}; expected what load_study returns.")
    workers = Workers(jobs, progress, scheduler)
    if out is None:
        with workers:
            results = run(study, workers)
        results.tables.settle({})
        return results
    path = Path(out)
    inspect(path, study.sources, folder_settings(study))
    with workers, claim(path, study.sources, folder_settings(study)) as chunks:
        workers.journal = Journal(chunks, study_fingerprint(study))
        # A user's solver may have changed in ways that no fingerprint shows.
        if not study.machine.solver and (stored := folder.finished(path, workers.journal.run)):
            workers.say(f"{path} already holds the results of this study.")
            results = stored
        else:
            results = run(study, workers)
            if workers.resumed:
                workers.say(f"Chunks from the run that was interrupted: {workers.resumed:,}.")
            folder.save(results, study.sources, path)
            results.tables.settle(folder.large_tables(path, results.summary))
        write_report(path)
    return results


def figures(results: "Results") -> dict[str, Any]:
    """The report's figures by name, such as "front" or "campbell". Each is a Plotly figure.

    Args:
        results: From `run_study` or `load_results`.
    """
    from spinward.reports.page import render
    from spinward.studies.storage.results import Results

    if not isinstance(results, Results):
        raise InputError(
            f"results: found {type(results).__name__}; expected what run_study returns."
        )
    found: dict[str, Any] = {}
    render(results, found)
    return found


def report_design(design: Batch, file: Path, settings: dict[str, str], out: Path) -> Analysis:
    """Analyse the machine in a `file`, changed by `settings`, into a folder with a report."""
    from spinward.reports.page import write_report
    from spinward.studies.design.analysis import analysis
    from spinward.studies.problem.input_files import Source
    from spinward.studies.storage import folder
    from spinward.studies.storage.folder_lock import claim

    sources = {"machine": Source(file.name, read_bytes(file))}
    with claim(out, sources, {"analysis": {"settings": settings}}):
        found = analyze(design)
        folder.save(analysis(design, found, sources, settings), sources, out)
        write_report(out)
    return found
