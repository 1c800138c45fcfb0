"""How often the 95 % intervals of `effects.csv` hold the exact effects, over many seeds.

Run it with `python -m benchmarks.effect_coverage [SEEDS [PROBLEM ...]]`.
"""

import sys
from typing import Any

import numpy as np

from benchmarks.effect_problems import PROBLEMS, Problem
from spinward import load_study, run_study

_KEYS = ("elasticity", "scatter_elasticity", "halved_scatter")


def _exact(problem: Problem, output: str) -> np.ndarray:
    """Of shape (inputs, keys)."""
    return np.array(
        [
            [*problem.elasticities(output, name), problem.changed(output, name, std=0.5)]
            for name in problem.moments
        ]
    )


def _intervals(problem: Problem, outputs: list[str], seed: int, **keys: Any) -> np.ndarray:
    """Of shape (outputs, inputs, keys, 2), and NaN for an effect that is not given."""
    study = load_study(problem.document(outputs, seed, **keys), problem.solver)
    found = run_study(study, jobs=1).summary["sensitivity"]["effects"]["outputs"]
    intervals = np.full((len(outputs), len(problem.moments), len(_KEYS), 2), np.nan)
    for index in np.ndindex(intervals.shape[:3]):
        inputs = found[outputs[index[0]]]["inputs"]
        effect = inputs[list(problem.moments)[index[1]]][_KEYS[index[2]]]
        if effect:
            intervals[index] = effect["low"], effect["high"]
    return intervals


def _report(
    title: str, problem: Problem, outputs: list[str], seeds: int, **keys: Any
) -> np.ndarray:
    """Print a row for each output. Returns how many intervals held, and how many there were."""
    runs = np.array([_intervals(problem, outputs, seed, **keys) for seed in range(seeds)])
    totals = np.zeros((2, len(_KEYS)))
    for position, output in enumerate(outputs):
        exact = _exact(problem, output)
        low, high = np.moveaxis(runs[:, position], -1, 0)
        rounding = 1e-7 * np.maximum(abs(exact), [1, 1, 0])
        held = ((low <= exact + rounding) & (exact - rounding <= high)).sum(axis=(0, 1))
        given = np.isfinite(low).sum(axis=(0, 1))
        totals += [held, given]
        # The width is that of the largest effect of its column.
        largest = abs(exact).argmax(axis=0), range(len(_KEYS))
        widths = np.median(high - low, axis=0)[largest] / 2 / abs(exact[largest]).clip(1e-300)
        cells = [
            f"{hits / max(count, 1):5.0%} ±{width:6.1%}"
            if width < 9
            else f"{hits / max(count, 1):5.0%}{'':8}"
            for hits, count, width in zip(held, given, widths, strict=True)
        ]
        for column in np.flatnonzero(given == 0):
            cells[column] = f"{'none given':>13}"
        print(f"{title:30} {output:28}", *cells, flush=True)
    return totals


def main() -> None:
    """Print the share of intervals that hold, and their usual half width."""
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    print(f"{'':59}", *(f"{key[:13]:>13}" for key in _KEYS))
    usual = np.zeros((2, len(_KEYS)))
    screening = np.zeros((2, len(_KEYS)))
    for title in sys.argv[2:] or PROBLEMS:
        problem = PROBLEMS[title]
        usual += _report(title, problem, list(problem.exact), seeds)
        if "y" in problem.exact:
            screening += _report(f"{title}, Morris", problem, ["y"], seeds, method="morris")
    for title, (held, given) in {"All, by default": usual, "All, by Morris": screening}.items():
        print(f"{title:59}", *(f"{share:13.1%}" for share in held / given.clip(1)))


if __name__ == "__main__":
    main()
