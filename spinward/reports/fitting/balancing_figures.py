"""The polar plots of a balancing result. Masses are drawn in grams."""

from itertools import cycle

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.reports import style
from spinward.reports.components import Figure, Panel
from spinward.reports.fitting.formatting import POINT_COLOUR
from spinward.studies.fitting.balancing.correction import CONFIDENCE, GRAMS, UNIT_CIRCLE
from spinward.studies.fitting.balancing.result import AmplitudeDetails, BalanceResult
from spinward.studies.fitting.balancing.trial_runs import TrialRuns

_HEIGHT = 540
_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE)


def panels(result: BalanceResult) -> list[Panel]:
    """The masses on the rotor, and the readings if they have phases."""
    note = (
        "Angles count as in the table, and numbers are runs. A shaded region holds the true "
        f"correction with {u.show(CONFIDENCE, u.SHARE, 3)} confidence."
    )
    effect = "Each line is the effect of one trial mass."
    if result.runs.left_on is not None:
        note += " Each run is drawn at the sum of the trial masses that were on in a plane."
        effect = "Each line is the effect of all the trial masses that were on in a run."
    phases = result.runs.phases
    if phases is None:
        note += (
            " The circle about each trial mass has a radius in proportion to its amplitude. Exact "
            "readings would make the circles meet at the correction."
        )
    masses = Panel("masses", "Masses on the rotor", _mass_plot(result), note)
    if phases is None:
        return [masses]
    figure = _reading_plot(result.runs, phases)
    readings = Panel("readings", "Readings", figure, effect)
    return [masses, readings]


def _mass_plot(result: BalanceResult) -> Figure:
    """The rotor from above: trial masses, corrections with their regions, and any holes."""
    figure = _polar_figure("g")
    masses_on = result.runs.trial_masses
    is_drawn = masses_on != 0
    is_drawn[:, 0] |= ~is_drawn.any(axis=1)  # A run without any trial mass stands at the centre.
    trial_masses = masses_on[is_drawn] / GRAMS.factor
    if isinstance(result.details, AmplitudeDetails):
        _add_amplitude_circles(figure, trial_masses, result.runs.amplitudes, result.details.gains)
    _add_corrections(figure, result)
    _add_trace(
        figure,
        trial_masses,
        "Trial masses",
        marker={"color": POINT_COLOUR, "size": 8},
        mode="markers+text",
        text=[str(run + 1) for run in np.nonzero(is_drawn)[0]],
        textposition="top right",
    )
    radius = 1.2 * max(_correction_extent(result) / GRAMS.factor, abs(trial_masses).max())
    for name, symbol, masses in _other_masses(result):
        if masses:
            points = np.array(masses) / GRAMS.factor
            marker = {"color": style.ORANGE, "size": 9, "symbol": symbol}
            _add_trace(figure, points, name, mode="markers", marker=marker)
            radius = max(radius, 1.1 * abs(points).max())
    if result.holes is not None:
        near_the_rim = 0.96 * radius * np.exp(1j * result.holes)
        marker = {"color": style.GREY, "size": 9, "symbol": "circle-open"}
        _add_trace(figure, near_the_rim, "Holes", mode="markers", marker=marker)
    return figure.update_polars(radialaxis_range=[0, radius])


def _correction_extent(result: BalanceResult) -> float:
    """How far out the corrections' regions are shown, in kg: to twice the mass at the most."""
    extents = []
    for row in result.corrections:
        size = abs(row.correction.mass)
        extents.append(size + min(row.correction.uncertainty, size))
    return max(extents)


def _other_masses(result: BalanceResult) -> list[tuple[str, str, list[complex]]]:
    """The name, the marker and the masses in kg of each further kind of point."""
    deciding_masses = []
    rivals = []
    if isinstance(result.details, AmplitudeDetails):
        rivals = result.details.rivals
        if result.details.deciding_run:
            deciding_masses.append(result.details.deciding_run.trial_mass)
    split_masses = []
    for row in result.corrections:
        split_masses += [part.vector for part in row.split or []]
    return [
        ("Deciding run", "diamond", deciding_masses),
        ("Rival", "x", rivals),
        ("Split", "square", split_masses),
    ]


