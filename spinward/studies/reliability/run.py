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
    advance(1)
    if estimate.unsolved > 0.5:
        problems.append(f"Most samples could not be evaluated. {limit_state.reason}")

    design_points = [
        _design_point_record(study, design, scatter, found.point, converged=True)
        for found in estimate.points[:_MOST_DESIGN_POINTS]
        if found.index > 0
    ]
    is_usual = estimate.probability > 0.5
    if not design_points and not is_usual and event.nearest is not None:
        design_points = [
            _design_point_record(study, design, scatter, event.nearest, converged=False)
        ]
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
    )
    caveats = [] if problems else reliability_caveats(estimate, plan, limit_state, scatter)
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
    importance = gamma_squared / (gamma_squared.sum() or np.nan)
    return DesignPointRecord(
        index=float(np.linalg.norm(point)),
        converged=converged,
        inputs={path: batch[path][0] for path in scatter},
        scores=dict(zip(scatter, scatter.factor @ point, strict=True)),
        importance=dict(zip(scatter, importance, strict=True)),
    )
