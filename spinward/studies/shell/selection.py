"""Select among the assessed candidates: the lightest that holds, and those to compare it with."""

import pandas as pd

from spinward import units as u
from spinward.studies.shell.assessment import is_usable
from spinward.studies.shell.paths import MARGIN, MASS, THICKNESS
from spinward.studies.shell.summary import Role, ShellSummary


def select_candidates(table: pd.DataFrame) -> dict[Role, int]:
    """Find the candidate for each role, as `ShellSummary` describes them.

    Parameters
    ----------
    table
        The candidates' rows from `assess_shells`.

    Returns
    -------
    The index of a row for each role that some candidate fills. Of equals, the one with the
    highest margin is taken.
    """
    holds = table["holds"]
    # For each role: the candidates that qualify, and the column whose least value wins.
    criteria: dict[Role, tuple[pd.DataFrame, str]] = {
        "chosen": (table[holds], MASS),
        "within_fit": (table[holds & table["within_fit"]], MASS),
    }
    if "cost" in table:
        criteria["cheapest"] = (table[holds], "cost")
    if "within_risk" in table:
        criteria["risk_basis"] = (table[table["within_risk"]], MASS)
    if not holds.any():
        criteria["nearest"] = (table[is_usable(table)], "breach_probability")

    selected: dict[Role, int] = {}
    for role, (qualified, column) in criteria.items():
        if not qualified.empty:
            ranked = qualified.sort_values([column, MARGIN], ascending=[True, False])
            selected[role] = int(ranked.index[0])
    return selected


def candidates_by_mass(table: pd.DataFrame, chosen_row: int | None) -> pd.DataFrame:
    """The candidates as `shell.csv` has them: lightest first, and with the long `reason` last."""
    listed = table.drop(columns="reason")
    listed["chosen"] = table.index == chosen_row
    listed["reason"] = table["reason"]
    return listed.sort_values(MASS, kind="stable").reset_index(drop=True)


def no_candidate_holds_text(summary: ShellSummary) -> str:
    """That no candidate is chosen, with how near the best one came."""
    confidence = u.show(summary["confidence"], u.SHARE, 6)
    text = f"No candidate shell stops a lost {summary['fragment']} in {confidence} of cases."
    if "nearest" not in summary:
        return f"{text} None can be used: shell.csv has the reasons."
    nearest = summary["nearest"]
    thickness = u.show(nearest[THICKNESS], u.LENGTH)
    breached = u.show(nearest["breach_probability"], u.SHARE, 3)
    text += f" The nearest, {thickness} of {nearest['material']}, is breached in {breached}."
    if "case" in nearest:
        text += f' That is in the case "{nearest["case"]}".'
    if nearest["breach_probability"] <= 1 - summary["confidence"]:
        bound = u.show(nearest["breach_probability_upper"], u.SHARE, 3)
        text += f" The upper bound of that decides, and is {bound}: raise shell.samples."
    return text
