"""One design's life under the scatter of its parts, new or after a log of runs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, chunks
from spinward.errors import InputError, SolveError
from spinward.io.spreadsheet.reader import UserTable
from spinward.models import disc, duty
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch, find_outputs
from spinward.models.life import outputs, rotor
from spinward.studies.monte_carlo.run import shares
from spinward.studies.uncertainty.joint_distribution import Uncertainty, scattered
from spinward.studies.uncertainty.random_samples import sobol_scores, stream

MODELS = (disc.MODEL, *outputs.MODELS)
LIVES = ("life.cycles", "life.machine_cycles")
LEVELS = {"B1": 0.01, "B10": 0.1, "median": 0.5}
SAMPLES = 2**14

_AT_ONCE = 2**20


def population(design: Batch, names: Sequence[str], samples: int = SAMPLES) -> Batch:
    """Machines built exactly to a design, which differ by the scatter of these lives alone."""
    scatter = Uncertainty().affecting(design, names)
    scores = sobol_scores(samples, len(scatter), stream(1, "life"))
    return scattered(design.machine, {p: c[0] for p, c in design.columns.items()}, scatter, scores)


def lives(design: Batch, names: Sequence[str]) -> dict[str, Any]:
    """Each life without scatter and at its `LEVELS`, and the share of each cause."""
    found = {}
    for name, output in find_outputs(design, names).items():
        nominal = evaluate_batch(design, [name])
        result = evaluate_batch(population(design, [name]), [name, *output.causes])
        if nominal.failed[0] or result.failed.any():
            raise SolveError(nominal.reasons[0] or result.failures("samples"))
        found[name] = _described(design, nominal.values[name], result.values[name])
        found[name]["causes"] = shares({cause: result.values[cause] for cause in output.causes})
    return found


def read_log(table: UserTable, design: Batch) -> tuple[duty.Runs, list[str]]:
    """The runs of a log, each kind once with its count as its weight, and warnings."""
    carrier, warnings = design.machine.carrier, []
    paths = {"speed": "operation.speed", "load": f"{carrier}.load"}
    paths |= {key: f"operation.{key}" for key in duty.TIMES}
    counted = [name for name in ("count", "runs", "cycles") if name in table]
    if len(counted) > 1:
        raise InputError(f"{table.source}: has both {counted[0]} and {counted[1]}. Keep one.")
    if not counted:
        warnings.append("The log has no count, so each row is one run.")
    columns, usual = [], design.once(duty.gather)
    for key, path in paths.items():
        kind = design.machine.inputs[path].kind
        if key in table:
            columns.append(table.si(key, kind))
            table.require(key, columns[-1] >= 0, "at least 0")
            rated = design[path][0] if path in design and key in ("speed", "load") else np.inf
            if columns[-1].max() > rated * (1 + 1e-6):
                highest = u.show(columns[-1].max(), kind)
                warnings.append(f"The log has a {key} of {highest}, above {path}.")
        elif not np.isnan(most := usual.largest(getattr(usual, key))[0]):
            columns.append(np.full(len(table), most))
            warnings.append(f"The log has no {key}, so each run has {u.show(most, kind)}.")
        else:
            raise InputError(f'{table.source}: has no column "{key}", and the machine no {path}.')
    kinds, index = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    counts = np.bincount(index.ravel(), table.counts([*counted, "count"][0]))
    runs = duty.Runs(*np.vstack([kinds.T, counts])[..., None])
    return runs, warnings + table.unread([*paths, *counted])


def remaining(design: Batch, past: duty.Runs) -> dict[str, Any]:
    """The rotor's further life under the machine's duty. Having survived earns it no credit."""
    machines, runs = population(design, ["life.cycles"]), design.once(duty.gather)
    parts = chunks(machines.size, max(1, _AT_ONCE // len(past.weight)))
    with np.errstate(all="ignore"):
        left = [rotor.life(machines.take(rows), runs, past) for rows in parts]
        nominal, new = rotor.life(design, runs, past), rotor.life(design, runs)
        used = 1 - nominal[0] / new[0] if new[0] else 1.0
    found = {"logged_runs": past.weight.sum(), "used": max(used, 0.0)}
    return found | _described(design, nominal, np.concatenate(left))


def _described(design: Batch, nominal: Floats, samples: Floats) -> dict[str, Any]:
    """In runs, and in seconds of running and of service, which are NaN where unknown."""
    if np.isnan(samples).any():
        raise SolveError("The life is undefined for some parts.")
    per_year = "operation.runs_per_year"
    each = {
        "cycles": 1.0,
        "running_time": design.once(duty.gather).mean_duration[0],
        "service_time": u.YEARS.factor / design[per_year][0] if per_year in design else np.nan,
    }
    levels = {key: np.quantile(samples, p, method="inverted_cdf") for key, p in LEVELS.items()}
    return {
        key: {name: min(float(runs) * float(size), rotor.LONGEST) for name, size in each.items()}
        for key, runs in (levels | {"without_scatter": nominal[0]}).items()
    }
