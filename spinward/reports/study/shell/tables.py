"""The tables of the shell decision."""

import math
from collections.abc import Sequence
from typing import TypeAlias

from spinward import units as u
from spinward.models.containment import COMPARISONS
from spinward.reports.components import Table
from spinward.reports.study.shell.formatting import (
    breach_probability_text,
    mass_text,
    probability_text,
    runs_text,
    shell_name,
)
from spinward.studies.shell.paths import MARGIN, MASS
from spinward.studies.shell.summary import (
    CandidateRow,
    MassLifeTradeoff,
    Role,
    ShellSummary,
    candidate_rows,
    comparison_margins,
    shell_summary,
)
from spinward.studies.storage.json_values import Stored, number
from spinward.studies.storage.results import Results

LabelledShell: TypeAlias = tuple[str, CandidateRow]
"""A shell, with the text of its first cell."""

# In the order of the table.
_ROLE_LABELS: dict[Role, str] = {
    "chosen": "Chosen: lightest that holds",
    "nearest": "Nearest, which does not hold",
    "within_fit": "Lightest within the law's tests",
    "cheapest": "Cheapest that holds",
    "present": "Present shell",
    "risk_basis": "Risk basis, for comparison only",
}


def selected_shells(results: Results) -> list[LabelledShell]:
    """The shells that the summary names, each labelled with its role. The chosen one is first."""
    summary = shell_summary(results)
    labels = dict(_ROLE_LABELS)
    if results.summary["studied_design"] == "recommended":
        labels["present"] = "Shell of the search's design"
    if "chosen" in summary and summary["chosen"]["within_fit"]:
        # That row would repeat the chosen one.
        del labels["within_fit"]
    return [(label, summary[role]) for role, label in labels.items() if role in summary]


def all_candidates(results: Results) -> list[LabelledShell]:
    """Every candidate, lightest first, labelled with its verdict or why it cannot be used."""
    return [(_verdict(shell), shell) for shell in candidate_rows(results)]


def _verdict(shell: CandidateRow) -> str:
    if shell["chosen"]:
        return "Chosen"
    if shell["holds"]:
        return "Holds"
    return shell["reason"]


def shell_table(
    summary: ShellSummary, shells: Sequence[LabelledShell], highlighted_row: int | None = None
) -> Table:
    """Each shell's mass, margin and breach probability, and its risk and cost where those exist."""
    has_risk = "retirement" in summary
    has_cost = any("cost" in shell for _, shell in shells)
    header = ["", "Shell", "Mass", "Margin", "Breached"]
    if has_risk:
        header.append("Fails and breaches")
    if "cases" in summary:
        header.append("Governing case")
    if has_cost:
        header.append(f"Cost [{summary['currency']}]" if summary["currency"] else "Cost")

    rows = [header]
    for label, shell in shells:
        row = [
            label,
            shell_name(shell),
            mass_text(shell[MASS]),
            _margin_text(shell[MARGIN]),
            breach_probability_text(shell),
        ]
        if has_risk:
            row.append(probability_text(shell["risk"], shell["risk_upper"]))
        if "cases" in summary:
            row.append(shell["case"])
        if has_cost:
            cost = number(shell.get("cost"))
            row.append("" if math.isnan(cost) else u.digits(cost, 6))
        rows.append(row)
    return Table(rows, text_columns=2, highlighted_row=highlighted_row)


def formula_comparison_table(shells: Sequence[LabelledShell]) -> Table:
    """Each shell's margin by the containment model, and by the formulas for steel beside it."""
    rows = [["", "Shell", "This model", *COMPARISONS.values()]]
    for label, shell in shells:
        row = [label, shell_name(shell), _margin_text(shell[MARGIN])]
        for margin in comparison_margins(shell):
            row.append("steel only" if math.isnan(margin) else _margin_text(margin))
        rows.append(row)
    return Table(rows, text_columns=2)


def tradeoff_table(tradeoff: MassLifeTradeoff) -> Table:
    """The shell's mass, with a row for each retirement limit and a column for each case."""
    rows = [["Retired after", *tradeoff["accident"]]]
    for designs in tradeoff["at_limits"]:
        row = [f"{runs_text(designs['limit'])} runs"]
        for design in designs["cases"].values():
            row.append("out of reach" if design is None else mass_text(design["mass"]))
        rows.append(row)
    return Table(rows)


def _margin_text(margin: Stored) -> str:
    return u.digits(number(margin), 3)
