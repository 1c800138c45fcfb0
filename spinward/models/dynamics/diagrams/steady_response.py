"""The steady response to unbalance: against speed, at one place, and along the shaft."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.errors import require_solved
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses, grouped_solve, operability
from spinward.models.dynamics.diagrams.shaft_motion import (
    Orbit,
    ShaftMotion,
    orbit_of,
    shaft_motion_of,
)
from spinward.models.dynamics.forced import unbalance_response
from spinward.models.dynamics.forced.amplification import required_margin, resonances
from spinward.models.dynamics.forced.orbits import orbit_radius, x_and_y
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.free.eigenvalues import NEUTRAL_DAMPING_RATIO
from spinward.models.dynamics.free.separation import separation_margins
from spinward.models.dynamics.modal.reduction import reduce_for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs import orders, vibration
from spinward.models.dynamics.structure.rotor import gather_rotor, rotor_at_order

_EVEN_POINTS = 400
# Further points across each resonance, in its half-widths: dense at the peak, out to about ±10.
_RESONANCE_OFFSETS = np.sinh(np.linspace(-3, 3, 40))
# What serves as the half-width of an undamped resonance, as a share of its speed.
_UNDAMPED_HALF_WIDTH = 1e-3


class Resonance(TypedDict):
    """A peak of the response at a `speed` in rad/s, and its separation margin after API 684.

    `margin` is its distance from the running range as a share of the nearer end, and is negative
    inside. `required_margin` is NaN for a resonance that is damped so well that it needs none.
    """

    speed: float
    amplification_factor: float
    margin: float
    required_margin: float


class ResponseCurves(TypedDict):
    """The steady response at each of the `speeds`, in rad/s. Each array is (speeds,).

    A curve has the unbalances at their given phases. Its `worst_` twin has them at the phases that
    add up to the most.

    Attributes
    ----------
    x_amplitude, x_phase, y_amplitude, y_phase
        The orbit at the highest body, in m and rad.
    displacement
        That orbit's major semi-axis, in m.
    transmitted_force
        The force into the frame, in N.
    bending_stress
        The largest along the shaft, in Pa.
    resonances
        Those up to twice the top speed, lowest first.
    """

    speeds: Floats
    x_amplitude: Floats
    x_phase: Floats
    y_amplitude: Floats
    y_phase: Floats
    displacement: Floats
    worst_displacement: Floats
    transmitted_force: Floats
    worst_transmitted_force: Floats
    bending_stress: Floats
    worst_bending_stress: Floats
    resonances: list[Resonance]


class OrderCurves(TypedDict):
    """The steady response at one `order` other than 1. The arrays are as in `ResponseCurves`."""

    order: float
    speeds: Floats
    displacement: Floats
    transmitted_force: Floats


class ResponsePoint(Orbit):
    """The orbit of one place at a `speed` in rad/s."""

    speed: float


class DeflectedShape(ShaftMotion):
    """The shaft's motion at a `speed` in rad/s.

    `orbit` is that of the highest body. `bending_stress` is nominal, in Pa: (positions,).
    """

    speed: float
    orbit: Orbit
    bending_stress: Floats


def response_curves(design: Batch, up_to: float) -> ResponseCurves:
    """The steady response to unbalance against speed, and the resonances in it.

    Parameters
    ----------
    design
        A batch of one, which has a running range and a body.
    up_to
        The curves' highest speed, in rad/s. They start just above rest.

    Returns
    -------
    The curves, on a grid that is finer across each resonance.
    """
    rotor = design.once(gather_rotor)
    _, top_speed = operability.running_range(design)
    resolved = np.maximum(grouped_solve.HEADROOM * top_speed, up_to)
    amplitudes = vibration.amplitudes(design.machine)

    def sweep(system: System) -> ResponseCurves:
        worst_phases = reduce_for_route(system, resolved)
        given_phases = unbalance_response.combine_unbalances(worst_phases)
        roots = critical_roots(worst_phases, resolved, only_excited=True)
        speeds = _speed_grid(roots[0], up_to)[None]
        x, y = _orbits_at_probe(given_phases, speeds)
        return ResponseCurves(
            speeds=speeds[0],
            x_amplitude=abs(x),
            x_phase=np.angle(x),
            y_amplitude=abs(y),
            y_phase=np.angle(y),
            displacement=amplitudes["displacement"](given_phases, speeds)[0],
            worst_displacement=amplitudes["displacement"](worst_phases, speeds)[0],
            transmitted_force=amplitudes["transmitted_force"](given_phases, speeds)[0],
            worst_transmitted_force=amplitudes["transmitted_force"](worst_phases, speeds)[0],
            bending_stress=amplitudes["bending_stress"](given_phases, speeds)[0],
            worst_bending_stress=amplitudes["bending_stress"](worst_phases, speeds)[0],
            resonances=_list_resonances(design, given_phases, resolved, roots),
        )

    return grouped_solve.solve_one(rotor, resolved[0], sweep, rotor.highest_body)


def order_curves(design: Batch, order: float, up_to: float) -> OrderCurves:
    """The steady response to the excitations of one order, against speed.

    Parameters
    ----------
    design
        A batch of one, which has a running range, a body, and an excitation of that order.
    order
        Its frequency over the speed.
    up_to
        The curves' highest speed, in rad/s: at most twice the top speed.
    """
    rotor = rotor_at_order(design, order)
    resolved = orders.resolved_frequency(design, order)
    amplitudes = vibration.amplitudes(design.machine)

    def sweep(system: System) -> OrderCurves:
        system = unbalance_response.combine_unbalances(reduce_for_route(system, resolved))
        roots = critical_roots(system, resolved / max(order, 1), order)
        speeds = _speed_grid(roots[0] / order, up_to)[None]
        return OrderCurves(
            order=order,
            speeds=speeds[0],
            displacement=amplitudes["displacement"](system, speeds)[0],
            transmitted_force=amplitudes["transmitted_force"](system, speeds)[0],
        )

    return grouped_solve.solve_one(rotor, resolved[0], sweep, rotor.highest_body)


def response_at(
    design: Batch, place: float | str, speeds: Sequence[float], order: float = 1.0
) -> list[ResponsePoint]:
    """The steady response at one place, to all that excites the machine at one order.

    Parameters
    ----------
    design
        A batch of one.
    place
        A position on the shaft in m, or the path of a pedestal.
    speeds
        In rad/s.
    order
        The frequency of the response over the speed.

    Returns
    -------
    The orbit at each speed, in the same order.
    """
    at = place if isinstance(place, str) else np.array([place])
    solution = analyses.criticals_and_response(design, at=at, speeds=np.array(speeds), order=order)
    require_solved(solution.reasons)
    return [
        {"speed": speed, **orbit_of(x, y)}
        for speed, x, y in zip(speeds, solution.x[0], solution.y[0], strict=True)
    ]


def deflected_shapes(design: Batch, speeds: Sequence[float]) -> list[DeflectedShape]:
    """Deflection and bending stress along the shaft, in the steady response to unbalance.

    Parameters
    ----------
    design
        A batch of one, which has a running range and a body.
    speeds
        In rad/s, none above the top speed.

    Returns
    -------
    The shape at each speed, in the same order.
    """
    rotor = design.once(gather_rotor)
    _, top_speed = operability.running_range(design)
    resolved = grouped_solve.HEADROOM * top_speed

    def deflect(system: System) -> list[DeflectedShape]:
        system = unbalance_response.combine_unbalances(reduce_for_route(system, resolved))
        grid = np.array([speeds])
        # Of the one design and its one load case. Each is (positions, speeds).
        shaft_x, shaft_y = x_and_y(unbalance_response.shaft_deflections(system, grid))[:, 0, 0]
        stress = orbit_radius(unbalance_response.bending_stresses(system, grid))[0]
        body_x, body_y = _orbits_at_probe(system, grid)
        positions = system.shaft_rows.positions[0]
        return [
            {
                "speed": speed,
                "orbit": orbit_of(body_x[index], body_y[index]),
                **shaft_motion_of(positions, shaft_x[:, index], shaft_y[:, index]),
                "bending_stress": stress[:, index],
            }
            for index, speed in enumerate(speeds)
        ]

    return grouped_solve.solve_one(rotor, resolved[0], deflect, rotor.highest_body)


def _orbits_at_probe(system: System, speeds: Floats) -> Complexes:
    """x and y at the probe, for one design with one load case: (2, speeds)."""
    return x_and_y(unbalance_response.deflections(system, speeds))[:, 0, 0, 0]


def _speed_grid(critical_roots: Complexes, up_to: float) -> Floats:
    """An even grid, and more points across each resonance so that no peak falls between them."""
    centres = abs(critical_roots.imag)
    decay_rates = abs(critical_roots.real)
    is_damped = decay_rates > NEUTRAL_DAMPING_RATIO * centres
    half_widths = np.where(is_damped, decay_rates, _UNDAMPED_HALF_WIDTH * centres)
    near_peaks = centres[:, None] + half_widths[:, None] * _RESONANCE_OFFSETS
    in_range = (near_peaks > 0) & (near_peaks < up_to)
    even_grid = np.linspace(0, up_to, _EVEN_POINTS)[1:]
    return np.union1d(even_grid, near_peaks[in_range])


def _list_resonances(
    design: Batch, system: System, up_to: Floats, roots: Complexes
) -> list[Resonance]:
    """Each resonance of the displacement, with the margin that it has and the one that it needs."""
    min_speed, top_speed = operability.running_range(design)
    speeds, factors = resonances(system, vibration.displacement, up_to, roots)
    margins = separation_margins(speeds, min_speed, top_speed)
    required_margins = required_margin(speeds, factors, min_speed, top_speed)
    return [
        Resonance(
            speed=speeds[0, index],
            amplification_factor=factors[0, index],
            margin=margins[0, index],
            required_margin=required_margins[0, index],
        )
        for index in range(speeds.shape[1])
    ]
