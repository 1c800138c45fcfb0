"""What a reader must know before trusting a probability of failure."""

import math

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.problem.failure_event import DesignLimitState
from spinward.studies.reliability.plan import ReliabilityPlan
from spinward.studies.uncertainty.distributions import Empirical
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.rare_events.estimators import FEWEST_FAILURES, Estimate

FIRST_ORDER_ONLY = CaveatType(
    "first-order-only",
    Severity.SERIOUS,
    "The probability of failure is FORM's alone, which can be off by a large factor either way.",
)
NO_FAILURE_SEEN = CaveatType(
    "no-failure-seen",
    Severity.CAUTION,
    "No sample failed, so the probability of failure is an upper bound and no estimate.",
)
RELIABILITY_BUDGET_SPENT = CaveatType(
    "reliability-budget-spent",
    Severity.CAUTION,
    "The budget ended before the probability of failure was precise enough.",
)
RELIABILITY_SAMPLES_FAILED = CaveatType(
    "reliability-samples-failed",
    Severity.CAUTION,
    "Some samples for the probability of failure could not be evaluated, and count as failures.",
)
MEASURED_TAIL_MISSING = CaveatType(
    "measured-tail-missing",
    Severity.SERIOUS,
    "An input is drawn from too few measurements to reach values as rare as the failure.",
)


def reliability_caveats(
    estimate: Estimate, plan: ReliabilityPlan, limit_state: DesignLimitState, scatter: Scatter
) -> list[Caveat]:
    """The warnings about an estimate. Each bears on the outputs in the failure condition."""
    event = limit_state.event
    caveats = _about_precision(estimate, plan.table.cov, event.evaluations)
    if event.unsolved:
        percent = 100 * estimate.unsolved / estimate.probability
        text = (
            f"{event.unsolved:,} of the {event.evaluations:,} samples for the probability of "
            f"failure could not be evaluated. They count as failures, and make up {percent:.0f} % "
            f"of it. One reason: {limit_state.reason}"
        )
        if percent > 50:
            text += " The likeliest failure and its importances may miss that cause."
        caveats.append(RELIABILITY_SAMPLES_FAILED(text))
    for path, distribution in scatter.items():
        if not isinstance(distribution, Empirical):
            continue
        count = len(distribution.ordered)
        if estimate.probability * count < 1:
            text = (
                f"{path} is drawn from {count:,} measurements and never exceeds them, so the "
                "probability of failure leaves out rarer values. Fit a distribution to the table "
                "instead."
            )
            caveats.append(MEASURED_TAIL_MISSING(text))
    return [caveat.bearing_on(plan.failure.outputs) for caveat in caveats]


def _about_precision(estimate: Estimate, target_cov: float, evaluations: int) -> list[Caveat]:
    if estimate.method == "form":
        text = (
            "FORM takes each failure region for a half space, and has no error bar. Its "
            'probability can be off by a large factor: confirm it with method = "auto".'
        )
        return [FIRST_ORDER_ONLY(text)]
    if estimate.is_bound:
        text = (
            f"No failure was seen in the estimate's samples, so {estimate.probability:.2g} is an "
            "upper bound on its probability, and no estimate."
        )
        if estimate.method == "subset":
            text += (
                " It holds only if no failure hides in a small region that the margin does not "
                "show."
            )
        return [NO_FAILURE_SEEN(text)]
    if estimate.cov > target_cov or estimate.effective < FEWEST_FAILURES:
        reached = f"{100 * estimate.cov:.2g} %" if math.isfinite(estimate.cov) else "unknown"
        text = (
            f"After {evaluations:,} evaluations, the probability's coefficient of variation "
            f"is {reached}, against a target of {100 * target_cov:.2g} %. It rests on few "
            "failures, so its interval may be too narrow. Raise reliability.budget."
        )
        return [RELIABILITY_BUDGET_SPENT(text)]
    return []
