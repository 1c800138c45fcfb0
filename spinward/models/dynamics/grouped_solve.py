"""Run a calculation on each group of like designs, so that one that fails stops no other."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Floats, Ints, Texts, blank_texts, chunks, take, widen
from spinward.errors import DesignsFailedError, SolveError, require_solved
from spinward.limits import MOST_ELEMENTS
from spinward.models.dynamics.free.buckling import require_no_buckling
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.modal.transform import LONG_SHAFT_UNKNOWNS, diagonalise
from spinward.models.dynamics.structure.mesh import Mesh, grouped_meshes
from spinward.models.dynamics.structure.restraint import restraint_faults
from spinward.models.dynamics.structure.rotor import Rotor

# A mesh resolves this multiple of the top speed, since the modes just above it shape the response.
HEADROOM = 2.0

Result = TypeVar("Result")
Tables = dict[str, NDArray[Any]]
"""Arrays by name, each with a row for each design."""
Task = Callable[[System, Ints], Tables]
"""From the system of some designs, and their indices in the rotor, to their results."""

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
    """Mesh and diagonalise every design, and run a task on each group of like ones.

    A group that raises an error is halved until the design at fault stands alone.

    Parameters
    ----------
    rotor
        The designs.
    frequency
        Up to which each is meshed for vibration, in rad/s, (designs,).
    task
        What to compute.
    into
        Tables of NaN, which receive the task's results. One of two axes widens to fit.
    probes
        Positions that need a node, in m, (designs, probes). `System.probe_rows` reads them.
    with_shaft
        Whether the task needs `System.shaft_rows`.
    all_modes
        Whether the task looks above `frequency`.

    Returns
    -------
    Why each design failed, or "".
    """
    reasons = blank_texts(len(rotor))
    if probes is None:
        probes = np.empty((len(rotor), 0))

    def solve_or_halve(designs: Ints, mesh: Mesh) -> None:
        try:
            up_to = None if all_modes else frequency[designs]
            system = diagonalise(select_designs(rotor, designs), mesh, with_shaft, up_to)
            require_no_buckling(system, np.zeros(len(designs)), rotor.top_speed[designs])
            _check_frequency_span(system, frequency[designs])
            for name, values in task(system, designs).items():
                into[name] = _store(into[name], designs, values)
        except DesignsFailedError as error:
            reasons[designs] = error.reasons
            others = np.flatnonzero(reasons[designs] == "")
            if len(others):
                solve_or_halve(designs[others], replace(mesh, stations=mesh.stations[others]))
        except (np.linalg.LinAlgError, SolveError) as error:
            if len(designs) > 1:
                for half in chunks(len(designs), (len(designs) + 1) // 2):
                    solve_or_halve(designs[half], replace(mesh, stations=mesh.stations[half]))
            elif isinstance(error, SolveError):
                reasons[designs] = str(error)
            else:
                reasons[designs] = f"The dynamics cannot be solved: {error}."

    with np.errstate(all="ignore"):
        for group, mesh in grouped_meshes(rotor, frequency, probes, _group_keys(rotor)):
            fault = _group_fault(mesh, select_designs(rotor, group[:1]))
            if fault:
                reasons[group] = fault
                continue
            for chunk in chunks(len(group), _designs_per_chunk(mesh, all_modes)):
                solve_or_halve(group[chunk], replace(mesh, stations=mesh.stations[chunk]))
    return reasons


def solve_one(
    rotor: Rotor,
    frequency: float,
    task: Callable[[System], Result],
    probes: Floats | None = None,
    all_modes: bool = False,
) -> Result:
    """The result of a task on a single design's system, which has its `shaft_rows`.

    Parameters
    ----------
    rotor, frequency, task, probes, all_modes
        As in `solve`, for one design.

    Raises
    ------
    SolveError
        If the design cannot be solved.
    """
    results = []

    def record_result(system: System, designs: Ints) -> Tables:
        results.append(task(system))
        return {}

    frequencies = np.array([frequency])
    reasons = solve(
        rotor, frequencies, record_result, {}, probes, with_shaft=True, all_modes=all_modes
    )
    require_solved(reasons)
    return results[0]


def select_designs(rotor: Rotor, designs: Ints) -> Rotor:
    """The designs of some ascending indices. If those are all, nothing is copied."""
    return rotor if len(designs) == len(rotor) else take(rotor, designs)


def nan_tables(size: int, names: Iterable[str]) -> Tables:
    """A NaN for each design, under each name."""
    return {name: np.full(size, np.nan) for name in names}


def _group_keys(rotor: Rotor) -> Ints:
    """What designs must share to be solved together: the route, and each spring's kind as bits.

    They also share which seats give way, and which kinds of damping the shaft has.
    """
    supports = rotor.supports
    springs = supports.springs
    flags = (
        springs.stiffness > 0,
        np.isinf(springs.stiffness),
        supports.holds[..., 0],
        supports.holds[..., 1],
        springs.damping > 0,
        springs.loss_factor > 0,
    )
    spring_kinds = np.packbits(flags, axis=0)[0]
    keys = [springs.route, spring_kinds, np.isinf(rotor.seats.stiffness)]
    if rotor.damping is not None:
        keys.append(rotor.damping.kinds)
    return np.column_stack(keys)


def _designs_per_chunk(mesh: Mesh, all_modes: bool) -> int:
    unknowns = 2 * mesh.topology.element_count + 4  # Two at each node, and the housing's two.
    modes = unknowns if all_modes else min(unknowns, LONG_SHAFT_UNKNOWNS)
    return max(1, _CHUNK_ENTRIES // (unknowns * modes))


def _group_fault(mesh: Mesh, rotor: Rotor) -> str:
    """Why a group cannot be solved, or "", from one of its designs."""
    topology = mesh.topology
    if topology.element_count > MOST_ELEMENTS:
        return (
            f"The shaft would need more than {MOST_ELEMENTS} elements for so high a frequency or "
            "axial force, or so sharp a taper. Ask for less, or fix the mesh with `elements`."
        )
    ends = np.array([topology.edges[index : index + 2] for index in rotor.sections.couplings])
    ends = ends.reshape(1, -1, 2)
    if (ends[..., 1] - ends[..., 0] != 1).any():
        return "A position lies within a coupling, or that has no length. Use one of its ends."
    # All that matters is which parts share a node, so the nodes' numbers serve as positions.
    supports = replace(
        rotor.supports,
        bearings_at=np.array([topology.bearings]),
        couplings=replace(rotor.supports.couplings, ends=ends),
    )
    return str(restraint_faults(supports, np.array([topology.element_count]))[0])


def _check_frequency_span(system: System, frequency: Floats) -> None:
    if not np.isfinite(system.eigenvalues).all():
        raise SolveError("The dynamics cannot be solved: the machine's matrices overflow.")
    if (abs(system.eigenvalues) * frequency[:, None] ** 2 > _WIDEST_SPAN).any():
        raise SolveError(
            "The machine is all but not held by its supports: its lowest frequency is too far "
            "below the speeds of interest to compute both."
        )


def _store(table: NDArray[Any], designs: Ints, values: NDArray[Any]) -> NDArray[Any]:
    """The table with the values in the rows `designs`, widened if they need that."""
    if table.ndim != 2:
        table[designs] = values
        return table
    table = widen(table, values.shape[1])
    table[designs, : values.shape[1]] = values
    return table
