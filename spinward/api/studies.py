"""Run a study, hand its search to pymoo, and draw the figures of its results."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from spinward.errors import InputError
from spinward.models.user_solver import Function

if TYPE_CHECKING:
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.optimization.pymoo_problem import StudyProblem
    from spinward.studies.problem.study import Study
    from spinward.studies.storage.input_copies import Sources
    from spinward.studies.storage.results import Results

StudyLike: TypeAlias = "Study | Mapping[str, Any] | str | os.PathLike[str]"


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
