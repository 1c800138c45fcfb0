"""The decision, on the page and in the terminal: the chosen design beside the starting one."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.kind_report import ReportContext
from spinward.reports.study.design_comparison import (
    ConstraintRow,
    DesignComparison,
    QuantityRow,
    compare_designs,
)
from spinward.studies.storage.results import Results

_CONTAINMENT_MARGIN_NOTE = (
    "The containment margin is the energy that the shell can stop over that of the piece that the "
    "rotor loses. Below 1, the piece gets through."
)
_INFEASIBLE_SCOPE = "The warnings, and the sections that follow, describe the starting design."


@dataclass(frozen=True)
class DecisionSection:
    """The view of `study/recommendation.html`.

    Attributes
    ----------
    chosen_heading
        Of the columns of the search's design. Empty without a search.
    reason
        Why that design is recommended.
    outcomes_note
        Explains an outcome that needs it.
    scope
        Says which design the rest of the page is about, where that is not the chosen one.
    """

    title: str
    chosen_heading: str
    outcomes: Sequence[QuantityRow]
    reason: str
    outcomes_note: str
    scope: str
    variables_title: str
    variables: Sequence[QuantityRow]
    constraints: Sequence[ConstraintRow]


def decision_section(context: ReportContext) -> PageSection | None:
    """The section of the page, or None if it has no design to show."""
    results = context.results
    comparison = compare_designs(results, context.quantities)
    if not (comparison.role or comparison.outcomes):
        return None
    is_infeasible = comparison.role == "nearest"
    shows_margin = any("containment.margin" in row.name for row in comparison.outcomes)
    view = DecisionSection(
        title=_title(results, comparison),
        chosen_heading=comparison.role.capitalize() if comparison.role else "",
        outcomes=comparison.outcomes,
        reason=_reason_text(comparison),
        outcomes_note=_CONTAINMENT_MARGIN_NOTE if shows_margin else "",
        scope=_INFEASIBLE_SCOPE if is_infeasible else "",
        variables_title="The nearest design" if is_infeasible else "Its variables",
        variables=comparison.variables,
        constraints=comparison.constraints,
    )
    return PageSection("study/recommendation.html", view)


def decision_terminal(context: ReportContext) -> list[TerminalBlock]:
    """The same in one table, where a search has chosen a design."""
    comparison = compare_designs(context.results, context.quantities)
    if comparison.role is None:
        return []
    rows = [("", "Starting", comparison.role.capitalize(), "Change")]
    for outcome in comparison.outcomes:
        rows.append((outcome.label, outcome.starting, outcome.chosen, outcome.change))
    for variable in comparison.variables:
        rows.append((variable.name, variable.starting, variable.chosen, variable.change))
    for constraint in comparison.constraints:
        rows.append((constraint.text, constraint.starting.value, constraint.chosen.value, ""))

    blocks: list[TerminalBlock] = [Table(rows)]
    if comparison.reason:
        blocks += ["", _reason_text(comparison)]
    if context.results.summary.get("shell", {}).get("to_build") == "chosen":
        blocks.append("That table is from before the change of shell.")
    return blocks


def _title(results: Results, comparison: DesignComparison) -> str:
    if comparison.role == "nearest":
        return "No design is feasible"
    if comparison.role == "recommended":
        # It is not what to build if `[shell]` replaces its shell, or finds none that holds.
        shell = results.summary.get("shell")
        is_final = shell is None or shell["to_build"] == "present"
        return "Recommended design" if is_final else "The search's design"
    return "The design as it stands"


def _reason_text(comparison: DesignComparison) -> str:
    return f"Why this design: {comparison.reason}" if comparison.reason else ""
