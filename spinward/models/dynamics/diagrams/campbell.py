"""Critical speeds, the speed zones that are free of resonance, and the Campbell diagram."""

from typing import NotRequired, TypedDict

import numpy as np

from spinward.arrays import Floats
from spinward.errors import require_solved
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses, grouped_solve, operability
from spinward.models.dynamics.free.campbell import Campbell, track_modes
from spinward.models.dynamics.free.critical_speeds import excites_backward
from spinward.models.dynamics.free.eigenvalues import log_decrement
from spinward.models.dynamics.free.general_eigenproblem import whirl_name
from spinward.models.dynamics.free.separation import free_zones
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.damping import has_rotating_damping
from spinward.models.dynamics.structure.excitations import watched_orders
from spinward.models.dynamics.structure.rotor import gather_rotor

_SPEED_POINTS = 41
# The diagram's highest frequency, as a multiple of the highest excitation at its top speed.
_FREQUENCY_HEADROOM = 1.25
# The share of a shape that the reduced model may leave out. A frequency's error is its square.
_REDUCTION_TOLERANCE = 1e-3


class CriticalSpeed(TypedDict):
    """A speed, in rad/s, at which a damped natural frequency equals `order` times the speed.

    `whirl` is "forward", "backward" or "planar". `excited` is false where unbalance cannot excite
    the mode.
    """

    speed: float
    order: float
    whirl: str
    log_decrement: float
    excited: bool


class SpeedSurvey(TypedDict):
    """Where a machine can run. Speeds are in rad/s.

    Attributes
    ----------
    orders
        The excitations in one turn, ascending. 1 is always among them.
    criticals
        Those of all orders, lowest first.
    free_zones
        The start and end of each stable zone that keeps `operation.separation` from every excited
        critical speed: (zones, 2).
    onset
        The speed at which instability starts, or infinity.
    unproven_above
        Where the machine has no rotating damping, its first forward critical speed: any such
        damping might bring the onset down to there. Otherwise infinity. Older results lack it.
    """

    orders: Floats
    criticals: list[CriticalSpeed]
    free_zones: Floats
    onset: float
    unproven_above: NotRequired[float]


class CampbellLine(TypedDict):
    """One mode against speed. Each array is (speeds,), with NaN outside the diagram.

    `frequency` is in rad/s. `whirl` runs from 1 for forward circles to −1 for backward ones.
    """

    frequency: Floats
    log_decrement: Floats
    whirl: Floats


class CampbellDiagram(SpeedSurvey):
    """The survey, and each mode at each of the `speeds`, in rad/s."""

    speeds: Floats
    modes: list[CampbellLine]


def list_critical_speeds(design: Batch, up_to: float, order: float = 1.0) -> list[CriticalSpeed]:
    """The damped critical speeds of one order.

    Parameters
    ----------
    design
        A batch of one.
    up_to
        The highest speed to search, in rad/s.
    order
        The number of excitations in one turn.

    Returns
    -------
    The critical speeds, lowest first.
    """
    solution = analyses.criticals_and_response(design, up_to, order=order)
    require_solved(solution.reasons)
    route = design.once(gather_rotor).supports.springs.route[0]
    backward_is_excited = excites_backward(route, order)
    return [
        CriticalSpeed(
            speed=abs(root.imag) / order,
            order=order,
            whirl=whirl_name(whirl),
            log_decrement=float(log_decrement(root)),
            excited=bool(backward_is_excited or whirl > 0),
        )
        for root, whirl in zip(solution.criticals[0], solution.whirl[0], strict=True)
    ]


def survey_speeds(design: Batch, up_to: float) -> SpeedSurvey:
    """The critical speeds of all orders, the zones between them, and the onset of instability.

    Parameters
    ----------
    design
        A batch of one.
    up_to
        The highest speed of interest, in rad/s.

    Returns
    -------
    What lies between rest and that speed.
    """
    orders = sorted({1.0, *watched_orders(design.machine)})
    separation = design["operation.separation"]
    # A critical speed just above the range still shortens the last zone.
    searched_up_to = up_to * (1 + separation)
    criticals: list[CriticalSpeed] = []
    for order in orders:
        criticals += list_critical_speeds(design, searched_up_to[0], order)

    stability = operability.stability_up_to(design, np.array([up_to]))
    require_solved(stability.reasons)

    excited_speeds = [critical["speed"] for critical in criticals if critical["excited"]]
    starts, ends = free_zones(
        np.array([excited_speeds]), separation, searched_up_to, stability.onset
    )
    zones = np.column_stack([starts[0], ends[0]])
    in_range = [critical for critical in criticals if critical["speed"] <= up_to]
    return SpeedSurvey(
        orders=np.array(orders),
        criticals=sorted(in_range, key=lambda critical: critical["speed"]),
        free_zones=zones[np.isfinite(starts[0])],
        onset=stability.onset[0],
        unproven_above=_unproven_above(design, in_range, stability.onset[0]),
    )


def _unproven_above(design: Batch, criticals: list[CriticalSpeed], onset: float) -> float:
    if has_rotating_damping(design)[0]:
        return np.inf
    speeds = [
        critical["speed"]
        for critical in criticals
        if critical["order"] == 1 and critical["whirl"] != "backward" and critical["speed"] < onset
    ]
    return min(speeds, default=np.inf)


def campbell_diagram(design: Batch, up_to: float) -> CampbellDiagram:
    """The damped natural frequencies against speed, with the survey of the same speeds.

    Parameters
    ----------
    design
        A batch of one.
    up_to
        The diagram's highest speed, in rad/s. It starts at rest.

    Returns
    -------
    Every mode up to a little above the highest order of that speed.
    """
    survey = survey_speeds(design, up_to)
    highest_frequency = _FREQUENCY_HEADROOM * up_to * survey["orders"][-1]
    lines = campbell_lines(design, np.linspace(0, up_to, _SPEED_POINTS), highest_frequency)
    modes = [
        CampbellLine(frequency=abs(roots.imag), log_decrement=log_decrement(roots), whirl=whirl)
        for roots, whirl in zip(lines.roots, lines.whirl, strict=True)
    ]
    return {**survey, "speeds": lines.speeds, "modes": modes}


def campbell_lines(design: Batch, speeds: Floats, highest_frequency: float) -> Campbell:
    """Track each mode by its shape from one speed to the next.

    Parameters
    ----------
    design
        A batch of one.
    speeds
        Ascending, in rad/s: (speeds,). More are added where the shapes change quickly.
    highest_frequency
        That of the highest mode to track, in rad/s. It must be above all of the `speeds`.

    Returns
    -------
    The root and the whirl of each mode at each speed.
    """

    def solve_lines(system: System) -> Campbell:
        reduced = reduce_system(system, np.array([highest_frequency]), _REDUCTION_TOLERANCE)
        return track_modes(reduced, speeds, highest_frequency)

    return grouped_solve.solve_one(design.once(gather_rotor), highest_frequency, solve_lines)
