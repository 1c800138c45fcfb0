"""Results folders side by side: a column for each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from spinward.reports import style
from spinward.reports.formatting import Quantities, chance
from spinward.reports.html import fill
from spinward.reports.study.shell_text import MASS, kg, name_of, runs
from spinward.studies.storage.results import Results, number

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.GREY)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross")
_SWEPT = ("designs", "meeting", "failed")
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
    for name, value, text in _findings(summary, names):
        yield "Findings", name, value, text
    chosen = {p: v for p, v in (results.recommended or {}).items() if isinstance(v, str)}
    for path, choice in (results.designs["choices"] | chosen).items():
        yield "Inputs", path, choice, str(choice)
    for group, digits in (("Inputs", 7), ("Outputs", 5)):
        for name, value in design[group.lower()].items():
            yield group, name, value, names.text(name, value, digits)


def _findings(summary: Mapping[str, Any], names: Quantities) -> Iterator[tuple[str, Any, str]]:
    for section, key in (("optimize", "front_size"), *(("sweep", k) for k in _SWEPT)):
        if section in summary:
            yield f"{section}.{key}", summary[section][key], f"{summary[section][key]:,}"
    if verdict := summary.get("optimize", {}).get("recommended"):
        for name in verdict["intervals"]:
            yield name, verdict["values"][name], names.estimate(name, verdict)
    for name, found in summary.get("monte_carlo", {}).get("outputs", {}).items():
        for key in ("B1", "median", "B99"):
            value, ends = found[key]["value"], names.interval(name, found[key]["interval"])
            text = "unknown" if value is None else f"{names.text(name, value)} ({ends})"
            yield f"{key} of {name}", value, text
    if found := summary.get("reliability"):
        value, ends = (
            found["probability"],
            " to ".join(chance(number(e)) for e in found["interval"]),
        )
        text = chance(number(value))
        text = f"below {text}" if found["is_upper_bound"] else f"{text} ({ends})"
        yield f"probability({found['failure']})", value, text
    if "shell" in summary:
        found = summary["shell"]
        shell = found.get("chosen")
        yield "chosen shell", shell and name_of(shell), name_of(shell) if shell else "none holds"
        if shell:
            yield "its mass", shell[MASS], kg(shell[MASS])
        if "retirement" in found:
            limit = found["retirement"]["limit"]
            yield "retirement limit", limit, f"{runs(limit)} runs"
    for path, fitted in summary.get("calibrate", {}).get("inputs", {}).items():
        text = f"{names.text(path, fitted['value'])} ({names.interval(path, fitted['interval'])})"
        yield f"fitted {path}", fitted["value"], text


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
