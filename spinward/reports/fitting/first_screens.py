"""The first screens of the fits: of lives, of a mount, and of a balancing correction."""

from spinward import units as u
from spinward.caveats import Severity
from spinward.reports.components import FirstScreen, KeyFigure, Panel
from spinward.reports.fitting.formatting import interval_heading, interval_text
from spinward.reports.opening import MOST_KEY_FIGURES
from spinward.studies.fitting.balancing import correction as corrections
from spinward.studies.fitting.balancing.result import (
    AmplitudeDetails,
    BalanceResult,
    InfluenceDetails,
)
from spinward.studies.fitting.life.run import LifeFitResult
from spinward.studies.fitting.mounts import screening
from spinward.studies.fitting.mounts.result import MountResult

_LIFE_LABELS = {"B1": "1 % have failed by", "B10": "10 % have failed by", "median": "Median life"}
_UNITS_OF_LIFE = ("cycles", "runs", "hours", "revolutions")


def life_screen(result: LifeFitResult, panel: Panel) -> FirstScreen:
    """The lives at the lowest stress that was tested, which is the nearest to service."""
    summary = result.summary
    level = summary.lives[0]
    data = summary.fit.data
    where = ""
    if level.stress is not None:
        where = f" at the lowest tested level ({result.stress_label}: {u.digits(level.stress)})"
    b1 = level.lives["B1"]
    # A column named "cycles" or "hours" is its own unit. Any other name only says what is meant.
    is_unit = result.life_label.lower() in _UNITS_OF_LIFE
    unit = f" {result.life_label.lower()}" if is_unit else ""
    column = "" if is_unit else f" ({result.life_label})"
    finding = (
        f"By the fit, the 1 % life{where} is {u.digits(b1.value, 3)}{unit}, and may be as short as "
        f"{u.digits(b1.interval[0], 3)}{column}."
    )

    if result.toml_block:
        action = "copy the block at the end of this page into the machine file"
    elif result.stress_label:
        action = "add --material, --stress-is and --ratio, for a block that a machine file can use"
    else:
        action = "plan on the lower end of the 1 % life's interval, or test more to narrow it"
    heading = interval_heading(summary.confidence)
    figures = []
    for name, label in _LIFE_LABELS.items():
        life = level.lives[name]
        note = f"{heading}: {interval_text(life)}"
        figures.append(KeyFigure(label, f"{u.digits(life.value, 3)}{unit}", note))
    figures.append(KeyFigure("Tests", f"{data.specimen_count:,}", f"{data.failure_count:,} failed"))
    step = f"Check in the chart that the tests follow the fit. Then {action}."
    return FirstScreen(finding, step, figures, panel)


def mount_screen(result: MountResult, panel: Panel) -> FirstScreen:
    """One mount's stiffness and damping, at both ends of the curve."""
    first = result.curve[0]
    last = result.curve[-1]
    ends = [first] if first is last else [first, last]
    stiffnesses = [
        f"{u.show(point.stiffness.value, u.STIFFNESS)} at {u.show(point.frequency, u.FREQUENCY)}"
        for point in ends
    ]
    step = "Copy the block at the end of this page into the machine file."
    if any(caveat.severity == Severity.SERIOUS for caveat in result.warnings):
        step = "Do not use these values yet. Check the set-up as the warning says, and fit again."

    heading = interval_heading(screening.CONFIDENCE)
    figures = []
    for point in ends:
        frequency = u.show(point.frequency, u.FREQUENCY)
        stiffness = u.show(point.stiffness.value, u.STIFFNESS)
        interval = interval_text(point.stiffness, digits=4, unit_size=u.STIFFNESS.factor)
        note = f"{heading}: {interval} {u.STIFFNESS.shown}"
        figures.append(KeyFigure(f"Stiffness at {frequency}", stiffness, note))
        loss_factor = u.digits(point.loss_factor.value, 3)
        note = f"{heading}: {interval_text(point.loss_factor)}"
        figures.append(KeyFigure(f"Loss factor at {frequency}", loss_factor, note))
    finding = f"One mount has a stiffness of {' and '.join(stiffnesses)}."
    return FirstScreen(finding, step, figures, panel)


def balancing_screen(
    result: BalanceResult, headline: str, is_settled: bool, panel: Panel
) -> FirstScreen:
    """The correction in each plane. `headline` says what to fit, or that the runs do not say."""
    deciding_run = None
    if isinstance(result.details, AmplitudeDetails):
        deciding_run = result.details.deciding_run
    if (
        is_settled
        and isinstance(result.details, InfluenceDetails)
        and result.details.phase_is_assumed
    ):
        step = (
            "Find out whether your instrument's phase is a lead or a lag. Then fit the correction "
            "for that, and confirm it with one more run."
        )
    elif is_settled:
        step = "Fit that, and confirm it with one more run."
    elif deciding_run:
        trial = corrections.format_mass(deciding_run.trial_mass)
        beside = " beside those left on" if result.runs.left_on is not None else ""
        step = f"Run with a trial mass of {trial}{beside}, add that row, and balance again."
    else:
        step = "Fit nothing yet. Add a run with a larger trial mass, or at another angle."

    subject = "Candidate" if result.is_ambiguous else "Plane"
    confidence = u.show(corrections.CONFIDENCE, u.SHARE)
    figures = []
    for name, row in zip(result.correction_names, result.corrections, strict=True):
        label = f"{subject} {name}" if len(result.corrections) > 1 else "Correction"
        note = ""
        if row.split:
            parts = " + ".join(corrections.format_mass(part.vector) for part in row.split)
            note = f"In the holes: {parts}"
        figures.append(KeyFigure(label, corrections.format_mass(row.correction.mass), note))
    uncertainty = max(row.correction.uncertainty for row in result.corrections)
    left = u.show(uncertainty, corrections.GRAMS, 2)
    place = "In a plane, at its" if len(result.runs.planes) > 1 else "At the"
    note = f"{place} trial radius, with {confidence} confidence"
    figures.append(KeyFigure("Unbalance left after that, at most", left, note))
    return FirstScreen(headline, step, figures[:MOST_KEY_FIGURES], panel)
