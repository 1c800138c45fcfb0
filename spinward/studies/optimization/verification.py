"""Measure the front on random numbers that the search has not seen, and repair what misses."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.optimize.pareto import scaled, spread
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization import chance_constraints, objectives
from spinward.studies.optimization.plan import Search
from spinward.studies.optimization.staged_search import TEACHERS, Evolution, Judged
from spinward.studies.problem.design_variables import Designs, at_points, count, design_at
from spinward.studies.problem.statistics import Measured
from spinward.studies.problem.study import Study
from spinward.studies.uncertainty.random_samples import stream

NEAREST = 10
_REPAIRS, _FEWEST_GENERATIONS = 3, 8
_SURE = 1.96
# Random numbers that no round of repair has seen.
UNUSED_TURN = _REPAIRS + 1


@dataclass(frozen=True)
class Verified:
    """Every design that was verified.

    Attributes:
        rejected: The search took it for feasible, and it is not.
        repaired: It is rejected, and a design near it on the front holds.
    """

    judged: Judged
    rejected: Bools
    repaired: Bools
    warnings: list[str]


def check(
    study: Study, plan: Search, designs: Designs, workers: Workers, turn: int = 0, title: str = ""
) -> tuple[Measured, list[str]]:
    """Each measure with its 95 % interval, and warnings. Each `turn` has its own numbers."""
    size, table, warnings = count(designs), plan.table, dict[tuple[str, str], str]()
    title = title or ("Verifying the front" if designs else "Measuring the starting design")
    advance = workers.bar(title, size * (1 + len(plan.tails)))
    samples = objectives.even_samples(study, plan, "check", turn, _SURE)
    found = objectives.measure_designs(
        study, designs, plan.plain_outputs, samples, workers, advance
    )
    scatters = [study.scatter(tail.failure.outputs) for tail in plan.tails]
    runs = list(product(range(size), enumerate(plan.tails)))
    tasks = (
        (
            *(study.machine, design_at(designs, row), scatters[n], tail, table.cov, table.budget),
            stream(study.seed, "verify", turn, n, row + bool(designs)),
        )
        for row, (n, tail) in runs
    )
    results = workers.map(chance_constraints.verify, tasks)
    for (row, (_, tail)), (estimate, reason) in zip(runs, results, strict=True):
        name, (low, high) = tail.measure.name, estimate.interval
        column = found.estimates.setdefault(name, np.empty((size, 3)))
        column[row] = chance_constraints.as_asked(tail, low, estimate.probability, high)
        if estimate.unsolved > chance_constraints.MOSTLY:
            found.reasons[row] = found.reasons[row] or f"Most samples failed. One: {reason}"
        elif estimate.unsolved > 0.1 * max(estimate.probability, tail.limit or 0):
            warnings[name, "unsolved"] = (
                f"For some designs, much of {name} is due to samples that could not be evaluated, "
                f"which count against the design. One reason: {reason}"
            )
        if tail.limit and low < tail.limit < high and high > (1 + 10 * table.cov) * low:
            warnings[name, "wide"] = (
                f"For some designs, {table.budget:,} evaluations could not show on which side of "
                f"its limit {name} lies. They count as missing it. Raise optimize.budget."
            )
        advance(1)
    return found, list(warnings.values())


def verified(evolution: Evolution, survivors: Judged) -> Verified:
    """Verify the search's front, or else its nearest designs.

    To repair, the search goes on for a while, taught by the designs that missed, on new numbers
    and with twice the caution. Its nearest design then stands in for each, and is verified in turn.
    """
    study, plan, workers = evolution.study, evolution.plan, evolution.workers
    claimed = len(rows := survivors.front) > 0
    rows = rows if claimed else survivors.missed.argsort(kind="stable")[:NEAREST]
    parts, warnings, stand_ins = list[Judged](), list[str](), dict[int, int]()
    for turn in range(_REPAIRS + 1):
        points, done = survivors.points[rows], sum(len(part.points) for part in parts)
        measured, said = check(study, plan, at_points(study.variables, points), workers, turn)
        parts, warnings = [*parts, Judged.of(plan, points, measured)], warnings + said
        missed = np.flatnonzero(parts[-1].missed > 0)
        if not (claimed and len(missed)) or turn == _REPAIRS:
            break
        evolution.banned |= {point.tobytes() for point in points[missed]}
        lost, length = survivors.costs[rows[missed]], plan.table.generations // 5
        length = max(length, _FEWEST_GENERATIONS)
        advance = workers.bar("Repairing", plan.table.population * length)
        teachers = points[missed[spread(lost, TEACHERS)]]
        survivors = evolution.stage(survivors.points, teachers, length, 2.0 ** (turn + 1), advance)
        seen = {point.tobytes() for part in parts for point in part.points}
        new = np.array([r for r in survivors.front if survivors.points[r].tobytes() not in seen])
        if len(new) == 0:
            break
        rows, which = np.unique(new[_nearest(lost, survivors.costs[new])], return_inverse=True)
        stand_ins |= dict(zip(done + missed, done + len(points) + which, strict=True))
    every = np.vstack([part.points for part in parts])
    judged = Judged.of(plan, every, Measured.join([part.measured for part in parts]))
    holds = judged.missed == 0
    mended = holds.copy()
    for row in sorted(stand_ins, reverse=True):
        mended[row] = mended[stand_ins[row]]
    return Verified(judged, ~holds & claimed, mended & ~holds, list(dict.fromkeys(warnings)))


def _nearest(wanted: Floats, offered: Floats) -> list[int]:
    own, others = np.split(scaled(np.vstack([wanted, offered])), [len(wanted)])
    return [int(((others - each) ** 2).sum(axis=1).argmin()) for each in own]
