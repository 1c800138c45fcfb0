"""The page of a life fit: its numbers, a probability plot and an S-N plot."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from scipy.special import ndtri

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.life.sn_curve import noise
from spinward.reports import style
from spinward.reports.design.life import Rows
from spinward.reports.html import fill
from spinward.studies.design.service_life import LEVELS
from spinward.studies.fitting.life import confidence_bounds
from spinward.studies.fitting.life.censored_regression import LifeFit
from spinward.studies.fitting.life.run import MOST_LEVELS

_PERCENTS = np.array([0.01, 0.1, 0.3, 1, 3, 10, 25, 50, 75, 90, 99, 99.9])
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.RED, style.PURPLE, style.SKY, style.GREY)


def page(
    fit: LifeFit,
    found: Mapping[str, Any],
    file: str,
    labels: tuple[str, str],
    warnings: Sequence[str],
) -> str:
    """`labels` name the stress and the life. That of the stress is empty if the tests have none."""
    sloped = len(np.unique(fit.tests.stress)) > 1
    return fill(
        "fitting/life.html",
        file=file,
        found=found,
        headline=headline(found),
        parameters=parameters(found),
        lives=lives(found, labels),
        warnings=warnings,
        probability=probability_plot(fit, found["confidence"], labels),
        pooled=u.digits(fit.pivot) if len(np.unique(fit.tests.stress)) > MOST_LEVELS else "",
        curve=sn_plot(fit, found["confidence"], labels) if sloped else None,
    )


def headline(found: Mapping[str, Any]) -> str:
    tilt = " + slope · ln(S − g)" if "limit" in found else " + slope · ln S"
    return (
        f"{found['distribution'].capitalize()} fit to {found['tests']:,} tests, of which "
        f"{found['failures']:,} failed: ln N = intercept{'' if found['slope'] is None else tilt} + "
        f"scale · noise. The log-likelihood of ln N is {found['log_likelihood']:.3f}."
    )


def parameters(found: Mapping[str, Any]) -> Rows:
    rows = [[n, u.digits(found[n], 6), _between(ends)] for n, ends in found["intervals"].items()]
    return [["Parameter", "Value", f"{u.show(found['confidence'], u.SHARE)} interval"], *rows]


def lives(found: Mapping[str, Any], labels: tuple[str, str]) -> Rows:
    rows = [[labels[0], *(f"{key.capitalize()}, {labels[1]}" for key in LEVELS)]]
    for row in found["lives"]:
        cells = [f"{u.digits(row[k]['value'], 3)} ({_between(row[k]['interval'])})" for k in LEVELS]
        rows.append([u.digits(row["stress"]) if row["stress"] else "", *cells])
    return rows


def levels(found: Sequence[Mapping[str, Any]], labels: tuple[str, str]) -> Rows:
    """The fits of each level alone."""
    rows = [[labels[0], "Failures", "Intercept", "Scale", "Sample std of log10 N"]]
    for fit in found:
        cells = [fit.get("reason", ""), "", "", ""]
        if "scale" in fit:
            cells = [f"{fit['failures']} of {fit['tests']}", u.digits(fit["intercept"])]
            std = fit["log10_std"]
            cells += [u.digits(fit["scale"]), "has run-outs" if np.isnan(std) else u.digits(std)]
        rows.append([u.digits(fit["stress"]), *cells])
    return rows


def probability_plot(fit: LifeFit, confidence: float, labels: tuple[str, str]) -> Any:
    """Each level on the distribution's own paper. Tests at many stresses are moved to one."""
    tests, figure = fit.tests, style.figure(labels[1], "Share failed [%]", 440, log_x=True)
    stress, life = tests.stress, tests.life
    if len(np.unique(stress)) > MOST_LEVELS:
        stress, life = np.full(len(life), fit.pivot), confidence_bounds.lives_at_pivot(fit)

    def paper(shares: Floats) -> Floats:
        return noise(fit.distribution, ndtri(shares))

    tested = np.unique(stress)
    points = [
        confidence_bounds.plotting_positions(life[rows], tests.failed[rows], tests.count[rows])
        for rows in (stress == level for level in tested)
    ]
    seen = 100 * np.concatenate([shares for _, shares in points])
    first = max(np.searchsorted(_PERCENTS, min(seen.min(), 1), "right") - 1, 0)
    percents = _PERCENTS[first : np.searchsorted(_PERCENTS, max(seen.max(), 10)) + 1]
    curves = np.array([confidence_bounds.lives(fit, tested, p / 100, confidence) for p in percents])
    for index, ((times, shares), colour) in enumerate(zip(points, cycle(_COLOURS))):
        name = u.digits(tested[index]) if labels[0] else "Failures"
        figure.add_scatter(
            x=times,
            y=paper(shares),
            mode="markers",
            marker_color=colour,
            name=name,
            legendgroup=name,
        )
        _add_curves(figure, curves[:, :, index].T, paper(percents / 100), colour, name, False)
    figure.update_layout(legend_title_text=style.text(labels[0]))
    _frame(figure, np.append(curves[:, 0], life[tests.failed]))
    return figure.update_yaxes(
        tickvals=paper(percents / 100), ticktext=[f"{p:g}" for p in percents]
    )


def sn_plot(fit: LifeFit, confidence: float, labels: tuple[str, str]) -> Any:
    tests, figure = fit.tests, style.figure(labels[1], labels[0], 440, log_x=True, log_y=True)
    for name, rows, symbol in (
        ("Failed", tests.failed, "circle"),
        ("Run-out", ~tests.failed, "triangle-right-open"),
    ):
        marker = {"color": "#374151", "symbol": symbol, "size": 8}
        x, y = tests.life[rows], tests.stress[rows]
        figure.add_scatter(x=x, y=y, mode="markers", marker=marker, name=name)
    stress = np.geomspace(0.96 * tests.stress.min(), 1.04 * tests.stress.max(), 16)
    shown = [tests.life]
    for key, colour in (("median", style.BLUE), ("B1", style.RED)):
        curves = confidence_bounds.lives(fit, stress, LEVELS[key], confidence)
        _add_curves(figure, curves, stress, colour, key.capitalize(), True)
        shown.append(curves[0].clip(max=10 * tests.life.max()))
    _frame(figure, np.concatenate(shown))
    return figure


def _add_curves(
    figure: Any, curves: Floats, y: Floats, colour: str, name: str, listed: bool
) -> None:
    """An estimate, and its two bounds."""
    for index, x in enumerate(curves):
        line = {"color": colour, "dash": "dot", "width": 1} if index else {"color": colour}
        grouped = {"name": name, "legendgroup": name, "showlegend": listed and not index}
        figure.add_scatter(
            x=np.where(x < 1e300, x, np.nan), y=y, mode="lines", line=line, **grouped
        )


def _frame(figure: Any, lives: Floats) -> None:
    """The axis of life spans these, and not bounds that may be endless."""
    lives = lives[np.isfinite(lives) & (lives > 0)]
    ends = np.array([lives.min() / 2, lives.max() * 2])
    figure.update_xaxes(range=np.log10(ends), **style.decades(ends))


def _between(ends: Sequence[float]) -> str:
    return " to ".join(u.digits(end, 3) for end in ends)
