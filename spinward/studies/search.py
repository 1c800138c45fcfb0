"""Run the search of `[optimize]` on a machine's designs, and measure what it finds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, chunks
from spinward.optimize.search import search
from spinward.studies.conditions import violation
from spinward.studies.measures import Measured, Sample, measure
from spinward.studies.parallel import Workers
from spinward.studies.study import Search, Study
from spinward.studies.uncertainty import sobol_scores, stream

Designs = dict[str, Floats]

_CHUNK = 25
_CHECK_FACTOR, _MOST_CHECK_SAMPLES = 16, 2**21


@dataclass(frozen=True)
class Survivors:
    """The best designs, the number of designs tried, and why each failed one failed."""

    designs: Designs
    evaluations: int
    failures: list[str]


def evolve(study: Study, plan: Search, workers: Workers) -> Survivors:
    """Search, with the same random numbers behind the statistics of every design."""
    samples, reasons = _samples(study, plan, "common"), list[str]()
    advance = workers.bar("Searching", plan.population * plan.generations)

    def designs(points: Floats) -> Designs:
        return {p: span.value(points[:, i]) for i, (p, span) in enumerate(study.variables.items())}

    def judge(points: Floats) -> tuple[Floats, Floats]:
        found = measure_designs(
            study, designs(points), plan.plain_outputs, samples, workers, advance
        )
        reasons.extend(found.reasons)
        # A search presses against each limit, so a sampling error of the wrong sign would put the
        # whole front beyond it. Statistics therefore have to hold by one standard error.
        return costs(plan, found), violations(plan, found, cautious=True)

    start = [span.share(study.nominal()[path]) for path, span in study.variables.items()]
    seed = int(stream(study.seed, "search").integers(2**31))
    size = len(plan.objectives), plan.population, plan.generations
    points = search(judge, np.concatenate(start), *size, seed)
    return Survivors(designs(points), len(reasons), [reason for reason in reasons if reason])


def check(study: Study, plan: Search, designs: Designs, workers: Workers) -> Measured:
    """Measure designs again, on more random numbers, which the search has not seen."""
    advance = workers.bar("Checking the front", _count(designs))
    samples = _samples(study, plan, "check")
    return measure_designs(study, designs, plan.plain_outputs, samples, workers, advance)


def check_size(size: int) -> int:
    """The samples with which `check` repeats a statistic that the search gave `size`."""
    return min(size * _CHECK_FACTOR, _MOST_CHECK_SAMPLES)


def measure_designs(
    study: Study,
    designs: Designs,
    outputs: Sequence[str],
    samples: Sequence[Sample],
    workers: Workers,
    advance: Callable[[int], None] = lambda _: None,
) -> Measured:
    tasks = (
        (study.machine, {path: c[rows] for path, c in designs.items()}, outputs, samples)
        for rows in chunks(_count(designs), _CHUNK)
    )
    parts = []
    for part in workers.map(measure, tasks):
        parts.append(part)
        advance(len(part.reasons))
    return Measured.join(parts)


def costs(plan: Search, found: Measured) -> Floats:
    """What to minimise. A life counts by its logarithm, so that ten times longer is one step."""
    columns = []
    for objective in plan.objectives:
        value = found.column(1)[objective.measure.name]
        cost = np.log1p(value) if objective.measure.output.logarithmic else value
        columns.append(-cost if objective.maximize else cost)
    return np.column_stack(columns)


def violations(plan: Search, found: Measured, cautious: bool = False) -> Floats:
    """By how much each design misses the requirements: 0 if it meets them, NaN if it failed."""
    low, high = found.column(1 - cautious), found.column(1 + cautious)
    failed = np.where(found.reasons == "", 0.0, np.nan)
    return sum((violation(each, low, high) for each in plan.requirements), failed)


def _count(designs: Mapping[str, Floats]) -> int:
    return len(next(iter(designs.values())))


def _samples(study: Study, plan: Search, use: str) -> list[Sample]:
    samples = []
    for size in sorted(set(plan.samples.values())):
        measures = tuple(m for m in plan.measures if plan.samples.get(m.name) == size)
        outputs = [name for each in measures for name in each.outputs]
        scatter = study.uncertainty.affecting(study.nominal(), outputs)
        count = check_size(size) if use == "check" else size
        scores = sobol_scores(count, len(scatter), stream(study.seed, use, size))
        samples.append(Sample(measures, scatter, scores))
    return samples
