"""The `[reliability]` section: the probability of a failure, and how it most likely comes."""

from typing import Any

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import ndtri

from spinward.arrays import Floats
from spinward.errors import SolveError
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.failure_event import Trials
from spinward.studies.problem.study import Design, Study
from spinward.studies.reliability.plan import ReliabilityPlan
from spinward.studies.reliability.schema import ReliabilityTable
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.distributions import Tabulated
from spinward.studies.uncertainty.joint_distribution import Scatter, scattered
from spinward.studies.uncertainty.random_samples import stream
from spinward.studies.uncertainty.rare_events.estimators import FEW, Estimate
from spinward.studies.uncertainty.rare_events.method_selection import probability

_CHUNK, _MOST_POINTS = 1024, 12


def reliability(
    study: Study, plan: ReliabilityPlan, design: Design, workers: Workers
) -> SectionResult:
    table, failure = plan.table, plan.failure
    scatter = study.uncertainty.affecting(study.nominal(design), failure.outputs)
    trials = Trials(study.machine, design, scatter, failure, table.budget, _CHUNK, workers.map)
    advance = workers.bar("Reliability", 1)  # How much work there is shows only at its end.
    event, random = trials.event, stream(study.seed, "reliability")
    section = SectionResult(
        {"failure": failure.condition.text, "confidence": 0.95}, scatter=scatter
    )
    try:
        found = probability(event, table.method, table.cov, table.sampling, random)
    except SolveError as error:
        section.problems.append(f'There is no probability of failure. {error} Try method = "auto".')
        found = Estimate(table.method, np.nan)
    advance(1)
    points = [each.point for each in found.points[:_MOST_POINTS] if each.index > 0]
    sampled = [] if points or event.nearest is None or found.probability > 0.5 else [event.nearest]
    section.summary |= {
        "probability": found.probability,
        "interval": found.interval,
        "is_upper_bound": found.is_bound,
        "reliability_index": -ndtri(found.probability),
        "cov": found.cov,
        "target_cov": table.cov,
        "method": found.method,
        "replicates": found.replicates,
        "evaluations": event.evaluations,
        "budget": table.budget,
        "failed_samples": event.unsolved,
        "unsolved_probability": found.unsolved,
        "design_points": [
            _point(study, design, scatter, at, bool(points)) for at in points + sampled
        ],
    }
    if found.unsolved > 0.5:
        section.problems.append(f"Most samples could not be evaluated. {trials.reason}")
    elif not section.problems:
        section.caveats += _doubts(found, table, trials) + _short_tables(scatter, found.probability)
    return section


def _point(
    study: Study, design: Design, scatter: Scatter, point: Floats, converged: bool
) -> dict[str, Any]:
    """The inputs at a design point, and their importance factors, which add up to 1.

    With correlations these are Der Kiureghian's γ², which do not depend on the inputs' order.
    """
    batch = scattered(study.machine, design, scatter, point[None])
    pull = solve_triangular(scatter.factor, point, trans="T", lower=True) ** 2
    return {
        "index": np.linalg.norm(point),
        "converged": converged,
        "inputs": {path: batch[path][0] for path in scatter},
        "scores": dict(zip(scatter, scatter.factor @ point, strict=True)),
        "importance": dict(zip(scatter, pull / (pull.sum() or np.nan), strict=True)),
    }


def _doubts(found: Estimate, table: ReliabilityTable, trials: Trials) -> list[str]:
    said, event = [], trials.event
    if found.method == "form":
        said.append(
            "FORM takes each failure region for a half space, and has no error bar. Its "
            'probability can be off by a large factor: confirm it with method = "auto".'
        )
    elif found.is_bound:
        said.append(
            f"No failure was seen in the estimate's samples, so {found.probability:.2g} is an "
            "upper bound on its probability, and no estimate."
            + " It holds only if no failure hides in a small region that the margin does not show."
            * (found.method == "subset")
        )
    elif found.cov > table.cov or found.effective < FEW:
        reached = f"{100 * found.cov:.2g} %" if np.isfinite(found.cov) else "unknown"
        said.append(
            f"After {event.evaluations:,} evaluations, the probability's coefficient of variation "
            f"is {reached}, against a target of {100 * table.cov:.2g} %. It rests on few "
            "failures, so its interval may be too narrow. Raise reliability.budget."
        )
    if event.unsolved:
        share = 100 * found.unsolved / found.probability
        said.append(
            f"{event.unsolved:,} of the {event.evaluations:,} samples for the probability of "
            f"failure could not be evaluated. They count as failures, and make up {share:.0f} % "
            f"of it. One reason: {trials.reason}"
        )
    return said


def _short_tables(scatter: Scatter, found: float) -> list[str]:
    return [
        f"{path} is drawn from {len(law.ordered):,} measurements and never exceeds them, so the "
        "probability of failure leaves out rarer values. Fit a distribution to the table instead."
        for path, law in scatter.items()
        if isinstance(law, Tabulated) and found * len(law.ordered) < 1
    ]
