"""The figures of a life fit: a probability plot and an S-N plot."""

from itertools import cycle

import numpy as np
from scipy.special import ndtri

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.life.sn_curve import standard_noise
from spinward.reports import style
from spinward.reports.components import Figure, Panel
from spinward.reports.fitting.formatting import POINT_COLOUR, interval_heading
from spinward.studies.design.service_life import LEVELS
from spinward.studies.fitting.life.confidence_bounds import life_quantiles
from spinward.studies.fitting.life.life_data import LifeData
from spinward.studies.fitting.life.plotting_positions import (
    move_to_reference_stress,
    plotting_positions,
)
from spinward.studies.fitting.life.run import LifeFitResult
from spinward.studies.fitting.life.summary import MOST_LEVELS

_HEIGHT = 440
_PERCENT_TICKS = np.array([0.01, 0.1, 0.3, 1, 3, 10, 25, 50, 75, 90, 99, 99.9])
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.RED, style.PURPLE, style.SKY, style.GREY)
# An S-N curve has this many points, and reaches this share beyond the tested stresses.
_CURVE_POINTS = 16
_CURVE_OVERHANG = 0.04


def probability_panel(result: LifeFitResult) -> Panel:
    """Each stress level on the distribution's own paper. Tests at many stresses are pooled."""
    fit = result.summary.fit
    data = fit.data
    notes = []
    if len(data.stress_levels) > MOST_LEVELS:
        data = move_to_reference_stress(fit)
        reference = u.digits(fit.reference_stress)
        notes.append(f"Every test is moved along the fit to a stress of {reference}.")
    if data.is_interval.any():
        notes.append(
            "A point at an inspection is the share that had failed by then, by Turnbull's "
            "estimate. A share of 100 % has no place on this scale."
        )
    if not data.failed.all():
        notes.append("Run-outs are not drawn, but they set where the failures stand.")
    notes.append("Points that stray from their line speak against the model.")
    figure = _probability_plot(result, data)
    return Panel("probability", "Probability plot", figure, " ".join(notes))


def sn_panel(result: LifeFitResult) -> Panel:
    """The tests, with the median and the B1 life against stress, and their bounds."""
    fit = result.summary.fit
    data = fit.data
    figure = style.figure(result.life_label, result.stress_label, _HEIGHT, log_x=True, log_y=True)
    for name, rows, symbol in (
        ("Failed", data.failed & ~data.is_interval, "circle"),
        ("Failed earlier", data.least_life == 0, "triangle-left"),
        ("Run-out", ~data.failed, "triangle-right-open"),
    ):
        if not rows.any():
            continue
        marker = {"color": POINT_COLOUR, "symbol": symbol, "size": 8}
        figure.add_scatter(
            x=data.life[rows], y=data.stress[rows], mode="markers", marker=marker, name=name
        )
    _add_intervals(figure, data.select(data.is_interval & (data.least_life > 0)))
    lowest = (1 - _CURVE_OVERHANG) * data.stress.min()
    highest = (1 + _CURVE_OVERHANG) * data.stress.max()
    stress = np.geomspace(lowest, highest, _CURVE_POINTS)
    lives_in_view = [data.life, data.least_life]
    for name, colour in (("median", style.BLUE), ("B1", style.RED)):
        curves = life_quantiles(fit, stress, LEVELS[name], result.summary.confidence)
        _add_curve_with_bounds(figure, curves, stress, colour, name.capitalize(), in_legend=True)
        lives_in_view.append(curves[0].clip(max=10 * data.life.max()))
    _set_life_axis(figure, np.concatenate(lives_in_view))
    heading = interval_heading(result.summary.confidence)
    note = f"1 % have failed by B1. Dotted lines bound the {heading} of the line in their colour."
    return Panel("curve", "S-N curve", figure, note)


def _add_intervals(figure: Figure, data: LifeData) -> None:
    """Draw each failure between two inspections as a bar from the one to the other."""
    if not len(data.life):
        return
    gaps = np.full(len(data.life), np.nan)
    figure.add_scatter(
        x=np.column_stack([data.least_life, data.life, gaps]).ravel(),
        y=np.repeat(data.stress, 3),
        mode="lines+markers",
        line={"color": POINT_COLOUR, "width": 2},
        marker={"color": POINT_COLOUR, "symbol": "line-ns-open", "size": 8},
        name="Failed between",
    )


def _probability_plot(result: LifeFitResult, data: LifeData) -> Figure:
    """These tests, beside the fit and its bounds."""
    fit = result.summary.fit
    levels = data.stress_levels
    positions = [plotting_positions(data.select(data.stress == level)) for level in levels]
    percents = _percent_ticks(np.concatenate([shares for _, shares in positions]))
    tick_heights = _paper_height(fit.distribution, percents / 100)
    confidence = result.summary.confidence
    # Shape (ticks, 3, levels).
    quantiles = np.array([life_quantiles(fit, levels, p / 100, confidence) for p in percents])

    figure = style.figure(result.life_label, "Share failed [%]", _HEIGHT, log_x=True)
    for index, colour in zip(range(len(levels)), cycle(_COLOURS)):
        name = u.digits(levels[index]) if result.stress_label else "Failures"
        failure_lives, shares = positions[index]
        figure.add_scatter(
            x=failure_lives,
            y=_paper_height(fit.distribution, shares),
            mode="markers",
            marker_color=colour,
            name=name,
            legendgroup=name,
        )
        curves = quantiles[:, :, index].T
        _add_curve_with_bounds(figure, curves, tick_heights, colour, name, in_legend=False)
    figure.update_layout(legend_title_text=style.escape_markup(result.stress_label))
    _set_life_axis(figure, np.append(quantiles[:, 0], data.life[data.failed]))
    figure.update_yaxes(tickvals=tick_heights, ticktext=[f"{percent:g}" for percent in percents])
    return figure


def _paper_height(distribution: str, shares: Floats) -> Floats:
    """The height of a share on probability paper, on which the distribution is a straight line."""
    return standard_noise(distribution, ndtri(shares))


def _percent_ticks(shares: Floats) -> Floats:
    """The ticks that enclose these shares, and at least 1 % to 10 %."""
    lowest = 100 * shares.min(initial=0.01)
    highest = 100 * shares.max(initial=0.1)
    first = max(np.searchsorted(_PERCENT_TICKS, lowest, "right") - 1, 0)
    last = np.searchsorted(_PERCENT_TICKS, highest)
    return _PERCENT_TICKS[first : last + 1]


def _add_curve_with_bounds(
    figure: Figure, lives: Floats, heights: Floats, colour: str, name: str, in_legend: bool
) -> None:
    """Draw the three rows of `lives`: an estimate, and its two bounds as dotted lines."""
    for index, row in enumerate(lives):
        is_bound = index > 0
        figure.add_scatter(
            x=np.where(row < 1e300, row, np.nan),  # An endless life leaves a gap.
            y=heights,
            mode="lines",
            line={"color": colour, "dash": "dot", "width": 1} if is_bound else {"color": colour},
            name=name,
            legendgroup=name,
            showlegend=in_legend and not is_bound,
        )


def _set_life_axis(figure: Figure, lives: Floats) -> None:
    """Make the axis of life span these lives, and not bounds that may be endless."""
    lives = lives[np.isfinite(lives) & (lives > 0)]
    ends = np.array([lives.min() / 2, lives.max() * 2])
    figure.update_xaxes(range=np.log10(ends), **style.log_axis_ticks(ends))
