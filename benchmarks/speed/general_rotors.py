"""Three rotors on general supports beside ROSS: tables against speed, cross-coupling, and seals.

Each is timed in a batch, as a design evaluation of `rotors.py`, and through `evaluate`. Both stand
beside the same design evaluation in ROSS. ROSS itself saves the two rotors that are its examples.
"""

import sys
import tempfile
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.running import watched
from benchmarks.speed import rotors
from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import timed, two_times
from spinward import evaluate

OUTPUTS = ["critical.first", "separation.margin", "vibration.peak_displacement"]
GOAL = Goal(200, limit=200)
_EXAMPLES = tempfile.TemporaryDirectory()


@dataclass(frozen=True)
class GeneralCase(rotors.Case):
    """`running` is the top speed for `evaluate`, up to which all `count` designs are stable."""

    running: float = 0.0
    count: int = 500
    is_example: bool = False

    def outputs(self, factors, names=OUTPUTS):
        columns = pd.DataFrame(self.batch(factors).columns)
        found = evaluate(factors["machine"], columns, names)
        if (found["status"] != "ok").any():
            sys.exit(f"A design failed: {found['reason'].max()}")
        return found

    def running_machines(self, cases):
        operation = {"operation": {"speed": f"{self.running} rad/s"}}
        return self.with_machines(cases, operation)


# The body is the highest, whose orbit `vibration.peak_displacement` is.
CASES = {
    "tables": GeneralCase("f_speed_dependent", 1500.0, "disk-1", 6, 2e-4, 8, 0, 3, running=850.0),
    "coupled": GeneralCase(
        "friswell_5_9_4_cross_coupled", 1000.0, "disk-1", 4, 1e-3, 18, 0, 3, running=800.0,
        is_example=True,
    ),
    "compressor": GeneralCase(
        "compressor_example", 1150.0, "disk-6", 35, 1e-3, 8, 0, 3, running=1150.0, count=50,
        is_example=True,
    ),
}  # fmt: skip


@cache
def _saved(python, key):
    """The case, with a file for its rotor."""
    case = CASES[key]
    if not case.is_example:
        return case
    case = replace(case, folder=Path(_EXAMPLES.name))
    rotors.ask_ross(python, {"work": "save", "name": case.name, "file": str(case.file)})
    return case


@cache
def _beside_ross(python, key):
    """The case, its designs, and ROSS's seconds and answers, with the orbits at our peaks."""
    case = _saved(python, key)
    cases = rotors.designs(case.count, case.repeats)
    firsts = [{factor: column[:1] for factor, column in each.items()} for each in cases]
    peak_speeds = [
        case.outputs(first, ["vibration.peak_speed"])["vibration.peak_speed"][0]
        for first in case.running_machines(firsts)
    ]
    return case, cases, *rotors.ross(python, case, "evaluation", case.speeds, cases, peak_speeds)


def design_evaluation(python, key):
    case, cases, theirs, answers = _beside_ross(python, key)
    return rotors.evaluation_row(case.name, case, cases, theirs, answers, GOAL)


def through_evaluate(python, key):
    case, cases, theirs, answers = _beside_ross(python, key)
    ours, found = timed(case.outputs, case.running_machines(cases))
    ours /= case.count
    difference = max(map(partial(_difference, case), found, answers))
    work = f"{case.name}, through evaluate"
    return Row(work, f"{two_times(ours, theirs)} in ROSS", theirs / ours, GOAL, difference)


def _difference(case, found, answer):
    """Of the first design: its critical speed, the one that sets its margin, and its peak."""
    first, margin, peak = found[OUTPUTS].iloc[0]
    criticals = np.array(answer["criticals"])
    nearest = case.running * np.array([1 - margin, 1 + margin])
    differences = [
        abs(first / criticals.min() - 1),
        abs(np.divide.outer(nearest, criticals) - 1).min(),
    ]
    if np.isfinite(peak):  # It is infinite for a rotor without damping.
        highest_on_grid = np.array(answer["orbits"])[case.speeds <= case.running].max()
        differences += [abs(peak / answer["orbit"] - 1), highest_on_grid / peak - 1]
    return max(differences)


def memory(python):
    files = [str(_saved(python, key).file) for key in CASES]
    peak = watched([sys.executable, "-m", __name__, *files], rotors.ROOT)[1]
    goal = Goal(500, limit=500, lower_is_better=True)
    return Row("General rotors, megabytes", "A whole process, on all those batches", peak, goal)


def rows(python):
    measurements = {}
    for key in CASES:
        measurements[key] = partial(design_evaluation, python, key)
        measurements[f"{key}-evaluate"] = partial(through_evaluate, python, key)
    return measurements | {"general-memory": partial(memory, python)}


if __name__ == "__main__":
    for general, file in zip(CASES.values(), sys.argv[1:], strict=True):
        general = replace(general, folder=Path(file).parent)
        batch = rotors.designs(general.count, 1)
        general.evaluation(general.with_machines(batch)[0])
        general.outputs(general.running_machines(batch)[0])
