"""How far the surface through the demo's stress table is from direct solves of fresh shapes.

    python -m benchmarks.stress_surface [--shapes N] [--jobs N] [--keep FILE] [--table FILE]

It needs NGSolve. `--keep` stores the solves, so that a changed fit is judged without them.
"""

import argparse
import json
import tempfile
import tomllib
from pathlib import Path

import numpy as np
import tomli_w

from spinward import evaluate, examples, load_machine
from spinward.models.batch import Batch
from spinward.models.life.hot_spots import hot_spot_name, hot_spot_paths
from spinward.models.stress.finite_elements import solve_stress
from spinward.studies.execution.parallel import Workers

MACHINE = examples.path("shaped-bucket")
TABLE = MACHINE.with_name("shaped-bucket-stress.csv")
TOLERANCE = 0.03


def machine_with(table):
    document = tomllib.loads(MACHINE.read_text("utf-8"))
    document["bucket"]["stress_table"] = "table.csv"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "table.csv").write_bytes(table.read_bytes())
        Path(folder, "machine.toml").write_text(tomli_w.dumps(document), "utf-8")
        return load_machine(Path(folder, "machine.toml"))


def fresh_shapes(table, count):
    """Uniformly random within the table's ranges. A larger count only adds to their end."""
    low, high = np.array([table.span(path) for path in table.varied]).T
    shapes = low + (high - low) * np.random.default_rng(2024).random((count, len(low)))
    return [dict(zip(table.varied, shape.tolist(), strict=True)) for shape in shapes]


def solve(machine, shape):
    design = Batch(machine, {path: np.array([value]) for path, value in shape.items()})
    return {spot.name: spot.loaded for spot in solve_stress(design).hot_spots}


def direct_peaks(machine, shapes, workers, keep):
    solved = json.loads(keep.read_text("utf-8")) if keep and keep.exists() else {}
    missing = [shape for shape in shapes if json.dumps(shape) not in solved]
    with Workers(workers) as pool:
        results = pool.map(solve, [(machine, shape) for shape in missing])
        for shape, peaks in zip(missing, results, strict=True):
            solved[json.dumps(shape)] = peaks
            if keep:
                keep.write_text(json.dumps(solved), "utf-8")
    return [solved[json.dumps(shape)] for shape in shapes]


def print_row(name, surface, direct):
    errors = np.asarray(surface) / np.asarray(direct) - 1
    within = np.count_nonzero(abs(errors) <= TOLERANCE)
    spread = np.sqrt(np.mean(errors**2))
    print(
        f"{name:10}{within:6} of {len(errors)}{spread:9.2%}{errors.min():9.1%}{errors.max():9.1%}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapes", type=int, default=100)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--table", type=Path, default=TABLE)
    options = parser.parse_args()

    machine = machine_with(options.table)
    shapes = fresh_shapes(machine.stresses.table, options.shapes)
    direct = direct_peaks(machine, shapes, options.jobs, options.keep)
    outputs = {hot_spot_name(part): f"{part}.peak_stress" for part in hot_spot_paths(machine)}
    columns = {path: np.array([shape[path] for shape in shapes]) for path in shapes[0]}
    surface = evaluate(machine, columns, ["bucket.peak_stress", *outputs.values()])

    print(
        f"{len(machine.stresses.table)} rows.\nhot spot     within 3 %      rms   lowest  highest"
    )
    print_row("highest", surface["bucket.peak_stress"], [max(peaks.values()) for peaks in direct])
    for name, output in outputs.items():
        print_row(name, surface[output], [peaks[name] for peaks in direct])


if __name__ == "__main__":
    main()
