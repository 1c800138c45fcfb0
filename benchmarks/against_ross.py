"""Time one design evaluation of rotor b beside ROSS, on one thread, and compare the answers.

An evaluation is the build, the critical speeds of both directions, and the response at 200 speeds.
Run it with `make benchmark`, or give it the Python of an environment that has ROSS.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from spinward import load_machine
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.dynamics.analyses import Synchronous, synchronous

HERE = Path(__file__).parent
ROTOR = HERE.parent / "tests" / "data" / "rotor-b.toml"
SPEEDS, UP_TO = np.linspace(20, 4000, 200), 4000.0
BATCH, REPEATS, COMPARED, WARM_UP = 2000, 5, 12, 2
TARGET, AGREEMENT = 1000, 1e-3


def different_designs(seed: int) -> dict[str, Floats]:
    """Rotor b, with each of five inputs up to 10 % off."""
    nominal, random = Batch(load_machine(ROTOR), {}), np.random.default_rng(seed)
    paths = ["shaft.shaft.length", "shaft.shaft.diameter", "body.disc.mass"]
    paths += ["bearing.lower.stiffness", "bearing.upper.stiffness"]
    designs = {path: nominal[path] * random.uniform(0.9, 1.1, BATCH) for path in paths}
    return designs | {"bearing.upper.at": designs["shaft.shaft.length"] / 2}


def ours(designs: dict[str, Floats]) -> tuple[float, Synchronous]:
    """Seconds for each design, from the machine file on, and the answers."""
    start = time.perf_counter()
    batch = Batch(load_machine(ROTOR), designs, BATCH)
    found = synchronous(batch, UP_TO, batch["body.disc.at"], SPEEDS)
    seconds = (time.perf_counter() - start) / BATCH
    if any(found.reasons):
        sys.exit(f"A design failed: {max(found.reasons)}")
    return seconds, found


def theirs(python: str, designs: dict[str, Floats]) -> Any:
    rows = [{path: c[row] for path, c in designs.items()} for row in range(COMPARED)]
    libraries = ("OMP", "OPENBLAS", "MKL", "NUMBA")
    environment = os.environ | {f"{name}_NUM_THREADS": "1" for name in libraries}
    with tempfile.TemporaryDirectory() as folder:
        job, answers = Path(folder, "job.json"), Path(folder, "answers.json")
        job.write_text(json.dumps({"designs": rows, "speeds": SPEEDS.tolist()}))
        command = [python, str(HERE / "ross_side.py"), str(job), str(answers)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"ROSS failed:\n{done.stderr}")
        return json.loads(answers.read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the Python of an environment with ross-rotordynamics 3.1")
    ross = theirs(parser.parse_args().python, different_designs(0))
    with threadpool_limits(1):
        runs = [ours(different_designs(seed)) for seed in range(REPEATS)]

    found, criticals, response = runs[0][1], [], []
    for row, answer in enumerate(ross["answers"]):
        roots = found.criticals[row]
        criticals.append(abs(roots[np.isfinite(roots)].imag) / answer["criticals"] - 1)
        response.append(found.x[row] / (answer["real"] + 1j * np.array(answer["imag"])) - 1)
    errors = np.abs(criticals).max(), np.abs(response).max()
    # ROSS compiles on its first calls, which is not held against it.
    their_time = np.median([answer["seconds"] for answer in ross["answers"][WARM_UP:]])
    our_time = np.median([seconds for seconds, _ in runs])

    print(f"{platform.machine()}, one thread")
    print(f"ROSS {ross['version']}: {1e3 * their_time:.0f} ms a design, the median")
    print(f"Spinward: {1e6 * our_time:.0f} us a design, median of {REPEATS} batches of {BATCH}")
    print(f"Ratio: {their_time / our_time:.0f} (target {TARGET})")
    print("Largest difference: {:.1e} in a critical speed, {:.1e} in a response".format(*errors))
    if not all(error <= AGREEMENT for error in errors) or their_time < TARGET * our_time:
        sys.exit("The answers differ, or the target is missed.")


if __name__ == "__main__":
    main()
