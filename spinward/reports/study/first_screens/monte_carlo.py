"""The first screen of a Monte Carlo study: how far its leading output scatters."""

from collections.abc import Mapping

from spinward import units as u
from spinward.models.case_names import plain_name
from spinward.reports.components import FirstScreen, KeyFigure, Label, Panel
from spinward.reports.design.life import UNTESTED_RUNS
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import ReportContext
from spinward.reports.opening import MOST_KEY_FIGURES
from spinward.reports.study.first_screens.next_step import next_step, obstacle
from spinward.studies.design.service_life import LIVES, ROTOR_LIFE
from spinward.studies.monte_carlo.summary import (
    OutputDistribution,
    QuantileName,
    monte_carlo_summary,
)
from spinward.studies.shell.paths import MARGIN
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

_QUANTILE_WORDS: dict[QuantileName, str] = {
    "B1": "1 % quantile",
    "median": "median",
    "B99": "99 % quantile",
}


def leading_output(results: Results) -> str:
    """A margin that is breached, or else the shortest life, or else the first output."""
    outputs = monte_carlo_summary(results)["outputs"]
    breached = [name for name in outputs if _is_breached(name, outputs[name])]
    lives = [name for name in outputs if plain_name(name) in LIVES]
    lives.sort(key=lambda name: number(outputs[name]["B1"]["value"]))
    return (breached or lives or list(outputs))[0]


def monte_carlo_screen(context: ReportContext, panel: Panel) -> FirstScreen:
    """The screen, with the `panel` of the leading output."""
    results = context.results
    summary = monte_carlo_summary(results)
    name = leading_output(results)
    distribution = summary["outputs"][name]
    low, median, high = (
        _text(context.quantities, name, distribution, key) for key in _QUANTILE_WORDS
    )
    notes = [f"From {summary['samples']:,} samples of the assumed scatter."]
    if summary["failed_samples"]:
        notes.append(f"{summary['failed_samples']:,} could not be evaluated.")

    if _is_breached(name, distribution):
        finding = f"The shell is breached in over 1 % of samples: {name} is below {low} in 1 %."
        step = obstacle(results) or (
            "Strengthen the shell, or lower the speed or the load. A [shell] section finds the "
            "lightest that holds."
        )
    elif distribution["B1"]["value"] is None or distribution["median"]["value"] is None:
        finding = f"The samples do not fix the quantiles of {name}."
        step = obstacle(results) or "Remove what makes samples fail, or raise monte_carlo.samples."
    elif plain_name(name) in LIVES:
        subject = "rotors" if plain_name(name) == ROTOR_LIFE else "machines"
        finding = f"By the life model, 99 % of {subject} last {low} runs, and half last {median}."
        if name != plain_name(name):
            finding += f" That is {name}."
        step = next_step(context, _life_action(results, distribution))
        if not (results.summary["model"] or _has_life_scatter(results)):
            notes.append("That leaves out the parts' own scatter, so real rotors fail sooner.")
    else:
        finding = f"{name} lies between {low} and {high} in 98 % of samples."
        action = "check your limits against both ends of that range"
        if "sensitivity" not in results.summary:
            action += ". To see which scatter to reduce, add a [sensitivity] section"
        step = next_step(context, action)
    figures = _key_figures(name, summary["outputs"], context.quantities)
    return FirstScreen(finding, step, figures, panel, " ".join(notes))


def _is_breached(name: str, distribution: OutputDistribution) -> bool:
    return plain_name(name) == MARGIN and number(distribution["B1"]["value"]) < 1


def _has_life_scatter(results: Results) -> bool:
    return any(path.endswith("_score") for path in results.summary["uncertain"])


def _life_action(results: Results, distribution: OutputDistribution) -> str:
    runs = number(distribution["B1"]["value"])
    if runs >= UNTESTED_RUNS:
        return "retire it by its age and by inspection, since no test confirms so long a life"
    action = f"check that the service needs far fewer than {u.digits(runs, 3)} runs"
    if results.designs["parts"].get("containment"):
        action += ". For a retirement limit, add a [shell] section"
    return action


def _text(
    quantities: Quantities, name: str, distribution: OutputDistribution, key: QuantileName
) -> str:
    value = distribution[key]["value"]
    return "unknown" if value is None else quantities.text(name, value)


def _key_figures(
    leading: str, outputs: Mapping[str, OutputDistribution], quantities: Quantities
) -> list[KeyFigure]:
    """The leading output's quantiles, and then the range of each other output."""
    is_life = plain_name(leading) in LIVES
    figures = []
    for key, words in _QUANTILE_WORDS.items():
        # Nobody designs to the longest lives.
        if key == "B99" and (is_life or len(outputs) > 2):
            continue
        ends = outputs[leading][key]["interval"]
        note = "" if None in ends else f"95 % interval: {quantities.interval(leading, ends)}"
        label = Label(f"{quantities.label(leading)}, {words}", leading)
        figures.append(KeyFigure(label, _text(quantities, leading, outputs[leading], key), note))
    for name, distribution in outputs.items():
        if name != leading:
            low = _text(quantities, name, distribution, "B1")
            high = _text(quantities, name, distribution, "B99")
            figures.append(KeyFigure(name, f"{low} to {high}", "In 98 % of samples"))
    return figures[:MOST_KEY_FIGURES]
