"""Results folders side by side: a column for each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from spinward.reports import style
from spinward.reports.formatting import Quantities
from spinward.reports.html import fill
from spinward.reports.kind_report import ReportContext, reports_of
from spinward.studies.storage.results import Results

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.GREY)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross")
Fact = tuple[str, str, Any, str]
"""A group, a name, a value in SI, and that value for people."""


@dataclass(frozen=True)
class Line:
    """One quantity in every folder. It is None and "–" in those that lack it."""

    group: str
    name: str
    values: list[Any]
    texts: list[str]


def lines(folders: Mapping[str, Results], every: bool = False) -> list[Line]:
    """Unless `every` is set, inputs and outputs that are the same everywhere are left out."""
    found = [{fact[:2]: fact[2:] for fact in _facts(each)} for each in folders.values()]
    keys = list(dict.fromkeys(key for each in found for key in each))
    groups = ["Study", "Findings", "Inputs", "Outputs"]
    kept = []
    for key in sorted(keys, key=lambda key: groups.index(key[0])):
        values, texts = zip(*(each.get(key, (None, "–")) for each in found), strict=True)
        # A study also loads the materials that it may choose. Their values are no difference.
        shown = set(texts) - ({"–"} if key[1].startswith("materials.") else set())
        if every or key[0] in groups[:2] or len(shown) > 1:
            kept.append(Line(*key, list(values), list(texts)))
    return kept


def _facts(results: Results) -> Iterator[Fact]:
    summary, names = results.summary, Quantities(results.summary)
    design = results.designs[summary["studied_design"]]
    for name, key in (("name", "name"), ("machine", "machine"), ("design", "studied_design")):
        yield "Study", name, summary[key], summary[key]
    for key in ("problems", "warnings"):
        yield "Study", key, summary[key], str(len(summary[key]))
    for report in reports_of(results).values():
        for finding in report.findings(ReportContext(results, names)):
            yield "Findings", finding.name, finding.value, finding.text
    chosen = {p: v for p, v in (results.recommended or {}).items() if isinstance(v, str)}
    for path, choice in (results.designs["choices"] | chosen).items():
        yield "Inputs", path, choice, str(choice)
    for group, digits in (("Inputs", 7), ("Outputs", 5)):
        for name, value in design[group.lower()].items():
            yield group, name, value, names.text(name, value, digits)


def _fronts(folders: Mapping[str, Results]) -> Any:
    """Over the first two objectives that all searches share, if there are two."""
    searches = {k: r for k, r in folders.items() if r.summary.get("optimize", {}).get("front_size")}
    goals = [list(each.summary["optimize"]["objectives"]) for each in searches.values()]
    shared = [name for name in goals[0] if all(name in each for each in goals)] if goals else []
    if len(searches) < 2 or len(shared) < 2:
        return None
    names = Quantities(next(iter(searches.values())).summary)
    x, y = shared[:2]
    figure = style.figure(names.axis(x), names.axis(y), 460, *map(names.logarithmic, (x, y)))
    for n, (title, each) in enumerate(searches.items()):
        marker = {"color": _COLOURS[n % len(_COLOURS)], "symbol": _SYMBOLS[n % len(_SYMBOLS)]}
        along, up = (names.shown(name, each.pareto[name]) for name in (x, y))
        figure.add_scatter(x=along, y=up, mode="markers", marker=marker, name=style.text(title))
    return figure


def page(folders: Mapping[str, Results], every: bool = False) -> str:
    return fill(
        "comparison.html", folders=folders, lines=lines(folders, every), fronts=_fronts(folders)
    )
