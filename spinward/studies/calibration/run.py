"""Run the `[calibrate]` section, and say what the measurements leave open."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, stdtrit

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.machine import Machine
from spinward.studies.calibration import fit
from spinward.studies.calibration.plan import Calibration
from spinward.studies.calibration.predictions import predictions
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.random_samples import cube, stream

_SCREENED, _STARTS = 256, 8
# A misfit that chance would give less often than this is the model's.
_UNLIKELY = 0.01


def calibrate(study: Study, plan: Calibration, workers: Workers) -> SectionResult:
    """The best fit within the ranges, and each input's 95 % interval."""
    nominal, size = study.nominal(), len(plan.inputs)
    residuals = partial(_residuals, study.machine, plan)
    start = np.concatenate([span.share(nominal[path]) for path, span in plan.inputs.items()])
    points = np.vstack([start, cube("sobol", _SCREENED, size, stream(study.seed, "calibrate"))])
    misfits = (residuals(points) ** 2).sum(axis=1)
    if np.isnan(misfits).all():
        reason = predictions(study.machine, plan, _values(plan, points[:1]), 1)[1][0]
        return SectionResult(
            {}, problems=[f"No value of the inputs to calibrate can be solved. {reason}"]
        )
    rows = [
        row for row in dict.fromkeys([0, *misfits.argsort()[:_STARTS]]) if np.isfinite(misfits[row])
    ]
    advance, fits = workers.bar("Calibrating", len(rows) + 2 * size), []
    for found in workers.map(fit.descend, ((residuals, points[row]) for row in rows)):
        fits.append(found)
        advance(1)
    # Of fits that are equally good, the one nearest to the machine file is the least surprising.
    least = min(each.chi_square for each in fits)
    best = next(each for each in fits if each.chi_square <= least + 1e-3)

    freedom = len(plan.measured) - size
    rise = fit.SURE**2
    if freedom > 0 and best.chi_square > freedom:  # The misfit shows larger errors than stated.
        is_poor = chdtrc(freedom, best.chi_square) < _UNLIKELY
        rise = (
            best.chi_square / freedom * (float(stdtrit(freedom, 0.975)) ** 2 if is_poor else rise)
        )
    tasks = ((residuals, best, n, end, rise) for n, end in product(range(size), (0.0, 1.0)))
    ends = np.empty(2 * size)
    for index, end in enumerate(workers.map(fit.profile_end, tasks)):
        ends[index] = end
        advance(1)
    low, high = ends.reshape(size, 2).T
    good = np.array([each.point for each in fits if each.chi_square < best.chi_square + rise])
    rivals = good[((good < low - 1e-3) | (good > high + 1e-3)).any(axis=1)]
    for n in range(size if len(rivals) else 0):
        lowest, highest = (
            fit.Fit(each, best.chi_square) for each in rivals[rivals[:, n].argsort()[[0, -1]]]
        )
        low[n] = min(low[n], fit.profile_end(residuals, lowest, n, 0.0, rise))
        high[n] = max(high[n], fit.profile_end(residuals, highest, n, 1.0, rise))

    section = _section(study, plan, np.array([best.point, low, high]))
    names, slope = np.array(list(plan.inputs)), fit.slopes(residuals, best.point)
    groups = [names[group].tolist() for group in fit.inseparable(slope)]
    section.summary |= {"chi_square": best.chi_square, "degrees_of_freedom": freedom}
    section.summary |= {"confidence": 0.95, "inseparable": groups}
    section.caveats += _doubts(study, plan, section.summary)
    if len(rivals):
        other = (
            f"{p} = {u.show(c[0], study.machine.inputs[p].kind)}"
            for p, c in _values(plan, rivals).items()
        )
        section.caveats.append(
            f"Other values fit the measurements about as well: {', '.join(other)}. The intervals "
            "span both fits."
        )
    return section


def _values(plan: Calibration, points: Floats) -> dict[str, Floats]:
    return {path: span.value(points[:, n]) for n, (path, span) in enumerate(plan.inputs.items())}


def _residuals(machine: Machine, plan: Calibration, points: Floats) -> Floats:
    values, errors = np.transpose([(each.value, each.error) for each in plan.measured])
    return np.asarray(
        (predictions(machine, plan, _values(plan, points), len(points))[0] - values) / errors
    )


def _section(study: Study, plan: Calibration, points: Floats) -> SectionResult:
    """`points` are the fit, and the lower and the upper ends."""
    values, nominal = _values(plan, points), study.nominal()
    before = predictions(study.machine, plan, {}, 1)[0][0]
    after = predictions(study.machine, plan, _values(plan, points[:1]), 1)[0][0]
    inputs = {
        path: {
            "value": values[path][0],
            "interval": values[path][1:],
            "starting": nominal[path][0],
            "range": [span.low, span.high],
            "bounded": [points[1, n] > 0, points[2, n] < 1],
        }
        for n, (path, span) in enumerate(plan.inputs.items())
    }
    outputs = {f"measured.{n}": each.output for n, each in enumerate(plan.measured, start=1)}
    measured = {
        name: {
            "value": m.value,
            "error": m.error,
            "set": m.settings,
            "starting": old,
            "fitted": new,
        }
        for name, m, old, new in zip(outputs, plan.measured, before, after, strict=True)
    }
    table = pd.DataFrame({"estimate": ["fitted", "lower", "upper"], **values})
    return SectionResult(
        {"inputs": inputs, "measured": measured}, {"calibration.csv": table}, outputs
    )


def _doubts(study: Study, plan: Calibration, summary: dict[str, Any]) -> list[str]:
    said = [
        f"The measurements cannot tell {' and '.join(group)} apart: a change of one can be made "
        "good by the rest. Fit fewer of them, or measure something on which they act differently."
        for group in summary["inseparable"]
    ]
    for path, found in summary["inputs"].items():
        if not any(found["bounded"]):
            said.append(f"The measurements do not fix {path}: any value in its range fits them.")
        elif not all(found["bounded"]):
            end = "max" if found["bounded"][0] else "min"
            said.append(
                f"The interval of {path} ends at its {end}, and may reach beyond. Widen its range."
            )
    chi_square, freedom = summary["chi_square"], summary["degrees_of_freedom"]
    if chdtrc(max(freedom, 1), chi_square) < _UNLIKELY:
        misses = [
            abs(each["fitted"] - each["value"]) / each["error"]
            for each in summary["measured"].values()
        ]
        worst = plan.measured[int(np.argmax(misses))].output.description
        said.append(
            f'The calibration does not fit: it misses "{worst}" by {max(misses):.1f} standard '
            "errors. The model, the ranges or the stated errors are wrong, so the fitted values "
            "may be too."
        )
    elif freedom <= 0:
        said.append(
            f"With {len(plan.measured)} measurements for {len(plan.inputs)} inputs, a close fit "
            "is no evidence that the model is right."
        )
    if study.plans.keys() - {"calibrate", "sweep"}:
        said.append(
            "The other sections do not use the calibrated values. Put them in the machine file."
        )
    return said
