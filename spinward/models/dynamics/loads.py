"""What one run does to the shaft and the bearings: their loads from rest to speed and back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, Texts, stack
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.forced import unbalance_response
from spinward.models.dynamics.forced.orbits import backward_radius, orbit_radius
from spinward.models.dynamics.forced.peaks import highest_peak
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.free.eigenvalues import speeds_around
from spinward.models.dynamics.modal.reduction import reduce_for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs.vibration import bending_stress
from spinward.models.dynamics.structure.elements import OUTPUT_POINTS
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.dynamics.structure.springs import Route

# The edges of the panels of a ramp's quadrature: even ones as shares of the top speed, and ones
# that widen threefold away from a critical, in units of its half width.
_EVEN_EDGES = np.linspace(0, 1, 9)
_EDGES_ABOVE_CRITICAL = 0.7 * 3.0 ** np.arange(7)
_EDGES_AROUND_CRITICAL = np.concatenate([-_EDGES_ABOVE_CRITICAL, [0], _EDGES_ABOVE_CRITICAL])
# Criticals up to this multiple of the top speed get such panels.
_CRITICAL_RANGE = 1.5
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class RunLoads:
    """The steady loads at some speeds, of which the first is that of the hold.

    Attributes
    ----------
    turn_shares
        Each speed's share of the turns of a ramp at a constant rate, (designs, speeds).
    bearing_forces
        For each bearing asked for, its radial force in N, (designs, speeds).
    alternating_stresses
        For each set of factors, √(σmax σa) of the stress that alternates twice a turn, in Pa,
        (designs, speeds).
    peak_stresses
        For each set of factors, the largest stress up to speed, in Pa, (designs,).
    reasons
        Why each design failed, or "".
    """

    turn_shares: Floats
    bearing_forces: list[Floats]
    alternating_stresses: list[Floats]
    peak_stresses: list[Floats]
    reasons: Texts


def run_loads(
    batch: Batch, speed: Floats, bearings: Sequence[str], factors: Sequence[Sequence[Floats]]
) -> RunLoads:
    """The loads of one run, as the steady response at each speed on the way.

    Parameters
    ----------
    batch
        The designs.
    speed
        That of the hold, in rad/s, (designs or 1,).
    bearings
        The paths of the bearings whose forces are wanted.
    factors
        Sets of factors on the bending stress. Each set has one for each section of the shaft,
        (designs or 1,).
    """
    rotor = batch.once(gather_rotor)
    speed = np.broadcast_to(speed, batch.size)
    frequency = grouped_solve.HEADROOM * np.maximum(speed, batch["operation.speed"])
    factor_tables = [stack(batch.size, by_section) for by_section in factors]
    section_ends = rotor.sections.length.cumsum(axis=1)
    alternating_names = [f"alternating {index}" for index in range(len(factors))]
    peak_names = [f"peak {index}" for index in range(len(factors))]
    tables = grouped_solve.nan_tables(batch.size, peak_names)
    for name in ("shares", *bearings, *alternating_names):
        tables[name] = np.full((batch.size, 1), np.nan)

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        system = unbalance_response.combine_unbalances(reduce_for_route(system, frequency[group]))
        roots = critical_roots(system, frequency[group], only_excited=True)
        speeds, shares = _ramp_quadrature(speed[group], roots)
        results = {"shares": shares}
        if bearings:
            forces = orbit_radius(unbalance_response.spring_forces(system, speeds))
            for part in bearings:
                results[part] = forces[:, 2 * batch.machine.supports.index(part)]
        for index, factor_table in enumerate(factor_tables):
            scaled = _with_scaled_stress(system, factor_table[group], section_ends[group])
            peak, _ = highest_peak(scaled, bending_stress, speed[group], roots)
            results[peak_names[index]] = peak
            results[alternating_names[index]] = _alternating_stress(scaled, speeds)
        return results

    reasons = grouped_solve.solve(
        rotor, frequency, task, tables, rotor.highest_body, with_shaft=bool(factors)
    )
    # Designs with fewer criticals have fewer speeds. The rest of their rows count for nothing.
    is_padding = np.isnan(tables["shares"]) & (reasons == "")[:, None]
    return RunLoads(
        turn_shares=np.where(is_padding, 0, tables["shares"]),
        bearing_forces=[np.where(is_padding, 0, tables[part]) for part in bearings],
        alternating_stresses=[np.where(is_padding, 0, tables[name]) for name in alternating_names],
        peak_stresses=[tables[name] for name in peak_names],
        reasons=reasons,
    )


def _ramp_quadrature(top_speed: Floats, roots: Complexes) -> tuple[Floats, Floats]:
    """The top speed and then Gauss points on panels that close in on each critical, with weights.

    At a constant acceleration, the share of all turns that are made within dΩ is 2Ω dΩ / Ωtop².
    """
    designs = len(top_speed)
    top = top_speed[:, None]
    is_near = abs(roots.imag) < _CRITICAL_RANGE * top
    near_roots = np.where(is_near, roots, complex(np.nan, np.nan))[:, is_near.any(axis=0)]
    edges = np.hstack([top * _EVEN_EDGES, speeds_around(near_roots, _EDGES_AROUND_CRITICAL)])
    edges = np.where(np.isnan(edges), top, edges)
    edges = np.sort(edges.clip(0, top), axis=1)

    half_widths = np.diff(edges, axis=1)[..., None] / 2
    speeds = (edges[:, :-1, None] + half_widths * (1 + _GAUSS_POINTS)).reshape(designs, -1)
    shares = (half_widths * _GAUSS_WEIGHTS).reshape(designs, -1) * 2 * speeds / top**2
    is_used = shares.any(axis=0)
    speeds = np.hstack([top, speeds[:, is_used]])
    shares = np.hstack([np.zeros_like(top), shares[:, is_used]])
    return speeds, shares


def _with_scaled_stress(system: System, factors: Floats, section_ends: Floats) -> System:
    """The system with each stress multiplied by the factor of its section."""
    shaft = system.shaft_rows
    points = len(OUTPUT_POINTS)
    element_middles = shaft.positions[:, points // 2 :: points]
    section_of_element = (element_middles[..., None] > section_ends[:, None, :-1]).sum(axis=2)
    point_factors = np.take_along_axis(factors, section_of_element.repeat(points, axis=1), axis=1)
    stress = shaft.stress * point_factors[:, None, :, None]
    return replace(system, shaft=replace(shaft, stress=stress))


def _alternating_stress(system: System, speeds: Floats) -> Floats:
    """The largest √(σmax σa) along the shaft, in Pa, (designs, speeds)."""
    if system.route == Route.FAST:  # Its orbits are forward circles, on which the shaft turns bent.
        return np.zeros(speeds.shape)
    stresses = unbalance_response.bending_stresses(system, speeds)
    return np.asarray(np.sqrt(orbit_radius(stresses) * backward_radius(stresses)).max(axis=1))
