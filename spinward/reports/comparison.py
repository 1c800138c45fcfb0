"""Results folders side by side: a column for each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.reports import style
from spinward.reports.comparison_screen import comparison_opening
from spinward.reports.components import Figure, Page, PageSection, Panel, Table
from spinward.reports.formatting import Quantities
from spinward.reports.html import fill
from spinward.reports.kind_report import Finding, ReportContext, reports_of
from spinward.studies.storage.results import Results

STUDY_FELL_SHORT = CaveatType(
    "study-fell-short",
    Severity.SERIOUS,
    "A study in a comparison could not deliver something, such as a feasible design.",
)

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.GREY)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross")
_GROUPS = ("Study", "Findings", "Inputs", "Outputs")
_GROUPS_ALWAYS_SHOWN = ("Study", "Findings")
_ABSENT = "–"

Folders = Mapping[str, Results]
"""The results to compare, by the name of their folder."""


@dataclass(frozen=True)
class ComparisonRow:
    """One quantity in every folder: in SI, and for people. It is None and "–" where absent."""

    group: str
    name: str
    values: list[object]
    texts: list[str]


@dataclass(frozen=True)
class ComparisonView:
    """The view of `comparison.html`."""

    folders: Sequence[str]
    groups: Mapping[str, Sequence[ComparisonRow]]


def comparison_rows(folders: Folders, include_equal: bool = False) -> list[ComparisonRow]:
    """The rows by group. Inputs and outputs that are equal everywhere are left out by default."""
    columns = []
    keys: dict[tuple[str, str], None] = {}
    for results in folders.values():
        column = {(group, finding.name): finding for group, finding in _findings(results)}
        columns.append(column)
        keys |= dict.fromkeys(column)
    rows = []
    for group, name in sorted(keys, key=lambda key: _GROUPS.index(key[0])):
        findings = [column.get((group, name), Finding(name, None, _ABSENT)) for column in columns]
        texts = [finding.text for finding in findings]
        distinct_texts = set(texts)
        # A study also loads the materials that it may choose. Their presence is no difference.
        if name.startswith("materials."):
            distinct_texts.discard(_ABSENT)
        if include_equal or group in _GROUPS_ALWAYS_SHOWN or len(distinct_texts) > 1:
            rows.append(ComparisonRow(group, name, [finding.value for finding in findings], texts))
    return rows


def _findings(results: Results) -> Iterator[tuple[str, Finding]]:
    """Everything of one folder that can be compared, each with its group."""
    summary = results.summary
    quantities = Quantities(summary)
    for name, key in (("name", "name"), ("machine", "machine"), ("design", "studied_design")):
        yield "Study", Finding(name, summary[key], summary[key])
    if "cases" in summary:
        first = next(iter(summary["cases"]["each"]))
        yield "Study", Finding("case of the inputs and outputs", first, first)
    for key in ("problems", "warnings"):
        yield "Study", Finding(key, summary[key], str(len(summary[key])))

    for report in reports_of(results).values():
        for finding in report.findings(ReportContext(results, quantities)):
            yield "Findings", finding

    choices = dict(results.designs["choices"])
    for path, value in (results.recommended or {}).items():
        if isinstance(value, str):
            choices[path] = value
    for path, choice in choices.items():
        yield "Inputs", Finding(path, choice, str(choice))
    design = results.designs[summary["studied_design"]]
    for path, value in design["inputs"].items():
        yield "Inputs", Finding(path, value, quantities.text(path, value, 7))
    for name, value in design["outputs"].items():
        yield "Outputs", Finding(name, value, quantities.text(name, value, 5))


def _by_group(rows: Sequence[ComparisonRow]) -> dict[str, list[ComparisonRow]]:
    return {group: list(members) for group, members in groupby(rows, lambda row: row.group)}


def comparison_table(folders: Folders, rows: Sequence[ComparisonRow]) -> Table:
    """The rows for the terminal, with a heading and a blank line for each group."""
    cells: list[list[str]] = []
    for group, members in _by_group(rows).items():
        if cells:
            cells.append([""] * (1 + len(folders)))
        cells.append([group, *folders])
        cells += [[f"  {row.name}", *row.texts] for row in members]
    return Table(cells)


def problem_caveats(folders: Folders) -> list[Caveat]:
    """What each study could not deliver, under its folder's name."""
    caveats = []
    for name, results in folders.items():
        caveats += [STUDY_FELL_SHORT(f"{name}: {problem}") for problem in results.problems]
    return caveats


def _fronts_figure(folders: Folders) -> Figure | None:
    """The Pareto fronts over the first two objectives that all searches share, if there are two."""
    searches = {
        name: results
        for name, results in folders.items()
        if results.summary.get("optimize", {}).get("front_size")
    }
    if len(searches) < 2:
        return None
    first, *others = searches.values()
    shared = list(first.summary["optimize"]["objectives"])
    for results in others:
        shared = [name for name in shared if name in results.summary["optimize"]["objectives"]]
    if len(shared) < 2:
        return None
    x, y = shared[:2]
    quantities = Quantities(first.summary)
    figure = style.figure(
        quantities.axis_title(x),
        quantities.axis_title(y),
        height=460,
        log_x=quantities.logarithmic(x),
        log_y=quantities.logarithmic(y),
    )
    for index, (name, results) in enumerate(searches.items()):
        colour = _COLOURS[index % len(_COLOURS)]
        symbol = _SYMBOLS[index % len(_SYMBOLS)]
        figure.add_scatter(
            x=quantities.in_units(x, results.pareto[x]),
            y=quantities.in_units(y, results.pareto[y]),
            mode="markers",
            marker={"color": colour, "symbol": symbol},
            name=style.escape_markup(name),
        )
    return figure


def render_comparison(folders: Folders, rows: Sequence[ComparisonRow]) -> str:
    """The HTML page of a comparison."""
    entries: dict[str, object] = {}
    for results in folders.values():
        entries |= results.summary["quantities"]
    quantities = Quantities({"quantities": entries})
    figure = _fronts_figure(folders)
    fronts = Panel("fronts", "The fronts", figure) if figure else None
    view = ComparisonView(list(folders), _by_group(rows))
    sections = [
        comparison_opening(folders, quantities, fronts),
        PageSection("comparison.html", view),
    ]
    title = "Comparison of results"
    subtitle = "The design that each folder studied. In the table, brackets hold 95 % intervals."
    page = Page(title, title, subtitle, sections)
    return fill("page.html", quantities=quantities, page=page)
