"""The Campbell diagram, mode shapes, and the map of criticals against support stiffness."""

from dataclasses import replace
from typing import Any

import numpy as np

from spinward.arrays import Floats, Ints, take
from spinward.errors import require_solved
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses, grouped_solve, operability
from spinward.models.dynamics.free.campbell import Campbell, follow
from spinward.models.dynamics.free.critical_speeds import excites_backward, undamped
from spinward.models.dynamics.free.eigenvalues import log_decrement
from spinward.models.dynamics.free.general_eigenproblem import shapes, whirl_name
from spinward.models.dynamics.free.modes import lowest_modes
from spinward.models.dynamics.free.separation import free_zones
from spinward.models.dynamics.modal.reduction import reduce
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure import supports
from spinward.models.dynamics.structure.rotor import gather

_SPEEDS = 41
_FACTORS = np.geomspace(0.01, 100, 41)
_MAPPED = 4
# What the diagram leaves out of a shape. A frequency's error is about its square.
_DRAWN = 1e-3


def criticals(batch: Batch, up_to: float, order: float = 1.0) -> list[dict[str, Any]]:
    """The critical speeds of one order. `excited` is false where unbalance cannot excite one."""
    found = analyses.synchronous(batch, up_to, order=order)
    require_solved(found.reasons)
    both_ways = excites_backward(batch.once(supports.gather).springs.route[0], order)
    return [
        {
            "speed": abs(root.imag) / order,
            "order": order,
            "whirl": whirl_name(whirl),
            "log_decrement": float(log_decrement(root)),
            "excited": bool(both_ways or whirl > 0),
        }
        for root, whirl in zip(found.criticals[0], found.whirl[0], strict=True)
    ]


def survey(batch: Batch, top: float) -> dict[str, Any]:
    """Up to the speed `top`: criticals of all orders, free zones, and the onset of instability."""
    orders = sorted({1.0, *batch.machine.series("operation.orders")})
    margin = batch["operation.separation"]
    searched = top * (1 + margin)
    found = [each for order in orders for each in criticals(batch, searched[0], order)]
    stable = operability.up_to(batch, np.array([top]))
    require_solved(stable.reasons)
    excited = np.array([[each["speed"] for each in found if each["excited"]]])
    zones = np.concatenate(free_zones(excited, margin, searched, stable.onset)).T
    return {
        "orders": orders,
        "criticals": sorted((c for c in found if c["speed"] <= top), key=lambda c: c["speed"]),
        "free_zones": zones[np.isfinite(zones[:, 0])],
        "onset": stable.onset[0],
    }


def campbell(batch: Batch, top: float) -> dict[str, Any]:
    """The `survey`, and each mode from rest to the speed `top`."""
    found = survey(batch, top)
    highest = 1.25 * top * found["orders"][-1]
    lines = campbell_lines(batch, np.linspace(0, top, _SPEEDS), highest)
    modes = [
        {"frequency": abs(roots.imag), "log_decrement": log_decrement(roots), "whirl": whirl}
        for roots, whirl in zip(lines.roots, lines.whirl, strict=True)
    ]
    return found | {"speeds": lines.speeds, "modes": modes}


def campbell_lines(batch: Batch, speeds: Floats, highest: float) -> Campbell:
    """The modes up to the frequency `highest`, which is above all of the `speeds`."""

    def task(system: System) -> Campbell:
        return follow(reduce(system, np.array([highest]), _DRAWN), speeds, highest)

    return grouped_solve.solve_one(batch.once(gather), highest, task)


def lowest(batch: Batch, speed: float, count: int, with_shapes: bool) -> list[dict[str, Any]]:
    """The lowest modes. A shape is the shaft's motion Re[(x, y) exp(iωt)], at most 1 in radius."""
    meshed = analyses.modes(batch, np.array([speed]), count)
    require_solved(meshed.reasons)
    roots = meshed.roots[np.isfinite(meshed.roots)]
    modes = [
        {"frequency": abs(root.imag), "log_decrement": float(log_decrement(root)), "whirl": name}
        for root, name in zip(roots, map(whirl_name, meshed.whirl[0]), strict=False)
    ]

    def task(system: System) -> None:
        system = lowest_modes(system, np.array([speed]), count)[0]
        parts = shapes(system, np.zeros(len(roots), np.intp), np.full(len(roots), speed), roots)
        shaft = system.whole_shaft
        positions, once = np.unique(shaft.positions[0].round(12), return_index=True)
        for mode, ahead, behind in zip(modes, *(parts @ shaft.deflection[0, once].T), strict=True):
            radius = (abs(ahead) + abs(behind)).max() or 1.0
            x, y = np.array([ahead + behind, -1j * (ahead - behind)]) / radius
            turn = np.exp(-1j * np.angle(max([*x, *y], key=abs)))
            mode["shape"] = {"positions": positions, **polar("x", x * turn), **polar("y", y * turn)}

    if with_shapes:
        grouped_solve.solve_one(batch.once(gather), meshed.resolved[0], task, all_modes=True)
    return modes


def polar(name: str, amplitudes: Any) -> dict[str, Floats]:
    return {f"{name}_amplitude": abs(amplitudes), f"{name}_phase": np.angle(amplitudes)}


def stiffness_maps(batch: Batch, speed: float, top: float) -> dict[str, Any]:
    """Undamped criticals up to `top`, while one kind of support gets stiffer and the others stay.

    Each support is an isotropic spring here, with the mean of its direct stiffnesses at `speed`.
    """
    rotor, parts = batch.once(gather), batch.machine.supports
    springs, at = rotor.supports.springs, np.array([speed])
    laws = springs.coefficients(np.zeros(1, np.intp), at, at)[0, 0]
    stiffness = (np.trace(laws, axis1=1, axis2=2) / 2).clip(0)
    stiffness[np.isinf(springs.stiffness[0])] = np.inf
    rotor = take(rotor, np.zeros(len(_FACTORS), np.intp))

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        both = {"forward": undamped(system, 1), "backward": undamped(system, -1)}
        return {whirl: np.sort(speeds, axis=1)[:, :_MAPPED] for whirl, speeds in both.items()}

    maps = {}
    for table in ("bearing", "pedestal", "mounts"):
        own = np.repeat([part in batch.machine.parts[table] for part in parts], 2)
        radial = stiffness[::2][own[::2] & np.isfinite(stiffness[::2])].max(initial=0)
        if radial == 0:
            continue
        scaled = stiffness * np.where(own, _FACTORS[:, None], 1)
        none, route = np.zeros_like(scaled), np.full(len(scaled), supports.Route.FAST)
        plain = supports.Springs(scaled, none, none, (), route)
        held = replace(rotor.supports, springs=plain, holds=np.dstack([scaled > 0] * 2))
        tables = {
            whirl: np.full((len(scaled), _MAPPED), np.nan) for whirl in ("forward", "backward")
        }
        mapped = replace(rotor, supports=held)
        require_solved(grouped_solve.solve(mapped, np.full(len(scaled), top), task, tables))
        lines = {whirl: np.where(t <= top, t, np.nan).T for whirl, t in tables.items()}
        maps[table] = {"present": radial, "stiffness": radial * _FACTORS, **lines}
    return maps
