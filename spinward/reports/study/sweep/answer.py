"""What a sweep has found, in sentences and key figures."""

from spinward.reports.components import KeyFigure
from spinward.reports.formatting import listed
from spinward.reports.study.sweep.view import SweepView, counted, in_sentence, shortened
from spinward.studies.shell.paths import MARGIN
from spinward.studies.storage.json_values import number
from spinward.studies.sweep.summary import RankedDesign

_CONTAINMENT_MARGINS = (MARGIN, f"least({MARGIN})")
_LISTED_INPUTS = 4
_LISTED_OBJECTIVES = 3
_DIGITS_NEAR_A_LIMIT = 9
_LONGEST_VALUE = 30
_LONGEST_REQUIREMENT = 110
_LONGEST_REASON = 160


def finding(view: SweepView) -> str:
    """How many designs pass, and which is best."""
    return f"{_count_sentence(view)} {_best_sentence(view)}".strip()


def breach_sentence(view: SweepView) -> str:
    """That a design which no requirement stops has a shell that does not hold. Otherwise empty."""
    if not view.summary["meeting"]:
        return ""
    for name in _CONTAINMENT_MARGINS:
        if name not in view.summary["outputs"]:
            continue
        least = view.summary["outputs"][name]["least"]
        if number(least["value"]) < 1:
            title = view.title(least["row"], view.name(least["row"]))
            margin = view.quantities.text(name, least["value"])
            return (
                f"No requirement stops {title}, yet a fragment gets through its shell: "
                f"its containment margin is {margin}, and under 1 is a breach."
            )
    return ""


def next_step(view: SweepView, has_own_model: bool) -> str:
    """What to do about it."""
    summary = view.summary
    if summary["failed"] == summary["designs"]:
        return "Correct what makes the designs fail, and run the sweep again."
    if not summary["meeting"]:
        return _step_without_a_pass(view)
    if view.best is None and breach_sentence(view):
        return (
            "Not every shell holds. Require a containment margin of at least 1 in "
            "[sweep], name what to minimize or maximize, and run it again."
        )
    if view.best is None:
        return "Name what matters with minimize, maximize or require in [sweep], and run it again."
    title = view.title(view.best["row"], view.best["name"])
    if any(number(view.best["values"].get(name)) < 1 for name in _CONTAINMENT_MARGINS):
        return (
            f"Do not build {title}: a fragment gets through its shell. Require a containment "
            "margin of at least 1, and run the sweep again."
        )
    check = "check it" if has_own_model else "check it with spinward analyze --set"
    if view.findings["ranked_by"] == "margin":
        return (
            f"Take {title} and {check}. To rank by an output, add minimize or maximize to [sweep]."
        )
    if not view.requirements:
        return (
            f"Add require to [sweep] before you take {title}: nothing has tested that it is safe."
        )
    if len(view.objectives) > 1 and view.findings["equally_good"] > 1:
        front = f"the {view.findings['equally_good']:,} top ranks, which no design beats"
        return f"Take {title}, or another of {front}, and {check} before you build it."
    return f"Take {title}, and {check} before you build it."


def key_figures(view: SweepView) -> list[KeyFigure]:
    """The count, the best design, and what stops the most."""
    summary = view.summary
    figures = [_count_figure(view)]
    if view.best:
        figures.append(_best_figure(view, view.best))
    if view.stopping_requirements:
        figures.append(_stopping_figure(view))
    if summary["failed"]:
        reason = shortened(view.findings["failures"][0]["reason"], _LONGEST_REASON)
        note = reason if len(view.findings["failures"]) == 1 else f"Most often: {reason}"
        figures.append(KeyFigure("Could not be evaluated", f"{summary['failed']:,}", note))
    if len(figures) < 4 and summary["meeting"]:
        figures.append(_range_figure(view))
    return figures


def ranking_note(view: SweepView) -> str:
    """What "best" means here, and how firm it is."""
    ranked_by = view.findings["ranked_by"]
    equally_good = view.findings["equally_good"]
    if ranked_by == "violation":
        return "The nearest miss falls short by the least, in shares of its limits, added up."
    if ranked_by == "nothing":
        return ""
    if ranked_by == "objectives" and len(view.objectives) > 1:
        return (
            f"Ranked by {_goals(view)}. The Pareto front, which no design beats in all of these, "
            f"has {counted(equally_good, 'design')}. The best is nearest to its ideal point."
        )
    if ranked_by == "objectives":
        sentences = [f"Ranked by {_goals(view)}."]
    else:
        sentences = [
            "With no objective, designs are ranked by the margin on their tightest requirement, "
            "as a share of its limit."
        ]
    if equally_good > 1:
        by_margin = ranked_by == "objectives" and view.requirements
        choice = "The one with the most margin" if by_margin else "The first in the sweep"
        sentences.append(f"{equally_good:,} designs tie. {choice} leads.")
    elif _is_within_sampling_error(view):
        sentences.append("The 95 % intervals of the first two overlap, so either may be better.")
    return " ".join(sentences)


def _count_sentence(view: SweepView) -> str:
    total = view.summary["designs"]
    passing = view.summary["meeting"]
    failed = view.summary["failed"]
    if failed == total:
        return f"No design could be evaluated, of {total:,}."
    if not view.requirements:
        verb = "was" if passing == 1 else "were"
        of_all = f"{passing:,} of " if failed else ""
        return f"{of_all}{counted(total, 'design')} {verb} evaluated, against no requirement."
    if total == 1:
        return "The only design passes." if passing else "The only design does not pass."
    if passing == total:
        return f"All {total:,} designs pass."
    opening = f"None of the {total:,} designs passes"
    if passing:
        opening = f"{passing:,} of {total:,} designs {'passes' if passing == 1 else 'pass'}"
    return f"{opening}; {failed:,} could not be evaluated." if failed else f"{opening}."


