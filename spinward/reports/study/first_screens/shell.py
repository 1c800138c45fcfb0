"""The first screen of a `[shell]` study: the shell to build, and when to retire the rotor."""

from spinward import units as u
from spinward.reports.components import FirstScreen, KeyFigure, Label
from spinward.reports.design.life import UNTESTED_RUNS
from spinward.reports.kind_report import ReportContext
from spinward.reports.opening import MOST_KEY_FIGURES, UNFIT_STEP
from spinward.reports.study.executive_summary_requirements import (
    requirement_sentence,
    search_reservations,
)
from spinward.reports.study.first_screens.next_step import design_file, next_step
from spinward.reports.study.shell import sentences
from spinward.reports.study.shell.formatting import (
    breach_probability_text,
    mass_text,
    runs_text,
    shell_name,
)
from spinward.reports.study.shell.section import candidates_panel
from spinward.studies.design.fitness import counted_runs
from spinward.studies.optimization.summary import optimization_summary
from spinward.studies.shell.paths import MARGIN, MASS
from spinward.studies.shell.summary import CandidateRow, ShellSummary, shell_role, shell_summary
from spinward.studies.storage.json_values import number
from spinward.studies.verdict import unfit_verdict


def shell_screen(context: ReportContext) -> FirstScreen:
    """The screen, whether or not there is a shell to build."""
    results = context.results
    summary = shell_summary(results)
    shell = summary[shell_role(summary)]
    notes = []
    if summary["to_build"]:
        finding = sentences.shell_to_build_sentence(summary)
        step = next_step(context, _action(context, summary))
        notes.append(requirement_sentence(results, is_brief=True))
        notes += [*sentences.replaced_shell_sentences(summary), *search_reservations(results)]
    elif "chosen" in summary:
        finding = " ".join([*sentences.choice_sentences(summary), "It is not one to build yet."])
        step = next_step(context, "search again with that shell in the machine file")
    else:
        finding = "None of the candidate shells holds, so there is nothing to build yet."
        step = (
            "Add thicker, stronger or larger candidates to [shell], or lower the speed or the "
            "load. Then run the study again."
        )
    if unfit_verdict(results):
        step = UNFIT_STEP
        if summary["to_build"]:
            finding = (
                "There is nothing to build yet. The unfit design would need a shell of "
                f"{shell_name(shell)}."
            )
    if summary["to_build"] and not shell["within_fit"]:
        notes.append("The shell lies outside the tests behind the perforation law.")
        if "within_fit" in summary:
            tested = summary["within_fit"]
            notes.append(
                f"Within them, the lightest that holds is {shell_name(tested)}, at "
                f"{mass_text(tested[MASS])}."
            )
    return FirstScreen(
        finding=finding,
        next_step=step,
        key_figures=_key_figures(context, summary, shell),
        panel=candidates_panel(results, summary),
        note=" ".join(filter(None, notes)),
    )


def _action(context: ReportContext, summary: ShellSummary) -> str:
    file = design_file(context.results)
    steps = [f"take the design from {file}"] if file else []
    steps.append("prove the shell in a burst test")
    retirement = summary.get("retirement")
    if retirement:
        limit = retirement["limit"]
        if retirement["is_stated"]:
            limit = min(limit, retirement["in_use"])
        rotor = "each rotor" if "cases" in summary else "the rotor"
        if limit >= UNTESTED_RUNS:
            steps.append(f"retire {rotor} by its age and by inspection")
        elif "cases" in summary:
            steps.append(f"retire {rotor} at its own limit, the first after {counted_runs(limit)}")
        elif limit >= 1:
            steps.append(f"retire {rotor} after {counted_runs(limit)}")
    *first, last = steps
    return f"{', '.join(first)}, and {last}" if first else last


def _key_figures(
    context: ReportContext, summary: ShellSummary, shell: CandidateRow
) -> list[KeyFigure]:
    results = context.results
    mass_label = "Mass of the nearest miss" if shell_role(summary) == "nearest" else "Shell mass"
    starting_mass = number(results.designs["starting"]["outputs"].get(MASS))
    mass_note = shell_name(shell)
    if starting_mass > 0:
        mass_note += f". In the machine file: {mass_text(starting_mass)}"
    breach_note = f"Allowed: {u.show(1 - summary['confidence'], u.SHARE, 3)}"
    if shell.get("case"):
        breach_note += f'. At worst, in the case "{shell["case"]}"'
    figures = [
        KeyFigure(Label(mass_label, MASS), mass_text(shell[MASS]), mass_note),
        KeyFigure("Bursts that breach it", breach_probability_text(shell), breach_note),
    ]
    if "retirement" in summary:
        figures.append(_retirement_figure(summary))

    search = optimization_summary(results)
    if search and summary["to_build"]:
        design = summary["with_chosen"] if summary.get("changes") else search["recommended"]
        for name in search["objectives"]:
            if name != MASS:
                before = context.quantities.estimate(name, search["starting"])
                value = context.quantities.estimate(name, design)
                figures.append(KeyFigure(name, value, f"Starting design: {before}"))
    margin = u.digits(number(shell[MARGIN]), 3)
    note = "Without scatter. Under 1 is a breach"
    figures.append(KeyFigure(Label("Containment margin", MARGIN), margin, note))
    return figures[:MOST_KEY_FIGURES]


def _retirement_figure(summary: ShellSummary) -> KeyFigure:
    retirement = summary["retirement"]
    limit = retirement["limit"]
    label = "Shortest retirement limit" if "cases" in summary else "Retirement limit of the rotor"
    allowed = u.show(retirement["failure_probability"], u.SHARE)
    if limit < 1:
        return KeyFigure(label, "none", f"Over {allowed} fail in their first run")
    if limit >= UNTESTED_RUNS:
        value = f"over {runs_text(UNTESTED_RUNS)} runs"
        return KeyFigure(label, value, "That is beyond any test behind the life model")
    return KeyFigure(
        label, counted_runs(limit), f"By the life model, at most {allowed} fail sooner"
    )
