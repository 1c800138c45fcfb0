"""What a sensitivity report opens with: from the effects, or without them from the indices."""

from dataclasses import replace

from spinward.reports.components import FirstScreen, KeyFigure, Panel
from spinward.reports.kind_report import ReportContext
from spinward.reports.study.sensitivity.advice import Action, Advice, advice_of
from spinward.reports.study.sensitivity.charts import target_label, tornado_panel
from spinward.reports.study.sensitivity.names import Names, capitalized, is_b_life, some_of
from spinward.reports.study.sensitivity.next_step import (
    levers,
    narrowing_step,
    next_step,
    scatter_to_narrow,
)
from spinward.reports.study.sensitivity.sentences import (
    halving_sentence,
    mean_sentence,
    output_text,
)
from spinward.reports.study.sensitivity.share_charts import shares_panel
from spinward.reports.study.sensitivity.shares import (
    Share,
    share_sentence,
    shares_of,
)
from spinward.reports.study.sensitivity.targets import Target
from spinward.studies.sensitivity.summary import SensitivitySummary, sensitivity_summary
from spinward.studies.storage.json_values import number

_MOST_BARS = 6
_MOST_KEY_FIGURES = 3


def first_screen(context: ReportContext) -> FirstScreen:
    """The finding is about the first output that the study lists, of those that something moves."""
    summary = sensitivity_summary(context.results)
    advice = advice_of(context)
    target = leading_target(advice)
    reasons = [each.text for each in context.results.caveats if each.code == "effects-not-found"]
    if target is None and reasons and not summary["outputs"]:
        return FirstScreen(reasons[0], "Change sensitivity.outputs, and run the study again.")
    if target is None:
        return _from_indices(summary, advice.names)
    key_figures = [_value_figure(advice, each) for each in advice.targets[:_MOST_KEY_FIGURES]]
    return FirstScreen(
        finding(advice, target),
        next_step(advice, target),
        [*key_figures, _count_figure(advice)],
        _chart(advice, target),
    )


def leading_target(advice: Advice) -> Target | None:
    """The first that an input surely moves, or else the first that has inputs at all."""
    with_inputs = [target for target in advice.targets if advice.responses[target.name]]
    moved = [target for target in with_inputs if _main_sentences(advice, target)]
    return next(iter(moved or with_inputs), None)


def finding(advice: Advice, target: Target) -> str:
    """The strongest effect of a value, and that of a scatter, in the order of their bars."""
    sentences = _main_sentences(advice, target)
    return " ".join(sentences) or f"No input was found to move {target.words} for certain."


def _main_sentences(advice: Advice, target: Target) -> list[str]:
    names = advice.names
    responses = advice.responses[target.name].values()
    by_value = levers(advice, target) or [each for each in responses if each.mean_matters]
    on_value = [mean_sentence(response, names) for response in by_value[:2]]

    on_scatter = []
    scatter = scatter_to_narrow(advice, target)
    if scatter and scatter.share_of_scatter:
        on_scatter.append(share_sentence(scatter.share_of_scatter, names))
    elif scatter:
        on_scatter.append(halving_sentence(scatter, names))
    if scatter and by_value and scatter.bar_length > by_value[0].bar_length:
        return [*on_scatter, *on_value][:2]
    return [*on_value[:1], *on_scatter, *on_value[1:]][:2]


def _chart(advice: Advice, target: Target) -> Panel | None:
    """The tornado chart. Its note says why the finding names an input without the longest bar."""
    responses = list(advice.responses[target.name].values())
    panel = tornado_panel(responses, advice.names, _MOST_BARS)
    lever = next(iter(levers(advice, target)), None)
    if panel is None or lever is None or lever is responses[0]:
        return panel
    reason = f"{capitalized(advice.names.the(lever.path))} is named above because you can set it."
    if not lever.has_range and lever.given["std"]:
        reason += " Its bar spans only its scatter."
    return replace(panel, note=f"{panel.note} {reason}")