def _best_sentence(view: SweepView) -> str:
    best = view.best
    if best is None:
        return "With no objective, none is best." if view.summary["meeting"] else ""
    title = view.title(best["row"], best["name"])
    ranked_by = view.findings["ranked_by"]
    if ranked_by == "violation":
        return f"The nearest miss is {title}, which {_misses(view, best)}."
    if ranked_by == "margin":
        return f"The best, by the margin on its tightest requirement, is {title}."
    if len(view.objectives) == 1:
        return f"The best is {title}, with {_goals(view)}: {view.value(best, view.objectives[0])}."
    goals = _goals(view)
    if len(view.objectives) > _LISTED_OBJECTIVES:
        goals = f"the {len(view.objectives)} objectives"
    if view.findings["equally_good"] == 1:
        return f"The best is {title}, which leads in all objectives: {goals}."
    return f"The best compromise between {goals} is {title}."


def _goals(view: SweepView) -> str:
    """Such as "the lowest shell mass and the highest life"."""
    goals = []
    for objective in view.findings["objectives"]:
        direction = "highest" if objective["maximize"] else "lowest"
        goals.append(f"the {direction} {in_sentence(view.label(objective['name']))}")
    return listed(goals)


def _misses(view: SweepView, design: RankedDesign) -> str:
    first, *others = design["misses"]
    text = f"misses {_requirement(view, first)}"
    values = [_with_interval(view, design, name) for name in view.stored.measures_of(first)]
    if len(values) == 1:
        if values[0].partition(" ")[0] in first.split():  # It would read as the limit itself.
            name = view.stored.measures_of(first)[0]
            values = [view.quantities.estimate(name, design, _DIGITS_NEAR_A_LIMIT)]
        text += f" with {values[0]}"
    return f"{text}, and {counted(len(others), 'other requirement')}" if others else text


def _with_interval(view: SweepView, design: RankedDesign, name: str) -> str:
    """A statistic misses if any of its interval does, so its value alone might seem to pass."""
    if name not in design["intervals"]:
        return view.value(design, name)
    return f"a 95 % interval of {view.quantities.interval(name, design['intervals'][name])}"


def _requirement(view: SweepView, text: str) -> str:
    return shortened(in_sentence(view.requirement(text)), _LONGEST_REQUIREMENT)


def _step_without_a_pass(view: SweepView) -> str:
    alone = view.findings["stopped_alone"]
    text = max(alone, key=lambda text: alone[text])
    opening = "Build none of these. Try others, starting from the nearest miss"
    if view.best is None:
        opening = "Build none of these. Try other designs"
    if not alone[text]:
        return f"{opening}: each of these misses several requirements."
    return f"{opening}: {_requirement(view, text)} is all that stops {alone[text]:,} of these."


def _count_figure(view: SweepView) -> KeyFigure:
    summary = view.summary
    value = f"{summary['meeting']:,} of {summary['designs']:,}"
    if not view.requirements:
        return KeyFigure("Designs evaluated", value, "The study states no requirement.")
    return KeyFigure("Designs that pass", value)


def _best_figure(view: SweepView, best: RankedDesign) -> KeyFigure:
    inputs = [name for name in view.summary["inputs"] if name != view.findings["name_column"]]
    names = inputs[:_LISTED_INPUTS]
    if len(view.objectives) > 1:
        names += view.objectives[:_LISTED_OBJECTIVES]
    parts = [
        f"{view.label(name)}: {shortened(view.value(best, name), _LONGEST_VALUE)}" for name in names
    ]
    if len(inputs) > _LISTED_INPUTS:
        parts.append(f"{counted(len(inputs) - _LISTED_INPUTS, 'more input')} below")
    return KeyFigure(view.best_title, view.heading(best["row"], best["name"]), " · ".join(parts))


def _stopping_figure(view: SweepView) -> KeyFigure:
    text, *others = view.stopping_requirements
    alone = view.findings["stopped_alone"][text]
    notes = [f"Of those, {alone:,} would otherwise pass."] if len(view.requirements) > 1 else []
    if others:
        count = view.summary["missed"][others[0]]
        notes.append(f"Next, {_requirement(view, others[0])} stops {count:,}.")
    value = f"stops {counted(view.summary['missed'][text], 'design')}"
    return KeyFigure(view.requirement(text), value, " ".join(notes))


def _range_figure(view: SweepView) -> KeyFigure:
    name = view.main_outputs[0]
    output = view.summary["outputs"][name]
    ends = [output["least"]["value"], output["most"]["value"]]
    if ends[0] == ends[1]:
        ends.pop()
    among = "that pass" if view.requirements else "evaluated"
    least, most = (
        view.title(row, view.name(row)) for row in (output["least"]["row"], output["most"]["row"])
    )
    note = f"Of all designs {among}."
    if len(ends) > 1:
        note = f"Of those {among}, {least} has the least, and {most} the most."
    return KeyFigure(view.label(name), view.quantities.interval(name, ends), note)


def _is_within_sampling_error(view: SweepView) -> bool:
    best = view.findings["best"]
    if len(best) < 2 or len(view.objectives) != 1 or view.objectives[0] not in best[0]["intervals"]:
        return False
    first, second = (design["intervals"][view.objectives[0]] for design in best[:2])
    return number(first[0]) <= number(second[1]) and number(second[0]) <= number(first[1])
