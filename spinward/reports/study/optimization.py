"""The report of a search: its Pareto front or its nearest designs, and how it converged."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.reports import style
from spinward.reports.components import PageSection, Panel, TerminalBlock
from spinward.reports.explorer import Explorer
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.reports.study.pareto import Alternative, alternatives, front_explorer
from spinward.studies.optimization.summary import OptimizationSummary, optimization_summary
from spinward.studies.storage.results import Results


@dataclass(frozen=True)
class InfeasibleDesign:
    """A design's variables as text, and why it is infeasible."""

    cells: Sequence[str]
    reason: str


@dataclass(frozen=True)
class OptimizationSection:
    """The view of `study/optimization.html`.

    Attributes
    ----------
    note
        How the search ran, and how its designs were verified.
    variable_paths, nearest_designs
        The header and the rows of the least infeasible designs, where none is feasible.
    explorer
        Of the front, where there are several objectives.
    objective_labels, alternatives
        The header and the rows of the front's notable designs.
    """

    title: str
    note: str
    variable_paths: Sequence[str] = ()
    nearest_designs: Sequence[InfeasibleDesign] = ()
    explorer: Explorer | None = None
    objective_labels: Sequence[str] = ()
    alternatives: Sequence[Alternative] = ()
    convergence: Panel | None = None


def _section(context: ReportContext) -> PageSection:
    results = context.results
    quantities = context.quantities
    search = optimization_summary(results)
    assert search is not None
    note = " ".join([*_method_sentences(search), *_verification_sentences(search)])
    if "nearest" in search:
        paths = list(search["variables"])
        view = OptimizationSection(
            title="The nearest designs",
            note=note,
            variable_paths=paths,
            nearest_designs=_nearest_designs(results, paths, quantities),
        )
    else:
        has_trade_off = len(search["objectives"]) > 1
        view = OptimizationSection(
            title="The Pareto front" if has_trade_off else "The search",
            note=note,
            explorer=front_explorer(results, search, quantities) if has_trade_off else None,
            objective_labels=[quantities.label(name) for name in search["objectives"]],
            alternatives=alternatives(results, search, quantities),
            convergence=_convergence_panel(results),
        )
    return PageSection("study/optimization.html", view)


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    """Nothing: `decision_terminal` has printed the design that the search chose."""
    return []


def _findings(context: ReportContext) -> list[Finding]:
    """The size of the front, and the statistics of the recommended design."""
    search = optimization_summary(context.results)
    assert search is not None
    front_size = search["front_size"]
    findings = [Finding("optimize.front_size", front_size, f"{front_size:,}")]
    if "recommended" in search:
        design = search["recommended"]
        for name in design["intervals"]:
            text = context.quantities.estimate(name, design)
            findings.append(Finding(name, design["values"][name], text))
    return findings


def _nearest_designs(
    results: Results, paths: Sequence[str], quantities: Quantities
) -> list[InfeasibleDesign]:
    designs = []
    for row in results.tables["nearest.csv"].to_dict("records"):
        cells = [quantities.text(path, row[path]) for path in paths]
        designs.append(InfeasibleDesign(cells, row["blocked_by"]))
    return designs


def _convergence_panel(results: Results) -> Panel:
    """The hypervolume of the front so far, against the designs tried."""
    history = results.tables["convergence.csv"]
    hypervolume = history["hypervolume"]
    reference = hypervolume.iloc[-1] or hypervolume.max() or 1.0
    figure = style.figure("Designs tried", "Hypervolume [% of the last]", height=280)
    figure.add_scatter(
        x=history["evaluations"],
        y=100 * hypervolume / reference,
        mode="lines+markers",
        line={"color": style.BLUE, "shape": "hv"},
        marker={"size": 3},
    )
    figure.update_layout(showlegend=False, margin={"t": 10})
    return Panel("convergence", "Convergence", figure)


def _method_sentences(search: OptimizationSummary) -> list[str]:
    if search["stopped"] == "exhausted":
        return ["Every combination of the variables was tried."]
    if search["stopped"] == "converged":
        ending = "until the hypervolume stopped growing"
    else:
        ending = "and used up its generations before it met its test of convergence"
    return [
        f"{search['method']} tried {search['evaluations']:,} designs, in generations of "
        f"{search['population']}, {ending}.",
        "A search does not prove that no better design exists.",
    ]


def _verification_sentences(search: OptimizationSummary) -> list[str]:
    sentences = []
    if search["samples"]:
        sizes = sorted(set(search["samples"].values()))
        size = f"{sizes[0]:,}" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,}"
        sentences.append(
            f"Its statistics used the same {size} samples for every "
            "design. The best designs were then verified on fresh random numbers, and those "
            "values are shown. A requirement counts as met where it holds over the whole 95 % "
            "interval."
        )
    if search["cov"]:
        sentences.append(
            "Each probability was estimated anew for each design, aiming at a coefficient of "
            f"variation of {u.show(search['cov'], u.SHARE, 3)}."
        )
    if search["infeasible_on_check"]:
        sentences.append(
            f"rejected.csv lists the {search['infeasible_on_check']} that then missed a "
            f"requirement; {search['repaired'] or 'none'} could be replaced by a design nearby."
        )
    return sentences


REPORT = KindReport(_section, _terminal, _findings, position=50)
