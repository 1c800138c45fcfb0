"""A sensitivity study in the terminal: the main effects, what to do, and the largest indices."""

from spinward.reports.components import TerminalBlock
from spinward.reports.kind_report import ReportContext
from spinward.reports.study.sensitivity.advice import Action, Advice, advice_of
from spinward.reports.study.sensitivity.charts import target_label
from spinward.reports.study.sensitivity.first_screen import leading_target, ranking_verdict
from spinward.reports.study.sensitivity.next_step import next_step
from spinward.reports.study.sensitivity.section import section_title
from spinward.reports.study.sensitivity.sentences import output_text
from spinward.reports.study.sensitivity.share_charts import largest_indices
from spinward.reports.study.sensitivity.shares import shares_of
from spinward.studies.sensitivity.summary import sensitivity_summary

_MOST_INPUTS = 4
_MOST_SENTENCES = 3
# Beside a design to build, sensitivity is a detail.
_MOST_INPUTS_AS_A_DETAIL = 1
_MOST_NAMES = 12


def sensitivity_terminal(context: ReportContext) -> list[TerminalBlock]:
    """The lines that `spinward run` prints."""
    summary = sensitivity_summary(context.results)
    advice = advice_of(context)
    target = leading_target(advice)
    if target is None and not summary["outputs"]:
        return []

    blocks: list[TerminalBlock] = [f"{section_title(context.results)}:"]
    if target is None:
        ranking = shares_of(summary, next(iter(summary["outputs"])))
        finding, step = ranking_verdict(summary, ranking, advice.names)
        blocks.append(finding)
    else:
        values = [
            f"  {target_label(each)}: {output_text(each, each.value, advice.names)}"
            for each in advice.targets
        ]
        blocks += list(dict.fromkeys(values))
        is_detail = context.has_executive_summary
        blocks += _lists(advice, _MOST_INPUTS_AS_A_DETAIL if is_detail else _MOST_INPUTS)
        step = next_step(advice, target)
    if not context.has_executive_summary:
        blocks.append(f"Next: {step}")
    return blocks + largest_indices(summary)


def _lists(advice: Advice, most_inputs: int) -> list[str]:
    lines = []
    for action, entries in advice.lists.items():
        if action is Action.IGNORE:
            labels = [str(entry.label) for entry in entries[:_MOST_NAMES]]
            if len(entries) > _MOST_NAMES:
                labels.append(f"and {len(entries) - _MOST_NAMES} more")
            lines.append(f"{action.value}: {'; '.join(labels)}.")
            continue
        lines.append(f"{action.value}:")
        for entry in entries[:most_inputs]:
            opening = f"{entry.label}: " if action is Action.UNDECIDED else ""
            lines += [f"  {opening}{sentence}" for sentence in entry.sentences[:_MOST_SENTENCES]]
        if len(entries) > most_inputs:
            lines.append(f"  The report has {len(entries) - most_inputs} more.")
    return lines
