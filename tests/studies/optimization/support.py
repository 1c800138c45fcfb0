"""Small searches with known answers."""

import numpy as np
from scipy import stats

from benchmarks import search_problems as problems
from benchmarks.running import run
from tests.support import study

THICKNESS = {"containment.thickness": {"min": "3 mm", "max": "20 mm"}}
FACTOR = {"containment.model_factor": {"distribution": "lognormal", "cov": 0.15}}
FACTOR_DISTRIBUTION = stats.lognorm(np.sqrt(np.log(1.0225)), scale=1.0225**-0.5)
STANDARD_NORMAL = {"distribution": "normal", "mean": 0, "std": 1}


def warning_text(results, code):
    """The text of the one warning that has this code."""
    (caveat,) = (caveat for caveat in results.caveats if caveat.code == code)
    return caveat.text


def lightest_shell_study(folder, require, variables=THICKNESS, uncertain=FACTOR, **more):
    plan = {"minimize": ["containment.mass"], "require": require, "population": 16}
    plan |= {"generations": 25, **more}
    return study(folder, variables=variables, uncertain=uncertain, optimize=plan)


def search_curve(shape=lambda x: (1 - x) ** 4, **plan):
    plan = {"minimize": ["x", "y"], "population": 80, "generations": 10} | plan
    tables = {"variables": {"x": {"min": 0, "max": 1}}, "optimize": plan}
    return run(lambda table: {"y": shape(table["x"]), "z": 2 * table["x"]}, tables)


def linear_margin(table):
    """It is negative with the probability Φ(−d)."""
    columns = problems.as_arrays(table)
    return {"g": columns["d"] - 0.6 * columns["a"] - 0.8 * columns["b"]}


def search_linear_margin(model=linear_margin, out=None, jobs=1, **plan):
    plan = {"minimize": ["d"], "population": 12, "generations": 20, "samples": 2048} | plan
    tables = {
        "variables": {"d": {"min": 0, "max": 8}},
        "uncertain": {"a": STANDARD_NORMAL, "b": STANDARD_NORMAL},
    }
    return run(model, tables | {"optimize": plan}, out, jobs)
