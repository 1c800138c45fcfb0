"""The first screen of a search: the design that it recommends, or what blocks every design."""

from collections.abc import Sequence

import numpy as np

from spinward.models.case_names import plain_name
from spinward.reports import style
from spinward.reports.components import FirstScreen, KeyFigure, Label, Panel
from spinward.reports.explorer import initial_figure
from spinward.reports.formatting import listed
from spinward.reports.kind_report import ReportContext
from spinward.reports.labels.labeller import in_a_sentence
from spinward.reports.opening import MOST_KEY_FIGURES
from spinward.reports.study.cases import governing_sentences
from spinward.reports.study.design_comparison import (
    RESIZED_NOTE,
    QuantityRow,
    compare_designs,
    is_at_bound,
    life_label,
)
from spinward.reports.study.executive_summary import objective_sentence
from spinward.reports.study.executive_summary_requirements import (
    requirement_sentence,
    search_reservations,
    starting_design_sentences,
)
from spinward.reports.study.executive_summary_scatter import NO_SCATTER_IN_SEARCH
from spinward.reports.study.first_screens.next_step import design_file, next_step
from spinward.reports.study.first_screens.variables_figure import variables_panel
from spinward.reports.study.pareto import front_explorer
from spinward.reports.study.saving import saving_sentences
from spinward.studies.design.service_life import ROTOR_LIFE
from spinward.studies.optimization.summary import OptimizationSummary
from spinward.studies.saving.summary import saving_summary
from spinward.studies.shell.paths import MARGIN, MASS
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results
from spinward.studies.verdict import unfit_verdict

# Of requirements or variables, in one sentence.
_MOST_LISTED = 2


def recommended_screen(context: ReportContext, search: OptimizationSummary) -> FirstScreen:
    """What the recommended design gains, and how it differs from the starting one."""
    results = context.results
    has_choice = _is_a_compromise(results, search)
    requirements = requirement_sentence(results, is_brief=True)
    starting_notes = starting_design_sentences(search, _MOST_LISTED)
    if unfit_verdict(results):
        finding = f"The search's best design is not one to build. {_gain(context, search)}"
    elif has_choice:
        finding = (
            f"The objectives conflict. Of the {search['front_size']:,} best trade-offs found, the "
            f"ringed one is recommended: a compromise, and the best in none. {requirements}"
        )
    elif _is_a_loss(results, search) and starting_notes:
        # What the starting design misses is why a worse value is recommended.
        requirements = requirement_sentence(results, is_brief=True, design="recommended design")
        finding = " ".join([*starting_notes, requirements, _gain(context, search)])
        starting_notes = []
    else:
        finding = f"{_gain(context, search)} {requirements}"

    file = design_file(results)
    action = f"take the design from {file}" if file else "take the recommended values"
    if has_choice:
        action += ", or pick another trade-off on the front below"
    if context.alerts and context.alerts.screening_notice:
        action += ", and prove its shell in a burst test"
    if has_choice:
        panel = _front_panel(context, search)
    else:
        values = search["recommended"]["values"]
        panel = variables_panel(search, values, "recommended", context.quantities)

    notes = [*starting_notes, *search_reservations(results)]
    notes += governing_sentences(results)[:_MOST_LISTED]
    if not search["samples"]:
        notes.append(NO_SCATTER_IN_SEARCH)
    return FirstScreen(
        finding=finding.strip(),
        next_step=next_step(context, action),
        key_figures=_key_figures(context, search),
        panel=panel,
        note=" ".join(notes),
    )


def infeasible_screen(context: ReportContext, search: OptimizationSummary) -> FirstScreen:
    """Which requirements the nearest design misses, and which ranges hold it in."""
    nearest = search["nearest"]
    values = nearest["values"]
    tried = search["evaluations"]
    missed = [
        text
        for text, names in search["requirements"].items()
        if not nearest["meets"][text] and all(values[name] is not None for name in names)
    ]
    at_bounds = [
        _words_and_path(context.quantities.label(path))
        for path, bounds in search["variables"].items()
        if is_at_bound(bounds, values[path])
    ]
    if not missed:
        step = "Remove the cause in red above, or move the ranges in [variables] away from it"
    elif at_bounds:
        step = (
            f"Widen the range of {_some(at_bounds)}, where the nearest design is at a limit, or "
            f"relax what is required: {_some(missed)}"
        )
    else:
        step = (
            "Give the search more variables or generations, or relax what is required: "
            f"{_some(missed)}"
        )

    figures = []
    for text in missed[: MOST_KEY_FIGURES - 1]:
        names = search["requirements"][text]
        value = " and ".join(context.quantities.estimate(name, nearest) for name in names)
        figures.append(KeyFigure(listed(names), value, f"In the nearest design. Required: {text}"))
    failed = search["failed_evaluations"]
    note = f"{failed:,} could not be evaluated" if failed else ""
    figures.append(KeyFigure("Feasible designs", f"0 of {tried:,}", note))
    return FirstScreen(
        finding="There is nothing to build yet: the search found no feasible design.",
        next_step=f"{step}. Then search again.",
        key_figures=figures,
        panel=variables_panel(search, values, "nearest", context.quantities),
        note="Any warnings are about the starting design.",
    )


