"""The first screen of a calibration: whether the fit can be used, and what it found."""

from collections.abc import Mapping

from spinward import units as u
from spinward.reports import style
from spinward.reports.components import FirstScreen, KeyFigure, Panel
from spinward.reports.formatting import Quantities, listed
from spinward.reports.kind_report import ReportContext
from spinward.reports.opening import MOST_KEY_FIGURES
from spinward.reports.study.first_screens.next_step import next_step
from spinward.studies.calibration.caveats import POOR_FIT, SEVERAL_MINIMA
from spinward.studies.calibration.summary import (
    CalibrationSummary,
    calibration_summary,
    standardized_residual,
)
from spinward.studies.storage.json_values import number

_MOST_NAMED = 3
_MOST_MEASUREMENTS = 10


def calibration_screen(context: ReportContext, intervals: Mapping[str, str]) -> FirstScreen:
    """The screen. `intervals` has the text of each fitted input's interval, by its path."""
    summary = calibration_summary(context.results)
    quantities = context.quantities
    codes = {caveat.code for caveat in context.results.caveats}
    worst = max(abs(standardized_residual(each)) for each in summary["measured"].values())
    inseparable = [path for group in summary["inseparable"] for path in group]
    unbounded = [path for path, fitted in summary["inputs"].items() if not all(fitted["bounded"])]
    doubtful = list(dict.fromkeys([*inseparable, *unbounded]))

    miss = "under 0.1" if worst < 0.1 else u.digits(worst, 2)
    finding = f"The fitted model's worst miss of a measurement is {miss} standard errors."
    if POOR_FIT.code in codes:
        finding = f"The model does not fit: it misses a measurement by {miss} standard errors."
        step = (
            "Do not use these values. Check the measurements and their errors, or fit other "
            "inputs or wider ranges."
        )
    elif doubtful:
        named = listed(doubtful) if len(doubtful) <= _MOST_NAMED else f"{len(doubtful)} inputs"
        finding += f" But the measurements do not fix {named}."
        step = (
            "Before you use these values, add measurements of another kind, fit fewer inputs, or "
            "widen a range at which an interval ends."
        )
    elif SEVERAL_MINIMA.code in codes:
        finding += " But other values fit about as well."
        step = "Before you use these values, add a measurement or narrow the ranges, and fit again."
    else:
        action = "copy the fitted values into the machine file, which this study leaves as it is"
        if summary["degrees_of_freedom"] <= 0:
            finding += " No measurement is left over to test the model."
            action = "copy the fitted values into the machine file, and check them on a new test"
        step = next_step(context, action)

    figures = [
        KeyFigure(
            quantities.label(path).with_path(),
            quantities.text(path, fitted["value"]),
            f"95 % interval: {intervals[path]}",
        )
        for path, fitted in summary["inputs"].items()
    ]
    note = ""
    if len(figures) > MOST_KEY_FIGURES:
        note = f"All {len(figures)} fitted inputs are in the table below."
    count = f"Of {len(summary['measured']):,} measured"
    figures.append(KeyFigure("Worst miss in standard errors", miss, count))
    panel = _residuals_panel(summary, quantities)
    return FirstScreen(finding, step, figures[:MOST_KEY_FIGURES], panel, note)


def _residuals_panel(summary: CalibrationSummary, quantities: Quantities) -> Panel:
    measured = summary["measured"]
    by_miss = sorted(measured, key=lambda name: -abs(standardized_residual(measured[name])))
    names = [name for name in measured if name in by_miss[:_MOST_MEASUREMENTS]]
    rows = list(range(len(names)))
    starting = [
        (number(measured[name]["starting"]) - measured[name]["value"]) / measured[name]["error"]
        for name in names
    ]
    fitted = [standardized_residual(measured[name]) for name in names]

    figure = style.figure("Model minus measurement [standard errors]", "")
    figure.add_vrect(x0=-2, x1=2, fillcolor=style.PALE_GREY, line_width=0, layer="below")
    figure.update_xaxes(autorangeoptions={"include": [-3, 3]}, zeroline=True)
    square = {"color": style.GREY, "symbol": "square-open", "size": 10}
    figure.add_scatter(x=starting, y=rows, mode="markers", marker=square, name="Starting")
    dot = {"color": style.BLUE, "size": 11}
    figure.add_scatter(x=fitted, y=rows, mode="markers", marker=dot, name="Fitted")
    labels = [
        f"{quantities.label(name)}: {quantities.text(name, measured[name]['value'])}"
        for name in names
    ]
    figure.update_yaxes(
        tickvals=rows, ticktext=list(map(style.wrapped, labels)), range=[len(rows) - 0.5, -0.5]
    )
    note = "The band is two standard errors to each side."
    if len(names) < len(measured):
        note += f" These are the {len(names)} worst of {len(measured)} measurements."
    return Panel("calibration.residuals", "How the model meets each measurement", figure, note)
