"""Several cases through `evaluate`, beside the machine of one of them."""

import time
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import two_times
from spinward import evaluate, examples, load_machine, load_study

SPEEDS = [f"{rpm} rpm" for rpm in (3200, 3700, 4200, 4700)]
REPEATS = 7
# The outputs of each row, and how many designs it evaluates.
WORK = {
    "life": (["life.cycles", "containment.margin"], 250_000),
    "vibration": (["vibration.transmitted_force"], 100),
}


def designs(count, seed):
    random = np.random.default_rng(seed)
    columns = {
        "bucket.load": random.normal(0.8, 0.016, count),
        "containment.thickness": random.uniform(0.005, 0.03, count),
    }
    return pd.DataFrame(columns, copy=False)


def cases(name):
    """In processor time, which other work on the machine hardly changes."""
    outputs, count = WORK[name]
    extremes = [f"least({output})" for output in outputs]
    machine = load_machine(examples.path("swing-bucket"))
    settings = [{"operation.speed": speed} for speed in SPEEDS]
    study = {
        "format": 1,
        "machine": machine,
        "case": [{"name": f"run{index}", "set": each} for index, each in enumerate(settings)],
        "monte_carlo": {"outputs": ["least(life.cycles)"]},
    }
    together = load_study(study).machine
    alone = [machine.replace(each) for each in settings]
    of_all = []
    of_one = []
    difference = 0.0
    for seed in range(REPEATS):
        table = designs(count, seed)
        start = time.process_time()
        found = evaluate(together, table, extremes)[extremes].to_numpy()
        middle = time.process_time()
        each = [evaluate(own, table, outputs)[outputs].to_numpy() for own in alone]
        of_one.append((time.process_time() - middle) / len(alone))
        of_all.append(middle - start)
        difference = np.maximum(difference, abs(found / np.min(each, axis=0) - 1).max())
    ours = float(np.median(of_all))
    theirs = float(np.median(of_one))
    title = f"{len(SPEEDS)} cases of {' and '.join(outputs)}, {count:,} designs"
    goal = Goal(1.1 * len(SPEEDS), limit=1.6 * len(SPEEDS), lower_is_better=True)
    return Row(title, f"{two_times(ours, theirs)} for one", ours / theirs, goal, float(difference))


ROWS = {f"cases-{name}": partial(cases, name) for name in WORK}
