"""The report: one HTML file that needs nothing else."""

from collections.abc import Mapping
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from spinward import units as u
from spinward.errors import InputError
from spinward.models.containment import SCREENING
from spinward.reports import dynamics, figures
from spinward.reports.decision import decide
from spinward.reports.drawing import drawings
from spinward.reports.quantities import Quantities, Stored
from spinward.reports.style import ROLES
from spinward.studies.folder import load_results, staged
from spinward.studies.results import Results, number

REPORT = "report.html"


def write_report(folder: Path) -> Path:
    """Build the page from what a results folder stores, and write it there."""
    try:
        page = render(load_results(folder))
    except (KeyError, TypeError) as error:
        raise InputError(
            f"{folder}: its results have been edited or damaged: {error!r}."
        ) from error
    with staged(folder) as staging:
        (staging / REPORT).write_text(page, encoding="utf-8")
    return folder / REPORT


def render(results: Results) -> str:
    summary, names = results.summary, Quantities(results.summary)
    designs = {role: results.designs[role] for role in ROLES if role in results.designs}
    studied = designs[summary["studied_design"]]
    runs = monte_carlo_runs(summary)
    search = summary.get("optimize", {})
    responses = {role: design for role, design in designs.items() if "response" in design}
    has_front = "recommended" in search and len(search["objectives"]) > 1
    environment = Environment(
        loader=PackageLoader("spinward.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    numbers = count(1)
    environment.filters["plot"] = lambda figure: _embed(figure, f"figure-{next(numbers)}")
    environment.filters["rpm"] = lambda speed: u.show(number(speed), u.SPEED)
    return environment.get_template("page.html").render(
        summary=summary,
        names=names,
        search=search,
        decision=decide(results),
        designs=designs,
        studied=studied,
        screening=SCREENING if SCREENING in studied["assumptions"] else "",
        drawings=dict(zip(designs, drawings(results.designs, list(designs)), strict=True)),
        front=figures.pareto(results, names) if has_front else None,
        nearest=results.tables["nearest.csv"].to_dict("records") if "nearest" in search else [],
        campbell=dynamics.campbell(studied) if "campbell" in studied else None,
        response=dynamics.response(responses) if responses else None,
        sensitivity_figure=figures.sensitivity,
        runs=runs,
        distribution_figure=partial(figures.distribution, runs=runs, names=names),
        estimate=partial(estimate, names),
        materials=_materials(results.designs, studied),
        plotly=Markup(get_plotlyjs()),
    )


def monte_carlo_runs(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The Monte Carlo results of each design, the starting one first."""
    if "monte_carlo" not in summary:
        return {}
    section = summary["monte_carlo"]
    return {"starting": section.get("starting"), summary["studied_design"]: section}


def estimate(names: Quantities, name: str, quantile: Mapping[str, Any]) -> tuple[str, str]:
    """A sampled quantile and its interval. The samples may fix neither."""

    def text(value: Stored) -> str:
        return "unknown" if value is None else names.text(name, value)

    return text(quantile["value"]), " to ".join(text(end) for end in quantile["interval"])


def _materials(designs: Mapping[str, Any], design: Mapping[str, Any]) -> list[tuple[str, Any, str]]:
    origins = designs["origins"].items()
    return [
        (path, design["inputs"][path], source)
        for path, source in origins
        if path in design["inputs"]
    ]


def _embed(figure: Any, name: str) -> Markup:
    config = {"displaylogo": False, "responsive": True}
    height = f"{figure.layout.height}px"
    options = {"div_id": name, "config": config, "default_height": height}
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, **options))
