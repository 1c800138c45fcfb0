"""Life and containment through `evaluate`, beside the same formulas written out in NumPy."""

import numpy as np
import pandas as pd

from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import timed_in_turn, two_times
from spinward import evaluate, examples, load_machine

SAMPLES = 1_000_000
OUTPUTS = ["life.cycles", "containment.margin"]


def samples(seed):
    random = np.random.default_rng(seed)
    return {
        "operation.speed": 4700 * np.pi / 30 * random.normal(1, 0.005, SAMPLES),
        "bucket.load": random.normal(0.8, 0.016, SAMPLES),
        "bucket.concentration": random.normal(4.74, 0.19, SAMPLES),
        "containment.model_factor": random.lognormal(0, 0.15, SAMPLES),
        "bucket.creep_fatigue_score": random.normal(size=SAMPLES),
        "bucket.fatigue_score": random.normal(size=SAMPLES),
    }


def bare(columns):
    """The swing-bucket example, as the manual's theory has it, with no check of any kind."""
    speed, load, kt, factor, creep_score, fatigue_score = columns.values()
    young, strength, hardening = 70175e6, 447e6, 0.0672
    nominal = (speed / (4700 * np.pi / 30)) ** 2 * (29.77e6 + 86.41e6 / 0.8 * load)
    ratio = nominal / strength
    excess = np.log(np.maximum(kt * ratio, 1))
    strain = (2 - 0.5 * (1 - hardening) * (1 - ratio + 1 / kt)) * excess / (1 + hardening)
    log_stress = np.log(kt * nominal) + hardening * strain - excess

    m, n = 19.2, 14.7
    power = 2 * m + n
    seconds = 120 + 10 / (power + 1)
    constant = np.log(3600 / seconds / (power + 1)) + m * np.log(2 * young * 1.53e6)
    creep = constant + n * np.log(646e6) - power * log_stress + np.log(3) / 2 * creep_score

    total = log_stress + np.log(kt * nominal / (2 * young))
    a, b, p, q = np.log(1466e6**2 / young) - total, np.log(1466e6 * 0.262) - total, 0.286, 0.762
    x, step = np.minimum(-a / p, -b / q), np.ones(1)
    while step.max() > 1e-5:
        first = a + p * x
        ratio = np.exp(b + q * x - first)
        step = (first + np.log(1 + ratio)) * (1 + ratio) / (p + q * ratio)
        x -= step
    fatigue = 0.41 * np.log(10) * fatigue_score - x - np.log(2)

    t, d, height, radius = 0.010, 0.034, 0.150, 0.220
    sri = 470e6 * d * (42.7 * t**2 + min(height, 8 * d) * t) / 10.3
    branch = min(1.312 * (t / d) ** 1.74, 0.378 * (t / d) ** 0.84)
    perforation = min(sri, 470e6 * d**3 * min(height / d, 12) ** 0.61 * branch)
    stretching = (355e6 + 470e6) / 2 * 0.035 * 0.25 * np.pi * height * t * (t + 2 * radius)
    energy = ((0.82 * 0.1357 + 0.192 * load) * speed) ** 2 / (2 * (0.82 + load))
    return np.exp(np.minimum(creep, fatigue)), factor * min(perforation, stretching) / energy


def life():
    machine = load_machine(examples.path("swing-bucket"))

    def public(columns):
        found = evaluate(machine, pd.DataFrame(columns, copy=False), OUTPUTS)
        return [found[name].to_numpy() for name in OUTPUTS]

    (ours, found), (theirs, known) = timed_in_turn([public, bare], map(samples, range(7)))
    difference = abs(np.divide(found, known) - 1).max()
    detail = f"{two_times(ours, theirs)} in bare NumPy"
    goal = Goal(1.5, limit=2.4, lower_is_better=True)
    return Row("A million lives and margins", detail, ours / theirs, goal, difference)


def margins():
    """The envelope beside the SRI formula alone, where it costs the most.

    Every sample has its own thickness, and the speeds span the range in which steel comes to plug.
    """
    machine = load_machine(examples.path("swing-bucket"))
    by_sri = machine.choosing({"containment.perforation_law": "sri"})

    def designs(seed):
        random = np.random.default_rng(seed)
        columns = {
            "operation.speed": random.uniform(400, 1100, SAMPLES),
            "bucket.load": random.normal(0.8, 0.016, SAMPLES),
            "containment.thickness": random.uniform(0.005, 0.03, SAMPLES),
            "containment.model_factor": random.lognormal(0, 0.15, SAMPLES),
        }
        return pd.DataFrame(columns, copy=False)

    both = [
        lambda table: len(evaluate(machine, table, ["containment.margin"])),
        lambda table: len(evaluate(by_sri, table, ["containment.margin"])),
    ]
    (ours, _), (theirs, _) = timed_in_turn(both, map(designs, range(15)))
    detail = f"{two_times(ours, theirs)} by the SRI formula"
    goal = Goal(2, limit=2.5, lower_is_better=True)
    return Row("A million margins by the envelope", detail, ours / theirs, goal)
