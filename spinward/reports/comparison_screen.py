"""The first screen of a comparison: where the folders differ, and which are not fit to choose."""

import math
from collections.abc import Mapping

from spinward.caveats import Caveat, Severity, texts_of
from spinward.models.containment import SCREENING
from spinward.reports import style
from spinward.reports.components import Alerts, FirstScreen, KeyFigure, PageSection, Panel
from spinward.reports.formatting import Quantities, listed
from spinward.reports.opening import MOST_KEY_FIGURES, opening_section
from spinward.reports.shown_warnings import shown_warnings
from spinward.studies.design.fitness import service_demand, unfit_population_sentence
from spinward.studies.design.record import design_records
from spinward.studies.design.service_life import ROTOR_LIFE
from spinward.studies.shell.paths import MARGIN, MASS
from spinward.studies.shell.summary import shell_summary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results
from spinward.studies.verdict import unfit_verdict

# For each headline output, whether more is better, and what the best folder then has.
_BEST = {
    MASS: (False, "the lightest shell"),
    "life.cycles": (True, "the longest rotor life"),
    MARGIN: (True, "the highest containment margin"),
    "vibration.transmitted_force": (False, "the least force into the frame"),
    "vibration.peak_displacement": (False, "the smallest orbit"),
}
_MOST_WINNERS = 3
_MOST_VALUES = 2
# With more bars, their texts shrink to the bars' width.
_MOST_LEGIBLE_BARS = 15
# Values that differ by less than this share are the same.
_TOLERANCE = 1e-3
_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.GREY)

Values = Mapping[str, Mapping[str, float]]
"""By the name of an output, its value in each folder, in SI."""


def comparison_opening(
    folders: Mapping[str, Results], quantities: Quantities, fronts: Panel | None
) -> PageSection:
    """The first screen, with each folder's problems, verdict and serious warnings."""
    problems = []
    serious: list[Caveat] = []
    doubtful = []
    for name, results in folders.items():
        own_problems = [*filter(None, [_verdict(results)]), *results.problems]
        own_serious = [
            each
            for each in shown_warnings(results.caveats).spelled_out
            if each.severity == Severity.SERIOUS
        ]
        problems += [f"{name}: {text}" for text in own_problems]
        serious += [caveat.prefixed(f"{name}: ") for caveat in own_serious]
        if own_problems or own_serious:
            doubtful.append(f"“{name}”")
    designs = [results.designs[results.summary["studied_design"]] for results in folders.values()]
    has_shell = any(SCREENING in design["assumptions"] for design in designs)
    notice = SCREENING if has_shell else ""
    alerts = Alerts(problems, notice, texts_of(serious), serious_count=len(serious))

    values = _shared_outputs(folders)
    differing = {name: own for name, own in values.items() if _differs(own)}
    step = "Choose by the result that matters most to you, and read that folder's own report."
    if len(doubtful) == len(folders):
        step = "Choose none yet: each has a problem or a serious warning to settle first."
    elif doubtful:
        step = f"Set {listed(doubtful)} aside until that is settled. {step}"
    shown = differing or values
    names = [name for name in _BEST if name in shown] or list(shown)
    names = names[: len(_BEST)]
    finding = _finding(differing, bool(values))
    if doubtful:
        verb = "has" if len(doubtful) == 1 else "each have"
        fault = "a problem or a serious warning" if problems else "a serious warning"
        finding += f" But {listed(doubtful)} {verb} {fault}."
    note = "These values have no scatter. The warnings of each folder still apply."
    if ROTOR_LIFE in names and not any(each.summary["model"] for each in folders.values()):
        note += " Rotor life is the median of one bucket or disc: many fail far sooner."
    screen = FirstScreen(
        finding=finding,
        next_step=step,
        key_figures=[
            _key_figure(name, values[name], quantities) for name in names[:MOST_KEY_FIGURES]
        ],
        panel=fronts or _bars_panel({name: values[name] for name in names}, quantities),
        note=note,
    )
    return opening_section(screen, alerts, serious)


def _verdict(results: Results) -> str:
    """Only its first sentence, since a page may hold several."""
    if "analysis" in results.summary:
        design = design_records(results)["starting"]
        return unfit_population_sentence(design.get("lives", {}), service_demand(design["inputs"]))
    verdict, stop, _ = unfit_verdict(results).partition(". ")
    return verdict + stop.strip()


