"""Whole processes, from their start to their end."""

import filecmp
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from joblib import cpu_count

from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import timed, timed_in_turn, two_times
from spinward import examples

MACHINE = examples.path("swing-bucket")
STUDY = """
format = 1
machine = "swing-bucket.toml"
[uncertain]
"operation.speed" = { distribution = "normal", cov = 0.005 }
"mounts.stiffness" = { distribution = "lognormal", cov = 0.15 }
"bucket.load" = { distribution = "normal", cov = 0.02 }
[monte_carlo]
outputs = ["life.cycles", "vibration.peak_displacement"]
samples = 400_000
"""
RUN = """
import sys, time
import spinward, spinward.reports.page, spinward.studies.run, spinward.studies.monte_carlo.run
study, start = spinward.load_study("study.toml"), time.perf_counter()
spinward.run_study(study, "".join(sys.argv[1:]), jobs=int(sys.argv[1]))
print(time.perf_counter() - start)
"""


def python(*arguments, folder=None):
    """With the threads and the compiled modules that a user would have."""
    unset = ("_NUM_THREADS", "PYTHONDONTWRITEBYTECODE")
    plain = {name: value for name, value in os.environ.items() if not name.endswith(unset)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=plain, capture_output=True, check=True).stdout


spinward = partial(python, "-m", "spinward")


def start(goal, *arguments):
    both = [lambda _: spinward(*arguments), lambda _: python("-c", "import numpy")]
    (ours, _), (theirs, _) = timed_in_turn(both, range(15))
    detail = f"{two_times(ours, theirs)} to import NumPy"
    return Row(f"spinward {arguments[0]}", detail, ours / theirs, goal)


def workers():
    """From the call of `run_study` to its return, with the workers' start and the report."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        examples.copy("swing-bucket", folder)
        (folder / "study.toml").write_text(STUDY)
        turns = [[python("-c", RUN, jobs, turn, folder=folder) for jobs in "12"] for turn in "abc"]
        same = filecmp.cmp(*(folder / out / "samples.parquet" for out in ("1a", "2a")), False)
    one, two = np.median(np.array(turns, float), axis=0)
    detail = f"{two_times(two, one)} on one"
    # A second worker can gain nothing on a single core.
    goal = Goal(1.8, limit=1.2 if cpu_count() > 1 else 0.5)
    return Row("Monte Carlo on two workers", detail, one / two, goal, 0 if same else np.inf)


def demo():
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = timed(lambda out: spinward("demo", "--out", out, folder=folder), "abc")
    # Seconds depend on the machine, so the limit is a multiple of a time from the same run.
    numpy_seconds, _ = timed(lambda _: python("-c", "import numpy"), range(15))
    goal = Goal(30, limit=max(30, 400 * numpy_seconds), lower_is_better=True)
    return Row("spinward demo, seconds", f"On {cpu_count()} cores", seconds, goal)


ROWS = {
    "workers": workers,
    "demo": demo,
    "help": partial(start, Goal(2, limit=2, lower_is_better=True), "--help"),
    "analyze": partial(start, Goal(8, limit=10, lower_is_better=True), "analyze", MACHINE),
}