def _front_panel(context: ReportContext, search: OptimizationSummary) -> Panel:
    figure = initial_figure(front_explorer(context.results, search, context.quantities).data)
    if figure.layout.yaxis.type == "log":
        heights = np.concatenate([np.asarray(trace.y, float) for trace in figure.data])
        figure.update_yaxes(**style.log_axis_ticks(heights)).update_yaxes(tickangle=0)
    label = life_label(context.results, ROTOR_LIFE) if ROTOR_LIFE in search["objectives"] else None
    note = f"Rotor life is the {in_a_sentence(label)}." if label else ""
    return Panel("front", "The Pareto front", figure, note)


def _is_a_loss(results: Results, search: OptimizationSummary) -> bool:
    """Whether the starting design is better in the objective that `_gain` states."""
    name = _leading_objective(results, search)
    saving = saving_summary(results)
    if name == MASS and saving and "resized" in saving:
        return False  # That sentence compares the two on equal terms.
    before = number(search["starting"]["values"].get(name))
    after = number(search["recommended"]["values"].get(name))
    return after > before if search["objectives"][name] == "minimize" else after < before


def _leading_objective(results: Results, search: OptimizationSummary) -> str:
    return next(iter(_best_objectives(results, search) or search["objectives"]))


def _words_and_path(label: Label) -> str:
    """For a variable that the reader must find in the study file."""
    words = in_a_sentence(label)
    return words if label.path in words else f"the {words} ({label.path})"


def _some(items: Sequence[str]) -> str:
    if len(items) <= _MOST_LISTED:
        return listed(items)
    return listed([*items[:_MOST_LISTED], f"{len(items) - _MOST_LISTED} more"])


def _best_objectives(results: Results, search: OptimizationSummary) -> list[str]:
    """Those in which no design of the front beats the recommended one."""
    front = results.pareto
    best = []
    for name, goal in search["objectives"].items():
        extreme = front[name].min() if goal == "minimize" else front[name].max()
        if (front[name][front["recommended"]] == extreme).any():
            best.append(name)
    return best


def _is_a_compromise(results: Results, search: OptimizationSummary) -> bool:
    """Whether the recommended design is the best of its front in no single objective."""
    return len(search["objectives"]) > 1 and not _best_objectives(results, search)


def _gain(context: ReportContext, search: OptimizationSummary) -> str:
    """The objective in which the recommended design is best, against the starting design's."""
    results = context.results
    name = _leading_objective(results, search)
    saving = saving_summary(results)
    if name == MASS and saving and "resized" in saving:
        return saving_sentences(saving)[0]
    sentence = objective_sentence(results, name)
    # The page turns a path back into its label, and keeps it for hover.
    return sentence.replace(context.quantities.label(name), name, 1) if "." in name else sentence


def _key_figures(context: ReportContext, search: OptimizationSummary) -> list[KeyFigure]:
    """The objectives, then the shell's margin and the rotor's life, and then other outcomes."""
    comparison = compare_designs(context.results, context.quantities)
    # Of two rows of the shell's mass, the later is on equal terms.
    rows = {row.name: row for row in comparison.outcomes}
    guards = [name for name in rows if MARGIN in name]
    guards += [name for name in rows if "life.cycles" in name]
    names = dict.fromkeys([*search["objectives"], *guards, *rows])
    figures = [_key_figure(rows[name], comparison.outcomes) for name in names if name in rows]
    for row in comparison.constraints:
        label = listed(search["requirements"][row.text])
        if label not in names:
            figures.append(KeyFigure(label, row.chosen.value, f"Required: {row.text}"))
    return figures[:MOST_KEY_FIGURES]


def _key_figure(row: QuantityRow, outcomes: Sequence[QuantityRow]) -> KeyFigure:
    note = f"Starting design: {row.starting}"
    if row.note == RESIZED_NOTE:
        note = f"The starting design needs {row.starting}"
        in_file = next(each.starting for each in outcomes if each.name == row.name)
        if in_file != row.starting:
            note += f", and has {in_file}"
    elif row.starting == row.chosen:
        note = "As in the starting design"
    elif row.change not in ("", "none"):
        note = f"{row.change}, from {row.starting}"
    if MARGIN in row.name and not row.name.startswith(("probability(", "std(")):
        note += ". Under 1 is a breach"
    if plain_name(row.name).endswith("cycles"):
        note += ". Many fail far sooner"
    return KeyFigure(row.label, row.chosen, note)