def _value_figure(advice: Advice, target: Target) -> KeyFigure:
    names = advice.names
    value = target.effects["value"]
    low, high = (output_text(target, number(value[end]), names) for end in ("low", "high"))
    notes = []
    if is_b_life(target.effects):
        percent = 100 * (target.effects["level"] or 0)
        notes.append(f"The life by which {percent:.10g} % have failed.")
    if low != high:
        notes.append(f"95 % interval: {low} to {high}.")
    if not value["converged"]:
        notes.append("Not converged.")
    for response in advice.responses[target.name].values():
        if response.has_clear_bar:
            notes.append(f"Moved most by {names.the_value(response.path)}.")
            break
    text = output_text(target, target.value, names)
    return KeyFigure(target_label(target), text, " ".join(notes))


def _count_figure(advice: Advice) -> KeyFigure:
    paths = {entry.label.path for entries in advice.lists.values() for entry in entries}
    ignored = advice.lists.get(Action.IGNORE, [])
    notes = []
    for action, entries in advice.lists.items():
        if action is not Action.IGNORE:
            first = advice.names.words(entries[0].label.path)
            others = f" and {len(entries) - 1} more" if len(entries) > 1 else ""
            notes.append(f"{action.value}: {first}{others}.")
    return KeyFigure(
        "Inputs that can be ignored", f"{len(ignored)} of {len(paths)}", " ".join(notes)
    )


def _from_indices(summary: SensitivitySummary, names: Names) -> FirstScreen:
    """Indices rank the inputs, and do not say which way they act."""
    rankings = {name: shares_of(summary, name) for name in summary["outputs"]}
    if not rankings:
        return FirstScreen(
            "The study could rank no input for the outputs that it lists.",
            "Read the problems and warnings, which say why, and run the study again.",
        )
    name, ranking = next(iter(rankings.items()))
    key_figures = []
    if len(rankings) == 1:
        for share in ranking[:_MOST_KEY_FIGURES]:
            key_figures.append(KeyFigure(names.index_label(share.name), share.text, share.meaning))
    else:
        for output, shares in list(rankings.items())[:_MOST_KEY_FIGURES]:
            top = shares[0]
            note = f"{top.meaning}, of {names.the_index(top.name)}, the largest"
            key_figures.append(KeyFigure(names.quantities.label(output), top.text, note))
    counted = "Stored samples" if summary["over"] == "stored" else "Evaluations"
    evaluations = KeyFigure(counted, f"{summary['evaluations']:,}", f"Method: {summary['method']}")
    return FirstScreen(
        *ranking_verdict(summary, ranking, names),
        [*key_figures, evaluations],
        shares_panel(summary, name, names, _MOST_BARS),
    )


def ranking_verdict(
    summary: SensitivitySummary, ranking: list[Share], names: Names
) -> tuple[str, str]:
    """The finding and the next step, from one output's indices with the largest first."""
    top = ranking[0]
    output = names.the(top.output)
    more_samples = "Raise sensitivity.samples, and run the study again."
    if summary["over"] == "stored":
        more_samples = "Store more samples, and run the study again."
    if not top.stands_out:
        return f"No input stands out for {output} in these samples.", more_samples
    if not summary["outputs"][top.output]["converged"]:
        subject = capitalized(names.the_index(top.name))
        text = f"{subject} seems to matter most for {output}, but the indices have not converged."
        return text, more_samples

    text = share_sentence(top, names)
    rivals = [share for share in ranking[1:] if share.stands_out and share.high >= top.low]
    if rivals:
        others = some_of([names.the_index(share.name) for share in rivals])
        text += f" About as much rests on {others}."
    elif top.method != "Sobol'":
        text = f"{capitalized(names.the_index(top.name))} matters most for {output}."
    return text, f"{capitalized(_step_on_index(summary, top, names))}."


def _step_on_index(summary: SensitivitySummary, share: Share, names: Names) -> str:
    name = names.the_index(share.name)
    if summary["over"] == "variables":
        return f"choose {name} first, with a [sweep] to see which way it acts"
    if summary["over"] == "scatter" and len(share.factors) == 1:
        (path,) = share.factors
        return narrowing_step(path, path.endswith("_score"), names)
    return f"look at {name} first: choose it with care if you set it, or else narrow its scatter"
