"""Constrained minimisation of one objective or many, through pymoo's ask-and-tell interface."""

from collections.abc import Callable, Sequence

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.problems.static import StaticProblem
from scipy.stats import qmc

from spinward.arrays import Floats, chunks
from spinward.optimize.algorithms import (
    MANY_OBJECTIVES,
    Algorithm,
    build_algorithm,
    select_algorithm,
)
from spinward.optimize.design_space import Axis, full_factorial, is_enumerable, snap_to_levels
from spinward.optimize.failures import penalize_failures
from spinward.optimize.pareto import pareto_front, thin_front

CostFunction = Callable[[Floats], tuple[Floats, Floats]]
"""Points of the unit cube, (designs, variables), to costs, (designs, objectives), and violations.

A violation is 0 for a feasible design and positive otherwise. NaN in either marks a failed design.
"""

GenerationCallback = Callable[[Floats], bool]
"""Gets the costs of the front so far, (designs, objectives), and returns whether to stop."""

# The most designs in the archive, in populations.
_ARCHIVE_POPULATIONS = 20
# The most by which a violation is raised, as a share of itself, to break a tie.
_TIE_BREAK = 1e-6


def minimize(
    cost_function: CostFunction,
    start: Floats,
    *,
    objective_count: int,
    population: int,
    generations: int,
    seed: int,
    axes: Sequence[Axis] = (),
    algorithm: str = "auto",
    on_generation: GenerationCallback = lambda _: False,
) -> Floats:
    """Search the unit cube for the Pareto front.

    If there are no more designs than `population` × `generations`, all are tried. Otherwise an
    evolutionary algorithm runs, from a Latin hypercube.

    Parameters
    ----------
    cost_function
        Evaluates one generation.
    start
        Points to put into the first generation, (variables,) or (designs, variables).
    objective_count
        How many costs each design has.
    population, generations
        The designs in a generation, and the most generations.
    seed
        Fixes the result.
    axes
        One for each variable. By default all are continuous.
    algorithm
        As for `select_algorithm`.
    on_generation
        Called after each generation. It can stop an evolution, but not the trial of all designs.

    Returns
    -------
    At most `population` distinct points, (designs, variables): the front of all that were tried,
    and then others from the last generation, which may be dominated or infeasible.
    """
    start = np.atleast_2d(start)
    axes = axes or [Axis()] * start.shape[1]
    archive = _Archive(cost_function, objective_count, population)

    if is_enumerable(axes, population * generations):
        candidates = _try_all_designs(archive, axes, on_generation)
    else:
        random = np.random.default_rng(seed)
        first_generation = qmc.LatinHypercube(len(axes), rng=random).random(population)
        first_generation[: len(start)] = start
        evolution = build_algorithm(
            select_algorithm(algorithm, objective_count),
            objective_count,
            snap_to_levels(first_generation, axes),
            axes,
        )
        problem = Problem(n_var=len(axes), n_obj=objective_count, n_ieq_constr=1, xl=0.0, xu=1.0)
        evolution.setup(problem, termination=NoTermination(), seed=int(random.integers(1, 2**31)))
        candidates = _evolve(evolution, archive, generations, random, on_generation)

    _, first_rows = np.unique(candidates, axis=0, return_index=True)
    return np.asarray(candidates[np.sort(first_rows)[:population]])


class _Archive:
    """Evaluates designs, and keeps the Pareto front of all so far.

    The algorithms themselves forget good designs, to keep their population spread.
    """

    def __init__(self, cost_function: CostFunction, objective_count: int, population: int) -> None:
        self._cost_function = cost_function
        self._points: list[Floats] = []
        self.objective_count = objective_count
        self.population = population
        self.costs: Floats = np.empty((0, objective_count))

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        """The finite costs and violations of some points, the best of which are kept."""
        costs, violations = self._cost_function(points)
        # pymoo would reshape a transposed array without a word.
        if costs.shape != (len(points), self.objective_count):
            raise ValueError(f"Costs of shape {costs.shape}, for {len(points)} designs.")
        costs, violations = penalize_failures(costs, violations)
        is_feasible = violations == 0
        self._add(points[is_feasible], costs[is_feasible])
        return costs, violations

    def thinned_front(self) -> list[Floats]:
        """At most a population of points, evenly spaced along the front."""
        return [self._points[row] for row in thin_front(self.costs, self.population)]

    def front_covering(self, costs: Floats) -> list[Floats]:
        """The best point in each cost, and then one that equals or dominates each row of costs."""
        rows = list(self.costs.argmin(axis=0))
        for cost in costs:
            rows.append((self.costs <= cost).all(axis=1).argmax())
        return [self._points[row] for row in rows]

    def _add(self, points: Floats, costs: Floats) -> None:
        all_points = [*self._points, *points]
        all_costs = np.concatenate([self.costs, costs])
        rows = pareto_front(all_costs, np.zeros(len(all_costs)))
        capacity = _ARCHIVE_POPULATIONS * self.population
        if len(rows) > capacity:
            rows = rows[thin_front(all_costs[rows], capacity // 2)]
        self._points = [all_points[row] for row in rows]
        self.costs = all_costs[rows]


def _try_all_designs(
    archive: _Archive, axes: Sequence[Axis], on_generation: GenerationCallback
) -> Floats:
    """The points of the front, and then all points in order of their violation."""
    points = full_factorial(axes)
    violations = np.empty(len(points))
    for rows in chunks(len(points), archive.population):
        _, violations[rows] = archive.evaluate(points[rows])
        on_generation(archive.costs)
    return np.array([*archive.thinned_front(), *points[violations.argsort(kind="stable")]])


def _evolve(
    evolution: Algorithm,
    archive: _Archive,
    generations: int,
    random: np.random.Generator,
    on_generation: GenerationCallback,
) -> Floats:
    """The points of the front, and then those of the last generation."""
    for _ in range(generations):
        offspring = evolution.ask()
        if offspring is None:  # Every child repeats a parent.
            break
        costs, violations = archive.evaluate(offspring.get("X"))
        # pymoo can break a tie of violations with unseeded random numbers, so leave it none.
        violations = violations * (1 + _TIE_BREAK * random.random(len(costs)))
        evaluated = StaticProblem(evolution.problem, F=costs, G=violations[:, None])
        Evaluator().eval(evaluated, offspring)
        with np.errstate(all="ignore"):  # pymoo scales by ranges that can be 0.
            evolution.tell(infills=offspring)
        if on_generation(archive.costs):
            break

    last_points, last_costs, last_violations = evolution.pop.get("X", "F", "G")
    if archive.objective_count >= MANY_OBJECTIVES and (last_violations <= 0).all():
        # Hardly any design is dominated then, and thinning would keep the worst, which lie apart.
        front = archive.front_covering(last_costs)
    else:
        front = archive.thinned_front()
    return np.array([*front, *last_points])
