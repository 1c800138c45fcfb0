"""Response curves, orbits and deflected shapes, and motion in time."""

from typing import Any

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics import large_angle as top
from spinward.models.dynamics.diagrams.free import polar
from spinward.models.dynamics.forced import unbalance_response
from spinward.models.dynamics.forced.amplification import required_margin, resonances
from spinward.models.dynamics.forced.orbits import radius, x_and_y
from spinward.models.dynamics.free.critical_speeds import critical_roots
from spinward.models.dynamics.free.eigenvalues import NEUTRAL
from spinward.models.dynamics.free.separation import distances
from spinward.models.dynamics.modal.reduction import for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs import large_angle, run_up, vibration
from spinward.models.dynamics.structure.rotor import gather

_SPEEDS, _NUTATIONS = 400, 6


def sweep(batch: Batch, end: float) -> dict[str, Any]:
    """The steady response at the highest body from rest to `end`, and the resonances in it."""
    rotor, (low, speed) = batch.once(gather), operability.running_range(batch)
    reach = np.maximum(grouped_solve.HEADROOM * speed, end)
    amplitudes = vibration.amplitudes(batch.machine)

    def task(system: System) -> dict[str, Any]:
        apart = for_route(system, reach)
        joined, roots = (
            unbalance_response.together(apart),
            critical_roots(apart, reach, only_excited=True),
        )
        speeds = _speeds(roots[0], end)[None]
        x, y = x_and_y(unbalance_response.deflections(joined, speeds))[:, 0, 0, 0]
        found = {"speeds": speeds[0], **polar("x", x), **polar("y", y)}
        for name, amplitude in amplitudes.items():
            found[name] = amplitude(joined, speeds)[0]
            found[f"worst_{name}"] = amplitude(apart, speeds)[0]
        peaks, factors = resonances(joined, vibration.displacement, reach, roots)
        margins = distances(peaks, low, speed), required_margin(peaks, factors, low, speed)
        keys = ("speed", "amplification_factor", "margin", "required_margin")
        table = np.concatenate([peaks, factors, *margins]).T
        return found | {"resonances": [dict(zip(keys, row, strict=True)) for row in table]}

    return grouped_solve.solve_one(rotor, reach[0], task, rotor.highest_body)


def _speeds(criticals: Complexes, end: float) -> Floats:
    """An even grid, and more points across each resonance so that no peak falls between them."""
    centres = abs(criticals.imag)
    widths = np.where(abs(criticals.real) > NEUTRAL * centres, abs(criticals.real), 1e-3 * centres)
    near = centres[:, None] + widths[:, None] * np.sinh(np.linspace(-3, 3, 40))
    return np.union1d(np.linspace(0, end, _SPEEDS)[1:], near[(near > 0) & (near < end)])


def snapshots(batch: Batch, speeds: list[float]) -> list[dict[str, Any]]:
    """At each speed, the orbit at the highest body, and deflection and stress along the shaft."""
    rotor, reach = batch.once(gather), grouped_solve.HEADROOM * operability.running_range(batch)[1]

    def task(system: System) -> list[dict[str, Any]]:
        system, grid = unbalance_response.together(for_route(system, reach)), np.array([speeds])
        along = x_and_y(unbalance_response.shaft_deflections(system, grid))
        stress = radius(unbalance_response.bending_stresses(system, grid))[0]
        orbit = x_and_y(unbalance_response.deflections(system, grid))[:, 0, 0, 0]
        return [
            {
                "speed": speed,
                "orbit": polar("x", orbit[0, index]) | polar("y", orbit[1, index]),
                "positions": system.whole_shaft.positions[0],
                **polar("x", along[0, 0, 0, :, index]),
                **polar("y", along[1, 0, 0, :, index]),
                "bending_stress": stress[:, index],
            }
            for index, speed in enumerate(speeds)
        ]

    return grouped_solve.solve_one(rotor, reach[0], task, rotor.highest_body)


def passages(batch: Batch, ramps: list[str]) -> dict[str, Any]:
    """The orbit and the force into the frame against time, during each ramp."""
    rotor, reach = batch.once(gather), grouped_solve.HEADROOM * operability.running_range(batch)[1]

    def task(system: System) -> dict[str, Any]:
        found = {}
        for _, ramp, run in run_up.passages(batch, system, np.zeros(1, np.intp), ramps):
            during = slice(int(np.isclose(run.speeds, run.speeds[-1], 1e-9, 1e-9).argmax()) + 1)
            found[ramp] = {name: values[during] for name, values in vars(run).items()}
        return found

    return grouped_solve.solve_one(rotor, reach[0], task, rotor.highest_body)


def release(batch: Batch) -> dict[str, Any]:
    """A few swings of the large-angle motion: the tilt, and the direction in which it points."""
    machine = large_angle.as_top(batch)
    slower = 2 * np.pi / top.whirl_frequencies(machine)[1][0]
    period = min(top.nutation(machine)[2][0], 10 * slower)
    times = np.linspace(0, _NUTATIONS * period, 600)
    x, y, z = top.motion(machine, times)[0]
    return {"times": times, "tilt": np.arctan2(np.hypot(x, y), z), "direction": np.arctan2(y, x)}
