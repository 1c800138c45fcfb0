"""The search of `[optimize]`, in stages, each of which finds the failure regions anew."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spinward.arrays import Floats
from spinward.models.stress.source import with_allowance
from spinward.optimize.convergence import has_converged, hypervolumes
from spinward.optimize.design_space import is_enumerable
from spinward.optimize.pareto import thin_front
from spinward.optimize.search import minimize
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.chance_constraints import importance_sample
from spinward.studies.optimization.costs import Population, constraint_violations
from spinward.studies.optimization.measurement import (
    Progress,
    measure_designs,
    no_progress,
    search_samples,
)
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.optimization.summary import StopReason
from spinward.studies.problem.design_variables import at_points, design_at
from spinward.studies.problem.statistics import CommonSample
from spinward.studies.problem.study import Study
from spinward.studies.uncertainty.random_samples import random_stream, unit_cube_points

MAX_PILOT_DESIGNS = 8
_MIN_PILOT_DESIGNS = 3
# The share of the generations that has passed at the end of each stage.
_STAGE_ENDS = (0.05, 0.2, 0.5, 1.0)
# A search presses against its constraints, so they must hold by so many standard errors.
_STANDARD_ERRORS = 1.0


@dataclass(frozen=True)
class _Generation:
    """The state after one generation. `stage` counts from 1."""

    stage: int
    evaluations: int
    front_costs: Floats


class StagedSearch:
    """Runs the stages of a search, and records what the results say of it.

    Within a stage, every design's statistics come from the same common random numbers. A search
    without probabilities has one stage.

    Attributes
    ----------
    evaluations, failed_evaluations
        How many designs were tried, and how many of those could not be evaluated.
    last_failure
        Why one of those failed.
    stop_reason
        Why the latest stage ended.
    """

    def __init__(self, study: Study, plan: OptimizationPlan, workers: Workers) -> None:
        self.study = study
        self.plan = plan
        self.workers = workers
        self.evaluations = 0
        self.failed_evaluations = 0
        self.last_failure = ""
        self.stop_reason: StopReason = "generations"
        self._axes = [variable.axis for variable in study.variables.values()]
        self._searched = replace(
            study, machine=with_allowance(study.machine, plan.stress_allowance)
        )
        self._stage = 0
        self._samples: list[CommonSample] = []
        self._generations: list[_Generation] = []
        self._excluded_points: set[bytes] = set()
        self._solved_costs: list[Floats] = []
        self._solved_violations: list[Floats] = []

    def run(self) -> Population:
        """Run all stages, from the machine as it is, and return the final population."""
        table = self.plan.table
        pilots = first_pilot_points(self.study)
        start = pilots[:1]

        progress = self.workers.progress_bar("Searching", table.population * table.generations)
        for generations in self._stage_lengths():
            self._solved_costs.clear()
            self._solved_violations.clear()
            planned_evaluations = self.evaluations + table.population * generations
            population = self.run_stage(start, pilots, generations, _STANDARD_ERRORS, progress)
            progress(max(planned_evaluations - self.evaluations, 0))
            start = population.points
            pilots = _pilot_points(population)
        return population

    def run_stage(
        self,
        start: Floats,
        pilots: Floats,
        generations: int,
        standard_errors: float,
        progress: Progress,
    ) -> Population:
        """Draw new common random numbers, and search on them.

        Parameters
        ----------
        start
            Points of the unit cube for the first generation, (designs, variables).
        pilots
            Points whose failure regions place the importance samples, (designs, variables).
        generations
            The most that the stage may take.
        standard_errors
            By how many a constraint on a statistic must hold.

        Returns
        -------
        The stage's front, filled up to a population from its last generation.
        """
        table = self.plan.table
        self._samples = common_samples(
            self.study, self.plan, pilots, self._stage, standard_errors, self.workers
        )
        points = minimize(
            lambda points: self._evaluate_generation(points, progress),
            start,
            objective_count=len(self.plan.objectives),
            population=table.population,
            generations=generations,
            seed=int(random_stream(self.study.seed, "search", self._stage).integers(2**31)),
            axes=self._axes,
            algorithm=table.algorithm,
            on_generation=self._record_generation,
        )
        if is_enumerable(self._axes, table.population * generations):
            self.stop_reason = "exhausted"
        self._stage += 1
        return self.evaluate(points)

    def evaluate(self, points: Floats, progress: Progress = no_progress) -> Population:
        """The designs at `points`, (designs, variables), on the latest stage's random numbers."""
        designs = at_points(self.study.variables, points)
        outputs = self.plan.measurement.nominal_outputs
        measured = measure_designs(
            self._searched, designs, outputs, self._samples, self.workers, progress
        )
        population = Population.from_estimates(self.plan, points, measured)
        is_excluded = np.array([point.tobytes() in self._excluded_points for point in points])
        population.violations[is_excluded] += 1
        return population

    def exclude(self, points: Floats) -> None:
        """Count these points as infeasible from here on, whatever the search's estimates say."""
        self._excluded_points.update(point.tobytes() for point in points)

    def solved_designs(self) -> tuple[Floats, Floats]:
        """The designs that were solved in the last stage of `run`, and in any later one.

        Returns
        -------
        Their costs, (designs, objectives), and their violations, (designs, constraints).
        """
        return np.vstack(self._solved_costs), np.vstack(self._solved_violations)

    def convergence_table(self) -> pd.DataFrame:
        """A row for each generation, with the hypervolume of the front so far."""
        fronts = [generation.front_costs for generation in self._generations]
        last_front = next((front for front in reversed(fronts) if len(front)), fronts[-1])
        return pd.DataFrame(
            {
                "generation": np.arange(1, len(fronts) + 1),
                "stage": [generation.stage for generation in self._generations],
                "evaluations": [generation.evaluations for generation in self._generations],
                "front_size": [len(front) for front in fronts],
                "hypervolume": hypervolumes(fronts, reference_front=last_front),
            }
        )

    def _stage_lengths(self) -> list[int]:
        """The generations of each stage that has any."""
        shares = _STAGE_ENDS if self.plan.measurement.failure_probabilities else (1.0,)
        last_generations = np.ceil(np.array(shares) * self.plan.table.generations).astype(int)
        return [int(length) for length in np.diff(np.unique([0, *last_generations]))]

    def _evaluate_generation(self, points: Floats, progress: Progress) -> tuple[Floats, Floats]:
        """The optimizer's cost function, which also keeps the counts."""
        population = self.evaluate(points, progress)
        measured = population.measured
        is_solved = measured.reasons == ""
        violations = constraint_violations(self.plan.measurement.constraints, measured)
        self._solved_costs.append(population.costs[is_solved])
        self._solved_violations.append(violations[is_solved])
        self.evaluations += len(points)
        self.failed_evaluations += int((~is_solved).sum())
        self.last_failure = max(measured.reasons) or self.last_failure
        return population.costs, population.violations

    def _record_generation(self, front_costs: Floats) -> bool:
        """Whether the stage has converged. Fronts of other stages rest on other random numbers."""
        table = self.plan.table
        stage = self._stage + 1
        self._generations.append(_Generation(stage, self.evaluations, front_costs))
        recent = self._generations[-1 - table.patience :]
        fronts = [generation.front_costs for generation in recent if generation.stage == stage]
        converged = has_converged(fronts, table.tolerance, table.patience)
        self.stop_reason = "converged" if converged else "generations"
        return converged


