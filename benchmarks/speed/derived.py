"""A derived output through `evaluate`, beside the outputs that it uses."""

import time
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import two_times
from spinward import evaluate, examples, load_study

SAMPLES = 1_000_000
REPEATS = 15
# Each expression, the outputs in it, and the same arithmetic in Python.
EXPRESSIONS = {
    "per_kg": (
        "containment.energy / (containment.mass + 2 kg)",
        ["containment.energy", "containment.mass"],
        lambda energy, mass: energy / (mass + 2),
    ),
    "merit": (
        "log10(max(life.cycles, 1)) * sqrt(containment.margin)",
        ["life.cycles", "containment.margin"],
        lambda life, margin: np.log10(np.maximum(life, 1)) * np.sqrt(margin),
    ),
}


def designs(seed):
    random = np.random.default_rng(seed)
    columns = {
        "operation.speed": random.uniform(400, 500, SAMPLES),
        "bucket.load": random.normal(0.8, 0.016, SAMPLES),
        "containment.thickness": random.uniform(0.005, 0.03, SAMPLES),
    }
    return pd.DataFrame(columns, copy=False)


def derived(name):
    """In processor time, which other work on the machine hardly changes."""
    text, used, by_hand = EXPRESSIONS[name]
    study = {
        "format": 1,
        "machine": str(examples.path("swing-bucket")),
        "derived": {name: text},
        "monte_carlo": {"outputs": ["life.cycles"]},
    }
    machine = load_study(study).machine
    seconds = {"derived": [], "used": []}
    difference = 0.0
    for seed in range(REPEATS):
        table = designs(seed)
        found = {}
        for side, outputs in (("derived", [name]), ("used", used))[:: (-1) ** seed]:
            start = time.process_time()
            found[side] = evaluate(machine, table, outputs)
            seconds[side].append(time.process_time() - start)
        known = by_hand(*(found["used"][output].to_numpy() for output in used))
        error = abs(found["derived"][name].to_numpy() - known).max() / abs(known).max()
        difference = np.maximum(difference, error)
    ours, theirs = (float(np.median(times)) for times in seconds.values())
    detail = f"{two_times(ours, theirs)} for the outputs that it uses"
    goal = Goal(1.1, limit=1.6, lower_is_better=True)
    return Row(f"A million of {text}", detail, ours / theirs, goal, float(difference))


ROWS = {f"derived-{name}": partial(derived, name) for name in EXPRESSIONS}
