"""Evaluate many designs into a table, or analyse one into a folder with a report."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    from spinward.studies.problem.design_variables import Variable
    from spinward.studies.problem.study import Study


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