def first_pilot_points(study: Study) -> Floats:
    """The machine as it is, and then points spread over the unit cube, (designs, variables)."""
    nominal = study.nominal()
    start = np.array([[variable.start(nominal) for variable in study.variables.values()]])
    random = random_stream(study.seed, "search", 0, 0)
    spread = unit_cube_points("lhs", MAX_PILOT_DESIGNS - 1, len(study.variables), random)
    return np.vstack([start, spread])


def common_samples(
    study: Study,
    plan: OptimizationPlan,
    pilots: Floats,
    stage: int,
    standard_errors: float,
    workers: Workers,
) -> list[CommonSample]:
    """The random numbers behind all statistics in a stage. `run_stage` describes the arguments."""
    columns = at_points(study.variables, pilots)
    pilot_designs = [design_at(columns, row) for row in range(len(pilots))]
    samples = search_samples(study, plan.measurement, stage, standard_errors)
    for target in plan.measurement.failure_probabilities:
        sample = importance_sample(
            study, plan, target, pilot_designs, stage, standard_errors, workers
        )
        samples.append(sample)
    return samples


def _pilot_points(population: Population) -> Floats:
    """Points spread along the front, with the least infeasible ones if those are too few."""
    front = population.front_rows()
    rows = front[thin_front(population.costs[front], MAX_PILOT_DESIGNS)]
    if len(rows) < _MIN_PILOT_DESIGNS:
        rows = np.union1d(rows, population.least_infeasible_rows(_MIN_PILOT_DESIGNS))
    return population.points[rows]
