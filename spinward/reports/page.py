"""The report: one HTML file that needs nothing else."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from spinward.models.containment import SCREENING
from spinward.reports.design import devices, drawing, forced_response, free_vibration, life
from spinward.reports.formatting import Quantities, Stored
from spinward.reports.html import fill
from spinward.reports.study import (
    calibration,
    figures,
    pareto,
    reliability,
    sensitivity,
    shell,
    sweep,
)
from spinward.reports.study.executive_summary import answer
from spinward.reports.study.recommendation import decide
from spinward.reports.style import ROLES
from spinward.studies.storage.folder import load_results, staged, undamaged
from spinward.studies.storage.results import Results

REPORT = "report.html"
_HEADLINES = (
    "critical.first",
    "separation.margin",
    "api684.margin",
    "stability.log_decrement",
    "vibration.displacement",
    "vibration.peak_displacement",
    "run_up.peak_displacement",
    "run_down.peak_displacement",
    "vibration.transmitted_force",
    "vibration.peak_bending_stress",
    "life.cycles",
    "life.machine_cycles",
    "disc.burst_speed",
    "containment.margin",
    "containment.mass",
    "balancer.settling_time",
    "swing.level_speed",
    "drive.run_up_time",
    "rotor.mass",
)


def write_report(folder: Path) -> Path:
    """Build the page from what a results folder stores, and write it there."""
    with undamaged(folder):
        page = render(load_results(folder))
    with staged(folder) as staging:
        (staging / REPORT).write_text(page, encoding="utf-8")
    return folder / REPORT


def render(results: Results, drawn: dict[str, Any] | None = None) -> str:
    """The page. Its figures are also put into `drawn`, by name."""
    summary, names = results.summary, Quantities(results.summary)
    designs = {role: results.designs[role] for role in ROLES if role in results.designs}
    studied = designs[summary["studied_design"]]
    is_analysis = "analysis" in summary
    sections = drawing.drawings(results.designs, list(designs)) if results.designs["parts"] else []
    return fill(
        "design/analysis.html" if is_analysis else "study/page.html",
        drawn,
        free=free_vibration,
        summary=summary,
        names=names,
        designs=designs,
        studied=studied,
        screening=SCREENING if SCREENING in studied["assumptions"] else "",
        drawings=dict(zip(designs, sections, strict=False)),
        drawing_note=drawing.NOTE,
        materials=_materials(results.designs, studied),
        life=life,
        devices=devices,
        **(_of_analysis(summary) if is_analysis else _of_study(results, names, designs)),
    )


def _of_analysis(summary: Mapping[str, Any]) -> dict[str, Any]:
    warnings = [t for t in summary["warnings"] if not t.endswith(tuple(summary["problems"]))]
    return {"forced": forced_response, "headlines": _HEADLINES, "warnings": warnings}


def _of_study(results: Results, names: Quantities, designs: Mapping[str, Any]) -> dict[str, Any]:
    search, runs = results.summary.get("optimize", {}), monte_carlo_runs(results.summary)
    studied = designs[results.summary["studied_design"]]
    responses = {role: design for role, design in designs.items() if "response" in design}
    has_front = "recommended" in search and len(search["objectives"]) > 1
    return {
        "results": results,
        "sweep": sweep,
        "search": search,
        "shell": shell.describe(results) if "shell" in results.summary else None,
        "answer": answer(results),
        "shell_first": "shell" in results.summary and "nearest" not in search,
        "decision": decide(results),
        "front": pareto.explored(results) if has_front else None,
        "nearest": results.tables["nearest.csv"].to_dict("records") if "nearest" in search else [],
        "campbell": free_vibration.campbell(studied) if "campbell" in studied else None,
        "response": forced_response.comparison(responses) if responses else None,
        "growth": figures.convergence(results) if "recommended" in search else None,
        "sensitivity": sensitivity,
        "reliability": reliability,
        "calibration": calibration,
        "runs": runs,
        "distribution_figure": partial(figures.distribution, runs=runs, names=names),
        "estimate": partial(estimate, names),
    }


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
