"""Solve a sample of a study's shapes into a stress table, in parallel and resumably."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, SolveError
from spinward.io.documents import read_bytes
from spinward.io.drafts import explain_write_errors
from spinward.limits import MOST_STRESS_SAMPLES, MOST_TABLE_BYTES
from spinward.models.batch import Batch
from spinward.models.geometry import shape_paths
from spinward.models.machine import Machine
from spinward.models.stress import finite_elements
from spinward.models.stress.finite_elements.design import require_shape
from spinward.models.stress.finite_elements.validity import LARGE_MESH_ERROR, sharp_corner_caveats
from spinward.models.stress.solution import HotSpotStress, StressSolution
from spinward.models.stress.source import ready_to_solve
from spinward.models.stress.table_file import parse_stress_table, table_csv
from spinward.models.stress.tabulation import condition_paths, tabulate
from spinward.models.stress_table import StressTable
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Study
from spinward.studies.stress.sample_points import (
    Ranges,
    sample_shapes,
    shape_ranges,
    usual_sample_count,
)

Result = StressSolution | str
"""A shape's solution, or the reason why it has none."""

SHAPES_NOT_SOLVED = CaveatType(
    "shapes-not-solved",
    Severity.CAUTION,
    "Some shapes of a new stress table cannot exist, or could not be solved.",
)
SHAPES_NOT_CONVERGED = CaveatType(
    "shapes-not-converged",
    Severity.CAUTION,
    "Some solves of a new stress table have a large mesh error.",
)


def sample_stress_table(
    study: Study,
    workers: Workers,
    file: Path | None = None,
    samples: int | None = None,
    ranges: Ranges | None = None,
) -> StressTable:
    """Solve shapes that fill the ranges of a study, at its machine's speed and load.

    Parameters
    ----------
    study
        Its machine has a shape.
    workers
        They solve in parallel. If they keep checkpoints, each solve is one.
    file
        Where the table is written after every solve. Rows that it has already are kept, and not
        solved again.
    samples
        The least number of rows. By default the study's `stress_solves`, or else
        `usual_sample_count`.
    ranges
        By default, `shape_ranges`.

    Returns
    -------
    The table, as its file reads. A shape that fails has a row with the reason.

    Raises
    ------
    InputError
        If there is no shape, NGSolve is needed and missing, or the file is not this table.
    SolveError
        If no shape could be solved.
    """
    require_shape(study.nominal())
    if ranges is None:
        ranges = shape_ranges(study)
    if samples is None:
        stated = study.stress.solves if study.stress else None
        samples = stated or usual_sample_count(ranges)
    if not 1 <= samples <= MOST_STRESS_SAMPLES:
        raise InputError(f"samples: found {samples}; allowed: 1 to {MOST_STRESS_SAMPLES}.")
    source = str(file) if file else "the study's stress table"

    results: dict[int, Result] = {}
    if file and file.exists():
        results = _stored_results(file, _designs(study, ranges, MOST_STRESS_SAMPLES))
    designs = _designs(study, ranges, max(samples, max(results, default=0) + 1))
    missing = [row for row in range(designs.size) if row not in results]
    if missing:
        if file:
            _check_writable(file)
        advance = workers.progress_bar("Finite-element solves", len(missing))
        tasks = [(study.machine, designs.take(np.array([row])).columns) for row in missing]
        for row, result in zip(missing, workers.map(_solve, tasks), strict=True):
            results[row] = result
            if file and any(isinstance(each, StressSolution) for each in results.values()):
                _write(file, _content(designs, results))
            advance(1)

    content = _content(designs, results)
    table = parse_stress_table(content, source, study.machine.carrier, study.machine.inputs)
    return replace(table, caveats=(*table.caveats, *_caveats(study, table)))


def _designs(study: Study, ranges: Ranges, count: int) -> Batch:
    """The first shapes of the sample. Each has a speed and a load, even if the machine has none."""
    shapes = sample_shapes(study.machine, ranges, count)
    columns = dict(zip(ranges, shapes.T, strict=True))
    return Batch(study.machine, ready_to_solve(study.nominal()).columns | columns, len(shapes))


