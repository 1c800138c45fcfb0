"""A run-up in a batch through `evaluate`, beside the separation margin of the same designs."""

import time

import numpy as np

from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import two_times
from spinward import evaluate, examples, load_machine

DESIGNS = 200
REPEATS = 9
PEAK = "run_up.peak_displacement"


def run_up():
    """In processor time. The answers in the batch are compared with those of designs alone."""
    machine = load_machine(examples.path("swing-bucket"))
    seconds = {"separation.margin": [], PEAK: []}
    difference = 0.0
    for seed in range(REPEATS):
        stiffness = np.random.default_rng(seed).uniform(8e4, 2e5, DESIGNS)
        found = {}
        for name, times in seconds.items():
            start = time.process_time()
            found[name] = evaluate(machine, {"mounts.stiffness": stiffness}, [name])[name]
            times.append((time.process_time() - start) / DESIGNS)
        alone = evaluate(machine, {"mounts.stiffness": stiffness[:1]}, [PEAK])[PEAK]
        difference = np.maximum(difference, abs(found[PEAK].iloc[0] / alone.iloc[0] - 1))
    margin, peak = (float(np.median(times)) for times in seconds.values())
    detail = f"{two_times(peak, margin)} for the separation margin"
    goal = Goal(50, limit=65, lower_is_better=True)
    return Row(f"A run-up, in a batch of {DESIGNS}", detail, peak / margin, goal, float(difference))


ROWS = {"run-up": run_up}
