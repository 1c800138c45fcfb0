"""What `stress --out` writes: a page that needs nothing else, and a VTK file."""

from pathlib import Path

from spinward import units as u
from spinward.caveats import Severity
from spinward.models.stress.solution import SurfaceStress
from spinward.reports.components import FirstScreen, KeyFigure, Page, Panel, PlainSection, alerts
from spinward.reports.html import fill
from spinward.reports.opening import opening_section
from spinward.reports.stress import summary
from spinward.reports.stress.figure import stress_figure
from spinward.reports.stress.vtk import vtk_file
from spinward.reports.stress.whole_part import whole_surface
from spinward.studies.storage.atomic_writes import staged
from spinward.studies.storage.file_names import REPORT, SUMMARY
from spinward.studies.stress.one_design import DesignStress

VTK_FILE = "stress.vtk"
# In a results folder, the report of the study or the analysis keeps its name.
_REPORT_BESIDE_RESULTS = "stress.html"

_LOADS = {
    "bucket": (
        "The pin presses on the inner half of its hole as the cosine of the angle, and the load "
        "presses evenly on the floor and the fillet."
    ),
    "disc": "Any filling presses on its cavity as a liquid does. The fit on the shaft is left out.",
}


def write_files(result: DesignStress, folder: Path) -> tuple[Path, Path]:
    """Write the report and the VTK file of a solution that has its surface, and name them."""
    piece = result.solution.surface
    if piece is None:
        raise ValueError("The solution has no surface to draw.")
    report = _REPORT_BESIDE_RESULTS if (folder / SUMMARY).exists() else REPORT
    with staged(folder) as staging:
        (staging / report).write_text(_page(result, piece), encoding="utf-8")
        (staging / VTK_FILE).write_bytes(vtk_file(whole_surface(result.solution.part, piece)))
    return folder / report, folder / VTK_FILE


def _next_step(result: DesignStress) -> str:
    peak = result.solution.peak
    if any(caveat.severity == Severity.SERIOUS for caveat in result.caveats):
        return "Do not rely on this stress yet. Settle the warning below, and solve again."
    if result.yield_strength and peak.loaded > result.yield_strength:
        return f'Lower the stress at "{peak.name}", by the shape, the speed or the load.'
    return f'Run spinward life on this machine, to see how long it lasts at "{peak.name}".'


def _key_figures(result: DesignStress) -> list[KeyFigure]:
    """The two highest hot spots, the strength to compare them with, and the mass."""
    figures = [
        KeyFigure(f'Stress at "{spot.name}"', u.show(spot.loaded, u.STRESS, 3), summary.place(spot))
        for spot in summary.hot_spots_by_stress(result)[:2]
    ]
    if result.yield_strength:
        strength = u.show(result.yield_strength, u.STRESS, 3)
        figures.append(KeyFigure("Yield strength", strength, result.material))
    mass = u.show(result.properties["mass"], u.MASS)
    return [*figures, KeyFigure(f"Mass of the empty {summary.part_name(result)}", mass)]


def _page(result: DesignStress, piece: SurfaceStress) -> str:
    solution = result.solution
    figure_note = (
        "Drag to turn it, and scroll to zoom. Each hot spot is marked once, and its mirror images "
        "are alike. An arrow may point to a spot that is hidden behind the part."
    )
    panel = Panel(
        "stress",
        f"Largest principal stress in the {summary.part_name(result)}",
        stress_figure(result, piece),
        figure_note,
    )
    screen = FirstScreen(summary.headline(result), _next_step(result), _key_figures(result), panel)
    opening = opening_section(screen, alerts(result.caveats), result.caveats, anchor="stress")
    method = (
        f"{summary.axes_note(result)} The solve is linear elastic, with {solution.unknowns:,} "
        f"unknowns. {_LOADS[solution.part]} The mesh error is the change in a stress from "
        "polynomials of one order less. It does not cover an error in these loads."
    )
    tables = [summary.hot_spot_table(result), summary.property_table(result)]
    numbers = PlainSection("hot-spots", "Hot spots and mass", tables=tables, note=method)
    page = Page(
        title=f"Stress: {result.name}",
        heading=result.name,
        subtitle="Spinward, stress by finite elements",
        sections=[opening, numbers.on_page()],
    )
    return fill("page.html", page=page)