def _solve(machine: Machine, columns: Mapping[str, Floats]) -> Result:
    try:
        return finite_elements.solve_stress(Batch(machine, columns))
    except SolveError as error:
        return str(error)


def _content(designs: Batch, results: Mapping[int, Result]) -> bytes:
    rows = sorted(results)
    return table_csv(tabulate(designs.take(np.array(rows)), [results[row] for row in rows]))


def _draft_of(file: Path) -> Path:
    return file.with_name(f".{file.name}.part")


def _check_writable(file: Path) -> None:
    """A place that cannot be written shows now, and not after the first solve."""
    with explain_write_errors(file):
        file.parent.mkdir(parents=True, exist_ok=True)
        _draft_of(file).touch()
        _draft_of(file).unlink()


def _write(file: Path, content: bytes) -> None:
    """The file is whole at every moment."""
    with explain_write_errors(file):
        try:
            _draft_of(file).write_bytes(content)
            _draft_of(file).replace(file)
        finally:
            _draft_of(file).unlink(missing_ok=True)


def _stored_results(file: Path, designs: Batch) -> dict[int, Result]:
    """What an earlier run left in the file, by the row of each shape in `designs`."""
    machine = designs.machine
    cure = "Give another file, or delete this one to solve it afresh."
    content = read_bytes(file, MOST_TABLE_BYTES)
    if not content:
        return {}
    try:
        table = parse_stress_table(content, str(file), machine.carrier, machine.inputs)
    except InputError as error:
        raise InputError(f"{file}: exists, and cannot be extended. {cure}\n{error}") from None

    paths = {path: path for path in shape_paths(machine)} | condition_paths(machine)
    results = {}
    for row in range(len(table)):
        is_same = np.ones(designs.size, dtype=bool)
        for name, path in paths.items():
            stored = table.columns[name][row] if name in table.columns else math.nan
            is_same &= np.isclose(designs[path], stored, rtol=1e-9, atol=1e-15)
            if not is_same.any():
                raise InputError(
                    f"{file}: exists, and is not this study's table: solve {row + 1} has another "
                    f"{path}. The ranges or the machine may have changed. {cure}"
                )
        results[int(is_same.argmax())] = table.reasons[row] or _stored_solution(table, row)
    return results


def _stored_solution(table: StressTable, row: int) -> StressSolution:
    """As much of a solution as a table keeps."""

    def cell(name: str) -> float:
        column: Floats | None = table.columns.get(name)
        if column is None:
            raise InputError(f'{table.source}: has no column "{name}", so it cannot be extended.')
        return float(column[row])

    hot_spots = []
    for name in table.hot_spots:
        spot = HotSpotStress(
            name=name,
            loaded=cell(f"{name}.loaded"),
            empty=cell(f"{name}.empty"),
            position=(math.nan, math.nan, math.nan),
            second_stress_ratio=cell(f"{name}.second_stress_ratio"),
            third_stress_ratio=cell(f"{name}.third_stress_ratio"),
            mesh_error=math.nan,
        )
        hot_spots.append(spot)
    return StressSolution(table.part, cell("speed"), tuple(hot_spots), cell("mesh_error"), 0)


def _caveats(study: Study, table: StressTable) -> list[Caveat]:
    caveats = sharp_corner_caveats(study.nominal())
    reasons = [reason for reason in table.reasons if reason]
    if reasons:
        text = (
            f"{len(reasons)} of the {len(table)} shapes of {table.source} have no stresses, and "
            f"their rows say why. The first: {reasons[0]}"
        )
        caveats.append(SHAPES_NOT_SOLVED(text))
    errors = table.columns["mesh_error"][table.solved]
    if errors.max() > LARGE_MESH_ERROR:
        text = (
            f"{np.count_nonzero(errors > LARGE_MESH_ERROR)} of the {len(table)} shapes of "
            f"{table.source} have a mesh error above {100 * LARGE_MESH_ERROR:g} %, of up to "
            f"{100 * errors.max():.0f} %. The column mesh_error shows which."
        )
        caveats.append(SHAPES_NOT_CONVERGED(text))
    return caveats
