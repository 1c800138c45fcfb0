"""The chart of a sweep that is no grid, and how all charts show the outcome of a design."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from spinward.reports import style
from spinward.reports.components import Figure, Panel
from spinward.reports.study.sweep.view import SweepView, counted, shortened
from spinward.studies.sweep.survey import FAILED, PASSED

CHART_HEIGHT = 380
_REQUIREMENT_COLOURS = (
    style.ORANGE,
    style.SKY,
    style.PURPLE,
    style.YELLOW,
    style.RED,
    style.BLUE,
    "#8C510A",
    "#5E3C99",
)
_LEGEND_WIDTH = 26
_LONGEST_LEGEND = 75
_AXIS_TITLE_WIDTH = 36
_MOST_POINTS = 2000
_MOST_LARGE_POINTS = 300
_MOST_BARS = 12
_LONGEST_BAR_NAME = 36


@dataclass(frozen=True)
class Shade:
    """An entry of the legend, and the outcomes that it stands for."""

    name: str
    colour: str
    outcomes: Sequence[int]


def shades(view: SweepView) -> list[Shade]:
    """Passing, each requirement that alone stops a design, all other misses, and failure."""
    missed = view.stored.survey.missed
    # Green would call a design good that nothing has tested.
    colour = style.GREEN if view.requirements else style.BLUE
    found = [Shade(outcome_text(view, PASSED), colour, [PASSED])]
    others = set(range(FAILED + 1, len(missed)))
    alone = view.findings["stopped_alone"]
    texts = sorted((text for text in alone if alone[text]), key=lambda text: -alone[text])
    for text, colour in zip(texts, _REQUIREMENT_COLOURS, strict=False):
        outcome = missed.index((view.requirements.index(text),))
        others.remove(outcome)
        found.append(Shade(outcome_text(view, outcome), colour, [outcome]))
    name = "Misses several" if len(texts) <= len(_REQUIREMENT_COLOURS) else "Misses others"
    found.append(Shade(name, style.LIGHT_GREY, sorted(others)))
    found.append(Shade(outcome_text(view, FAILED), style.DARK_GREY, [FAILED]))
    return found


def outcome_text(view: SweepView, outcome: int) -> str:
    """Such as "Passes", or "Misses: Shell mass ≤ 12 kg"."""
    if outcome == PASSED:
        return "Passes" if view.requirements else "Evaluated"
    if outcome == FAILED:
        return "Could not be evaluated"
    missed = view.stored.survey.missed[outcome]
    return f"Misses: {'; '.join(view.requirement(view.requirements[index]) for index in missed)}"


def wrapped(text: str, width: int = _LEGEND_WIDTH) -> str:
    """A text as Plotly shows it, in lines. No part of it is read as markup or as a template."""
    return style.wrapped(text, width).replace("%{", "%&#123;")


def legend_name(shade: Shade) -> str:
    """Its name, in a few short lines."""
    return wrapped(shortened(shade.name, _LONGEST_LEGEND))


def outcome_figure() -> Figure:
    """An empty figure, with its legend at the right, where long requirements have room."""
    figure = style.figure("", "", CHART_HEIGHT)
    legend = {"orientation": "v", "x": 1.01, "xanchor": "left", "y": 1, "yanchor": "top"}
    figure.update_layout(legend=legend | {"font": {"size": 12}}, hovermode="closest")
    return figure


def axis_title(view: SweepView, name: str) -> dict[str, str]:
    """Plotly's title of the axis of a column."""
    title = view.quantities.axis_title(name) if name in view.quantities else view.label(name)
    return {"text": wrapped(title, _AXIS_TITLE_WIDTH)}


def mark_best(figure: Figure, view: SweepView, x: object, y: object, **options: Any) -> None:
    """A star on the best design, or a diamond on the nearest miss."""
    assert view.best
    symbol = "star" if view.summary["meeting"] else "diamond"
    title = view.heading(view.best["row"], view.best["name"])
    figure.add_scatter(
        x=[x],
        y=[y],
        mode="markers",
        marker={
            "symbol": symbol,
            "size": 15,
            "color": "white",
            "line": {"width": 2, "color": "black"},
        },
        name=view.best_title,
        hovertext=[style.escape_markup(f"{view.best_title}: {title}")],
        hoverinfo="text",
        cliponaxis=False,
        **options,
    )


def plotted(view: SweepView, designs: pd.DataFrame, name: str) -> "pd.Series[Any]":
    """A column in the unit shown, with NaN for what is not finite, or else its escaped names."""
    if designs[name].dtype.kind not in "iuf":
        return designs[name].map(style.escape_markup)
    values = view.quantities.in_units(name, designs[name])
    return pd.Series(np.where(np.isfinite(values), values, np.nan), designs.index)


def axis_options(view: SweepView, name: str, values: "pd.Series[Any]") -> dict[str, object]:
    """Plotly's options for the axis of some `plotted` values."""
    options: dict[str, object] = {"title": axis_title(view, name)}
    if values.dtype.kind != "f":
        return options | {"type": "category"}
    spans_decades = view.quantities.logarithmic(name) or values.max() > 100 * values.min()
    if spans_decades and values.min() > 0 and values.max() > 10 * values.min():
        return options | {"type": "log", **style.log_axis_ticks(values.to_numpy())}
    return options


