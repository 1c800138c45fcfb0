"""A fitted mount for people: its sentences and its table, on the page and in the terminal."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.reports.components import PageSection, Panel, Table, TerminalBlock, alerts
from spinward.reports.fitting import mount_figures
from spinward.reports.fitting.first_screens import mount_screen
from spinward.reports.fitting.formatting import interval_heading, interval_text, toml_lines
from spinward.reports.html import fill
from spinward.reports.opening import opening_section
from spinward.studies.fitting.mounts.result import MountResult
from spinward.studies.fitting.mounts.screening import CONFIDENCE


@dataclass(frozen=True)
class MountView:
    """What `templates/fitting/mounts.html` lays out."""

    title: str
    headline: str
    opening: PageSection
    curve: Table
    notes: list[str]
    panels: list[Panel]
    toml_block: str


def html_page(result: MountResult, file_name: str) -> str:
    """The page of a mount fitted to the test in `file_name`."""
    panels = mount_figures.panels(result.fit, result.tested_count)
    screen = mount_screen(result, panels.pop(0))
    view = MountView(
        title=f"Shaker test: {file_name}",
        headline=_headline(result),
        opening=opening_section(screen, alerts(result.warnings), result.warnings),
        curve=_curve_table(result),
        notes=result.notes,
        panels=panels,
        toml_block=result.toml_block,
    )
    return fill("fitting/mounts.html", view=view)


def terminal_blocks(result: MountResult) -> list[TerminalBlock]:
    """What `fit-mount` prints."""
    table = _curve_table(result)
    return [_headline(result), *result.notes, "", table, *toml_lines(result.toml_block)]


def _headline(result: MountResult) -> str:
    """What was tested, how many readings count, and how they scatter."""
    fit = result.fit
    mass = u.show(fit.readings.mass, u.MASS)
    if result.tested_count > 1:
        subject = f"One mount, of {result.tested_count} that carried {mass}"
    else:
        subject = f"One mount that carried {mass}"
    text = f"{subject}, from {len(fit.used_readings)} of {len(fit.readings)} points."
    if fit.curve.is_smoothed:
        amplitude, phase = fit.scatter
        text += (
            f" They scatter about the fit by {100 * amplitude:.1f} % in amplitude and "
            f"{np.degrees(phase):.1f} deg in phase."
        )
    return text


def _curve_table(result: MountResult) -> Table:
    """One mount's stiffness and damping, in a row for each frequency."""
    interval = interval_heading(CONFIDENCE)
    rows = [["Frequency", "Stiffness", interval, "Loss factor", interval, "Damping"]]
    for point in result.curve:
        rows.append(
            [
                u.show(point.frequency, u.FREQUENCY),
                u.show(point.stiffness.value, u.STIFFNESS),
                interval_text(point.stiffness, digits=4, unit_size=u.STIFFNESS.factor),
                u.digits(point.loss_factor.value, 3),
                interval_text(point.loss_factor),
                u.show(point.damping, u.DAMPING, 3),
            ]
        )
    return Table(rows, text_columns=0)
