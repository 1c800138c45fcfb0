"""Run a calculation on each group of like designs, so that one that fails stops no other."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Floats, Ints, Texts, chunks, take
from spinward.errors import SolveError
from spinward.models.dynamics.mesh import MOST_ELEMENTS, Mesh, meshes
from spinward.models.dynamics.modal import System, diagonalise
from spinward.models.dynamics.rotor import Rotor

Tables = dict[str, NDArray[Any]]
Task = Callable[[System, Ints], Tables]

# Matrix entries in one chunk of designs: enough to hide Python's share, few enough for the cache.
_CHUNK_ENTRIES = 60_000
# The eigensolve's rounding error is 1e-16 of the largest 1/ω², so it limits the span of ω².
_WIDEST_SPAN = 1e11


def solve(rotor: Rotor, frequency: Floats, probes: Floats, task: Task, into: Tables) -> Texts:
    """Fill the NaN tables `into` with `task(system, rows)`, and return why each other row failed.

    Each design is meshed for vibration up to its `frequency`. A table of two axes widens to fit.
    """
    reasons = np.full(len(rotor), "", dtype=object)
    springs = rotor.springs
    kinds = np.where(np.isinf(springs.stiffness), 2, springs.stiffness > 0)
    keys = kinds + 3 * (springs.damping > 0) + 6 * (springs.loss_factor > 0)

    def attempt(rows: Ints, mesh: Mesh) -> None:
        try:
            system = diagonalise(take(rotor, rows), mesh)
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
            if fault := _fault(mesh, kinds[rows[0]].reshape(-1, 2)):
                reasons[rows] = fault
                continue
            size = max(1, _CHUNK_ENTRIES // (2 * mesh.topology.elements + 4) ** 2)
            for part in chunks(len(rows), size):
                attempt(rows[part], replace(mesh, stations=mesh.stations[part]))
    return reasons


def _fault(mesh: Mesh, kinds: Ints) -> str:
    """Why a group cannot be solved. `kinds` is 0, 1 or 2 for an absent, elastic or rigid spring."""
    if mesh.topology.elements > MOST_ELEMENTS:
        return (
            f"The shaft would need more than {MOST_ELEMENTS} elements for so high a frequency or "
            "so sharp a taper. Ask for less, or fix the mesh with `elements`."
        )
    nodes = np.array(mesh.topology.bearings, dtype=int)
    bearings, mounts = kinds[: len(nodes)], kinds[len(nodes) :]
    points = len(set(nodes[bearings[:, 0] > 0]))
    if points < (1 if bearings[:, 1].any() else 2):
        return (
            "The shaft is not held by its supports. It needs stiffness in two bearings at "
            "different positions, or in one bearing that also has tilt_stiffness."
        )
    if not mounts.all():
        return (
            "The housing is not held by its supports: the mounts need stiffness and tilt_stiffness."
        )
    if any(len(set(nodes[rigid])) < rigid.sum() for rigid in (bearings == 2).T):
        return "Two rigid bearings stand at the same position, so their forces are undefined."
    return ""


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
    if (extra := values.shape[1] - table.shape[1]) > 0:
        table = np.pad(table, ((0, 0), (0, extra)), constant_values=np.nan)
    table[rows, : values.shape[1]] = values
    return table
