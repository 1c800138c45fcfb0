"""The report of a results folder: one HTML file that needs nothing else."""

from pathlib import Path

from spinward.reports.components import Figure
from spinward.reports.design.page import render_design_page
from spinward.reports.study.page import render_study_page
from spinward.studies.storage.atomic_writes import staged
from spinward.studies.storage.file_names import REPORT
from spinward.studies.storage.folder import explain_damaged_results, load_results
from spinward.studies.storage.results import Results


def write_report(folder: Path) -> Path:
    """Build the page from what a results folder stores, and write it there."""
    with explain_damaged_results(folder):
        page = render(load_results(folder))
    with staged(folder) as staging:
        (staging / REPORT).write_text(page, encoding="utf-8")
    return folder / REPORT


def render(results: Results, drawn: dict[str, Figure] | None = None) -> str:
    """The page of a study or of one design. Its figures are also put into `drawn`, by name."""
    if "analysis" in results.summary:
        return render_design_page(results, drawn)
    return render_study_page(results, drawn)
