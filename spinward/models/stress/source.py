"""Where a batch gets its finite-element stresses: from a table, or from one direct solve."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from spinward.arrays import Floats
from spinward.errors import SolveError
from spinward.models.batch import Batch
from spinward.models.geometry import shape_paths
from spinward.models.geometry.shapes import FILL_DENSITY
from spinward.models.machine import Machine
from spinward.models.stress import finite_elements
from spinward.models.stress.solution import BUCKET_HOT_SPOTS, ROTOR_HOT_SPOTS
from spinward.models.stress.tabulation import condition_paths, tabulate
from spinward.models.stress_table import StressTable

DIRECT_SOLVE = "the direct solve"
"""The `source` of the one-row table that holds a direct solve."""

# What a solve takes where the design has none, in SI. Any value will do, since stress is linear.
_STAND_INS = {"speed": 500.0, "load": 1.0, "fill_density": 1000.0}
_MOST_CACHED_SOLVES = 256

_solves: dict[tuple[tuple[str, float], ...], StressTable | str] = {}


def uses_finite_elements(machine: Machine) -> bool:
    """Whether the rotor's stresses come from a table or from its shape, and not from formulas."""
    return machine.stresses.table is not None or bool(shape_paths(machine))


def stress_need(machine: Machine) -> str:
    """What an output that rests on those stresses lists among its `needs`."""
    return f"{machine.carrier}.stress_table"


def has_stresses(batch: Batch) -> bool:
    """Whether these designs meet the `stress_need`: by a table, or by one shape to solve."""
    source = batch.machine.stresses
    if source.mode == "withheld":
        return False
    if source.table is not None:
        return True
    return finite_elements.fem_is_installed() and _has_one_shape(batch)


def how_to_get_stresses(batch: Batch) -> str:
    """The cure for a batch without `has_stresses`, in sentences."""
    if not finite_elements.fem_is_installed():
        return (
            "Stress from a shape needs such a table, or else the finite elements of the extra "
            f'"fem", which this installs: {finite_elements.INSTALL_COMMAND}'
        )
    return "Designs of several shapes need such a table, which `spinward stress-table` makes."


def hot_spot_names(machine: Machine) -> tuple[str, ...]:
    """Those of the table, or else the regions of a solve. This solves nothing."""
    if machine.stresses.table is not None:
        return machine.stresses.table.hot_spots
    if machine.carrier == "bucket":
        return BUCKET_HOT_SPOTS
    return tuple(
        name for name in ROTOR_HOT_SPOTS if name != "cavity" or FILL_DENSITY in machine.inputs
    )


def has_surface(machine: Machine) -> bool:
    """Whether stresses are interpolated between solves, or will be once a study has its table."""
    source = machine.stresses
    if source.table is None:
        return source.mode == "to be sampled"
    return bool(source.table.solved.sum() > 1)


def with_stresses(machine: Machine, **changes: Any) -> Machine:
    """The machine with other values for some attributes of its `StressSource`."""
    return replace(machine, stresses=replace(machine.stresses, **changes))


def with_allowance(machine: Machine, share: float) -> Machine:
    """The machine with this share added to every peak stress."""
    if not share:
        return machine
    if machine.cases:
        cases = {
            name: with_allowance(own, share) if uses_finite_elements(own) else own
            for name, own in machine.cases.items()
        }
        return replace(machine, cases=cases)
    return with_stresses(machine, factors=dict.fromkeys(hot_spot_names(machine), 1 + share))


def table_for(batch: Batch) -> StressTable:
    """The machine's table, or else a solve of the one shape that all the designs have.

    That solve is at the speed, the load and the density of the machine file, so that it is the
    same one whatever else the designs vary.

    Raises
    ------
    SolveError
        If the solve fails.
    """
    machine = batch.machine
    if machine.stresses.table is not None:
        return machine.stresses.table
    paths = list(shape_paths(machine))
    poisson_path = condition_paths(machine)["poisson_ratio"]
    if _is_uniform(batch[poisson_path]):
        paths.append(poisson_path)
    columns = {path: batch[path][:1] for path in paths if path in batch.columns}
    return solve_directly(Batch(machine, columns))


def solve_directly(design: Batch) -> StressTable:
    """Solve a batch of one by finite elements, into a table of one row. A process does so once.

    Raises
    ------
    SolveError
        If the solve fails, or has failed before.
    """
    design = ready_to_solve(design)
    machine = design.machine
    paths = [*shape_paths(machine), *condition_paths(machine).values()]
    key = tuple((path, float(design[path][0])) for path in paths if path in design)
    if key not in _solves:
        if len(_solves) >= _MOST_CACHED_SOLVES:
            del _solves[next(iter(_solves))]
        try:
            _solves[key] = tabulate(design, [finite_elements.solve_stress(design)], DIRECT_SOLVE)
        except SolveError as error:
            _solves[key] = str(error)
    solved = _solves[key]
    if isinstance(solved, str):
        raise SolveError(solved)
    return solved


def ready_to_solve(design: Batch) -> Batch:
    """A batch of one with a speed and a load, so that its solve shows what each of them does."""
    stand_ins: Mapping[str, Floats] = {
        path: np.array([_STAND_INS[name]])
        for name, path in condition_paths(design.machine).items()
        if name in _STAND_INS and design.get(path, 0.0)[0] == 0
    }
    return Batch(design.machine, {**design.columns, **stand_ins})


def _has_one_shape(batch: Batch) -> bool:
    paths = shape_paths(batch.machine)
    return all(_is_uniform(batch.columns[path]) for path in paths if path in batch.columns)


def _is_uniform(column: Floats) -> bool:
    return bool((column == column[:1]).all())
