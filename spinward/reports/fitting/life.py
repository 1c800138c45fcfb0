"""A life fit for people: its sentences and tables, on the page and in the terminal."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.reports.components import PageSection, Panel, Table, TerminalBlock, alerts
from spinward.reports.fitting import life_figures
from spinward.reports.fitting.first_screens import life_screen
from spinward.reports.fitting.formatting import interval_heading, interval_text, toml_lines
from spinward.reports.html import fill
from spinward.reports.opening import opening_section
from spinward.studies.fitting.life.run import LifeFitResult
from spinward.studies.fitting.life.summary import FittedLevel, LifeSummary, UnfittedLevel

_HOW_TO_EXPORT = "For a block that a machine file can use, add --material, --stress-is and --ratio."


@dataclass(frozen=True)
class LifeFitView:
    """What `templates/fitting/life.html` lays out."""

    title: str
    headline: str
    opening: PageSection
    parameters: Table
    lives: Table
    lives_note: str
    panels: list[Panel]
    toml_block: str | None


def html_page(result: LifeFitResult, file_name: str) -> str:
    """The page of a fit to the tests in `file_name`."""
    summary = result.summary
    panels = [life_figures.probability_panel(result)]
    if len(summary.fit.data.stress_levels) > 1:
        panels.append(life_figures.sn_panel(result))
    screen = life_screen(result, panels.pop())
    view = LifeFitView(
        title=f"Life fit: {file_name}",
        headline=_headline(summary),
        opening=opening_section(screen, alerts(result.warnings), result.warnings),
        parameters=_parameter_table(summary),
        lives=_life_table(result),
        lives_note=_lives_note(result),
        panels=panels,
        toml_block=result.toml_block,
    )
    return fill("fitting/life.html", view=view)


def terminal_blocks(result: LifeFitResult) -> list[TerminalBlock]:
    """What `fit-life` prints."""
    blocks: list[TerminalBlock] = [_headline(result.summary)]
    blocks += ["", _parameter_table(result.summary)]
    blocks += ["", _life_table(result)]
    if result.levels is not None:
        blocks += ["", _level_table(result.levels, result.stress_label)]
    if result.toml_block:
        blocks += toml_lines(result.toml_block)
    elif result.stress_label:
        blocks += ["", _HOW_TO_EXPORT]
    return blocks


def _lives_note(result: LifeFitResult) -> str:
    """What the B-lives and their intervals mean."""
    confidence = u.show(result.summary.confidence, u.SHARE, 3)
    tested = "the tested stresses" if result.stress_label else "the conditions of the tests"
    return (
        "1 % have failed by B1, and 10 % by B10. Intervals and dotted lines are two-sided, at "
        f"{confidence}. They take the model as true, and say nothing beyond {tested}."
    )


def _headline(summary: LifeSummary) -> str:
    """The model, the number of tests and the log-likelihood."""
    if "limit" in summary.parameters:
        location = "intercept + slope · ln(S − g)"
    elif "slope" in summary.parameters:
        location = "intercept + slope · ln S"
    else:
        location = "intercept"
    fit = summary.fit
    inexact = []
    if fit.data.count_between_inspections:
        inexact.append(f"{fit.data.count_between_inspections:,} between two inspections")
    if fit.data.count_before_first_inspection:
        inexact.append(f"{fit.data.count_before_first_inspection:,} before the first inspection")
    when = f" ({' and '.join(inexact)})" if inexact else ""
    return (
        f"{fit.distribution.capitalize()} fit to {fit.data.specimen_count:,} tests, of which "
        f"{fit.data.failure_count:,} failed{when}: ln N = {location} + scale · noise. The "
        f"log-likelihood of ln N is {fit.log_likelihood:.3f}."
    )


def _parameter_table(summary: LifeSummary) -> Table:
    rows = [["Parameter", "Value", interval_heading(summary.confidence)]]
    for name, estimate in summary.parameters.items():
        rows.append([name, u.digits(estimate.value, 6), interval_text(estimate)])
    return Table(rows)


def _life_table(result: LifeFitResult) -> Table:
    """The B-lives with their intervals, in a row for each stress."""
    names = result.summary.lives[0].lives
    life_headings = [f"{name.capitalize()}, {result.life_label}" for name in names]
    rows = [[result.stress_label, *life_headings]]
    for level in result.summary.lives:
        cells = ["" if level.stress is None else u.digits(level.stress)]
        for life in level.lives.values():
            cells.append(f"{u.digits(life.value, 3)} ({interval_text(life)})")
        rows.append(cells)
    return Table(rows)


def _level_table(levels: list[FittedLevel | UnfittedLevel], stress_label: str) -> Table:
    """The fit of each stress level alone, or the reason why it has none."""
    rows = [[stress_label, "Failures", "Intercept", "Scale", "Sample std of log10 N"]]
    for level in levels:
        stress = u.digits(level.stress) if stress_label else ""
        if isinstance(level, UnfittedLevel):
            rows.append([stress, level.reason, "", "", ""])
            continue
        data = level.summary.fit.data
        parameters = level.summary.parameters
        why_no_std = "has intervals" if data.failed.all() else "has run-outs"
        rows.append(
            [
                stress,
                f"{data.failure_count} of {data.specimen_count}",
                u.digits(parameters["intercept"].value),
                u.digits(parameters["scale"].value),
                why_no_std if np.isnan(level.log10_std) else u.digits(level.log10_std),
            ]
        )
    return Table(rows)
