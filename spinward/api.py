"""The functions that join the parts: evaluating designs, running a study, reporting one design.

What only a study needs takes seconds to import, so each function imports that for itself.
"""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from spinward.arrays import Floats
from spinward.errors import InputError, SpinwardWarning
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
from spinward.models.machine_file.load import MachineLike, load_machine
from spinward.models.user_solver import Function

if TYPE_CHECKING:
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.optimization.pymoo_problem import StudyProblem
    from spinward.studies.problem.design_variables import Variable
    from spinward.studies.problem.study import Study
    from spinward.studies.storage.input_copies import Sources
    from spinward.studies.storage.results import Results

StudyLike: TypeAlias = "Study | Mapping[str, Any] | str | os.PathLike[str]"


def evaluate(
    machine: "MachineLike | Study",
    designs: pd.DataFrame | None = None,
    outputs: Iterable[str] | None = None,
) -> pd.DataFrame:
    """Outputs of many designs, in SI.

    Parameters
    ----------
    machine
        From `load_machine`, or what that takes. A `Study` from `load_study` has its derived
        outputs, its cases and its solver too. Its scatter is not sampled.
    designs
        A row for each design, and a column for each input or choice that differs from the machine,
        named by its path. A unit may stand in the heading, as in "bucket.load [g]", or in each
        cell. A number without one is SI. A material may be any of the library or of the machine's
        file. Other columns are ignored, with a warning if they hold numbers. By default, the
        machine itself.
    outputs
        The names to compute. By default, all that the machine has.

    Returns
    -------
    A row for each design, under the same index. After the outputs come `status`, "ok" or
    "failed", and `reason`. An output that could not be computed is NaN. A row that cannot be read
    fails alone.

    Raises
    ------
    InputError
        For a column that looks like an input but is none, a heading with a wrong unit, or an
        unknown output.
    """
    machine, variables = _machine_and_variables(machine)
    table = _design_frame(designs)
    if isinstance(outputs, str):
        outputs = [outputs]
    columns = _si_columns(machine, table)
    if columns is None:
        result = _evaluate_as_table(machine, variables, table, outputs)
    else:
        _warn_of_overridden_solver(machine, columns, stacklevel=3)
        batch = Batch(machine, columns, len(table))
        names = available_outputs(batch) if outputs is None else outputs
        result = evaluate_batch(batch, list(names))
    return pd.DataFrame({**result.values, **_status_columns(result)}, index=table.index, copy=False)


def _machine_and_variables(
    given: "MachineLike | Study",
) -> tuple[Machine, Mapping[str, "Variable"]]:
    if isinstance(given, Machine | Mapping | str | os.PathLike):
        return load_machine(given), {}
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.problem.study import Study
    from spinward.studies.stress.cases import prepare_all_stresses

    if not isinstance(given, Study):
        return load_machine(given), {}  # Raises the error that says what is allowed.
    with Workers() as workers:
        study = prepare_all_stresses(given, workers)
    return study.machine, study.variables


def _warn_of_overridden_solver(machine: Machine, paths: Iterable[str], stacklevel: int) -> None:
    machines = (machine, *machine.cases.values())
    overridden = [path for path in paths if any(path in own.set_by_solver for own in machines)]
    if overridden:
        text = (
            f"designs: the values of {', '.join(overridden)} are used in place of those that the "
            "solver sets. To use the solver's, leave that out of the table."
        )
        warnings.warn(text, SpinwardWarning, stacklevel=stacklevel)


def _design_frame(designs: Any) -> pd.DataFrame:
    """A DataFrame of what pandas takes. A mapping of single values is one design."""
    if designs is None:
        return pd.DataFrame(index=[0])
    if isinstance(designs, Mapping) and designs and all(map(np.isscalar, designs.values())):
        designs = [dict(designs)]
    try:
        table = pd.DataFrame(designs)
    except (TypeError, ValueError) as error:
        raise InputError(f"designs: is no table: {error}") from None
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise InputError(f'designs: has the column "{repeated}" twice.')
    return table


def _si_columns(machine: Machine, table: pd.DataFrame) -> dict[str, Floats] | None:
    """The columns, if each holds the SI numbers of an input, so that none needs reading."""
    columns = {}
    for path, column in table.items():
        numbers = column.infer_objects()
        if path not in machine.inputs or (len(numbers) and numbers.dtype.kind not in "iuf"):
            return None
        columns[str(path)] = np.asarray(numbers.to_numpy(dtype=float, na_value=np.nan))
    return columns


