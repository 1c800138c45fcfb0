"""The figures of a shaker test: the mount's curves, and the readings beside the fit."""

from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.reports import style
from spinward.reports.components import Figure, Panel
from spinward.reports.fitting.formatting import POINT_COLOUR
from spinward.studies.fitting.mounts.base_excitation import loss_factor
from spinward.studies.fitting.mounts.screening import MountFit

_HEIGHT = 340
_CURVE_POINTS = 300


def panels(fit: MountFit, tested_count: int) -> list[Panel]:
    """One mount's stiffness and loss factor, and then the amplitude and the phase that were read.

    Each panel's name is its title.
    """
    if fit.curve.is_smoothed:
        frequencies = np.geomspace(*fit.curve.span, _CURVE_POINTS)
    else:  # Between a few points, nothing is known.
        frequencies = np.unique(fit.used_readings.frequencies)
    figures = _mount_plots(fit, frequencies, tested_count) | _reading_plots(fit, frequencies)
    return [Panel(title, title, figure) for title, figure in figures.items()]


def _mount_plots(fit: MountFit, frequencies: Floats, tested_count: int) -> dict[str, Figure]:
    """By title: k and η from each reading alone, and from the fit with its intervals."""
    pointwise = fit.readings.pointwise_stiffness / tested_count
    fitted = fit.curve.at(frequencies) / tested_count
    bounds = fit.bounds(frequencies)
    unit_size = u.STIFFNESS.factor
    stiffness_plot = _plot(
        fit,
        frequencies,
        "Stiffness [N/mm]",
        points=pointwise.real / unit_size,
        line=fitted.real / unit_size,
        bounds=bounds[:, 0] / tested_count / unit_size,
    )
    loss_plot = _plot(
        fit,
        frequencies,
        "Loss factor",
        points=loss_factor(pointwise),
        line=loss_factor(fitted),
        bounds=bounds[:, 1],
    )
    return {"Stiffness": stiffness_plot, "Loss factor": loss_plot}


def _reading_plots(fit: MountFit, frequencies: Floats) -> dict[str, Figure]:
    """By title: the amplitudes and the phases that were read, and those that the fit gives."""
    measured = fit.readings.ratios
    predicted = replace(fit.readings, frequencies=frequencies).predict(fit.curve.at(frequencies))
    name = "Ratio" if fit.readings.is_relative else "Transmissibility"
    amplitude_plot = _plot(fit, frequencies, name, points=np.abs(measured), line=np.abs(predicted))
    amplitude_plot.update_yaxes(type="log", **style.log_axis_ticks(np.abs(measured)))
    phase_plot = _plot(fit, frequencies, "Lag [deg]", points=_lag(measured), line=_lag(predicted))
    return {name: amplitude_plot, "Phase": phase_plot}


def _lag(ratios: Complexes) -> Floats:
    """The lag in degrees, from −90 to 270, so that noise near 0 or 180 makes no jump."""
    return np.asarray((90 - np.degrees(np.angle(ratios))) % 360 - 90)


def _plot(
    fit: MountFit,
    frequencies: Floats,
    label: str,
    points: Floats,
    line: Floats,
    bounds: Floats | None = None,
) -> Figure:
    """A point for each reading, and a line with any bounds at the `frequencies`, in rad/s."""
    figure = style.figure("Frequency [Hz]", label, _HEIGHT, log_x=True)
    point_hertz = fit.readings.frequencies / u.FREQUENCY.factor
    line_hertz = frequencies / u.FREQUENCY.factor
    if bounds is not None:
        lower, upper = bounds
        figure.add_scatter(
            x=np.append(line_hertz, line_hertz[::-1]),
            y=np.append(lower, upper[::-1]),
            mode="lines",
            name="Interval",
            fill="toself",
            fillcolor="rgba(0,114,178,0.2)",
            line_width=0,
        )
        # Points that were left out may lie anywhere, and must not flatten the rest.
        low_point, high_point = np.quantile(points[fit.is_used], [0.05, 0.95])
        top = max(high_point, np.minimum(upper, 2 * line).max())
        figure.update_yaxes(range=[min(0, low_point), 1.25 * top])
    for name, rows, symbol, colour in (
        ("Used", fit.is_used, "circle", POINT_COLOUR),
        ("Left out", ~fit.is_used, "x-thin-open", style.RED),
    ):
        marker = {"color": colour, "symbol": symbol, "size": 6}
        figure.add_scatter(
            x=point_hertz[rows], y=points[rows], mode="markers", marker=marker, name=name
        )
    figure.add_scatter(x=line_hertz, y=line, mode="lines", line_color=style.BLUE, name="Fit")
    return figure.update_xaxes(**style.log_axis_ticks(point_hertz))
