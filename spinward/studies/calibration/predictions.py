"""What the model gives for each measurement, for many values of the fitted inputs at once."""

import numpy as np

from spinward.arrays import Complexes, Floats, Texts, blank_texts
from spinward.models.batch import Batch
from spinward.models.checks import on_shaft, shaft_length
from spinward.models.dynamics import analyses
from spinward.models.evaluation import evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.calibration.plan import Calibration, Measurement

# Critical speeds are sought up to this multiple of the highest measured one.
_REACH = 3


def predictions(
    machine: Machine, plan: Calibration, columns: dict[str, Floats], size: int
) -> tuple[Floats, Texts]:
    """(designs, measurements), with NaN and a reason where there is none."""
    found = np.full((size, len(plan.measured)), np.nan)
    reasons, together = blank_texts(size), dict[tuple[object, ...], list[int]]()
    for index, each in enumerate(plan.measured):
        solve = each.of if each.of in _SOLVES else ""
        where = each.speed if solve == "<frequency>" else each.at
        together.setdefault((solve, where, *sorted(each.settings.items())), []).append(index)
    for indices in together.values():
        group = [plan.measured[index] for index in indices]
        settings = {path: np.array([value]) for path, value in group[0].settings.items()}
        with np.errstate(all="ignore"):
            values, said = _SOLVES.get(group[0].of, _outputs)(
                Batch(machine, columns | settings, size), group
            )
        found[:, indices], reasons = np.transpose(values), np.where(reasons == "", said, reasons)
    lacking = ~np.isfinite(found)
    first = np.array([f"The model has no {each.output.description}." for each in plan.measured])
    reasons = np.where(
        (reasons == "") & lacking.any(axis=1), first[lacking.argmax(axis=1)], reasons
    )
    return np.where((reasons != "")[:, None], np.nan, found), reasons


def _outputs(batch: Batch, group: list[Measurement]) -> tuple[list[Floats], Texts]:
    result = evaluate_batch(batch, list(dict.fromkeys(each.of for each in group)))
    return [np.broadcast_to(result.values[each.of], batch.size) for each in group], result.reasons


def _frequencies(batch: Batch, group: list[Measurement]) -> tuple[list[Floats], Texts]:
    # Each has a twin of the other whirl, and gyroscopic moments can bring one more below it.
    count = 2 * max(each.mode for each in group) + (2 if group[0].speed else 0)
    found = analyses.modes(batch, np.array([group[0].speed]), count)
    return [_numbered(found.roots, found.whirl, each) for each in group], found.reasons


def _criticals(batch: Batch, group: list[Measurement]) -> tuple[list[Floats], Texts]:
    found = analyses.synchronous(batch, _REACH * max(each.value for each in group))
    return [_numbered(found.criticals, found.whirl, each) for each in group], found.reasons


def _numbered(roots: Complexes, whirl: Floats, measured: Measurement) -> Floats:
    """The nth lowest of one whirl. Planar modes count with the forward ones."""
    own = np.where((whirl < 0) == measured.backward, np.abs(roots.imag), np.nan)
    padded = np.pad(own, ((0, 0), (0, measured.mode)), constant_values=np.nan)
    return np.sort(padded, axis=1)[:, measured.mode - 1]


def _responses(batch: Batch, group: list[Measurement]) -> tuple[list[Floats], Texts]:
    offset, below = group[0].at
    at = sum((batch[path] for path in below), np.array([offset]))
    batch.fail(
        ~on_shaft(at, shaft_length(batch)), "A response is measured beyond the shaft's ends."
    )
    found = analyses.synchronous(batch, at=at, speeds=np.array([each.speed for each in group]))
    return list(abs(found.x).T), found.reasons


_SOLVES = {"<frequency>": _frequencies, "<critical>": _criticals, "<response>": _responses}
