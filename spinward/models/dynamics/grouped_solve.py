"""Run a calculation on each group of like designs, so that one that fails stops no other."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Floats, Ints, Texts, blank_texts, chunks, take, widen
from spinward.errors import SolveError, require_solved
from spinward.limits import MOST_ELEMENTS
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.modal.transform import LONG, diagonalise
from spinward.models.dynamics.structure.mesh import Mesh, meshes
from spinward.models.dynamics.structure.restraint import unheld
from spinward.models.dynamics.structure.rotor import Rotor
from spinward.models.dynamics.structure.supports import Supports

# A mesh resolves this multiple of the top speed, since the modes just above it shape the response.
HEADROOM = 2.0

Result = TypeVar("Result")
Tables = dict[str, NDArray[Any]]
Task = Callable[[System, Ints], Tables]

# Matrix entries in one chunk of designs: enough to hide Python's share, few enough for the cache.
_CHUNK_ENTRIES = 130_000
# The eigensolve's rounding error is 1e-16 of the largest 1/ω², so it limits the span of ω².
_WIDEST_SPAN = 1e11


def solve(
    rotor: Rotor,
    frequency: Floats,
    task: Task,
    into: Tables,
    probes: Floats | None = None,
    with_shaft: bool = False,
    all_modes: bool = False,
) -> Texts:
    """Fill the NaN tables `into` with `task(system, rows)`, and return why each other row failed.

    Each design is meshed for vibration up to its `frequency`, with a node at each of its `probes`.
    A task that looks above that frequency needs `all_modes`. A table of two axes widens to fit.
    """
    reasons = blank_texts(len(rotor))
    probes = np.empty((len(rotor), 0)) if probes is None else probes
    springs, holds = rotor.supports.springs, rotor.supports.holds
    kinds = (springs.stiffness > 0, np.isinf(springs.stiffness), holds[..., 0], holds[..., 1])
    marks = (*kinds, springs.damping > 0, springs.loss_factor > 0)
    keys = np.column_stack([springs.route, np.tensordot(2 ** np.arange(len(marks)), marks, 1)])

    def attempt(rows: Ints, mesh: Mesh) -> None:
        try:
            up_to = None if all_modes else frequency[rows]
            system = diagonalise(some(rotor, rows), mesh, with_shaft, up_to)
            _check_span(system, frequency[rows])
            for name, values in task(system, rows).items():
                into[name] = _store(into[name], rows, values)
        except (np.linalg.LinAlgError, SolveError) as error:
            if len(rows) == 1:
                ours = isinstance(error, SolveError)
                reasons[rows] = str(error) if ours else f"The dynamics cannot be solved: {error}."
                return
            for half in chunks(len(rows), (len(rows) + 1) // 2):
                attempt(rows[half], replace(mesh, stations=mesh.stations[half]))

    with np.errstate(all="ignore"):
        for rows, mesh in meshes(rotor, frequency, probes, keys):
            if fault := _fault(mesh, some(rotor, rows[:1]).supports):
                reasons[rows] = fault
                continue
            unknowns = 2 * mesh.topology.elements + 4
            size = max(
                1, _CHUNK_ENTRIES // (unknowns * (unknowns if all_modes else min(unknowns, LONG)))
            )
            for part in chunks(len(rows), size):
                attempt(rows[part], replace(mesh, stations=mesh.stations[part]))
    return reasons


def solve_one(
    rotor: Rotor,
    frequency: float,
    task: Callable[[System], Result],
    probes: Floats | None = None,
    all_modes: bool = False,
) -> Result:
    """`task` of a single design's system, with its shaft's rows, or a `SolveError`."""
    results = []

    def keep(system: System, rows: Ints) -> Tables:
        results.append(task(system))
        return {}

    require_solved(solve(rotor, np.array([frequency]), keep, {}, probes, True, all_modes))
    return results[0]


def some(rotor: Rotor, rows: Ints) -> Rotor:
    """The designs of some ascending `rows`. If those are all, nothing is copied."""
    return rotor if len(rows) == len(rotor) else take(rotor, rows)


def blank(size: int, names: Iterable[str]) -> Tables:
    """A NaN for each design, under each name."""
    return {name: np.full(size, np.nan) for name in names}


def _fault(mesh: Mesh, supports: Supports) -> str:
    """Why a group cannot be solved, from the supports of one of its designs."""
    if mesh.topology.elements > MOST_ELEMENTS:
        return (
            f"The shaft would need more than {MOST_ELEMENTS} elements for so high a frequency or "
            "so sharp a taper. Ask for less, or fix the mesh with `elements`."
        )
    return str(unheld(supports, np.array([mesh.topology.bearings]) / mesh.topology.elements)[0])


def _check_span(system: System, frequency: Floats) -> None:
    if not np.isfinite(system.eigenvalues).all():
        raise SolveError("The dynamics cannot be solved: the machine's matrices overflow.")
    if (abs(system.eigenvalues) * frequency[:, None] ** 2 > _WIDEST_SPAN).any():
        raise SolveError(
            "The machine is all but not held by its supports: its lowest frequency is too far "
            "below the speeds of interest to compute both."
        )


def _store(table: NDArray[Any], rows: Ints, values: NDArray[Any]) -> NDArray[Any]:
    if table.ndim != 2:
        table[rows] = values
        return table
    table = widen(table, values.shape[1])
    table[rows, : values.shape[1]] = values
    return table
