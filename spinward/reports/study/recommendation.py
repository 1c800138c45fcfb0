"""The decision: the chosen design beside the starting one, and what else the front offers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.formatting import Quantities, change
from spinward.reports.kind_report import ReportContext
from spinward.studies.storage.results import Results, number

# Shown whenever the machine has them, whatever the study asked for.
_HEADLINES = (
    "containment.mass",
    "life.cycles",
    "vibration.transmitted_force",
    "vibration.peak_displacement",
    "containment.margin",
)


@dataclass(frozen=True)
class Row:
    """One quantity of the starting design and of the chosen one, as text."""

    name: str
    label: str
    starting: str
    chosen: str
    change: str
    note: str = ""


@dataclass(frozen=True)
class Requirement:
    """A requirement, with what each design has and whether that meets it."""

    text: str
    cells: list[tuple[str, bool]]
    note: str


@dataclass(frozen=True)
class Alternative:
    """Another design of the front: why it is shown, its row from 1, and its objectives."""

    title: str
    row: int
    cells: list[str]


@dataclass(frozen=True)
class Decision:
    """`role` is "recommended", or "nearest" if none is feasible, or empty without a search."""

    role: str
    reason: str
    outcomes: list[Row]
    variables: list[Row]
    requirements: list[Requirement]
    alternatives: list[Alternative]


def decide(results: Results) -> Decision:
    names, search = Quantities(results.summary), results.summary.get("optimize", {})
    role = next((role for role in ("recommended", "nearest") if role in search), "")
    starting, chosen = values_of(results, "starting"), values_of(results, role)
    verdict = search.get(role, {})
    spread, intervals = verdict.get("central_90_percent", {}), verdict.get("intervals", {})

    def row(name: str, note: str = "") -> Row:
        label = names.label(name)
        if name == "life.cycles" and not results.summary["model"]:
            # A rotor fails with its weakest bucket, so this is not the rotor's median.
            whose = "the disc" if results.designs["parts"]["disc"] else "one bucket"
            label = f"Median life of {whose} in runs, without scatter"
        elif not note and name in spread and spread[name][0] != spread[name][1]:
            note = f"{names.interval(name, spread[name], _digits(spread[name]))} in 90 % of cases"
        elif name in intervals:
            note = f"95 % interval {names.interval(name, intervals[name])}"
        before, after = starting[name], chosen.get(name)
        cells = names.text(name, before), names.text(name, after) if role else ""
        if name in intervals:
            cells = names.estimate(name, search["starting"]), names.estimate(name, verdict)
        is_named = "choices" in search.get("variables", {}).get(name, ())
        if is_named or name.startswith("probability("):
            return Row(name, label, *cells, "", note)
        return Row(name, label, *cells, change(before, after), note)

    def bounds(path: str) -> str:
        ends = search["variables"][path]
        if "choices" in ends:
            return ", ".join(ends["choices"][:8]) + (", …" if ends["choices"][8:] else "")
        near = "; at a limit" if at_an_end(ends, chosen[path]) else ""
        return f"{names.text(path, ends['min'])} to {names.text(path, ends['max'])}{near}"

    outcomes = [row(name) for name in _shown(search, starting, chosen if role else starting)]
    requirements = [
        Requirement(
            text,
            [_cell(names, search[each], text, used) for each in ("starting", role)],
            _note(names, search, role, text),
        )
        for text, used in search.get("requirements", {}).items()
    ]
    return Decision(
        role,
        verdict.get("reason", ""),
        outcomes,
        [row(path, bounds(path)) for path in search.get("variables", {})],
        requirements,
        _alternatives(results, names) if role == "recommended" else [],
    )


def _digits(ends: Sequence[Any]) -> int:
    """Enough to show the width of a range to about a tenth."""
    low, high = map(number, ends)
    ratio = max(abs(low), abs(high)) / (high - low)
    return int(np.clip(np.nan_to_num(np.log10(ratio) + 2.3), 2, 7))


def at_an_end(ends: dict[str, Any], value: Any) -> bool:
    """Whether a variable lies at an end of its range."""
    if ends.keys() & {"choices", "catalogue"}:
        return False
    low, high = number(ends["min"]), number(ends["max"])
    share = (number(value) - low) / (high - low or np.nan)
    return min(share, 1 - share) < 0.002


def values_of(results: Results, role: str) -> dict[str, Any]:
    """A design's outputs, with what a search has found of it."""
    searched = results.summary.get("optimize", {}).get(role, {}).get("values", {})
    return {**results.designs.get(role, {}).get("outputs", {}), **searched}