def add_points(
    figure: Figure, view: SweepView, points: pd.DataFrame, showlegend: bool = True, **options: Any
) -> None:
    """The designs at the columns `x` and `y`, indexed by row, in the colours of their outcomes."""
    outcomes = view.stored.survey.outcomes[points.index]
    size = 9 if len(points) <= _MOST_LARGE_POINTS else 5
    all_shades = shades(view)
    # Those that pass are drawn last, on top, and are listed first.
    for rank, shade in reversed(list(enumerate(all_shades))):
        own = points[np.isin(outcomes, shade.outcomes)]
        if len(own):
            figure.add_scatter(
                x=own["x"].tolist(),
                y=own["y"].tolist(),
                mode="markers",
                marker={"size": size, "color": shade.colour},
                name=legend_name(shade),
                legendrank=rank,
                showlegend=showlegend,
                text=_hover_texts(view, view.held.loc[own.index]),
                hovertemplate="%{text}<br>%{x}, %{y}<extra></extra>",
                **options,
            )


def drawable_points(view: SweepView, x: str, y: str) -> pd.DataFrame:
    """The columns `x` and `y` of as many designs as a chart takes, if both can be drawn."""
    designs = view.held.head(_MOST_POINTS)
    designs = designs[designs["status"] == "ok"]
    return pd.DataFrame({"x": plotted(view, designs, x), "y": plotted(view, designs, y)}).dropna()


def designs_panel(view: SweepView) -> Panel | None:
    """A bar for each of a few designs, or else a point. None if there is nothing to draw."""
    if view.summary["failed"] == view.summary["designs"]:
        return None
    if view.summary["designs"] <= _MOST_BARS:
        return _bars_panel(view)
    x, y = _point_axes(view)
    points = drawable_points(view, x, y)
    figure = outcome_figure()
    figure.update_layout(
        xaxis=axis_options(view, x, points["x"]), yaxis=axis_options(view, y, points["y"])
    )
    add_points(figure, view, points)
    if view.best and view.best["row"] in points.index:
        mark_best(figure, view, *points.loc[view.best["row"]])

    total = view.summary["designs"]
    note = ""
    if total > _MOST_POINTS:
        choice = "the best, and others drawn at random" if view.best else "drawn at random"
        note = f"{len(points):,} of the {total:,} designs: {choice}."
    elif len(points) < total:
        note = f"Not drawn: {counted(total - len(points), 'design')} without a finite value."
    return Panel("sweep.designs", _title(view), figure, note)


def _title(view: SweepView) -> str:
    return "The designs, by what stops them" if view.stopping_requirements else "The designs"


def _point_axes(view: SweepView) -> tuple[str, str]:
    """The main output, over what it trades against: an objective, a requirement or an input."""
    y = view.main_outputs[0]
    requirements = [*view.stopping_requirements, *view.requirements]
    required = [name for text in requirements for name in view.stored.measures_of(text)]
    inputs = view.summary["inputs"]
    varied = [name for name in inputs if view.held[name].nunique() > 1]
    varied.sort(key=lambda name: view.held[name].dtype.kind not in "iuf")
    candidates = [*view.objectives, *required, *view.summary["outputs"], *varied, *inputs]
    if len(varied) == 1 and len(view.objectives) < 2:
        candidates.insert(0, varied[0])
    return next(name for name in candidates if name != y), y


def _hover_texts(view: SweepView, designs: pd.DataFrame) -> list[str]:
    outcomes = view.stored.survey.outcomes[designs.index].tolist()
    texts = {outcome: wrapped(outcome_text(view, outcome), 60) for outcome in set(outcomes)}
    return [
        f"{style.escape_markup(title)}<br>{texts[outcome]}"
        for title, outcome in zip(view.titles(designs), outcomes, strict=True)
    ]


def _bars_panel(view: SweepView) -> Panel:
    name = view.main_outputs[0]
    designs = view.held.iloc[np.argsort(view.places[view.held.index])]
    outcomes = view.stored.survey.outcomes[designs.index]
    values = plotted(view, designs, name).where(outcomes != FAILED)
    hover_texts = np.array(_hover_texts(view, designs))
    figure = outcome_figure()
    for shade in shades(view):
        is_own = np.isin(outcomes, shade.outcomes) & values.notna().to_numpy()
        if is_own.any():
            figure.add_bar(
                x=values[is_own].tolist(),
                y=np.flatnonzero(is_own).tolist(),
                orientation="h",
                width=0.7,
                marker={"color": shade.colour},
                name=legend_name(shade),
                hovertext=hover_texts[is_own].tolist(),
                hoverinfo="text+x",
            )
    for place in np.flatnonzero(values.isna()).tolist():
        text = outcome_text(view, FAILED) if outcomes[place] == FAILED else "Unbounded"
        figure.add_annotation(
            text=text, x=0, xref="paper", xanchor="left", y=place, showarrow=False
        )
    if view.best and values.notna().iloc[0]:
        mark_best(figure, view, values.iloc[0], 0)
    titles = [shortened(title, _LONGEST_BAR_NAME) for title in view.titles(designs)]
    names_axis = {
        "tickvals": list(range(len(titles))),
        "ticktext": [style.escape_markup(title) for title in titles],
        "range": [len(titles) - 0.5, -0.5],
        "showgrid": False,
    }
    xaxis = axis_options(view, name, values)
    figure.update_layout(xaxis=xaxis, yaxis=names_axis, barmode="overlay")
    return Panel("sweep.designs", _title(view), figure)
