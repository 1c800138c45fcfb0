"""Make a stress table from the finite-element solves of some shapes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.errors import SolveError
from spinward.models.batch import Batch
from spinward.models.geometry import has_shape, shape_paths
from spinward.models.geometry.checks import check_shapes
from spinward.models.geometry.shapes import FILL_DENSITY
from spinward.models.machine import Machine
from spinward.models.stress.solution import StressSolution
from spinward.models.stress_table import StressTable

_SOLVED_KEYS = ("loaded", "empty", "second_stress_ratio", "third_stress_ratio")


def condition_paths(machine: Machine) -> dict[str, str]:
    """The input that each condition of a solve stands for, by its column in a table."""
    part = machine.carrier
    material = machine.material(part)
    paths = {"speed": "operation.speed"}
    if FILL_DENSITY in machine.inputs:
        paths["fill_density"] = FILL_DENSITY
    elif part == "bucket" or not shape_paths(machine):
        paths["load"] = f"{part}.load"
        paths["load_radius"] = f"{part}.load_radius"
    paths["density"] = f"{material}.density"
    paths["poisson_ratio"] = f"{material}.poisson_ratio"
    return paths


def can_exist(machine: Machine, columns: Mapping[str, Floats], count: int) -> Bools:
    """Which of `count` designs have a possible shape, or no shape at all, (count,)."""
    designs = Batch(machine, columns, count)
    if has_shape(machine):
        check_shapes(designs)
    return ~designs.failed


def without_impossible_shapes(table: StressTable, machine: Machine) -> StressTable:
    """A shape that cannot exist is no failed solve, and leaves no hole among those that can."""
    if table.solved.all():
        return table
    designs = {path: table.columns[path] for path in table.parameters}
    kept = np.flatnonzero(table.solved | can_exist(machine, designs, len(table)))
    columns = {name: column[kept] for name, column in table.columns.items()}
    return replace(table, columns=columns, reasons=tuple(table.reasons[row] for row in kept))


def tabulate(
    designs: Batch, results: Sequence[StressSolution | str], source: str = "the stress table"
) -> StressTable:
    """The table of some solves, with every dimension and material value that they depend on.

    Parameters
    ----------
    designs
        The shapes that were solved, with their speeds, loads and materials.
    results
        For each design its solution, or the reason why it has none.
    source
        What messages call the table.

    Raises
    ------
    SolveError
        If no design has a solution.
    """
    machine = designs.machine
    solutions = [result for result in results if isinstance(result, StressSolution)]
    if not solutions:
        raise SolveError(f"None of the {len(results)} shapes was solved. The first: {results[0]}")
    hot_spots = tuple(spot.name for spot in solutions[0].hot_spots)
    solved = np.array([isinstance(result, StressSolution) for result in results])

    def with_gaps(values: list[float]) -> Floats:
        column = np.full(len(results), np.nan)
        column[solved] = values
        return column

    dimensions = [path for path in shape_paths(machine) if path in designs]
    input_paths = {path: path for path in dimensions} | condition_paths(machine)
    columns = {}
    for name, path in input_paths.items():
        columns[name] = np.broadcast_to(designs[path], len(results)).copy()
    for name in hot_spots:
        spots = [solution.hot_spot(name) for solution in solutions]
        for key in _SOLVED_KEYS:
            columns[f"{name}.{key}"] = with_gaps([getattr(spot, key) for spot in spots])
    columns["mesh_error"] = with_gaps([solution.mesh_error for solution in solutions])

    return StressTable(
        source=source,
        part=machine.carrier,
        parameters={path: machine.inputs[path].kind for path in dimensions},
        hot_spots=hot_spots,
        columns=columns,
        reasons=tuple(result if isinstance(result, str) else "" for result in results),
    )
