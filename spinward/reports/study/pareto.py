"""The front of a search, for the page's explorer: every design with its margins and its file."""

import math
from typing import Any

from spinward import units as u
from spinward.reports.explorer import explorer
from spinward.reports.formatting import Quantities
from spinward.studies.storage.machine_writer import literal
from spinward.studies.storage.results import Results, kinds, number


def explored(results: Results) -> dict[str, Any]:
    """The first objective runs across, and a life or else the second up. A third is the colour."""
    search, table, names = results.summary["optimize"], results.pareto, Quantities(results.summary)
    variables, (first, *rest) = list(search["variables"]), search["objectives"]
    objectives = [first, *sorted(rest, key=lambda name: not names.logarithmic(name))]
    skipped = ("binding", "recommended", *(f"margin({text})" for text in search["requirements"]))
    groups = {"Variables": variables, "Objectives": objectives}
    groups["Other outputs"] = [name for name in table.columns if name not in skipped]
    view = explorer(table, names, groups, objectives[:3], [*variables[:7], *objectives[:4]])
    starting = results.designs["starting"]["outputs"] | search["starting"]["values"]
    for column in (each for each in view["columns"] if "values" in each):
        start = names.shown(column["name"], [starting.get(column["name"])])[0]
        if math.isfinite(start) and (start > 0 or not column["log"]):
            column["start"] = float(start)
    best, rows = int(table["recommended"].to_numpy().argmax()), table.to_dict("records")
    return view | {
        "titles": [f"Row {n + 1}" + ", recommended" * (n == best) for n in range(len(rows))],
        "first": best,
        "legend": "Front",
        "margins": {
            text: [_margin(names, text, used, row) for row in rows]
            for text, used in search["requirements"].items()
        },
        "machine": _files(results, rows),
    }


def _margin(names: Quantities, text: str, used: list[str], row: dict[Any, Any]) -> str:
    has, spare = " and ".join(names.text(n, row[n]) for n in used), number(row[f"margin({text})"])
    words = [has, *[f"{u.show(spare, u.SHARE, 2)} to spare"] * math.isfinite(spare)]
    return ", ".join(words + ["binds"] * (text in str(row["binding"]).split("; ")))


def _files(results: Results, rows: list[dict[Any, Any]]) -> list[str | list[str]] | None:
    """The text that all designs share, in turn with each one's value."""
    parts, known = results.designs.get("file_template"), kinds(results.summary)
    return parts and [
        [literal(row[part], known.get(part)) for row in rows] if index % 2 else part
        for index, part in enumerate(parts)
    ]
