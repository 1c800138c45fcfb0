"""How near the searches and the sensitivity indices come to known answers, over several seeds.

python -m benchmarks.searches [SEEDS]
"""

import sys

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import norm

from benchmarks import search_problems as problems
from benchmarks.running import run

# Distances from a design, in standard deviations.
SCAN_RADIUS = 8
SCAN_STEP = 0.1
NEVER_FAILS = 40
BISECTIONS = 19


def exact_probabilities(design, std, rays=20_000):
    """The probability of each limit state of the two-variable problem, by directional integration.

    In two dimensions, the probability beyond a radius r is exp(−r²/2).
    """
    angles = (np.arange(rays) + 0.5) * 2 * np.pi / rays
    probabilities = []
    for name in ("g1", "g2", "g3"):
        radius = distance_to_failure(design, std, name, angles)
        probabilities.append(np.exp(-(radius**2) / 2).mean())
    return np.array(probabilities)


def distance_to_failure(design, std, limit_state, angles):
    """The radius of the first failure along each ray: by a scan inwards, and then bisection."""

    def fails(radius):
        x1 = design["x1"] + std * radius * np.cos(angles)
        x2 = design["x2"] + std * radius * np.sin(angles)
        return problems.two_variable(pd.DataFrame({"x1": x1, "x2": x2}))[limit_state] <= 0

    first_failure = np.full(len(angles), np.inf)
    for radius in np.arange(SCAN_RADIUS, 0, -SCAN_STEP):
        first_failure[fails(radius)] = radius
    step = SCAN_STEP / 2
    radius = np.where(np.isfinite(first_failure), first_failure - step, NEVER_FAILS)
    for _ in range(BISECTIONS):
        step /= 2
        radius += np.where(fails(radius), -step, step)
    return radius


def chance_constraint_errors(std, reliability_index, seed):
    """The excess cost in %, the largest exact probability over its limit, and designs rejected."""
    study = problems.two_variable_study(std, reliability_index)
    results = run(problems.two_variable, study, seed=seed)
    design = results.recommended
    excess_cost = (design["x1"] + design["x2"]) / problems.OPTIMA[std, reliability_index] - 1
    share_of_limit = exact_probabilities(design, std).max() / norm.sf(reliability_index)
    return [100 * excess_cost, share_of_limit, results.summary["optimize"]["infeasible_on_check"]]


def hypervolume_percent(name, algorithm, seed):
    study = problems.front_study(name, algorithm=algorithm)
    results = run(problems.FRONTS[name].model, study, seed=seed)
    return [100 * problems.hypervolume_share(name, results.pareto)]


def largest_index_error(name, seed):
    problem = problems.INDICES[name]
    study = {"uncertain": problem.uncertain, "sensitivity": {"outputs": ["y"]}}
    indices = run(problem.model, study, seed=seed).sensitivity[["S1", "ST"]].to_numpy()
    exact = np.column_stack([problem.first_order, problem.total])
    return [abs(indices - exact).max()]


def print_ranges(title, seeds, function, *arguments):
    """The least and the greatest, over the seeds, of each figure that the function returns."""
    calls = (delayed(function)(*arguments, seed) for seed in range(1, seeds + 1))
    figures = np.array(Parallel(n_jobs=-1)(calls))
    ranges = [f"{column.min():9.4g} to {column.max():<9.4g}" for column in figures.T]
    print(f"  {title:24}", *ranges, flush=True)


def main(seeds=10):
    print("Largest error of any Sobol' index")
    for name in problems.INDICES:
        print_ranges(name, seeds, largest_index_error, name)
    print("Hypervolume, in % of the true front's")
    for name in problems.FRONTS:
        for algorithm in ("nsga2", "nsga3", "sms-emoa"):
            print_ranges(f"{name}, {algorithm}", seeds, hypervolume_percent, name, algorithm)
    print("Cost above the optimum in %; largest exact probability over its limit; designs rejected")
    for std, index in problems.OPTIMA:
        print_ranges(f"std {std}, index {index}", seeds, chance_constraint_errors, std, index)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
