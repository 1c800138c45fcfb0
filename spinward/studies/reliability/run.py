"""Run the `[reliability]` section: the probability of a failure, and how it most likely comes."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import ndtri

from spinward.arrays import Floats
from spinward.errors import SolveError
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.failure_event import DesignLimitState
from spinward.studies.problem.study import Design, Study
from spinward.studies.reliability.caveats import reliability_caveats
from spinward.studies.reliability.plan import ReliabilityPlan
from spinward.studies.reliability.summary import DesignPointRecord, ReliabilitySummary
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.joint_distribution import Scatter, sample_design
from spinward.studies.uncertainty.random_samples import random_stream
from spinward.studies.uncertainty.rare_events.estimators import Estimate
from spinward.studies.uncertainty.rare_events.method_selection import estimate_probability
from spinward.studies.uncertainty.rare_events.nearest_point import (
    nearer_failure,
    with_nearest_points,
)

_CHUNK = 1024
_MOST_DESIGN_POINTS = 12


def run_reliability(
    study: Study, plan: ReliabilityPlan, design: Design, workers: Workers
) -> SectionResult:
    """Estimate the probability that a machine built to the `design` fails."""
    table = plan.table
    scatter = study.uncertainty.affecting(study.nominal(design), plan.failure.outputs)
    limit_state = DesignLimitState(
        study.machine, design, scatter, plan.failure, table.budget, _CHUNK, workers.map
    )
    event = limit_state.event
    random = random_stream(study.seed, "reliability")
    problems = []
    # How much work there is shows only at its end.
    advance = workers.progress_bar("Reliability", 1)
    try:
        estimate = estimate_probability(event, table.method, table.cov, table.sampling, random)
    except SolveError as error:
        problems.append(f'There is no probability of failure. {error} Try method = "auto".')
        estimate = Estimate(table.method, np.nan)
    points = estimate.points
    if estimate.method != "form":
        points = with_nearest_points(event, points)
    advance(1)
    # Without a probability, the failures that were met on the way say nothing.
    sampled = None if problems else nearer_failure(event, points)
    if estimate.unsolved > 0.5:
        problems.append(f"Most samples could not be evaluated. {limit_state.reason}")

    design_points = [
        _design_point_record(study, design, scatter, found.point, converged=True)
        for found in points[:_MOST_DESIGN_POINTS]
        if found.index > 0
    ]
    if sampled is not None:
        record = _design_point_record(study, design, scatter, sampled, converged=False)
        record["unsolved"] = event.is_nearest_unsolved
        design_points.insert(0, record)
    summary = ReliabilitySummary(
        failure=plan.failure.condition.text,
        confidence=0.95,
        probability=estimate.probability,
        interval=estimate.interval,
        is_upper_bound=estimate.is_bound,
        reliability_index=-ndtri(estimate.probability),
        cov=estimate.cov,
        target_cov=table.cov,
        method=estimate.method,
        replicates=estimate.replicates,
        evaluations=event.evaluations,
        budget=table.budget,
        failed_samples=event.unsolved,
        unsolved_probability=estimate.unsolved,
        design_points=design_points,
        fails_at_median=event.happens_at_median,
    )
    caveats = (
        [] if problems else reliability_caveats(estimate, plan, limit_state, scatter, design_points)
    )
    return SectionResult(summary, caveats=caveats, problems=problems, scatter=scatter)


def _design_point_record(
    study: Study, design: Design, scatter: Scatter, point: Floats, converged: bool
) -> DesignPointRecord:
    """The inputs at a `point` u of independent scores, (inputs,), and their importance factors.

    Those are Der Kiureghian's γ², with γ along L⁻ᵀ u for the Cholesky factor L of the correlations.
    They do not depend on the inputs' order, and without correlations they are the usual α².
    """
    batch = sample_design(study.machine, design, scatter, point[None])
    gamma_squared = solve_triangular(scatter.factor, point, trans="T", lower=True) ** 2
    importance = gamma_squared / gamma_squared.sum()
    return DesignPointRecord(
        index=float(np.linalg.norm(point)),
        converged=converged,
        inputs={path: batch[path][0] for path in scatter},
        scores=dict(zip(scatter, scatter.factor @ point, strict=True)),
        importance=dict(zip(scatter, importance, strict=True)),
    )