def _evaluate_as_table(
    machine: Machine,
    variables: Mapping[str, "Variable"],
    table: pd.DataFrame,
    outputs: Iterable[str] | None,
) -> Evaluation:
    from spinward.studies.design_frame import evaluate_design_table, read_design_frame

    machine, design_table = read_design_frame(machine, table, variables)
    _warn_of_overridden_solver(machine, design_table.designs, stacklevel=4)
    for caveat in design_table.caveats:
        warnings.warn(caveat.text, stacklevel=3)
    return evaluate_design_table(machine, design_table, outputs)


def _status_columns(result: Evaluation) -> dict[str, Any]:
    """The texts are picked from short lists: pandas is slow to take in a million of them."""
    positions = result.failed.astype(np.intp)
    status = pd.Series(["ok", "failed"]).array.take(positions)
    failed_rows = np.flatnonzero(result.failed)
    positions[failed_rows] = 1 + np.arange(len(failed_rows))
    reason = pd.Series(["", *result.reasons[failed_rows]]).array.take(positions)
    return {"status": status, "reason": reason}


def run_study(
    study: StudyLike,
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    progress: bool = False,
    scheduler: str | None = None,
    model: Function | str | None = None,
) -> "Results":
    """Run a study. Finding no feasible design is no error: see `Results.problems`.

    Parameters
    ----------
    study
        From `load_study`, or what that takes.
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
    model
        A solver of your own, as for `load_study`, if `study` is a path or a mapping.

    Returns
    -------
    The summary, the designs and the tables, in SI.

    Raises
    ------
    InputError
        Before any work, if `out` holds something else or is in use.
    """
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.run import folder_settings, run

    study = _as_study(study, model)
    workers = Workers(jobs, progress, scheduler)
    if out is not None:
        return _run_into_folder(study, Path(out), workers)
    with workers:
        results = run(study, workers)
    results.tables.release_temporary_files({})
    return replace(results, _writer=partial(_save, study.sources, folder_settings(study)))


def _save(
    sources: "Sources", settings: dict[str, object], results: "Results", folder: Path
) -> None:
    from spinward.reports.page import write_report
    from spinward.studies.storage.folder import save_results
    from spinward.studies.storage.folder_lock import lock_folder

    with lock_folder(folder, sources, settings):
        save_results(results, sources, folder)
        write_report(folder)


def _as_study(study: StudyLike, model: Function | str | None = None) -> "Study":
    from spinward.studies.problem.study import Study
    from spinward.studies.study_file.load import load_study

    if isinstance(study, Study):
        if model is not None:
            raise InputError("model: a Study has its solver already. Give it to load_study.")
        return study
    if not isinstance(study, Mapping | str | os.PathLike):
        raise InputError(f"study: found {type(study).__name__}; expected what load_study returns.")
    return load_study(study, model)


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


def to_pymoo(study: StudyLike, *, constrained: bool = True) -> "StudyProblem":
    """A study's variables, objectives and requirements as a vectorised pymoo `Problem`.

    A row of X has a number from 0 to 1 for each variable, whatever its kind. F holds the
    objectives in SI, and one that is maximised is negated. G is at most 0 where a requirement is
    met. A design that cannot be evaluated is infeasible, with finite values. Statistics come from
    the same random numbers for every design.

    Parameters
    ----------
    study
        From `load_study`, or what that takes. It must have `[optimize]`.
    constrained
        False for an algorithm that takes no constraints, such as MOEA/D. There is then no G, and
        each objective of an infeasible design is 1e90 or more.

    Returns
    -------
    The problem. Its `designs(X)` turns rows into a DataFrame of designs, and its `verify(X)`
    measures them again on fresh samples.

    Raises
    ------
    InputError
        If the study has no `[optimize]`.
    """
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.optimization.plan import OptimizationPlan
    from spinward.studies.optimization.pymoo_problem import StudyProblem
    from spinward.studies.stress.cases import prepare_all_stresses

    study = _as_study(study)
    plan = study.plan_of_type(OptimizationPlan)
    if plan is None:
        raise InputError(f"{study.name}: has no [optimize], which names the objectives.")
    with Workers() as workers:
        study = prepare_all_stresses(study, workers)
        return StudyProblem(study, plan, workers, constrained)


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
