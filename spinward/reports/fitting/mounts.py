"""A fitted mount for people: its table, its curves, and the readings beside the fit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.reports import style
from spinward.reports.design.life import Rows
from spinward.reports.html import fill
from spinward.studies.fitting.mounts.fit import MountFit

Found = Mapping[str, Any]


def page(fit: MountFit, found: Found, file: str) -> str:
    return fill(
        "fitting/mounts.html",
        file=file,
        found=found,
        headline=headline(found),
        curve=curve(found),
        plots=plots(fit, found["count"]),
    )


def headline(found: Found) -> str:
    used = sum(not point["left_out"] for point in found["points"])
    among = f", of {found['count']} that carried" if found["count"] > 1 else " under"
    text = (
        f"One mount{among} {u.show(found['mass'], u.MASS)}, from {used} of "
        f"{len(found['points'])} points."
    )
    if np.isfinite((scatter := found["scatter"])["phase"]):
        text += (
            f" They scatter about the fit by {100 * scatter['amplitude']:.1f} % in amplitude and "
            f"{np.degrees(scatter['phase']):.1f} deg in phase."
        )
    return text


def curve(found: Found) -> Rows:
    def between(ends: Sequence[float], factor: float, count: int) -> str:
        return " to ".join(u.digits(end / factor, count) for end in ends)

    interval = f"{u.show(found['confidence'], u.SHARE)} interval"
    rows = [["Frequency", "Stiffness", interval, "Loss factor", interval, "Damping"]]
    for row in found["curve"]:
        rows.append(
            [
                u.show(row["frequency"], u.FREQUENCY),
                u.show(row["stiffness"], u.STIFFNESS),
                between(row["stiffness_interval"], u.STIFFNESS.factor, 4),
                u.digits(row["loss_factor"], 3),
                between(row["loss_factor_interval"], 1, 3),
                u.show(row["damping"], u.DAMPING, 3),
            ]
        )
    return rows


def plots(fit: MountFit, count: int) -> dict[str, Any]:
    """By title: what follows from each reading and from the fit, and then the readings."""
    read, grid = fit.readings, np.geomspace(*fit.curve.span, 300)
    if np.isinf(fit.curve.spare):  # Between a few points, nothing is known.
        grid = np.unique(fit.used.frequencies)
    own, smooth, ends = read.stiffness / count, fit.curve.at(grid) / count, fit.bounds(grid)
    expected = replace(read, frequencies=grid).expected(smooth * count)
    size, name = u.STIFFNESS.factor, "Ratio" if read.relative else "Transmissibility"
    with np.errstate(all="ignore"):
        losses = own.imag / own.real, smooth.imag / smooth.real, ends[:, 1]
    stiffnesses = own.real / size, smooth.real / size, ends[:, 0] / count / size
    lags = [(90 - np.degrees(np.angle(z))) % 360 - 90 for z in (read.ratios, expected)]
    sizes = _plot(fit, grid, name, np.abs(read.ratios), np.abs(expected))
    return {
        "Stiffness": _plot(fit, grid, "Stiffness [N/mm]", *stiffnesses),
        "Loss factor": _plot(fit, grid, "Loss factor", *losses),
        name: sizes.update_yaxes(type="log", **style.decades(np.abs(read.ratios))),
        "Phase": _plot(fit, grid, "Lag [deg]", lags[0], lags[1]),
    }


def _plot(
    fit: MountFit,
    grid: Floats,
    label: str,
    points: Floats,
    line: Floats,
    ends: Floats | None = None,
) -> Any:
    figure = style.figure("Frequency [Hz]", label, 340, log_x=True)
    at, x = fit.readings.frequencies / u.FREQUENCY.factor, grid / u.FREQUENCY.factor
    out = fit.vague | fit.wild
    if ends is not None:
        band = {"fill": "toself", "fillcolor": "rgba(0,114,178,0.2)", "line_width": 0}
        x_around, around = np.append(x, x[::-1]), np.append(ends[0], ends[1, ::-1])
        figure.add_scatter(x=x_around, y=around, mode="lines", name="Interval", **band)
        # Points that were left out may lie anywhere, and must not flatten the rest.
        top = max(np.quantile(points[~out], 0.95), np.minimum(ends[1], 2 * line).max())
        figure.update_yaxes(range=[min(0, np.quantile(points[~out], 0.05)), 1.25 * top])
    for name, rows, symbol in (("Used", ~out, "circle"), ("Left out", out, "x-thin-open")):
        marker = {"color": style.RED if rows is out else "#374151", "symbol": symbol, "size": 6}
        figure.add_scatter(x=at[rows], y=points[rows], mode="markers", marker=marker, name=name)
    figure.add_scatter(x=x, y=line, mode="lines", line_color=style.BLUE, name="Fit")
    return figure.update_xaxes(**style.decades(at))
