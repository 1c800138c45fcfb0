"""All that a report shows of one design: its inputs and outputs, and its diagrams."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from spinward.errors import SolveError
from spinward.models.batch import Batch
from spinward.models.devices.balancer import diagram as balancer
from spinward.models.devices.drive import outputs as drive
from spinward.models.devices.swing import outputs as swing
from spinward.models.dynamics.diagrams import forced, free
from spinward.models.dynamics.outputs.run_up import RAMPS
from spinward.models.dynamics.structure.rotor import gather
from spinward.models.evaluation import Analysis
from spinward.models.life.damage_curve import damage_curve
from spinward.models.life.rotor import LONGEST
from spinward.studies.design import service_life
from spinward.studies.design.derating import derate

Diagrams = dict[str, Callable[[], Any]]

_BEYOND = 1.25
_SHAPES = 6
_IN_A_STUDY = ("campbell", "modes", "response", "balancer", "balancer_release", "swing", "drive")


def portrait(batch: Batch, found: Analysis, in_full: bool = False) -> dict[str, Any]:
    """A batch of one, in SI. A study's report has only the main diagrams."""
    failure = [f"Some outputs failed. {found.reason}"] if found.reason else []
    picture: dict[str, Any] = {
        "inputs": {path: batch[path][0] for path in batch.machine.inputs if path in batch},
        "outputs": found.values,
        "assumptions": [remark.text for remark in found.remarks if not remark.warning],
        "warnings": found.warnings + failure,
    }
    known = {name: value for name, value in found.values.items() if not np.isnan(value)}
    is_machine = batch.machine.has("shaft")
    diagrams = _diagrams(batch, known) if "critical.first" in known and is_machine else {}
    if 0 < known.get("life.cycles", 0) < 0.999 * LONGEST:
        diagrams["damage"] = lambda: damage_curve(batch)
        diagrams["derating"] = lambda: derate(batch)
    if lives := [name for name in service_life.LIVES if name in known]:
        diagrams["lives"] = lambda: service_life.lives(batch, lives)
    diagrams |= _devices(batch, known) if is_machine else {}
    for name, draw in diagrams.items():
        if in_full or name in _IN_A_STUDY:
            try:
                picture[name] = draw()
            except SolveError as error:
                picture["warnings"].append(f"The {name.replace('_', ' ')} diagram failed. {error}")
    return picture


def _devices(batch: Batch, known: Mapping[str, float]) -> Diagrams:
    diagrams: Diagrams = {}
    if "balancer.balances" in known:
        speed = batch["operation.speed"][0]
        diagrams["balancer"] = lambda: balancer.bands(batch, _BEYOND * speed)
        diagrams["balancer_release"] = lambda: balancer.release(batch, speed)
    if "swing.stable" in known:
        diagrams["swing"] = lambda: swing.diagram(batch)
    if "drive.peak_torque" in known:
        diagrams["drive"] = lambda: drive.diagram(batch)
    return diagrams


def _diagrams(batch: Batch, known: Mapping[str, float]) -> Diagrams:
    """Those that the design's outputs show to exist. An unstable machine has no response."""
    first = known["critical.first"] if np.isfinite(known["critical.first"]) else 0.0
    springs = batch.once(gather).supports.springs
    tables = [curve.knots for curve in springs.curves if curve.knots and not curve.by_frequency]
    if "operation.speed" in batch:
        speed = batch["operation.speed"][0]
        top = _BEYOND * max(speed, first)
    else:
        speed = top = min((knots[-1] for knots in tables), default=4 * first)
    if top == 0:
        return {}
    diagrams: Diagrams = {
        "campbell": lambda: free.campbell(batch, top),
        "modes": lambda: {"speed": speed, "modes": free.lowest(batch, speed, _SHAPES, True)},
        "stiffness_maps": lambda: free.stiffness_maps(batch, speed, 3 * top),
    }
    if peak := known.get("vibration.worst_peak_displacement"):
        at_peak = [known["vibration.peak_speed"]] if np.isfinite(peak) else []
        speeds = [speed, *(each for each in at_peak if each < 0.999 * speed)]
        diagrams["response"] = lambda: forced.sweep(batch, _BEYOND * speed)
        diagrams["snapshots"] = lambda: forced.snapshots(batch, speeds)
    if ramps := [ramp for ramp in RAMPS if known.get(f"{ramp}.peak_displacement")]:
        diagrams["passages"] = lambda: forced.passages(batch, ramps)
    if known.get("large_angle.largest_tilt"):
        diagrams["large_angle"] = lambda: forced.release(batch)
    return diagrams
