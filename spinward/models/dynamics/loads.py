"""What one run does to the shaft and the bearings: their loads from rest to speed and back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, Texts, stack
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.forced import unbalance_response
from spinward.models.dynamics.forced.orbits import backward_radius, radius
from spinward.models.dynamics.forced.peaks import find_peak
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.modal.reduction import for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs.vibration import bending_stress
from spinward.models.dynamics.structure.elements import POINTS
from spinward.models.dynamics.structure.rotor import gather
from spinward.models.dynamics.structure.supports import Route

_EVEN = np.linspace(0, 1, 9)
# Panels widen threefold away from a critical, in units of its half width.
_AROUND = np.array([sign * 0.7 * 3.0**step for step in range(7) for sign in (-1, 1)] + [0])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Loads:
    """The steady loads at some speeds, (designs, speeds). The first speed is that of the hold.

    Attributes:
        shares: Each speed's share of the turns of a ramp at a constant rate.
        forces: The radial force in each bearing asked for.
        alternating: √(σmax σa) of the stress that alternates twice a turn, for each set of factors.
        peaks: The largest stress up to speed, (designs,), for each set of factors.
    """

    shares: Floats
    forces: list[Floats]
    alternating: list[Floats]
    peaks: list[Floats]
    reasons: Texts


def loads(
    batch: Batch, speed: Floats, bearings: Sequence[str], factors: Sequence[Sequence[Floats]]
) -> Loads:
    """Those of a run to `speed`. Each set of `factors` weighs the stress of each section."""
    rotor, speed = batch.once(gather), np.broadcast_to(speed, batch.size)
    reach = grouped_solve.HEADROOM * np.maximum(speed, batch["operation.speed"])
    weights, ends = [stack(batch.size, each) for each in factors], rotor.sections.length.cumsum(1)
    curves = ["shares", *bearings, *(f"alternating {n}" for n in range(len(factors)))]
    peaks = [f"peak {n}" for n in range(len(factors))]
    tables = grouped_solve.blank(batch.size, peaks) | {
        n: np.full((batch.size, 1), np.nan) for n in curves
    }

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        system = unbalance_response.together(for_route(system, reach[rows]))
        roots = critical_roots(system, reach[rows], only_excited=True)
        speeds, shares = _quadrature(speed[rows], roots)
        found = {"shares": shares}
        if bearings:
            forces = radius(unbalance_response.spring_forces(system, speeds))
            found |= {part: forces[:, 2 * batch.machine.supports.index(part)] for part in bearings}
        for index, weight in enumerate(weights):
            weighed = _weighed(system, weight[rows], ends[rows])
            found[peaks[index]] = find_peak(weighed, bending_stress, speed[rows], roots)[0]
            found[f"alternating {index}"] = _alternating(weighed, speeds)
        return found

    reasons = grouped_solve.solve(rotor, reach, task, tables, rotor.highest_body, bool(factors))
    # Designs with fewer criticals have fewer speeds. The rest of their rows count for nothing.
    unused = np.isnan(tables["shares"]) & (reasons == "")[:, None]
    shares, *rest = (np.where(unused, 0, tables[name]) for name in curves)
    return Loads(
        shares, rest[: len(bearings)], rest[len(bearings) :], [tables[n] for n in peaks], reasons
    )


def _quadrature(top: Floats, roots: Complexes) -> tuple[Floats, Floats]:
    """Gauss points on panels that close in on each critical, after `top` itself."""
    roots = roots[:, (abs(roots.imag) < 1.5 * top[:, None]).any(axis=0)]
    width = np.maximum(abs(roots.real), 1e-6 * abs(roots.imag))
    near = (abs(roots.imag)[..., None] + width[..., None] * _AROUND).reshape(len(top), -1)
    near[abs(roots.imag).repeat(len(_AROUND), axis=1) >= 1.5 * top[:, None]] = np.nan
    edges = np.sort(np.fmin(np.hstack([top[:, None] * _EVEN, near]), top[:, None]).clip(0), axis=1)
    halves = np.diff(edges, axis=1)[..., None] / 2
    speeds = (edges[:, :-1, None] + halves * (1 + _NODES)).reshape(len(top), -1)
    shares = (halves * _WEIGHTS).reshape(len(top), -1) * 2 * speeds / top[:, None] ** 2
    used = shares.any(axis=0)
    return np.column_stack([top, speeds[:, used]]), np.column_stack([0 * top, shares[:, used]])


def _weighed(system: System, weights: Floats, ends: Floats) -> System:
    """The system with each stress multiplied by the weight of its section."""
    shaft = system.whole_shaft
    middles = shaft.positions[:, len(POINTS) // 2 :: len(POINTS)]
    sections = (middles[..., None] > ends[:, None, :-1]).sum(axis=2).repeat(len(POINTS), axis=1)
    stress = shaft.stress * np.take_along_axis(weights, sections, axis=1)[:, None, :, None]
    return replace(system, shaft=replace(shaft, stress=stress))


def _alternating(system: System, speeds: Floats) -> Floats:
    if system.route == Route.FAST:  # Its orbits are forward circles, on which the shaft turns bent.
        return np.zeros(speeds.shape)
    stresses = unbalance_response.bending_stresses(system, speeds)
    return np.asarray(np.sqrt(radius(stresses) * backward_radius(stresses)).max(axis=1))
