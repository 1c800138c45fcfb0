"""What a reader must know before trusting a probability of failure."""

import math
from collections.abc import Sequence

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.problem.failure_event import DesignLimitState
from spinward.studies.reliability.plan import ReliabilityPlan
from spinward.studies.reliability.summary import DesignPointRecord
from spinward.studies.uncertainty.distributions import Empirical
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.rare_events.estimators import FEWEST_FAILURES, Estimate
from spinward.studies.uncertainty.rare_events.limit_state import Event

FIRST_ORDER_ONLY = CaveatType(
    "first-order-only",
    Severity.SERIOUS,
    "The probability of failure is FORM's alone, which can be off by a large factor either way.",
)
NEARER_FAILURE_SEEN = CaveatType(
    "nearer-failure-seen",
    Severity.SERIOUS,
    "A failure is likelier than all of FORM's design points, and its probability leaves that out.",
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
    estimate: Estimate,
    plan: ReliabilityPlan,
    limit_state: DesignLimitState,
    scatter: Scatter,
    points: Sequence[DesignPointRecord],
) -> list[Caveat]:
    """The warnings about an estimate. Each bears on the outputs in the failure condition."""
    event = limit_state.event
    caveats = _about_precision(estimate, plan.table.cov, event)
    if estimate.method == "form" and not points[0]["converged"]:
        text = (
            f"A failure was seen at {points[0]['index']:.2f} standard deviations, and FORM's "
            f"nearest design point is at {points[1]['index']:.2f}. FORM's probability leaves it "
            'out, and may be far too low. Use method = "auto".'
        )
        caveats.append(NEARER_FAILURE_SEEN(text))
    if event.unsolved:
        caveats.append(_about_unsolved(estimate, limit_state, points))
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


def _about_unsolved(
    estimate: Estimate, limit_state: DesignLimitState, points: Sequence[DesignPointRecord]
) -> Caveat:
    event = limit_state.event
    percent = 100 * estimate.unsolved / estimate.probability
    if estimate.method == "form":
        effect = "FORM's probability leaves them out."
    elif estimate.is_bound:
        effect = "None of them is among the samples that the bound rests on."
    else:
        effect = f"They count as failures, and make up {percent:.0f} % of it."
    text = (
        f"{event.unsolved:,} of the {event.evaluations:,} samples for the probability of "
        f"failure could not be evaluated. {effect} One reason: {limit_state.reason}"
    )
    if percent > 50 and points and not points[0].get("unsolved"):
        text += " The likeliest failure that is shown can be evaluated, so it has another cause."
    return RELIABILITY_SAMPLES_FAILED(text)


def _about_precision(estimate: Estimate, target_cov: float, event: Event) -> list[Caveat]:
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
            f"After {event.evaluations:,} evaluations, the probability's coefficient of variation "
            f"is {reached}, against a target of {100 * target_cov:.2g} %."
        )
        if estimate.effective < FEWEST_FAILURES:
            text += " It rests on few failures, so its interval may be too narrow."
        has_stopped_at_target = estimate.cov <= target_cov and event.left > event.budget / 2
        text += " Lower reliability.cov." if has_stopped_at_target else " Raise reliability.budget."
        return [RELIABILITY_BUDGET_SPENT(text)]
    return []