def _outputs(results: Results) -> dict[str, float]:
    """Those of the studied design, with the shell to build if `[shell]` has chosen another."""
    if "cases" in results.summary:
        return {}  # The stored outputs are the first case's, and do not speak for the others.
    stored = results.designs[results.summary["studied_design"]]["outputs"]
    outputs = {name: number(value) for name, value in stored.items()}
    if results.summary.get("shell", {}).get("to_build") == "chosen":
        chosen = shell_summary(results)["chosen"]
        outputs = {name: outputs[name] for name in _BEST if name in outputs}
        outputs |= {MASS: number(chosen[MASS]), MARGIN: number(chosen[MARGIN])}
    return {name: value for name, value in outputs.items() if math.isfinite(value)}


def _shared_outputs(folders: Mapping[str, Results]) -> Values:
    outputs = {folder: _outputs(results) for folder, results in folders.items()}
    return {
        name: {folder: own[name] for folder, own in outputs.items()}
        for name in next(iter(outputs.values()))
        if all(name in own for own in outputs.values())
    }


def _differs(values: Mapping[str, float]) -> bool:
    return not math.isclose(min(values.values()), max(values.values()), rel_tol=_TOLERANCE)


def _finding(differing: Values, has_shared: bool) -> str:
    if not has_shared:
        return "These folders share no output of a single design. The table has their findings."
    if not differing:
        return "These folders' designs agree in the outputs that they share."
    wins: dict[str, list[str]] = {}
    for name in [name for name in _BEST if name in differing][:_MOST_WINNERS]:
        is_more_better, words = _BEST[name]
        values = differing[name]
        best = max(values.values()) if is_more_better else min(values.values())
        winners = [f"“{folder}”" for folder, value in values.items() if value == best]
        verb = "has" if len(winners) == 1 else "share"
        wins.setdefault(f"{listed(winners)} {verb}", []).append(words)
    if not wins:
        count = "one output" if len(differing) == 1 else f"{len(differing)} outputs"
        return f"These folders' designs differ in {count}."
    return " ".join(f"{subject} {listed(words)}." for subject, words in wins.items())


def _key_figure(name: str, values: Mapping[str, float], quantities: Quantities) -> KeyFigure:
    if len(values) > _MOST_VALUES:
        ends = [min(values.values()), max(values.values())]
        least, most = (_folders_with(end, values) for end in ends)
        note = f"Least: {least}. Most: {most}" if _differs(values) else "Alike in all"
        return KeyFigure(name, quantities.interval(name, ends), note)
    texts = [quantities.text(name, value) for value in values.values()]
    return KeyFigure(name, " | ".join(texts), " | ".join(values))


def _folders_with(value: float, values: Mapping[str, float]) -> str:
    first, *others = [folder for folder, own in values.items() if own == value]
    return f"“{first}” and {len(others)} more" if others else f"“{first}”"


def _bars_panel(values: Values, quantities: Quantities) -> Panel | None:
    """Each output as a share of its largest size among the folders."""
    if not values:
        return None
    figure = style.figure("Share of the largest [%]", "")
    rows = list(range(len(values)))
    sizes = {name: max(map(abs, own.values())) or 1.0 for name, own in values.items()}
    folders = list(next(iter(values.values())))
    is_roomy = len(folders) * len(rows) <= _MOST_LEGIBLE_BARS
    for index, folder in enumerate(folders):
        figure.add_bar(
            x=[100 * own[folder] / sizes[name] for name, own in values.items()],
            y=rows,
            orientation="h",
            text=[quantities.text(name, own[folder]) for name, own in values.items()],
            textposition="outside",
            textfont_size=11,
            constraintext="none" if is_roomy else "both",
            cliponaxis=False,
            hoverinfo="text+name",
            marker_color=_COLOURS[index % len(_COLOURS)],
            name=style.escape_markup(folder),
        )
    labels = [style.wrapped(quantities.label(name)) for name in values]
    figure.update_yaxes(tickvals=rows, ticktext=labels, autorange="reversed")
    figure.update_layout(margin_r=70)
    return Panel("outputs", "The main outputs", figure)
