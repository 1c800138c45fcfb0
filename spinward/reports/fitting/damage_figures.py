"""The figure of a fitted damage law."""

import numpy as np

from spinward import units as u
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.formatting import in_units
from spinward.studies.fitting.damage.run import DamageFitResult


def rupture_figure(result: DamageFitResult) -> Figure:
    """Each test's stress against its equivalent time at full stress, with the fitted median."""
    fit = result.fit
    stresses = fit.data.stress
    figure = style.figure("Time at full stress [h]", "Stress [MPa]", log_x=True, log_y=True)
    ends = np.array([stresses.min(), stresses.max()])
    median_times = np.exp(fit.log_life) * (ends / fit.reference_stress) ** fit.slope
    figure.add_scatter(
        x=in_units(median_times, u.HOURS),
        y=in_units(ends, u.STRESS),
        mode="lines",
        line_color=style.INK,
        name="Median",
    )
    groups = (("Failed", fit.data.failed, "circle"), ("Run-out", ~fit.data.failed, "circle-open"))
    for name, rows, symbol in groups:
        if rows.any():
            figure.add_scatter(
                x=in_units(result.equivalent_times[rows], u.HOURS),
                y=in_units(stresses[rows], u.STRESS),
                mode="markers",
                marker={"color": style.BLUE, "symbol": symbol, "size": 8},
                name=name,
            )
    return figure.update_xaxes(**style.log_axis_ticks(in_units(result.equivalent_times, u.HOURS)))
