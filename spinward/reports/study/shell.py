"""The shell decision, in tables and figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from spinward import units as u
from spinward.models.containment import COMPARISONS
from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.design.life import Rows
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.reports.study import shell_figures
from spinward.reports.study.shell_text import (
    MARGIN,
    MASS,
    Shell,
    chance,
    choice,
    kg,
    name_of,
    retirement,
    runs,
)
from spinward.studies.shell.mass_life_tradeoff import HALVED, STATED, UNLIMITED
from spinward.studies.storage.results import Results, number

_ROLES = {
    "chosen": "Chosen: lightest that holds",
    "nearest": "Nearest, which does not hold",
    "within_fit": "Lightest within the formula's tests",
    "cheapest": "Cheapest that holds",
    "present": "Present shell",
    "risk_basis": "Risk basis, for comparison only",
}


@dataclass(frozen=True)
class View:
    """`sentences` lead, and `afterwords` follow the table of `picks`. A figure may be None."""

    sentences: list[str]
    picks: Rows
    afterwords: list[str]
    compared: Rows
    candidates: Rows
    calibrations: Rows
    worth: Rows
    worth_sentences: list[str]
    figures: dict[str, Any]


def describe(results: Results) -> View:
    found, listed = results.summary["shell"], results.shell.to_dict("records")
    is_searched = results.summary["studied_design"] == "recommended"
    same = "within_fit" if found.get("chosen", {}).get("within_fit") else ""
    titles = _ROLES | ({"present": "Shell of the search's design"} if is_searched else {})
    picks = [
        (title, found[role]) for role, title in titles.items() if role in found.keys() - {same}
    ]
    states = [
        ("Chosen" if s["chosen"] else "Holds" if s["holds"] else s["reason"], s) for s in listed
    ]
    worth = found.get("worth", {})
    return View(
        [choice(found)] if "chosen" in found else [],
        _table(found, picks),
        retirement(found),
        _compared(picks),
        _table(found, states),
        calibrations(found["calibrations"]),
        _worth(worth),
        _worth_sentences(worth) if "chosen" in found else [],
        shell_figures.figures(found, results.shell),
    )


def _table(found: Shell, shells: Sequence[tuple[str, Shell]]) -> Rows:
    header = ["", "Shell", "Mass", "Margin", "Breached"]
    has_risk, has_cost = "retirement" in found, any("cost" in shell for _, shell in shells)
    cost = f"Cost [{found['currency']}]" if found["currency"] else "Cost"
    rows = [header + ["Fails and breaches"] * has_risk + [cost] * has_cost]
    for title, shell in shells:
        row = [title, name_of(shell), kg(shell[MASS]), u.digits(number(shell[MARGIN]), 3)]
        row += [chance(shell, key) for key in ("breach_probability", "risk")[: 1 + has_risk]]
        price = number(shell.get("cost"))
        rows.append(row + ["" if math.isnan(price) else u.digits(price, 6)] * has_cost)
    return rows


def _compared(picks: list[tuple[str, Shell]]) -> Rows:
    rows = [["", "Shell", "This model", *COMPARISONS.values()]]
    for title, shell in picks:
        margins = [number(shell[f"containment.{key}_margin"]) for key in COMPARISONS]
        cells = ["steel only" if math.isnan(each) else u.digits(each, 3) for each in margins]
        rows.append([title, name_of(shell), u.digits(number(shell[MARGIN]), 3), *cells])
    return rows


def calibrations(found: Shell) -> Rows:
    rows = [
        [name, str(c["held"]), str(c["breached"]), u.digits(c["median"], 3), u.digits(c["low"], 3)]
        for name, c in found.items()
    ]
    return (
        [["Material", "Held", "Breached", "Median factor", "1 % are under"], *rows] if rows else []
    )


def _worth(worth: Shell) -> Rows:
    rows = [["Retired after", *worth.get("accident", ())]]
    for row in worth.get("at_limits", ()):
        cells = ["out of reach" if c is None else kg(c["mass"]) for c in row["cases"].values()]
        rows.append([f"{runs(row['limit'])} runs", *cells])
    return rows


def _worth_sentences(worth: Shell) -> list[str]:
    reached = [row for row in worth.get("at_limits", ()) if row["cases"][STATED]]
    sentences = []
    for case, how in (
        (HALVED, "halved the scatter of life"),
        (UNLIMITED, "left no doubt in the fit"),
    ):
        savings = [
            f"{kg(max(row['cases'][STATED]['mass'] - row['cases'][case]['mass'], 0), 2)} at "
            f"{runs(row['limit'])} runs"
            for row in reached
            if row["cases"].get(case)
        ]
        if savings:
            ends = " and ".join(dict.fromkeys((savings[0], savings[-1])))
            sizes = [row["cases"][case]["size"] for row in reached if row["cases"].get(case)]
            at_an_end = any(math.isclose(size, end) for size in sizes for end in worth["range"])
            way = worth["resized"] + ", as far as its range goes" * at_an_end
            sentences.append(f"Tests that {how} would save {ends}, through {way}.")
    return sentences


def _section(context: ReportContext) -> PageSection | None:
    results = context.results
    return PageSection(
        "study/shell.html",
        {
            "alerts": context.alerts,
            "shell": describe(results),
            "answer": context.has_executive_summary,
        },
    )


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    _summary, _names = context.results.summary, context.quantities
    view, answered = describe(context.results), context.has_executive_summary
    first = [] if answered else view.sentences
    return [*first, Table(view.picks, 2), "", *view.afterwords[answered:], *view.worth_sentences]


def _findings(context: ReportContext) -> list[Finding]:
    summary, _names = context.results.summary, context.quantities
    found = summary["shell"]
    shell = found.get("chosen")
    name = shell and name_of(shell)
    findings = [Finding("chosen shell", name, name or "none holds")]
    if shell:
        findings.append(Finding("its mass", shell[MASS], kg(shell[MASS])))
    if "retirement" in found:
        limit = found["retirement"]["limit"]
        findings.append(Finding("retirement limit", limit, f"{runs(limit)} runs"))
    return findings


REPORT = KindReport(_section, _terminal, _findings, position=20)
