"""A shaft that no bearing holds, as when it is hung on cords for a hammer test.

Coordinates with K = I need a machine that is held. So such a shaft gets springs that only define
the coordinates: their typical stiffness is that of the shaft, and their true coefficients are 0.
The dense matrices take them out again, exactly.
"""

from dataclasses import replace

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models.dynamics.structure.restraint import shaft_is_free
from spinward.models.dynamics.structure.rotor import Rotor
from spinward.models.dynamics.structure.shaft import Sections, composite_cross_section
from spinward.models.dynamics.structure.springs import Route, zero_curve
from spinward.models.dynamics.structure.supports import ON_FRAME, Supports


def hang(rotor: Rotor) -> tuple[Rotor, Bools]:
    """Make the designs solvable whose modes have a meaning although they are not held.

    Those are a shaft on no bearing at all, one with a part that a coupling leaves free, and one
    that hangs in tension. Any other that is not held has lost a support, and is left to fail.

    Returns
    -------
    The designs, with one more bearing before their own if any is hung, and which are hung.
    """
    supports = rotor.supports
    length = rotor.sections.length.sum(axis=1)
    # A design that has failed its checks may have any length, and is never solved.
    length = np.where(np.isfinite(length) & (length > 0), length, 1)
    is_free = shaft_is_free(supports, length)
    if not is_free.any():
        return rotor, is_free

    holds = supports.holds.copy()
    holds[:, supports.coupling_springs] = True
    only_couplings_give = ~shaft_is_free(replace(supports, holds=holds), length)
    has_no_bearing = ~holds[:, : 2 * supports.bearings_at.shape[1]].any(axis=(1, 2))
    is_in_tension = (rotor.sections.tubes.axial_force > 0).any(axis=1)
    is_hung = is_free & (has_no_bearing | only_couplings_give | is_in_tension)
    if not is_hung.any():
        return rotor, is_hung
    with np.errstate(all="ignore"):
        tilt_stiffness = _bending_stiffness(rotor.sections)
    stiffness = np.column_stack([tilt_stiffness / length**2, tilt_stiffness])
    stiffness[~is_hung] = 0
    return replace(rotor, supports=_with_stand_ins(supports, stiffness)), is_hung


def _bending_stiffness(sections: Sections) -> Floats:
    """About 1 / ∫ dx/EI of the beams, in N·m/rad, (designs,)."""
    beams = np.delete(np.arange(len(sections.element_counts)), sections.couplings)
    middle = composite_cross_section(sections, beams, along=np.array([0.5]))
    flexibility = sections.length[:, beams] / middle.bending_stiffness[..., 0]
    return np.asarray(1 / flexibility.sum(axis=1))


def _with_stand_ins(supports: Supports, stiffness: Floats) -> Supports:
    """With a radial and a tilt `stiffness`, (designs, 2), at the lower end and in each hinge."""
    springs = supports.springs
    designs = len(stiffness)
    is_hung = stiffness[:, 0] > 0
    typical = springs.stiffness.copy()
    holds = supports.holds.copy()
    for spring in supports.coupling_springs:
        typical[:, spring] += np.where(typical[:, spring] == 0, stiffness[:, spring % 2], 0)
        holds[is_hung, spring] = True

    zeros = np.zeros((designs, 2))
    springs = replace(
        springs,
        stiffness=np.hstack([stiffness, typical]),
        damping=np.hstack([zeros, springs.damping]),
        loss_factor=np.hstack([zeros, springs.loss_factor]),
        curves=(zero_curve(designs), *springs.curves),
        route=np.where(is_hung, np.maximum(springs.route, Route.CIRCULAR), springs.route),
    )
    return replace(
        supports,
        springs=springs,
        bearings_at=np.hstack([zeros[:, :1], supports.bearings_at]),
        stands_on=(ON_FRAME, *supports.stands_on),
        holds=np.hstack([np.broadcast_to(is_hung[:, None, None], (designs, 2, 2)), holds]),
        count=supports.count + 1,
    )
