"""The undamped critical speed map: critical speeds against the stiffness of the supports."""

from dataclasses import replace
from typing import TypedDict

import numpy as np

from spinward.arrays import Floats, Ints, stack, take
from spinward.errors import require_solved
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.free.critical_speeds import undamped_criticals
from spinward.models.dynamics.modal.prestress import BUCKLES
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import Rotor, gather_rotor
from spinward.models.dynamics.structure.springs import Route, Springs

_SUPPORT_KINDS = ("bearing", "pedestal", "mounts")
_STIFFNESS_FACTORS = np.geomspace(0.01, 100, 41)
_LINES_PER_WHIRL = 4


class StiffnessMap(TypedDict):
    """The lowest undamped critical speeds while one kind of support is scaled.

    Attributes
    ----------
    present
        The radial stiffness, as designed, of the stiffest such support that is not rigid, in N/m.
    stiffness
        That stiffness at each point of the map, in N/m: (points,).
    forward, backward
        The critical speeds of each whirl, in rad/s: (lines, points). NaN above the map's top.
    """

    present: float
    stiffness: Floats
    forward: Floats
    backward: Floats


def stiffness_maps(design: Batch, speed: float, up_to: float) -> dict[str, StiffnessMap]:
    """Undamped critical speeds while one kind of support gets stiffer and the others stay.

    Each support counts as an isotropic spring, with the mean of its direct stiffnesses, and a
    pedestal has the mean of its masses.

    Parameters
    ----------
    design
        A batch of one.
    speed
        The speed at which to read supports that have tables, in rad/s.
    up_to
        The highest critical speed to map, in rad/s.

    Returns
    -------
    A map for each of "bearing", "pedestal" and "mounts" that has a flexible radial spring.
    """
    machine = design.machine
    rotor = design.once(gather_rotor)
    pedestals = machine.parts["pedestal"]
    mean_masses = [(design[f"{p}.mass_x"] + design[f"{p}.mass_y"]) / 2 for p in pedestals]
    rotor = replace(rotor, pedestal_masses=stack(1, mean_masses))
    stiffness = _mean_direct_stiffness(rotor, speed)
    # Each support has two springs in a row: the radial one, and then that against tilt.
    radial_stiffness = stiffness[: 2 * len(machine.supports) : 2]

    maps = {}
    for kind in _SUPPORT_KINDS:
        is_scaled = np.array([part in machine.parts[kind] for part in machine.supports], bool)
        stiffest = radial_stiffness[is_scaled & np.isfinite(radial_stiffness)].max(initial=0)
        if stiffest == 0:
            continue
        factors = np.ones((len(_STIFFNESS_FACTORS), len(stiffness)))
        factors[:, np.flatnonzero(np.repeat(is_scaled, 2))] = _STIFFNESS_FACTORS[:, None]
        variants = _on_plain_springs(rotor, stiffness * factors)
        forward, backward = _map_lines(variants, up_to)
        maps[kind] = StiffnessMap(
            present=stiffest,
            stiffness=stiffest * _STIFFNESS_FACTORS,
            forward=forward,
            backward=backward,
        )
    return maps


def _mean_direct_stiffness(rotor: Rotor, speed: float) -> Floats:
    """(kxx + kyy) / 2 of each spring in synchronous whirl, or infinity if rigid: (springs,)."""
    springs = rotor.supports.springs
    speeds = np.array([speed])
    matrices = springs.coefficients(np.zeros(1, np.intp), speeds, speeds)[0, 0]
    stiffness: Floats = (np.trace(matrices, axis1=1, axis2=2) / 2).clip(0)
    stiffness[np.isinf(springs.stiffness[0])] = np.inf
    return stiffness


def _on_plain_springs(rotor: Rotor, stiffness: Floats) -> Rotor:
    """Copies of one rotor on undamped isotropic springs, whose `stiffness` is (copies, springs)."""
    copies = take(rotor, np.zeros(len(stiffness), np.intp))
    zeros = np.zeros_like(stiffness)
    springs = Springs(
        stiffness=stiffness,
        damping=zeros,
        loss_factor=zeros,
        curves=(),
        route=np.full(len(stiffness), Route.FAST),
    )
    in_x_and_y = np.dstack([stiffness > 0, stiffness > 0])
    plain_supports = replace(copies.supports, springs=springs, holds=in_x_and_y)
    return replace(copies, supports=plain_supports, damping=None)


def _map_lines(rotors: Rotor, up_to: float) -> tuple[Floats, Floats]:
    """The lowest forward and backward critical speeds, each (lines, rotors)."""

    def lowest_criticals(system: System, rows: Ints) -> grouped_solve.Tables:
        return {
            "forward": np.sort(undamped_criticals(system, 1), axis=1)[:, :_LINES_PER_WHIRL],
            "backward": np.sort(undamped_criticals(system, -1), axis=1)[:, :_LINES_PER_WHIRL],
        }

    shape = (len(rotors), _LINES_PER_WHIRL)
    tables = {"forward": np.full(shape, np.nan), "backward": np.full(shape, np.nan)}
    reasons = grouped_solve.solve(rotors, np.full(len(rotors), up_to), lowest_criticals, tables)
    # On supports that are too soft for its compression, a shaft has no critical speeds to map.
    reasons[[reason.startswith(BUCKLES) for reason in reasons]] = ""
    require_solved(reasons)
    forward = np.where(tables["forward"] <= up_to, tables["forward"], np.nan)
    backward = np.where(tables["backward"] <= up_to, tables["backward"], np.nan)
    return forward.T, backward.T
