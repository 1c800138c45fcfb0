"""The stability margin with rotating damping, beside the separation margin without any."""

import time

import numpy as np

from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import two_times
from spinward import evaluate, examples, load_machine

DESIGNS = 1000
REPEATS = 7
MARGIN = "stability.margin"
DAMPING = {"shaft.motor.rotating_damping": "0.0002 s", "shaft.neck.rotating_damping": "0.0002 s"}
# So many designs of each batch are solved again by the dense sweep.
COMPARED = 5


def designs(seed):
    """They turn unstable within twice the top speed, and one in seven below it."""
    random = np.random.default_rng(seed)
    return {
        "mounts.stiffness": random.uniform(6e4, 3e5, DESIGNS),
        "mounts.tilt_stiffness": random.uniform(1e3, 5e3, DESIGNS),
        "mounts.loss_factor": random.uniform(0.03, 0.2, DESIGNS),
    }


def rotating_damping():
    """In processor time. A hair of anisotropy sends a design to the dense sweep."""
    plain = load_machine(examples.path("swing-bucket"))
    damped = plain.replace(DAMPING)
    seconds = {"separation.margin": [], MARGIN: []}
    difference = 0.0
    for seed in range(REPEATS):
        columns = designs(seed)
        for machine, (name, times) in zip((plain, damped), seconds.items(), strict=True):
            start = time.process_time()
            found = evaluate(machine, columns, [name])[name].to_numpy()
            times.append((time.process_time() - start) / DESIGNS)
        few = {path: column[:COMPARED] for path, column in columns.items()}
        few["mounts.stiffness_yy"] = few["mounts.stiffness"] * (1 + 1e-9)
        swept = evaluate(damped, few, [MARGIN])[MARGIN].to_numpy()
        difference = np.maximum(difference, abs((1 + found[:COMPARED]) / (1 + swept) - 1).max())
    theirs, ours = (float(np.median(times)) for times in seconds.values())
    detail = f"{two_times(ours, theirs)} for the separation margin without it"
    goal = Goal(20, limit=20, lower_is_better=True)
    work = f"The stability margin with rotating damping, in a batch of {DESIGNS:,}"
    return Row(work, detail, ours / theirs, goal, float(difference))


ROWS = {"rotating-damping": rotating_damping}
