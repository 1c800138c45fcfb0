"""A sensitivity study with its effects, beside the same study without them."""

import time
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import two_times
from spinward import examples, load_study, run_study

UNCERTAIN = {
    "operation.speed": {"distribution": "normal", "cov": 0.005},
    "mounts.stiffness": {"distribution": "lognormal", "cov": 0.15},
    "bucket.load": {"distribution": "normal", "cov": 0.02},
    "bucket.load_mismatch": {"distribution": "uniform", "min": "0 g", "max": "10 g"},
    "containment.model_factor": {"distribution": "lognormal", "cov": 0.15},
}
# The outputs, the method, and how often each side is timed.
STUDIES = {
    "cheap": (["life.cycles", "containment.margin"], "sobol", 9),
    "costly": (["vibration.peak_displacement"], "sobol", 3),
    "morris": (["vibration.peak_displacement"], "morris", 9),
    "pawn": (["vibration.peak_displacement"], "pawn", 5),
}


def effects(name):
    """In processor time, on one worker, without start-up or a report, which would dilute it."""
    outputs, method, repeats = STUDIES[name]
    seconds = {True: [], False: []}
    indices = {}
    for seed in range(repeats):
        for has_effects in (True, False)[:: (-1) ** seed]:
            document = {
                "format": 1,
                "machine": str(examples.path("swing-bucket")),
                "seed": seed,
                "uncertain": UNCERTAIN,
                "sensitivity": {"outputs": outputs, "method": method, "effects": has_effects},
            }
            study = load_study(document)
            start = time.process_time()
            indices[has_effects] = run_study(study, jobs=1).sensitivity
            seconds[has_effects].append(time.process_time() - start)
        pd.testing.assert_frame_equal(indices[True], indices[False])
    ours, theirs = (float(np.median(times)) for times in seconds.values())
    detail = f"{two_times(ours, theirs)} without them"
    goal = Goal(1.5, limit=2.2, lower_is_better=True)
    return Row(f"Effects on {' and '.join(outputs)}, by {method}", detail, ours / theirs, goal)


ROWS = {f"effects-{name}": partial(effects, name) for name in STUDIES}
