"""A constrained multi-objective search: pymoo's NSGA-II, driven by ask and tell."""

from collections.abc import Callable

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.problems.static import StaticProblem
from scipy.stats import qmc

from spinward.arrays import Floats
from spinward.optimize.front import front, spread

Judge = Callable[[Floats], tuple[Floats, Floats]]
"""Points of the unit cube, (designs, variables), to costs, (designs, objectives), and violations.

A violation is 0 for a feasible design and positive otherwise. NaN in either marks a failed design.
"""

# Worse than any design that could be solved, but finite: NaN can take over a whole front.
FAILED = 1e12
# The most designs in the archive, in populations.
_ARCHIVE = 20


def search(
    judge: Judge, start: Floats, objectives: int, population: int, generations: int, seed: int
) -> Floats:
    """At most `population` points: the best of all that were tried, then some of the last ones.

    The first generation is a Latin hypercube with the point `start` in it. NSGA-II forgets good
    designs to keep its population spread, and may later hold worse ones, so an archive keeps them.
    """
    random = np.random.default_rng(seed)
    first = qmc.LatinHypercube(len(start), rng=random).random(population)
    first[0] = start
    problem = Problem(n_var=len(start), n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
    algorithm = NSGA2(pop_size=population, sampling=first)
    algorithm.setup(problem, termination=NoTermination(), seed=int(random.integers(1, 2**31)))
    best, best_costs = np.empty((0, len(start))), np.empty((0, objectives))
    for _ in range(generations):
        offspring = algorithm.ask()
        if offspring is None:  # Every child repeats a parent: the search has converged.
            break
        points = offspring.get("X")
        costs, violation = judge(points)
        if costs.shape != (len(points), objectives):
            raise ValueError(f"Costs of shape {costs.shape}, for {len(points)} designs.")
        costs, violation = finite(costs, violation)
        best = np.concatenate([best, points[violation == 0]])
        best_costs = np.concatenate([best_costs, costs[violation == 0]])
        kept = front(best_costs, np.zeros(len(best)))
        if len(kept) > _ARCHIVE * population:
            kept = kept[spread(best_costs[kept], _ARCHIVE * population // 2)]
        best, best_costs = best[kept], best_costs[kept]
        # pymoo can break a tie of violations with unseeded random numbers, so leave it none.
        violation = violation * (1 + 1e-6 * random.random(len(points)))
        Evaluator().eval(StaticProblem(problem, F=costs, G=violation[:, None]), offspring)
        algorithm.tell(infills=offspring)
    found = np.concatenate([best[spread(best_costs, population)], algorithm.pop.get("X")])
    distinct = np.sort(np.unique(found, axis=0, return_index=True)[1])
    return np.asarray(found[distinct[:population]])


def finite(costs: Floats, violation: Floats) -> tuple[Floats, Floats]:
    """The same, with every design that has a NaN or an infinite cost made the least feasible."""
    failed = ~np.isfinite(costs).all(axis=1) | np.isnan(violation)
    violation = np.where(failed, FAILED, np.minimum(violation, FAILED / 2))
    return np.where(failed[:, None], 0.0, costs), violation