def _shown(search: dict[str, Any], starting: dict[str, Any], chosen: dict[str, Any]) -> list[str]:
    """The headlines, each as the study's own statistic of it where there is one; then the rest."""
    objectives = list(search.get("objectives", {}))
    measures = [*objectives, *(n for used in search.get("requirements", {}).values() for n in used)]
    names = []
    for headline in _HEADLINES:
        statistics = (f"quantile({headline},", f"mean({headline})")
        names += [name for name in measures if name.startswith(statistics)][:1] or [headline]
    return [n for n in dict.fromkeys(names + objectives) if n in starting and n in chosen]


def _cell(
    names: Quantities, verdict: dict[str, Any], text: str, used: Sequence[str]
) -> tuple[str, bool]:
    found = " and ".join(names.estimate(name, verdict, 4) for name in used)
    return found, verdict["meets"][text]


def _note(names: Quantities, search: dict[str, Any], role: str, text: str) -> str:
    """The intervals on which a verdict rests, and where the requirement binds."""
    verdict, count = search[role], search.get("binding", {}).get(text, 0)
    used = [name for name in search["requirements"][text] if name in verdict["intervals"]]
    notes = [f"95 % interval {names.interval(n, verdict['intervals'][n], 4)}." for n in used]
    if role == "recommended" and search["front_size"] > 1:
        here = ", this one too" if text in verdict["binding"] else ", not this one"
        where = f"Binds {count} of the front's {search['front_size']} designs{here}."
        notes.append(where if count else "Binds no design of the front.")
    elif role == "recommended":
        notes.append("Binds." if count else "Does not bind.")
    return " ".join(notes)


def _alternatives(results: Results, names: Quantities) -> list[Alternative]:
    search, front = results.summary["optimize"], results.pareto
    objectives = search["objectives"]
    if len(front) < 2:
        return []
    signs = np.array([1 if goal == "minimize" else -1 for goal in objectives.values()])
    costs = front[list(objectives)].to_numpy() * signs
    # By the column, not the stored row: people sort this table.
    rows = {"Recommended": front["recommended"].to_numpy().argmax()}
    for column, (name, goal) in enumerate(objectives.items()):
        end = "Lowest" if goal == "minimize" else "Highest"
        rows[f"{end}: {names.label(name)}"] = costs[:, column].argmin()
    start = np.array([number(search["starting"]["values"][name]) for name in objectives]) * signs
    if len(better := np.flatnonzero((costs <= start).all(axis=1))):
        rows["No worse than the starting design in any"] = better[costs[better, 0].argmin()]
    return [
        Alternative(title, int(row) + 1, [names.text(n, front[n].iloc[row]) for n in objectives])
        for title, row in rows.items()
    ]


def decision_section(context: ReportContext) -> PageSection | None:
    """The chosen design beside the starting one."""
    decision, summary = decide(context.results), context.results.summary
    is_shown = decision.role or decision.outcomes
    if not (is_shown or (context.alerts and (summary["problems"] or summary["warnings"]))):
        return None
    view = {"alerts": context.alerts, "decision": decision, "shell": "shell" in summary}
    return PageSection("study/recommendation.html", view)


def decision_terminal(context: ReportContext) -> list[TerminalBlock]:
    """The same in one table, where a search has chosen a design."""
    decision = decide(context.results)
    if not decision.role:
        return []
    rows = [(r.label, r.starting, r.chosen, r.change) for r in decision.outcomes]
    rows += [(r.name, r.starting, r.chosen, r.change) for r in decision.variables]
    rows += [(r.text, r.cells[0][0], r.cells[1][0], "") for r in decision.requirements]
    header = ("", "Starting", decision.role.capitalize(), "Change")
    blocks: list[TerminalBlock] = [Table([header, *rows])]
    if decision.reason:
        blocks += ["", f"Why this design: {decision.reason}"]
    if context.results.summary.get("shell", {}).get("to_build") == "chosen":
        blocks.append("That table is from before the change of shell.")
    return blocks
