"""Sampled distributions for people: a probability plot and a table of quantiles for each output."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from spinward.models.case_names import plain_name
from spinward.reports import style
from spinward.reports.components import (
    Figure,
    FirstScreen,
    PageSection,
    Panel,
    Table,
    TerminalBlock,
)
from spinward.reports.design.life import causes_table
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.reports.study.first_screens.monte_carlo import leading_output, monte_carlo_screen
from spinward.studies.monte_carlo.summary import (
    QUANTILE_LEVELS,
    OutputDistribution,
    Quantile,
    QuantileName,
    monte_carlo_summary,
)
from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results

_TICKS_IN_PERCENT = np.array([0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99])
_COMPARED: tuple[QuantileName, ...] = ("B1", "median", "B99")


@dataclass(frozen=True)
class QuantileRow:
    """A quantile's `label`, and its value and interval for each design."""

    label: str
    cells: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class OutputView:
    """One output: its plot, its quantiles, and for a life, what ends it."""

    panel: Panel
    rows: Sequence[QuantileRow]
    note: str
    causes: Table | None


@dataclass(frozen=True)
class MonteCarloView:
    """The view of `study/monte_carlo.html`."""

    designs: Sequence[str]
    outputs: Sequence[OutputView]
    note: str


def _distributions_by_role(results: Results, name: str) -> dict[str, OutputDistribution]:
    """An output's distribution in each design that was sampled, the starting one first."""
    summary = monte_carlo_summary(results)
    distributions = {}
    if "starting" in summary:
        distributions["starting"] = summary["starting"]["outputs"][name]
    distributions[results.summary["studied_design"]] = summary["outputs"][name]
    return distributions


def _value_and_interval(quantities: Quantities, name: str, quantile: Quantile) -> tuple[str, str]:
    """A sampled quantile and its interval. The samples may fix neither."""

    def text(value: Stored) -> str:
        return "unknown" if value is None else quantities.text(name, value)

    return text(quantile["value"]), " to ".join(map(text, quantile["interval"]))


def _probability_plot(
    name: str, distributions: Mapping[str, OutputDistribution], quantities: Quantities
) -> Figure:
    """Each design's distribution of an output, on paper where a normal one is a straight line."""
    is_logarithmic = quantities.logarithmic(name)
    figure = style.figure(
        quantities.axis_title(name), "Share at or below [%]", log_x=is_logarithmic
    )
    for role, distribution in distributions.items():
        curve = distribution["curve"]
        figure.add_scatter(
            x=quantities.in_units(name, curve["value"]),
            y=ndtri(curve["probability"]),
            customdata=100 * np.array(curve["probability"]),
            hovertemplate="%{customdata:.3g} % at or below %{x:.3g}",
            mode="lines",
            line=style.design_line(role, len(distributions)),
            name=style.ROLES[role].label,
        )
    figure.update_layout(showlegend=list(distributions) != ["starting"])
    if is_logarithmic:
        values = np.concatenate([np.asarray(trace.x, float) for trace in figure.data])
        figure.update_xaxes(**style.log_axis_ticks(values))
    return figure.update_yaxes(
        tickvals=ndtri(_TICKS_IN_PERCENT / 100),
        ticktext=[f"{percent:g}" for percent in _TICKS_IN_PERCENT],
    )


def _output_view(context: ReportContext, name: str) -> OutputView:
    quantities = context.quantities
    distributions = _distributions_by_role(context.results, name)
    is_life = quantities.logarithmic(name) and plain_name(name).endswith(("cycles", "_time"))
    rows = []
    for key, level in QUANTILE_LEVELS.items():
        # Nobody designs to the longest lives.
        if is_life and level > 0.5:
            continue
        label = key if is_life else f"{100 * level:g} %"
        if key == "median":
            label = "Median"
        cells = [
            _value_and_interval(quantities, name, distribution[key])
            for distribution in distributions.values()
        ]
        rows.append(QuantileRow(label, cells))
    figure = _probability_plot(name, distributions, quantities)
    studied = monte_carlo_summary(context.results)["outputs"][name]
    return OutputView(
        panel=Panel(f"distribution.{name}", quantities.label(name), figure),
        rows=rows,
        note="1 % have failed by B1, and 10 % by B10." if is_life else "",
        causes=causes_table(studied["causes"]) if "causes" in studied else None,
    )


def _section(context: ReportContext) -> PageSection:
    summary = monte_carlo_summary(context.results)
    roles = _distributions_by_role(context.results, next(iter(summary["outputs"])))
    view = MonteCarloView(
        designs=[style.ROLES[role].label for role in roles],
        outputs=[_output_view(context, name) for name in summary["outputs"]],
        note=(
            f"From {summary['samples']:,} Monte Carlo samples of each design. The intervals cover "
            "the error of sampling alone, not that of the models or of the assumed scatter."
        ),
    )
    return PageSection("study/monte_carlo.html", view)


def _first_screen(context: ReportContext) -> FirstScreen:
    return monte_carlo_screen(context, _output_view(context, leading_output(context.results)).panel)


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    outputs = monte_carlo_summary(context.results)["outputs"]
    rows = [["", *outputs]]
    for key, level in QUANTILE_LEVELS.items():
        row = [f"{100 * level:2g} %"]
        for name, distribution in outputs.items():
            value, interval = _value_and_interval(context.quantities, name, distribution[key])
            row.append(f"{value} ({interval})")
        rows.append(row)
    role = context.results.summary["studied_design"]
    blocks: list[TerminalBlock] = [
        f"Quantiles of the {role} design, with 95 % intervals:",
        Table(rows, text_columns=len(rows[0])),
    ]
    for name, distribution in outputs.items():
        if "causes" in distribution:
            blocks += ["", f"What ends {name}:", causes_table(distribution["causes"])]
    return blocks


def _findings(context: ReportContext) -> list[Finding]:
    findings = []
    for name, distribution in monte_carlo_summary(context.results)["outputs"].items():
        for key in _COMPARED:
            value = distribution[key]["value"]
            text = "unknown"
            if value is not None:
                interval = context.quantities.interval(name, distribution[key]["interval"])
                text = f"{context.quantities.text(name, value)} ({interval})"
            findings.append(Finding(f"{key} of {name}", value, text))
    return findings


REPORT = KindReport(_section, _terminal, _findings, position=120, first_screen=_first_screen)
