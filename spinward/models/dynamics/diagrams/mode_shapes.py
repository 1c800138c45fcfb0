"""The lowest modes at one speed, and their shapes along the shaft."""

from typing import NotRequired, TypedDict

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.errors import require_solved
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses, grouped_solve
from spinward.models.dynamics.diagrams.shaft_motion import ShaftMotion, shaft_motion_of
from spinward.models.dynamics.free.eigenvalues import log_decrement
from spinward.models.dynamics.free.general_eigenproblem import mode_shapes, whirl_name
from spinward.models.dynamics.free.modes import lowest_modes
from spinward.models.dynamics.free.rigid_body import lowest_free_modes
from spinward.models.dynamics.modal.matrices import whirl_circles
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.hanging import hang
from spinward.models.dynamics.structure.rotor import gather_rotor

# Neighbouring elements share a node. Positions that agree to this many decimals of a metre are one.
_POSITION_DECIMALS = 12


class Mode(TypedDict):
    """A damped natural frequency in rad/s. `whirl` is "forward", "backward" or "planar".

    The `shape` has no unit: it is scaled so that its largest orbit has a radius of 1.
    Only the modes of a shaft that is not held say whether they are those of a `rigid_body`.
    """

    frequency: float
    log_decrement: float
    whirl: str
    rigid_body: NotRequired[bool]
    shape: NotRequired[ShaftMotion]


class ModesAtSpeed(TypedDict):
    """The lowest modes at a `speed` in rad/s."""

    speed: float
    modes: list[Mode]


def list_modes(design: Batch, speed: float, count: int, with_shapes: bool) -> list[Mode]:
    """The lowest damped modes at one speed.

    Parameters
    ----------
    design
        A batch of one.
    speed
        The rotor's speed, in rad/s.
    count
        How many modes to find. A machine may have fewer. Those of frequency 0 do not count.
    with_shapes
        Whether to add each mode's `shape`, which takes a second solve.

    Returns
    -------
    The modes, lowest first.
    """
    solution = analyses.modes(design, np.array([speed]), count)
    require_solved(solution.reasons)
    roots = solution.roots[np.isfinite(solution.roots)]
    modes = [
        Mode(
            frequency=abs(root.imag),
            log_decrement=float(log_decrement(root)),
            whirl=whirl_name(whirl),
        )
        for root, whirl in zip(roots, solution.whirl[0], strict=False)
    ]
    if solution.is_hung[0]:
        for mode, is_nutation in zip(modes, solution.is_nutation[0], strict=False):
            mode["rigid_body"] = bool(is_nutation)
        still = Mode(frequency=0.0, log_decrement=0.0, whirl="planar", rigid_body=True)
        modes = [still.copy() for _ in range(solution.still_count[0])] + modes
    if not with_shapes:
        return modes

    def find_shapes(system: System) -> list[ShaftMotion]:
        if solution.is_hung[0]:
            free = lowest_free_modes(system, np.array([speed]), count)
            return _shaft_shapes(free.system, speed, roots, free.still_shapes[0])
        reduced, _ = lowest_modes(system, np.array([speed]), count)
        return _shaft_shapes(reduced, speed, roots, np.empty((0, 2, reduced.mode_count)))

    rotor, _ = hang(design.once(gather_rotor))
    shaft_shapes = grouped_solve.solve_one(
        rotor, solution.mesh_frequency[0], find_shapes, all_modes=True
    )
    for mode, shape in zip(modes, shaft_shapes, strict=True):
        mode["shape"] = shape
    return modes


def _shaft_shapes(
    reduced: System, speed: float, roots: Complexes, still_shapes: Floats
) -> list[ShaftMotion]:
    """The `still_shapes` of `FreeModes`, and then each root's shape, at the nodes of the shaft."""
    design_rows = np.zeros(len(roots), np.intp)
    modal_shapes = mode_shapes(reduced, design_rows, np.full(len(roots), speed), roots)
    modal_shapes = np.hstack([whirl_circles(still_shapes.swapaxes(0, 1) + 0j), modal_shapes])

    shaft = reduced.shaft_rows
    positions, nodes = np.unique(shaft.positions[0].round(_POSITION_DECIMALS), return_index=True)
    forward_parts, backward_parts = modal_shapes @ shaft.deflection[0, nodes].T
    return [
        _normalised_shape(positions, forward, backward)
        for forward, backward in zip(forward_parts, backward_parts, strict=True)
    ]


def _normalised_shape(positions: Floats, forward: Complexes, backward: Complexes) -> ShaftMotion:
    """x and y from the forward and backward circles. The largest of them gets the phase 0."""
    largest_radius = (abs(forward) + abs(backward)).max() or 1.0
    x = (forward + backward) / largest_radius
    y = -1j * (forward - backward) / largest_radius
    largest_amplitude = max([*x, *y], key=abs)
    phase_shift = np.exp(-1j * np.angle(largest_amplitude))
    return shaft_motion_of(positions, x * phase_shift, y * phase_shift)
