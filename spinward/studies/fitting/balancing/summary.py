"""A balancing result as plain numbers in SI, split between the rotor's holes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.studies.fitting.balancing.correction import CONFIDENCE, direction, split
from spinward.studies.fitting.balancing.run import Balance, placed, polar
from spinward.studies.fitting.balancing.trial_runs import RunTable


def hole_angles(count: int | None, angles: Sequence[float]) -> Floats | None:
    """The `angles`, or `count` even holes that start at the only one of them."""
    if count and len(angles) > 1:
        raise InputError("--holes: takes one --hole at most, which is where the first one lies.")
    every = sum(angles) + 2 * np.pi * np.arange(count) / count if count else angles
    return np.sort([direction(np.exp(1j * each)) for each in every]) if len(every) else None


def summary(table: RunTable, result: Balance, error: float, holes: Floats | None) -> dict[str, Any]:
    """All that `balance --json` prints, with its `warnings`."""
    ambiguous, rows, warnings = len(result.corrections) > len(table.planes), [], []
    for plane, each in zip(table.planes * (1 + ambiguous), result.corrections, strict=True):
        sizes, angles = each.intervals()
        row = polar(each.mass) | {"plane": plane, "uncertainty": each.uncertainty}
        row |= {"mass_interval": sizes, "angle_interval": angles}
        if holes is not None:
            row["split"] = [{"mass": m, "angle": angle} for m, angle in split(each.mass, holes)]
            if not row["split"]:
                warnings.append(
                    f"No masses in these holes make {placed(each.mass)}: the holes on either side "
                    "of it are half a turn or more apart."
                )
        if np.isinf(each.uncertainty):
            warnings.append(
                f"Do not fit {placed(each.mass)} on these runs alone: within their error, the "
                "readings set no bound on it. Add a run at another angle or with a heavier mass."
            )
        elif each.uncertainty > abs(each.mass) and not ambiguous:
            warnings.append(
                f"The uncertainty of {placed(each.mass)} exceeds it, so fitting it may make the "
                "vibration worse. Add runs, or lower --error if the readings are better."
            )
        rows.append(row)
    return {
        "corrections": rows,
        "ambiguous": ambiguous,
        "method": "amplitudes" if table.phases is None else "influence",
        "misfit": result.misfit,
        "error": error,
        "confidence": CONFIDENCE,
        "rivals": [],
        "deciding_run": None,
        **result.more,
        "warnings": warnings + result.warnings,
    }
