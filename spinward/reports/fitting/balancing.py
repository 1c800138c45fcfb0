"""A balancing result for people: its sentences and tables, on the page and in the terminal."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes
from spinward.reports.components import PageSection, Panel, Table, TerminalBlock, alerts
from spinward.reports.fitting import balancing_figures
from spinward.reports.fitting.first_screens import balancing_screen
from spinward.reports.html import fill
from spinward.reports.opening import opening_section
from spinward.studies.fitting.balancing.correction import (
    CONFIDENCE,
    GRAMS,
    Correction,
    angle_of,
    format_mass,
)
from spinward.studies.fitting.balancing.result import (
    AmplitudeDetails,
    BalanceResult,
    InfluenceDetails,
)
from spinward.studies.fitting.balancing.trial_runs import TrialRuns


@dataclass(frozen=True)
class BalancingView:
    """What `templates/fitting/balancing.html` lays out."""

    title: str
    subtitle: str
    opening: PageSection
    corrections: Table
    notes: list[str]
    panels: list[Panel]
    runs: Table


def html_page(result: BalanceResult) -> str:
    """The page of a balancing result, with its polar plots."""
    if isinstance(result.details, InfluenceDetails):
        method = f"by influence coefficients, with the phase as a {result.details.phase_is}"
    else:
        method = "from amplitudes alone"
    panels = balancing_figures.panels(result)
    screen = balancing_screen(result, _headline(result), _is_settled(result), panels.pop(0))
    view = BalancingView(
        title=f"Balancing: {Path(result.runs.source).name}",
        subtitle=f"Spinward, {method}",
        opening=opening_section(screen, alerts(result.warnings), result.warnings),
        corrections=_correction_table(result),
        notes=_notes(result),
        panels=panels,
        runs=_run_table(result),
    )
    return fill("fitting/balancing.html", view=view)


def terminal_blocks(result: BalanceResult) -> list[TerminalBlock]:
    """What `balance` prints."""
    return [_headline(result), "", _correction_table(result), "", *_notes(result)]


def _headline(result: BalanceResult) -> str:
    """What to do, or that the runs do not say."""
    if result.is_ambiguous:
        return "Two corrections fit these runs equally well. Fit neither until a run has decided."
    masses = " and ".join(
        _mass_in_plane(row.correction.mass, row.plane, result.runs) for row in result.corrections
    )
    if not _is_settled(result):
        best_fit = f"The best fit is {masses}, with no trial mass on."
        return f"These runs do not fix the correction. {best_fit}"
    left_on = result.runs.left_on
    trials = (
        "the trial mass" if left_on is None and len(result.runs.planes) == 1 else "every trial mass"
    )
    radius = (
        "the trial mass's radius" if len(result.runs.planes) == 1 else "each plane's trial radius"
    )
    advice = f"{trials} off, and add {masses}, at {radius}."
    if isinstance(result.details, InfluenceDetails) and result.details.phase_is_assumed:
        return f"If the phase is a lead, take {advice}"
    return f"Take {advice}"


def _is_settled(result: BalanceResult) -> bool:
    """Whether the runs fix one correction in each plane."""
    details = result.details
    has_rivals = isinstance(details, AmplitudeDetails) and bool(details.rivals)
    corrections = [row.correction for row in result.corrections]
    is_uncertain = any(correction.uncertainty > abs(correction.mass) for correction in corrections)
    return not (result.is_ambiguous or has_rivals or is_uncertain)


def _trial_mass_notes(result: BalanceResult) -> list[str]:
    """Which trial masses are taken to have stayed on, and what to add if they stay for good."""
    runs = result.runs
    if runs.left_on is None:
        if not runs.trial_masses[:-1].any():
            return []
        return [
            "Each trial mass is taken to have come off before the next run. If any stayed on, "
            "give --trials-left-on, or --left-on-run for some."
        ]
    stayed = " and ".join(_masses_text(row, runs) for row in runs.left_on if row.any())
    note = f"Left on after their runs: {stayed}. The correction is for a rotor without them."
    if not _is_settled(result):
        return [note]
    additions = []
    for row in result.corrections:
        if row.with_trials_on is not None:
            text = _mass_in_plane(row.with_trials_on.mass, row.plane, runs)
            if row.with_trials_on.split:
                parts = " + ".join(format_mass(part.vector) for part in row.with_trials_on.split)
                text += f" (in the holes, {parts})"
            additions.append(text)
    return [note, f"To keep just those on instead, add {' and '.join(additions)}."]


def _correction_table(result: BalanceResult) -> Table:
    """Each correction with its intervals, and its split between any holes."""
    confidence = u.show(CONFIDENCE, u.SHARE)
    subject = "Candidate" if result.is_ambiguous else "Plane"
    header = [subject, "Add", f"Mass, {confidence}", f"Angle, {confidence}", "Uncertainty"]
    if result.holes is not None:
        header.append("Or in the holes")
    rows = [header]
    for name, row in zip(result.correction_names, result.corrections, strict=True):
        correction = row.correction
        cells = [
            name,
            format_mass(correction.mass),
            " to ".join(u.show(end, GRAMS, 3) for end in correction.mass_interval),
            _angle_range(correction),
            u.show(correction.uncertainty, GRAMS, 2),
        ]
        if row.split is not None:
            parts = [format_mass(part.vector) for part in row.split]
            cells.append(" + ".join(parts) or "impossible")
        rows.append(cells)
    return Table(rows)


def _angle_range(correction: Correction) -> str:
    low, high = np.degrees(correction.angle_interval)
    if high - low > 359:
        return "any"
    return f"{round(low) % 360} to {round(high) % 360} deg"


def _notes(result: BalanceResult) -> list[str]:
    """The run that would decide, the vibration that will be left, and the misfit."""
    notes = _trial_mass_notes(result)
    details = result.details
    unit = result.runs.units[0]
    if isinstance(details, AmplitudeDetails) and details.deciding_run:
        run = details.deciding_run
        candidates = [row.correction.mass for row in result.corrections] + details.rivals
        first, second = (format_mass(mass) for mass in candidates[:2])
        if_first, if_second = (_amplitude(value, unit, digits=3) for value in run.amplitudes)
        trial = format_mass(run.trial_mass)
        if result.runs.left_on is not None:
            trial += " beside those left on"
        notes.append(
            f"To decide, run with a trial mass of {trial}, and add that row. "
            f"An amplitude near {if_first} means {first}; one near {if_second} means {second}."
        )
    if isinstance(details, InfluenceDetails) and any(details.residual_amplitudes):
        residuals = [_amplitude(value, unit, digits=2) for value in details.residual_amplitudes]
        notes.append(
            f"There are more sensors than planes, so they will still read {', '.join(residuals)}."
        )
    if np.isfinite(result.misfit):
        misfit = f"The misfit is {100 * result.misfit:.1f} % of a reading."
    else:
        misfit = "No run is spare, so there is no misfit to check the readings by."
    error = u.show(result.relative_error, u.SHARE)
    if result.misfit > result.relative_error:
        error = f"that misfit, which exceeds the stated {error}"
    notes.append(
        f"{misfit} The uncertainty is the most unbalance that may be left, with "
        f"{u.show(CONFIDENCE, u.SHARE)} confidence, if a reading is good to {error}."
    )
    return notes


def _run_table(result: BalanceResult) -> Table:
    """Each run's readings, beside those of the fit."""
    runs = result.runs
    header = ["Run", "Trial mass" if runs.left_on is None else "Trial masses on, summed"]
    for number, unit in enumerate(runs.units, start=1):
        suffix = f" {number}" if len(runs.units) > 1 else ""
        if unit:
            suffix += f" [{unit}]"
        header += [f"Read{suffix}", f"Fitted{suffix}"]
    rows = [header]
    for run in range(len(runs.trial_masses)):
        cells = [str(run + 1), _masses_text(runs.trial_masses[run], runs)]
        for sensor, fitted in enumerate(result.fitted_readings[run]):
            read_text = u.digits(runs.amplitudes[run, sensor])
            fitted_text = u.digits(abs(fitted))
            if runs.phases is not None:
                read_text += f" at {np.degrees(runs.phases[run, sensor]) % 360:.0f} deg"
                fitted_text += f" at {np.degrees(angle_of(fitted)):.0f} deg"
            cells += [read_text, fitted_text]
        rows.append(cells)
    return Table(rows, text_columns=2)


def _masses_text(masses: Complexes, runs: TrialRuns) -> str:
    """The masses in each plane, shape (planes,), that are not 0."""
    in_planes = zip(masses, runs.planes, strict=True)
    texts = [_mass_in_plane(mass, plane, runs) for mass, plane in in_planes if mass]
    return " and ".join(texts) or "none"


def _mass_in_plane(mass: complex, plane: str, runs: TrialRuns) -> str:
    """A mass with its angle, and with its plane if the runs have several."""
    text = format_mass(mass)
    return f"{text} in plane {plane}" if len(runs.planes) > 1 else text


def _amplitude(value: float, unit: str, digits: int) -> str:
    return f"{u.digits(value, digits)} {unit}".strip()
