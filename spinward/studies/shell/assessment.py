"""Judge each shell: its values without scatter, and its verdict on each basis."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import containment
from spinward.models.evaluation import available_outputs, evaluate_batch
from spinward.studies.problem.study import Design
from spinward.studies.shell.paths import (
    COMPARISON_MARGINS,
    FRAGMENT_VELOCITY,
    MARGIN,
    MASS,
    MODEL_FACTOR,
    SIZE_COLUMNS,
)
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.sampling import BreachCounts, probability_upper_bound

BREACH_SAMPLES_FAILED = CaveatType(
    "shell-breach-samples-failed",
    Severity.CAUTION,
    "Some samples of a candidate shell could not be evaluated, and count as breaches.",
)


def assess_shells(
    shells: Sequence[Candidate],
    design: Design,
    counts: BreachCounts,
    plan: ShellPlan,
    *,
    has_life: bool,
) -> pd.DataFrame:
    """Tabulate the shells. One passes only if its probability's upper bound is within the limit.

    Parameters
    ----------
    shells, design
        The shells, and the design that each is put on.
    counts
        Their sampled breaches.
    plan
        It has the allowed probabilities.
    has_life
        Whether the rotor has a life, without which there is no risk basis.

    Returns
    -------
    A row for each shell, in their order, with the columns of `summary.CandidateRow` but "chosen".
    """
    table = pd.DataFrame([_nominal_row(shell, design) for shell in shells])
    usable = is_usable(table)

    breach_bound = probability_upper_bound(counts.breaches, counts.breach_samples)
    table["breach_probability"] = counts.breaches / counts.breach_samples
    table["breach_probability_upper"] = breach_bound
    table["holds"] = usable & (breach_bound <= plan.allowed_breach_probability)

    if has_life:
        risk_bound = probability_upper_bound(counts.joint_events, counts.life_samples)
        table["risk"] = counts.joint_events / counts.life_samples
        table["risk_upper"] = risk_bound
        table["within_risk"] = usable & (risk_bound <= plan.risk)
    return table


def is_usable(table: pd.DataFrame) -> "pd.Series[bool]":
    """For each row of such a table, whether the shell can be built and covers the fragment."""
    return table["reason"] == ""


def unsolved_sample_caveats(table: pd.DataFrame, counts: BreachCounts) -> list[Caveat]:
    """A warning if a usable shell has samples that could not be evaluated."""
    unsolved = counts.unsolved[is_usable(table)].max(initial=0)
    if not unsolved:
        return []
    text = (
        f"Up to {unsolved:,} of a shell's {counts.breach_samples:,} samples could not be "
        f"evaluated, and count as breaches. One reason: {counts.failure_reason}"
    )
    return [BREACH_SAMPLES_FAILED(text, [MARGIN])]


def _nominal_row(shell: Candidate, design: Design) -> dict[str, object]:
    """The columns that describe a shell, and those that need no sampling."""
    batch = shell.nominal(design)
    # The comparison formulas are for steels only.
    available = available_outputs(batch)
    comparisons = [name for name in COMPARISON_MARGINS if name in available]
    result = evaluate_batch(batch, [MASS, MARGIN, FRAGMENT_VELOCITY, *comparisons])
    values = {name: float(column[0]) for name, column in result.values.items()}

    row: dict[str, object] = {"name": shell.name, "material": shell.material}
    for path in (*SIZE_COLUMNS.values(), MODEL_FACTOR):
        row[path] = batch[path][0]
    if shell.cost is not None:
        row["cost"] = shell.cost
    for name in (MASS, MARGIN, *COMPARISON_MARGINS):
        row[name] = values.get(name, np.nan)
    departures = containment.departures_from_tested_range(batch, values[FRAGMENT_VELOCITY])
    row["within_fit"] = not departures and not result.reasons[0]
    row["reason"] = result.reasons[0] or containment.uncovered_text(batch)
    return row
