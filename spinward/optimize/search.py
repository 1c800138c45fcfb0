"""A constrained search for one objective or many, driven by ask and tell."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.problems.static import StaticProblem
from scipy.stats import qmc

from spinward.arrays import Floats, chunks
from spinward.optimize import algorithms
from spinward.optimize.design_space import Axis, every_point, snapped
from spinward.optimize.pareto import front, spread

Judge = Callable[[Floats], tuple[Floats, Floats]]
"""Points of the unit cube, (designs, variables), to costs, (designs, objectives), and violations.

A violation is 0 for a feasible design and positive otherwise. NaN in either marks a failed design.
"""

# Worse than any design that could be solved, but finite: NaN can take over a whole front.
FAILED = 1e12
# The most designs in the archive, in populations.
_ARCHIVE = 20


def search(
    judge: Judge,
    start: Floats,
    objectives: int,
    population: int,
    generations: int,
    seed: int,
    *,
    axes: Sequence[Axis] = (),
    algorithm: str = "auto",
    watch: Callable[[Floats], bool] = lambda _: False,
) -> Floats:
    """At most `population` points: the best of all that were tried, then some of the last ones.

    The first generation is a Latin hypercube with `start`, one point or several, in it. Where
    there are no more designs than the search may try, it tries them all. After each generation,
    `watch` gets the costs of the front so far, and stops an evolution by returning True.

    The algorithms forget good designs to keep their population spread, so an archive keeps them.
    """
    start, random = np.atleast_2d(start), np.random.default_rng(seed)
    axes, archive = axes or [Axis()] * start.shape[1], _Archive(judge, objectives, population)
    if (everything := every_point(axes, population * generations)) is not None:
        missed = []
        for rows in chunks(len(everything), population):
            missed.append(archive.judge(everything[rows])[1])
            watch(archive.costs)
        best, last = archive.thinned(), everything[np.concatenate(missed).argsort(kind="stable")]
    else:
        first = qmc.LatinHypercube(len(axes), rng=random).random(population)
        first[: len(start)] = start
        name = algorithms.suited(algorithm, objectives)
        evolution = algorithms.build(name, objectives, snapped(first, axes), axes)
        problem = Problem(n_var=len(axes), n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        evolution.setup(problem, termination=NoTermination(), seed=int(random.integers(1, 2**31)))
        for _ in range(generations):
            if (offspring := evolution.ask()) is None:  # Every child repeats a parent.
                break
            costs, violation = archive.judge(offspring.get("X"))
            # pymoo can break a tie of violations with unseeded random numbers, so leave it none.
            violation = violation * (1 + 1e-6 * random.random(len(costs)))
            Evaluator().eval(StaticProblem(problem, F=costs, G=violation[:, None]), offspring)
            with np.errstate(all="ignore"):  # It scales by ranges that can be 0.
                evolution.tell(infills=offspring)
            if watch(archive.costs):
                break
        last, costs, violation = evolution.pop.get("X", "F", "G")
        # With many objectives hardly any design is beaten, and the most isolated are the worst.
        many = objectives > 3 and (violation <= 0).all()
        best = archive.as_good_as(costs) if many else archive.thinned()
    found = np.array([*best, *last])
    distinct = np.sort(np.unique(found, axis=0, return_index=True)[1])
    return np.asarray(found[distinct[:population]])


class _Archive:
    """The feasible designs that none of those judged so far beats."""

    def __init__(self, judge: Judge, objectives: int, population: int) -> None:
        self._judge, self._population, self._points = judge, population, list[Floats]()
        self.costs = np.empty((0, objectives))

    def judge(self, points: Floats) -> tuple[Floats, Floats]:
        costs, violation = self._judge(points)
        if costs.shape != (len(points), self.costs.shape[1]):
            raise ValueError(f"Costs of shape {costs.shape}, for {len(points)} designs.")
        costs, violation = finite(costs, violation)
        known = [*self._points, *points[violation == 0]]
        every = np.concatenate([self.costs, costs[violation == 0]])
        kept = front(every, np.zeros(len(every)))
        if len(kept) > _ARCHIVE * self._population:
            kept = kept[spread(every[kept], _ARCHIVE * self._population // 2)]
        self._points, self.costs = [known[row] for row in kept], every[kept]
        return costs, violation

    def thinned(self) -> Iterator[Floats]:
        return (self._points[row] for row in spread(self.costs, self._population))

    def as_good_as(self, costs: Floats) -> Iterator[Floats]:
        """The best design in each cost, and then one that matches or beats each row."""
        rows = [(self.costs <= each).all(axis=1).argmax() for each in costs]
        return (self._points[row] for row in (*self.costs.argmin(axis=0), *rows))


def finite(costs: Floats, violation: Floats) -> tuple[Floats, Floats]:
    """The same, with every design that has a NaN or an infinite cost made the least feasible."""
    failed = ~np.isfinite(costs).all(axis=1) | np.isnan(violation)
    violation = np.where(failed, FAILED, np.minimum(violation, FAILED / 2))
    return np.where(failed[:, None], 0.0, costs), violation
