"""The report of a `[calibrate]` study: the fitted inputs, and how they meet each measurement."""

from dataclasses import dataclass

from spinward.reports.components import FirstScreen, PageSection, Table, TerminalBlock
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.reports.study.first_screens.calibration import calibration_screen
from spinward.studies.calibration.summary import (
    CalibrationSummary,
    FittedInput,
    calibration_summary,
    standardized_residual,
)

_VALUE_DIGITS = 5
_ERROR_DIGITS = 2


@dataclass(frozen=True)
class CalibrationView:
    """The view of `study/calibration.html`, in the order of the page."""

    inputs: Table
    measurements: Table
    note: str


def inputs_table(
    summary: CalibrationSummary, quantities: Quantities, has_labels: bool = False
) -> Table:
    """Each input's starting and fitted value, and its confidence interval. All show their path."""
    rows = [["Input", "Starting", "Fitted", "95 % interval"]]
    for path, fitted in summary["inputs"].items():
        starting = quantities.text(path, fitted["starting"])
        value = quantities.text(path, fitted["value"])
        name = quantities.label(path).with_path() if has_labels else path
        rows.append([name, starting, value, _interval_text(path, fitted, quantities)])
    return Table(rows)


def _interval_text(path: str, fitted: FittedInput, quantities: Quantities) -> str:
    """An end that only the input's range has set is shown as open."""
    lower, upper = (quantities.text(path, end) for end in fitted["interval"])
    bounded_below, bounded_above = fitted["bounded"]
    if not bounded_below:
        lower += " or less"
    if not bounded_above:
        upper += " or more"
    return f"{lower} to {upper}"


def measurements_table(summary: CalibrationSummary, quantities: Quantities) -> Table:
    """Each measurement beside the model's value before and after the fit, and its residual."""
    rows = [["Measurement", "Measured", "Standard error", "Starting", "Fitted", "Miss in errors"]]
    for name, measurement in summary["measured"].items():
        label: str = quantities.label(name)
        for path, value in measurement["set"].items():
            label += f", {path} = {quantities.text(path, value)}"
        residual = f"{standardized_residual(measurement):z.2f}".replace("-", "\N{MINUS SIGN}")
        row = [
            label,
            quantities.text(name, measurement["value"], _VALUE_DIGITS),
            quantities.text(name, measurement["error"], _ERROR_DIGITS),
            quantities.text(name, measurement["starting"], _VALUE_DIGITS),
            quantities.text(name, measurement["fitted"], _VALUE_DIGITS),
            residual,
        ]
        rows.append(row)
    return Table(rows)


def _section(context: ReportContext) -> PageSection:
    summary = calibration_summary(context.results)
    view = CalibrationView(
        inputs=inputs_table(summary, context.quantities, has_labels=True),
        measurements=measurements_table(summary, context.quantities),
        note=(
            f"Least squares, with χ² = {summary['chi_square']:.2f}. Each interval holds the values "
            "at which the other inputs can still fit the measurements. It takes the model, and "
            "every input that is not fitted, as exact. The rest of this page does not use these "
            "values."
        ),
    )
    return PageSection("study/calibration.html", view)


def _first_screen(context: ReportContext) -> FirstScreen:
    inputs = calibration_summary(context.results)["inputs"]
    intervals = {path: _interval_text(path, inputs[path], context.quantities) for path in inputs}
    return calibration_screen(context, intervals)


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    summary = calibration_summary(context.results)
    quantities = context.quantities
    return [inputs_table(summary, quantities), "", measurements_table(summary, quantities)]


def _findings(context: ReportContext) -> list[Finding]:
    findings = []
    for path, fitted in calibration_summary(context.results)["inputs"].items():
        value = context.quantities.text(path, fitted["value"])
        interval = _interval_text(path, fitted, context.quantities)
        findings.append(Finding(f"fitted {path}", fitted["value"], f"{value} ({interval})"))
    return findings


REPORT = KindReport(_section, _terminal, _findings, position=40, first_screen=_first_screen)
