"""The search of `[optimize]`, in stages, each of which learns anew where failures lie."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spinward.arrays import Floats, Ints
from spinward.optimize.convergence import hypervolumes, settled
from spinward.optimize.design_space import every_point
from spinward.optimize.pareto import front, spread
from spinward.optimize.search import finite, search
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization import objectives
from spinward.studies.optimization.chance_constraints import weighted_sample
from spinward.studies.optimization.plan import Search
from spinward.studies.problem.design_variables import at_points, design_at
from spinward.studies.problem.statistics import Measured, Sample
from spinward.studies.problem.study import Study
from spinward.studies.uncertainty.random_samples import cube, stream

# The share of the generations that has passed at the end of each stage.
_STAGES = (0.05, 0.2, 0.5, 1.0)
TEACHERS, _FEWEST_TEACHERS = 8, 3


@dataclass(frozen=True)
class Judged:
    """Points of the unit cube, with their measures, costs and violations."""

    points: Floats
    measured: Measured
    costs: Floats
    missed: Floats

    @staticmethod
    def of(plan: Search, points: Floats, measured: Measured) -> "Judged":
        found = finite(objectives.costs(plan, measured), objectives.violations(plan, measured))
        return Judged(points, measured, *found)

    @property
    def front(self) -> Ints:
        return front(self.costs, self.missed)


class Evolution:
    """Runs the stages, and keeps what the report tells of them.

    Attributes:
        banned: Points that missed when they were verified, whatever the search makes of them.
        tried: The costs and the shortfalls of the designs that were solved, since the last stage.
    """

    def __init__(self, study: Study, plan: Search, workers: Workers) -> None:
        self.study, self.plan, self.workers = study, plan, workers
        self.axes = [each.axis for each in study.variables.values()]
        self.banned: set[bytes] = set()
        self.tried: list[tuple[Floats, Floats]] = []
        self.evaluations, self.failures, self.last_failure = 0, 0, ""
        self.stopped = "generations"
        self._samples: list[Sample] = []
        self._stage = 0
        self._history: list[tuple[int, int, Floats]] = []

    def run(self) -> Judged:
        """The survivors. A search presses against limits, so they hold by one standard error."""
        table, nominal = self.plan.table, self.study.nominal()
        points = np.array([[each.start(nominal) for each in self.study.variables.values()]])
        others = cube("lhs", TEACHERS - 1, len(self.axes), stream(self.study.seed, "search", 0, 0))
        teachers = np.vstack([points, others])
        shares = np.array(_STAGES if self.plan.tails else [1.0])
        lengths = np.diff(np.unique([0, *np.ceil(shares * table.generations).astype(int)]))
        advance = self.workers.bar("Searching", table.population * table.generations)
        for length in lengths:
            self.tried.clear()
            before = self.evaluations
            survivors = self.stage(points, teachers, int(length), 1.0, advance)
            advance(max(table.population * int(length) - (self.evaluations - before), 0))
            best, points = survivors.front, survivors.points
            rows = best[spread(survivors.costs[best], TEACHERS)]
            nearest = survivors.missed.argsort(kind="stable")[:_FEWEST_TEACHERS]
            teachers = points[rows if len(rows) >= _FEWEST_TEACHERS else np.union1d(rows, nearest)]
        return survivors

    def stage(
        self,
        start: Floats,
        teachers: Floats,
        generations: int,
        caution: float,
        advance: Callable[[int], None],
    ) -> Judged:
        """Evolve from `start`, with the same random numbers behind every design's statistics."""
        study, plan, table, first = self.study, self.plan, self.plan.table, len(self._history)
        taught = at_points(study.variables, teachers)
        designs = [design_at(taught, row) for row in range(len(teachers))]
        self._samples = objectives.even_samples(study, plan, "common", self._stage, caution)
        for tail in plan.tails:
            learning = designs, self._stage, caution, self.workers
            self._samples.append(weighted_sample(study, plan, tail, *learning))

        def judge(points: Floats) -> tuple[Floats, Floats]:
            found = self.judge(points, advance)
            solved = found.measured.reasons == ""
            self.tried.append(
                (found.costs[solved], objectives.shortfalls(plan, found.measured)[solved])
            )
            self.evaluations += len(points)
            self.failures += int((~solved).sum())
            self.last_failure = max(found.measured.reasons) or self.last_failure
            return found.costs, found.missed

        def watch(costs: Floats) -> bool:
            self._history.append((self._stage + 1, self.evaluations, costs))
            fronts = [each[2] for each in self._history[first:][-1 - table.patience :]]
            converged = settled(fronts, table.tolerance, table.patience)
            self.stopped = "converged" if converged else "generations"
            return converged

        seed = int(stream(study.seed, "search", self._stage).integers(2**31))
        size = len(plan.objectives), table.population, generations
        how = {"axes": self.axes, "algorithm": table.algorithm, "watch": watch}
        points = search(judge, start, *size, seed, **how)  # type: ignore[arg-type]
        if every_point(self.axes, table.population * generations) is not None:
            self.stopped = "exhausted"
        self._stage += 1
        return self.judge(points)

    def judge(self, points: Floats, advance: Callable[[int], None] = lambda _: None) -> Judged:
        """As the latest stage sees them."""
        designs, outputs = at_points(self.study.variables, points), self.plan.plain_outputs
        found = objectives.measure_designs(
            self.study, designs, outputs, self._samples, self.workers, advance
        )
        judged = Judged.of(self.plan, points, found)
        judged.missed[:] += [point.tobytes() in self.banned for point in points]
        return judged

    def history(self) -> pd.DataFrame:
        """A row for each generation, with the hypervolume of the front so far."""
        stages, evaluations, fronts = zip(*self._history, strict=True)
        last = next((each for each in reversed(fronts) if len(each)), fronts[-1])
        columns = {"generation": np.arange(1, len(fronts) + 1), "stage": stages}
        columns |= {"evaluations": evaluations, "front_size": [len(each) for each in fronts]}
        return pd.DataFrame(columns | {"hypervolume": hypervolumes(fronts, last)})