def _add_amplitude_circles(
    figure: Figure, trial_masses: Complexes, amplitudes: Floats, gains: list[float]
) -> None:
    """About each trial mass, draw the circle on which its amplitude puts the correction."""
    # Two candidates that are mirror images have one gain, and so share their circles.
    have_one_gain = np.allclose(gains, gains[0], rtol=1e-3, atol=0)
    drawn_gains = gains[:1] if have_one_gain else gains
    closed_circle_and_gap = np.append(UNIT_CIRCLE, [1, np.nan])
    for index, gain in enumerate(drawn_gains):
        radii = amplitudes / gain / GRAMS.factor
        circles = trial_masses[:, None] + radii * closed_circle_and_gap
        line = {"color": _COLOURS[index] if len(gains) > 1 else style.GREY, "width": 0.7}
        _add_trace(
            figure, circles.ravel(), "Readings", mode="lines", line=line, showlegend=index == 0
        )


def _add_corrections(figure: Figure, result: BalanceResult) -> None:
    """Draw each correction as a spoke, in its shaded confidence region."""
    subject = "Candidate" if result.is_ambiguous else "Plane"
    labels = [f"{subject} {name}" for name in result.correction_names]
    if len(labels) == 1:
        labels = ["Correction"]
    for label, row, colour in zip(labels, result.corrections, cycle(_COLOURS)):
        _add_trace(
            figure,
            row.correction.outline / GRAMS.factor,
            label,
            mode="lines",
            line={"color": colour, "width": 0},
            fill="toself",
            opacity=0.5,
            showlegend=False,
        )
        spoke = np.array([0, row.correction.mass / GRAMS.factor])
        marker = {"size": [0, 11], "color": colour, "opacity": 1}
        _add_trace(figure, spoke, label, mode="lines+markers", line_color=colour, marker=marker)


def _reading_plot(runs: TrialRuns, phases: Floats) -> Figure:
    """Each sensor's readings, each joined to that of the first run."""
    figure = _polar_figure(runs.units[0] if len(set(runs.units)) == 1 else "")
    readings = runs.amplitudes * np.exp(1j * phases)
    for sensor, colour in zip(range(len(runs.units)), cycle(_COLOURS[::-1])):
        points = []
        labels = []
        for number, reading in enumerate(readings[:, sensor], start=1):
            points += [readings[0, sensor], reading]
            labels += ["", str(number)]
        _add_trace(
            figure,
            np.array(points),
            f"Sensor {sensor + 1}",
            line_color=colour,
            mode="lines+markers+text",
            text=labels,
            textposition="top right",
        )
    return figure.update_polars(radialaxis_range=[0, 1.2 * runs.amplitudes.max()])


def _polar_figure(unit: str) -> Figure:
    """An empty polar figure, whose radius is in this unit."""
    lines = {"gridcolor": style.PALE_GREY, "linecolor": style.LIGHT_GREY}
    radial = {
        "ticksuffix": style.escape_markup(f" {unit}"),
        "nticks": 5,
        "angle": -45,
        "tickangle": -45,
    }
    polar = {"angularaxis": lines | {"dtick": 30}, "radialaxis": lines | radial}
    return style.figure("", "", _HEIGHT).update_layout(polar=polar, legend_y=1.07, margin_b=30)


def _add_trace(figure: Figure, points: Complexes, name: str, **appearance: object) -> None:
    """Draw complex numbers by their size and angle."""
    figure.add_scatterpolar(
        r=abs(points),
        theta=np.degrees(np.angle(points)),
        name=style.escape_markup(name),
        legendgroup=name,
        **appearance,
    )
