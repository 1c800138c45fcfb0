"""All that a report shows of one design: its inputs and outputs, modes and response curve."""

from typing import Any

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses
from spinward.models.dynamics.outputs import highest_body
from spinward.models.dynamics.rotor import gather
from spinward.models.evaluation import analyze

_BEYOND = 1.25
_CAMPBELL_SPEEDS, _RESPONSE_SPEEDS = 41, 400


def portrait(batch: Batch) -> dict[str, Any]:
    """A batch of one, in SI."""
    found = analyze(batch)
    failure = [f"Some outputs failed. {found.reason}"] if found.reason else []
    picture: dict[str, Any] = {
        "inputs": {path: batch[path][0] for path in batch.machine.inputs if path in batch},
        "outputs": found.values,
        "assumptions": [remark.text for remark in found.remarks if not remark.warning],
        "warnings": found.warnings + failure,
    }
    if not np.isnan(found.values.get("separation.margin", np.nan)):
        curves, reason = _dynamics(batch, found.values["critical.first"])
        picture |= curves
        if reason:
            picture["warnings"].append(f"The Campbell diagram or the response has gaps. {reason}")
    return picture


def _dynamics(batch: Batch, first_critical: float) -> tuple[dict[str, Any], str]:
    speed = batch["operation.speed"][0]
    top = _BEYOND * (max(speed, first_critical) if np.isfinite(first_critical) else speed)
    speeds = np.linspace(0, top, _CAMPBELL_SPEEDS)
    modes, found = analyses.campbell(batch, speeds, 1.5 * top), analyses.synchronous(batch, top)
    reasons, roots = [*modes.reasons, *found.reasons], found.criticals[0]
    curves: dict[str, Any] = {"campbell": {"speeds": speeds, "criticals": {}}}
    for whirl, sign in (("forward", 1), ("backward", -1)):
        frequencies = sign * modes.roots.imag
        lines = np.sort(np.where(frequencies > 0, frequencies, np.nan), axis=1).T
        curves["campbell"][whirl] = lines[np.isfinite(lines).any(axis=1)]
        curves["campbell"]["criticals"][whirl] = abs(roots.imag[sign * roots.imag > 0])

    probe = highest_body(gather(batch))
    if probe.size:
        speeds = _response_speeds(roots[roots.imag > 0], _BEYOND * speed)
        found = analyses.synchronous(batch, at=probe[0], speeds=speeds)
        curves["response"] = {"speeds": speeds, "displacement": abs(found.response[0])}
        reasons += [*found.reasons]
    return curves, next(filter(None, reasons), "")


def _response_speeds(criticals: Complexes, end: float) -> Floats:
    """An even grid, and more points across each resonance so that no peak falls between them."""
    widths = np.maximum(-criticals.real, 1e-3 * criticals.imag)
    near = criticals.imag[:, None] + widths[:, None] * np.linspace(-3, 3, 24)
    return np.union1d(np.linspace(0, end, _RESPONSE_SPEEDS)[1:], near[(near > 0) & (near < end)])
