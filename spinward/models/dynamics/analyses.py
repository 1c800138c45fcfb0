"""Modes, critical speeds and response curves of a batch, each on a mesh that is fine enough."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, Texts, blank_texts, take
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.checks import check_designs
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.forced.orbits import x_and_y
from spinward.models.dynamics.forced.unbalance_response import combine_unbalances, deflections
from spinward.models.dynamics.free.buckling import require_no_buckling
from spinward.models.dynamics.free.critical_speeds import (
    BACKWARD,
    FORWARD,
    critical_roots,
    critical_speeds_of,
    excites_backward,
    undamped_criticals,
)
from spinward.models.dynamics.free.general_eigenproblem import orient_by_whirl
from spinward.models.dynamics.free.modes import frequencies_at_rest, lowest_modes
from spinward.models.dynamics.free.rigid_body import lowest_free_modes
from spinward.models.dynamics.free.separation import row_minimum
from spinward.models.dynamics.grouped_solve import HEADROOM, Tables
from spinward.models.dynamics.modal.reduction import reduce_for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.hanging import hang
from spinward.models.dynamics.structure.rotor import Rotor, rotor_at_order
from spinward.models.dynamics.structure.shaft import shaft_inputs

# A mesh for some modes resolves this multiple of the highest. From one try to the next, its
# frequency grows by no more than the second factor.
_JUST_ABOVE = 1.001
_MOST_REFINEMENT = 3
# In rad/s. It stands in for the lowest mode where a mesh has none.
_DEFAULT_FREQUENCY = 100.0
# A search for an undamped estimate reaches this multiple of it.
_ESTIMATE_MARGIN = 1.2
# An undamped critical that gave no root, in a search up to this multiple of it, is overdamped.
_OVERDAMPED_RANGE = 3


@dataclass(frozen=True)
class Modes:
    """The lowest modes of some cases.

    Attributes
    ----------
    roots
        σ + iω in 1/s, (cases, modes), lowest first and padded with NaN. Backward whirl has ω < 0.
    whirl
        From 1 for forward circles, through 0 for lines, to −1 for backward circles.
    mesh_frequency
        The frequency that each case was meshed for, in rad/s.
    reasons
        Why each case failed, or "".
    is_hung
        Whether each case is a shaft that is not held: see `structure.hanging`.
    is_nutation
        Which roots of such a shaft belong to rigid-body modes.
    still_count
        How many more rigid-body modes it has, with a frequency of 0. They are not in `roots`.
    """

    roots: Complexes
    whirl: Floats
    mesh_frequency: Floats
    reasons: Texts
    is_hung: Bools
    is_nutation: Bools
    still_count: Ints


@dataclass(frozen=True)
class CriticalsAndResponse:
    """Critical speeds and the steady response to unbalance.

    Attributes
    ----------
    criticals, whirl
        The root and the whirl at each critical speed, as in `Modes`: (designs, criticals).
    x, y
        Complex amplitudes of the deflection in m, (designs, speeds).
    reasons
        Why each design failed, or "".
    """

    criticals: Complexes
    whirl: Floats
    x: Complexes
    y: Complexes
    reasons: Texts


def modes(batch: Batch, speeds: Floats, count: int) -> Modes:
    """The lowest damped modes of each design at its speed, or of one design at many speeds.

    Parameters
    ----------
    batch
        The designs.
    speeds
        In rad/s. They are broadcast against the designs, which gives the cases.
    count
        How many modes, of both directions together.
    """
    rotor = checked_rotor(batch)
    designs, speeds = np.broadcast_arrays(np.arange(batch.size), speeds)
    rotor, is_hung = hang(take(rotor, designs))
    reasons = batch.reasons[designs]
    roots = np.full((len(rotor), count), np.nan, complex)
    whirl = np.full((len(rotor), count), np.nan)
    mesh_frequency = speeds.astype(float)
    is_nutation = np.zeros((len(rotor), count), bool)
    still_count = np.zeros(len(rotor), np.intp)
    pending = np.flatnonzero(reasons == "")

    def task(system: System, group: Ints) -> Tables:
        cases = pending[group]
        speed = speeds[cases]
        require_no_buckling(system, speed, speed)
        if is_hung[cases[0]]:
            free = lowest_free_modes(system, speed, count)
            reduced, lowest_roots = free.system, free.roots
            is_nutation[cases] = free.is_nutation
            still_count[cases] = [len(shapes) for shapes in free.still_shapes]
        else:
            reduced, lowest_roots = lowest_modes(system, speed, count)
        oriented_roots, whirl_index = orient_by_whirl(reduced, speed[:, None], lowest_roots)
        return {"roots": oriented_roots, "whirl": whirl_index}

    # A coarse mesh overestimates. So mesh for the highest mode found, until that is resolved.
    while len(pending):
        tables: Tables = {
            "roots": np.full((len(pending), count), complex(np.nan, np.nan)),
            "whirl": np.full((len(pending), count), np.nan),
        }
        frequency = mesh_frequency[pending]
        reasons[pending] = grouped_solve.solve(
            take(rotor, pending), frequency, task, tables, all_modes=True
        )
        roots[pending] = tables["roots"]
        whirl[pending] = tables["whirl"]
        highest = np.nan_to_num(abs(roots[pending, -1]), nan=np.inf)
        if rotor.damping is not None:  # No mesh brings out modes that the shaft's damping smothers.
            found = np.fmax.reduce(abs(roots[pending]), axis=1, initial=0)
            highest = np.minimum(
                highest, np.maximum(found, rotor.damping.overdamped_above[pending])
            )
        lowest = np.nan_to_num(abs(roots[pending, 0]), nan=_DEFAULT_FREQUENCY)
        limit = _MOST_REFINEMENT * np.maximum(frequency, lowest)
        next_frequency = np.minimum(_JUST_ABOVE * highest, limit)
        can_improve = rotor.sections.refinable[pending] & (reasons[pending] == "")
        is_too_coarse = (highest > frequency) & can_improve
        pending = pending[is_too_coarse]
        mesh_frequency[pending] = next_frequency[is_too_coarse]
    return Modes(roots, whirl, mesh_frequency, reasons, is_hung, is_nutation, still_count)


def criticals_and_response(
    batch: Batch,
    up_to: float = 0.0,
    at: Floats | str | None = None,
    speeds: Floats | None = None,
    order: float = 1.0,
) -> CriticalsAndResponse:
    """Damped critical speeds, the steady response to unbalance, or both from one solve.

    Parameters
    ----------
    batch
        The designs.
    up_to
        The speed up to which to find criticals, in rad/s, or 0 for none.
    at
        Where to read the response: a position in m, (designs or 1,), or a pedestal's path.
    speeds
        Those of the response, in rad/s, the same for all designs: (speeds,).
    order
        Of the criticals and the response: the frequency of the excitation over the speed.
    """
    rotor = checked_rotor(batch, order)
    buildable = np.flatnonzero(~batch.failed)
    if speeds is None:
        speeds = np.empty(0)
    probes = np.empty((batch.size, 0))
    place = 0
    if isinstance(at, str):
        place = batch.machine.parts["pedestal"].index(at)
    elif at is not None:
        probes = np.broadcast_to(at, batch.size)[:, None]
    # Inside the running range, share the mesh of the named outputs, and so their very numbers.
    for_response = HEADROOM * np.maximum(batch.get("operation.speed", 0.0), speeds.max(initial=0))
    if at is not None:
        for_response = max(order, 1) * for_response
    for_criticals = max(order, 1) * up_to
    frequency = np.broadcast_to(np.maximum(for_criticals, for_response), batch.size)[buildable]

    def task(system: System, group: Ints) -> Tables:
        system = reduce_for_route(system, frequency[group])
        results: Tables = {}
        if up_to > 0:
            roots = critical_roots(system, np.full(len(group), up_to), order)
            criticals = np.abs(roots.imag) / order
            results["criticals"], results["whirl"] = orient_by_whirl(system, criticals, roots)
        if at is not None:
            grid = np.broadcast_to(speeds, (len(group), len(speeds)))
            motion = deflections(combine_unbalances(system), grid)
            results["x"], results["y"] = x_and_y(motion[:, :, 0, place])
        return results

    widths = {"criticals": 0, "whirl": 0, "x": len(speeds), "y": len(speeds)}
    tables = {
        name: np.full((len(buildable), width), np.nan, complex) for name, width in widths.items()
    }
    reasons = batch.reasons.copy()
    if len(buildable):
        rotor = grouped_solve.select_designs(rotor, buildable)
        reasons[buildable] = grouped_solve.solve(rotor, frequency, task, tables, probes[buildable])
    if len(buildable) < batch.size:
        for name, table in tables.items():
            tables[name] = np.full((batch.size, table.shape[1]), np.nan, complex)
            tables[name][buildable] = table
    return CriticalsAndResponse(
        tables["criticals"], tables["whirl"].real, tables["x"], tables["y"], reasons
    )


def first_critical(rotor: Rotor, above: Floats) -> tuple[Floats, Texts]:
    """The lowest critical speed that unbalance excites, however far up it lies.

    The undamped criticals say how far to search next, and each search has a mesh of its own.

    Parameters
    ----------
    rotor
        The designs.
    above
        A speed up to which each is known to have no critical, in rad/s, (designs,). It may be 0.

    Returns
    -------
    The speed in rad/s, infinite if there is none, and why each design failed, or "".
    """
    first = np.full(len(rotor), np.nan)
    search_limit = above.copy()
    reasons = blank_texts(len(rotor))
    pending = np.arange(len(rotor))

    def task(system: System, group: Ints) -> Tables:
        limit = search_limit[pending[group]]
        damped = np.empty((len(group), 0))
        if limit.all():
            roots = critical_roots(reduce_for_route(system, limit), limit, only_excited=True)
            damped = critical_speeds_of(roots)
        directions = (FORWARD, BACKWARD) if excites_backward(system.route) else (FORWARD,)
        undamped = np.hstack([undamped_criticals(system, direction) for direction in directions])
        estimates = np.where(undamped > limit[:, None] / _OVERDAMPED_RANGE, undamped, np.inf)
        return {"first": row_minimum(damped), "estimate": row_minimum(estimates)}

    while len(pending):
        tables = grouped_solve.nan_tables(len(pending), ("first", "estimate"))
        reasons[pending] = grouped_solve.solve(
            take(rotor, pending), search_limit[pending], task, tables, all_modes=True
        )
        first[pending] = tables["first"]
        estimate = tables["estimate"]
        search_limit[pending] = _ESTIMATE_MARGIN * np.maximum(search_limit[pending], estimate)
        pending = pending[np.isinf(tables["first"]) & np.isfinite(estimate)]
    return first, reasons


def frequency_covering_lowest_mode(rotor: Rotor, frequency: Floats) -> Floats:
    """`frequency` in rad/s, (designs,), raised where the machine's lowest mode lies above it."""

    def task(system: System, group: Ints) -> Tables:
        return {"lowest": row_minimum(frequencies_at_rest(system))}

    tables = grouped_solve.nan_tables(len(rotor), ["lowest"])
    # Whatever fails here fails again in the solve that follows, with its reason.
    grouped_solve.solve(rotor, frequency, task, tables, all_modes=True)
    lowest = tables["lowest"]
    return np.maximum(frequency, np.where(np.isfinite(lowest), _ESTIMATE_MARGIN * lowest, 0))


def checked_rotor(batch: Batch, order: float = 1.0) -> Rotor:
    """Every design's `rotor_at_order`, after failing the designs that cannot be built.

    Raises
    ------
    InputError
        If the machine lacks a material value that the shaft needs.
    """
    lacking = [path for path in shaft_inputs(batch.machine) if path not in batch]
    if lacking:
        raise InputError(
            f"The dynamics need {', '.join(lacking)}, which {batch.machine.source} lacks."
        )
    with np.errstate(all="ignore"):
        check_designs(batch)
        return rotor_at_order(batch, order)
